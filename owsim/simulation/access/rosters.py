"""Who is on duty when."""

from __future__ import annotations

from collections.abc import Callable

import simpy

from owsim.schema.support import Pool
from owsim.schema.times import Shift
from owsim.simulation.access.spans import ALWAYS, Spans
from owsim.simulation.ledger import OWN_CREW, Ledger


class LivePool:
    """A pool of technicians during a run, or a vessel's own crew, who never run out."""

    def __init__(self, number: int = OWN_CREW, last_farm: int = 0) -> None:
        self.number = number  # in the region
        self.last_farm = last_farm  # of the farms that it serves, the last to close
        self.described: Pool | None = None  # None for an own crew, as is `at_base`
        self.at_base: simpy.Container | None = None
        self.ledgers: list[tuple[Ledger, int]] = []  # each farm's ledger, with `index_on` that farm
        self.on_return: list[Callable[[], None]] = []  # called when fewer are absent than yesterday
        self.index_on: dict[int, int] = {}  # the pool's index in each farm's ledger

    def enter_in(self, farm: int, ledger: Ledger, index: int) -> None:
        self.ledgers.append((ledger, index))
        self.index_on[farm] = index


class Roster:
    """A pool as a fleet sees it: its people, and the hours that they work on those vessels."""

    def __init__(self, shift: Shift, duty: Spans, pool: LivePool) -> None:
        self.shift, self.duty, self.pool = shift, duty, pool
        self.pool_index = pool.number

    @classmethod
    def round_the_clock(cls) -> Roster:
        """Return a roster for work without shifts: that of a tug's crew or the control room."""
        return cls(Shift(start_h=0, hours=24), ALWAYS, LivePool())

    def can_supply(self, team: int, skill: str | None) -> bool:
        """Whether the pool is large enough and has the skill. An own crew can do anything."""
        pool = self.pool.described
        return pool is None or team == 0 or (pool.count >= team and pool.can_do(skill))
