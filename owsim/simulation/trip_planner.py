"""Planning the trips of a fleet of boats, helicopters or service vessels, all of them together."""

from __future__ import annotations

from heapq import heappop, heappush

from owsim.simulation.spans import INSTANT_H
from owsim.simulation.technicians import Roster
from owsim.simulation.trip import Move, Trip
from owsim.simulation.voyage import Planner
from owsim.simulation.windows import Watch

_OFF_DUTY = -(10**12)  # stands for those aboard of a roster from which nobody can board


class TripPlanner(Planner):
    def _prepare(self) -> None:
        fleet = self._fleet
        self._moves_teams = fleet.world.scenario.rules.move_teams
        self._usual_times_h = fleet.times_h(-1.0)
        self._numbers = fleet.world.voyage_numbers
        self._open_trips: list[Trip] = []  # those that may still take new jobs
        self._watches = [(watch, self._empty(watch.rosters)) for watch in fleet.windows.watches]

    def plan(self, now_h: float) -> None:
        """Offer the waiting jobs to vessels at sea, then to those in port, then to teams again."""
        fleet = self._fleet
        trips = self._reopen(now_h) if fleet.open_until_h > now_h else []
        if fleet.idle:
            for watch, nobody_aboard in self._watches:
                if watch.last_h < now_h:
                    watch.move_on(now_h)
                if watch.first_h <= now_h:
                    self._send_out(now_h, watch, nobody_aboard, trips)
        if not trips:
            return
        if self._moves_teams and (fleet.takes_jobs_at_sea or any(fleet.heaps)):
            self._move_teams(now_h, trips)
        for roster in fleet.pooled_rosters:
            roster.people.settle()
        for trip in trips:
            trip.plan_way_home()
        if fleet.takes_jobs_at_sea:
            self._open_trips = trips
            fleet.open_until_h = max([trip.open_until_h for trip in trips]) - INSTANT_H

    def _reopen(self, now_h: float) -> list[Trip]:
        trips = []
        for trip in self._open_trips:
            if trip.open_until_h > now_h + INSTANT_H:
                trips.append(trip)
                if now_h > trip.clock_h:
                    trip.clock_h = now_h
                if now_h > trip.start_h and self._fleet.operation == "day_trips":
                    trip.free_seats = 0
                trip.put_teams_off(now_h, False)
        return trips

    def _send_out(
        self, now_h: float, watch: Watch, nobody_aboard: list[int], trips: list[Trip]
    ) -> None:
        fleet, back_by_h = self._fleet, watch.end_h
        if len(watch.rosters) > 1:
            on_duty, duty_ends_h = watch.on_duty(now_h)
            nobody_aboard, back_by_h = self._empty(on_duty), min(back_by_h, duty_ends_h)
        elif watch.rosters[0].people.free < fleet.smallest_team:
            return
        transit_h, hop_h = fleet.times_h(now_h) if fleet.slow_season else self._usual_times_h
        sailing_h, arrival_h = 2.0 * transit_h, now_h + transit_h
        for vessel in fleet.idle.copy():
            if not any(fleet.heaps):
                return
            trip: Trip = vessel.voyage or Trip(self._dispatcher, fleet, vessel)
            trip.number = next(self._numbers)
            trip.start_h, trip.sailing_h, trip.hop_h = now_h, sailing_h, hop_h
            trip.clock_h, trip.is_spent = arrival_h, False
            trip.at, trip.teams, trip.room = None, [], fleet.teams
            trip.idle_aboard, trip.free_seats = nobody_aboard.copy(), fleet.seats
            end_h = vessel.hard_end_h
            trip.leave_by_h = (end_h if end_h < back_by_h else back_by_h) - transit_h
            trip.put_teams_off(now_h, True)
            if trip.teams:
                fleet.idle.remove(vessel)
                trips.append(trip)
            elif now_h < vessel.new_jobs_until_h and end_h >= back_by_h:
                return  # nothing held this one back, so no other will find work

    def _move_teams(self, now_h: float, trips: list[Trip]) -> None:
        """Take teams back aboard as they finish, while there is time to use them again."""
        moves: list[Move] = []
        for trip in trips:
            if move := trip.next_move(now_h):
                heappush(moves, move)
        while moves and any(self._fleet.heaps):
            _, _, _, team, aboard_h, trip = heappop(moves)
            trip.take_aboard(team, aboard_h)
            trip.put_teams_off(now_h, False)
            if move := trip.next_move(now_h):
                heappush(moves, move)

    def _empty(self, on_duty: list[Roster]) -> list[int]:
        """Those aboard by roster, before anybody boards."""
        return [0 if roster in on_duty else _OFF_DUTY for roster in self._fleet.rosters]
