"""A vessel that stays with one job: sail, jack up, work in as many spells as it takes, jack down.

The quay works in the same way, with nothing to sail and no weather.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from owsim.simulation.fleet import HiredVessel
from owsim.simulation.ledger import Cause
from owsim.simulation.orders import Lane, Leg, Order
from owsim.simulation.spans import INSTANT_H
from owsim.simulation.technicians import Roster
from owsim.simulation.voyage import SingleJobPlanner, Voyage
from owsim.simulation.windows import LONGEST_WAIT_H


class _Move(NamedTuple):
    """Sailing or jacking, after a wait for its window."""

    wait_reason: int
    start_h: float
    end_h: float


class StayPlanner(SingleJobPlanner):
    def _prepare(self) -> None:
        fleet = self._fleet
        self._sailing, self._sailing_reason = fleet.windows.passage(fleet.vessel.transit)
        jacking = fleet.vessel.jacking
        self._jacking_h = jacking.hours if jacking else 0.0
        self._jacking, self._jacking_reason = fleet.windows.passage(jacking)
        # A closed season must not leave it standing on its legs, and on hire, until the spring.
        self._jacking_down = fleet.windows.calm_for(jacking)
        self._pause_reasons = {
            roster: fleet.windows.pause_reason(roster) for roster in fleet.rosters
        }

    def _set_out(self, now_h: float, vessel: HiredVessel, lane: Lane, order: Order) -> bool:
        """Take the job if a team is free and work can begin soon."""
        fleet = self._fleet
        if vessel.at is None:
            sailing_h = fleet.transit_h(now_h)
        else:
            sailing_h = fleet.hop_h(vessel.at, order.asset, now_h)
        start_h = self._sailing.first_fit(now_h, sailing_h)
        sail = _Move(self._sailing_reason, start_h, start_h + sailing_h)
        start_h = self._jacking.first_fit(sail.end_h, self._jacking_h)
        jack_up = _Move(self._jacking_reason, start_h, start_h + self._jacking_h)
        begin_by_h = now_h + LONGEST_WAIT_H + sailing_h + self._jacking_h
        if not order.is_under_way:
            begin_by_h = min(begin_by_h, vessel.new_jobs_until_h)
        for roster in lane.rosters:
            if roster.people.free >= lane.team and (
                spells := self._spells(order, roster, jack_up.end_h, begin_by_h, vessel.hard_end_h)
            ):
                voyage = self._begin_voyage(now_h, vessel, sailing_h if vessel.at is None else 0.0)
                if roster.pool is not None:
                    voyage.loans[roster.place] = lane.team
                    roster.people.free -= lane.team
                    roster.people.settle()
                end_h = self._carry_out(voyage, order, lane.team, roster, [sail, jack_up], spells)
                voyage.homecoming.set(end_h)
                vessel.at = order.asset
                return True
        return False

    def _spells(
        self, order: Order, roster: Roster, ready_h: float, begin_by_h: float, end_by_h: float
    ) -> list[tuple[float, float]]:
        """The start and the hours of each spell of work, between two transfers."""
        fleet, remaining_h = self._fleet, order.remaining_h
        spells: list[tuple[float, float]] = []
        for opens_h, closes_h in fleet.windows.of((roster,)).after(ready_h):
            if opens_h >= begin_by_h:
                break
            available_h = min(closes_h, end_by_h - self._jacking_h) - opens_h - 2 * fleet.transfer_h
            least_h = remaining_h if order.step.unbroken else min(remaining_h, fleet.min_work_h)
            if available_h < least_h - INSTANT_H:
                continue
            if remaining_h <= available_h + INSTANT_H:
                return [*spells, (opens_h + fleet.transfer_h, remaining_h)]
            spells.append((opens_h + fleet.transfer_h, available_h))
            remaining_h -= available_h
            begin_by_h = closes_h + LONGEST_WAIT_H
        return spells

    def _carry_out(
        self,
        voyage: Voyage,
        order: Order,
        team: int,
        roster: Roster,
        moves: list[_Move],
        spells: list[tuple[float, float]],
    ) -> float:
        book, transfer_h, now_h = self._book, self._fleet.transfer_h, voyage.start_h
        if order.step.leg is Leg.AT_SITE:  # at the quay, the tow holds the turbine already
            order.asset.taken_until_h = math.inf
            voyage.taken.append(order.asset)
        book.record_wait(order, now_h, order.reason)
        for move in moves:
            book.record_wait(order, move.start_h, move.wait_reason)
            book.record_wait(order, move.end_h, Cause.TRAVEL)
        order.reason = self._pause_reasons[roster]
        is_finished, boarding = False, team
        for start_h, work_h in spells:
            is_finished = book.record_visit(
                now_h, order, voyage.number, roster.pool_index, team, boarding,
                start_h - transfer_h, start_h, work_h,
            )  # fmt: skip
            boarding = 0
        if not is_finished:
            voyage.unfinished.append(order)
        aboard_h = sum(spells[-1]) + transfer_h
        free_h = self._jacking_down.first_fit(aboard_h, self._jacking_h) + self._jacking_h
        return free_h if free_h < math.inf else max(self._fleet.world.calendar.hours, aboard_h)
