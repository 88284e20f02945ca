"""Trips: sail out, put teams on turbines, move those that finish, collect all, sail home.

Teams are collected in the reverse of the order in which they were put off. So each new team must
stop a transfer and a hop before the one ahead of it, and adding it never shortens earlier work.
A vessel that stays offshore makes the same trips, with no distance to sail.

Most of a run's time is spent here, which is why `_put_teams_off` calls so little.
"""

from __future__ import annotations

import math
from heapq import heappop, heappush
from typing import Any

from owsim.simulation.assets import AssetState
from owsim.simulation.orders import Lane, Order
from owsim.simulation.spans import INSTANT_H
from owsim.simulation.technicians import Roster
from owsim.simulation.voyage import Planner, Voyage, is_available, put_back, skip_first
from owsim.simulation.windows import Watch
from owsim.units import HOURS_PER_DAY

# A team on an asset: when it is done, its order's number (for ties), when it must be done, where
# it is, its size and its roster.
Team = tuple[float, int, float, AssetState, int, Roster]

_OFF_DUTY = -(10**12)  # stands for those aboard of a roster from which nobody can board


class Trip(Voyage):
    __slots__ = (
        "at", "clock_h", "free_seats", "hop_h", "idle_aboard", "is_spent", "leave_by_h",
        "open_until_h", "teams",
    )  # fmt: skip

    at: AssetState | None
    clock_h: float  # when the vessel is next free, in the farm
    leave_by_h: float
    hop_h: float  # between any two assets, where they have no coordinates
    teams: list[Team]  # in the order of being collected: the last put off is first
    idle_aboard: list[int]  # by the place of their roster
    free_seats: int
    is_spent: bool  # whether it is known to have no team for any further job
    open_until_h: float  # when the last round of collecting begins


# The next team that a trip could take aboard and use again, when it would be aboard, and the trip.
Move = tuple[Team, int, float, Trip]


