"""Calling, releasing, giving up and "does it pay?" know the same things. All cases are by hand."""

import pytest

from tests.scenarios import audited_log, simulate
from tests.simulation.cases import (
    ALL_DAY,
    BOAT,
    JACK_UP,
    TUG,
    case,
    causes,
    fault,
    finishes,
    repair,
    site,
    totals,
)

DAY = 24
CLOSING = {"farm.age_years": 24, "farm.life_years": 25, "policy.skip_repairs_that_do_not_pay": True}
ALMOST_RIGHT = {"site.forecast": {"hs_error_m": {"lead_h": [0], "sd": [0.001]}}}
NEVER = float("nan")


def ship(day_rate=1000, **terms):
    return JACK_UP | {"day_rate": day_rate, "charter": {"days": 10} | terms}


def exchange(work_h=48, **keys):
    return repair(work_h, "ship", **keys)


def hire_h(scenario):
    return totals(simulate(scenario), "vessel_hire_h", "vessel")


def test_a_forecast_shows_a_window_for_a_tow_of_five_days():
    slow = TUG | {"max_hs_m": 2, "towing": {"speed_kn": 0.1}}
    towed = fault([0], repair(5, "tug", tow_to_port=True))
    farm = case(towed, vessels={"tug": slow}, port={"shift": ALL_DAY}, changes=ALMOST_RIGHT)
    assert finishes(farm) == [1 + 100 + 5 + 100]


def test_a_forecast_shows_a_window_for_unbroken_work_of_many_weeks():
    sov = BOAT | {"operation": "stays_offshore", "shift": ALL_DAY}
    farm = case(
        fault([0], repair(2000, unbroken=True)), vessels={"boat": sov}, changes=ALMOST_RIGHT
    )
    assert finishes(farm) == [2000]


@pytest.fixture
def lured(tmp_path):
    """The sea is just too high from day 10 to day 40, which the forecast often denies."""
    wrong = {"forecast": {"hs_error_m": {"lead_h": [0], "sd": [0.5]}}}
    weather = site(tmp_path, hs_m={(10 * DAY, 40 * DAY): 2.1}) | wrong

    def farm(**keys):
        limits = {"max_hs_m": 2, "transit": {"max_hs_m": 9}, "jacking": {"hours": 3, "max_hs_m": 2}}
        vessels = {"ship": JACK_UP | limits | keys}
        return case(fault([11 * DAY], exchange()), vessels=vessels, site=weather)

    return farm


def test_a_jack_up_that_a_forecast_lured_out_leaves_when_its_season_closes(lured):
    closed = {"first_day": "01-20", "last_day": "06-30"}
    farm = lured(closed=closed, charter={"days": 30, "release_early": True})
    # From the failure to 20 January, and in July: the passage, jacking twice and the work.
    assert hire_h(farm) == {"ship": 8 * DAY + 1 + 6 + 48}


def test_a_jack_up_that_a_forecast_lured_out_leaves_when_its_campaign_ends(lured):
    assert hire_h(lured(campaigns={"c": {"start": "2001-01-08", "days": 10}})) == {"ship": 240}


def test_a_repair_that_the_farms_own_boat_can_do_is_not_judged_by_a_standby_charter():
    standby = BOAT | {"serves_as": "boat", "day_rate": 1e6}
    standby["charter"] = {"days": 30, "mobilisation_days": 30, "after_requests": 10}
    farm = case(
        fault([360 * DAY], repair(4)), vessels={"boat": BOAT, "b": standby}, changes=CLOSING
    )
    assert finishes(farm) == [360 * DAY + 12]


def test_a_vessel_on_hire_does_a_repair_for_which_a_new_call_would_come_too_late():
    first, second = fault([200 * DAY], exchange()), fault([None, 305 * DAY], exchange())
    farm = case(first, second, vessels={"ship": ship(mobilisation_days=100)}, changes=CLOSING)
    assert finishes(farm) == [300 * DAY + 49, 305 * DAY + 48]


@pytest.mark.parametrize(("failures", "repaired"), [(1, 0), (2, 0), (3, 3)])
def test_repairs_that_share_a_call_pay_for_it_together(failures, repaired):
    # They fail a day apart, and each would earn about 4,800 a day for 60 days: 290,000.
    times = [(300 + day) * DAY for day in range(failures)]
    vessels = {"ship": ship(mobilisation_cost=700_000)}
    log = audited_log(case(fault(times, exchange()), vessels=vessels, changes=CLOSING))
    assert log["finished_h"].notna().sum() == repaired


