"""Failures without memory, whose hazard is constant or follows the wind or the season."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from owsim.simulation.access.weather import RunningTotal
from owsim.simulation.streams import Purpose
from owsim.simulation.turbines.failures import Defect, FailureSource, draw_size
from owsim.simulation.world import World
from owsim.units import HOURS_PER_YEAR, Floats

WHOLE_FARM = 0  # stands for an asset's key in the streams that all assets share


def draw_times_h(
    world: World,
    key: int,
    asset_keys: Sequence[int],
    rates_per_year: Floats,
    exposure: RunningTotal | None,
) -> list[list[float]]:
    """Draw each asset's failure times for the whole run, by inverting the cumulative hazard.

    `exposure` is the running total of the relative hazard. Without it, the hazard is constant.
    """
    total_h = exposure.totals[-1] if exposure else world.calendar.hours
    expected = rates_per_year * total_h / HOURS_PER_YEAR
    most = float(expected.max())
    draws = int(most + 5 * math.sqrt(most)) + 4
    while True:
        hazards = np.empty((len(asset_keys), draws))
        for row, asset_key in zip(hazards, asset_keys, strict=True):
            world.streams.at(key, asset_key, Purpose.TIMING).standard_exponential(out=row)
        np.cumsum(hazards, axis=1, out=hazards)
        if (hazards[:, -1] >= expected).all():
            break
        draws *= 2
    in_run = hazards < expected[:, None] * (1 - 1e-12)
    counts = in_run.sum(axis=1)
    exposed_h = hazards[in_run] * HOURS_PER_YEAR / np.repeat(rates_per_year, counts)
    times_h = (exposure.time_of_each(exposed_h) if exposure else exposed_h).tolist()
    ends = np.cumsum(counts).tolist()
    return [times_h[end - count : end] for end, count in zip(ends, counts.tolist(), strict=True)]


def draw_shared_times_h(
    world: World,
    key: int,
    asset_keys: Sequence[int],
    rate_per_year: float,
    exposure: RunningTotal | None,
    share: float,
) -> list[list[float]]:
    """Draw the times of farm-wide stops. Each asset gets them all, with -1 where it is spared."""
    events_per_year = np.array([rate_per_year / share])
    times_h = draw_times_h(world, key, [WHOLE_FARM], events_per_year, exposure)[0]
    draws = [
        world.streams.at(key, each, Purpose.TIMING).random(len(times_h)) for each in asset_keys
    ]
    return [np.where(own < share, times_h, -1.0).tolist() for own in draws]


class DatedSource(FailureSource):
    """A source whose failure times are fixed before the run, by a draw or by the scenario.

    A part's `rate_scale` can change during the run, so its random failures are drawn in two
    *layers*: one for scales up to 1, and one for the scales above. A failure of a layer strikes
    with a chance equal to the share of that layer that the present scale covers.
    """

    from_scale: float = 0.0
    to_scale: float = 0.0  # the default lets failures at set times strike at any scale
    _defects: dict[int, Defect] | None = None  # by failure number; made when the first shows

    def show(self, lapses_h: float, number: int) -> None:
        """Begin the warning time of a monitored failure, which makes it a defect."""
        if not self._strikes_at_scale(number):
            return
        if self._defects is None:
            self._defects = {}
        self._defects[number] = Defect(self, number, lapses_h)

    def strike(self, number: int) -> None:
        """Let the nth failure strike, unless it was averted or the part's scale rules it out."""
        defect = self._defects.pop(number, None) if self._defects else None
        if self._strikes_at_scale(number) if defect is None else defect.becomes_failure():
            self.fail(number, defect)

    def strike_if_running(self, number: int) -> None:
        """Let a farm-wide failure strike. Like any random failure, it lapses during a stop."""
        if not self.part.asset.is_stopped:
            self.strike(number)

    def _strikes_at_scale(self, number: int) -> bool:
        scale = self.part.rate_scale
        if scale >= self.to_scale or scale <= self.from_scale:
            return scale >= self.to_scale
        draw: float = self.streams.at(self.key, self.draws_key, Purpose.THINNING, number).random()
        return self.from_scale + draw * (self.to_scale - self.from_scale) < scale

    def false_alarm(self, number: int) -> None:
        task, asset = self.tasks.false_alarm, self.part.asset
        assert task is not None
        size = draw_size(self.streams, task, self.key, asset, Purpose.JOB, number)
        self.part.board.raise_job(task, asset, size)
