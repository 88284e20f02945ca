"""Hire on demand. The policy decides when to call and release, and this module carries that out.

Some rules hold whatever the policy says. A call needs a free vessel and a job for it. A hire does
not begin where it could finish nothing, and ends on its day unless it may be extended. No call or
hire lies outside the vessel's years.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Final

from owsim.schema.amounts import Distribution
from owsim.simulation.access.spans import INSTANT_H
from owsim.simulation.clock import Process, next_midnight_h, until
from owsim.simulation.decisions.asking import Decisions
from owsim.simulation.decisions.views import CharterView, HireView, next_question_h
from owsim.simulation.resources.hires import Hire
from owsim.simulation.streams import Purpose
from owsim.simulation.vessels.fleet import Fleet
from owsim.simulation.vessels.hiring import Hiring
from owsim.units import HOURS_PER_DAY

_SETTLING_H: Final = 10 * INSTANT_H  # a vessel that arrives is offered work before it may leave


class Chartering(Hiring):
    """A process that reviews a charter's requests, and calls and releases its vessels."""

    def __init__(
        self,
        fleets: list[Fleet],
        start_vessel: Callable[[Hiring, Hire], None],
        decisions: Decisions,
    ) -> None:
        Hiring.__init__(self, fleets, start_vessel)
        terms, requests = self.hires.described.charter, self.hires.requests
        assert terms is not None and requests is not None
        self._terms, self._requests, self._decisions = terms, requests, decisions
        self._world = self.hires.worlds[0]  # this farm's policy decides
        self._term_h: float = terms.days * HOURS_PER_DAY
        self._no_call_until_h = self.hires.from_h
        # On a single farm, the built-in rule names the times at which its answer can change.
        self._asks_daily = decisions.decides_calls or len(fleets) > 1
        self._calls = 0
        self._released_h = -math.inf  # when a vessel last left
        self._ask_again_h: dict[Hire, float] = {}

    def call_vessels(self) -> Process:
        env, requests = self._env, self._requests
        self._book_those_agreed()
        while True:
            requests.admit_due()
            yield env.timeout(0)  # so that all events of this instant are counted
            for hire in self.hires.idle:
                if self.is_over(hire):
                    hire.alarm.wake_for(env.now)
            again_h = self._call_while_wanted()
            yield from requests.alarm.sleep_until(min(again_h, requests.next_ask_h()))

    # Releasing

    def is_over(self, hire: Hire) -> bool:
        now_h = self._env.now
        if hire.is_released or now_h >= hire.work_until_h - INSTANT_H:
            return True
        if now_h < max(hire.start_h, 0.0) + _SETTLING_H / 2:
            return False
        estimators, own = self._decisions.estimators, self.fleets[0].estimator
        view = HireView(self.hires, self._requests, estimators, hire, own)
        hire.is_released = self._decisions.should_release(view, self._world)
        self._ask_again_h[hire] = next_question_h(view)
        if not hire.is_released and now_h >= hire.new_jobs_until_h - INSTANT_H:
            self._extend(hire)
        return hire.is_released

    def _extend(self, hire: Hire) -> None:
        """Let a vessel that is kept beyond its term take new jobs, unless a job is half done."""
        if not self._requests.under_way:
            hire.new_jobs_until_h = math.inf
            for fleet in self.fleets:
                fleet.call_coordinator()

    def next_review_h(self, hire: Hire) -> float:
        now_h = self._env.now
        times_h = [max(hire.start_h, 0.0) + _SETTLING_H, hire.end_h]
        times_h.append(self._ask_again_h.get(hire, math.inf))
        times_h.append(self.hires.paid_until_h(hire))
        times_h += [fleet.estimator.next_closure_h(now_h) for fleet in self.fleets]
        return min([next_midnight_h(now_h), *[h for h in times_h if h > now_h + INSTANT_H]])

    def on_release(self, hire: Hire) -> None:
        now_h = self._released_h = self._env.now
        self._ask_again_h.pop(hire, None)
        has_ready_job = len(self._requests.stake_mw) > len(self._requests.ready_h)
        if has_ready_job and now_h < hire.start_h + 2 * _SETTLING_H:
            # Otherwise a policy that releases each vessel on arrival would call for ever.
            self._no_call_until_h = next_midnight_h(now_h)
        self._requests.alarm.wake_for(now_h)

    # Calling

    def _call_while_wanted(self) -> float:
        """Call vessels while the policy wants them. Return when to ask again if nothing changes."""
        now_h, hires, requests = self._env.now, self.hires, self._requests
        while hires.slots.count < hires.slots.capacity:
            view = CharterView(hires, requests, self._decisions.estimators)
            if view.jobs_with_berth <= view.vessels_without_work:
                break
            if now_h < self._no_call_until_h:
                return self._no_call_until_h
            if not self._decisions.should_call(view, self._world):
                tomorrow_h = next_midnight_h(now_h) if self._asks_daily else math.inf
                return min(next_question_h(view), tomorrow_h)
            start_h = now_h + requests.notice_h
            if now_h == self._released_h:
                booked_h = self.fleets[0].estimator.return_h(requests)
                if booked_h < start_h and self._first_useful_h(booked_h) <= booked_h + INSTANT_H:
                    start_h = booked_h
            if (useful_h := self._first_useful_h(start_h)) > start_h + INSTANT_H:
                return useful_h - requests.notice_h
            self._released_h = -math.inf
            start_h = self._drawn_start_h(start_h)
            hire = self._on_terms(start_h, start_h + self._term_h, self._terms.mobilisation_cost)
            self._start_vessel(self, hire)
        return math.inf

    def _first_useful_h(self, start_h: float) -> float:
        requests, term_h = self._requests, self._term_h
        return min(
            [f.estimator.first_useful_start_h(requests, start_h, term_h) for f in self.fleets]
        )

    def _drawn_start_h(self, planned_h: float) -> float:
        """Draw when a vessel arrives. It may be late, but is early only if there is work for it."""
        days, streams = self._terms.mobilisation_days, self._world.streams
        if not isinstance(days, Distribution):
            return planned_h
        key, self._calls = streams.key("mobilisation", self.hires.name), self._calls + 1
        draw = streams.at(key, 0, Purpose.TIMING, self._calls).random()
        asked_h = planned_h - self._requests.notice_h
        ready_h: float = max(asked_h + days.shape.quantile(draw) * HOURS_PER_DAY, self._env.now)
        work_h = min([fleet.estimator.next_work_h(self._requests) for fleet in self.fleets])
        return max(ready_h, min(work_h, planned_h))

    def _book_those_agreed(self) -> None:
        """Book the charters that `today` lists as agreed."""
        for world in self.hires.worlds:
            hour_of = world.calendar.hour_of
            for agreed in world.scenario.today.charters.values():
                if agreed.vessel == self.hires.name:
                    start_h = hour_of(agreed.start) if agreed.start else 0.0
                    end_h = hour_of(agreed.end) if agreed.end else start_h + self._term_h
                    hire = self._on_terms(start_h, end_h, agreed.mobilisation_cost)
                    hire.called_h = 0.0
                    self.hires.booked.append(hire)
                    if start_h <= self._requests.notice_h:
                        self._start_vessel(self, hire)
                    else:
                        self._env.process(self._mobilise_in_time(hire))

    def _mobilise_in_time(self, hire: Hire) -> Process:
        """Start a booked vessel when it must mobilise. Until then, its slot is free for calls."""
        yield until(self._env, hire.start_h - self._requests.notice_h)
        self._start_vessel(self, hire)

    def _on_terms(self, start_h: float, end_h: float, cost: float) -> Hire:
        """Make a hire, with the limits on its work that the charter's `extend` sets."""
        last_h = self.hires.until_h
        hire = Hire(self._world, min(start_h, last_h), min(end_h, last_h), cost)
        if self._terms.extend != "never":
            hire.work_until_h = last_h
        if self._terms.extend == "clear_backlog":
            hire.new_jobs_until_h = math.inf
        return hire
