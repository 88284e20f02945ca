"""What a replication cost, when the cost fell, and which jobs bear it.

A job bears its own parts and port fees. The cost of a charter is shared among the jobs of that
hire, by their hours of work. Other vessels are shared in the same way among the jobs of each year,
and so are a charter's retainer and unused committed days. A pool's pay is shared by
technician-hours within each year. A cost that no job bears is `unattributed`.

In a cluster, each farm first gets its share of the shared costs, and these rules then apply to that
share.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from datetime import datetime, time
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from owsim.results.axes import Axes, total_by
from owsim.results.money.time_value import TimeValue
from owsim.results.usage import Usage, hours_of, quay_stays
from owsim.scenario.loading import Scenario
from owsim.schema.vessels import Charter, Vessel
from owsim.simulation.replication import Replication
from owsim.units import HOURS_PER_DAY, Bools, Floats, Ints

_JUST_BEFORE_H = 1e-6


class CostKind(IntEnum):
    """What money is spent on."""

    PARTS = 0
    LABOUR = 1
    VESSELS = 2
    FUEL = 3
    PORT = 4
    SPARES_HOLDING = 5
    FIXED = 6


def cost_lines(scenario: Scenario) -> dict[str, CostKind]:
    """Return the lines of the detailed budget, such as `vessels.ctv`, sorted by kind of cost."""
    names = {
        CostKind.PARTS: scenario.plant.components,
        CostKind.LABOUR: list(scenario.technicians.staffed_pools()),
        CostKind.VESSELS: list(scenario.vessels),
        CostKind.FUEL: list(scenario.vessels),
        CostKind.FIXED: list(scenario.economics.fixed_costs),
    }
    return {
        f"{kind.name.lower()}{ending}": kind
        for kind in CostKind
        for ending in ([f".{name}" for name in names[kind]] if kind in names else [""])
    }


class Output(NamedTuple):
    """What the farm delivered and earned, by period."""

    energy_mwh: Floats
    revenue: Floats


class Costs(NamedTuple):
    """One replication's direct cost, in nominal money, grouped in several ways."""

    by_period_and_kind: Floats
    by_component_and_kind: Floats
    by_year_and_component: Floats
    by_year_and_line: Floats
    by_asset: Floats  # with a last entry for what is unattributed
    by_vessel: Floats  # hire, mobilisation and fuel
    by_year_of_jobs: Callable[[Bools], Floats]  # the cost of the chosen jobs, by year
    by_job_and_kind: Callable[[], Floats]  # computed on demand, as only a trace needs it


def find_costs(
    replication: Replication, axes: Axes, usage: Usage, value: TimeValue, output: Output
) -> Costs:
    """Work out every direct cost of one replication."""
    book = _CostBook(replication, axes, usage, value)
    book.add_parts()
    book.add_vessels()
    book.add_charter_terms()
    book.add_labour()
    book.add_port()
    book.add_spares()
    book.add_fixed_costs(output)
    return book.totals()


def decommissioning_by_year(scenario: Scenario, value: TimeValue) -> Floats:
    """Put the cost in the farm's last open year, if the farm closes by the end of the run."""
    closes_after_years, cost = scenario.farm.closes_after_years, np.zeros(len(value.shares))
    if closes_after_years <= scenario.run.length_years:
        cost[np.flatnonzero(value.shares)[-1:]] = scenario.economics.decommissioning_cost
    return cost * value.inflation


class _Charges(NamedTuple):
    """Amounts of one kind of cost, each to one account in one period."""

    account: Ints
    period: Ints
    kind: Ints
    entry: Ints  # the index of its component, pool, vessel or fixed cost
    amount: Floats


class _Accounts:
    """Numbers the accounts, each of which collects costs that are later shared among jobs."""

    def __init__(self, hires: int, fleets: int, pools: int, years: int) -> None:
        numbers = itertools.count()

        def block(*shape: int) -> Ints:
            return np.fromiter(numbers, int, math.prod(shape)).reshape(shape)

        self.overheads = next(numbers)
        self.of_hire = block(hires)
        self.of_fleet_in_year = block(fleets, years)
        self.of_pool_in_year = block(pools, years)
        self.count = next(numbers)


