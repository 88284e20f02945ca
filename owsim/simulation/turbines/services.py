"""Scheduled work: when it falls due, and what an inspection finds."""

from __future__ import annotations

from datetime import date, timedelta

import numpy as np

from owsim.schema.tasks import Service
from owsim.simulation.access.calendar import Calendar
from owsim.simulation.jobs.board import JobBoard
from owsim.simulation.jobs.job import Job
from owsim.simulation.jobs.tasks import JobSize, PreparedTask
from owsim.simulation.streams import Purpose
from owsim.simulation.turbines.asset import LiveAsset
from owsim.simulation.turbines.failures import Defect, draw_size, inspect
from owsim.simulation.world import World
from owsim.units import HOURS_PER_DAY, Floats


def due_times_h(calendar: Calendar, service: Service) -> Floats:
    """Return the times at which a service falls due on the first turbine.

    They begin with any campaign that is under way when the farm opens.
    """
    opens_h, spread_h = calendar.opens_h, service.spread_days * HOURS_PER_DAY
    start = calendar.start + timedelta(hours=opens_h)
    anchor = service.first_due or start
    if service.from_month:
        firsts = (date(start.year + later, service.from_month, 1) for later in (-1, 0, 1))
        anchor = next(d for d in firsts if d >= start or calendar.hour_of(d) + spread_h > opens_h)
    skipped = 0 if service.first_due or service.from_month else 1
    anchor_h = calendar.hour_of(anchor)
    interval_h = (service.every_days or 28 * (service.every_months or 1)) * HOURS_PER_DAY
    counts = np.arange(
        skipped, max((calendar.horizon_h - anchor_h) // interval_h, 0) + 1, dtype=int
    )
    if service.every_months:
        times_h = calendar.months_after(anchor, counts * service.every_months)
    else:
        times_h = anchor_h + counts * interval_h
    is_not_over = (times_h >= opens_h) | (times_h + spread_h > opens_h)
    is_in_term = calendar.term(service).contains(times_h.clip(opens_h))
    return times_h[is_not_over & is_in_term & (times_h < calendar.horizon_h)]


class AssetService:
    """One service on one asset."""

    def __init__(
        self,
        world: World,
        board: JobBoard,
        task: PreparedTask,
        asset: LiveAsset,
        defects: list[Defect],
    ) -> None:
        assert isinstance(task.described, Service)
        self._world = world
        self._board = board
        self._task = task
        self._key = world.streams.key("service", task.label.name)
        self._asset = asset
        self._defects = defects
        self._chances_of_finding = task.described.finds
        self._last: Job | None = None

    def fall_due(self, number: int) -> None:
        task, asset = self._task, self._asset
        if self._last and self._last.is_open:
            self._board.record_skipped(task, asset)
            return
        self.raise_job(draw_size(self._world.streams, task, self._key, asset, Purpose.JOB, number))

    def raise_job(self, size: JobSize) -> Job:
        on_finish = self._inspect if self._chances_of_finding else None
        self._last = self._board.raise_job(self._task, self._asset, size, on_finish=on_finish)
        return self._last

    def _inspect(self, _: Job) -> None:
        inspect(self._world.env.now, self._defects, self._chances_of_finding)
