"""How much vessels, technicians and the quay were used."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from owsim.results.axes import Periods, total_by
from owsim.scenario.region import Kind
from owsim.schema.today import CalledVessel
from owsim.schema.vessels import Vessel
from owsim.simulation.ledger import NO_VOYAGE, OWN_CREW, Cause
from owsim.simulation.replication import Replication
from owsim.units import Bools, Floats, Ints


class FuelBurnt(NamedTuple):
    """Rows of litres, each for one hire in one period."""

    hire: Ints
    period: Ints
    litres: Floats


class Shares(NamedTuple):
    """One farm's share of a cluster's costs and hours. The share is 1 for what is not shared."""

    by_period: dict[tuple[Kind, int], Floats]  # keyed by a shared entry's kind and index
    of_hires: Callable[[Ints, Ints], Floats]  # by hire and period
    charters_today: list[CalledVessel]  # includes other farms' charters of shared vessels


class Selection:
    """Some of a table's rows. A column is copied only when it is asked for."""

    def __init__(self, table: np.ndarray, is_selected: Bools) -> None:
        self._table, self._rows = table, np.flatnonzero(is_selected)

    def __getitem__(self, column: str) -> np.ndarray:
        return self._table[column][self._rows]


class Usage:
    """The ledger's hires, voyages and visits, linked to each other."""

    def __init__(
        self, replication: Replication, periods: Periods, shares: Shares | None = None
    ) -> None:
        ledger, self._shares = replication.ledger, shares
        self._replication = replication
        self._periods = periods
        listed = replication.scenario.today.charters.values()
        self.charters_today = shares.charters_today if shares else list(listed)
        self._vessels = list(replication.scenario.vessels.values())
        self.hires, self.voyages = ledger.hires.read(), ledger.voyages.read()
        self.fleet_of_hire = _look_up(self.hires["hire"], self.hires["fleet"])
        hire_of_voyage = _look_up(self.voyages["voyage"], self.voyages["hire"])
        visits = ledger.visits.read()
        self.visits_by_vessels = Selection(visits, visits["voyage"] != NO_VOYAGE)
        self.hire_of_visit = hire_of_voyage[self.visits_by_vessels["voyage"]]
        self.visits_by_pools = Selection(
            visits, (visits["pool"] != OWN_CREW) & (visits["team"] > 0)
        )

    def per_fleet(self, value_of: Callable[[Vessel], float]) -> Floats:
        return np.array([*map(value_of, self._vessels)], dtype=float)

    def share(self, kind: Kind, index: int = 0) -> Floats:
        """Return this farm's share, by period, of one of its vessels, pools, spares or port."""
        share = self._shares.by_period.get((kind, index)) if self._shares else None
        return np.ones(len(self._periods.year)) if share is None else share

    def share_of_hires(self, hire: Ints, period: Ints) -> Floats | float:
        return self._shares.of_hires(hire, period) if self._shares else 1.0

    def own_hours(self, hire: Ints, start_h: Floats, end_h: Floats) -> Floats:
        """Return this farm's share of the hours in each interval of a hire."""
        if self._shares is None:
            return self._periods.open_h(start_h, end_h)
        row, period, from_h, to_h = self._periods.spans.cut(start_h, end_h)
        return total_by((to_h - from_h) * self.share_of_hires(hire[row], period), (row, len(hire)))

    @cached_property
    def fuel(self) -> FuelBurnt:
        """The fuel burnt, whichever farm pays. A voyage's sailing is spread evenly over it."""
        sailing = self.per_fleet(lambda v: v.fuel.sailing_litres_per_h if v.fuel else 0)
        on_site = self.per_fleet(lambda v: v.fuel.on_site_litres_per_h if v.fuel else 0)
        stays = self.per_fleet(lambda v: v.way.stays_in_farm)
        burns = sailing + on_site > 0
        voyages = self.voyages[burns[self.fleet_of_hire[self.voyages["hire"]]]]
        row, period, from_h, to_h = self._periods.spans.cut(voyages["start_h"], voyages["end_h"])
        voyages = voyages[row]
        fleet = self.fleet_of_hire[voyages["hire"]]
        sailed = voyages["sailing_h"] / (voyages["end_h"] - voyages["start_h"])
        # A vessel that stays in the farm burns its on-site rate for the whole hire. That is added
        # by hire below, so its voyages add only the extra fuel for sailing.
        per_h = sailed * (sailing - on_site)[fleet] + (on_site * (1 - stays))[fleet]
        hires = self.hires[(burns * stays)[self.hires["fleet"]] > 0]
        hire_row, hire_period, start_h, end_h = self._periods.spans.cut(
            hires["start_h"], hires["end_h"]
        )
        return FuelBurnt(
            np.append(voyages["hire"], hires["hire"][hire_row]),
            np.append(period, hire_period),
            np.append(
                per_h * (to_h - from_h), on_site[hires["fleet"][hire_row]] * (end_h - start_h)
            ),
        )

    def by_vessel(self) -> dict[str, Floats]:
        def total(hire: Ints, weights: Floats) -> Floats:
            return total_by(weights, (self.fleet_of_hire[hire], len(self._vessels)))

        def count(rows: np.ndarray, time: str, weights: Floats | float = 1.0) -> Floats:
            row, period = self._periods.within(rows[time])
            own = np.broadcast_to(weights, len(rows))[row]
            return total(rows["hire"][row], own * self.share_of_hires(rows["hire"][row], period))

        def hours(rows: np.ndarray) -> Floats:
            return total(rows["hire"], self.own_hours(rows["hire"], rows["start_h"], rows["end_h"]))

        hires, voyages, fuel = self.hires, self.voyages, self.fuel
        setbacks = self._replication.ledger.setbacks.read()
        return {
            "vessel_aborted_trips": count(setbacks, "time_h", setbacks["is_aborted"]),
            "vessel_caught_h": count(setbacks, "time_h", setbacks["caught_h"]),
            "vessel_hires": count(hires, "called_h"),
            "vessel_hire_h": hours(hires),
            "vessel_voyages": count(voyages, "start_h"),
            "vessel_voyage_h": hours(voyages),
            "vessel_work_h": total(self.hire_of_visit, hours_of(self.visits_by_vessels)),
            "vessel_fuel_litres": total(
                fuel.hire, fuel.litres * self.share_of_hires(fuel.hire, fuel.period)
            ),
        }

    def by_pool(self) -> dict[str, Floats]:
        calendar, crews = self._replication.calendar, self._replication.ledger.crews.read()
        pools = list(self._replication.scenario.technicians.staffed_pools().values())
        visits = self.visits_by_pools
        duty_h, away_h = np.zeros((2, len(pools)))
        for index, pool in enumerate(pools):
            duty, own = (
                calendar.duty_of(pool, pool.shift),
                Selection(crews, crews["pool"] == index),
            )
            duty_h[index] = pool.count * self._pool_h(index, duty.start_h, duty.end_h).sum()
            away = own["headcount"] * self._pool_h(index, own["start_h"], own["end_h"])
            away_h[index] = away.sum()
        work_h = visits["team"] * hours_of(visits)
        return {
            "technician_duty_h": duty_h,
            "technician_away_h": away_h,
            "technician_work_h": total_by(work_h, (visits["pool"], len(pools))),
        }

    def _pool_h(self, pool: int, start_h: Floats, end_h: Floats) -> Floats:
        """Return this farm's share of a pool's hours in each interval."""
        if self._shares is None:
            return self._periods.open_h(start_h, end_h)
        row, period, from_h, to_h = self._periods.spans.cut(start_h, end_h)
        return total_by((to_h - from_h) * self.share("pools", pool)[period], (row, len(start_h)))


def hours_of(rows: np.ndarray | Selection) -> Floats:
    """Return the length of each ledger row in hours."""
    return rows["end_h"] - rows["start_h"]


def quay_stays(replication: Replication) -> tuple[Ints, Floats, Floats]:
    """Return each towed job, when its turbine reached the quay, and when it left (or infinity)."""
    steps, visits = replication.ledger.steps, replication.ledger.visits.read()
    tows = visits[np.array([step.cause == Cause.TOW for step in steps], dtype=bool)[visits["step"]]]
    is_in = np.array([step.is_towing_in for step in steps], dtype=bool)[tows["step"]]
    left_h = dict(zip(tows["job"][~is_in].tolist(), tows["start_h"][~is_in], strict=True))
    jobs = tows["job"][is_in]
    left = [left_h.get(job, math.inf) for job in jobs.tolist()]
    return jobs, tows["end_h"][is_in], np.array(left, dtype=float)


def _look_up(numbers: Ints, values: Ints) -> Ints:
    """Return an array that gives the value for each of these numbers."""
    table = np.zeros(numbers.max(initial=-1) + 1, dtype=int)
    table[numbers] = values
    return table
