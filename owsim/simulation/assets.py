"""Turbines, cables and substations while they run.

An asset has no status to set. It stands still whenever one of its stops covers the moment, and a
stop's end is filled in as soon as a plan fixes it, so a restart needs no event.
"""

from __future__ import annotations

from typing import Any, Protocol

from owsim.farm.plant import Plant
from owsim.simulation.spans import LONG_AGO_H
from owsim.simulation.streams import name_key

Stop = list[float]  # its start, and its end, which is infinite while unknown


class Ageing(Protocol):
    """Whatever must know how long an asset has stood still."""

    def catch_up(self, now_h: float) -> None: ...

    def resume_at(self, time_h: float) -> None: ...


class AssetState:
    __slots__ = (
        "ageing", "behind", "defects", "index", "key", "name", "place_km", "power_mw", "queued",
        "set_aside", "stops", "taken_for", "taken_until_h",
    )  # fmt: skip

    def __init__(self, plant: Plant, index: int, power_mw: float) -> None:
        asset = plant.assets[index]
        self.index = index
        self.name = asset.name
        self.key = name_key(asset.name)
        self.place_km = asset.place_km
        self.power_mw = power_mw  # rated, of all that it can cut off
        self.behind: list[AssetState] = []  # the others that stand still when it does
        self.stops: list[Stop] = []
        self.ageing: Ageing | None = None
        # A voyage or a tow has it to itself, and its other jobs are set aside meanwhile.
        self.taken_until_h = LONG_AGO_H  # infinite while the end is unknown
        self.taken_for: object = None  # the order that may pass all the same
        self.set_aside: list[Any] = []  # their entries in lanes
        self.queued: dict[int, Any] = {}  # orders that could be bundled, by number
        self.defects: list[Any] = []  # those that an inspection could find

    def stands_still(self, now_h: float) -> bool:
        """Also forgets the stops that are over."""
        if self.ageing:
            self.ageing.catch_up(now_h)
        stands_still = False
        current = []
        for stop in self.stops:
            if stop[1] > now_h:
                current.append(stop)
                if stop[0] <= now_h:
                    stands_still = True
        self.stops = current
        return stands_still

    def begin_stop(self, start_h: float, end_h: float) -> Stop:
        stop = [start_h, end_h]
        self.stops.append(stop)
        if self.behind:
            for turbine in self.behind:
                turbine.stops.append(stop)
        return stop

    def end_stop(self, stop: Stop, end_h: float) -> None:
        stop[1] = end_h
        if self.ageing or self.behind:
            for stopped in (self, *self.behind):
                if stopped.ageing:
                    stopped.ageing.resume_at(end_h)


def build_asset_states(plant: Plant) -> list[AssetState]:
    rated_mw = [generator.rated_power_mw for generator in plant.generators]
    states = [
        AssetState(plant, index, sum(rated_mw[turbine] for turbine in asset.turbines_behind))
        for index, asset in enumerate(plant.assets)
    ]
    for state in states[plant.turbine_count :]:
        state.behind = [states[index] for index in plant.assets[state.index].turbines_behind]
    return states