class TripPlanner(Planner):
    def _prepare(self) -> None:
        fleet = self._fleet
        self._moves_teams = fleet.world.scenario.rules.move_teams
        self._has_places = fleet.world.scenario.plant.assets[0].place_km is not None
        self._usual_times_h = fleet.times_h(-1.0)
        self._numbers = fleet.world.voyage_numbers
        self._open_trips: list[Trip] = []  # those that may still take new jobs
        self._skipped: list[Any] = []
        self._nobody_aboard = {watch: self._empty(watch.rosters) for watch in fleet.windows.watches}

    def _empty(self, on_duty: list[Roster]) -> list[int]:
        return [0 if roster in on_duty else _OFF_DUTY for roster in self._fleet.rosters]

    def plan(self, now_h: float) -> None:
        """Offer the waiting jobs to vessels at sea, then to those in port, then to teams again."""
        fleet = self._fleet
        trips = self._reopen(now_h) if fleet.open_until_h > now_h else []
        if fleet.idle:
            for watch in fleet.windows.watches:
                if watch.last_h < now_h:
                    watch.move_on(now_h)
                if watch.first_h <= now_h:
                    self._send_out(now_h, watch, trips)
        if not trips:
            return
        if self._moves_teams and (fleet.takes_jobs_at_sea or any(fleet.heaps)):
            self._move_teams(now_h, trips)
        for roster in fleet.pooled_rosters:
            roster.people.settle()
        open_until_h = -math.inf
        for trip in trips:
            self._plan_way_home(trip)
            if not trip.is_spent and trip.open_until_h > open_until_h:
                open_until_h = trip.open_until_h
        if fleet.takes_jobs_at_sea:
            self._open_trips = trips
            fleet.open_until_h = open_until_h - INSTANT_H

    def _reopen(self, now_h: float) -> list[Trip]:
        trips = []
        for trip in self._open_trips:
            if not trip.is_spent and trip.open_until_h > now_h + INSTANT_H:
                trips.append(trip)
                if now_h > trip.clock_h:
                    trip.clock_h = now_h
                if now_h > trip.start_h and self._fleet.operation == "day_trips":
                    trip.free_seats = 0
                if len(trip.teams) < self._fleet.teams:
                    self._put_teams_off(now_h, trip, False)
        return trips

    def _send_out(self, now_h: float, watch: Watch, trips: list[Trip]) -> None:
        fleet, back_by_h = self._fleet, watch.end_h
        nobody_aboard = self._nobody_aboard[watch]
        if len(watch.rosters) > 1:
            on_duty, duty_ends_h = watch.on_duty(now_h)
            nobody_aboard, back_by_h = self._empty(on_duty), min(back_by_h, duty_ends_h)
        elif watch.rosters[0].people.free < fleet.smallest_team:
            return
        transit_h, hop_h = fleet.times_h(now_h) if fleet.slow_season else self._usual_times_h
        for vessel in fleet.idle.copy():
            if not any(fleet.heaps):
                return
            trip: Trip = vessel.voyage or Trip(fleet, vessel, self._come_back)
            trip.number = next(self._numbers)
            trip.start_h, trip.sailing_h, trip.hop_h = now_h, transit_h + transit_h, hop_h
            trip.at, trip.teams, trip.is_spent = None, [], False
            trip.clock_h = now_h + transit_h
            end_h = vessel.hard_end_h
            trip.leave_by_h = (end_h if end_h < back_by_h else back_by_h) - transit_h
            trip.idle_aboard, trip.free_seats = nobody_aboard.copy(), fleet.seats
            self._put_teams_off(now_h, trip, True)
            if trip.teams:
                fleet.idle.remove(vessel)
                trips.append(trip)
            elif now_h < vessel.new_jobs_until_h and end_h >= back_by_h:
                return  # nothing held this one back, so no other will find work

    def _put_teams_off(self, now_h: float, trip: Trip, is_first_round: bool) -> None:  # noqa: C901
        """Give the most urgent jobs that fit to as many teams as there is room for."""
        fleet, teams, idle_aboard = self._fleet, trip.teams, trip.idle_aboard
        lanes, transfer_h = fleet.lanes, fleet.transfer_h
        begun_only = now_h >= trip.vessel.new_jobs_until_h
        while True:
            # The most urgent job.
            entry = None
            for each in lanes:
                heap = each.heap
                if heap and (entry is None or heap[0] < entry):
                    lane, entry = each, heap[0]
            if entry is None:
                break
            order = entry[3]
            asset = order.asset
            if (order.entry is not entry or asset.taken_until_h > now_h or begun_only) and (
                not is_available(now_h, self._book, lane, begun_only, self._skipped)
            ):
                continue

            # A team for it, from those aboard or ashore.
            size = lane.team
            for roster in lane.rosters:
                boarding = size - idle_aboard[roster.place]
                if boarding <= 0 or (
                    boarding <= trip.free_seats and boarding <= roster.people.free
                ):
                    break
            else:
                lanes = _without(lanes, lane)
                continue

            # The time for it.
            if self._has_places:
                start_h, stop_by_h = self._slot_by_places(trip, asset)
            else:
                start_h = trip.clock_h + transfer_h
                if trip.at is not None and trip.at is not asset:
                    start_h += trip.hop_h
                stop_by_h = (teams[0][2] - trip.hop_h if teams else trip.leave_by_h) - transfer_h
            work_h = order.remaining_h
            if work_h > stop_by_h - start_h or lane.low_wind is not None:
                work_h = self._work_h(now_h, lane, order, start_h, stop_by_h)
                if work_h < 0.0:
                    if lane.are_alike:
                        lanes = _without(lanes, lane)
                    else:
                        skip_first(lane, self._skipped)
                    continue

            # Claim all three.
            heappop(lane.heap)
            if boarding > 0:
                idle_aboard[roster.place] = 0
                trip.free_seats -= boarding
                if roster.pool is not None:
                    roster.people.free -= boarding
                    trip.loans[roster.place] += boarding
            else:
                idle_aboard[roster.place], boarding = -boarding, 0
            done_h = start_h + work_h
            if not self._book.record_visit(
                now_h, order, trip.number, roster.pool_index, size, boarding,
                now_h if is_first_round else trip.clock_h, start_h, work_h,
            ):  # fmt: skip
                trip.unfinished.append(order)
            elif asset.queued and not begun_only:
                done_h = self._bundle(now_h, trip, asset, size, roster, done_h, stop_by_h)
            if fleet.takes_jobs_at_sea:  # such a trip may last, so it frees each asset as it goes
                asset.taken_until_h = done_h
            else:
                asset.taken_until_h = math.inf
                trip.taken.append(asset)
            trip.clock_h, trip.at = start_h, asset
            teams.insert(0, (done_h, order.number, stop_by_h, asset, size, roster))
            if len(teams) == fleet.teams:
                break
        if self._skipped:
            put_back(self._skipped)

    def _slot_by_places(self, trip: Trip, asset: AssetState) -> tuple[float, float]:
        """When a team could start on the asset, and when it would have to stop."""
        stop_by_h = trip.leave_by_h
        if trip.teams:
            _, _, ahead_by_h, ahead, _, _ = trip.teams[0]
            stop_by_h = ahead_by_h - self._hop_h(trip, asset, ahead)
        transfer_h = self._fleet.transfer_h
        return trip.clock_h + transfer_h + self._hop_h(trip, trip.at, asset), stop_by_h - transfer_h

    def _hop_h(self, trip: Trip, origin: AssetState | None, target: AssetState) -> float:
        return self._fleet.hop_h(origin, target, trip.start_h)

    def _work_h(
        self, now_h: float, lane: Lane, order: Order, start_h: float, stop_by_h: float
    ) -> float:
        """The work that fits; negative if it is not worth the visit."""
        work_h = order.remaining_h
        available_h = stop_by_h - start_h
        if work_h > available_h + INSTANT_H:
            if order.step.unbroken or available_h < self._fleet.min_work_h - INSTANT_H:
                return -1.0
            work_h = available_h
        low_wind = lane.low_wind
        if (
            low_wind
            and not order.stop  # or it stands still in any wind
            and now_h < order.raised_h + low_wind.max_wait_days * HOURS_PER_DAY
            and self._fleet.world.conditions.mean_wind_ms(start_h, start_h + work_h)
            >= low_wind.below_ms
        ):
            return -1.0
        return work_h

    def _bundle(
        self,
        now_h: float,
        trip: Trip,
        asset: AssetState,
        size: int,
        roster: Roster,
        done_h: float,
        stop_by_h: float,
    ) -> float:
        """Let a team that is done go on with the asset's other jobs. Returns when it stops."""
        asset.queued = {number: o for number, o in asset.queued.items() if o.entry is not None}
        for order in sorted(asset.queued.values(), key=lambda each: each.entry):
            lane = next((lane for lane in order.step.lanes if lane.fleet is self._fleet), None)
            if lane is None or lane.team > size or roster not in lane.rosters:
                continue
            work_h = self._work_h(now_h, lane, order, done_h, stop_by_h)
            if work_h < 0:
                continue
            visit = (trip.number, roster.pool_index, size, 0, done_h, done_h, work_h)
            if not self._book.record_visit(now_h, order, *visit):
                trip.unfinished.append(order)
            done_h += work_h
        return done_h

    def _move_teams(self, now_h: float, trips: list[Trip]) -> None:
        """Take teams back aboard as they finish, while there is time to use them again."""
        moves: list[Move] = []
        for trip in trips:
            self._note_next_move(now_h, trip, moves)
        while moves and any(self._fleet.heaps):
            team, _, aboard_h, trip = heappop(moves)
            _, _, _, trip.at, size, roster = team
            trip.teams.remove(team)
            trip.clock_h = aboard_h
            trip.idle_aboard[roster.place] += size
            self._put_teams_off(now_h, trip, False)
            self._note_next_move(now_h, trip, moves)

    def _note_next_move(self, now_h: float, trip: Trip, moves: list[Move]) -> None:
        """Add the team that is done first to a heap, if there is time to use it again."""
        fleet, teams = self._fleet, trip.teams
        if not teams:
            return
        team, free_until_h = teams[0], trip.leave_by_h
        if len(teams) > 1:
            team = min(teams)
            ahead = teams[1] if teams[0] is team else teams[0]
            hop_h = self._hop_h(trip, team[3], ahead[3]) if self._has_places else trip.hop_h
            free_until_h = ahead[2] - hop_h
        reached_h = trip.clock_h
        if trip.at is not team[3]:
            reached_h += self._hop_h(trip, trip.at, team[3]) if self._has_places else trip.hop_h
        aboard_h = (reached_h if reached_h > team[0] else team[0]) + fleet.transfer_h
        if free_until_h - aboard_h < fleet.least_visit_h:
            trip.is_spent = len(teams) == fleet.teams
        elif aboard_h <= now_h + HOURS_PER_DAY:
            heappush(moves, (team, trip.number, aboard_h, trip))

    def _plan_way_home(self, trip: Trip) -> None:
        """The last round begins as late as it can without keeping any team waiting for nothing."""
        transfer_h, has_places, at = self._fleet.transfer_h, self._has_places, trip.at
        begin_h, round_h = trip.clock_h, 0.0
        for team in trip.teams:
            if team[3] is not at:
                round_h += self._hop_h(trip, at, team[3]) if has_places else trip.hop_h
                at = team[3]
            if team[0] - round_h > begin_h:
                begin_h = team[0] - round_h
            round_h += transfer_h
        trip.open_until_h = begin_h
        trip.homecoming.set(begin_h + round_h + trip.sailing_h * 0.5)


def _without(lanes: list[Lane], lane: Lane) -> list[Lane]:
    lanes = lanes.copy()
    lanes.remove(lane)
    return lanes
