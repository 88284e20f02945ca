"""The audit of a finished replication: its books balance, and no rule was broken.

It works from the ledger's raw rows and the hourly weather, by plain loops, and shares none of the
tables or groupings that it checks. It is too slow to leave on; `run(..., audit=True)` asks for it.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import pairwise

import numpy as np

from owsim.results.audit.limits import limit_breaches
from owsim.results.audit.money import money_findings
from owsim.results.audit.today import today_findings
from owsim.results.money.costs import CostKind
from owsim.results.rollup import Rollup
from owsim.results.usage import quay_stays
from owsim.schema.times import Term
from owsim.simulation.ledger import NO_VOYAGE, OWN_CREW, Cause
from owsim.simulation.replication import Replication

_SLACK_H = 1e-5


class AuditError(AssertionError):
    """The simulator has contradicted itself. This is a fault in owsim, not in the input."""


def audit(replication: Replication, rollup: Rollup) -> None:
    """Raise AuditError if the replication or its roll-up has any finding."""
    raise_findings(replication.number, findings(replication, rollup))


def raise_findings(number: int, findings: Iterable[str]) -> None:
    if found := list(findings):
        raise AuditError(f"replication {number}: {len(found)} findings: {'; '.join(found[:5])}")


def findings(
    replication: Replication, rollup: Rollup, shared: Collection[str] = ()
) -> Iterator[str]:
    """Yield what is wrong in one farm. The cluster's audit checks the cost of `shared` vessels."""
    yield from _hours_and_energy(replication, rollup)
    yield from _subtotals(rollup)
    yield from _jobs(replication, rollup)
    yield from today_findings(replication, rollup)
    ledger = replication.ledger
    if (ledger.jobs.read()["raised_h"] < replication.calendar.opens_h).any():
        yield "a job was raised before the farm opened"
    if not np.isin(ledger.voyages.read()["hire"], ledger.hires.read()["hire"]).all():
        yield "a voyage had no hire"
        return  # the other checks need to know its vessel
    yield from _vessels(replication)
    yield from _people_and_parts(replication)
    yield from _years(replication)
    yield from limit_breaches(replication, shared)
    yield from money_findings(replication, rollup, shared)


def _differ(first: float, second: float, slack: float = 1e-3) -> bool:
    return not math.isclose(first, second, rel_tol=1e-7, abs_tol=slack)


def _most_at_once(intervals: Iterable[tuple[float, float, float]]) -> float:
    """Return the largest total size at any moment, of intervals given as (start, end, size)."""
    changes = [
        change
        for start_h, end_h, size in intervals
        if end_h - start_h > 2 * _SLACK_H
        for change in ((start_h + _SLACK_H, size), (end_h - _SLACK_H, -size))
    ]
    return float(np.cumsum([0, *(size for _, size in sorted(changes))]).max())


def _hours_and_energy(replication: Replication, rollup: Rollup) -> Iterator[str]:
    """Walk through each turbine's life, adding up what it produced and how long it ran."""
    plant, ledger = replication.scenario.plant, replication.ledger
    horizon_h, assets = replication.calendar.horizon_h, ledger.jobs.read()["asset"]
    changes: list[list[tuple[float, int, float]]] = [[] for _ in plant.turbines]
    for job, _, output, start_h, end_h in ledger.outages:
        for turbine in plant.assets[assets[job]].turbines_behind:
            changes[turbine] += [(start_h, -1, output), (end_h, 1, output)]
    totals, opens_h = {}, replication.calendar.opens_h
    for turbine, generator in enumerate(plant.generators):
        if generator not in totals:
            power_mw = generator.power_mw(replication.conditions.wind_ms(generator.hub_height_m))
            totals[generator] = np.append(0, np.cumsum(power_mw))
        outputs: list[float] = []
        times_h, levels = [opens_h], [1.0]
        for time_h, is_end, output in sorted(changes[turbine]):
            outputs.remove(output) if is_end > 0 else outputs.append(output)
            times_h.append(time_h)
            levels.append(max(math.prod(outputs), 1e-300) if all(outputs) else 0.0)
        times_h.append(horizon_h)
        energy_mwh = np.interp(times_h, np.arange(len(totals[generator])), totals[generator])
        up_h = np.diff(times_h) @ (np.array(levels) > 0)
        if _differ(up_h + rollup.arrays["downtime_h_by_turbine"][turbine], horizon_h - opens_h):
            yield f"turbine {turbine}: hours up and hours by cause are not the horizon"
        lost_mwh = rollup.arrays["lost_energy_mwh_by_turbine"][turbine]
        potential_mwh = rollup.arrays["potential_energy_mwh_by_turbine"][turbine]
        if _differ(np.diff(energy_mwh) @ levels + lost_mwh, potential_mwh, slack=1e-2):
            yield f"turbine {turbine}: energy produced and lost is not the potential"


