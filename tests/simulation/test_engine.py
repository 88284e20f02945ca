"""The engine's own parts: its alarm, its spans, and what a long queue costs it."""

import numpy as np
import pytest
import simpy
from hypothesis import given
from hypothesis import strategies as st

from owsim.results.audit import audit
from owsim.results.rollup import roll_up
from owsim.simulation import held_back
from owsim.simulation.replication import simulate
from owsim.simulation.spans import Spans
from owsim.simulation.world import Alarm
from tests.scenarios import audited_log
from tests.simulation.cases import BOAT, at, case, finishes, repair

HOURS = st.lists(st.booleans(), min_size=1, max_size=30).map(np.array)
DRAWN = {"uniform": {"min": 1, "max": 19}}  # half of these never fit a shift


@pytest.mark.parametrize(
    ("settings", "rings"), [([], []), ([5], [5]), ([5, 5], [5]), ([5, 8], [8]), ([8, 5], [5])]
)
def test_an_alarm_rings_once_at_its_last_setting(settings, rings):
    env, rung = simpy.Environment(), []
    alarm = Alarm(env, lambda _: rung.append(env.now))
    for time_h in settings:
        alarm.set(time_h)
    env.run()
    assert rung == rings


def test_an_alarm_can_be_set_again_as_it_rings_also_for_the_same_time():
    env, rung, later = simpy.Environment(), [], [2, 2, 7]

    def ring(_):
        rung.append(env.now)
        if later:
            alarm.set(later.pop(0))

    alarm = Alarm(env, ring)
    alarm.set(1)
    env.run()
    assert rung == [1, 2, 2, 7]


@given(HOURS)
def test_sorted_times_are_in_the_spans_of_their_hours(included):
    times_h = np.arange(0, len(included), 0.5)
    assert (Spans.of_hours(included).contains_sorted(times_h) == np.repeat(included, 2)).all()


def test_spans_that_only_meet_do_not_touch():
    spans = Spans(np.array([0.0, 4, 8, 12]), np.array([2.0, 6, 10, 14]))
    touching = spans.touching(Spans(np.array([2.0, 9.5]), np.array([5.0, 12])))
    assert (touching.start_h.tolist(), touching.end_h.tolist()) == ([4, 8], [6, 10])


def many(jobs, repair, turbines=("T1",)):
    return {"at": dict.fromkeys(turbines, at(0) * jobs), "repair": repair, "output_until_repair": 1}


def test_a_long_queue_on_one_turbine_is_not_gone_through_on_every_trip():
    jobs = 1000
    replication = simulate(case(many(jobs, repair(0.5))), 0)
    audit(replication, roll_up(replication))
    # A trip does one job and takes 2.5 h, so there are four a day; the fourth is done at 16:00.
    finished_h = replication.ledger.finishes.read()["time_h"]
    assert (len(finished_h), finished_h.max()) == (jobs, pytest.approx(249 * 24 + 16))
    # Going through the queue leaves a wait for each job on each trip: half a million.
    assert len(replication.ledger.waits.read()) < 50_000


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"vessels.boat.count": 3},
        {"rules.new_jobs_at_sea": True},
        {"policy.bundle_jobs": True},
        {"farm.turbine.subsystems.a.failures.fault.repair.after.check": repair(1, "other")},
        {"farm.turbine.subsystems.b.failures.fault.repair.renews": True},
        {"farm.turbine.subsystems.a.failures.fault.repair": repair(DRAWN, unbroken=True)},
    ],
)
def test_holding_jobs_back_moves_no_finish(changes, monkeypatch):
    both = ("T1", "T2")
    faults = many(60, repair(3), both), many(30, repair(2, "other"), both)
    farm = case(*faults, vessels={"boat": BOAT, "other": BOAT}, changes=changes)
    held = audited_log(farm)["finished_h"].tolist()
    monkeypatch.setattr(held_back, "_MOST_OF_A_KIND", 10**9)
    assert held == finishes(farm)
