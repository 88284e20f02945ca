"""The tables of a trace, which join all its farms and cover the time between two dates."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from owsim.results.cluster.shares import find_shares
from owsim.results.trace.farm_trace import FarmTrace
from owsim.results.trace.vessel_rows import hire_rows, vessel_rows
from owsim.scenario.loading import Scenario
from owsim.simulation.replication import Replication

_HOUR = pd.Timedelta(hours=1)
_TIMES = ("called", "start", "end", "time")


def farm_traces(scenario: Scenario, replications: dict[str, Replication]) -> list[FarmTrace]:
    """Build each farm's trace from its replication."""
    shares, traces, jobs = find_shares(scenario.region, replications), [], 0
    for name, replication in replications.items():
        traces.append(FarmTrace(scenario.region, name, replication, shares.get(name), jobs))
        jobs += len(replication.ledger.jobs)
    return traces


@dataclass(frozen=True, eq=False, repr=False)
class TraceTables:
    """Times are on the scenario's clock. The column `job` leads to a row of `jobs`."""

    scenario: Scenario
    replication: int
    start: pd.Timestamp
    end: pd.Timestamp
    _farms: list[FarmTrace]

    @cached_property
    def vessels(self) -> pd.DataFrame:
        """What each vessel did. The rows of a hire follow each other without a gap."""
        return self._dated(self._cut(vessel_rows(self.scenario.region, self._farms)))

    @cached_property
    def hires(self) -> pd.DataFrame:
        """When each vessel was called, came on hire and was released."""
        hires, (first_h, last_h) = hire_rows(self.scenario.region, self._farms), self._span_h
        return self._dated(hires[(hires["called"] < last_h) & (hires["end"] > first_h)])

    @cached_property
    def teams(self) -> pd.DataFrame:
        """Each team's travel to a job, and its work there."""
        visits = pd.concat(farm.visits for farm in self._farms)
        return self._dated(self._cut(visits[visits["technicians"] > 0]).sort_values("start"))

    @cached_property
    def turbines(self) -> pd.DataFrame:
        """When each turbine stood still, why, and for which job. The hours are its downtime."""
        stops = pd.concat(farm.stops for farm in self._farms)
        return self._dated(self._cut(stops.drop(columns=["lost_energy_mwh", "lost_revenue"])))

    @cached_property
    def jobs(self) -> pd.DataFrame:
        """Each job that was open between the dates, with all its downtime and cost."""
        jobs = pd.concat(farm.jobs for farm in self._farms)
        is_open = (jobs["start"] < self._span_h[1]) & (jobs["end"] >= self._span_h[0])
        # A vessel may still be jacking down or sailing home after its job has ended.
        is_named = jobs.index.isin(self.vessels["job"].dropna())
        return self._dated(jobs[is_open | is_named], keeps_index=True)

    @cached_property
    def steps(self) -> pd.DataFrame:
        """Each of the `jobs` from start to end: every wait with its cause, and every visit."""
        jobs = self.jobs.index.to_numpy()
        parts = [farm.waits(jobs) for farm in self._farms]
        for visits in (farm.visits.rename(columns={"activity": "cause"}) for farm in self._farms):
            visits = visits[visits["job"].isin(jobs)].drop(columns=["pool", "turbine"])
            parts.append(visits)
        steps = pd.concat(parts).sort_values(["job", "start"], ignore_index=True)
        steps = steps.fillna({"technicians": 0, "stage": "", "vessel": ""})
        what = steps[["job", "cause", "stage", "vessel", "technicians"]]
        is_new = (what != what.shift()).any(axis=1) | (steps["start"] > steps["end"].shift() + 1e-6)
        joined = steps[is_new].assign(end=steps.groupby(is_new.cumsum())["end"].last().to_numpy())
        return self._dated(joined.astype({"technicians": int}))

    @cached_property
    def weather(self) -> pd.DataFrame:
        """By farm and hour: the wind at the highest hub, and the significant wave height."""
        hours = np.arange(math.floor(self._span_h[0]), math.ceil(self._span_h[1]))
        return self._dated(pd.concat(farm.weather(hours) for farm in self._farms))

    @property
    def dearest_stops(self) -> pd.DataFrame:
        """The rows of `jobs` that stopped a turbine between the dates, the dearest first."""
        stopping = self.jobs[self.jobs.index.isin(self.turbines["job"])]
        return stopping.sort_values(["total_cost", "downtime_h"], ascending=False, kind="stable")

    def tables(self) -> dict[str, pd.DataFrame]:
        """Return all tables by name."""
        names = ("vessels", "hires", "teams", "turbines", "jobs", "steps", "weather")
        return {name: getattr(self, name) for name in names}

    @property
    def _span_h(self) -> tuple[float, float]:
        origin = pd.Timestamp(self.scenario.run.start)
        return (self.start - origin) / _HOUR, (self.end - origin) / _HOUR

    def _cut(self, table: pd.DataFrame) -> pd.DataFrame:
        table = table.assign(**{end: table[end].clip(*self._span_h) for end in ("start", "end")})
        return table[table["end"] > table["start"]]

    def _dated(self, table: pd.DataFrame, keeps_index: bool = False) -> pd.DataFrame:
        origin = np.datetime64(self.scenario.run.start, "us")
        times = {
            name: origin + (table[name].to_numpy(float) * 3.6e9).round().astype("timedelta64[us]")
            for name in _TIMES
            if name in table
        }
        return (table if keeps_index else table.reset_index(drop=True)).assign(**times)
