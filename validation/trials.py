"""Running the bundled scenarios, and reading figures off them in the units that papers print."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import xarray as xr

import owsim
from owsim.files.bundled import bundled_folder
from owsim.results.statistics import half_width
from owsim.scenario.loading import Scenario
from owsim.units import Floats

Changes = Mapping[str, Any]
TIME, ENERGY, COST = "availability_time", "availability_energy", "direct_cost_per_year"


@dataclass(frozen=True)
class Size:
    many: int  # replications behind a figure that is set beside a published one
    few: int  # behind a paired difference or a point of a curve
    years: int | None  # None keeps each scenario's own
    weather_years: int
    truths: int  # made-up farms on which the ranges are tested
    lives: int  # behind the range that is predicted for each
    turbines: int | None = None  # None keeps each farm's own, and so does a layout


FULL = Size(many=10, few=4, years=None, weather_years=200, truths=200, lives=39)
QUICK = Size(many=2, few=2, years=1, weather_years=10, truths=1, lives=2, turbines=6)


class Mean(NamedTuple):
    """A mean over replications, and the half-width of its 95 % interval."""

    value: float
    margin: float

    @classmethod
    def of(cls, samples: Floats) -> Mean:
        return cls(float(samples.mean()), float(half_width(samples)))

    def text(self, digits: int = 1, signed: bool = False) -> str:
        sign = "+" if signed else ""
        least = 10.0**-digits  # a margin of 0.0 would claim too much
        margin = f" ± {max(self.margin, least):,.{digits}f}" if self.margin > 1e-9 else ""
        return f"{self.value:{sign}z,.{digits}f}{margin}"


@dataclass(frozen=True)
class Trial:
    scenario: Scenario
    dataset: xr.Dataset

    def samples(self, metric: str) -> Floats:
        """By replication: an availability in per cent, or a yearly sum in millions."""
        return self.dataset[metric].to_numpy() * (100 if "availability" in metric else 1e-6)

    def mean(self, metric: str = TIME) -> Mean:
        return Mean.of(self.samples(metric))

    def minus(self, other: Trial, metric: str = TIME) -> Mean:
        """Replication by replication, as both have met the same weather and the same draws."""
        ours, theirs = self.samples(metric), other.samples(metric)
        shared = min(len(ours), len(theirs))
        return Mean.of(ours[:shared] - theirs[:shared])

    def per_kw(self, money: xr.DataArray) -> Floats:
        """By replication: a sum for each kW of rated power."""
        return money.to_numpy() / (1000 * self.scenario.plant.rated_power_mw)

    def availability_in(self, *months: int) -> Floats:
        """By replication: time availability in these months of the year, in per cent."""
        chosen = self.dataset.sel(month=self.dataset.month.dt.month.isin(months))
        return 100 * chosen.availability_time_by_month.weighted(chosen.month_h).mean("month").values


class Trials:
    """Runs each distinct trial once."""

    def __init__(self, size: Size, workers: int | None = 1) -> None:
        self.size = size
        self._workers = workers
        self._loaded: dict[str, Scenario] = {}
        self._done: dict[tuple[str, str, int], Trial] = {}

    def many(self, name: str, changes: Changes | None = None) -> Trial:
        return self.run(name, changes or {}, self.size.many)

    def few(self, name: str, changes: Changes | None = None) -> Trial:
        return self.run(name, changes or {}, self.size.few)

    def run(self, name: str, changes: Changes, replications: int) -> Trial:
        key = (name, repr(changes), replications)
        if key not in self._done:
            with warnings.catch_warnings(action="ignore", category=owsim.InputWarning):
                if name not in self._loaded:
                    self._loaded[name] = self._load(name)
                self._done[key] = self.of(self._loaded[name].with_changes(changes), replications)
        return self._done[key]

    def _load(self, name: str) -> Scenario:
        scenario = owsim.load(bundled_folder("scenarios") / f"{name}.yaml")
        if self.size.turbines is None or scenario.farm.layout:
            return scenario
        return scenario.with_changes({"farm.turbines": self.size.turbines})

    def of(self, scenario: Scenario, replications: int) -> Trial:
        # Several cases are meant to overwhelm the crew, or to pay for boats that lie idle.
        with warnings.catch_warnings(action="ignore", category=owsim.InputWarning):
            results = owsim.run(
                scenario, replications=replications, years=self.size.years, workers=self._workers
            )
        return Trial(results.scenario, results.dataset)
