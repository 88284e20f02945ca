"""Scheduled work: when it falls due, and what an inspection finds."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date

import numpy as np

from owsim.schema.tasks import Service
from owsim.simulation.agenda import Agenda
from owsim.simulation.assets import AssetState
from owsim.simulation.calendar import Calendar
from owsim.simulation.faults import draw_amounts, inspect
from owsim.simulation.order_book import OrderBook
from owsim.simulation.orders import JobType, Order, Request
from owsim.simulation.streams import Purpose
from owsim.simulation.world import World
from owsim.units import HOURS_PER_DAY, Floats


def schedule_service(
    world: World, book: OrderBook, agenda: Agenda, job: JobType, assets: Sequence[AssetState]
) -> None:
    service = job.task
    assert isinstance(service, Service)
    due_h = due_times_h(world.calendar, service)
    which, numbers = np.divmod(np.arange(len(assets) * len(due_h)), max(len(due_h), 1))
    times_h = due_h[numbers] + which * service.spread_days * HOURS_PER_DAY / len(assets)
    key = world.streams.key("service", job.label.name)
    actions = [_Round(world, book, job, key, asset, service).fall_due for asset in assets]
    agenda.add(actions, times_h, which, numbers)


def due_times_h(calendar: Calendar, service: Service) -> Floats:
    """From the first one in the run, to the end of it."""
    start = calendar.start
    anchor = service.first_due or start
    if service.from_month:
        is_past = (service.from_month, 1) < (start.month, start.day)
        anchor = date(start.year + is_past, service.from_month, 1)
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
    return times_h[(times_h >= 0) & (times_h < calendar.horizon_h)]


class _Round:
    """One service on one asset."""

    def __init__(
        self,
        world: World,
        book: OrderBook,
        job: JobType,
        key: int,
        asset: AssetState,
        service: Service,
    ) -> None:
        self._streams = world.streams
        self._book = book
        self._job = job
        self._key = key
        self._asset = asset
        self._finds = service.finds
        self._last: Order | None = None

    def fall_due(self, now_h: float, number: int) -> None:
        job, asset, last = self._job, self._asset, self._last
        if last and (last.is_open or last.since_h > now_h):
            self._book.record_skipped(now_h, job, asset)
            return
        amounts = draw_amounts(self._streams, job, self._key, asset, Purpose.JOB, number)
        on_finish = self._inspect if self._finds else None
        request = Request(job, asset, amounts, self._book.unfiled, on_finish=on_finish)
        self._last = self._book.raise_order(now_h, request)

    def _inspect(self, now_h: float, _: Order) -> None:
        inspect(now_h, self._asset.defects, self._finds)
