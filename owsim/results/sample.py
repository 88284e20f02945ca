"""One month of one replication in full detail, for the report's timeline."""

import math
from typing import Any

import numpy as np

from owsim.results.axes import Axes
from owsim.results.losses import Losses, losses_in_parts
from owsim.results.rollup import Rollup
from owsim.results.usage import Usage
from owsim.simulation.replication import Replication

Columns = dict[str, tuple[str, Any]]  # by name: the dimension and the values


def sample_month(replication: Replication, rollup: Rollup) -> Columns:
    """Return the detail of the month with the median downtime. Times are hours from its start."""
    axes, labels = Axes(replication), rollup.labels
    downtime = rollup.arrays["downtime_h_by_month"].sum(axis=1) / labels["month_h"].clip(1)
    candidates = np.flatnonzero(labels["month_h"] >= min(28 * 24, labels["month_h"].max()))
    month = candidates[np.argsort(downtime[candidates], kind="stable")[len(candidates) // 2]]
    start_h = int(axes.periods.spans.start_h[axes.periods.month == month][0])
    end_h = start_h + math.ceil(labels["month_h"][month])

    def clipped(prefix: str, from_h: Any, to_h: Any, **columns: Any) -> Columns:
        inside = np.flatnonzero((to_h > start_h) & (from_h < end_h))
        inside = inside[np.argsort(from_h[inside], kind="stable")]
        columns |= {
            "start_h": from_h.clip(start_h) - start_h,
            "end_h": to_h.clip(None, end_h) - start_h,
        }
        return {f"{prefix}_{name}": (prefix, values[inside]) for name, values in columns.items()}

    def named(axis: str, places: Any) -> Any:
        return np.array(labels[axis], dtype=str)[places]

    parts = losses_in_parts(replication, with_derates=False)
    stops = Losses.joined([p.where((p.end_h > start_h) & (p.start_h < end_h)) for p in parts])
    usage = Usage(replication, axes.periods)
    voyages, hours = usage.voyages, slice(start_h, end_h)
    first_hour = labels["month"][month].astype("datetime64[ns]")
    return {
        "time": ("time", first_hour + np.arange(end_h - start_h) * np.timedelta64(1, "h")),
        "wind_ms": ("time", replication.conditions.wind_ms()[hours].copy()),
        "hs_m": ("time", replication.conditions.weather.hs_m[hours].copy()),
        **clipped(
            "stop", stops.start_h, stops.end_h,
            turbine=named("turbine", stops.turbine),
            component=named("component", axes.component_of_job[stops.job]),
            cause=named("cause", stops.cause),
        ),
        **clipped(
            "voyage", voyages["start_h"], voyages["end_h"],
            vessel=named("vessel", usage.fleet_of_hire[voyages["hire"]]),
            hire=voyages["hire"],
        ),
    }  # fmt: skip
