"""Settling each contract, year by year, in one replication.

A contract moves money between the owner and a provider. It changes nothing that happens at sea.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from owsim.results.axes import Axes
from owsim.results.money.costs import Costs
from owsim.results.money.time_value import TimeValue
from owsim.schema.contracts import WEATHER_DAYS, Contract, Guarantee
from owsim.schema.equipment import UNATTRIBUTED
from owsim.simulation.access.spans import Spans
from owsim.simulation.ledger import Cause
from owsim.simulation.replication import Replication
from owsim.units import Bools, Floats

POINTS = 100  # percentage points in an availability of 1
ROUNDING = 1e-9  # an availability that is this near to its guarantee has met it


class Basis(NamedTuple):
    """What availability is measured by: turbine-hours, or MWh."""

    lost: Floats  # by year, component and cause
    in_weather_days: Floats  # the part of `lost` in weather days; zero unless a guarantee needs it
    possible: Floats  # by year


class Settlement(NamedTuple):
    """One contract's payments and availability, by year.

    The availability is counted as the guarantee defines it, and is also given for years outside the
    contract's term.
    """

    fee: Floats
    covered_cost: Floats
    damages: Floats
    bonus: Floats
    availability: Floats


def settle_contracts(
    replication: Replication, axes: Axes, costs: Costs, bases: Mapping[str, Basis], value: TimeValue
) -> dict[str, Floats]:
    """Return each field of `Settlement` as an array `contract_FIELD`, by contract and year."""
    scenario, count = replication.scenario, len(value.shares)
    covered = _covered_costs(replication, axes, costs, value)
    table = np.zeros((len(Settlement._fields), len(scenario.contracts), count))
    for index, contract in enumerate(scenario.contracts.values()):
        scale = yearly_scale(contract, value)
        guarantee = contract.guarantee or Guarantee(availability=0)
        availability = _availability(guarantee, bases[guarantee.basis], axes)
        points = POINTS * (availability - guarantee.availability)
        damages = (guarantee.damages_per_point * -points).clip(0, guarantee.cap_per_year)
        table[:, index] = Settlement(
            fee=contract.fee_per_year * scale,
            covered_cost=covered[index],
            damages=damages * scale,
            bonus=guarantee.bonus_per_point * points.clip(0) * scale,
            availability=availability,
        )
    return {f"contract_{name}": rows for name, rows in zip(Settlement._fields, table, strict=True)}


def yearly_scale(contract: Contract, value: TimeValue) -> Floats:
    """Return each year's factor on a stated amount: indexed, pro rata, and 0 outside the term."""
    return value.index(contract.indexation_rate) * value.shares * value.in_force(contract)


def weather_days(replication: Replication) -> dict[Spans, list[int]]:
    """Map the spells that are too rough for all of a task's vessels to the tasks concerned.

    A vessel counts only in the years in which it is in use. The result is empty unless some
    guarantee excludes `weather_days`.
    """
    scenario, conditions = replication.scenario, replication.conditions
    guarantees = [each.guarantee for each in scenario.contracts.values() if each.guarantee]
    if not any(WEATHER_DAYS in each.excludes for each in guarantees):
        return {}
    asked_for, tasks_of = defaultdict[int, set[str]](set), defaultdict(list)
    for step in replication.ledger.steps:
        asked_for[step.task].update(scenario.vessels_serving(step.stage.vessel))
    for task, names in asked_for.items():
        if vessels := frozenset(name for name in names if scenario.vessels[name].count):
            tasks_of[vessels].append(task)
    found = {}
    for vessels, tasks in tasks_of.items():
        own = [scenario.vessels[name] for name in vessels]
        terms = [replication.calendar.term(each) for each in own]
        calm = (
            conditions.calm(each, each.wind_height_m) & term
            for each, term in zip(own, terms, strict=True)
        )
        rough = Spans.union(terms) & ~Spans.union(calm)
        if len(rough):
            found[rough] = tasks
    return found


def provider_cost(arrays: Mapping[str, Floats]) -> Floats:
    """Return what the provider pays out less what it is paid, by contract and year."""
    paid_out = arrays["contract_covered_cost"] + arrays["contract_damages"]
    return paid_out - arrays["contract_fee"] - arrays["contract_bonus"]


def _availability(guarantee: Guarantee, basis: Basis, axes: Axes) -> Floats:
    components = [name not in guarantee.excludes for name in axes.components]
    causes = [cause.name.lower() not in guarantee.excludes for cause in Cause]
    counted = basis.lost - basis.in_weather_days * (WEATHER_DAYS in guarantee.excludes)
    lost = counted[:, components][:, :, causes].sum(axis=(1, 2))
    share = np.divide(lost, basis.possible, out=np.zeros_like(lost), where=basis.possible > 0)
    return np.asarray((1 - share).clip(0, 1))


def _covered_costs(
    replication: Replication, axes: Axes, costs: Costs, value: TimeValue
) -> list[Floats]:
    """Return the cost that each contract covers, by year.

    If a contract with `claims_by: failure` covers a job, no other contract covers that job.
    """
    contracts = list(replication.scenario.contracts.values())
    is_on_turbine = axes.jobs["asset"] < replication.scenario.plant.turbine_count

    def jobs_of(contract: Contract) -> Bools:
        if contract.covers is None:  # by asset, since a substation may have a `transformer` too
            return np.asarray(is_on_turbine)
        return np.isin(axes.components, contract.covers)[axes.component_of_job]

    def claims_of(contract: Contract) -> Bools:
        year = axes.periods.year[axes.periods.at(axes.jobs["raised_h"])]
        return np.asarray(jobs_of(contract) & value.in_force(contract)[year])

    claims = {i: claims_of(each) for i, each in enumerate(contracts) if each.claims_by == "failure"}
    is_unclaimed = ~np.any([np.zeros_like(is_on_turbine), *claims.values()], axis=0)
    covered = []
    for index, contract in enumerate(contracts):
        in_force = value.in_force(contract)
        if index in claims:
            cost = costs.by_year_of_jobs(claims[index])
        else:
            cost = costs.by_year_of_jobs(jobs_of(contract) & is_unclaimed) * in_force
        if UNATTRIBUTED in (contract.covers or ()):
            cost += costs.by_year_and_component[:, -1] * in_force
        covered.append(cost)
    return covered
