"""On generated scenarios, what happens makes sense. `audit_generated.py` tries many more."""

from dataclasses import replace
from random import Random

import numpy as np
import pytest
from scipy import stats

from owsim.simulation.replication import simulate_region
from tests.simulation import sense
from tests.simulation.cases import BOAT, case, fault, repair
from tests.simulation.generated_clusters import FullClusters
from tests.simulation.generated_extras import with_extras
from tests.simulation.generated_places import PlacedGenerator

# Seeds whose scenarios have a rare mix of features.
SHUTTLE_TURNS_BACK, JACK_UP_WAITS_FOR_TIDE, NEIGHBOUR_IS_NEARER = 1751, 2000, 3379
PLANS_AT_ISSUE, WORK_ENDS_WITH_CALM = 11443, 2952


def generated(seed):
    return PlacedGenerator(Random(seed)).scenario()


@pytest.mark.parametrize("seed", [*range(20), SHUTTLE_TURNS_BACK])
def test_no_vessel_is_too_fast_or_stays_on_hire_without_work(seed):
    farm = generated(seed)
    lives = simulate_region(farm, 0, routes=True)
    sense.check_moves(farm, lives)
    sense.check_hires(lives)


def test_a_plan_made_an_instant_before_a_forecast_is_issued_sees_the_present_calm():
    sense.check_forecast(PlacedGenerator(Random(PLANS_AT_ISSUE), days=45).scenario())


def test_a_boat_meets_the_sea_at_a_neighbouring_farm_that_is_nearer_to_port():
    cluster = FullClusters(Random(NEIGHBOUR_IS_NEARER)).scenario()
    sense.check_moves(cluster, simulate_region(cluster, 0, routes=True))


def test_the_check_of_moves_finds_a_vessel_that_is_faster_than_its_speed():
    fast, slow = (
        case(fault([0], repair(2)), vessels={"boat": BOAT | {"speed_kn": kn}}) for kn in (10, 9)
    )
    life = simulate_region(fast, 0, routes=True)[""]
    with pytest.raises(AssertionError, match="fast"):
        sense.check_moves(slow, {"": replace(life, scenario=slow)})


@pytest.mark.parametrize("seed", [*range(20, 30), JACK_UP_WAITS_FOR_TIDE, WORK_ENDS_WITH_CALM])
def test_a_forecast_with_almost_no_error_gives_the_results_of_a_perfect_one(seed):
    sense.check_forecast(generated(seed))


@pytest.mark.parametrize("seed", range(30, 42))
def test_reordering_a_file_changes_no_cause_and_no_money(seed):
    sense.check_order(generated(seed), Random(seed))


@pytest.mark.parametrize("seed", range(4))
def test_neither_such_a_forecast_nor_the_order_of_a_file_changes_a_cluster(seed):
    random = Random(seed)
    cluster = with_extras(FullClusters(random, days=45).scenario(), random)
    sense.check_forecast(cluster)
    sense.check_order(cluster, random)


@pytest.mark.parametrize("change", [sense.with_standby, sense.with_booking])
def test_a_standby_or_a_later_booking_costs_no_availability_beyond_noise(change):
    pairs = [(farm := generated(seed), change(farm, Random(seed))) for seed in range(42, 54)]
    extra = np.array([sense.extra_share_lost(*pair) for pair in pairs if pair[1]])
    assert extra.mean() <= 2 * stats.sem(extra) + 1e-12
