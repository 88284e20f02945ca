"""The one dispatcher: it sleeps until a fleet could set out, and then plans its voyages.

A plan claims jobs, a vessel and technicians together, with no `yield` between looking and taking.
docs/dispatch.md gives the rules in a planner's words.
"""

from __future__ import annotations

import math
from heapq import heappop
from typing import Any

import simpy

from owsim.schema.vessels import Vessel
from owsim.simulation.fleet import Fleet
from owsim.simulation.hiring import Chartering, FixedHiring, times_away
from owsim.simulation.order_book import OrderBook
from owsim.simulation.orders import PriorityRule
from owsim.simulation.solo_trips import SoloPlanner, goes_solo
from owsim.simulation.spans import INSTANT_H
from owsim.simulation.stays import StayPlanner
from owsim.simulation.technicians import Workforce
from owsim.simulation.tows import TowPlanner
from owsim.simulation.trip_planner import TripPlanner
from owsim.simulation.voyage import Planner
from owsim.simulation.windows import TRIP_OPERATIONS
from owsim.simulation.world import Alarm, World

_QUAY = ""  # no vessel can have this name
_PLANNERS: dict[str, type[Planner]] = {
    "day_trips": TripPlanner,
    "stays_offshore": TripPlanner,
    "stays_with_job": StayPlanner,
    "tows": TowPlanner,
}


class Dispatcher:
    def __init__(self, world: World, priority_rule: PriorityRule | None) -> None:
        scenario = world.scenario
        self._world, self._env = world, world.env
        self.book = OrderBook(world, self._offer, priority_rule)
        vessels = dict(scenario.vessels)
        if any(task.tow_to_port for _, task in scenario.tasks()):
            vessels[_QUAY] = quay_as_vessel(world)
        workforce = Workforce(world)
        self.fleets: dict[str, Fleet] = {}
        for index, (name, vessel) in enumerate(vessels.items()):
            rosters = workforce.rosters_for(name, vessel)
            fleet = self.fleets[name] = Fleet(
                world, index, vessel, rosters, times_away(world, vessel)
            )
            if vessel.charter:
                fleet.hiring = Chartering(fleet, self._offer, vessel.charter)
            else:
                fleet.hiring = FixedHiring(fleet, self._offer)
            fleet.planner = _planner_for(fleet)(self, fleet)
        self._fleets = list(self.fleets.values())
        self._alarm_h = math.inf  # the first of the fleets' times to wake
        self._left_waiting: list[Fleet] = []  # whose last plan left a vessel and a job apart
        # Two alarms, so that a plan between times leaves the setting for the next window alone.
        self._at_once = Alarm(world.env, self._on_alarm)
        self._later = Alarm(world.env, self._on_alarm)

    @property
    def quay(self) -> Fleet:
        return self.fleets[_QUAY]

    def close_books(self) -> None:
        for fleet in self._fleets:
            fleet.hiring.close_books()
        self.book.close_books()
        self._world.journal.post_to(self._world.ledger)

    def _offer(self, now_h: float, fleet: Fleet) -> None:
        """Something has changed for a fleet: look at it as soon as it could set out."""
        if fleet.open_until_h > now_h:
            wake_h = now_h
        elif fleet.idle:
            wake_h = fleet.windows.next_departure_h(now_h)
        else:
            return
        fleet.is_due = True
        if wake_h < fleet.wake_h:
            fleet.wake_h = wake_h
            if wake_h < self._alarm_h:
                self._alarm_h = wake_h
                (self._later if wake_h > now_h else self._at_once).set(wake_h)

    def _on_alarm(self, _: simpy.Event) -> None:
        now_h, next_h = self._alarm_h, math.inf
        if now_h == math.inf:  # a plan since has made this one needless
            return
        instant_ends_h = now_h + INSTANT_H
        next_event_h = self._env.peek()
        if next_event_h <= instant_ends_h:  # plan last of all that happens in an instant
            self._at_once.set(next_event_h)
            return
        due = []
        for fleet in self._fleets:
            if fleet.wake_h <= instant_ends_h:
                due.append(fleet)
            elif fleet.wake_h < next_h:
                next_h = fleet.wake_h
        if len(due) > 1:
            due.sort(key=_turn)
        for fleet in due:
            planning_h = fleet.wake_h if fleet.wake_h > now_h else now_h
            fleet.planner.plan(planning_h)
            fleet.is_due, fleet.wake_h = False, math.inf
            if (fleet.idle or fleet.open_until_h > now_h) and any(fleet.heaps):
                if fleet not in self._left_waiting:
                    self._left_waiting.append(fleet)
                fleet.wake_h = fleet.windows.next_change_h(planning_h)
                if fleet.wake_h < next_h:
                    next_h = fleet.wake_h
        self._alarm_h = next_h
        if next_h < math.inf:
            self._later.set(next_h)

    def on_return(self, now_h: float, fleet: Fleet) -> None:
        if not fleet.is_due and any(fleet.heaps):
            self._offer(now_h, fleet)
        while self._left_waiting:  # perhaps for the technicians who are back
            other = self._left_waiting.pop()
            if not other.is_due and any(other.heaps):
                self._offer(now_h, other)


def _planner_for(fleet: Fleet) -> type[Planner]:
    planner = _PLANNERS[fleet.operation]
    return SoloPlanner if planner is TripPlanner and goes_solo(fleet) else planner


def _turn(fleet: Fleet) -> tuple[Any, ...]:
    """Who chooses first of the fleets that want technicians at the same time.

    Those for single jobs do, or boats would always have taken them; then the most urgent job.
    """
    for heap in fleet.heaps:
        while heap and heap[0][1].entry is not heap[0]:
            heappop(heap)
    most_urgent = min((heap[0][:1] for heap in fleet.heaps if heap), default=())
    return fleet.operation in TRIP_OPERATIONS, most_urgent


def quay_as_vessel(world: World) -> Vessel:
    """Work at the quay is dispatched like that of a vessel which never moves."""
    port = world.scenario.port
    return Vessel.model_construct(
        speed_kn=1.0,
        count=port.berths,
        operation="stays_with_job",
        distance_km=0.0,
        field_speed_kn=math.inf,
        shift=port.shift,
        own_crew=port.own_crew,
    )
