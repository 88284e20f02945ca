"""One trip: sail out, put teams on turbines, move those that finish, collect all, sail home.

Teams are collected in the reverse of the order in which they were put off. So each new team must
stop a transfer and a hop before the one ahead of it, and adding it never shortens earlier work.
A vessel that stays offshore makes the same trips, with no distance to sail.

More of a run's time is spent in `put_teams_off` than anywhere else, which is why it calls little.
"""

from __future__ import annotations

import math
from heapq import heappop

from owsim.simulation.assets import AssetState
from owsim.simulation.fleet import Fleet, HiredVessel
from owsim.simulation.lanes import Skipped, is_available, pass_over, put_back, without
from owsim.simulation.orders import Lane, Order
from owsim.simulation.spans import INSTANT_H, LONG_AGO_H
from owsim.simulation.technicians import Roster
from owsim.simulation.voyage import Dispatching, Voyage
from owsim.units import HOURS_PER_DAY

# A team on an asset: when it is done, its order's number (for ties), when it must be done, where
# it is, its size and its roster.
Team = tuple[float, int, float, AssetState, int, Roster]


# A team that could be used again, when it would be aboard, and its trip. Three numbers come first
# and sort moves by time: when the team is done, its order's number and the trip's.
Move = tuple[float, int, int, Team, float, "Trip"]


