"""Vessels that put several teams on turbines in one trip: CTVs, helicopters and SOVs."""

from __future__ import annotations

import math
from operator import attrgetter
from typing import Any, ClassVar

from owsim.simulation.access.forecast import Calm
from owsim.simulation.access.rosters import Roster
from owsim.simulation.access.spans import INSTANT_H, Spans
from owsim.simulation.clock import Process, until
from owsim.simulation.jobs.job import Job
from owsim.simulation.jobs.queues import JobQueue
from owsim.simulation.jobs.tasks import Step
from owsim.simulation.jobs.visits import Visit
from owsim.simulation.ledger import Cause, Move
from owsim.simulation.planning.crews.ties import plan_in_best_order
from owsim.simulation.planning.crews.trip import Trip, TripRules
from owsim.simulation.planning.crews.trips import plan_trips
from owsim.simulation.planning.plans import Available, Plan
from owsim.simulation.planning.shortlist import Shortlist
from owsim.simulation.resources.hires import Hire
from owsim.simulation.vessels.fleet import Fleet
from owsim.simulation.vessels.hiring import Hiring
from owsim.simulation.vessels.vessel import HiredVessel


class CrewVessel(HiredVessel):
    """A vessel on trips. It wakes only when a team begins or ends work, and when it is home."""

    def __init__(self, hiring: Hiring, hire: Hire) -> None:
        HiredVessel.__init__(self, hiring, hire)
        self._takes_jobs_at_sea = False
        self._keeps_routes = self.fleet.world.region.keeps_routes
        self._real: Spans | None = None  # the real calm spells, if the forecast can be wrong
        self._visits: list[Visit] = []  # the visits that are not over, in the order planned
        self._next: Visit | None = None  # the visit that begins or ends next
        self._next_h = math.inf
        self._unfinished: list[Job] = []  # these jobs queue again when the vessel is home
        self._claimed: list[Job] = []  # these jobs keep their assets until then

    def begin(self, fleet: Fleet, plan: Plan) -> None:
        """Take a plan. For a vessel that takes jobs at sea, the plan may extend its trip."""
        assert isinstance(fleet, CrewFleet) and isinstance(plan, Trip)
        for visit in plan.visits:
            # If the job keeps its turbine stopped already, the start of work needs no event.
            visit.is_at_work = visit.job.keeps_asset_stopped and visit.job.step.calm is None
            self._visits.append(visit)
        self._find_next()
        if self.plan is None:
            self._takes_jobs_at_sea, self._real = fleet.takes_jobs_at_sea, fleet.real_calm(plan)
        else:
            self.hire.alarm.wake_for(self._next_h if self._visits else plan.end_h)
        if plan.rules.lives_offshore:
            self.hire.at = plan.ends_at
        HiredVessel.begin(self, fleet, plan)

    def carry_out(self, plan: Plan) -> Process:
        """Begin and end each planned visit in its turn, unless the weather ends the trip first."""
        assert isinstance(plan, Trip)
        env, visits, real, trip = self.env, self._visits, self._real, plan
        now_h, is_aborted = env.now, False
        while visits or now_h < trip.end_h:
            wake_h = self._next_h if visits else trip.end_h
            if real is not None and visits:
                rough_h = real.lasts_until(max(now_h, _reaches_farm_h(plan)))
                if is_aborted := rough_h <= now_h:
                    self._turn_back(trip)
                    yield until(env, trip.end_h)
                    break
                if rough_h < wake_h - INSTANT_H:  # work that ends with the calm spell is done
                    wake_h = rough_h
            if self._takes_jobs_at_sea and trip.is_open(now_h):  # a further plan may wake it sooner
                yield from self.hire.alarm.sleep_until(wake_h)
                trip = self.plan if isinstance(self.plan, Trip) else trip
            else:
                yield until(env, wake_h)
            now_h = env.now
            while (visit := self._next) is not None and self._next_h <= now_h:
                if real is not None and not _may_begin(visit, real, now_h):
                    break
                self._begin_or_end(visit)
                self._find_next()
        if real is not None:
            self.note_setback(real, plan.start_h, is_aborted)
        self._hand_back(is_aborted)

    def record_route(self, plan: Plan) -> float:
        if not isinstance(plan, Trip):
            return plan.sailing_h
        if self._keeps_routes:
            now_h, base = self.env.now, plan.base  # a daughter craft's base is its mother ship
            for each in plan.route():
                origin, target, end_h = each.origin or base, each.target or base, each.end_h
                self.hires.record_move(
                    self.hire, Move.SAILING, origin, target, each.start_h, min(end_h, now_h)
                )
        return plan.hours_sailed()

    def _find_next(self) -> None:
        first, first_h = None, math.inf
        for visit in self._visits:
            if (due_h := visit.end_h if visit.is_at_work else visit.start_h) < first_h:
                first, first_h = visit, due_h
        self._next, self._next_h = first, first_h

    def _begin_or_end(self, visit: Visit) -> None:
        job = visit.job
        if visit.is_at_work:
            self._visits.remove(visit)
            if not self.board.end_work(visit):
                self._unfinished.append(job)
            if self._takes_jobs_at_sea:  # such a trip may last for days
                self.board.release(job)
            else:
                self._claimed.append(job)
        elif (calm := job.step.calm) is None or _meets_limits(visit, calm.real):
            self.board.begin_work(visit)
        else:
            self._call_off(visit, calm)

    def _call_off(self, visit: Visit, calm: Calm) -> None:
        """Call off a visit, as the weather is beyond the limits of its work. The trip goes on."""
        self.board.break_off(visit, Cause.WEATHER)
        self._visits.remove(visit)
        self._unfinished.append(visit.job)
        self._claimed.append(visit.job)
        if not calm.is_seen_rough:
            calm.is_seen_rough = True
            self.env.process(
                self._report_calm(calm, calm.real_spells().resumes_at(visit.work_from_h))
            )

    def _report_calm(self, calm: Calm, time_h: float) -> Process:
        """Wait until the rough weather has passed, and then let teams be sent for such work."""
        yield until(self.env, time_h)
        calm.is_seen_rough = False
        self.fleet.tell_rivals()

    def _hand_back(self, is_aborted: bool) -> None:
        """Queue the trip's unfinished jobs again, and free its assets."""
        board = self.board
        while self._unfinished:
            job = self._unfinished.pop()
            if is_aborted and job.wait_reason == Cause.ABORTED_TRIP:
                board.wait_for(job, Cause.ABORTED_TRIP)
            board.queue(job)
        while self._claimed:
            board.release(self._claimed.pop())

    def _turn_back(self, trip: Trip) -> None:
        """Abort the trip: stop all work, collect the teams, and stand the fleet down."""
        for visit in sorted(self._visits, key=attrgetter("end_h")):
            self.board.break_off(visit, Cause.ABORTED_TRIP)
            self._unfinished.append(visit.job)
            self._claimed.append(visit.job)
        self._visits.clear()
        self._find_next()
        trip.cut_short(self.env.now)
        if trip.rules.lives_offshore:
            self.hire.at = trip.ends_at
        farms = {job.asset.farm for job in self._claimed}
        for fleet in self.hiring.fleets:
            if fleet is self.fleet or fleet.world.index in farms:
                fleet.stand_down()


