"""The order in which a vessel drops its teams off, and the order in which it collects them."""

from __future__ import annotations

import math
from typing import Final

from owsim.simulation.access.spans import INSTANT_H
from owsim.simulation.jobs.job import Job, Place
from owsim.simulation.jobs.visits import Visit
from owsim.simulation.planning.crews.calls import Team
from owsim.simulation.planning.crews.search import Order, OrderSearch
from owsim.simulation.planning.crews.trip import Trip
from owsim.simulation.planning.plans import least_work_h

_TICKS_PER_H: Final = 1_000_000  # scores are whole numbers, so that equal routes score the same
_NEVER: Final = 10**15


def reorder_drops(trip: Trip) -> None:
    """Improve the order of a trip's drops, by moving one drop at a time.

    An order is better if it finishes more jobs, restores power sooner or is shorter. A drop never
    overtakes one of a higher rank. Without coordinates all routes are equally long, so the order
    changes only if more jobs are then finished on this trip.
    """
    has_places = trip.visits[0].job.asset.has_place
    if not (has_places or _left_unfinished(trip)):
        return
    search = _RouteSearch(trip)
    search.run()
    # The score ignores jack-ups' bookings and rules on wind, so the best order may not fit.
    while search.better_orders:
        best = _in_order(trip, search.better_orders.pop())
        if best is not None:
            if has_places or _left_unfinished(best) < _left_unfinished(trip):
                trip.visits, trip.teams = best.visits, best.teams
                trip.at, trip.free_h = best.at, best.free_h
                trip.calls, trip.sailing_h = best.calls, best.sailing_h
            return


class _Drop:
    """The figures of one drop that a route's score needs. Times are ticks from the first drop."""

    def __init__(self, trip: Trip, job: Job, longest_h: float, first_out_h: float) -> None:
        rules = trip.rules
        self.kw = round(job.power_at_stake_mw * 1000) if job.power_at_stake_mw else 0
        self.asset = job.asset
        self.ticks_to: list[int] = []  # to each other drop, with its transfer
        self.ticks_out = int((trip.out_h(job.asset) - first_out_h) * _TICKS_PER_H)
        work_h = job.remaining_h
        self.begin_by = _latest(longest_h, least_work_h(job, work_h, rules.min_work_h))
        self.finish_by, self.in_time_by = _NEVER, self.begin_by
        if _could_restore_power(job, longest_h):
            self.finish_by = self.in_time_by = _latest(longest_h, work_h)


def _latest(longest_h: float, work_h: float) -> int:
    """Return the last tick at which a drop still leaves time for `work_h`.

    A later drop also means an earlier pick-up, so only half of the spare time can be used.
    """
    spare_h = longest_h - work_h + INSTANT_H
    return math.floor((spare_h if spare_h < 1e6 else 1e6) / 2 * _TICKS_PER_H)


class _RouteSearch(OrderSearch):
    """Searches for the best order of one trip's drops."""

    def __init__(self, trip: Trip) -> None:
        self.begins_again = False
        self._trip = trip
        self._drops: list[_Drop] = []
        self.better_orders: list[Order] = []  # each better than the one before
        # The best score so far, in four parts. Less is better, and a later part only breaks ties.
        self._too_short = len(trip.visits) + 1  # visits that are not worth making
        self._unfinished = 0  # jobs that hold power back, and could have been finished
        self._held_back = 0  # the energy that is lost until each drop
        self._length = 0

    def movable_groups(self) -> tuple[int, ...]:
        """Group the drops by rank, and score the present order if any two share a rank."""
        trip, groups, has_ties = self._trip, [], False
        firsts: list[Place] = []  # of each rank
        for visit in trip.visits:
            place, group = visit.job.place, 0
            assert place is not None
            for first in firsts:
                if place.ties_with(first):
                    has_ties = True
                    break
                group += 1
            else:
                firsts.append(place)
            groups.append(group)
        if not has_ties:
            return ()
        longest_h, out_h = _longest_work_h(trip), trip.out_h(trip.visits[0].job.asset)
        self._drops = drops = [_Drop(trip, visit.job, longest_h, out_h) for visit in trip.visits]
        pace, transfer_h = trip.pace, trip.rules.transfer_h
        for one, drop in enumerate(drops):
            for earlier in drops[:one]:
                ticks = int((transfer_h + pace.hop_h(drop.asset, earlier.asset)) * _TICKS_PER_H)
                drop.ticks_to.append(ticks)
                earlier.ticks_to.append(ticks)
            drop.ticks_to.append(0)
        self.accepts(tuple(range(len(groups))))
        self.better_orders.clear()
        return tuple(groups)

    def accepts(self, order: Order) -> bool:
        too_short = unfinished = held_back = 0
        drops = self._drops
        at = drops[order[0]]
        length = at.ticks_out
        for place in order:
            length += at.ticks_to[place]
            at = drops[place]
            if at.kw:
                held_back += at.kw * length
            if length > at.in_time_by:
                too_short += length > at.begin_by
                unfinished += length > at.finish_by
        if too_short != self._too_short:
            is_better = too_short < self._too_short
        elif unfinished != self._unfinished:
            is_better = unfinished < self._unfinished
        elif held_back != self._held_back:
            is_better = held_back < self._held_back
        else:
            is_better = length < self._length
        if is_better:
            self._too_short, self._unfinished = too_short, unfinished
            self._held_back, self._length = held_back, length
            self.better_orders.append(order)
        return is_better