def _subtotals(rollup: Rollup) -> Iterator[str]:
    """Check that every grouping of a measure adds up to the same total."""
    arrays = rollup.arrays
    for name in ("downtime_h", "lost_energy_mwh", "lost_revenue", "direct_cost"):
        for axis in ("month", "year", "turbine"):
            total = arrays[f"{name}_by_{axis}"].sum()
            if (name, axis) == ("direct_cost", "turbine"):
                total += float(arrays["direct_cost_off_turbines"])
            if _differ(total, arrays[name].sum()):
                yield f"{name} by {axis} does not add up to {name} by component"
    if _differ(arrays["downtime_h_by_job"].sum(), arrays["downtime_h"].sum()):
        yield "downtime_h by job does not add up to downtime_h by component"
    afloat = arrays["direct_cost"][:, [CostKind.VESSELS, CostKind.FUEL]]
    if _differ(arrays["vessel_cost"].sum(), afloat.sum()):
        yield "the cost by vessel does not add up to that of vessels and fuel by component"


def _jobs(replication: Replication, rollup: Rollup) -> Iterator[str]:
    ledger, horizon_h = replication.ledger, replication.calendar.horizon_h
    spans_of, worked_h = defaultdict(list), defaultdict[int, float](float)
    main_begun = set()
    for wait in ledger.waits:
        spans_of[wait.job].append((wait.start_h, wait.end_h))
    for visit in ledger.visits:
        spans_of[visit.job] += [(visit.set_off_h, visit.start_h), (visit.start_h, visit.end_h)]
        if ledger.steps[visit.step].is_main and visit.end_h > visit.start_h:
            main_begun.add(visit.job)
        if ledger.steps[visit.step].cause != Cause.TOW:
            worked_h[visit.job] += visit.end_h - visit.start_h
    finishes = {row.job: row for row in ledger.finishes}
    cancelled = {row.job: row for row in ledger.cancellations}
    closed_h = {job: row.time_h for job, row in (finishes | cancelled).items()}
    if len(closed_h) != len(ledger.finishes) + len(ledger.cancellations):
        yield "a job was closed twice"
    for job, row in enumerate(ledger.jobs):
        spans = [(row.raised_h, row.raised_h), *sorted(spans_of[job], key=sum)]
        if any(abs(start_h - end_h) > _SLACK_H for (_, end_h), (start_h, _) in pairwise(spans)):
            yield f"job {job}: its waits and visits leave a gap or overlap"
        if max(end_h for _, end_h in spans) < closed_h.get(job, horizon_h) - _SLACK_H:
            yield f"job {job} was lost before it was closed"
        if job in finishes and _differ(worked_h[job], finishes[job].work_h):
            yield f"job {job}: the hours worked are not the hours required"
        if job in cancelled and job in main_begun:
            yield f"job {job} was cancelled after work on it"
    still_open = len(ledger.jobs) - len(closed_h)
    raised, *closed = (
        rollup.arrays[f"jobs_{n}"].sum() for n in ("raised", "finished", "cancelled")
    )
    last_backlog = rollup.arrays["backlog_by_month"][rollup.labels["month_h"] > 0][-1]
    if raised != sum(closed) + still_open or last_backlog != still_open:
        yield "the jobs raised are not those finished, cancelled and open"


def _vessels(replication: Replication) -> Iterator[str]:
    ledger, scenario = replication.ledger, replication.scenario
    hires, voyages = ledger.hires.read(), defaultdict(list)
    for voyage in ledger.voyages:
        voyages[voyage.hire].append((voyage.start_h, voyage.end_h))
    for hire in ledger.hires:
        spans = [(0.0, hire.start_h), *sorted(voyages[hire.hire]), (hire.end_h, math.inf)]
        if any(start_h < end_h - _SLACK_H for (_, end_h), (start_h, _) in pairwise(spans)):
            yield f"hire {hire.hire}: its voyages overlap or leave it"
    for fleet, (name, vessel) in enumerate(scenario.vessels.items()):
        own = hires[hires["fleet"] == fleet]
        # A hire holds its vessel from the call, or from its start if it was agreed before the run.
        from_h = np.where(own["called_h"] > 0, own["called_h"], own["start_h"])
        if (
            _most_at_once((*span, 1) for span in zip(from_h, own["end_h"], strict=True))
            > vessel.count
        ):
            yield f"more of {name} were hired than there are"
    _, arrived_h, left_h = quay_stays(replication)
    if (
        _most_at_once((*stay, 1) for stay in zip(arrived_h, left_h, strict=True))
        > scenario.port.berths
    ):
        yield "more turbines lay at the quay than it has berths"


