"""What must hold for any scenario. Every run here also passes the audit."""

from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.scenario.builders import quietly
from tests.scenarios import audited_log, mean, scenario, simulate
from tests.simulation import audit_generated
from tests.simulation.cases import BOAT, CREW, at, repair
from tests.simulation.generated import Generator, random_today

SEEDS = st.integers(0, 2**32)
BY_MONTH = ["downtime_h", "lost_energy_mwh", "lost_revenue", "direct_cost", "backlog"]


def check_prefix(seed):
    # With a wrong forecast, the fuel of a voyage that straddles the end is only an estimate.
    mixed = Generator(Random(seed), forecasts=False).scenario()
    short, long = (simulate(mixed, years=years).dataset for years in (1, 2))
    whole_months = {"month": slice(12)}
    for name in BY_MONTH:
        first, second = (data[f"{name}_by_month"].isel(whole_months) for data in (short, long))
        np.testing.assert_allclose(first, second, rtol=1e-7, atol=1e-4, err_msg=name)


def check_draining(seed):
    results = simulate(Generator(Random(seed), drains=True).scenario())
    assert results.dataset.backlog_by_month[0, -1] == 0
    assert results.dataset.downtime_h_by_month[0, -1].sum() == 0
    assert results.warnings == []


@settings(max_examples=20)
@given(SEEDS)
def test_a_short_run_is_a_prefix_of_a_longer_one(seed):
    check_prefix(seed)


@settings(max_examples=25)
@given(SEEDS)
def test_the_backlog_drains_in_calm_weather(seed):
    check_draining(seed)


@pytest.mark.parametrize("effect", [{}, {"renews": True}, {"age_removed": 0.5}])
@pytest.mark.parametrize("copies", [{}, {"count": 2, "required": 1}])
def test_a_repaired_or_replaced_part_fails_again(effect, copies):
    failures = {
        "wear": {"weibull": {"shape": 1.2, "scale_years": 0.05}, "repair": repair(3) | effect}
    }
    changes = {f"farm.turbine.subsystems.unit.{key}": value for key, value in copies.items()}
    log = audited_log(scenario(failures, 1, changes, vessels={"boat": BOAT}, technicians=CREW))
    assert len(log) > 8
    assert log["failed_h"].max() > 0.8 * 8760


@settings(max_examples=15)
@given(SEEDS)
def test_the_network_agrees_with_a_search_from_the_shore_in_every_hour(seed):
    random = Random(seed)
    layout = {"S1": {"kind": "substation"}}
    layout["S2"] = {"kind": "substation", "connects_to": random.choice(["S1", "shore"])}
    for number in range(6):
        layout[f"T{number}"] = {"connects_to": random.choice(list(layout))}
    turbines, stations = list(layout)[2:], ["S1", "S2"]
    kinds = {
        "turbine": turbines,
        "substation": stations,
        "array_cable": [f"{name} cable" for name in turbines],
        "export_cable": [f"{name} cable" for name in stations],
    }
    changes, outages = {"farm.turbines": None, "farm.layout": layout}, []
    for kind, names in kinds.items():
        for number in range(2):
            name, hour, hours = random.choice(names), random.randrange(40), random.randrange(1, 30)
            outages.append((name, range(hour, hour + hours)))
            failure = {"at": {name: at(hour)}, "repair": {"work_h": hours}}
            changes[f"farm.{kind}.subsystems.{kind}.failures.f{number}"] = failure
    results = simulate(scenario(changes=changes))

    down_h = dict.fromkeys(turbines, 0)
    for hour in range(70):
        broken = {name for name, hours in outages if hour in hours}
        live = {"shore"}
        for name, row in layout.items():  # each comes after the one that it connects to
            # A stopped turbine still passes on the power of those behind it.
            is_open = f"{name} cable" in broken or (name in stations and name in broken)
            if row.get("connects_to", "shore") in live and not is_open:
                live.add(name)
        for name in turbines:
            down_h[name] += name in broken or name not in live
    assert results.turbines["downtime_h_per_year"].to_dict() == pytest.approx(down_h)
    assert mean(results, "lost_energy_mwh_per_year") == pytest.approx(2 * sum(down_h.values()))


def check_outlook(seed):
    rng = Random(seed)
    mixed = Generator(rng, forecasts=False).scenario()
    outlook = quietly(mixed.with_changes, {"today": random_today(rng, mixed)})
    short, long = (simulate(outlook, days=days).dataset for days in (28, 90))
    for name in BY_MONTH:
        first, second = (data[f"{name}_by_week"][:, :4] for data in (short, long))
        np.testing.assert_allclose(first, second, rtol=1e-7, atol=1e-4, err_msg=name)


@settings(max_examples=8)
@given(SEEDS)
def test_a_short_outlook_from_any_state_is_a_prefix_of_a_longer_one(seed):
    check_outlook(seed)


def test_the_long_audit_names_each_seed_that_fails(monkeypatch, capfd):
    assert audit_generated.main(["--first", "3", "--count", "4"]) == 0

    def fragile(seed, compare, days):
        assert seed != 5, "the books are wrong"
        return []

    monkeypatch.setattr(audit_generated, "check", fragile)
    assert audit_generated.main(["--first", "3", "--count", "4"]) == 1
    assert "seed 5 fails: AssertionError: the books are wrong" in capfd.readouterr().out
