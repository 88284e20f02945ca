"""A scenario's weather, whichever of the three sources it comes from."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property, lru_cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from owsim.climate.model import PERIODS_REMEDY, Climate, load_climate
from owsim.climate.sampling import NoiseLayout
from owsim.climate.weather import SeaState, Weather
from owsim.errors import InputError
from owsim.farm.plant import highest_hub_m
from owsim.files.names import simplify
from owsim.reliability.hazards.parts import Warn
from owsim.scenario.layers import Layers
from owsim.scenario.references import FileCache, as_in_a_scenario, existing_file, naming_keys
from owsim.schema.base import KeyPath
from owsim.schema.reading.record import RecordSource
from owsim.schema.scenario_file import ScenarioFile
from owsim.schema.site import ConstantWeather, Tide
from owsim.schema.today import WeatherNow
from owsim.schema.weather_limits import Limits
from owsim.units import HOURS_PER_YEAR, Floats

if TYPE_CHECKING:
    from owsim.climate.records.replay import Replay

_LONG_TERM_YEARS = 60  # puts mean energy within about half a per cent
_LONG_TERM_VALUES = 1000
_TIDE_COLUMNS = ("water_level_m", "water_level", "sea_level_m", "tide_m", "tide")


@dataclass(frozen=True, eq=False)
class SiteWeather:
    """The weather at a site: its source, and the height at which that gives the wind."""

    source: Climate | Replay | ConstantWeather
    wind_height_m: float
    shear_exponent: float
    description: str
    draws_periods: bool = False
    noise_layout: NoiseLayout | None = None  # in a cluster, that of another farm's climate
    tide_column: str | None = None  # of a record whose water level stands in for the tide

    def draw(
        self,
        start_utc: datetime,
        hours: int,
        replication: int,
        rng: np.random.Generator,
        today: SeaState | None = None,
    ) -> Weather:
        """One replication's weather. A climate continues from `today`, if that is given."""
        source = self.source
        if isinstance(source, Climate):
            periods, layout = self.draws_periods, self.noise_layout
            return source.sample(start_utc, hours, rng, periods=periods, today=today, layout=layout)
        if isinstance(source, ConstantWeather):
            wind_ms, hs_m = np.full(hours, source.wind_ms), np.full(hours, source.hs_m)
            others = {} if source.tp_s is None else {"tp_s": np.full(hours, source.tp_s)}
            return Weather(start_utc, wind_ms, hs_m, self.wind_height_m, others)
        weather = source.sample(start_utc, hours, replication)
        return replace(weather, wind_height_m=self.wind_height_m)

    def sea_state(self, now: WeatherNow | None, hub_m: float) -> SeaState | None:
        """Today's weather for `draw`, with its wind brought from the hub to the source's height."""
        if now is None:
            return None
        wind_ms = now.wind_ms * (self.wind_height_m / hub_m) ** self.shear_exponent
        return SeaState(wind_ms, now.hs_m, now.tp_s)

    def long_term_wind(self, height_m: float) -> Floats:
        """Equally likely wind speeds, which depend on neither the seed nor the run's length."""
        return self._long_term.wind_at(height_m, self.shear_exponent)

    @property
    def mean_hs_m(self) -> float:
        return float(self._long_term.hs_m.mean())

    def highest_tide_m(self, tide: Tide | None) -> float | None:
        """None if there is no tide."""
        if self.tide_column and not isinstance(self.source, Climate | ConstantWeather):
            return float(self.source.columns[self.tide_column].max())
        return None if tide is None else (tide.spring_range_m or 0.0) / 2

    def is_hardly_ever_within(self, limits: Limits, wind_height_m: float) -> bool:
        """Whether the calmest hour in a thousand is beyond the limit on wind, or that on Hs."""
        most_ms, most_m = limits.max_wind_ms, limits.max_hs_m
        if most_ms is not None and self.long_term_wind(wind_height_m)[0] > most_ms + 1e-9:
            return True
        return most_m is not None and bool(self._long_term.hs_m[0] > most_m + 1e-9)

    @cached_property
    def _long_term(self) -> Weather:
        if isinstance(self.source, Climate):
            return _long_term_of(self.source)
        return self._ranked(1 if isinstance(self.source, ConstantWeather) else self.source.years)

    def _ranked(self, years: float) -> Weather:
        """Equally likely values from so many years, the calmest first."""
        hours = math.ceil(years * HOURS_PER_YEAR)
        sample = self.draw(datetime(2001, 1, 1), hours, 0, np.random.default_rng(0))
        edges = np.linspace(0, hours, _LONG_TERM_VALUES + 1).astype(int)

        def ranked(values: Floats) -> Floats:
            return np.add.reduceat(np.sort(values), edges[:-1]) / np.diff(edges)

        wind_ms, hs_m = ranked(sample.wind_ms), ranked(sample.hs_m)
        levels = {at: (level, ranked(wind)) for at, (level, wind) in sample.other_levels.items()}
        return Weather(sample.start, wind_ms, hs_m, self.wind_height_m, other_levels=levels)


@lru_cache(maxsize=64)  # drawing these years is most of the work of loading a scenario
def _long_term_of(climate: Climate) -> Weather:
    return SiteWeather(climate, climate.wind_height_m, 0.0, "")._ranked(_LONG_TERM_YEARS)


