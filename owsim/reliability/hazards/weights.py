"""Solving the weights of a composite hazard, so that a fleet shows the stated rate and shares.

Repairs that renew a part couple its mechanisms: each takes life away from the others. The expected
failures therefore come from stepping the distribution of the part's age through the design life,
and Newton's method finds the weights. Nothing here is random.
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from owsim.reliability.hazards.terms import Hazard, Wear
from owsim.units import Floats

_STEPS_PER_FAILURE = 12
_FEWEST_STEPS, _MOST_STEPS = 160, 800
_TOLERANCE = 1e-5
_MOST_ITERATIONS = 20
_LONGEST_LOG_STEP = 1.5
_CERTAIN_FAILURE = 1e3  # caps a step's hazard, which a bounded life makes infinite

# For each kind of repair: its chance, and the share of age that it removes.
Restorations = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Term:
    """A hazard on a part, what its repairs do, and the failures wanted of it if any."""

    hazard: Hazard
    restorations: Restorations
    wanted_failures: float | None = None


@lru_cache(maxsize=1024)
def solve_weights(terms: tuple[Term, ...], life_years: float) -> tuple[Hazard, ...] | None:
    """The hazards with their weights solved, or None if no weights give the wanted failures."""
    hazards = [term.hazard for term in terms]
    free = [index for index, term in enumerate(terms) if term.wanted_failures is not None]
    if not free:
        return tuple(hazards)
    wanted = np.array([terms[index].wanted_failures for index in free])
    steps = int(np.clip(wanted.sum() * _STEPS_PER_FAILURE, _FEWEST_STEPS, _MOST_STEPS))
    curves = _cumulative_hazards(terms, life_years, steps)
    unrenewed = np.array([hazards[index].cumulative_hazard(life_years) for index in free])
    if unrenewed.min() <= 0:
        return None

    def log_misfit(log_weights: Floats) -> Floats:
        weighted = curves.copy()
        weighted[free] *= np.exp(log_weights)[:, None]
        return np.log(np.maximum(_failures(terms, weighted)[free], 1e-300) / wanted)

    log_weights = np.log(wanted / unrenewed)
    for _ in range(_MOST_ITERATIONS):
        misfit = log_misfit(log_weights)
        if np.abs(misfit).max() < _TOLERANCE:
            for index, weight in zip(free, np.exp(log_weights), strict=True):
                wear = hazards[index]
                assert isinstance(wear, Wear)
                hazards[index] = replace(wear, weight=wear.weight * float(weight))
            return tuple(hazards)
        nudged = [log_misfit(log_weights + nudge) for nudge in 1e-4 * np.eye(len(free))]
        slopes = (np.array(nudged) - misfit).T / 1e-4
        step = np.linalg.lstsq(slopes, -misfit)[0]
        log_weights += np.clip(step, -_LONGEST_LOG_STEP, _LONGEST_LOG_STEP)
    return None


@lru_cache(maxsize=1024)
def expected_failures(terms: tuple[Term, ...], running_years: float) -> Floats:
    """The failures of each term on a part that starts new."""
    failures = _failures(terms, _cumulative_hazards(terms, running_years, _FEWEST_STEPS)).copy()
    failures.flags.writeable = False  # callers share it
    return failures


def _cumulative_hazards(terms: tuple[Term, ...], years: float, steps: int) -> Floats:
    """Each term's curve at every half step, up to one step past `years` = (steps + 1/2) steps."""
    ages = np.arange(2 * steps + 4) * years / (2 * steps + 1)
    return np.array([[term.hazard.cumulative_hazard(age) for age in ages] for term in terms])


def _failures(terms: tuple[Term, ...], curves: Floats) -> Floats:
    curves = curves.copy()
    for index, term in enumerate(terms):
        if not term.hazard.renews_part and isinstance(term.hazard, Wear):
            # Within one life of the part it is a renewal process of its own.
            alone = _failures_by_step(curves[index : index + 1], [term.restorations])[0]
            half_steps = np.r_[0, 1 + 2 * np.arange(alone.size)]
            curves[index] = np.interp(np.arange(curves.shape[1]), half_steps, np.r_[0, alone])
    restorations = [term.restorations if term.hazard.renews_part else () for term in terms]
    return _failures_by_step(curves, restorations)[:, -1]


def _failures_by_step(curves: Floats, restorations: list[Restorations]) -> Floats:
    """Cumulative failures of each term after half a step, and after each whole step from there.

    Cell i holds the parts that are i + 1/2 steps old. Repairs are taken to come in mid-step.
    """
    in_step = np.minimum(curves[:, 3::2] - curves[:, 1:-2:2], _CERTAIN_FAILURE)
    after_repair = np.minimum(curves[:, 1:-2:2] - curves[:, 0:-3:2], _CERTAIN_FAILURE)
    cells = in_step.shape[1]
    chances: dict[float, Floats] = {}
    for index, outcomes in enumerate(restorations):
        for chance, removed in outcomes:
            if removed > 0:
                chances.setdefault(removed, np.zeros(len(curves)))[index] += chance
    leaving = np.maximum(sum(chances.values(), np.zeros(len(curves))) @ in_step, 1e-12)
    failures = in_step * (-np.expm1(-leaving) / leaving)
    staying = np.exp(-leaving)[:-1]

    moves = []
    for removed, chance_by_term in chances.items():
        flow = chance_by_term @ failures
        place = np.minimum((np.arange(cells) + 1) * (1 - removed), cells - 1)
        lower, upper_share = np.floor(place).astype(int), place % 1
        for cell, share in ((lower, 1 - upper_share), (np.ceil(place).astype(int), upper_share)):
            if share.any():
                moves.append((cell, flow * share))
    for cell, flow in moves:
        failures += after_repair[:, cell] * flow

    parts = np.zeros((cells - 1, cells))
    parts[0, 0] = 1.0
    for now, later in pairwise(parts):
        later[1:] = now[:-1] * staying
        for cell, flow in moves:
            later += np.bincount(cell, now * flow, cells)
    return np.cumsum(np.column_stack([after_repair[:, 0], failures @ parts.T]), axis=1)
