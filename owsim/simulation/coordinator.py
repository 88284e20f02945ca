"""The marine coordinator: it matches waiting jobs to free vessels and people.

The coordinator acts whenever a fleet with waiting jobs could set out. It asks that fleet's planner
for plans, and hands them to the vessels. No time passes between checking that a resource is free
and claiming it. docs/background/dispatch.md gives the rules in a planner's words.
"""

from __future__ import annotations

import math
import pkgutil
from functools import cache
from importlib import import_module

from owsim.simulation import vessels
from owsim.simulation.access.spans import INSTANT_H
from owsim.simulation.clock import Appointment
from owsim.simulation.decisions.approval import Approval
from owsim.simulation.decisions.asking import Decisions
from owsim.simulation.jobs.board import JobBoard
from owsim.simulation.jobs.queues import have_jobs
from owsim.simulation.jobs.tasks import Leg, PreparedTask, Step
from owsim.simulation.ledger import NO_VOYAGE
from owsim.simulation.planning.shortlist import Shortlist
from owsim.simulation.quay import Quay
from owsim.simulation.resources.hires import Hire, Hires
from owsim.simulation.resources.shore import Shore
from owsim.simulation.vessels.charters import Chartering
from owsim.simulation.vessels.fleet import Fleet
from owsim.simulation.vessels.hiring import Hiring
from owsim.simulation.vessels.vessel import HiredVessel
from owsim.simulation.world import LiveRegion, World


