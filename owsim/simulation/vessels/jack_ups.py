"""Vessels that stay with one job until it is done: jack-ups, floating cranes and cable ships.

Such a vessel can see the weather where it lies. So it begins a move or a spell of work only if the
forecast shows a window and the sea is really within its limits. Otherwise it waits where it is. It
gives the job back as soon as the forecast shows no time for the work.

While it waits, the vessel *books* the asset from its next spell on, so that boats keep clear then.
"""

from __future__ import annotations

import math
from collections.abc import Generator
from dataclasses import replace
from typing import Any, ClassVar

import simpy

from owsim.schema.weather_limits import Limits
from owsim.simulation.access.departures import departures_in
from owsim.simulation.access.forecast import Calm
from owsim.simulation.access.rosters import Roster
from owsim.simulation.access.spans import ALWAYS, INSTANT_H, NEVER, Spans
from owsim.simulation.access.windows import Need, Window
from owsim.simulation.clock import Process, until
from owsim.simulation.jobs.job import Job
from owsim.simulation.jobs.visits import Visit
from owsim.simulation.ledger import Cause, Move
from owsim.simulation.planning.lifts import (
    LONGEST_WAIT_H,
    Lift,
    LiftRules,
    SpellRules,
    plan_lift,
    plan_spells,
)
from owsim.simulation.planning.plans import Available, Plan
from owsim.simulation.resources.hires import Hire
from owsim.simulation.vessels.fleet import Fleet, SingleJobFleet
from owsim.simulation.vessels.hiring import Hiring
from owsim.simulation.vessels.vessel import HiredVessel

_Outcome = Generator[simpy.Event, object, bool]


