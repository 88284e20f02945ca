"""Planning a lift: sail, jack up, work in as many spells as it takes, and jack down."""

from __future__ import annotations

import math
from typing import Final

from owsim.simulation.access.spans import ALWAYS, INSTANT_H
from owsim.simulation.access.windows import Need, Window, Windows
from owsim.simulation.jobs.job import Job
from owsim.simulation.jobs.visits import Visit
from owsim.simulation.planning.plans import Available, Plan, least_work_h
from owsim.simulation.planning.sailing import Sailing
from owsim.simulation.planning.stops import best_start_h, would_stop_for_long
from owsim.simulation.resources.hires import Hire
from owsim.units import HOURS_PER_DAY

# A team does not take or keep a job if its next spell of work is further off than this.
LONGEST_WAIT_H: Final = 14 * HOURS_PER_DAY


class SpellRules:
    """The rules for a team that stays with its job from one window to the next."""

    def __init__(
        self,
        windows: Windows,
        transfer_h: float,
        set_up_h: float,
        min_work_h: float,
        avoids_weather_stops: bool,
    ) -> None:
        self.windows, self.transfer_h, self.min_work_h = windows, transfer_h, min_work_h
        self.set_up_h = set_up_h
        self.avoids_weather_stops = avoids_weather_stops


class LiftRules:
    """The rules for every lift of a fleet. Sailing and jacking may be done at any hour."""

    def __init__(
        self,
        spells: SpellRules,
        sailing: Sailing,
        to_sail: Window,
        to_jack: Window,
        jacking_h: float,
    ) -> None:
        self.spells, self.sailing, self.jacking_h = spells, sailing, jacking_h
        self.sailing_windows, self.up_windows = to_sail, to_jack
        # It may jack down in a closed season, or it would stand there on hire until spring.
        self.down_windows = Window(ALWAYS, to_jack.calm)

    def jacked_up_h(self, now_h: float, passage_h: float, is_in_port: bool) -> float:
        """Return when a vessel that still has this passage to make could be jacked up."""
        starts = self.sailing.port_open if is_in_port else ALWAYS
        to_sail = self.sailing_windows.seen_at(now_h)
        arrived_h = to_sail.first_fit_within(starts, now_h, passage_h) + passage_h
        return self.up_windows.seen_at(now_h).first_fit(arrived_h, self.jacking_h) + self.jacking_h


class Lift(Plan):
    """A plan whose visits are the spells of work on one job."""

    def __init__(
        self,
        visits: list[Visit],
        end_h: float,
        sailing_h: float,
        passage_h: float,
        begin_by_h: float,
    ) -> None:
        Plan.__init__(self, visits, {visits[0].roster: visits[0].team}, end_h, sailing_h)
        self.passage_h = passage_h  # from port, or from the last job
        self.begin_by_h = begin_by_h  # if work cannot begin by then, the vessel gives the job back


def plan_lift(
    now_h: float,
    job: Job,
    need: Need,
    available: Available,
    hire: Hire,
    last_start_h: float,
    rules: LiftRules,
) -> Lift | None:
    """Plan one vessel's lift for a job. Return None if no team is free or work is far off."""
    at, jacking_h = hire.at, rules.jacking_h
    passage_h = rules.sailing.pace_at(now_h).move_h(at, job.asset)
    up_h = rules.jacked_up_h(now_h, passage_h, at is None)
    begin_by_h = min(now_h + LONGEST_WAIT_H + passage_h + jacking_h, last_start_h)
    end_by_h = hire.work_until_h - jacking_h
    if up_h == math.inf:
        return None
    visits = plan_spells(now_h, job, need, available, rules.spells, up_h, begin_by_h, end_by_h)
    if not visits:
        return None
    aboard_h = visits[-1].end_h + rules.spells.transfer_h
    down_h = rules.down_windows.seen_at(now_h).first_fit(aboard_h, jacking_h) + jacking_h
    is_hop = at is not None and at.farm == job.asset.farm  # hops burn the on-site fuel rate
    return Lift(visits, down_h, 0.0 if is_hop else passage_h, passage_h, begin_by_h)


def plan_spells(
    now_h: float,
    job: Job,
    need: Need,
    available: Available,
    rules: SpellRules,
    ready_h: float,
    begin_by_h: float,
    end_by_h: float = math.inf,
) -> list[Visit]:
    """Plan a visit in each window that is long enough, for the first roster with a free team.

    Return no visits if work cannot begin before `begin_by_h`.
    """
    transfer_h, set_up_h = rules.transfer_h, rules.set_up_h
    overhead_h = 2 * transfer_h + set_up_h
    for roster in need.rosters:
        if available[roster.pool_index] < need.team:
            continue
        visits: list[Visit] = []
        windows = rules.windows.for_work(roster, job.step.calm).seen_at(now_h)
        from_h, next_by_h, remaining_h = ready_h, begin_by_h, job.remaining_h
        if rules.avoids_weather_stops and would_stop_for_long(job):
            from_h = best_start_h(job, windows, ready_h, overhead_h, end_by_h)
            if from_h > ready_h and windows.first_fit(ready_h, overhead_h + 1e-3) < begin_by_h:
                next_by_h = ready_h + LONGEST_WAIT_H  # it could begin in time, but chooses to wait
        for opens_h, closes_h in windows.after(from_h):
            if opens_h >= next_by_h:
                break
            available_h = min(closes_h, end_by_h) - opens_h - overhead_h
            if available_h < least_work_h(job, remaining_h, rules.min_work_h) - INSTANT_H:
                continue
            work_h = remaining_h if remaining_h <= available_h + INSTANT_H else available_h
            start_h = opens_h + transfer_h
            visits.append(Visit(job, roster, need.team, opens_h, start_h, work_h, set_up_h))
            if work_h == remaining_h:
                break
            remaining_h, next_by_h = remaining_h - work_h, closes_h + LONGEST_WAIT_H
        if visits:
            return visits
    return []