class Coordinator:
    """Builds the fleets and the quays of a region, and dispatches the fleets."""

    def __init__(self, region: LiveRegion, board: JobBoard, decisions: Decisions) -> None:
        self._env, self._board, self._decisions = region.env, board, decisions
        # Planning comes last in an instant, so a failure at 07:00 catches the 07:00 boat.
        self._appointment = Appointment(region.env, self._coordinate)
        board.ranks_afresh, board.keeps_ranks = decisions.ranks_afresh, decisions.keeps_ranks
        policies = [world.scenario.policy for world in region.worlds]
        if decisions.decides_repairs or any(each.skip_repairs_that_do_not_pay for each in policies):
            board.supplies.append(Approval(region, board, decisions))
        self._shore = Shore(region, board)
        self._vessels: dict[Hire, HiredVessel] = {}
        self._fleet_named: dict[tuple[World, str], Fleet] = {}
        self._hirings: list[Hiring] = []
        for world in region.worlds:
            for name, vessel in sorted(world.scenario.vessels.items()):  # ignore file order
                if vessel.count and (world, name) not in self._fleet_named:
                    self._add_fleets(region.served_by("vessels", name, world), name)
        self._fleets = list(self._fleet_named.values())
        self._introduce_fleets()
        self._quays = {
            world: Quay(world, self._shore, self._fleets)
            for world in region.worlds
            if world.has_tows
        }

    # Dispatching

    def _coordinate(self) -> None:
        """Dispatch the fleets that are due now, group by group, and set the next appointment."""
        instant_ends_h = self._env.now + INSTANT_H
        due = [each for each in self._fleets if each.due_h <= instant_ends_h]
        if len(due) == 1:
            self._dispatch(due)
        else:
            by_group: dict[int, list[Fleet]] = {}
            for each in due:
                by_group.setdefault(each.group, []).append(each)
            groups = list(by_group.values())
            for group in sorted(groups, key=_order_of_choosing) if len(groups) > 1 else groups:
                self._dispatch(group)
        self._appointment.move_to(_first_due_h(self._fleets))

    def _dispatch(self, due: list[Fleet]) -> None:
        """Plan for a group of fleets, start their vessels, and set when each is next due."""
        board = self._board
        queues, rosters = due[0].queues, due[0].rosters
        for each in due[1:]:
            queues, rosters = queues + each.queues, rosters + each.rosters
        if board.ranks_afresh:
            board.rank_afresh(queues)
        waiting = Shortlist(board.backlog, queues)
        if waiting.has_jobs():
            available = self._shore.workforce.available(rosters)
            for fleet, hire, plan in due[0].plan(due, waiting, available):
                self._vessels[hire].begin(fleet, plan)
            for job in waiting.passed_over:
                board.set_aside(job)
        for each in due:
            each.is_due_at_first_chance = False
            is_worth_a_try = have_jobs(each.queues) and each.next_chance_h() < math.inf
            each.due_h = each.windows.next_try_h(self._env.now) if is_worth_a_try else math.inf
            if is_worth_a_try and each.limited_queues:
                each.due_h = min(each.due_h, each.next_calm_h())

    # Setting up

    def enrol(self, world: World, task: PreparedTask, step: Step) -> list[float]:
        """Tell the board in which queues a step will wait, and which charters it will request.

        Return, for each fleet, the most hours of the step's work that one window could hold.
        """
        board, is_at_quay = self._board, step.leg is Leg.AT_QUAY
        names = [] if is_at_quay else sorted(world.scenario.vessels_serving(step.stage.vessel))
        fleets = [self._fleet_named[world, n] for n in names if (world, n) in self._fleet_named]
        found = [self._quays[world].enrol(step)] if is_at_quay else [f.enrol(step) for f in fleets]
        queues = board.backlog.queues_of[step] = [queue for queue in found if queue is not None]
        if queues:
            step.wait_reason = world.ledger.any_of([queue.wait_reason for queue in queues])
        # A task's own step stands for all its length classes (see `PreparedTask.step_for`). So it
        # requests every fleet that has a team, even if its mean length fits no window.
        is_own = step is task.steps[step.position]
        able = [f for f in fleets if step in f.queue_of or (is_own and f.rosters_for(step))]
        self._decisions.estimators[step] = [fleet.estimator for fleet in able]
        charters = board.requests_of[step] = [f.hires.requests for f in able if f.hires.requests]
        if step.position and not (step.is_main and task.waits_for_parts):
            before = board.requests_of[task.steps[step.position - 1]]
            step.carries_on = any(each in before for each in charters)
        if is_at_quay:
            return [self._quays[world].longest_work_h(step)]
        return [fleet.longest_work_h(step) for fleet in fleets]

    def _add_fleets(self, worlds: list[World], name: str) -> None:
        """Build one fleet for each farm that shares this entry of `vessels`, and start hiring."""
        hires = Hires(worlds, name)
        kind = _fleet_for(hires.described.works_as)
        fleets = [kind(world, hires, self._shore, self._appointment) for world in worlds]
        for fleet in fleets:
            self._fleet_named[fleet.world, name], fleet.siblings = fleet, fleets
            fleet.set_up()
        for fleet in fleets:
            fleet.meet_siblings()
        for fleet in fleets:
            fleet.estimator.siblings = [each.estimator for each in fleets]
        hiring: Hiring
        if hires.described.charter:
            hiring = Chartering(fleets, self._start_vessel, self._decisions)
        else:
            hiring = Hiring(fleets, self._start_vessel)
        self._hirings.append(hiring)
        self._env.process(hiring.call_vessels())

    def _introduce_fleets(self) -> None:
        """Link each fleet to its mother ship and rivals, and group those that plan together."""
        for number, fleet in enumerate(self._fleets):
            fleet.group = number
        for fleet in self._fleets:
            mother = self._fleet_named.get((fleet.world, fleet.described.based_on or ""))
            if mother is not None and fleet.hires.mother is None:
                fleet.hires.mother = mother.hires
                mother.hires.daughters.append(fleet.hires)
            pools = {roster.pool for roster in fleet.rosters}
            for pool in pools:
                pool.on_return.append(fleet.look_again)
            for other in self._fleets:
                has_same_people = any(roster.pool in pools for roster in other.rosters)
                if other.world in fleet.hires.worlds or has_same_people:
                    fleet.rivals.append(other)
                is_linked = other.world is fleet.world or other in fleet.siblings or has_same_people
                if is_linked and other.planner == fleet.planner:
                    for each in [each for each in self._fleets if each.group == other.group]:
                        each.group = fleet.group

    def _start_vessel(self, hiring: Hiring, hire: Hire) -> None:
        vessel: HiredVessel = hiring.fleets[0].vessel_process(hiring, hire)
        self._vessels[hire] = vessel
        self._env.process(vessel.serve())

    def close_books(self, world: World) -> None:
        """Write the rows for the voyages, crews and hires that the end of a farm's run cuts off."""
        now_h = self._env.now
        for fleet in self._fleets:
            if fleet.world is world:
                fleet.end_stand_down()
        for vessel in self._vessels.values():
            vessel.close_books(world)
        for quay in self._quays.values():
            for crews in quay.crews:
                crews.close_books(NO_VOYAGE, now_h, world)
        for hiring in self._hirings:
            hiring.hires.close_books(world)
        self._shore.close_books(world)


def _first_due_h(fleets: list[Fleet]) -> float:
    first_h = math.inf
    for fleet in fleets:
        if fleet.due_h < first_h:
            first_h = fleet.due_h
    return first_h


def _order_of_choosing(due: list[Fleet]) -> tuple[bool, tuple[float, ...]]:
    """Return a sort key that decides which group of fleets chooses its technicians first.

    Jack-ups and tugs go before boats. Otherwise the group with the most urgent job goes first.
    """
    firsts = [queue.places[0].turn for each in due for queue in each.queues if queue.places]
    return not due[0].chooses_first, min(firsts) if firsts else ()


@cache
def _fleet_for(operation: str) -> type[Fleet]:
    """Return the subclass of `Fleet` that handles a vessel's `operation`."""
    for module in pkgutil.iter_modules(vessels.__path__):
        import_module(f"{vessels.__name__}.{module.name}")
    kinds = Fleet.__subclasses__()
    while kinds:
        if operation in (kind := kinds.pop()).operations:
            return kind
        kinds += kind.__subclasses__()
    raise NotImplementedError(
        f"No fleet has {operation!r} among its `operations`. Add one in {vessels.__path__[0]}."
    )
