"""The vessels of one entry of `vessels`: their terms, where they are, and their ledger rows.

The vessels are a SimPy resource, with one slot each. A *hire* holds a slot from the vessel's call
to its release.
"""

from __future__ import annotations

import math

import numpy as np
import simpy

from owsim.scenario.feasibility import crew_change_h
from owsim.schema.amounts import expected_value
from owsim.schema.vessels import Vessel
from owsim.simulation.access.spans import ALWAYS, NEVER, Spans
from owsim.simulation.access.tide import next_open_h
from owsim.simulation.clock import Alarm
from owsim.simulation.jobs.requests import Requests
from owsim.simulation.ledger import PORT, Ledger, Move
from owsim.simulation.turbines.asset import LiveAsset
from owsim.simulation.world import World, last_to_close
from owsim.units import HOURS_PER_DAY


class Hire:
    """One vessel from its call to its release: its terms, and what planners know of it."""

    def __init__(self, world: World, start_h: float, end_h: float, mobilisation_cost: float):
        self.number = world.region.hires
        world.region.hires += 1
        self.alarm = Alarm(world.env)  # it wakes the vessel's process
        self.called_h = math.inf
        self.start_h = start_h
        self.end_h = end_h  # as agreed; a charter may end sooner or later
        self.mobilisation_cost = mobilisation_cost
        self.work_until_h = end_h  # no work is planned beyond this
        self.new_jobs_until_h = end_h  # after this, it only finishes jobs that are under way
        self.is_begun = self.is_released = False

        self.at: LiveAsset | None = None  # where it is, or is bound for; None in port
        self.arrived_h = -math.inf  # when its last passage between distant places ended
        self.plan: object = None  # the plan that it is carrying out
        self.free_h = start_h  # when that plan should end
        self.has_work = False  # False while it mobilises, lies idle or makes a passage
        self.breaks_h = math.inf  # its next breakdown, which no planner may foresee
        self.is_broken = False

    def has_terms_of(self, other: Hire) -> bool:
        """Whether a planner could give the two vessels the same work."""
        return (
            self.at is other.at
            and self.work_until_h == other.work_until_h
            and self.new_jobs_until_h == other.new_jobs_until_h
        )


class Hires:
    """All hires of one entry, for all the farms that share it."""

    def __init__(self, worlds: list[World], name: str) -> None:
        self.worlds, self.name = worlds, name
        self.last_world = last_to_close(worlds)
        self.described: Vessel = worlds[0].scenario.vessels[name]
        self.slots = simpy.Resource(worlds[0].env, capacity=self.described.count)
        self.called: list[Hire] = []  # the hires that hold a slot
        self.booked: list[Hire] = []  # agreed before the run, and not yet over
        self.idle: list[Hire] = []  # longest idle first
        self.away: list[Hire] = []  # on a voyage, longest away first
        self.streams_used = 0  # counts the hires with breakdowns, to give each its own stream
        self.mother: Hires | None = None
        self.daughters: list[Hires] = []
        self.requests: Requests | None = None
        self._committed_h = self._least_paid_h = 0.0
        self._paid: list[tuple[float, float]] = []  # past hires; kept only if days are committed
        if terms := self.described.charter:
            notice_h = expected_value(terms.mobilisation_days) * HOURS_PER_DAY
            self.requests = Requests(worlds[0].region, notice_h)
            self._committed_h = terms.committed_days_per_year * HOURS_PER_DAY
            self._least_paid_h = terms.min_days_paid * HOURS_PER_DAY
        years = worlds[0].calendar.term(self.described)
        self.from_h, self.until_h = float(years.start_h[0]), float(years.end_h[0])
        # Each farm's ledger gets every row, under the index that the vessel has there.
        self.ledgers: list[tuple[Ledger, int]] = [
            (world.ledger, list(world.scenario.vessels).index(name)) for world in worlds
        ]

    def paid_until_h(self, hire: Hire) -> float:
        """Return the time until which a charter's day rate is paid, even if the vessel leaves."""
        if hire.start_h <= 0.0 and hire in self.booked:
            return hire.start_h  # its minimum was paid before the run
        return hire.start_h + self._least_paid_h

    def committed_h_left(self, time_h: float) -> float:
        """Return the committed hours that no hire has used yet, in the year of `time_h`."""
        if not (self._committed_h and self.from_h <= time_h < self.until_h):
            return 0.0
        world = self.last_world
        first_h, next_h = world.calendar.year_around(time_h)
        left_h = (
            self._committed_h * (min(next_h, world.farm_closes_h) - first_h) / (next_h - first_h)
        )
        running = [(h.start_h, max(world.env.now, self.paid_until_h(h))) for h in self.called]
        for start_h, end_h in self._paid + running:
            left_h -= max(min(end_h, next_h) - max(start_h, first_h), 0.0)
        return max(left_h, 0.0)

    def record_hire(self, hire: Hire, now_h: float) -> None:
        """Write a hire's row, unless it never got a vessel and was not agreed before the run."""
        if self._committed_h and hire.is_begun:
            self._paid.append((hire.start_h, max(now_h, self.paid_until_h(hire))))
        if hire in self.booked:
            self.booked.remove(hire)
        start_h = min(max(hire.start_h, 0.0), now_h) if hire.is_begun else now_h
        for ledger, index in self.ledgers if hire.called_h < math.inf else ():
            ledger.hires.add(
                hire.number, index, hire.called_h, start_h, now_h, hire.mobilisation_cost
            )

    def close_books(self, world: World) -> None:
        if world is self.last_world:
            for hire in dict.fromkeys(self.called + self.booked):
                self.record_hire(hire, world.env.now)
            self.ledgers = []

    def record_move(
        self,
        hire: Hire,
        kind: Move,
        origin: LiveAsset | None,
        target: LiveAsset | None,
        start_h: float,
        end_h: float,
    ) -> None:
        from_farm, from_asset = (PORT, PORT) if origin is None else (origin.farm, origin.index)
        to_farm, to_asset = (PORT, PORT) if target is None else (target.farm, target.index)
        for ledger, _ in self.ledgers if end_h > start_h else ():
            ledger.moves.add(
                hire.number, start_h, end_h, kind, from_farm, from_asset, to_farm, to_asset
            )