def reorder_pickups(trip: Trip) -> None:
    """Collect a team out of turn if that lets its turbine restart and cuts no other work short."""
    for visit in trip.visits:
        job = visit.job
        if (
            visit.work_h + INSTANT_H < job.remaining_h
            and visit.work_from_h + job.remaining_h <= trip.back_by_h
            and job.keeps_asset_stopped
            and job.step.calm is None
            and job.asset.booked_from_h == math.inf
            and (teams := _last_round(trip, visit)) is not None
        ):
            trip.teams = teams
            visit.set_work(job.remaining_h)


def _last_round(trip: Trip, finishing: Visit) -> list[Team] | None:
    """Return the teams in the order in which they are done, if this visit finishes its job.

    Return None if the vessel would then be late, or if the visit's team has been moved on.
    """
    teams: list[Team] = []
    is_out = False
    for team in trip.teams:
        done_h = team.done_h
        if team.visit is finishing:
            is_out, done_h = True, finishing.work_from_h + finishing.job.remaining_h
        place = len(teams)
        while place and teams[place - 1].done_h > done_h:
            place -= 1
        teams.insert(place, Team(team.visit, done_h, 0.0))
    if not is_out or trip.at is None:
        return None
    time_h = trip.back_by_h - trip.home_h(teams[-1].asset)
    for place in range(len(teams) - 1, -1, -1):
        team = teams[place]
        team.stop_by_h = time_h - trip.rules.transfer_h
        if team.done_h > team.stop_by_h + INSTANT_H:
            return None
        origin = teams[place - 1].asset if place else trip.at
        time_h = team.stop_by_h - trip.pace.hop_h(origin, team.asset)
    return teams if trip.free_h <= time_h + INSTANT_H else None


def _in_order(trip: Trip, order: Order) -> Trip | None:
    """Return the trip with its drops in this order; None if a visit no longer fits."""
    now_h = trip.start_h
    tried = Trip(now_h, trip.rules, trip.hire, trip.pace, trip.back_by_h, trip.base)
    for place in order:
        visit = trip.visits[place]
        if not tried.has_time_for(visit.job, now_h):
            return None
        tried.drop_off(visit.job, visit.roster, now_h)
    return tried


def _left_unfinished(trip: Trip) -> int:
    """Count the unfinished jobs with power at stake that the longest visit could finish."""
    longest_h, count = _longest_work_h(trip), 0
    for visit in trip.visits:
        job = visit.job
        if visit.work_h + INSTANT_H <= job.remaining_h and _could_restore_power(job, longest_h):
            count += 1
    return count


def _could_restore_power(job: Job, work_h: float) -> bool:
    return job.remaining_h <= work_h + INSTANT_H and job.power_at_stake_mw > 0.0


def _longest_work_h(trip: Trip) -> float:
    """Return the most work that the first team to be dropped off could do."""
    first = trip.teams[-1]
    return first.stop_by_h - first.visit.work_from_h
