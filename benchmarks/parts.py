"""The measurements, each of which gives one table of the page."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path
from statistics import mean
from typing import Any

from benchmarks.growth import CASES, REFERENCE, farm_of
from benchmarks.measuring import ONE_THREAD, ROOT, Installation, output_of, wombat_library
from benchmarks.speed import side_by_side
from validation.page import table

_FORECAST_AND_PERIODS = {
    "site.forecast.preset": "dnv-2007",
    "site.forecast.wind_error_ms": {"lead_h": [0, 24, 120], "sd": [1, 1.8, 3.5]},
    "vessels.ctv.max_hs_m": None,
    "vessels.ctv.max_hs_by_tp": {"tp_s": [4, 8, 12], "hs_m": [1.2, 1.5, 2.0]},
}
_TEN = list("abcdefghij")


@dataclass(frozen=True)
class Tools:
    """What is measured. Without a commit or WOMBAT, the parts that need them are left out."""

    ours: Installation  # compiled, unless the plain engine was asked for
    trees: dict[str, Path]  # any commit first, then the working tree plain and compiled
    wombat: str | None
    growth_cases: list[str]


def speed(tools: Tools) -> str:
    return side_by_side(tools.trees)


def first_run(tools: Tools) -> str:
    """The README's first command, with its workers and its report, on each tree's own file."""
    found = {
        name: Installation(tree, tools.ours.scratch).command("run", tree / "scenarios/owez.yaml")
        for name, tree in tools.trees.items()
    }
    first_s = next(iter(found.values()))
    rows = [[name, f"{cpu_s:.0f}", f"{cpu_s / first_s:.2f}"] for name, cpu_s in found.items()]
    return table(["`owsim run owez`", "CPU s", "Share"], rows)


def wombat(tools: Tools) -> str:
    """WOMBAT's base case. Ours runs before and after it."""
    assert tools.wombat
    case = tools.ours.scratch / "imported.yaml"
    tools.ours.probe("import_case", wombat_library(tools.wombat, "DINWOODIE"), case)
    arguments = ("in_turn", [(case, {"run.replications": 4})], [1, 2])
    before = tools.ours.probe(*arguments)
    script = ROOT / "benchmarks" / "wombat_run.py"
    theirs = json.loads(output_of(tools.wombat, script, "DINWOODIE", "base", **ONE_THREAD))
    after = tools.ours.probe(*arguments)
    ours_s = mean(seconds for (seconds,) in before["cpu_s"] + after["cpu_s"])
    name, theirs_s = f"WOMBAT {theirs['version']}", theirs["cpu_s"]
    rows = [
        [name, f"{theirs_s:.0f}", "1", f"{theirs['peak_memory_mb']:,.0f}"],
        ["owsim", f"{ours_s:.2f}", f"{theirs_s / ours_s:.0f}", f"{after['peak_mb']:,.0f}"],
    ]
    return table(["Tool", "CPU s a replication", "Times as fast", "Peak MB"], rows)


def features(tools: Tools) -> str:
    """What the dearest features cost."""
    size = {"run.years": 5, "run.replications": 2}
    rows = []
    for name in ("owez", "far-shore"):
        cases = [(name, size), (name, size | _FORECAST_AND_PERIODS)]
        plain_s, full_s = zip(*tools.ours.probe("in_turn", cases, [1, 2, 3])["cpu_s"], strict=True)
        rows.append([f"`{name}`", _ratio(full_s, plain_s)])
    return table(["Case", "Time with forecast errors and Hs by Tp"], rows)


def clusters(tools: Tools) -> str:
    """A cluster's time over that of its farms, each run alone with its own vessels."""
    size = {"run.replications": 1}
    ten = {"run": {"years": 2, "replications": 1}, "farms": dict.fromkeys(_TEN, "starter")}
    jack_ups = {"jack_up": {"type": "jack_up", "count": 3}}
    everything = {
        "between_farms_km": {
            name: {other: 15 * n for n, other in enumerate(_TEN[place + 1 :], 1)}
            for place, name in enumerate(_TEN[:-1])
        },
        "vessels": jack_ups | {"sov": {"type": "sov", "count": 6}},
        "technicians": {"count": 120, "salary_per_year": 100_000},
    }
    cases = {
        "`north-sea`": ("north-sea", size),
        "Ten of `starter`, which share three jack-ups": (ten | {"vessels": jack_ups}, {}),
        "The same 15 km apart, also sharing six SOVs and a pool": (ten | everything, {}),
    }
    rows = []
    for label, (source, changes) in cases.items():
        together_s, apart_s = zip(*tools.ours.probe("cluster", source, changes), strict=True)
        rows.append([label, _ratio(together_s, apart_s, digits=2)])
    return table(["Cluster", "Times the CPU of its farms run apart"], rows)


def growth(tools: Tools) -> str:
    """The small case runs before and after the large one."""
    rows = []
    for label, source, small, large, probe in map(CASES.__getitem__, tools.growth_cases):
        found = tools.ours.probe(probe, [(source, c) for c in (small, large, small)], [1, 2])
        before_s, large_s, after_s = zip(*found["cpu_s"], strict=True)
        small_s = [mean(pair) for pair in zip(before_s, after_s, strict=True)]
        rows.append([label, _ratio(large_s, small_s), f"{found['peak_mb']:,.0f}"])
    return table(["Ten times the", "Times the CPU", "Peak MB"], rows)


def large(tools: Tools) -> str:
    """A large farm, and a study."""
    farm = tools.ours.probe("in_turn", [(REFERENCE, farm_of(1000, years=30))], [1])
    size, limits_m = {"run.years": 2, "run.replications": 5}, [1.5, 1.75, 2, 2.25, 2.5, 2.75]
    study = tools.ours.probe("study", "owez", size, "vessels.ctv.max_hs_m", limits_m)
    share = 100 * study["together_s"] / study["apart_s"]
    rows = [
        ["1,000 turbines for 30 years", f"{farm['cpu_s'][0][0]:.0f} s, {farm['peak_mb']:,.0f} MB"],
        [
            "A study of 6 cases and 5 replications, with its sample month",
            f"{study['draws']} draws of weather, {share:.0f} % of the CPU of 6 runs",
        ],
    ]
    return table(["Work", "Cost"], rows)


def _ratio(one_s: Any, other_s: Any, digits: int = 1) -> str:
    """That of the totals, with the range of the rounds."""
    rounds = [one / other for one, other in zip(one_s, other_s, strict=True)]
    ratios = sum(one_s) / sum(other_s), min(rounds), max(rounds)
    return "{} ({} to {})".format(*(f"{each:.{digits}f}" for each in ratios))
