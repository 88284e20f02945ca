"""The audit of revenue, and of the money between the owner and the providers.

Prices are worked out hour by hour and contracts year by year, by plain loops. The causes of
losses and the shares of costs are taken as given, since the rest of the audit checks their totals.
"""

import math
from bisect import bisect
from collections.abc import Collection, Iterator
from datetime import timedelta
from functools import cache, partial
from itertools import groupby, pairwise

import numpy as np

from owsim.results.audit.costs import due_by_line, open_years
from owsim.results.losses import Losses, find_losses
from owsim.results.metrics import compute_metrics
from owsim.results.rollup import Rollup
from owsim.schema.contracts import WEATHER_DAYS, Contract, Guarantee
from owsim.simulation.ledger import Cause, JobRow
from owsim.simulation.replication import Replication
from owsim.units import Bools, Floats


def money_findings(
    replication: Replication, rollup: Rollup, shared: Collection[str] = ()
) -> Iterator[str]:
    """Yield what is wrong with a roll-up's revenue, budget lines and settlements."""
    arrays, losses = rollup.arrays, find_losses(replication)
    by_kind, by_component = arrays["direct_cost_by_year_and_kind"], arrays["direct_cost_by_year"]
    if _differ(by_kind.sum(axis=1), by_component.sum(axis=1)):
        yield "a year's kinds of cost do not add up to its components' cost"
    yield from _revenue(replication, rollup, losses)
    yield from _lines(replication, rollup, losses, shared)
    for index, (name, contract) in enumerate(replication.scenario.contracts.items()):
        for key, due in _due(replication, rollup, losses, contract).items():
            if _differ(arrays[f"contract_{key}"][index], due, 1e-7 if key == "availability" else 1):
                yield f"contract {name}: its {key} is not what its terms give"
        yield from _cover(replication, rollup, name, arrays["contract_covered_cost"][index])
    if (arrays["contract_covered_cost"].sum(axis=0) > by_component.sum(axis=1) + 0.01).any():
        yield "the providers bear more than was spent"
    yield from _totals(replication, rollup)


def _differ(first: Floats | float, second: Floats | float, slack: float = 0.01) -> bool:
    return not np.allclose(first, second, rtol=1e-7, atol=slack)


def _earnings_per_mwh(replication: Replication) -> Floats:
    """Return what a MWh earns in each hour of the run."""
    scenario, calendar = replication.scenario, replication.calendar
    economics, cfd = scenario.economics, scenario.economics.cfd
    before_h = 24 * 60  # longer than any rule for negative prices
    market = np.full(before_h + calendar.hours, economics.price_per_mwh or 0.0)
    if scenario.prices:
        market = scenario.prices.hourly(calendar.start - timedelta(hours=before_h), len(market))
    is_paid, hour = np.full(len(market), True), 0
    if cfd and cfd.unpaid_after_negative_h is not None:
        for is_negative, spell in groupby(market < 0):
            length_h = len(list(spell))
            if is_negative and length_h >= cfd.unpaid_after_negative_h:
                is_paid[hour : hour + length_h] = False
            hour += length_h
    earnings = []
    for year, (start_h, end_h) in enumerate(pairwise(calendar.year_edges_h)):
        hours = slice(before_h + int(start_h), before_h + int(end_h))
        earned = market[hours] * (1 + economics.price_growth_rate) ** year
        if economics.avoids_negative_prices:
            earned[earned < 0] = 0
        if cfd and year < (cfd.years or math.inf):
            strike = cfd.strike_per_mwh * (1 + cfd.indexation_rate) ** year
            earned[is_paid[hours] & ~(cfd.one_way & (earned > strike))] = strike
        earnings.append(earned)
    return np.concatenate(earnings)


def _possible_and_lost(
    replication: Replication, losses: Losses, weights: Floats | None
) -> tuple[Floats, Floats]:
    """Return what was possible and what was lost in each year.

    Both are in turbine-hours if `weights` is None, and otherwise in MWh times each hour's weight.
    """
    calendar, plant = replication.calendar, replication.scenario.plant
    hours = np.arange(int(calendar.year_edges_h[-1]) + 1)
    edges_h = calendar.year_edges_h.clip(calendar.opens_h, calendar.horizon_h)
    possible, lost = np.zeros((2, len(edges_h) - 1))
    for generator in set(plant.generators):
        totals, share = hours.astype(float), (losses.share == 1).astype(float)
        if weights is not None:
            power_mw = generator.power_mw(replication.conditions.wind_ms(generator.hub_height_m))
            totals, share = (
                np.append(0, np.cumsum(power_mw[: len(weights)] * weights)),
                losses.share,
            )
        turbines = [index for index, each in enumerate(plant.generators) if each == generator]
        possible += len(turbines) * np.diff(np.interp(edges_h, hours, totals))
        own = np.isin(losses.turbine, turbines)
        for year, (start_h, end_h) in enumerate(pairwise(edges_h)):
            spans_h = np.clip([losses.start_h[own], losses.end_h[own]], start_h, end_h)
            before, after = np.interp(spans_h, hours, totals)
            lost[year] += share[own] @ (after - before)
    return possible, lost


