"""What makes whole lives differ: uncertain rates, serial defects and farm-wide stops."""

import math

import numpy as np
import pytest

from owsim.errors import InputError
from tests.scenarios import audited_log, scenario, simulate

UNIT = "farm.turbine.subsystems.unit"
YEAR = 8760 / 8766  # that 2001 is of a mean one
INSTANT = {"work_h": 0}


def by_replication(case, variable, replications):
    values = simulate(case, replications=replications).dataset[variable]
    return values.sum([dim for dim in values.dims if dim != "replication"]).to_numpy()


def is_near(samples, mean):
    return abs(samples.mean() - mean) < 4 * samples.std(ddof=1) / math.sqrt(len(samples))


def test_an_uncertain_rate_gives_negative_binomial_counts_unless_it_is_switched_off():
    mode = {"rate_per_year": 10, "uncertainty": {"rate_cv": 0.5}, "repair": INSTANT}
    case, mean = scenario({"trip": mode}, turbines=2), 20 * YEAR
    drawn = by_replication(case, "failures", 120)
    assert is_near(drawn, mean) and is_near((drawn - mean) ** 2, mean + (0.5 * mean) ** 2)
    exact = case.with_changes({"farm.turbine.draw_uncertainty": False})
    assert is_near((by_replication(exact, "failures", 40) - mean) ** 2, mean)


def test_an_uncertain_duration_is_drawn_once_for_a_replication():
    mode = {"at": {"T1": ["2001-02-01", "2001-07-01"]}, "repair": {"work_h": 10}}
    case = scenario({"trip": mode | {"uncertainty": {"duration_cv": 0.3}}})
    first, second = audited_log(case)["work_h"]
    assert first == pytest.approx(second) and first != pytest.approx(10)
    hours = by_replication(case, "downtime_h", 80)
    assert is_near(hours, 20) and is_near((hours - 20) ** 2, 6**2)


def test_a_serial_defect_strikes_its_share_of_the_turbines_in_its_share_of_the_lives():
    defect = {"chance": 0.3, "share_of_turbines": 0.6, "rate_scale": 300}
    mode = {"rate_per_year": 0.1, "repair": INSTANT}
    case = scenario({"trip": mode}, 5, {f"{UNIT}.serial_defect": defect})
    assert (audited_log(case.with_changes({f"{UNIT}.serial_defect.chance": 1}))
            .groupby("turbine").size() > 10).sum() == 3  # fmt: skip
    counts = by_replication(case, "failures", 60)
    has_it = counts > 30
    assert is_near(has_it, 0.3) and is_near(counts[has_it], (3 * 30 + 2 * 0.1) * YEAR)


@pytest.mark.parametrize(
    "hazard", [{"rate_per_year": 0.5}, {"weibull": {"shape": 1, "scale_years": 2}}]
)
def test_a_new_part_is_free_of_the_serial_defect(hazard):
    """The first failure comes at a rate of 4 a year, and the later ones at 0.5."""
    mode = hazard | {"repair": INSTANT | {"renews": True}}
    case = scenario({"trip": mode}, 40, {f"{UNIT}.serial_defect": {"rate_scale": 8}})
    first = 1 - math.exp(-4 * YEAR)
    assert is_near(by_replication(case, "failures", 10) / 40, first + 0.5 * (YEAR - first / 4))


def test_a_subsystem_has_its_serial_defect_in_the_same_turbines_for_all_its_components():
    part = {"failures": {"trip": {"rate_per_year": 0.01, "repair": INSTANT}}}
    defect = {"share_of_turbines": 0.25, "rate_scale": 1000}
    unit = {"components": {"a": part, "b": part}, "serial_defect": defect}
    counts = audited_log(scenario(None, 8, {UNIT: unit})).groupby(["turbine", "part"]).size()
    assert (counts[counts > 2].groupby("turbine").size() == 2).tolist() == [True, True]


@pytest.mark.parametrize("share", [1, 0.4])
def test_a_farm_wide_stop_strikes_its_share_at_once_and_for_as_long(share):
    repair = {"work_h": {"uniform": {"min": 0.1, "max": 0.2}}}
    log = audited_log(
        scenario({"grid": {"rate_per_year": 20, "shared_by": share, "repair": repair}}, 20)
    )
    events = log.groupby("failed_h")["finished_h"]
    assert (events.nunique() == 1).all() and log["work_h"].nunique() > 10
    assert np.mean(events.size()) == pytest.approx(20 * share, abs=4 * math.sqrt(5 * share / 20))
    assert events.ngroups == pytest.approx(20 / share, abs=4 * math.sqrt(20 / share))


def test_a_farm_wide_stop_comes_in_the_order_of_the_turbines_and_spares_those_that_stand_still():
    grid, long = {"rate_per_year": 20, "shared_by": 1, "repair": INSTANT}, {"work_h": 100}
    log = audited_log(scenario({"grid": grid, "own": {"rate_per_year": 20, "repair": long}}, 5))
    own = log[log["failure"] == "own"].fillna({"finished_h": math.inf})
    events = log[log["failure"] == "grid"].groupby("failed_h")["turbine"]
    for time_h, struck in events:
        stopped = own[(own["failed_h"] < time_h) & (time_h < own["finished_h"])]["turbine"]
        assert struck.tolist() == sorted({"T1", "T2", "T3", "T4", "T5"} - set(stopped))
    assert events.size().min() < 5 == events.size().max()


def test_wear_cannot_be_shared():
    mode = {"weibull": {"shape": 2, "scale_years": 5}, "shared_by": 1, "repair": INSTANT}
    with pytest.raises(InputError, match="Give it a rate_per_year"):
        scenario({"grid": mode})
