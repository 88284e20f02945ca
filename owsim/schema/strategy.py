"""The planner's policy, and the operating rules on which published simulators disagree."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from owsim.schema.base import NONE_NAMED, Fraction, Hours, Named, Section

_Value = bool | int | float | str


class Policy(Section):
    """Which job comes next, and which are left undone."""

    priority: Literal["class", "age", "energy"] = "class"
    """`class` follows each task's `priority`. `age` takes repairs before services. `energy` takes
    first the job that restores the most power. Ties go to the oldest."""
    reorder_ties: bool = True
    """Whether up to six equally urgent jobs for boats change places, if that restarts more turbines
    on the day and puts off none. They never do under `priority: age`."""
    bundle_jobs: bool = False
    """Whether a team that has finished goes on with other jobs on the same turbine."""
    finish_begun_jobs: bool = False
    """Whether a job that has been begun goes before every job that has not."""
    skip_repairs_that_do_not_pay: bool = False
    """Whether a repair that needs a charter is left undone when the energy that is left before
    `farm.life_years` would not pay for its parts and its vessel."""
    book_ahead: bool = False
    """Whether a job that asks for a chartered vessel during a hire reserves the next hire. If the
    vessel is called again as it is released, it mobilises from when the oldest job asked. A shared
    vessel is booked ahead if any of its farms says so."""
    parameters: Named[_Value | tuple[_Value, ...]] = NONE_NAMED
    """Values for a policy of your own, which reads them as `self.parameters`."""
    own_policy: str | None = None
    """The name of the policy of your own that a saved run had. owsim never loads it, but refuses to
    simulate until it is given one."""
    own_priority: str | None = None
    """The same for a `priority` function."""


class Rules(Section):
    """Operating assumptions that can move availability by several percentage points."""

    output_until_repair: Fraction = 0.0
    """The output of a failed turbine, for failures that do not state their own."""
    stopped_overnight: Literal["never", "repairs", "all"] = "repairs"
    """For which jobs a turbine that could run stays off from the first visit to the last."""
    min_work_h: Annotated[Hours, Field(ge=0.01)] = 2.0
    """A team goes to a turbine only if it can work this long, or finish the job."""
    briefing_h: Annotated[Hours, Field(le=6)] = 0.0
    """The start of each shift that passes before a vessel can leave. Shifts of 24 h have none."""
    set_up_h: Annotated[Hours, Field(le=12)] = 0.0
    """The time on the turbine before the work of each visit, to climb, lift tools and make safe."""
    avoid_weather_stops: bool = True
    """Whether work on a running turbine waits if the forecast shows that the turbine would
    otherwise stand, half repaired, for over two days or for longer than the work takes."""
    late_departures: bool = True
    """Whether a boat may leave at any time in a weather window, and not only at its start."""
    move_teams: bool = True
    """Whether a team that finishes early is taken to another turbine on the same trip."""
    new_jobs_at_sea: bool = False
    """Whether a boat on a day trip takes on jobs that arose after it left."""
