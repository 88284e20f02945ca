"""One replication by week, if the run is in days, and by open job and defect of `today`."""

from typing import Any

import numpy as np

from owsim.results.axes import Axes, Periods, total_by
from owsim.results.backlog import closing_times_h
from owsim.results.wait_causes import WaitCauses
from owsim.simulation.replication import Replication
from owsim.units import Floats


def work_by_week(replication: Replication, axes: Axes, cost: Floats) -> dict[str, Floats]:
    """Return each week's direct cost and closing backlog. `cost` is by period and kind."""
    periods = axes.periods
    closed_h = np.sort(np.minimum(*closing_times_h(replication)))
    ends_h = np.cumsum(periods.by_week(periods.hours))
    backlog = np.searchsorted(axes.jobs["raised_h"], ends_h) - np.searchsorted(closed_h, ends_h)
    return {
        "direct_cost_by_week": periods.by_week(cost.sum(axis=1)),
        "backlog_by_week": backlog.astype(float),
    }


def outlook_labels(replication: Replication, periods: Periods) -> dict[str, Any]:
    """Return the dataset's coordinates for weeks and open jobs, if the run has them."""
    scenario, labels = replication.scenario, dict[str, Any]()
    if scenario.run.days:
        first_days = np.datetime64(scenario.run.start) + np.arange(0, scenario.run.days, 7)
        labels["week"] = first_days.astype("datetime64[ns]")
        labels["week_h"] = ("week", periods.by_week(periods.hours))
    if listed := scenario.today.listed:
        labels["open_job"] = np.array(list(listed), dtype=str)
    return labels


def follow_open_jobs(
    replication: Replication, lost_mwh: Floats, lost_revenue: Floats
) -> dict[str, Floats]:
    """Return what became of each entry of `Today.listed`, given the losses of every job.

    If a defect fails before it is repaired, the repair of that failure counts for its entry too.
    """
    ledger, count = replication.ledger, len(replication.scenario.today.listed)
    if not count:
        return {}
    listed = ledger.listed.read()
    entry_of = np.full(len(ledger.jobs), count)  # unlisted jobs go to an extra entry
    entry_of[listed["job"]] = listed["entry"]

    def total(values: Floats) -> Floats:
        return total_by(values, (entry_of, count + 1))[:count]

    closed_h = np.zeros(count)
    jobs_closed_h = np.minimum(*closing_times_h(replication))
    np.maximum.at(closed_h, listed["entry"], jobs_closed_h[listed["job"]])
    causes = WaitCauses(replication)
    phases = causes.of_jobs(entry_of < count)
    return {
        "open_job_finished_h": np.where(closed_h < np.inf, closed_h, np.nan),
        "open_job_failed": total_by(None, (listed["entry"], count)) - 1,
        "open_job_h": causes.hours(phases, entry_of[phases.job], count),
        "open_job_lost_energy_mwh": total(lost_mwh),
        "open_job_lost_revenue": total(lost_revenue),
    }
