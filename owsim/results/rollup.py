"""One replication's ledger, grouped into the small arrays that results keep."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from owsim.results.activities import ServedFarm, Stretches, find_activities, hours_by_activity
from owsim.results.axes import Axes, Periods, place_on_grid, total_by
from owsim.results.backlog import count_jobs
from owsim.results.losses import Losses, losses_in_parts
from owsim.results.money.contracts import Basis, settle_contracts, weather_days
from owsim.results.money.costs import (
    CostKind,
    Output,
    cost_lines,
    decommissioning_by_year,
    find_costs,
)
from owsim.results.money.open_work import open_work_cost
from owsim.results.money.revenue import tariff_of
from owsim.results.money.time_value import TimeValue
from owsim.results.outlook.arrays import follow_open_jobs, outlook_labels, work_by_week
from owsim.results.usage import Shares, Usage
from owsim.simulation.access.weather import RunningTotal
from owsim.simulation.ledger import Cause
from owsim.simulation.replication import Replication
from owsim.units import Floats, Ints


@dataclass(frozen=True, eq=False)
class Rollup:
    """Plain arrays by name, which dataset.py describes, and the labels of their axes."""

    number: int
    arrays: dict[str, Floats]
    labels: dict[str, Any]
    farms: dict[str, Rollup] = field(default_factory=dict)  # in a cluster, each farm's roll-up
    answers: dict[str, float] = field(default_factory=dict)  # how a user's policy answered, counted


def roll_up(
    replication: Replication, shares: Shares | None = None, fleets: list[Stretches] | None = None
) -> Rollup:
    """Sum one farm's ledger into a roll-up.

    In a cluster, `shares` has the farm's share of what is shared, and `fleets` has what its vessels
    did in all the farms.
    """
    if fleets is None:
        count = len(replication.scenario.vessels)
        fleets = [find_activities([ServedFarm(replication, fleet, 0)]) for fleet in range(count)]
    axes = Axes(replication)
    periods, turbines = axes.periods, replication.scenario.plant.turbine_count
    labels = _labels(replication, axes)
    value = TimeValue(replication.scenario, labels["open_share"])
    lost, bases, output = _group_losses(replication, axes)
    usage = Usage(replication, periods, shares)
    costs = find_costs(replication, axes, usage, value, output)
    arrays: dict[str, Any] = {
        **lost,
        **settle_contracts(replication, axes, costs, bases, value),
        "direct_cost": costs.by_component_and_kind,
        "direct_cost_by_month": periods.by_month(costs.by_period_and_kind),
        "direct_cost_by_year": costs.by_year_and_component,
        "direct_cost_by_year_and_kind": periods.by_year(costs.by_period_and_kind),
        "direct_cost_by_year_and_line": costs.by_year_and_line,
        "decommissioning_by_year": decommissioning_by_year(replication.scenario, value),
        "direct_cost_by_turbine": costs.by_asset[:turbines],
        "direct_cost_off_turbines": costs.by_asset[turbines:].sum(),
        "vessel_cost": costs.by_vessel,
        "open_work_cost": open_work_cost(replication),
        **usage.by_vessel(),
        **hours_by_activity(usage, fleets),
        **usage.by_pool(),
        **count_jobs(replication, axes),
    }
    if replication.calendar.days:
        arrays |= work_by_week(replication, axes, costs.by_period_and_kind)
    return Rollup(replication.number, arrays, labels)


def _labels(replication: Replication, axes: Axes) -> dict[str, Any]:
    scenario, periods, tasks = replication.scenario, axes.periods, axes.tasks.values()
    open_share = periods.by_year(periods.hours) / replication.calendar.whole_year_h
    turbines = scenario.plant.turbine_count
    return {
        "component": axes.components,
        "cause": [cause.name.lower() for cause in Cause],
        "cost_kind": [kind.name.lower() for kind in CostKind],
        "cost_line": list(cost_lines(scenario)),
        "month": periods.months,
        "month_h": periods.by_month(periods.hours),
        "year_h": periods.by_year(periods.hours),
        "open_share": open_share,
        "turbine_years": np.full(turbines, open_share.sum()),  # each turbine's open years
        "turbine_h": {
            "month": turbines * periods.by_month(periods.hours),
            "year": turbines * periods.by_year(periods.hours),
            "turbine": np.full(turbines, periods.by_year(periods.hours).sum()),
        },
        "turbine": [turbine.name for turbine in scenario.plant.turbines],
        "mechanism": replication.ledger.mechanisms[1:],
        "job": list(axes.tasks),
        "job_component": [label.component for label in tasks],
        "job_kind": [label.kind for label in tasks],
        "job_rds_pp": [label.rds_pp for label in tasks],
        "contract": list(scenario.contracts),
        "vessel": list(scenario.vessels),
        "pool": list(scenario.technicians.staffed_pools()),
        "outlook": outlook_labels(replication, periods),
    }


def split_at_periods(losses: Losses, periods: Periods) -> tuple[Losses, Ints]:
    """Cut the losses that cross the end of a period. Return the pieces and their periods."""
    period = periods.at(losses.start_h)
    period_end_h = periods.spans.end_h[period]
    crossing = np.flatnonzero(losses.end_h > period_end_h)
    row, later, start_h, end_h = periods.spans.cut(period_end_h[crossing], losses.end_h[crossing])
    rest = losses.take(crossing[row])._replace(start_h=start_h, end_h=end_h)
    first = losses._replace(end_h=np.minimum(losses.end_h, period_end_h))
    return Losses.joined([first, rest]), np.append(period, later)


class _Totals(NamedTuple):
    """One measure of loss, such as downtime, added up in several ways."""

    grid: Floats  # by period, component and cause
    by_turbine: Floats
    by_job: Floats
    in_weather_days: Floats  # the part of `grid` that a guarantee excludes as weather days


def _add_up_losses(replication: Replication, axes: Axes, energy: Energy) -> dict[str, _Totals]:
    turbines, jobs = replication.scenario.plant.turbine_count, len(axes.jobs)
    shape = (len(axes.periods.year), len(axes.components), len(Cause))
    totals = {
        name: _Totals(np.zeros(shape), np.zeros(turbines), np.zeros(jobs), np.zeros(shape))
        for name in ("downtime_h", "lost_energy_mwh", "lost_revenue")
    }
    rough_spells = weather_days(replication)
    for part in losses_in_parts(replication):
        losses, period = split_at_periods(part, axes.periods)
        down_h = (losses.end_h - losses.start_h) * (losses.share == 1)
        places = (period, axes.component_of_job[losses.job], losses.cause)
        cell = place_on_grid(*zip(places, shape, strict=True))
        measures = down_h, *energy.lost(losses, period)
        for (grid, by_turbine, by_job, _), values in zip(totals.values(), measures, strict=True):
            grid += total_by(values, cell).reshape(shape)
            by_turbine += total_by(values, (losses.turbine, turbines))
            by_job += total_by(values, (losses.job, jobs))
        for rough, tasks in rough_spells.items():
            own = np.flatnonzero((down_h > 0) & np.isin(axes.jobs["task"][losses.job], tasks))
            piece, _, start_h, end_h = rough.cut(losses.start_h[own], losses.end_h[own])
            row = own[piece]
            pieces = losses.take(row)._replace(start_h=start_h, end_h=end_h)
            measures = end_h - start_h, *energy.lost(pieces, period[row])
            for (*_, grid), values in zip(totals.values(), measures, strict=True):
                grid += total_by(values, (cell[0][row], cell[1])).reshape(shape)
    return totals


def _group_losses(
    replication: Replication, axes: Axes
) -> tuple[dict[str, Floats], dict[str, Basis], Output]:
    """Return the arrays of losses, the bases for guarantees, and the output that was delivered."""
    scenario, periods, ledger = replication.scenario, axes.periods, replication.ledger
    energy = Energy(replication, periods)
    totals = _add_up_losses(replication, axes, energy)
    potential_mwh, potential_revenue = energy.potential()
    by_period = {"potential_energy_mwh": potential_mwh.sum(axis=1)}
    arrays = {
        "potential_energy_mwh_by_month": periods.by_month(by_period["potential_energy_mwh"]),
        "potential_energy_mwh_by_year": periods.by_year(by_period["potential_energy_mwh"]),
        "potential_energy_mwh_by_turbine": potential_mwh.sum(axis=0),
    }
    for name, (grid, by_turbine, *_) in totals.items():
        arrays[name], by_period[name] = grid.sum(axis=0), grid.sum(axis=(1, 2))
        monthly = grid.sum(axis=1) if name == "downtime_h" else by_period[name]
        arrays[f"{name}_by_month"] = periods.by_month(monthly)
        arrays[f"{name}_by_year"] = periods.by_year(grid.sum(axis=2))
        arrays[f"{name}_by_turbine"] = by_turbine
    lost_by_year = arrays["lost_revenue_by_year"].sum(axis=1)
    arrays["revenue_by_year"] = periods.by_year(potential_revenue) - lost_by_year
    down_h, lost_mwh, lost_revenue = totals.values()
    turbine_h = scenario.plant.turbine_count * periods.by_year(periods.hours)
    bases = {
        name: Basis(periods.by_year(lost.grid), periods.by_year(lost.in_weather_days), possible)
        for name, lost, possible in [
            ("time", down_h, turbine_h),
            ("energy", lost_mwh, arrays["potential_energy_mwh_by_year"]),
        ]
    }
    delivered_mwh = (by_period["potential_energy_mwh"] - by_period["lost_energy_mwh"]).clip(0)
    output = Output(delivered_mwh, potential_revenue - by_period["lost_revenue"])

    if replication.calendar.days:
        arrays |= {f"{name}_by_week": periods.by_week(each) for name, each in by_period.items()}
    arrays |= follow_open_jobs(replication, lost_mwh.by_job, lost_revenue.by_job)

    arrays["downtime_h_by_job"] = total_by(down_h.by_job, (axes.task_of_job, len(axes.tasks)))
    own = down_h.by_job * (axes.jobs["asset"] < scenario.plant.turbine_count)
    by_task = total_by(own, (axes.jobs["task"], len(ledger.tasks)))
    is_service = np.array([label.kind == "service" for label in ledger.tasks], dtype=bool)
    is_external = np.array([label.external for label in ledger.tasks], dtype=bool)
    arrays["scheduled_downtime_h"] = by_task[is_service].sum()
    arrays["technical_downtime_h"] = by_task[~is_service & ~is_external].sum()
    return arrays, bases, output


class Energy:
    """What the turbines could produce, and what it would earn."""

    def __init__(self, replication: Replication, periods: Periods) -> None:
        scenario = replication.scenario
        kinds, self._kind_of_turbine = scenario.plant.kinds_of_generator
        tariff = tariff_of(scenario.economics, scenario.prices, replication.calendar)
        self._periods, self._ratios = periods, scenario.plant.output_ratios
        self._factor = tariff.by_year[periods.year]
        self._mwh = self._worth = [replication.conditions.energy_mwh(kind) for kind in kinds]
        if tariff.by_hour is not None:
            self._worth = [RunningTotal(each.per_hour[:-1] * tariff.by_hour) for each in self._mwh]

    def lost(self, losses: Losses, period: Ints) -> tuple[Floats, Floats]:
        """Return the energy and the revenue of each loss."""

        def of_each(totals: list[RunningTotal]) -> Floats:
            values, kinds = np.empty(len(period)), self._kind_of_turbine
            for kind, total in enumerate(totals):
                rows = slice(None) if len(totals) == 1 else kinds[losses.turbine] == kind
                values[rows] = total.between(losses.start_h[rows], losses.end_h[rows])
            return values * losses.share * self._ratios[losses.turbine]

        mwh = of_each(self._mwh)
        worth = mwh if self._worth is self._mwh else of_each(self._worth)
        return mwh, worth * self._factor[period]

    def potential(self) -> tuple[Floats, Floats]:
        """Return each period's energy by turbine, and its revenue, if nothing had stopped."""
        spans = self._periods.spans

        def by_turbine(totals: list[RunningTotal]) -> Floats:
            by_kind = np.column_stack([each.between(spans.start_h, spans.end_h) for each in totals])
            return by_kind[:, self._kind_of_turbine] * self._ratios

        return by_turbine(self._mwh), by_turbine(self._worth).sum(axis=1) * self._factor
