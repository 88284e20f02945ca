"""Measure owsim beside WOMBAT, and rewrite the tables of docs/performance.md.

    python -m benchmarks --wombat PYTHON [--wombat PYTHON]...

Each PYTHON is an interpreter that has a version of WOMBAT; the first supplies the case. Without
any, the figures of owsim alone are printed and the page is left as it is. Linux and macOS only.
"""

from __future__ import annotations

import argparse
import compileall
import json
import os
import platform
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from benchmarks import drivetrain
from benchmarks.measuring import ROOT, output_of, wombat_library
from validation.page import fill, table

HERE = Path(__file__).resolve().parent
PAGE = ROOT / "docs" / "performance.md"
REFERENCE = "reference-2015/base"
ONE_THREAD: dict[str, Any] = {
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "POLARS_MAX_THREADS": "1",
}
Row = list[str]


def probe(*arguments: object) -> Any:
    return json.loads(output_of(sys.executable, "-m", "benchmarks.probes", *arguments))


def sized(changes: dict[str, object], workers: int = 1) -> Any:
    return probe("size", REFERENCE, json.dumps(changes), workers)


def target(label: str, value: float, unit: str, bound: float, at_most: bool = True) -> Row:
    is_met = value <= bound if at_most else value >= bound
    shown = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
    wanted = f"{'at most' if at_most else 'at least'} {bound:,g}"
    return [label, f"{shown} {unit}".strip(), wanted, "met" if is_met else "**missed**"]


def in_turn(pythons: list[str], case: Path) -> tuple[list[Any], Any]:
    """Each WOMBAT's run, and the slowest of ours around them, so that drift is not a gain."""
    probe("import_case", wombat_library(pythons[0], "DINWOODIE"), case)
    theirs, ours = [], [probe("replication", case)]
    for python in pythons:
        printed = output_of(python, HERE / "wombat_run.py", "DINWOODIE", "base", **ONE_THREAD)
        theirs.append(json.loads(printed))
        ours.append(probe("replication", case))
    return theirs, max(ours, key=lambda run: run["cpu_s"])


def beside_wombat(pythons: list[str], scratch: Path) -> tuple[list[Row], list[Row]]:
    """The rows of the table of tools, and of the table of targets."""
    ours = {"reference-2015/base, weather drawn": probe("replication", REFERENCE)}
    theirs: list[Any] = []
    targets = []
    if pythons:
        theirs, imported = in_turn(pythons, scratch / "base.yaml")
        ours = {"the same, imported": imported, **ours}
        ratio = min(run["cpu_s"] for run in theirs) / imported["cpu_s"]
        targets.append(target("Times as fast as the faster WOMBAT", ratio, "", 100, at_most=False))
    tools = [
        [
            f"WOMBAT {run['version']}",
            "Dinwoodie `base`",
            f"{run['cpu_s']:.1f}",
            "",
            f"{run['peak_memory_mb']:,.0f}",
        ]
        for run in theirs
    ]
    for case, run in ours.items():
        seconds = (f"{run[name]:.3f}" for name in ("cpu_s", "first_s"))
        tools.append(["owsim", case, *seconds, f"{run['peak_mb']:,.0f}"])
        rounds = f"rounds of {run['fewest']:.0f} to {run['most']:.0f}"
        label = f"Timeouts ({1e6 * run['timeout_s']:.2f} µs) per failure: {case} ({rounds})"
        targets.append(target(label, run["timeouts_per_failure"], "", 25))
    peak_mb = max(run["peak_mb"] for run in ours.values())
    return tools, [*targets, target("Peak memory of one replication", peak_mb, "MB", 300)]


def farm_of(turbines: int) -> dict[str, object]:
    """The reference case with its fleet and crew in proportion."""
    factor = turbines / 80
    counts = {"vessels.ctv": 3, "vessels.fsv": 1, "vessels.hlv": 1, "technicians": 20}
    scaled = {f"{path}.count": round(count * factor) for path, count in counts.items()}
    return {"farm.turbines": turbines, **scaled}


