"""Why a job waited in a queue.

A job's first chance is the first moment at which a vessel could have set out for it. Until then,
the cause is whatever barred the way: the hire, a closure, the weather, the tide or the shift, in
that order. If only a wrong forecast barred a departure, the cause is the forecast from then until
the next chance.

If the first chance passed unused, the rest of the wait is put down to a shortage of vessels or of
technicians, because one more would have ended it. If a vessel was out of order, the cause is the
breakdown instead.

While no vessel is on hire, the cause is always `not_hired` or `mobilisation`, or `closure` in a
charter's closed season. Where several vessels could do the job, each moment takes its cause from
the vessel that is least hindered.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable
from typing import NamedTuple

import numpy as np

from owsim.results.axes import total_by
from owsim.simulation.access.spans import ALWAYS, INSTANT_H, NEVER, Spans
from owsim.simulation.ledger import Access, Cause
from owsim.simulation.replication import Replication
from owsim.units import Bools, Floats, Ints

_ON_HIRE = -1  # stands in for a cause while the fleet is on hire
_JUST_AFTER_H = 10 * INSTANT_H
_BY_HINDRANCE = np.array(  # from the least hindered to the most
    [
        _ON_HIRE,
        Cause.RESPONSE,
        Cause.OFF_SHIFT,
        Cause.TIDE,
        Cause.ABORTED_TRIP,
        Cause.FORECAST,
        Cause.WEATHER,
        Cause.CLOSURE,
        Cause.MOBILISATION,
        Cause.NOT_HIRED,
    ]
)


class Phases(NamedTuple):
    """Spans of time in jobs. `cause` is a `Cause`, or else the number of a timeline of causes."""

    job: Ints
    cause: Ints
    start_h: Floats
    end_h: Floats

    @classmethod
    def joined(cls, parts: list[Phases]) -> Phases:
        return cls(*(np.concatenate(column) for column in zip(*parts, strict=True)))


class _Timeline(NamedTuple):
    """A cause for every moment of the run."""

    spans: Spans  # without gaps
    cause: Ints

    @classmethod
    def of(cls, edges_h: Floats, cause: Ints) -> _Timeline:
        changes = np.append(True, cause[1:] != cause[:-1])
        start_h = edges_h[changes]
        return cls(Spans(start_h, np.append(start_h[1:], math.inf)), cause[changes])

    @classmethod
    def least_hindered(cls, lines: list[_Timeline]) -> _Timeline:
        if len(lines) == 1:
            return lines[0]
        edges_h = _edges(*(line.spans.start_h for line in lines))
        hindrance = np.zeros(len(Cause) + 1, dtype=int)  # _ON_HIRE indexes the extra entry
        hindrance[_BY_HINDRANCE] = np.arange(len(_BY_HINDRANCE))
        causes = [
            each.cause[each.spans.start_h.searchsorted(edges_h, "right") - 1] for each in lines
        ]
        return cls.of(edges_h, _BY_HINDRANCE[hindrance[np.array(causes)].min(axis=0)])

    def hours_until(self, time_h: Floats, cause: int) -> Floats:
        """Return the hours with this cause between the start of the run and each time."""
        edges_h, has_it = self.spans.start_h, self.cause == cause
        before_h = np.append(0.0, np.cumsum(np.diff(edges_h) * has_it[:-1]))
        span = np.searchsorted(edges_h, time_h, side="right") - 1
        return before_h[span] + (time_h - edges_h[span]) * has_it[span]


class _FleetState(NamedTuple):
    """When a fleet was on hire, stood down or broken down."""

    on_hire: Spans
    stood_down: Spans
    broken: Spans  # one of its vessels, or its mother ship, was out of order
    line: _Timeline  # why it was off hire, or else _ON_HIRE


class WaitCauses:
    """Finds the causes of one replication's waits.

    A long wait passes through many storms or hires, and a backlog has many such waits. To save
    memory, a phase may refer to a whole timeline of causes. `cut` splits it into single causes when
    they are needed.
    """

    def __init__(self, replication: Replication) -> None:
        self._replication = replication
        self._timelines: list[_Timeline] = []  # their numbers begin at len(Cause)
        self._numbers: dict[Hashable, int] = {}
        self._fleet_states: dict[int | None, _FleetState] = {}
        self._out: dict[int, tuple[Floats, Ints]] = {}

    def of_jobs(self, is_wanted: Bools) -> Phases:
        """Return all the phases of the wanted jobs: their waits, their travel and their work."""
        ledger = self._replication.ledger
        waits, visits = (
            rows.compress(is_wanted[rows["job"]])
            for rows in (ledger.waits.read(), ledger.visits.read())
        )
        work = np.array([step.cause for step in ledger.steps], dtype=int)[visits["step"]]
        travel = np.full(len(visits), int(Cause.TRAVEL))
        return Phases.joined(
            [
                self.of_waits(waits),
                Phases(visits["job"], travel, visits["set_off_h"], visits["start_h"]),
                Phases(visits["job"], work, visits["start_h"], visits["end_h"]),
            ]
        )

    def of_waits(self, waits: np.ndarray) -> Phases:
        """Split rows of the ledger's waits into phases."""
        job, reason, start_h = waits["job"], waits["reason"], waits["start_h"]
        end_h, plain = waits["end_h"], reason < len(Cause)
        parts = [Phases(job[plain], reason[plain], start_h[plain], end_h[plain])]
        for code, accesses in enumerate(self._replication.ledger.reasons):
            if isinstance(accesses, tuple) and (rows := np.flatnonzero(reason == code)).size:
                parts += self._explain(accesses, job[rows], start_h[rows], end_h[rows])
        return Phases.joined(parts)

    def cut(self, cause: Ints, start_h: Floats, end_h: Floats) -> tuple[Ints, Ints, Floats, Floats]:
        """Split phases into pieces with one cause each. Return their row, cause, start and end."""
        rows = np.flatnonzero(cause < len(Cause))
        parts = [Phases(rows, cause[rows], start_h[rows], end_h[rows])]
        for number, timeline in enumerate(self._timelines, len(Cause)):
            rows = np.flatnonzero(cause == number)
            row, span, from_h, to_h = timeline.spans.cut(start_h[rows], end_h[rows])
            parts.append(Phases(rows[row], timeline.cause[span], from_h, to_h))
        return Phases.joined(parts)

    def hours(self, phases: Phases, group: Ints, groups: int) -> Floats:
        """Return the hours of each group of phases by cause, without splitting the phases."""
        length_h = (phases.end_h - phases.start_h).clip(0)
        numbers = (phases.cause, len(Cause) + len(self._timelines))
        hours = total_by(length_h, (group, groups), numbers)[:, : len(Cause)]
        for number, timeline in enumerate(self._timelines, len(Cause)):
            rows = np.flatnonzero(phases.cause == number)
            ends_h = np.stack([phases.start_h[rows], phases.end_h[rows]])
            for cause in np.unique(timeline.cause).tolist():
                before_h, after_h = timeline.hours_until(ends_h, cause)
                hours[:, cause] += total_by(after_h - before_h, (group[rows], groups))
        return hours

    def _explain(
        self, accesses: tuple[Access, ...], job: Ints, start_h: Floats, end_h: Floats
    ) -> list[Phases]:
        """Split waits for these accesses at the first chance to set out, and give each a cause."""
        states = {access: self._fleet_state(access.fleet) for access in accesses}
        broken = Spans.union(each.broken for each in states.values())
        at_hand = {access: each.on_hire & ~each.stood_down for access, each in states.items()}
        chances_h = {a: _first_moment_h(at_hand[a] & a.chances, start_h, end_h) for a in accesses}
        chance_h = np.minimum.reduce(list(chances_h.values()))
        lost_h = chance_h  # the first departure lost to the forecast, if that came earlier
        for access in accesses:
            if len(access.departures_lost_to_forecast):
                lost = at_hand[access] & access.departures_lost_to_forecast
                lost_h = _first_moment_h(lost, start_h, lost_h)
        barriers = self._number_of(
            tuple((a.fleet, a.calm, a.windows, a.needed_h, a.barriers) for a in accesses),
            lambda: _Timeline.least_hindered([_barrier_timeline(a, states[a]) for a in accesses]),
        )

        def phases(rows: Ints, number: int, from_h: Floats, to_h: Floats) -> Phases:
            return Phases(job[rows], np.full(len(rows), number), from_h[rows], to_h[rows])

        def while_on_hire(rows: Ints, cause: Cause, from_h: Floats, to_h: Floats) -> Phases:
            def timeline() -> _Timeline:
                line = _Timeline.least_hindered([each.line for each in states.values()])
                return _on_hire_timeline(line, cause, broken if cause == Cause.NO_VESSEL else NEVER)

            number = self._number_of((tuple(a.fleet for a in accesses), cause), timeline)
            return phases(rows, number, from_h, to_h)

        missed = np.flatnonzero(end_h > chance_h)
        has_team = np.zeros(len(missed), dtype=bool)
        for access, own_h in chances_h.items():
            is_first = own_h[missed] <= chance_h[missed] + INSTANT_H
            has_team |= is_first & self._has_team(access, chance_h[missed])
        was_broken = broken.contains(chance_h[missed] + _JUST_AFTER_H)
        rest = [
            (np.flatnonzero(chance_h > lost_h), Cause.FORECAST, lost_h, chance_h),
            (missed[has_team & was_broken], Cause.VESSEL_BREAKDOWN, chance_h, end_h),
            (missed[has_team & ~was_broken], Cause.NO_VESSEL, chance_h, end_h),
            (missed[~has_team], Cause.NO_TECHNICIANS, chance_h, end_h),
        ]
        barred = phases(np.flatnonzero(lost_h > start_h), barriers, start_h, lost_h)
        return [barred, *(while_on_hire(*each) for each in rest if len(each[0]))]

    def _number_of(self, key: Hashable, timeline: Callable[[], _Timeline]) -> int:
        """Return the number of the timeline with this key, and build it if it is new."""
        if key not in self._numbers:
            self._numbers[key] = len(Cause) + len(self._timelines)
            self._timelines.append(timeline())
        return self._numbers[key]

    def _fleet_state(self, fleet: int | None) -> _FleetState:
        if fleet not in self._fleet_states:
            ledger = self._replication.ledger
            hires, rests = (
                rows[rows["fleet"] == fleet]
                for rows in (ledger.hires.read(), ledger.stand_downs.read())
            )
            on_hire = ALWAYS if fleet is None else Spans.covering(hires["start_h"], hires["end_h"])
            mobilising = Spans.covering(hires["called_h"], hires["start_h"])
            stood_down = Spans.covering(rests["start_h"], rests["end_h"])
            line = _hire_timeline(on_hire, mobilising, self._closed_season(fleet))
            self._fleet_states[fleet] = _FleetState(on_hire, stood_down, self._broken(fleet), line)
        return self._fleet_states[fleet]

    def _broken(self, fleet: int | None) -> Spans:
        rows, vessels = (
            self._replication.ledger.breakdowns.read(),
            self._replication.scenario.vessels,
        )
        if fleet is None or not len(rows):
            return NEVER
        mother = list(vessels.values())[fleet].based_on
        rows = rows[np.isin(rows["fleet"], [fleet, list(vessels).index(mother) if mother else -1])]
        return Spans.covering(rows["start_h"], rows["end_h"])

    def _closed_season(self, fleet: int | None) -> Spans:
        """Return the closed season of a chartered vessel. It is empty for any other."""
        vessels = list(self._replication.scenario.vessels.values())
        if fleet is not None and vessels[fleet].charter and (closed := vessels[fleet].closed):
            return self._replication.calendar.season(closed)
        return NEVER

    def _has_team(self, access: Access, time_h: Floats) -> Bools:
        """Return, for each time, whether a pool on duty had enough people free for a team."""
        has_team = np.full(len(time_h), not access.pools)
        pools = list(self._replication.scenario.technicians.staffed_pools().values())
        for index, duty in access.pools:
            changes_h, out = self._technicians_out(index)
            ashore = pools[index].count - out[np.searchsorted(changes_h, time_h + _JUST_AFTER_H)]
            has_team |= (ashore >= access.team) & duty.contains(time_h + _JUST_AFTER_H)
        return has_team

    def _technicians_out(self, pool: int) -> tuple[Floats, Ints]:
        """Return when the number of people at sea or absent changed, and that number."""
        if pool not in self._out:
            ledger = self._replication.ledger
            away = [
                r.compress(r["pool"] == pool) for r in (ledger.crews.read(), ledger.absences.read())
            ]
            times_h = np.concatenate([rows[end] for rows in away for end in ("start_h", "end_h")])
            in_time = np.argsort(times_h, kind="stable")
            changes = np.concatenate([s * rows["headcount"] for rows in away for s in (1, -1)])[
                in_time
            ]
            self._out[pool] = times_h[in_time], np.append(0, np.cumsum(changes))
        return self._out[pool]


