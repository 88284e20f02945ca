"""Planning the trips of all boats, helicopters and service vessels that could work now.

Jobs are given out in order of urgency, each to the vessel that would do it best. Then the drops of
each new trip are put in a good order, and teams get further jobs on the same asset (*bundling*).
Last, teams that will finish early are moved on to other assets.
"""

from __future__ import annotations

from heapq import heappop, heappush
from operator import attrgetter
from typing import Final

import numpy as np

from owsim.simulation.access.rosters import Roster
from owsim.simulation.access.spans import INSTANT_H
from owsim.simulation.access.tide import last_open_h
from owsim.simulation.jobs.job import Job, Place
from owsim.simulation.jobs.queues import JobQueue
from owsim.simulation.jobs.visits import Visit
from owsim.simulation.planning.crews.calls import Team
from owsim.simulation.planning.crews.routes import reorder_drops, reorder_pickups
from owsim.simulation.planning.crews.trip import Trip, TripRules
from owsim.simulation.planning.plans import Available
from owsim.simulation.planning.shortlist import Shortlist
from owsim.simulation.planning.stops import best_start_h, would_stop_for_long
from owsim.simulation.resources.hires import Hire
from owsim.simulation.turbines.asset import LiveAsset
from owsim.units import HOURS_PER_DAY

_SAME_H: Final = 1e-6
_MOST_COMPARED: Final = 4  # how many vessels of one fleet are compared for a job
_WHEN_FREE: Final = attrgetter("free_h")

# Why a vessel cannot take a job. If the vessels have different reasons, the highest counts.
_NO_TEAM_OR_TIME: Final = 0  # so the rest of the job's queue cannot be taken either
_NOT_THIS_JOB: Final = 1
_ASSET_IS_BOOKED: Final = 2

# A heap of teams to pick up: (when done, its job's serial, when aboard, the team, its trip).
_Pickups = list[tuple[float, int, float, Team, Trip]]


def plan_trips(
    now_h: float, waiting: Shortlist, available: Available, fleets: list[TripRules]
) -> list[Trip]:
    """Return the trips that leave now, and the trips at sea with any jobs added to them."""
    planner = _TripPlanner(now_h, waiting, available, fleets)
    planner.give_out_jobs()
    planner.move_teams()
    for trip in planner.trips:
        if not trip.rules.shuttles:
            reorder_pickups(trip)
        trip.plan_way_home()
    return planner.trips


