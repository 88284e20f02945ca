"""Tugs, which tow a floating turbine to the quay and back, each way in one window."""

from __future__ import annotations

from typing import Any, ClassVar

from owsim.schema.vessels import Towing
from owsim.simulation.access.rosters import Roster
from owsim.simulation.access.spans import Spans
from owsim.simulation.access.windows import Need
from owsim.simulation.clock import Process, until
from owsim.simulation.jobs.job import Job
from owsim.simulation.jobs.tasks import Leg, Step
from owsim.simulation.jobs.visits import Visit
from owsim.simulation.ledger import Cause, Move
from owsim.simulation.planning.plans import Available, Plan
from owsim.simulation.planning.tows import plan_tow, tow_h
from owsim.simulation.resources.hires import Hire
from owsim.simulation.vessels.fleet import SingleJobFleet
from owsim.simulation.vessels.vessel import HiredVessel
from owsim.units import HOURS_PER_DAY


class Tug(HiredVessel):
    """A tug. The turbine stays claimed from tow in to tow out, so no boat visits its moorings."""

    def carry_out(self, plan: Plan) -> Process:
        env, board, (visit,) = self.env, self.board, plan.visits
        job, real, left_h = visit.job, self.fleet.windows.calm.real, env.now
        pace = self.fleet.sailing.pace_at(left_h)
        transit_h, is_towing_out = pace.transit_to(job.asset), job.step.leg is Leg.TOW_OUT
        towing_h = transit_h * pace.towing_factor
        if not is_towing_out:
            if waits_for_tide := visit.set_off_h > left_h:
                board.wait_for(job, Cause.TIDE)
            yield from self.move(Move.SAILING, job.asset, transit_h)
            if waits_for_tide:
                yield until(env, visit.start_h)
        if real is not None and real.lasts_until(env.now) <= env.now:
            yield from self._turn_back(visit, real, left_h)
            return
        # From here on the tow is completed, whatever the weather does.
        board.begin_work(visit)
        if is_towing_out:
            self.fleet.shore.ports.leave_berth(job.asset)
            yield from self.move(Move.TOWING, job.asset, towing_h)
            yield until(env, visit.end_h)
            board.end_work(visit)
            board.release(job)
            yield from self.move(Move.SAILING, None, transit_h)
        else:
            yield until(env, visit.end_h - towing_h)
            yield from self.move(Move.TOWING, None, towing_h)
            board.end_work(visit)
        yield until(env, plan.end_h)  # lets the port ask for the next tow before any release
        if real is not None:
            self.note_setback(real, left_h)

    def _turn_back(self, visit: Visit, real: Spans, left_h: float) -> Process:
        """Abort a tow that it is too rough to begin, whether at the moorings or at the quay."""
        board, job, sailed_h = self.board, visit.job, visit.start_h - visit.set_off_h
        is_towing_in = job.step.leg is Leg.TOW_IN
        board.break_off(visit, Cause.ABORTED_TRIP)
        self.fleet.stand_down()
        home_h = self.fleet.sailing.on_the_tide_h(self.env.now + sailed_h)
        self.plan = Plan([], {}, home_h, 2 * sailed_h)
        yield from self.move(Move.SAILING, None, sailed_h)
        if home_h > self.env.now:
            yield until(self.env, home_h)
        self.note_setback(real, left_h, is_aborted=True)
        board.wait_for(job, Cause.ABORTED_TRIP)
        board.queue(job)
        if is_towing_in:
            board.release(job)


class TugFleet(SingleJobFleet):
    """A fleet of tugs. A tug carries no team, and tows at any hour."""

    operations: ClassVar[tuple[str, ...]] = ("tows",)
    vessel_process: ClassVar[Any] = Tug

    def set_up(self) -> None:
        assert self.described.towing is not None
        self._towing: Towing = self.described.towing
        self.rosters = [Roster.round_the_clock()]
        self.windows = self.build_windows(self.sailing.usual.transit_h, uses_port=True)

    def planned_h(self, overhead_h: float) -> float:
        """Return the longer of the two round trips, for looking up `alpha`."""
        return overhead_h + max(self._tow_h(Leg.TOW_IN), self._tow_h(Leg.TOW_OUT))

    def need_of(self, step: Step) -> Need:
        return Need(0, tuple(self.rosters), self._tow_h(step.leg), None, None, step.is_in_port)

    def hours_for(self, step: Step, work_h: float) -> float:
        """Return the hours for both tows and the quay work, or else for the tow out alone."""
        transit_h = self.sailing.usual.transit_h
        back_h = self._tow_h(Leg.TOW_OUT) + transit_h
        if step.leg is not Leg.TOW_IN:
            return back_h
        scenario = self.world.scenario
        shift_h: float = (scenario.port.shift or scenario.technicians.shift).hours
        quay_h = work_h * HOURS_PER_DAY / shift_h
        return transit_h + self._tow_h(Leg.TOW_IN) + quay_h + back_h

    def plan_job(self, job: Job, need: Need, available: Available, hire: Hire) -> Plan | None:
        now_h, (timetable,) = self.env.now, self.windows.timetables
        return plan_tow(now_h, job, hire, self.sailing, self._towing, timetable)

    def _tow_h(self, leg: Leg) -> float:
        pace = self.sailing.usual
        return tow_h(leg, pace.transit_h * pace.towing_factor, self._towing)
