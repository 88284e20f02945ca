"""The Scenario, and how one is built from layers: read, validate, solve and check."""

from __future__ import annotations

import hashlib
import json
import warnings
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from pydantic import PrivateAttr

from owsim.errors import InputError, InputWarning
from owsim.farm.plant import Plant, build_plant
from owsim.files.bundled import find_file
from owsim.scenario.amendments import apply_changes, check_new_names, check_nulls
from owsim.scenario.checks.advice import advise
from owsim.scenario.checks.contracts import check_contracts
from owsim.scenario.checks.idle_keys import warn_of_idle_keys
from owsim.scenario.checks.limits import check_cluster_workload, check_size, check_workload
from owsim.scenario.cluster import joining, splitting, storms, whole
from owsim.scenario.feasibility import check_plant, check_references
from owsim.scenario.layers import Layers, file_layers, mapping_layers, split_path, value_below
from owsim.scenario.own_code.carrying import OwnCode
from owsim.scenario.prices import PriceSeries, load_prices
from owsim.scenario.ready_made.vessel_types import Inheritance
from owsim.scenario.references import FileCache, inheritances, resolve_references
from owsim.scenario.region import Region
from owsim.scenario.site_weather import SiteWeather, load_site_weather
from owsim.scenario.storing import Stored, stored_cluster, stored_farm
from owsim.scenario.today.checks import check_today
from owsim.schema.base import NONE_NAMED, FrozenDict, KeyPath, KeyProblem, suggest
from owsim.schema.scenario_file import ScenarioFile
from owsim.schema.validation import keys_at, validate

_Warnings = dict[tuple[KeyPath, str], str]  # by place and problem, the whole message


@dataclass(frozen=True, eq=False)
class _Loaded:
    """What a scenario holds beside its keys."""

    layers: Layers
    written_out: dict[str, Any]  # their data, with data sets and tables in place
    cache: dict[Hashable, Any]
    weather: SiteWeather
    prices: PriceSeries | None
    plant: Plant
    warnings: _Warnings
    inherited: dict[str, Inheritance]


