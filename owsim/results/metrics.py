"""The headline figures of a replication, each defined in one line."""

from __future__ import annotations

import math
from collections.abc import Container, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from owsim.errors import InputError
from owsim.results.money.contracts import provider_cost
from owsim.results.money.costs import CostKind
from owsim.results.money.time_value import TimeValue
from owsim.results.rollup import Rollup
from owsim.scenario.loading import Scenario
from owsim.schema.base import suggest
from owsim.units import Floats


class Metric(NamedTuple):
    """How a metric is shown, and which way is better."""

    label: str
    unit: str  # "1" is a fraction, and "money" stands for the currency
    higher_is_better: bool | None


AVAILABILITY, TOTAL_COST = "availability_time", "total_cost_per_year"
DIRECT_COST = "direct_cost_per_year"
OWNER_COST, PROVIDER_COST = "owner_cost_per_year", "provider_cost_per_year"
OWNER_TOTAL_COST = "owner_total_cost_per_year"
NET_PRESENT_VALUE = "net_present_value"

# Without contracts these are zero, or repeat other metrics.
CONTRACT_METRICS = {
    "fees_per_year": Metric("Fees", "money/year", False),
    "damages_per_year": Metric("Damages", "money/year", False),
    "bonus_per_year": Metric("Bonus", "money/year", False),
    OWNER_COST: Metric("Owner's cost", "money/year", False),
    PROVIDER_COST: Metric("Provider's net cost", "money/year", False),
    OWNER_TOTAL_COST: Metric("Owner's total cost", "money/year", False),
    "net_present_owner_cost": Metric("Net present owner's cost", "money", False),
}
METRICS = {
    "availability_time": Metric("Time-based availability", "1", True),
    "availability_energy": Metric("Energy-based availability", "1", True),
    "availability_technical": Metric("Technical availability", "1", True),
    "energy_mwh_per_year": Metric("Energy", "MWh/year", True),
    "lost_energy_mwh_per_year": Metric("Lost energy", "MWh/year", False),
    "capacity_factor": Metric("Capacity factor", "1", True),
    "capacity_factor_potential": Metric("Capacity factor without stops", "1", True),
    "lost_revenue_per_year": Metric("Lost revenue", "money/year", False),
    "direct_cost_per_year": Metric("Direct cost", "money/year", False),
    "parts_cost_per_year": Metric("Parts", "money/year", False),
    "labour_cost_per_year": Metric("Labour", "money/year", False),
    "vessel_cost_per_year": Metric("Vessels and fuel", "money/year", False),
    "other_cost_per_year": Metric("Port, stock and fixed costs", "money/year", False),
    "total_cost_per_year": Metric("Direct cost and lost revenue", "money/year", False),
    "direct_cost_per_kw_year": Metric("Direct cost per kW", "money/kW/year", False),
    "direct_cost_per_mwh": Metric("Direct cost per MWh", "money/MWh", False),
    "net_present_cost": Metric("Net present direct cost", "money", False),
    "net_present_lost_revenue": Metric("Net present lost revenue", "money", False),
    "failures_per_turbine_year": Metric("Failures", "per turbine-year", False),
    "backlog_jobs": Metric("Mean backlog", "jobs", False),
    "vessel_utilisation": Metric("Vessel utilisation", "1", None),
    "technician_utilisation": Metric("Technician utilisation", "1", None),
    "co2_t_per_year": Metric("CO2 from fuel", "t/year", False),
    "revenue_per_year": Metric("Revenue", "money/year", True),
    "levelised_cost_per_mwh": Metric("Levelised OPEX, real", "money/MWh", False),
    "dearest_year_cost": Metric("Dearest year's OPEX", "money", False),
    "aborted_trips_per_year": Metric("Aborted trips", "trips/year", False),
    "open_work_cost": Metric("Cost of the work left open", "money", False),
    NET_PRESENT_VALUE: Metric("Net present value", "money", True),
    "net_present_revenue": Metric("Net present revenue", "money", True),
    "net_present_decommissioning": Metric("Net present decommissioning", "money", False),
    **CONTRACT_METRICS,
}