class Trip(Voyage):
    __slots__ = (
        "_has_places", "_skipped", "_transfer_h", "at", "clock_h", "free_seats", "hop_h",
        "idle_aboard", "is_spent", "leave_by_h", "open_until_h", "room", "teams",
    )  # fmt: skip

    at: AssetState | None
    clock_h: float  # when the vessel is next free, in the farm
    leave_by_h: float
    hop_h: float  # between any two assets, where they have no coordinates
    teams: list[Team]  # in the order of being collected: the last put off is first
    room: int  # for so many more teams
    idle_aboard: list[int]  # by the place of their roster
    free_seats: int
    is_spent: bool  # whether it is known to have no team for any further job
    open_until_h: float  # it could take a further job until then

    def __init__(self, dispatcher: Dispatching, fleet: Fleet, vessel: HiredVessel) -> None:
        super().__init__(dispatcher, fleet, vessel)
        self._transfer_h = fleet.transfer_h
        self._has_places = fleet.world.scenario.plant.assets[0].place_km is not None
        self._skipped: Skipped = []

    def put_teams_off(self, now_h: float, is_first_round: bool) -> None:  # noqa: C901
        """Give the most urgent jobs that fit to as many teams as there is room for."""
        lanes, teams = self.fleet.lanes, self.teams
        while self.room:
            # The most urgent job.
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
                or now_h >= self.vessel.new_jobs_until_h
            ) and not is_available(now_h, self.book, lane, self.vessel, self._skipped):
                continue

            # A team for it, from those aboard or ashore.
            size = lane.team
            for roster in lane.rosters:
                boarding = size - self.idle_aboard[roster.place]
                if boarding <= 0 or (
                    boarding <= self.free_seats and boarding <= roster.people.free
                ):
                    break
            else:
                lanes = without(lanes, lane)
                continue

            # The time for it.
            if self._has_places:
                start_h, stop_by_h = self._slot_by_places(asset)
            else:
                start_h = self.clock_h + self._transfer_h
                if self.at is not None and self.at is not asset:
                    start_h += self.hop_h
                stop_by_h = teams[0][2] - self.hop_h if teams else self.leave_by_h
                stop_by_h -= self._transfer_h
            work_h = order.remaining_h
            if work_h > stop_by_h - start_h or lane.low_wind is not None:
                work_h = fitting_work_h(now_h, lane, order, start_h, stop_by_h)
                if work_h < 0.0:
                    lanes = pass_over(lanes, lane, self._skipped)
                    continue

            # Claim all three.
            heappop(lane.heap)
            if boarding > 0:
                self.idle_aboard[roster.place] = 0
                self.free_seats -= boarding
                if roster.pool is not None:
                    roster.people.free -= boarding
                    self.loans[roster.place] += boarding
            else:
                self.idle_aboard[roster.place], boarding = -boarding, 0
            done_h = start_h + work_h
            if not self.book.record_visit(
                now_h, order, self.number, roster.pool_index, size, boarding,
                now_h if is_first_round else self.clock_h, start_h, work_h,
            ):  # fmt: skip
                self.unfinished.append(order)
            elif asset.queued and now_h < self.vessel.new_jobs_until_h:
                done_h = self._bundle(now_h, asset, size, roster, done_h, stop_by_h)
            if self.fleet.takes_jobs_at_sea:  # such a trip may last, so it frees assets as it goes
                asset.taken_until_h = done_h
            else:
                asset.taken_until_h = math.inf
                self.taken.append(asset)
            self.clock_h, self.at = start_h, asset
            teams.insert(0, (done_h, order.number, stop_by_h, asset, size, roster))
            self.room -= 1
        if self._skipped:
            put_back(self._skipped)

    def next_move(self, now_h: float) -> Move | None:
        """Fetching the team that is done first, if there is time to use it again."""
        teams = self.teams
        if len(teams) > 1:
            team = min(teams)
            ahead = teams[1] if teams[0] is team else teams[0]
            hop_h = self._hop_h(team[3], ahead[3]) if self._has_places else self.hop_h
            free_until_h = ahead[2] - hop_h
        elif teams:
            team, free_until_h = teams[0], self.leave_by_h
        else:
            return None
        done_h, number, _, asset, _, _ = team
        reached_h = self.clock_h
        if self.at is not asset:
            reached_h += self._hop_h(self.at, asset) if self._has_places else self.hop_h
        aboard_h = (reached_h if reached_h > done_h else done_h) + self._transfer_h
        if free_until_h - aboard_h < self.fleet.least_visit_h:
            self.is_spent = not self.room
        elif aboard_h <= now_h + HOURS_PER_DAY:
            return done_h, number, self.number, team, aboard_h, self
        return None

    def take_aboard(self, team: Team, aboard_h: float) -> None:
        _, _, _, self.at, size, roster = team
        self.teams.remove(team)
        self.room += 1
        self.clock_h = aboard_h
        self.idle_aboard[roster.place] += size

    def plan_way_home(self) -> None:
        """The last round begins as late as it can without keeping any team waiting for nothing."""
        at, begin_h, round_h = self.at, self.clock_h, 0.0
        for done_h, _, _, asset, _, _ in self.teams:
            if asset is not at:
                round_h += self._hop_h(at, asset) if self._has_places else self.hop_h
                at = asset
            if done_h - round_h > begin_h:
                begin_h = done_h - round_h
            round_h += self._transfer_h
        self.open_until_h = LONG_AGO_H if self.is_spent else begin_h
        self.homecoming.set(begin_h + round_h + self.sailing_h * 0.5)

    def _slot_by_places(self, asset: AssetState) -> tuple[float, float]:
        """When a team could start on the asset, and when it would have to stop."""
        stop_by_h, transfer_h = self.leave_by_h, self._transfer_h
        if self.teams:
            _, _, ahead_by_h, ahead, _, _ = self.teams[0]
            stop_by_h = ahead_by_h - self._hop_h(asset, ahead)
        return self.clock_h + transfer_h + self._hop_h(self.at, asset), stop_by_h - transfer_h

    def _hop_h(self, origin: AssetState | None, target: AssetState) -> float:
        return self.fleet.hop_h(origin, target, self.start_h)

    def _bundle(
        self,
        now_h: float,
        asset: AssetState,
        size: int,
        roster: Roster,
        done_h: float,
        stop_by_h: float,
    ) -> float:
        """Let a team that is done go on with the asset's other jobs. Returns when it stops."""
        asset.queued = {number: o for number, o in asset.queued.items() if o.entry is not None}
        for order in sorted(asset.queued.values(), key=lambda each: each.entry):
            lane = next((lane for lane in order.step.lanes if lane.fleet is self.fleet), None)
            if lane is None or lane.team > size or roster not in lane.rosters:
                continue
            work_h = fitting_work_h(now_h, lane, order, done_h, stop_by_h)
            if work_h < 0:
                continue
            visit = (self.number, roster.pool_index, size, 0, done_h, done_h, work_h)
            if not self.book.record_visit(now_h, order, *visit):
                self.unfinished.append(order)
            done_h += work_h
        return done_h


def fitting_work_h(
    now_h: float, lane: Lane, order: Order, start_h: float, stop_by_h: float
) -> float:
    """The work that fits in a visit; negative if it is not worth making."""
    work_h = order.remaining_h
    available_h = stop_by_h - start_h
    if work_h > available_h + INSTANT_H:
        if order.step.unbroken or available_h < lane.fleet.min_work_h - INSTANT_H:
            return -1.0
        work_h = available_h
    low_wind = lane.low_wind
    if (
        low_wind is not None
        and not order.stop  # or it stands still in any wind
        and now_h < order.raised_h + low_wind.max_wait_days * HOURS_PER_DAY
        and lane.fleet.world.conditions.mean_wind_ms(start_h, start_h + work_h) >= low_wind.below_ms
    ):
        return -1.0
    return work_h
