"""Each vessel's hires, and what it did and where it was during them, with times in hours."""

import numpy as np
import pandas as pd

from owsim.results.activities import (
    NO_JOB,
    Activity,
    ServedFarm,
    find_activities,
    fleets_of,
    row_at,
    rows_of,
)
from owsim.results.trace.farm_trace import FarmTrace
from owsim.scenario.loading import Scenario
from owsim.scenario.region import Region
from owsim.simulation.access.spans import INSTANT_H

PORT, ABOARD = "port", "mother ship"
_HIRE_COLUMNS = ["vessel", "unit", "called", "start", "end"]
_COLUMNS = ["vessel", "start", "end", "activity", "turbine", "job", "unit", "origin", "destination"]


def farm_place(farm: str) -> str:
    """Return the name of the place for a vessel that is in a farm, but not at a turbine."""
    return farm or "farm"


def hire_rows(region: Region[Scenario], farms: list[FarmTrace]) -> pd.DataFrame:
    """Return a row for each hire. `unit` numbers a fleet's simultaneous vessels from 1."""
    fleets = fleets_of(region, {farm.name: farm.replication for farm in farms})
    parts = [_hires(served).assign(vessel=name) for name, served in fleets.items()]
    return pd.concat(parts or [pd.DataFrame()]).reindex(columns=_HIRE_COLUMNS)


def vessel_rows(region: Region[Scenario], farms: list[FarmTrace]) -> pd.DataFrame:
    """Return a row for each activity. `origin` equals `destination` unless the vessel moves."""
    fleets = fleets_of(region, {farm.name: farm.replication for farm in farms})
    parts = [_activities(served, farms).assign(vessel=name) for name, served in fleets.items()]
    rows = pd.concat(parts or [pd.DataFrame()], ignore_index=True).reindex(columns=_COLUMNS)
    assets = np.concatenate([*(farm.asset_of_job for farm in farms), [""]])
    rows["turbine"] = assets[rows["job"].to_numpy(int)]
    return rows.assign(job=rows["job"].astype("Int64").mask(rows["job"] == NO_JOB))


def _hires(served: list[ServedFarm]) -> pd.DataFrame:
    rows = np.sort(rows_of(served, "hires"), order=["called_h", "hire"])
    released_h: list[float] = []  # when each unit's last hire ended
    units = []
    for called_h, end_h in rows[["called_h", "end_h"]].tolist():
        unit = next((n for n, free_h in enumerate(released_h) if free_h <= called_h), None)
        units.append(len(released_h) if unit is None else unit)
        released_h[units[-1] : units[-1] + 1] = [end_h]
    times = {name: rows[f"{name}_h"] for name in ("called", "start", "end")}
    return pd.DataFrame({"unit": np.array(units, int) + 1, **times}, rows["hire"])


def _activities(served: list[ServedFarm], farms: list[FarmTrace]) -> pd.DataFrame:
    hire, start_h, end_h, activity, job = find_activities(served, with_teams=True)
    moves, voyages = rows_of(served, "moves"), rows_of(served, "voyages")
    middle_h = (start_h + end_h) / 2
    what = {"hire": hire, "activity": activity, "job": job, "move": row_at(moves, hire, middle_h)}
    rows = pd.DataFrame(what | {"voyage": row_at(voyages, hire, middle_h)})
    is_kept = end_h - start_h > INSTANT_H
    rows = rows.assign(start=start_h)[is_kept]
    is_new = (rows.iloc[:, :-1] != rows.iloc[:, :-1].shift()).any(axis=1).to_numpy()
    rows = rows[is_new].assign(end=end_h[is_kept][np.roll(is_new, -1)])
    # Within a voyage, a row without a job belongs to the next job, or else to the previous one.
    jobs = rows["job"].where(rows["job"] != NO_JOB)
    for direction in ("bfill", "ffill"):
        jobs = jobs.groupby(rows["voyage"]).transform(direction)
    rows["job"] = jobs.where(rows["voyage"] >= 0).fillna(rows["job"]).astype(int)
    rows["origin"], rows["destination"] = _places(rows, moves, served[0], farms)
    rows["unit"] = rows["hire"].map(_hires(served)["unit"])
    rows["activity"] = rows["activity"].map({each.value: each.name.lower() for each in Activity})
    return rows.sort_values(["unit", "start"])


def _places(
    rows: pd.DataFrame, moves: np.ndarray, served: ServedFarm, farms: list[FarmTrace]
) -> tuple[pd.Series, pd.Series]:
    """Return each row's origin and destination.

    Between moves, a vessel stays where the last one ended. Before its first move, it is where that
    move begins.
    """
    names = np.concatenate([*(farm.assets for farm in farms), [PORT]])
    firsts = np.cumsum([0, *(len(farm.assets) for farm in farms)])
    origin, destination = (
        rows["move"].map(pd.Series(names[np.where(at < 0, -1, firsts[farm] + at)], dtype=object))
        for farm, at in ((moves[f"{end}_farm"], moves[f"{end}_asset"]) for end in ("from", "to"))
    )
    vessel = served.vessel
    home = next(farm.name for farm in farms if farm.replication is served.replication)
    lies_at = destination.groupby(rows["hire"]).ffill().fillna(origin.groupby(rows["hire"]).bfill())
    lies_at = lies_at.fillna(farm_place(home) if vessel.way.lives_offshore else PORT)
    if vessel.based_on:
        lies_at = lies_at.where(rows["voyage"] >= 0, ABOARD)
    return origin.fillna(lies_at), destination.fillna(lies_at)
