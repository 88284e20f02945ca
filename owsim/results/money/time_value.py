"""The time value of money. Arrays have the years of the run as their last axis."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from owsim.schema.scenario_file import ScenarioFile
from owsim.schema.times import Term
from owsim.units import Bools, Floats

if TYPE_CHECKING:
    import xarray as xr


class TimeValue:
    """Inflation and discounting. Money is nominal unless called real (at first-year prices)."""

    def __init__(self, scenario: ScenarioFile, shares: Floats) -> None:
        """`shares` says for how much of each year the farm is open within the run."""
        self._economics = economics = scenario.economics
        self._year = year = np.arange(len(shares))
        self.shares, self.open_years = shares, float(shares.sum())
        self.is_longest = shares == shares.max()  # the whole years, or a lone part year
        self.inflation = (1 + economics.inflation_rate) ** year
        # Each year's money is taken to flow in the middle of that year, or of its open part.
        self._discount = (1 + economics.discount_rate) ** -(year + shares / 2)

    @classmethod
    def of(cls, scenario: ScenarioFile, dataset: xr.Dataset) -> TimeValue:
        """Build it from a run's results. In those from before 1.2, the farm is always open."""
        if "open_share" in dataset.variables:
            return cls(scenario, dataset.variables["open_share"].values)
        run = scenario.run
        return cls(scenario, (run.length_years - np.arange(run.years_begun)).clip(0, 1))

    def in_force(self, term: Term) -> Bools:
        """Return, for each year, whether it is within the term and the farm is open."""
        return np.array([term.holds_in(year + 1) for year in self._year.tolist()]) & (
            self.shares > 0
        )

    def index(self, rate: float | None) -> Floats:
        """Return each year's indexation factor. Without a rate, it follows inflation."""
        return np.asarray(self.inflation if rate is None else (1 + rate) ** self._year)

    def present_value(self, by_year: Floats) -> Floats:
        """Discount yearly amounts to the start of the run, and add them up."""
        return np.asarray((by_year * self._discount).sum(axis=-1))

    def present_value_at_close(self, by_year: Floats) -> Floats:
        """As `present_value`, for money that is paid at the end of each year's open part."""
        return self.present_value(
            by_year * (1 + self._economics.discount_rate) ** -(self.shares / 2)
        )

    def levelised(self, cost: Floats, units: Floats) -> Floats:
        """Return the real price per unit that repays the cost's present value; NaN if no units."""
        worth = self.present_value(units * self.inflation)
        unknown = np.full(worth.shape, math.nan)
        return np.divide(self.present_value(cost), worth, out=unknown, where=worth > 1e-6)
