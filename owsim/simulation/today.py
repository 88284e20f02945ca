"""Starting from today: the jobs that are open and the defects that are known at hour 0.

These jobs are raised before the clock starts, by the same parts and services that raise later jobs.
So a repair renews its part, and a failed copy counts against the part's redundancy.
`resources/spares.py` handles the spares on order, and `vessels/charters.py` the vessels that have
been called already.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime
from itertools import count

from owsim.reliability.hazards.parts import KNOWN, Part
from owsim.scenario.today.names import (
    has_begun,
    mode_name,
    named_tasks,
    next_stage,
    part_called,
    part_name,
    tasks_of_part,
)
from owsim.schema.amounts import Distribution, Uniform, expected_value
from owsim.schema.today import KnownDefect, OpenJob
from owsim.simulation.clock import Process, until
from owsim.simulation.jobs.board import JobBoard
from owsim.simulation.jobs.job import Job
from owsim.simulation.jobs.tasks import JobSize, PreparedTask
from owsim.simulation.streams import Purpose
from owsim.simulation.turbines.asset import LiveAsset
from owsim.simulation.turbines.failures import (
    Defect,
    FailureSource,
    LivePart,
    ModeTasks,
    Severity,
    draw_size,
)
from owsim.simulation.turbines.services import AssetService
from owsim.simulation.turbines.wear import AgeLimit, WearSource
from owsim.simulation.world import World
from owsim.units import HOURS_PER_DAY


@dataclass
class _FittedPart:
    """A part on one asset, and the tasks that it can call for."""

    part: Part  # with its uncertain rates as drawn for this replication
    modes: dict[str, ModeTasks]
    replacement: PreparedTask | None
    copies: list[LivePart] = field(default_factory=list)


class StartingState:
    """Collects the parts and services while the farm is equipped, and then raises today's jobs."""

    def __init__(self, world: World, board: JobBoard) -> None:
        self._world, self._board, self._today = world, board, world.scenario.today
        self._concerned = {entry.turbine for entry in self._today.listed.values()}
        self._parts: dict[tuple[str, str], _FittedPart] = {}
        self._services: dict[tuple[str, str], tuple[PreparedTask, AssetService]] = {}
        self._copies_used = Counter[tuple[LivePart, str]]()
        self._ages: dict[str, dict[str, float]] = {}
        for asset in world.scenario.plant.assets:
            if ages := self._today.part_ages.get(asset.name):
                known = set(map(part_name, world.scenario.plant.type_of(asset).parts))
                self._ages[asset.name] = {part_called(n, known): age for n, age in ages.items()}

    def age_years(self, part: Part, asset: LiveAsset) -> float | None:
        """Return the part's stated age on this asset, or else the age stated for its type."""
        own, usual = self._ages.get(asset.name), part.description.age_years
        return own.get(part_name(part), usual) if own else usual

    def add_copies(
        self,
        part: Part,
        tasks: list[ModeTasks],
        replacement: PreparedTask | None,
        copies: list[LivePart],
    ) -> None:
        """Note one copy of a part on each asset of a type, if `today` mentions that asset."""
        for live in copies:
            if live.asset.name in self._concerned:
                modes = {mode_name(part, m): t for m, t in zip(part.modes, tasks, strict=True)}
                key, fitted = (
                    (live.asset.name, part_name(part)),
                    _FittedPart(part, modes, replacement),
                )
                self._parts.setdefault(key, fitted).copies.append(live)

    def add_service(self, task: PreparedTask, asset: LiveAsset, service: AssetService) -> None:
        if asset.name in self._concerned:
            self._services[asset.name, task.label.name] = task, service

    def begin(self, assets: list[LiveAsset]) -> None:
        """Raise the open jobs, and then the repairs of the defects."""
        asset_named = {asset.name: asset for asset in assets if asset.name in self._concerned}
        entry_of = dict(zip(self._today.listed, count()))
        jobs, defects = self._today.open_jobs, self._today.defects

        def turn(name: str) -> tuple[bool, float, int, str]:
            """Jobs at the quay go first, to take their berths. The rest go oldest first."""
            job = jobs[name]
            return not job.at_quay, self._hour(job.since), asset_named[job.turbine].index, name

        for name in sorted(jobs, key=turn):
            stated = jobs[name]
            job = self._raise_open_job(name, stated, asset_named[stated.turbine])
            self._restore_progress(job, stated)
            self._world.ledger.listed.add(entry_of[name], job.number)
        for name in sorted(defects, key=lambda n: (asset_named[defects[n].turbine].index, n)):
            self._raise_defect(name, entry_of[name], defects[name])

    # Open jobs

    def _raise_open_job(self, name: str, stated: OpenJob, asset: LiveAsset) -> Job:
        """Find the service, failure or replacement that an entry names, and raise its job."""
        world, key = self._world, self._world.streams.key("today", name)
        plant = world.scenario.plant
        part = named_tasks(plant.type_of(plant.assets[asset.index]))[stated.job].part

        def size_of(task: PreparedTask) -> JobSize:
            whole = draw_size(world.streams, task, key, asset, Purpose.JOB, 0)
            return self._what_is_left(whole, task, stated)

        if part is None:
            task, service = self._services[asset.name, stated.job]
            return service.raise_job(size_of(task))
        fitted = self._parts[asset.name, part_name(part)]
        described = tasks_of_part(fitted.part)[stated.job]
        for tasks in fitted.modes.values():
            for severity in tasks.severities:
                if severity.repair.described is described:
                    if stated.output_until_repair is not None:
                        output = stated.output_until_repair
                        severity = Severity(
                            severity.repair,
                            output,
                            severity.restoration,
                            severity.takes_planned_part,
                        )
                    live = self._next_copy(fitted, "failed")
                    source = _ListedSource(world.streams, live, tasks, key, 0, True)
                    source.fault = severity, size_of(severity.repair)
                    return source.suspend_wear(source.fail(0))
            if tasks.planned and tasks.planned.described is described:
                live = self._next_copy(fitted, "worn")
                source = _ListedSource(world.streams, live, tasks, key, 0, True)
                return source.suspend_wear(source.raise_planned(size_of(tasks.planned)))
            if tasks.false_alarm and tasks.false_alarm.described is described:
                return self._board.raise_job(tasks.false_alarm, asset, size_of(tasks.false_alarm))
        assert fitted.replacement is not None
        ageing = self._next_copy(fitted, "old").ageing
        limit = next(each for each in ageing if isinstance(each, AgeLimit))
        return limit.raise_job(size_of(fitted.replacement))

    def _what_is_left(self, whole: JobSize, task: PreparedTask, stated: OpenJob) -> JobSize:
        """Return the size of an open job, without the work and the waits that are over."""
        stage = next_stage(stated, task.described)
        steps = [step for step in task.steps if step.stage is stage]  # three, with tow to port
        first, at_work = steps[0], next(step for step in steps if not step.is_tow)
        work_h = [0.0] * first.position + list(whole.work_h[first.position :])
        done_h = 0.0
        if stated.work_left_h is not None:
            if has_begun(stated, task.described) and first is at_work:
                done_h = expected_value(stage.work_h) - stated.work_left_h
            work_h[at_work.position] = done_h + stated.work_left_h
        size = whole.copy()
        size.response_h, size.work_h, size.total_work_h = 0.0, work_h, sum(work_h)
        size.first_step, size.done_h = first.position, done_h
        size.waited_h, size.is_at_quay = -self._hour(stated.since), stated.at_quay
        if stated.parts_cost is not None:
            size.parts_cost = stated.parts_cost
        if first.is_main and (done_h or stated.at_quay):
            size.travel_h = size.delay_h = 0.0
            _bring_own_parts(size, 0.0)
        if stated.parts_due:
            _bring_own_parts(size, self._hour(stated.parts_due))
        return size

    def _restore_progress(self, job: Job, stated: OpenJob) -> None:
        """Put the job and its asset in the state in which the work so far would have left them."""
        step, is_half_done, output = job.step, job.size.done_h > 0, stated.output_until_repair
        if output is not None and output < 1 and job.task.label.kind != "corrective":
            job.begin_fault(output)
        job.is_begun |= is_half_done or step.position > 0
        job.is_committed |= step.position > job.task.main or (is_half_done and step.is_main)
        is_left_stopped = step.position > 0 and job.task.steps[step.position - 1].stopped_until_next
        is_left_stopped |= is_half_done and step.stops_asset and step.stopped_overnight
        if is_left_stopped and not output and not job.keeps_asset_stopped:
            job.stop_for_work()
        self._board.rank_again(job)

    def _next_copy(self, fitted: _FittedPart, trouble: str) -> LivePart:
        """Choose a copy of the part. Entries with the same trouble get different copies in turn."""
        key = fitted.copies[0], trouble
        self._copies_used[key] += 1
        # Failures take copies from the front and other troubles from the back, so that the other
        # troubles fall on copies that still work.
        in_turn = fitted.copies if trouble == "failed" else fitted.copies[::-1]
        return in_turn[(self._copies_used[key] - 1) % len(in_turn)]

    # Known defects

    def _raise_defect(self, name: str, entry: int, stated: KnownDefect) -> None:
        world, key = self._world, self._world.streams.key("today", name)
        fitted = next(
            each
            for (asset, _), each in self._parts.items()
            if asset == stated.turbine and stated.failure in each.modes
        )
        tasks, live = fitted.modes[stated.failure], self._next_copy(fitted, "worn")
        mechanism = world.ledger.mechanism_code(KNOWN)
        source = _ListedSource(world.streams, live, tasks, key, mechanism, True)
        source.parts_due_h = None if stated.parts_due is None else self._hour(stated.parts_due)
        defect = Defect(source, 0)
        defect.look(chance=1.0)
        world.ledger.listed.add(entry, source.suspend_wear(defect.job).number)

        assert tasks.monitoring is not None
        days = stated.fails_in_days
        if days is None:
            days = Distribution(uniform=Uniform(min=0, max=tasks.monitoring.warning_days))
        if isinstance(days, Distribution):
            rng = world.streams.at(key, live.asset.key, Purpose.TIMING)
            days = days.shape.quantile(rng.random())
        world.env.process(self._fail_unless_repaired(defect, entry, days * HOURS_PER_DAY))

    def _fail_unless_repaired(self, defect: Defect, entry: int, time_h: float) -> Process:
        yield until(self._world.env, time_h)
        if defect.becomes_failure() and (job := defect.source.fail(0, defect)):
            self._world.ledger.listed.add(entry, job.number)

    def _hour(self, moment: datetime | None) -> float:
        return 0.0 if moment is None else self._world.calendar.hour_of(moment)