def load_site_weather(
    description: ScenarioFile, layers: Layers, cache: FileCache, warn: Warn
) -> SiteWeather:
    site, hub_m = description.site, highest_hub_m(description.farm)
    needed = _needed_columns(description)
    if site.constant:
        has_periods = site.constant.tp_s is not None
        _refuse_missing(
            needed, has_periods, layers, "the constant weather", "Give site.constant.tp_s."
        )
        words = f"constant: wind {site.constant.wind_ms:g} m/s, Hs {site.constant.hs_m:g} m"
        words += f", Tp {site.constant.tp_s:g} s" if has_periods else ""
        constant = SiteWeather(site.constant, hub_m, 0.0, words)
        return cache.fetch((site.constant, hub_m), lambda: constant)
    if site.record:
        return _load_record(description, site.record, layers, cache, warn)
    path = ("site", "climate")
    climate = cache.read(layers, path, load_climate)
    has_periods = climate.tp_s is not None
    _refuse_missing(needed, has_periods, layers, f"the climate {climate.name}", PERIODS_REMEDY)
    to_hub = (hub_m / climate.wind_height_m) ** site.shear_exponent
    mean_wind_ms = site.mean_wind_ms and site.mean_wind_ms / to_hub

    def build() -> SiteWeather:
        scaled = climate
        if mean_wind_ms or site.mean_hs_m:
            try:
                scaled = climate.scaled(mean_wind_ms=mean_wind_ms, mean_hs_m=site.mean_hs_m)
            except InputError as error:
                raise layers.error(path, error.problem, remedy=error.remedy) from None
        words = f"drawn from the climate {scaled.name}. {scaled.description}"
        return SiteWeather(scaled, scaled.wind_height_m, site.shear_exponent, words, bool(needed))

    folder = layers.origin(path).folder
    key = (site.climate, folder, mean_wind_ms, site.mean_hs_m, site.shear_exponent, bool(needed))
    return cache.fetch(key, build)


def _needed_columns(scenario: ScenarioFile) -> dict[str, KeyPath]:
    """What the limits need beside wind and Hs, each with a key that asks for it."""
    needed: dict[str, KeyPath] = {
        column: ("vessels", name, *below, *key)
        for name, vessel in scenario.vessels.items()
        for below, limits in vessel.all_limits().items()
        for column, key in limits.other_columns().items()
    }
    if scenario.site.tide and scenario.site.tide.column:
        needed[scenario.site.tide.column] = ("site", "tide", "column")
    return needed


def _refuse_missing(
    needed: dict[str, KeyPath], has_periods: bool, layers: Layers, source: str, remedy: str
) -> None:
    if others := sorted(needed.keys() - {"tp_s"}):
        problem = f"only a replayed record has other columns, such as {others[0]}"
        remedy = "Use site.record, or limit only Hs, wind and the peak period, tp_s."
        raise layers.error(needed[others[0]], problem, remedy=remedy)
    if needed and not has_periods:
        raise layers.error(needed["tp_s"], f"{source} has no wave periods", remedy=remedy)


def _load_record(
    description: ScenarioFile, record: RecordSource, layers: Layers, cache: FileCache, warn: Warn
) -> SiteWeather:
    vessels = description.vessels.values()
    limits = [each for vessel in vessels for each in vessel.all_limits().values()]
    stages = [stage for _, task in description.tasks() for _, stage in task.stages()]
    limits += [stage.own_limits for stage in stages if stage.own_limits]
    needs_waves = any(each.limits_hs for each in limits)
    tide = description.site.tide
    seeks_tide = tide is None and any(each.min_tide_m is not None for each in vessels)
    columns = tuple(sorted(_needed_columns(description)))
    stated = description.tables.model_dump(exclude_none=True)
    record = record.model_copy(update=stated | record.model_dump(exclude_none=True))
    path = ("site", "record", "files")
    # A limit at a hub's height keeps the wind from which that turbine's power is worked out.
    hubs_m = {getattr(each, "hub_height_m", None) for _, each in description.farm.equipment()}
    heights_m = tuple(sorted({vessel.wind_height_m or 0 for vessel in vessels} - {0, *hubs_m}))
    arguments = (record, layers.origin(path).folder, needs_waves, columns, heights_m, seeks_tide)
    try:
        with naming_keys(path[:2]):
            replay = cache.fetch(arguments, partial(_read_replay, *arguments))
    except InputError as error:
        error.remedy = error.remedy and as_in_a_scenario(error.remedy, path[:2])
        if error.file is not None:
            raise
        is_option = error.key in RecordSource.model_fields
        located = layers.error((*path[:2], error.key) if is_option and error.key else path[:2], "")
        error.file, error.line, error.key = located.file, located.line, located.key
        raise
    height_m = replay.wind_height_m
    if height_m is None:
        height_m = highest_hub_m(description.farm)
        warn(path[:2], "the wind's height is unknown and is taken as the hub's. Set wind_height_m")
    names = ", ".join(Path(file).name for file in record.files)
    words = f"replayed from {names}. " + " ".join(replay.notes)
    shear = description.site.shear_exponent
    found = (name for name in replay.requested if seeks_tide and name in _TIDE_COLUMNS)
    tide_column = tide.column if tide else next(found, None)
    return cache.fetch(
        (*arguments, height_m, shear, tide_column),
        lambda: SiteWeather(replay, height_m, shear, words, tide_column=tide_column),
    )


def _read_replay(
    record: RecordSource,
    folder: Path,
    needs_waves: bool,
    columns: tuple[str, ...],
    heights_m: tuple[float, ...],
    seeks_tide: bool,
) -> Replay:
    from owsim.climate.records.replay import prepare_replay
    from owsim.readers.weather.reading import read_record

    files = [existing_file(file, folder) for file in record.files]
    read = read_record(files, record)
    if seeks_tide:
        present = {simplify(name) for name in read.frame.columns if read.has(name)}
        columns += tuple(name for name in _TIDE_COLUMNS if simplify(name) in present)[:1]
    return prepare_replay(read, record, needs_waves, columns, heights_m)