class Scenario(ScenarioFile):
    """A farm, its site and how it is maintained: validated, immutable and free of its files.

    Keys are attributes, as in `scenario.vessels["ctv"].max_hs_m`. Get one from `owsim.load`.
    """

    _loaded: _Loaded = PrivateAttr()
    _own_code: OwnCode = PrivateAttr(default_factory=OwnCode)

    def with_changes(self, changes: Mapping[str, Any]) -> Scenario:
        """A copy with new values at dotted paths. A mapping is merged; None removes an entry."""
        return change(self, changes, "with_changes")

    def with_policy(self, policy: Any) -> Scenario:
        """A copy whose decisions this `owsim.Policy` takes. None brings back the built-in rules."""
        return self.carrying(self._own_code.with_policy(policy))

    @property
    def own_policy(self) -> Any:
        """The policy that `with_policy` gave it, or None."""
        return self._own_code.policy

    @property
    def own_code(self) -> OwnCode:
        """Internal: its policy and its `priority` function."""
        return self._own_code

    def carrying(self, code: OwnCode) -> Scenario:
        """Internal: a copy with this code, which its keys name. Nothing is built again."""
        copied = self.model_copy(update={"policy": self.policy.model_copy(update=code.names)})
        copied.__dict__.pop("fingerprint", None)
        copied._own_code = code
        return copied

    @property
    def code_names(self) -> list[str]:
        """Internal: the names of the policy and the `priority` function that it has or needs."""
        keys = [farm.policy for farm in self.region.farms.values()]
        names = [name for each in keys for name in (each.own_policy, each.own_priority)]
        return list(dict.fromkeys(filter(None, names)))

    def check_own_code(self) -> None:
        """Internal: refuse to simulate by the built-in rules what was saved under others."""
        code = self._own_code
        for farm in self.region.farms.values():
            for key, given, how in (
                ("own_policy", code.policy, "--policy FILE.py:CLASS, or in Python with_policy"),
                ("own_priority", code.priority, "priority= in Python"),
            ):
                if given is None and (name := getattr(farm.policy, key)):
                    problem = f"it was run with {name}, which must be given again"
                    remedy = (
                        f"Saved files hold no code: use {how}. For the built-in rules instead, "
                        f"take policy.{key} out of a copy of the scenario."
                    )
                    raise InputError(problem, key=f"policy.{key}", remedy=remedy)

    def value_at(self, path: str) -> Any:
        """The value at a dotted path, defaults included."""
        values = self.model_dump(mode="json")
        if self.own_policy is not None and (own := values.get("policy")):
            own["parameters"] = {**self.own_policy.parameters, **own["parameters"]}
        keys = split_path(path, values)
        for depth, key in enumerate(keys):
            above = value_below(values, keys[:depth])
            known = above if isinstance(above, dict) else keys_at(ScenarioFile, keys[:depth])
            if key not in known:
                raise InputError(f"there is no {key}", key=path, remedy=suggest(key, known))
        return value_below(values, keys)

    def states(self, keys: KeyPath) -> bool:
        """Internal: whether the user wrote this key, and did not leave it to a default."""
        return self._loaded.layers.get(keys) is not None

    @property
    def written(self) -> Layers:
        """Internal: its keys as the user wrote them, and where."""
        return self._loaded.layers

    @property
    def warnings(self) -> list[str]:
        """What is valid in it but may not be meant."""
        return list(self._loaded.warnings.values())

    @property
    def region(self) -> Region[Scenario]:
        """Internal: its farms and what they share. One farm is a region of one."""
        return Region({"": self})

    @property
    def plant(self) -> Plant:
        """Internal: the assets and their solved hazards."""
        return self._loaded.plant

    @property
    def weather(self) -> SiteWeather:
        """Internal: the source of weather."""
        return self._loaded.weather

    @property
    def prices(self) -> PriceSeries | None:
        """Internal: the price series."""
        return self._loaded.prices

    @cached_property
    def market_price_per_mwh(self) -> float:
        """Internal: the market's mean, at the start's prices, for weighing decisions."""
        if self.prices:
            return float(self.prices.price_per_mwh.mean())
        return self.economics.price_per_mwh or 0.0

    @property
    def inherited(self) -> dict[str, Inheritance]:
        """Internal: by vessel, what it has taken from its type."""
        return self._loaded.inherited

    @property
    def reading_notes(self) -> list[str]:
        """Internal: what was understood of the files that it names."""
        read = self._loaded.cache.values()
        return [note for each in read for note in getattr(each, "reading_notes", ())]

    def stored_files(self) -> dict[str, str]:
        """Internal: by name, the text of `scenario.yaml` and the files that go with it."""
        return self._stored().as_files()

    def _stored(self) -> Stored:
        return stored_farm(self, self.weather, self.prices)

    @cached_property
    def fingerprint(self) -> str:
        """Internal: equal for two scenarios only if all their inputs are, files included."""
        return hashlib.sha256(json.dumps(self._stored()).encode()).hexdigest()

    def __eq__(self, other: object) -> bool:
        if not (isinstance(other, Scenario) and self.fingerprint == other.fingerprint):
            return False
        return self._own_code.is_same_as(other._own_code)

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        run = self.run
        size = f"{self.plant.turbine_count} turbines, {run.length_in_words}"
        return f"<Scenario {self.name!r}: {size}, {run.replications} replications>"

    __str__ = __repr__


class Cluster(Scenario):
    """A scenario of several farms. Its `vessels`, `technicians`, `spares` and `port` are shared.

    `farms` has each farm's own scenario. Sections such as `site` are only there, so whatever asks
    a cluster for them is refused. Only `plant`, `economics`, `contracts` and `today` are joined
    from all farms, as far as results need them.
    """

    site: Any = None
    farm: Any = None
    farms: dict[str, Scenario] = NONE_NAMED
    _region: Region[Scenario] = PrivateAttr()

    @property
    def region(self) -> Region[Scenario]:
        return self._region

    @property
    def weather(self) -> SiteWeather:
        raise self.refusal()

    @property
    def prices(self) -> PriceSeries | None:
        raise self.refusal()

    def carrying(self, code: OwnCode) -> Scenario:
        farms = {name: farm.carrying(code) for name, farm in self.farms.items()}
        copied = self.model_copy(update={"farms": FrozenDict(farms)})
        copied.__dict__.pop("fingerprint", None)
        copied._own_code = code
        copied._region = replace(self._region, farms={n: farms[n] for n in self._region.farms})
        return copied

    def refusal(self, what: str = "this") -> InputError:
        """Internal: the error for something that takes only one farm."""
        remedy = f"Give one farm's file; in Python, scenario.farms[{next(iter(self.farms))!r}]."
        return InputError(f"{self.name} is a cluster, and {what} takes one farm", remedy=remedy)

    def value_at(self, path: str) -> Any:
        """A section that the farms have, such as `policy`, has a value where they agree."""
        if str(path).partition(".")[0] not in splitting.FOR_ALL_FARMS:
            return super().value_at(path)
        first, *others = (farm.value_at(path) for farm in self.farms.values())
        if any(other != first for other in others):
            remedy = f"Name one farm, as in farms.{next(iter(self.farms))}.{path}."
            raise InputError("the farms differ in this", key=path, remedy=remedy)
        return first

    def states(self, keys: KeyPath) -> bool:
        if keys[:1] == splitting.FARMS and len(keys) > 2:
            return self.farms[keys[1]].states(keys[2:])
        return super().states(keys)

    def _stored(self) -> Stored:
        farms = {
            name: stored_farm(farm, farm.weather, farm.prices, f"farm-{number}-")
            for number, (name, farm) in enumerate(self.farms.items(), start=1)
        }
        return stored_cluster(self, farms, self.region)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name in whole.SECTIONS:
                return whole.SECTIONS[name](self.region)
            if name in splitting.FOR_ALL_FARMS:
                raise self.refusal()
            return super().__getattr__(name)


