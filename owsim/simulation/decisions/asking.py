"""Asks the policy its questions, and stops the run if it fails or answers wrongly."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable
from numbers import Real
from typing import Any, Final, NamedTuple

import numpy as np

from owsim.errors import PolicyError, users_traceback
from owsim.simulation.decisions.policy import Parameters, Policy, overrides
from owsim.simulation.decisions.views import CharterView, Estimators, HireView, JobView
from owsim.simulation.jobs.job import Job
from owsim.simulation.world import LiveRegion, World
from owsim.units import HOURS_PER_DAY

AGREED: Final = "agreed"
REFUSED_DAYS: Final = "refused_days"


class WaitingJob(NamedTuple):
    """A job as a `priority` rule sees it. Times are hours from the start of the run."""

    asset: str
    component: str
    name: str
    kind: str
    priority: float
    raised_h: float
    now_h: float
    remaining_work_h: float
    power_at_stake_mw: float


PriorityRule = Callable[[WaitingJob], float]  # the highest number goes first


class Decisions:
    """Holds each farm's policy. Farms with the same parameters share one copy."""

    def __init__(self, region: LiveRegion, priority: PriorityRule | None) -> None:
        """A `priority` rule replaces the policy's ranks, and is asked when a job joins a queue.

        If the function was passed here, its errors are raised unchanged. If it belongs to the
        scenario, they become `PolicyError`s, which stop a study.
        """
        code = region.worlds[0].scenario.own_code
        self._priority: Any = code.priority if priority is None else priority
        self._passes_errors = priority is not None
        self.estimators: Estimators = {}
        self._policies: list[Policy] = []
        # Counts of a user's answers, under `AGREED/method/vessel` and `REFUSED_DAYS/method/vessel`.
        self.answers: dict[str, float] = {}
        self._last_refused_day: dict[str, float] = {}
        for world in region.worlds:
            policy = Policy() if code.policy is None else copy.deepcopy(code.policy)
            policy.parameters = Parameters(
                {**policy.parameters, **world.scenario.policy.parameters}
            )
            same = [each for each in self._policies if each.parameters == policy.parameters]
            self._policies.append(same[0] if same else policy)
            self._prepare_counts(policy, world)
        self.ranks_afresh: bool = self._priority is None and bool(self._policies[0].ranks_afresh)
        self.keeps_ranks = self._priority is None and not self.ranks_afresh
        self.decides_calls = overrides(self._policies[0], "should_call")
        self.decides_repairs = overrides(self._policies[0], "should_repair")

    def rank(self, job: Job) -> float:
        view = JobView(job, self.estimators)
        if self._priority is not None:
            seen = WaitingJob(
                view.asset, view.component, view.name, view.kind, view.priority,
                view.raised_h, view.now_h, view.remaining_work_h, view.power_at_stake_mw,
            )  # fmt: skip
            try:
                return float(self._priority(seen))
            except Exception as error:
                if self._passes_errors:
                    raise
                raise _failure("the priority function", job.asset.world, error) from error
        policy: Any = self._policies[job.asset.farm]
        try:
            answer: object = policy.rank(view)
        except (Exception, SystemExit) as error:
            raise _failure(_name(policy, "rank"), job.asset.world, error) from error
        if isinstance(answer, float) and not math.isnan(answer):
            return answer
        if isinstance(answer, Real | np.bool_) and not math.isnan(rank := float(answer)):
            return rank
        raise _wrong_answer(_name(policy, "rank"), job.asset.world, answer, "a number")

    def should_repair(self, job: Job) -> bool:
        return self._ask("should_repair", JobView(job, self.estimators), job.asset.world, "")

    def should_call(self, charter: CharterView, world: World) -> bool:
        return self._ask("should_call", charter, world, charter.vessel)

    def should_release(self, hire: HireView, world: World) -> bool:
        # Keeping a vessel for its firmly agreed days does not count as a refusal.
        counts = bool(self.answers) and (hire.is_past_term or hire.terms.release_early)
        return self._ask("should_release", hire, world, hire.vessel if counts else None)

    def _ask(self, method: str, view: object, world: World, counted_for: str | None) -> bool:
        policy = self._policies[world.index]
        try:
            answer = getattr(policy, method)(view)
        except (Exception, SystemExit) as error:
            raise _failure(_name(policy, method), world, error) from error
        if not isinstance(answer, bool | np.bool_):
            raise _wrong_answer(_name(policy, method), world, answer, "True or False")
        if self.answers and counted_for is not None:
            self._count(f"{method}/{counted_for}", bool(answer), world.env.now // HOURS_PER_DAY)
        return bool(answer)

    def _prepare_counts(self, policy: Policy, world: World) -> None:
        """Start every count at 0, so that all replications have the same entries."""
        chartered = [name for name, vessel in world.scenario.vessels.items() if vessel.charter]
        asked = {"should_call": chartered, "should_release": chartered, "should_repair": [""]}
        for method, vessels in asked.items():
            for vessel in vessels if overrides(policy, method) else []:
                for count in (AGREED, REFUSED_DAYS):
                    self.answers[f"{count}/{method}/{vessel}"] = 0.0

    def _count(self, question: str, answer: bool, day: float) -> None:
        key = f"{AGREED if answer else REFUSED_DAYS}/{question}"
        if key in self.answers and (answer or self._last_refused_day.get(question) != day):
            self.answers[key] += 1
            if not answer:
                self._last_refused_day[question] = day


def _name(policy: object, method: str) -> str:
    return f"{type(policy).__name__}.{method}"


def _failure(asked: str, world: World, error: BaseException) -> PolicyError:
    """Return an error with the user's traceback in its message, which survives any worker."""
    return PolicyError(f"{_when(world)}, {asked} raised an error:\n{users_traceback(error)}")


def _wrong_answer(asked: str, world: World, answer: object, wanted: str) -> PolicyError:
    return PolicyError(f"{_when(world)}, {asked} returned {answer!r:.80}. Return {wanted}.")


def _when(world: World) -> str:
    now_h = world.env.now
    return f"At {world.moment(now_h).isoformat(' ', 'minutes')} (hour {now_h:.1f} of the run)"
