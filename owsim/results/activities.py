"""What a vessel was doing at each moment of its hire.

Each activity is a layer of intervals from the ledger, and a later layer overrides the earlier ones.

A vessel waits for weather while a job that it could take is waiting and no calm spell is long
enough for a visit. A vessel that stays with its job also waits for weather whenever it pauses
within its shift. All remaining time is idle: nights, closed seasons, crew changes in port, and days
without work.
"""

from collections.abc import Iterator, Mapping
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from owsim.results.usage import Usage
from owsim.scenario.loading import Scenario
from owsim.scenario.region import Region
from owsim.schema.vessels import Vessel
from owsim.simulation.access.spans import INSTANT_H, Spans, expand_ranges
from owsim.simulation.ledger import Move
from owsim.simulation.replication import Replication
from owsim.units import Floats, Ints

NO_JOB = -1


class Activity(IntEnum):
    """What a vessel is doing. Every hour of a hire has exactly one activity."""

    SAILING = 0
    JACKING = 1
    WORKING = 2
    WAITING_FOR_WEATHER = 3
    BROKEN_DOWN = 4
    IDLE = 5


_MOVES = {
    Move.SAILING: Activity.SAILING,
    Move.TOWING: Activity.WORKING,
    Move.JACKING: Activity.JACKING,
}
_ACTIVITY_OF_MOVE = np.array([_MOVES[kind] for kind in Move])


class Stretches(NamedTuple):
    """Spans of hires, each with one activity. `activity` and `job` may be one value for all."""

    hire: Ints
    start_h: Floats
    end_h: Floats
    activity: Ints | Activity
    job: Ints | int = NO_JOB


class ServedFarm(NamedTuple):
    """One of the farms that a fleet serves."""

    replication: Replication
    fleet: int  # the fleet's number in this farm's ledger
    first_job: int  # the number of this farm's first job, counting through the whole region

    @property
    def vessel(self) -> Vessel:
        return list(self.replication.scenario.vessels.values())[self.fleet]


def fleets_of(
    region: Region[Scenario], replications: Mapping[str, Replication]
) -> dict[str, list[ServedFarm]]:
    """Return the farms that each fleet serves, by the fleet's name in the region."""
    fleets: dict[str, list[ServedFarm]] = {}
    jobs = 0
    for farm, replication in replications.items():
        for index, name in enumerate(replication.scenario.vessels):
            label = region.label("vessels", name, farm)
            fleets.setdefault(label, []).append(ServedFarm(replication, index, jobs))
        jobs += len(replication.ledger.jobs)
    return fleets


def rows_of(served: list[ServedFarm], table: str) -> np.ndarray:
    """Return one fleet's rows from a table of the ledger, such as `hires` or `moves`.

    A shared vessel writes to each farm's ledger until that farm closes. So the rows are read from
    the farm that closes last.
    """
    replication, fleet, _ = max(served, key=lambda each: each.replication.calendar.horizon_h)
    hires, rows = replication.ledger.hires.read(), getattr(replication.ledger, table).read()
    return rows.compress(np.isin(rows["hire"], hires["hire"][hires["fleet"] == fleet]))


def find_activities(served: list[ServedFarm], with_teams: bool = False) -> Stretches:
    """Split one fleet's time on hire by activity.

    With `with_teams`, a trip is also split wherever a team begins or ends its work.
    """
    return _flatten_layers(list(_layers(served, with_teams)))


def hours_by_activity(usage: Usage, fleets: list[Stretches]) -> dict[str, Floats]:
    """Return one farm's share of each fleet's hours by activity, as arrays for its roll-up."""
    hours = np.zeros((len(Activity), len(fleets)))
    for fleet, (hire, start_h, end_h, activity, _) in enumerate(fleets):
        own_h = usage.own_hours(hire, start_h, end_h)
        hours[:, fleet] = np.bincount(activity, own_h, len(Activity))
    return {f"vessel_{each.name.lower()}_h": hours[each] for each in Activity}


def _layers(served: list[ServedFarm], with_teams: bool) -> Iterator[Stretches]:
    replication, vessel = served[0].replication, served[0].vessel
    hires, voyages, moves = (rows_of(served, name) for name in ("hires", "voyages", "moves"))
    yield _whole(hires, Activity.IDLE)
    yield _weather_in(hires, Spans.union(_held_by_weather(each) for each in served))
    if vessel.way.stays_with_job:
        duty = replication.calendar.duty(vessel.shift or replication.scenario.technicians.shift)
        yield _weather_in(voyages, duty)
    visits = [each.replication.ledger.visits.read() for each in served]
    activity = _ACTIVITY_OF_MOVE[moves["kind"]]
    is_crew_vessel = not (vessel.way.stays_with_job or vessel.way.tows)
    if is_crew_vessel:
        # Ordinary runs record only a trip's hours to and from the farm, and not its route. So the
        # rest of the trip counts as work, including the hops between turbines.
        has_work = np.isin(voyages["voyage"], np.concatenate([each["voyage"] for each in visits]))
        is_errand = ~has_work & (voyages["sailing_h"] > 0) & vessel.way.lives_offshore
        trips = voyages.compress(~is_errand)
        yield _whole(trips, Activity.WORKING)
    if with_teams or not is_crew_vessel:
        for each, own in zip(served, visits, strict=True):
            yield _work(own, voyages, vessel.transfer_h * vessel.way.stays_with_job, each.first_job)
    if is_crew_vessel:
        trip = row_at(trips, moves["hire"], moves["start_h"])
        is_hop = (moves["from_farm"] == moves["to_farm"]) & (trip >= 0)
        # A daughter craft's first and last moves, from and to its mother ship, are not hops.
        for end in ("start_h", "end_h") if vessel.based_on and len(trips) else ():
            is_hop &= abs(moves[end] - trips[end][trip]) > INSTANT_H
        activity[is_hop] = Activity.WORKING
        leg_h = trips["sailing_h"] / 2
        leg_h[trip[(trip >= 0) & ~is_hop]] = 0
        yield _whole(trips, Activity.SAILING)._replace(end_h=trips["start_h"] + leg_h)
        yield _whole(trips, Activity.SAILING)._replace(start_h=trips["end_h"] - leg_h)
    yield _whole(moves, activity)
    yield _whole(rows_of(served, "breakdowns"), Activity.BROKEN_DOWN)


