"""One replication's jobs as a maintenance log, in the form that `reliability fit` reads."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from owsim.results.axes import Axes, total_by
from owsim.results.backlog import closing_times_h
from owsim.results.losses import find_losses
from owsim.results.usage import Usage, hours_of
from owsim.simulation.ledger import Cause, TaskLabel
from owsim.simulation.replication import Replication
from owsim.units import Floats


def build_job_log(replications: Mapping[str, Replication]) -> pd.DataFrame:
    """Return a row for each job raised. A cluster's rows name their farm, and are in time order."""
    logs = {name: _log_of(replication) for name, replication in replications.items()}
    if "" in logs:
        return logs[""]
    log = pd.concat(logs, names=["farm"]).reset_index("farm")
    return log.sort_values("failed_at", kind="stable", ignore_index=True)


def _log_of(replication: Replication) -> pd.DataFrame:
    ledger, scenario, calendar = replication.ledger, replication.scenario, replication.calendar
    axes = Axes(replication)
    jobs, visits = axes.jobs, ledger.visits.read()
    count = len(jobs)

    def moments(time_h: Floats) -> pd.Series:
        seconds = np.round(np.where(time_h < calendar.horizon_h, time_h * 3600, np.nan))
        return pd.Series(pd.Timestamp(calendar.start) + pd.to_timedelta(seconds, unit="s"))

    def by_job(numbers: np.ndarray, values: np.ndarray, otherwise: object) -> np.ndarray:
        column = np.full(count, otherwise, dtype=values.dtype)
        column[numbers] = values
        return column

    started_h = np.full(count, np.inf)
    np.minimum.at(started_h, visits["job"], visits["start_h"])
    finished_h, cancelled_h = closing_times_h(replication)
    finishes, outages = ledger.finishes.read(), ledger.outages.read()
    faults = outages[outages["is_fault"] & (outages["start_h"] == jobs["raised_h"][outages["job"]])]
    usage = Usage(replication, axes.periods)
    is_work = np.array([step.cause != Cause.TOW for step in ledger.steps], dtype=bool)
    is_main = np.array([step.is_main for step in ledger.steps], dtype=bool)
    afloat = is_main[usage.visits_by_vessels["step"]]
    fleet = usage.fleet_of_hire[usage.hire_of_visit[afloat]]
    vessel = np.array(list(scenario.vessels), dtype=object)[fleet]
    staffed = visits[is_main[visits["step"]] & (visits["team"] > 0)]
    towed_tasks = [step.task for step in ledger.steps if step.is_towing_in]
    losses = find_losses(replication)
    stopped_h = (losses.end_h - losses.start_h) * (losses.share == 1)
    labels = pd.DataFrame(ledger.tasks, columns=TaskLabel._fields).iloc[jobs["task"]]
    assets = scenario.plant.assets
    return pd.DataFrame(
        {
            "turbine": np.array([asset.name for asset in assets], dtype=object)[jobs["asset"]],
            "asset_kind": np.array([asset.kind for asset in assets], dtype=object)[jobs["asset"]],
            "component": labels["component"].to_numpy(),
            "part": labels["part"].to_numpy(),
            "failure": labels["name"].to_numpy(),
            "mechanism": np.array(ledger.mechanisms, dtype=object)[jobs["mechanism"]],
            "severity": labels["severity"].to_numpy(),
            "kind": labels["kind"].to_numpy(),
            "failed_at": moments(np.minimum(jobs["raised_h"], calendar.horizon_h - 1 / 3600)),
            "ordered_at": moments(jobs["raised_h"] + jobs["response_h"]),
            "started_at": moments(started_h),
            "finished_at": moments(finished_h),
            "cancelled_at": moments(cancelled_h),
            "work_h": total_by(hours_of(visits) * is_work[visits["step"]], (visits["job"], count)),
            "downtime_h": total_by(stopped_h, (losses.job, count)),
            "vessel": by_job(usage.visits_by_vessels["job"][afloat], vessel, ""),
            "technicians": by_job(staffed["job"], staffed["team"], 0),
            "tow_to_port": np.isin(jobs["task"], towed_tasks),
            "output_until_repair": by_job(faults["job"], faults["output"], 1.0),
            "cost": np.where(
                finished_h < np.inf, by_job(finishes["job"], finishes["parts_cost"], 0), np.nan
            ),
            "renews": labels["renews"].to_numpy(),
        }
    )
