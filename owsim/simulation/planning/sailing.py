"""How long a vessel's moves take."""

from __future__ import annotations

import math
from typing import Final

from owsim.scenario.feasibility import distance_km, port_distances_km, sailing_h
from owsim.schema.vessels import Vessel
from owsim.simulation.access.spans import ALWAYS, INSTANT_H
from owsim.simulation.resources.hires import Hires
from owsim.simulation.turbines.asset import LiveAsset
from owsim.simulation.world import World
from owsim.units import KM_PER_NAUTICAL_MILE

# Work that is further off than these times needs a passage. Both are assumed.
_REACH_IN_FARM_H: Final = 3.0
_REACH_BETWEEN_FARMS_H: Final = 1.0


class Pace:
    """A vessel's sailing times under one speed limit, or under none."""

    def __init__(self, world: World, hires: Hires, limit_kn: float) -> None:
        vessel: Vessel = hires.described
        region, speed_kn = world.region, min(vessel.speed_kn, limit_kn)
        field_kn = min(vessel.field_speed_kn or vessel.speed_kn, limit_kn)
        towing_kn = min(vessel.towing.speed_kn, limit_kn) if vessel.towing else speed_kn
        self._field_km_per_h: float = field_kn * KM_PER_NAUTICAL_MILE
        self.towing_factor: float = speed_kn / towing_kn  # a tow takes this many transits
        # Four tables by farm: the transit from port to the farm; the transit to each asset, if the
        # port has coordinates; the hop between assets without coordinates; and the passage to each
        # other farm.
        self._farm_transit_h = [0.0] * len(region.worlds)
        self._asset_transit_h: list[list[float]] = [[] for _ in region.worlds]
        self._usual_hop_h = [0.0] * len(region.worlds)
        self._passage_h = [[math.inf] * len(region.worlds) for _ in region.worlds]
        for each in hires.worlds:
            scenario, farm = each.scenario, each.index
            self._farm_transit_h[farm] = sailing_h(distance_km(scenario, vessel), speed_kn)
            if places_km := port_distances_km(scenario, vessel, scenario.plant):
                self._asset_transit_h[farm] = [sailing_h(km, speed_kn) for km in places_km]
            self._usual_hop_h[farm] = sailing_h(scenario.farm.between_turbines_km, field_kn)
            for other in hires.worlds:
                between_km = region.described.between_km(each.name, other.name)
                self._passage_h[farm][other.index] = sailing_h(between_km, speed_kn)
        own_h = self._asset_transit_h[world.index]
        self.transits_differ = bool(own_h)
        # The transit to this farm's nearest asset. A vessel that stays offshore has none.
        self.transit_h = min(own_h) if own_h else self._farm_transit_h[world.index]
        if vessel.way.lives_offshore:
            self.transit_h = 0.0

    def transit_to(self, asset: LiveAsset) -> float:
        """Return the hours between port and an asset."""
        own_h = self._asset_transit_h[asset.farm]
        return own_h[asset.index] if own_h else self._farm_transit_h[asset.farm]

    def hop_h(self, origin: LiveAsset, target: LiveAsset) -> float:
        """Return the hours between two assets, in one farm or in two."""
        if origin is target:
            return 0.0
        if origin.farm != target.farm:
            return self._passage_h[origin.farm][target.farm]
        if not origin.has_place:
            return self._usual_hop_h[origin.farm]
        east_km, north_km = origin.x_km - target.x_km, origin.y_km - target.y_km
        return math.sqrt(east_km * east_km + north_km * north_km) / self._field_km_per_h

    def move_h(self, origin: LiveAsset | None, target: LiveAsset) -> float:
        """Return the hours to an asset from another asset, or from port if `origin` is None."""
        return self.transit_to(target) if origin is None else self.hop_h(origin, target)

    def is_near(self, origin: LiveAsset, target: LiveAsset) -> bool:
        """Whether one trip may serve both assets."""
        if origin.farm != target.farm:
            return self.are_neighbours(origin.farm, target.farm)
        return self.hop_h(origin, target) <= _REACH_IN_FARM_H

    def are_neighbours(self, farm: int, other: int) -> bool:
        return self._passage_h[farm][other] <= _REACH_BETWEEN_FARMS_H

    def is_compact(self, world: World) -> bool:
        """Whether every asset of a farm is certainly within reach of every other."""
        places = [each.place_km for each in world.scenario.plant.assets if each.place_km]
        if not places:
            return self._usual_hop_h[world.index] <= _REACH_IN_FARM_H
        east_km, north_km = [max(axis) - min(axis) for axis in zip(*places, strict=True)]
        return math.hypot(east_km, north_km) / self._field_km_per_h <= _REACH_IN_FARM_H


class Sailing:
    """The pace of one kind of vessel, through the year."""

    def __init__(self, world: World, hires: Hires) -> None:
        limit = hires.described.speed_limit
        self.usual = Pace(world, hires, math.inf)
        self.slow = Pace(world, hires, limit.speed_kn) if limit else self.usual
        self.port_open = world.port_open(hires.described)
        self._slow_season = world.calendar.season(limit) if limit else None

    def pace_at(self, time_h: float) -> Pace:
        """Return the pace of a voyage that begins at this time."""
        season = self._slow_season
        return self.usual if season is None or season.end_of_span_at(time_h) is None else self.slow

    def on_the_tide_h(self, time_h: float) -> float:
        """Return the first time from `time_h` at which the vessel can leave or enter port."""
        port_open = self.port_open
        return time_h if port_open is ALWAYS else port_open.first_fit(time_h, INSTANT_H)