def _reaches_farm_h(trip: Trip) -> float:
    """Return when a vessel first meets the real sea. A neighbouring farm may lie nearer to port."""
    return min(trip.start_h + trip.pace.transit_h, trip.visits[0].start_h)


def _may_begin(visit: Visit, real: Spans, now_h: float) -> bool:
    """Whether the real sea lets a visit's next event happen now.

    A visit that takes no time may still be made in the last instant of a calm spell.
    """
    if visit.start_h < now_h - INSTANT_H or real.lasts_until(now_h) > now_h:
        return True
    return visit.end_h <= now_h + INSTANT_H and real.end_of_span_at(now_h - 1e-5) is not None


def _meets_limits(visit: Visit, real: Spans | None) -> bool:
    """Whether work can begin within its own limits. This shortens it if the calm ends sooner."""
    if real is None:
        return True
    calm_h = real.lasts_until(visit.work_from_h) - visit.work_from_h
    visit.set_work(min(visit.work_h, calm_h))
    return calm_h > 0.0


class CrewFleet(Fleet):
    """Boats and helicopters on day trips."""

    operations: ClassVar[tuple[str, ...]] = ("day_trips",)
    vessel_process: ClassVar[Any] = CrewVessel
    planner = "trips"
    chooses_first = False  # otherwise boats would take all the technicians first

    def set_up(self) -> None:
        described, rules = self.described, self.world.scenario.rules
        lives_offshore = described.way.lives_offshore
        self.takes_jobs_at_sea = rules.new_jobs_at_sea or lives_offshore or described.shuttles
        by_hours: dict[tuple[float, float], list[Roster]] = {}
        for roster in self.rosters:
            by_hours.setdefault((roster.shift.start_h, roster.shift.hours), []).append(roster)
        self.windows = self.build_windows(
            overhead_h=2 * described.transfer_h + 2 * self.sailing.usual.transit_h + rules.set_up_h,
            shifts=list(by_hours.values()),
            leaves_late=rules.late_departures or lives_offshore,
            uses_port=not lives_offshore,
        )
        self.rules = TripRules(self.world, self.hires, self.queue_of, self.sailing, self.windows)
        self._real: Spans | None = self.windows.calm.real
        self._real_with: dict[frozenset[int], Spans | None] = {}

    def meet_siblings(self) -> None:
        Fleet.meet_siblings(self)
        for fleet in self.siblings:
            is_near = self.sailing.slow.are_neighbours(self.world.index, fleet.world.index)
            if fleet is not self and is_near and isinstance(fleet, CrewFleet):
                # A trip follows the tide of the farm that it left for, so the tides must agree.
                port_open, until_h = self.windows.port_open, self.world.calendar.horizon_h
                if port_open.agrees(fleet.windows.port_open, 0.0, until_h):
                    self.rules.neighbours.append(fleet.rules)
                    self.rules.keeps_calls = True

    def enrol(self, step: Step) -> JobQueue | None:
        if (queue := Fleet.enrol(self, step)) is not None:
            for rules in [self.rules, *self.rules.neighbours]:
                rules.queues.add(queue)
                rules.smallest_team = min(rules.smallest_team, queue.team)
                visit_h = 2 * rules.transfer_h + rules.set_up_h + queue.need.least_work_h
                rules.shortest_visit_h = min(rules.shortest_visit_h, visit_h)
        return queue

    def plan(
        self, due: list[Fleet], waiting: Shortlist, available: Available
    ) -> list[tuple[Fleet, Hire, Plan]]:
        now_h = self.env.now
        fleets: dict[TripRules, Fleet] = {}
        for fleet in due:
            if isinstance(fleet, CrewFleet) and fleet.stood_down_since_h is None:
                if fleet.takes_jobs_at_sea:
                    fleet.rules.at_sea = fleet.trips_to_extend(now_h)
                fleets[fleet.rules] = fleet
        if self.rules.reorders_ties:
            trips = plan_in_best_order(now_h, waiting, available, list(fleets))
        else:
            trips = plan_trips(now_h, waiting, available, list(fleets))
        return [(fleets[trip.rules], trip.hire, trip) for trip in trips]

    def next_chance_h(self) -> float:
        if self.stood_down_since_h is not None:
            return math.inf
        now_h = self.env.now
        if self.takes_jobs_at_sea and self.open_trips(now_h):
            return now_h
        if not self.hires.idle or (self.rules.may_be_out_of_reach and self._lies_elsewhere()):
            return math.inf
        return self.windows.next_departure_h(now_h)

    def _lies_elsewhere(self) -> bool:
        """Whether every idle vessel, or its mother ship, is at a farm too far from this one."""
        mother, pace = self.hires.mother, self.sailing.usual
        for hire in self.hires.idle if mother is None else mother.called:
            if hire.at is None or pace.are_neighbours(hire.at.farm, self.world.index):
                return False
        return True

    def open_trips(self, now_h: float) -> list[Trip]:
        """Return this farm's trips that could take a further job, in order of departure."""
        trips: list[Trip] = []
        for hire in self.hires.away:
            trip = hire.plan if now_h < hire.breaks_h else None
            if isinstance(trip, Trip) and trip.rules is self.rules and trip.is_open(now_h):
                trips.append(trip)
        return trips

    def trips_to_extend(self, now_h: float) -> list[Trip]:
        return self.open_trips(now_h)

    def real_calm(self, trip: Trip) -> Spans | None:
        """Return the real calm spells at all the farms of a trip; None under a perfect forecast."""
        if not self.rules.neighbours:
            return self._real
        farms = frozenset([visit.job.asset.farm for visit in trip.visits])
        if farms not in self._real_with:
            real = self._real
            for rules in self.rules.neighbours:
                if rules.farm in farms and (other := rules.windows.calm.real) is not None:
                    real = other if real is None else real & other
            self._real_with[farms] = real
        return self._real_with[farms]
