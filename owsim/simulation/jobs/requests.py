"""The jobs that request a chartered vessel, and that no vessel has taken yet.

A job makes its request one mobilisation time before it will be ready, so that the vessel arrives
with the parts.
"""

from __future__ import annotations

import math
from heapq import heappop, heappush

from owsim.simulation.access.spans import INSTANT_H
from owsim.simulation.clock import Alarm
from owsim.simulation.jobs.job import Job
from owsim.simulation.turbines.asset import LiveAsset
from owsim.simulation.world import LiveRegion


class Requests:
    """The requests for one charter. Running totals keep a review quick, however many jobs wait."""

    def __init__(self, region: LiveRegion, notice_h: float) -> None:
        self._env = region.env
        self.notice_h = notice_h  # a job asks this long before it is ready: a mobilisation
        self.alarm = Alarm(region.env)  # wakes `Chartering.call_vessels`
        self.stake_mw: dict[Job, float] = {}  # every job that asks, with its power at stake
        self.ready_h: dict[Job, float] = {}  # when each job that is not ready yet will be
        self.without_berth: set[Job] = set()
        self.under_way: set[Job] = set()
        self.at_quay: set[Job] = set()
        # Totals by farm. An asset adds only the power of its worst job.
        self.jobs_on = [0] * len(region.worlds)
        self.held_back_mw = [0.0] * len(region.worlds)
        self._stakes_on: dict[LiveAsset, dict[float, int]] = {}
        self._since_h: dict[Job, float] = {}
        # Heaps of (time, serial, job). Outdated entries stay in them, and are skipped.
        self._by_age: list[tuple[float, int, Job]] = []
        self._later: list[tuple[float, int, Job]] = []
        self._later_ready_h: dict[Job, float] = {}

    def request(self, job: Job, ready_h: float) -> None:
        """Note that a job wants a vessel from `ready_h`. Call again if the job or date changes.

        A job that waits for a berth has an infinite date, but counts towards the triggers at once.
        """
        now_h, ask_h = self._env.now, ready_h - self.notice_h
        has_asked = self._forget(job)
        if now_h + INSTANT_H < ask_h < math.inf:
            self._later_ready_h[job] = ready_h
            heappush(self._later, (ask_h, job.serial, job))
            self.alarm.wake_for(now_h if has_asked else ask_h)
        else:
            self._add(job, now_h, ready_h)
            self.alarm.wake_for(now_h)

    def withdraw(self, job: Job) -> None:
        """Remove a job's request, because a vessel has taken the job or it needs none."""
        self._since_h.pop(job, None)
        if self._forget(job):
            self.alarm.wake_for(self._env.now)

    def admit_due(self) -> None:
        """Add the jobs whose time to ask has come."""
        while self.next_ask_h() <= self._env.now:
            ask_h, _, job = heappop(self._later)
            if (ready_h := self._later_ready_h.get(job, math.inf)) - self.notice_h == ask_h:
                self.request(job, ready_h)

    def next_ask_h(self) -> float:
        if not self._later:
            return math.inf
        ask_h, _, _ = self._later[0]
        return ask_h

    def oldest_h(self) -> float:
        """Return when the longest-waiting job first asked; infinite if no job waits."""
        while self._by_age:
            since_h, _, job = self._by_age[0]
            if job in self.stake_mw and self._since_h[job] == since_h:
                return since_h
            heappop(self._by_age)
        return math.inf

    def _add(self, job: Job, now_h: float, ready_h: float) -> None:
        """Add a request. It dates from when the job first asked, or was raised before the run."""
        was_open = job.raised_h < 0.0 and not job.is_visited
        since_h = self._since_h.setdefault(job, job.raised_h if was_open else now_h)
        heappush(self._by_age, (since_h, job.serial, job))
        if ready_h > now_h:
            self.ready_h[job] = ready_h
        if ready_h == math.inf:
            self.without_berth.add(job)
        if job.is_under_way:
            self.under_way.add(job)
        if job.step.is_in_port:
            self.at_quay.add(job)
        self.stake_mw[job] = job.power_at_stake_mw
        self._tally(job.asset, job.power_at_stake_mw, 1)

    def _forget(self, job: Job) -> bool:
        """Take a job out of the totals, and return True if it was in them."""
        self._later_ready_h.pop(job, None)
        if job not in self.stake_mw:
            return False
        self.ready_h.pop(job, None)
        self.without_berth.discard(job)
        self.under_way.discard(job)
        self.at_quay.discard(job)
        self._tally(job.asset, self.stake_mw.pop(job), -1)
        return True

    def _tally(self, asset: LiveAsset, stake_mw: float, change: int) -> None:
        stakes, farm = self._stakes_on.setdefault(asset, {}), asset.farm
        worst_mw = max(stakes) if stakes else 0.0
        stakes[stake_mw] = stakes.get(stake_mw, 0) + change
        if not stakes[stake_mw]:
            del stakes[stake_mw]
        total_mw = self.held_back_mw[farm] + (max(stakes) if stakes else 0.0) - worst_mw
        self.jobs_on[farm] += change
        self.held_back_mw[farm] = total_mw if self.jobs_on[farm] else 0.0  # no rounding error
