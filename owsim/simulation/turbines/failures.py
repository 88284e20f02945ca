"""What happens when a part fails, shows a defect or is repaired."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable, Mapping
from functools import partial
from itertools import accumulate

from owsim.reliability.hazards.parts import Mode, Part, outcomes_to_draw
from owsim.schema.tasks import Repair, Task
from owsim.simulation.jobs.board import JobBoard
from owsim.simulation.jobs.job import Job
from owsim.simulation.jobs.tasks import JobSize, PreparedTask
from owsim.simulation.ledger import TaskLabel
from owsim.simulation.streams import Purpose, Streams
from owsim.simulation.turbines.asset import LiveAsset, Outage
from owsim.simulation.world import World

# Takes a task, its label, and whether its fault stops the asset.
Prepare = Callable[[Task, TaskLabel, bool], PreparedTask]


def draw_size(
    streams: Streams, task: PreparedTask, key: int, asset: LiveAsset, purpose: Purpose, number: int
) -> JobSize:
    """Return the size of the nth job from one source on one asset."""
    return task.fixed_size or task.size(
        streams.at(key, asset.key, purpose, number).random(task.draws).tolist()
    )


class Severity:
    """One possible outcome of a failure: its repair, and its effect on the asset."""

    def __init__(
        self, repair: PreparedTask, output: float, restoration: float, takes_planned_part: bool
    ) -> None:
        self.repair = repair
        self.output = output  # the share that the asset keeps until the repair
        self.restoration = restoration  # the share of the part's age that the repair takes away
        self.takes_planned_part = takes_planned_part  # it uses the part ordered for its defect


class ModeTasks:
    """The tasks that one failure mode can call for, on any asset of a type."""

    def __init__(self, world: World, prepare: Prepare, part: Part, mode: Mode) -> None:
        failure, usual_output = mode.failure, world.scenario.rules.output_until_repair

        def add(task: Task, kind: str, severity: str = "", output: float = 1.0) -> PreparedTask:
            renews = isinstance(task, Repair) and task.renews
            names = (part.subsystem, part.component, mode.name, severity)
            label = TaskLabel(*names, kind, failure.external, renews, part.description.rds_pp or "")
            return prepare(task, label, output == 0)

        self.severities: list[Severity] = []
        by_share = outcomes_to_draw(failure)
        for _, name, repair, stated in by_share:
            output = float(usual_output if stated is None else stated)
            task = add(repair, "corrective", name, output)
            is_same = bool(failure.monitoring and failure.monitoring.has_same_part_as(repair))
            self.severities.append(Severity(task, output, repair.restoration, is_same))
        self.severity_bounds = list(accumulate(each.share for each in by_share))[:-1]
        self.monitoring = monitoring = failure.monitoring
        self.planned = add(monitoring.repair, "planned") if monitoring else None
        check = monitoring.false_alarm_check if monitoring else None
        self.false_alarm = add(check, "false_alarm") if check else None


class Ageing:
    """Something that depends on a part's age, such as wear or a preventive replacement."""

    def after_repair(self, restoration: float) -> None:
        """Take note of a repair, which took this share of the part's age away."""


class _FailedCopy:
    def __init__(self, job: Job, output: float) -> None:
        self.job, self.output = job, output


class Redundancy:
    """Copies of a part, of which some may fail without any effect on output."""

    def __init__(self, board: JobBoard, may_fail: int) -> None:
        self.board, self.may_fail = board, may_fail
        self.failed: dict[LivePart, _FailedCopy] = {}
        self._blamed: Job | None = None
        self._outage: Outage | None = None

    def review(self) -> None:
        """Stop or derate the asset while too many copies have failed.

        The outage counts for the job of the copy that was one too many.
        """
        too_many = next(iter(list(self.failed.values())[self.may_fail :]), None)
        job = too_many.job if too_many else None
        if job is self._blamed:
            return
        if self._blamed and self._outage:
            self._blamed.asset.end_outage(self._outage)
            self._blamed.hold_back(1.0)
            self._outage = None
            self.board.rank_again(self._blamed)
        self._blamed = job
        if job and too_many and too_many.output < 1:
            job.hold_back(too_many.output)
            self._outage = job.asset.begin_outage(job.number, True, job.output)
            self.board.rank_again(job)


class LivePart:
    """One copy of a part on one asset."""

    def __init__(
        self,
        board: JobBoard,
        asset: LiveAsset,
        subsystem: str,
        redundancy: Redundancy | None,
        defects: list[Defect],
        is_ever_renewed: bool,
    ) -> None:
        self.board, self.asset, self.subsystem = board, asset, subsystem
        self.redundancy = redundancy
        self.defects = defects  # of the whole asset: all its parts share this list
        self.is_ever_renewed = is_ever_renewed  # by any of its tasks
        self.jobs: list[Job] = []  # the jobs that a renewal may cancel
        self.ageing: list[Ageing] = []
        self.rate_scale = 1.0  # multiplies its hazards, as for a serial defect
        self.renewed_rate_scale = 1.0  # the `rate_scale` after a renewal

    def raise_job(
        self,
        task: PreparedTask,
        size: JobSize,
        mechanism: int,
        output: float,
        on_finish: Callable[[Job], None] | None,
        parts_due_h: float | None = None,
    ) -> Job:
        job = self.board.raise_job(
            task, self.asset, size, mechanism, output, on_finish, parts_due_h
        )
        job.part = self
        if self.is_ever_renewed:
            self.jobs.append(job)
        return job

    def repaired(self, job: Job, restoration: float) -> None:
        if restoration == 1:
            self._renew()
        failure = self.redundancy.failed.get(self) if self.redundancy else None
        if self.redundancy and failure and not failure.job.is_open:
            del self.redundancy.failed[self]
            self.redundancy.review()
        for each in self.ageing:
            each.after_repair(restoration)

    def _renew(self) -> None:
        """Make the part new: cancel its other jobs unless they are committed, and drop defects."""
        self.rate_scale = self.renewed_rate_scale
        for job in self.jobs:
            if job.is_open and not job.is_committed:
                self.board.cancel(job)
        self.jobs.clear()
        for defect in [each for each in self.defects if each.source.part is self]:
            defect.is_removed = True
            defect.forget()


