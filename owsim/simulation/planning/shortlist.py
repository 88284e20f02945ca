"""A planner's own copy of the queues, which it can work down without changing them."""

from __future__ import annotations

from bisect import bisect_left, bisect_right, insort
from typing import Final

from owsim.simulation.jobs.job import Job, Place
from owsim.simulation.jobs.queues import TURN, Backlog, JobQueue
from owsim.simulation.turbines.asset import LiveAsset

# How many jobs of one line a plan may refuse. Without a limit, every plan would go through the
# whole of a long backlog.
_MOST_REFUSED: Final = 10


class _Pile:
    """The part of one queue that the planner has not dealt with yet."""

    def __init__(self, queue: JobQueue) -> None:
        self.queue = queue
        self.places = queue.places.copy()  # sorted
        self.is_in_round = False
        self.skipped: list[Place] = []  # in this round


class Shortlist:
    """Offers the waiting jobs, most urgent first, in as many rounds as the planner needs.

    After `most_urgent` has offered a job, call `take`, `pass_over`, `skip_job` or `skip_queue`.
    """

    def __init__(self, backlog: Backlog, queues: list[JobQueue]) -> None:
        self._backlog = backlog
        self._piles = [_Pile(queue) for queue in queues if queue.places]
        self._offered: _Pile | None = None  # the pile whose first job is on offer
        # The jobs that have moved up from a line into a pile. Each has the number of jobs ahead of
        # it in its line that were refused.
        self._brought_in: dict[tuple[_Pile, Job], int] = {}
        self._taken: set[Job] = set()
        self._claimed: set[LiveAsset] = set()
        self.passed_over: list[Job] = []  # the jobs whose asset another job holds

    def has_jobs(self) -> bool:
        for pile in self._piles:  # noqa: SIM110 - a generator takes longer than the whole loop
            if pile.places or pile.skipped:
                return True
        return False

    def equally_urgent(self, most: int) -> list[Job]:
        """Return the jobs with power at stake that tie for the highest rank, oldest first.

        The list is empty unless there are between two and `most` such jobs.
        """
        tied: list[Place] = []
        for pile in self._piles:
            for place in pile.queue.places[: most + 1]:
                if place.job.power_at_stake_mw == 0.0:
                    continue
                if tied and not place.ties_with(tied[0]):
                    if tied[0].turn < place.turn:
                        break
                    tied.clear()
                if place not in tied:
                    tied.append(place)
        if not 2 <= len(tied) <= most:
            return []
        tied.sort(key=TURN)
        return [place.job for place in tied]

    def in_order(self, jobs: list[Job]) -> Shortlist:
        """Return a fresh shortlist that offers these equally urgent jobs in the given order."""
        fresh = Shortlist(self._backlog, [pile.queue for pile in self._piles])
        numbers = sorted([job.serial for job in jobs])
        for job, number in zip(jobs, numbers, strict=True):
            if (old := job.place) is not None and number != job.serial:
                queues = self._backlog.queues_of[job.step]
                for pile in fresh._piles:
                    if pile.queue in queues:
                        # A job that has taken over this job's turn stands after it.
                        del pile.places[bisect_left(pile.places, old.turn, key=TURN)]
                        insort(pile.places, Place(job, number, old.line), key=TURN)
        return fresh

    def begin_round(self, queues: set[JobQueue] | None = None) -> None:
        """Begin a round of these queues, or of all. Skipped jobs are offered again."""
        for pile in self._piles:
            while pile.skipped:
                insort(pile.places, pile.skipped.pop(), key=TURN)
            pile.is_in_round = queues is None or pile.queue in queues

    def most_urgent(self) -> Job | None:
        """Offer the first job of this round whose asset is free; None if no job is left."""
        while True:
            first: Place | None = None
            for pile in self._piles:
                if pile.is_in_round and pile.places:
                    place = pile.places[0]
                    if first is None or place.turn < first.turn:
                        first, self._offered = place, pile
            if first is None:
                return None
            job = first.job
            if job in self._taken:  # through another fleet's queue, or by bundling
                self._pop(False)
            elif (job.asset.claims or job.asset in self._claimed) and not job.step.is_in_port:
                self.pass_over()
            else:
                return job

    def take(self) -> None:
        """Note that the job on offer is in the plan, and has its asset to itself."""
        job = self._pop(False).job
        self._taken.add(job)
        self._claimed.add(job.asset)

    def pass_over(self) -> None:
        """Note that the job on offer must wait for other work on its asset."""
        self.passed_over.append(self._pop(True).job)

    def skip_job(self) -> None:
        """Skip the job on offer for this round, for a reason that concerns that job alone.

        The rest of its line is skipped too, unless another job on its asset is half done.
        """
        pile = self._on_offer()
        has_others = self._backlog.has_other_under_way(pile.places[0].job)
        pile.skipped.append(self._pop(False) if has_others else pile.places.pop(0))

    def skip_queue(self) -> None:
        """Skip the whole queue for this round, as there is no team or time for its first job."""
        self._on_offer().is_in_round = False

    def lines_on(self, asset: LiveAsset) -> list[list[Place]]:
        """Return the asset's lines of waiting jobs, except a line whose only job is taken."""
        lines = self._backlog.lines_on[asset].values()
        return [line for line in lines if len(line) > 1 or line[0].job not in self._taken]

    def is_taken(self, job: Job) -> bool:
        return job in self._taken

    def take_other(self, job: Job) -> None:
        """Note that a job from `lines_on` is in the plan."""
        self._taken.add(job)

    def _on_offer(self) -> _Pile:
        assert self._offered is not None
        return self._offered

    def _pop(self, is_passed_over: bool) -> Place:
        """Take the job on offer out of its pile, and bring in the next of its line."""
        pile = self._offered
        assert pile is not None
        place = pile.places.pop(0)
        if len(place.line) > 1:
            self._bring_in_next(pile, place.job, place.line, is_passed_over)
        return place

    def _bring_in_next(
        self, pile: _Pile, job: Job, line: list[Place], is_passed_over: bool
    ) -> None:
        assert job.place is not None
        refused = self._brought_in.get((pile, job), 0) + (0 if job in self._taken else 1)
        if refused <= _MOST_REFUSED:
            position = bisect_right(line, job.place)
            following = line[position] if position < len(line) else None
        else:
            behind = [each for each in self._backlog.under_way_with(job) if job.place < each]
            following = min(behind) if behind else None
        if following is None or (pile, following.job) in self._brought_in:
            return
        # After a job that is passed over, the rest of the line would be too. Offer the next job
        # only if it causes downtime itself, so that its wait gets a cause.
        if not is_passed_over or _adds_downtime(following.job, job):
            self._brought_in[pile, following.job] = refused
            insort(pile.places, following)


def _adds_downtime(job: Job, older: Job) -> bool:
    """Whether a job causes downtime of its own, which the older job's stop does not cover."""
    is_covered = older.fault is not None and older.fault.output == 0.0
    return job.power_at_stake_mw > 0.0 and not is_covered
