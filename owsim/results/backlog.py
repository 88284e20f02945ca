"""Jobs raised, finished and left open, and those that seem to wait for ever."""

from __future__ import annotations

import numpy as np

from owsim.results.axes import Axes, total_by
from owsim.results.wait_causes import WaitCauses
from owsim.simulation.access.spans import Spans
from owsim.simulation.ledger import Access, Cause
from owsim.simulation.replication import Replication
from owsim.units import HOURS_PER_DAY, Floats

STUCK_AFTER_DAYS = 365
UNSERVED_AFTER_DAYS = 30  # for a kind of work that has never been finished


def closing_times_h(replication: Replication) -> tuple[Floats, Floats]:
    """Return when each job was finished, and when it was cancelled. Infinity means it was not."""
    ledger = replication.ledger
    times = []
    for rows in (ledger.finishes.read(), ledger.cancellations.read()):
        time_h = np.full(len(ledger.jobs.read()), np.inf)
        time_h[rows["job"]] = rows["time_h"]
        times.append(time_h)
    return times[0], times[1]


def count_jobs(replication: Replication, axes: Axes) -> dict[str, Floats]:
    """Return the roll-up's arrays of failures, jobs and backlog."""
    ledger, jobs, periods = replication.ledger, axes.jobs, axes.periods
    finished_h, cancelled_h = closing_times_h(replication)
    closed_h = np.minimum(finished_h, cancelled_h)
    task, period_count = (axes.task_of_job, len(axes.tasks)), len(periods.year)
    opened = total_by(None, (periods.at(jobs["raised_h"]), period_count))
    closed = total_by(None, (periods.at(closed_h[closed_h < np.inf]), period_count))
    is_failure = np.array([label.kind == "corrective" for label in ledger.tasks], dtype=float)
    failures = total_by(
        is_failure[jobs["task"]],
        (axes.component_of_job, len(axes.components)),
        (jobs["mechanism"], len(ledger.mechanisms)),
    )
    open_h = np.minimum(closed_h, replication.calendar.horizon_h) - jobs["raised_h"]
    is_farm_open = periods.by_month(periods.hours) > 0
    return {
        "failures": failures[:, 1:],  # column 0 holds the jobs that no failure raised
        "jobs_raised": total_by(None, task),
        "jobs_finished": total_by(finished_h < np.inf, task),
        "jobs_cancelled": total_by(cancelled_h < np.inf, task),
        "jobs_open_h": total_by(open_h, task),
        "jobs_stuck": _stuck_jobs(replication, axes, closed_h == np.inf),
        "backlog_by_month": np.cumsum(periods.by_month(opened - closed)) * is_farm_open,
    }


def _stuck_jobs(replication: Replication, axes: Axes, is_open: np.ndarray) -> Floats:
    """Count the open jobs that have queued too long without a visit, by task and main cause."""
    ledger, horizon_h = replication.ledger, replication.calendar.horizon_h
    stuck = np.zeros((len(axes.tasks), len(Cause)))
    visits, waits = ledger.visits.read(), ledger.waits.read()
    waits = waits[is_open[waits["job"]]]
    in_queue: list[int] = [Cause.OFF_SHIFT, Cause.NO_BERTH, Cause.OTHER_WORK]
    in_queue += range(len(Cause), len(ledger.reasons))
    queued = np.isin(waits["reason"], in_queue)
    progress_h = np.where(is_open, axes.jobs["raised_h"], np.inf)
    np.maximum.at(progress_h, visits["job"], visits["end_h"])
    np.maximum.at(progress_h, waits["job"][~queued], waits["end_h"][~queued])
    ever_finished = np.zeros(len(axes.tasks), dtype=bool)
    ever_finished[axes.task_of_job[ledger.finishes.read()["job"]]] = True
    limit_days = np.where(ever_finished, STUCK_AFTER_DAYS, UNSERVED_AFTER_DAYS)
    limit_h = limit_days[axes.task_of_job] * HOURS_PER_DAY
    suspects = np.flatnonzero(horizon_h - progress_h > limit_h)
    if not suspects.size:
        return stuck

    waits = waits[np.isin(waits["job"], suspects) & (waits["start_h"] >= progress_h[waits["job"]])]
    causes = WaitCauses(replication)
    phases = causes.of_waits(waits)
    hours = causes.hours(phases, np.searchsorted(suspects, phases.job), len(suspects))
    # One mobilisation is normal, however long it takes. Only repeated ones suggest a stuck job.
    hires = ledger.hires.read()
    hours[:, Cause.MOBILISATION] -= (hires["start_h"] - hires["called_h"]).max(initial=0)
    hours = hours.clip(0)
    troubling_h = hours.copy()
    for reason in np.unique(waits["reason"]):
        if isinstance(accesses := ledger.reasons[reason], tuple):
            rows = np.isin(suspects, waits["job"][waits["reason"] == reason])
            temporary = np.array(
                [c for a in accesses for c in _temporary_causes(replication, a)], int
            )
            troubling_h[np.ix_(rows, temporary)] = 0
    confirmed = (troubling_h.sum(axis=1) > limit_h[suspects]) | (
        hours.sum(axis=1) > STUCK_AFTER_DAYS * HOURS_PER_DAY
    )
    hours[:, Cause.MOBILISATION] = np.minimum(hours[:, Cause.MOBILISATION], 1e-3)
    np.add.at(stuck, (axes.task_of_job[suspects[confirmed]], hours.argmax(axis=1)[confirmed]), 1)
    return stuck


def _temporary_causes(replication: Replication, access: Access) -> list[Cause]:
    """Return the causes of waiting that are bound to end, such as winter weather."""
    vessels, hires = list(replication.scenario.vessels.values()), replication.ledger.hires.read()
    if access.fleet is None:  # the quay
        return []
    vessel, hires = vessels[access.fleet], hires[hires["fleet"] == access.fleet]
    chances = access.chances
    if vessel.charter:
        is_hired_again = len(hires) > 0 or vessel.charter.max_wait_days is not None
    else:
        is_hired_again = bool(vessel.season) or any(
            c.every_years for c in vessel.campaigns.values()
        )
        chances &= Spans.covering(hires["start_h"], hires["end_h"])
    if not len(chances):
        return []
    barriers = [Cause.WEATHER, Cause.FORECAST, Cause.TIDE, Cause.OFF_SHIFT, Cause.CLOSURE]
    return [*barriers, Cause.NOT_HIRED] if is_hired_again else barriers
