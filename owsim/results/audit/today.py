"""The audit's check that the run began as `today` says, and that its weeks add up."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator

from owsim.results.axes import task_name
from owsim.results.rollup import Rollup
from owsim.schema.today import OpenJob
from owsim.simulation.replication import Replication

_SLACK_H = 1e-5


def today_findings(replication: Replication, rollup: Rollup) -> Iterator[str]:
    """Yield each way in which the run differs from `today`, or its weeks from its totals."""
    yield from _listed_jobs(replication, rollup)
    yield from _orders_and_charters(replication)
    for name in ("downtime_h", "lost_energy_mwh", "lost_revenue", "direct_cost"):
        weeks = rollup.arrays.get(f"{name}_by_week")
        if weeks is not None and not _are_close(weeks.sum(), rollup.arrays[name].sum()):
            yield f"{name} by week does not add up to {name} by component"


def _are_close(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=1e-7, abs_tol=1e-3)


def _listed_jobs(replication: Replication, rollup: Rollup) -> Iterator[str]:
    ledger, scenario, calendar = replication.ledger, replication.scenario, replication.calendar
    if not scenario.today.listed:
        return
    rows, jobs_of, main_work_h = list(ledger.jobs), defaultdict(list), defaultdict(list)
    for entry, job in ledger.listed:
        jobs_of[entry].append(job)
    for visit in ledger.visits:
        if ledger.steps[visit.step].is_main:
            main_work_h[visit.job].append(visit.start_h)
    for entry, (name, stated) in enumerate(scenario.today.listed.items()):
        wanted = stated.job if isinstance(stated, OpenJob) else f"{stated.failure} (planned)"
        found = [
            (scenario.plant.assets[row.asset].name, task_name(ledger.tasks[row.task]), row.raised_h)
            for row in (rows[job] for job in jobs_of[entry][:1])
        ]
        if found != [(stated.turbine, wanted, 0.0)]:
            yield f"today's {name} was not open at the start"
        due_h = calendar.hour_of(stated.parts_due) if stated.parts_due else 0.0
        if any(h < due_h - _SLACK_H for job in jobs_of[entry][:1] for h in main_work_h[job]):
            yield f"today's {name} was worked on before its parts came"
        open_h = float(rollup.arrays["open_job_finished_h"][entry])
        open_h = calendar.horizon_h if math.isnan(open_h) else open_h
        if not _are_close(rollup.arrays["open_job_h"][entry].sum(), open_h):
            yield f"today's {name}: its hours by cause are not the hours that it was open"


def _orders_and_charters(replication: Replication) -> Iterator[str]:
    ledger, scenario, calendar = replication.ledger, replication.scenario, replication.calendar
    for name, order in scenario.today.spares_on_order.items():
        index, due_h = list(scenario.spares).index(order.spare), max(calendar.hour_of(order.due), 0)
        quantity = order.quantity or scenario.spares[order.spare].order_quantity
        if due_h < calendar.horizon_h and not any(
            (move.spare, move.change) == (index, quantity) and _are_close(move.time_h, due_h)
            for move in ledger.stock_moves
        ):
            yield f"today's order {name} was not delivered"
    for name, agreed in scenario.today.charters.items():
        fleet = list(scenario.vessels).index(agreed.vessel)
        start_h = calendar.hour_of(agreed.start) if agreed.start else 0.0
        start_h = min(max(start_h, 0.0), calendar.horizon_h)
        # The charter may begin late, if an earlier hire still has the vessel.
        if not any(
            (hire.fleet, hire.called_h) == (fleet, 0.0) and hire.start_h >= start_h - _SLACK_H
            for hire in ledger.hires
        ):
            yield f"today's charter {name} did not come as agreed"
