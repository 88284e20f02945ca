"""The xarray dataset of a run: every replication's roll-up, with dimensions, units and metrics."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from owsim.results.metrics import METRICS, availabilities, metrics_of
from owsim.results.rollup import Rollup
from owsim.scenario.loading import Scenario
from owsim.version import __version__

if TYPE_CHECKING:  # workers need the variables, and start sooner without xarray
    import xarray as xr

FORMAT = 1
SAMPLE_MONTH = "sample_month"  # a group of the dataset's file
MONEY = "money"  # stands for the scenario's currency

_MEASURES = {
    "downtime_h": ("h", "Hours that turbines stood still"),
    "lost_energy_mwh": ("MWh", "Energy lost to stops and derates"),
    "lost_revenue": (MONEY, "Revenue of the lost energy"),
    "direct_cost": (MONEY, "Money spent"),
    "potential_energy_mwh": ("MWh", "Energy at the meter if nothing stopped"),
}

# Each variable's dimensions after `replication`, its unit and its meaning. None is scaled to a
# year. Variables by `week` need a run in days, and those by `open_job` need jobs in `today`.
VARIABLES: dict[str, tuple[tuple[str, ...], str, str]] = {
    name + suffix: (dims, *_MEASURES[name])
    for name, suffix, dims in [
        *((name, "", ("component", "cause")) for name in list(_MEASURES)[:3]),
        ("direct_cost", "", ("component", "cost_kind")),
        ("downtime_h", "_by_month", ("month", "cause")),
        ("direct_cost", "_by_month", ("month", "cost_kind")),
        *((name, "_by_month", ("month",)) for name in ("lost_energy_mwh", "lost_revenue")),
        ("potential_energy_mwh", "_by_month", ("month",)),
        *((name, "_by_year", ("year", "component")) for name in list(_MEASURES)[:4]),
        ("potential_energy_mwh", "_by_year", ("year",)),
        *((name, "_by_turbine", ("turbine",)) for name in _MEASURES),
        ("downtime_h", "_by_job", ("job",)),
        *((name, "_by_week", ("week",)) for name in _MEASURES),
    ]
} | {
    "direct_cost_off_turbines": ((), MONEY, "Money spent on the network, or unattributed"),
    "direct_cost_by_year_and_kind": (("year", "cost_kind"), *_MEASURES["direct_cost"]),
    "direct_cost_by_year_and_line": (("year", "cost_line"), *_MEASURES["direct_cost"]),
    "decommissioning_by_year": (("year",), MONEY, "Paid when the farm closed"),
    "revenue_by_year": (("year",), MONEY, "What the delivered energy earned"),
    "contract_fee": (("contract", "year"), MONEY, "The fee that the owner paid"),
    "contract_covered_cost": (("contract", "year"), MONEY, "Direct cost that the provider bore"),
    "contract_damages": (("contract", "year"), MONEY, "Damages that the provider paid"),
    "contract_bonus": (("contract", "year"), MONEY, "The bonus that the owner paid"),
    "contract_availability": (("contract", "year"), "1", "Availability, as the guarantee has it"),
    "scheduled_downtime_h": ((), "h", "Hours stopped for turbines' own services"),
    "technical_downtime_h": ((), "h", "Hours stopped for turbines' own faults and planned repairs"),
    "failures": (("component", "mechanism"), "1", "Failures"),
    "jobs_raised": (("job",), "1", "Work orders raised"),
    "jobs_finished": (("job",), "1", "Work orders finished"),
    "jobs_cancelled": (("job",), "1", "Work orders made needless, or services skipped"),
    "jobs_open_h": (("job",), "h", "Hours that work orders were open"),
    "jobs_stuck": (("job", "cause"), "1", "Orders that had queued too long at the end"),
    "backlog_by_month": (("month",), "1", "Work orders open at the end of the month"),
    "open_work_cost": ((), MONEY, "Cost of the work left open"),
    "backlog_by_week": (("week",), "1", "Work orders open at the end of the week"),
    "open_job_finished_h": (("open_job",), "h", "From the start to its finish; NaN if still open"),
    "open_job_failed": (("open_job",), "1", "Whether a defect failed before its repair"),
    "open_job_h": (("open_job", "cause"), "h", "Hours that it was open"),
    "open_job_lost_energy_mwh": (("open_job",), *_MEASURES["lost_energy_mwh"]),
    "open_job_lost_revenue": (("open_job",), *_MEASURES["lost_revenue"]),
    "vessel_cost": (("vessel",), MONEY, "Hire, mobilisation and fuel"),
    "vessel_hires": (("vessel",), "1", "Charters, seasons or campaigns"),
    "vessel_hire_h": (("vessel",), "h", "Hours on hire"),
    "vessel_sailing_h": (("vessel",), "h", "Hours on hire: sailing"),
    "vessel_jacking_h": (("vessel",), "h", "Hours on hire: jacking up or down"),
    "vessel_working_h": (("vessel",), "h", "Hours on hire: with teams out, lifting or towing"),
    "vessel_waiting_for_weather_h": (("vessel",), "h", "Hours on hire: held back by the weather"),
    "vessel_broken_down_h": (("vessel",), "h", "Hours on hire: broken down"),
    "vessel_idle_h": (("vessel",), "h", "Hours on hire: none of these"),
    "vessel_voyages": (("vessel",), "1", "Voyages"),
    "vessel_voyage_h": (("vessel",), "h", "Hours on voyages"),
    "vessel_work_h": (("vessel",), "h", "Hours of work by the teams that it carried"),
    "vessel_aborted_trips": (("vessel",), "1", "Trips and tows that the weather turned back"),
    "vessel_caught_h": (("vessel",), "h", "Hours under way or at work beyond its weather limits"),
    "vessel_fuel_litres": (("vessel",), "l", "Fuel burnt"),
    "shared_vessel_h": (("shared_vessel", "place"), "h", "Hours on hire, in a cluster"),
    "technician_duty_h": (("pool",), "h", "Technician-hours on shift"),
    "technician_away_h": (("pool",), "h", "Technician-hours on voyages"),
    "technician_work_h": (("pool",), "h", "Technician-hours of work"),
}


def build_dataset(scenario: Scenario, rollups: Sequence[Rollup]) -> xr.Dataset:
    """Stack the roll-ups along the dimension `replication`, and add their metrics."""
    import xarray as xr

    def described(dims: tuple[str, ...], values: Any, unit: str, meaning: str) -> tuple[Any, ...]:
        attributes = {"unit": unit.replace(MONEY, scenario.currency), "long_name": meaning}
        return ("replication", *dims), values, attributes

    labels = rollups[0].labels
    kept = {name: each for name, each in VARIABLES.items() if name in rollups[0].arrays}
    arrays = {name: np.stack([rollup.arrays[name] for rollup in rollups]) for name in kept}
    variables = {
        name: described((), values, METRICS[name].unit, METRICS[name].label)
        for name, values in metrics_of(scenario, rollups).items()
    }
    variables |= {
        name: described(dims, arrays[name], *rest) for name, (dims, *rest) in kept.items()
    }
    for axis in ("month", "year", "turbine"):
        down_h, lost_mwh, potential_mwh = (
            values.sum(axis=2) if values.ndim == 3 else values
            for name in ("downtime_h", "lost_energy_mwh", "potential_energy_mwh")
            for values in [arrays[f"{name}_by_{axis}"]]
        )
        turbine_h = labels["turbine_h"][axis]
        for basis, share in availabilities(down_h, turbine_h, lost_mwh, potential_mwh).items():
            meaning = METRICS[f"availability_{basis}"].label
            variables[f"availability_{basis}_by_{axis}"] = described((axis,), share, "1", meaning)

    attributes = {
        "format": FORMAT,
        "name": scenario.name,
        "currency": scenario.currency,
        "seed": scenario.run.seed,
        "owsim_version": __version__,
    }
    coordinates = _coordinates(scenario, labels, [rollup.number for rollup in rollups])
    return xr.Dataset(variables, coordinates, attributes)


def turbine_hours(data: xr.Dataset, axis: str) -> xr.DataArray:
    """Return the turbine-hours of each `month` or `week`, counting only farms that are open."""
    if f"{axis}_turbine_h" in data.coords:
        return data[f"{axis}_turbine_h"]
    return data[f"{axis}_h"] * data.sizes["turbine"]


def _coordinates(scenario: Scenario, labels: dict[str, Any], numbers: list[int]) -> dict[str, Any]:
    names = ("component", "cause", "cost_kind", "turbine", "mechanism", "job", "vessel", "pool")
    subsystems = {
        name: subsystem.rds_pp or ""
        for equipment_type in scenario.plant.types.values()
        for name, subsystem in equipment_type.equipment.subsystems.items()
    }
    codes = [subsystems.get(name, "") for name in labels["component"]]
    return {
        "replication": numbers,
        **{name: np.array(labels[name], dtype=str) for name in (*names, "contract", "cost_line")},
        "month": labels["month"].astype("datetime64[ns]"),
        "month_h": ("month", labels["month_h"]),
        "year": np.arange(1, scenario.run.years_begun + 1),
        "open_share": ("year", labels["open_share"]),
        **labels["outlook"],
        **labels.get("cluster", {}),
        "rds_pp": ("component", np.array(codes, dtype=str)),
        **{
            n: ("job", np.array(labels[n], dtype=str))
            for n in ("job_component", "job_kind", "job_rds_pp")
        },
    }