@pytest.mark.parametrize(("lead_days", "done_h"), [(10, 310 * DAY + 49), (60, NEVER)])
@pytest.mark.parametrize("is_stocked", [False, True])
def test_a_repair_is_judged_by_the_date_of_its_part(lead_days, done_h, is_stocked):
    lead = {"lead_time_h": lead_days * DAY}
    work = exchange(parts_cost=100_000, **({"spare": "part"} if is_stocked else lead))
    spares = {"part": {"stock": 0} | lead} if is_stocked else {}
    farm = case(fault([300 * DAY], work), vessels={"ship": ship()}, spares=spares, changes=CLOSING)
    assert finishes(farm) == [done_h]


def test_a_vessel_that_is_booked_for_later_keeps_none_from_being_called_now():
    booked = {"today.charters.later": {"vessel": "ship", "start": "2001-09-01"}}
    farm = case(
        fault([0], exchange()), vessels={"ship": ship(mobilisation_days=30)}, changes=booked
    )
    assert finishes(farm) == [30 * DAY + 49]
    assert hire_h(farm) == {"ship": 2 * 240}


def test_a_job_of_today_keeps_its_age_while_it_waits_for_parts():
    job = {"turbine": "T1", "job": "a.fault", "since": "2000-09-01", "parts_due": "2001-01-12"}
    vessels = {"ship": ship(mobilisation_days=10, after_requests=2, max_wait_days=60)}
    farm = case(fault([9000], exchange()), vessels=vessels, changes={"today.open_jobs.old": job})
    assert finishes(farm) == [11 * DAY + 49]


@pytest.mark.parametrize(("work_h", "expected_h"), [(200, 0), (20, 48)])
def test_a_campaign_is_hired_only_if_it_could_finish_a_job_before_the_farm_closes(
    work_h, expected_h
):
    campaign = JACK_UP | {"campaigns": {"c": {"start": "2001-12-30", "days": 30}}}
    ending = {"farm.age_years": 24, "farm.life_years": 25}
    farm = case(fault([8000], exchange(work_h)), vessels={"ship": campaign}, changes=ending)
    assert simulate(farm).dataset["vessel_hire_h"].sum() == expected_h


@pytest.mark.parametrize(("shift_h", "hires"), [(24, 1), (12, 0)])
def test_a_tug_is_called_only_if_the_quays_shifts_could_finish_before_the_end(shift_h, hires):
    # Three days are left. The tows take 19 h, and the work at the quay 48 h or twice that.
    farm = case(
        fault([362 * DAY], repair(48, "tug", tow_to_port=True)),
        vessels={"tug": TUG | {"charter": {"days": 10}}},
        port={"shift": {"start_h": 0, "hours": shift_h}},
        changes={"farm.age_years": 24, "farm.life_years": 25},
    )
    assert simulate(farm).dataset["vessel_hires"].sum() == hires


def test_a_daughter_craft_is_hired_only_with_its_mother_ship():
    may = {"first_day": "05-01", "last_day": "05-31"}
    vessels = {"sov": BOAT | {"operation": "stays_offshore", "season": may}}
    vessels["boat"] = BOAT | {"based_on": "sov"}
    assert hire_h(case(fault([0], repair(4)), vessels=vessels)) == {"sov": 744, "boat": 744}


@pytest.mark.parametrize("names", [("summer", "boat"), ("boat", "summer")])
def test_a_wait_has_the_cause_of_the_least_hindered_vessel(tmp_path, names):
    vessels = {
        "boat": BOAT,
        "summer": BOAT | {"season": {"first_day": "06-01", "last_day": "08-31"}},
    }
    farm = case(
        fault([7], repair(3, list(names))),
        vessels={name: vessels[name] for name in names},
        site=site(tmp_path, hs_m={(0, 48): 3}),
    )
    assert causes(farm) == {"weather": 41, "off_shift": 7, "travel": 1, "repair": 3}


def test_the_order_of_todays_jobs_decides_nothing():
    def first_done(*turbines):
        jobs = {name: {"turbine": name, "job": "a.fault"} for name in turbines}
        one_team = {"boat": BOAT | {"teams": 1}}
        farm = case(fault([9000] * 2, repair(8)), vessels=one_team, today={"open_jobs": jobs})
        return simulate(farm).turbines["downtime_h_per_year"].idxmin()

    assert first_done("T1", "T2") == first_done("T2", "T1") == "T1"


def test_a_jack_up_stops_waiting_with_a_job_that_is_cancelled(tmp_path):
    # It waits out a storm for a planned repair. The failure strikes first, and is reset from shore.
    monitoring = {"warning_days": 2, "detection_chance": 1, "repair": exchange()}
    failure = fault([3 * DAY], {"work_h": 1}, monitoring=monitoring)
    vessel = ship(release_early=True) | {"max_hs_m": 2, "transit": {"max_hs_m": 9}}
    farm = case(failure, vessels={"ship": vessel}, site=site(tmp_path, hs_m={(0, 8 * DAY): 3}))
    assert hire_h(farm) == {"ship": 2 * DAY}
