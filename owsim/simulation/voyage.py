"""What all voyages share: a vessel, what it borrows and holds, and its return."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from typing import Protocol

import simpy

from owsim.simulation.assets import AssetState
from owsim.simulation.fleet import Fleet, HiredVessel
from owsim.simulation.journal import pack_voyage
from owsim.simulation.lanes import Skipped, is_available, pass_over, put_back
from owsim.simulation.order_book import OrderBook
from owsim.simulation.orders import Lane, Order
from owsim.simulation.world import Alarm


class Dispatching(Protocol):
    """What voyages need of the dispatcher."""

    book: OrderBook

    def on_return(self, now_h: float, fleet: Fleet) -> None: ...


class Voyage:
    """A vessel's time away from its berth or station, planned ahead in known weather.

    A vessel keeps one, which is emptied at each return and filled in at each departure.
    """

    __slots__ = (
        "_dispatcher", "_journal", "book", "fleet", "homecoming", "loans", "number", "sailing_h",
        "start_h", "taken", "unfinished", "vessel",
    )  # fmt: skip

    number: int
    start_h: float
    sailing_h: float

    def __init__(self, dispatcher: Dispatching, fleet: Fleet, vessel: HiredVessel) -> None:
        vessel.voyage = self
        self._dispatcher = dispatcher
        self._journal = fleet.world.journal
        self.book = dispatcher.book
        self.fleet = fleet
        self.vessel = vessel
        self.homecoming = Alarm(fleet.world.env, self._come_back)
        self.loans = [0] * len(fleet.rosters)  # the technicians from pools, by roster
        self.taken: list[AssetState] = []  # those that it has to itself until it is back
        self.unfinished: list[Order] = []

    def record(self) -> None:
        self._journal.voyages += pack_voyage(
            self.number, self.vessel.number, self.start_h, self.homecoming.time_h, self.sailing_h
        )

    def _come_back(self, _: simpy.Event) -> None:
        now_h, fleet = self.homecoming.time_h, self.fleet
        self.record()
        fleet.idle.append(self.vessel)
        if fleet.pooled_rosters:
            for roster in fleet.pooled_rosters:
                roster.people.free += self.loans[roster.place]
                self.loans[roster.place] = 0
        if self.unfinished:
            for order in self.unfinished:
                self.book.queue(now_h, order)
            self.unfinished = []
        if self.taken:
            self.book.free_assets(now_h, self.taken)
        if self.vessel.planned_end_h < math.inf:
            fleet.hiring.on_return(now_h, self.vessel)
        self._dispatcher.on_return(now_h, fleet)


class Planner(ABC):
    """Plans one fleet's voyages."""

    def __init__(self, dispatcher: Dispatching, fleet: Fleet) -> None:
        self._dispatcher = dispatcher
        self._book = dispatcher.book
        self._fleet = fleet
        self._prepare()

    @abstractmethod
    def plan(self, now_h: float) -> None:
        """Claim jobs, vessels and technicians for all that can set out now."""

    def _prepare(self) -> None:  # noqa: B027
        """Work out what stays the same throughout the run."""


class SingleJobPlanner(Planner):
    """Gives each idle vessel the most urgent job that it can set out for."""

    def plan(self, now_h: float) -> None:
        for vessel in self._fleet.idle.copy():
            skipped: Skipped = []
            lanes = self._fleet.lanes
            while lanes := [lane for lane in lanes if lane.heap]:
                lane = min(lanes, key=lambda each: each.heap[0])
                if not is_available(now_h, self._book, lane, vessel, skipped):
                    continue
                if self._set_out(now_h, vessel, lane, lane.heap[0][1]):
                    self._fleet.idle.remove(vessel)
                    break
                lanes = pass_over(lanes, lane, skipped)
            put_back(skipped)

    def _begin_voyage(self, now_h: float, vessel: HiredVessel, sailing_h: float) -> Voyage:
        voyage: Voyage = vessel.voyage or Voyage(self._dispatcher, self._fleet, vessel)
        voyage.number = next(self._fleet.world.voyage_numbers)
        voyage.start_h, voyage.sailing_h = now_h, sailing_h
        return voyage

    @abstractmethod
    def _set_out(self, now_h: float, vessel: HiredVessel, lane: Lane, order: Order) -> bool:
        """Plan the voyage and claim the order, if that is possible now."""
