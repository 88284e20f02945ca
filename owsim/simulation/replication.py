"""Runs one replication: one life of the farms, with its own weather and random draws."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import partial

from owsim.scenario.loading import Scenario
from owsim.simulation.access.calendar import Calendar
from owsim.simulation.access.weather import Conditions
from owsim.simulation.clock import run_until
from owsim.simulation.coordinator import Coordinator
from owsim.simulation.decisions.asking import Decisions, PriorityRule
from owsim.simulation.jobs.board import JobBoard
from owsim.simulation.ledger import Ledger
from owsim.simulation.turbines.equipping import build_farm
from owsim.simulation.world import LiveRegion


@dataclass(frozen=True, eq=False)
class Replication:
    """What happened on one farm, and in which weather."""

    scenario: Scenario
    number: int
    calendar: Calendar
    conditions: Conditions
    ledger: Ledger
    answers: dict[str, float] = field(default_factory=dict)  # what a user's policy answered


def simulate(
    scenario: Scenario, number: int, priority: PriorityRule | None = None, routes: bool = False
) -> Replication:
    """Run a replication of a single farm. See `simulate_region`."""
    (replication,) = simulate_region(scenario, number, priority, routes).values()
    return replication


def simulate_region(
    scenario: Scenario, number: int, priority: PriorityRule | None = None, routes: bool = False
) -> dict[str, Replication]:
    """Run the replication with this number, and return each farm's part by name.

    `priority` replaces the policy's order of work. With `routes`, the ledger also records each move
    within a boat's trip. That is off by default, because a visit takes several moves and no result
    depends on them.
    """
    scenario.check_own_code()
    region = LiveRegion(scenario.region, number, routes)
    # Each of these objects starts its own processes, which wait until the clock runs.
    decisions = Decisions(region, priority)
    board = JobBoard(region, decisions.rank)
    coordinator = Coordinator(region, board, decisions)
    for world in region.worlds:
        board.assets.append(build_farm(world, board, partial(coordinator.enrol, world)))
    replications = {
        each.name: Replication(
            each.scenario, number, each.calendar, each.conditions, each.ledger, decisions.answers
        )
        for each in region.worlds
    }

    in_turn = sorted(region.worlds, key=lambda each: each.calendar.horizon_h)
    for world in in_turn:
        run_until(region.env, world.calendar.horizon_h)
        # Rows are written when things end, so whatever is still under way must be ended here.
        world.is_over = True
        coordinator.close_books(world)
        board.close_books(world)
        for asset in board.assets[world.index]:
            asset.close_books()
        world.ledger = Ledger()  # any later rows for this farm go to a ledger that nobody reads
        if region.env.now < in_turn[-1].calendar.horizon_h:
            board.drop_jobs(world)
    return replications