class _CostBook:
    """A cost is charged either to its job, or to an account that is then shared among jobs."""

    def __init__(
        self, replication: Replication, axes: Axes, usage: Usage, value: TimeValue
    ) -> None:
        self._replication = replication
        self._scenario = scenario = replication.scenario
        self._axes = axes
        self._usage = usage
        self._year_h = replication.calendar.whole_year_h
        self._years = years = len(self._year_h)
        self._value = value
        pools = len(scenario.technicians.staffed_pools())
        self._accounts = _Accounts(len(usage.fleet_of_hire), len(scenario.vessels), pools, years)
        self._direct: list[_Charges] = []  # in these, `account` is a job's number
        self._shared: list[_Charges] = []
        self._by_vessel = np.zeros(len(scenario.vessels))
        self._has_yearly_terms = np.full(len(scenario.vessels), False)

    def add_parts(self) -> None:
        finishes = self._replication.ledger.finishes.read()
        finishes = finishes.compress(finishes["parts_cost"] > 0)
        row, period = self._axes.periods.within(finishes["time_h"])
        job, cost = finishes["job"][row], finishes["parts_cost"][row]
        component = self._axes.component_of_job[job]
        self._direct.append(self._charges(job, period, CostKind.PARTS, cost, component))

    def add_vessels(self) -> None:
        usage, price = self._usage, self._scenario.economics.fuel_price_per_litre
        hires, voyages = usage.hires, usage.voyages
        row, period = self._axes.periods.within(hires["called_h"])
        self._charge_hire(hires["hire"][row], period, hires["mobilisation_cost"][row])
        row, period, hours = self._during(hires["start_h"], hires["end_h"])
        day_rate = usage.per_fleet(lambda vessel: vessel.day_rate)[hires["fleet"][row]]
        self._charge_hire(hires["hire"][row], period, hours * day_rate / HOURS_PER_DAY)
        if (hourly_rate := usage.per_fleet(lambda vessel: vessel.hourly_rate)).any():
            row, period, hours = self._during(voyages["start_h"], voyages["end_h"])
            hire = voyages["hire"][row]
            self._charge_hire(hire, period, hours * hourly_rate[usage.fleet_of_hire[hire]])
        hire, period, litres = usage.fuel
        self._charge_hire(hire, period, litres * price, CostKind.FUEL)

    def add_charter_terms(self) -> None:
        for fleet, (name, vessel) in enumerate(self._scenario.vessels.items()):
            if (terms := vessel.charter) is None or not vessel.count:
                continue
            hires = self._usage.hires[self._usage.hires["fleet"] == fleet]
            # These are owed from the call, so a hire that the run cuts short pays them at its end.
            last = self._axes.periods.at((hires["end_h"] - _JUST_BEFORE_H).clip(0))
            extra_days = (terms.min_days_paid - hours_of(hires) / HOURS_PER_DAY).clip(0)
            if self._is_on_hire_at_start(name):  # its days before the run are unknown
                extra_days[hires["start_h"] <= 0] = 0
            owed = terms.demobilisation_cost + extra_days * vessel.day_rate
            self._charge_hire(hires["hire"], last, owed)
            if terms.retainer_per_year or terms.committed_days_per_year:
                _, period, hours = self._during(hires["start_h"], hires["end_h"])
                days, year = np.append(hours / HOURS_PER_DAY, extra_days), self._axes.periods.year
                paid_days = total_by(days, (year[np.append(period, last)], self._years))
                self._add_yearly_terms(fleet, vessel, terms, paid_days)

    def _add_yearly_terms(
        self, fleet: int, vessel: Vessel, terms: Charter, paid_days: Floats
    ) -> None:
        """The retainer is spread over each year, and unused days are paid in its last period."""
        periods = self._axes.periods
        amount = self._spread(terms.retainer_per_year)
        unused_days = (terms.committed_days_per_year * self._value.shares - paid_days).clip(0)
        open_periods = np.flatnonzero(periods.hours)
        last = open_periods[np.diff(periods.year[open_periods], append=self._years) > 0]
        amount[last] += unused_days[periods.year[last]] * vessel.day_rate
        amount *= self._usage.share("vessels", fleet) * self._value.in_force(vessel)[periods.year]
        account = self._accounts.of_fleet_in_year[fleet, periods.year]
        paid = self._charges(account, np.arange(len(amount)), CostKind.VESSELS, amount, fleet)
        self._shared.append(paid)
        self._by_vessel[fleet] += paid.amount.sum()
        self._has_yearly_terms[fleet] = True

    def add_labour(self) -> None:
        calendar, periods = self._replication.calendar, self._axes.periods
        crews = self._replication.ledger.crews.read()
        for index, pool in enumerate(self._scenario.technicians.staffed_pools().values()):
            account = self._accounts.of_pool_in_year[index, periods.year]
            share = self._usage.share("pools", index)
            employed = calendar.season(pool.season) if pool.season else periods.spans
            _, period, hours = self._during(employed.start_h, employed.end_h)
            pay = pool.count * pool.salary_per_year * hours / self._year_h[periods.year[period]]
            pay *= share[period] * self._value.in_force(pool)[periods.year[period]]
            self._shared.append(self._charges(account[period], period, CostKind.LABOUR, pay, index))
            if pool.hourly_rate:
                own = crews[crews["pool"] == index]
                row, period, hours = self._during(own["start_h"], own["end_h"])
                pay = hours * own["headcount"][row] * pool.hourly_rate * share[period]
                paid = self._charges(account[period], period, CostKind.LABOUR, pay, index)
                self._shared.append(paid)

    def add_port(self) -> None:
        port = self._scenario.port
        job, arrived_h, left_h = quay_stays(self._replication)
        row, period = self._axes.periods.within(arrived_h)
        fees = np.full(len(row), port.fee_per_visit)
        self._direct.append(self._charges(job[row], period, CostKind.PORT, fees))
        row, period, hours = self._during(arrived_h, left_h)
        fees = hours * port.fee_per_day / HOURS_PER_DAY
        self._direct.append(self._charges(job[row], period, CostKind.PORT, fees))
        retainer = self._spread(port.fee_per_year) * self._usage.share("port")
        self._charge_overheads(np.arange(len(retainer)), CostKind.PORT, retainer)

    def add_fixed_costs(self, output: Output) -> None:
        periods, value = self._axes.periods, self._value
        rated_kw = 1000 * self._scenario.plant.rated_power_mw
        earns = periods.by_year(output.revenue) > 0  # a year of negative revenue pays no share
        for index, cost in enumerate(self._scenario.economics.fixed_costs.values()):
            stated = self._spread(cost.per_year + cost.per_kw_year * rated_kw)
            stated += cost.per_mwh * output.energy_mwh
            amount = stated * (value.index(cost.indexation_rate) / value.inflation)[periods.year]
            amount += (
                cost.share_of_revenue * output.revenue * (earns / value.inflation)[periods.year]
            )
            period = np.flatnonzero(value.in_force(cost)[periods.year])
            self._charge_overheads(period, CostKind.FIXED, amount[period], index)

    def add_spares(self) -> None:
        moves = self._replication.ledger.stock_moves.read()
        for index, spare in enumerate(self._scenario.spares.values()):
            own = np.sort(moves[moves["spare"] == index], order="time_h")
            row, period, hours = self._during(own["time_h"], np.append(own["time_h"][1:], np.inf))
            years = hours / self._year_h[self._axes.periods.year[period]]
            cost = np.cumsum(own["change"])[row] * years * spare.holding_cost_per_year
            cost *= self._usage.share("spares", index)[period]
            self._charge_overheads(period, CostKind.SPARES_HOLDING, cost)

    def totals(self) -> Costs:
        axes, periods, years = self._axes, self._axes.periods, self._years
        direct, shared = _joined(self._direct), _joined(self._shared)
        kinds, components = len(CostKind), len(axes.components)
        assets, accounts = len(self._scenario.plant.assets) + 1, self._accounts.count

        component = (axes.component_of_job[direct.account], components)
        by_component = total_by(direct.amount, component, (direct.kind, kinds))
        by_year = total_by(direct.amount, (periods.year[direct.period], years), component)
        by_asset = total_by(direct.amount, (axes.jobs["asset"][direct.account], assets))

        # Each account is shared among its visits by hours. One without visits is unattributed.
        account, job, hours = self._hours_by_account()
        worked_h = total_by(hours, (account, accounts))
        share = hours / worked_h[account]
        share_of = total_by(share, (account, accounts), (axes.component_of_job[job], components))
        share_of[worked_h == 0, -1] = 1.0
        charged = (shared.account, accounts)
        by_account_and_kind = total_by(shared.amount, charged, (shared.kind, kinds))
        by_account_and_year = total_by(shared.amount, charged, (periods.year[shared.period], years))
        # With @ in place of einsum, the last digits would depend on the number of threads.
        by_component += np.einsum("ac,ak->ck", share_of, by_account_and_kind)
        by_year += np.einsum("ay,ac->yc", by_account_and_year, share_of)
        by_account = total_by(shared.amount, charged)
        by_asset += total_by(share * by_account[account], (axes.jobs["asset"][job], assets))
        by_asset[-1] += by_account[worked_h == 0].sum()

        def by_year_of_jobs(is_chosen: Bools) -> Floats:
            own = direct.amount * is_chosen[direct.account]
            carried = total_by(share * is_chosen[job], (account, accounts))
            of_accounts: Floats = np.einsum("ay,a->y", by_account_and_year, carried)
            return total_by(own, (periods.year[direct.period], years)) + of_accounts

        def by_job_and_kind() -> Floats:
            costs = total_by(direct.amount, (direct.account, len(axes.jobs)), (direct.kind, kinds))
            np.add.at(costs, job, share[:, None] * by_account_and_kind[account])
            return costs

        every = _joined([direct, shared])
        by_period = total_by(every.amount, (every.period, len(periods.year)), (every.kind, kinds))
        kind_of_line = list(cost_lines(self._scenario).values())
        line = np.searchsorted(kind_of_line, np.arange(kinds))[every.kind] + every.entry
        year = (periods.year[every.period], years)
        by_line = total_by(every.amount, year, (line, len(kind_of_line)))
        return Costs(
            by_period, by_component, by_year, by_line, by_asset, self._by_vessel,
            by_year_of_jobs, by_job_and_kind,
        )  # fmt: skip

    def _hours_by_account(self) -> tuple[Ints, Ints, Floats]:
        """Return each visit's account, job and hours: once for its vessel, once for its pool."""
        usage, periods = self._usage, self._axes.periods
        afloat, staffed = usage.visits_by_vessels, usage.visits_by_pools
        hire, year = usage.hire_of_visit, periods.year[periods.at(afloat["start_h"])]
        vessels, job, hours = self._account_of(hire, year), afloat["job"], hours_of(afloat)
        if self._has_yearly_terms.any():  # visits also bear their year's retainer and unused days
            also = self._has_yearly_terms[fleet := usage.fleet_of_hire[hire]]
            vessels = np.append(vessels, self._accounts.of_fleet_in_year[fleet, year][also])
            job, hours = np.append(job, job[also]), np.append(hours, hours[also])
        year = periods.year[periods.at(staffed["start_h"])]
        pools = self._accounts.of_pool_in_year[staffed["pool"], year]
        least_h = 1e-9  # so that a visit of no length still bears a share
        return (
            np.append(vessels, pools),
            np.append(job, staffed["job"]),
            np.append(hours + least_h, (hours_of(staffed) + least_h) * staffed["team"]),
        )

    def _account_of(self, hire: Ints, year: Ints) -> Ints:
        fleet, accounts = self._usage.fleet_of_hire[hire], self._accounts
        is_charter = self._usage.per_fleet(lambda vessel: vessel.charter is not None)[fleet] > 0
        return np.where(is_charter, accounts.of_hire[hire], accounts.of_fleet_in_year[fleet, year])

    def _during(self, start_h: Floats, end_h: Floats) -> tuple[Ints, Ints, Floats]:
        """Cut intervals at the ends of periods. Return each piece's row, period and hours."""
        row, period, from_h, to_h = self._axes.periods.spans.cut(start_h, end_h)
        return row, period, to_h - from_h

    def _charges(
        self, account: Ints, period: Ints, kind: CostKind, amount: Floats, entry: Ints | int = 0
    ) -> _Charges:
        """Make charges from amounts at the prices of the first year, by adding inflation."""
        amount = amount * self._value.inflation[self._axes.periods.year[period]]
        kinds, entries = (np.full(len(period), each, dtype=int) for each in (kind, entry))
        return _Charges(account, period, kinds, entries, amount)

    def _charge_hire(
        self, hire: Ints, period: Ints, amount: Floats, kind: CostKind = CostKind.VESSELS
    ) -> None:
        account = self._account_of(hire, self._axes.periods.year[period])
        fleet = self._usage.fleet_of_hire[hire]
        amount = amount * self._usage.share_of_hires(hire, period)
        self._shared.append(paid := self._charges(account, period, kind, amount, fleet))
        self._by_vessel += total_by(paid.amount, (fleet, len(self._by_vessel)))

    def _charge_overheads(
        self, period: Ints, kind: CostKind, amount: Floats, entry: int = 0
    ) -> None:
        account = np.full(len(period), self._accounts.overheads)
        self._shared.append(self._charges(account, period, kind, amount, entry))

    def _spread(self, per_year: float) -> Floats:
        """Spread a yearly amount over the periods, in proportion to their hours."""
        periods = self._axes.periods
        return np.asarray(per_year * periods.hours / self._year_h[periods.year])

    def _is_on_hire_at_start(self, vessel: str) -> bool:
        start, agreed = (
            datetime.combine(self._scenario.run.start, time()),
            self._usage.charters_today,
        )
        return any(each.vessel == vessel and (each.start or start) <= start for each in agreed)


def _joined(parts: list[_Charges]) -> _Charges:
    return _Charges(*(np.concatenate(column) for column in zip(*parts, strict=True)))
