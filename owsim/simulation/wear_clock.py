"""An asset's age, in running time and in energy, with one pending event for all its wear.

A stop can only put a due age off. So the event is never moved: when it comes too early, the clock
catches up on the stops since and sets a new one.
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

from owsim.farm.plant import Design
from owsim.simulation.assets import AssetState
from owsim.simulation.world import World
from owsim.units import HOURS_PER_YEAR

_CLOSE_ENOUGH_H = 1e-6


@dataclass(eq=False, slots=True)
class Timer:
    action: Callable[[float], None] | None  # None once it is called off


class WearClock:
    def __init__(self, world: World, asset: AssetState, design: Design) -> None:
        self._world = world
        self._asset = asset
        self._energy_mwh = world.conditions.energy_mwh(design.generator)
        self._mwh_per_year = design.mean_power_mw * HOURS_PER_YEAR
        self._caught_up_h = 0.0
        self._stopped_h = 0.0
        self._missed_mwh = 0.0
        self._by_time: list[tuple[float, int, Timer]] = []
        self._by_energy: list[tuple[float, int, Timer]] = []
        self._serials = itertools.count()
        self._wake_h = math.inf
        self._awaits_restart = False

    def years(self, now_h: float, on_energy: bool) -> float:
        """The running years so far, or the energy so far in mean years."""
        self.catch_up(now_h)
        if on_energy:
            return (self._energy_mwh.until(now_h) - self._missed_mwh) / self._mwh_per_year
        return (now_h - self._stopped_h) / HOURS_PER_YEAR

    def call_when(
        self, now_h: float, years: float, on_energy: bool, action: Callable[[float], None]
    ) -> Timer:
        """Call `action(now_h)` once the clock shows `years`, and the asset is running."""
        timer = Timer(action)
        if years < math.inf:
            heap = self._by_energy if on_energy else self._by_time
            heapq.heappush(heap, (years, next(self._serials), timer))
            self.catch_up(now_h)
            self._wake_by(max(now_h, self._time_of(years, on_energy)))
        return timer

    def catch_up(self, now_h: float) -> None:
        counted_h = self._caught_up_h
        if now_h <= counted_h:
            return
        stops = self._asset.stops
        for start_h, end_h in sorted(stops) if len(stops) > 1 else stops:
            from_h, to_h = max(start_h, counted_h), min(end_h, now_h)
            if to_h > from_h:
                self._stopped_h += to_h - from_h
                self._missed_mwh += self._energy_mwh.until(to_h) - self._energy_mwh.until(from_h)
                counted_h = to_h
        self._caught_up_h = now_h

    def resume_at(self, time_h: float) -> None:
        if self._awaits_restart:
            self._wake_by(time_h)

    def _time_of(self, years: float, on_energy: bool) -> float:
        """If the asset stopped no more."""
        if on_energy:
            return self._energy_mwh.time_of(max(years * self._mwh_per_year + self._missed_mwh, 0.0))
        return years * HOURS_PER_YEAR + self._stopped_h

    def _wake_by(self, time_h: float) -> None:
        if time_h < self._wake_h:
            self._wake_h = time_h
            self._world.call_at(time_h, self._wake, None)

    def _wake(self, now_h: float, _: None) -> None:
        if now_h != self._wake_h:
            return
        self._wake_h = math.inf
        self._awaits_restart = self._asset.stands_still(now_h)
        if self._awaits_restart:
            self._wake_by(min(end_h for _, end_h in self._asset.stops))
            return
        due_h, heap = min(
            (self._first_due_h(self._by_time, False), self._by_time),
            (self._first_due_h(self._by_energy, True), self._by_energy),
            key=lambda pair: pair[0],
        )
        if due_h > now_h + _CLOSE_ENOUGH_H:
            self._wake_by(due_h)
            return
        timer = heapq.heappop(heap)[2]
        action, timer.action = timer.action, None
        assert action is not None
        action(now_h)
        self._wake_by(now_h)

    def _first_due_h(self, heap: list[tuple[float, int, Timer]], on_energy: bool) -> float:
        while heap and heap[0][2].action is None:
            heapq.heappop(heap)
        return self._time_of(heap[0][0], on_energy) if heap else math.inf
