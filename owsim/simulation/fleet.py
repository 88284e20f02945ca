"""A fleet: the vessels of one kind, how long their moves take, and their queues."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from owsim.scenario.feasibility import distance_km, sailing_h
from owsim.schema.amounts import Distribution, expected_value
from owsim.schema.tasks import LowWind, Stage
from owsim.schema.vessels import Vessel
from owsim.simulation.assets import AssetState
from owsim.simulation.orders import Lane, Leg
from owsim.simulation.spans import INSTANT_H, LONG_AGO_H, Spans
from owsim.simulation.technicians import Roster
from owsim.simulation.windows import Windows
from owsim.simulation.world import World


@dataclass(eq=False, slots=True)
class HiredVessel:
    """One vessel for the length of one hire."""

    number: int
    called_h: float
    start_h: float
    planned_end_h: float
    mobilisation_cost: float
    slot: Any  # its claim on the fleet's count
    hard_end_h: float  # no work is planned beyond this
    new_jobs_until_h: float
    at: AssetState | None = None  # where one that stays in the farm is
    voyage: Any = None  # its present or last one


class Fleet:
    def __init__(
        self, world: World, index: int, vessel: Vessel, rosters: list[Roster], away: Spans
    ) -> None:
        """`away` is when it cannot work for reasons beside its own closed season."""
        scenario, calendar = world.scenario, world.calendar
        self.world = world
        self.index = index
        self.vessel = vessel
        self.operation = vessel.works_as
        self.takes_jobs_at_sea = (
            scenario.rules.new_jobs_at_sea or self.operation == "stays_offshore"
        )
        self.rosters = rosters
        self.pooled_rosters = [roster for roster in rosters if roster.pool]
        self.transfer_h = vessel.transfer_h
        self.min_work_h = scenario.rules.min_work_h
        self.teams = vessel.teams
        self.seats = vessel.passengers or 10**9
        self.distance_km = (
            0.0 if self.operation == "stays_offshore" else distance_km(scenario, vessel)
        )
        self.slow_season = calendar.season(vessel.speed_limit) if vessel.speed_limit else None
        self.windows = Windows(world, index, vessel, rosters, away, self.transit_h(-1.0))

        self.lanes: list[Lane] = []
        self.heaps: list[list[Any]] = []  # the lanes' own, for a quick look at all
        self._lanes_by_need: dict[tuple[Any, ...], Lane] = {}
        self.least_visit_h = math.inf  # with its transfers
        self.idle: list[HiredVessel] = []
        self.smallest_team = math.inf
        self.open_until_h = LONG_AGO_H  # a vessel at sea takes new jobs until then
        self.hiring: Any = None
        self.planner: Any = None
        self.wake_h = math.inf
        self.is_due = False  # whether it will be woken as soon as it can set out

    def transit_h(self, now_h: float) -> float:
        return sailing_h(self.distance_km, self.speed_kn(self.vessel.speed_kn, now_h))

    def speed_kn(self, usual_kn: float, now_h: float) -> float:
        limit = self.vessel.speed_limit
        if limit and self.slow_season and self.slow_season.end_of_span_at(now_h) is not None:
            return min(usual_kn, limit.speed_kn)
        return usual_kn

    def hop_h(self, origin: AssetState | None, target: AssetState, now_h: float) -> float:
        """The move between two assets. The transit from port reaches any of them."""
        if origin is None or origin is target:
            return 0.0
        distance = self.world.scenario.farm.between_turbines_km
        if origin.place_km and target.place_km:
            distance = math.dist(origin.place_km, target.place_km)
        return self._in_field_h(distance, now_h)

    def times_h(self, now_h: float) -> tuple[float, float]:
        """The transit, and a hop between assets that have no coordinates."""
        between_km = self.world.scenario.farm.between_turbines_km
        return self.transit_h(now_h), self._in_field_h(between_km, now_h)

    def _in_field_h(self, distance: float, now_h: float) -> float:
        usual_kn = self.vessel.field_speed_kn or self.vessel.speed_kn
        return sailing_h(distance, self.speed_kn(usual_kn, now_h))

    def tow_h(self, leg: Leg, now_h: float) -> float:
        """The part of a round trip that the turbine shares: the tow and work on its moorings."""
        towing = self.vessel.towing
        assert towing is not None
        moorings_h = towing.disconnect_h if leg is Leg.TOW_IN else towing.reconnect_h
        return moorings_h + sailing_h(self.distance_km, self.speed_kn(towing.speed_kn, now_h))

    def lane_for(self, stage: Stage, leg: Leg, low_wind: LowWind | None) -> Lane | None:
        """The queue for such work, or None if this fleet can never do it."""
        is_tow = self.operation == "tows"
        team, skill = (0, None) if is_tow else (stage.technicians, stage.skill)
        rosters = tuple(roster for roster in self.rosters if roster.can_supply(team, skill))
        if not rosters or team > self.seats or not self.vessel.count:
            return None
        work_h = expected_value(stage.work_h)
        least_work_h = work_h if stage.unbroken else min(work_h, self.min_work_h)
        is_drawn = isinstance(stage.work_h, Distribution)
        if is_tow:
            least_work_h, is_drawn = self.tow_h(leg, -1.0), False
        are_alike = not (is_drawn and (stage.unbroken or work_h < self.min_work_h))
        need = (team, rosters, least_work_h, low_wind, are_alike)
        if need not in self._lanes_by_need:
            lane = Lane(self, *need, reason=self.windows.wait_reason(team, rosters, least_work_h))
            self._lanes_by_need[need] = lane
            self.lanes.append(lane)
            self.heaps.append(lane.heap)
            self.smallest_team = min(self.smallest_team, team)
            visit_h = 2 * self.transfer_h + least_work_h - INSTANT_H
            self.least_visit_h = min(self.least_visit_h, visit_h)
        return self._lanes_by_need[need]
