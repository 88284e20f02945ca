"""The axes by which results are grouped, and how a ledger's rows are placed on them."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from owsim.scenario.checks.limits import MOST_FARMS
from owsim.schema.equipment import UNATTRIBUTED
from owsim.simulation.access.calendar import Calendar
from owsim.simulation.access.spans import Spans
from owsim.simulation.ledger import TaskLabel
from owsim.simulation.replication import Replication
from owsim.units import Floats, Ints

HOURS_PER_WEEK = 7 * 24


@dataclass(frozen=True, eq=False)
class Periods:
    """The run, cut at each calendar month and at each anniversary of its start.

    A run that is given in days is also cut every seven days from its start. The periods before the
    farm opens and after it has closed have no length.
    """

    spans: Spans
    month: Ints  # each period's month of the run, from 0; likewise its year and week
    year: Ints
    week: Ints
    months: np.ndarray  # the first day of each month
    of_day: Ints  # the period of each day

    @property
    def hours(self) -> Floats:
        return self.spans.end_h - self.spans.start_h

    def at(self, time_h: Floats) -> Ints:
        """Return the period of each time in the run. The run's very end counts as the last one."""
        return self.of_day.take(time_h.astype(np.intp) // 24, mode="clip")

    def within(self, time_h: Floats) -> tuple[Ints, Ints]:
        """Return the indices of the times at which the farm is open, and the period of each."""
        row = np.flatnonzero((self.spans.start_h[0] <= time_h) & (time_h < self.spans.end_h[-1]))
        return row, self.at(time_h[row])

    def open_h(self, start_h: Floats, end_h: Floats) -> Floats:
        """Return the hours for which the farm is open in each of these intervals."""
        first_h, last_h = self.spans.start_h[0], self.spans.end_h[-1]
        return (np.minimum(end_h, last_h) - np.maximum(start_h, first_h)).clip(0)

    def by_month(self, values: Floats) -> Floats:
        """Sum values by month. Their first axis is the period."""
        return np.add.reduceat(values, np.flatnonzero(np.diff(self.month, prepend=-1)))

    def by_year(self, values: Floats) -> Floats:
        return np.add.reduceat(values, np.flatnonzero(np.diff(self.year, prepend=-1)))

    def by_week(self, values: Floats) -> Floats:
        """Sum values by week, in a run that is given in days. The last week may be short."""
        return np.add.reduceat(values, np.flatnonzero(np.diff(self.week, prepend=-1)))


@lru_cache(maxsize=MOST_FARMS + 2)
def periods_of(calendar: Calendar) -> Periods:
    """Cut a run's calendar into periods."""
    first = calendar.start.replace(day=1)
    month_edges_h = calendar.months_after(first, np.arange(12 * calendar.years + 1))
    end_h = calendar.year_edges_h[-1]
    edges_h = np.union1d(month_edges_h.clip(0, end_h), calendar.year_edges_h)
    if calendar.days:
        edges_h = np.union1d(edges_h, np.arange(0, end_h, HOURS_PER_WEEK))
    week = edges_h[:-1].astype(int) // HOURS_PER_WEEK
    month = np.searchsorted(month_edges_h, edges_h[:-1], side="right") - 1
    year = np.searchsorted(calendar.year_edges_h, edges_h[:-1], side="right") - 1
    months = np.datetime64(first, "M") + np.arange(month[-1] + 1)
    of_day = np.repeat(np.arange(len(month)), np.diff(edges_h).astype(int) // 24)
    open_h = edges_h.clip(calendar.opens_h, calendar.horizon_h)
    return Periods(Spans(open_h[:-1], open_h[1:]), month, year, week, months, of_day)


def task_name(label: TaskLabel) -> str:
    """Return a task's name in results, such as `gearbox.wear_out (planned)` or `annual`."""
    if label.kind == "service":
        return label.name
    name = ".".join(filter(None, [label.component, label.part, label.name, label.severity]))
    return name if label.kind in ("corrective", "preventive") else f"{name} ({label.kind})"


class Axes:
    """The periods, components and tasks of a scenario, and where one replication's jobs belong."""

    def __init__(self, replication: Replication) -> None:
        ledger = replication.ledger
        self.periods = periods_of(replication.calendar)
        self.components = [*replication.scenario.plant.components, UNATTRIBUTED]
        self.tasks = {task_name(label): label for label in ledger.tasks}
        self.jobs = ledger.jobs.read()
        names = {name: index for index, name in enumerate(self.tasks)}
        components = [self.components.index(label.component) for label in ledger.tasks]
        self.component_of_job = np.array(components, dtype=int)[self.jobs["task"]]
        tasks = [names[task_name(label)] for label in ledger.tasks]
        self.task_of_job = np.array(tasks, dtype=int)[self.jobs["task"]]


def place_on_grid(*axes: tuple[Ints, int]) -> tuple[Ints, int]:
    """Flatten several axes into one. Each axis is a pair: every row's index, and its length."""
    place, size = axes[0]
    for places, length in axes[1:]:
        place, size = place * length + places, size * length
    return place, size


def total_by(weights: np.ndarray | None, *axes: tuple[Ints, int]) -> Floats:
    """Sum the rows' weights in each cell of these axes. Without weights, count the rows."""
    place, size = place_on_grid(*axes)
    totals = np.bincount(place, weights, size).astype(float, copy=False)
    return totals.reshape([length for _, length in axes])
