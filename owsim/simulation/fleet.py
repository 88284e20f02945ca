"""A fleet: the vessels of one kind, the windows in which they can work, and their queues."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from owsim.scenario.feasibility import distance_km, sailing_h
from owsim.schema.amounts import Distribution, expected_value
from owsim.schema.tasks import LowWind, Stage
from owsim.schema.vessels import Limits, Vessel
from owsim.simulation.assets import AssetState
from owsim.simulation.ledger import Access
from owsim.simulation.orders import Lane, Leg
from owsim.simulation.spans import ALWAYS, INSTANT_H, NEVER, Spans, expand_ranges
from owsim.simulation.technicians import Roster
from owsim.simulation.world import World
from owsim.units import HOURS_PER_DAY, Floats

# A vessel neither takes a job nor stays with it when the next spell of work is further off.
LONGEST_WAIT_H = 14 * HOURS_PER_DAY
_NO_MORE = (math.inf,) * 4


@dataclass(eq=False, slots=True)
class HiredVessel:
    """One vessel for the length of one hire."""

    number: int
    called_h: float
    start_h: float
    planned_end_h: float
    mobilisation_cost: float
    slot: Any  # its claim on the fleet's count
    hard_end_h: float  # no work is planned beyond this
    new_jobs_until_h: float
    at: AssetState | None = None  # where one that stays in the farm is
    voyage: Any = None  # its present or last one


class Watch:
    """The departures that are open to the rosters that keep the same daily hours.

    It shows the first stretch of them that is not over: one may leave from `first_h` until
    `last_h`, and must be back by `end_h`.
    """

    def __init__(
        self, rosters: list[Roster], first_h: Floats, last_h: Floats, end_h: Floats
    ) -> None:
        self.rosters = rosters
        then_h = np.append(first_h, math.inf)[1:]
        columns = (first_h, last_h + INSTANT_H, end_h, then_h)
        self._later = zip(*(column.data for column in columns), strict=True)
        self.first_h = self.last_h = self.end_h = -math.inf
        self.then_h = -math.inf  # when the stretch after it begins

    def move_on(self, now_h: float) -> None:
        while self.last_h < now_h:
            self.first_h, self.last_h, self.end_h, self.then_h = next(self._later, _NO_MORE)

    def on_duty(self, now_h: float) -> tuple[list[Roster], float]:
        """The rosters that work on this day, and when the first of them goes off duty."""
        ends_h = {roster: roster.duty.end_of_span_at(now_h) for roster in self.rosters}
        on_duty = [roster for roster in self.rosters if ends_h[roster] is not None]
        return on_duty, min(filter(None, ends_h.values()), default=math.inf)


class Fleet:
    def __init__(
        self, world: World, index: int, vessel: Vessel, rosters: list[Roster], away: Spans
    ) -> None:
        """`away` is when it cannot work for reasons beside its own closed season."""
        scenario, calendar = world.scenario, world.calendar
        self.world = world
        self.index = index
        self.vessel = vessel
        self.operation = vessel.works_as
        self.makes_trips = self.operation in ("day_trips", "stays_offshore")
        self.takes_jobs_at_sea = (
            scenario.rules.new_jobs_at_sea or self.operation == "stays_offshore"
        )
        self.rosters = rosters
        self.pooled_rosters = [roster for roster in rosters if roster.pool]
        self.transfer_h = vessel.transfer_h
        self.min_work_h = scenario.rules.min_work_h
        self.teams = vessel.teams
        self.seats = vessel.passengers or 10**9
        self.distance_km = (
            0.0 if self.operation == "stays_offshore" else distance_km(scenario, vessel)
        )
        self.usual_transit_h = sailing_h(self.distance_km, vessel.speed_kn)
        self.slow_season = calendar.season(vessel.speed_limit) if vessel.speed_limit else None
        self.closed = Spans.union(
            [away, calendar.season(vessel.closed) if vessel.closed else NEVER]
        )
        self.calm = world.conditions.calm(vessel, vessel.wind_height_m)
        self._workable = self.calm & ~self.closed & Spans(np.zeros(1), np.full(1, calendar.hours))
        if vessel.daylight_only:
            site = scenario.site
            assert site.latitude is not None and site.longitude is not None
            self._workable &= calendar.daylight(site.latitude, site.longitude, site.utc_offset_h)
        self._leaves_late = scenario.rules.late_departures or self.operation != "day_trips"
        self._reachable = self._find_reachable()
        self._usable = self.calm & self._reachable
        self._windows: dict[tuple[Roster, ...], Spans] = {}
        self.watches = self._build_watches()

        self.lanes: list[Lane] = []
        self.heaps: list[list[Any]] = []  # the lanes' own, for a quick look at all
        self._lanes_by_need: dict[tuple[Any, ...], Lane] = {}
        self.least_visit_h = math.inf  # with its transfers
        self.idle: list[HiredVessel] = []
        self.smallest_team = math.inf
        self.usual_times_h = self.times_h(-1.0)
        self.open_until_h = -math.inf  # a vessel at sea takes new jobs until then
        self.hiring: Any = None
        self.plan: Any = None  # its planner, which takes the time
        self.wake_h = math.inf
        self.is_due = False  # whether it will be woken as soon as it can set out

    def transit_h(self, now_h: float) -> float:
        return sailing_h(self.distance_km, self.speed_kn(self.vessel.speed_kn, now_h))

    def speed_kn(self, usual_kn: float, now_h: float) -> float:
        limit = self.vessel.speed_limit
        if limit and self.slow_season and self.slow_season.end_of_span_at(now_h) is not None:
            return min(usual_kn, limit.speed_kn)
        return usual_kn

    def hop_h(self, origin: AssetState | None, target: AssetState, now_h: float) -> float:
        """The move between two assets. The transit from port reaches any of them."""
        if origin is None or origin is target:
            return 0.0
        distance = self.world.scenario.farm.between_turbines_km
        if origin.place_km and target.place_km:
            distance = math.dist(origin.place_km, target.place_km)
        return self._in_field_h(distance, now_h)

    def times_h(self, now_h: float) -> tuple[float, float]:
        """The transit, and a hop between assets that have no coordinates."""
        between_km = self.world.scenario.farm.between_turbines_km
        return self.transit_h(now_h), self._in_field_h(between_km, now_h)

    def _in_field_h(self, distance: float, now_h: float) -> float:
        usual_kn = self.vessel.field_speed_kn or self.vessel.speed_kn
        return sailing_h(distance, self.speed_kn(usual_kn, now_h))

    def tow_h(self, leg: Leg, now_h: float) -> float:
        """The part of a round trip that the turbine shares: the tow and work on its moorings."""
        towing = self.vessel.towing
        assert towing is not None
        moorings_h = towing.disconnect_h if leg is Leg.TOW_IN else towing.reconnect_h
        return moorings_h + sailing_h(self.distance_km, self.speed_kn(towing.speed_kn, now_h))

    def next_departure_h(self, now_h: float) -> float:
        """The first time from now on at which a window lets a vessel set out."""
        earliest_h = math.inf
        for watch in self.watches:
            watch.move_on(now_h)
            if watch.first_h < earliest_h:
                earliest_h = watch.first_h
        return earliest_h if earliest_h > now_h else now_h

    def next_change_h(self, now_h: float) -> float:
        """When to try again after a vain try: the next window, or the next day of this one."""
        earliest_h = math.inf
        for watch in self.watches:
            watch.move_on(now_h)
            change_h = watch.first_h
            if change_h <= now_h:
                midnight_h = (now_h // HOURS_PER_DAY + 1) * HOURS_PER_DAY
                change_h = midnight_h if midnight_h <= watch.last_h else watch.then_h
            if change_h < earliest_h:
                earliest_h = change_h
        return earliest_h

    def windows_of(self, rosters: tuple[Roster, ...]) -> Spans:
        """When the weather allows work and one of these rosters is on duty."""
        if rosters not in self._windows:
            duty = Spans.union(roster.duty for roster in rosters)
            self._windows[rosters] = (
                self._workable if self.operation == "tows" else self._workable & duty
            )
        return self._windows[rosters]

    def calm_for(self, limits: Limits | None) -> Spans:
        """Within these limits, or else the vessel's own."""
        conditions = self.world.conditions
        return conditions.calm(limits, self.vessel.wind_height_m) if limits else self.calm

    def passage(self, limits: Limits | None) -> tuple[Spans, int]:
        """The windows for sailing or jacking, which keep no shift, and the reason of a wait."""
        calm = self.calm_for(limits)
        windows = calm & ~self.closed
        return windows, self.world.ledger.add_access(Access(self.index, calm, self.closed, windows))

    def pause_reason(self, roster: Roster) -> int:
        """The reason of a wait between two spells of work by a vessel that stays with its job."""
        access = Access(self.index, self.calm, self.closed, self.windows_of((roster,)))
        return self.world.ledger.add_access(access)

    def lane_for(self, stage: Stage, leg: Leg, low_wind: LowWind | None) -> Lane | None:
        """The queue for such work, or None if this fleet can never do it."""
        is_tow = self.operation == "tows"
        team, skill = (0, None) if is_tow else (stage.technicians, stage.skill)
        rosters = tuple(roster for roster in self.rosters if roster.can_supply(team, skill))
        if not rosters or team > self.seats or not self.vessel.count:
            return None
        work_h = expected_value(stage.work_h)
        least_work_h = work_h if stage.unbroken else min(work_h, self.min_work_h)
        is_drawn = isinstance(stage.work_h, Distribution)
        if is_tow:
            least_work_h, is_drawn = self.tow_h(leg, -1.0), False
        are_alike = not (is_drawn and (stage.unbroken or work_h < self.min_work_h))
        need = (team, rosters, least_work_h, low_wind, are_alike)
        if need not in self._lanes_by_need:
            lane = Lane(self, *need, reason=self._wait_reason(team, rosters, least_work_h))
            self._lanes_by_need[need] = lane
            self.lanes.append(lane)
            self.heaps.append(lane.heap)
            self.smallest_team = min(self.smallest_team, team)
            visit_h = 2 * self.transfer_h + least_work_h - INSTANT_H
            self.least_visit_h = min(self.least_visit_h, visit_h)
        return self._lanes_by_need[need]

    @property
    def _overhead_h(self) -> float:
        """The part of a window that is not work."""
        if self.operation == "tows":
            return self.usual_transit_h
        return 2 * self.transfer_h + (2 * self.usual_transit_h if self.makes_trips else 0)

    def _departures(self, windows: Spans, needed_h: float) -> tuple[Floats, Floats, Floats]:
        """Each stretch in which one may set out: its first and last time, and when to be back."""
        first_h, end_h = windows.start_h, windows.end_h
        if not self._leaves_late:  # then only as a window opens, and daily in a long one
            days = np.ceil((end_h - first_h) / HOURS_PER_DAY).astype(int)
            window, day = expand_ranges(np.zeros_like(days), days)
            first_h, end_h = first_h[window] + day * HOURS_PER_DAY, end_h[window]
        kept = end_h - first_h >= needed_h - INSTANT_H
        first_h, end_h = first_h[kept], end_h[kept]
        return (
            first_h,
            np.maximum(end_h - needed_h, first_h) if self._leaves_late else first_h,
            end_h,
        )

    def _build_watches(self) -> list[Watch]:
        if self.operation == "stays_with_job":  # it takes a job at once, and waits with it
            return [Watch(self.rosters, ALWAYS.start_h, ALWAYS.end_h, ALWAYS.end_h)]
        by_hours: dict[Any, list[Roster]] = {}
        for roster in self.rosters:
            hours = (roster.shift.start_h, roster.shift.hours) if self.makes_trips else None
            by_hours.setdefault(hours, []).append(roster)
        watches = []
        for rosters in by_hours.values():
            windows = self.windows_of(tuple(rosters))
            departures = self._departures(windows, self._overhead_h + 10 * INSTANT_H)
            watches.append(Watch(rosters, *departures))
        return watches

    def _find_reachable(self) -> Spans:
        """When windows to sail and to jack are near enough for a vessel to take a job."""
        reachable, jacking = ALWAYS, self.vessel.jacking
        if self.operation != "stays_with_job":
            return reachable
        passages = [
            (self.vessel.transit, self.usual_transit_h),
            (jacking, jacking and jacking.hours),
        ]
        for limits, hours in passages:
            if hours and (calm := self.calm_for(limits)) is not ALWAYS:
                first_h, last_h, _ = self._departures(calm, hours)
                reachable &= Spans.covering((first_h - LONGEST_WAIT_H).clip(0), last_h + hours)
        return reachable

    def _wait_reason(self, team: int, rosters: tuple[Roster, ...], least_work_h: float) -> int:
        groups = [tuple(r for r in watch.rosters if r in rosters) for watch in self.watches]
        windows = [self.windows_of(group) & self._reachable for group in groups if group]
        needed_h = self._overhead_h + least_work_h
        departures = [self._departures(each, needed_h) for each in windows]
        chances = Spans.union(
            Spans(first_h, last_h + INSTANT_H) for first_h, last_h, _ in departures
        )
        pools = tuple(
            (roster.pool_index, roster.duty) for roster in rosters if roster.pool and team
        )
        access = Access(
            self.index,
            self._usable,
            self.closed,
            Spans.union(windows),
            needed_h,
            chances,
            team,
            pools,
        )
        return self.world.ledger.add_access(access)
