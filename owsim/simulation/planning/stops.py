"""Decides whether to stop a running turbine for work that the forecast will interrupt."""

from __future__ import annotations

import math
from typing import Final

from owsim.simulation.access.spans import INSTANT_H, Spans
from owsim.simulation.jobs.job import Job
from owsim.units import HOURS_PER_DAY

_LONG_PAUSE_H: Final = 2 * HOURS_PER_DAY  # assumed
_PATIENCE_H: Final = 7 * HOURS_PER_DAY  # assumed
_LOOK_AHEAD_H: Final = 45 * HOURS_PER_DAY


class _Stop:
    """A stop for work, from the start of its first spell to the end of its last."""

    def __init__(self, start_h: float, end_h: float, resumes_h: float) -> None:
        self.start_h, self.end_h = start_h, end_h
        self.resumes_h = resumes_h  # the end of its first long pause; infinite if none


def would_stop_for_long(job: Job) -> bool:
    """Whether beginning the job's step stops a running asset until the step is done."""
    step = job.step
    return step.stopped_overnight and step.stops_asset and not job.keeps_asset_stopped


def best_start_h(
    job: Job,
    windows: Spans,
    ready_h: float,
    overhead_h: float,
    end_by_h: float,
) -> float:
    """Return when to begin: at `ready_h`, or after a long pause that would keep the asset off.

    A later start must save more stopped hours than `_long_pause_h`, and more than it delays the
    finish. `overhead_h` is the part of each window that is not work.
    """
    horizon_h, pause_h = ready_h + _LOOK_AHEAD_H, _long_pause_h(job, ready_h)
    best_h, best = ready_h, _stop_from(ready_h, job, windows, overhead_h, pause_h, horizon_h)
    later = best
    while later and best and later.resumes_h < math.inf:
        from_h = later.resumes_h
        later = _stop_from(from_h, job, windows, overhead_h, pause_h, horizon_h)
        if later is None or best.end_h <= end_by_h < later.end_h:
            break
        delay_h = later.end_h - best.end_h
        saved_h = later.start_h - best.start_h - delay_h
        if saved_h > pause_h and saved_h * job.output > delay_h:
            best_h, best = from_h, later
    return best_h


def _long_pause_h(job: Job, ready_h: float) -> float:
    """Return how long a pause must be before it is worth avoiding.

    For short work, even a night is long. But a busy fleet may never have a whole day free, so after
    a week's wait only a pause of two days counts.
    """
    is_patient = ready_h - job.waiting_since_h < _PATIENCE_H
    return min(job.remaining_h, _LONG_PAUSE_H) if is_patient else _LONG_PAUSE_H


def _stop_from(
    ready_h: float, job: Job, windows: Spans, overhead_h: float, pause_h: float, until_h: float
) -> _Stop | None:
    """Return the stop if work begins at `ready_h`; None if it is not done by `until_h`."""
    remaining_h, start_h, paused_h, resumes_h = job.remaining_h, math.inf, math.inf, math.inf
    span = windows.first_after(ready_h)
    opens_h = max(windows.start_of(span), ready_h)
    while opens_h <= until_h < math.inf:
        closes_h = windows.end_of(span)
        if (work_h := closes_h - opens_h - overhead_h) > 0.0:
            if opens_h < start_h:
                start_h = opens_h
            elif opens_h - paused_h > pause_h and opens_h < resumes_h:
                resumes_h = opens_h
            if remaining_h <= work_h + INSTANT_H:
                return _Stop(start_h, opens_h + overhead_h + remaining_h, resumes_h)
            remaining_h, paused_h = remaining_h - work_h, closes_h
        span += 1
        opens_h = windows.start_of(span)
    return None
