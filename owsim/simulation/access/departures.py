"""When a vessel may set out, and when it must then be back."""

from __future__ import annotations

import math

import numpy as np

from owsim.simulation.access.rosters import Roster
from owsim.simulation.access.spans import ALWAYS, INSTANT_H, Spans, expand_ranges
from owsim.simulation.access.tide import last_open_h, next_open_h
from owsim.units import HOURS_PER_DAY, Floats


class Departures:
    """Stretches of time to set out in. Each runs from `first_h` to `last_h`, with a `back_by_h`."""

    def __init__(self, first_h: Floats, last_h: Floats, back_by_h: Floats) -> None:
        self.first_h, self.last_h, self.back_by_h = first_h, last_h, back_by_h

    @property
    def spans(self) -> Spans:
        return Spans(self.first_h, self.last_h + INSTANT_H)

    def on_the_tide(self, port_open: Spans, needed_h: float) -> Departures:
        """Keep the departures on which a vessel can leave port, and return on some tide in time."""
        if port_open is ALWAYS:
            return self
        back_by_h = last_open_h(port_open, self.back_by_h)
        last_h = np.minimum(self.last_h, back_by_h - needed_h + INSTANT_H)
        row, tide, first_h, _ = port_open.cut(self.first_h, last_h + INSTANT_H)
        last_h = np.minimum(last_h[row], port_open.end_h[tide] - 2 * INSTANT_H)
        return Departures(first_h, np.maximum(last_h, first_h), back_by_h[row])

    def as_they_open(self, windows: Spans, port_open: Spans) -> Departures:
        """Keep only the departures as a window opens, and every 24 hours within a long window.

        If the port is closed at such a time, the departure moves to the next tide.
        """
        days = np.ceil((windows.end_h - windows.start_h) / HOURS_PER_DAY).astype(int)
        window, day = expand_ranges(np.zeros_like(days), days)
        time_h = windows.start_h[window] + day * HOURS_PER_DAY
        if port_open is not ALWAYS:
            time_h = np.unique(next_open_h(port_open, time_h))
        time_h = time_h[self.spans.contains(time_h)]
        stretch = np.searchsorted(self.first_h, time_h, side="right") - 1
        return Departures(time_h, time_h, self.back_by_h[stretch])


def departures_in(windows: Spans, needed_h: float) -> Departures:
    """Return the departures that leave at least `needed_h` of a window."""
    long_enough = windows.at_least(needed_h - INSTANT_H)
    first_h, end_h = long_enough.start_h, long_enough.end_h
    return Departures(first_h, np.maximum(end_h - needed_h, first_h), end_h)


class Timetable:
    """The departures that are open to the rosters of one shift."""

    def __init__(self, rosters: list[Roster], departures: Departures) -> None:
        self.rosters = rosters
        self._first_h: list[float] = [*departures.first_h.tolist(), math.inf]
        self._last_h: list[float] = [*(departures.last_h + INSTANT_H).tolist(), math.inf]
        self._back_by_h: list[float] = departures.back_by_h.tolist()
        self._stretch = 0

    def back_by_h(self, now_h: float) -> float | None:
        """Return when a vessel that leaves now must be back; None if it may not leave now."""
        stretch = self._stretch_at(now_h)
        return self._back_by_h[stretch] if self._first_h[stretch] <= now_h else None

    def next_departure_h(self, now_h: float) -> float:
        """Return the first time from now at which a vessel may leave."""
        first_h = self._first_h[self._stretch_at(now_h)]
        return first_h if first_h > now_h else now_h

    def next_try_h(self, now_h: float) -> float:
        """Return when to plan again for jobs left waiting: at the next window, or at midnight."""
        stretch = self._stretch_at(now_h)
        if self._first_h[stretch] > now_h:
            return self._first_h[stretch]
        midnight_h = (now_h // HOURS_PER_DAY + 1.0) * HOURS_PER_DAY
        return midnight_h if midnight_h <= self._last_h[stretch] else self._first_h[stretch + 1]

    def _stretch_at(self, now_h: float) -> int:
        """Return the first stretch that is not over. Like the clock, this only moves forward."""
        while self._last_h[self._stretch] < now_h:
            self._stretch += 1
        return self._stretch
