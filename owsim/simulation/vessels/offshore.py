"""Vessels that stay offshore. Between trips they sail out, change crew and change station."""

from __future__ import annotations

import math
from typing import Any, ClassVar

from owsim.simulation.access.spans import ALWAYS, INSTANT_H
from owsim.simulation.clock import Process, next_midnight_h
from owsim.simulation.jobs.job import Job
from owsim.simulation.ledger import Cause, Move
from owsim.simulation.planning.crews.trip import Trip
from owsim.simulation.planning.passages import Passages
from owsim.simulation.planning.plans import Plan
from owsim.simulation.planning.sailing import Pace
from owsim.simulation.resources.hires import Hire
from owsim.simulation.turbines.asset import LiveAsset
from owsim.simulation.vessels.crew_vessels import CrewFleet, CrewVessel
from owsim.simulation.vessels.hiring import Hiring
from owsim.units import HOURS_PER_DAY


class _Errand(Plan):
    """A voyage without work, to a place in a farm and perhaps by way of port."""

    def __init__(self, now_h: float, target: LiveAsset, in_h: float, stay_h: float, out_h: float):
        Plan.__init__(self, [], {}, now_h + in_h + max(stay_h, 0.0) + out_h, in_h + out_h)
        self.target = target
        self.in_h, self.out_h = in_h, out_h  # the hours to port, and on to the target
        self.stay_h = stay_h  # in port; negative if it does not call there