def _revenue(replication: Replication, rollup: Rollup, losses: Losses) -> Iterator[str]:
    possible, lost = _possible_and_lost(replication, losses, _earnings_per_mwh(replication))
    if _differ(rollup.arrays["lost_revenue_by_year"].sum(axis=1), lost, slack=1):
        yield "a year's lost revenue is not what its hours would have earned"
    if _differ(rollup.arrays["revenue_by_year"], possible - lost, slack=1):
        yield "a year's revenue is not what its hours earned"


def _lines(
    replication: Replication, rollup: Rollup, losses: Losses, shared: Collection[str]
) -> Iterator[str]:
    by_line, arrays = rollup.arrays["direct_cost_by_year_and_line"], rollup.arrays
    lines = dict(zip(rollup.labels["cost_line"], by_line.T, strict=True))
    for kind, cost in zip(
        rollup.labels["cost_kind"], arrays["direct_cost_by_year_and_kind"].T, strict=True
    ):
        if _differ(sum(v for name, v in lines.items() if name.partition(".")[0] == kind), cost):
            yield f"a year's lines of {kind} do not add up to that kind of cost"
    possible, lost = _possible_and_lost(replication, losses, _every_hour(replication))
    of_cluster = {f"vessels.{name}" for name in shared}
    lines["decommissioning"] = arrays["decommissioning_by_year"]
    for name, due in due_by_line(replication, possible - lost, arrays["revenue_by_year"]).items():
        if name not in of_cluster and _differ(lines[name], due, slack=1):
            yield f"the line {name} is not what its terms give"


def _every_hour(replication: Replication) -> Floats:
    return np.ones(int(replication.calendar.year_edges_h[-1]))


def _rough_hours(replication: Replication, task: int) -> Bools:
    """Mark the hours that are too rough for all of a task's vessels; none if it needs no vessel."""
    scenario, hours = replication.scenario, np.arange(0.5, replication.calendar.hours)
    asked = [name for s in replication.ledger.steps if s.task == task for name in s.stage.vessel]
    vessels = [scenario.vessels[name] for name in scenario.vessels_serving(asked)]
    year = np.searchsorted(replication.calendar.year_edges_h, hours)
    is_there, is_calm = np.zeros((2, len(hours)), dtype=bool)
    for vessel in vessels:
        if vessel.count:
            in_term = (vessel.from_year <= year) & (year <= vessel.last_year)
            calm = replication.conditions.calm(vessel, vessel.wind_height_m)
            is_there |= in_term
            is_calm |= in_term & calm.contains(hours)
    return np.asarray(is_there & ~is_calm)


def _in_weather_days(replication: Replication, losses: Losses) -> Losses:
    """Return the stopped hours, one a row, in which no vessel for the job was within its limits."""
    tasks, rough_hours = (
        replication.ledger.jobs.read()["task"],
        cache(partial(_rough_hours, replication)),
    )
    pieces = [
        (row, max(hour, start_h), min(hour + 1, end_h))
        for row, (_, job, _, share, start_h, end_h) in enumerate(zip(*losses, strict=True))
        for hour in range(int(start_h), math.ceil(end_h))
        if share == 1 and rough_hours(tasks[job])[hour]
    ]
    row, start_h, end_h = np.array(pieces).reshape(-1, 3).T
    return losses.take(row.astype(int))._replace(start_h=start_h, end_h=end_h)


def _availability(replication: Replication, losses: Losses, guarantee: Guarantee) -> Floats:
    ledger = replication.ledger
    component_of = [ledger.tasks[job.task].component for job in ledger.jobs]
    counts = [
        not {component_of[job], Cause(cause).name.lower()} & set(guarantee.excludes)
        for job, cause in zip(losses.job.tolist(), losses.cause.tolist(), strict=True)
    ]
    weights = _every_hour(replication) if guarantee.basis == "energy" else None
    losses = losses.where(np.array(counts, dtype=bool))
    possible, lost = _possible_and_lost(replication, losses, weights)
    if WEATHER_DAYS in guarantee.excludes:
        lost -= _possible_and_lost(replication, _in_weather_days(replication, losses), weights)[1]
    return np.array([1 - a / b if b else 1.0 for a, b in zip(lost, possible, strict=True)])


