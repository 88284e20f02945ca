"""A scenario's tasks, made ready for a run: their steps, their priority and their amounts.

Each stage of a task is one step, but a stage with tow to port is three: in, quay and out.
A step is done in one or more visits.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from enum import Enum
from typing import Final

from owsim.schema.amounts import Distribution, expected_value
from owsim.schema.tasks import LowWind, Service, Stage, Task
from owsim.simulation.access.forecast import Calm
from owsim.simulation.access.spans import INSTANT_H
from owsim.simulation.ledger import Cause, StepLabel, TaskLabel
from owsim.simulation.world import World

STOP_PRIORITY: Final = 2.0  # by default; other repairs have 1, and services 0


class Leg(Enum):
    """Where a step takes place. Tow to port splits a main stage into the last three legs."""

    AT_SITE = 0
    TOW_IN = 1
    AT_QUAY = 2
    TOW_OUT = 3


class Step:
    """One piece of a task, for one team and one vessel: a stage, or a leg of a tow to port."""

    def __init__(
        self,
        index: int,
        position: int,
        stage: Stage,
        leg: Leg,
        is_main: bool,
        stopped_overnight: bool,
        stopped_until_next: bool,
        least_work_h: float,
    ) -> None:
        self.index = index  # in the ledger
        self.position = position  # in the task
        self.stage = stage
        self.leg = leg
        self.is_main = is_main  # True for the step that needs the parts, such as a tow in
        self.stopped_overnight = stopped_overnight  # the asset stays off between its visits
        self.stopped_until_next = stopped_until_next  # the asset stays off until the next step
        self.least_work_h = least_work_h  # the shortest spell that is worth a visit
        self.low_wind: LowWind | None = stage.low_wind if isinstance(stage, Service) else None
        self.is_at_site = leg is Leg.AT_SITE
        self.is_in_port = leg in (Leg.AT_QUAY, Leg.TOW_OUT)  # the turbine is in port as it begins
        self.is_tow = leg in (Leg.TOW_IN, Leg.TOW_OUT)
        self.team: int = stage.technicians
        self.wait_reason = int(Cause.OFF_SHIFT)  # kept if it fits no shift, and has no queue
        self.is_from_shore = not stage.vessel
        self.is_unbroken: bool = stage.unbroken
        self.stops_asset: bool = stage.stops_turbine or not self.is_at_site
        self.calm: Calm | None = None  # the spells within the stage's own limits, if it has any
        self.carries_on = False  # True if the previous step's chartered vessel can go straight on

    def of_length(self, least_work_h: float) -> Step:
        """Return a copy of this step, for the jobs that need a visit of at least this length."""
        step = Step(
            self.index, self.position, self.stage, self.leg, self.is_main,
            self.stopped_overnight, self.stopped_until_next, least_work_h,
        )  # fmt: skip
        step.calm, step.carries_on = self.calm, self.carries_on
        return step


class JobSize:
    """The durations and the cost of one job. A task's jobs share one size if nothing is random."""

    def __init__(self, amounts: list[float]) -> None:
        response_h, lead_time_h, travel_h, parts_cost, *work_h, delay_h = amounts
        self.response_h = response_h
        self.lead_time_h = lead_time_h
        self.travel_h = travel_h
        self.parts_cost = parts_cost
        self.work_h = work_h  # of each step
        self.total_work_h: float = sum(work_h)
        self.delay_h = delay_h  # the task's `unexplained_delay_h`
        # The rest is for a job that was open before the run.
        self.first_step = 0
        self.done_h = 0.0  # the work already done on that step
        self.waited_h = 0.0
        self.own_parts_h: float | None = None  # when its parts come, if it needs no order or spare
        self.is_at_quay = False

    def copy(self) -> JobSize:
        """Return a copy that may be changed. The values for a job that was open are not copied."""
        waits = [self.response_h, self.lead_time_h, self.travel_h]
        return JobSize([*waits, self.parts_cost, *self.work_h, self.delay_h])


class _LengthClasses:
    def __init__(self, limits_h: list[float]) -> None:
        self.limits_h = limits_h  # the most work that a window holds, for each fleet
        self.steps: dict[float, Step] = {}  # one for each class, by its `least_work_h`


# Gives a step its queues, and returns for each fleet the most work that one window holds.
Enrol = Callable[["PreparedTask", Step], list[float]]


