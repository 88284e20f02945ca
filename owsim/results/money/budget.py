"""The budget: each year's lines, with their spread across replications.

A total is added up within each replication, and only then are its quantiles taken. Its P90 is
therefore less than the sum of its lines' P90s, since they do not all go badly in the same year.
"""

from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from owsim.results.money.contracts import provider_cost
from owsim.results.money.costs import CostKind
from owsim.results.money.revenue import tariff_of
from owsim.results.money.time_value import TimeValue
from owsim.results.statistics import half_width
from owsim.scenario.loading import Scenario
from owsim.simulation.access.calendar import Calendar, calendar_of
from owsim.units import Floats

CHANCE, INPUTS_AND_CHANCE = "chance alone", "input errors and chance"
_UNITS = {"availability_time": "1", "availability_energy": "1", "energy_mwh": "MWh"}  # or money
_INCOME = ("revenue", "revenue_less_opex", "net_cash_flow")


class Line(NamedTuple):
    """One line of the budget. Nine years in ten do better than its P90."""

    samples: Floats  # by replication and year; money is nominal
    unit: str
    higher_is_better: bool

    @property
    def p90_quantile(self) -> float:
        return 0.1 if self.higher_is_better else 0.9


class Budget:
    """A budget's lines by name. `holds` says what their spread covers, such as chance alone."""

    def __init__(
        self, scenario: Scenario, samples: dict[str, Floats], value: TimeValue, holds: str = CHANCE
    ) -> None:
        self._scenario, self._value = scenario, value
        self.shares, self.currency = value.shares, scenario.currency
        self.holds, self.inflation = holds, value.inflation
        self.lines = {
            name: Line(each, _UNITS.get(name, self.currency), name in (*_UNITS, *_INCOME))
            for name, each in samples.items()
        }

    @property
    def opex(self) -> str:
        """The name of the line with the owner's total OPEX."""
        return "owner_cost" if self._scenario.contracts else "direct_cost"

    def real(self, name: str) -> Floats:
        """Return a line's samples, with money at the prices of the first year."""
        samples, unit, _ = self.lines[name]
        return samples / self.inflation if unit == self.currency else samples

    def worst_year_in_ten(self, name: str) -> float:
        """Return a line's P90 in real terms, over the whole years of all replications together.

        If the run has no whole year, its longest part year is used.
        """
        years = self.real(name)[:, self._value.is_longest]
        return float(np.quantile(years, self.lines[name].p90_quantile))

    def levelised_cost_per_mwh(self) -> Floats:
        """Return the owner's levelised OPEX in each replication."""
        cost, energy_mwh = (self.lines[name].samples for name in (self.opex, "energy_mwh"))
        return self._value.levelised(cost, energy_mwh)

    def year_names(self) -> list[str]:
        """Return names such as `2030`, or `2030/31` if the years do not begin on 1 January."""
        start, names = self._scenario.run.start, []
        days = self.shares * Calendar(start, len(self.shares), 0).whole_year_h / 24
        for year, (share, length) in enumerate(zip(self.shares, days, strict=True), start.year):
            name = str(year) if start == date(start.year, 1, 1) else f"{year}/{(year + 1) % 100:02}"
            part = f"{length:.0f} days" if share else "closed"
            names.append(name if share == 1 else f"{name} ({part})")
        return names

    def table(self) -> pd.DataFrame:
        """Return a row for each year and line, in nominal money."""
        lines = self.lines.values()
        samples = np.stack([line.samples for line in lines], axis=2)
        samples = samples.reshape(len(samples), -1)
        years = range(1, len(self.shares) + 1)
        mean, margin = samples.mean(axis=0), half_width(samples)
        q10, q50, q90 = np.quantile(samples, [0.1, 0.5, 0.9], axis=0)
        is_income = np.tile([line.higher_is_better for line in lines], len(years))
        columns = {
            "mean": mean,
            "ci95_low": mean - margin,
            "ci95_high": mean + margin,
            "q10": q10,
            "q50": q50,
            "q90": q90,
            "p90": np.where(is_income, q10, q90),
            "p90_means": [_p90_means(line) for line in lines] * len(years),
            "unit": [line.unit for line in lines] * len(years),
            "p90_holds": self.holds,
        }
        index = pd.MultiIndex.from_product([years, list(self.lines)], names=["year", "line"])
        return pd.DataFrame(columns, index)

    def sheet(self) -> pd.DataFrame:
        """Return years across and lines down: nominal and then real, each as mean, P50 and P90."""
        rows, sums = {}, self._parts_of_totals()
        for terms in ("nominal", "real"):
            for statistic in ("mean", "P50", "P90"):
                for name, line in self.lines.items():
                    samples = self.real(name) if terms == "real" else line.samples
                    values, meaning = samples.mean(axis=0), "expected value"
                    if statistic == "P50":
                        values, meaning = np.median(samples, axis=0), "half are below"
                    elif statistic == "P90":
                        values = np.quantile(samples, line.p90_quantile, axis=0)
                        meaning = _p90_means(line)
                    rows[terms, statistic, name] = [
                        line.unit,
                        meaning,
                        sums.get(name, "") if statistic == "mean" else "",  # quantiles do not add
                        *values.tolist(),
                    ]
        no_values = [np.nan] * len(self.shares)
        rows["note", "all", "p90_holds"] = ["", f"each P90 holds {self.holds}", "", *no_values]
        index = pd.MultiIndex.from_tuples(rows, names=["terms", "statistic", "line"])
        columns = ["unit", "meaning", "in_total", *self.year_names()]
        return pd.DataFrame(list(rows.values()), index, columns)

    def _parts_of_totals(self) -> dict[str, str]:
        """Say which total each line is added to or taken off, since all are shown as positive."""
        sums = dict.fromkeys((kind.name.lower() for kind in CostKind), "added to direct_cost")
        if self._scenario.contracts:
            sums |= dict.fromkeys(("direct_cost", "fees", "bonus"), "added to owner_cost")
            sums |= dict.fromkeys(("covered_cost", "damages"), "taken off owner_cost")
        sums["decommissioning"] = "taken off net_cash_flow"
        return sums | {"lost_revenue": "already taken off revenue"}