def _first_moment_h(spans: Spans, start_h: Floats, end_h: Floats) -> Floats:
    """Return each wait's first moment within the spans, or its end if there is none."""
    following = np.searchsorted(spans.end_h, start_h, side="right")
    first_h = np.maximum(np.append(spans.start_h, math.inf)[following], start_h)
    return np.where(first_h > end_h - _JUST_AFTER_H, end_h, first_h)


def _edges(*sets: Spans | Floats) -> Floats:
    columns = [
        column
        for each in sets
        for column in ((each.start_h, each.end_h) if isinstance(each, Spans) else (each,))
    ]
    edges_h = np.sort(np.concatenate([np.zeros(1), *columns]), kind="stable")
    return edges_h[np.append(True, edges_h[1:] > edges_h[:-1]) & (edges_h < math.inf)]


def _hire_timeline(on_hire: Spans, mobilising: Spans, closed: Spans) -> _Timeline:
    """Return a timeline of why a fleet was off hire."""
    edges_h = _edges(on_hire, mobilising, closed)
    off_hire = np.where(mobilising.contains(edges_h), Cause.MOBILISATION, Cause.NOT_HIRED)
    off_hire[closed.contains(edges_h)] = Cause.CLOSURE
    return _Timeline.of(edges_h, np.where(on_hire.contains(edges_h), _ON_HIRE, off_hire))


