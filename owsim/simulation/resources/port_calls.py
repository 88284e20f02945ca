"""Tow to port: a turbine comes to the quay once, for all of its jobs that are ready for that.

Berths are a SimPy resource. A turbine holds one from before the tow in until the tow out leaves.
"""

from __future__ import annotations

import math
from collections.abc import Generator

import simpy
from simpy.resources.resource import Request

from owsim.simulation.access.spans import Spans
from owsim.simulation.clock import Process
from owsim.simulation.jobs.board import JobBoard
from owsim.simulation.jobs.job import Job
from owsim.simulation.jobs.supplies import Supply
from owsim.simulation.jobs.tasks import Leg, Step
from owsim.simulation.ledger import Cause
from owsim.simulation.turbines.asset import LiveAsset
from owsim.simulation.world import LiveRegion, World


class PortCalls(Supply):
    """Runs a process for each turbine that is to be towed, from its berth to its return."""

    def __init__(self, region: LiveRegion, board: JobBoard) -> None:
        self._env, self._board = region.env, board
        self.quay_hours: dict[World, Spans] = {}  # when any team could work there
        self._berths: dict[World, simpy.Resource] = {}
        for world in region.worlds:
            if world not in self._berths:
                berths = simpy.Resource(region.env, capacity=world.scenario.port.berths)
                self._berths |= dict.fromkeys(region.served_by("port", "", world), berths)
        self._berth_of: dict[LiveAsset, Request] = {}
        self._ready: dict[LiveAsset, list[Job]] = {}  # the turbine is towed for the first job

    def is_needed_by(self, job: Job) -> bool:
        return job.step.leg is Leg.TOW_IN

    def obtain(self, job: Job) -> None:
        """Add a job that has its parts to its turbine's port call, and start one if need be."""
        if job.asset in self._ready:
            self._board.leave_queues(job)  # it needs no tug of its own
            self._board.wait_for(job, Cause.OTHER_WORK)
        else:
            self._ready[job.asset] = []
            self._env.process(self._call_at_port(job.asset))
        self._ready[job.asset].append(job)

    def give_up(self, job: Job) -> None:
        """Take out a job that is cancelled, or has lost its part, before any work on it."""
        if job in self._ready.get(job.asset, ()):
            self._ready[job.asset].remove(job)
            self._board.end_leg(job)

    def leave_berth(self, asset: LiveAsset) -> None:
        if (berth := self._berth_of.pop(asset, None)) is not None:
            berth.cancel()
            self._berths[asset.world].release(berth)

    def vacate(self, world: World) -> None:
        """Free the berths of a farm that has closed."""
        for asset in [each for each in self._berth_of if each.world is world]:
            self.leave_berth(asset)

    def _call_at_port(self, asset: LiveAsset) -> Process:
        """Take a berth, tow the turbine in, do its jobs and tow it back, while jobs are ready."""
        board, ready = self._board, self._ready[asset]
        while ready:
            self._berth_of[asset] = self._berths[asset.world].request()
            if (towed := (yield from self._tow_in(asset))) is None:
                self.leave_berth(asset)
                continue
            repaired = yield from self._repair_all(towed, ready)
            board.wait_for(towed, Cause.OTHER_WORK)
            yield self._do_leg(towed, towed.task.steps[towed.step.position + 1])
            for job in repaired:
                board.wait_for(job, Cause.TOW)
                job.go_to(job.task.steps[job.task.main + 2])
                board.end_step(job)
        del self._ready[asset]

    def _tow_in(self, asset: LiveAsset) -> Generator[simpy.Event, object, Job | None]:
        """Get the turbine to its berth. Return the job that it came for; None if no job is left."""
        board, ready, berth = self._board, self._ready[asset], self._berth_of[asset]
        while ready:
            job = ready[0]
            if not berth.triggered:
                board.wait_for(job, Cause.NO_BERTH)
                board.ask_charters(job, job.step, math.inf)
                job.leg_done = has_left = self._env.event()
                yield berth | has_left
                continue
            board.wait_for(job, Cause.NO_BERTH)
            if job.size.is_at_quay:
                board.moor(job)
            else:
                yield self._do_leg(job, job.step)
            if job.is_committed:
                return job
        return None

    def _repair_all(
        self, towed: Job, ready: list[Job]
    ) -> Generator[simpy.Event, object, list[Job]]:
        """Do the jobs in turn, with any that become ready meanwhile. Return the jobs done."""
        repaired: list[Job] = []
        while to_do := [job for job in ready if not _is_made_needless(job, repaired)]:
            work_h = sum(job.size.work_h[job.task.main + 1] for job in to_do)
            job = to_do[0]
            leg_done = self._do_leg(job, job.task.steps[job.task.main + 1])
            if self._calls_ahead(towed):  # so that a tug is there when the work is done
                done_h = self.quay_hours[towed.asset.world].time_after(self._env.now, work_h)
                self._board.ask_charters(towed, towed.task.steps[towed.task.main + 2], done_h)
            yield leg_done
            if job.is_committed and job.is_open:  # it is not open if its farm has closed
                ready.remove(job)
                repaired.append(job)
                self._board.wait_for(job, Cause.OTHER_WORK)
        return repaired

    def _calls_ahead(self, job: Job) -> bool:
        scenario = job.asset.world.scenario
        tugs = [scenario.vessels[n] for n in scenario.vessels_serving(job.task.described.vessel)]
        return all(tug.towing.call_ahead for tug in tugs if tug.towing)

    def _do_leg(self, job: Job, step: Step) -> simpy.Event:
        self._board.wait_for(job, job.wait_reason)
        job.go_to(step)
        self._board.queue(job)
        job.leg_done = leg_done = self._env.event()
        return leg_done


def _is_made_needless(job: Job, repaired: list[Job]) -> bool:
    """Whether another job has renewed this job's part. If so, it is cancelled after the tow out."""
    return any(
        done.task.label.renews and done.part is not None and done.part is job.part
        for done in repaired
    )
