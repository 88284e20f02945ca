"""What planners know of the coming weather. They never see the weather itself.

Without `site.forecast` the forecast is perfect. With it, a new forecast is issued at fixed times,
and each is the real weather plus a normal error whose size grows with the lead time.
"""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from owsim.climate.weather import Weather
from owsim.climate.workability import workable_hours
from owsim.schema.site import ErrorByLead, ForecastErrors
from owsim.schema.weather_limits import Limits
from owsim.simulation.access.departures import Departures, departures_in
from owsim.simulation.access.spans import ALWAYS, INSTANT_H, NEVER, Spans
from owsim.simulation.access.weather import Conditions
from owsim.units import HOURS_PER_DAY, Bools, Floats, Ints

_LONG_RANGE_H = 60 * int(HOURS_PER_DAY)  # a spell still calm this far ahead is taken to last
_SHORT_RANGE_H = 48  # most calm spells end within this, so it is scanned first


class Calm:
    """The spells within one set of limits, as a perfect forecast shows them."""

    # The spells that really come; None under a perfect forecast. Only a vessel that is out in the
    # weather may act on them.
    real: Spans | None = None
    is_seen_rough: bool = False  # True while a team has found it too rough, despite the forecast

    def __init__(self, spells: Spans) -> None:
        self.latest = spells  # each hour as the last forecast before it showed it

    def real_spells(self) -> Spans:
        """Return the spells that really come. These explain waits; no planner may use them."""
        return self.latest if self.real is None else self.real

    def seen_at(self, now_h: float) -> Spans:
        """Return the spells as the forecast in hand shows them."""
        return self.latest

    def departures(self, allowed: Spans, needed_h: float) -> Departures:
        """Return the departures for which the forecast shows `needed_h` calm and allowed hours."""
        return departures_in(allowed & self.latest, needed_h)


class JointCalm(Calm):
    """The spells within two sets of limits: a vessel's, and those of the work that it does."""

    def __init__(self, one: Calm, other: Calm) -> None:
        super().__init__(one.latest & other.latest)
        self._one, self._other = one, other
        if one.real is not None or other.real is not None:
            self.real = one.real_spells() & other.real_spells()

    def seen_at(self, now_h: float) -> Spans:
        if self.real is None:
            return self.latest
        return self._one.seen_at(now_h) & self._other.seen_at(now_h)


class Forecast:
    """A perfect forecast: it shows the weather that will come."""

    def __init__(self, conditions: Conditions) -> None:
        self._conditions = conditions

    def calm(self, limits: Limits, wind_height_m: float | None, planned_h: float) -> Calm:
        """Return the spells on which to plan an operation of `planned_h`, allowing for `alpha`."""
        return Calm(self._conditions.calm(limits, wind_height_m, planned_h))

    def mean_wind_ms(self, now_h: float, start_h: float, end_h: float) -> float:
        """Return the forecast mean wind at the highest hub, between two times."""
        return self._conditions.mean_wind_ms(start_h, end_h)

    def hs_m(self, now_h: float, hours: int) -> Floats:
        """Return the forecast wave height for so many hours, beginning with this one."""
        return self._conditions.weather.hs_m[int(now_h) : int(now_h) + hours].copy()

    def wind_ms(self, now_h: float, hours: int) -> Floats:
        """Return the forecast wind at the highest hub for so many hours, from this one on."""
        return self._conditions.wind_ms()[int(now_h) : int(now_h) + hours].copy()

    def next_issue_h(self, now_h: float) -> float:
        """Return when the next forecast is issued."""
        return math.inf


class _Error:
    """The forecast's error in one quantity.

    Half of the variance belongs to the hour that is forecast, so it persists from one issue to the
    next. The other half belongs to the issue, so it is shared by all of that issue's hours.
    """

    def __init__(
        self, size: ErrorByLead | None, memory_h: float, hours: int, rng: np.random.Generator
    ) -> None:
        leads_h = np.arange(_LONG_RANGE_H)
        self._sd = np.interp(leads_h, size.lead_h, size.sd) if size else None
        if size:
            self._of_hour, self._of_issue = _smooth_noise(hours, memory_h, rng) * math.sqrt(0.5)

    def added_to(self, real: Floats, issue: Ints | int, hour: Ints) -> Floats:
        if self._sd is None:
            return real[hour]
        sd = self._sd.take(hour - issue, mode="clip")
        return np.maximum(real[hour] + sd * (self._of_hour[hour] + self._of_issue[issue]), 0.0)


