"""One trip: sail out, put teams on turbines, move those that finish, collect all, sail home.

Teams are collected in the reverse of the order in which they were dropped off. So each new team
must stop work one transfer and one hop before the previous team does, and adding a team never
shortens earlier work.

A vessel that stays offshore makes the same trips from wherever it lies, and does not sail home. A
shuttle makes them too, but flies back to its base whenever it is empty.
"""

from __future__ import annotations

import math
from typing import Final

from owsim.simulation.access.forecast import Forecast
from owsim.simulation.access.rosters import Roster
from owsim.simulation.access.spans import ALWAYS, INSTANT_H
from owsim.simulation.access.windows import Windows
from owsim.simulation.jobs.job import Job
from owsim.simulation.jobs.queues import JobQueue
from owsim.simulation.jobs.tasks import Step
from owsim.simulation.jobs.visits import Visit
from owsim.simulation.planning.crews.calls import Call, Team, TimedMove
from owsim.simulation.planning.plans import Headcounts, Plan, least_work_h
from owsim.simulation.planning.sailing import Pace, Sailing
from owsim.simulation.resources.hires import Hire, Hires
from owsim.simulation.turbines.asset import LiveAsset
from owsim.simulation.world import World
from owsim.units import HOURS_PER_DAY

_NO_LIMIT: Final = 1_000_000


class TripRules:
    """The rules and limits for every trip of a fleet."""

    def __init__(
        self,
        world: World,
        hires: Hires,
        queue_of: dict[Step, JobQueue],
        sailing: Sailing,
        windows: Windows,
    ) -> None:
        scenario, vessel = world.scenario, hires.described
        self.farm, self.hires = world.index, hires
        self.queue_of, self.sailing, self.windows = queue_of, sailing, windows
        self.forecast: Forecast = world.forecast
        self.lives_offshore: bool = vessel.way.lives_offshore
        self.shuttles: bool = vessel.shuttles
        self.teams_aboard: int = vessel.teams
        self.seats_aboard: int = vessel.passengers or _NO_LIMIT
        self.teams = _NO_LIMIT if self.shuttles else self.teams_aboard  # on assets at once
        self.seats = _NO_LIMIT if self.shuttles else self.seats_aboard  # for the whole trip
        self.transfer_h: float = vessel.transfer_h
        self.set_up_h: float = scenario.rules.set_up_h
        self.is_tidal = windows.port_open is not ALWAYS
        litres = vessel.fuel.sailing_litres_per_h if vessel.fuel else 0.0
        fuel_cost = litres * scenario.economics.fuel_price_per_litre
        # On a voyage, on top of the day rate.
        self.cost_per_h: float = vessel.hourly_rate + fuel_cost
        self.min_work_h: float = scenario.rules.min_work_h
        self.avoids_weather_stops: bool = scenario.rules.avoid_weather_stops
        self.moves_teams: bool = scenario.rules.move_teams and not self.shuttles
        self.bundles_jobs: bool = scenario.policy.bundle_jobs
        self.reorders_ties: bool = (
            scenario.policy.reorder_ties and scenario.policy.priority != "age"
        )
        # A vessel that starts in the field may find some work out of its reach.
        starts_in_field = self.lives_offshore or vessel.based_on is not None
        is_spread = starts_in_field and (
            len(hires.worlds) > 1 or not sailing.slow.is_compact(world)
        )
        self.may_be_out_of_reach: bool = is_spread
        self.neighbours: list[TripRules] = []  # of nearby farms that a trip may also serve
        self.keeps_calls: bool = (
            world.region.keeps_routes or self.shuttles or scenario.site.forecast is not None
        )
        # These three cover all the steps that the fleet may be given.
        self.queues: set[JobQueue] = set()
        self.smallest_team = _NO_LIMIT
        self.shortest_visit_h = math.inf  # with its transfers and its set-up
        self.at_sea: list[Trip] = []  # trips that could take a job; set before each plan