class PreparedTask:
    """A task as the engine uses it. Creating one adds its labels to the ledger."""

    def __init__(
        self, world: World, task: Task, label: TaskLabel, stops_asset: bool, enrol: Enrol
    ) -> None:
        """`stops_asset` says whether the task's fault stops the asset, and so is urgent."""
        self.index = len(world.ledger.tasks)
        world.ledger.tasks.append(label)
        self.label = label
        self.described = task
        self.is_service = isinstance(task, Service)
        usual_priority = 0.0 if self.is_service else STOP_PRIORITY if stops_asset else 1.0
        self.has_usual_priority = task.priority is None
        self.priority = usual_priority if task.priority is None else float(task.priority)
        self.main = len(task.before)  # the position of its main step
        waits = (task.lead_time_h, task.travel_h, task.unexplained_delay_h)
        self.needs_logistics = any(waits) or task.spare is not None or task.tow_to_port
        self.waits_for_parts = bool(task.lead_time_h or task.unexplained_delay_h or task.spare)
        self._min_work_h: float = world.scenario.rules.min_work_h
        self._enrol = enrol
        self.steps = self._build_steps(world)
        # By position, for the steps whose random length decides which windows they fit.
        self._length_classes: dict[int, _LengthClasses] = {}
        for step in self.steps:
            limits_h = enrol(self, step)
            if self._must_fit_drawn_length(step):
                self._length_classes[step.position] = _LengthClasses(limits_h)
        self.has_length_classes = bool(self._length_classes)
        work_h = [0.0 if step.is_tow else step.stage.work_h for step in self.steps]
        amounts = (
            task.response_h, task.lead_time_h, task.travel_h, task.parts_cost, *work_h,
            task.unexplained_delay_h,
        )  # fmt: skip
        self._amounts = [0.0 if isinstance(a, Distribution) else float(a) for a in amounts]
        self._quantiles: dict[int, Callable[[float], float]] = {
            place: amount.shape.quantile
            for place, amount in enumerate(amounts)
            if isinstance(amount, Distribution)
        }
        self.draws = len(self._amounts)  # how many random numbers `size` takes
        self.fixed_size = None if self._quantiles else JobSize(self._amounts)

    def size(self, uniforms: list[float]) -> JobSize:
        """Return a job's size. This takes a uniform number for each amount, even a fixed one."""
        amounts = self._amounts.copy()
        for place, quantile in self._quantiles.items():
            amounts[place] = quantile(uniforms[place])
        return JobSize(amounts)

    def step_for(self, position: int, remaining_h: float) -> Step:
        """Return the step under which a job with this much work left should queue.

        If one visit must hold the whole of a random length, jobs of about the same length form a
        *length class*, with its own copy of the step. So a long job does not hold up a short one,
        and each job's wait gets the right causes.
        """
        step = self.steps[position]
        if position not in self._length_classes:
            return step
        classes = self._length_classes[position]
        steps = classes.steps
        least_h = remaining_h if step.is_unbroken else min(remaining_h, self._min_work_h)
        width_h = max(0.25, 2 ** math.floor(math.log2(max(least_h, 1.0))) / 16)
        class_h = math.ceil(least_h / width_h - INSTANT_H) * width_h
        # No class may straddle a fleet's longest window, or a job that fits would be refused.
        limits_h = [*classes.limits_h, math.inf if step.is_unbroken else self._min_work_h]
        class_h = min([class_h, *(limit for limit in limits_h if least_h <= limit + INSTANT_H)])
        if class_h not in steps:
            steps[class_h] = step.of_length(class_h)
            self._enrol(self, steps[class_h])
        return steps[class_h]

    def _must_fit_drawn_length(self, step: Step) -> bool:
        stage = step.stage
        is_drawn = isinstance(stage.work_h, Distribution) and not step.is_tow
        return is_drawn and (stage.unbroken or expected_value(stage.work_h) < self._min_work_h)

    def _build_steps(self, world: World) -> list[Step]:
        task, labels = self.described, world.ledger.steps
        overnight = task.stopped_overnight
        if overnight is None:
            rule = world.scenario.rules.stopped_overnight
            overnight = rule == "all" or (rule == "repairs" and not self.is_service)
        legs, main = _legs_of(task), self.main
        work = Cause.SERVICE if self.is_service else Cause.REPAIR
        steps = []
        for position, (stage, leg) in enumerate(legs):
            is_away = leg in (Leg.TOW_IN, Leg.AT_QUAY)
            work_h = expected_value(stage.work_h)
            step = Step(
                index=len(labels),
                position=position,
                stage=stage,
                leg=leg,
                is_main=position == main,
                stopped_overnight=overnight,
                stopped_until_next=is_away or (overnight and main <= position < len(legs) - 1),
                least_work_h=work_h if stage.unbroken else min(work_h, self._min_work_h),
            )
            if not step.is_tow:
                step.calm = world.stage_calm(stage, leg is Leg.AT_QUAY)
            steps.append(step)
            cause = Cause.TOW if step.is_tow else work
            labels.append(
                StepLabel(
                    self.index, cause, stage is task, leg is Leg.TOW_IN, leg is Leg.AT_QUAY, stage
                )
            )
        return steps


def _legs_of(task: Task) -> list[tuple[Stage, Leg]]:
    legs: list[tuple[Stage, Leg]] = []
    for _, stage in task.stages():
        if stage is task and task.tow_to_port:
            legs += [(stage, Leg.TOW_IN), (stage, Leg.AT_QUAY), (stage, Leg.TOW_OUT)]
        else:
            legs.append((stage, Leg.AT_SITE))
    return legs
