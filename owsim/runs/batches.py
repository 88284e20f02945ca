"""A batch of consecutive replications, which one worker simulates and rolls up."""

from __future__ import annotations

import gc
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from owsim.results.audit.cluster import audit_region
from owsim.results.cluster.adding import roll_up_region
from owsim.results.rollup import Rollup
from owsim.results.sample import Columns, sample_month
from owsim.scenario.feasibility import expected_jobs
from owsim.scenario.loading import Scenario
from owsim.simulation.replication import simulate_region
from owsim.version import engine

Progress = Callable[[int, int], None]  # of the replications done and of their total

# Rough costs. They decide how work is shared out, and never a result.
_REPLICATION_S = 0.003
_WEATHER_YEAR_S = 0.002
_JOB_S = 1e-4
_BATCH_S = 0.4
_SHARED_BATCH_S = 2.0  # longer, as each of its cases gets a checkpoint
_LONGEST_SHARED_S = 30.0
_BATCHES_PER_SLOT = 4


@dataclass(frozen=True)
class Batch:
    """All that a worker needs; it refers to no file."""

    scenario: Scenario
    numbers: range
    audit: bool = False
    for_figures: bool = False  # a study's, which need no sample month from replication 0
    alongside: tuple[Scenario, ...] = ()  # a study's other cases that meet the same weather

    @property
    def scenarios(self) -> tuple[Scenario, ...]:
        return (self.scenario, *self.alongside)


@dataclass(frozen=True)
class BatchResult:
    rollups: list[Rollup]
    sample_months: dict[str, Columns]  # by farm, from replication 0, if the batch has it
    engine: str  # that of the worker

    @property
    def sample_month(self) -> Columns | None:
        """That of a single farm."""
        return self.sample_months.get("")


def replication_s(scenario: Scenario) -> float:
    """About how long one replication takes."""
    farms = scenario.region.farms.values()
    jobs = sum(sum(expected_jobs(farm, farm.plant).values()) for farm in farms)
    each_s = _REPLICATION_S + _WEATHER_YEAR_S * scenario.run.length_years
    return len(farms) * each_s + _JOB_S * jobs


def cut_into_batches(
    scenario: Scenario, numbers: Sequence[int], slots: int, audit: bool = False
) -> Iterator[Batch]:
    """Batches that repay sending, and are short enough to keep `slots` workers busy to the end."""
    even_share = len(numbers) / (_BATCHES_PER_SLOT * slots) if slots > 1 else math.inf
    size = max(int(min(_BATCH_S / replication_s(scenario), even_share)), 1)
    return (Batch(scenario, each, audit) for each in _ranges(numbers, size))


def cut_into_shared_batches(
    scenarios: Sequence[Scenario], numbers: Sequence[int], slots: int
) -> Iterator[Batch]:
    """Batches that each take all these scenarios through the same few replications.

    The scenarios are split only where workers would stand idle, or a batch would be very long.
    """
    if len(scenarios) == 1:
        yield from cut_into_batches(scenarios[0], numbers, slots)
        return
    all_s = sum(map(replication_s, scenarios))
    for_workers = _BATCHES_PER_SLOT * slots / len(numbers) if slots > 1 else 1
    parts = min(math.ceil(max(all_s / _LONGEST_SHARED_S, for_workers)), len(scenarios))
    size = max(int(min(_SHARED_BATCH_S / all_s, len(numbers) / (_BATCHES_PER_SLOT * slots))), 1)
    for part in range(parts):
        first, *others = scenarios[part::parts]
        yield from (Batch(first, each, alongside=tuple(others)) for each in _ranges(numbers, size))


def _ranges(numbers: Sequence[int], size: int) -> list[range]:
    ranges: list[range] = []
    for number in numbers:  # which have gaps where a study goes on from its checkpoints
        if ranges and ranges[-1].stop == number and len(ranges[-1]) < size:
            ranges[-1] = range(ranges[-1].start, number + 1)
        else:
            ranges.append(range(number, number + 1))
    return ranges


def run_batch(batch: Batch) -> BatchResult:
    """Simulate the batch in this process, and keep only the roll-ups."""
    _keep_freed_memory()
    rollups, sample = [], dict[str, Columns]()
    for number in batch.numbers:
        with _collecting_afterwards():
            rollup, month = _replicate(batch, number)
        rollups.append(rollup)
        sample = sample or month
    return BatchResult(rollups, sample, engine())


def _replicate(batch: Batch, number: int) -> tuple[Rollup, dict[str, Columns]]:
    # A run passes on the errors of a priority function as they are.
    priority = None if batch.for_figures else batch.scenario.own_code.priority
    farms = simulate_region(batch.scenario, number, priority, routes=batch.audit)
    rollup = roll_up_region(batch.scenario, farms)
    if batch.audit:
        audit_region(batch.scenario, farms, rollup)
    sampled = farms if number == 0 and not batch.for_figures else {}
    return replace(rollup, answers=next(iter(farms.values())).answers), {
        name: sample_month(farm, rollup.farms.get(name, rollup)) for name, farm in sampled.items()
    }


@cache  # once in a process is enough
def _keep_freed_memory() -> None:
    """Once glibc has freed a large block, it keeps twice that for reuse: see mallopt(3).

    Otherwise each replication fetches its arrays' pages from the system anew.
    """
    np.empty(16_000_000, np.uint8)


@contextmanager
def _collecting_afterwards() -> Iterator[None]:
    """Keep a replication's objects young, so that one cheap collection frees them and its tables.

    Left alone they reach the oldest generation, and dozens of replications pile up there.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.collect(0)
        if was_enabled:
            gc.enable()
