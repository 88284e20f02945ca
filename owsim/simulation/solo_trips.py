"""Trips of vessels with one team, all of it from one roster: sail, work, go on or sail home.

The rules are those of `trip.py`, and a test holds the two to the same results. But a vessel that
waits beside its only team has no rounds to work out, which makes these plans much quicker.
"""

from __future__ import annotations

import math
from heapq import heappop, heappush
from typing import Any

from owsim.simulation.assets import AssetState
from owsim.simulation.fleet import Fleet
from owsim.simulation.lanes import Skipped, is_available, pass_over, put_back, without
from owsim.simulation.spans import INSTANT_H, LONG_AGO_H
from owsim.simulation.trip import fitting_work_h
from owsim.simulation.voyage import Planner, Voyage
from owsim.units import HOURS_PER_DAY


def goes_solo(fleet: Fleet) -> bool:
    return fleet.teams == len(fleet.rosters) == 1 and not fleet.world.scenario.policy.bundle_jobs


class SoloTrip(Voyage):
    __slots__ = ("aboard", "at", "clock_h", "hop_h", "is_spent", "leave_by_h", "seats", "working")

    at: AssetState | None
    clock_h: float  # when its team is done, or back aboard
    leave_by_h: float
    hop_h: float  # between any two assets, where they have no coordinates
    aboard: int  # all who came, at work or not
    seats: int  # the most that may come
    working: int | None  # the number of the order that the team is out for
    is_spent: bool  # whether there is no time for a further job


