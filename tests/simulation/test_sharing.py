"""Farms that share a vessel, a pool or a spare, worked by hand."""

import pandas as pd
import pytest

from owsim import job_log
from tests.clusters import BOAT, cluster, farm
from tests.scenarios import ONE_HOUR_KM, START, mean, simulate
from tests.studies.small_farm import BOAT_FARM

YEAR_OF_BOAT = 365 * 1000
PAID_BOAT = BOAT | {"day_rate": 1000}
ALL_DAY = {"start_h": 0, "hours": 24}


def hours(scenario, column):
    log = job_log(scenario)
    return list(zip(log["farm"], (log[column] - START) / pd.Timedelta(hours=1), strict=True))


def costs(results, metric="vessel_cost_per_year"):
    return results.farms[metric].tolist()


def test_one_hire_of_a_jack_up_serves_two_farms():
    # The second job, at 72 h, calls it. It is ready at 120 h and sails an hour to the east, where
    # it works 10 h. Half an hour later it begins 30 h in the west.
    charter = {"days": 10, "mobilisation_days": 2, "mobilisation_cost": 100_000}
    jack_up = BOAT | {
        "shift": ALL_DAY,
        "day_rate": 24_000,
        "charter": charter | {"after_requests": 2},
    }
    pair = cluster(
        {"east": farm([1], repair={"work_h": 10}), "west": farm([3], repair={"work_h": 30})},
        vessels={"boat": jack_up},
        between_farms_km={"east": {"west": ONE_HOUR_KM / 2}},
    )
    results = simulate(pair)
    assert hours(pair, "finished_at") == [("east", 131), ("west", 161.5)]
    assert results.vessels.loc["boat", "hires_per_year"] == pytest.approx(1)
    # It lies idle in the west for the rest of its ten days.
    assert (24 * results.vessel_days.loc["boat"]).tolist() == pytest.approx([10, 228.5, 1.5, 0])
    assert costs(results) == pytest.approx([340_000 / 4, 340_000 * 3 / 4])


def test_an_sov_sails_to_the_other_farm_and_stays_there():
    # It lies in the east, where the first job is done from 07:00 to 11:00. The west fails at
    # midnight on day 5: three hours of passage, and work from 07:00. Its next job needs no passage.
    fuel = {"fuel": {"sailing_litres_per_h": 100}, "operation": "stays_offshore"}
    pair = cluster(
        {"east": farm([1]), "west": farm([5, 9])},
        vessels={"boat": BOAT | fuel},
        between_farms_km={"east": {"west": 3 * ONE_HOUR_KM}},
        economics={"fuel_price_per_litre": 1},
    )
    results = simulate(pair)
    assert hours(pair, "finished_at") == [("east", 35), ("west", 131), ("west", 227)]
    assert results.vessel_days.loc["boat"].to_dict() == pytest.approx(
        {"at east": 5, "at west": 360 - 3 / 24, "on passage": 3 / 24, "in port": 0}
    )
    assert costs(results) == pytest.approx([100, 200])


def test_after_a_crew_change_an_sov_sails_straight_to_the_farm_that_needs_it():
    # The west fails as the change falls due, at midnight on day 5. An hour to port, four there and
    # an hour out leave it ready at 07:00. By way of the east it would need three hours more.
    sov = {"operation": "stays_offshore", "crew_change": {"every_days": 5, "in_port_h": 4}}
    pair = cluster(
        {"east": farm([1]), "west": farm([5])},
        vessels={"boat": BOAT | sov},
        between_farms_km={"east": {"west": 3 * ONE_HOUR_KM}},
    )
    assert hours(pair, "finished_at") == [("east", 35), ("west", 131)]


def test_a_trip_for_one_farm_does_not_serve_a_neighbour_whose_port_is_dry():
    # Low water is at 07:00 on day 1, and the west's port has water again three hours later.
    tide = {"spring_range_m": 4, "neap_range_m": 4, "spring_high_water": "2001-01-02 00:47"}
    pair = cluster(
        {"east": farm([1]), "west": farm([1])},
        vessels={"boat": BOAT | {"min_tide_m": 0, "count": 2}},
        between_farms_km={"east": {"west": ONE_HOUR_KM / 4}},
    ).with_changes({"farms.west.site.tide": tide})
    simulate(pair)
    (_, east_h), (_, west_h) = hours(pair, "finished_at")
    assert (east_h, west_h) == pytest.approx((31 + 5, 31 + 3.1 + 5), abs=0.02)


def test_a_boat_serves_two_farms_on_one_trip_only_if_they_are_close():
    def trips(passage_h):
        km = {"east": {"west": passage_h * ONE_HOUR_KM}}
        farms = {"east": farm([1]), "west": farm([1])}
        results = simulate(cluster(farms, vessels={"boat": BOAT}, between_farms_km=km))
        assert results.vessel_days.sum(axis=None) == pytest.approx(365)
        return results.vessels.loc["boat", "voyages_per_year"]

    assert (trips(0.25), trips(1.5)) == pytest.approx((1, 2))


