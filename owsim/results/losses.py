"""From the ledger's holds to losses: stretches of one turbine, one order and one cause.

Where stops overlap, the one that began first owns the hours. Derates multiply, each taking its
share of what the earlier ones left, and own nothing while the turbine stands still.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from owsim.results.wait_causes import Phases, explain_waits
from owsim.simulation.ledger import AS_ITS_ORDER, Cause
from owsim.simulation.replication import Replication
from owsim.simulation.spans import Spans, expand_ranges
from owsim.units import Bools, Floats, Ints


class Losses(NamedTuple):
    turbine: Ints
    order: Ints
    cause: Ints
    share: Floats  # of the turbine's output; exactly 1 where it stands still
    start_h: Floats
    end_h: Floats

    def take(self, rows: Ints) -> Losses:
        return Losses._make(column.take(rows) for column in self)

    def where(self, is_kept: Bools) -> Losses:
        return self if is_kept.all() else self.take(np.flatnonzero(is_kept))

    @classmethod
    def joined(cls, parts: list[Losses]) -> Losses:
        return cls(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def find_losses(replication: Replication) -> Losses:
    holds = holds_on_turbines(replication)
    holds = holds.take(np.lexsort((holds.order, holds.start_h, holds.turbine)))
    is_stop = holds.share == 1
    if is_stop.all():
        owned = _first_come(holds)
    else:
        stops = _first_come(holds.where(is_stop))
        owned = Losses.joined([stops, *_derates(holds.where(~is_stop), stops)])
    follows_order = owned.cause == AS_ITS_ORDER
    by_phase = _split_by_phase(replication, owned.where(follows_order))
    return Losses.joined([owned.where(~follows_order), by_phase])


def holds_on_turbines(replication: Replication) -> Losses:
    """The holds within the run, which may overlap. One on the network counts for all behind it."""
    ledger, plant = replication.ledger, replication.scenario.plant
    rows = ledger.holds.read()
    end_h = np.minimum(rows["end_h"], replication.calendar.horizon_h)
    asset = ledger.orders.read()["asset"][rows["order"]]
    # A derate that is too deep for a float's last digit must not pass for a stop.
    share = np.where(rows["output"] > 0, np.minimum(1 - rows["output"], 1 - 1e-12), 1.0)
    holds = Losses(asset, rows["order"], rows["cause"], share, rows["start_h"], end_h)
    holds = holds.where(end_h > holds.start_h)
    if (holds.turbine < plant.turbine_count).all():
        return holds
    counts = np.array([len(each.turbines_behind) for each in plant.assets])
    behind = np.array([turbine for each in plant.assets for turbine in each.turbines_behind])
    row, place = expand_ranges((np.cumsum(counts) - counts)[holds.turbine], counts[holds.turbine])
    holds = holds.take(row)
    cause = np.where(holds.turbine < plant.turbine_count, holds.cause, Cause.GRID)
    return holds._replace(turbine=behind[place], cause=cause)


def _first_come(stops: Losses) -> Losses:
    """Trim each stop, in order of turbine and start, to what the earlier ones leave."""
    if not len(stops.turbine):
        return stops
    # Complex numbers compare by their real part first, so the maximum restarts with each turbine.
    latest = np.maximum.accumulate(stops.turbine + 1j * stops.end_h)[:-1]
    covered_h = np.append(0.0, np.where(latest.real == stops.turbine[1:], latest.imag, 0.0))
    start_h = np.maximum(stops.start_h, covered_h)
    return stops._replace(start_h=start_h).where(stops.end_h > start_h)


def _derates(derates: Losses, stops: Losses) -> list[Losses]:
    parts = []
    for turbine in np.unique(derates.turbine):
        own = derates.take(np.arange(*np.searchsorted(derates.turbine, [turbine, turbine + 1])))
        rows = slice(*np.searchsorted(stops.turbine, [turbine, turbine + 1]))
        stopped = Spans(stops.start_h[rows], stops.end_h[rows])
        edges_h = np.unique(
            np.concatenate([own.start_h, own.end_h, stopped.start_h, stopped.end_h])
        )
        left = (~stopped.contains(edges_h[:-1])).astype(float)
        first, last = np.searchsorted(edges_h, [own.start_h, own.end_h])
        shares = []
        for begin, end, share in zip(first, last, own.share, strict=True):
            shares.append(left[begin:end] * share)
            left[begin:end] *= 1 - share
        row, piece = expand_ranges(first, last - first)
        pieces = own.take(row)._replace(
            share=np.concatenate(shares), start_h=edges_h[piece], end_h=edges_h[piece + 1]
        )
        parts.append(pieces.where(pieces.share > 0))
    return parts


def _split_by_phase(replication: Replication, losses: Losses) -> Losses:
    ledger = replication.ledger
    is_wanted = np.zeros(len(ledger.orders.read()), dtype=bool)
    is_wanted[losses.order] = True
    waits, visits = ledger.waits.read(), ledger.visits.read()
    visits = visits.compress(is_wanted[visits["order"]])
    work = np.array([step.cause for step in ledger.steps], dtype=int)[visits["step"]]
    travel = np.full(len(visits), int(Cause.TRAVEL))
    phases = Phases.joined(
        [
            explain_waits(replication, waits.compress(is_wanted[waits["order"]])),
            Phases(visits["order"], travel, visits["set_off_h"], visits["start_h"]),
            Phases(visits["order"], work, visits["start_h"], visits["end_h"]),
        ]
    )
    by_order = np.argsort(losses.order, kind="stable")
    counts = np.bincount(losses.order, minlength=len(is_wanted))
    phase, place = expand_ranges((np.cumsum(counts) - counts)[phases.order], counts[phases.order])
    row = by_order[place]
    start_h = np.maximum(losses.start_h[row], phases.start_h[phase])
    end_h = np.minimum(losses.end_h[row], phases.end_h[phase])
    kept = np.flatnonzero(end_h > start_h)
    row = row[kept]
    return Losses(
        losses.turbine[row],
        losses.order[row],
        phases.cause[phase[kept]],
        losses.share[row],
        start_h[kept],
        end_h[kept],
    )
