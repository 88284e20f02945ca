"""Estimates when a fleet could do a job, and at what cost.

Every decision that looks ahead uses this estimate: whether to call or release a vessel, give a job
up, hire for a campaign, or skip a repair that does not pay. The estimate assumes fair weather. It
knows the vessels on hire, the dates of parts, the other jobs, closures, a charter's terms, and when
the farm or the vessel's years end. Money is at the prices of the start.

A *closure* is the vessel's closed season, or a week or more in which it has no technicians on duty.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

from owsim.schema.amounts import expected_value
from owsim.schema.vessels import Charter
from owsim.simulation.access.spans import INSTANT_H, Spans
from owsim.simulation.jobs.job import Job
from owsim.simulation.jobs.queues import JobQueue
from owsim.simulation.jobs.requests import Requests
from owsim.simulation.jobs.tasks import Leg, Step
from owsim.simulation.resources.hires import Hire, Hires, times_on_hire
from owsim.simulation.resources.parts import PartsDesk
from owsim.simulation.world import World
from owsim.units import HOURS_PER_DAY


class Estimate(NamedTuple):
    """When a job's main stage could be done in fair weather, and what that would cost and earn."""

    vessel: str | None
    """The vessel that would do the job best; None for work from shore."""
    needs_charter: bool
    """Whether that vessel is hired on demand."""
    finish_h: float
    """When the work would be done; infinite if the farm closes first."""
    vessel_cost: float
    """What the job would add to the hire, with its share of a call. Parts are not included."""
    revenue: float
    """What the repair would earn until the farm closes; infinite if the farm never does."""


