"""The engine's own shape: its processes, its resources, its ledger and its queues."""

from collections import Counter
from random import Random

import numpy as np
import pytest
import simpy
from hypothesis import given
from hypothesis import strategies as st

from owsim.results.audit.books import audit
from owsim.results.rollup import roll_up
from owsim.simulation import replication as engine
from owsim.simulation.access.spans import Spans
from owsim.simulation.clock import Alarm, run_until, until
from owsim.simulation.coordinator import Coordinator
from owsim.simulation.environment import Environment
from owsim.simulation.ledger import Table
from owsim.simulation.planning.shortlist import Shortlist
from owsim.simulation.replication import simulate
from owsim.simulation.world import LiveRegion
from tests.scenarios import audited_log
from tests.simulation.cases import ALL_DAY, BOAT, JACK_UP, TUG, at, case, causes, fault, repair
from tests.simulation.generated import Generator

HOURS = st.lists(st.booleans(), min_size=1, max_size=30).map(np.array)


@pytest.mark.parametrize(
    ("until_h", "needed_h", "woken_h"), [(5, 8, 5), (5, 5, 5), (5, 3, 1), (np.inf, 3, 1)]
)
def test_an_alarm_wakes_a_process_only_for_a_time_that_it_would_miss(until_h, needed_h, woken_h):
    env, woken = Environment(), []
    alarm = Alarm(env)

    def sleep():
        yield from alarm.sleep_until(until_h)
        woken.append(env.now)

    env.process(sleep())
    run_until(env, 1)
    alarm.wake_for(needed_h)
    alarm.wake_for(needed_h)
    run_until(env, 99)
    assert woken == [woken_h]


def test_rounding_ends_no_wait_before_its_time():
    """A jack-up that woke an instant early would sleep on through its breakdown."""
    now_h, due_h = 145.07991360691145, 408.45126234226944
    assert now_h + (due_h - now_h) < due_h
    env, woken = Environment(), []
    run_until(env, now_h)
    until(env, due_h).callbacks.append(lambda _: woken.append(env.now))
    run_until(env, 999)
    assert due_h <= woken[0] < due_h + 1e-12


@given(HOURS)
def test_sorted_times_are_in_the_spans_of_their_hours(included):
    times_h = np.arange(0, len(included), 0.5)
    assert (Spans.of_hours(included).contains_sorted(times_h) == np.repeat(included, 2)).all()


def test_spans_that_only_meet_do_not_touch():
    spans = Spans(np.array([0.0, 4, 8, 12]), np.array([2.0, 6, 10, 14]))
    touching = spans.touching(Spans(np.array([2.0, 9.5]), np.array([5.0, 12])))
    assert (touching.start_h.tolist(), touching.end_h.tolist()) == ([4, 8], [6, 10])


def test_each_asset_and_each_vessel_is_a_process(monkeypatch):
    started, process = Counter(), simpy.Process.__init__

    def count(self, env, generator):
        # A compiled generator has its name in its class, as in `live_Asset_gen`.
        name = getattr(generator, "__name__", None) or type(generator).__name__.rsplit("_", 2)[0]
        started[name] += 1
        process(self, env, generator)

    monkeypatch.setattr(simpy.Process, "__init__", count)
    vessels = {"boat": BOAT | {"count": 2}, "jack_up": JACK_UP}
    cables = {"farm.array_cable.subsystems.cable.failures.f": {"rate_per_year": 0}}
    cables["farm.array_cable.subsystems.cable.failures.f.repair"] = repair(1)
    simulate(case(fault([0, 0, 0], repair(3)), vessels=vessels, changes=cables), 0)
    assert (started["live"], started["serve"]) == (3 + 3, 2 + 1)