def _due(
    replication: Replication, rollup: Rollup, losses: Losses, contract: Contract
) -> dict[str, Floats]:
    calendar, rate = replication.calendar, contract.indexation_rate
    rate = replication.scenario.economics.inflation_rate if rate is None else rate
    guarantee = contract.guarantee or Guarantee(availability=0)
    availability = _availability(replication, losses, guarantee)
    whole_h = np.diff(calendar.months_after(calendar.start, 12 * np.arange(len(availability) + 1)))
    fee, damages, bonus = np.zeros((3, len(availability)))
    for year, hours in enumerate(rollup.labels["year_h"]):
        if contract.holds_in(year + 1):
            scale = (1 + rate) ** year * hours / whole_h[year]
            fee[year] = scale * contract.fee_per_year
            points = (guarantee.availability - availability[year]) / 0.01
            cap = math.inf if guarantee.cap_per_year is None else guarantee.cap_per_year
            if points > 0:
                damages[year] = scale * min(points * guarantee.damages_per_point, cap)
            else:
                bonus[year] = scale * -points * guarantee.bonus_per_point
    return {"fee": fee, "damages": damages, "bonus": bonus, "availability": availability}


def _cover(replication: Replication, rollup: Rollup, name: str, borne: Floats) -> Iterator[str]:
    """Check the cost that a contract bore.

    If it covers only some of a component's jobs, the cost can only be checked against bounds.
    """
    scenario, contract = replication.scenario, replication.scenario.contracts[name]
    named, shared = set(contract.covers or ()), set[str]()
    if contract.covers is None:
        for asset in scenario.plant.assets:
            kind = scenario.plant.type_of(asset).equipment
            (named if asset.kind == "turbine" else shared).update(kind.subsystems, kind.services)
    by_failure = any(each.claims_by == "failure" for each in scenario.contracts.values())
    own_parts, other_parts = _parts_by_claim(replication, contract)
    for year, costs in enumerate(rollup.arrays["direct_cost_by_year"]):
        may_pay = contract.holds_in(year + 1) or contract.claims_by == "failure"
        cost_of = dict(zip(rollup.labels["component"], costs * may_pay, strict=True))
        least, most = (sum(cost_of[each] for each in names) for names in (named - shared, named))
        if by_failure:
            least, most = own_parts[year], most - other_parts[year] * may_pay
        if _differ(min(max(borne[year], least), most), borne[year]):
            yield f"contract {name}: it does not bear its components' cost in year {year + 1}"


def _parts_by_claim(replication: Replication, contract: Contract) -> tuple[Floats, Floats]:
    """Return the yearly cost of parts for a contract's components: what it bears, and the rest."""
    scenario, ledger, calendar = replication.scenario, replication.ledger, replication.calendar
    jobs, parts = list(ledger.jobs), np.zeros((2, calendar.years))

    def names(each: Contract, job: JobRow) -> bool:
        if each.covers is None:
            return job.asset < scenario.plant.turbine_count
        return ledger.tasks[job.task].component in each.covers

    for finish in ledger.finishes:
        job = jobs[finish.job]
        raised, paid = (bisect(calendar.year_edges_h, h) for h in (job.raised_h, finish.time_h))
        bearers = [
            each
            for basis, year in (("failure", raised), ("payment", paid))
            for each in scenario.contracts.values()
            if each.claims_by == basis and each.holds_in(year) and names(each, job)
        ]
        if names(contract, job) and finish.time_h < calendar.horizon_h:
            cost = finish.parts_cost * (1 + scenario.economics.inflation_rate) ** (paid - 1)
            parts[0 if bearers and bearers[0] is contract else 1, paid - 1] += cost
    return parts[0], parts[1]


def _totals(replication: Replication, rollup: Rollup) -> Iterator[str]:
    arrays = {name: np.asarray(values)[np.newaxis] for name, values in rollup.arrays.items()}
    metrics = compute_metrics(replication.scenario, arrays, rollup.labels)
    both = metrics["owner_cost_per_year"] + metrics["provider_cost_per_year"]
    if _differ(both, metrics["direct_cost_per_year"]):
        yield "the owner's and the providers' cost do not add up to the direct cost"
    growth, earned = 1 + replication.scenario.economics.discount_rate, 0.0
    for year, _, _, share in open_years(replication):
        earned += rollup.arrays["revenue_by_year"][year] / growth ** (year + share / 2)
        earned -= rollup.arrays["decommissioning_by_year"][year] / growth ** (year + share)
    if _differ(metrics["net_present_value"] + metrics["net_present_owner_cost"], earned, slack=1):
        yield "the net present value is not that of revenue, OPEX and decommissioning"
