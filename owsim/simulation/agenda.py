"""All that is fixed before the run begins: shocks, known failures and services falling due.

A shock has no memory, so its times can be drawn for the whole run at once, as if the asset never
stopped. Dropping those that find it standing still gives exactly the hazard on running time, and
two strategies then meet the same failures in the same storms.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Sequence
from typing import Any

import numpy as np

from owsim.simulation.assets import AssetState
from owsim.simulation.conditions import RunningTotal
from owsim.simulation.faults import Defect, Source, draw_amounts
from owsim.simulation.orders import Request
from owsim.simulation.streams import Purpose
from owsim.simulation.world import World
from owsim.units import HOURS_PER_YEAR, Floats, Ints

Action = Callable[[float, int], None]  # takes the time, and which of its occasions this is


class Agenda:
    def __init__(self, world: World) -> None:
        self._world = world
        self._actions: list[Action] = []
        self._entries: list[tuple[Floats, Ints, Ints]] = []

    def add(self, actions: Sequence[Action], times_h: Floats, which: Ints, numbers: Ints) -> None:
        """At each time, call the action `which` with its number."""
        in_run = (times_h >= 0) & (times_h < self._world.calendar.horizon_h)
        self._entries.append((times_h[in_run], which[in_run] + len(self._actions), numbers[in_run]))
        self._actions += actions

    def run(self) -> Generator[Any, Any, None]:
        """The SimPy process that works through it. Ties go in the order of being added."""
        if not self._entries:
            return
        times_h, which, numbers = (
            np.concatenate(column) for column in zip(*self._entries, strict=True)
        )
        in_time = np.argsort(times_h, kind="stable")
        env, actions = self._world.env, self._actions
        entries = zip(*(c[in_time].data for c in (times_h, which, numbers)), strict=True)
        last_h = 0.0
        for time_h, action, number in entries:
            # Actions are told the time, so the clock need only stop if something else comes first.
            if time_h > last_h and env.peek() <= time_h:
                delay_h = time_h - env.now
                yield env.timeout(delay_h if delay_h > 0.0 else 0.0)
            last_h = time_h
            actions[action](time_h, number)


def shock_times(
    world: World,
    key: int,
    assets: Sequence[AssetState],
    rates_per_year: Floats,
    exposure: RunningTotal | None,
) -> tuple[Floats, Ints, Ints]:
    """Times by inverse cumulative hazard, with the place of each one's asset and its number.

    `exposure` is the running total of the relative hazard; without one it is time itself.
    """
    total_h = exposure.totals[-1] if exposure else world.calendar.hours
    expected = rates_per_year * total_h / HOURS_PER_YEAR
    most = float(expected.max())
    draws = int(most + 5 * math.sqrt(most)) + 4
    while True:
        hazards = np.empty((len(assets), draws))
        for row, asset in zip(hazards, assets, strict=True):
            world.streams.at(key, asset.key, Purpose.TIMING).standard_exponential(out=row)
        np.cumsum(hazards, axis=1, out=hazards)
        if (hazards[:, -1] >= expected).all():
            break
        draws *= 2
    which, numbers = np.nonzero(hazards < expected[:, None] * (1 - 1e-12))
    exposed_h = hazards[which, numbers] * HOURS_PER_YEAR / rates_per_year[which]
    return exposure.time_of_each(exposed_h) if exposure else exposed_h, which, numbers


class ShockSource(Source):
    __slots__ = ("_plain",)

    def __init__(self, *source: Any) -> None:
        super().__init__(*source)
        self._plain = self.plain_request()

    def strike(self, now_h: float, number: int) -> None:
        if self.asset.stops and self.asset.stands_still(now_h):
            return
        if self._plain is None:
            self.fail(now_h, number)
        else:
            self.book.raise_order(now_h, self._plain)

    def strike_for_certain(self, now_h: float, number: int) -> None:
        self.fail(now_h, number)

    def false_alarm(self, now_h: float, number: int) -> None:
        job, asset = self.jobs.false_alarm, self.asset
        assert job is not None
        if not asset.stands_still(now_h):
            amounts = draw_amounts(self.streams, job, self.key, asset, Purpose.JOB, number)
            self.book.raise_order(now_h, Request(job, asset, amounts, self.book.unfiled))


class WarnedShocks:
    """The shocks of a monitored mode, each of which shows as a defect first."""

    def __init__(self, source: ShockSource, is_certain: bool) -> None:
        self._source = source
        self._is_certain = is_certain
        self._defects: dict[int, Defect] = {}

    def show(self, now_h: float, number: int) -> None:
        self._defects[number] = Defect(now_h, self._source, number)

    def strike(self, now_h: float, number: int) -> None:
        defect = self._defects.pop(number)
        if not self._is_certain and self._source.asset.stands_still(now_h):
            defect.forget()
        elif defect.becomes_failure(now_h):
            self._source.fail(now_h, number)
