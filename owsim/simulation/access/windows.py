"""When a fleet can work and when it can set out, as tables of forecast, shifts and seasons.

A window is a stretch of time within the vessel's weather limits and a shift, outside any closure.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from owsim.schema.tasks import LowWind
from owsim.simulation.access.departures import Departures, Timetable, departures_in
from owsim.simulation.access.forecast import Calm, JointCalm
from owsim.simulation.access.rosters import Roster
from owsim.simulation.access.spans import ALWAYS, INSTANT_H, NEVER, Spans
from owsim.simulation.ledger import Access, Cause, Ledger


class Need(NamedTuple):
    """What the jobs of one queue need from a fleet."""

    team: int
    rosters: tuple[Roster, ...]  # the rosters that could supply the team
    least_work_h: float  # the shortest spell that is worth a visit
    low_wind: LowWind | None
    calm: Calm | None = None  # the spells within the stage's own limits
    is_towing_out: bool = False  # gives each direction of tow its own queue, so neither blocks


class Window:
    """The windows for one activity: the hours in which it is allowed and the weather is calm."""

    def __init__(self, allowed: Spans, calm: Calm) -> None:
        self.allowed, self.calm = allowed, calm
        self._calm_seen: Spans | None = None
        self._seen = NEVER
        self._may_change = True

    def seen_at(self, now_h: float) -> Spans:
        """Return the windows as the forecast in hand shows them."""
        if self._may_change and (calm := self.calm.seen_at(now_h)) is not self._calm_seen:
            self._calm_seen, self._seen = calm, calm & self.allowed
            self._may_change = self.calm.real is not None
        return self._seen

    def access(self, fleet: int | None, closed: Spans) -> Access:
        """Return the `Access` that explains a wait for these windows, once a vessel has the job."""
        latest, real = self.calm.latest, self.calm.real
        if real is None:
            return Access(fleet, latest, closed, (self.seen_at(0.0),))
        windows = real & self.allowed
        return Access(fleet, real, closed, (windows,), calm_lost_to_forecast=windows)


class Windows:
    """The windows of one fleet, or of the quay."""

    def __init__(
        self,
        fleet: int | None,
        shifts: list[list[Roster]],
        open_hours: Spans,
        calm: Calm | None = None,
        closed: Spans = NEVER,
        overhead_h: float = 0.0,
        leaves_late: bool = True,
        reachable: Spans | None = None,
        port_open: Spans = ALWAYS,
        lead_h: float = 0.0,
    ) -> None:
        self.fleet = fleet
        self.shifts = shifts  # its rosters, grouped by the hours that they keep
        self.open_hours = open_hours  # the run, or its daylight
        self.calm = calm or Calm(ALWAYS)
        self.closed = closed
        self.overhead_h = overhead_h  # the part of a window that is not work
        self.lead_h = lead_h  # the part of that overhead which comes before the work
        self.port_open = port_open  # the tide, for vessels that use the port on every voyage
        self.leaves_late = leaves_late  # if False, a vessel leaves only as a window opens
        # Only for vessels that may take a job between windows and wait with it, such as jack-ups:
        # the times at which they could get to the job.
        self.reachable = reachable
        self._allowed = open_hours & ~closed
        rosters = [roster for shift in self.shifts for roster in shift]
        self._longest_shift_h = {each: (each.duty & self.open_hours).longest_h for each in rosters}
        self._reachable = ALWAYS if self.reachable is None else self.reachable
        self._real_calm = self.calm.real_spells() & self._reachable
        self._reasons: dict[Window, int] = {}
        self._for_stages: dict[tuple[Roster, Calm], Window] = {}
        self._by_rosters: dict[tuple[Roster, ...], Window] = {}
        self._real_windows: dict[Window, Spans] = {}
        self.timetables = [self._timetable(each) for each in self.shifts]

    def of(self, *rosters: Roster) -> Window:
        """Return the windows in which any of these rosters is on duty."""
        if rosters not in self._by_rosters:
            allowed = self._allowed & Spans.union(each.duty for each in rosters)
            window = self._by_rosters[rosters] = Window(allowed, self.calm)
            self._real_windows[window] = allowed & self._real_calm
        return self._by_rosters[rosters]

    def for_work(self, roster: Roster, stage_calm: Calm | None) -> Window:
        """Return one roster's windows that are also within a stage's own limits, if it has any."""
        if stage_calm is None:
            return self.of(roster)
        if (roster, stage_calm) not in self._for_stages:
            calm = JointCalm(self.calm, stage_calm)
            self._for_stages[roster, stage_calm] = Window(self.of(roster).allowed, calm)
        return self._for_stages[roster, stage_calm]

    def reason_for(self, window: Window, ledger: Ledger) -> int:
        """Return the ledger's reason for a job that has its team, and waits for such a window."""
        if window not in self._reasons:
            self._reasons[window] = ledger.add_access(window.access(self.fleet, self.closed))
        return self._reasons[window]

    def setting_out_for(self, stage_calm: Spans, work_h: float) -> Spans:
        """Return when to set out in order to find `work_h` within a stage's own limits."""
        return departures_in(stage_calm, work_h).spans.earlier_by(self.lead_h)

    def longest_work_h(self, rosters: Sequence[Roster]) -> float:
        """Return the most work that one window could hold for these rosters, in fair weather."""
        return max(self._longest_shift_h[roster] for roster in rosters) - self.overhead_h

    def next_departure_h(self, now_h: float) -> float:
        first_h = math.inf
        for timetable in self.timetables:
            if (time_h := timetable.next_departure_h(now_h)) < first_h:
                first_h = time_h
        return first_h

    def next_try_h(self, now_h: float) -> float:
        first_h = math.inf
        for timetable in self.timetables:
            if (time_h := timetable.next_try_h(now_h)) < first_h:
                first_h = time_h
        return first_h

    def access_from_queue(self, need: Need, farm: int) -> Access:
        """Return the `Access` that explains a wait in a queue: when a vessel could have left."""
        team, rosters, work_h = need.team, need.rosters, need.least_work_h
        shifts = [[roster for roster in shift if roster in rosters] for shift in self.shifts]
        windows = [self.of(*shift) for shift in shifts if shift]
        real, needed_h = [self._real_windows[each] for each in windows], self.overhead_h + work_h
        at_any_tide = [self._departures(each, needed_h) for each in windows]
        expected = [each.on_the_tide(self.port_open, needed_h) for each in at_any_tide]
        chances = Spans.union(
            each.spans for each in map(self._as_the_rules_allow, windows, expected)
        )
        calm_lost = departures_lost = NEVER
        if self.calm.real is not None:
            departures = [
                departures_in(each, needed_h).on_the_tide(self.port_open, needed_h) for each in real
            ]
            possible = Spans.union(each.spans for each in departures)
            calm_lost = possible & ~Spans.union(each.spans for each in expected)
            if not self.leaves_late:
                departures = [
                    each.as_they_open(spans, self.port_open)
                    for each, spans in zip(departures, real, strict=True)
                ]
            departures_lost = calm_lost & Spans.union(each.spans for each in departures)
            chances = chances & possible  # a boat sent on a wrong forecast would turn back
        barriers: list[tuple[Spans, Cause]] = []
        if self.port_open is not ALWAYS:
            on_the_tide = Spans.union(each.spans for each in expected)
            low_tide = Spans.union(each.spans for each in at_any_tide) & ~on_the_tide
            barriers.append((low_tide, Cause.TIDE))
        if (stage_calm := need.calm) is not None:
            foreseen = self.setting_out_for(stage_calm.latest, work_h)
            possible = self.setting_out_for(stage_calm.real_spells(), work_h)
            chances, departures_lost = chances & foreseen & possible, departures_lost & possible
            barriers += [(~foreseen, Cause.FORECAST), (~possible, Cause.WEATHER)]
        return Access(
            self.fleet,
            self._real_calm,
            self.closed,
            tuple(real),
            needed_h,
            chances,
            calm_lost,
            departures_lost,
            team,
            tuple((r.pool.index_on[farm], r.duty) for r in rosters if r.pool.described and team),
            tuple(barriers),
        )

    def _timetable(self, rosters: list[Roster]) -> Timetable:
        if self.reachable is not None:
            return Timetable(rosters, Departures(ALWAYS.start_h, ALWAYS.end_h, ALWAYS.end_h))
        window = self.of(*rosters)
        needed_h = self.overhead_h + 10 * INSTANT_H
        departures = self._departures(window, needed_h).on_the_tide(self.port_open, needed_h)
        return Timetable(rosters, self._as_the_rules_allow(window, departures))

    def _departures(self, window: Window, needed_h: float) -> Departures:
        if self.calm.real is None:  # a perfect forecast shows the real windows
            return departures_in(self._real_windows[window], needed_h)
        return self.calm.departures(window.allowed & self._reachable, needed_h)

    def _as_the_rules_allow(self, window: Window, departures: Departures) -> Departures:
        if self.leaves_late:
            return departures
        return departures.as_they_open(window.allowed & self.calm.latest, self.port_open)
