"""The record of one replication: tables of typed rows, from which every result is computed.

A row is written only when the thing that it records has ended. So no row holds a future time.
"""

from __future__ import annotations

import math
import struct
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from functools import cache
from typing import Final, Generic, NamedTuple, TypeVar, TypeVarTuple, get_type_hints

import numpy as np

from owsim.schema.tasks import Stage
from owsim.simulation.access.spans import NEVER, Spans

NO_VOYAGE: Final = -1  # in the column `voyage`, for work from shore or at the quay
OWN_CREW: Final = -1  # in the column `pool`, for people who are in no pool
PORT: Final = -1  # in a move's columns for farms and assets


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
    UNEXPLAINED_DELAY = 16
    FORECAST = 17
    ABORTED_TRIP = 18
    TIDE = 19
    VESSEL_BREAKDOWN = 20


class Move(IntEnum):
    """How a vessel moves. Jacking up or down leaves it where it is."""

    SAILING = 0
    TOWING = 1
    JACKING = 2


class JobRow(NamedTuple):
    """A job was raised. The job's number is the index of this row."""

    task: int
    asset: int
    mechanism: int
    raised_h: float
    response_h: float


class FinishRow(NamedTuple):
    """A job was finished, and its parts were paid."""

    job: int
    time_h: float
    work_h: float
    parts_cost: float


class CancellationRow(NamedTuple):
    """A job was dropped."""

    job: int
    time_h: float


class WaitRow(NamedTuple):
    """A job waited. `reason` is an index into `Ledger.reasons`."""

    job: int
    reason: int
    start_h: float
    end_h: float


class VisitRow(NamedTuple):
    """A team set off for a job, and worked on one of its steps from start to end.

    The team's set-up time comes before `start_h`.
    """

    job: int
    step: int
    voyage: int
    pool: int
    team: int
    set_off_h: float
    start_h: float
    end_h: float


class OutageRow(NamedTuple):
    """An asset gave only a share of its output, because of a job's fault or the work on it."""

    job: int
    is_fault: bool
    output: float
    start_h: float
    end_h: float


class VoyageRow(NamedTuple):
    """A vessel was away from its berth or its station."""

    voyage: int
    hire: int
    start_h: float
    end_h: float
    sailing_h: float


class MoveRow(NamedTuple):
    """A vessel moved, between port and an asset or between two assets.

    A farm is given by its index in the region. A move that is under way when the run ends is
    recorded as ending then.
    """

    hire: int
    start_h: float
    end_h: float
    kind: int
    from_farm: int
    from_asset: int
    to_farm: int
    to_asset: int


class CrewRow(NamedTuple):
    """Technicians were away from their base."""

    voyage: int
    pool: int
    headcount: int
    start_h: float
    end_h: float


class HireRow(NamedTuple):
    """A vessel was called, mobilised, and was on hire from start to end."""

    hire: int
    fleet: int
    called_h: float
    start_h: float
    end_h: float
    mobilisation_cost: float


class SetbackRow(NamedTuple):
    """A voyage met weather beyond its limits: the vessel was caught out, turned back, or both."""

    hire: int
    is_aborted: bool
    caught_h: float
    time_h: float


class StandDownRow(NamedTuple):
    """After an aborted trip, a fleet did not set out, whatever the forecast said."""

    fleet: int
    start_h: float
    end_h: float


class BreakdownRow(NamedTuple):
    """One vessel of a fleet was out of order."""

    fleet: int
    hire: int
    start_h: float
    end_h: float


class AbsenceRow(NamedTuple):
    """Technicians did not come to work on one day."""

    pool: int
    headcount: int
    start_h: float
    end_h: float


class OpenWorkRow(NamedTuple):
    """A step was still to be done when the run ended. A job's first row holds its parts' cost."""

    job: int
    step: int
    work_h: float
    parts_cost: float


class StockRow(NamedTuple):
    """Spares were put on the shelf or taken from it."""

    spare: int
    change: int
    time_h: float


class ListedRow(NamedTuple):
    """A job was raised for an entry of `Today.listed`. A defect that fails gets a second row."""

    entry: int
    job: int


Columns = TypeVarTuple("Columns")
Row = TypeVar("Row")


