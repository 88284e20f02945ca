"""What a policy sees. Views are read-only, and show the forecast but never the weather to come.

Times are hours from the start of the run. Money is at the prices of the start. A view shows the
present state, so note its values if you need them later.
"""

from __future__ import annotations

import math
from datetime import date

from owsim.schema.strategy import Policy as PolicyKeys
from owsim.schema.vessels import Charter
from owsim.simulation.access.spans import INSTANT_H
from owsim.simulation.jobs.job import Job
from owsim.simulation.jobs.requests import Requests
from owsim.simulation.jobs.tasks import STOP_PRIORITY, Step
from owsim.simulation.planning.estimates import Estimate, Estimator, revenue_of
from owsim.simulation.resources.hires import Hire, Hires
from owsim.simulation.turbines.asset import LiveAsset
from owsim.simulation.world import World
from owsim.units import HOURS_PER_DAY, Floats

Estimators = dict[Step, list[Estimator]]  # of the fleets that could do each step


class ForecastView:
    """The forecast in hand, hour by hour from now, for up to 14 days.

    It is perfect unless the scenario gives `site.forecast`.
    """

    def __init__(self, world: World) -> None:
        self._world = world

    def hs_m(self, hours: float = 72) -> Floats:
        """The significant wave height."""
        return self._world.forecast.hs_m(self._world.env.now, _hours_ahead(hours))

    def wind_ms(self, hours: float = 72) -> Floats:
        """The wind at the highest hub."""
        return self._world.forecast.wind_ms(self._world.env.now, _hours_ahead(hours))


def _hours_ahead(hours: float) -> int:
    if not 1 <= hours <= 14 * 24:
        raise ValueError(f"a forecast covers from 1 to 336 hours, not {hours:g}")
    return math.ceil(hours)


class View:
    """What every view shows. A shared vessel's view is of the first farm that has work for it."""

    _world: World

    @property
    def now_h(self) -> float:
        """The present time."""
        return self._world.env.now

    @property
    def date(self) -> date:
        """Today's date."""
        return self._world.moment(self._world.env.now).date()

    @property
    def price_per_mwh(self) -> float:
        """This hour's market price."""
        return self._world.market_price_per_mwh(self._world.env.now)

    @property
    def forecast(self) -> ForecastView:
        """The forecast in hand."""
        return ForecastView(self._world)

    @property
    def rules(self) -> PolicyKeys:
        """The keys of the scenario's section `policy`."""
        return self._world.policy_keys


class JobView(View):
    """A job, for `rank` and `should_repair`."""

    def __init__(self, job: Job, estimators: Estimators) -> None:
        self._world, self._job, self._estimators = job.asset.world, job, estimators

    @property
    def number(self) -> int:
        """The job's number on its farm, counted from 0."""
        return self._job.number

    @property
    def farm(self) -> str:
        """The name of its farm in a cluster; otherwise empty."""
        return self._world.name

    @property
    def asset(self) -> str:
        """The name of its turbine, cable or substation."""
        return self._job.asset.name

    @property
    def position_km(self) -> tuple[float, float] | None:
        """Its asset's place east and north on the farm's map; None without coordinates."""
        return _position_km(self._job.asset)

    @property
    def component(self) -> str:
        """Its subsystem, or the name of its service."""
        return self._job.task.label.component

    @property
    def name(self) -> str:
        """The name of its failure or service."""
        return self._job.task.label.name

    @property
    def kind(self) -> str:
        """`corrective`, `planned`, `preventive`, `retrofit`, `service` or `false_alarm`."""
        return self._job.task.label.kind

    @property
    def priority(self) -> float:
        """The task's priority: by default 2 for a stop, 1 for other repairs and 0 for services."""
        job = self._job
        is_stop = job.output == 0.0 or job.work_stop is not None
        return STOP_PRIORITY if is_stop and job.task.has_usual_priority else job.task.priority

    @property
    def has_own_priority(self) -> bool:
        """Whether the scenario gives its task a `priority`."""
        return not self._job.task.has_usual_priority

    @property
    def turbines_stopped(self) -> int:
        """How many turbines this job keeps stopped."""
        job = self._job
        return len(job.asset.behind) or 1 if job.output == 0.0 or job.work_stop is not None else 0

    @property
    def power_at_stake_mw(self) -> float:
        """The rated power that finishing the job would bring back."""
        return self._job.power_at_stake_mw

    @property
    def raised_h(self) -> float:
        """When the job was raised; negative if it was open before the run."""
        return self._job.raised_h

    @property
    def remaining_work_h(self) -> float:
        """The hours of work that are left in its present stage."""
        return self._job.remaining_h

    @property
    def is_begun(self) -> bool:
        """Whether a vessel has been sent for it before."""
        return self._job.is_begun

    @property
    def parts_cost(self) -> float:
        """The cost of its parts."""
        return self._job.size.parts_cost

    @property
    def estimate(self) -> Estimate:
        """The estimate for the farm's own vessel if that is in time, or else the best charter's."""
        job, best = self._job, None
        for estimator in self._estimators[job.task.steps[job.step.position]]:
            estimate = estimator.estimate(job)
            if best is None or _merit(estimate) > _merit(best):
                best = estimate
        finish_h = self.now_h + job.remaining_h
        return best or Estimate(None, False, finish_h, 0.0, revenue_of(job, finish_h))


def _merit(estimate: Estimate) -> tuple[bool, bool, float, float]:
    is_in_time = estimate.finish_h < math.inf
    is_own = is_in_time and not estimate.needs_charter
    gain = estimate.revenue - estimate.vessel_cost
    return is_own, estimate.needs_charter, gain, -estimate.finish_h


