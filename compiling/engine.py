"""Copy owsim into a folder, and compile its engine there with mypyc.

    python compiling/engine.py FOLDER

The checkout is only read, so no binary is left in it to hide an edit. With FOLDER first on
PYTHONPATH, `import owsim` finds the compiled copy. It needs mypy, setuptools and a C compiler.
"""

from __future__ import annotations

import argparse
import os
import shutil
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
ENGINE = "owsim/simulation"

# Modules of the engine that stay plain Python, by their path within it. A folder ends in "/".
LEFT_PLAIN: tuple[str, ...] = (
    "environment.py",  # it extends a class of SimPy's
    "decisions/policy.py",  # users extend it, and send it to workers
    "access/calendar.py",  # these three spend their time in NumPy
    "access/forecast.py",
    "access/weather.py",
)

_COPIED = ("owsim", "scenarios", "metocean")
_MARK = ".compiled-copy"
_MYPY_OPTIONS = (
    "--config-file=",
    # pip builds where owsim's dependencies are not installed. Every build must see the same types.
    "--no-site-packages",
    "--ignore-missing-imports",
    "--follow-imports=silent",
)


def copy_source(folder: Path) -> None:
    """Fill a new or empty folder, or replace an earlier copy."""
    folder.mkdir(parents=True, exist_ok=True)
    if any(folder.iterdir()) and not (folder / _MARK).exists():
        raise SystemExit(f"{folder} holds other files. Give a new or empty folder.")
    (folder / _MARK).touch()
    for name in (*_COPIED, "build"):
        shutil.rmtree(folder / name, ignore_errors=True)
    for name in _COPIED:
        shutil.copytree(
            CHECKOUT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__")
        )


def engine_modules(only: tuple[str, ...]) -> list[str]:
    """The files to compile, from the current folder."""
    names = (path.relative_to(ENGINE).as_posix() for path in Path(ENGINE).rglob("*.py"))
    return [
        f"{ENGINE}/{name}"
        for name in sorted(names)
        if name.startswith(only) and not name.startswith(LEFT_PLAIN)
        if not name.endswith("__init__.py")
    ]


def compile_here(only: tuple[str, ...], opt_level: str, check_only: bool) -> None:
    """Put a binary beside each module of the engine. Python prefers it to the source."""
    from mypyc.build import mypycify
    from setuptools import setup

    extensions = mypycify(
        [*_MYPY_OPTIONS, *engine_modules(only)],
        opt_level=opt_level,
        debug_level="0",
        group_name="owsim.simulation.engine",  # one library, so that calls within it are direct
    )
    if check_only:
        return
    if os.name != "nt":
        # A fused multiply-add would round unlike Python. A warning on generated code is no fault,
        # and looking for warnings takes GCC several times as long as parsing.
        flags = ["-ffp-contract=off", "-w", "-Wno-error", "-Wno-misleading-indentation"]
        for extension in extensions:
            extension.extra_compile_args = [*extension.extra_compile_args, *flags]
    arguments = ["--quiet", "build_ext", "--inplace"]
    setup(name="owsim", packages=[], ext_modules=extensions, script_args=arguments)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--check", action="store_true", help="Only show what mypyc refuses.")
    parser.add_argument("--opt-level", default="2", choices="0123", help="Of the C compiler.")
    parser.add_argument(
        "--only", nargs="+", default=[""], metavar="PATH", help=f"Files or folders in {ENGINE}."
    )
    asked = parser.parse_args()
    copy_source(asked.folder)
    os.chdir(asked.folder)
    compile_here(tuple(asked.only), asked.opt_level, asked.check)


if __name__ == "__main__":
    main()
