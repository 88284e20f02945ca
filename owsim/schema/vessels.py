"""Vessels, helicopters and vans: what they can do, in which weather, and how they are hired."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from owsim.schema.amounts import DrawnDays
from owsim.schema.base import (
    NONE_NAMED,
    Count,
    Days,
    Fraction,
    Hours,
    KeyPath,
    KeyProblem,
    Kilometres,
    Named,
    Names,
    NotNegative,
    NotTruth,
    Positive,
    PositiveCount,
    Section,
    Speed,
    given_keys,
    require_one_of,
)
from owsim.schema.operations import WAYS_OF_WORKING, Operation, WayOfWorking
from owsim.schema.support import Shareable
from owsim.schema.times import Day, Season, Shift, Term
from owsim.schema.weather_limits import Limits

HireDays = Annotated[Days, Field(ge=0.25)]
HIRE_KEYS = ("season", "campaigns", "charter")


class Jacking(Limits):
    """Jacking up before a job and down after it, each in one window."""

    hours: Hours
    """The time to jack up. Jacking down takes as long again."""


class Towing(Section):
    """What makes a vessel a tug. A whole round trip needs one window within its limits."""

    speed_kn: Speed
    """The speed with a turbine in tow."""
    disconnect_h: Hours = 0.0
    """Unhooking moorings and cable."""
    reconnect_h: Hours = 0.0
    """Hooking them up again."""
    call_ahead: bool = True
    """Whether a chartered tug is called for the way back while the turbine is still in repair."""


class CrewChange(Section):
    """A regular call at port, during which no work is done."""

    every_days: Annotated[Days, Field(ge=1)]
    """The interval, counted from the start of the run."""
    in_port_h: Hours
    """The time in port; sailing both ways comes on top."""


class Breakdowns(Section):
    """Times when a vessel is out of order, though its hire is paid. Nobody foresees them."""

    rate_per_year: Annotated[NotNegative, Field(le=365)]
    """For each vessel, in calendar time."""
    days: Annotated[Days, Field(gt=0)]
    """How long each lasts. A boat or a tug first finishes the voyage that it is on."""

    @model_validator(mode="after")
    def _check_share(self) -> Self:
        if self.rate_per_year * self.days >= 365:
            raise KeyProblem("days", "the vessel would never work", "Lower this or the rate.")
        return self


class SpeedLimit(Season):
    """A season of slow sailing, as for whales."""

    speed_kn: Speed
    """The limit, for voyages that begin in the season."""


class Fuel(Section):
    """Consumption. The price and the CO2 of a litre are under `economics`."""

    sailing_litres_per_h: NotNegative = 0.0
    """Between port and farm, and when towing."""
    on_site_litres_per_h: NotNegative = 0.0
    """In the farm, working or waiting."""


class HireSeason(Season):
    """Hire for the same days in every year."""

    mobilisation_cost: NotNegative = 0.0
    """Paid for each vessel at the start of each season."""


class Campaign(Section):
    """Hire for fixed dates."""

    start: Day
    """The first day on hire."""
    days: HireDays
    """Its length."""
    every_years: PositiveCount | None = None
    """Repeat it at this interval."""
    mobilisation_cost: NotNegative = 0.0
    """Paid for each vessel each time."""


class Charter(Section):
    """Hire on demand. A vessel is called as soon as any of the three triggers is met."""

    days: HireDays
    """The length of the hire, which begins when the vessel has mobilised."""
    mobilisation_days: DrawnDays = 0.0
    """From the call until the vessel is in port and ready. A distribution is drawn at each call,
    and plans go by its mean."""
    mobilisation_cost: NotNegative = 0.0
    """Paid at each call. No day rate runs during mobilisation."""
    demobilisation_cost: NotNegative = 0.0
    """Paid at the end of each hire."""
    min_days_paid: Days = 0.0
    """The day rate is paid for at least this many days of each hire, however soon it ends."""
    retainer_per_year: NotNegative = 0.0
    """Paid whether or not a vessel is called, and once whatever the `count`."""
    committed_days_per_year: Days = 0.0
    """If the hires of a year pay for fewer days than this, the rest are paid at its end."""
    after_requests: PositiveCount | None = None
    """Trigger: this many jobs are waiting. Default: 1, unless another trigger is given."""
    max_wait_days: Days | None = None
    """Trigger: a job has waited this long."""
    lost_capacity: Annotated[Fraction, Field(gt=0)] | None = None
    """Trigger: this share of the farm's rated power is lost to jobs that wait for the vessel."""
    extend: Literal["never", "finish_job", "clear_backlog"] = "finish_job"
    """Whether the hire is extended at the day rate: never, to finish a job, or for all waiting
    jobs."""
    release_early: bool = False
    """Whether the hire and its day rate end as soon as no job is waiting."""


