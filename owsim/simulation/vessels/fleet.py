"""A fleet: the vessels of one entry of `vessels`, as the coordinator sees them at one farm.

Farms that share an entry each have their own fleet, with that farm's windows and queues. Such
fleets are *siblings*, and draw on the same `Hires`. A fleet's *rivals* are the fleets that may be
waiting for its vessels, its technicians or its assets. A fleet is *due* when it is worth planning
for.
"""

from __future__ import annotations

import math
from abc import abstractmethod
from typing import Any, ClassVar, Final

from owsim.schema.amounts import expected_value
from owsim.schema.vessels import Vessel
from owsim.simulation.access.rosters import Roster
from owsim.simulation.access.spans import ALWAYS, INSTANT_H, NEVER, Spans
from owsim.simulation.access.windows import Need, Windows
from owsim.simulation.clock import Appointment, Process, until
from owsim.simulation.jobs.job import Job
from owsim.simulation.jobs.queues import JobQueue, have_jobs
from owsim.simulation.jobs.tasks import Step
from owsim.simulation.planning.estimates import Estimator
from owsim.simulation.planning.plans import Available, Plan
from owsim.simulation.planning.sailing import Sailing
from owsim.simulation.planning.shortlist import Shortlist
from owsim.simulation.planning.stops import would_stop_for_long
from owsim.simulation.resources.hires import Hire, Hires, times_closed
from owsim.simulation.resources.shore import Shore
from owsim.simulation.world import World
from owsim.units import HOURS_PER_DAY

_LONG_CLOSURE_H: Final = 7 * HOURS_PER_DAY
_LONGEST_STAND_DOWN_H: Final = 12.0  # assumed


