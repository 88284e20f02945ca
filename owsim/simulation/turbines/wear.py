"""What comes with age: wear failures, their warnings, and preventive replacement."""

from __future__ import annotations

import math
from collections.abc import Callable

from owsim.reliability.hazards.terms import Wear
from owsim.schema.equipment import PreventiveReplacement
from owsim.simulation.jobs.job import Job
from owsim.simulation.jobs.tasks import JobSize, PreparedTask
from owsim.simulation.streams import Purpose, Streams
from owsim.simulation.turbines.failures import (
    Ageing,
    Defect,
    FailureSource,
    LivePart,
    ModeTasks,
    draw_size,
)
from owsim.simulation.turbines.wear_clock import Timer, WearClock
from owsim.units import HOURS_PER_DAY, HOURS_PER_YEAR

# A new defect shows no sooner than this. Otherwise a part whose life is shorter than its warning
# time, with a repair that takes no time, would be repaired for ever in one instant.
_SOONEST_NEW_DEFECT_YEARS = 1 / HOURS_PER_YEAR


class Age:
    """An age that is measured on an asset's wear clock, and the timers set for that age."""

    def __init__(self, clock: WearClock, on_energy: bool, years_at_start: float, key: int) -> None:
        self._clock, self._key = clock, key
        self._on_energy = on_energy
        self._born_years = -years_at_start  # what the clock showed when the age was zero
        self._timers: list[Timer] = []

    def years(self) -> float:
        return max(self._clock.years(self._on_energy) - self._born_years, 0.0)

    def take_away(self, share: float) -> None:
        self._born_years += share * self.years()

    def call_at(self, age_years: float, action: Callable[[], None]) -> None:
        if age_years < math.inf:
            years = self._born_years + age_years
            self._timers.append(self._clock.set_timer(years, self._on_energy, self._key, action))

    def call_off(self) -> None:
        while self._timers:
            self._timers.pop().is_called_off = True


class WearSource(FailureSource):
    """Draws the age of its next failure, and draws again after each repair that affects it."""

    def __init__(
        self,
        streams: Streams,
        part: LivePart,
        tasks: ModeTasks,
        key: int,
        mechanism: int,
        hazard: Wear,
        age: Age,
    ) -> None:
        super().__init__(streams, part, tasks, key, mechanism, hazard.renews_part)
        self._hazard = hazard
        self._age = age
        self._number = -1
        self._is_drawn = False
        self._job: Job | None = None  # the repair of its last failure, while that is open
        self._defect: Defect | None = None
        self._failure_age = 0.0  # as last drawn; 0 once a repair has lowered the age
        self._draw_next_failure()

    def after_repair(self, restoration: float) -> None:
        self._restore(restoration)
        if self._job and not self._job.is_open:  # it was cancelled
            self._job = None
        if self._job is None and (restoration or not self._is_drawn):
            self._draw_next_failure()

    def finished(self, restoration: float, job: Job) -> None:
        if not self.renews_part:
            self._restore(restoration)
        if job is self._job or (self._defect and job is self._defect.job):
            self._job, self._is_drawn = None, False
        super().finished(restoration, job)

    def wait_for(self, job: Job) -> None:
        """Draw no failure until this repair, which was open when the run started, is done."""
        self._age.call_off()
        self._job, self._is_drawn, self._failure_age = job, False, 0.0

    def _restore(self, share: float) -> None:
        if share:
            self._age.take_away(share)
            self._failure_age = 0.0

    def _draw_next_failure(self) -> None:
        age = self._age
        age.call_off()
        if self._defect:
            self._defect.forget()
        self._defect, self._is_drawn = None, True
        self._number += 1
        rng = self.streams.at(self.key, self.part.asset.key, Purpose.TIMING, self._number)
        # If the last failure was averted, start from its age, so that no hazard counts twice.
        from_age = max(age.years(), self._failure_age)
        scale, failure_age = self.part.rate_scale, math.inf
        if scale > 0:
            failure_age = self._hazard.failure_age(from_age, rng.standard_exponential() / scale)
        self._failure_age = failure_age
        if monitoring := self.tasks.monitoring:
            show_age = failure_age - monitoring.warning_days * HOURS_PER_DAY / HOURS_PER_YEAR
            if self._number:
                show_age = min(max(show_age, age.years() + _SOONEST_NEW_DEFECT_YEARS), failure_age)
            age.call_at(show_age, self._show)
        age.call_at(failure_age, self._wear_out)

    def _show(self) -> None:
        self._defect = Defect(self, self._number)

    def _wear_out(self) -> None:
        self._is_drawn = False
        defect = self._defect
        if defect is None or defect.becomes_failure():
            self._job = self.fail(self._number, defect)
        else:
            self._job = defect.job


class AgeLimit(Ageing):
    """Raises a part's preventive replacement when the part reaches its age limit."""

    def __init__(
        self, streams: Streams, part: LivePart, task: PreparedTask, key: int, age: Age
    ) -> None:
        assert isinstance(task.described, PreventiveReplacement)
        self._streams = streams
        self._part = part
        self._task = task
        self._key = key
        self._age = age
        self._limit_years = task.described.at_age_years
        self._job: Job | None = None
        self._number = 0
        age.call_at(self._limit_years, self._replace)

    def after_repair(self, restoration: float) -> None:
        if restoration:
            self._age.take_away(restoration)
            self._age.call_off()
            self._age.call_at(self._limit_years, self._replace)

    def _replace(self) -> None:
        if self._job and self._job.is_open:
            return
        part, task = self._part, self._task
        size = draw_size(self._streams, task, self._key, part.asset, Purpose.JOB, self._number)
        self._number += 1
        self.raise_job(size)

    def raise_job(self, size: JobSize) -> Job:
        part = self._part
        self._job = part.raise_job(self._task, size, 0, 1.0, lambda job: part.repaired(job, 1.0))
        return self._job
