"""A region's roll-up. For a cluster, this is the sum of its farms' roll-ups.

Components, jobs and mechanisms with the same name are added together. Turbines, contracts, open
jobs, and a farm's own vessels and pools stay apart, under names such as `east/ctv`.
"""

from typing import Any

import numpy as np

from owsim.results.activities import find_activities, fleets_of
from owsim.results.cluster.places import hours_by_place, place_names
from owsim.results.cluster.shares import find_shares
from owsim.results.dataset import VARIABLES
from owsim.results.money.costs import CostKind
from owsim.results.rollup import Rollup, roll_up
from owsim.scenario.loading import Cluster, Scenario
from owsim.scenario.region import Kind, Region, in_farm
from owsim.schema.equipment import UNATTRIBUTED
from owsim.simulation.replication import Replication
from owsim.units import Floats

_KINDS_OF_LINE: dict[str, Kind] = {"vessels": "vessels", "fuel": "vessels", "labour": "pools"}
_OF_JOBS = ("job_component", "job_kind", "job_rds_pp")


def roll_up_region(scenario: Scenario, replications: dict[str, Replication]) -> Rollup:
    """Roll up each farm's replication, and add them up. The sum also keeps each farm's roll-up."""
    region = scenario.region
    shares = find_shares(region, replications)
    fleets = {
        label: find_activities(each) for label, each in fleets_of(region, replications).items()
    }
    farms = {}
    for name, replication in replications.items():
        own = [
            fleets[region.label("vessels", vessel, name)] for vessel in replication.scenario.vessels
        ]
        farms[name] = roll_up(replication, shares.get(name), own)
    if not isinstance(scenario, Cluster):
        return farms[""]
    names = {name: _names(region, name, rollup.labels) for name, rollup in farms.items()}
    axes = _axes(list(names.values()))
    arrays: dict[str, Floats] = {}
    for name, rollup in farms.items():
        places = {
            axis: np.array([axes[axis][label] for label in own], dtype=int)
            for axis, own in names[name].items()
        }
        for variable, values in rollup.arrays.items():
            sizes = dict(zip(VARIABLES[variable][0], np.shape(values), strict=True))
            if variable not in arrays:
                arrays[variable] = np.zeros([len(axes.get(d, range(n))) for d, n in sizes.items()])
            cells = np.ix_(*(places.get(dim, np.arange(size)) for dim, size in sizes.items()))
            arrays[variable][cells] += values
    arrays["shared_vessel_h"] = hours_by_place(region, replications)
    rollups = list(farms.values())
    return Rollup(rollups[0].number, arrays, _labels(region, rollups, axes), farms)


def _names(region: Region[Scenario], farm: str, labels: dict[str, Any]) -> dict[str, list[str]]:
    """Return the cluster's name for each of a farm's labels, by axis."""

    def line(label: str) -> str:
        kind, _, name = label.partition(".")
        if kind not in _KINDS_OF_LINE:
            return label
        return f"{kind}.{region.label(_KINDS_OF_LINE[kind], name, farm)}"

    return {
        **{axis: labels[axis] for axis in ("component", "job", "mechanism")},
        **{axis: [in_farm(farm, n) for n in labels[axis]] for axis in ("turbine", "contract")},
        "open_job": [in_farm(farm, name) for name in region.farms[farm].today.listed],
        "vessel": [region.label("vessels", name, farm) for name in labels["vessel"]],
        "pool": [region.label("pools", name, farm) for name in labels["pool"]],
        "cost_line": [line(label) for label in labels["cost_line"]],
    }


def _axes(by_farm: list[dict[str, list[str]]]) -> dict[str, dict[str, int]]:
    """Return each label's index on the cluster's axes, which are ordered as a single farm's are."""
    axes = {axis: [*{n: 0 for own in by_farm for n in own[axis]}] for axis in by_farm[0]}
    axes["component"].sort(key=lambda name: name == UNATTRIBUTED)
    axes["cost_line"].sort(key=lambda line: CostKind[line.partition(".")[0].upper()])
    return {axis: {name: i for i, name in enumerate(names)} for axis, names in axes.items()}


def _labels(
    region: Region[Scenario], farms: list[Rollup], axes: dict[str, dict[str, int]]
) -> dict[str, Any]:
    """Merge the farms' labels. The cluster is open while any farm is, and turbine-hours add up."""
    own = [farm.labels for farm in farms]
    labels = own[0] | {axis: list(places) for axis, places in axes.items()}
    for key in _OF_JOBS:
        of_job = {job: x for each in own for job, x in zip(each["job"], each[key], strict=True)}
        labels[key] = [of_job[job] for job in labels["job"]]
    for key in ("month_h", "year_h", "open_share"):
        labels[key] = np.max([each[key] for each in own], axis=0)
    labels["turbine_years"] = np.concatenate([each["turbine_years"] for each in own])
    labels["turbine_h"] = turbine_h = {
        **{axis: sum(each["turbine_h"][axis] for each in own) for axis in ("month", "year")},
        "turbine": np.concatenate([each["turbine_h"]["turbine"] for each in own]),
    }
    labels["outlook"] = outlook = dict(own[0]["outlook"])
    if "week" in outlook:
        week_h = np.array([each["outlook"]["week_h"][1] for each in own])
        outlook["week_h"] = "week", week_h.max(axis=0)
        turbine_h["week"] = [len(each["turbine"]) for each in own] @ week_h
    if labels["open_job"]:
        outlook["open_job"] = np.array(labels["open_job"], dtype=str)
    labels["cluster"] = {  # the coordinates that only a cluster's dataset has
        "open_years": ("turbine", labels["turbine_years"]),
        **{f"{axis}_turbine_h": (axis, h) for axis, h in turbine_h.items() if axis != "turbine"},
        "shared_vessel": np.array(list(region.vessels), dtype=str),
        "place": np.array(place_names(region), dtype=str),
    }
    return labels
