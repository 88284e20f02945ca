"""The planner for vessels with one team is only a shortcut: the general one plans the same."""

from random import Random

import numpy as np
import pytest

from owsim.results.audit import audit
from owsim.results.rollup import roll_up
from owsim.simulation import dispatcher
from owsim.simulation.replication import simulate
from owsim.simulation.solo_trips import SoloPlanner
from tests.simulation.generated import Generator

TABLES = ["orders", "visits", "waits", "holds", "finishes", "voyages", "crews", "hires"]


class SoloGenerator(Generator):
    """Busy farms, half of them with coordinates, whose vessels have one team from one pool."""

    def __init__(self, random):
        super().__init__(random)
        self.turbines = 9

    def vessel(self, **keys):
        return super().vessel(**keys) | {"teams": 1} | self.some(0.5, count=[3])

    def technicians(self):
        return super().technicians() | {"pools": {}}

    def equipment(self, kind):
        equipment = super().equipment(kind)
        often = {name: {"rate_per_year": 15, "repair": self.stage(["boat"])} for name in "ab"}
        equipment["subsystems"][f"{kind}_busy"] = {"failures": often}
        return equipment

    def scenario(self):
        changes = {"policy.bundle_jobs": False, "rules.new_jobs_at_sea": self.pick(False, True)}
        if self.pick(False, True):
            places = {f"T{n}": {"x_m": 900 * n, "y_m": 1500 * (n % 3)} for n in range(1, 10)}
            changes |= {"farm.layout": places, "farm.turbines": None}
            changes |= {"farm.turbines_per_string": None}
        return super().scenario().with_changes(changes)


def in_order(ledger, table):
    """Without the voyages' numbers, of which a vain try uses one up."""
    rows = getattr(ledger, table).read()
    return sorted(rows[[name for name in rows.dtype.names if name != "voyage"]].tolist())


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.filterwarnings("ignore::owsim.errors.InputWarning")
def test_both_planners_write_the_same_ledger(seed, monkeypatch):
    scenario = SoloGenerator(Random(seed)).scenario()
    plans, plan = [], SoloPlanner.plan
    monkeypatch.setattr(SoloPlanner, "plan", lambda *args: plans.append(plan(*args)))
    solo = simulate(scenario, 0)
    audit(solo, roll_up(solo))
    assert plans

    plans.clear()
    monkeypatch.setattr(dispatcher, "goes_solo", lambda fleet: False)
    general = simulate(scenario, 0)
    assert not plans
    for table in TABLES:
        np.testing.assert_array_equal(
            in_order(solo.ledger, table), in_order(general.ledger, table), err_msg=table
        )