def ratio(numerator: Floats, denominator: Floats) -> Floats:
    """Divide, and return zero where the denominator is not positive."""
    return np.divide(numerator, denominator, out=np.zeros_like(numerator), where=denominator > 0)


def availabilities(
    down_h: Floats, turbine_h: Floats | float, lost_mwh: Floats, potential_mwh: Floats
) -> dict[str, Floats]:
    """Return the availability by `time` and by `energy`. Both are NaN while the farm is closed."""
    turbine_h = np.where(np.greater(turbine_h, 0), turbine_h, math.nan)
    by_time, by_energy = 1 - down_h / turbine_h, 1 - ratio(lost_mwh, potential_mwh)
    return {"time": by_time, "energy": np.where(np.isnan(by_time), math.nan, by_energy)}


class _Stacked(NamedTuple):
    """The arrays of several roll-ups, stacked so that the first axis is the replication."""

    scenario: Scenario
    arrays: Mapping[str, Floats]
    labels: Mapping[str, Any]

    @classmethod
    def of(cls, scenario: Scenario, rollups: Sequence[Rollup]) -> _Stacked:
        arrays = {name: np.array([r.arrays[name] for r in rollups]) for name in rollups[0].arrays}
        return cls(scenario, arrays, rollups[0].labels)


def metrics_of(scenario: Scenario, rollups: Sequence[Rollup]) -> dict[str, Floats]:
    """Return each metric's value in each replication, for one farm or a cluster."""
    farms = [
        _Stacked.of(scenario.region.farms[name], [each.farms[name] for each in rollups])
        for name in rollups[0].farms
    ]
    return compute_metrics(*_Stacked.of(scenario, rollups), farms)


def _farm_amounts(farm: _Stacked) -> dict[str, Any]:
    """Return the amounts that depend on a farm's own rates or size. A cluster adds these up."""
    scenario, arrays, labels = farm
    value, rated_mw = TimeValue(scenario, labels["open_share"]), scenario.plant.rated_power_mw
    cost, lost_mwh, lost_revenue = (
        arrays[f"{name}_by_year"].sum(axis=2)
        for name in ("direct_cost", "lost_energy_mwh", "lost_revenue")
    )
    opex = cost - provider_cost(arrays).sum(axis=1)
    energy_mwh = (arrays["potential_energy_mwh_by_year"] - lost_mwh).clip(0)
    litres = arrays["vessel_fuel_litres"].sum(axis=1)
    return {
        "rated_mwh": rated_mw * labels["year_h"].sum(),
        "kw_years": 1000 * rated_mw * value.open_years,
        "co2_t": litres * scenario.economics.co2_kg_per_litre / 1000,
        "real_opex": opex / value.inflation,
        "present_cost": value.present_value(cost),
        "present_lost_revenue": value.present_value(lost_revenue),
        "present_opex": value.present_value(opex),
        "present_mwh": value.present_value(energy_mwh * value.inflation),
        "present_revenue": value.present_value(arrays["revenue_by_year"]),
        "present_closing": value.present_value_at_close(arrays["decommissioning_by_year"]),
    }


