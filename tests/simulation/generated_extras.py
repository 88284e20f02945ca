"""Rarer keys for any generated farm or cluster: its own policy, degrees, and how tables are read.

They are drawn after the scenario, so that they leave the rest of it as it was.
"""

import math
from functools import cache
from pathlib import Path

import pandas as pd

import owsim
from owsim.units import EARTH_RADIUS_KM
from tests.scenario.builders import quietly
from tests.simulation.generated import prices, record

METRES_PER_DEGREE = 1000 * math.radians(EARTH_RADIUS_KM)


class Thrifty(owsim.Policy):
    """Takes all four decisions, each in another way than the built-in rules."""

    def rank(self, job):
        return job.power_at_stake_mw + self.parameters["per_day"] * (job.now_h - job.raised_h) // 24

    def should_call(self, charter):
        return charter.job_count >= self.parameters["batch"] and super().should_call(charter)

    def should_release(self, hire):
        return not hire.jobs or super().should_release(hire)

    def should_repair(self, job):
        return job.date.month != 2 and super().should_repair(job)


@cache
def prices_by_period():
    """The made-up prices in two zones, by date and numbered half hour."""
    hourly = pd.read_csv(prices(), parse_dates=["time"])
    halves = hourly.loc[hourly.index.repeat(2)]
    periods = list(range(1, 49)) * 365
    columns = {"date": halves["time"].dt.date, "period": periods, "price": halves["price_per_mwh"]}
    north = pd.DataFrame(columns).assign(zone="north")
    path = Path(prices()).with_name("periods.csv")
    pd.concat([north, north.assign(zone="south", price=1)]).to_csv(path, index=False)
    rows = {"time_column": ["date", "period"], "period_min": 30}
    return {"file": str(path), "area": "north", "area_column": "zone"} | rows


@cache
def record_by_station():
    """The made-up record at two stations, stamped at the end of each hour."""
    hours = pd.read_csv(record()["files"], parse_dates=["time"])
    buoy = hours.assign(time=hours["time"] + pd.Timedelta(hours=1), place="buoy")
    path = Path(record()["files"]).with_name("stations.csv")
    pd.concat([buoy, buoy.assign(place="mast", hs_m=0.1)]).to_csv(path, index=False)
    return {"files": str(path), "stamps": "end", "station": "buoy", "station_column": "place"}


@cache
def record_without_times():
    path = Path(record()["files"]).with_name("untimed.csv")
    pd.read_csv(record()["files"]).drop(columns="time").to_csv(path, index=False)
    return {"files": str(path), "start": "2001-01-01 00:00", "period_min": 60}


def write_files():
    record_by_station(), record_without_times(), prices_by_period()


def farm_paths(scenario):
    """Each farm, by what its dotted paths begin with."""
    return {f"farms.{name}." if name else "": farm for name, farm in scenario.region.farms.items()}


def with_extras(scenario, random):
    changes, has_policy = {}, random.random() < 0.15
    for path, farm in farm_paths(scenario).items():
        changes |= {path + key: value for key, value in _extras(farm, random).items()}
    if has_policy:
        batch, per_day = random.choice([1, 2]), random.choice([0, 1])
        changes["policy.parameters"] = {"batch": batch, "per_day": per_day}
    changed = quietly(scenario.with_changes, changes) if changes else scenario
    return changed.with_policy(Thrifty()) if has_policy else changed


def _extras(farm, random):
    changes = {"farm.turbine.draw_uncertainty": False} if farm.run.seed % 10 == 0 else {}
    for name, subsystem in farm.farm.turbine.subsystems.items():
        if subsystem.serial_defect and random.random() < 0.3:
            changes[f"farm.turbine.subsystems.{name}.serial_defect.chance"] = 0.5
    if farm.economics.prices and random.random() < 0.2:
        changes["economics.prices"] = prices_by_period()
    if farm.site.record and random.random() < 0.2:
        changes["site.record"] = random.choice([record_by_station, record_without_times])()
    if farm.port.x_m is not None and random.random() < 0.3:
        changes["port"] = _in_degrees(farm.port)
        changes["farm.layout"] = {name: _in_degrees(at) for name, at in farm.farm.layout.items()}
    return changes


def _in_degrees(place):
    """About the same place, east and north of the generated site."""
    east_deg = place.x_m / METRES_PER_DEGREE / math.cos(math.radians(53))
    north_deg = place.y_m / METRES_PER_DEGREE
    return {"x_m": None, "y_m": None, "latitude": 53 + north_deg, "longitude": 4 + east_deg}
