"""Turning a scenario's tasks into job types: their steps, lanes, priority and amounts."""

from __future__ import annotations

from itertools import pairwise

from owsim.schema.amounts import Distribution
from owsim.schema.tasks import Service, Stage, Task
from owsim.simulation.dispatcher import Dispatcher
from owsim.simulation.hiring import Chartering
from owsim.simulation.ledger import Cause, JobLabel, StepLabel
from owsim.simulation.orders import JobType, Lane, Leg, Step, as_amounts, legs_of
from owsim.simulation.world import World

_TOWS = (Leg.TOW_IN, Leg.TOW_OUT)
_RANK_APART = 2**40  # more than any order's number, so that one sum sorts by rank and then by age


class JobTypes:
    def __init__(self, world: World, dispatcher: Dispatcher) -> None:
        self._world = world
        self._dispatcher = dispatcher
        stated = {task.priority for _, task in world.scenario.tasks() if task.priority is not None}
        priorities = sorted({0, 1, 2} | stated, reverse=True)
        self._rank_of = {priority: rank for rank, priority in enumerate(priorities)}
        self._head_start = world.scenario.policy.finish_begun_jobs * len(priorities) * _RANK_APART

    def add(self, task: Task, label: JobLabel, stops_asset: bool = False) -> JobType:
        """`stops_asset` says whether the fault behind it does, which makes it urgent."""
        scenario, ledger = self._world.scenario, self._world.ledger
        is_service = isinstance(task, Service)
        priority = task.priority
        if priority is None:
            priority = 0 if is_service else 2 if stops_asset else 1
        overnight = task.stopped_overnight
        if overnight is None:
            rule = scenario.rules.stopped_overnight
            overnight = rule == "all" or (rule == "repairs" and not is_service)

        legs = legs_of(task)
        rank = is_service if scenario.policy.priority == "age" else self._rank_of[priority]
        steps = self._steps(task, legs, overnight, rank * _RANK_APART)
        ledger.jobs.append(label)
        waits = (task.response_h, task.lead_time_h, task.travel_h)
        work_h = [0.0 if leg in _TOWS else stage.work_h for stage, leg in legs]
        inputs = (*waits, task.parts_cost, *work_h)
        is_drawn = any(isinstance(amount, Distribution) for amount in inputs)
        return JobType(
            index=len(ledger.jobs) - 1,
            label=label,
            task=task,
            first_step=steps[0],
            priority=priority,
            inputs=inputs,
            fixed=None if is_drawn else as_amounts(inputs),
            starts_at_once=not (any(waits) or task.spare is not None or task.tow_to_port),
        )

    def _steps(
        self, task: Task, legs: list[tuple[Stage, Leg]], overnight: bool, place: int
    ) -> list[Step]:
        ledger = self._world.ledger
        main = len(task.before)
        work = Cause.SERVICE if isinstance(task, Service) else Cause.REPAIR
        steps = []
        for position, (stage, leg) in enumerate(legs):
            cause = Cause.TOW if leg in _TOWS else work
            ledger.steps.append(
                StepLabel(len(ledger.jobs), cause, stage is task, leg is Leg.TOW_IN)
            )
            lanes = self._lanes(task, stage, leg)
            hirings = [lane.fleet.hiring for lane in lanes]
            is_away = leg in (Leg.TOW_IN, Leg.AT_QUAY)
            steps.append(
                Step(
                    index=len(ledger.steps) - 1,
                    position=position,
                    leg=leg,
                    unbroken=stage.unbroken,
                    stops_asset=stage.stops_turbine or leg is not Leg.AT_SITE,
                    stopped_overnight=overnight,
                    needs_parts=position == main,
                    keeps_stop=is_away or (overnight and main <= position < len(legs) - 1),
                    lanes=lanes,
                    reason=lanes[0].reason if lanes else int(Cause.RESPONSE),
                    place=place,
                    place_when_begun=place - self._head_start,
                    charters=tuple(each for each in hirings if isinstance(each, Chartering)),
                )
            )
        waits_for_parts = bool(task.lead_time_h) or task.spare is not None
        for step, following in pairwise(steps):
            step.following = following
            if not (following.needs_parts and waits_for_parts):
                following.carries_on = any(each in step.charters for each in following.charters)
        return steps

    def _lanes(self, task: Task, stage: Stage, leg: Leg) -> tuple[Lane, ...]:
        dispatcher = self._dispatcher
        names = stage.vessel
        fleets = [dispatcher.quay] if leg is Leg.AT_QUAY else [dispatcher.fleets[n] for n in names]
        low_wind = task.low_wind if isinstance(task, Service) and stage is task else None
        lanes = tuple(filter(None, (fleet.lane_for(stage, leg, low_wind) for fleet in fleets)))
        assert lanes or not fleets, "loading refuses a stage that no fleet can serve"
        return lanes
