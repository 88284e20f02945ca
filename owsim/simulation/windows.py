"""When a fleet can work and when it can set out, as tables of weather, shifts and seasons."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from owsim.schema.vessels import Limits, Vessel
from owsim.simulation.ledger import Access
from owsim.simulation.spans import ALWAYS, INSTANT_H, NEVER, Spans, expand_ranges
from owsim.simulation.technicians import Roster
from owsim.simulation.world import World
from owsim.units import HOURS_PER_DAY, Floats

# A vessel neither takes a job nor stays with it when the next spell of work is further off.
LONGEST_WAIT_H = 14 * HOURS_PER_DAY
TRIP_OPERATIONS = ("day_trips", "stays_offshore")
_NO_MORE = (math.inf,) * 4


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


class Windows:
    def __init__(
        self,
        world: World,
        fleet_index: int,
        vessel: Vessel,
        rosters: list[Roster],
        away: Spans,
        transit_h: float,
    ) -> None:
        """`away` is when the fleet cannot work for reasons beside its own closed season."""
        scenario, calendar = world.scenario, world.calendar
        self._world = world
        self._fleet_index = fleet_index
        self._vessel = vessel
        self._rosters = rosters
        self._transit_h = transit_h
        self._makes_trips = vessel.works_as in TRIP_OPERATIONS
        self._closed = Spans.union(
            [away, calendar.season(vessel.closed) if vessel.closed else NEVER]
        )
        self._calm = world.conditions.calm(vessel, vessel.wind_height_m)
        self._workable = Spans(np.zeros(1), np.full(1, calendar.hours)) & ~self._closed & self._calm
        if vessel.daylight_only:
            site = scenario.site
            assert site.latitude is not None and site.longitude is not None
            self._workable &= calendar.daylight(site.latitude, site.longitude, site.utc_offset_h)
        self._leaves_late = scenario.rules.late_departures or vessel.works_as != "day_trips"
        self._reachable = self._find_reachable()
        self._usable = self._calm & self._reachable
        self._windows: dict[tuple[Roster, ...], Spans] = {}
        self.watches = self._build_watches()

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

    def of(self, rosters: tuple[Roster, ...]) -> Spans:
        """When the weather allows work and one of these rosters is on duty."""
        if rosters not in self._windows:
            duty = Spans.union(roster.duty for roster in rosters)
            self._windows[rosters] = (
                self._workable if self._vessel.works_as == "tows" else self._workable & duty
            )
        return self._windows[rosters]

    def calm_for(self, limits: Limits | None) -> Spans:
        """Within these limits, or else the vessel's own."""
        conditions = self._world.conditions
        return conditions.calm(limits, self._vessel.wind_height_m) if limits else self._calm

    def passage(self, limits: Limits | None) -> tuple[Spans, int]:
        """The windows for sailing or jacking, which keep no shift, and the reason of a wait."""
        calm = self.calm_for(limits)
        windows = calm & ~self._closed
        return windows, self._world.ledger.add_access(
            Access(self._fleet_index, calm, self._closed, windows)
        )

    def pause_reason(self, roster: Roster) -> int:
        """The reason of a wait between two spells of work by a vessel that stays with its job."""
        access = Access(self._fleet_index, self._calm, self._closed, self.of((roster,)))
        return self._world.ledger.add_access(access)

    @property
    def _overhead_h(self) -> float:
        """The part of a window that is not work."""
        if self._vessel.works_as == "tows":
            return self._transit_h
        return 2 * self._vessel.transfer_h + (2 * self._transit_h if self._makes_trips else 0)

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
        if self._vessel.works_as == "stays_with_job":  # it takes a job at once, and waits with it
            return [Watch(self._rosters, ALWAYS.start_h, ALWAYS.end_h, ALWAYS.end_h)]
        by_hours: dict[Any, list[Roster]] = {}
        for roster in self._rosters:
            hours = (roster.shift.start_h, roster.shift.hours) if self._makes_trips else None
            by_hours.setdefault(hours, []).append(roster)
        watches = []
        for rosters in by_hours.values():
            windows = self.of(tuple(rosters))
            departures = self._departures(windows, self._overhead_h + 10 * INSTANT_H)
            watches.append(Watch(rosters, *departures))
        return watches

    def _find_reachable(self) -> Spans:
        """When windows to sail and to jack are near enough for a vessel to take a job."""
        reachable, jacking = ALWAYS, self._vessel.jacking
        if self._vessel.works_as != "stays_with_job":
            return reachable
        passages = [
            (self._vessel.transit, self._transit_h),
            (jacking, jacking and jacking.hours),
        ]
        for limits, hours in passages:
            if hours and (calm := self.calm_for(limits)) is not ALWAYS:
                first_h, last_h, _ = self._departures(calm, hours)
                reachable &= Spans.covering((first_h - LONGEST_WAIT_H).clip(0), last_h + hours)
        return reachable

    def wait_reason(self, team: int, rosters: tuple[Roster, ...], least_work_h: float) -> int:
        """The reason of a wait in a lane, which tells when a vessel could have set out for it."""
        groups = [tuple(r for r in watch.rosters if r in rosters) for watch in self.watches]
        windows = [self.of(group) & self._reachable for group in groups if group]
        needed_h = self._overhead_h + least_work_h
        departures = [self._departures(each, needed_h) for each in windows]
        chances = Spans.union(
            Spans(first_h, last_h + INSTANT_H) for first_h, last_h, _ in departures
        )
        pools = tuple(
            (roster.pool_index, roster.duty) for roster in rosters if roster.pool and team
        )
        access = Access(
            self._fleet_index,
            self._usable,
            self._closed,
            Spans.union(windows),
            needed_h,
            chances,
            team,
            pools,
        )
        return self._world.ledger.add_access(access)
