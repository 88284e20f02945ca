"""A run's results as tables, all of them groupings of its dataset."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, Self

import numpy as np
import pandas as pd
import xarray as xr

from owsim.errors import InputError
from owsim.results.activities import Activity
from owsim.results.backlog import STUCK_AFTER_DAYS, UNSERVED_AFTER_DAYS
from owsim.results.dataset import FORMAT, turbine_hours
from owsim.results.metrics import METRICS, ratio
from owsim.results.money.budget import Budget, budget_of, detail_table
from owsim.results.money.parties import contract_table, settlement_table
from owsim.results.money.time_value import TimeValue
from owsim.results.outlook.tables import open_job_rows, open_job_table, total_table, week_table
from owsim.results.statistics import estimate, half_width
from owsim.scenario.loading import Scenario
from owsim.scenario.region import in_farm
from owsim.schema.base import suggest
from owsim.schema.equipment import UNATTRIBUTED
from owsim.schema.scenario_file import Run
from owsim.units import HOURS_PER_YEAR, Bools

POLICY_WARNINGS = "policy_warnings"  # the dataset's attribute with one warning a line

_COMPONENT_KEYS = [
    "failures_per_turbine_year",
    "downtime_h_per_turbine_year",
    "lost_revenue_per_year",
    "direct_cost_per_year",
]
_REMEDIES = {
    "weather": "The weather limits may leave no window that is long enough.",
    "forecast": "The forecast, with the limits' alpha, may show no window that is long enough.",
    "off_shift": "The job may be longer than the shift allows; more vessels would not help.",
    "tide": "The tide may never leave time to go out, work and come in within a shift.",
    "vessel_breakdown": "The vessels may be out of order too much of the time.",
    "closure": "The vessel may be closed or away too much of the time.",
    "not_hired": "No vessel was hired: check the charter's triggers, the season or the campaigns.",
    "mobilisation": "Each charter may end before the work can be done.",
    "no_vessel": "There are too few vessels, or each hire ends before the work can be done.",
    "no_technicians": "There are too few technicians.",
    "no_berth": "There are too few berths.",
}


@dataclass(frozen=True, eq=False, repr=False)
class RunTables:
    """Means over the replications, with a 95 % interval for each table's main figures."""

    scenario: Scenario
    dataset: xr.Dataset
    sample_month: xr.Dataset
    by_farm: Mapping[str, Self] = field(default_factory=dict, kw_only=True)
    """Internal: the results of a cluster's farms. One farm's results have none."""

    def farm(self, name: str) -> Self:
        """Return the results of one farm of a cluster, including its share of shared costs."""
        farms = self.by_farm or {self.scenario.name: self}
        if name in farms:
            return farms[name]
        if name in (self.scenario.farms or ()):
            problem = "this farm enters operation after the run has ended"
            raise InputError(problem, key="name", value=name, remedy="Run more years.")
        raise InputError(
            "there is no such farm", key="name", value=name, remedy=suggest(name, farms)
        )

    @cached_property
    def farms(self) -> pd.DataFrame:
        """By farm: each metric's mean. Figures per year are means over that farm's open years."""
        farms = {name: self.farm(name) for name in self.by_farm or [self.scenario.name]}
        table = pd.DataFrame([each.summary["mean"].to_dict() for each in farms.values()])
        return table.set_axis(pd.Index(list(farms), name="farm"))

    @cached_property
    def summary(self) -> pd.DataFrame:
        """By metric: the mean, its 95 % interval, and quantiles across replications."""
        metrics = {name: self.dataset.variables[name] for name in METRICS if name in self.dataset}
        rows = [estimate(values.values) for values in metrics.values()]
        table = pd.DataFrame(rows, pd.Index(list(metrics), name="metric"))
        return table.assign(unit=[values.attrs["unit"] for values in metrics.values()])

    @cached_property
    def components(self) -> pd.DataFrame:
        """By subsystem and service, the dearest first."""
        data, years = self.dataset, self.open_years
        by_kind = data.direct_cost / years
        table = self._table(
            "component",
            failures_per_turbine_year=data.failures / self.turbine_years,
            downtime_h_per_turbine_year=data.downtime_h / self.turbine_years,
            lost_energy_mwh_per_year=data.lost_energy_mwh / years,
            lost_revenue_per_year=data.lost_revenue / years,
            direct_cost_per_year=by_kind,
            parts_cost_per_year=by_kind.sel(cost_kind="parts"),
            labour_cost_per_year=by_kind.sel(cost_kind="labour"),
            vessel_cost_per_year=by_kind.sel(cost_kind=["vessels", "fuel"]),
            total_cost_per_year=by_kind.sum("cost_kind") + data.lost_revenue.sum("cause") / years,
            intervals=("downtime_h_per_turbine_year", "total_cost_per_year"),
        )
        failures = data.failures.sum("mechanism").mean("replication").to_numpy()
        failures = np.where(failures > 0, failures, np.nan)
        down_h = data.downtime_h.sum("cause").mean("replication").to_numpy()
        table["mtbf_years"] = self._running_years(table.index) / failures
        table["downtime_h_per_failure"] = down_h / failures
        if (data.rds_pp != "").any():
            table["rds_pp"] = data.rds_pp.to_numpy()
        unused = (table.index == UNATTRIBUTED) & (table["direct_cost_per_year"] == 0)
        return table[~unused].sort_values("total_cost_per_year", ascending=False, kind="stable")

    @cached_property
    def causes(self) -> pd.DataFrame:
        """By cause of downtime: what the turbines waited for, or the work done on them."""
        data = self.dataset
        return self._table(
            "cause",
            downtime_h_per_turbine_year=data.downtime_h / self.turbine_years,
            lost_energy_mwh_per_year=data.lost_energy_mwh / self.open_years,
            lost_revenue_per_year=data.lost_revenue / self.open_years,
            intervals=("downtime_h_per_turbine_year",),
        )

    @cached_property
    def months(self) -> pd.DataFrame:
        """By month of the year, from 1 for January. A part month has only its own days' totals."""
        names = [
            "downtime_h",
            "lost_energy_mwh",
            "potential_energy_mwh",
            "lost_revenue",
            "direct_cost",
        ]
        data = self.dataset[[f"{name}_by_month" for name in names]].reset_coords("month_h")
        data["turbine_h"] = turbine_hours(self.dataset, "month").variable
        data["share"] = data.month_h / (24 * data.month.dt.days_in_month)
        data = data.assign_coords(month=data.month.dt.month.to_numpy()).groupby("month").sum()
        data = data.isel(month=data.month_h > 0)  # a farm may close within its first year
        times = self.open_years if self.open_years % 1 == 0 else data.share.clip(1)
        down_h = data.downtime_h_by_month.sum("cause")
        lost_mwh, potential_mwh = data.lost_energy_mwh_by_month, data.potential_energy_mwh_by_month
        return self._table(
            "month",
            availability_time=1 - down_h / data.turbine_h,
            availability_energy=1 - xr.apply_ufunc(ratio, lost_mwh, potential_mwh),
            energy_mwh=(potential_mwh - lost_mwh) / times,
            lost_energy_mwh=lost_mwh / times,
            lost_revenue=data.lost_revenue_by_month / times,
            direct_cost=data.direct_cost_by_month / times,
            intervals=("availability_time", "availability_energy"),
        )

    @cached_property
    def years(self) -> pd.DataFrame:
        """By year of the run, from 1. A part year has the totals of its own open days."""
        return self._along("year", 1, "")

    @cached_property
    def totals(self) -> pd.DataFrame:
        """For a run in days: the period's own figures, which are not scaled to a year."""
        return total_table(self.scenario, self.dataset)

    @cached_property
    def weeks(self) -> pd.DataFrame:
        """For a run in days: by the first day of each week, with ranges. Otherwise empty."""
        return week_table(self.dataset)

    @cached_property
    def open_jobs(self) -> pd.DataFrame:
        """By open job and defect of `today`: when it is finished, and what it loses until then."""
        return open_job_table(self.scenario, self.dataset)

    @cached_property
    def turbines(self) -> pd.DataFrame:
        """By turbine: its availability, and its energy, downtime and money per year."""
        return self._along("turbine", self.dataset.get("open_years", self.open_years), "_per_year")

    @cached_property
    def mechanisms(self) -> pd.DataFrame:
        """Failures per turbine-year, by component and mechanism."""
        table = (self.dataset.failures.mean("replication") / self.turbine_years).to_pandas()
        return table[table.sum(axis=1) > 0]

    @cached_property
    def jobs(self) -> pd.DataFrame:
        """By failure mode, severity, planned repair and service."""
        data = self.dataset
        table = self._table(
            "job",
            raised_per_year=data.jobs_raised / self.open_years,
            finished_per_year=data.jobs_finished / self.open_years,
            cancelled_per_year=data.jobs_cancelled / self.open_years,
            open_at_end=data.jobs_raised - data.jobs_finished - data.jobs_cancelled,
            downtime_h_per_turbine_year=data.downtime_h_by_job / self.turbine_years,
        )
        open_h, raised = data.jobs_open_h.sum("replication"), data.jobs_raised.sum("replication")
        table["mean_open_h"] = ratio(open_h.to_numpy(), raised.to_numpy())
        return table

    @cached_property
    def vessels(self) -> pd.DataFrame:
        """By kind of vessel. Utilisation is time on voyages over time on hire."""
        data = self.dataset / self.open_years
        split: dict[str, Any] = {  # results from before 1.2.0 have no split by activity
            f"{name}_days_per_year": data[f"vessel_{name}_h"] / 24
            for name in (activity.name.lower() for activity in Activity)
            if f"vessel_{name}_h" in data
        }
        table = self._table(
            "vessel",
            cost_per_year=data.vessel_cost,
            hires_per_year=data.vessel_hires,
            hire_days_per_year=data.vessel_hire_h / 24,
            voyages_per_year=data.vessel_voyages,
            voyage_days_per_year=data.vessel_voyage_h / 24,
            work_h_per_year=data.vessel_work_h,
            fuel_litres_per_year=data.vessel_fuel_litres,
            # Results of 1.0.0 lack these two. Its forecasts were perfect, so both are zero.
            aborted_trips_per_year=data.get("vessel_aborted_trips", 0 * data.vessel_voyages),
            caught_h_per_year=data.get("vessel_caught_h", 0 * data.vessel_voyages),
            **split,
        )
        days = (table[f"{kind}_days_per_year"].to_numpy() for kind in ("voyage", "hire"))
        return table.assign(utilisation=ratio(*days))

    @cached_property
    def vessel_days(self) -> pd.DataFrame:
        """By shared vessel of a cluster: its days a year at each farm, on passage and in port."""
        if "shared_vessel_h" not in self.dataset:
            return pd.DataFrame(index=pd.Index([], name="shared_vessel"))
        days = self.dataset.shared_vessel_h.mean("replication") / 24 / self.open_years
        return pd.DataFrame(days.to_pandas())

    @cached_property
    def technicians(self) -> pd.DataFrame:
        """By pool, in technician-hours. Utilisation is work over time on shift."""
        kinds = ("duty", "away", "work")
        columns = {
            f"{k}_h_per_year": self.dataset[f"technician_{k}_h"] / self.open_years for k in kinds
        }
        table = self._table("pool", **columns)  # type: ignore[arg-type]
        hours = (table[f"{kind}_h_per_year"].to_numpy() for kind in ("work", "duty"))
        return table.assign(utilisation=ratio(*hours))

    @cached_property
    def budget(self) -> pd.DataFrame:
        """By year and line: OPEX, availability, energy and revenue, with quantiles and the P90."""
        return self.budget_lines.table()

    @cached_property
    def budget_detail(self) -> pd.DataFrame:
        """As `budget`, with a line for each vessel, pool, component's parts and fixed cost."""
        return detail_table(self.scenario, self.dataset)

    @cached_property
    def financial_model(self) -> pd.DataFrame:
        """The budget with years across and lines down, in nominal and in real terms."""
        return self.budget_lines.sheet()

    @cached_property
    def budget_lines(self) -> Budget:
        """Internal: every replication's budget."""
        return budget_of(self.scenario, self.dataset)

    @cached_property
    def contracts(self) -> pd.DataFrame:
        """By contract: what each side pays, the provider's risk, and its break-even fee."""
        if self.by_farm:
            return self._joined("contracts")
        return contract_table(self.scenario, self.dataset)

    @cached_property
    def settlements(self) -> pd.DataFrame:
        """By contract and year of its term: the payments, and the chance of a missed guarantee."""
        if self.by_farm:
            return self._joined("settlements")
        return settlement_table(self.scenario, self.dataset)

    @cached_property
    def warnings(self) -> list[str]:
        """Warnings about the policy, and about jobs left waiting, each with its main cause."""
        found = self.dataset.attrs.get(POLICY_WARNINGS, "").splitlines()
        if self.by_farm:
            return found + [
                f"{n}/{text}" for n, own in self.by_farm.items() for text in own.warnings
            ]
        policy = self.scenario.policy.own_policy
        by_job = self.dataset.jobs_stuck.transpose("job", "replication", "cause")
        for job, stuck in zip(by_job.job.to_numpy(), by_job.to_numpy(), strict=True):
            if is_often_stuck(self.scenario.run, stuck.any(axis=1)):
                affected = int(stuck.any(axis=1).sum())
                cause = str(by_job.cause.to_numpy()[stuck.sum(axis=0).argmax()])
                found.append(
                    f"{job}: in {affected} of {len(stuck)} replications, jobs had "
                    f"waited over {STUCK_AFTER_DAYS} days at the end, or over "
                    f"{UNSERVED_AFTER_DAYS} with none ever finished. Main cause: {cause}. "
                    f"{_REMEDIES.get(cause, 'Other work was going on at the turbine.')}"
                    + f" Check should_call of {policy} too."
                    * bool(policy and cause == "not_hired")
                )
        return found

    def tables(self) -> dict[str, pd.DataFrame]:
        """Return all tables by name, as they are saved in a run's folder."""
        names = [
            "summary",
            *["farms"] * bool(self.by_farm),
            "components",
            "causes",
            "months",
            "years",
            "turbines",
        ]
        names += ["mechanisms", "jobs", "vessels", "technicians", "budget", "financial_model"]
        names += ["vessel_days"] if len(self.vessel_days) else []
        names += ["budget_detail"] if len(self.budget_detail) else []
        names += ["contracts", "settlements"] if len(self.contracts) else []
        outlook = [name for name in ("totals", "weeks", "open_jobs") if len(getattr(self, name))]
        tables = {name: getattr(self, name) for name in [*outlook, *names]}
        if self.by_farm:
            budgets = {name: farm.budget for name, farm in self.by_farm.items()}
            tables["budget_by_farm"] = pd.concat(budgets, names=["farm"])
        if note := per_year_note(self.scenario.run):
            is_rate = self.summary["unit"].str.contains("year")
            tables["summary"] = self.summary.assign(note=np.where(is_rate, note, ""))
        return tables

    def to_dict(self) -> dict[str, Any]:
        """Return the content of `summary.json`. With one replication, the intervals are None."""
        sizes = self.dataset.sizes
        return {
            "format": FORMAT,
            "name": self.scenario.name,
            "currency": self.scenario.currency,
            "turbines": sizes["turbine"],
            **run_length(self.scenario.run),
            "replications": sizes["replication"],
            "seed": self.scenario.run.seed,
            "owsim_version": self.dataset.attrs["owsim_version"],
            **({"policy": ", ".join(names)} if (names := self.scenario.code_names) else {}),
            "metrics": {str(name): _as_json(row) for name, row in self.summary.iterrows()},
            "components": self.components[_COMPONENT_KEYS].to_dict("index"),
            "downtime_h_per_turbine_year": self.causes["downtime_h_per_turbine_year"].to_dict(),
            **({"contracts": json_rows(self.contracts)} if len(self.contracts) else {}),
            **self._outlook_entries(),
            **(
                {"farms": {n: f.to_dict() for n, f in self.by_farm.items()}} if self.by_farm else {}
            ),
            "warnings": self.warnings,
        }

    def _joined(self, name: str) -> pd.DataFrame:
        """Join the farms' own tables of contracts, since each farm has its own discount rate."""
        tables = [
            getattr(own, name).rename(partial(in_farm, farm), level=0)
            for farm, own in self.by_farm.items()
        ]
        return pd.concat([table for table in tables if len(table)] or tables[:1])

    def _outlook_entries(self) -> dict[str, Any]:
        entries: dict[str, Any] = {}
        if self.scenario.run.days:
            entries["totals"] = {str(name): _as_json(row) for name, row in self.totals.iterrows()}
        if len(self.open_jobs):
            entries["open_jobs"] = json_rows(open_job_rows(self.open_jobs))
        return entries

    @cached_property
    def time_value(self) -> TimeValue:
        """Internal: the open years, inflation and discounting."""
        return TimeValue.of(self.scenario, self.dataset)

    @property
    def open_years(self) -> float:
        """The years of the run in which the farm is open. Figures per year are means of these."""
        return self.time_value.open_years

    @property
    def subject(self) -> str:
        """Internal: the words for the farm or the cluster in a sentence."""
        return "the cluster" if self.by_farm else "the farm"

    @property
    def turbine_years(self) -> float:
        """Internal: the open years of all turbines together."""
        if self.by_farm:
            return float(self.dataset.open_years.sum())
        return self.dataset.sizes["turbine"] * self.open_years

    def _running_years(self, components: pd.Index) -> list[float]:
        """Return each component's years of running, summed over the assets that have it.

        A cable or a substation is taken to run throughout.
        """
        if self.by_farm:
            by_farm = [farm._running_years(components) for farm in self.by_farm.values()]
            return [sum(years) for years in zip(*by_farm, strict=True)]
        plant, data = self.scenario.plant, self.dataset
        running_h = np.full(len(plant.assets), float(data.month_h.sum()))
        running_h[: plant.turbine_count] -= data.downtime_h_by_turbine.mean("replication").values
        by_name: Counter[str] = Counter()
        for asset, hours in zip(plant.assets, running_h, strict=True):
            by_name.update(dict.fromkeys(plant.type_of(asset).equipment.subsystems, hours))
        return [by_name[name] / HOURS_PER_YEAR for name in components]

    def _along(self, axis: str, divisor: float | xr.DataArray, suffix: str) -> pd.DataFrame:
        """Return the table by `year` or by `turbine`, with its totals divided by `divisor`."""

        def measure(name: str) -> xr.DataArray:
            return self.dataset[f"{name}_by_{axis}"]

        lost_mwh = measure("lost_energy_mwh")
        lost_mwh = lost_mwh.sum([dim for dim in lost_mwh.dims if dim == "component"])
        columns = {"energy_mwh": measure("potential_energy_mwh") - lost_mwh}
        columns |= {
            n: measure(n) for n in ("downtime_h", "lost_energy_mwh", "lost_revenue", "direct_cost")
        }
        return self._table(
            axis,
            availability_time=measure("availability_time"),
            availability_energy=measure("availability_energy"),
            **{name + suffix: values / divisor for name, values in columns.items()},
            intervals=("availability_time",),
        )

    @staticmethod
    def _table(axis: str, intervals: tuple[str, ...] = (), **columns: xr.DataArray) -> pd.DataFrame:
        """Sum each array over its other dimensions, and average it over the replications."""
        means, bounds = {}, {}
        for name, values in columns.items():
            ordered = values.variable.transpose("replication", axis, ...).values
            samples = ordered.sum(axis=tuple(range(2, ordered.ndim)))
            means[name] = samples.mean(axis=0)
            if name in intervals:
                bounds[f"{name}_ci95_low"] = means[name] - half_width(samples)
                bounds[f"{name}_ci95_high"] = means[name] + half_width(samples)
        return pd.DataFrame(means | bounds, pd.Index(values[axis].to_numpy().tolist(), name=axis))


