"""From a block diagram to parts whose hazards are ready to sample, at one site."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from owsim.reliability.hazards.lifetimes import (
    Lifetime,
    LogNormalLifetime,
    TriangularLifetime,
    WeibullLifetime,
)
from owsim.reliability.hazards.profiles import FLAT, PROFILES, Profile
from owsim.reliability.hazards.terms import Hazard, MemorylessHazard, SeasonDriver, Wear, WindDriver
from owsim.reliability.hazards.weights import Term, expected_failures, solve_weights
from owsim.schema.amounts import Triangular, log_parameters
from owsim.schema.base import KeyPath, KeyProblem
from owsim.schema.equipment import Component, Equipment, SerialDefect
from owsim.schema.failures import Failure, Mechanism
from owsim.schema.tasks import Repair
from owsim.units import HOURS_PER_YEAR, Floats

RANDOM, WEAR, KNOWN = "random", "wear", "known"  # the mechanisms of modes that name none

Warn = Callable[[KeyPath, str], None]


class Duty(NamedTuple):
    """What a turbine meets at this site in the long run."""

    hub_wind_ms: Floats  # equally likely values
    mean_power_mw: float
    rated_power_mw: float


class Outcome(NamedTuple):
    """What one failure turns out to be."""

    share: float
    severity: str
    repair: Repair
    output_until_repair: float | None


@dataclass(frozen=True)
class Mode:
    """A failure mode, with the hazards that add up to its rate."""

    name: str
    failure: Failure
    hazards: tuple[Hazard, ...]


@dataclass(frozen=True)
class Part:
    """A component, or a subsystem's own failures (`component` is then empty)."""

    subsystem: str
    component: str
    description: Component
    modes: tuple[Mode, ...]
    serial_defect: SerialDefect | None = None  # its own, or else its subsystem's

    @property
    def ages(self) -> bool:
        """Whether its age matters: to a hazard, or to a preventive replacement."""
        wears = any(isinstance(hazard, Wear) for mode in self.modes for hazard in mode.hazards)
        return wears or self.description.preventive_replacement is not None

    def expected_failures(self, running_years: float, length_km: float = 0.0) -> float:
        """Over all its copies, starting new and without preventive work."""
        terms = tuple(
            Term(scaled(hazard, length_km if getattr(hazard, "per_km", 0) else 1), restorations)
            for mode in self.modes
            for restorations in [_restorations(mode.failure)]
            for hazard in mode.hazards
        )
        if all(isinstance(term.hazard, MemorylessHazard) for term in terms):
            each = sum(term.hazard.cumulative_hazard(running_years) for term in terms)
        else:
            each = float(expected_failures(terms, running_years).sum())
        return each * self.description.count


def outcomes(failure: Failure) -> list[Outcome]:
    """What a failure may turn out to be: its severities, with shares that add up to 1."""
    if failure.repair:
        return [Outcome(1.0, "", failure.repair, failure.output_until_repair)]
    total = sum(severity.share for severity in failure.severities.values())
    return [
        Outcome(
            severity.share / total,
            name,
            severity.repair,
            failure.output_until_repair
            if severity.output_until_repair is None
            else severity.output_until_repair,
        )
        for name, severity in failure.severities.items()
    ]


def outcomes_to_draw(failure: Failure) -> list[Outcome]:
    """The likeliest first, so that the same luck gives the same one in any order of the file."""
    return sorted(outcomes(failure), key=lambda each: (-each.share, each.severity))


def build_parts(equipment: Equipment, duty: Duty, warn: Warn) -> tuple[Part, ...]:
    """Raises KeyProblem, with a path below the equipment, for shares that cannot be reached."""
    parts = []
    for name, subsystem in equipment.subsystems.items():
        for below, component in subsystem.parts():
            if not (component.failures or component.preventive_replacement):
                continue
            builder = _PartBuilder(
                ("subsystems", name, *below),
                duty,
                subsystem.observed_availability,
                equipment.design_life_years * subsystem.observed_availability,
                warn,
            )
            scale = equipment.failure_rate_scale * subsystem.failure_rate_scale
            scale *= component.failure_rate_scale if below else 1
            modes = tuple(
                Mode(mode, component.failures[mode], tuple(scaled(h, scale) for h in hazards))
                for mode, hazards in builder.solve(component).items()
            )
            defect = component.serial_defect or subsystem.serial_defect
            parts.append(Part(name, below[-1] if below else "", component, modes, defect))
    return tuple(parts)


def scaled(hazard: Hazard, factor: float) -> Hazard:
    """The hazard, that many times as high."""
    if isinstance(hazard, MemorylessHazard):
        return replace(hazard, rate_per_year=hazard.rate_per_year * factor)
    return replace(hazard, weight=hazard.weight * factor)


def _restorations(failure: Failure) -> tuple[tuple[float, float], ...]:
    return tuple((outcome.share, outcome.repair.restoration) for outcome in outcomes(failure))


def _plain_lifetime(failure: Failure) -> Lifetime | None:
    if weibull := failure.weibull:
        return WeibullLifetime(weibull.shape, weibull.scale_years, weibull.from_years)
    if lognormal := failure.lognormal:
        return LogNormalLifetime(*log_parameters(lognormal.mean_years, lognormal.sd_years))
    if life := failure.triangular:
        years = Triangular(min=life.min_years, mode=life.mode_years, max=life.max_years)
        return TriangularLifetime(years)
    return None