def _on_hire_timeline(hire_line: _Timeline, cause: Cause, broken: Spans) -> _Timeline:
    """Fill the time on hire with `cause`, or with `vessel_breakdown` while a vessel is broken."""
    edges_h = _edges(hire_line.spans.start_h, broken)
    hire = hire_line.cause[np.searchsorted(hire_line.spans.start_h, edges_h, side="right") - 1]
    on_hire = np.where(broken.contains(edges_h), Cause.VESSEL_BREAKDOWN, cause)
    return _Timeline.of(edges_h, np.where(hire == _ON_HIRE, on_hire, hire))


def _barrier_timeline(access: Access, state: _FleetState) -> _Timeline:
    """Return a timeline of what kept a vessel from setting out."""
    on_hire, stood_down, _, hire_line = state
    # Windows matter only on hire. Skipping the rest saves time, as a charter is seldom on hire.
    missed_plan, cut_by_weather, cut_by_closure = [], [], []
    for windows in (each.touching(on_hire) for each in access.windows):
        # Once too little of a window is left to set out, the cause is whatever ends the window.
        too_late_h = windows.start_h
        if access.needed_h < math.inf:
            too_late_h = np.maximum(windows.end_h - access.needed_h, too_late_h)
        by_weather = ~access.calm.contains(windows.end_h)
        by_closure = access.closed.contains(windows.end_h)
        missed_plan.append(Spans(windows.start_h, too_late_h))
        cut_by_weather.append(Spans(too_late_h[by_weather], windows.end_h[by_weather]))
        cut_by_closure.append(Spans(too_late_h[by_closure], windows.end_h[by_closure]))

    layers = [  # a later layer overrides the earlier ones
        # A job can miss the day's plan only where boats make no late departures.
        *((spans, Cause.RESPONSE) for spans in missed_plan),
        *((spans & stood_down, Cause.ABORTED_TRIP) for spans in missed_plan if len(stood_down)),
        *((spans, Cause.WEATHER) for spans in cut_by_weather),
        *((spans, Cause.CLOSURE) for spans in cut_by_closure),
        *((spans.touching(on_hire), cause) for spans, cause in access.barriers),
        (access.calm_lost_to_forecast.touching(on_hire), Cause.FORECAST),
        (~access.calm.touching(on_hire), Cause.WEATHER),
        (access.closed, Cause.CLOSURE),
    ]
    edges_h = _edges(hire_line.spans.start_h, *(spans for spans, _ in layers))
    cause = np.full(len(edges_h), int(Cause.OFF_SHIFT))
    for spans, layer_cause in layers:
        cause[spans.contains_sorted(edges_h)] = layer_cause
    hire = hire_line.cause[np.searchsorted(hire_line.spans.start_h, edges_h, side="right") - 1]
    return _Timeline.of(edges_h, np.where(hire == _ON_HIRE, cause, hire))