class JackUp(HiredVessel):
    """A vessel that sails out once, and then stays in the farm from one job to the next."""

    def __init__(self, hiring: Hiring, hire: Hire) -> None:
        HiredVessel.__init__(self, hiring, hire)
        self._spells: list[Visit] = []  # the visits that it plans to make
        self._planned_on = NEVER  # the forecast windows on which the spells were planned
        self._begin_by_h = 0.0  # if work cannot begin by then, it gives the job back
        self._headcount = 0

    @property
    def own_fleet(self) -> JackUpFleet:
        assert isinstance(self.fleet, JackUpFleet)
        return self.fleet

    def begin(self, fleet: Fleet, plan: Plan) -> None:
        """Take a plan and book its asset. Boats may still visit if they are gone in time."""
        assert isinstance(plan, Lift)
        self.set_out(fleet, plan)
        self._headcount = plan.visits[0].team
        self._take(plan.visits.copy(), plan.begin_by_h)

    def carry_out(self, plan: Plan) -> Process:
        """Sail, jack up, work in each window until the job is done, and jack down."""
        assert isinstance(plan, Lift)
        board, fleet, first = self.board, self.own_fleet, plan.visits[0]
        rules, job, is_done, is_up = fleet.rules, first.job, False, False
        board.wait_for(job, fleet.waiting_to_sail if self.hire.at else fleet.waiting_to_leave)
        if (yield from self._wait_to_move(rules.sailing_windows, plan.passage_h, first, True)):
            yield from self._travel(Move.SAILING, rules.sailing_windows, plan.passage_h, job)
            board.wait_for(job, fleet.waiting_to_jack)
            is_up = yield from self._wait_to_move(rules.up_windows, rules.jacking_h, first, False)
        else:
            plan.sailing_h = 0.0
        if is_up:
            yield from self._travel(Move.JACKING, rules.up_windows, rules.jacking_h, job)
            is_done = yield from self._work(first)
            while is_done and self._takes_next_stage(job, first.roster):
                is_done = yield from self._work(self._spells[0])
        board.end_booking(job.asset)
        if is_up:
            yield from self._wait_to_move(rules.down_windows, rules.jacking_h, None, False)
            yield from self._travel(Move.JACKING, rules.down_windows, rules.jacking_h, None)
        if not is_done:
            board.wait_for(job, job.wait_reason)
            board.queue(job)

    def _wait_to_move(
        self, windows: Window, hours: float, first: Visit | None, is_sailing: bool
    ) -> _Outcome:
        """Wait for a window to sail or jack. Return False if the vessel gives its job up instead.

        `first` is the job's first visit, or None if the vessel has no job to give up.
        """
        env, real, rules = self.env, windows.calm.real, self.own_fleet.rules
        is_in_port = self.hire.at is None
        starts = rules.sailing.port_open if is_in_port else ALWAYS
        while hours or starts is not ALWAYS:
            if self._has_broken_down():
                yield from self._break_down(first)
                continue
            start_h = windows.seen_at(env.now).first_fit_within(starts, env.now, hours)
            if first is not None:
                ready_h = rules.jacked_up_h(env.now, hours if is_sailing else 0.0, is_in_port)
                if not self._has_spells(first, ready_h):
                    return False
            if start_h <= env.now and not (hours and _is_rough(real, env.now)):
                break
            yield from self._wait_for_news(start_h, real)
        return True

    def _travel(self, kind: Move, windows: Window, hours: float, job: Job | None) -> Process:
        """Sail or jack. A move that has begun is completed, whatever the weather does."""
        start_h, real = self.env.now, windows.calm.real
        if job is not None:
            self.board.wait_for(job, Cause.TRAVEL)
        yield from self.move(kind, self.hire.at if job is None else job.asset, hours)
        if real is not None:
            self.note_setback(real, start_h)

    def _work(self, first: Visit) -> _Outcome:
        """Work until the step is done, and return True. Return False if the job is given up."""
        env, job = self.env, first.job
        real = self._window_for(first).calm.real
        self._wait_to_work(first)
        self._begin_by_h = max(env.now + LONGEST_WAIT_H, first.set_off_h + INSTANT_H)
        while job.is_open:  # it is cancelled if the failure that it should avert strikes first
            if self._has_broken_down():
                yield from self._break_down(first)
                self._begin_by_h = env.now + LONGEST_WAIT_H
                continue
            ready_h = max(env.now, job.asset.booked_from_h) if job.asset.claims else env.now
            if not self._has_spells(first, ready_h):
                break
            visit = self._spells[0]
            job.asset.booked_from_h = visit.set_off_h
            if visit.set_off_h > env.now or _is_rough(real, env.now):
                yield from self._wait_for_news(visit.set_off_h, real)
                continue
            if (yield from self._do_spell(self._spells.pop(0), real)):
                return True
            self._begin_by_h = env.now + LONGEST_WAIT_H
        return False

    def _has_broken_down(self) -> bool:
        return self.hire.breaks_h <= self.env.now < self.hire.work_until_h

    def _break_down(self, first: Visit | None) -> Process:
        """Wait out a breakdown where the vessel is. It keeps its job, if it has one."""
        reason = 0 if first is None else first.job.wait_reason
        if first is not None:
            self.board.wait_for(first.job, Cause.VESSEL_BREAKDOWN)
        yield from self.lie_broken(self.hire.work_until_h)
        if first is not None:
            self.board.wait_for(first.job, reason)

    def _window_for(self, visit: Visit) -> Window:
        return self.fleet.windows.for_work(visit.roster, visit.job.step.calm)

    def _wait_to_work(self, visit: Visit) -> None:
        reason = self.fleet.windows.reason_for(self._window_for(visit), self.fleet.world.ledger)
        self.board.wait_for(visit.job, reason)

    def _do_spell(self, visit: Visit, real: Spans | None) -> _Outcome:
        """Make one visit, and return True if that finished the step.

        If the weather turns or the vessel breaks down, the load is made safe and work stops.
        """
        env, board, job = self.env, self.board, visit.job
        board.claim(visit, self.voyage)
        rough_h = math.inf if real is None else real.lasts_until(env.now)
        rough_h, is_done = min(rough_h, max(self.hire.breaks_h, env.now)), False
        if visit.end_h <= rough_h + INSTANT_H and visit.start_h < rough_h:
            is_done = yield from board.work(visit)
        else:
            if visit.start_h < rough_h:
                yield until(env, visit.start_h)
                board.begin_work(visit)
            yield until(env, rough_h)
            board.break_off(visit, Cause.TRAVEL)
            self._wait_to_work(visit)
            self._spells.clear()
        yield env.timeout(self.fleet.described.transfer_h)
        if real is not None:
            self.note_setback(real, visit.set_off_h)
        board.release(job)
        return is_done

    def _takes_next_stage(self, job: Job, roster: Roster) -> bool:
        """Take the job's next stage and return True, if it is ready and the pool has a team."""
        fleet, now_h = self.own_fleet, self.env.now
        self.board.end_booking(job.asset)
        queue = fleet.queue_of.get(job.step)
        if job.place is None or job.asset.claims or queue is None or roster not in queue.rosters:
            return False
        available = fleet.shore.workforce.available([roster])
        available[roster.pool_index] += self._headcount
        begin_by_h = min(now_h + LONGEST_WAIT_H, fleet.estimator.last_start_h(job, self.hire))
        if not (spells := self._plan_spells(job, roster, available, now_h, begin_by_h)):
            return False
        self.crews.send_out({roster: max(queue.team - self._headcount, 0)}, now_h)
        self._headcount = max(self._headcount, queue.team)
        self._take(spells, begin_by_h)
        return True

    def _take(self, spells: list[Visit], begin_by_h: float) -> None:
        first = spells[0]
        self._spells, self._begin_by_h = spells, begin_by_h
        self._planned_on = self._window_for(first).seen_at(self.env.now)
        first.job.asset.booked_from_h = first.set_off_h
        first.job.alarm = self.hire.alarm
        self.board.assign(first.job)

    def _has_spells(self, first: Visit, ready_h: float) -> bool:
        """Whether there is still time for the work.

        The spells are planned again if the vessel is late, or the forecast has changed its windows.
        """
        spells, now_h, job = self._spells, self.env.now, first.job
        windows = self._window_for(first).seen_at(now_h)
        is_in_time = bool(spells) and ready_h <= spells[0].set_off_h + INSTANT_H
        transfer_h = self.fleet.described.transfer_h
        if not (
            is_in_time and windows.agrees(self._planned_on, now_h, spells[-1].end_h + transfer_h)
        ):
            aboard = self.fleet.shore.workforce.unlimited()
            ready_h = max(ready_h, job.asset.booked_from_h) if job.asset.claims else ready_h
            self._spells = self._plan_spells(job, first.roster, aboard, ready_h, self._begin_by_h)
            self._planned_on = windows
            if self._spells:
                job.asset.booked_from_h = self._spells[0].set_off_h
        return job.is_open and bool(self._spells)

    def _plan_spells(
        self, job: Job, roster: Roster, available: Available, ready_h: float, begin_by_h: float
    ) -> list[Visit]:
        """Plan the spells of work by the forecast in hand, for the pool that is aboard."""
        rules, now_h = self.own_fleet.rules, self.env.now
        need = self.fleet.queue_of[job.step].need._replace(rosters=(roster,))
        end_by_h = self.hire.work_until_h - rules.jacking_h
        return plan_spells(now_h, job, need, available, rules.spells, ready_h, begin_by_h, end_by_h)

    def _wait_for_news(self, start_h: float, real: Spans | None) -> Process:
        """Sleep until `start_h`, or if that has come, until the sea drops.

        A new forecast, a deadline, a breakdown or the job's cancellation ends the sleep sooner.
        """
        now_h = self.env.now
        if start_h <= now_h and real is not None:
            start_h = real.resumes_at(now_h)
        start_h = min(start_h, self.fleet.world.forecast.next_issue_h(now_h))
        for deadline_h in (self._begin_by_h, self.hire.work_until_h, self.hire.breaks_h):
            if now_h + INSTANT_H < deadline_h < start_h:
                start_h = deadline_h
        yield from self.hire.alarm.sleep_until(start_h)


