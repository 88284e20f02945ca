"""How much vessels, technicians and the quay were used."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from owsim.results.axes import Periods, total_by
from owsim.schema.vessels import Vessel
from owsim.simulation.ledger import FROM_SHORE, Cause
from owsim.simulation.replication import Replication
from owsim.units import Floats, Ints


class Usage:
    """The ledger's hires, voyages and visits, joined. The quay is the fleet after the last."""

    def __init__(self, replication: Replication, periods: Periods) -> None:
        ledger = replication.ledger
        self._replication = replication
        self._periods = periods
        self._horizon_h = replication.calendar.horizon_h
        self._vessels = list(replication.scenario.vessels.values())
        self.hires, self.voyages = ledger.hires.read(), ledger.voyages.read()
        self.fleet_of_hire = _look_up(self.hires["hire"], self.hires["fleet"])
        self.hire_of_voyage = _look_up(self.voyages["voyage"], self.voyages["hire"])
        visits = ledger.visits.read()
        self.visits = visits.compress(
            (visits["voyage"] != FROM_SHORE) & (visits["start_h"] < self._horizon_h)
        )
        self.hire_of_visit = self.hire_of_voyage[self.visits["voyage"]]
        self.work_h = self.hours_in_run(self.visits)

    def per_fleet(self, value_of: Callable[[Vessel], float]) -> Floats:
        return np.array([*map(value_of, self._vessels), 0.0], dtype=float)

    def hours_in_run(self, rows: np.ndarray) -> Floats:
        return np.maximum(np.minimum(rows["end_h"], self._horizon_h) - rows["start_h"], 0.0)

    @cached_property
    def fuel(self) -> tuple[Ints, Ints, Floats]:
        """Rows of hire, period and litres. A voyage's sailing is spread evenly over it."""
        sailing = self.per_fleet(lambda v: v.fuel.sailing_litres_per_h if v.fuel else 0)
        on_site = self.per_fleet(lambda v: v.fuel.on_site_litres_per_h if v.fuel else 0)
        stays = self.per_fleet(lambda v: v.works_as in ("stays_offshore", "stays_with_job"))
        burns = sailing + on_site > 0
        voyages = self.voyages[burns[self.fleet_of_hire[self.voyages["hire"]]]]
        row, period, from_h, to_h = self._periods.spans.cut(voyages["start_h"], voyages["end_h"])
        voyages = voyages[row]
        fleet = self.fleet_of_hire[voyages["hire"]]
        sailed = voyages["sailing_h"] / (voyages["end_h"] - voyages["start_h"])
        # One that stays in the farm burns its rate on site throughout its hire: see below.
        per_h = sailed * (sailing - on_site)[fleet] + (on_site * (1 - stays))[fleet]
        hires = self.hires[(burns * stays)[self.hires["fleet"]] > 0]
        hire_row, hire_period, start_h, end_h = self._periods.spans.cut(
            hires["start_h"], hires["end_h"]
        )
        return (
            np.append(voyages["hire"], hires["hire"][hire_row]),
            np.append(period, hire_period),
            np.append(
                per_h * (to_h - from_h), on_site[hires["fleet"][hire_row]] * (end_h - start_h)
            ),
        )

    def by_vessel(self) -> dict[str, Floats]:
        def total(hire: Ints, weights: np.ndarray) -> Floats:
            return total_by(weights, (self.fleet_of_hire[hire], len(self._vessels) + 1))[:-1]

        hires, voyages = self.hires, self.voyages
        return {
            "vessel_hires": total(hires["hire"], hires["called_h"] < self._horizon_h),
            "vessel_hire_h": total(hires["hire"], self.hours_in_run(hires)),
            "vessel_voyages": total(voyages["hire"], voyages["start_h"] < self._horizon_h),
            "vessel_voyage_h": total(voyages["hire"], self.hours_in_run(voyages)),
            "vessel_work_h": total(self.hire_of_visit, self.work_h),
            "vessel_fuel_litres": total(self.fuel[0], self.fuel[2]),
        }

    def by_pool(self) -> dict[str, Floats]:
        calendar, crews = self._replication.calendar, self._replication.ledger.crews.read()
        pools = list(self._replication.scenario.technicians.staffed_pools().values())

        def total(pool: Ints, weights: Floats) -> Floats:
            return total_by(weights, (pool + 1, len(pools) + 1))[1:]  # without vessels' own crews

        duty_h = []
        for pool in pools:
            duty = calendar.duty(pool.shift, pool.season)
            hours = np.minimum(duty.end_h, self._horizon_h) - duty.start_h
            duty_h.append(pool.count * hours.clip(0).sum())
        return {
            "technician_duty_h": np.array(duty_h, dtype=float),
            "technician_away_h": total(crews["pool"], crews["count"] * self.hours_in_run(crews)),
            "technician_work_h": total(self.visits["pool"], self.visits["team"] * self.work_h),
        }


def quay_stays(replication: Replication) -> tuple[Ints, Floats, Floats]:
    """Each towed order, when its turbine reached the quay and when it left, if it has."""
    steps, visits = replication.ledger.steps, replication.ledger.visits.read()
    tows = visits[np.array([step.cause == Cause.TOW for step in steps], dtype=bool)[visits["step"]]]
    is_in = np.array([step.is_towing_in for step in steps], dtype=bool)[tows["step"]]
    left_h = dict(zip(tows["order"][~is_in].tolist(), tows["start_h"][~is_in], strict=True))
    orders = tows["order"][is_in]
    left = [left_h.get(order, math.inf) for order in orders.tolist()]
    return orders, tows["end_h"][is_in], np.array(left, dtype=float)


def _look_up(numbers: Ints, values: Ints) -> Ints:
    table = np.zeros(numbers.max(initial=-1) + 1, dtype=int)
    table[numbers] = values
    return table