def _late_mechanisms(failure: Failure) -> list[str]:
    return [name for name, each in failure.mechanisms.items() if each.from_years and each.share]


@dataclass
class _PartBuilder:
    path: KeyPath
    duty: Duty
    observed_availability: float
    running_life_years: float
    warn: Warn

    def solve(self, component: Component) -> dict[str, list[Hazard]]:
        """The hazards of each mode. All modes are solved together, as they share one age."""
        for spare_late_wear in (False, True):
            named = [
                (mode, term)
                for mode, failure in component.failures.items()
                for term in self._terms(mode, failure, spare_late_wear)
            ]
            solved = solve_weights(tuple(term for _, term in named), self.running_life_years)
            if solved is not None:
                break
        else:
            raise KeyProblem(
                (*self.path, "failures"),
                "these shares cannot be reached, because too few parts live long enough",
                "Lower the rate or the share of late wear, or begin it earlier (from_years).",
            )
        by_mode: dict[str, list[Hazard]] = {mode: [] for mode in component.failures}
        for (mode, _), hazard in zip(named, solved, strict=True):
            by_mode[mode].append(hazard)
        for mode, failure in component.failures.items():
            if spare_late_wear and (late := " and ".join(_late_mechanisms(failure))):
                self.warn(
                    (*self.path, "failures", mode),
                    f"if every failure renewed the part, too few would live to show the share of "
                    f"{late}. So only {late} renews it; the other mechanisms restart their own "
                    "clocks. Set `renews_part: false` on those to accept this and silence the "
                    "warning",
                )
        return by_mode

    def _terms(self, mode: str, failure: Failure, spare_late_wear: bool) -> Iterator[Term]:
        restorations = _restorations(failure)
        rate = (failure.rate_per_year or failure.rate_per_km_year or 0) / self.observed_availability
        if lifetime := _plain_lifetime(failure):
            yield Term(Wear(WEAR, lifetime), restorations)
        elif not failure.mechanisms and not failure.at:
            yield Term(
                MemorylessHazard(RANDOM, rate, per_km=bool(failure.rate_per_km_year)), restorations
            )
        late = _late_mechanisms(failure) if spare_late_wear else []
        total_share = sum(each.share or 0 for each in failure.mechanisms.values()) or 1
        for name, mechanism in failure.mechanisms.items():
            own_rate = (mechanism.rate_per_year or 0) / self.observed_availability
            own_rate += rate * (mechanism.share or 0) / total_share
            hazard = self._hazard(mode, name, mechanism, own_rate)
            if mechanism.renews_part is False or (
                mechanism.renews_part is None and late and name not in late
            ):
                hazard = replace(hazard, renews_part=False)
            solve = isinstance(hazard, Wear) and mechanism.share is not None
            yield Term(hazard, restorations, own_rate * self.running_life_years if solve else None)

    def _hazard(self, mode: str, name: str, mechanism: Mechanism, rate_per_year: float) -> Hazard:
        path = (*self.path, "failures", mode, "mechanisms", name)
        if mechanism.shape is not None:
            if mechanism.runs_on_energy and self.duty.mean_power_mw <= 0:
                self.warn(path, "the turbine produces nothing here, so this never happens")
                return MemorylessHazard(name, 0.0)
            if mechanism.share is not None and rate_per_year == 0:
                return MemorylessHazard(name, 0.0)
            return Wear(name, self._lifetime(mechanism), on_energy=mechanism.runs_on_energy)
        if mechanism.from_wind_ms is not None or mechanism.to_wind_ms is not None:
            driver = WindDriver(mechanism.from_wind_ms or 0.0, mechanism.to_wind_ms or 1e3)
            mean_excess_ms = float(driver.of_wind(self.duty.hub_wind_ms).mean())
            if mean_excess_ms < 1e-9:
                self.warn(path, "the wind here is never in its range, so this never happens")
                return MemorylessHazard(name, 0.0)
            return MemorylessHazard(
                name, rate_per_year, replace(driver, mean_excess_ms=mean_excess_ms)
            )
        usual = PROFILES[mechanism.profile] if mechanism.profile else FLAT
        profile = Profile(mechanism.by_month or usual.by_month, mechanism.by_hour or usual.by_hour)
        return MemorylessHazard(
            name, rate_per_year, None if profile == FLAT else SeasonDriver(profile)
        )

    def _lifetime(self, mechanism: Mechanism) -> WeibullLifetime:
        assert mechanism.shape is not None
        scale_mwh = 1000 * (mechanism.scale_gwh or 0)
        scale_mwh += self.duty.rated_power_mw * (mechanism.scale_full_load_h or 0)
        if scale_mwh:
            scale_years = scale_mwh / (self.duty.mean_power_mw * HOURS_PER_YEAR)
        else:
            scale_years = mechanism.scale_years or self.running_life_years
        return WeibullLifetime(
            mechanism.shape,
            scale_years,
            mechanism.from_years or 0.0,
            mechanism.until_years or math.inf,
        )