class Fleet:
    """The base class of fleets. A subclass sets `operations` and `vessel_process`, and plans."""

    operations: ClassVar[tuple[str, ...]] = ()
    vessel_process: ClassVar[Any] = None  # a subclass of `HiredVessel`
    planner = ""  # fleets with the same planner are planned together
    chooses_first = True  # if so, it gets technicians before the fleets that make trips
    windows: Windows
    estimator: Estimator

    def __init__(self, world: World, hires: Hires, shore: Shore, next_plan: Appointment) -> None:
        """`next_plan` is the coordinator's appointment, which a fleet may bring forward."""
        self.world, self.env, self.hires, self.shore = world, world.env, hires, shore
        self.described: Vessel = hires.described
        self.index = list(world.scenario.vessels).index(hires.name)
        self.sailing = Sailing(world, hires)
        described = self.described
        self.rosters = shore.workforce.rosters(
            world, hires.name, described.shift, described.own_crew
        )
        self.takes_jobs_at_sea = False  # if False, its vessels get work only when they are idle
        self.queues: list[JobQueue] = []
        self.queue_of: dict[Step, JobQueue] = {}
        # The queues whose work has its own weather limits, each with the times to set out for it.
        self.limited_queues: list[tuple[JobQueue, Spans]] = []
        self.due_h = math.inf  # when it is next worth planning for
        self.is_due_at_first_chance = False  # if so, nothing can bring `due_h` further forward
        self.stood_down_since_h: float | None = None
        self._next_plan = next_plan
        # The coordinator fills these in.
        self.siblings: list[Fleet] = []  # includes this fleet
        self.rivals: list[Fleet] = []  # includes this fleet
        self.group = 0  # fleets with the same number are planned together

    # Setting up

    @abstractmethod
    def set_up(self) -> None:
        """Work out `windows`, and whatever else stays the same throughout the run."""

    def meet_siblings(self) -> None:
        """Finish setting up, now that every sibling has its windows."""
        closed, calendar = self.described.closed, self.world.calendar
        on_duty = Spans.union([roster.duty for roster in self.rosters]) & ~self.windows.closed
        idle = (~on_duty & calendar.whole).at_least(_LONG_CLOSURE_H)
        closures = Spans.union([idle, calendar.season(closed) if closed else NEVER])
        self.estimator = Estimator(
            self.world, self.hires, closures, self.hours_for, self.queues, self.shore.parts
        )

    def build_windows(
        self,
        overhead_h: float,
        shifts: list[list[Roster]] | None = None,
        leaves_late: bool = True,
        reachable: Spans | None = None,
        uses_port: bool = False,
    ) -> Windows:
        """Build the fleet's windows from its limits and closures. See `Windows` for the options."""
        world, described, site = self.world, self.described, self.world.scenario.site
        open_hours = world.calendar.whole
        if described.daylight_only:
            assert site.latitude is not None and site.longitude is not None
            open_hours &= world.calendar.daylight(site.latitude, site.longitude, site.utc_offset_h)
        calm = world.forecast.calm(described, described.wind_height_m, self.planned_h(overhead_h))
        closed, shifts = times_closed(world, described), shifts or [self.rosters]
        port_open = self.sailing.port_open if uses_port else ALWAYS
        lead_h = (overhead_h + world.scenario.rules.set_up_h) / 2  # out and home take equally long
        return Windows(
            self.index, shifts, open_hours, calm, closed, overhead_h, leaves_late, reachable,
            port_open, lead_h,
        )  # fmt: skip

    def planned_h(self, overhead_h: float) -> float:
        """Return the longest operation, a shift or an unbroken job, for looking up `alpha`."""
        if self.described.alpha != "dnv":
            return 0.0  # only `alpha: dnv` reads it, and going through every task is slow
        scenario = self.world.scenario
        unbroken_h = [
            expected_value(stage.work_h) + overhead_h
            for _, task in scenario.tasks()
            for _, stage in task.stages()
            if stage.unbroken and self.hires.name in scenario.vessels_serving(stage.vessel)
        ]
        return max([*(roster.shift.hours for roster in self.rosters), *unbroken_h], default=0.0)

    def enrol(self, step: Step) -> JobQueue | None:
        """Return the queue in which this step will wait; None if the fleet can never do it."""
        if (need := self.need_of(step)) is None:
            return None
        same = [queue for queue in self.queues if queue.need == need]
        if not same:
            access = self.windows.access_from_queue(need, self.world.index)
            same.append(JobQueue(need, self.world.ledger.add_access(access), self.announce_job))
            self.queues += same
            if need.calm is not None:
                times = self.windows.setting_out_for(need.calm.latest, need.least_work_h)
                self.limited_queues.append((same[0], times))
        self.queue_of[step] = same[0]
        self.estimator.enrol(step)
        return same[0]

    def need_of(self, step: Step) -> Need | None:
        if step.least_work_h > self.longest_work_h(step) + INSTANT_H:
            return None
        return Need(step.team, self.rosters_for(step), step.least_work_h, step.low_wind, step.calm)

    def longest_work_h(self, step: Step) -> float:
        """Return the most hours of work that a window could hold; negative if no team can do it."""
        rosters = self.rosters_for(step)
        return self.windows.longest_work_h(rosters) if rosters else -math.inf

    def rosters_for(self, step: Step) -> tuple[Roster, ...]:
        if step.team > (self.described.passengers or step.team):
            return ()
        return tuple(
            [each for each in self.rosters if each.can_supply(step.team, step.stage.skill)]
        )

    def hours_for(self, step: Step, work_h: float) -> float:
        """Return roughly the hours on hire for so much of a step's work, in fair weather."""
        described = self.described
        shift_h = max([roster.shift.hours for roster in self.rosters])
        daily_h = (
            max(shift_h - self.windows.overhead_h, 1.0) if shift_h < HOURS_PER_DAY else shift_h
        )
        jacking_h = described.jacking.hours if described.jacking else 0.0
        on_site_h = work_h * HOURS_PER_DAY / daily_h + HOURS_PER_DAY - shift_h
        return self.sailing.usual.transit_h + 2 * jacking_h + on_site_h

    # Planning

    @abstractmethod
    def plan(
        self, due: list[Fleet], waiting: Shortlist, available: Available
    ) -> list[tuple[Fleet, Hire, Plan]]:
        """Return plans for the vessels of a due group that can set out now, and change nothing."""

    def next_chance_h(self) -> float:
        """Return the first time from now at which a team could be sent out, as things stand."""
        if self.stood_down_since_h is not None or not self.hires.idle:
            return math.inf
        return self.windows.next_departure_h(self.env.now)

    def next_calm_h(self) -> float:
        """Return when next to set out for work that waits for weather within its own limits."""
        now_h, first_h = self.env.now, math.inf
        for queue, times in self.limited_queues:
            if queue.places:
                span = times.first_after(now_h)
                if times.start_of(span) <= now_h:
                    span += 1
                first_h = min(first_h, times.start_of(span))
        return first_h

    def announce_job(self) -> None:
        """Take note that a job has joined one of the fleet's queues."""
        self.call_coordinator()

    def call_coordinator(self) -> None:
        """Ask the coordinator to plan as soon as a team could set out."""
        if self.is_due_at_first_chance:
            return
        chance_h = self.next_chance_h()
        self.is_due_at_first_chance = chance_h < math.inf and (
            not self.takes_jobs_at_sea or chance_h <= self.env.now
        )
        if chance_h < self.due_h:
            self.due_h = chance_h
            self._next_plan.no_later_than(chance_h)

    def look_again(self) -> None:
        """Ask for a plan if any job waits, because people or a vessel have become free."""
        if not self.is_due_at_first_chance and have_jobs(self.queues):
            self.call_coordinator()

    def tell_rivals(self) -> None:
        """Tell the rival fleets and the quays that a vessel or its people are free again."""
        for fleet in self.rivals:
            fleet.look_again()
        if self.shore.short_of_teams:
            self.shore.wake_quays()

    # Standing down

    def stand_down(self) -> None:
        """Keep the whole fleet from setting out, as one vessel has met weather beyond its limits.

        Vessels that lie in the farm wait until the weather has passed. Vessels from port wait until
        the shift ends, or for 12 hours at most.
        """
        now_h, real = self.env.now, self.windows.calm.real
        if self.stood_down_since_h is None and real is not None:
            self.stood_down_since_h = now_h
            ends_h = [each.duty.end_of_span_at(now_h) or now_h for each in self.rosters]
            until_h = min(max(ends_h), now_h + _LONGEST_STAND_DOWN_H)
            if self.described.way.lives_offshore or self.described.based_on:
                until_h = real.resumes_at(now_h)
            self.env.process(self._stand_by_again(until_h))

    def end_stand_down(self) -> None:
        if (since_h := self.stood_down_since_h) is not None:
            self.world.ledger.stand_downs.add(self.index, since_h, self.env.now)
            self.stood_down_since_h = None

    def _stand_by_again(self, time_h: float) -> Process:
        yield until(self.env, time_h)
        self.end_stand_down()
        self.call_coordinator()


