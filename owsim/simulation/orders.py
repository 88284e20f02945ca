"""Kinds of job, made ready for the event loop, and the orders that are raised for them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, NamedTuple

from owsim.schema.amounts import Distribution
from owsim.schema.tasks import LowWind, Stage, Task
from owsim.simulation.assets import AssetState, Stop
from owsim.simulation.journal import pack_request
from owsim.simulation.ledger import Cause, JobLabel

_RESPONSE = int(Cause.RESPONSE)  # a plain number is quicker to look up and to pack

# An order's place in a queue, and itself. The least place goes first, and no two orders share one.
Entry = tuple[Any, "Order"]


class Leg(Enum):
    """What a step is. Tow to port turns a task's main stage into the last three."""

    AT_SITE = 0
    TOW_IN = 1
    AT_QUAY = 2
    TOW_OUT = 3


@dataclass(eq=False, slots=True)
class Lane:
    """A queue of orders that ask the same of a fleet, so only the first needs looking at."""

    fleet: Any
    team: int
    rosters: tuple[Any, ...]  # who could be that team
    least_work_h: float
    low_wind: LowWind | None
    are_alike: bool  # whether the first not fitting a window means that none does
    reason: int  # of a wait in it
    heap: list[Entry] = field(default_factory=list)


@dataclass(eq=False, slots=True)
class Step:
    index: int  # in the ledger
    position: int  # in the job
    leg: Leg
    unbroken: bool
    stops_asset: bool
    stopped_overnight: bool
    needs_parts: bool
    keeps_stop: bool  # whether the asset stays off until the next step
    lanes: tuple[Lane, ...]  # one for each vessel that will do; none for work from shore
    reason: int  # of a wait in them
    place: int  # in them, less the order's number, under a policy that ranks kinds of job
    place_when_begun: int
    charters: tuple[Any, ...]
    following: Step | None = None
    carries_on: bool = False  # whether a vessel of the step before can go straight on with it


@dataclass(slots=True)
class Amounts:
    """One order's durations and cost."""

    response_h: float
    lead_time_h: float
    travel_h: float
    parts_cost: float
    work_h: Sequence[float]  # of each step
    total_work_h: float


@dataclass(eq=False, slots=True)
class JobType:
    index: int  # in the ledger
    label: JobLabel
    task: Task
    first_step: Step
    priority: float
    inputs: tuple[float | Distribution, ...]  # in the order of Amounts
    fixed: Amounts | None  # where nothing is drawn
    starts_at_once: bool

    def amounts(self, uniforms: Sequence[float]) -> Amounts:
        """Takes one uniform number for each input, whether or not it is a distribution."""
        return as_amounts(
            [
                amount.shape.quantile(uniform) if isinstance(amount, Distribution) else amount
                for amount, uniform in zip(self.inputs, uniforms, strict=False)
            ]
        )


def as_amounts(values: Sequence[Any]) -> Amounts:
    response_h, lead_time_h, travel_h, parts_cost, *work_h = values
    return Amounts(response_h, lead_time_h, travel_h, parts_cost, work_h, sum(work_h))


def legs_of(task: Task) -> list[tuple[Stage, Leg]]:
    legs: list[tuple[Stage, Leg]] = []
    for _, stage in task.stages():
        if stage is task and task.tow_to_port:
            legs += [(stage, Leg.TOW_IN), (stage, Leg.AT_QUAY), (stage, Leg.TOW_OUT)]
        else:
            legs.append((stage, Leg.AT_SITE))
    return legs


class Request:
    """What an order is to be for. Failures that are all alike share one."""

    __slots__ = ("amounts", "asset", "file", "job", "on_finish", "output", "row")

    def __init__(
        self,
        job: JobType,
        asset: AssetState,
        amounts: Amounts,
        file: dict[int, Order],
        mechanism: int = 0,
        output: float = 1.0,
        on_finish: Callable[[float, Order], None] | None = None,
    ) -> None:
        self.job = job
        self.asset = asset
        self.amounts = amounts
        self.file = file  # where the order is kept, by its number, while it is open
        self.output = output  # the share that the asset keeps until the job is finished
        self.on_finish = on_finish
        self.row = pack_request(
            job.index, asset.index, mechanism, output,
            amounts.response_h, amounts.total_work_h, amounts.parts_cost,
        )  # fmt: skip


class Order:
    """One job on one asset. It is in one place at a time: preparing, queued or on a voyage."""

    __slots__ = (
        "asset", "berth", "entry", "is_begun", "is_open", "number", "raised_h", "reason",
        "remaining_h", "request", "shared_output", "since_h", "spare_h", "step", "stop",
    )  # fmt: skip

    def __init__(self, number: int, request: Request, now_h: float) -> None:
        self.number = number
        self.request = request
        self.asset = request.asset
        self.raised_h = self.since_h = now_h  # since_h: the books account for it until then
        self.reason = _RESPONSE  # of its present wait
        self.step = request.job.first_step
        self.remaining_h = request.amounts.work_h[0]
        self.is_open = True  # until a plan fixes its finish
        self.is_begun = False  # from when a team first sets out for it
        self.entry: Entry | None = None  # its place in lanes; others are stale
        self.shared_output = 1.0  # the share left while its failure is one too many of a group
        self.stop: Stop | None = None  # one without an end yet: for its fault, or else for work
        self.spare_h: float | None = None  # when the spare that it was promised is on hand
        self.berth: Any = None

    @property
    def is_under_way(self) -> bool:
        """Whether a vessel that left now would leave its work half done."""
        step = self.step
        return step.carries_on or self.remaining_h < self.request.amounts.work_h[step.position]

    @property
    def awaits_berth(self) -> bool:
        return self.berth is not None and not self.berth.triggered

    @property
    def power_at_stake_mw(self) -> float:
        output = 0.0 if self.stop else min(self.request.output, self.shared_output)
        return self.asset.power_mw * (1 - output)


class Job(NamedTuple):
    """A waiting job, as a priority rule sees it. Times are hours from the start of the run."""

    asset: str
    component: str
    name: str
    kind: str
    priority: float
    raised_h: float
    now_h: float
    remaining_work_h: float
    power_at_stake_mw: float


PriorityRule = Callable[[Job], float]
