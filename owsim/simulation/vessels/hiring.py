"""When vessels are on hire. Here the calendar says so; `charters.py` hires on demand."""

from __future__ import annotations

import math
from collections.abc import Callable

from owsim.simulation.access.spans import INSTANT_H
from owsim.simulation.clock import Process, until
from owsim.simulation.resources.hires import Hire, calendar_hires
from owsim.simulation.vessels.fleet import Fleet


class Hiring:
    """Starts the hires of one entry of `vessels`, and says when each is over."""

    def __init__(self, fleets: list[Fleet], start_vessel: Callable[[Hiring, Hire], None]) -> None:
        self.fleets = fleets  # one for each farm that the vessels serve
        self.hires = fleets[0].hires
        self._env = fleets[0].env
        self._start_vessel = start_vessel

    def call_vessels(self) -> Process:
        """Hire all year, by season or in campaigns. If campaigns overlap, the later one waits."""
        world = self.hires.last_world
        opens_h = min([each.calendar.opens_h for each in self.hires.worlds])
        for start_h, end_h, cost in calendar_hires(world, self.hires.described):
            start_h = max(start_h, opens_h)
            if start_h >= min(end_h, world.farm_closes_h):
                continue
            yield until(self._env, start_h)
            if opens_h < start_h and world.farm_closes_h < end_h and not self._is_useful(start_h):
                continue
            for _ in range(self.hires.described.count):
                self._start_vessel(self, Hire(world, start_h, end_h, cost))

    def is_over(self, hire: Hire) -> bool:
        """Whether to release this idle vessel now."""
        return self._env.now >= hire.end_h - INSTANT_H

    def next_review_h(self, hire: Hire) -> float:
        """Return when an idle vessel must next ask `is_over`."""
        return hire.end_h if hire.end_h > self._env.now else math.inf

    def on_release(self, hire: Hire) -> None:
        """Take note that a vessel has left. Only a charter needs to know."""

    def _is_useful(self, start_h: float) -> bool:
        """Whether a hire that the farm's end would cut short could still finish a job."""
        return any(fleet.estimator.could_finish_a_job(start_h) for fleet in self.fleets)
