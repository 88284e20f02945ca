"""What a MWh earns in each hour: the market's price, or the strike of a contract for difference."""

import math
from datetime import timedelta
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from owsim.scenario.prices import PriceSeries
from owsim.schema.economics import Economics
from owsim.simulation.access.calendar import Calendar
from owsim.units import HOURS_PER_DAY, Bools, Floats


class Tariff(NamedTuple):
    """The price of a MWh is `by_year` times `by_hour`. For a fixed price, `by_hour` is None."""

    by_year: Floats
    by_hour: Floats | None


@lru_cache(maxsize=4)
def tariff_of(economics: Economics, prices: PriceSeries | None, calendar: Calendar) -> Tariff:
    """Return the tariff. All replications share it, as prices do not follow the simulated wind."""
    year_h = np.diff(calendar.year_edges_h).astype(int)
    year, cfd = np.arange(len(year_h)), economics.cfd
    by_year: Floats = (1.0 + economics.price_growth_rate) ** year.astype(float)
    least = 0.0 if economics.avoids_negative_prices else -math.inf
    by_hour = None
    if prices is None:
        by_year *= max(economics.price_per_mwh or 0.0, least)
    else:
        by_hour = prices.hourly(calendar.start, calendar.hours).clip(least)
    if cfd is None:
        return Tariff(by_year, by_hour)

    term, limit_h = slice(cfd.years), cfd.unpaid_after_negative_h
    strike = cfd.strike_per_mwh * (1 + cfd.indexation_rate) ** year
    if prices is None or by_hour is None:
        if limit_h is None or (economics.price_per_mwh or 0.0) >= 0:
            by_year[term] = (np.maximum(strike, by_year) if cfd.one_way else strike)[term]
        return Tariff(by_year, None)
    by_hour[: year_h.sum()] *= np.repeat(by_year, year_h)
    hourly_strike = np.repeat(strike[term], year_h[term])
    is_paid = np.full(calendar.hours, True)
    if limit_h is not None:
        is_paid = ~_in_negative_spell(prices, calendar, limit_h)
    hours = len(hourly_strike)
    if cfd.one_way:
        hourly_strike = np.maximum(hourly_strike, by_hour[:hours])
    by_hour[:hours] = np.where(is_paid[:hours], hourly_strike, by_hour[:hours])
    return Tariff(np.ones(len(year)), by_hour)


def _in_negative_spell(prices: PriceSeries, calendar: Calendar, least_h: int) -> Bools:
    """Mark the hours in every spell of negative prices that lasts at least `least_h`."""
    days_before = math.ceil(least_h / HOURS_PER_DAY)  # a spell may have begun before the run
    before_h = 24 * days_before
    first_day = calendar.start - timedelta(days=days_before)
    is_negative = prices.hourly(first_day, before_h + calendar.hours) < 0
    spell = np.cumsum(~is_negative)
    length_h = np.bincount(spell, is_negative)[spell]
    return (is_negative & (length_h >= least_h))[before_h:]
