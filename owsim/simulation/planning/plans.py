"""What a planner returns. A plan is an intention: nothing in it has happened yet."""

from __future__ import annotations

from owsim.simulation.access.rosters import Roster
from owsim.simulation.jobs.job import Job
from owsim.simulation.jobs.visits import Visit

Headcounts = dict[Roster, int]
Available = list[int]  # the technicians at their base, by pool; own crews never run out


class Plan:
    """What one vessel is to do from now until `end_h`, when it is free again."""

    def __init__(
        self, visits: list[Visit], crew: Headcounts, end_h: float, sailing_h: float
    ) -> None:
        self.visits = visits
        self.crew = crew  # the technicians who come aboard for it
        self.end_h = end_h
        self.sailing_h = sailing_h  # the part that burns the fuel of sailing


def least_work_h(job: Job, remaining_h: float, min_work_h: float) -> float:
    """Return the shortest spell of work that is worth a visit."""
    return remaining_h if job.step.is_unbroken or remaining_h < min_work_h else min_work_h
