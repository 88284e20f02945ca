"""What a replication cost, when, and on whose account.

Parts and a turbine's port fees belong to their order. A charter is shared among the jobs that it
worked on, by hours of work; other vessels likewise within each year, and each pool's pay by
technician-hours within each year. What no job carries is `unattributed`.
"""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from owsim.results.axes import Axes, total_by
from owsim.results.usage import Usage, quay_stays
from owsim.simulation.replication import Replication
from owsim.units import HOURS_PER_DAY, Floats, Ints


class CostKind(IntEnum):
    PARTS = 0
    LABOUR = 1
    VESSELS = 2
    FUEL = 3
    PORT = 4
    SPARES_HOLDING = 5
    FIXED = 6


class Costs(NamedTuple):
    by_period_and_kind: Floats
    by_component_and_kind: Floats
    by_year_and_component: Floats
    by_asset: Floats  # with a last entry for what is unattributed
    by_vessel: Floats  # hire, mobilisation and fuel


def find_costs(replication: Replication, axes: Axes, usage: Usage) -> Costs:
    book = _CostBook(replication, axes, usage)
    book.add_parts()
    book.add_vessels()
    book.add_labour()
    book.add_port()
    book.add_overheads()
    return book.totals()


class _CostBook:
    """Each cost is charged to an account, which is then shared among orders.

    Accounts are numbered: nobody's; each hire; each fleet's and each pool's years; each order.
    """

    def __init__(self, replication: Replication, axes: Axes, usage: Usage) -> None:
        self._replication = replication
        self._scenario = scenario = replication.scenario
        self._axes = axes
        self._usage = usage
        self._years = years = scenario.run.years
        self._year_h = np.diff(replication.calendar.year_edges_h)
        self._inflation = (1 + scenario.economics.inflation_rate) ** np.arange(years)
        self._first_fleet = 1 + len(usage.fleet_of_hire)
        self._first_pool = self._first_fleet + years * (len(scenario.vessels) + 1)
        self._first_order = self._first_pool + years * len(scenario.technicians.staffed_pools())
        self._rows: list[tuple[Ints, Ints, Ints, Floats]] = []  # account, period, kind, amount
        self._by_vessel = np.zeros(len(scenario.vessels) + 1)

    def add_parts(self) -> None:
        finishes = self._replication.ledger.finishes.read()
        finishes = finishes.compress(finishes["parts_cost"] > 0)
        row, period = self._at(finishes["time_h"])
        account = self._first_order + finishes["order"][row]
        self._charge(account, period, CostKind.PARTS, finishes["parts_cost"][row])

    def add_vessels(self) -> None:
        usage, price = self._usage, self._scenario.economics.fuel_price_per_litre
        hires, voyages = usage.hires, usage.voyages
        row, period = self._at(hires["called_h"])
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

    def add_labour(self) -> None:
        calendar, periods = self._replication.calendar, self._axes.periods
        crews = self._replication.ledger.crews.read()
        for index, pool in enumerate(self._scenario.technicians.staffed_pools().values()):
            account = self._first_pool + index * self._years + periods.year
            employed = calendar.season(pool.season) if pool.season else periods.spans
            _, period, hours = self._during(employed.start_h, employed.end_h)
            pay = pool.count * pool.salary_per_year * hours / self._year_h[periods.year[period]]
            self._charge(account[period], period, CostKind.LABOUR, pay)
            if pool.hourly_rate:
                own = crews[crews["pool"] == index]
                row, period, hours = self._during(own["start_h"], own["end_h"])
                pay = hours * own["count"][row] * pool.hourly_rate
                self._charge(account[period], period, CostKind.LABOUR, pay)

    def add_port(self) -> None:
        port = self._scenario.port
        order, arrived_h, left_h = quay_stays(self._replication)
        row, period = self._at(arrived_h)
        fees = np.full(len(row), port.fee_per_visit)
        self._charge(self._first_order + order[row], period, CostKind.PORT, fees)
        row, period, hours = self._during(arrived_h, left_h)
        fees = hours * port.fee_per_day / HOURS_PER_DAY
        self._charge(self._first_order + order[row], period, CostKind.PORT, fees)
        self._charge_yearly(CostKind.PORT, port.fee_per_year)

    def add_overheads(self) -> None:
        scenario = self._scenario
        rated_kw = 1000 * scenario.plant.rated_power_mw
        fixed = scenario.economics.fixed_costs.values()
        self._charge_yearly(
            CostKind.FIXED, sum(c.per_year + c.per_kw_year * rated_kw for c in fixed)
        )
        moves = self._replication.ledger.stock_moves.read()
        for index, spare in enumerate(scenario.spares.values()):
            own = np.sort(moves[moves["spare"] == index], order="time_h")
            row, period, hours = self._during(own["time_h"], np.append(own["time_h"][1:], np.inf))
            years = hours / self._year_h[self._axes.periods.year[period]]
            cost = np.cumsum(own["change"])[row] * years * spare.holding_cost_per_year
            self._charge(np.zeros_like(period), period, CostKind.SPARES_HOLDING, cost)

    def totals(self) -> Costs:
        axes, periods = self._axes, self._axes.periods
        account, period, kind, amount = (np.concatenate(c) for c in zip(*self._rows, strict=True))
        year, kinds, components = periods.year[period], len(CostKind), len(axes.components)
        assets = len(self._scenario.plant.assets) + 1

        direct = account >= self._first_order
        order, paid = account[direct] - self._first_order, amount[direct]
        component = (axes.component_of_order[order], components)
        by_component = total_by(paid, component, (kind[direct], kinds))
        by_year = total_by(paid, (year[direct], self._years), component)
        by_asset = total_by(paid, (axes.orders["asset"][order], assets))

        shared, paid = (account[~direct], self._first_order), amount[~direct]
        payer, order, weight = self._weights()
        carried = total_by(weight, (payer, self._first_order))
        share = weight / carried[payer]
        shares = total_by(
            share, (payer, self._first_order), (axes.component_of_order[order], components)
        )
        shares[carried == 0, -1] = 1.0
        by_component += np.einsum(
            "ac,ak->ck", shares, total_by(paid, shared, (kind[~direct], kinds))
        )
        by_year += np.einsum(
            "ay,ac->yc", total_by(paid, shared, (year[~direct], self._years)), shares
        )
        on_account = total_by(paid, shared)
        by_asset += total_by(share * on_account[payer], (axes.orders["asset"][order], assets))
        by_asset[-1] += on_account[carried == 0].sum()

        by_period = total_by(amount, (period, len(periods.year)), (kind, kinds))
        return Costs(by_period, by_component, by_year, by_asset, self._by_vessel[:-1])

    def _weights(self) -> tuple[Ints, Ints, Floats]:
        """Each visit's claim on a vessel's account and on a pool's: account, order and hours."""
        usage, periods = self._usage, self._axes.periods
        visits = usage.visits
        year = periods.year[periods.at(visits["start_h"])]
        hours = usage.work_h + 1e-9  # a visit that takes no time still has to be brought out
        staffed = np.flatnonzero((visits["pool"] >= 0) & (visits["team"] > 0))
        pools = self._first_pool + visits["pool"][staffed] * self._years + year[staffed]
        return (
            np.append(self._account_of(usage.hire_of_visit, year), pools),
            np.append(visits["order"], visits["order"][staffed]),
            np.append(hours, (hours * visits["team"])[staffed]),
        )

    def _account_of(self, hire: Ints, year: Ints) -> Ints:
        fleet = self._usage.fleet_of_hire[hire]
        is_charter = self._usage.per_fleet(lambda vessel: vessel.charter is not None)[fleet] > 0
        return np.where(is_charter, 1 + hire, self._first_fleet + fleet * self._years + year)

    def _at(self, time_h: Floats) -> tuple[Ints, Ints]:
        """The rows whose moment is in the run, and its period."""
        row = np.flatnonzero(time_h < self._replication.calendar.horizon_h)
        return row, self._axes.periods.at(time_h[row])

    def _during(self, start_h: Floats, end_h: Floats) -> tuple[Ints, Ints, Floats]:
        """The pieces of intervals in each period: row, period and hours."""
        row, period, from_h, to_h = self._axes.periods.spans.cut(start_h, end_h)
        return row, period, to_h - from_h

    def _charge(self, account: Ints, period: Ints, kind: CostKind, amount: Floats) -> Floats:
        amount = amount * self._inflation[self._axes.periods.year[period]]
        self._rows.append((account, period, np.full(len(period), int(kind)), amount))
        return amount

    def _charge_hire(
        self, hire: Ints, period: Ints, amount: Floats, kind: CostKind = CostKind.VESSELS
    ) -> None:
        account = self._account_of(hire, self._axes.periods.year[period])
        paid = self._charge(account, period, kind, amount)
        self._by_vessel += total_by(paid, (self._usage.fleet_of_hire[hire], len(self._by_vessel)))

    def _charge_yearly(self, kind: CostKind, per_year: float) -> None:
        periods = self._axes.periods
        period = np.arange(len(periods.year))
        amount = per_year * periods.hours / self._year_h[periods.year]
        self._charge(np.zeros_like(period), period, kind, amount)