def tenfold(label: str, small: dict[str, object], large: dict[str, object]) -> Row:
    """The small case runs before and after, as a shared machine's speed drifts."""
    before_s, large_s, after_s = (sized(changes)["cpu_s"] for changes in (small, large, small))
    return target(
        f"Time for ten times the {label}", 2 * large_s / (before_s + after_s), "times", 12
    )


def scaling() -> list[Row]:
    few: dict[str, object] = {"run.replications": 10}
    hundred: dict[str, object] = {"run.replications": 100}
    # Failed turbines run on and fail again, so the backlog grows without end.
    swamped: dict[str, object] = {
        "farm.turbine.failure_rate_scale": 3,
        "vessels.ctv.count": 1,
        "rules.output_until_repair": 1,
        "run.replications": 4,
    }
    gains = [sized(hundred, 1)["wall_s"] / sized(hundred, 2)["wall_s"] for _ in range(5)]
    label = f"Two workers against one (five pairs: {min(gains):.2f} to {max(gains):.2f})"
    rows = [
        tenfold("turbines", few, few | farm_of(800)),
        tenfold("years", few, few | {"run.years": 100}),
        tenfold("years, overwhelmed", swamped | {"run.years": 5}, swamped | {"run.years": 50}),
        tenfold("replications", few, hundred),
        target(label, statistics.median(gains), "times", 1.7, at_most=False),
    ]

    many = sized({"run.replications": 1000})
    label = f"Peak memory of 1,000 replications, with {many['results_mb']:.0f} MB of results"
    rows.append(target(label, many["peak_mb"], "MB", 300))
    large = sized(farm_of(1000) | {"run.years": 30, "run.replications": 1})
    label = f"Peak memory of 1,000 turbines for 30 years ({large['cpu_s']:.0f} s)"
    return [*rows, target(label, large["peak_mb"], "MB", 1000)]


def commands(scratch: Path) -> list[Row]:
    def wall_s(*arguments: str) -> float:
        began = time.perf_counter()
        output_of(sys.executable, "-m", "owsim", *arguments, cwd=scratch)
        return time.perf_counter() - began

    def warm_s(*arguments: str) -> float:
        return statistics.median([wall_s(*arguments) for _ in range(6)][1:])

    lifetimes_s, lifetimes_mb = drivetrain.measure().values()
    return [
        target("`owsim --help`", warm_s("--help"), "s", 0.5),
        target("`owsim check owez`", warm_s("check", "owez"), "s", 1.5),
        target(
            "`owsim check far-shore`, with a layout table", warm_s("check", "far-shore"), "s", 1.5
        ),
        target("`owsim run owez`, report included", wall_s("run", "owez"), "s", 30),
        target("Drawing 20 years of weather", probe("weather")["draw_20_years_s"], "s", 0.1),
        target("A million lifetimes of a drivetrain", lifetimes_s, "s", 10),
        target("Their peak memory", lifetimes_mb, "MB", 1000),
    ]


def machine() -> str:
    cpu_info = Path("/proc/cpuinfo")
    lines = cpu_info.read_text().splitlines() if cpu_info.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    processor = next(names, platform.machine())
    system = f"{platform.system()}, Python {platform.python_version()}"
    return f"Measured on {os.cpu_count()} cores of {processor}, {system}."


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--wombat", metavar="PYTHON", action="append", default=[])
    pythons = parser.parse_args().wombat
    # As pip does. With PYTHONDONTWRITEBYTECODE, every command and worker would compile it anew.
    compileall.compile_dir(ROOT / "owsim", quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        tools, targets = beside_wombat(pythons, Path(scratch))
        targets += scaling() + commands(Path(scratch))
    headers = ["Tool", "Case", "CPU s a replication", "CPU s, first and alone", "Peak MB"]
    blocks = {
        "tools": f"{table(headers, tools)}\n\n{machine()}",
        "targets": table(["What", "Measured", "Target", ""], targets),
    }
    print(*blocks.values(), sep="\n\n")
    if pythons:
        PAGE.write_text(fill(PAGE.read_text(encoding="utf-8"), blocks), encoding="utf-8")


if __name__ == "__main__":
    main()