def _smooth_noise(hours: int, memory_h: float, rng: np.random.Generator) -> Floats:
    """Return two standard normal series, whose correlation falls to 1/e over `memory_h`.

    White noise is smoothed twice, as a forecast does not jump from one hour to the next.
    """
    from scipy.signal import lfilter  # slow to import, and most runs have no need of it

    kept, warm_up = math.exp(-2.146 / memory_h), math.ceil(6 * memory_h)
    noise = rng.standard_normal((warm_up + hours, 2)).T  # a longer run only appends to this
    smooth = lfilter([1.0], [1.0, -2 * kept, kept**2], noise)[:, warm_up:]
    return np.ascontiguousarray(smooth) * math.sqrt((1 - kept**2) ** 3 / (1 + kept**2))


class FallibleForecast(Forecast):
    """A forecast with errors in Hs and wind, each from its own stream. Other columns are exact."""

    def __init__(
        self,
        conditions: Conditions,
        errors: ForecastErrors,
        for_hs: np.random.Generator,
        for_wind: np.random.Generator,
    ) -> None:
        super().__init__(conditions)
        self.hours, self.every_h = len(conditions.weather.hs_m), errors.every_h
        self._hs = _Error(errors.hs_by_lead, errors.memory_h, self.hours, for_hs)
        self._wind = _Error(errors.wind_error_ms, errors.memory_h, self.hours, for_wind)

    def calm(self, limits: Limits, wind_height_m: float | None, planned_h: float) -> Calm:
        real = self._conditions.calm(limits, wind_height_m)
        if real is ALWAYS:
            return Calm(real)
        return _ExpectedCalm(self, limits, wind_height_m, planned_h, real)

    def mean_wind_ms(self, now_h: float, start_h: float, end_h: float) -> float:
        hours = np.arange(int(start_h), int(end_h) + 1).clip(0, self.hours - 1)
        real_ms = self._conditions.wind_ms()
        error_ms = self._wind.added_to(real_ms, self.issue_at(now_h), hours) - real_ms[hours]
        return super().mean_wind_ms(now_h, start_h, end_h) + float(error_ms.mean())

    def hs_m(self, now_h: float, hours: int) -> Floats:
        hour = np.arange(int(now_h), int(now_h) + hours)
        return self._hs.added_to(self._conditions.weather.hs_m, self.issue_at(now_h), hour)

    def wind_ms(self, now_h: float, hours: int) -> Floats:
        hour = np.arange(int(now_h), int(now_h) + hours)
        return self._wind.added_to(self._conditions.wind_ms(), self.issue_at(now_h), hour)

    def next_issue_h(self, now_h: float) -> float:
        return float(self.issue_at(now_h) + self.every_h)

    def issue_at(self, now_h: float) -> int:
        """Return the hour at which the forecast in hand was issued."""
        return int(now_h + INSTANT_H) // self.every_h * self.every_h

    def weather(
        self, issue: Ints | int, hour: Ints, limits: Limits, wind_height_m: float | None
    ) -> Weather:
        """Return what these issues forecast for these hours, in the columns that `limits` use."""
        real = self._conditions.weather
        hs_m = wind_ms = self._hs.added_to(real.hs_m, issue, hour)
        if limits.max_wind_ms is not None:
            wind_ms = self._wind.added_to(self._conditions.wind_ms(wind_height_m), issue, hour)
        others = {name: real.other_columns[name][hour] for name in limits.other_columns()}
        return replace(real, hs_m=hs_m, wind_ms=wind_ms, other_columns=others)