def compute_metrics(
    scenario: Scenario,
    arrays: Mapping[str, Floats],
    labels: Mapping[str, Any],
    farms: Sequence[_Stacked] = (),
) -> dict[str, Floats]:
    """Compute every metric from arrays whose first axis is the replication.

    For a cluster, `farms` has each farm's own arrays. Means are over the open years, and a cluster
    is open while any of its farms is.
    """

    def total(name: str) -> Floats:
        return arrays[name].reshape(len(arrays[name]), -1 if arrays[name].size else 0).sum(axis=1)

    by_farm = [_farm_amounts(farm) for farm in farms or [_Stacked(scenario, arrays, labels)]]
    summed: dict[str, Any] = {name: sum(each[name] for each in by_farm) for name in by_farm[0]}
    value, hours = TimeValue(scenario, labels["open_share"]), float(labels["year_h"].sum())
    years, turbine_h = value.open_years, labels["turbine_h"]["year"].sum()
    potential_mwh, lost_mwh = total("potential_energy_mwh_by_year"), total("lost_energy_mwh")
    produced_mwh = (potential_mwh - lost_mwh).clip(0)
    cost, by_kind = total("direct_cost"), arrays["direct_cost"].sum(axis=1)
    counted_h = turbine_h - total("scheduled_downtime_h")
    providers = provider_cost(arrays).sum(axis=1)
    paid = total("contract_fee") + total("contract_bonus") - total("contract_damages")
    owner_cost = cost - total("contract_covered_cost") + paid
    return {
        "availability_time": (1 - total("downtime_h") / turbine_h).clip(0),
        "availability_energy": (1 - ratio(lost_mwh, potential_mwh)).clip(0),
        "availability_technical": (1 - ratio(total("technical_downtime_h"), counted_h)).clip(0),
        "energy_mwh_per_year": produced_mwh / years,
        "lost_energy_mwh_per_year": lost_mwh / years,
        "capacity_factor": produced_mwh / summed["rated_mwh"],
        "capacity_factor_potential": potential_mwh / summed["rated_mwh"],
        "lost_revenue_per_year": total("lost_revenue") / years,
        "direct_cost_per_year": cost / years,
        "parts_cost_per_year": by_kind[:, CostKind.PARTS] / years,
        "labour_cost_per_year": by_kind[:, CostKind.LABOUR] / years,
        "vessel_cost_per_year": (by_kind[:, CostKind.VESSELS] + by_kind[:, CostKind.FUEL]) / years,
        "other_cost_per_year": by_kind[:, CostKind.PORT :].sum(axis=1) / years,
        "total_cost_per_year": (cost + total("lost_revenue")) / years,
        "direct_cost_per_kw_year": cost / summed["kw_years"],
        "direct_cost_per_mwh": _per_mwh(cost, produced_mwh),
        "net_present_cost": summed["present_cost"],
        "net_present_lost_revenue": summed["present_lost_revenue"],
        "failures_per_turbine_year": total("failures") / labels["turbine_years"].sum(),
        "aborted_trips_per_year": total("vessel_aborted_trips") / years,
        "open_work_cost": total("open_work_cost"),
        "backlog_jobs": total("jobs_open_h") / hours,
        "vessel_utilisation": ratio(total("vessel_voyage_h"), total("vessel_hire_h")),
        "technician_utilisation": ratio(total("technician_work_h"), total("technician_duty_h")),
        "co2_t_per_year": summed["co2_t"] / years,
        "revenue_per_year": total("revenue_by_year") / years,
        "levelised_cost_per_mwh": _per_mwh(summed["present_opex"], summed["present_mwh"]),
        "dearest_year_cost": summed["real_opex"][:, value.is_longest].max(axis=1)
        / value.shares.max(),
        NET_PRESENT_VALUE: summed["present_revenue"]
        - summed["present_opex"]
        - summed["present_closing"],
        "net_present_revenue": summed["present_revenue"],
        "net_present_decommissioning": summed["present_closing"],
        "fees_per_year": total("contract_fee") / years,
        "damages_per_year": total("contract_damages") / years,
        "bonus_per_year": total("contract_bonus") / years,
        OWNER_COST: owner_cost / years,
        PROVIDER_COST: providers.sum(axis=1) / years,
        OWNER_TOTAL_COST: (owner_cost + total("lost_revenue")) / years,
        "net_present_owner_cost": summed["present_opex"],
    }


def _per_mwh(cost: Floats, energy_mwh: Floats) -> Floats:
    return np.where(energy_mwh > 1e-6, ratio(cost, energy_mwh), math.nan)


def check_metric(name: str, key: str = "metric", stored: Container[object] = METRICS) -> None:
    """Refuse a metric that is unknown or not in `stored`. `key` names the argument in the error."""
    if name not in METRICS:
        remedy = suggest(str(name), METRICS)
        raise InputError("there is no such metric", key=key, value=name, remedy=remedy)
    if name not in stored:
        problem = "these results are from an owsim that did not have this metric"
        raise InputError(problem, key=key, value=name, remedy="Run the scenario again.")
