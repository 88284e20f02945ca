"""From the ledger's outages to losses: spans of time with one turbine, one job and one cause.

Where stops overlap, the hours count for the one that began first. Derates multiply: each loses its
share of the output that the earlier ones left. A derate loses nothing during a stop.

A backlog can put hundreds of derates on one turbine at once, and each one's loss changes whenever
an earlier one ends. So derates are added up by component and cause, and not kept job by job.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from owsim.results.wait_causes import Phases, WaitCauses
from owsim.simulation.access.spans import expand_ranges
from owsim.simulation.ledger import Cause
from owsim.simulation.replication import Replication
from owsim.units import Bools, Floats, Ints

# A share of exactly 1 means a stop, so rounding must never take a derate that far.
_DEEPEST_DERATE = 1 - 1e-12
_ROWS_IN_A_PART = 100_000  # of the ledger


class Losses(NamedTuple):
    """Columns of equal length, with a row for each loss."""

    turbine: Ints
    job: Ints  # derates use their component's first job, except those listed in `today`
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
    """Return every loss of one replication, with its cause."""
    return Losses.joined(list(losses_in_parts(replication)))


def losses_in_parts(replication: Replication, with_derates: bool = True) -> Iterator[Losses]:
    """Yield the losses of a few turbines at a time, so that a large farm needs little memory."""
    ledger, causes = replication.ledger, WaitCauses(replication)
    turbines = replication.scenario.plant.turbine_count
    parts = 1 + (len(ledger.outages) + len(ledger.waits) + len(ledger.visits)) // _ROWS_IN_A_PART
    size = math.ceil(turbines / parts)
    for first in range(0, turbines, size):
        outages = _outages_on(replication, range(first, first + size))
        yield _losses(replication, causes, outages.where(with_derates | (outages.share == 1)))


def _losses(replication: Replication, causes: WaitCauses, outages: Losses) -> Losses:
    outages = outages.take(np.lexsort((outages.job, outages.start_h, outages.turbine)))
    stops, derates = (
        _without_overlaps(outages.where(outages.share == 1)),
        outages.where(outages.share < 1),
    )
    losses, row = _split_by_phase(replication, causes, Losses.joined([derates, stops]))
    is_derate = losses.share < 1
    if is_derate.any():
        parts = losses.where(is_derate)
        parts = parts._replace(job=_first_job_of_component(replication)[parts.job])
        parts = _outside_stops(_multiply_derates(derates, parts, row[is_derate]), stops)
        losses = Losses.joined([losses.where(~is_derate), parts])
    row, cause, start_h, end_h = causes.cut(losses.cause, losses.start_h, losses.end_h)
    return Losses(losses.turbine[row], losses.job[row], cause, losses.share[row], start_h, end_h)


def _outages_on(replication: Replication, turbines: range) -> Losses:
    """Return these turbines' outages, which may overlap.

    An outage of a cable or a substation counts once for each turbine behind it. All have the cause
    `grid` for now. `_split_by_phase` gives the turbines' own outages their real causes.
    """
    ledger, plant = replication.ledger, replication.scenario.plant
    rows = ledger.outages.read()
    asset = ledger.jobs.read()["asset"][rows["job"]]
    cut_off = [[t for t in each.turbines_behind if t in turbines] for each in plant.assets]
    counts, behind = (
        np.array([*map(len, cut_off)]),
        np.array([*itertools.chain.from_iterable(cut_off)]),
    )
    kept = np.flatnonzero((counts > 0)[asset] & (rows["end_h"] > rows["start_h"]))
    row, place = expand_ranges((np.cumsum(counts) - counts)[asset[kept]], counts[asset[kept]])
    rows = rows.take(kept[row])
    share = np.where(rows["output"] > 0, np.minimum(1 - rows["output"], _DEEPEST_DERATE), 1.0)
    cause = np.full(len(rows), int(Cause.GRID))
    return Losses(behind[place], rows["job"], cause, share, rows["start_h"], rows["end_h"])


def _earlier_ones_end_h(outages: Losses) -> Floats:
    """Return when all earlier outages on each one's turbine are over.

    The outages must be sorted by turbine and then by start.
    """
    over_h = np.zeros(len(outages.end_h))
    next_turbine = np.flatnonzero(np.diff(outages.turbine)) + 1
    for own_over_h, ends_h in zip(
        np.split(over_h, next_turbine), np.split(outages.end_h, next_turbine), strict=True
    ):
        own_over_h[1:] = np.maximum.accumulate(ends_h[:-1])
    return over_h


def _without_overlaps(stops: Losses) -> Losses:
    """Begin each stop only when the earlier stops of its turbine have ended."""
    start_h = np.maximum(stops.start_h, _earlier_ones_end_h(stops))
    return stops._replace(start_h=start_h).where(stops.end_h > start_h)


def _first_job_of_component(replication: Replication) -> Ints:
    """Return, for each job, the first job that was raised on the same component.

    A job listed in `today` keeps its own number, because its losses are reported separately.
    """
    ledger = replication.ledger
    _, component = np.unique([task.component for task in ledger.tasks], return_inverse=True)
    of_job = component[ledger.jobs.read()["task"]]
    listed = ledger.listed.read()["job"]
    of_job[listed] = -1 - listed
    _, first, place = np.unique(of_job, return_index=True, return_inverse=True)
    return first[place]


def _multiply_derates(derates: Losses, parts: Losses, derate: Ints) -> Losses:
    """Reduce each derate's loss to its share of the output that earlier derates left.

    `parts` are the derates split by cause, and `derate` gives each part's row in `derates`.

    A chain of overlapping derates is merged in pairs, then in fours, and so on. Each merge adds up
    the parts with the same component and cause, so the work grows as n log n and not as n squared.
    """
    begins_chain = derates.start_h >= _earlier_ones_end_h(derates)
    chain, first = np.cumsum(begins_chain) - 1, np.flatnonzero(begins_chain)
    place, chain_length = np.arange(len(chain)) - first[chain], np.bincount(chain)[chain]
    done, merged = [], 1
    while len(derate):
        goes_on = chain_length[derate] > merged
        done.append(parts.where(~goes_on))
        parts, derate = parts.where(goes_on), derate[goes_on]
        in_pair = place[derate] % (2 * merged)
        parts, row = _merge(parts, derate - in_pair, in_pair >= merged)
        derate, merged = derate[row], 2 * merged
    return Losses.joined(done)


def _outside_stops(derates: Losses, stops: Losses) -> Losses:
    """Remove from the derates the time in which their turbine stood still."""
    both = Losses.joined([stops, derates])
    is_derate = np.arange(len(both.job)) >= len(stops.job)
    left, _ = _merge(both, both.turbine, is_derate, keeps_earlier=False)
    return left._replace(share=np.minimum(left.share, _DEEPEST_DERATE))


def _merge(
    losses: Losses, pair: Ints, is_later: Bools, keeps_earlier: bool = True
) -> tuple[Losses, Ints]:
    """Within each pair, reduce the later losses to their share of what the earlier ones leave.

    Return a loss for each span of time, job and cause, and for each the index of one of the input
    rows that went into it.
    """
    times_h, time = np.unique(np.append(losses.start_h, losses.end_h), return_inverse=True)
    edges, edge = np.unique(np.tile(pair, 2) * len(times_h) + time, return_inverse=True)
    edges_h, (first, last) = times_h[edges % len(times_h)], np.split(edge, 2)
    row, stretch = expand_ranges(first, last - first)
    share, is_later = losses.share[row], is_later[row]
    left = 1 - np.bincount(stretch, share * ~is_later, len(edges))
    share *= np.where(is_later, left[stretch], keeps_earlier)
    is_lost = share > 0
    row, stretch, share = row[is_lost], stretch[is_lost], share[is_lost]

    kind = losses.job * (losses.cause.max(initial=0) + 1) + losses.cause
    cell = stretch * (kind.max(initial=0) + 1) + kind[row]
    _, one, group = np.unique(cell, return_index=True, return_inverse=True)
    row, stretch = row[one], stretch[one]
    summed = losses.take(row)._replace(
        share=np.asarray(np.bincount(group, share), float),
        start_h=edges_h[stretch],
        end_h=edges_h[stretch + 1],
    )
    return summed, row


def _split_by_phase(
    replication: Replication, causes: WaitCauses, losses: Losses
) -> tuple[Losses, Ints]:
    """Cut the losses where their job's phase changes. Also return each piece's original row."""
    jobs = replication.ledger.jobs.read()
    is_wanted = np.zeros(len(jobs), dtype=bool)
    is_wanted[losses.job] = True
    is_own = jobs["asset"] < replication.scenario.plant.turbine_count
    on_network = np.flatnonzero(is_wanted & ~is_own)  # their cause is always `grid`
    always = (np.full(len(on_network), each) for each in (int(Cause.GRID), 0.0, np.inf))
    phases = Phases.joined([Phases(on_network, *always), causes.of_jobs(is_wanted & is_own)])
    # Pair each phase with each loss of its job, and keep the time that the two share.
    by_job = np.argsort(losses.job, kind="stable")
    counts = np.bincount(losses.job, minlength=len(jobs))
    phase, row = expand_ranges((np.cumsum(counts) - counts)[phases.job], counts[phases.job])
    row = by_job[row]
    start_h = np.maximum(losses.start_h[row], phases.start_h[phase])
    end_h = np.minimum(losses.end_h[row], phases.end_h[phase])
    kept = end_h > start_h
    row, cause, start_h, end_h = row[kept], phases.cause[phase[kept]], start_h[kept], end_h[kept]
    turbine, job, share = losses.turbine[row], losses.job[row], losses.share[row]
    return Losses(turbine, job, cause, share, start_h, end_h), row
