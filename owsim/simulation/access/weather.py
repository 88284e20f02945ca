"""One replication's weather, as tables that answer every question with a look-up."""

from __future__ import annotations

import math
from datetime import datetime, timedelta
from functools import cached_property, lru_cache

import numpy as np

from owsim.climate.weather import SeaState, Weather
from owsim.climate.workability import alpha_row, workable_hours
from owsim.farm.plant import Generator, highest_hub_m
from owsim.scenario.loading import Scenario
from owsim.scenario.site_weather import SiteWeather
from owsim.schema.weather_limits import Limits
from owsim.simulation.access.calendar import Calendar
from owsim.simulation.access.spans import ALWAYS, Spans
from owsim.simulation.streams import Streams
from owsim.units import Floats

_MOST_HOURLY_TABLES = 12
_MOST_CALM_TABLES = 100


class RunningTotal:
    """The integral over time of something that is constant within each hour."""

    def __init__(self, per_hour: Floats) -> None:
        self.per_hour = np.append(per_hour, 0.0)
        self.totals = np.empty(len(per_hour) + 1)
        self.totals[0] = 0.0
        np.cumsum(per_hour, out=self.totals[1:])

    def until(self, time_h: float) -> float:
        hour = int(time_h)
        return self.totals.item(hour) + (time_h - hour) * self.per_hour.item(hour)  # type: ignore[no-any-return]

    def between(self, start_h: Floats, end_h: Floats) -> Floats:
        first, last = start_h.astype(np.intp), end_h.astype(np.intp)
        parts = (end_h - last) * self.per_hour[last] - (start_h - first) * self.per_hour[first]
        return self.totals[last] - self.totals[first] + parts

    def time_of(self, total: float) -> float:
        """Return when the integral passes `total`; infinite if that is beyond the table."""
        hour = int(self.totals.searchsorted(total, "right")) - 1
        rate = self.per_hour.item(hour)
        return hour + (total - self.totals.item(hour)) / rate if rate else math.inf

    def time_of_each(self, total: Floats) -> Floats:
        """Like `time_of`, for an array of totals that are all below the table's last."""
        hour = np.searchsorted(self.totals, total, side="right") - 1
        return hour + (total - self.totals[hour]) / self.per_hour[hour]


class Conditions:
    """The weather that really comes, hour by hour, and the energy in it."""

    def __init__(self, weather: Weather, shear_exponent: float, hub_m: float) -> None:
        self.weather = weather
        self._shear_exponent = shear_exponent
        self._hub_m = hub_m
        self._wind_ms: dict[float, Floats] = {}
        self._energy_mwh: dict[Generator, RunningTotal] = {}
        self._calm: dict[tuple[object, ...], Spans] = {}

    def wind_ms(self, height_m: float | None = None) -> Floats:
        """Return the hourly wind at a height, by default that of the highest hub."""
        height_m = height_m or self._hub_m
        if height_m not in self._wind_ms:
            self._wind_ms[height_m] = self.weather.wind_at(height_m, self._shear_exponent)
        return self._wind_ms[height_m]

    def energy_mwh(self, generator: Generator) -> RunningTotal:
        """Return what one turbine of this type would produce if it never stopped."""
        if generator not in self._energy_mwh:
            power_mw = generator.power_mw(self.wind_ms(generator.hub_height_m))
            self._energy_mwh[generator] = RunningTotal(power_mw)
        return self._energy_mwh[generator]

    def mean_wind_ms(self, start_h: float, end_h: float) -> float:
        end_h = max(end_h, start_h + 1e-3)
        return (self._wind_run.until(end_h) - self._wind_run.until(start_h)) / (end_h - start_h)

    def calm(
        self, limits: Limits, wind_height_m: float | None, planned_h: float | None = None
    ) -> Spans:
        """Return the spells within the limits. With `planned_h`, `alpha` lowers the limits."""
        has_wind_limit = limits.max_wind_ms is not None
        if not (has_wind_limit or limits.limits_hs or limits.limits):
            return ALWAYS
        stated = repr([getattr(limits, key) for key in Limits.model_fields])
        key = (stated, wind_height_m, None if planned_h is None else alpha_row(limits, planned_h))
        if key not in self._calm:
            wind_ms = self.wind_ms(wind_height_m) if has_wind_limit else None
            workable = workable_hours(limits, self.weather, wind_ms, planned_h)
            self._calm[key] = Spans.of_hours(workable)
        return self._calm[key]

    def limit_memory(self) -> None:
        """Empty the caches if they have grown large, as each case of a study adds its tables."""
        if len(self._wind_ms) + len(self._energy_mwh) > _MOST_HOURLY_TABLES:
            self._wind_ms, self._energy_mwh = {}, {}
        if len(self._calm) > _MOST_CALM_TABLES:
            self._calm = {}

    @cached_property
    def _wind_run(self) -> RunningTotal:
        return RunningTotal(self.wind_ms())


def shared_conditions(scenario: Scenario, calendar: Calendar, replication: int) -> Conditions:
    """Return a replication's weather. The last is cached, as a study's next case may share it."""
    midnight = datetime.combine(calendar.start, datetime.min.time())
    start_utc = midnight - timedelta(hours=scenario.site.utc_offset_h)
    seed, hub_m = scenario.run.seed, highest_hub_m(scenario.farm)
    source = scenario.weather
    today = source.sea_state(scenario.today.weather, hub_m)
    conditions = _drawn(source, start_utc, calendar.hours, today, seed, replication, hub_m)
    conditions.limit_memory()
    return conditions


@lru_cache(maxsize=1)
def _drawn(
    source: SiteWeather,
    start_utc: datetime,
    hours: int,
    today: SeaState | None,
    seed: int,
    replication: int,
    hub_m: float,
) -> Conditions:
    rng = Streams(seed, replication).weather()
    weather = source.draw(start_utc, hours, replication, rng, today)
    return Conditions(weather, source.shear_exponent, hub_m)
