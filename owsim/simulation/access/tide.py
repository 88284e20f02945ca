"""When a port has water enough for a vessel to leave or enter it."""

from __future__ import annotations

from functools import lru_cache
from typing import Final

import numpy as np

from owsim.schema.site import Tide
from owsim.simulation.access.calendar import Calendar
from owsim.simulation.access.spans import Spans
from owsim.units import Floats

_M2_H: Final = 12.4206012  # the periods of the moon's tide and the sun's
_S2_H: Final = 12.0
_STEP_H: Final = 0.1  # the level is interpolated linearly over steps this long
_MARGIN_H: Final = 1e-5  # so that rounding cannot make a vessel miss the end of a tide


@lru_cache(maxsize=8)  # replications share them
def times_above(calendar: Calendar, tide: Tide, level_m: float) -> Spans:
    """Return the times at which the harmonic tide is at this level or above."""
    spring_m, neap_m = tide.spring_range_m or 0.0, tide.neap_range_m or 0.0
    assert tide.spring_high_water is not None
    time_h = np.arange(0.0, calendar.hours, _STEP_H)
    turn = 2 * np.pi * (time_h - calendar.hour_of(tide.spring_high_water))
    moon_m = (spring_m + neap_m) / 4 * np.cos(turn / _M2_H)
    above_m = moon_m + (spring_m - neap_m) / 4 * np.cos(turn / _S2_H) - level_m
    is_above = above_m >= 0
    last = np.flatnonzero(is_above[1:] != is_above[:-1])  # before each crossing
    edges_h = time_h[last] + _STEP_H * above_m[last] / (above_m[last] - above_m[last + 1])
    edges_h = np.concatenate([[0.0] if is_above[0] else [], edges_h])
    edges_h = np.append(edges_h, [calendar.hours] if is_above[-1] else [])
    return Spans.covering(edges_h[::2], edges_h[1::2])


def next_open_h(port_open: Spans, time_h: Floats) -> Floats:
    """Return the first time at or after each given time when the port is open, or infinity."""
    following = np.searchsorted(port_open.end_h, time_h, side="right")
    return np.maximum(np.append(port_open.start_h, np.inf)[following], time_h)


def last_open_h(port_open: Spans, time_h: Floats) -> Floats:
    """Return the last time at or before each given time when the port is open, or -infinity."""
    begun = np.searchsorted(port_open.start_h, time_h, side="right")
    return np.minimum(np.append(-np.inf, port_open.end_h - _MARGIN_H)[begun], time_h)
