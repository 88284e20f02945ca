"""The stock of one spare part. Its shelf is a SimPy container, which deliveries fill.

Parts go to the jobs with most power at stake. A job keeps its part for good only once a vessel has
been sent for it. Until then, a job with more at stake may take the part.
"""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable

import simpy

from owsim.schema.amounts import Distribution, expected_value
from owsim.schema.support import Spare
from owsim.simulation.clock import Process, until
from owsim.simulation.jobs.job import Job
from owsim.simulation.streams import Purpose
from owsim.simulation.world import World, last_to_close


class _Claim:
    """A job's claim on a part. Claims sort with the greatest loss first, and then by age."""

    def __init__(self, job: Job) -> None:
        self.job, self.loss_mw = job, job.power_at_stake_mw

    def __lt__(self, other: _Claim) -> bool:
        if self.loss_mw == other.loss_mw:
            return self.job.serial < other.job.serial
        return self.loss_mw > other.loss_mw


class Stock:
    """The shelf and the open orders of one spare part."""

    def __init__(self, worlds: list[World], name: str, tell: Callable[[Job], None]) -> None:
        """`tell` is called for each job that gets or loses a part, or whose date changes."""
        world = worlds[0]
        self._world, self._env, self._last_world = world, world.env, last_to_close(worlds)
        self._ledgers = [(w.ledger, list(w.scenario.spares).index(name)) for w in worlds]
        spare: Spare = world.scenario.spares[name]
        self._spare = spare
        self._tell = tell
        self._key = world.streams.key("spare", name)
        self._orders_placed = 0
        default = spare.stock - 1
        self._reorder_point = default if spare.reorder_point is None else spare.reorder_point
        self._shelf = simpy.Container(world.env)
        self._on_order_h: list[float] = []  # when each part is due, in order
        self._claims: dict[Job, _Claim] = {}
        self._served: list[_Claim] = []  # the claims that have a part, sorted
        self._waiting: list[_Claim] = []  # the claims that have none, sorted
        self._due_h: dict[Job, float] = {}  # the date that each waiting job was last told
        self._is_open = False  # True once the clock runs
        self._tells_dates = False  # True once a job needs its date, to time a charter's call
        self._valid_dates = (
            0  # how many claims at the front of `_waiting` have dates that still hold
        )
        self._shelve(spare.stock)
        self._env.process(self._order_at_start())
        for each in worlds:
            for order in each.scenario.today.spares_on_order.values():
                if order.spare == name:
                    due_h = max(each.calendar.hour_of(order.due), 0.0)
                    self.order(due_h, order.quantity or spare.order_quantity)

    def next_due_h(self) -> float:
        """Return when a part would be there for one more job."""
        if self._shelf.level:
            return self._env.now
        if len(self._waiting) < len(self._on_order_h):
            return self._on_order_h[len(self._waiting)]
        return self._env.now + expected_value(self._spare.lead_time_h)

    def close_books(self, world: World) -> None:
        if world is self._last_world:
            self._ledgers = []

    def claim(self, job: Job, wants_date: bool) -> None:
        """Claim a part for a job. With `wants_date`, `tell` is called whenever its date changes."""
        if wants_date and not self._tells_dates:
            self._tells_dates, self._valid_dates = True, 0
        self._due_h[job] = math.inf
        self._add(_Claim(job), self._waiting)
        self._offer()

    def due_h(self, job: Job) -> float | None:
        """Return when a job can expect its part; None if it has the part already."""
        if job not in self._due_h:
            return None
        place = bisect_left(self._waiting, self._claims[job])
        return self._on_order_h[place] if place < len(self._on_order_h) else math.inf

    def rank_again(self, job: Job) -> None:
        """Sort a job's claim again, because its power at stake has changed."""
        if job in self._claims:
            claims = self._waiting if job in self._due_h else self._served
            self._forget(job, claims)
            self._add(_Claim(job), claims)
            self._offer()

    def hand_over(self, job: Job) -> None:
        """Give a job its part for good, because a vessel has been sent with it."""
        if job in self._claims:
            self._forget(job, self._served)

    def withdraw(self, job: Job) -> None:
        """Drop a cancelled job's claim. If it had a part, that goes back on the shelf."""
        if self._due_h.pop(job, None) is not None:
            self._forget(job, self._waiting)
        else:
            self.hand_over(job)
            self._shelve(1)
        self._offer()

    def order(self, due_h: float, parts: int) -> None:
        """Add a delivery of so many parts to the open orders."""
        place = bisect_right(self._on_order_h, due_h)
        self._on_order_h[place:place] = [due_h] * parts
        self._valid_dates = min(self._valid_dates, place)
        self._env.process(self._deliver(due_h, parts))

    def _offer(self, delivered: int = 0) -> None:
        """Give parts to the most urgent claims, reorder, and tell the jobs what has changed.

        A part comes from the shelf, or else from a less urgent job.
        """
        if not self._is_open:
            return
        served, waiting = self._served, self._waiting
        changed: list[Job] = []
        losers: list[Job] = []
        while waiting and (self._shelf.level or (served and waiting[0] < served[-1])):
            claim = waiting.pop(0)
            self._valid_dates = max(self._valid_dates - 1, 0)
            if self._shelf.level:
                self._shelf.get(1)
                self._record(-1)
            else:
                self._add(loser := served.pop(), waiting)
                self._due_h[loser.job] = math.inf
                losers.append(loser.job)
            self._add(claim, served)
            self._due_h.pop(claim.job, None)
            changed.append(claim.job)
        if len(changed) != delivered:  # otherwise claims and orders moved up together
            self._valid_dates = 0
        self._reorder()
        if not self._tells_dates:
            changed += losers
        for place in range(self._valid_dates, len(waiting) if self._tells_dates else 0):
            job, due_h = waiting[place].job, self._on_order_h[place]
            if self._due_h.get(job) != due_h:
                self._due_h[job] = due_h
                changed.append(job)
        self._valid_dates = len(waiting)
        for job in changed:
            self._tell(job)

    def _reorder(self) -> None:
        while self._shelf.level + len(self._on_order_h) - len(self._waiting) <= self._reorder_point:
            lead_time_h = self._spare.lead_time_h
            if isinstance(lead_time_h, Distribution):
                rng = self._world.streams.at(self._key, 0, Purpose.TIMING, self._orders_placed)
                lead_time_h = lead_time_h.shape.quantile(rng.random())
            self._orders_placed += 1
            self.order(self._env.now + lead_time_h, self._spare.order_quantity)

    def _order_at_start(self) -> Process:
        """Serve the first claims, once set-up has added the orders and the jobs of `today`."""
        self._is_open = True
        self._offer()
        yield from ()

    def _deliver(self, due_h: float, parts: int) -> Process:
        yield until(self._env, due_h)
        del self._on_order_h[:parts]
        self._shelve(parts)
        self._offer(parts)

    def _shelve(self, parts: int) -> None:
        if parts:
            self._shelf.put(parts)
        self._record(parts)

    def _record(self, change: int) -> None:
        for ledger, index in self._ledgers:
            ledger.stock_moves.add(index, change, self._env.now)

    def _add(self, claim: _Claim, claims: list[_Claim]) -> None:
        self._claims[claim.job] = claim
        claims.insert(place := bisect_left(claims, claim), claim)
        if claims is self._waiting:
            self._valid_dates = min(self._valid_dates, place)

    def _forget(self, job: Job, claims: list[_Claim]) -> None:
        claims.pop(place := bisect_left(claims, self._claims.pop(job)))
        if claims is self._waiting:
            self._valid_dates = min(self._valid_dates, place)