def one_farm(scenario: Scenario, what: str) -> Scenario:
    """The scenario, unless it is a cluster. `what` names whatever cannot take one."""
    if isinstance(scenario, Cluster):
        raise scenario.refusal(what)
    return scenario


class Provenance(NamedTuple):
    """What is known of a scenario's origin, which its resolved copy no longer shows."""

    weather: str
    warnings: list[str]
    vessel_types: dict[str, str]  # by the name that results give each vessel which has one

    @classmethod
    def of(cls, scenario: Scenario) -> Provenance:
        farms = scenario.region.farms.values()  # a line for each
        lines = (" ".join(farm.weather.description.splitlines()) for farm in farms)
        types = {
            scenario.region.label("vessels", name, place): Path(vessel.type).stem
            for place, farm in scenario.region.farms.items()
            for name, vessel in farm.vessels.items()
            if vessel.type
        }
        return cls("\n".join(lines), scenario.warnings, types)

    def of_farm(self, scenario: Scenario, name: str) -> Provenance:
        """The part of a cluster's that concerns one farm."""
        if not name:
            return self
        region = scenario.region
        labels = {each: region.label("vessels", each, name) for each in region.farms[name].vessels}
        return Provenance(
            self.weather.split("\n")[list(region.farms).index(name)],
            [each for each in self.warnings if f"farms.{name}" in each],
            {
                n: self.vessel_types[label]
                for n, label in labels.items()
                if label in self.vessel_types
            },
        )


def load(
    source: str | Path | Mapping[str, Any], changes: Mapping[str, Any] | None = None
) -> Scenario:
    """Load a scenario from a file, a bundled name or a mapping, with any changes by dotted path.

    Raises InputError, with file, line and remedy, for anything that must be mended.
    """
    return load_changed(source, changes or {}, "changes")


def load_changed(
    source: str | Path | Mapping[str, Any], changes: Mapping[str, Any], label: str
) -> Scenario:
    """`load`, with the words by which errors refer to the changes."""
    if isinstance(source, Mapping):
        layers = mapping_layers(source)
    else:
        path = find_file(source, "scenarios")
        layers = file_layers(path)
        if layers.get(("name",)) is None:
            layers = layers.replacing(("name",), path.stem)
    cache = FileCache()
    existing = _written_out(layers, cache) if changes else {}
    return _announce(_build(layers, FileCache(cache.used), changes, label, existing), {})


def change(scenario: Scenario, changes: Mapping[str, Any], label: str) -> Scenario:
    """`with_changes`, with the words by which errors refer to the changes."""
    loaded = scenario._loaded
    changed = _build(loaded.layers, FileCache(loaded.cache), changes, label, loaded.written_out)
    code = scenario.own_code
    return _announce(changed.carrying(code) if code.names else changed, loaded.warnings)


def _written_out(layers: Layers, cache: FileCache) -> dict[str, Any]:
    try:
        if splitting.is_cluster(layers):
            farms = splitting.own_layers(layers, cache)
            own = _written_out(layers.replacing(splitting.FARMS, None), cache)
            return own | {"farms": {name: _written_out(f, cache) for name, f in farms.items()}}
        return resolve_references(layers, cache, lambda *_: None).without_nulls().data
    except InputError:  # the changes may be what mends the file
        return layers.data


def _build(
    unchanged: Layers,
    cache: FileCache,
    changes: Mapping[str, Any],
    label: str,
    existing: Mapping[str, Any],
) -> Scenario:
    written, changed = apply_changes(unchanged, changes, label, existing)
    if splitting.is_cluster(written):
        return _build_cluster(written, cache, changed, existing)
    scenario = _build_farm(written, cache, changed, existing)
    with _placing_problems(written):
        joining.check_opening({"": scenario}, lambda *_: None)
    return scenario


