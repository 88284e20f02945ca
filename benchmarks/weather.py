"""How long a climate takes to load, and weather to draw. Twenty years should take under 0.1 s."""

from __future__ import annotations

import statistics
from datetime import datetime

import numpy as np

from benchmarks.measuring import cpu_s
from owsim.climate.model import load_climate
from owsim.units import HOURS_PER_YEAR


def measure() -> dict[str, float]:
    """CPU seconds. The first draw also builds the tables that later ones reuse."""
    climate, rng = load_climate("owez"), np.random.default_rng(1)

    def draw(years: int) -> float:
        hours = int(years * HOURS_PER_YEAR)
        return cpu_s(lambda: climate.sample(datetime(2007, 1, 1), hours, rng))

    return {
        "load_climate_s": cpu_s(lambda: load_climate("owez")),
        "first_draw_20_years_s": draw(20),
        "draw_20_years_s": statistics.median(draw(20) for _ in range(15)),
        "draw_10_years_s": statistics.median(draw(10) for _ in range(15)),
    }


if __name__ == "__main__":
    for name, seconds in measure().items():
        print(f"{name}: {seconds:.4f}")
