"""A site's climate: a few hundred numbers from which any amount of hourly weather can be drawn."""

from __future__ import annotations

import math
import textwrap
from datetime import MAXYEAR, UTC, datetime, timedelta
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from owsim.climate import values
from owsim.climate.parameters import (
    Autoregression,
    Level,
    Periods,
    Provenance,
    SlowVariation,
    Variable,
)
from owsim.climate.sampling import Memory, NoiseLayout, draw_anomalies
from owsim.climate.seasons import SEASONS
from owsim.climate.weather import SeaState, Weather
from owsim.errors import InputError
from owsim.files.bundled import find_file
from owsim.files.writing import write_text
from owsim.files.yaml_files import FORMAT, dump_yaml, read_formatted
from owsim.schema.base import Positive, Section, require_one_of
from owsim.schema.validation import validate
from owsim.units import HOURS_PER_YEAR

if TYPE_CHECKING:
    import pandas as pd

ModelName = Literal["normal-scores", "dinwoodie"]

MOST_YEARS = 1000
_START = datetime(2001, 1, 1)
_PLAUSIBLE = {"wind_height_m": (1, 500), "mean_wind_ms": (1, 30), "mean_hs_m": (0.05, 10)}
_HIGHEST = {"wind_ms": 100, "hs_m": 30, "tp_s": 40}
PERIODS_REMEDY = (
    "Fit a climate to a record that has peak periods, or assume those of a similar sea with: "
    "owsim climate scale SITE --periods-from dudgeon -o site.yaml"
)
_NEWEST_FORMAT = 2  # adds seasons, skew and periods

_HEADER = """\
A site climate for owsim: fitted coefficients from which hourly wind, significant wave height (Hs) \
and any peak period are drawn. Rows of `mean`, `spread` and `skew` are [cycles a year, cycles a \
day, cosine, sine]. `curve` is the value at levels -5 to 5. Seasons run from Dec-Feb. Pairs are \
[wind, Hs]. Rows of `lags` are [wind on wind, Hs on wind, wind on Hs, Hs on Hs], from one hour \
back; under `tp_s` they are [wind, Hs, period], and `curves` has levels -3.5 to 3.5 for each Hs."""


