"""Work at the quay, on turbines that were towed in. The work follows the port's shift.

The turbine has its berth already (`resources/port_calls.py`), so only a team can be lacking here.
The quay takes its teams before the coordinator plans, and so has first choice of the technicians.
"""

from __future__ import annotations

import math

from owsim.simulation.access.spans import ALWAYS, INSTANT_H, Spans
from owsim.simulation.access.windows import Need, Windows
from owsim.simulation.clock import Alarm, Process, next_midnight_h
from owsim.simulation.jobs.queues import JobQueue
from owsim.simulation.jobs.tasks import Step
from owsim.simulation.jobs.visits import Visit
from owsim.simulation.ledger import NO_VOYAGE
from owsim.simulation.planning.lifts import LONGEST_WAIT_H, SpellRules, plan_spells
from owsim.simulation.planning.shortlist import Shortlist
from owsim.simulation.resources.shore import Shore
from owsim.simulation.resources.technicians import CrewsOut
from owsim.simulation.vessels.fleet import Fleet
from owsim.simulation.world import World


class Quay:
    """A process that gives each job at the quay a team, which stays until the work is done."""

    def __init__(self, world: World, shore: Shore, rivals: list[Fleet]) -> None:
        """`rivals` are the fleets that may wait for the same technicians."""
        port = world.scenario.port
        self._world, self._env, self._shore, self._rivals = world, world.env, shore, rivals
        self._rosters = shore.workforce.rosters(world, None, port.shift, port.own_crew)
        self._windows = Windows(None, [self._rosters], world.calendar.whole, reachable=ALWAYS)
        self._rules = SpellRules(self._windows, 0.0, 0.0, world.scenario.rules.min_work_h, False)
        self._queue_of: dict[Step, JobQueue] = {}
        self._alarm = Alarm(world.env)
        for roster in self._rosters:
            roster.pool.on_return.append(shore.wake_quays)
        self.crews: list[CrewsOut] = []
        shore.ports.quay_hours[world] = Spans.union([roster.duty for roster in self._rosters])
        world.env.process(self._give_out_teams())

    def longest_work_h(self, step: Step) -> float:
        """Return the most hours of work that a shift could hold; negative if no team can do it."""
        rosters = [each for each in self._rosters if each.can_supply(step.team, step.stage.skill)]
        return self._windows.longest_work_h(rosters) if rosters else -math.inf

    def enrol(self, step: Step) -> JobQueue | None:
        """Make the queue in which this step will wait. Return None if it can never be done."""
        if step.least_work_h > self.longest_work_h(step) + INSTANT_H:
            return None
        rosters = [each for each in self._rosters if each.can_supply(step.team, step.stage.skill)]
        need = Need(step.team, tuple(rosters), step.least_work_h, None, step.calm)
        access = self._windows.access_from_queue(need, self._world.index)
        queue = JobQueue(need, self._world.ledger.add_access(access), self._wake)
        self._queue_of[step] = queue
        return queue

    def _wake(self) -> None:
        self._alarm.wake_for(-math.inf)

    def _give_out_teams(self) -> Process:
        env, board = self._env, self._shore.board
        while True:
            yield env.timeout(0)  # so that teams that return in this instant are counted
            queues = list(self._queue_of.values())
            board.rank_afresh(queues)
            waiting = Shortlist(board.backlog, queues)
            waiting.begin_round()
            while (job := waiting.most_urgent()) is not None:
                need = self._queue_of[job.step].need
                available = self._shore.workforce.available(self._rosters)
                now_h, begin_by_h = env.now, env.now + LONGEST_WAIT_H
                if spells := plan_spells(
                    now_h, job, need, available, self._rules, now_h, begin_by_h
                ):
                    waiting.take()
                    self._send_team(spells)
                else:
                    waiting.skip_queue()
            is_short = any(queue.places for queue in queues)
            if is_short and self._alarm not in self._shore.short_of_teams:
                self._shore.short_of_teams.append(self._alarm)
            yield from self._alarm.sleep_until(next_midnight_h(env.now) if is_short else math.inf)

    def _send_team(self, spells: list[Visit]) -> None:
        first, board = spells[0], self._shore.board
        self.crews.append(crews := CrewsOut())
        crews.send_out({first.roster: first.team}, self._env.now)
        board.assign(first.job)
        for visit in spells:
            board.claim(visit, NO_VOYAGE)
        window = self._windows.for_work(first.roster, first.job.step.calm)
        board.wait_for(first.job, self._windows.reason_for(window, self._world.ledger))
        self._env.process(self._repair(spells, crews))

    def _repair(self, spells: list[Visit], crews: CrewsOut) -> Process:
        board, is_done = self._shore.board, False
        for visit in spells:
            is_done = yield from board.work(visit)
        if not is_done:
            board.queue(spells[0].job)
        self.crews.remove(crews)
        crews.come_back(NO_VOYAGE, self._env.now)
        self._shore.wake_quays()
        for fleet in self._rivals:
            fleet.look_again()
