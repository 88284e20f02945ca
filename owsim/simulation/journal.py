"""The event loop's shorthand for its commonest records, posted to the ledger after the run.

A row costs much the same however wide it is. So one entry for a visit also tells of the wait that
it ended, who boarded for it and what it finished, and arrays sort those into their own tables.
"""

from __future__ import annotations

import numpy as np

from owsim.simulation.ledger import AS_ITS_ORDER, Layout, Ledger
from owsim.simulation.spans import INSTANT_H

# `output` is the share that the asset keeps until the order is finished.
_REQUEST = Layout(
    job=int, asset=int, mechanism=int, output=float,
    response_h=float, work_h=float, parts_cost=float,
)  # fmt: skip
_VISIT = Layout(
    order=int, step=int, voyage=int, pool=int, team=int,
    boarding=int, planned_h=float,  # how many of the team joined the voyage for it, and when
    reason=int, since_h=float,  # why the order had waited, and since when
    set_off_h=float, start_h=float, end_h=float,
    remaining_h=float,  # of the step, afterwards
    stops_asset=bool,  # for this visit alone
)  # fmt: skip
_VOYAGE = Layout(voyage=int, hire=int, start_h=float, end_h=float, sailing_h=float)

pack_request, pack_visit, pack_voyage = _REQUEST.pack, _VISIT.pack, _VOYAGE.pack


class Journal:
    def __init__(self) -> None:
        # An order's number is its place in both of the first two.
        self.requests = bytearray()
        self.raised_h: list[float] = []
        self.visits = bytearray()
        self.voyages = bytearray()

    def post_to(self, ledger: Ledger) -> None:
        """Once, when every voyage has been entered."""
        requests = np.frombuffer(self.requests, _REQUEST.dtype)
        visits = np.frombuffer(self.visits, _VISIT.dtype)
        voyages = np.frombuffer(self.voyages, _VOYAGE.dtype)
        ledger.orders.extend(requests, raised_h=np.array(self.raised_h))
        ledger.visits.extend(visits)
        ledger.voyages.extend(voyages)
        _post_waits(ledger, visits)
        _post_stops(ledger, visits)
        _post_finishes(ledger, requests, visits)
        _post_crews(ledger, visits, voyages)


def _post_waits(ledger: Ledger, visits: np.ndarray) -> None:
    waited = visits.compress(visits["set_off_h"] > visits["since_h"])
    ledger.waits.extend(waited, start_h=waited["since_h"], end_h=waited["set_off_h"])


def _post_stops(ledger: Ledger, visits: np.ndarray) -> None:
    stopping = visits.compress(visits["stops_asset"])
    causes = np.array([step.cause for step in ledger.steps], dtype=int)
    ledger.holds.extend(stopping, cause=causes[stopping["step"]], output=0.0)


def _post_finishes(ledger: Ledger, requests: np.ndarray, visits: np.ndarray) -> None:
    """A finish also ends the hold of the fault behind its order."""
    is_last = np.diff([step.job for step in ledger.steps], append=-1) != 0
    last = visits.compress((visits["remaining_h"] < INSTANT_H) & is_last[visits["step"]])
    done = requests.take(last["order"])
    ledger.finishes.extend(done, order=last["order"], time_h=last["end_h"])
    last = last.compress(done["output"] < 1)
    ledger.holds.extend(
        last,
        cause=AS_ITS_ORDER,
        output=requests["output"][last["order"]],
        start_h=ledger.orders.read()["raised_h"][last["order"]],
    )


def _post_crews(ledger: Ledger, visits: np.ndarray, voyages: np.ndarray) -> None:
    """Whoever boards is away until the voyage ends."""
    boarded = visits.compress(visits["boarding"] > 0)
    end_h = np.zeros(voyages["voyage"].max(initial=-1) + 1)
    end_h[voyages["voyage"]] = voyages["end_h"]
    ledger.crews.extend(
        boarded,
        count=boarded["boarding"],
        start_h=boarded["planned_h"],
        end_h=end_h[boarded["voyage"]],
    )