def _is_rough(real: Spans | None, now_h: float) -> bool:
    return real is not None and real.lasts_until(now_h) <= now_h


class JackUpFleet(SingleJobFleet):
    """A fleet of jack-ups. The vessel's limits are for work; sailing and jacking have their own."""

    operations: ClassVar[tuple[str, ...]] = ("stays_with_job",)
    vessel_process: ClassVar[Any] = JackUp

    def set_up(self) -> None:
        described, ledger, rules = self.described, self.world.ledger, self.world.scenario.rules
        transit_h = self.sailing.usual.transit_h
        jacking_h = described.jacking.hours if described.jacking else 0.0
        to_sail = self._calm(described.transit, transit_h)
        to_jack = self._calm(described.jacking, jacking_h)
        reachable = _times_near_window(to_sail, transit_h) & _times_near_window(to_jack, jacking_h)
        overhead_h = 2 * described.transfer_h + rules.set_up_h
        windows = self.windows = self.build_windows(overhead_h, reachable=reachable)
        sailing, jacking = Window(~windows.closed, to_sail), Window(~windows.closed, to_jack)
        self.waiting_to_sail = self.waiting_to_leave = windows.reason_for(sailing, ledger)
        self.waiting_to_jack = windows.reason_for(jacking, ledger)
        if (port_open := self.sailing.port_open) is not ALWAYS:
            access = sailing.access(self.index, windows.closed)
            tidal = replace(access, barriers=((~port_open, Cause.TIDE),))
            self.waiting_to_leave = ledger.add_access(tidal)
        spells = SpellRules(
            windows,
            described.transfer_h,
            rules.set_up_h,
            rules.min_work_h,
            rules.avoid_weather_stops,
        )
        self.rules = LiftRules(spells, self.sailing, sailing, jacking, jacking_h)

    def plan_job(self, job: Job, need: Need, available: Available, hire: Hire) -> Plan | None:
        last_start_h = self.estimator.last_start_h(job, hire)
        return plan_lift(self.env.now, job, need, available, hire, last_start_h, self.rules)

    def _calm(self, limits: Limits | None, planned_h: float) -> Calm:
        described = self.described
        return self.world.forecast.calm(limits or described, described.wind_height_m, planned_h)


def _times_near_window(calm: Calm, hours: float) -> Spans:
    """Return the times at which a window of so many hours is near enough to take a job."""
    if not hours or calm.latest is ALWAYS:
        return ALWAYS
    starts = departures_in(calm.latest, hours)
    return Spans.covering((starts.first_h - LONGEST_WAIT_H).clip(0), starts.last_h + hours)