def calendar_hires(world: World, vessel: Vessel) -> list[tuple[float, float, float]]:
    """Return the hires that the calendar fixes, in order: start, end and mobilisation cost.

    A vessel is hired only in its years, and a daughter craft only while its mother ship is.
    """
    calendar = world.calendar
    hires = [] if vessel.season or vessel.campaigns else [(0.0, math.inf, 0.0)]
    if vessel.season:
        cost = vessel.season.mobilisation_cost
        hires = [
            (start_h, end_h, cost) for start_h, end_h in calendar.season(vessel.season).after(0)
        ]
    for campaign in vessel.campaigns.values():
        years_until_end = max(calendar.start.year + calendar.years - campaign.start.year, 0) + 1
        years = np.arange(0, years_until_end, campaign.every_years or years_until_end)
        for start_h in calendar.months_after(campaign.start, 12 * years).tolist():
            if (end_h := start_h + campaign.days * HOURS_PER_DAY) > 0:
                hires.append((max(start_h, 0.0), end_h, campaign.mobilisation_cost))
    allowed = calendar.term(vessel)
    if vessel.based_on is not None:
        allowed &= times_on_hire(world, world.scenario.vessels[vessel.based_on])
    return sorted(
        (from_h, min(to_h, end_h), cost)
        for start_h, end_h, cost in hires
        for from_h, to_h in allowed.after(start_h)
        if from_h < end_h
    )


def times_on_hire(world: World, vessel: Vessel) -> Spans:
    """Return the times on hire by the calendar. For a charter, that is all of its years."""
    hires = calendar_hires(world, vessel) if vessel.count else []
    return Spans.covering([start_h for start_h, _, _ in hires], [end_h for _, end_h, _ in hires])


def times_closed(world: World, vessel: Vessel) -> Spans:
    """Return a vessel's closed season and crew changes, and the times its mother ship is off."""
    closed = [world.calendar.season(vessel.closed) if vessel.closed else NEVER]
    if change := vessel.crew_change:
        interval_h = change.every_days * HOURS_PER_DAY
        start_h = np.arange(interval_h, world.calendar.hours, interval_h)
        back_h = start_h + (away_h := crew_change_h(world.scenario, vessel))
        if (port_open := world.port_open(vessel)) is not ALWAYS:
            transit_h = (away_h - change.in_port_h) / 2
            entered_h = next_open_h(port_open, start_h + transit_h)
            back_h = next_open_h(port_open, entered_h + change.in_port_h) + transit_h
        closed.append(Spans.covering(start_h, back_h))
    if vessel.based_on is not None:
        mother = world.scenario.vessels[vessel.based_on]
        on_hire = times_on_hire(world, mother)
        closed += [~on_hire if len(on_hire) else ALWAYS, times_closed(world, mother)]
    return Spans.union(closed)
