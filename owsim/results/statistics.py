"""How sure a mean over replications is, and how much replications vary."""

import math
from typing import NamedTuple

import numpy as np

from owsim.units import Floats


class Estimate(NamedTuple):
    """A mean with its 95 % interval, and quantiles that show how single replications vary."""

    mean: float
    ci95_low: float
    ci95_high: float
    q10: float
    q50: float
    q90: float


def half_width(samples: Floats, confidence: float = 0.95) -> Floats:
    """Return half the width of Student's interval for the mean along the first axis.

    With only one sample the width is unknown, and the result is NaN.
    """
    from scipy.special import stdtrit

    count = len(samples)
    if count < 2:
        return np.full(samples.shape[1:], math.nan)
    error = samples.std(axis=0, ddof=1) / math.sqrt(count)
    return np.asarray(stdtrit(count - 1, (1 + confidence) / 2) * error)


def estimate(samples: Floats) -> Estimate:
    """Summarise a figure, given its value in each replication."""
    mean, margin = float(samples.mean()), float(half_width(samples))
    return Estimate(
        mean, mean - margin, mean + margin, *np.quantile(samples, [0.1, 0.5, 0.9]).tolist()
    )