class _TripPlanner:
    """The working state of one call of `plan_trips`."""

    def __init__(
        self, now_h: float, waiting: Shortlist, available: Available, fleets: list[TripRules]
    ) -> None:
        self._now_h = now_h
        self._waiting = waiting
        self._available = available.copy()
        self._leaving: set[Hire] = set()
        self._fleets = fleets
        self._refusal = _NO_TEAM_OR_TIME  # the highest reason so far, for the job on offer
        self.trips: list[Trip] = []

    def give_out_jobs(self) -> None:
        fleets = self._fleets
        choices: list[Trip] = []
        for rules in fleets:
            for under_way in rules.at_sea:
                self.trips.append(trip := under_way.extended(self._now_h))
                if len(trip.teams) < rules.teams:
                    choices.append(trip)
        at_sea = len(self.trips)
        for rules in fleets:
            self._add_empty_trips(rules, choices)
        self._waiting.begin_round()
        self._fill(choices, False)
        for trip in self.trips[at_sea:]:
            if len(trip.visits) > 1 and not trip.rules.shuttles:
                reorder_drops(trip)
        for trip in self.trips:
            if trip.rules.bundles_jobs:
                self._bundle(trip, len(trip.visits))

    def move_teams(self) -> None:
        """Take teams back aboard as they finish, while there is time to use them again."""
        if not self._waiting.has_jobs():
            return
        pickups: _Pickups = []
        for trip in self.trips:
            if trip.rules.moves_teams:
                self._add_next_pickup(trip, pickups)
        while pickups and self._waiting.has_jobs():
            _, _, aboard_h, team, trip = heappop(pickups)
            trip.pick_up(team, aboard_h)
            planned = len(trip.visits)
            self._waiting.begin_round(trip.rules.queues)
            self._fill([trip], True)
            if trip.rules.bundles_jobs:
                self._bundle(trip, len(trip.visits) - planned)
            self._add_next_pickup(trip, pickups)

    def _add_empty_trips(self, rules: TripRules, choices: list[Trip]) -> None:
        """Add an empty trip to `choices` for each shift and distinct vessel that may leave now."""
        now_h, hires = self._now_h, self._distinct_hires(rules)
        if not hires:
            return
        pace = rules.sailing.pace_at(now_h)
        for timetable in rules.windows.timetables:
            if (back_by_h := timetable.back_by_h(now_h)) is None:
                continue
            on_duty = timetable.rosters
            if len(on_duty) > 1:  # they keep the same hours, but perhaps not the same days
                on_duty = [each for each in on_duty if each.duty.end_of_span_at(now_h)]
                for roster in on_duty:
                    back_by_h = min(back_by_h, roster.duty.end_of_span_at(now_h) or now_h)
            elif self._available[on_duty[0].pool_index] < rules.smallest_team:
                continue
            for hire in hires:
                base = hire.at if rules.hires.mother is None else _mother_at(rules)
                if base is None and (rules.lives_offshore or rules.hires.described.based_on):
                    continue
                if base is not None and not pace.are_neighbours(base.farm, rules.farm):
                    continue
                end_h = hire.work_until_h if hire.work_until_h < back_by_h else back_by_h
                if rules.is_tidal:
                    end_h = float(last_open_h(rules.windows.port_open, np.array(end_h)))
                choices.append(trip := Trip(now_h, rules, hire, pace, end_h, base))
                for roster in on_duty:
                    trip.idle_aboard[roster] = 0

    def _distinct_hires(self, rules: TripRules) -> list[Hire]:
        """Return the idle vessels, but only the first of any that share a place and terms."""
        hires: list[Hire] = []
        for hire in rules.hires.idle:
            if hire in self._leaving:
                continue
            if not hires:
                hires.append(hire)
            else:
                place = len(hires) - 1
                while place >= 0 and not hire.has_terms_of(hires[place]):
                    place -= 1
                if place != 0:  # the terms of the vessel that came back last go to the front
                    hires.insert(0, hire if place < 0 else hires.pop(place))
        return hires

    def _fill(self, choices: list[Trip], is_moving: bool) -> None:
        """Give the most urgent jobs that fit to these trips, while any trip has room for a team."""
        waiting = self._waiting
        while choices and (job := waiting.most_urgent()) is not None:
            soonest = _free_soonest(choices) if len(choices) > _MOST_COMPARED else choices
            trip = self._best_for(job, soonest)
            if trip is None and len(soonest) < len(choices):
                trip = self._best_for(job, choices)
            if trip is None:
                self._refuse()
                continue
            is_leaving = trip.at is None
            waiting.take()
            self._drop_off(job, trip, is_moving)
            if is_leaving:
                self.trips.append(trip)
                self._leaving.add(trip.hire)
                hires = trip.rules.hires
                choices = [c for c in choices if c.at is not None or c.rules.hires is not hires]
                has_more = len(hires.idle) > 1 and waiting.has_jobs()
                for rules in self._fleets if has_more else ():
                    if rules.hires is hires:
                        self._add_empty_trips(rules, choices)
            if len(trip.teams) == trip.rules.teams:
                choices.remove(trip)

    def _refuse(self) -> None:
        if self._refusal == _ASSET_IS_BOOKED:
            self._waiting.pass_over()
        elif self._refusal == _NOT_THIS_JOB:
            self._waiting.skip_job()
        else:
            self._waiting.skip_queue()

    def _best_for(self, job: Job, choices: list[Trip]) -> Trip | None:
        best: Trip | None = None
        self._refusal = _NO_TEAM_OR_TIME
        for trip in choices:
            if best is None:
                best = trip if self._can_take(trip, job) else None
                continue
            # Most trips clearly cannot beat the best so far, so their visits are not worked out.
            if job.power_at_stake_mw == 0.0:
                is_no_match = trip.at is None and best.at is not None
            else:
                is_later = trip.free_h + trip.rules.transfer_h > best.next_start_h + _SAME_H
                is_no_match = is_later and best.next_work_h == job.remaining_h
            if not is_no_match and self._can_take(trip, job) and _is_better(trip, best, job):
                best = trip
        return best

    def _can_take(self, trip: Trip, job: Job) -> bool:
        """Whether the trip can take the job. This works out the visit, or notes why it cannot."""
        rules = trip.rules
        if (queue := rules.queue_of.get(job.step)) is not None:
            roster = self._find_team(trip, queue)
        else:
            roster = self._team_for_neighbour(trip, job) if rules.neighbours else None
        if roster is None:
            return False
        base = trip.base
        if (
            rules.may_be_out_of_reach
            and base is not None
            and not trip.pace.is_near(base, job.asset)
        ):
            if base.farm == job.asset.farm:
                self._refusal = max(self._refusal, _NOT_THIS_JOB)
            return False
        if self._now_h >= trip.hire.new_jobs_until_h and not job.is_under_way:
            self._refusal = max(self._refusal, _NOT_THIS_JOB)
            return False
        if not trip.has_time_for(job, self._now_h):
            if job.asset.booked_from_h - trip.rules.transfer_h < trip.next_stop_by_h:
                self._refusal = _ASSET_IS_BOOKED
            elif trip.at is None and (trip.pace.transits_differ or rules.may_be_out_of_reach):
                self._refusal = max(self._refusal, _NOT_THIS_JOB)  # a nearer job may still fit
            return False
        work_h = trip.next_work_h
        if work_h < job.remaining_h and self._is_better_begun_later(trip, job, roster, work_h):
            self._refusal = max(self._refusal, _NOT_THIS_JOB)
            return False
        trip.next_roster = roster
        return True

    def _team_for_neighbour(self, trip: Trip, job: Job) -> Roster | None:
        """Find a team for a neighbouring farm's job, if the trip leaves now and fits its window."""
        now_h = self._now_h
        for rules in trip.rules.neighbours if trip.at is not None and trip.start_h == now_h else ():
            queue = rules.queue_of.get(job.step)
            if queue is None or rules not in self._fleets:
                continue
            is_near = all(trip.pace.is_near(each.asset, job.asset) for each in trip.teams)
            if is_near and (roster := self._find_team(trip, queue)) is not None:
                closes_h = rules.windows.of(roster).seen_at(now_h).lasts_until(now_h)
                return roster if closes_h >= trip.back_by_h - INSTANT_H else None
        return None

    def _is_better_begun_later(self, trip: Trip, job: Job, roster: Roster, work_h: float) -> bool:
        """Whether to postpone a job, as this visit would leave it half done over a long pause."""
        rules, now_h = trip.rules, self._now_h
        if not (rules.avoids_weather_stops and would_stop_for_long(job)):
            return False
        windows, overhead_h = rules.windows.of(roster).seen_at(now_h), rules.windows.overhead_h
        end_by_h = trip.hire.new_jobs_until_h
        # Plan as if the window opened so late that it held only this visit's work.
        closes_h = windows.end_of_span_at(now_h) or now_h
        ready_h = max(now_h, closes_h - overhead_h - work_h)
        return best_start_h(job, windows, ready_h, overhead_h, end_by_h) > ready_h

    def _find_team(self, trip: Trip, queue: JobQueue) -> Roster | None:
        """Return the first roster on duty with a team for this queue, aboard or able to board."""
        for roster in queue.rosters:
            if (aboard := trip.idle_aboard.get(roster)) is not None:
                boarding = queue.team - aboard
                if boarding <= trip.free_seats and boarding <= self._available[roster.pool_index]:
                    return roster
        return None

    def _drop_off(self, job: Job, trip: Trip, is_moving: bool) -> None:
        roster = trip.next_roster
        assert roster is not None
        boarding = job.step.team - trip.idle_aboard[roster]
        if boarding > 0:
            trip.crew[roster] = trip.crew.get(roster, 0) + boarding
            trip.free_seats -= boarding
            self._available[roster.pool_index] -= boarding
        trip.idle_aboard[roster] = 0 if boarding > 0 else -boarding
        is_from_port = (
            not is_moving and len(trip.teams) == len(trip.visits) and trip.start_h == self._now_h
        )
        trip.drop_off(job, roster, self._now_h if is_from_port else trip.free_h)

    def _bundle(self, trip: Trip, new_teams: int) -> None:
        """Let each team that was just dropped off go on with its asset's other jobs."""
        if self._now_h >= trip.hire.new_jobs_until_h:
            return
        for team in trip.teams[:new_teams]:
            if team.visit.job.remaining_h - team.visit.work_h >= INSTANT_H:
                continue
            # A heap of each line's next job, with the line and that job's position in it.
            heads: list[tuple[Place, list[Place], int]] = []
            for line in self._waiting.lines_on(team.asset):
                heappush(heads, (line[0], line, 0))
            while heads:
                place, line, position = heappop(heads)
                goes_on = self._waiting.is_taken(place.job) or self._add_job(trip, team, place.job)
                if goes_on and position + 1 < len(line):
                    heappush(heads, (line[position + 1], line, position + 1))

    def _add_job(self, trip: Trip, team: Team, job: Job) -> bool:
        """Give a team one more job if it fits. Return whether to try the next job of its line."""
        first, queue = team.visit, trip.rules.queue_of.get(job.step)
        if queue is None or queue.team > first.team or first.roster not in queue.rosters:
            return False
        work_h = trip.fitting_work_h(job, self._now_h, team.done_h, team.stop_by_h)
        if work_h < 0.0 or (
            work_h < job.remaining_h
            and self._is_better_begun_later(trip, job, first.roster, work_h)
        ):
            return job.is_begun  # if it is not begun, the jobs behind it are about as long
        self._waiting.take_other(job)
        trip.visits.append(Visit(job, first.roster, first.team, team.done_h, team.done_h, work_h))
        team.done_h += work_h
        return True

    def _add_next_pickup(self, trip: Trip, pickups: _Pickups) -> None:
        """Add the pick-up of the team that is done first, if there is time to use it again."""
        teams, rules, pace = trip.teams, trip.rules, trip.pace
        if not teams or trip.at is None:
            return
        team = teams[0]
        # Any team may be picked up early, as leaving out a call shortens the last round. That may
        # not hold where distances are stated separately, so there the teams keep their turns.
        for other in () if rules.neighbours or pace.transits_differ else teams:
            if other.done_h < team.done_h or (
                other.done_h == team.done_h and other.visit.job.serial < team.visit.job.serial
            ):
                team = other
        if len(teams) == 1:
            free_until_h = trip.back_by_h - trip.home_h(team.asset)
        else:
            ahead = teams[1] if teams[0] is team else teams[0]
            free_until_h = ahead.stop_by_h - pace.hop_h(team.asset, ahead.asset)
        arrives_h = trip.free_h + pace.hop_h(trip.at, team.asset)
        aboard_h = (arrives_h if arrives_h > team.done_h else team.done_h) + rules.transfer_h
        if free_until_h - aboard_h < rules.shortest_visit_h - INSTANT_H:
            trip.is_full = len(teams) == rules.teams
        elif aboard_h <= self._now_h + HOURS_PER_DAY:
            heappush(pickups, (team.done_h, team.visit.job.serial, aboard_h, team, trip))


