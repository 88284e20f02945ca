"""Checks that a run makes sense. The audit only checks that it adds up.

Each takes a scenario or its replications, and raises AssertionError.
"""

import math
from collections import defaultdict
from datetime import timedelta
from itertools import combinations, pairwise

import numpy as np

from owsim.farm.network import port_place_km
from owsim.results.cluster.adding import roll_up_region
from owsim.scenario.loading import load
from owsim.simulation.ledger import PORT, Move
from owsim.simulation.replication import simulate_region
from tests.scenario.builders import quietly
from tests.simulation.generated_extras import farm_paths

KM_PER_MILE = 1.852
SLACK_H = 1e-4
# Services fall due in the order of the turbines, a team comes from the first pool that has one,
# stages are done in their order, and what is shared follows the policy of its first farm.
IN_ORDER = {"layout", "pools", "before", "after", "farms"}
ALMOST_PERFECT = {"hs_error_m": {"lead_h": [0], "sd": [1e-18]}}


def check_moves(scenario, lives):
    """Each vessel goes on from where it was, no faster than it can, and is where its teams work."""
    names = list(lives)
    for farm, life in enumerate(lives.values()):
        vessels, moves = list(life.scenario.vessels.values()), defaultdict(list)
        for move in sorted(life.ledger.moves, key=lambda each: each.start_h):
            moves[move.hire].append(move)
        for hire in life.ledger.hires:
            vessel, own = vessels[hire.fleet], moves[hire.hire]
            for move in own:
                assert hire.start_h - SLACK_H <= move.start_h < move.end_h <= hire.end_h + SLACK_H
                km, speed_kn = _distance_and_speed(scenario.region, names, vessel, move)
                is_cut_short = move.end_h >= hire.end_h - SLACK_H
                hours = km / (speed_kn * KM_PER_MILE)
                assert is_cut_short or move.end_h - move.start_h >= hours - SLACK_H, f"fast {move}"
            for before, move in pairwise(own):
                assert move.start_h >= before.end_h - SLACK_H, f"two moves at once: {move}"
                there = before.to_farm, before.to_asset
                jump = _jump_km(
                    scenario.region, names, vessel, there, (move.from_farm, move.from_asset)
                )
                assert vessel.based_on or jump == 0, f"a jump before {move}"
        _check_teams_are_brought(scenario.region, names, farm, life, moves)


def _jump_km(region, names, vessel, there, here):
    """A move that takes no time leaves no row, such as one to a port or a farm at no distance."""
    if any(region.between_km(a, b) == 0 for a, b in combinations(names, 2)):
        return 0
    port = PORT, PORT
    by_port_km = _km(region, names, vessel, there, port) + _km(region, names, vessel, port, here)
    return min(_km(region, names, vessel, there, here), by_port_km)


def _check_teams_are_brought(region, names, farm, life, moves):
    ledger, vessels = life.ledger, list(life.scenario.vessels.values())
    vessel_of = {hire.hire: vessels[hire.fleet] for hire in ledger.hires}
    hire_of = {voyage.voyage: voyage.hire for voyage in ledger.voyages}
    assets = ledger.jobs.read()["asset"]
    for visit in ledger.visits:
        hire = hire_of.get(visit.voyage)
        is_next_job_of_team = visit.set_off_h == visit.start_h
        if hire is None or vessel_of[hire].way.tows or is_next_job_of_team:
            continue
        made = [each for each in moves[hire] if each.end_h <= visit.start_h + SLACK_H]
        earlier = [each for each in made if each.end_h < visit.set_off_h]
        if earlier and not vessel_of[hire].based_on:
            places = [(each.to_farm, each.to_asset) for each in made[len(earlier) - 1 :]]
            asset = farm, assets[visit.job]
            km = min(_jump_km(region, names, vessel_of[hire], at, asset) for at in places)
            assert km == 0, f"no vessel for {visit}"


def _distance_and_speed(region, names, vessel, move):
    origin, target = (move.from_farm, move.from_asset), (move.to_farm, move.to_asset)
    speed_kn = vessel.towing.speed_kn if move.kind == Move.TOWING else vessel.speed_kn
    if move.from_farm == move.to_farm:
        speed_kn = vessel.field_speed_kn or speed_kn
    return _km(region, names, vessel, origin, target), speed_kn


def _km(region, names, vessel, origin, target):
    """From the scenario's own figures."""
    (farm, asset), (other_farm, other_asset) = sorted([origin, target], reverse=True)
    if origin == target:
        return 0
    scenario = region.farms[names[farm]]
    place_km = scenario.plant.assets[asset].place_km
    if other_farm == PORT:
        port_km = port_place_km(scenario.farm.layout, scenario.port)
        if vessel.distance_km is None and port_km is not None:
            return math.dist(place_km, port_km)
        usual_km = scenario.site.distance_to_port_km
        return usual_km if vessel.distance_km is None else vessel.distance_km
    if other_farm != farm:
        return region.between_km(names[farm], names[other_farm])
    if place_km is None:
        return scenario.farm.between_turbines_km
    return math.dist(place_km, scenario.plant.assets[other_asset].place_km)


