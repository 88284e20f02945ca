"""The audit of a region: each farm's books, and then that what is shared is paid for just once."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from owsim.results.audit.books import findings, raise_findings
from owsim.results.audit.costs import OpenYear, hire_cost, open_years
from owsim.results.cluster.shares import ledger_index
from owsim.results.rollup import Rollup
from owsim.scenario.loading import Scenario
from owsim.scenario.region import Kind, Region, Served
from owsim.simulation.ledger import NO_VOYAGE
from owsim.simulation.replication import Replication

_ADDED_UP = ("direct_cost", "downtime_h", "lost_energy_mwh", "lost_revenue", "revenue_by_year")


def audit_region(scenario: Scenario, replications: dict[str, Replication], rollup: Rollup) -> None:
    """Raise AuditError if any farm's replication or roll-up, or their sum, has a finding."""
    raise_findings(rollup.number, _findings(scenario.region, replications, rollup))


def _findings(
    region: Region[Scenario], replications: dict[str, Replication], rollup: Rollup
) -> Iterator[str]:
    farms = rollup.farms or {"": rollup}
    for name, replication in replications.items():
        shared = {each for each in region.vessels if region.sharing("vessels", each, name)}
        for finding in findings(replication, farms[name], shared):
            yield f"{name}: {finding}" if name else finding
    for variable in _ADDED_UP:
        if _differ(sum(f.arrays[variable].sum() for f in farms.values()), rollup.arrays[variable]):
            yield f"the farms' {variable} does not add up to the cluster's"
    for kind, name, served in region.entries():
        rows = [_rows(replications[farm], kind, name) for farm in served]
        if any(each != rows[0] for each in rows):
            yield f"the farms' ledgers differ on the shared {name}"
        elif kind == "vessels":
            yield from _vessel(region, name, served, replications, farms)
        elif kind == "pools":
            yield from _pool(name, served, replications, farms)


def _differ(first: Any, second: Any) -> bool:
    return not np.isclose(np.sum(first), np.sum(second), rtol=1e-7, atol=0.01)


def _rows(replication: Replication, kind: Kind, name: str) -> list[tuple[Any, ...]]:
    """Return a ledger's rows for a shared entry, leaving out the farm's own number for it."""
    ledger, index = replication.ledger, ledger_index(replication.scenario, kind, name)
    if kind == "vessels":
        hires = {row.hire: row[2:] for row in ledger.hires if row.fleet == index}
        return [*sorted(hires.items()), *sorted(r for r in ledger.voyages if r.hire in hires)]
    if kind == "pools":
        return sorted((row.voyage, *row[2:]) for row in ledger.crews if row.pool == index)
    return sorted(row[1:] for row in ledger.stock_moves if kind == "spares" and row.spare == index)


def _years(
    served: Served, replications: dict[str, Replication]
) -> Iterator[tuple[OpenYear, str, bool]]:
    """Yield each year as (its open part, the farm open longest, whether all are open as long)."""
    by_year = defaultdict(list)
    for farm in served:
        for year in open_years(replications[farm]):
            by_year[year.year].append((year, farm))
    for own in by_year.values():
        year, farm = max(own, key=lambda each: each[0].end_h)
        yield year, farm, [each for each, _ in own] == [year] * len(served)


def _paid(line: str, year: int, replication: Replication, rollup: Rollup) -> float:
    """Return what a farm paid at the first year's prices, since each farm has its own inflation."""
    paid = rollup.arrays["direct_cost_by_year_and_line"][year]
    inflation = (1 + replication.scenario.economics.inflation_rate) ** year
    return float(paid[rollup.labels["cost_line"].index(line)] / inflation)


def _vessel(
    region: Region[Scenario],
    name: str,
    served: Served,
    replications: dict[str, Replication],
    farms: dict[str, Rollup],
) -> Iterator[str]:
    for year, longest, are_all_open in _years(served, replications):
        vessel = replications[longest].scenario.vessels[name]
        due = hire_cost(
            replications[longest], name, vessel, year, [region.farms[n] for n in served]
        )
        paid = {n: _paid(f"vessels.{name}", year.year, replications[n], farms[n]) for n in served}
        if _differ([*paid.values()], due):
            yield f"{name}: the farms' shares are not its hire in year {year.year + 1}"
        weights = region.cost_shares.get(("vessels", name))
        if weights is None and not vessel.charter:
            weights = {farm: _work_h(replications[farm], name, year) for farm in served}
        if are_all_open and weights and (total := sum(weights.get(n, 0) for n in served)) > 1e-3:
            for farm in served:
                if not np.isclose(paid[farm], due * weights.get(farm, 0) / total, atol=1e-5 * due):
                    yield f"{name}: {farm} does not pay its share in year {year.year + 1}"


def _work_h(replication: Replication, name: str, year: OpenYear) -> float:
    ledger, fleet = replication.ledger, list(replication.scenario.vessels).index(name)
    hires = {row.hire for row in ledger.hires if row.fleet == fleet}
    voyages = {row.voyage for row in ledger.voyages if row.hire in hires} - {NO_VOYAGE}
    visits = (row for row in ledger.visits if row.voyage in voyages)
    return sum(
        row.end_h - row.start_h for row in visits if year.start_h <= row.start_h < year.end_h
    )


def _pool(
    name: str, served: Served, replications: dict[str, Replication], farms: dict[str, Rollup]
) -> Iterator[str]:
    for year, longest, _ in _years(served, replications):
        replication = replications[longest]
        pool = replication.scenario.technicians.staffed_pools()[name]
        employed_h = year.end_h - year.start_h
        if pool.season:
            season = replication.calendar.season(pool.season)
            employed_h = sum(map(year.hours_of, season.start_h, season.end_h))
        due = (
            pool.count
            * pool.salary_per_year
            * employed_h
            / replication.calendar.whole_year_h[year.year]
        )
        due *= pool.holds_in(year.year + 1)
        for _, headcount, start_h, end_h in _rows(replication, "pools", name):
            due += pool.hourly_rate * headcount * year.hours_of(start_h, end_h)
        if _differ(
            [_paid(f"labour.{name}", year.year, replications[n], farms[n]) for n in served], due
        ):
            yield f"{name}: the farms' shares are not their pay in year {year.year + 1}"
