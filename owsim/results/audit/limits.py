"""The audit's check that nobody sailed, was transferred or worked outside shift or weather."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from datetime import timedelta
from functools import lru_cache

import numpy as np

from owsim.climate.weather import Weather
from owsim.scenario.feasibility import distance_km, sailing_h
from owsim.schema.times import WEEKDAYS, Season, Shift
from owsim.schema.vessels import Vessel
from owsim.schema.weather_limits import HsByTp, Limits
from owsim.simulation.access.calendar import Calendar
from owsim.simulation.ledger import NO_VOYAGE, OWN_CREW, Cause
from owsim.simulation.replication import Replication
from owsim.units import Bools, Floats

_SLACK_H = 1e-5
_SLACK_M = 1e-8
_SLACK_TIDE_M = 0.005
_TIDE_DEG_PER_H = (28.9841042, 30.0)  # M2 and S2

_daylight = lru_cache(maxsize=1)(Calendar.daylight)


def limit_breaches(replication: Replication, shared: Collection[str]) -> Iterator[str]:
    """Yield each breach of a shift, a weather limit, the tide, a breakdown or an absence.

    When a `shared` vessel sails for another farm, it meets that farm's weather and is audited
    there.
    """
    ledger, names = replication.ledger, list(replication.scenario.vessels)
    hires = {hire.hire for hire in ledger.hires if names[hire.fleet] in shared}
    elsewhere = {voyage.voyage for voyage in ledger.voyages if voyage.hire in hires}
    elsewhere -= {visit.voyage for visit in ledger.visits}
    yield from _visits(replication)
    yield from _own_limits(replication)
    yield from _passages(replication, elsewhere)
    yield from _tides(replication, elsewhere)
    yield from _breakdowns_and_absences(replication)


def _visits(replication: Replication) -> Iterator[str]:
    ledger, scenario = replication.ledger, replication.scenario
    vessels = list(scenario.vessels.values())
    pools = list(scenario.technicians.staffed_pools().values())
    calm = [_calm_hours(replication, vessel, vessel) for vessel in vessels]
    is_open = [_open_hours(replication, vessel) for vessel in vessels]
    fleets = {hire.hire: hire.fleet for hire in ledger.hires}
    voyages = {voyage.voyage: voyage for voyage in ledger.voyages}
    for visit in ledger.visits:
        job, start_h, end_h = visit.job, visit.start_h, visit.end_h
        briefing_h = 0.0
        shift = scenario.port.shift if ledger.steps[visit.step].is_at_quay else None
        if visit.voyage != NO_VOYAGE:
            voyage = voyages[visit.voyage]
            if not voyage.start_h - _SLACK_H <= start_h <= end_h <= voyage.end_h + _SLACK_H:
                yield f"job {job} was worked on outside its voyage"
            fleet = fleets[voyage.hire]
            vessel = vessels[fleet]
            if vessel.way.stays_with_job:
                start_h, end_h = start_h - vessel.transfer_h, end_h + vessel.transfer_h
            else:
                start_h, end_h = voyage.start_h, voyage.end_h
            hours = _hours(start_h, end_h)
            # A wrong forecast may catch a vessel at sea, but no transfer or work may go on then.
            begun = _hours(visit.start_h - vessel.transfer_h, visit.end_h)
            if vessel.way.tows:
                begun = _hours(visit.start_h, visit.start_h + 3 * _SLACK_H)
            in_limits = calm[fleet][begun if scenario.site.forecast else hours].all()
            if not (in_limits and is_open[fleet][hours].all()):
                yield f"job {job} was visited outside the vessel's limits"
            if vessel.daylight_only and not _is_in_daylight(replication, start_h, end_h):
                yield f"job {job} was visited in the dark"
            if _meets_crew_change(replication, vessel, start_h, end_h):
                yield f"job {job} was visited during a crew change"
            shift = None if vessel.way.tows else vessel.shift
            briefing_h = scenario.rules.briefing_h
        season = None
        if visit.pool != OWN_CREW:
            shift, season = shift or pools[visit.pool].shift, pools[visit.pool].season
        start_h -= briefing_h if shift and shift.hours < 24 else 0.0
        if shift and not _is_in_shift(replication, shift, season, start_h, end_h):
            yield f"job {job} was visited outside the shift"


def _own_limits(replication: Replication) -> Iterator[str]:
    visits = replication.ledger.visits.read()
    for index, step in enumerate(replication.ledger.steps):
        if step.stage.vessel and step.cause != Cause.TOW and (limits := step.stage.own_limits):
            calm, own = _calm_hours(replication, None, limits), visits[visits["step"] == index]
            for job, start_h, end_h in own[["job", "start_h", "end_h"]].tolist():
                if end_h > start_h and not calm[_hours(start_h, end_h)].all():
                    yield f"job {job} was worked on outside its own limits"


def _passages(replication: Replication, elsewhere: set[int]) -> Iterator[str]:
    """Check that each vessel that stays with its job had windows to sail, jack up and jack down."""
    ledger = replication.ledger
    hires, voyages, visits = ledger.hires.read(), ledger.voyages.read(), ledger.visits.read()
    waits = ledger.waits.read()
    for fleet, vessel in enumerate(replication.scenario.vessels.values()):
        if not vessel.way.stays_with_job:
            continue
        sailing = _calm_hours(replication, vessel, vessel.transit or vessel)
        jacking = _calm_hours(replication, vessel, vessel.jacking or vessel)
        jacking_h = vessel.jacking.hours if vessel.jacking else 0.0
        own = voyages[np.isin(voyages["hire"], hires["hire"][hires["fleet"] == fleet])]
        for voyage, _, start_h, end_h, sailed_h in own.tolist():
            if end_h >= replication.calendar.horizon_h or voyage in elsewhere:
                continue  # the run may end before it has made all its moves
            if not len(work := visits[visits["voyage"] == voyage]):
                continue  # it gave the job up, perhaps before it had sailed or jacked
            if replication.scenario.site.forecast:
                starts_h = _jacking_starts_h(waits, work, start_h, end_h, jacking_h)
                if not all(jacking[int(time_h + _SLACK_H)] for time_h in starts_h):
                    yield f"voyage {voyage} began to jack beyond its limits"
                continue
            ready_h = _earliest_end(jacking, _earliest_end(sailing, start_h, sailed_h), jacking_h)
            free_h = _earliest_end(jacking, work["end_h"].max(initial=start_h), jacking_h)
            if ready_h > work["start_h"].min(initial=end_h) + _SLACK_H or free_h > end_h + _SLACK_H:
                yield f"voyage {voyage} had no window to sail or to jack"


def _tides(replication: Replication, elsewhere: set[int]) -> Iterator[str]:
    """Check that boats and tugs had enough water to leave and enter port."""
    ledger, vessels = replication.ledger, list(replication.scenario.vessels.values())
    vessel_of = {hire.hire: vessels[hire.fleet] for hire in ledger.hires}
    for voyage in ledger.voyages:
        vessel = vessel_of[voyage.hire]
        if vessel.min_tide_m is None or vessel.way.stays_in_farm or vessel.based_on:
            continue
        for time_h in (voyage.start_h, voyage.end_h):
            is_low = (
                _tide_m(replication, time_h + _SLACK_H / 10) < vessel.min_tide_m - _SLACK_TIDE_M
            )
            if (
                is_low
                and time_h < replication.calendar.horizon_h
                and voyage.voyage not in elsewhere
            ):
                yield f"voyage {voyage.voyage} used its port at low tide"


def _tide_m(replication: Replication, time_h: float) -> float:
    scenario, tide = replication.scenario, replication.scenario.site.tide
    if column := scenario.weather.tide_column:
        return float(replication.conditions.weather.other_columns[column][int(time_h)])
    if tide is None or tide.spring_high_water is None:
        return math.inf
    spring_m, neap_m = tide.spring_range_m or 0, tide.neap_range_m or 0
    since_h = time_h - replication.calendar.hour_of(tide.spring_high_water)
    moon, sun = (math.cos(math.radians(speed * since_h)) for speed in _TIDE_DEG_PER_H)
    return (spring_m * (moon + sun) + neap_m * (moon - sun)) / 4


def _breakdowns_and_absences(replication: Replication) -> Iterator[str]:
    """Check that no broken-down vessel worked, and that nobody who was absent went out."""
    ledger = replication.ledger
    voyages, visits, crews = ledger.voyages.read(), ledger.visits.read(), ledger.crews.read()
    for _, hire, start_h, end_h in ledger.breakdowns:
        own = visits[np.isin(visits["voyage"], voyages["voyage"][voyages["hire"] == hire])]
        if ((own["start_h"] < end_h - _SLACK_H) & (own["end_h"] > start_h + _SLACK_H)).any():
            yield f"hire {hire} worked during a breakdown"
    pools = list(replication.scenario.technicians.staffed_pools().values())
    for pool, absent, start_h, end_h in ledger.absences:
        own = crews[crews["pool"] == pool]
        for time_h in own["start_h"][(own["start_h"] >= start_h) & (own["start_h"] < end_h)]:
            is_out = (own["start_h"] <= time_h) & (own["end_h"] > time_h + _SLACK_H)
            if own["headcount"][is_out].sum() + absent > pools[pool].count:
                yield f"more of pool {pool} went out than had come to work"


def _hours(start_h: float, end_h: float) -> slice:
    return slice(int(start_h + _SLACK_H), math.ceil(end_h - _SLACK_H))


def _jacking_starts_h(
    waits: np.ndarray, work: np.ndarray, start_h: float, end_h: float, jacking_h: float
) -> list[float]:
    """Return when the vessel began to jack up and to jack down.

    Jacking up is the job's last travel before the work, and jacking down ends the voyage.
    """
    if not (jacking_h and len(work)):
        return []
    moves = waits[(waits["job"] == work["job"][0]) & (waits["reason"] == Cause.TRAVEL)]
    moves = moves[(moves["start_h"] >= start_h) & (moves["end_h"] <= work["set_off_h"].min())]
    moves = moves[np.isclose(moves["end_h"] - moves["start_h"], jacking_h)]
    return [*moves["start_h"][-1:], end_h - jacking_h]


def _earliest_end(allowed: Bools, start_h: float, hours: float) -> float:
    """Return when something that needs `hours` allowed hours in a row could end at the earliest.

    If it never fits, return the end of the table.
    """
    while (
        hours > 0
        and not allowed[int(start_h + _SLACK_H) : math.ceil(start_h + hours - _SLACK_H)].all()
    ):
        start_h = int(start_h + _SLACK_H) + 1
    return min(start_h + hours, len(allowed))


def _is_in_daylight(replication: Replication, start_h: float, end_h: float) -> bool:
    site = replication.scenario.site
    assert site.latitude is not None and site.longitude is not None
    daylight = _daylight(replication.calendar, site.latitude, site.longitude, site.utc_offset_h)
    return end_h - _SLACK_H <= (daylight.end_of_span_at(start_h + _SLACK_H) or start_h)


def _meets_crew_change(
    replication: Replication, vessel: Vessel, start_h: float, end_h: float
) -> bool:
    scenario = replication.scenario
    ship = scenario.vessels[vessel.based_on] if vessel.based_on else vessel
    if ship.crew_change is None:
        return False
    away_h = ship.crew_change.in_port_h + 2 * sailing_h(distance_km(scenario, ship), ship.speed_kn)
    interval_h = 24 * ship.crew_change.every_days
    last_call_h = (end_h - _SLACK_H) // interval_h * interval_h
    return away_h > 0 and last_call_h > 0 and last_call_h + away_h > start_h + _SLACK_H


def _calm_hours(replication: Replication, vessel: Vessel | None, limits: Limits) -> Bools:
    """Mark the hours within the full limits. `alpha` applies only to plans, so it is ignored."""
    conditions, curve = replication.conditions, limits.max_hs_by_tp
    columns = [
        (conditions.weather.hs_m, None, _curve_m(curve, conditions.weather) if curve else None),
        (conditions.weather.hs_m, None, limits.max_hs_m),
        (conditions.wind_ms(vessel.wind_height_m if vessel else None), None, limits.max_wind_ms),
        *((conditions.weather.other_columns[n], r.min, r.max) for n, r in limits.limits.items()),
    ]
    allowed = np.ones(replication.calendar.hours, dtype=bool)
    for values, least, most in columns:
        allowed &= True if least is None else values >= least
        allowed &= True if most is None else values <= most
    return allowed


def _curve_m(curve: HsByTp, weather: Weather) -> Floats:
    """Return each hour's limit on Hs.

    The engine weights every direction. As an independent check, this interpolates between the two
    directions on either side.
    """
    by_period_m = np.array(
        [np.interp(weather.columns["tp_s"], curve.tp_s, r) for r in curve.rows_m]
    )
    if curve.wave_dir_deg is None:
        return by_period_m[0] + _SLACK_M
    turned_deg = (weather.columns["wave_dir_deg"] - np.array(curve.wave_dir_deg)[:, None]) % 360
    before, hours = turned_deg.argmin(axis=0), np.arange(turned_deg.shape[1])
    widths_deg = np.diff(curve.wave_dir_deg, append=curve.wave_dir_deg[0] + 360)
    rise_m = np.roll(by_period_m, -1, axis=0) - by_period_m
    share = turned_deg[before, hours] / widths_deg[before]
    return by_period_m[before, hours] + share * rise_m[before, hours] + _SLACK_M


def _open_hours(replication: Replication, vessel: Vessel) -> Bools:
    allowed = np.ones(replication.calendar.hours, dtype=bool)
    if vessel.closed:
        days = range(len(allowed) // 24)
        allowed &= ~np.repeat([_is_in_season(replication, vessel.closed, day) for day in days], 24)
    return allowed


def _is_in_season(replication: Replication, season: Season, day: int) -> bool:
    today = f"{replication.calendar.start + timedelta(days=day):%m-%d}"
    if season.first_day <= season.last_day:
        return season.first_day <= today <= season.last_day
    return not season.last_day < today < season.first_day


def _is_in_shift(
    replication: Replication, shift: Shift, season: Season | None, start_h: float, end_h: float
) -> bool:
    first_day = math.floor((start_h + _SLACK_H - shift.start_h) / 24)
    last_day = math.floor((end_h - _SLACK_H - shift.start_h) / 24)
    if shift.hours < 24 and end_h - _SLACK_H > first_day * 24 + shift.start_h + shift.hours:
        return False
    return all(
        WEEKDAYS[(replication.calendar.start.weekday() + day) % 7] in shift.days
        and (season is None or _is_in_season(replication, season, day))
        for day in range(first_day, last_day + 1)
    )