def _build_farm(
    written: Layers,
    cache: FileCache,
    changed: Sequence[KeyPath],
    existing: Mapping[str, Any],
    align: storms.Alignment = lambda weather: weather,
) -> Scenario:
    found: _Warnings = {}
    layers = written

    def warn(path: KeyPath, problem: str) -> None:
        found[path, problem] = str(layers.error(path, problem))

    layers = resolve_references(written, cache, warn)
    check_nulls(layers, changed, warn)
    check_new_names(changed, existing, warn)
    layers = layers.without_nulls()
    scenario = validate(Scenario, layers)
    with _placing_problems(layers):
        joining.check_nothing_is_shared(scenario)
        check_references(scenario)
        check_size(scenario)
        weather = align(load_site_weather(scenario, layers, cache, warn))
        distance_km = scenario.site.distance_to_port_km
        plant = build_plant(scenario.farm, distance_km, weather.long_term_wind, warn)
        check_plant(plant)
        check_contracts(scenario, plant, warn)
        check_today(scenario, plant, warn)
        check_workload(scenario, plant)
    prices = load_prices(scenario, layers, cache, warn)
    inherited = inheritances(written, layers, cache, warn)
    advise(scenario, plant, weather, warn)
    warn_of_idle_keys(scenario, plant, warn)
    scenario._loaded = _Loaded(
        written, layers.data, cache.used, weather, prices, plant, found, inherited
    )
    return scenario


def _build_cluster(
    written: Layers, cache: FileCache, changed: Sequence[KeyPath], existing: Mapping[str, Any]
) -> Cluster:
    found: _Warnings = {}

    def warn(path: KeyPath, problem: str) -> None:
        found[path, problem] = str(written.error(path, problem))

    alone, common = splitting.own_layers(written, cache), splitting.for_all_farms(written)
    settings = splitting.settings(written, next(iter(alone.values())))
    layers = resolve_references(settings, cache, warn)
    check_nulls(layers, changed, warn)
    layers = layers.without_nulls()
    with joining.pointing_to_farms(alone, changed, existing):
        cluster = validate(Cluster, layers)
    for section in splitting.FOR_ALL_FARMS:
        del cluster.__dict__[section]
    with _placing_problems(written):
        served = joining.served_farms(cluster, layers, alone)
        joining.check_currency(cluster.currency, written, alone)
        joining.check_common_sections(common, warn)
    farms, remarks, builders = {}, {}, {}
    for name, own in alone.items():
        shared = [path for path, names in served.items() if name in names]
        joined = splitting.in_cluster(name, own, common, settings, shared)
        reaching = [path[2:] for path in changed if path[:2] == (*splitting.FARMS, name)]
        before = value_below(existing, (*splitting.FARMS, name)) or {}
        builders[name] = partial(_build_farm, joined, cache, reaching, before)
        with joining.naming_the_farm(name, layers, served):
            farms[name] = builders[name]()
        joining.warn_of_overruled(joined, own, reaching, warn)
        remarks[name] = {
            (joined.path_in_cluster(path), problem): message
            for (path, problem), message in farms[name]._loaded.warnings.items()
        }
    with _placing_problems(written):
        joining.check_opening(farms, warn)
        weathers = {name: farm.weather for name, farm in farms.items()}
        for name, align in storms.alignments(weathers, cache, warn).items():
            farms[name] = builders[name](align)
        region = joining.build_region(cluster, layers, farms, served)
        joining.check_farms(cluster, region, warn)
        check_cluster_workload({name: (farm, farm.plant) for name, farm in farms.items()})
    cluster.__dict__["farms"], cluster._region = FrozenDict(farms), region
    cluster._loaded = replace(
        next(iter(farms.values()))._loaded,
        layers=written,
        written_out=layers.data | {"farms": {n: f._loaded.written_out for n, f in farms.items()}},
        plant=whole.whole_plant({name: farm.plant for name, farm in region.farms.items()}),
        warnings=found | joining.warnings_of_farms({n: remarks[n] for n in region.farms}, served),
        inherited=inheritances(settings, layers, cache, lambda *_: None),
    )
    return cluster


@contextmanager
def _placing_problems(layers: Layers) -> Iterator[None]:
    try:
        yield
    except KeyProblem as problem:
        raise layers.error(problem.path, problem.problem, remedy=problem.remedy) from None


def _announce(scenario: Scenario, known: _Warnings) -> Scenario:
    for key, message in scenario._loaded.warnings.items():
        if key not in known:
            warnings.warn(message, InputWarning, stacklevel=4)
    return scenario