def _as_json(row: pd.Series) -> dict[str, Any]:
    return {
        "mean": known(row["mean"]),
        "ci95": [known(row["ci95_low"]), known(row["ci95_high"])],
        **{key: known(row[key]) for key in ("q10", "q50", "q90")},
    }


def is_often_stuck(run: Run, is_stuck: Bools) -> bool:
    """Return whether to warn of stuck jobs, given which replications had any.

    In a run of under a year, a rare job may well wait until the end by chance. Such a run warns
    only if at least half of its replications had a stuck job.
    """
    return bool(is_stuck.mean() >= 0.5 if run.length_years < 1 else is_stuck.any())


def run_length(run: Run) -> dict[str, Any]:
    """Return the entries of a `summary.json` that say how long each replication was."""
    if run.days is None:
        return {"years": run.years}
    return {"years": run.length_years, "days": run.days, "per_year": per_year_note(run)}


def per_year_note(run: Run) -> str:
    """Return a note on what per-year figures mean, or "" if the run is of whole years."""
    if run.length_years == run.years_begun:
        return ""
    return (
        f"Per-year figures are the totals of {run.length_in_words} multiplied by "
        f"{1 / run.length_years:.3g}. They carry this period's season and open jobs, so they are "
        "rates and no forecast of a whole year."
    )


def known(value: float) -> float | None:
    """Return the number, or None for NaN and infinity, which JSON cannot hold."""
    return float(value) if math.isfinite(value) else None


def json_rows(table: pd.DataFrame) -> list[dict[str, Any]]:
    """Return the rows for JSON, with their index, and with None for missing or infinite values."""
    flat = table.reset_index().astype(object)
    is_known = flat.notna() & ~flat.isin([float("inf"), float("-inf")])
    return flat.where(is_known, None).to_dict("records")
