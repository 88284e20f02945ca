"""A million lifetimes of one drivetrain concept: CPU time and peak memory of the whole command."""

import os
import subprocess
import sys

from benchmarks.measuring import peak_mb

LIFETIMES = 1_000_000
CONCEPT = "A"  # the one with the most failures


def measure() -> dict[str, float]:
    command = [sys.executable, "-m", "owsim", "drivetrain", CONCEPT, "--lifetimes", str(LIFETIMES)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{' '.join(command)} failed")
    return {
        "drivetrain_million_lifetimes_cpu_s": usage.ru_utime + usage.ru_stime,
        "drivetrain_million_lifetimes_peak_mb": peak_mb(usage),
    }


if __name__ == "__main__":
    for name, value in measure().items():
        print(f"{name}: {value:.1f}")
