"""The jobs that are ready and wait for a vessel.

A fleet has one queue for each `Need`: a size of team, a least length of visit, and so on. If a
planner finds no team or no time for the first job of a queue, it can skip the whole queue.

Jobs that wait for the same step on the same asset form a *line*, and only the first job of each
line stands in the queues. So a planner passes over a busy turbine in one go, however many jobs wait
there.
"""

from __future__ import annotations

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Callable
from operator import attrgetter
from typing import Final

from owsim.simulation.access.windows import Need
from owsim.simulation.jobs.job import Job, Place
from owsim.simulation.jobs.tasks import Step
from owsim.simulation.turbines.asset import LiveAsset

TURN: Final = attrgetter("turn")


class JobQueue:
    """The jobs with one need, for one fleet."""

    def __init__(self, need: Need, wait_reason: int, announce_job: Callable[[], None]) -> None:
        self.need = need
        self.team: int = need.team
        self.rosters = list(need.rosters)
        self.wait_reason = wait_reason  # an index into `Ledger.reasons`
        self.announce_job = announce_job
        self.places: list[Place] = []  # sorted


def have_jobs(queues: list[JobQueue]) -> bool:
    for queue in queues:  # noqa: SIM110 - a generator takes longer than the whole loop
        if queue.places:
            return True
    return False


class Backlog:
    """All queues and lines. A job that several fleets could do stands in a queue of each."""

    def __init__(self) -> None:
        self.queues_of: dict[Step, list[JobQueue]] = {}
        # Each line is sorted, and none is empty.
        self.lines_on: dict[LiveAsset, dict[Step, list[Place]]] = defaultdict(dict)
        self._under_way: dict[LiveAsset, set[Job]] = defaultdict(set)  # half-done jobs in the lines

    def has_other_under_way(self, job: Job) -> bool:
        """Whether another job that is half done waits on this job's asset."""
        jobs = self._under_way[job.asset]
        return len(jobs) > (1 if job in jobs else 0)

    def under_way_with(self, job: Job) -> list[Place]:
        """Return the places of the half-done jobs in this job's line."""
        jobs = [each for each in self._under_way[job.asset] if each.step is job.step]
        return [each.place for each in jobs if each.place is not None]

    def add(self, job: Job) -> None:
        """Queue a job by its rank. This does not announce the job to the fleets."""
        lines = self.lines_on[job.asset]
        if (line := lines.get(job.step)) is None:
            line = lines[job.step] = []
        place = job.place = Place(job, job.serial, line)
        if line:
            insort(line, place, key=TURN)
        else:
            line.append(place)
        if job.is_under_way:
            self._under_way[job.asset].add(job)
        if line[0] is place:
            for queue in self.queues_of[job.step]:
                if len(line) > 1:
                    _remove(queue.places, line[1])
                insort(queue.places, place, key=TURN)

    def remove(self, job: Job) -> None:
        """Take a job out of the queues, if it is in them."""
        if (place := job.place) is None:
            return
        job.place = None
        self._under_way[job.asset].discard(job)
        line = place.line
        if line[0] is place:
            for queue in self.queues_of[job.step]:
                _remove(queue.places, place)
                if len(line) > 1:
                    insort(queue.places, line[1], key=TURN)
        if len(line) > 1:
            _remove(line, place)
        else:
            del self.lines_on[job.asset][job.step]
            line.clear()


def _remove(places: list[Place], place: Place) -> None:
    places.pop(0 if places[0] is place else bisect_left(places, place.turn, key=TURN))
