"""What the measurements share: clocks, peak memory and other programs' output."""

from __future__ import annotations

import os
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def cpu_s(action: Callable[[], object]) -> float:
    began = time.process_time()
    action()
    return time.process_time() - began


def peak_mb(usage: resource.struct_rusage | None = None) -> float:
    """By default that of this process."""
    usage = usage or resource.getrusage(resource.RUSAGE_SELF)
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def output_of(*command: object, cwd: Path = ROOT, **environment: str) -> str:
    print(*command, file=sys.stderr)
    words = [*map(str, command)]
    done = subprocess.run(
        words, cwd=cwd, env=os.environ | environment, check=True, stdout=subprocess.PIPE, text=True
    )
    return done.stdout


def wombat_library(python: str, name: str) -> str:
    """The folder of a library that comes with that interpreter's WOMBAT."""
    ask = "import sys, wombat.core.library as m; print(m.library_map[sys.argv[1]])"
    return output_of(python, "-c", ask, name).strip()