def _whole(rows: np.ndarray, activity: Ints | Activity) -> Stretches:
    return Stretches(rows["hire"], rows["start_h"], rows["end_h"], activity)


def _weather_in(rows: np.ndarray, spans: Spans) -> Stretches:
    row, _, start_h, end_h = spans.cut(rows["start_h"], rows["end_h"])
    return Stretches(rows["hire"][row], start_h, end_h, Activity.WAITING_FOR_WEATHER)


def _work(visits: np.ndarray, voyages: np.ndarray, transfer_h: float, first_job: int) -> Stretches:
    visits = visits.compress(np.isin(visits["voyage"], voyages["voyage"]))
    order = np.argsort(voyages["voyage"])
    hire = voyages["hire"][order[np.searchsorted(voyages["voyage"][order], visits["voyage"])]]
    start_h, end_h = visits["start_h"] - transfer_h, visits["end_h"] + transfer_h
    return Stretches(hire, start_h, end_h, Activity.WORKING, first_job + visits["job"])


def row_at(rows: np.ndarray, hire: Ints, time_h: Floats) -> Ints:
    """Return the row that covers each moment of a hire, or -1. The rows must not overlap."""
    if not len(rows):
        return np.full(len(hire), -1)
    span_h = 1 + max(rows["end_h"].max(), time_h.max(initial=0))
    order = np.argsort(starts := rows["hire"] * span_h + rows["start_h"])
    found = order[np.searchsorted(starts[order], hire * span_h + time_h + INSTANT_H) - 1]
    is_inside = (rows["start_h"][found] <= time_h + INSTANT_H) & (time_h < rows["end_h"][found])
    return np.where(is_inside & (rows["hire"][found] == hire), found, -1)


def _held_by_weather(served: ServedFarm) -> Spans:
    """Return the times when a job waited for this fleet and the weather allowed no visit."""
    replication, fleet, _ = served
    reasons: dict[tuple[Spans, Spans, float], list[int]] = {}
    for code, accesses in enumerate(replication.ledger.reasons):
        for access in accesses if isinstance(accesses, tuple) else ():
            if access.fleet == fleet:
                needed_h = access.needed_h if access.needed_h < np.inf else 0.0
                reasons.setdefault((access.calm, access.closed, needed_h), []).append(code)
    held, waits = [], replication.ledger.waits.read()
    for (calm, closed, needed_h), codes in reasons.items():
        rows = np.flatnonzero(np.isin(waits["reason"], codes))
        waiting = Spans.covering(waits["start_h"][rows], waits["end_h"][rows])
        held.append(waiting & ~calm.at_least(needed_h) & ~closed)
    return Spans.union(held)


def _flatten_layers(layers: list[Stretches]) -> Stretches:
    """Cut the first layer into pieces, each with the activity of the last layer that covers it.

    Where rows of one layer overlap, the row that began last wins for as long as it lasts.
    """
    span_h = 1 + max(layer.end_h.max(initial=0) for layer in layers)
    hire = np.concatenate([layer.hire for layer in layers for _ in "ab"])
    time_h = np.concatenate([times for layer in layers for times in (layer.start_h, layer.end_h)])
    # The hires are laid end to end on one axis, so that one search serves them all.
    _, first, edge = np.unique(hire * span_h + time_h, return_index=True, return_inverse=True)
    hire, time_h = hire[first], time_h[first]
    activity, job = np.full((2, len(first)), NO_JOB)
    for layer in layers:
        starts, ends, edge = np.split(edge, [len(layer.hire), 2 * len(layer.hire)])
        order = np.argsort(starts, kind="stable")
        row, piece = expand_ranges(starts[order], np.maximum(ends - starts, 0)[order])
        if layer is not layers[0]:
            is_on_hire = activity[piece] >= 0
            row, piece = row[is_on_hire], piece[is_on_hire]
        for column, values in ((activity, layer.activity), (job, layer.job)):
            # Where a piece is named twice, NumPy keeps the last value.
            column[piece] = values[order[row]] if isinstance(values, np.ndarray) else values
    kept = np.flatnonzero(activity >= 0)
    return Stretches(hire[kept], time_h[kept], time_h[kept + 1], activity[kept], job[kept])