class Table(Generic[Row, *Columns]):
    """Rows of one type. They are packed into bytes, as a long run has millions."""

    def __init__(self, row_type: Callable[[*Columns], Row]) -> None:
        self._row_type: Callable[..., Row] = row_type
        self._dtype, self._packing = _layout(row_type)
        self._pack, self._bytes = self._packing.pack, bytearray()

    def add(self, *columns: *Columns) -> None:
        """Append a row. Give its fields in the order in which the row's type declares them."""
        self._bytes += self._pack(*columns)

    def read(self) -> np.ndarray:
        """Return all rows as a structured array. No row can be added while that array exists."""
        return np.frombuffer(self._bytes, self._dtype)

    def __iter__(self) -> Iterator[Row]:
        return (self._row_type(*row) for row in self._packing.iter_unpack(self._bytes))

    def __len__(self) -> int:
        return len(self._bytes) // self._packing.size


@cache
def _layout(row_type: type) -> tuple[np.dtype, struct.Struct]:
    code_of = {int: "q", float: "d", bool: "?"}
    codes = {name: code_of[kind] for name, kind in get_type_hints(row_type).items()}
    padded = "".join(codes.values()) + "0d"  # pads a row to a multiple of 8 bytes, as NumPy does
    return np.dtype(list(codes.items()), align=True), struct.Struct(padded)


class TaskLabel(NamedTuple):
    """What a task is, for grouping its jobs."""

    component: str
    part: str
    name: str
    severity: str
    kind: str  # corrective, planned, preventive, retrofit, service or false_alarm
    external: bool = False
    renews: bool = False
    rds_pp: str = ""


class StepLabel(NamedTuple):
    """What one step of a task is."""

    task: int
    cause: Cause  # the cause that its hours of work count as
    is_main: bool  # False for a stage before or after the main one
    is_towing_in: bool
    is_at_quay: bool
    stage: Stage


@dataclass(frozen=True, eq=False)
class Access:
    """When one kind of visit is possible. The results use this to give each wait its causes."""

    fleet: int | None  # None at the quay
    calm: Spans
    closed: Spans
    windows: tuple[Spans, ...]  # for each shift: calm, on duty and not closed
    needed_h: float = math.inf  # the hours of window that a vessel needs in order to set out
    chances: Spans = NEVER  # when a vessel could have set out, had it and a team been free
    calm_lost_to_forecast: Spans = NEVER  # the weather allowed work, but the forecast did not
    departures_lost_to_forecast: Spans = NEVER  # a vessel would have set out, but for the forecast
    team: int = 0
    pools: tuple[tuple[int, Spans], ...] = ()  # each pool that could supply a team, and its duty
    barriers: tuple[tuple[Spans, Cause], ...] = ()  # other times with no departure, and why


class Ledger:
    """The tables of one replication, and the lists that their numbers refer to."""

    def __init__(self) -> None:
        self.tasks: list[TaskLabel] = []
        self.steps: list[StepLabel] = []
        self.mechanisms = [""]  # index 0 is for jobs that no failure raised
        # What a job can wait for. The first entries are the causes themselves. Each later entry
        # holds one `Access` for every fleet that could do the job.
        self.reasons: list[Cause | tuple[Access, ...]] = list(Cause)

        self.jobs = Table(JobRow)
        self.finishes = Table(FinishRow)
        self.cancellations = Table(CancellationRow)
        self.waits = Table(WaitRow)
        self.visits = Table(VisitRow)
        self.outages = Table(OutageRow)
        self.voyages = Table(VoyageRow)
        self.moves = Table(MoveRow)
        self.crews = Table(CrewRow)
        self.hires = Table(HireRow)
        self.stock_moves = Table(StockRow)
        self.setbacks = Table(SetbackRow)
        self.stand_downs = Table(StandDownRow)
        self.breakdowns = Table(BreakdownRow)
        self.absences = Table(AbsenceRow)
        self.listed = Table(ListedRow)
        self.open_work = Table(OpenWorkRow)

    def mechanism_code(self, name: str) -> int:
        """Return the number by which rows refer to a failure mechanism, adding it if it is new."""
        if name not in self.mechanisms:
            self.mechanisms.append(name)
        return self.mechanisms.index(name)

    def add_access(self, access: Access) -> int:
        """Add an access to `reasons`, and return its index there."""
        self.reasons.append((access,))
        return len(self.reasons) - 1

    def any_of(self, reasons: list[int]) -> int:
        """Return the reason for a wait that ends as soon as any of these reasons allows a visit."""
        found = [self.reasons[reason] for reason in reasons]
        accesses = tuple([access for each in found if isinstance(each, tuple) for access in each])
        if accesses not in self.reasons:
            self.reasons.append(accesses)
        return self.reasons.index(accesses)
