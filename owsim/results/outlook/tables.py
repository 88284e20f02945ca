"""The outlook's tables. Each figure is computed in every replication before quantiles are taken."""

import numpy as np
import pandas as pd
import xarray as xr

from owsim.results.dataset import turbine_hours
from owsim.results.metrics import availabilities
from owsim.results.money.time_value import TimeValue
from owsim.results.statistics import estimate
from owsim.scenario.loading import Scenario
from owsim.schema.today import OpenJob
from owsim.units import HOURS_PER_DAY, Floats

QUANTILES = {"q10": 0.1, "q50": 0.5, "q90": 0.9}


def week_table(data: xr.Dataset) -> pd.DataFrame:
    """Return a row for each week, by its first day: means, with their 10 and 90 % quantiles."""
    if "week" not in data.dims:
        return pd.DataFrame(index=pd.DatetimeIndex([], name="week"))
    data = data.isel(week=data.week_h > 0)  # drop the weeks in which the farm is closed
    columns = {"days": np.ceil(data.week_h.to_numpy() / HOURS_PER_DAY).astype(int)}
    figures = _figures(data, whole_run=False) | {"backlog_jobs": data.backlog_by_week.to_numpy()}
    for name, samples in figures.items():
        low, high = np.quantile(samples, [0.1, 0.9], axis=0)
        columns |= {name: samples.mean(axis=0), f"{name}_q10": low, f"{name}_q90": high}
    return pd.DataFrame(columns, pd.DatetimeIndex(data.week.to_numpy(), name="week"))


def open_job_rows(table: pd.DataFrame) -> pd.DataFrame:
    """Return the table of open jobs with its dates as text, for JSON."""
    names = [name for name in table.columns if name.startswith("finish_")]
    return table.assign(**{name: table[name].dt.strftime("%Y-%m-%dT%H:%M") for name in names})


def period_samples(data: xr.Dataset) -> dict[str, Floats]:
    """Return each replication's availability, energy and money over the whole run."""
    return {name: samples[:, 0] for name, samples in _figures(data, whole_run=True).items()}


def total_table(scenario: Scenario, data: xr.Dataset) -> pd.DataFrame:
    """Return a row for each figure of the whole run: its mean, 95 % interval and quantiles."""
    if "week" not in data.dims:
        return pd.DataFrame(index=pd.Index([], name="figure"))
    samples = period_samples(data)
    for name in ["revenue", *["owner_cost"] * bool(scenario.contracts)]:
        samples[name] = (
            data[f"{name}_per_year"].to_numpy() * TimeValue.of(scenario, data).open_years
        )
    samples["open_work_cost"] = data.open_work_cost.to_numpy()
    return pd.DataFrame(
        list(map(estimate, samples.values())), pd.Index(list(samples), name="figure")
    )


def open_job_table(scenario: Scenario, data: xr.Dataset) -> pd.DataFrame:
    """Return a row for each job or defect of `today`. A date beyond the run's end is NaT."""
    listed = scenario.today.listed
    index = pd.Index(list(listed), name="open_job")
    if not listed:
        return pd.DataFrame(index=index)
    finished_h = data.open_job_finished_h.fillna(np.inf).to_numpy()
    # Do not interpolate: a quantile is then some replication's finish, or infinite if unfinished.
    hours = np.quantile(finished_h, list(QUANTILES.values()), axis=0, method="inverted_cdf")
    minutes = np.where(hours < np.inf, hours * 60, np.nan).round()
    dates = {
        f"finish_{name}": pd.Timestamp(scenario.run.start) + pd.to_timedelta(row, unit="min")
        for name, row in zip(QUANTILES, minutes, strict=True)
    }
    by_cause = data.open_job_h.mean("replication").to_pandas()
    entries = listed.values()
    columns = {
        "turbine": [entry.turbine for entry in entries],
        "job": [each.job if isinstance(each, OpenJob) else each.failure for each in entries],
        "kind": ["open_job" if isinstance(each, OpenJob) else "defect" for each in entries],
        **dates,
        "chance_finished": (finished_h < np.inf).mean(axis=0),
        "chance_fails_first": data.open_job_failed.mean("replication").to_numpy(),
        "main_cause": by_cause.idxmax(axis=1).to_numpy(),
        "lost_energy_mwh": data.open_job_lost_energy_mwh.mean("replication").to_numpy(),
        "lost_revenue": data.open_job_lost_revenue.mean("replication").to_numpy(),
    }
    return pd.DataFrame(columns, index)


def _figures(data: xr.Dataset, whole_run: bool) -> dict[str, Floats]:
    def weekly(name: str) -> Floats:
        values = data[f"{name}_by_week"].to_numpy()
        return values.sum(axis=1, keepdims=True) if whole_run else values

    by_week_h = turbine_hours(data, "week").to_numpy()
    turbine_h = by_week_h.sum() if whole_run else by_week_h
    potential_mwh, lost_mwh = weekly("potential_energy_mwh"), weekly("lost_energy_mwh")
    shares = availabilities(weekly("downtime_h"), turbine_h, lost_mwh, potential_mwh)
    return {
        **{f"availability_{basis}": share for basis, share in shares.items()},
        "energy_mwh": potential_mwh - lost_mwh,
        "lost_energy_mwh": lost_mwh,
        "lost_revenue": weekly("lost_revenue"),
        "direct_cost": weekly("direct_cost"),
    }
