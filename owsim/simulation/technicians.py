"""Pools of technicians: each is a count that plans check, mirrored in a SimPy container."""

from __future__ import annotations

from dataclasses import dataclass

import simpy

from owsim.schema.support import Pool
from owsim.schema.times import Shift
from owsim.schema.vessels import Vessel
from owsim.simulation.ledger import OWN_CREW
from owsim.simulation.spans import Spans
from owsim.simulation.world import World

_UNLIMITED = 10**9


class People:
    """The technicians of one pool. Without a count they are a vessel's own, and never run out."""

    __slots__ = ("_ashore", "free")

    def __init__(self, env: simpy.Environment, count: int | None) -> None:
        self._ashore = simpy.Container(env, capacity=count, init=count) if count else None
        self.free = count or _UNLIMITED  # ashore, and not claimed by the plan that is being made

    def settle(self) -> None:
        """Square the container with a plan: one request, for those claimed less those back."""
        if ashore := self._ashore:
            change = self.free - ashore.level
            if change > 0:
                ashore.put(change)
            elif change < 0:
                ashore.get(-change)


@dataclass(eq=False, slots=True)
class Roster:
    """A pool as one fleet sees it: its people, and the hours that they keep on those vessels."""

    place: int  # among the fleet's rosters
    pool_index: int
    pool: Pool | None  # None for a vessel's own crew, who can do anything
    people: People
    shift: Shift
    duty: Spans

    def can_supply(self, team: int, skill: str | None) -> bool:
        pool = self.pool
        return pool is None or team == 0 or (pool.count >= team and pool.can_do(skill))


class Workforce:
    def __init__(self, world: World) -> None:
        self._world = world
        self._pools = [
            (pool, People(world.env, pool.count))
            for pool in world.scenario.technicians.staffed_pools().values()
        ]

    def rosters_for(self, name: str, vessel: Vessel) -> list[Roster]:
        calendar = self._world.calendar
        rosters: list[Roster] = []
        for index, (pool, people) in enumerate(self._pools):
            if pool.sails_with(name):
                shift = _shift_aboard(pool.shift, vessel.shift)
                duty = calendar.duty(shift, pool.season)
                rosters.append(Roster(len(rosters), index, pool, people, shift, duty))
        if rosters and not vessel.own_crew:
            return rosters
        shifts = [vessel.shift] if vessel.shift else [roster.shift for roster in rosters]
        shifts = list(dict.fromkeys(shifts or [self._world.scenario.technicians.shift]))
        people = People(self._world.env, None)
        return [
            Roster(place, OWN_CREW, None, people, shift, calendar.duty(shift))
            for place, shift in enumerate(shifts)
        ]


def _shift_aboard(own: Shift, vessels: Shift | None) -> Shift:
    """A vessel's hours replace a pool's, on the days that both work."""
    if vessels is None:
        return own
    return vessels.model_copy(update={"days": tuple(d for d in vessels.days if d in own.days)})
