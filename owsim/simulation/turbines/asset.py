"""The process of a turbine. Cables and substations run the same process.

A turbine is a series system: it runs until the first of its parts fails. Two kinds of failure race.

- Random failures have no memory, so their times are drawn before the run, as if the turbine never
  stopped. The failures that fall in a stop are dropped, which gives exactly the hazard on running
  time. Two strategies then meet the same failures in the same storms.
- Wear follows the age of a part, on a clock that runs only while the turbine does.

A farm-wide stop is random too, but one process brings it to all turbines: see `equipping.py`.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from operator import attrgetter

from owsim.simulation.clock import Alarm, Process, until
from owsim.simulation.streams import name_key
from owsim.simulation.turbines.wear_clock import WearClock
from owsim.simulation.world import World


class DatedEvent:
    """Something whose time is fixed before the run: the nth failure of a kind, or a due date."""

    __slots__ = ("happen", "number", "time_h")  # a large farm has a million of these

    def __init__(self, time_h: float, happen: Callable[[int], None], number: int) -> None:
        self.time_h, self.number = time_h, number
        self.happen = happen  # is called with `number`


class Outage:
    """An asset gives only a share of its output, for a job's fault or for the work on it."""

    def __init__(self, job: int, is_fault: bool, output: float, start_h: float) -> None:
        self.job, self.is_fault, self.output, self.start_h = job, is_fault, output, start_h


class LiveAsset:
    """A turbine, cable or substation during a run."""

    def __init__(self, world: World, index: int, power_mw: float) -> None:
        asset = world.scenario.plant.assets[index]
        self.world, self._env = world, world.env
        self.farm, self.index = world.index, index
        self.name = asset.name
        self.key = name_key(asset.name)  # of its random streams
        self.has_place = asset.place_km is not None
        x_km, y_km = asset.place_km or (0.0, 0.0)
        self.x_km, self.y_km = float(x_km), float(y_km)
        self.power_mw = power_mw  # the rated power that is lost when it stops
        self.behind: list[LiveAsset] = []  # the turbines that stand still when it does
        self.random_failures: list[DatedEvent] = []
        self.claims: set[object] = set()  # the jobs that hold it for a visit or a tow
        self.booked_from_h = math.inf  # when a waiting jack-up plans to work on it
        self._wear: WearClock | None = None
        self._outages: dict[Outage, None] = {}
        self._stops = 0  # counts its own stops, and those of assets on its way to shore
        self._alarm = Alarm(world.env)
        self._awaits_restart = False  # True if a restart must wake the process, for postponed wear

    def live(self) -> Process:
        """Sleep until something fails, and let it raise its job. Nothing fails during a stop."""
        env, wear = self._env, self._wear
        coming = self.random_failures
        if opens_h := self.world.calendar.opens_h:
            coming = [failure for failure in coming if failure.time_h >= opens_h]
            yield until(env, opens_h)
        coming.sort(key=attrgetter("time_h"), reverse=True)
        while coming or wear is not None:
            random_h = coming[-1].time_h if coming else math.inf
            if wear is None:
                yield until(env, random_h)
            else:  # a repair may bring wear forward and wake the process; a stop only delays wear
                wear_h = wear.due_before_h(random_h)
                self._awaits_restart = self._stops > 0 and wear_h < random_h
                yield from self._alarm.sleep_until(random_h if self._stops else wear_h)
            if random_h <= env.now:
                failure = coming.pop()
                if not self._stops:
                    failure.happen(failure.number)  # `DatedSource.strike`, in random_failures.py
            elif wear is not None and not self._stops and (timer := wear.pop_due()):
                timer.action()  # such as `WearSource._wear_out`, in wear.py

    @property
    def is_stopped(self) -> bool:
        return self._stops > 0

    @property
    def wear(self) -> WearClock:
        """The asset's wear clock. It is made on first use, as most assets have no ageing part."""
        if self._wear is None:
            plant = self.world.scenario.plant
            equipment_type = plant.type_of(plant.assets[self.index])
            self._wear = WearClock(self.world, equipment_type, self._alarm)
        return self._wear

    def begin_outage(self, job: int, is_fault: bool, output: float) -> Outage:
        """Begin an outage. An output of 0 stops the asset, and the turbines behind it."""
        outage = Outage(job, is_fault, output, self._env.now)
        self._outages[outage] = None
        if output == 0.0:
            self._stop()
        return outage

    def end_outage(self, outage: Outage) -> None:
        """End an outage. The asset restarts if no other outage stops it."""
        del self._outages[outage]
        self._record(outage)
        if outage.output == 0.0:
            self._restart()

    def close_books(self) -> None:
        """Write the outages that the end of the run cuts short. Nothing fails after that."""
        for outage in self._outages:
            self._record(outage)
        self._stop()

    def _record(self, outage: Outage) -> None:
        self.world.ledger.outages.add(
            outage.job, outage.is_fault, outage.output, outage.start_h, self._env.now
        )

    def _stop(self) -> None:
        self._stops += 1
        if self._stops == 1 and self._wear:
            self._wear.pause()
        for turbine in self.behind:
            turbine._stop()

    def _restart(self) -> None:
        self._stops -= 1
        if self._stops == 0 and self._wear:
            self._wear.resume()
            if self._awaits_restart:
                self._alarm.wake_for(self._wear.next_due_h())
        for turbine in self.behind:
            turbine._restart()


def build_assets(world: World) -> list[LiveAsset]:
    """Return a `LiveAsset` for each asset of the plant, in order and still without parts."""
    plant = world.scenario.plant
    rated_mw = [generator.rated_power_mw for generator in plant.generators]
    assets = [
        LiveAsset(world, index, sum(rated_mw[turbine] for turbine in asset.turbines_behind))
        for index, asset in enumerate(plant.assets)
    ]
    for asset in assets[plant.turbine_count :]:
        asset.behind = [assets[index] for index in plant.assets[asset.index].turbines_behind]
    return assets