CHARTER = {"days": 5, "mobilisation_days": 1}
SHORT_OF = {
    "technicians": (
        case(
            fault([0, 0], repair(3)),
            technicians={"count": 2},
            vessels={"boat": BOAT | {"count": 2}},
            rules={"move_teams": False},
        ),
        (simpy.Container, "level", 99),
    ),
    "spares": (
        case(
            fault([0], repair(3, spare="board")), spares={"board": {"stock": 0, "lead_time_h": 99}}
        ),
        (simpy.Container, "level", 8),
    ),
    "berths": (
        case(
            fault([0, 0], repair(50, "tug", tow_to_port=True)),
            vessels={"tug": TUG | {"count": 2}},
            port={"shift": ALL_DAY},
        ),
        (simpy.Resource, "capacity", 99),
    ),
    "charter slots": (
        case(
            fault([0, 0], repair(50, "jack_up")),
            vessels={"jack_up": JACK_UP | {"charter": CHARTER}},
        ),
        (simpy.Resource, "capacity", 99),
    ),
}


@pytest.mark.parametrize("resource", SHORT_OF)
def test_the_simpy_resource_is_all_that_holds_the_work_back(resource, monkeypatch):
    farm, without_its_limit = SHORT_OF[resource]
    usual_h = audited_log(farm)["finished_h"].max()
    monkeypatch.setattr(*without_its_limit)
    assert max(row.time_h for row in simulate(farm, 0).ledger.finishes) < usual_h - 1


@pytest.mark.parametrize("seed", range(12))
def test_no_row_holds_a_time_after_the_clock(seed, monkeypatch):
    worlds, add = [], Table.add

    def watched_world(*arguments):
        worlds.append(LiveRegion(*arguments))
        return worlds[0]

    def checked_add(table, *columns):
        row = table._row_type(*columns)._asdict()
        moments = ("raised_h", "time_h", "set_off_h", "called_h", "start_h", "end_h")
        assert max(row.get(name, 0) for name in moments) <= worlds[0].env.now + 1e-9
        add(table, *columns)

    monkeypatch.setattr(engine, "LiveRegion", watched_world)
    monkeypatch.setattr(Table, "add", checked_add)
    assert len(simulate(Generator(Random(seed)).scenario(), 0, routes=True).ledger.stock_moves)


@pytest.mark.parametrize("seed", range(12))
def test_planning_changes_nothing(seed, monkeypatch):
    farm, dispatch = Generator(Random(seed)).scenario(), Coordinator._dispatch
    usual = simulate(farm, 0).ledger

    def plan_twice(self, due):
        queues = [queue for fleet in due for queue in fleet.queues]
        available = self._shore.workforce.available([r for each in due for r in each.rosters])
        due[0].plan(due, Shortlist(self._board.backlog, queues), available)
        dispatch(self, due)

    monkeypatch.setattr(Coordinator, "_dispatch", plan_twice)
    again = simulate(farm, 0).ledger
    assert (list(again.visits), list(again.waits)) == (list(usual.visits), list(usual.waits))


def many(jobs, repair, output):
    return {"at": {"T1": at(0) * jobs}, "repair": repair, "output_until_repair": output}


@pytest.mark.parametrize("output", [0, 1])
def test_a_long_queue_on_one_turbine_is_not_gone_through_on_every_trip(output):
    jobs = 1000
    replication = simulate(case(many(jobs, repair(0.5), output)), 0)
    audit(replication, roll_up(replication))
    # A trip does one job and takes 2.5 h, so there are four a day; the fourth is done at 16:00.
    finished_h = replication.ledger.finishes.read()["time_h"]
    assert (len(finished_h), finished_h.max()) == (jobs, pytest.approx(249 * 24 + 16))
    # Going through the queue leaves a wait for each job on each trip: half a million.
    assert len(replication.ledger.waits) < 4 * jobs


def test_the_causes_of_a_deep_backlog_are_those_of_a_shallow_one():
    # Each day has four trips of an hour out, half an hour's work and an hour home, until 17:00.
    assert causes(case(many(40, repair(0.5), 0))) == {
        "off_shift": 7 + 9 * 14,
        "travel": 40,
        "repair": 20,
        "other_work": 39,
    }
