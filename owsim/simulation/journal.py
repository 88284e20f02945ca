"""The event loop's shorthand for its commonest records, posted to the ledger after the run.

A row costs much the same however wide it is. So one entry for a visit also tells of the wait that
it ended, who boarded for it and what it finished, and arrays sort those into their own tables.
"""

from __future__ import annotations

import numpy as np

from owsim.simulation.ledger import AS_ITS_ORDER, Layout, Ledger

# An order's number is its row. `output` is the share that its asset keeps until it is finished.
_ORDER = Layout(
    job=int, asset=int, mechanism=int, raised_h=float, response_h=float,
    output=float, work_h=float, parts_cost=float,
)  # fmt: skip
_VISIT = Layout(
    order=int, step=int, voyage=int, pool=int, team=int,
    boarding=int, planned_h=float,  # how many of the team joined the voyage for it, and when
    reason=int, since_h=float,  # why the order had waited, and since when
    set_off_h=float, start_h=float, end_h=float,
    stops_asset=bool,  # for this visit alone
    finishes_order=bool,
)  # fmt: skip
_VOYAGE = Layout(voyage=int, hire=int, start_h=float, end_h=float, sailing_h=float)

pack_order, pack_visit, pack_voyage = _ORDER.pack, _VISIT.pack, _VOYAGE.pack


class Journal:
    def __init__(self) -> None:
        self.orders, self.visits, self.voyages = bytearray(), bytearray(), bytearray()

    def post_to(self, ledger: Ledger) -> None:
        """Once, when every voyage has been entered."""
        orders = np.frombuffer(self.orders, _ORDER.dtype)
        visits = np.frombuffer(self.visits, _VISIT.dtype)
        voyages = np.frombuffer(self.voyages, _VOYAGE.dtype)
        ledger.orders.extend(**{name: orders[name] for name in ledger.orders.columns})
        ledger.visits.extend(**{name: visits[name] for name in ledger.visits.columns})
        ledger.voyages.extend(**{name: voyages[name] for name in ledger.voyages.columns})
        _post_waits(ledger, visits)
        _post_stops(ledger, visits)
        _post_finishes(ledger, orders, visits)
        _post_crews(ledger, visits, voyages)


def _post_waits(ledger: Ledger, visits: np.ndarray) -> None:
    waited = visits.compress(visits["set_off_h"] > visits["since_h"])
    ledger.waits.extend(
        order=waited["order"],
        reason=waited["reason"],
        start_h=waited["since_h"],
        end_h=waited["set_off_h"],
    )


def _post_stops(ledger: Ledger, visits: np.ndarray) -> None:
    stopping = visits.compress(visits["stops_asset"])
    ledger.holds.extend(
        order=stopping["order"],
        cause=np.array([step.cause for step in ledger.steps], dtype=int)[stopping["step"]],
        output=0.0,
        start_h=stopping["start_h"],
        end_h=stopping["end_h"],
    )


def _post_finishes(ledger: Ledger, orders: np.ndarray, visits: np.ndarray) -> None:
    """A finish also ends the hold of the fault behind its order."""
    last = visits.compress(visits["finishes_order"])
    finished = orders.take(last["order"])
    ledger.finishes.extend(
        order=last["order"],
        time_h=last["end_h"],
        work_h=finished["work_h"],
        parts_cost=finished["parts_cost"],
    )
    held = np.flatnonzero(finished["output"] < 1)
    ledger.holds.extend(
        order=last["order"][held],
        cause=AS_ITS_ORDER,
        output=finished["output"][held],
        start_h=finished["raised_h"][held],
        end_h=last["end_h"][held],
    )


def _post_crews(ledger: Ledger, visits: np.ndarray, voyages: np.ndarray) -> None:
    """Whoever boards is away until the voyage ends."""
    boarded = visits.compress(visits["boarding"] > 0)
    end_h = np.zeros(voyages["voyage"].max(initial=-1) + 1)
    end_h[voyages["voyage"]] = voyages["end_h"]
    ledger.crews.extend(
        voyage=boarded["voyage"],
        pool=boarded["pool"],
        count=boarded["boarding"],
        start_h=boarded["planned_h"],
        end_h=end_h[boarded["voyage"]],
    )
