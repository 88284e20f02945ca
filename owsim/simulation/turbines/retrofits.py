"""A campaign that replaces a part once on each turbine."""

from __future__ import annotations

from owsim.schema.equipment import Retrofit
from owsim.simulation.jobs.job import Job
from owsim.simulation.jobs.tasks import PreparedTask
from owsim.simulation.streams import Purpose, Streams
from owsim.simulation.turbines.failures import LivePart, draw_size


class TurbineRetrofit:
    """One retrofit on one turbine. The parts change only when its job is finished."""

    def __init__(self, streams: Streams, task: PreparedTask, parts: list[LivePart]) -> None:
        assert isinstance(task.described, Retrofit)
        self._streams = streams
        self._task = task
        self._parts = parts  # every copy of every part that it replaces
        self._rate_scale: float = task.described.failure_rate_scale

    def fall_due(self, number: int) -> None:
        """Raise the job on the turbine and not on a part, so that no renewal cancels it."""
        task, part = self._task, self._parts[0]
        key = self._streams.key("retrofit", task.label.name)
        size = draw_size(self._streams, task, key, part.asset, Purpose.JOB, number)
        part.board.raise_job(task, part.asset, size, on_finish=self._fit_new_parts)

    def _fit_new_parts(self, job: Job) -> None:
        for part in self._parts:
            part.renewed_rate_scale = self._rate_scale
            part.repaired(job, 1.0)
