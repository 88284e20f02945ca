"""What each contract comes to across the replications: over its term, and in each of its years."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from owsim.results.money.budget import yearly_arrays
from owsim.results.money.contracts import (
    ROUNDING,
    Settlement,
    provider_cost,
    yearly_scale,
)
from owsim.results.money.time_value import TimeValue
from owsim.results.statistics import estimate
from owsim.scenario.loading import Scenario
from owsim.schema.contracts import Contract
from owsim.units import Floats, Ints

_MONEY = ("fee", "covered_cost", "damages", "bonus")


class _Settled(NamedTuple):
    """One contract. Its arrays are by replication and year."""

    name: str
    contract: Contract
    years: Ints  # the years in which it is in force, from 0
    settlement: Settlement
    provider_cost: Floats

    def misses(self) -> Floats:
        """Return 1 where the guarantee was missed, 0 where it was met, and NaN if there is none."""
        availability, guarantee = self.settlement.availability, self.contract.guarantee
        if guarantee is None:
            return np.full(availability.shape, math.nan)
        return (availability < guarantee.availability - ROUNDING).astype(float)


def contract_table(scenario: Scenario, dataset: xr.Dataset) -> pd.DataFrame:
    """Return a row for each contract. Yearly money is the mean over its years within the run."""
    value, rows = TimeValue.of(scenario, dataset), {}
    for each in _settled(scenario, dataset):
        amounts = {name: getattr(each.settlement, name) for name in _MONEY}
        amounts["provider_cost"] = each.provider_cost
        length = value.shares[each.years].sum()
        loss = value.present_value(each.provider_cost)
        worth_of_fee = value.present_value(yearly_scale(each.contract, value))
        fee = estimate(each.contract.fee_per_year + loss / worth_of_fee)
        rows[each.name] = {
            "first_year": each.years[0] + 1,
            "last_year": each.years[-1] + 1,
            **{f"{name}_per_year": v.sum(axis=1).mean() / length for name, v in amounts.items()},
            "chance_of_missing": each.misses()[:, each.years].mean(),
            "chance_of_provider_loss": (loss > 0.005).mean(),
            "break_even_fee": fee.mean,
            **{f"break_even_fee_{key}": getattr(fee, key) for key in fee._fields[1:]},
        }
    return pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="contract"))


def settlement_table(scenario: Scenario, dataset: xr.Dataset) -> pd.DataFrame:
    """Return a row for each year of each contract's term, and for later years with a claim."""
    rows = {}
    for each in _settled(scenario, dataset):
        misses = each.misses()
        claims = np.flatnonzero(each.settlement.covered_cost.any(axis=0))
        for year in np.union1d(each.years, claims).tolist():
            availability = each.settlement.availability[:, year]
            rows[each.name, year + 1] = {
                **{name: getattr(each.settlement, name)[:, year].mean() for name in _MONEY},
                "provider_cost": each.provider_cost[:, year].mean(),
                "provider_cost_q90": np.quantile(each.provider_cost[:, year], 0.9),
                "availability": availability.mean(),
                "availability_q10": np.quantile(availability, 0.1),
                "chance_of_missing": misses[:, year].mean() if year in each.years else math.nan,
            }
    index = pd.MultiIndex.from_tuples(list(rows), names=["contract", "year"])
    return pd.DataFrame(list(rows.values()), index)


def _settled(scenario: Scenario, dataset: xr.Dataset) -> Iterator[_Settled]:
    """Yield the contracts that are in force at some time in the run."""
    arrays, value = yearly_arrays(dataset), TimeValue.of(scenario, dataset)
    for index, (name, contract) in enumerate(scenario.contracts.items()):
        years = np.flatnonzero(value.in_force(contract))
        if years.size:
            own = Settlement(*(arrays[f"contract_{key}"][:, index] for key in Settlement._fields))
            yield _Settled(name, contract, years, own, provider_cost(arrays)[:, index])
