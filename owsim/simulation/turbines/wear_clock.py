"""An asset's age, in running time and in energy, and what falls due at an age."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from heapq import heappop, heappush

from owsim.farm.plant import EquipmentType
from owsim.simulation.clock import Alarm
from owsim.simulation.world import World
from owsim.units import HOURS_PER_YEAR

_CLOSE_ENOUGH_H = 1e-6


class Timer:
    """Something that happens when the clock shows `years`."""

    def __init__(self, years: float, key: int, serial: int, action: Callable[[], None]) -> None:
        self.years, self.action = years, action
        self._turn = key, serial  # breaks ties, whatever the order in the file
        self.is_called_off = False

    def __lt__(self, other: Timer) -> bool:
        return self._turn < other._turn if self.years == other.years else self.years < other.years


class WearClock:
    """A clock that runs only while its asset does.

    It shows running time, and also energy, where one year is the turbine's mean yearly energy.
    """

    def __init__(self, world: World, equipment_type: EquipmentType, alarm: Alarm) -> None:
        """`alarm` wakes the asset's process."""
        self._env = world.env
        self._alarm = alarm
        self._energy_mwh = world.conditions.energy_mwh(equipment_type.generator)
        self._mwh_per_year = equipment_type.mean_power_mw * HOURS_PER_YEAR
        self._paused_since_h: float | None = None
        self._opens_h: float = world.calendar.opens_h
        self._stopped_h: float = self._opens_h  # it stands still until the farm enters operation
        self._missed_mwh: float = self._energy_mwh.until(self._opens_h)
        self._by_time: list[Timer] = []  # heaps
        self._by_energy: list[Timer] = []
        self._serials = itertools.count()
        self._not_before_h = 0.0  # no timer rings sooner

    def pause(self) -> None:
        self._paused_since_h = self._env.now

    def resume(self) -> None:
        since_h, now_h = self._paused_since_h, self._env.now
        assert since_h is not None
        self._stopped_h += now_h - since_h
        self._missed_mwh += self._energy_mwh.until(now_h) - self._energy_mwh.until(since_h)
        self._paused_since_h = None

    def years(self, on_energy: bool) -> float:
        """Return the age that the clock shows, by energy or by running time."""
        time_h = self._env.now if self._paused_since_h is None else self._paused_since_h
        time_h = max(time_h, self._opens_h)
        if on_energy:
            return (self._energy_mwh.until(time_h) - self._missed_mwh) / self._mwh_per_year
        return (time_h - self._stopped_h) / HOURS_PER_YEAR

    def set_timer(
        self, years: float, on_energy: bool, key: int, action: Callable[[], None]
    ) -> Timer:
        timer = Timer(years, key, next(self._serials), action)
        heappush(self._by_energy if on_energy else self._by_time, timer)
        self._alarm.wake_for(self.next_due_h())
        return timer

    def next_due_h(self) -> float:
        """Return when the first timer rings if the asset keeps running. A stop postpones it."""
        self._not_before_h = min(self._due_by_time_h(), self._due_by_energy_h())
        return self._not_before_h

    def due_before_h(self, time_h: float) -> float:
        """Return `next_due_h`, or `time_h` if that is sooner."""
        return time_h if time_h <= self._not_before_h else min(time_h, self.next_due_h())

    def pop_due(self) -> Timer | None:
        """Remove and return the first timer, if it rings now."""
        by_time_h, by_energy_h = self._due_by_time_h(), self._due_by_energy_h()
        if min(by_time_h, by_energy_h) > self._env.now + _CLOSE_ENOUGH_H:
            return None
        return heappop(self._by_time if by_time_h <= by_energy_h else self._by_energy)

    def _due_by_time_h(self) -> float:
        return _first_years(self._by_time) * HOURS_PER_YEAR + self._stopped_h

    def _due_by_energy_h(self) -> float:
        if (years := _first_years(self._by_energy)) == math.inf:
            return math.inf
        return self._energy_mwh.time_of(max(years * self._mwh_per_year + self._missed_mwh, 0.0))


def _first_years(timers: list[Timer]) -> float:
    while timers and timers[0].is_called_off:
        heappop(timers)
    return timers[0].years if timers else math.inf