class _ListedSource(FailureSource):
    """The failure source for one entry of `today`. Stated values replace the random draws."""

    fault: tuple[Severity, JobSize] | None = None
    parts_due_h: float | None = None

    def suspend_wear(self, job: Job | None) -> Job:
        """Suspend this mode's wear until the job is done, as the part is worn out already."""
        assert job is not None, "loading refuses more failures than a part has copies"
        for each in self.part.ageing:
            if isinstance(each, WearSource) and each.tasks is self.tasks:
                each.wait_for(job)
        return job

    def plan_repair(self, number: int) -> Job:
        task = self.tasks.planned
        assert task is not None
        size = draw_size(self.streams, task, self.key, self.part.asset, Purpose.PLANNED_JOB, number)
        size = size.copy()
        size.response_h = 0.0
        if self.parts_due_h is not None:
            _bring_own_parts(size, self.parts_due_h)
        return self.raise_planned(size)

    def _draw(self, number: int) -> tuple[Severity, JobSize]:
        severity, size = self.fault or FailureSource._draw(self, number)
        if self.parts_due_h is not None and severity.takes_planned_part:
            size = size.copy()
            _bring_own_parts(size, self.parts_due_h)
        return severity, size


def _bring_own_parts(size: JobSize, due_h: float) -> None:
    """Give a job parts that are due at `due_h`, in place of an order and a spare.

    If the parts came before the run, some of the unexplained delay after them is over too.
    """
    size.delay_h = max(size.delay_h + min(due_h, 0.0), 0.0)
    size.lead_time_h, size.own_parts_h = 0.0, due_h
