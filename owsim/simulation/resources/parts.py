"""A job's wait for its parts: any that are ordered for the job, and any spare from stock."""

from __future__ import annotations

import math

from owsim.simulation.clock import Alarm, Process
from owsim.simulation.jobs.board import JobBoard
from owsim.simulation.jobs.job import Job
from owsim.simulation.jobs.supplies import Supply
from owsim.simulation.ledger import Cause
from owsim.simulation.resources.spares import Stock
from owsim.simulation.world import LiveRegion, World


class PartsDesk(Supply):
    """Runs a process for each job that waits for parts. A charter may mobilise meanwhile."""

    def __init__(self, region: LiveRegion, board: JobBoard) -> None:
        self._env, self._board = region.env, board
        self._stocks: dict[tuple[World, str | None], Stock] = {}
        for world in region.worlds:
            for name in world.scenario.spares:
                if (world, name) not in self._stocks:
                    served = region.served_by("spares", name, world)
                    stock = Stock(served, name, self._on_spare_news)
                    self._stocks |= {(each, name): stock for each in served}
        self._stock_of: dict[Job, Stock] = {}  # for each job that has claimed a spare
        self._waiting: dict[Job, Alarm] = {}

    def is_needed_by(self, job: Job) -> bool:
        return job.task.needs_logistics or job.size.own_parts_h is not None

    def expected_h(self, job: Job) -> float:
        """Return when a job would be ready for a vessel, if any missing parts were ordered now."""
        now_h, size = self._env.now, job.size
        if not job.step.is_main or (job.is_visited and job.is_under_way) or job.place is not None:
            return now_h
        due_h = now_h + size.lead_time_h if job.parts_due_h is None else job.parts_due_h
        if job in self._stock_of:
            due_h = max(due_h, self._spare_due_h(job) or 0.0)
        elif (stock := self._stock_for(job)) is not None:
            due_h = max(due_h, stock.next_due_h())
        return max(due_h, now_h) + size.delay_h + size.travel_h

    def obtain(self, job: Job) -> None:
        """Order a job's parts, unless they are on order already, and claim its spare."""
        due_h = self._env.now + job.size.lead_time_h
        job.parts_due_h = due_h if job.parts_due_h is None else job.parts_due_h
        self._begin_waiting(job)
        if (stock := self._stock_for(job)) is not None:
            self._stock_of[job] = stock
            stock.claim(job, bool(self._board.requests_of[job.step]))
        else:
            self._tell_charters(job)

    def rank_again(self, job: Job) -> None:
        if job in self._stock_of:
            self._stock_of[job].rank_again(job)

    def hand_over(self, job: Job) -> None:
        if job in self._stock_of:
            self._stock_of[job].hand_over(job)

    def give_up(self, job: Job) -> None:
        """End a cancelled job's wait, and free its spare for other jobs."""
        if job in self._waiting:
            self._waiting[job].wake_for(-math.inf)
        if job in self._stock_of:
            self._stock_of.pop(job).withdraw(job)

    def close_books(self, world: World) -> None:
        for stock in self._stocks.values():
            stock.close_books(world)

    def _stock_for(self, job: Job) -> Stock | None:
        has_own = job.size.own_parts_h is not None
        return None if has_own else self._stocks.get((job.asset.world, job.task.described.spare))

    def _begin_waiting(self, job: Job) -> None:
        self._board.wait_for(job, Cause.SPARES)
        self._waiting[job] = Alarm(self._env)
        self._env.process(self._wait(job, self._waiting[job]))

    def _wait(self, job: Job, alarm: Alarm) -> Process:
        """Wait for the parts, then for any unexplained delay, and then for `travel_h`."""
        env, size = self._env, job.size
        after_parts = [(Cause.UNEXPLAINED_DELAY, size.delay_h), (Cause.TRAVEL, size.travel_h)]
        assert job.parts_due_h is not None
        while job.is_open:
            if self._spare_due_h(job) is not None or env.now < job.parts_due_h:
                self._board.wait_for(job, Cause.SPARES)
                has_spare = self._spare_due_h(job) is None
                yield from alarm.sleep_until(job.parts_due_h if has_spare else math.inf)
            elif after_parts:
                cause, hours = after_parts.pop(0)
                if hours:
                    self._board.wait_for(job, cause)
                    yield env.timeout(hours)
            else:
                self._board.proceed(job, self)
                break
        del self._waiting[job]

    def _on_spare_news(self, job: Job) -> None:
        """React when a job gets its spare, loses it to another job, or has a new date for it."""
        if job in self._waiting:
            self._waiting[job].wake_for(-math.inf)
        else:
            self._board.wait_for(job, Cause.SPARES)
            self._board.take_back(job, self)
            self._begin_waiting(job)
        self._tell_charters(job)

    def _spare_due_h(self, job: Job) -> float | None:
        return self._stock_of[job].due_h(job) if job in self._stock_of else None

    def _tell_charters(self, job: Job) -> None:
        assert job.parts_due_h is not None
        parts_h = max(job.parts_due_h, self._spare_due_h(job) or 0.0, self._env.now)
        self._board.ask_charters(job, job.step, parts_h + job.size.delay_h + job.size.travel_h)