class Trip(Plan):
    """A plan for a trip. It keeps the vessel's state after its last drop, so it can be extended.

    The `visits` and the `crew` of an extended trip are only those that were added.
    """

    def __init__(
        self,
        start_h: float,
        rules: TripRules,
        hire: Hire,
        pace: Pace,
        back_by_h: float,
        base: LiveAsset | None,
    ) -> None:
        """Begin the trip of a vessel that sets out at `start_h`, still without any job."""
        Plan.__init__(self, [], {}, start_h, 0.0)
        self.rules, self.hire, self.pace = rules, hire, pace
        self.start_h, self.back_by_h = start_h, back_by_h
        self.base = base  # where the vessel or its mother ship lies; None for port
        self.free_h = start_h + pace.transit_h  # after its last planned drop or pick-up
        self.teams: list[Team] = []  # in the order of being collected
        self.idle_aboard: Headcounts = {}  # with an entry for each roster that is on duty
        self.free_seats = rules.seats
        self.at: LiveAsset | None = None  # None until it has dropped a team off
        self.ends_at: LiveAsset | None = None  # the asset of its last call
        self.is_full = False  # True once no team can be freed for a further job
        self.collecting_from_h = math.inf  # when its last round begins
        # The visit that `has_time_for` last worked out.
        self.next_roster: Roster | None = None
        self.next_start_h = self.next_stop_by_h = self.next_work_h = 0.0
        self.flight_teams = self.flight_people = 0  # a shuttle's load on its present flight
        # The calls are kept only if something will need the route.
        self.calls: list[Call] | None = [] if rules.keeps_calls else None
        self.last_round: list[Call] | None = None

    def is_open(self, now_h: float) -> bool:
        """Whether the trip could still take a further job."""
        return not self.is_full and self.collecting_from_h > now_h + INSTANT_H

    def extended(self, now_h: float) -> Trip:
        """Return a copy that goes on from where this plan leaves the vessel."""
        rules = self.rules
        trip = Trip(self.start_h, rules, self.hire, self.pace, self.back_by_h, self.base)
        trip.at, trip.free_h = self.at, self.free_h if rules.shuttles else max(self.free_h, now_h)
        trip.teams, trip.idle_aboard = self.teams.copy(), self.idle_aboard.copy()
        may_board = rules.lives_offshore or rules.shuttles or now_h <= self.start_h
        trip.free_seats = self.free_seats if may_board else 0
        trip.flight_teams = rules.teams_aboard  # nobody joins a flight that has been planned
        trip.sailing_h = self.sailing_h
        trip.calls = None if self.calls is None else self.calls.copy()
        return trip

    def out_h(self, asset: LiveAsset) -> float:
        """Return the hours from the trip's base to an asset."""
        if self.base is None:
            return self.pace.transit_to(asset)
        return self.pace.transit_h + self.pace.hop_h(self.base, asset)

    def home_h(self, asset: LiveAsset) -> float:
        return 0.0 if self.rules.lives_offshore else self.out_h(asset)

    def has_time_for(self, job: Job, now_h: float) -> bool:
        """Work out a visit to this job as the next drop, and return True if it is worth making.

        The visit's times are left in the `next_...` attributes, for `drop_off`.
        """
        transfer_h, asset, at = self.rules.transfer_h, job.asset, self.at
        if at is None:
            out_h = self.out_h(asset)
            arrives_h = self.start_h + out_h
            collect_by_h = self.back_by_h - (0.0 if self.rules.lives_offshore else out_h)
        elif self.rules.shuttles and self._needs_new_flight(job):
            arrives_h = max(self.free_h + self.out_h(at), now_h) + self.out_h(asset)
            collect_by_h = self.teams[0].stop_by_h - self.out_h(at) - self.out_h(asset)
        else:
            hop_h = self.pace.hop_h(at, asset)
            arrives_h = self.free_h + hop_h
            if not self.teams:
                collect_by_h = self.back_by_h - self.home_h(asset)
            elif (ahead := self.teams[0]).asset is at:
                collect_by_h = ahead.stop_by_h - hop_h
            else:
                collect_by_h = ahead.stop_by_h - self.pace.hop_h(asset, ahead.asset)
        self.next_start_h = start_h = arrives_h + transfer_h
        self.next_stop_by_h = stop_by_h = collect_by_h - transfer_h
        work_from_h = start_h + self.rules.set_up_h
        self.next_work_h = work_h = self.fitting_work_h(job, now_h, work_from_h, stop_by_h)
        return work_h >= 0.0

    def fitting_work_h(self, job: Job, now_h: float, start_h: float, stop_by_h: float) -> float:
        """Return the hours of work that fit in a visit; negative if it is not worth making."""
        rules, work_h = self.rules, job.remaining_h
        jack_up_h = job.asset.booked_from_h - rules.transfer_h  # the team must be off by then
        available_h = (stop_by_h if stop_by_h < jack_up_h else jack_up_h) - start_h
        if (calm := job.step.calm) is not None:
            calm_h = calm.seen_at(now_h).lasts_until(start_h) - start_h
            if calm_h <= 0.0 or calm.is_seen_rough:
                return -1.0
            available_h = min(available_h, calm_h)
        if work_h > available_h + INSTANT_H:
            if available_h < least_work_h(job, work_h, rules.min_work_h) - INSTANT_H:
                return -1.0
            work_h = available_h
        low_wind = job.step.low_wind
        if (
            low_wind is not None
            and not job.keeps_asset_stopped
            and now_h < job.raised_h + low_wind.max_wait_days * HOURS_PER_DAY
            and rules.forecast.mean_wind_ms(now_h, start_h, start_h + work_h) >= low_wind.below_ms
        ):
            return -1.0
        return work_h

    def drop_off(self, job: Job, roster: Roster, set_off_h: float) -> None:
        """Add the visit that `has_time_for` has worked out."""
        start_h, work_h, set_up_h = self.next_start_h, self.next_work_h, self.rules.set_up_h
        visit = Visit(job, roster, job.step.team, set_off_h, start_h, work_h, set_up_h)
        team = Team(visit, visit.end_h, self.next_stop_by_h)
        if self.calls is not None:
            arrives_h = visit.start_h - self.rules.transfer_h
            if self.rules.shuttles:
                self._board_flight(team, arrives_h)
            self.calls.append(Call(team, False, arrives_h, team.by_base))
        if self.at is None and not self.rules.lives_offshore:
            self.sailing_h = self.out_h(job.asset)
        self.visits.append(visit)
        self.teams.insert(0, team)
        self.at, self.free_h = job.asset, visit.start_h

    def pick_up(self, team: Team, aboard_h: float) -> None:
        """Take a team back aboard before the last round, to use it again."""
        self.teams.remove(team)
        self.idle_aboard[team.visit.roster] += team.visit.team
        self.at, self.free_h = team.asset, aboard_h
        if self.calls is not None:
            self.calls.append(Call(team, True, aboard_h - self.rules.transfer_h, False))

    def could_finish(self, job: Job, now_h: float) -> bool:
        """Whether a visit from now on could hold the whole job, if it were the trip's first."""
        rules, asset = self.rules, job.asset
        on_site_h = job.remaining_h + 2.0 * rules.transfer_h + rules.set_up_h - INSTANT_H
        if now_h + on_site_h > self.back_by_h:
            return False
        arrives_h = max(now_h, self.start_h + self.out_h(asset))
        return arrives_h + on_site_h <= self.back_by_h - self.home_h(asset)

    def plan_way_home(self) -> None:
        """Plan the last round and the way home.

        The round begins as early as it can without reaching any team before that team is done.
        """
        assert self.at is not None
        at, begin_h, round_h, by_base = self.at, self.free_h, 0.0, False
        calls: list[Call] | None = None if self.calls is None else []
        for team in self.teams:
            if by_base:
                round_h += self.out_h(at) + self.out_h(team.asset)
            elif team.asset is not at:
                round_h += self.pace.hop_h(at, team.asset)
            if team.done_h - round_h > begin_h:
                begin_h = team.done_h - round_h
            if calls is not None:
                calls.append(Call(team, True, round_h, by_base))
            at, round_h, by_base = team.asset, round_h + self.rules.transfer_h, team.by_base
        self.collecting_from_h, self.ends_at, self.last_round = begin_h, at, calls
        self.end_h = begin_h + round_h + self.home_h(at)
        if self.rules.is_tidal:
            self.end_h = self.rules.sailing.on_the_tide_h(self.end_h)
        if calls:
            for call in calls:
                call.arrives_h += begin_h
            if self.rules.shuttles:  # it waits at its base, if there is time to fly there and back
                flight_h = self.out_h(self.at)
                calls[0].by_base = begin_h - self.free_h >= 2.0 * flight_h
                self.collecting_from_h = begin_h - flight_h if calls[0].by_base else self.start_h

    def cut_short(self, now_h: float) -> None:
        """Abort the trip: drop off no more teams, and collect those that are out at once."""
        assert self.calls is not None and self.last_round is not None
        planned = self.calls + self.last_round
        begun = 1  # counts the calls that the vessel has made, or is on its way to
        while begun < len(planned):
            call = planned[begun]
            if call.arrives_h - self._link_h(planned[begun - 1].asset, call) >= now_h:
                break
            begun += 1
        last = planned[begun - 1]
        is_transfer = last.is_pickup or last.team.visit.start_h < now_h
        free_h = max(now_h, last.arrives_h + (self.rules.transfer_h if is_transfer else 0.0))
        at, calls = last.asset, planned[:begun]
        for call in planned[begun:]:
            if call.is_pickup and call.team.visit.start_h < now_h:
                arrives_h = free_h + self._link_h(at, call)
                calls.append(Call(call.team, True, arrives_h, call.by_base))
                at, free_h = call.asset, arrives_h + self.rules.transfer_h
        if free_h + self.home_h(at) <= self.end_h:  # otherwise the planned way is the quickest
            self.calls, self.last_round, self.ends_at = calls, [], at
            self.end_h = free_h + self.home_h(at)
            if self.rules.is_tidal:
                self.end_h = self.rules.sailing.on_the_tide_h(self.end_h)
        self.collecting_from_h = now_h

    def route(self) -> list[TimedMove]:
        """Return the trip's moves, each just in time for its call; none if no calls were kept."""
        moves: list[TimedMove] = []
        at, free_h = self.base if self.rules.lives_offshore else None, self.start_h
        for call in (self.calls or []) + (self.last_round or []):
            hours = self.out_h(call.asset) if at is None else self.pace.hop_h(at, call.asset)
            if call.by_base and at is not None:
                # If the weather has ended the trip, the last call may have had no transfer.
                leaves_h = min(free_h, call.arrives_h - self._link_h(at, call))
                moves.append(TimedMove(at, None, leaves_h, leaves_h + self.out_h(at)))
                at, hours = None, self.out_h(call.asset)
            moves.append(TimedMove(at, call.asset, call.arrives_h - hours, call.arrives_h))
            at, free_h = call.asset, call.arrives_h + self.rules.transfer_h
        if moves and at is not None and not self.rules.lives_offshore:
            moves.append(TimedMove(at, None, self.end_h - self.home_h(at), self.end_h))
        return moves

    def hours_sailed(self) -> float:
        """Return the hours out, home and between farms. Hops within a farm burn on-site fuel."""
        assert self.ends_at is not None
        if not (self.rules.shuttles or self.rules.neighbours):
            return self.sailing_h + self.home_h(self.ends_at)
        hours = 0.0
        for each in self.route():
            if each.origin is None or each.target is None or each.origin.farm != each.target.farm:
                hours += each.end_h - each.start_h
        return hours

    def _link_h(self, origin: LiveAsset, call: Call) -> float:
        if call.by_base:
            return self.out_h(origin) + self.out_h(call.asset)
        return self.pace.hop_h(origin, call.asset)

    def _needs_new_flight(self, job: Job) -> bool:
        has_seats = self.flight_people + job.step.team <= self.rules.seats_aboard
        return not has_seats or self.flight_teams >= self.rules.teams_aboard

    def _board_flight(self, team: Team, arrives_h: float) -> None:
        if self.at is not None and self._needs_new_flight(team.visit.job):
            team.by_base, self.flight_teams, self.flight_people = True, 0, 0
            team.visit.set_off_h = arrives_h - self.out_h(team.asset)
        self.flight_teams += 1
        self.flight_people += team.visit.team
