"""What all processes of a replication share: the clock, and each farm's weather and ledger."""

from __future__ import annotations

import math
from datetime import datetime, time, timedelta
from typing import Final

from owsim.scenario.loading import Scenario
from owsim.scenario.region import Kind, Region
from owsim.schema.strategy import Policy as PolicyKeys
from owsim.schema.tasks import Stage
from owsim.schema.vessels import Vessel
from owsim.simulation.access.calendar import calendar_of
from owsim.simulation.access.forecast import Calm, FallibleForecast, Forecast
from owsim.simulation.access.spans import ALWAYS, Spans
from owsim.simulation.access.tide import times_above
from owsim.simulation.access.weather import shared_conditions
from owsim.simulation.environment import Environment
from owsim.simulation.ledger import Ledger
from owsim.simulation.streams import Streams
from owsim.units import Floats

_DAYS_BEYOND: Final = 62  # further than any plan looks ahead


class LiveRegion:
    """The farms of one replication, on one clock. A single farm is a region of one."""

    def __init__(self, described: Region[Scenario], replication: int, keeps_routes: bool) -> None:
        self.described = described
        self.keeps_routes = keeps_routes  # whether to record the moves within boats' trips
        self.env = Environment()
        self.jobs = self.hires = self.voyages = 0  # counters, which number these across all farms
        self.worlds: list[World] = []
        for name, scenario in described.farms.items():
            self.worlds.append(World(self, scenario, replication, name))

    def served_by(self, kind: Kind, name: str, world: World) -> list[World]:
        """Return `world` and the farms that share this vessel, pool, spare or port with it."""
        names = self.described.sharing(kind, name, world.name)
        return [each for each in self.worlds if each is world or each.name in names]


class World:
    """One farm's scenario, calendar, weather, random streams and ledger.

    `conditions` is the weather that really comes. Planners see only `forecast`.
    """

    def __init__(self, region: LiveRegion, scenario: Scenario, replication: int, name: str) -> None:
        self.region, self.env = region, region.env
        self.scenario, self.name = scenario, name
        self.index = len(region.worlds)
        self.calendar = calendar_of(scenario, _DAYS_BEYOND + int(_longest_warning_days(scenario)))
        self.streams = Streams(scenario.run.seed, replication, name)
        self.conditions = shared_conditions(scenario, self.calendar, replication)
        self.forecast: Forecast = Forecast(self.conditions)
        if errors := scenario.site.forecast:
            for_hs, for_wind = self.streams.of_forecast("hs"), self.streams.of_forecast("wind")
            self.forecast = FallibleForecast(self.conditions, errors, for_hs, for_wind)
        self._stage_calms: dict[tuple[float | None, float | None, bool], Calm] = {}
        self.ledger = Ledger()
        self.farm_closes_h: float = self.calendar.closes_h
        self.is_over = False  # True once its books are closed, while other farms go on
        self.policy_keys: PolicyKeys = scenario.policy
        self.finishes_begun_jobs: bool = scenario.policy.finish_begun_jobs
        self.has_tows = any(task.tow_to_port for _, task in scenario.tasks())
        plant = scenario.plant
        mean_mw = sum(plant.type_of(turbine).mean_power_mw for turbine in plant.turbines)
        self._capacity_factor: float = mean_mw / plant.rated_power_mw
        self._hourly_prices: Floats | None = None
        self._cfd_ends_h = self._cfd_adds_per_mwh = 0.0
        if cfd := scenario.economics.cfd:
            self._cfd_ends_h = self.calendar.years_on_h(cfd.years) if cfd.years else math.inf
            adds: float = cfd.strike_per_mwh - scenario.market_price_per_mwh
            self._cfd_adds_per_mwh = max(adds, 0.0) if cfd.one_way else adds

    def moment(self, time_h: float) -> datetime:
        """Return the date and time, in the site's standard time, of an hour of the run."""
        return datetime.combine(self.calendar.start, time()) + timedelta(hours=time_h)

    def market_price_per_mwh(self, time_h: float) -> float:
        """Return the price in that hour, before any growth and any contract for difference."""
        prices, calendar = self.scenario.prices, self.calendar
        if prices is None:
            return float(self.scenario.market_price_per_mwh)
        if self._hourly_prices is None:
            self._hourly_prices = prices.hourly(calendar.start, calendar.hours)
        return float(self._hourly_prices[int(time_h)])

    def stage_calm(self, stage: Stage, is_at_quay: bool) -> Calm | None:
        """Return the spells within a stage's own weather limits; None if no such limits apply.

        Stages with the same limits share one `Calm`. The quay uses the real weather, because its
        teams are on the spot.
        """
        if (limits := stage.own_limits) is None or not stage.vessel:
            return None
        key = (stage.max_wind_ms, stage.max_hs_m, is_at_quay)
        if key not in self._stage_calms:
            forecast = Forecast(self.conditions) if is_at_quay else self.forecast
            self._stage_calms[key] = forecast.calm(limits, None, 0.0)
        return self._stage_calms[key]

    def port_open(self, vessel: Vessel) -> Spans:
        """Return the times at which the tide lets this vessel leave or enter its port."""
        level_m, tide = vessel.min_tide_m, self.scenario.site.tide
        if level_m is None or vessel.based_on is not None:
            return ALWAYS
        if (column := self.scenario.weather.tide_column) is not None:
            return Spans.of_hours(self.conditions.weather.other_columns[column] >= level_m)
        return ALWAYS if tide is None else times_above(self.calendar, tide, level_m)

    def revenue_per_mw(self, start_h: float, end_h: float) -> float:
        """Return what a rated megawatt earns between these times, in mean wind at starting prices.

        Decisions use this estimate. The results use each hour's own wind and price.
        """
        end_h = min(end_h, self.farm_closes_h)
        if not start_h < end_h < math.inf:
            return math.inf if start_h < end_h else 0.0
        earned: float = (end_h - start_h) * self.scenario.market_price_per_mwh
        earned += max(min(end_h, self._cfd_ends_h) - start_h, 0.0) * self._cfd_adds_per_mwh
        return earned * self._capacity_factor


def _longest_warning_days(scenario: Scenario) -> float:
    """Return the longest warning time of any monitored failure.

    The tables must reach this far beyond the run, as a failure after its end can show before it.
    """
    parts = [
        part for equipment_type in scenario.plant.types.values() for part in equipment_type.parts
    ]
    monitors = [mode.failure.monitoring for part in parts for mode in part.modes]
    return max((monitoring.warning_days for monitoring in monitors if monitoring), default=0.0)


def last_to_close(worlds: list[World]) -> World:
    """Return the farm whose run ends last. Shared resources are accounted for until then."""
    return sorted(worlds, key=lambda each: each.calendar.horizon_h)[-1]