def check_hires(lives):
    """No charter goes on past what is paid anyway, or into a closed season, without work."""
    agreed = {each.vessel for life in lives.values() for each in _agreed(life)}
    for life in lives.values():
        voyages = life.ledger.voyages.read()
        for hire in life.ledger.hires:
            name, vessel = list(life.scenario.vessels.items())[hire.fleet]
            if (terms := vessel.charter) is None or name in agreed:
                continue
            own = voyages[voyages["hire"] == hire.hire]
            paid_days = max(terms.days, terms.min_days_paid, terms.committed_days_per_year)
            paid_h = hire.start_h + 24 * (terms.days if terms.extend == "never" else paid_days)
            idle_from_h = max(paid_h, own["end_h"].max(initial=0))
            if hire.end_h > idle_from_h + SLACK_H:
                assert terms.extend != "never", f"past its terms: {hire}"
                middle_h = (idle_from_h + hire.end_h) / 2
                waits = [_has_open_job(each, name, middle_h) for each in lives.values()]
                assert any(waits), f"kept with no job waiting: {hire}"
            closed = life.calendar.season(vessel.closed).after(paid_h) if vessel.closed else ()
            for from_h, end_h in closed:
                to_h = min(end_h, hire.end_h)
                away_h = np.minimum(own["end_h"], to_h) - np.maximum(own["start_h"], from_h)
                assert to_h - from_h <= away_h.clip(0).sum() + SLACK_H, f"idle in a closure: {hire}"
                assert to_h - from_h <= 30 * 24, f"a month of a closure: {hire}"


def _agreed(life):
    return life.scenario.today.charters.values()


def _has_open_job(life, vessel, time_h):
    ledger, scenario = life.ledger, life.scenario
    steps = [each for each in ledger.steps if vessel in scenario.vessels_serving(each.stage.vessel)]
    tasks = {step.task for step in steps}
    closed_h = {row.job: row.time_h for row in (*ledger.finishes, *ledger.cancellations)}
    return any(
        row.task in tasks and row.raised_h <= time_h < closed_h.get(job, math.inf)
        for job, row in enumerate(ledger.jobs)
    )


def outcome(scenario):
    rollup = roll_up_region(scenario, simulate_region(scenario, 0))
    return rollup.arrays, rollup.labels


def check_forecast(scenario, own=None):
    """A forecast with almost no error gives the results of a perfect one.

    Here and below, `own` is the scenario's own outcome, if that is at hand.
    """
    farms = farm_paths(scenario)

    def forecast_by(errors):
        changes = {f"{path}site.forecast": errors for path in farms}
        return outcome(quietly(scenario.with_changes, changes))

    if own is None or any(farm.site.forecast for farm in farms.values()):
        own = forecast_by(None)
    errors = {"preset": None, "wind_error_ms": None} | ALMOST_PERFECT
    perfect, almost = own[0], forecast_by(errors)[0]
    for name in ("downtime_h_by_turbine", "lost_energy_mwh_by_year", "vessel_hire_h"):
        np.testing.assert_allclose(almost[name], perfect[name], 1e-6, 1e-3, err_msg=name)
    # The fuel of a voyage that the end of the run cuts short is an estimate.
    np.testing.assert_allclose(almost["direct_cost"].sum(), perfect["direct_cost"].sum(), 1e-3)


def shuffled(data, random, key=None):
    """The same scenario, with its entries and each task's vessels in another order."""
    if isinstance(data, list) and key in ("vessel", "serves_as"):
        return random.sample(data, len(data))
    if not isinstance(data, dict):
        return data
    names = list(data) if key in IN_ORDER else random.sample(list(data), len(data))
    return {name: shuffled(data[name], random, name) for name in names}


def check_order(scenario, random, own=None):
    """Reordering a file changes no cause and no money."""
    found = []
    reordered = quietly(load, shuffled(scenario.written.data, random))
    reordered = reordered.with_policy(scenario.own_policy)
    for arrays, labels in (own or outcome(scenario), outcome(reordered)):
        rows = np.argsort(labels["component"])
        money = [arrays[name].sum() for name in ("revenue_by_year", "contract_damages")]
        found.append([arrays["downtime_h"][rows], arrays["direct_cost"][rows], money])
    for first, second in zip(*found, strict=True):
        np.testing.assert_allclose(second, first, rtol=1e-6, atol=1e-3)


def with_standby(scenario, random):
    """One more vessel is listed for the boat's jobs, to be chartered if several wait."""
    terms = {"days": 10, "mobilisation_days": random.choice([1, 30]), "after_requests": 3}
    standby = {"speed_kn": 15, "max_hs_m": 1.5, "serves_as": ["boat"], "operation": "day_trips"}
    return quietly(scenario.with_changes, {"vessels.standby": standby | {"charter": terms}})


def with_booking(scenario, random):
    """Each chartered vessel of the first farm is also booked for later. None if it has none."""
    start = scenario.run.start + timedelta(days=random.choice([120, 240, 900]))
    path, farm = next(iter(farm_paths(scenario).items()))
    region = scenario.region
    booked = {each.vessel for each in region.charters_today(next(iter(region.farms)))}
    changes = {
        f"{path}today.charters.later {name}": {"vessel": name, "start": start}
        for name, vessel in farm.vessels.items()
        if vessel.charter and vessel.count and vessel.holds_in(1) and name not in booked
    }
    return quietly(scenario.with_changes, changes) if changes else None


def extra_share_lost(scenario, changed, own=None):
    """How much more of the potential energy the changed scenario loses."""
    own, other = (own or outcome(scenario))[0], outcome(changed)[0]
    extra_mwh = other["lost_energy_mwh"].sum() - own["lost_energy_mwh"].sum()
    return extra_mwh / max(own["potential_energy_mwh_by_year"].sum(), 1.0)
