"""The life of work orders, from being raised to being finished, and the rows that it leaves.

An order prepares (response, parts, a berth), queues in the lanes of the vessels that could do its
step, and is worked on in visits. The dispatcher decides who visits when; this is the bookkeeping.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from heapq import heappush
from typing import Any

import simpy

from owsim.simulation.assets import AssetState, Stop
from owsim.simulation.held_back import HeldBack, Kind, hold_back, take_next
from owsim.simulation.journal import pack_request, pack_visit
from owsim.simulation.ledger import AS_ITS_ORDER, FROM_SHORE, OWN_CREW, Cause
from owsim.simulation.orders import Entry, Job, JobType, Leg, Order, PriorityRule, Request
from owsim.simulation.spans import INSTANT_H, LONG_AGO_H
from owsim.simulation.spares import Store
from owsim.simulation.world import World


class OrderBook:
    def __init__(
        self, world: World, on_queued: Callable[[float, Any], None], rule: PriorityRule | None
    ) -> None:
        """`on_queued(now_h, fleet)` is told of each order that starts to wait for a fleet."""
        scenario = world.scenario
        self._world = world
        self._ledger = world.ledger
        self._on_queued = on_queued
        self._journal = world.journal
        self._files: list[dict[int, Order]] = []
        self.unfiled = self.new_file()  # for orders that nobody asks after
        self._shared_holds: dict[Order, Stop] = {}
        self._held_back: HeldBack = {}
        self._stores = {
            name: Store(world, index, name, spare)
            for index, (name, spare) in enumerate(scenario.spares.items())
        }
        self._berths = simpy.Resource(world.env, capacity=scenario.port.berths)
        self._berth_freed_h = 0.0
        self._bundles = scenario.policy.bundle_jobs
        self._rule = rule
        self._by_energy = scenario.policy.priority == "energy"
        self._begun_first = scenario.policy.finish_begun_jobs
        self._ranks_each_order = rule is not None or self._by_energy

    def new_file(self) -> dict[int, Order]:
        """For orders that belong together. The book keeps them in it while they are open."""
        self._files.append({})
        return self._files[-1]

    def raise_order(self, now_h: float, request: Request) -> Order:
        journal = self._journal
        number = len(journal.raised_h)
        journal.raised_h.append(now_h)
        journal.requests += request.row
        order = request.file[number] = Order(number, request, now_h)
        if request.output == 0.0:
            order.stop = request.asset.begin_stop(now_h, math.inf)
        if request.job.starts_at_once:
            self.queue(now_h, order)
        else:
            self._prepare(now_h, order)
        return order

    def record_skipped(self, now_h: float, job: JobType, asset: AssetState) -> None:
        """Note a service that fell due while the last one was still open."""
        journal = self._journal
        self._ledger.cancellations.add(len(journal.raised_h), now_h)
        journal.raised_h.append(now_h)
        journal.requests += pack_request(job.index, asset.index, 0, 1.0, 0.0, 0.0, 0.0)

    def queue(self, now_h: float, order: Order) -> None:
        """Put an order that is ready, or is back unfinished, in the lanes of its step."""
        step = order.step
        if not step.lanes:
            self.record_visit(
                now_h, order, FROM_SHORE, OWN_CREW, 0, 0, now_h, now_h, order.remaining_h
            )
            return
        if self._ranks_each_order:
            place = self._place(now_h, order)
        else:
            place = (step.place_when_begun if order.is_begun else step.place) + order.number
        entry = order.entry = (place, order)
        order.reason = step.reason
        if self._bundles:
            order.asset.queued[order.number] = order
        if step.charters:
            for charter in step.charters:
                charter.request(now_h, order)
        for lane in step.lanes:
            heappush(lane.heap, entry)
            if not lane.fleet.is_due:
                self._on_queued(now_h, lane.fleet)

    def set_aside(self, now_h: float, entry: Entry) -> None:
        """Take an order out of its lanes until the others have left its asset."""
        order = entry[1]
        order.entry = None
        self.record_wait(order, now_h, order.reason)
        order.reason = Cause.OTHER_WORK
        asset = order.asset
        if asset.taken_until_h < math.inf and not asset.set_aside:
            self._world.call_at(asset.taken_until_h, self._free_as_planned, asset)
        asset.set_aside.append(entry)

    def free_assets(self, now_h: float, assets: list[AssetState]) -> None:
        """End the sole claim of a voyage or a tow. This empties the list."""
        for asset in assets:
            asset.taken_until_h, asset.taken_for = LONG_AGO_H, None
            if asset.set_aside:
                self._queue_set_aside(now_h, asset)
        assets.clear()

    def record_wait(self, order: Order, until_h: float, reason: int) -> None:
        if until_h > order.since_h:
            self._ledger.waits.add(order.number, reason, order.since_h, until_h)
            order.since_h = until_h

    def record_visit(
        self,
        now_h: float,
        order: Order,
        voyage: int,
        pool: int,
        team: int,
        boarding: int,
        set_off_h: float,
        start_h: float,
        work_h: float,
    ) -> bool:
        """Claim an order for a spell of work. Returns whether that finishes its step.

        `boarding` is how many of the team join the voyage for it.
        """
        step = order.step
        end_h = start_h + work_h
        order.entry = None
        order.is_begun = True
        if step.charters:
            for charter in step.charters:
                charter.withdraw(now_h, order)
        order.remaining_h = remaining_h = order.remaining_h - work_h

        stops_asset = False
        if order.stop is None and step.stops_asset:
            if step.keeps_stop or (remaining_h >= INSTANT_H and step.stopped_overnight):
                order.stop = order.asset.begin_stop(start_h, math.inf)
            else:
                order.asset.begin_stop(start_h, end_h)
                stops_asset = True
        self._journal.visits += pack_visit(
            order.number, step.index, voyage, pool, team, boarding, now_h,
            order.reason, order.since_h, set_off_h, start_h, end_h, remaining_h, stops_asset,
        )  # fmt: skip
        order.since_h = end_h
        if remaining_h >= INSTANT_H:
            return False

        if self._held_back:
            self._make_room(end_h, order)
        request = order.request
        if step.following is None:
            order.is_open = False
            del request.file[order.number]
            if order.stop is not None:
                self._end_stop(order, order.stop, end_h)
            if request.on_finish is not None:
                self._world.call_at(end_h, request.on_finish, order)
        else:
            if order.stop is not None and request.output and not step.keeps_stop:
                self._end_stop(order, order.stop, end_h)
            self._world.call_at(end_h, self._advance, order)
        return True

    def begin_shared_hold(self, now_h: float, order: Order, output: float) -> None:
        """Hold an asset for an order whose finish need not be what ends the hold."""
        order.shared_output = output
        hold = [now_h, math.inf] if output else order.asset.begin_stop(now_h, math.inf)
        self._shared_holds[order] = hold
        if order.entry is not None:  # more is at stake than when it was queued
            self.queue(now_h, order)

    def end_shared_hold(self, now_h: float, order: Order) -> None:
        hold = self._shared_holds.pop(order)
        order.asset.end_stop(hold, now_h)
        self._ledger.holds.add(order.number, AS_ITS_ORDER, order.shared_output, *hold)
        order.shared_output = 1.0

    def cancel(self, now_h: float, order: Order) -> None:
        """Drop an order for which no team has set out."""
        self._leave_books(order, now_h)
        self._ledger.cancellations.add(order.number, now_h)
        order.entry = None
        self._make_room(now_h, order)
        for charter in order.step.charters:
            charter.withdraw(now_h, order)
        if order.spare_h is not None and order.request.job.task.spare is not None:
            self._stores[order.request.job.task.spare].take_back(max(now_h, order.spare_h))
        if order.berth:
            self.free_berth(now_h, order)

    def free_berth(self, now_h: float, order: Order) -> None:
        if order.berth.triggered:
            self._berth_freed_h = now_h
            self._berths.release(order.berth)
        else:
            order.berth.cancel()
        order.berth = None

    def close_books(self) -> None:
        """Account for what is still open at the end of the run."""
        horizon_h = self._world.calendar.horizon_h
        for file in self._files:
            for order in list(file.values()):
                self._leave_books(order, max(horizon_h, order.since_h))
        for order in list(self._shared_holds):
            self.end_shared_hold(horizon_h, order)

    def _leave_books(self, order: Order, time_h: float) -> None:
        order.is_open = False
        request = order.request
        del request.file[order.number]
        self.record_wait(order, time_h, order.reason)
        if request.output < 1:
            hold = (request.output, order.raised_h, time_h)
            self._ledger.holds.add(order.number, AS_ITS_ORDER, *hold)
        if order.stop:
            self._end_stop(order, order.stop, time_h)

    def _end_stop(self, order: Order, stop: Stop, end_h: float) -> None:
        order.stop = None
        order.asset.end_stop(stop, end_h)
        if order.request.output:  # it was for work; a fault's hold is written as its order closes
            self._ledger.holds.add(order.number, AS_ITS_ORDER, 0.0, stop[0], end_h)

    def _free_as_planned(self, now_h: float, asset: AssetState) -> None:
        if asset.taken_until_h == now_h:  # or another voyage has taken it in this very instant
            asset.taken_until_h = LONG_AGO_H
        self._queue_set_aside(now_h, asset)

    def _queue_set_aside(self, now_h: float, asset: AssetState) -> None:
        entries, asset.set_aside = asset.set_aside, []
        for _, order in hold_back(entries, self._held_back):
            if order.is_open:
                self._queue_again(now_h, order)

    def _queue_again(self, now_h: float, order: Order) -> None:
        self.record_wait(order, now_h, Cause.OTHER_WORK)
        self.queue(now_h, order)

    def _make_room(self, time_h: float, leaving: Order) -> None:
        """An order is done with its step at this time, so one that is held back can queue."""
        kind = (leaving.asset, leaving.step)
        if kind in self._held_back:
            self._world.call_at(time_h, self._let_next_in, kind)

    def _let_next_in(self, now_h: float, kind: Kind) -> None:
        if order := take_next(self._held_back, kind):
            self._queue_again(now_h, order)

    def _advance(self, now_h: float, order: Order) -> None:
        assert order.step.following is not None
        order.step = order.step.following
        order.remaining_h = order.request.amounts.work_h[order.step.position]
        self._prepare(now_h, order)

    def _prepare(self, now_h: float, order: Order) -> None:
        """Wait out all that a step needs beside a vessel. A charter mobilises meanwhile."""
        step, amounts, spare = order.step, order.request.amounts, order.request.job.task.spare
        if step.position == 0:
            self.record_wait(order, now_h + amounts.response_h, Cause.RESPONSE)
        known_h = order.since_h
        if step.needs_parts:
            if spare is not None:
                order.spare_h = self._stores[spare].promise(known_h)
            parts_h = max(known_h + amounts.lead_time_h, order.spare_h or 0.0)
            self.record_wait(order, parts_h, Cause.SPARES)
            self.record_wait(order, parts_h + amounts.travel_h, Cause.TRAVEL)
        ready = self._book_berth if step.leg is Leg.TOW_IN else self._queue_if_open
        self._world.call_at(order.since_h, ready, order)
        for charter in step.charters:
            call_h = max(known_h, order.since_h - charter.mobilisation_h)
            if call_h > now_h:
                self._world.call_at(call_h, charter.request, order)
            else:  # at once, or the vessel of the step before might be released in between
                charter.request(now_h, order)

    def _queue_if_open(self, now_h: float, order: Order) -> None:
        if order.is_open:
            self.queue(now_h, order)

    def _book_berth(self, asked_h: float, order: Order) -> None:
        def granted(_: Any) -> None:
            now_h = max(asked_h, self._berth_freed_h)
            if order.is_open:
                self.record_wait(order, now_h, Cause.NO_BERTH)
                self.queue(now_h, order)

        if order.is_open:
            order.reason = Cause.NO_BERTH
            order.berth = self._berths.request()
            order.berth.callbacks.append(granted)
            for charter in order.step.charters:
                charter.request(asked_h, order)  # a tug may go if no job has a berth

    def _place(self, now_h: float, order: Order) -> Any:
        job, turn = order.request.job, not (self._begun_first and order.is_begun)
        if self._rule is None:
            return turn, -order.power_at_stake_mw, -job.priority, order.number
        label = job.label
        seen = Job(
            order.asset.name, label.component, label.name, label.kind, job.priority,
            order.raised_h, now_h, order.remaining_h, order.power_at_stake_mw,
        )  # fmt: skip
        return turn, -float(self._rule(seen)), order.number
