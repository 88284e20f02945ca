"""The run's calendar. Time is in hours from the start, on the site's standard time."""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property, lru_cache

import numpy as np

from owsim.scenario.checks.limits import MOST_FARMS
from owsim.schema.scenario_file import ScenarioFile
from owsim.schema.support import Pool
from owsim.schema.times import WEEKDAYS, Season, Shift, Term
from owsim.simulation.access.spans import ALWAYS, Spans
from owsim.units import HOURS_PER_DAY, HOURS_PER_YEAR, Bools, Floats, Ints

_SUNRISE_ELEVATION = math.radians(-0.833)  # the sun's upper edge, with refraction


@dataclass(frozen=True)
class Calendar:
    """The run's dates. Tables reach `days_beyond` past the end, so the last plans can see ahead."""

    start: date
    years: int  # including a last year that is only begun
    days_beyond: int
    days: int | None = None  # set if the run is given in days, and may end in mid-year
    closes_after_years: float = math.inf  # when the farm closes
    opens_after_years: int = 0

    @cached_property
    def year_edges_h(self) -> Floats:
        """The start, its anniversaries within the run, and the end."""
        return self._anniversaries_h.clip(0, (self.days or math.inf) * HOURS_PER_DAY)

    @cached_property
    def whole_year_h(self) -> Floats:
        """The full length of each year, even one that the run cuts short, to spread yearly fees."""
        return np.diff(self._anniversaries_h)

    @cached_property
    def horizon_h(self) -> float:
        """When the simulation stops: at the end of the run, or when the farm closes."""
        return min(float(self.year_edges_h[-1]), self.closes_h)

    @cached_property
    def opens_h(self) -> float:
        """When the farm enters operation: at the start of the run, or on an anniversary."""
        return self.years_on_h(self.opens_after_years)

    @cached_property
    def closes_h(self) -> float:
        """When the farm closes, which may be after the run, or never."""
        years = self.closes_after_years
        return self.years_on_h(years) if years < math.inf else math.inf

    @cached_property
    def hours(self) -> int:
        """The length of the hourly tables.

        This ignores when the farm closes, so that cases with different lives get the same draws.
        """
        return int(self.year_edges_h[-1]) + 24 * self.days_beyond

    @cached_property
    def whole(self) -> Spans:
        """All the time that the tables cover."""
        return Spans(np.zeros(1), np.full(1, float(self.hours)))

    @cached_property
    def month_of_hour(self) -> Ints:
        """The month of each hour, from 0 for January."""
        return np.repeat(self._month_and_day[1:] // 100 - 1, 24)

    @cached_property
    def hour_of_day(self) -> Ints:
        return np.arange(self.hours) % 24

    def hour_of(self, moment: date | datetime) -> float:
        elapsed = np.datetime64(moment, "s") - np.datetime64(self.start, "s")
        return float(elapsed / np.timedelta64(1, "h"))

    def months_after(self, day: date, months: Ints) -> Floats:
        """Return the hour at which this day begins in later months, or a short month's last day."""
        month = np.datetime64(day, "M") + months
        last_day = (month + 1).astype("datetime64[D]") - 1
        days = np.minimum(month.astype("datetime64[D]") + (day.day - 1), last_day)
        return (days - np.datetime64(self.start)).astype(float) * HOURS_PER_DAY

    def years_on_h(self, years: float) -> float:
        """Return the time so many years after the start. Whole years end on its anniversaries."""
        whole = math.floor(years)
        before_h, after_h = self.months_after(self.start, 12 * np.array([whole, whole + 1]))
        return float(before_h + (years - whole) * (after_h - before_h))

    def year_around(self, time_h: float) -> tuple[float, float]:
        """Return the anniversaries before and after a time, which may be beyond the run."""
        year = int(time_h // HOURS_PER_YEAR)  # leap days may make this wrong by one
        edges_h = self.months_after(self.start, 12 * np.arange(year - 1, year + 3))
        after = int(edges_h.searchsorted(time_h, "right"))
        return float(edges_h[after - 1]), float(edges_h[after])

    def term(self, term: Term) -> Spans:
        """Return the years of the run in which a vessel, pool or service applies."""
        if term.is_throughout:
            return ALWAYS
        end_h = self.years_on_h(term.last_year) if term.years else math.inf
        return Spans(np.full(1, self.years_on_h(term.from_year - 1)), np.full(1, end_h))

    def season(self, season: Season) -> Spans:
        return Spans.of_hours(np.repeat(self._in_season(season)[1:], 24))

    def daylight(self, latitude: float, longitude: float, utc_offset_h: int) -> Spans:
        """Return sunrise to sunset, within minutes, by declination and the equation of time."""
        day = (self._days - self._days.astype("datetime64[Y]")).astype(float) + 1
        declination = math.radians(23.45) * np.sin(2 * np.pi * (284 + day) / 365)
        angle = 2 * np.pi * (day - 81) / 365
        sundial_h = (9.87 * np.sin(2 * angle) - 7.53 * np.cos(angle) - 1.5 * np.sin(angle)) / 60
        north = math.radians(latitude)
        cosine = math.sin(_SUNRISE_ELEVATION) - math.sin(north) * np.sin(declination)
        cosine /= math.cos(north) * np.cos(declination)
        half_day_h = np.arccos(np.clip(cosine, -1, 1)) * 12 / np.pi
        noon_h = self._midnights_h + (12 - longitude / 15 + utc_offset_h) % 24 - sundial_h
        half_day_h[half_day_h >= 12] += 1  # the midnight sun leaves no gap between days
        return Spans.covering(np.maximum(noon_h - half_day_h, 0), noon_h + half_day_h)

    def duty(self, shift: Shift, season: Season | None = None) -> Spans:
        """Return the shifts that start on the shift's weekdays, and in the season if given."""
        return _duty(self, shift, season)

    def duty_of(self, pool: Pool, shift: Shift) -> Spans:
        """Return the times at which a pool works this shift, within its season and its years."""
        return self.duty(shift, pool.season) & self.term(pool)

    @cached_property
    def _anniversaries_h(self) -> Floats:
        return self.months_after(self.start, 12 * np.arange(self.years + 1))

    @cached_property
    def _days(self) -> np.ndarray:
        """Each date, from the day before the start, whose night shift may still be running."""
        return np.datetime64(self.start) + np.arange(-1, self.hours // 24)

    @cached_property
    def _midnights_h(self) -> Floats:
        return np.arange(-1, self.hours // 24, dtype=float) * HOURS_PER_DAY

    @cached_property
    def _month_and_day(self) -> Ints:
        """Each day's month and day as one number: 401 is 1 April."""
        months = self._days.astype("datetime64[M]")
        return (months.astype(int) % 12 + 1) * 100 + (self._days - months).astype(int) + 1

    def _in_season(self, season: Season) -> Bools:
        first, last = (int(day.replace("-", "")) for day in (season.first_day, season.last_day))
        begun, not_over = self._month_and_day >= first, self._month_and_day <= last
        return begun & not_over if first <= last else begun | not_over


shared_calendar = lru_cache(maxsize=MOST_FARMS + 2)(Calendar)  # replications share its tables


def calendar_of(scenario: ScenarioFile, days_beyond: int) -> Calendar:
    """The calendar of a scenario's run."""
    run, life = scenario.run, (scenario.farm.closes_after_years, scenario.farm.from_year - 1)
    return shared_calendar(run.start, run.years_begun, days_beyond, run.days, *life)


@lru_cache(maxsize=128)
def _duty(calendar: Calendar, shift: Shift, season: Season | None) -> Spans:
    weekday = (calendar._days.astype(int) + 3) % 7  # 1 January 1970 was a Thursday
    worked = np.isin(weekday, [WEEKDAYS.index(day) for day in shift.days])
    if season:
        worked &= calendar._in_season(season)
    start_h = calendar._midnights_h[worked] + shift.start_h
    return Spans.covering(np.maximum(start_h, 0), np.minimum(start_h + shift.hours, calendar.hours))
