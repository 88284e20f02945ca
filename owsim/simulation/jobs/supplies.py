"""What a job's main step must have before it queues for a vessel."""

from __future__ import annotations

from abc import ABC, abstractmethod

from owsim.simulation.jobs.job import Job


class Supply(ABC):
    """The go-ahead, the parts or a berth. The job board takes a job through them in turn."""

    @abstractmethod
    def is_needed_by(self, job: Job) -> bool: ...

    @abstractmethod
    def obtain(self, job: Job) -> None:
        """Begin the job's wait for this supply, and call `JobBoard.proceed` when it is over."""

    @abstractmethod
    def give_up(self, job: Job) -> None:
        """Free whatever the job has or awaits here. It is cancelled, or lost an earlier supply."""

    def rank_again(self, job: Job) -> None:  # noqa: B027 - most supplies take no notice
        """Take note that a job's power at stake has changed."""

    def hand_over(self, job: Job) -> None:  # noqa: B027
        """Let the job keep this supply for good, because a vessel has been sent for it."""
