"""Technicians. Each pool has a SimPy container that holds the people at its base."""

from __future__ import annotations

from typing import Final

import numpy as np
import simpy

from owsim.schema.times import Shift
from owsim.simulation.access.rosters import LivePool, Roster
from owsim.simulation.clock import Process, until
from owsim.simulation.ledger import OWN_CREW
from owsim.simulation.world import LiveRegion, World, last_to_close
from owsim.units import HOURS_PER_DAY

EVERYONE: Final = 10**9  # the headcount of a vessel's own crew, who never run out


class CrewsOut:
    """The technicians who are away on one voyage, or on one job at the quay."""

    def __init__(self) -> None:
        self._boardings: list[tuple[LivePool, int, float]] = []  # who, how many, and when

    def send_out(self, crew: dict[Roster, int], now_h: float) -> None:
        """Take a crew from its base. Plans ask only for people who are there, so nothing waits."""
        for roster, headcount in crew.items():
            if headcount:
                if (at_base := roster.pool.at_base) is not None:
                    at_base.get(headcount)
                self._boardings.append((roster.pool, headcount, now_h))

    def come_back(self, voyage: int, now_h: float) -> None:
        for pool, headcount, since_h in self._boardings:
            if pool.at_base is not None:
                pool.at_base.put(headcount)
            for ledger, index in pool.ledgers:
                ledger.crews.add(voyage, index, headcount, since_h, now_h)
        self._boardings.clear()

    def close_books(self, voyage: int, now_h: float, world: World) -> None:
        """Write the rows of the crews whose pool ends with this farm."""
        for pool, headcount, since_h in self._boardings:
            if pool.last_farm == world.index:
                for ledger, index in pool.ledgers:
                    ledger.crews.add(voyage, index, headcount, since_h, now_h)


class Workforce:
    """All the pools of technicians in a region."""

    def __init__(self, region: LiveRegion) -> None:
        self._bases: list[simpy.Container] = []
        self._pools_of: dict[World, list[LivePool]] = {world: [] for world in region.worlds}
        self._all: list[LivePool] = []
        self._rosters: dict[tuple[object, Shift], Roster] = {}
        self._absent: dict[LivePool, tuple[int, float]] = {}  # how many, and since when
        made: dict[tuple[str, World], LivePool] = {}
        for world in region.worlds:
            for name, described in world.scenario.technicians.staffed_pools().items():
                served = region.served_by("pools", name, world)
                if (pool := made.get((name, served[0]))) is None:
                    base = simpy.Container(region.env, described.count, init=described.count)
                    pool = made[name, served[0]] = self._add(len(self._bases), served)
                    pool.described, pool.at_base = described, base
                    self._bases.append(base)
                    if described.attendance < 1:
                        region.env.process(self._call_the_roll(pool, name, last_to_close(served)))
                pool.enter_in(world.index, world.ledger, len(self._pools_of[world]))
                self._pools_of[world].append(pool)

    def available(self, rosters: list[Roster]) -> list[int]:
        """Return the headcounts at base by pool, for the pools of these rosters; others get 0.

        The last entry, at `OWN_CREW`, is for own crews.
        """
        counts = [0] * len(self._bases)
        for roster in rosters:
            pool = roster.pool
            if pool.at_base is not None:
                level = int(pool.at_base.level)
                absent = self._absent[pool][0] if pool in self._absent else 0
                counts[pool.number] = level - absent if level > absent else 0
        counts.append(EVERYONE)
        return counts

    def unlimited(self) -> list[int]:
        """Return headcounts that limit no plan. They serve for people who are aboard already."""
        return [EVERYONE] * (len(self._bases) + 1)

    def _call_the_roll(self, pool: LivePool, name: str, world: World) -> Process:
        """Draw a pool's absences for each day. A day begins midway between two of its shifts."""
        from scipy.special import bdtr  # slow to import, and most runs have no need of it

        assert pool.described is not None
        env, shift, count = world.env, pool.described.shift, pool.described.count
        day_h: float = (shift.start_h - (HOURS_PER_DAY - shift.hours) / 2) % HOURS_PER_DAY
        # One random number a day, so that pools of any size have their bad days together.
        uniforms = world.streams.of_pool(name).random(world.calendar.hours // 24)
        at_most = bdtr(np.arange(count), count, 1 - pool.described.attendance)
        for absent in np.searchsorted(at_most, uniforms).tolist():
            before = self._end_absence(pool, env.now)
            self._absent[pool] = absent, env.now
            for tell in pool.on_return if absent < before else ():
                tell()
            yield until(env, day_h)
            day_h += HOURS_PER_DAY

    def _end_absence(self, pool: LivePool, now_h: float) -> int:
        absent, since_h = self._absent.pop(pool, (0, now_h))
        for ledger, index in pool.ledgers if absent else ():
            ledger.absences.add(index, absent, since_h, now_h)
        return absent

    def rosters(
        self, world: World, vessel: str | None, shift: Shift | None, own_crew: bool
    ) -> list[Roster]:
        """Return the rosters that work for a farm on this vessel, or at the quay if it is None.

        `shift` is the vessel's or the port's own. Farms that share a pool get the same roster.
        """
        rosters: list[Roster] = []
        briefing_h = 0.0 if vessel is None else world.scenario.rules.briefing_h
        for pool in self._pools_of[world]:
            assert pool.described is not None
            if not pool.described.vessels or vessel in pool.described.vessels:
                hours = _after_briefing(_shift_aboard(pool.described.shift, shift), briefing_h)
                if (pool, hours) not in self._rosters:
                    duty = world.calendar.duty_of(pool.described, hours)
                    self._rosters[pool, hours] = Roster(hours, duty, pool)
                rosters.append(self._rosters[pool, hours])
        if rosters and not own_crew:
            return rosters
        shifts = list(dict.fromkeys([roster.shift for roster in rosters]))
        if shift or not shifts:
            shifts = [_after_briefing(shift or world.scenario.technicians.shift, briefing_h)]
        served = world.region.served_by("vessels", vessel, world) if vessel else [world]
        return [self._own_crew(served, vessel, hours) for hours in shifts]

    def close_books(self, world: World) -> None:
        for pool in self._all:
            if pool.last_farm == world.index:
                self._end_absence(pool, world.env.now)
                pool.ledgers = []

    def _own_crew(self, served: list[World], vessel: str | None, shift: Shift) -> Roster:
        if (key := ((vessel, served[0]), shift)) not in self._rosters:
            pool = self._add(OWN_CREW, served)
            for world in served:
                pool.enter_in(world.index, world.ledger, OWN_CREW)
            self._rosters[key] = Roster(shift, served[0].calendar.duty(shift), pool)
        return self._rosters[key]

    def _add(self, number: int, served: list[World]) -> LivePool:
        self._all.append(pool := LivePool(number, last_to_close(served).index))
        return pool


def _after_briefing(shift: Shift, briefing_h: float) -> Shift:
    """Return the shift without its briefing. A 24-hour shift loses no time to briefings."""
    if not briefing_h or shift.hours == HOURS_PER_DAY:
        return shift
    left_h = max(shift.hours - briefing_h, 0.0)
    return shift.model_copy(update={"start_h": shift.start_h + briefing_h, "hours": left_h})


def _shift_aboard(own: Shift, vessels: Shift | None) -> Shift:
    """Return the shift that a pool works aboard: the vessel's hours, on the days both work."""
    if vessels is None:
        return own
    return vessels.model_copy(update={"days": tuple(d for d in vessels.days if d in own.days)})
