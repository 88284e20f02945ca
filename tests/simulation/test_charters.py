"""Jack-ups and the ways to hire a vessel, against cases that are worked out in the comments."""

import pytest

from tests.scenarios import mean, simulate
from tests.simulation.cases import (
    BOAT,
    JACK_UP,
    case,
    causes,
    fault,
    finishes,
    repair,
    site,
    totals,
)


def lift(work_h, **keys):
    return repair(work_h, "jack_up", **keys)


def chartered(*faults, vessel=JACK_UP, **terms):
    charter = {"days": 5, "mobilisation_days": 1} | terms
    return case(*faults, vessels={"jack_up": vessel | {"charter": charter}})


def hires(scenario):
    data = simulate(scenario).dataset.sel(vessel="jack_up")
    return pytest.approx((data.vessel_hires.item(), data.vessel_hire_h.item()))


def test_a_charter_to_the_hour_and_the_euro():
    two = chartered(
        fault([10], lift(30, response_h=14, lead_time_h=48, parts_cost=200_000)),
        fault([None, 100], lift(10)),
        vessel=JACK_UP | {"jacking": {"hours": 3}, "day_rate": 120_000},
        mobilisation_days=10,
        mobilisation_cost=400_000,
    )
    # Called at 24 and in port at 264. It sails for 1 h, jacks up for 3 and works until 298. Down
    # at 301, it is up again at 304.
    assert finishes(two) == [298, 314]
    results = simulate(two)
    assert totals(results, "downtime_h", "component") == {"a": 288, "b": 214}
    assert totals(results, "downtime_h", "cause") == {
        "response": 14,
        "spares": 48,
        "mobilisation": (264 - 72) + (264 - 100),
        "no_vessel": 301 - 264,
        "travel": 4 + 3,
        "repair": 40,
    }
    # Five days and the mobilisation are a million, which goes by 30 : 10 hours of work.
    assert totals(results, "direct_cost", "component") == {"a": 950_000, "b": 250_000}
    assert mean(results, "total_cost_per_year") == pytest.approx(1_200_000 + 502 * 200)


def test_sailing_jacking_and_lifting_each_have_their_limits(tmp_path):
    limits = {"transit": {"max_hs_m": 3}, "jacking": {"hours": 2, "max_hs_m": 1.5}}
    weather = site(tmp_path, hs_m={(0, 4): 3.5, (4, 8): 2}, wind_ms={(8, 13): 12, (16, 20): 12})
    vessels = {"jack_up": JACK_UP | limits | {"max_wind_ms": 10}}
    # It sails at 4, jacks from 8 to 10, and lifts from 13 to 16 and from 20 to 23.
    expected = {"weather": 4 + 3 + 3 + 4, "travel": 3, "repair": 6}
    assert causes(case(fault([0], lift(6)), vessels=vessels, site=weather)) == expected


def test_stages_with_different_vessels():
    staged = lift(5, lead_time_h=24, before={"look": repair(1)}, after={"test": repair(2)})
    job = case(fault([0], staged), vessels={"boat": BOAT, "jack_up": JACK_UP})
    # Inspected from 8 to 9, parts at 33, lifted from 34 to 39, and tested from 40 to 42.
    assert causes(job) == {"off_shift": 7, "spares": 24, "travel": 3, "repair": 8}


def test_hire_by_season():
    season = {"first_day": "02-01", "last_day": "02-10", "mobilisation_cost": 500}
    vessels = {"boat": BOAT | {"day_rate": 100, "season": season}}
    results = simulate(case(fault([0], repair(3)), vessels=vessels))
    expected = {"not_hired": 31 * 24, "off_shift": 7, "travel": 1, "repair": 3}
    assert totals(results, "downtime_h", "cause") == expected
    assert mean(results, "vessel_cost_per_year") == pytest.approx(1500)


def test_a_job_that_misses_a_campaign_waits_for_the_next():
    campaign = {"start": "2001-01-11", "days": 3, "every_years": 1, "mobilisation_cost": 500}
    vessels = {"boat": BOAT | {"day_rate": 100, "campaigns": {"winter": campaign}}}
    yearly = case(fault([0, 400], repair(3)), vessels=vessels, changes={"run.years": 2})
    assert finishes(yearly) == [240 + 11, 8760 + 240 + 11]
    assert mean(simulate(yearly), "vessel_cost_per_year") == pytest.approx(800)


@pytest.mark.parametrize(
    ("trigger", "expected"),
    [  # The first job is done 24 + 1 + 10 hours after the call.
        ({}, [35, 60, 110]),
        ({"after_requests": 2}, [50 + 35, 95, 110]),
        ({"max_wait_days": 3}, [72 + 35, 117, 127]),
        ({"lost_capacity": 1}, [100 + 35, 145, 155]),
        ({"after_requests": 3, "lost_capacity": 0.6}, [50 + 35, 95, 110]),
    ],
)
def test_triggers(trigger, expected):
    assert finishes(chartered(fault([0, 50, 100], lift(10)), **trigger)) == expected


