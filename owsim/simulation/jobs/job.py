"""A job: one instance of a task, on one asset."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

import simpy

from owsim.simulation.clock import Alarm
from owsim.simulation.jobs.tasks import JobSize, PreparedTask, Step
from owsim.simulation.ledger import Cause
from owsim.simulation.turbines.asset import LiveAsset, Outage

_RESPONSE: Final = int(Cause.RESPONSE)


class Job:
    """An open job is being prepared, or is in the queues, or is set aside, or is with a vessel."""

    def __init__(
        self,
        number: int,
        serial: int,
        task: PreparedTask,
        asset: LiveAsset,
        size: JobSize,
        now_h: float,
        on_finish: Callable[[Job], None] | None,
    ) -> None:
        self.number = number  # counts the jobs of its farm
        self.serial = serial  # counts the jobs of the whole region
        self.task = task
        self.asset = asset
        self.size = size
        self.on_finish = on_finish
        self.part: object = None  # the copy of a part that it repairs, if any
        self.raised_h = now_h - size.waited_h
        self.parts_due_h: float | None = None  # set when its parts are ordered

        self.step = task.steps[size.first_step]  # the step that it has reached
        self.remaining_h = size.work_h[size.first_step] - size.done_h  # the work left on that step
        self.is_open = True
        self.is_begun = False  # True once a plan has a visit for it
        # True once a team sets out for its main step. No failure or renewal cancels it then.
        self.is_committed = False
        self.is_visited = False  # like `is_begun`, but work before the run does not count
        self.is_left_undone = False  # True while the policy withholds its go-ahead

        self.alarm: Alarm | None = None  # wakes the jack-up that waits with it, if it is cancelled
        self.leg_done: simpy.Event | None = None  # the event on which its port call waits
        self.place: Place | None = None  # while it is in the queues
        self.rank = 0.0
        self.ranked_at_output = -1.0  # the asset's output, as this job left it, when it was ranked
        self.waiting_since_h = now_h  # the ledger has rows for its life up to this time
        self.wait_reason = _RESPONSE  # a cause, or a later entry of `Ledger.reasons`

        # Only the methods below change these.
        self.output = 1.0  # the share of the asset's output that its fault leaves
        self.fault: Outage | None = None
        self.work_stop: Outage | None = None
        self.keeps_asset_stopped = False  # if so, a visit loses no further energy
        self.power_at_stake_mw = 0.0  # the rated power that finishing it would bring back

    def go_to(self, step: Step) -> None:
        self.step, self.remaining_h = step, self.size.work_h[step.position]

    @property
    def is_under_way(self) -> bool:
        """Whether a vessel that left now would leave its work half done."""
        step = self.step
        return step.carries_on or self.remaining_h < self.size.work_h[step.position]

    def begin_fault(self, output: float) -> None:
        """Cut the asset's output to this share until the job is closed."""
        self.fault = self.asset.begin_outage(self.number, True, output)
        self.hold_back(output)

    def hold_back(self, output: float) -> None:
        """Note the share of output that the fault leaves. The caller begins or ends the outage."""
        self.output = output
        self._update_stake()

    def stop_for_work(self) -> None:
        self.work_stop = self.asset.begin_outage(self.number, False, 0.0)
        self._update_stake()

    def end_work_stop(self) -> None:
        """Restart the asset, if it was stopped for this job's work."""
        if self.work_stop is not None:
            self.asset.end_outage(self.work_stop)
            self.work_stop = None
            self._update_stake()

    def _update_stake(self) -> None:
        is_stopped, fault = self.work_stop is not None, self.fault
        self.keeps_asset_stopped = is_stopped or (fault is not None and fault.output == 0.0)
        self.power_at_stake_mw = self.asset.power_mw * (1.0 if is_stopped else 1.0 - self.output)


class Place:
    """A job's place in the queues. Places sort with the most urgent first."""

    def __init__(self, job: Job, number: int, line: list[Place]) -> None:
        self.job = job
        self.line = line  # the jobs that wait for the same step on the same asset
        self.rank = job.rank  # the highest goes first
        # With `policy.finish_begun_jobs`, a begun job goes ahead whatever its rank.
        self.goes_first = job.is_begun and job.asset.world.finishes_begun_jobs
        # The sort key. `number` is the job's serial, so the oldest job wins a tie.
        self.turn: tuple[float, ...] = (not self.goes_first, -job.rank, number)

    def __lt__(self, other: Place) -> bool:
        return self.turn < other.turn

    def ties_with(self, other: Place) -> bool:
        """Whether the two jobs are equally urgent, and differ only in age."""
        return self.rank == other.rank and self.goes_first is other.goes_first
