"""Single measurements, each made in a process of its own so that its peak memory is its own.

python -m benchmarks.probes PROBE [ARGUMENT]...
"""

from __future__ import annotations

import json
import statistics
import sys
import time
import warnings
from collections.abc import Generator
from pathlib import Path
from typing import Any

import simpy

import owsim
from benchmarks.measuring import cpu_s, peak_mb

_TIMEOUTS = 100_000
_ROUNDS = 7
_IN_A_ROUND = 5


def _timeout_s() -> float:
    """One process that does nothing but wait: the cheapest event that SimPy has."""

    def wait(env: simpy.Environment) -> Generator[simpy.Event, None, None]:
        for _ in range(_TIMEOUTS):
            yield env.timeout(1)

    env = simpy.Environment()
    env.process(wait(env))
    return cpu_s(env.run) / _TIMEOUTS


def replication(source: str) -> dict[str, float]:
    """Rounds of replications, results included, in turn with rounds of timeouts."""
    owsim.run(owsim.load("owez"), years=1, replications=2).to_dict()  # imports are not counted
    first_s = cpu_s(lambda: owsim.run(owsim.load(source), replications=1, workers=1).to_dict())
    first_mb, scenario = peak_mb(), owsim.load(source)
    each_s, timeouts_s, in_timeouts = [], [], []
    for seed in range(_ROUNDS):
        began = time.process_time()
        results = owsim.run(scenario, replications=_IN_A_ROUND, seed=seed, workers=1)
        results.to_dict()
        spent_s = time.process_time() - began
        each_s.append(spent_s / _IN_A_ROUND)
        timeouts_s.append(_timeout_s())
        in_timeouts.append(spent_s / float(results.dataset.failures.sum()) / timeouts_s[-1])
    return {
        "first_s": first_s,
        "cpu_s": statistics.median(each_s),
        "timeouts_per_failure": statistics.median(in_timeouts),
        "fewest": min(in_timeouts),
        "most": max(in_timeouts),
        "timeout_s": statistics.median(timeouts_s),
        "peak_mb": first_mb,
    }


def size(source: str, changes: str, workers: str = "1") -> dict[str, float]:
    """One run, with changes given as JSON."""
    scenario = owsim.load(source, json.loads(changes))
    owsim.run(scenario, years=1, replications=1)  # imports are not counted
    began_cpu, began = time.process_time(), time.perf_counter()
    results = owsim.run(scenario, workers=int(workers))
    return {
        "cpu_s": time.process_time() - began_cpu,
        "wall_s": time.perf_counter() - began,
        "peak_mb": peak_mb(),
        "results_mb": results.dataset.nbytes / 1e6,
        "backlog": float(results.dataset.backlog_by_month[:, -1].mean()),
    }


def weather() -> dict[str, float]:
    from benchmarks.weather import measure

    return measure()


def import_case(library: str, destination: str) -> dict[str, float]:
    from owsim.importers.wombat.converting import import_wombat

    import_wombat(library, "base", Path(destination))
    return {}


if __name__ == "__main__":
    warnings.simplefilter("ignore", owsim.InputWarning)
    probes: dict[str, Any] = {f.__name__: f for f in (replication, size, weather, import_case)}
    print(json.dumps(probes[sys.argv[1]](*sys.argv[2:])))
