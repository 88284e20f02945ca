"""The process of a vessel, from its call to its release."""

from __future__ import annotations

import math
from abc import abstractmethod

import numpy as np

from owsim.simulation.access.spans import INSTANT_H, Spans
from owsim.simulation.clock import Process, until
from owsim.simulation.ledger import Move
from owsim.simulation.planning.crews.calls import TimedMove
from owsim.simulation.planning.plans import Plan
from owsim.simulation.resources.hires import Hire
from owsim.simulation.resources.technicians import CrewsOut
from owsim.simulation.turbines.asset import LiveAsset
from owsim.simulation.vessels.fleet import Fleet
from owsim.simulation.vessels.hiring import Hiring
from owsim.simulation.world import World
from owsim.units import HOURS_PER_DAY, HOURS_PER_YEAR


class HiredVessel:
    """One vessel for the length of one hire. Each way of working defines `carry_out`."""

    has_errands = False  # whether it also makes voyages of its own, such as crew changes

    def __init__(self, hiring: Hiring, hire: Hire) -> None:
        self.hiring, self.hires, self.hire = hiring, hiring.hires, hire
        self.fleet = hiring.fleets[0]  # the fleet that gave it its present plan
        self.env, self.board = self.fleet.env, self.fleet.shore.board
        self.plan: Plan | None = None
        self.voyage, self._departed_h = 0, 0.0  # of its present plan
        self.crews = CrewsOut()
        self._move: tuple[Move, TimedMove] | None = None  # the move that it is making
        self._broken_since_h = 0.0
        self._breakdown_rng: np.random.Generator | None = None  # draws its breakdowns
        self._slot = self.hires.slots.request()
        if self._slot.triggered:
            self.hires.called.append(hire)

    @abstractmethod
    def carry_out(self, plan: Plan) -> Process:
        """Do the plan's visits, release their assets, and end when the vessel is free again."""

    def serve(self) -> Process:
        """Mobilise; then wait for a plan and carry it out, until the hire is over."""
        env, hires, hire = self.env, self.hires, self.hire
        yield self._slot
        if hire not in hires.called:
            hires.called.append(hire)
        if env.now < hire.end_h:  # otherwise an earlier hire held the vessel past this one's end
            hire.called_h = min(hire.called_h, env.now)
            if env.now > 0.0:  # a hire that began before the run keeps its date
                hire.start_h = max(hire.start_h, env.now)
            yield until(env, hire.start_h)
            hire.is_begun = True
            self._draw_breakdown(env.now)
            hires.idle.append(hire)
            for fleet in self.hiring.fleets:
                fleet.call_coordinator()
            while self.plan is not None or not self.hiring.is_over(hire):
                is_free = self.has_errands and self.plan is None
                errand_h = self.look_for_errand() if is_free else math.inf
                if self.plan is not None:
                    yield from self.carry_out(self.plan)
                    self._come_back()
                elif hire.breaks_h <= env.now:
                    hires.idle.remove(hire)
                    yield from self.lie_broken(math.inf)
                    hires.idle.append(hire)
                    self.fleet.tell_rivals()
                else:
                    review_h = self.hiring.next_review_h(hire)
                    yield hire.alarm.call(min(review_h, errand_h, hire.breaks_h))
            hires.idle.remove(hire)
        hires.record_hire(hire, env.now)
        hires.called.remove(hire)
        hires.slots.release(self._slot)
        self.hiring.on_release(hire)

    def lie_broken(self, at_most_until_h: float) -> Process:
        """Wait out a breakdown. A vessel without a job may be released meanwhile."""
        env, hire, breakdowns = self.env, self.hire, self.hires.described.breakdowns
        assert breakdowns is not None
        mended_h = min(env.now + breakdowns.days * HOURS_PER_DAY, at_most_until_h)
        hire.is_broken, hire.free_h, self._broken_since_h = (
            True,
            max(hire.free_h, mended_h),
            env.now,
        )
        self._draw_breakdown(hire.breaks_h)
        while env.now < mended_h and (self.plan is not None or not self.hiring.is_over(hire)):
            yield from hire.alarm.sleep_until(min(mended_h, self.hiring.next_review_h(hire)))
        self._end_breakdown()

    def _draw_breakdown(self, after_h: float) -> None:
        """Draw the next breakdown, in calendar time. One that falls during another follows it."""
        hires, breakdowns = self.hires, self.hires.described.breakdowns
        if breakdowns is not None and breakdowns.rate_per_year:
            if self._breakdown_rng is None:
                hires.streams_used += 1
                self._breakdown_rng = hires.worlds[0].streams.of_vessel(
                    hires.name, hires.streams_used
                )
            mean_h = HOURS_PER_YEAR / breakdowns.rate_per_year
            self.hire.breaks_h = after_h + self._breakdown_rng.exponential(mean_h)

    def _end_breakdown(self) -> None:
        for ledger, index in self.hires.ledgers if self.hire.is_broken else ():
            ledger.breakdowns.add(index, self.hire.number, self._broken_since_h, self.env.now)
        self.hire.is_broken = False

    def look_for_errand(self) -> float:
        """Begin any errand that is due, such as a crew change. Return when to look again."""
        return math.inf

    def begin(self, fleet: Fleet, plan: Plan) -> None:
        """Take a plan: its crew comes aboard, and its teams set out for their jobs."""
        self.set_out(fleet, plan)
        for visit in plan.visits:
            self.board.assign(visit.job)
            self.board.claim(visit, self.voyage)

    def set_out(self, fleet: Fleet, plan: Plan) -> None:
        """Begin a voyage, or add to the one that is under way."""
        hire, now_h = self.hire, self.env.now
        if self.plan is None:
            self.hires.idle.remove(hire)
            self.hires.away.append(hire)
            self.voyage, self._departed_h = fleet.world.region.voyages, now_h
            fleet.world.region.voyages += 1
            hire.has_work = bool(plan.visits)
            hire.alarm.wake_for(now_h)
        self.fleet, self.plan, hire.plan, hire.free_h = fleet, plan, plan, plan.end_h
        self.crews.send_out(plan.crew, now_h)

    def move(self, kind: Move, target: LiveAsset | None, hours: float) -> Process:
        """Sail or tow to an asset, or to port if `target` is None; or jack up or down."""
        hire, now_h = self.hire, self.env.now
        self._move = kind, TimedMove(hire.at, target, now_h, now_h + hours)
        hire.at = target
        yield self.env.timeout(hours)
        self._end_move()

    def record_route(self, plan: Plan) -> float:
        """Write any moves of a voyage that `move` has not written. Return the hours sailed."""
        return plan.sailing_h

    def note_setback(self, real: Spans, from_h: float, is_aborted: bool = False) -> None:
        """Record an aborted voyage, and any hours since `from_h` in weather beyond the limits."""
        now_h = self.env.now
        if (caught_h := real.hours_outside(from_h, now_h)) > INSTANT_H or is_aborted:
            for ledger, _ in self.hires.ledgers:
                ledger.setbacks.add(self.hire.number, is_aborted, caught_h, now_h)

    def close_books(self, world: World) -> None:
        """Write the rows that the end of a farm's run cuts short, unless other farms carry on."""
        now_h = self.env.now
        self.crews.close_books(self.voyage, now_h, world)
        if world is self.hires.last_world:
            self._end_breakdown()
        if world is self.hires.last_world and (plan := self.plan) is not None:
            self._end_move()
            sailed_h = self.record_route(plan)
            if now_h < plan.end_h:
                sailed_h *= (now_h - self._departed_h) / (plan.end_h - self._departed_h)
            self._record_voyage(sailed_h)

    def _end_move(self) -> None:
        if self._move is not None:
            kind, move = self._move
            origin, target, now_h = move.origin, move.target, self.env.now
            self.hires.record_move(self.hire, kind, origin, target, move.start_h, now_h)
            self._move = None

    def _come_back(self) -> None:
        assert self.plan is not None
        hire = self.hire
        self._record_voyage(self.record_route(self.plan))
        self.crews.come_back(self.voyage, self.env.now)
        self.plan = hire.plan = None
        hire.has_work = False
        self.hires.away.remove(hire)
        self.hires.idle.append(hire)
        self.fleet.tell_rivals()

    def _record_voyage(self, sailing_h: float) -> None:
        for ledger, _ in self.hires.ledgers:
            ledger.voyages.add(
                self.voyage, self.hire.number, self._departed_h, self.env.now, sailing_h
            )