class _ExpectedCalm(Calm):
    """The spells within one set of limits, as a forecast with errors shows them."""

    def __init__(
        self,
        forecast: FallibleForecast,
        limits: Limits,
        wind_height_m: float | None,
        planned_h: float,
        real: Spans,
    ) -> None:
        self._forecast = forecast
        self._limits, self._wind_height_m, self._planned_h = limits, wind_height_m, planned_h
        self.real = real
        self._in_hand: tuple[int, Spans] | None = None
        self._ahead_h, self._all_issues = 0, (NEVER.start_h, NEVER)

    @cached_property
    def latest(self) -> Spans:  # type: ignore[override]
        hour, every_h = np.arange(self._forecast.hours), self._forecast.every_h
        return Spans.of_hours(self._is_calm(hour // every_h * every_h, hour))

    def seen_at(self, now_h: float) -> Spans:
        issue = self._forecast.issue_at(now_h)
        if self._in_hand is None or self._in_hand[0] != issue:
            hour = np.arange(issue, min(issue + _LONG_RANGE_H, self._forecast.hours))
            spells = Spans.of_hours(self._is_calm(issue, hour))
            end_h = np.where(spells.end_h == len(hour), self._forecast.hours, spells.end_h + issue)
            # An issue is in hand from an instant before its hour, so its first spell covers that.
            start_h = np.where(spells.start_h == 0, -INSTANT_H, spells.start_h) + issue
            self._in_hand = issue, Spans(start_h, end_h)
        return self._in_hand[1]

    def departures(self, allowed: Spans, needed_h: float) -> Departures:
        every_h = self._forecast.every_h
        # There is no need to look further ahead than the longest allowed span.
        ahead_h = math.ceil(min(allowed.longest_h + every_h, _LONG_RANGE_H))
        if ahead_h > self._ahead_h:
            self._ahead_h, self._all_issues = self._scan_issues(ahead_h)
        issue_h, spells = self._all_issues
        in_hand_until_h = np.minimum(spells.end_h, issue_h + every_h)
        spell, span, first_h, _ = allowed.cut(spells.start_h, in_hand_until_h)
        back_by_h = np.minimum(spells.end_h[spell], allowed.end_h[span])
        replaced_h = issue_h[spell] + every_h - 2 * INSTANT_H
        kept = (back_by_h - first_h >= needed_h - INSTANT_H) & (first_h < replaced_h)
        last_h = np.minimum(np.maximum(back_by_h - needed_h, first_h), replaced_h)
        first_h, last_h, back_by_h = first_h[kept], last_h[kept], back_by_h[kept]
        # If a new issue shows the same window as the last, their two stretches are joined.
        is_new = np.ones(len(first_h) + 1, dtype=bool)
        is_new[1:-1] = (back_by_h[1:] != back_by_h[:-1]) | (
            first_h[1:] > last_h[:-1] + 3 * INSTANT_H
        )
        return Departures(first_h[is_new[:-1]], last_h[is_new[1:]], back_by_h[is_new[:-1]])

    def _scan_issues(self, ahead_h: int) -> tuple[int, tuple[Floats, Spans]]:
        """Find the calm spells of every issue that begin while that issue is in hand.

        Return how far ahead the scan looked, the hour of each spell's issue, and the spells. Spells
        of different issues may overlap.
        """
        hours, every_h = self._forecast.hours, self._forecast.every_h
        issue, scanned_h = np.arange(0, hours, every_h), every_h + _SHORT_RANGE_H
        is_calm = self._are_calm(issue, 0, scanned_h)
        row, lead = np.nonzero(np.diff(is_calm, prepend=False, append=False))
        kept = lead[::2] < every_h
        issue, start, end = issue[row[::2][kept]], lead[::2][kept], lead[1::2][kept]
        while (lasting := np.flatnonzero(end == scanned_h)).size and scanned_h < ahead_h:
            further_h = min(2 * scanned_h, _LONG_RANGE_H)
            is_calm = self._are_calm(issue[lasting], scanned_h, further_h)
            end[lasting] = np.where(
                is_calm.all(axis=1), further_h, scanned_h + is_calm.argmin(axis=1)
            )
            scanned_h = further_h
        end_h = np.where(end >= _LONG_RANGE_H, hours, np.minimum(issue + end, hours))
        spells = Spans((issue + start).astype(float), end_h.astype(float))
        return scanned_h if lasting.size else _LONG_RANGE_H, (issue.astype(float), spells)

    def _are_calm(self, issue: Ints, from_lead_h: int, to_lead_h: int) -> Bools:
        """Return whether it is calm, with a row for each issue and a column for each lead time."""
        leads_h = np.arange(from_lead_h, to_lead_h)
        hour = np.minimum(issue[:, None] + leads_h, self._forecast.hours - 1).ravel()
        return self._is_calm(issue.repeat(len(leads_h)), hour).reshape(-1, len(leads_h))

    def _is_calm(self, issue: Ints | int, hour: Ints) -> Bools:
        weather = self._forecast.weather(issue, hour, self._limits, self._wind_height_m)
        return workable_hours(self._limits, weather, planned_h=self._planned_h)