class Vessel(Shareable, Term, Limits):
    """A kind of vessel, on hire all year unless a season, campaigns or a charter is given."""

    type: str | None = None
    """A bundled type such as `sov` (see `owsim vessels list`) or a file of one, which the other
    keys amend."""
    serves_as: Names = ()
    """It also takes the jobs that ask for a vessel of these names, such as a data set's `ctv`."""
    speed_kn: Speed
    """The speed between port and farm."""
    count: Annotated[Count, Field(le=5_000)] = 1
    """How many there are; for a charter, the most at one time."""
    operation: Operation | None = None
    """How it works. Default: `tows` with `towing`; `stays_offshore` with `crew_change`;
    `stays_with_job` with `jacking`, `transit`, or a charter and a 24 h shift; else `day_trips`."""
    passengers: PositiveCount | None = None
    """Seats for technicians. Default: no limit."""
    teams: PositiveCount = 4
    """How many teams it can have on turbines at once. One that stays with its job has one."""
    shuttles: bool = False
    """Whether it leaves its teams and returns for more, as a helicopter does. `teams` and
    `passengers` then hold for each flight."""
    transfer_h: Hours = 0.0
    """The time to put a team on a turbine. Taking it off takes as long again."""
    field_speed_kn: Speed | None = None
    """The speed between turbines. Default: `speed_kn`."""
    distance_km: Kilometres | None = None
    """From its own base to the farm. Default: `site.distance_to_port_km`, or 0 with `based_on`."""
    wind_height_m: Annotated[Positive, Field(ge=1, le=1000)] | None = None
    """The height at which its wind limits hold. Default: the highest hub."""
    daylight_only: bool = False
    """Whether it works only between sunrise and sunset; needs the site's coordinates."""
    shift: Shift | None = None
    """Its working hours, which also apply to technicians aboard. Default: the technicians'
    shifts."""
    own_crew: bool = False
    """Whether it brings its technicians, paid through its rates, and takes none from a pool."""
    transit: Limits | None = None
    """Limits for sailing out and between turbines. Default: the vessel's own."""
    jacking: Jacking | None = None
    """Jacking up and down. The vessel's own limits then apply only to the lift."""
    towing: Towing | None = None
    """Towing turbines to port."""
    crew_change: CrewChange | None = None
    """For a vessel that stays offshore."""
    based_on: str | None = None
    """For a daughter craft: its mother ship, which must be on site."""
    closed: Season | None = None
    """A season in which it does no work, though its hire is paid."""
    min_tide_m: Annotated[float, Field(ge=-20, le=20), NotTruth] | None = None
    """It leaves and enters port only at this level of `site.tide` or above."""
    breakdowns: Breakdowns | None = None
    """How often it is out of order."""
    speed_limit: SpeedLimit | None = None
    """A season in which it sails slowly."""
    day_rate: NotNegative = 0.0
    """Paid for each vessel for every day on hire."""
    hourly_rate: NotNegative = 0.0
    """Paid on top for each hour on a voyage."""
    fuel: Fuel | None = None
    """What it burns."""
    season: HireSeason | None = None
    """Hire by season."""
    campaigns: Named[Campaign] = NONE_NAMED
    """Hire for fixed campaigns."""
    charter: Charter | None = None
    """Hire on demand."""

    @model_validator(mode="after")
    def _check_operation(self) -> Self:
        if given_keys(self, *HIRE_KEYS):
            require_one_of(self, *HIRE_KEYS)
        for operation, way in WAYS_OF_WORKING.items():
            for key in given_keys(self, *way.own_keys):
                if key not in self.way.own_keys:
                    raise KeyProblem(
                        key,
                        f"does not go with the operation {self.works_as}",
                        f"Leave it out, or set operation: {operation}.",
                    )
        if self.shuttles and self.works_as != "day_trips":
            problem = f"does not go with the operation {self.works_as}"
            raise KeyProblem("shuttles", problem, "Set it to false, or set operation: day_trips.")
        if self.way.tows and self.towing is None:
            raise KeyProblem("towing", "is missing", "Give at least the towing speed.")
        return self

    @property
    def works_as(self) -> Operation:
        """The operation, given or inferred."""
        if self.operation:
            return self.operation
        if self.towing:
            return "tows"
        if self.crew_change:
            return "stays_offshore"
        round_the_clock = self.shift is not None and self.shift.hours == 24
        if self.jacking or self.transit or (self.charter and round_the_clock):
            return "stays_with_job"
        return "day_trips"

    @property
    def way(self) -> WayOfWorking:
        """What its operation implies."""
        return WAYS_OF_WORKING[self.works_as]

    def all_limits(self) -> dict[KeyPath, Limits]:
        """Its own and those for sailing and jacking, by their path below the vessel."""
        return {(): self} | {(k,): getattr(self, k) for k in given_keys(self, "transit", "jacking")}