def _people_and_parts(replication: Replication) -> Iterator[str]:
    ledger, scenario = replication.ledger, replication.scenario
    crews, moves = ledger.crews.read(), ledger.stock_moves.read()
    for index, (name, pool) in enumerate(scenario.technicians.staffed_pools().items()):
        own = crews[crews["pool"] == index]
        if (
            _most_at_once(zip(own["start_h"], own["end_h"], own["headcount"], strict=True))
            > pool.count
        ):
            yield f"more of {name} were out than there are"
    for index, name in enumerate(scenario.spares):
        own = moves[moves["spare"] == index]
        if np.cumsum(own["change"][np.lexsort((-own["change"], own["time_h"]))]).min() < 0:
            yield f"more of {name} were taken than were on the shelf"
    yield from _teams(replication)


def _years(replication: Replication) -> Iterator[str]:
    """Check that no vessel or pool was used outside its `from_year` and `years`."""
    ledger, edges_h = replication.ledger, replication.calendar.year_edges_h
    vessels = list(replication.scenario.vessels.items())
    pools = list(replication.scenario.technicians.staffed_pools().items())
    uses: list[tuple[tuple[str, Term], float, float]]
    # A voyage that began in time may end late, as when a jack-up must wait to jack down.
    began_h = {(row.hire, row.end_h): row.start_h for row in ledger.voyages}
    uses = [
        (vessels[row.fleet], row.called_h, began_h.get((row.hire, row.end_h), row.end_h))
        for row in ledger.hires
    ]
    visits = [row for row in ledger.visits if row.pool != OWN_CREW and row.team]
    uses += [(pools[row.pool], row.start_h, row.end_h) for row in visits]
    for (name, term), start_h, end_h in uses:
        if not term.is_throughout and end_h - start_h > 2 * _SLACK_H:
            years = np.searchsorted(edges_h, [start_h + _SLACK_H, end_h - _SLACK_H]).tolist()
            if not all(map(term.holds_in, years)):
                yield f"{name} was used outside its years"


def _teams(replication: Replication) -> Iterator[str]:
    ledger, vessels = replication.ledger, list(replication.scenario.vessels.values())
    aboard: dict[int, Counter[int]] = defaultdict(Counter)
    for crew in ledger.crews:
        aboard[crew.voyage][crew.pool] += crew.headcount
    on_voyage, on_asset = defaultdict(list), defaultdict(list)
    assets = ledger.jobs.read()["asset"]
    for visit in ledger.visits:
        if visit.voyage != NO_VOYAGE or visit.team:  # work from shore needs nobody there
            on_voyage[visit.voyage].append(visit)
            on_asset[assets[visit.job]].append((visit.start_h, visit.end_h, 1))
    for voyage, visits in on_voyage.items():
        for pool in {visit.pool for visit in visits} - {OWN_CREW}:
            at_work = _most_at_once((v.start_h, v.end_h, v.team) for v in visits if v.pool == pool)
            if at_work > aboard[voyage][pool]:
                yield f"voyage {voyage}: more were at work than had come"
    vessel_of = {hire.hire: vessels[hire.fleet] for hire in ledger.hires}
    for voyage, hire, *_ in ledger.voyages:
        vessel, visits = vessel_of[hire], on_voyage[voyage]
        # A shuttle's seats and teams hold for each flight, and not for the whole trip.
        if aboard[voyage].total() > (vessel.passengers or math.inf) and not vessel.shuttles:
            yield f"voyage {voyage} had more aboard than it has seats"
        teams = math.inf if vessel.shuttles else vessel.teams
        if len(visits) > teams < _most_at_once((v.start_h, v.end_h, 1) for v in visits):
            yield f"voyage {voyage} had too many teams out"
    for asset, spells in on_asset.items():
        if _most_at_once(spells) > 1:
            yield f"asset {asset} had two teams on it at once"
