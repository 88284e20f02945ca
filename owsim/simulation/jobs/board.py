"""The job board: the life of every job, from being raised to being finished.

A job first waits for its response time. Then each of its steps waits in the queues of the fleets
that could do it, and is done in one or more visits. Before the main step queues, it waits for its
supplies: the go-ahead, the parts and a berth. The coordinator decides who visits when, and the
vessel tells the board when work begins and ends.

A job can cause two kinds of outage. The fault's outage lasts from `raise_job` to `_close`. An asset
that still runs is also stopped for the work, from `begin_work` to `end_work`.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Generator

import simpy

from owsim.simulation.access.rosters import Roster
from owsim.simulation.access.spans import INSTANT_H
from owsim.simulation.clock import Process, until
from owsim.simulation.jobs.job import Job
from owsim.simulation.jobs.queues import Backlog, JobQueue
from owsim.simulation.jobs.requests import Requests
from owsim.simulation.jobs.supplies import Supply
from owsim.simulation.jobs.tasks import JobSize, PreparedTask, Step
from owsim.simulation.jobs.visits import Visit
from owsim.simulation.ledger import NO_VOYAGE, OWN_CREW, Cause
from owsim.simulation.turbines.asset import LiveAsset
from owsim.simulation.world import LiveRegion, World


class JobBoard:
    """Keeps the open jobs, and writes their rows in the ledger of each one's farm."""

    def __init__(self, region: LiveRegion, rank: Callable[[Job], float]) -> None:
        self._region, self._env, self._rank = region, region.env, rank
        self.ranks_afresh = False  # if so, all waiting jobs are ranked before each plan
        self.keeps_ranks = False  # if so, a job is ranked again only when its stake changes
        self.assets: list[list[LiveAsset]] = []  # of each farm
        self.backlog = Backlog()
        self.requests_of: dict[Step, list[Requests]] = {}  # one for each charter that could do it
        self.supplies: list[Supply] = []  # in the order in which they are obtained
        self._control_room = Roster.round_the_clock()
        self._open: dict[Job, None] = {}
        self._set_aside: dict[LiveAsset, dict[Job, None]] = {}
        self._visits: dict[Visit, None] = {}  # the visits that are planned and not over

    # Raising and closing

    def raise_job(
        self,
        task: PreparedTask,
        asset: LiveAsset,
        size: JobSize,
        mechanism: int = 0,
        output: float = 1.0,
        on_finish: Callable[[Job], None] | None = None,
        parts_due_h: float | None = None,
    ) -> Job:
        """Open a job, and stop or derate its asset. `output` is the share that the asset keeps.

        `parts_due_h` is the date of parts that are on order already.
        """
        now_h, region, world = self._env.now, self._region, asset.world
        job = Job(len(world.ledger.jobs), region.jobs, task, asset, size, now_h, on_finish)
        region.jobs += 1
        world.ledger.jobs.add(task.index, asset.index, mechanism, now_h, size.response_h)
        if world.is_over:
            job.is_open = False
            return job
        job.parts_due_h = parts_due_h if size.own_parts_h is None else size.own_parts_h
        self._open[job] = None
        if output < 1.0:
            job.begin_fault(output)
        if size.response_h:
            self._env.process(self._respond(job))
        else:
            self._begin_step(job)
        return job

    def record_skipped(self, task: PreparedTask, asset: LiveAsset) -> None:
        """Note a service that fell due while the last one was still open."""
        ledger = asset.world.ledger
        ledger.cancellations.add(len(ledger.jobs), self._env.now)
        ledger.jobs.add(task.index, asset.index, 0, self._env.now, 0.0)

    def cancel(self, job: Job) -> None:
        """Drop a job, and call off any visit that is planned for it."""
        for visit in [each for each in self._visits if each.job is job]:
            self._cut_short(visit)
        self._end_wait(job)
        job.asset.world.ledger.cancellations.add(job.number, self._env.now)
        self.leave_queues(job)
        job.end_work_stop()
        self._close(job)
        if job.alarm is not None:
            job.alarm.wake_for(-math.inf)
        for supply in reversed(self.supplies):
            supply.give_up(job)

    def close_books(self, world: World) -> None:
        """Account for the visits, waits and work that the end of a farm's run cuts short."""
        for visit in [each for each in self._visits if each.job.asset.world is world]:
            self._cut_short(visit)
        open_work = world.ledger.open_work
        for job in [each for each in self._open if each.asset.world is world]:
            self._end_wait(job)
            if not job.is_left_undone:
                open_work.add(
                    job.number, job.step.index, max(job.remaining_h, 0.0), job.size.parts_cost
                )
                for step in job.task.steps[job.step.position + 1 :]:
                    open_work.add(job.number, step.index, job.size.work_h[step.position], 0.0)

    def drop_jobs(self, world: World) -> None:
        """Cancel a closed farm's jobs, to free whatever that farm shared with others."""
        for job in [each for each in self._open if each.asset.world is world]:
            self.cancel(job)

    def end_step(self, job: Job) -> None:
        """Go on to the job's next step, or finish it."""
        if not job.step.stopped_until_next:
            job.end_work_stop()
        if job.step.position + 1 < len(job.task.steps):
            job.go_to(job.task.steps[job.step.position + 1])
            self._begin_step(job)
            return
        work_h = job.size.total_work_h - job.size.done_h
        job.asset.world.ledger.finishes.add(job.number, self._env.now, work_h, job.size.parts_cost)
        self._close(job)
        if job.on_finish is not None:
            job.on_finish(job)

    def _close(self, job: Job) -> None:
        """Close a job and end its fault's outage. This is where a repaired turbine restarts."""
        job.is_open = False
        del self._open[job]
        if job.fault is not None:
            job.asset.end_outage(job.fault)

    # Getting ready

    def _respond(self, job: Job) -> Process:
        yield self._env.timeout(job.size.response_h)
        if job.is_open:
            self._end_wait(job)
            self._begin_step(job)

    def _begin_step(self, job: Job) -> None:
        if not job.step.is_main:
            self.queue(job)
        else:
            self.proceed(job, None)

    def proceed(self, job: Job, obtained: Supply | None) -> None:
        """Obtain the next supply that the main step needs, or queue the job if it has them all.

        `obtained` is the supply that has just come, or None to begin with the first.
        """
        if obtained is not None:
            self._end_wait(job)
        for supply in self.supplies:
            if obtained is None and supply.is_needed_by(job):
                supply.obtain(job)
                return
            if supply is obtained:
                obtained = None
        self.queue(job)

    def take_back(self, job: Job, lost: Supply) -> None:
        """Take a job out of the queues as it has lost a supply, and free its later supplies."""
        self.backlog.remove(job)
        self._set_aside.get(job.asset, {}).pop(job, None)
        for supply in self.supplies[self.supplies.index(lost) + 1 :]:
            supply.give_up(job)
        job.go_to(job.task.steps[job.task.main])

    # Waiting for a vessel

    def queue(self, job: Job) -> None:
        """Put a job that is ready, or is back unfinished, in the queues of its step."""
        if not job.is_open:
            return
        step = job.step
        if step.is_from_shore:
            self._work_from_shore(job)
            return
        if job.task.has_length_classes:
            step = job.step = job.task.step_for(step.position, job.remaining_h)
        job.wait_reason = step.wait_reason
        if not (queues := self.backlog.queues_of[step]):
            self.leave_queues(job)
            return
        for requests in self.requests_of[step]:
            requests.request(job, self._env.now)
        output = job.output if job.work_stop is None else 0.0
        if output != job.ranked_at_output or not self.keeps_ranks:
            job.rank, job.ranked_at_output = self._rank(job), output
        self.backlog.add(job)
        for queue in queues:
            queue.announce_job()

    def rank_afresh(self, queues: list[JobQueue]) -> None:
        """Rank every job in these queues again, before a plan is made."""
        firsts = dict.fromkeys([place for queue in queues for place in queue.places])
        for place in [place for first in firsts for place in first.line]:
            if (rank := self._rank(place.job)) != place.rank:
                self.backlog.remove(place.job)
                place.job.rank = rank
                self.backlog.add(place.job)

    def rank_again(self, job: Job) -> None:
        """Rank a job again for its spare and in the queues, as its power at stake has changed."""
        for supply in self.supplies:
            supply.rank_again(job)
        if job.place is not None:
            self.backlog.remove(job)
            self.queue(job)

    def set_aside(self, job: Job) -> None:
        """Take a job out of the queues until the other work on its asset is over."""
        if job.place is not None:
            self.backlog.remove(job)
            self.wait_for(job, Cause.OTHER_WORK)
            self._set_aside.setdefault(job.asset, {})[job] = None

    def ask_charters(self, job: Job, step: Step, ready_h: float) -> None:
        """Tell the charters that could do a step when the job will be ready for it."""
        for requests in self.requests_of[step]:
            requests.request(job, ready_h)

    def leave_queues(self, job: Job) -> None:
        """Take a job out of the queues, and withdraw its requests for charters."""
        self.backlog.remove(job)
        for requests in self.requests_of[job.task.steps[job.step.position]]:
            requests.withdraw(job)

    def wait_for(self, job: Job, reason: int) -> None:
        """Record the job's wait so far, and begin a wait for a `Cause` or another ledger reason."""
        if job.is_open:
            self._end_wait(job)
            job.wait_reason = reason

    def _end_wait(self, job: Job) -> None:
        self._end_wait_at(job, self._env.now)

    def _end_wait_at(self, job: Job, end_h: float) -> None:
        if end_h > job.waiting_since_h:
            job.asset.world.ledger.waits.add(
                job.number, job.wait_reason, job.waiting_since_h, end_h
            )
            job.waiting_since_h = end_h

    # Visits

    def assign(self, job: Job) -> None:
        """Note that a plan includes this job. The job leaves the queues, and its spare is safe."""
        job.is_begun = job.is_visited = True
        self.leave_queues(job)
        if job.task.needs_logistics and job.step.position >= job.task.main:
            for supply in self.supplies:
                supply.hand_over(job)

    def claim(self, visit: Visit, voyage: int) -> None:
        """Note that a team sets out on a visit. Its job has the asset to itself until `release`.

        A turbine in port needs no new claim, as the job for which it was towed in still holds one.
        """
        job = visit.job
        if not job.step.is_in_port:
            job.asset.claims.add(job)
        if job.step.position >= job.task.main:
            job.is_committed = True
        visit.voyage = voyage
        self._visits[visit] = None

    def break_off(self, visit: Visit, cause: Cause) -> None:
        """End a visit early, or call it off before it begins. The job keeps its progress."""
        job = visit.job
        if job.is_open:
            self._cut_short(visit)
            if visit.set_off_h >= self._env.now:
                self._end_wait(job)
            job.wait_reason = cause
            self._pause(job)
            if job.step.is_main and job.remaining_h == job.size.work_h[job.step.position]:
                job.is_committed = False

    def release(self, job: Job) -> None:
        """End a job's claim on its asset. If no claim is left, the jobs set aside queue again."""
        job.asset.claims.discard(job)
        if self._set_aside:
            self._queue_set_aside(job.asset)

    def end_booking(self, asset: LiveAsset) -> None:
        """End a jack-up's booking of an asset, so that the jobs set aside can queue again."""
        asset.booked_from_h = math.inf
        self._queue_set_aside(asset)

    def _queue_set_aside(self, asset: LiveAsset) -> None:
        if not asset.claims and asset in self._set_aside:
            for job in self._set_aside.pop(asset):
                self.wait_for(job, Cause.OTHER_WORK)
                self.queue(job)

    def work(self, visit: Visit) -> Generator[simpy.Event, object, bool]:
        """Carry out a visit from its start to its end. Return True if that finished the step."""
        yield until(self._env, visit.start_h)
        self.begin_work(visit)
        yield until(self._env, visit.end_h)
        return self.end_work(visit)

    def begin_work(self, visit: Visit) -> None:
        """Stop the asset if the work needs that, unless this job keeps it stopped already."""
        job, visit.is_at_work = visit.job, True
        if job.step.stops_asset and job.is_open and not job.keeps_asset_stopped:
            job.stop_for_work()

    def end_work(self, visit: Visit) -> bool:
        """End a visit, and return True if the step is done. If not, the caller must `queue` it."""
        job = visit.job
        if not job.is_open:  # it was cancelled meanwhile
            return True
        self._record_visit(visit)
        job.remaining_h -= visit.work_h
        if job.remaining_h >= INSTANT_H:
            self._pause(job)
            return False
        if job.step.is_at_site:
            self.end_step(job)
        else:
            self.end_leg(job)
        return True

    def end_leg(self, job: Job) -> None:
        """Tell the port call (`resources/port_calls.py`) that this job's leg is over."""
        if (signal := job.leg_done) is not None:
            job.leg_done = None
            signal.succeed()

    def moor(self, job: Job) -> None:
        """Record a tow in that takes no time, for a turbine that is at the quay from the start."""
        visit = Visit(job, self._control_room, 0, self._env.now, self._env.now, 0.0)
        self.assign(job)
        self.claim(visit, NO_VOYAGE)
        self.begin_work(visit)
        self._record_visit(visit)

    def _work_from_shore(self, job: Job) -> None:
        """Begin a step that needs no vessel. It starts at once, whoever else is on the asset."""
        now_h = self._env.now
        visit = Visit(job, self._control_room, 0, now_h, now_h, job.remaining_h)
        self.assign(job)
        self._visits[visit] = None
        job.is_committed |= job.step.is_main
        self.begin_work(visit)
        self._env.process(self.work(visit))

    def _pause(self, job: Job) -> None:
        """Restart the asset between two visits, unless the rules keep it stopped."""
        if not (job.step.stopped_overnight or job.step.stopped_until_next):
            job.end_work_stop()

    def _cut_short(self, visit: Visit) -> None:
        """Record as much of a visit as has happened, and forget the rest."""
        now_h, job = self._env.now, visit.job
        if visit.start_h < now_h:
            self._record_visit(visit)
            job.remaining_h -= max(now_h - visit.work_from_h, 0.0)
            return
        del self._visits[visit]
        if visit.set_off_h < now_h:
            self._end_wait_at(job, visit.set_off_h)
            job.wait_reason = Cause.TRAVEL

    def _record_visit(self, visit: Visit) -> None:
        job, now_h = visit.job, self._env.now
        self._end_wait_at(job, visit.set_off_h)
        del self._visits[visit]
        pool = visit.roster.pool.index_on.get(job.asset.farm, OWN_CREW)
        start_h = visit.work_from_h if visit.work_from_h < now_h else now_h
        job.asset.world.ledger.visits.add(
            job.number, job.step.index, visit.voyage, pool,
            visit.team, visit.set_off_h, start_h, now_h,
        )  # fmt: skip
        job.waiting_since_h = now_h