@pytest.mark.parametrize(
    ("terms", "expected", "hired"),
    [
        # It leaves at 48 with 7 h undone, and the next is in port at 72.
        ({"days": 1, "extend": "never"}, [80, 90], (2, 48)),
        # It leaves at 55, and the next is in port at 79.
        ({"days": 1, "extend": "finish_job"}, [55, 90], (2, 31 + 24)),
        ({"days": 1, "extend": "clear_backlog"}, [55, 65], (1, 41)),
        ({"days": 5}, [55, 65], (1, 120)),
        ({"days": 5, "release_early": True}, [55, 65], (1, 41)),
    ],
)
def test_extension_and_early_release(terms, expected, hired):
    two = chartered(fault([0], lift(30)), fault([None, 0], lift(10)), **terms)
    assert finishes(two) == expected
    assert hires(two) == hired


@pytest.mark.parametrize("terms", [{"days": 0.25}, {"release_early": True}])
def test_a_vessel_stays_for_the_next_stage_of_its_job(terms):
    staged = chartered(fault([0], lift(10, after={"test": lift(2)})), **terms)
    assert finishes(staged) == [37]
    assert hires(staged) == (1, 13)


def test_a_vessel_is_called_so_as_to_arrive_with_the_parts():
    late = chartered(fault([0], lift(10, lead_time_h=500)), release_early=True)
    assert causes(late) == {"spares": 500, "travel": 1, "repair": 10}
    assert hires(late) == (1, 11)


def test_a_second_vessel_is_called_for_a_second_job():
    assert finishes(chartered(fault([0, 5], lift(10)), vessel=JACK_UP | {"count": 2})) == [35, 40]


def test_no_charter_begins_in_the_closed_season():
    vessel = JACK_UP | {"closed": {"first_day": "01-02", "last_day": "01-10"}}
    winter = chartered(fault([0], lift(10)), vessel=vessel, mobilisation_days=2)
    assert causes(winter) == {"not_hired": 24, "closure": 9 * 24, "travel": 1, "repair": 10}
    assert hires(winter) == (1, 120)


def test_no_charter_is_extended_into_the_closed_season():
    vessel = JACK_UP | {"closed": {"first_day": "01-04", "last_day": "02-28"}}
    winter = chartered(fault([0], lift(50)), vessel=vessel, days=1)
    # It works from 25 to 72. The last 3 h wait for 1 March, which is hour 1416.
    assert finishes(winter) == [1416 + 1 + 3]
    assert hires(winter) == (2, 48 + 24)


def test_a_jack_up_that_the_closed_season_overtakes_still_jacks_down():
    vessel = JACK_UP | {
        "closed": {"first_day": "01-04", "last_day": "02-28"},
        "jacking": {"hours": 2},
    }
    winter = chartered(fault([0], lift(50)), vessel=vessel, days=1)
    # It works from 27 to 72 and is down at 74. The last 5 h begin at 1416 + 3.
    assert finishes(winter) == [1424]
    assert hires(winter) == (2, 50 + 24)


def test_a_failure_that_uses_up_the_redundancy_counts_as_lost_capacity():
    pair = chartered(fault([0], lift(10)), lost_capacity=1).with_changes(
        {
            "farm.turbine.subsystems.a.count": 2,
            "farm.turbine.subsystems.a.required": 1,
            "farm.turbine.subsystems.a.failures.fault.at": None,
            "farm.turbine.subsystems.a.failures.fault.rate_per_year": 20,
        }
    )
    results = simulate(pair)
    # Each second failure stops the turbine and calls the vessel at once.
    assert results.dataset.vessel_hires.item() > 3
    assert results.causes.loc["not_hired", "downtime_h_per_turbine_year"] == pytest.approx(0)


@pytest.mark.parametrize(
    ("book_ahead", "days", "finished_h"),
    [
        (False, 10, 251 + 240 + 11),
        (True, 10, 400 + 11),
        (True, {"uniform": {"min": 10, "max": 10 + 1e-9}}, 400 + 11),
    ],
)
def test_a_hire_that_is_booked_ahead_arrives_with_the_parts(book_ahead, days, finished_h):
    # The first hire begins at 240, sails an hour and is done at 251. The second job's parts come
    # at 400, so it asks at 160, and a new call costs less than to wait for them.
    two = chartered(
        fault([0], lift(10)),
        fault([None, 100], lift(10, lead_time_h=300)),
        vessel=JACK_UP | {"day_rate": 120_000},
        mobilisation_days=days,
        release_early=True,
    ).with_changes({"policy.book_ahead": book_ahead})
    assert finishes(two) == [251, finished_h]
    assert hires(two) == (2, 22)
