"""The one record of a replication: typed rows, from which every result is a grouping.

Rows are written when a plan is made, so some reach past the end of the run; readers clip them.
They are packed into bytes, which keeps the memory small. The commonest come through the journal.
"""

from __future__ import annotations

import math
import struct
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from owsim.simulation.spans import NEVER, Spans


class Cause(IntEnum):
    """Why a turbine stands still. Every stopped hour has exactly one."""

    RESPONSE = 0
    SPARES = 1
    NOT_HIRED = 2
    MOBILISATION = 3
    CLOSURE = 4
    WEATHER = 5
    OFF_SHIFT = 6
    NO_VESSEL = 7
    NO_TECHNICIANS = 8
    NO_BERTH = 9
    OTHER_WORK = 10
    TRAVEL = 11
    TOW = 12
    REPAIR = 13
    SERVICE = 14
    GRID = 15


FIRST_ACCESS = 100  # a wait's reason from here on is an entry of Ledger.accesses
AS_ITS_ORDER = -1  # a hold's cause, where it is whatever its order is waiting for or doing
FROM_SHORE = -1  # the voyage of work that needs none
OWN_CREW = -1  # the pool of people who belong to none

_CODES = {int: "q", float: "d", bool: "?"}


class Layout:
    """The columns of a row, as bytes and as an array."""

    def __init__(self, **columns: type) -> None:
        codes = {name: _CODES[kind] for name, kind in columns.items()}
        self.dtype = np.dtype(list(codes.items()), align=True)
        padded = "".join(codes.values()) + "0d"  # to a whole word, as the array is
        self.pack: Callable[..., bytes] = struct.Struct(padded).pack


class Rows:
    """A table that only grows."""

    def __init__(self, **columns: type) -> None:
        self._columns = tuple(columns)
        self._layout = Layout(**columns)
        self._bytes = bytearray()

    def add(self, *fields: float) -> None:
        self._bytes += self._layout.pack(*fields)

    def extend(self, source: np.ndarray, **columns: np.ndarray | float) -> None:
        """Add a row for each of the source's. Columns that are not given are taken from it."""
        rows = np.empty(len(source), self._layout.dtype)
        for name in self._columns:
            rows[name] = columns[name] if name in columns else source[name]
        self._bytes += rows.data

    def read(self) -> np.ndarray:
        """All rows as a structured array. Nothing can be added while it lives."""
        return np.frombuffer(self._bytes, self._layout.dtype)


class JobLabel(NamedTuple):
    """What a kind of job is, for grouping."""

    component: str
    part: str
    name: str
    severity: str
    kind: str  # corrective, planned, preventive, service or false_alarm
    external: bool = False
    renews: bool = False
    rds_pp: str = ""


class StepLabel(NamedTuple):
    job: int
    cause: Cause
    is_main: bool  # or a stage before or after
    is_towing_in: bool


@dataclass(frozen=True, eq=False)
class Access:
    """When a kind of visit is possible, from which a wait's causes are told afterwards."""

    fleet: int
    calm: Spans
    closed: Spans
    windows: Spans  # calm, on shift and not closed
    needed_h: float = math.inf  # of a window, to set out
    chances: Spans = NEVER  # when one could have set out, given a vessel and a team
    team: int = 0
    pools: tuple[tuple[int, Spans], ...] = ()  # that could supply the team, and their duty


@dataclass
class Ledger:
    jobs: list[JobLabel] = field(default_factory=list)
    steps: list[StepLabel] = field(default_factory=list)
    mechanisms: list[str] = field(default_factory=lambda: [""])
    accesses: list[Access] = field(default_factory=list)

    def __post_init__(self) -> None:
        # An order's number is its row.
        self.orders = Rows(job=int, asset=int, mechanism=int, raised_h=float, response_h=float)
        self.finishes = Rows(order=int, time_h=float, work_h=float, parts_cost=float)
        self.cancellations = Rows(order=int, time_h=float)
        self.waits = Rows(order=int, reason=int, start_h=float, end_h=float)
        self.visits = Rows(
            order=int, step=int, voyage=int, pool=int, team=int,
            set_off_h=float, start_h=float, end_h=float,
        )  # fmt: skip
        # An asset's output is limited to a share, for the sake of an order.
        self.holds = Rows(order=int, cause=int, output=float, start_h=float, end_h=float)
        self.voyages = Rows(voyage=int, hire=int, start_h=float, end_h=float, sailing_h=float)
        self.crews = Rows(voyage=int, pool=int, count=int, start_h=float, end_h=float)
        self.hires = Rows(
            hire=int, fleet=int, called_h=float, start_h=float, end_h=float, mobilisation_cost=float
        )
        self.stock_moves = Rows(spare=int, change=int, time_h=float)

    def mechanism_code(self, name: str) -> int:
        if name not in self.mechanisms:
            self.mechanisms.append(name)
        return self.mechanisms.index(name)

    def add_access(self, access: Access) -> int:
        """Returns the reason by which waits refer to it."""
        self.accesses.append(access)
        return FIRST_ACCESS + len(self.accesses) - 1