class Climate(Section):
    """Seasonal, correlated hourly wind, significant wave height (Hs) and perhaps peak period."""

    name: str
    model: ModelName
    wind_height_m: Positive
    provenance: Provenance = Provenance()
    wind_ms: Variable
    hs_m: Variable
    autoregression: Autoregression | None = None
    """The memory of wind and Hs, if it is the same all year."""
    seasons: tuple[Autoregression, ...] | None = Field(
        default=None, min_length=len(SEASONS), max_length=len(SEASONS)
    )
    """Or else that of each season."""
    slow_variation: SlowVariation | None = None
    tp_s: Periods | None = None

    @model_validator(mode="after")
    def _check_memory(self) -> Self:
        require_one_of(self, "autoregression", "seasons")
        return self

    def memory(self, periods: bool = False) -> Memory:
        """Internal: what ties one hour to the next, with or without the period."""
        pair = (self.autoregression,) if self.autoregression else self.seasons or ()
        followers = (self.require_periods().seasons,) if periods else ()
        return Memory(pair, self.slow_variation, followers)

    def require_periods(self) -> Periods:
        """Internal: refuse a climate that has none."""
        if self.tp_s is None:
            raise InputError(f"the climate {self.name} has no wave periods", remedy=PERIODS_REMEDY)
        return self.tp_s

    def sample(
        self,
        start: datetime,
        hours: int,
        rng: np.random.Generator,
        *,
        periods: bool = False,
        today: SeaState | None = None,
        layout: NoiseLayout | None = None,
    ) -> Weather:
        """Draw weather. With the same seed, fewer hours give the beginning of more hours.

        `periods` adds the peak period, and changes neither wind nor Hs. With `today`, the first
        hour is that sea state and the weather continues from it. `layout` is internal.
        """
        if hours < 1:
            raise InputError("is too few", key="hours", value=hours, remedy="Ask for 1 or more.")
        if start.tzinfo is not None:
            start = start.astimezone(UTC).replace(tzinfo=None)
        first = self._anomalies_of(today, start, periods) if today else []
        anomalies = draw_anomalies(self.memory(periods), start, hours, rng, first, layout)
        wind_ms = values.values_from_anomalies(self.wind_ms, start, anomalies[0])
        hs_m = values.values_from_anomalies(self.hs_m, start, anomalies[1])
        if today:  # which may be beyond the curves, or between two steps of rounding
            wind_ms[0], hs_m[0] = today.wind_ms, today.hs_m
        others = {}
        if periods and (law := self.tp_s):
            levels = values.levels_along(law, start, anomalies[2])
            others["tp_s"] = values.periods_from_levels(*law.table(), hs_m, levels)
            if today and today.tp_s is not None:
                others["tp_s"][0] = today.tp_s
        return Weather(start, wind_ms, hs_m, self.wind_height_m, others)

    def _anomalies_of(self, today: SeaState, start: datetime, periods: bool) -> list[float]:
        for key, value in vars(today).items():
            if value is not None and not 0 <= value <= _HIGHEST[key]:
                remedy = f"Give a value from 0 to {_HIGHEST[key]}, in the unit that ends the name."
                raise InputError("is not plausible", key=key, value=value, remedy=remedy)
        levels: list[tuple[Level, float]] = [
            (self.wind_ms, values.level_of_value(self.wind_ms, today.wind_ms)),
            (self.hs_m, values.level_of_value(self.hs_m, today.hs_m)),
        ]
        if periods and self.tp_s and today.tp_s is not None:
            sea = np.array([today.hs_m]), np.array([today.tp_s])
            levels.append((self.tp_s, values.levels_of_periods(*self.tp_s.table(), *sea).item()))
        hour = np.array([(start - datetime(start.year, 1, 1)) // timedelta(hours=1)])
        return [values.anomalies_at(law, hour, np.array([level])).item() for law, level in levels]

    def sample_years(
        self, years: int, seed: int = 1, start: datetime = _START, *, periods: bool = True
    ) -> pd.DataFrame:
        """Whole years as a table of `wind_ms` and `hs_m`, indexed by `time` in UTC.

        A climate with periods adds `tp_s`, unless `periods` is false.
        """
        import pandas as pd

        check_draw(years, seed)
        if start.year + years > MAXYEAR:
            raise InputError("is too late", key="start", value=start, remedy="Start earlier.")
        first = pd.Timestamp(start).as_unit("s")
        hours = (first + pd.DateOffset(years=years) - first) // timedelta(hours=1)
        rng = np.random.default_rng(seed)
        weather = self.sample(start, hours, rng, periods=periods and self.tp_s is not None)
        times = pd.date_range(weather.start, periods=hours, freq="h", name="time", unit="s")
        return pd.DataFrame(weather.columns, index=times)

    @property
    def mean_wind_ms(self) -> float:
        """The long-run mean wind at `wind_height_m`."""
        return self._long_run_mean(0)

    @property
    def mean_hs_m(self) -> float:
        """The long-run mean of Hs."""
        return self._long_run_mean(1)

    def _long_run_mean(self, index: int) -> float:
        memory = self.memory()  # a fit gives every season the same variance
        variance = np.mean([memory.covariance(n)[index, index] for n in range(len(memory.pair))])
        variable = (self.wind_ms, self.hs_m)[index].model_copy(update={"rounded_to": None})
        return values.mean_value(variable, math.sqrt(variance), np.arange(int(HOURS_PER_YEAR)))

    @property
    def description(self) -> str:
        """One line on where the climate is from and how far to trust it."""
        origin = self.provenance
        fitted = f"Fitted to {origin.source or ', '.join(origin.files) or 'an unnamed record'}"
        parts = [origin.scaled, ", ".join(filter(None, [fitted.rstrip("."), origin.period]))]
        parts.append(origin.limits)
        if self.tp_s and self.tp_s.assumed_from:
            parts.append(
                f"Its wave periods are assumed to be like those at {self.tp_s.assumed_from}"
            )
        sentences = [f"{part.rstrip('.')}." for part in parts if part]
        return " ".join(" ".join(sentences).split())

    def scaled(
        self,
        mean_wind_ms: float | None = None,
        mean_hs_m: float | None = None,
        wind_height_m: float | None = None,
    ) -> Climate:
        """Multiply wind, Hs or both so that they have the given long-run means.

        `wind_height_m` is the height at which `mean_wind_ms` holds: by default, this climate's.
        Periods grow with the root of Hs, so that the seas stay as steep as they were.
        """
        check_plausible(mean_wind_ms=mean_wind_ms, mean_hs_m=mean_hs_m, wind_height_m=wind_height_m)
        if mean_wind_ms is None and wind_height_m not in (None, self.wind_height_m):
            raise InputError(
                "a height means nothing without the mean wind there",
                key="wind_height_m",
                value=wind_height_m,
                remedy="Give the mean wind too, or leave the height out.",
            )
        if mean_wind_ms is None and mean_hs_m is None:
            return self
        height_m = float(wind_height_m or self.wind_height_m)
        wind = self.wind_ms if mean_wind_ms is None else self._scaled_variable(0, mean_wind_ms)
        waves = self.hs_m if mean_hs_m is None else self._scaled_variable(1, mean_hs_m)
        periods = self.tp_s and self.tp_s.scaled(waves.scale / self.hs_m.scale)
        result = self.model_copy(
            update={"wind_ms": wind, "hs_m": waves, "tp_s": periods, "wind_height_m": height_m}
        )
        note = (
            f"Scaled to a mean wind of {result.mean_wind_ms:.2f} m/s at {height_m:g} m and a mean "
            f"Hs of {result.mean_hs_m:.2f} m; its seasons and calm spells are the original site's"
        )
        name = self.name if self.provenance.scaled else f"{self.name} (scaled)"
        provenance = self.provenance.model_copy(update={"scaled": note})
        return result.model_copy(update={"name": name, "provenance": provenance})

    def with_periods_of(self, other: Climate) -> Climate:
        """Assume that, for a given Hs, the periods here are like those of another climate.

        Their seasons, their memory and their tie to the wind come along. Wind and Hs do not change.
        """
        law, theirs = other.require_periods(), other.memory(periods=True)
        covariances = [theirs.covariance(season) for season in range(len(SEASONS))]
        correlations = [each[-1, :-1] / np.sqrt(np.diag(each)[:-1]) for each in covariances]
        seasons = self.memory().followed_by([each.follower() for each in law.seasons], correlations)
        update = {"seasons": seasons, "assumed_from": law.assumed_from or other.name}
        return self.model_copy(update={"tp_s": law.model_copy(update=update)})

    def _scaled_variable(self, index: int, wanted: float) -> Variable:
        variable, present = (self.wind_ms, self.hs_m)[index], self._long_run_mean(index)
        if present <= 0:
            raise InputError("a mean of zero cannot be scaled", remedy="Choose another climate.")
        scale = float(f"{variable.scale * wanted / present:.7g}")
        return variable.model_copy(update={"scale": scale, "rounded_to": None})

    def to_yaml(self) -> str:
        """The text of a climate file, which loads as an equal climate."""
        return _as_yaml(self)

    def save(self, path: str | Path) -> None:
        """Write the climate as a YAML file, which `site.climate` can name."""
        write_text(path, self.to_yaml())

    def __repr__(self) -> str:
        return f"<Climate {self.name}: {self.description}>"

    __str__ = __repr__


@lru_cache(maxsize=64)  # each case of a study asks for it
def _as_yaml(climate: Climate) -> str:
    is_new = climate.seasons or climate.tp_s or climate.wind_ms.skew or climate.hs_m.skew
    content = {"format": _NEWEST_FORMAT if is_new else FORMAT}
    content |= climate.model_dump(exclude_defaults=True)
    return dump_yaml(content, textwrap.fill(_HEADER, 98))


def load_climate(reference: str | Path, relative_to: Path = Path()) -> Climate:
    """A bundled climate by its name, or a file that `climate fit` or `climate scale` wrote."""
    path = find_file(reference, "metocean", relative_to)
    remedy = "To make a climate from a weather record, use: owsim climate fit FILE -o SITE.yaml"
    if path.suffix.lower() in (".csv", ".nc", ".parquet", ".pqt", ".xlsx", ".zip"):
        raise InputError("this is not a climate file", file=path, remedy=remedy)
    file = read_formatted(path, _NEWEST_FORMAT)
    if not file.data.keys() & {"autoregression", "wind_ms", "hs_m"}:
        raise InputError("this is not a climate file", file=path, remedy=remedy)
    return validate(Climate, file)


def check_draw(years: int, seed: int) -> None:
    """Refuse a number of years or a seed with which no weather can be drawn."""
    if not 1 <= years <= MOST_YEARS:
        remedy = f"Ask for 1 to {MOST_YEARS} years."
        raise InputError("is out of range", key="years", value=years, remedy=remedy)
    if seed < 0:
        raise InputError("is negative", key="seed", value=seed, remedy="Give 0 or more.")


def check_plausible(**values: float | None) -> None:
    """Refuse a height or a mean that is likely to be in the wrong unit."""
    for key, value in values.items():
        low, high = _PLAUSIBLE[key]
        if value is not None and not low <= value <= high:
            remedy = f"Give a value from {low} to {high}, in the unit that ends the name."
            raise InputError("is not plausible", key=key, value=value, remedy=remedy)
