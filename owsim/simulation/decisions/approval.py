"""The go-ahead for a repair: the first thing that its main step waits for."""

from __future__ import annotations

import math

from owsim.simulation.clock import Alarm, Process, next_midnight_h
from owsim.simulation.decisions.asking import Decisions
from owsim.simulation.jobs.board import JobBoard
from owsim.simulation.jobs.job import Job
from owsim.simulation.jobs.supplies import Supply
from owsim.simulation.ledger import Cause
from owsim.simulation.world import LiveRegion


class Approval(Supply):
    """A process that asks the policy about each repair, and asks daily about those refused."""

    def __init__(self, region: LiveRegion, board: JobBoard, decisions: Decisions) -> None:
        self._env, self._board, self._decisions = region.env, board, decisions
        self._new: list[Job] = []
        self._undecided: dict[Job, None] = {}
        self._alarm = Alarm(region.env)
        region.env.process(self._review())

    def is_needed_by(self, job: Job) -> bool:
        if job.task.is_service:
            return False
        skips = job.asset.world.scenario.policy.skip_repairs_that_do_not_pay
        return self._decisions.decides_repairs or (skips and self._may_need_charter(job))

    def obtain(self, job: Job) -> None:
        self._board.wait_for(job, Cause.NOT_HIRED)
        job.is_left_undone = True
        self._new.append(job)
        self._undecided[job] = None
        for estimator in self._decisions.estimators[job.step]:
            estimator.undecided[job] = None
        self._alarm.wake_for(self._env.now)

    def give_up(self, job: Job) -> None:
        if job in self._undecided:
            del self._undecided[job]
            for estimator in self._decisions.estimators[job.step]:
                del estimator.undecided[job]

    def _review(self) -> Process:
        env, daily_h = self._env, math.inf
        while True:
            if not self._new:
                yield from self._alarm.sleep_until(daily_h if self._undecided else math.inf)
            yield env.timeout(0)  # so that repairs that arise together are weighed together
            new, self._new = self._new, []
            # A new repair may share a vessel with refused repairs, which may then pay after all.
            asks_all = env.now >= daily_h or any(map(self._may_need_charter, new))
            while self._approve(list(self._undecided) if asks_all else new) and asks_all:
                pass
            daily_h = next_midnight_h(env.now)

    def _approve(self, jobs: list[Job]) -> bool:
        """Ask the policy about these jobs, and return True if any got the go-ahead."""
        approved = [job for job in jobs if job.is_open and self._decisions.should_repair(job)]
        for job in approved:
            self.give_up(job)
            job.is_left_undone = False
            self._board.proceed(job, self)
        return bool(approved)

    def _may_need_charter(self, job: Job) -> bool:
        return bool(self._board.requests_of[job.step])