def _mother_at(rules: TripRules) -> LiveAsset | None:
    """Return where a daughter craft's mother ship lies; None if none is on station.

    A mother ship at this farm is preferred.
    """
    assert rules.hires.mother is not None
    place: LiveAsset | None = None
    for hire in rules.hires.mother.called:
        is_on_station = (
            hire.at is not None and (hire.plan is None or hire.has_work) and not hire.is_broken
        )
        if is_on_station and (place is None or place.farm != rules.farm):
            place = hire.at
    return place


def _is_better(trip: Trip, other: Trip, job: Job) -> bool:
    """Whether `trip` suits the job better than `other` does.

    If the job has power at stake, more work is better, then an earlier start, then a lower cost.
    For any other job, cost comes first. A vessel that sails anyway is cheaper than an extra one,
    and otherwise the cost per hour decides.
    """
    is_extra, is_other_extra = trip.at is None, other.at is None
    cost, other_cost = trip.rules.cost_per_h, other.rules.cost_per_h
    if job.power_at_stake_mw != 0.0 or (is_extra is is_other_extra and cost == other_cost):
        if abs(trip.next_work_h - other.next_work_h) > _SAME_H:
            return trip.next_work_h > other.next_work_h
        if abs(trip.next_start_h - other.next_start_h) > _SAME_H:
            return trip.next_start_h < other.next_start_h
    return cost < other_cost if is_extra is is_other_extra else is_other_extra


def _free_soonest(trips: list[Trip]) -> list[Trip]:
    """Return the few trips of each fleet that are free soonest.

    Otherwise the time to compare them would grow with the square of the farm's size.
    """
    by_fleet: dict[TripRules, list[Trip]] = {}
    for trip in trips:
        by_fleet.setdefault(trip.rules, []).append(trip)
    if all(len(own) <= _MOST_COMPARED for own in by_fleet.values()):
        return trips
    return [t for own in by_fleet.values() for t in sorted(own, key=_WHEN_FREE)[:_MOST_COMPARED]]
