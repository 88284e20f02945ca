"""Each farm's share of the cost of shared vessels, pools, spares and the port.

`cost_shares` fixes the shares. Without it, a charter is shared by the hours of work in each farm
during each hire. Everything else is shared by the hours of work in each year: for a vessel or a
pool its own work, for the port the work at the quay, and for a spare all work. If there was no
work, shares go by rated power.

A farm pays only in the months in which it is open. In other months, the rest take up its share.
"""

from functools import partial

import numpy as np

from owsim.results.axes import periods_of, total_by
from owsim.results.usage import Selection, Shares, Usage, hours_of
from owsim.scenario.loading import Scenario
from owsim.scenario.region import Kind, Region
from owsim.simulation.replication import Replication
from owsim.units import Bools, Floats, Ints

_LEAST_H = 1e-9  # so that a visit of no length still bears a share


def ledger_index(farm: Scenario, kind: Kind, name: str) -> int:
    """Return the number by which a farm's ledger refers to this vessel, pool, spare or port."""
    pools = farm.technicians.staffed_pools()
    names = {"vessels": [*farm.vessels], "pools": [*pools], "spares": [*farm.spares], "port": [""]}
    return names[kind].index(name)


def find_shares(
    region: Region[Scenario], replications: dict[str, Replication]
) -> dict[str, Shares]:
    """Return the shares of each farm that shares anything, by the farm's name."""
    entries = list(region.entries())
    work = {
        name: _Work(replications[name]) for name in {n for *_, served in entries for n in served}
    }
    hires = max((len(each.usage.fleet_of_hire) for each in work.values()), default=0)
    by_period: dict[str, dict[tuple[Kind, int], Floats]] = {name: {} for name in work}
    charters: dict[str, dict[int, _Charter]] = {name: {} for name in work}
    for kind, name, served in entries:
        farms = [work[each] for each in served]
        indices = [ledger_index(region.farms[each], kind, name) for each in served]
        open_h = np.array([farm.periods.hours for farm in farms])
        pays = (open_h > 0) & (open_h == open_h.max(axis=0))
        rated_mw = np.array([[region.farms[each].plant.rated_power_mw] for each in served])
        if stated := region.cost_shares.get((kind, name)):
            weights = np.array([[stated.get(each, 0.0)] for each in served])
        else:
            weights = np.array([f.by_period(kind, p) for f, p in zip(farms, indices, strict=True)])
        shares = _shares(weights * pays, _shares(rated_mw * pays, 0.0))
        by_hire = None
        if kind == "vessels" and not stated and region.farms[served[0]].vessels[name].charter:
            by_hire = np.array([farm.by_hire(hires) for farm in farms])
        for row, (each, index) in enumerate(zip(served, indices, strict=True)):
            by_period[each][kind, index] = shares[row]
            if by_hire is not None:
                charters[each][index] = row, by_hire, pays
    return {
        name: Shares(
            own,
            partial(_of_hires, work[name].usage.fleet_of_hire, own, charters[name]),
            region.charters_today(name),
        )
        for name, own in by_period.items()
    }


# This farm's row in the two arrays; hours of work by farm and hire; who pays, by farm and period.
_Charter = tuple[int, Floats, Bools]


def _of_hires(
    fleet_of_hire: Ints,
    by_period: dict[tuple[Kind, int], Floats],
    charters: dict[int, _Charter],
    hire: Ints,
    period: Ints,
) -> Floats:
    """Return one farm's share of each hire in the period given beside it."""
    shares, fleets = np.ones(len(hire)), fleet_of_hire[hire]
    for (kind, fleet), own in by_period.items():
        if kind == "vessels":
            rows = np.flatnonzero(fleets == fleet)
            shares[rows] = own[period[rows]]
            if fleet in charters:
                farm, work_h, pays = charters[fleet]
                weights = work_h[:, hire[rows]] * pays[:, period[rows]]
                shares[rows] = _shares(weights, shares[rows])[farm]
    return shares


def _shares(weights: Floats, otherwise: Floats | float) -> Floats:
    """Scale the weights to add up to 1 over the farms (axis 0). If all are 0, use `otherwise`."""
    total = weights.sum(axis=0)
    return np.where(total > 0, weights / np.where(total > 0, total, 1), otherwise)


class _Work:
    """The hours of work in one farm."""

    def __init__(self, replication: Replication) -> None:
        self.periods = periods_of(replication.calendar)
        self.usage = Usage(replication, self.periods)
        self._ledger = replication.ledger

    def by_hire(self, hires: int) -> Floats:
        hours = hours_of(self.usage.visits_by_vessels) + _LEAST_H
        return total_by(hours, (self.usage.hire_of_visit, hires))

    def by_period(self, kind: Kind, index: int) -> Floats:
        """Return, for each period, an entry's hours of work in the year that the period is in."""
        usage, visits = self.usage, self._ledger.visits.read()
        if kind == "vessels":
            is_its = usage.fleet_of_hire[usage.hire_of_visit] == index
            return self._yearly(usage.visits_by_vessels, is_its)
        if kind == "pools":
            staffed = usage.visits_by_pools
            return self._yearly(staffed, staffed["team"] * (staffed["pool"] == index))
        if kind == "port":
            is_at_quay = np.array([step.is_at_quay for step in self._ledger.steps], dtype=bool)
            return self._yearly(visits, is_at_quay[visits["step"]])
        return self._yearly(visits, visits["team"] > 0)

    def _yearly(self, visits: np.ndarray | Selection, weights: np.ndarray) -> Floats:
        year = self.periods.year
        axis = (year[self.periods.at(visits["start_h"])], int(year[-1]) + 1)
        return total_by((hours_of(visits) + _LEAST_H) * weights, axis)[year]