def test_a_farm_that_has_closed_pays_no_more_and_the_other_takes_up_its_share():
    farms = {"east": farm([1], farm={"life_years": 1}), "west": farm([2, 400])}
    boat = PAID_BOAT | {"cost_shares": {"east": 0.8, "west": 0.2}}
    results = simulate(cluster(farms, years=2, vessels={"boat": boat}))
    paid = results.tables()["budget_by_farm"]["mean"].xs("vessels", level="line")
    assert paid.tolist() == pytest.approx([292_000, 0, 73_000, YEAR_OF_BOAT])


def test_a_farm_keeps_its_luck_whatever_is_shared():
    def first_failures(**shared):
        log = job_log(cluster({"a": BOAT_FARM, "b": BOAT_FARM}, **shared))
        return log.query("kind == 'corrective'").groupby(["farm", "turbine"])["failed_at"].min()

    apart = first_failures()
    assert apart.equals(first_failures(vessels=BOAT_FARM["vessels"]))
    assert not {*apart["a"]} & {*apart["b"]}


def test_a_shared_pool_does_one_farms_work_at_a_time():
    # Each farm has its own boat, but there is one team. The older job goes first: out at 07:00,
    # 9 h of work, and back at 18:00. The other waits for the next day's shift.
    own = {"vessels": {"boat": BOAT | {"own_crew": False}}}
    farms = {
        "east": farm([1.1], 1, {"work_h": 3}, **own),
        "west": farm([1], 1, {"work_h": 9}, **own),
    }
    pair = cluster(farms, technicians={"count": 2, "salary_per_year": 60_000})
    results = simulate(pair)
    assert hours(pair, "finished_at") == [("west", 24 + 17), ("east", 48 + 11)]
    assert results.farm("east").causes.loc["no_technicians", "downtime_h_per_turbine_year"] > 0
    assert costs(results, "labour_cost_per_year") == pytest.approx([30_000, 90_000])


def test_the_second_farm_waits_for_the_spare_that_the_first_has_taken():
    # The east takes it on day 1. Its replacement comes ten days later, and the west has it at once.
    repair = {"spare": "gear"}
    pair = cluster(
        {"east": farm([1], repair=repair), "west": farm([2], repair=repair)},
        spares={"gear": {"stock": 1, "lead_time_h": 240, "holding_cost_per_year": 365}},
    )
    results = simulate(pair)
    assert hours(pair, "finished_at") == [("east", 24 + 12), ("west", 11 * 24 + 12)]
    assert results.farm("west").causes.loc["spares", "downtime_h_per_turbine_year"] == 9 * 24
    # The shelf is empty from day 1 until day 12, and both farms had the same hours of work.
    assert costs(results, "other_cost_per_year") == pytest.approx([354 / 2, 354 / 2])


def test_a_shared_boat_is_paid_once_and_split_by_each_years_hours_of_work():
    # Year 1 has 12 hours of work in the east and 4 in the west. Year 2 has none.
    farms = {"east": farm([1, 2, 3]), "west": farm([9], turbines=4)}
    results = simulate(cluster(farms, years=2, vessels={"boat": PAID_BOAT}))
    east = results.farm("east").budget["mean"].xs("vessels", level="line")
    assert east.tolist() == pytest.approx([YEAR_OF_BOAT * 3 / 4, YEAR_OF_BOAT / 5])
    assert mean(results, "vessel_cost_per_year") == pytest.approx(YEAR_OF_BOAT)
    boat = results.vessels.loc["boat"]
    assert boat["hire_days_per_year"] == pytest.approx(365)
    assert (boat["hires_per_year"], boat["work_h_per_year"]) == pytest.approx((0.5, 8))


def test_cost_shares_fix_the_split_of_every_kind():
    shares = {"cost_shares": {"east": 0.1, "west": 0.9}}
    results = simulate(
        cluster(
            {"east": farm([1]), "west": farm()},
            vessels={"boat": PAID_BOAT | shares},
            technicians={"count": 2, "salary_per_year": 50_000} | shares,
            spares={"seal": {"stock": 3, "lead_time_h": 1, "holding_cost_per_year": 100} | shares},
            port={"fee_per_year": 700} | shares,
        )
    )
    assert costs(results) == pytest.approx([36_500, 328_500])
    assert costs(results, "labour_cost_per_year") == pytest.approx([10_000, 90_000])
    assert costs(results, "other_cost_per_year") == pytest.approx([100, 900])
    assert results.technicians.loc["technicians", "duty_h_per_year"] == pytest.approx(2 * 12 * 365)


def test_a_hire_that_one_farm_began_before_the_run_owes_no_minimum_in_the_other():
    # Two of its days are left, at 1,000 each. The only work is in the west.
    agreed = {"charters": {"a": {"vessel": "boat", "start": "2000-12-24"}}}
    boat = PAID_BOAT | {"charter": {"days": 10, "min_days_paid": 10}}
    pair = cluster({"east": farm(today=agreed), "west": farm([1])}, vessels={"boat": boat})
    assert costs(simulate(pair)) == pytest.approx([0, 2000])
