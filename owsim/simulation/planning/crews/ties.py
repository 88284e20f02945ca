"""Looking for a better order among equally urgent jobs, on a day that is short of teams or time.

Oldest first can leave a turbine off overnight that another order would restart. So a small day is
planned again, with one job at a time moved in the order, for as long as that loses less energy.
"""

from __future__ import annotations

from typing import Final

from owsim.simulation.access.spans import INSTANT_H
from owsim.simulation.jobs.job import Job
from owsim.simulation.jobs.visits import Visit
from owsim.simulation.planning.crews.search import Order, OrderSearch
from owsim.simulation.planning.crews.trip import Trip, TripRules
from owsim.simulation.planning.crews.trips import plan_trips
from owsim.simulation.planning.plans import Available
from owsim.simulation.planning.shortlist import Shortlist
from owsim.units import HOURS_PER_DAY

_MOST_JOBS: Final = 6  # the search's time grows with the cube of this


def plan_in_best_order(
    now_h: float, waiting: Shortlist, available: Available, fleets: list[TripRules]
) -> list[Trip]:
    """Plan as `plan_trips` does, but in another order if that finishes more urgent jobs."""
    trips = plan_trips(now_h, waiting, available, fleets)
    if not trips or not (jobs := waiting.equally_urgent(_MOST_JOBS)):
        return trips
    if not _could_finish_more(now_h, jobs, trips):
        return trips
    usual = _Day(now_h, jobs, trips, waiting)
    search = _TieSearch(now_h, jobs, usual, available, fleets)
    search.run()
    if len(search.best.finished) == len(usual.finished):
        return trips
    waiting.passed_over = search.best.waiting.passed_over
    return search.best.trips


def _could_finish_more(now_h: float, jobs: list[Job], trips: list[Trip]) -> bool:
    """Whether a job is left unfinished although one of the day's trips could finish it."""
    for job in jobs:
        for trip in trips:
            if trip.could_finish(job, now_h):
                visit = _visit_for(job, trips)
                if visit is None or job.remaining_h - visit.work_h >= INSTANT_H:
                    return True
                break
    return False


class _Day:
    """The plans for one order of jobs, and the energy lost. Unfinished work resumes in a day."""

    def __init__(self, now_h: float, jobs: list[Job], trips: list[Trip], waiting: Shortlist):
        self.trips, self.waiting = trips, waiting
        self.finished: list[Job] = []
        self.lost_mwh = 0.0  # at rated power
        for job in jobs:
            visit = _visit_for(job, trips)
            left_h = job.remaining_h - (0.0 if visit is None else visit.work_h)
            if visit is not None and left_h < INSTANT_H:
                self.finished.append(job)
                self.lost_mwh += job.power_at_stake_mw * (visit.end_h - now_h)
            else:
                self.lost_mwh += job.power_at_stake_mw * (HOURS_PER_DAY + left_h)


class _TieSearch(OrderSearch):
    """Searches for the order that loses least energy.

    An order must finish every job that the usual order does, so no job is postponed for ever.
    """

    def __init__(
        self,
        now_h: float,
        jobs: list[Job],
        usual: _Day,
        available: Available,
        fleets: list[TripRules],
    ) -> None:
        self.begins_again = True
        self._now_h, self._jobs, self._available, self._fleets = now_h, jobs, available, fleets
        self._usual = self.best = usual
        self._tried: set[Order] = {tuple(range(len(jobs)))}

    def movable_groups(self) -> tuple[int, ...]:
        return (0,) * len(self._jobs)

    def accepts(self, order: Order) -> bool:
        if order in self._tried:
            return False
        self._tried.add(order)
        jobs = [self._jobs[place] for place in order]
        waiting = self._usual.waiting.in_order(jobs)
        trips = plan_trips(self._now_h, waiting, self._available, self._fleets)
        day = _Day(self._now_h, jobs, trips, waiting)
        is_better = round(day.lost_mwh, 6) < round(self.best.lost_mwh, 6)
        if is_better and all(job in day.finished for job in self._usual.finished):
            self.best = day
        return self.best is day


def _visit_for(job: Job, trips: list[Trip]) -> Visit | None:
    for trip in trips:
        for visit in trip.visits:
            if visit.job is job:
                return visit
    return None
