"""Planning the trips of a fleet of boats, helicopters or service vessels, all of them together."""

from __future__ import annotations

from heapq import heappop, heappush

from owsim.simulation.spans import INSTANT_H, LONG_AGO_H
from owsim.simulation.technicians import Roster
from owsim.simulation.trip import Team, Trip
from owsim.simulation.voyage import Planner
from owsim.simulation.windows import Watch
from owsim.units import HOURS_PER_DAY

_OFF_DUTY = -(10**12)  # stands for those aboard of a roster from which nobody can board

# A team that could be used again, when it would be aboard, and its trip. Three numbers come first
# and sort moves by time: when the team is done, its order's number and the trip's.
Move = tuple[float, int, int, Team, float, Trip]


class TripPlanner(Planner):
    def _prepare(self) -> None:
        fleet = self._fleet
        self._moves_teams = fleet.world.scenario.rules.move_teams
        self._has_places = fleet.world.scenario.plant.assets[0].place_km is not None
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
        open_until_h = self._plan_ways_home(trips)
        if fleet.takes_jobs_at_sea:
            self._open_trips = trips
            fleet.open_until_h = open_until_h - INSTANT_H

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
            trip.clock_h = trip.open_until_h = arrival_h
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
        fleet, has_places = self._fleet, self._has_places
        moves: list[Move] = []
        unseen = trips.copy()
        while True:
            # Each trip's next move is to fetch the team that is done first.
            while unseen:
                trip = unseen.pop()
                if len(trip.teams) == 1:
                    team, free_until_h = trip.teams[0], trip.leave_by_h
                elif trip.teams:
                    team, free_until_h = trip.first_of_several()
                else:
                    continue
                done_h, number, _, asset, _, _ = team
                reached_h = trip.clock_h
                if trip.at is not asset:
                    reached_h += trip.hop_between_h(trip.at, asset) if has_places else trip.hop_h
                aboard_h = (reached_h if reached_h > done_h else done_h) + fleet.transfer_h
                if free_until_h - aboard_h < fleet.least_visit_h:
                    if not trip.room:  # then no new job need wake the planner for its sake
                        trip.open_until_h = LONG_AGO_H
                elif aboard_h <= now_h + HOURS_PER_DAY:
                    heappush(moves, (done_h, number, trip.number, team, aboard_h, trip))

            # The earliest of all is made.
            if not (moves and any(fleet.heaps)):
                return
            _, _, _, team, aboard_h, trip = heappop(moves)
            _, _, _, trip.at, size, roster = team
            trip.teams.remove(team)
            trip.room += 1
            trip.clock_h = aboard_h
            trip.idle_aboard[roster.place] += size
            trip.put_teams_off(now_h, False)
            unseen.append(trip)

    def _plan_ways_home(self, trips: list[Trip]) -> float:
        """A last round begins as late as it can without keeping any team waiting for nothing.

        Returns the time until which any of the trips could take a further job.
        """
        transfer_h, has_places, open_until_h = self._fleet.transfer_h, self._has_places, LONG_AGO_H
        for trip in trips:
            at, begin_h, round_h = trip.at, trip.clock_h, 0.0
            for done_h, _, _, asset, _, _ in trip.teams:
                if asset is not at:
                    round_h += trip.hop_between_h(at, asset) if has_places else trip.hop_h
                    at = asset
                if done_h - round_h > begin_h:
                    begin_h = done_h - round_h
                round_h += transfer_h
            trip.homecoming.set(begin_h + round_h + trip.sailing_h * 0.5)
            if trip.open_until_h > LONG_AGO_H:
                trip.open_until_h = begin_h
                if begin_h > open_until_h:
                    open_until_h = begin_h
        return open_until_h

    def _empty(self, on_duty: list[Roster]) -> list[int]:
        """Those aboard by roster, before anybody boards."""
        return [0 if roster in on_duty else _OFF_DUTY for roster in self._fleet.rosters]
