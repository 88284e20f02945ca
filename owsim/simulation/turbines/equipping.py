"""Setting a farm up: giving each asset its parts, their hazards and its services."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from operator import attrgetter

import numpy as np

from owsim.farm.plant import EquipmentType
from owsim.reliability.hazards.history import ages_after
from owsim.reliability.hazards.parts import KNOWN, Mode, Part, outcomes
from owsim.reliability.hazards.terms import (
    HourlyConditions,
    MemorylessHazard,
    SeasonDriver,
    Wear,
    WindDriver,
)
from owsim.reliability.hazards.uncertainty import drawn_part
from owsim.schema.equipment import Retrofit, Turbine
from owsim.schema.tasks import Service, Task
from owsim.simulation.access.weather import RunningTotal
from owsim.simulation.clock import Process, until
from owsim.simulation.environment import Environment
from owsim.simulation.jobs.board import JobBoard
from owsim.simulation.jobs.tasks import Enrol, PreparedTask
from owsim.simulation.ledger import TaskLabel
from owsim.simulation.streams import Purpose
from owsim.simulation.today import StartingState
from owsim.simulation.turbines.asset import DatedEvent, LiveAsset, build_assets
from owsim.simulation.turbines.failures import Defect, LivePart, ModeTasks, Redundancy
from owsim.simulation.turbines.random_failures import (
    WHOLE_FARM,
    DatedSource,
    draw_shared_times_h,
    draw_times_h,
)
from owsim.simulation.turbines.retrofits import TurbineRetrofit
from owsim.simulation.turbines.services import AssetService, due_times_h
from owsim.simulation.turbines.wear import Age, AgeLimit, WearSource
from owsim.simulation.world import World
from owsim.units import HOURS_PER_DAY

StreamName = tuple[object, ...]
FixedDates = dict[tuple[bool, str], list[DatedEvent]]  # the key is (is it scheduled work, its name)


def build_farm(world: World, board: JobBoard, enrol: Enrol) -> list[LiveAsset]:
    """Equip every asset and start its process."""
    plant, assets = world.scenario.plant, build_assets(world)
    by_type = defaultdict(list)
    for described, asset in zip(plant.assets, assets, strict=True):
        by_type[described.equipment_path].append(asset)
    fixed_dates: FixedDates = defaultdict(list)
    today = StartingState(world, board)
    for path, equipment_type in plant.types.items():
        _Equipper(world, board, enrol, equipment_type, by_type[path], fixed_dates, today).equip()
    today.begin(assets)
    world.env.process(_run_fixed_dates(world.env, fixed_dates))
    for asset in assets:
        world.env.process(asset.live())
    return assets


def _run_fixed_dates(env: Environment, fixed_dates: FixedDates) -> Process:
    """Run what the farm's calendar holds: services, set and farm-wide failures, and warnings.

    Among events at the same time, services come last. Otherwise they go by name, and then by asset.
    """
    events = [event for key in sorted(fixed_dates) for event in fixed_dates[key]]
    for event in sorted(events, key=attrgetter("time_h")):
        if event.time_h > env.now:
            yield until(env, event.time_h)
            yield env.timeout(0)  # work that ends in this instant ends first
        event.happen(event.number)


class _Equipper:
    """Gives all the assets of one type their parts, services and retrofits."""

    def __init__(
        self,
        world: World,
        board: JobBoard,
        enrol: Enrol,
        equipment_type: EquipmentType,
        assets: Sequence[LiveAsset],
        fixed_dates: FixedDates,
        today: StartingState,
    ) -> None:
        self._world, self._streams = world, world.streams
        self._opens_h: float = world.calendar.opens_h
        self._board = board
        self._enrol = enrol
        self._type = equipment_type
        self._assets = assets
        self._asset_keys = [asset.key for asset in assets]
        self._fixed_dates = fixed_dates
        self._today = today
        self._defects: dict[LiveAsset, list[Defect]] = {asset: [] for asset in assets}
        self._exposures: dict[WindDriver | SeasonDriver, RunningTotal] = {}
        equipment = equipment_type.equipment
        self._retrofits = equipment.retrofits if isinstance(equipment, Turbine) else {}
        self._replaced: dict[tuple[str, LiveAsset], list[LivePart]] = defaultdict(list)

    def equip(self) -> None:
        for part in self._type.parts:
            if self._type.equipment.draw_uncertainty:
                part = drawn_part(part, partial(self._uncertainty_stream, part))
            self._add_part(part)
        for name, service in self._type.equipment.services.items():
            self._add_service(name, service)
        for name, retrofit in self._retrofits.items():
            self._add_retrofit(name, retrofit)

    def _uncertainty_stream(self, part: Part, mode: str) -> np.random.Generator:
        key = self._streams.key(part.subsystem, part.component, mode, "uncertainty")
        return self._streams.at(key, WHOLE_FARM, Purpose.TIMING)

    def _serial_defect_scales(self, part: Part) -> list[float]:
        """Return the `rate_scale` with which this part starts on each asset."""
        streams, defect, count = self._streams, part.serial_defect, len(self._assets)
        if defect is None:
            return [1.0] * count
        owner = part.component if part.description.serial_defect else ""
        key = streams.key(part.subsystem, owner, "serial defect")
        draw, rounding = streams.at(key, WHOLE_FARM, Purpose.TIMING).random(2).tolist()
        affected = int(defect.share_of_turbines * count + rounding) if draw < defect.chance else 0
        draws = [streams.at(key, each, Purpose.TIMING).random() for each in self._asset_keys]
        ranks = np.argsort(np.argsort(draws)).tolist()
        return [defect.rate_scale if rank < affected else 1.0 for rank in ranks]

    def _prepare(self, task: Task, label: TaskLabel, stops_asset: bool = False) -> PreparedTask:
        return PreparedTask(self._world, task, label, stops_asset, self._enrol)

    def _add_service(self, name: str, service: Service) -> None:
        world = self._world
        task = self._prepare(service, TaskLabel(name, "", name, "", "service"))
        due_h = due_times_h(world.calendar, service).tolist()
        for place, asset in enumerate(self._assets):
            own = AssetService(world, self._board, task, asset, self._defects[asset])
            self._today.add_service(task, asset, own)
            later_h = place * service.spread_days * HOURS_PER_DAY / len(self._assets)
            times_h = [each + later_h for each in due_h if each + later_h >= self._opens_h]
            self._fixed_dates[True, name].extend(_numbered(times_h, own.fall_due))

    def _add_retrofit(self, name: str, retrofit: Retrofit) -> None:
        subsystem = next(
            n
            for n in self._type.equipment.subsystems
            if f"{retrofit.component}.".startswith(f"{n}.")
        )
        component = retrofit.component[len(subsystem) + 1 :]
        task = self._prepare(
            retrofit, TaskLabel(subsystem, component, name, "", "retrofit", renews=True)
        )
        due_h = max(self._world.calendar.hour_of(retrofit.start), self._opens_h)
        for asset in self._assets:
            if retrofit.turbines is None or asset.name in retrofit.turbines:
                own = TurbineRetrofit(self._streams, task, self._replaced[name, asset])
                self._fixed_dates[True, name].append(DatedEvent(due_h, own.fall_due, 0))

    def _add_part(self, part: Part) -> None:
        described, board = part.description, self._board
        tasks = [ModeTasks(self._world, self._prepare, part, mode) for mode in part.modes]
        replacement = None
        if task := described.preventive_replacement:
            names = (part.subsystem, part.component, "preventive_replacement", "")
            label = TaskLabel(*names, "preventive", renews=True, rds_pp=described.rds_pp or "")
            replacement = self._prepare(task, label)
        may_fail = described.count - (described.required or described.count)
        groups = [Redundancy(board, may_fail) if may_fail else None for _ in self._assets]
        retrofits = {
            n: r for n, r in self._retrofits.items() if r.replaces(part.subsystem, part.component)
        }
        is_renewed, scales = (
            bool(retrofits) or _is_ever_renewed(part),
            self._serial_defect_scales(part),
        )
        most_scale = max(scales + [each.failure_rate_scale for each in retrofits.values()])
        for copy in range(described.count):
            name = (part.subsystem, part.component, copy)
            copies = [
                LivePart(board, asset, part.subsystem, group, self._defects[asset], is_renewed)
                for asset, group in zip(self._assets, groups, strict=True)
            ]
            for live, scale in zip(copies, scales, strict=True):
                live.rate_scale = scale
                for retrofit in retrofits:
                    self._replaced[retrofit, live.asset].append(live)
            self._today.add_copies(part, tasks, replacement, copies)
            for mode, mode_tasks in zip(part.modes, tasks, strict=True):
                self._add_dated((*name, mode.name), mode, mode_tasks, copies, most_scale, copy == 0)
            if part.ages:
                for live in copies:
                    self._add_wear(name, part, tasks, replacement, live)

    def _add_wear(
        self,
        name: StreamName,
        part: Part,
        tasks: list[ModeTasks],
        replacement: PreparedTask | None,
        live: LivePart,
    ) -> None:
        world, streams, clock = self._world, self._streams, live.asset.wear
        terms = [(m, h, t) for m, t in zip(part.modes, tasks, strict=True) for h in m.hazards]
        stated_age = self._today.age_years(part, live.asset)
        part_age = stated_age or 0.0
        ages = [part_age] * len(terms)
        if stated_age is None and world.scenario.farm.age_years:
            rng = streams.at(streams.key(*name, "history"), live.asset.key, Purpose.TIMING)
            part_age, ages = ages_after(part, world.scenario.farm.age_years, rng)
        for (mode, hazard, mode_tasks), years in zip(terms, ages, strict=True):
            if isinstance(hazard, Wear):
                key = streams.key(*name, mode.name, hazard.mechanism)
                code = world.ledger.mechanism_code(hazard.mechanism)
                age = Age(clock, hazard.on_energy, years, key)
                live.ageing.append(WearSource(streams, live, mode_tasks, key, code, hazard, age))
        if replacement:
            key = streams.key(*name, "preventive")
            age = Age(clock, False, part_age, key)
            live.ageing.append(AgeLimit(streams, live, replacement, key, age))

    def _add_dated(
        self,
        name: StreamName,
        mode: Mode,
        tasks: ModeTasks,
        copies: list[LivePart],
        most_scale: float,
        is_first: bool,
    ) -> None:
        """Add a mode's random failures, its failures at set times, and its false alarms."""
        world, streams = self._world, self._streams
        for hazard in mode.hazards:
            if isinstance(hazard, MemorylessHazard):
                key = streams.key(*name, hazard.mechanism)
                self._add_layer(key, mode, hazard, tasks, copies, 0.0, 1.0)
                if most_scale > 1:
                    key = streams.key(*name, hazard.mechanism, "above its rate")
                    self._add_layer(key, mode, hazard, tasks, copies, 1.0, most_scale)
        if mode.failure.at and is_first:
            self._add_at_set_times(streams.key(*name), mode, tasks, copies)
        if tasks.monitoring and tasks.false_alarm:
            key = streams.key(*name, "false alarm")
            rates = np.full(len(copies), tasks.monitoring.false_alarms_per_year)
            times_h = draw_times_h(world, key, self._asset_keys, rates, None)
            for live, own_h in zip(copies, times_h, strict=True):
                source = DatedSource(streams, live, tasks, key, 0, False)
                live.asset.random_failures += _numbered(own_h, source.false_alarm)

    def _add_layer(
        self,
        key: int,
        mode: Mode,
        hazard: MemorylessHazard,
        tasks: ModeTasks,
        copies: list[LivePart],
        from_scale: float,
        to_scale: float,
    ) -> None:
        """Add the random failures that a part gains as its `rate_scale` rises through this layer.

        `DatedSource` explains the layers.
        """
        world, keys, share = self._world, self._asset_keys, mode.failure.shared_by
        rate, exposure = hazard.rate_per_year * (to_scale - from_scale), self._exposure(hazard)
        if share:
            times_h = draw_shared_times_h(world, key, keys, rate, exposure, share)
        else:
            rates = np.full(len(copies), rate)
            if hazard.per_km:
                rates *= [world.scenario.plant.assets[a.index].length_km for a in self._assets]
            times_h = draw_times_h(world, key, keys, rates, exposure)
        code = world.ledger.mechanism_code(hazard.mechanism)
        for live, own_h in zip(copies, times_h, strict=True):
            if own_h:
                source = DatedSource(self._streams, live, tasks, key, code, hazard.renews_part)
                source.from_scale, source.to_scale = from_scale, to_scale
                self._add_warnings(source, own_h, may_lapse=True)
                if share:  # the turbines draw the same repair, and raise it in their own order
                    source.draws_key = WHOLE_FARM
                    self._add_strikes(source, own_h, source.strike_if_running)
                else:
                    live.asset.random_failures += _numbered(own_h, source.strike)

    def _add_at_set_times(
        self, key: int, mode: Mode, tasks: ModeTasks, copies: list[LivePart]
    ) -> None:
        calendar, code = self._world.calendar, self._world.ledger.mechanism_code(KNOWN)
        for live in copies:
            source = DatedSource(self._streams, live, tasks, key, code, True)
            times_h = [calendar.hour_of(each) for each in mode.failure.at.get(live.asset.name, ())]
            self._add_warnings(source, times_h, may_lapse=False)
            self._add_strikes(source, times_h, source.strike)

    def _add_strikes(
        self, source: DatedSource, times_h: list[float], strike: Callable[[int], None]
    ) -> None:
        strikes = _numbered(times_h, strike)
        self._dates_of(source).extend(each for each in strikes if each.time_h >= self._opens_h)

    def _dates_of(self, source: DatedSource) -> list[DatedEvent]:
        label = source.tasks.severities[0].repair.label
        return self._fixed_dates[False, f"{label.component} {label.part} {label.name}"]

    def _add_warnings(self, source: DatedSource, times_h: list[float], may_lapse: bool) -> None:
        if monitoring := source.tasks.monitoring:
            warning_h = monitoring.warning_days * HOURS_PER_DAY
            for number, time_h in enumerate(times_h):
                if time_h >= self._opens_h:
                    show = partial(source.show, time_h if may_lapse else math.inf)
                    self._dates_of(source).append(
                        DatedEvent(max(time_h - warning_h, self._opens_h), show, number)
                    )

    def _exposure(self, hazard: MemorylessHazard) -> RunningTotal | None:
        driver, world = hazard.driver, self._world
        if driver is not None and driver not in self._exposures:
            wind_ms = world.conditions.wind_ms(self._type.generator.hub_height_m)
            hourly = HourlyConditions(
                wind_ms, world.calendar.month_of_hour, world.calendar.hour_of_day
            )
            self._exposures[driver] = RunningTotal(driver.relative_hazard(hourly))
        return self._exposures[driver] if driver else None


def _numbered(times_h: list[float], happen: Callable[[int], None]) -> list[DatedEvent]:
    """Number these times as events. Times before the run are dropped, but use up a number."""
    return [DatedEvent(time_h, happen, n) for n, time_h in enumerate(times_h) if time_h >= 0]


def _is_ever_renewed(part: Part) -> bool:
    failures = [mode.failure for mode in part.modes]
    repairs = [outcome.repair for failure in failures for outcome in outcomes(failure)]
    repairs += [failure.monitoring.repair for failure in failures if failure.monitoring]
    renews = any(repair.restoration == 1 for repair in repairs)
    return renews or part.description.preventive_replacement is not None