class SoloPlanner(Planner):
    def _prepare(self) -> None:
        fleet = self._fleet
        (self._roster,), (self._watch,) = fleet.rosters, fleet.windows.watches
        self._moves_teams = fleet.world.scenario.rules.move_teams
        self._usual_times_h = fleet.times_h(-1.0)
        self._numbers = fleet.world.voyage_numbers
        self._open_trips: list[SoloTrip] = []  # those that may still take new jobs
        self._moves: list[tuple[float, Any, int, SoloTrip]] = []  # a heap, by when a team is done
        self._skipped: Skipped = []

    def plan(self, now_h: float) -> None:
        """Offer the waiting jobs to vessels at sea, then to those in port, then to teams again."""
        fleet, moves = self._fleet, self._moves
        trips = self._reopen(now_h) if fleet.open_until_h > now_h else []
        if fleet.idle:
            self._send_out(now_h, trips)
        if not trips:
            return
        while moves and self._moves_teams and any(fleet.heaps):
            trip = heappop(moves)[3]
            trip.clock_h += fleet.transfer_h
            trip.working = None
            self._put_team_off(now_h, trip, trip.clock_h)
        moves.clear()
        if fleet.pooled_rosters:
            self._roster.people.settle()
        open_until_h = LONG_AGO_H
        for trip in trips:
            aboard_h = trip.clock_h if trip.working is None else trip.clock_h + fleet.transfer_h
            trip.homecoming.set(aboard_h + trip.sailing_h * 0.5)
            if not trip.is_spent and trip.clock_h > open_until_h:
                open_until_h = trip.clock_h
        if fleet.takes_jobs_at_sea:
            self._open_trips = trips
            fleet.open_until_h = open_until_h - INSTANT_H

    def _reopen(self, now_h: float) -> list[SoloTrip]:
        trips = [t for t in self._open_trips if not t.is_spent and t.clock_h > now_h + INSTANT_H]
        for trip in trips:
            if now_h > trip.start_h and self._fleet.operation == "day_trips":
                trip.seats = trip.aboard
            if trip.working is None:
                self._put_team_off(now_h, trip, trip.clock_h)
            else:
                self._note_move(now_h, trip)
        return trips

    def _send_out(self, now_h: float, trips: list[SoloTrip]) -> None:
        fleet, watch = self._fleet, self._watch
        if watch.last_h < now_h:
            watch.move_on(now_h)
        if watch.first_h > now_h or self._roster.people.free < fleet.smallest_team:
            return
        transit_h, hop_h = fleet.times_h(now_h) if fleet.slow_season else self._usual_times_h
        sailing_h, arrival_h, back_by_h = 2.0 * transit_h, now_h + transit_h, watch.end_h
        for vessel in fleet.idle.copy():
            if not any(fleet.heaps):
                return
            trip: SoloTrip = vessel.voyage or SoloTrip(self._dispatcher, fleet, vessel)
            trip.number = next(self._numbers)
            trip.start_h, trip.sailing_h, trip.hop_h = now_h, sailing_h, hop_h
            trip.at, trip.clock_h, trip.is_spent = None, arrival_h, False
            trip.aboard, trip.seats = 0, fleet.seats
            end_h = vessel.hard_end_h
            trip.leave_by_h = (end_h if end_h < back_by_h else back_by_h) - transit_h
            self._put_team_off(now_h, trip, now_h)
            if trip.at is not None:
                fleet.idle.remove(vessel)
                trips.append(trip)
            elif now_h < vessel.new_jobs_until_h and end_h >= back_by_h:
                return  # nothing held this one back, so no other will find work

    def _put_team_off(self, now_h: float, trip: SoloTrip, set_off_h: float) -> None:  # noqa: C901
        """Give the team the most urgent job that fits, if there is one."""
        fleet = self._fleet
        lanes = fleet.lanes
        while True:
            entry = None
            for each in lanes:
                if each.heap and (entry is None or each.heap[0] < entry):
                    lane, entry = each, each.heap[0]
            if entry is None:
                break
            order = entry[1]
            asset = order.asset
            if (
                order.entry is not entry
                or asset.taken_until_h > now_h
                or now_h >= trip.vessel.new_jobs_until_h
            ) and not is_available(now_h, self._book, lane, trip.vessel, self._skipped):
                continue

            boarding = lane.team - trip.aboard if lane.team > trip.aboard else 0
            if boarding and (lane.team > trip.seats or boarding > self._roster.people.free):
                lanes = without(lanes, lane)
                continue
            start_h = trip.clock_h + fleet.transfer_h
            if trip.at is not None and trip.at is not asset:
                start_h += (
                    fleet.hop_h(trip.at, asset, trip.start_h) if asset.place_km else trip.hop_h
                )
            work_h, stop_by_h = order.remaining_h, trip.leave_by_h - fleet.transfer_h
            if work_h > stop_by_h - start_h or lane.low_wind is not None:
                work_h = fitting_work_h(now_h, lane, order, start_h, stop_by_h)
                if work_h < 0.0:
                    lanes = pass_over(lanes, lane, self._skipped)
                    continue

            heappop(lane.heap)
            trip.aboard += boarding
            if fleet.pooled_rosters:
                self._roster.people.free -= boarding
                trip.loans[0] += boarding
            if not self._book.record_visit(
                now_h, order, trip.number, self._roster.pool_index, lane.team, boarding,
                set_off_h, start_h, work_h,
            ):  # fmt: skip
                trip.unfinished.append(order)
            trip.at, trip.clock_h, trip.working = asset, start_h + work_h, order.number
            if fleet.takes_jobs_at_sea:
                asset.taken_until_h = trip.clock_h
            else:
                asset.taken_until_h = math.inf
                trip.taken.append(asset)
            self._note_move(now_h, trip)
            break
        if self._skipped:
            put_back(self._skipped)

    def _note_move(self, now_h: float, trip: SoloTrip) -> None:
        aboard_h = trip.clock_h + self._fleet.transfer_h
        if trip.leave_by_h - aboard_h < self._fleet.least_visit_h:
            trip.is_spent = True
        elif aboard_h <= now_h + HOURS_PER_DAY:
            heappush(self._moves, (trip.clock_h, trip.working, trip.number, trip))