class CharterView(View):
    """A vessel that is hired on demand and the jobs that ask for it, for `should_call`."""

    def __init__(self, hires: Hires, requests: Requests, estimators: Estimators) -> None:
        self._hires, self._requests, self._estimators = hires, requests, estimators
        with_work = [each for each in hires.worlds if requests.jobs_on[each.index]]
        self._world = with_work[0] if with_work else hires.last_world
        self._again_h = math.inf

    @property
    def vessel(self) -> str:
        """Its name under `vessels`."""
        return self._hires.name

    @property
    def terms(self) -> Charter:
        """The keys of its `charter`."""
        assert self._hires.described.charter is not None
        return self._hires.described.charter

    @property
    def day_rate(self) -> float:
        """What a day on hire costs."""
        return self._hires.described.day_rate

    @property
    def committed_days_left(self) -> float:
        """The days of this year of the run that will be paid for even if no hire uses them."""
        return self._hires.committed_h_left(self.now_h) / HOURS_PER_DAY

    @property
    def jobs(self) -> tuple[JobView, ...]:
        """The jobs that are ready, or will be when a vessel called now arrives; oldest first."""
        jobs = sorted(self._requests.stake_mw, key=lambda job: job.serial)
        return tuple([JobView(job, self._estimators) for job in jobs])

    @property
    def job_count(self) -> int:
        """The same as `len(jobs)`, but quicker for a long backlog."""
        return len(self._requests.stake_mw)

    @property
    def jobs_with_berth(self) -> int:
        """How many of the jobs are not waiting for a berth at the quay."""
        return len(self._requests.stake_mw) - len(self._requests.without_berth)

    @property
    def turbines_at_quay(self) -> int:
        """How many of the jobs are turbines that are to be towed back."""
        return len(self._requests.at_quay)

    @property
    def has_work_under_way(self) -> bool:
        """Whether any of the jobs is half done."""
        return bool(self._requests.under_way)

    @property
    def waiting_since_h(self) -> float:
        """When the job that has waited longest first asked; infinite if none waits."""
        return self._requests.oldest_h()

    @property
    def power_at_stake_mw(self) -> float:
        """The rated power that the jobs hold back, with each asset counted once."""
        return sum(self._requests.held_back_mw)

    @property
    def lost_capacity(self) -> float:
        """`power_at_stake_mw` as a share of the rated power of the vessel's operating farms."""
        farms = [
            w for w in self._hires.worlds if w.calendar.opens_h <= self.now_h and not w.is_over
        ]
        rated_mw: float = sum([world.scenario.plant.rated_power_mw for world in farms])
        return self.power_at_stake_mw / rated_mw if farms else 0.0

    @property
    def vessels_without_work(self) -> int:
        """How many vessels of this charter are mobilising or idle."""
        return len([hire for hire in self._hires.called if not hire.has_work])

    def ask_again_at(self, time_h: float) -> None:
        """Have the question asked again at this time, as well as at the usual times."""
        if time_h > self.now_h + INSTANT_H:
            self._again_h = min(self._again_h, time_h)


class HireView(CharterView):
    """An idle vessel on charter, for `should_release`. It shows all that a `CharterView` does."""

    def __init__(
        self, hires: Hires, requests: Requests, estimators: Estimators, hire: Hire, own: Estimator
    ) -> None:
        CharterView.__init__(self, hires, requests, estimators)
        self._hire, self._own = hire, own

    @property
    def start_h(self) -> float:
        """When the hire began."""
        return self._hire.start_h

    @property
    def end_h(self) -> float:
        """When its agreed days are over."""
        return self._hire.end_h

    @property
    def is_past_term(self) -> bool:
        """Whether its agreed days are over."""
        return self.now_h >= self._hire.end_h - INSTANT_H

    @property
    def is_paid_for(self) -> bool:
        """Whether today's rate is paid even if the vessel leaves."""
        return self.now_h < self._hires.paid_until_h(self._hire) - INSTANT_H

    @property
    def farm(self) -> str | None:
        """The farm in which it lies; None in port."""
        return None if self._hire.at is None else self._hire.at.world.name

    @property
    def position_km(self) -> tuple[float, float] | None:
        """Its place on that farm's map; None in port or without coordinates."""
        return None if self._hire.at is None else _position_km(self._hire.at)

    @property
    def is_in_closure(self) -> bool:
        """Whether the vessel is in its closed season, or in a week or more without technicians."""
        now_h = self.now_h
        return all([each.begin_h(now_h) > now_h for each in self._own.siblings])  # noqa: C419

    @property
    def next_work_h(self) -> float:
        """When a job could begin, weather aside; infinite if the vessel could finish none."""
        return min([each.next_work_h(self._requests) for each in self._own.siblings])

    @property
    def cost_of_waiting(self) -> float:
        """The day rate until `next_work_h`."""
        return self._own.cost_of_waiting(self._hire, self.next_work_h)

    @property
    def cost_of_calling_again(self) -> float:
        """The cost of a new call, with the revenue and the quay fees that its delay would cost."""
        return self._own.cost_of_calling_again(self._requests, self.next_work_h)


def _position_km(asset: LiveAsset) -> tuple[float, float] | None:
    return (asset.x_km, asset.y_km) if asset.has_place else None


def next_question_h(view: CharterView) -> float:
    """Return the time that the policy gave to `ask_again_at`; infinite if it gave none."""
    return view._again_h