def budget_of(scenario: Scenario, dataset: xr.Dataset) -> Budget:
    """Return a run's budget. Lines that 1.0.0 did not store are derived, or else left out."""
    lines, arrays = _by_kind(scenario, dataset), yearly_arrays(dataset)
    opex = lines["direct_cost"] = arrays["direct_cost_by_year"].sum(axis=2)
    if scenario.contracts:
        opex = opex - provider_cost(arrays).sum(axis=1)
        lines |= {
            "covered_cost": arrays["contract_covered_cost"].sum(axis=1),
            "fees": arrays["contract_fee"].sum(axis=1),
            "bonus": arrays["contract_bonus"].sum(axis=1),
            "damages": arrays["contract_damages"].sum(axis=1),
            "owner_cost": opex,
        }
    for name in ("availability_time", "availability_energy"):
        lines[name] = arrays[f"{name}_by_year"]
    lost_mwh = arrays["lost_energy_mwh_by_year"].sum(axis=2)
    energy_mwh = lines["energy_mwh"] = (arrays["potential_energy_mwh_by_year"] - lost_mwh).clip(0)
    lines["lost_revenue"] = arrays["lost_revenue_by_year"].sum(axis=2)
    revenue = arrays.get("revenue_by_year")
    if revenue is None and not scenario.prices:
        revenue = energy_mwh * tariff_of(scenario.economics, None, calendar_of(scenario, 0)).by_year
    if revenue is not None:
        lines |= {"revenue": revenue, "revenue_less_opex": revenue - opex}
        if scenario.economics.decommissioning_cost:
            paid = arrays["decommissioning_by_year"]
            lines |= {"decommissioning": paid, "net_cash_flow": revenue - opex - paid}
    return Budget(scenario, lines, TimeValue.of(scenario, dataset))


def detail_table(scenario: Scenario, dataset: xr.Dataset) -> pd.DataFrame:
    """Return the direct cost by vessel, pool and so on. It is empty for results before 1.2."""
    lines = {}
    if "cost_line" in dataset.dims:
        costs = dataset.variables["direct_cost_by_year_and_line"].values.transpose(2, 0, 1)
        lines = {
            name: cost
            for name, cost in zip(dataset.cost_line.to_numpy().tolist(), costs, strict=True)
            if cost.any() or not name.startswith(("fuel", "port", "spares_holding"))
        }
    if not lines:
        return budget_of(scenario, dataset).table().iloc[:0]
    return Budget(scenario, lines, TimeValue.of(scenario, dataset)).table()


def _by_kind(scenario: Scenario, data: xr.Dataset) -> dict[str, Floats]:
    """Return each kind of cost by replication and year. Some results of 1.0.0 give none."""
    if "direct_cost_by_year_and_kind" in data:
        cost = data.direct_cost_by_year_and_kind.to_numpy()
    elif scenario.run.start.day == 1:  # then every twelve months are a year
        by_month = data.direct_cost_by_month.to_numpy()
        cost = np.add.reduceat(by_month, np.arange(0, by_month.shape[1], 12), axis=1)
    else:
        return {}
    return dict(zip(data.cost_kind.to_numpy().tolist(), cost.transpose(2, 0, 1), strict=True))


def yearly_arrays(dataset: xr.Dataset) -> dict[str, Floats]:
    """Return the dataset's variables that have the dimension `year`."""
    return {str(name): v.values for name, v in dataset.variables.items() if "year" in v.dims}


def _p90_means(line: Line) -> str:
    return f"9 in 10 are {'above' if line.higher_is_better else 'below'}"
