"""What happened in one farm: its stops, jobs, teams and weather, with times in hours."""

from functools import cached_property

import numpy as np
import pandas as pd

from owsim.results.axes import Axes, total_by
from owsim.results.backlog import closing_times_h
from owsim.results.losses import Losses, losses_in_parts
from owsim.results.money.costs import CostKind, Output, find_costs
from owsim.results.money.time_value import TimeValue
from owsim.results.rollup import Energy, split_at_periods
from owsim.results.usage import Shares, Usage
from owsim.results.wait_causes import WaitCauses
from owsim.scenario.loading import Scenario
from owsim.scenario.region import Region, in_farm
from owsim.simulation.ledger import NO_VOYAGE, Cause
from owsim.simulation.replication import Replication
from owsim.units import Floats, Ints

_COSTS = {
    "parts_cost": [CostKind.PARTS],
    "vessel_cost": [CostKind.VESSELS, CostKind.FUEL],
    "labour_cost": [CostKind.LABOUR],
    "port_cost": [CostKind.PORT],
}


class FarmTrace:
    """One farm's part of a trace. It uses the region's names, and numbers jobs from `first_job`."""

    def __init__(
        self,
        region: Region[Scenario],
        name: str,
        replication: Replication,
        shares: Shares | None,
        first_job: int,
    ) -> None:
        self.name, self.replication, self.first_job = name, replication, first_job
        self._region, self._axes = region, Axes(replication)
        self._usage = Usage(replication, self._axes.periods, shares)
        self.assets = _names(
            [in_farm(name, each.name) for each in replication.scenario.plant.assets]
        )
        self.asset_of_job = self.assets[self._axes.jobs["asset"]]

    @cached_property
    def stops(self) -> pd.DataFrame:
        """A row for each span in which a turbine stood still for one job and one cause."""
        losses = Losses.joined(list(losses_in_parts(self.replication, with_derates=False)))
        losses, period = split_at_periods(losses, self._axes.periods)
        lost_mwh, lost_revenue = Energy(self.replication, self._axes.periods).lost(losses, period)
        table = pd.DataFrame(
            {
                "turbine": self.assets[losses.turbine],
                "start": losses.start_h,
                "end": losses.end_h,
                "cause": _causes(losses.cause),
                "job": self.first_job + losses.job,
                "component": _names(self._axes.components)[self._axes.component_of_job[losses.job]],
                "lost_energy_mwh": lost_mwh,
                "lost_revenue": lost_revenue,
            }
        )
        return table.iloc[np.lexsort((losses.start_h, losses.turbine))]

    @cached_property
    def jobs(self) -> pd.DataFrame:
        replication, axes, stops = self.replication, self._axes, self.stops
        jobs, horizon_h = axes.jobs, replication.calendar.horizon_h
        finished_h, cancelled_h = closing_times_h(replication)
        own = (stops["job"].to_numpy() - self.first_job, len(jobs))
        costs = self._costs_by_job()
        table = pd.DataFrame(
            {
                "turbine": self.asset_of_job,
                "asset_kind": _names([a.kind for a in replication.scenario.plant.assets])[
                    jobs["asset"]
                ],
                "name": _names(list(axes.tasks))[axes.task_of_job],
                "kind": _names([label.kind for label in replication.ledger.tasks])[jobs["task"]],
                "start": jobs["raised_h"],
                "end": np.minimum(finished_h, cancelled_h).clip(None, horizon_h),
                "outcome": np.select(
                    [finished_h < np.inf, cancelled_h < np.inf], ["finished", "cancelled"], "open"
                ),
                "downtime_h": total_by((stops["end"] - stops["start"]).to_numpy(), own),
                "lost_energy_mwh": total_by(stops["lost_energy_mwh"].to_numpy(), own),
                "lost_revenue": total_by(stops["lost_revenue"].to_numpy(), own),
                **{name: costs[:, kinds].sum(axis=1) for name, kinds in _COSTS.items()},
            },
            pd.RangeIndex(self.first_job, self.first_job + len(jobs), name="job"),
        )
        return table.assign(total_cost=table[["lost_revenue", *_COSTS]].sum(axis=1))

    @cached_property
    def visits(self) -> pd.DataFrame:
        """Two rows for each visit: travel and work. Work from shore has no vessel and no pool."""
        ledger, scenario, usage = self.replication.ledger, self.replication.scenario, self._usage
        visits, label = ledger.visits.read(), self._region.label
        fleet = np.full(len(visits), -1)
        fleet[visits["voyage"] != NO_VOYAGE] = usage.fleet_of_hire[usage.hire_of_visit]
        vessels = [label("vessels", each, self.name) for each in scenario.vessels]
        pools = [label("pools", each, self.name) for each in scenario.technicians.staffed_pools()]
        paths = {id(stage): path for _, task in scenario.tasks() for path, stage in task.stages()}
        stages = [("main", *paths.get(id(step.stage), ()))[-1] for step in ledger.steps]
        work = pd.DataFrame(
            {
                "pool": _names([*pools, ""])[visits["pool"]],
                "technicians": visits["team"],
                "start": visits["start_h"],
                "end": visits["end_h"],
                "activity": _causes(np.array([s.cause for s in ledger.steps], int)[visits["step"]]),
                "turbine": self.asset_of_job[visits["job"]],
                "job": self.first_job + visits["job"],
                "stage": _names(stages)[visits["step"]],
                "vessel": _names([*vessels, ""])[fleet],
            }
        )
        way = work.assign(start=visits["set_off_h"], end=visits["start_h"], activity="travel")
        both = pd.concat([way, work])
        return both[both["end"] > both["start"]]

    def waits(self, jobs: Ints) -> pd.DataFrame:
        """Return the waits of these jobs only, since a long backlog has millions."""
        causes, waits = WaitCauses(self.replication), self.replication.ledger.waits.read()
        phases = causes.of_waits(waits[np.isin(self.first_job + waits["job"], jobs)])
        row, cause, start_h, end_h = causes.cut(phases.cause, phases.start_h, phases.end_h)
        columns = {"job": self.first_job + phases.job[row], "start": start_h, "end": end_h}
        return pd.DataFrame(columns | {"cause": _causes(cause)})[end_h > start_h]

    def weather(self, hours: Ints) -> pd.DataFrame:
        conditions = self.replication.conditions
        series = {"wind_ms": conditions.wind_ms()[hours], "hs_m": conditions.weather.hs_m[hours]}
        return pd.DataFrame({"farm": self.name, "time": hours, **series})

    def _costs_by_job(self) -> Floats:
        periods = self._axes.periods
        open_share = periods.by_year(periods.hours) / self.replication.calendar.whole_year_h
        # Output affects only fixed costs, which no job bears, so zeros will do.
        no_output = Output(*np.zeros((2, len(periods.year))))
        value = TimeValue(self.replication.scenario, open_share)
        return find_costs(
            self.replication, self._axes, self._usage, value, no_output
        ).by_job_and_kind()


def _names(names: list[str]) -> np.ndarray:
    return np.array(names, dtype=object)


def _causes(codes: Ints) -> np.ndarray:
    return _names([cause.name.lower() for cause in Cause])[codes]