class Estimator:
    """Makes the estimates for one fleet at one farm."""

    def __init__(
        self,
        world: World,
        hires: Hires,
        closures: Spans,
        hours_for: Callable[[Step, float], float],
        queues: list[JobQueue],
        parts: PartsDesk,
    ) -> None:
        """`hours_for` converts hours of a step's work into hours on hire."""
        self.world, self.closures = world, closures
        self._env, self._hires, self._queues, self._parts = world.env, hires, queues, parts
        self._hours_for = hours_for
        self._workable = ~closures & times_on_hire(world, hires.described)
        self._last_h = min(world.farm_closes_h, hires.until_h)  # no work is done after this
        self._rate_per_h: float = hires.described.day_rate / HOURS_PER_DAY
        self._books_ahead = any(each.policy_keys.book_ahead for each in hires.worlds)
        self._steps: list[Step] = []
        self.siblings = [self]  # the estimators of all the farms that share the vessels
        self.undecided: dict[Job, None] = {}  # repairs that have not had the go-ahead
        self._sharing_key = (math.nan, 0, 0)
        self._sharing = (0.0, 0.0)

    def enrol(self, step: Step) -> None:
        self._steps.append(step)

    # When

    def begin_h(self, ready_h: float) -> float:
        """Return the first time from `ready_h` outside a closure; infinite if it is too late."""
        begin_h = self.closures.lasts_until(ready_h)
        return begin_h if begin_h < self._last_h else math.inf

    def hours_of(self, job: Job) -> float:
        """Return how many hours on hire the job's step takes."""
        step = job.step
        work_h = job.size.work_h[step.position + 1] if step.leg is Leg.TOW_IN else job.remaining_h
        return self._hours_for(step, work_h)

    def finish_h(self, hours: float, from_h: float) -> float:
        """Return when so many workable hours have passed; infinite if the farm closes first."""
        finish_h = self._workable.time_after(from_h, hours)
        return finish_h if finish_h <= self.world.farm_closes_h else math.inf

    def last_start_h(self, job: Job, hire: Hire) -> float:
        """Return the last time at which work may begin, or the vessel gives the job up."""
        last_h = min(hire.work_until_h, self.world.farm_closes_h)
        if job.is_under_way:
            return last_h
        return min(last_h, hire.new_jobs_until_h, self.next_closure_h(self._env.now))

    def next_closure_h(self, time_h: float) -> float:
        """Return the start of the closure that contains this time, or else of the next one."""
        return self.closures.start_of(self.closures.first_after(time_h + INSTANT_H))

    def next_work_h(self, requests: Requests) -> float:
        """Return when a vessel on site could first begin a job here that it can still finish."""
        farm, first_h = self.world.index, math.inf
        for job in requests.stake_mw if requests.jobs_on[farm] else ():
            if job.asset.farm == farm:
                ready_h = max(requests.ready_h.get(job, 0.0), self._env.now)
                if (begin_h := self.begin_h(ready_h)) < first_h and self._ends_in_time(
                    job, begin_h
                ):
                    first_h = begin_h
                if first_h <= self.begin_h(self._env.now):
                    break
        return first_h

    def first_useful_start_h(self, requests: Requests, start_h: float, term_h: float) -> float:
        """Return the first time from `start_h` at which a hire could begin and finish a job.

        A hire does not begin in a closure, or too near a closure or the farm's end.
        """
        if not requests.jobs_on[self.world.index]:
            return math.inf
        if (begin_h := self.begin_h(start_h)) > start_h:
            return begin_h
        closes_h = self.next_closure_h(start_h)
        has_just_reopened = self.closures.end_of_span_at(start_h - 2 * INSTANT_H) is not None
        if has_just_reopened or start_h + term_h <= closes_h:
            closes_h = math.inf  # no later start would give the hire more time
        useful_h = math.inf
        for job in requests.stake_mw:
            if job.asset.world is self.world and self._ends_in_time(job, start_h):
                if start_h + self.hours_of(job) <= closes_h:
                    return start_h
                useful_h = self.begin_h(closes_h)
        return useful_h

    def return_h(self, requests: Requests) -> float:
        """Return when a vessel would be back, if it were released and called again now."""
        usual_h = self._env.now + requests.notice_h
        if not self._books_ahead:
            return usual_h
        work_h = min([each.next_work_h(requests) for each in self.siblings])
        return min(usual_h, max(requests.oldest_h() + requests.notice_h, work_h))

    def could_finish_a_job(self, start_h: float) -> bool:
        """Whether a hire from `start_h` could finish any job before the farm closes."""
        hours = [self.hours_of(place.job) for queue in self._queues for place in queue.places]
        hours += [self._hours_for(step, expected_value(step.stage.work_h)) for step in self._steps]
        return self.finish_h(min(hours, default=0.0), start_h) < math.inf

    def _ends_in_time(self, job: Job, from_h: float) -> bool:
        return self._last_h == math.inf or self.finish_h(self.hours_of(job), from_h) < math.inf

    # At what cost

    def cost_of_waiting(self, hire: Hire, until_h: float) -> float:
        """Return the cost of keeping an idle vessel on hire until `until_h`."""
        from_h = max(self._env.now, self._hires.paid_until_h(hire))
        return self._cost_of_hours(until_h - from_h, self._env.now)

    def cost_of_calling_again(self, requests: Requests, begin_h: float) -> float:
        """Return the cost of a new call, and of its delay to work that could begin at `begin_h`."""
        late_h = max(self.return_h(requests) - begin_h, 0.0)
        cost = self._cost_of_call(0.0, requests)
        for each in self.siblings:
            world = each.world
            per_mw = world.revenue_per_mw(begin_h, begin_h + late_h)
            at_quay = len([job for job in requests.at_quay if job.asset.world is world])
            cost += per_mw * requests.held_back_mw[world.index]
            cost += late_h / HOURS_PER_DAY * at_quay * world.scenario.port.fee_per_day
        return cost

    def estimate(self, job: Job) -> Estimate:
        """Estimate a job that still needs its go-ahead, or that waits for this fleet."""
        name, requests = self._hires.name, self._hires.requests
        hours, ready_h = self.hours_of(job), self._parts.expected_h(job)
        if requests is None:
            finish_h = self.finish_h(hours, ready_h)
            return Estimate(name, False, finish_h, 0.0, revenue_of(job, finish_h))
        ahead_h = self._hours_asked(requests, job) / self._hires.slots.capacity
        for hire in self._hires.called:
            begin_h = self.begin_h(max(ready_h, max(hire.free_h, self._env.now) + ahead_h))
            finish_h = self.finish_h(hours, begin_h)
            stays = begin_h < hire.new_jobs_until_h and finish_h <= hire.work_until_h
            if stays and ready_h <= max(hire.end_h, hire.free_h + ahead_h):
                paid_h = (
                    self._hires.paid_until_h(hire) if self._terms().release_early else hire.end_h
                )
                cost = self._cost_of_hours(min(finish_h - paid_h, hours), begin_h, ahead_h)
                return Estimate(name, True, finish_h, cost, revenue_of(job, finish_h))
        begin_h = max(ready_h, self._arrival_h(requests) + ahead_h)
        finish_h, cost = self.finish_h(hours, begin_h), self._cost_of_hours(hours, begin_h, ahead_h)
        if len(requests.stake_mw) == (1 if job in requests.stake_mw else 0):
            cost += self._share_of_call(job, requests)  # no other job wants a vessel anyway
        return Estimate(name, True, finish_h, cost, revenue_of(job, finish_h))

    def _share_of_call(self, job: Job, requests: Requests) -> float:
        """Return this job's share of the cost of a call.

        Undecided repairs share the call in proportion to what each would gain. So the repairs that
        cover their own days either all pay, or none does.
        """
        undecided = sum([len(each.undecided) for each in self.siblings])
        key = (self._env.now, undecided, self.world.region.jobs)
        if key != self._sharing_key:
            total = hours = 0.0
            for each in self.siblings:
                for other in each.undecided:
                    if (gain := each._gain(other, requests)) > 0.0:
                        total, hours = total + gain, hours + each.hours_of(other)
            self._sharing_key, self._sharing = key, (total, hours)
        total, hours = self._sharing
        gain = self._gain(job, requests)
        if job not in self.undecided or not 0.0 < gain <= total < math.inf:
            return self._cost_of_call(self.hours_of(job), requests)
        return self._cost_of_call(hours, requests) * gain / total

    def _gain(self, job: Job, requests: Requests) -> float:
        """Return what a repair would earn, less its parts and its days, with a call made now."""
        hours = self.hours_of(job)
        begin_h = max(self._parts.expected_h(job), self._arrival_h(requests))
        cost = job.size.parts_cost + self._cost_of_hours(hours, begin_h)
        return revenue_of(job, self.finish_h(hours, begin_h)) - cost

    def _arrival_h(self, requests: Requests) -> float:
        """Return when a vessel would arrive if it were called as soon as it may be."""
        return max(self._env.now, self._hires.from_h) + requests.notice_h

    def _cost_of_hours(self, hours: float, from_h: float, ahead_h: float = 0.0) -> float:
        """Return the day rate for these hours.

        Committed days are paid for anyway, so they are free unless the work ahead uses them up.
        """
        free_h = max(self._hires.committed_h_left(from_h) - ahead_h, 0.0)
        return max(hours - free_h, 0.0) * self._rate_per_h

    def _cost_of_call(self, used_h: float, requests: Requests) -> float:
        """Return all that a new hire costs, apart from the day rate for `used_h`."""
        terms = self._terms()
        days = max(terms.min_days_paid, 0.0 if terms.release_early else terms.days)
        free_h = self._hires.committed_h_left(self._arrival_h(requests))
        unused_h = max(days * HOURS_PER_DAY - max(used_h, free_h), 0.0)
        return terms.mobilisation_cost + terms.demobilisation_cost + unused_h * self._rate_per_h

    def _hours_asked(self, requests: Requests, job: Job) -> float:
        """Return the hours on hire that the other jobs with a request would take."""
        return sum([self.hours_of(each) for each in requests.stake_mw if each is not job])

    def _terms(self) -> Charter:
        assert self._hires.described.charter is not None
        return self._hires.described.charter


def revenue_of(job: Job, finish_h: float) -> float:
    """Return what a repair earns from `finish_h` until the farm closes.

    A job with no power at stake, such as a planned repair, is taken to save all of its asset's
    power.
    """
    power_mw = job.power_at_stake_mw or job.asset.power_mw
    return power_mw * job.asset.world.revenue_per_mw(finish_h, math.inf) if power_mw else 0.0
