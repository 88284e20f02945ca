"""Planning a tug's round trip: fetching a turbine to the quay, or taking it back."""

from __future__ import annotations

from owsim.schema.vessels import Towing
from owsim.simulation.access.departures import Timetable
from owsim.simulation.access.spans import INSTANT_H
from owsim.simulation.jobs.job import Job
from owsim.simulation.jobs.tasks import Leg
from owsim.simulation.jobs.visits import Visit
from owsim.simulation.planning.plans import Plan
from owsim.simulation.planning.sailing import Sailing
from owsim.simulation.resources.hires import Hire


def plan_tow(
    now_h: float, job: Job, hire: Hire, sailing: Sailing, towing: Towing, timetable: Timetable
) -> Plan | None:
    """Plan a tug's round trip from now. Return None unless one window holds all of it."""
    pace = sailing.pace_at(now_h)
    leg, transit_h = job.step.leg, pace.transit_to(job.asset)
    work_h = tow_h(leg, transit_h * pace.towing_factor, towing)
    arrives_h = now_h + transit_h + work_h
    back_h = sailing.on_the_tide_h(arrives_h)
    closes_h = timetable.back_by_h(now_h)
    if closes_h is None or back_h > min(closes_h, hire.work_until_h) + INSTANT_H:
        return None
    set_off_h = start_h = now_h
    if leg is Leg.TOW_IN:  # the tug waits before it disconnects, to reach port on the tide
        set_off_h += back_h - arrives_h
        start_h = set_off_h + transit_h
    visit = Visit(job, timetable.rosters[0], 0, set_off_h, start_h, work_h)
    return Plan([visit], {}, back_h, transit_h * (1.0 + pace.towing_factor))


def tow_h(leg: Leg, towing_h: float, towing: Towing) -> float:
    """Return the turbine's part of a round trip: the tow, and the work on its moorings."""
    return towing_h + (towing.disconnect_h if leg is Leg.TOW_IN else towing.reconnect_h)
