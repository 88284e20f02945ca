"""Single measurements, each made in a process of its own so that its peak memory is its own.

    PYTHON benchmarks/probes.py PROBE ARGUMENTS.json

Imports are never counted.
"""

from __future__ import annotations

import json
import resource
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import owsim

Changes = dict[str, Any]


def _cpu_s(action: Callable[..., Any], *arguments: Any, **options: Any) -> float:
    began = time.process_time()
    action(*arguments, **options)
    return time.process_time() - began


def _run(scenario: Any, **options: Any) -> None:
    owsim.run(scenario, workers=1, **options).to_dict()


def in_turn(cases: list[tuple[str, Changes]], seeds: list[int]) -> dict[str, Any]:
    """For each seed, a run of each case in turn: the CPU seconds of one of its replications."""
    scenarios = [owsim.load(source, changes) for source, changes in cases]
    for scenario in scenarios:
        _run(scenario, years=1, replications=1, seed=max(seeds) + 1)
    rounds = [
        [_cpu_s(_run, s, seed=seed) / s.run.replications for s in scenarios] for seed in seeds
    ]
    return _with_peak(rounds)


def cluster(source: Any, changes: Changes) -> list[tuple[float, float]]:
    """For each of some seeds, the CPU seconds of a cluster and of its farms with nothing shared."""
    together = owsim.load(source, changes)
    apart: Any = together.with_changes({"vessels": None, "technicians": None, "spares": None})
    _run(together, seed=9)
    return [
        (
            _cpu_s(_run, together, seed=seed),
            sum(_cpu_s(_run, farm, seed=seed) for farm in apart.farms.values()),
        )
        for seed in range(1, 5)
    ]


def loading(cases: list[tuple[str, Changes]], rounds: list[int]) -> dict[str, Any]:
    """The same for loading each case."""
    owsim.load(*cases[0])
    return _with_peak([[_cpu_s(owsim.load, *case) for case in cases] for _ in rounds])


def _with_peak(rounds: list[list[float]]) -> dict[str, Any]:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return {"cpu_s": rounds, "peak_mb": peak * (1 if sys.platform == "darwin" else 1024) / 1e6}


def study(source: str, changes: Changes, key: str, values: list[Any]) -> dict[str, float]:
    """A sweep of one key, and its cases as runs of their own."""
    from owsim.simulation.access.weather import _drawn

    scenario = owsim.load(source, changes)
    owsim.sweep(scenario, {key: values[:2]}, years=1, replications=2, workers=1)
    before = _drawn.cache_info().misses
    together_s = _cpu_s(owsim.sweep, scenario, {key: values}, workers=1)
    draws = _drawn.cache_info().misses - before
    apart_s = sum(_cpu_s(_run, scenario.with_changes({key: value})) for value in values)
    return {"together_s": together_s, "apart_s": apart_s, "draws": draws}


def import_case(library: str, destination: str) -> None:
    from owsim.importers.wombat.converting import import_wombat

    import_wombat(library, "base", Path(destination))


if __name__ == "__main__":
    warnings.simplefilter("ignore", owsim.InputWarning)
    probes: dict[str, Any] = {
        f.__name__: f for f in (in_turn, cluster, loading, study, import_case)
    }
    print(json.dumps(probes[sys.argv[1]](*json.loads(Path(sys.argv[2]).read_bytes()))))
