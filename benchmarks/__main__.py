"""Measure owsim's speed and memory.

    python -m benchmarks [PART]... [--commit COMMIT] [--wombat PATH] [--plain | --built FOLDER]

Each table is printed. A run of all parts also rewrites the manual's page. Linux and macOS only.
"""

from __future__ import annotations

import argparse
import os
import platform
import tempfile
from pathlib import Path

from benchmarks import parts
from benchmarks.growth import CASES
from benchmarks.measuring import ROOT, Installation, add_engine_options, compiled_copy, python_of
from benchmarks.speed import export
from validation.page import fill

PAGE = ROOT / "docs" / "background" / "performance.md"
PARTS = {
    part.__name__: part
    for part in (
        parts.speed, parts.first_run, parts.wombat, parts.features, parts.clusters, parts.growth,
        parts.large,
    )
}  # fmt: skip
NEEDS = {"speed": "commit", "first_run": "commit", "wombat": "wombat"}  # the option of a part


def machine() -> str:
    cpu_info = Path("/proc/cpuinfo")
    lines = cpu_info.read_text().splitlines() if cpu_info.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    processor = next(names, platform.machine())
    system = f"{platform.system()}, Python {platform.python_version()}"
    return f"These figures are from {os.cpu_count()} cores of {processor}, {system}."


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"Any of {', '.join(PARTS)}.")
    parser.add_argument("--commit", help="The commit to measure against.")
    parser.add_argument("--wombat", metavar="PATH", help="An environment that has WOMBAT.")
    parser.add_argument("--only", nargs="+", choices=CASES, default=CASES, help="Cases of growth.")
    add_engine_options(parser)
    asked = parser.parse_args()
    if asked.wombat and not Path(asked.wombat).exists():
        parser.error(f"--wombat: there is nothing at {asked.wombat}")
    possible = [name for name in PARTS if name not in NEEDS or getattr(asked, NEEDS[name])]
    for name in asked.parts:
        if name not in possible:
            parser.error(f"{name} needs --{NEEDS[name]}" if name in NEEDS else f"{name} is no part")
    asked.parts = asked.parts or possible
    return asked


def main() -> None:
    asked, blocks = read_arguments(), {"machine": machine()}
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        trees = {asked.commit: export(asked.commit, scratch / "old")} if asked.commit else {}
        trees["Plain"] = ROOT
        if not asked.plain:
            trees["Compiled"] = compiled_copy(asked.built, scratch)
        tools = parts.Tools(
            Installation(trees.get("Compiled", ROOT), scratch),
            trees,
            asked.wombat and python_of(asked.wombat),
            list(asked.only),
        )
        for name in dict.fromkeys(asked.parts):
            blocks[name] = PARTS[name](tools)
            print(f"\n{blocks[name]}\n", flush=True)
    print(blocks["machine"])
    if blocks.keys() >= PARTS.keys() and not asked.plain and len(asked.only) == len(CASES):
        PAGE.write_text(fill(PAGE.read_text(encoding="utf-8"), blocks), encoding="utf-8")


if __name__ == "__main__":
    main()