class SingleJobFleet(Fleet):
    """Vessels that take one job at a time. Jobs choose in order of urgency, by `_best_plan`."""

    planner = "single jobs"

    @abstractmethod
    def plan_job(self, job: Job, need: Need, available: Available, hire: Hire) -> Plan | None:
        """Plan an idle vessel's voyage for one job; None if it cannot set out for that job now."""

    def plan(
        self, due: list[Fleet], waiting: Shortlist, available: Available
    ) -> list[tuple[Fleet, Hire, Plan]]:
        now_h, available = self.env.now, available.copy()
        free = [
            (fleet, hire)
            for fleet in due
            if isinstance(fleet, SingleJobFleet) and fleet.stood_down_since_h is None
            for hire in fleet.hires.idle
        ]
        chosen: list[tuple[Fleet, Hire, Plan]] = []
        waiting.begin_round()
        while free and (job := waiting.most_urgent()) is not None:
            if job.asset.booked_from_h < math.inf:
                waiting.pass_over()
                continue
            able = [(fleet, hire) for fleet, hire in free if job.step in fleet.queue_of]
            willing = [(f, h) for f, h in able if now_h < h.new_jobs_until_h or job.is_under_way]
            if (best := _best_plan(job, willing, available)) is not None:
                _, taken, plan = best
                waiting.take()
                free = [(fleet, hire) for fleet, hire in free if hire is not taken]
                for roster, headcount in plan.crew.items():
                    available[roster.pool_index] -= headcount
                chosen.append(best)
            elif len(willing) < len(able) or any(fleet.may_suit_others(job) for fleet, _ in able):
                waiting.skip_job()
            else:
                waiting.skip_queue()
        return chosen

    def may_suit_others(self, job: Job) -> bool:
        """Whether a job further down the queue might fit, although this job does not."""
        return would_stop_for_long(job) or self.sailing.usual.transits_differ


def _best_plan(
    job: Job, vessels: list[tuple[SingleJobFleet, Hire]], available: Available
) -> tuple[Fleet, Hire, Plan] | None:
    """Return the plan that does the most work. Among equals, the one that ends first wins."""
    best: tuple[Fleet, Hire, Plan] | None = None
    most_h, first_h = -1.0, math.inf
    for fleet, hire in vessels:
        plan = fleet.plan_job(job, fleet.queue_of[job.step].need, available, hire)
        if plan is not None:
            work_h, done_h = (
                round(sum([each.work_h for each in plan.visits]), 6),
                plan.visits[-1].end_h,
            )
            if work_h > most_h or (work_h == most_h and done_h < first_h):
                best, most_h, first_h = (fleet, hire, plan), work_h, done_h
    return best