class FailureSource(Ageing):
    """One mechanism of one failure mode, on one copy of a part.

    Its failures are numbered, and each number is a place in its random streams.
    """

    def __init__(
        self,
        streams: Streams,
        part: LivePart,
        tasks: ModeTasks,
        key: int,
        mechanism: int,
        renews_part: bool,
    ) -> None:
        self.streams, self.part, self.tasks, self.key = streams, part, tasks, key
        self.mechanism = mechanism  # its code in the ledger
        self.renews_part = renews_part  # if False, a repair resets only this source's age
        self.draws_key = part.asset.key  # the asset key under which its repairs are drawn

    def fail(self, number: int, defect: Defect | None = None) -> Job | None:
        """Raise the repair, which stops or derates the asset. A failed copy cannot fail again."""
        part, redundancy = self.part, self.part.redundancy
        if redundancy and part in redundancy.failed:
            return None
        severity, size = self._draw(number)
        on_finish = None
        if severity.restoration or redundancy or part.ageing:
            on_finish = partial(self.finished, severity.restoration)
        output = 1.0 if redundancy else severity.output
        planned, due_h = defect.job if defect else None, None
        if planned and severity.takes_planned_part and planned.parts_due_h is not None:
            due_h = planned.parts_due_h  # the part that was ordered at the alarm stays on order
        job = part.raise_job(severity.repair, size, self.mechanism, output, on_finish, due_h)
        if redundancy:
            redundancy.failed[part] = _FailedCopy(job, severity.output)
            redundancy.review()
        return job

    def plan_repair(self, number: int) -> Job:
        """Raise the repair of a defect that has been found."""
        task, asset = self.tasks.planned, self.part.asset
        assert task is not None
        size = draw_size(self.streams, task, self.key, asset, Purpose.PLANNED_JOB, number)
        return self.raise_planned(size)

    def raise_planned(self, size: JobSize) -> Job:
        task, monitoring, part = self.tasks.planned, self.tasks.monitoring, self.part
        assert task is not None and monitoring is not None
        on_finish = partial(self.finished, monitoring.repair.restoration)
        return part.raise_job(task, size, self.mechanism, 1.0, on_finish)

    def finished(self, restoration: float, job: Job) -> None:
        self.part.repaired(job, restoration if self.renews_part else 0.0)

    def _draw(self, number: int) -> tuple[Severity, JobSize]:
        tasks = self.tasks
        severity = tasks.severities[0]
        if severity.repair.fixed_size and not tasks.severity_bounds:
            return severity, severity.repair.fixed_size
        rng = self.streams.at(self.key, self.draws_key, Purpose.JOB, number)
        severity = tasks.severities[bisect_right(tasks.severity_bounds, rng.random())]
        repair = severity.repair
        return severity, repair.fixed_size or repair.size(rng.random(repair.draws).tolist())


class Defect:
    """A failure in its warning time, during which monitoring or an inspection may find it."""

    def __init__(self, source: FailureSource, number: int, lapses_h: float = math.inf) -> None:
        """`lapses_h` is when a random failure is due. If the asset is stopped then, it lapses."""
        self.source = source
        self.number = number
        self.lapses_h = lapses_h
        self.job: Job | None = None
        self.is_removed = False  # True once the part that had it is renewed
        self._looks = 0
        source.part.defects.append(self)
        assert source.tasks.monitoring is not None
        self.look(source.tasks.monitoring.detection_chance)

    def look(self, chance: float) -> None:
        """Look for the defect, with this chance of success. If found, raise its planned repair."""
        source = self.source
        self._looks += 1
        rng = source.streams.at(source.key, source.part.asset.key, Purpose.DETECTION, self.number)
        if self.job is None and rng.random(self._looks)[-1] < chance:
            self.job = source.plan_repair(self.number)

    def becomes_failure(self) -> bool:
        """Return True if the defect now fails. This cancels its planned repair.

        It does not fail if the part has been replaced, or if a team has set out to mend it.
        """
        self.forget()
        if self.is_removed or (self.job and self.job.is_committed):
            return False
        if self.job and self.job.is_open:
            self.source.part.board.cancel(self.job)
        return True

    def forget(self) -> None:
        if self in self.source.part.defects:
            self.source.part.defects.remove(self)


def inspect(now_h: float, defects: list[Defect], chances: Mapping[str, float]) -> None:
    """Look for an asset's defects, with a chance for each subsystem."""
    for defect in defects.copy():
        if defect.lapses_h <= now_h:
            defect.forget()
        elif defect.source.part.subsystem in chances:
            defect.look(chances[defect.source.part.subsystem])
