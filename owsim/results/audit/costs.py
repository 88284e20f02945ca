"""What the budget's lines should hold, worked out year by year from the ledger's raw rows."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from owsim.scenario.loading import Scenario
from owsim.schema.vessels import Vessel
from owsim.simulation.replication import Replication
from owsim.units import HOURS_PER_DAY, Floats


class OpenYear(NamedTuple):
    """The part of a year of the run in which the farm is open."""

    year: int  # from 0
    start_h: float
    end_h: float
    share: float

    def hours_of(self, start_h: float, end_h: float) -> float:
        return max(min(end_h, self.end_h) - max(start_h, self.start_h), 0.0)


def open_years(replication: Replication) -> Iterator[OpenYear]:
    calendar = replication.calendar
    anniversaries_h = calendar.months_after(calendar.start, 12 * np.arange(calendar.years + 1))
    for year, (start_h, next_h) in enumerate(pairwise(anniversaries_h)):
        if (end_h := min(next_h, calendar.horizon_h)) > start_h >= calendar.opens_h:
            yield OpenYear(year, start_h, end_h, (end_h - start_h) / (next_h - start_h))


def due_by_line(replication: Replication, energy_mwh: Floats, revenue: Floats) -> dict[str, Floats]:
    """Return what each vessel, each fixed cost and the decommissioning should cost, by year."""
    scenario, economics = replication.scenario, replication.scenario.economics
    names = [f"vessels.{n}" for n in scenario.vessels] + [
        f"fixed.{n}" for n in economics.fixed_costs
    ]
    due = {name: np.zeros(len(revenue)) for name in [*names, "decommissioning"]}
    for each in open_years(replication):
        year, inflation = each.year, (1 + economics.inflation_rate) ** each.year
        for name, vessel in scenario.vessels.items():
            due[f"vessels.{name}"][year] = inflation * hire_cost(replication, name, vessel, each)
        for name, cost in economics.fixed_costs.items():
            if cost.holds_in(year + 1):
                rate = cost.indexation_rate
                yearly = cost.per_year + cost.per_kw_year * 1000 * scenario.plant.rated_power_mw
                amount = yearly * each.share + cost.per_mwh * energy_mwh[year]
                amount *= inflation if rate is None else (1 + rate) ** year
                due[f"fixed.{name}"][year] = amount + cost.share_of_revenue * max(revenue[year], 0)
        if year < scenario.farm.closes_after_years <= min(year + 1, scenario.run.length_years):
            due["decommissioning"][year] = inflation * economics.decommissioning_cost
    return due


def hire_cost(
    replication: Replication,
    name: str,
    vessel: Vessel,
    year: OpenYear,
    farms: Sequence[Scenario] = (),
) -> float:
    """Return a fleet's cost in one year, at the first year's prices. `farms` share the fleet."""
    scenario, ledger, terms = replication.scenario, replication.ledger, vessel.charter
    fleet, hour_of = list(scenario.vessels).index(name), replication.calendar.hour_of
    hires = {row.hire: row for row in ledger.hires if row.fleet == fleet}
    listed = [each for farm in farms or [scenario] for each in farm.today.charters.values()]
    agreed = [each for each in listed if each.vessel == name]
    began_earlier = any(each.start is None or hour_of(each.start) <= 0 for each in agreed)
    days = cost = 0.0
    for hire in hires.values():
        days += year.hours_of(hire.start_h, hire.end_h) / HOURS_PER_DAY
        cost += hire.mobilisation_cost * (year.start_h <= hire.called_h < year.end_h)
        if terms and year.start_h <= max(hire.end_h - 1e-6, 0) < year.end_h:
            cost += terms.demobilisation_cost
            if hire.start_h > 0 or not began_earlier:
                days += max(terms.min_days_paid - (hire.end_h - hire.start_h) / HOURS_PER_DAY, 0)
    if vessel.hourly_rate:
        voyages = [row for row in ledger.voyages if row.hire in hires]
        cost += vessel.hourly_rate * sum(year.hours_of(row.start_h, row.end_h) for row in voyages)
    if terms and vessel.count and vessel.holds_in(year.year + 1):
        cost += terms.retainer_per_year * year.share
        days = max(days, terms.committed_days_per_year * year.share)
    return cost + days * vessel.day_rate