class OffshoreVessel(CrewVessel):
    """A service vessel. It begins on station if hired from the start, and otherwise in port."""

    has_errands = True

    def __init__(self, hiring: Hiring, hire: Hire) -> None:
        CrewVessel.__init__(self, hiring, hire)
        first = hiring.fleets[0]
        assert isinstance(first, OffshoreFleet)
        self._passages = first.passages
        change = self.hires.described.crew_change
        self._interval_h: float = change.every_days * HOURS_PER_DAY if change else math.inf
        self._in_port_h: float = change.in_port_h if change else 0.0
        self._change_h = self._interval_h
        self._is_on_station = hire.start_h <= min([w.calendar.opens_h for w in self.hires.worlds])

    def look_for_errand(self) -> float:
        hire, now_h = self.hire, self.env.now
        if self._passages is None and hire.at is not None and now_h < self._change_h - INSTANT_H:
            return self._change_h
        sailing = self.fleet.sailing
        pace = sailing.pace_at(now_h)
        if hire.at is None:
            station = self._first_station()
            if self._is_on_station:
                hire.at = station
            elif (tide_h := sailing.on_the_tide_h(now_h)) > now_h:
                return tide_h
            else:
                self._go(_Errand(now_h, station, 0.0, -1.0, pace.transit_to(station)))
            self._skip_changes_until(hire.free_h if self._has_plan() else now_h)
        elif now_h >= self._change_h - INSTANT_H:
            self._change_crew(hire.at, pace)
        if self._passages is None or self._has_plan() or hire.at is None:
            return self._change_h
        target = self._destination(pace)
        if target is not None and now_h + (hours := pace.hop_h(hire.at, target)) <= self._change_h:
            self._go(_Errand(now_h, target, 0.0, -1.0, hours))
            hire.arrived_h = now_h + hours
        return min(self._change_h, next_midnight_h(now_h))

    def _change_crew(self, station: LiveAsset, pace: Pace) -> None:
        """Sail to port, and then back to the station or to where the vessel is needed more."""
        now_h, sailing = self.env.now, self.fleet.sailing
        self._skip_changes_until(now_h)
        in_h, stay_h = pace.transit_to(station), self._in_port_h
        if sailing.port_open is not ALWAYS:  # it waits to come in, and to go out again
            entered_h = sailing.on_the_tide_h(now_h + in_h)
            stay_h = sailing.on_the_tide_h(entered_h + stay_h) - (now_h + in_h)
        target = self._destination(pace) or station
        self._go(errand := _Errand(now_h, target, in_h, stay_h, pace.transit_to(target)))
        if target is not station:
            self.hire.arrived_h = errand.end_h

    def _destination(self, pace: Pace) -> LiveAsset | None:
        """Return where to make a passage to, or None. It never leaves a daughter craft behind."""
        for craft in self.hires.daughters:
            if craft.away:
                return None
        passages = self._passages
        return None if passages is None else passages.destination(self.hire, pace, self.env.now)

    def _has_plan(self) -> bool:
        """This is a method because mypyc assumes that `plan` stays None once it was seen so."""
        return self.plan is not None

    def carry_out(self, plan: Plan) -> Process:
        return self._sail(plan) if isinstance(plan, _Errand) else CrewVessel.carry_out(self, plan)

    def _sail(self, errand: _Errand) -> Process:
        if errand.stay_h >= 0.0:
            yield from self.move(Move.SAILING, None, errand.in_h)
            yield self.env.timeout(errand.stay_h)
        awaited_by = self._jobs_near(errand.target) if errand.stay_h < 0.0 else []
        for job in awaited_by:
            self.board.wait_for(job, Cause.TRAVEL)
        yield from self.move(Move.SAILING, errand.target, errand.out_h)
        for job in awaited_by:
            if job.place is not None:
                self.board.wait_for(job, job.step.wait_reason)

    def _jobs_near(self, place: LiveAsset) -> list[Job]:
        """Return the jobs there that hold power back, as their wait needs a cause."""
        pace = self.fleet.sailing.usual
        queues = [queue for fleet in self.hiring.fleets for queue in fleet.queues]
        jobs = [each.job for queue in queues for each in queue.places]
        return [job for job in jobs if job.power_at_stake_mw and pace.is_near(place, job.asset)]

    def _go(self, errand: _Errand) -> None:
        """Set out on an errand, unless the hire would end on the way."""
        hire = self.hire
        ends_h = hire.work_until_h if self.env.now >= hire.end_h else hire.end_h
        if errand.end_h <= ends_h or (hire.at is None and errand.end_h <= hire.work_until_h):
            self.set_out(self.fleet, errand)

    def _skip_changes_until(self, time_h: float) -> None:
        if self._interval_h < math.inf:
            self._change_h = ((time_h + INSTANT_H) // self._interval_h + 1.0) * self._interval_h

    def _first_station(self) -> LiveAsset:
        """Return where to lie first.

        A vessel from port goes to the most urgent job, if any waits. Otherwise it lies in the
        middle of the first farm that is in operation.
        """
        fleets = self.hiring.fleets
        places = [queue.places[0] for fleet in fleets for queue in fleet.queues if queue.places]
        if places and not self._is_on_station:
            return min(places).job.asset
        now_h = self.env.now
        worlds = [w for w in self.hires.worlds if w.calendar.opens_h <= now_h and not w.is_over]
        return _middle(self.board.assets[(worlds or self.hires.worlds)[0].index])


def _middle(assets: list[LiveAsset]) -> LiveAsset:
    x_km = sum([each.x_km for each in assets]) / len(assets)
    y_km = sum([each.y_km for each in assets]) / len(assets)
    return min(assets, key=lambda each: math.hypot(each.x_km - x_km, each.y_km - y_km))


class OffshoreFleet(CrewFleet):
    """Service vessels, whose trips begin wherever they lie."""

    operations: ClassVar[tuple[str, ...]] = ("stays_offshore",)
    vessel_process: ClassVar[Any] = OffshoreVessel
    passages: Passages | None = None  # set only if some work may be out of reach

    def meet_siblings(self) -> None:
        CrewFleet.meet_siblings(self)
        first = self.siblings[0]
        assert isinstance(first, OffshoreFleet)
        if first is self and self.rules.may_be_out_of_reach:
            duty = max([roster.shift.hours for roster in self.rosters]) / HOURS_PER_DAY
            self.passages = Passages(self.hires, self.rules.cost_per_h, self.rules.teams * duty)
        self.passages = first.passages
        self._is_compact: bool = bool(self.passages) and self.sailing.slow.is_compact(self.world)
        if self.passages is not None:
            self.passages.farms[self.world.index] = self.queues, self._is_compact

    def announce_job(self) -> None:
        CrewFleet.announce_job(self)
        if (passages := self.passages) is None:
            return
        if not (self._is_compact and passages.is_attended(self.world.index, self.sailing.slow)):
            for hire in self.hires.idle:  # any of them may want to come here
                hire.alarm.wake_for(self.env.now)

    def trips_to_extend(self, now_h: float) -> list[Trip]:
        """Return the open trips, except those of vessels that are needed elsewhere."""
        trips, passages = self.open_trips(now_h), self.passages
        if passages is None:
            return trips
        return [each for each in trips if passages.destination(each.hire, each.pace, now_h) is None]
