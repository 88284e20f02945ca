"""Decides when a vessel that stays offshore leaves for work that is out of its reach.

The vessel makes such a passage if that saves more than it costs. All the times here are assumed.
"""

from __future__ import annotations

from typing import Final

from owsim.simulation.jobs.job import Job, Place
from owsim.simulation.jobs.queues import JobQueue, have_jobs
from owsim.simulation.planning.sailing import Pace
from owsim.simulation.resources.hires import Hire, Hires
from owsim.simulation.turbines.asset import LiveAsset
from owsim.units import HOURS_PER_DAY

_LEAST_STAY_H: Final = 2 * HOURS_PER_DAY  # or four passages if longer, while work remains here
_LONGEST_STAY_H: Final = 7 * HOURS_PER_DAY  # the most that the work at one place is taken to need
_PATIENCE_H: Final = 14 * HOURS_PER_DAY  # a job this old gets a passage, even at a loss


class _Work:
    """The jobs that wait near one place. `add_up` totals them, only when a decision needs it."""

    def __init__(self, place: LiveAsset) -> None:
        self.place = place
        self.jobs: list[Place] = []
        self.is_added_up = False
        self.oldest_h = 0.0  # when the first of them was raised
        self.hours = self.loss_per_h = 0.0

    def add_up(self, now_h: float) -> None:
        stake_mw: dict[LiveAsset, float] = {}  # an asset counts once, with its worst job
        oldest_h, hours = now_h, 0.0
        for place in self.jobs:
            job = place.job
            hours += job.remaining_h
            if job.raised_h < oldest_h:
                oldest_h = job.raised_h
            if job.power_at_stake_mw and job.power_at_stake_mw > stake_mw.get(job.asset, 0.0):
                stake_mw[job.asset] = job.power_at_stake_mw
        held_back_mw: float = sum(stake_mw.values())
        self.oldest_h, self.hours, self.is_added_up = oldest_h, hours, True
        self.loss_per_h = held_back_mw * self.place.world.revenue_per_mw(now_h, now_h + 1.0)


class Passages:
    """Chooses passages for the vessels of one entry, from the queues of all their farms."""

    def __init__(self, hires: Hires, cost_per_h: float, work_per_h: float) -> None:
        """`work_per_h` is how many hours of work a vessel's teams do in an average hour."""
        self._hires, self._cost_per_h, self._work_per_h = hires, cost_per_h, work_per_h
        self.farms: dict[int, tuple[list[JobQueue], bool]] = {}  # the flag is `Pace.is_compact`

    def destination(self, hire: Hire, pace: Pace, now_h: float) -> LiveAsset | None:
        """Return where the vessel should go now; None if it should stay."""
        assert hire.at is not None
        if now_h < hire.arrived_h + _LEAST_STAY_H and self._has_work_in_farm(hire.at.farm):
            return None  # the loop below would say the same, more slowly
        if self._are_all_in_reach(pace):
            return None
        here = _Work(hire.at)
        best, most_gain = None, -1.0
        for there in self._work_elsewhere(here, hire, pace):
            passage_h = pace.hop_h(hire.at, there.place)
            if here.jobs and now_h < hire.arrived_h + max(_LEAST_STAY_H, 4.0 * passage_h):
                continue
            if not here.is_added_up:
                here.add_up(now_h)
            there.add_up(now_h)
            gain = self._gain(here, there, passage_h, now_h)
            if there.oldest_h < min(now_h - _PATIENCE_H, here.oldest_h):
                gain = max(gain, 0.0)
            if gain >= 0.0 and gain > most_gain:
                best, most_gain = there.place, gain
        return best

    def _are_all_in_reach(self, pace: Pace) -> bool:
        """Whether each farm with waiting jobs is wholly within reach of one of the vessels."""
        for farm, (queues, is_compact) in self.farms.items():
            if not (is_compact and self.is_attended(farm, pace)) and have_jobs(queues):
                return False
        return True

    def is_attended(self, farm: int, pace: Pace) -> bool:
        """Whether some vessel is at this farm or at a neighbour, or is bound there."""
        for hire in self._hires.called:
            if hire.at is not None and pace.are_neighbours(hire.at.farm, farm):
                return True
        return False

    def _has_work_in_farm(self, farm: int) -> bool:
        """Whether a job waits in this farm that a vessel anywhere in it could reach."""
        queues, is_compact = self.farms[farm]
        return is_compact and have_jobs(queues)

    def _gain(self, here: _Work, there: _Work, passage_h: float, now_h: float) -> float:
        """Return the revenue that going would save there, less the cost and the losses here."""
        cost = passage_h * self._cost_per_h
        if not here.jobs:  # go once the losses so far, or a day's, would pay for the passage
            return there.loss_per_h * max(now_h - there.oldest_h, HOURS_PER_DAY) - cost
        saved = there.loss_per_h * self._stay_h(here)
        lost = here.loss_per_h * (2.0 * passage_h + self._stay_h(there))
        return saved - lost - 2.0 * cost if saved > 0.0 else -1.0

    def _stay_h(self, work: _Work) -> float:
        return min(work.hours / self._work_per_h, _LONGEST_STAY_H)

    def _work_elsewhere(self, here: _Work, hire: Hire, pace: Pace) -> list[_Work]:
        """Add nearby jobs to `here`, and return the rest by place, unless a sister ship is near."""
        far: list[tuple[Place, int, list[Place]]] = []
        for first, jobs in self._waiting():
            if pace.is_near(here.place, first.job.asset):
                here.jobs += jobs
            elif not self._is_near_sister(first.job.asset, hire, pace):
                far.append((first, len(far), jobs))
        places: list[_Work] = []
        for first, _, jobs in sorted(far):  # so that a place is centred on its most urgent job
            if (work := _work_near(first.job, places, pace)) is None:
                places.append(work := _Work(first.job.asset))
            work.jobs += jobs
        return places

    def _is_near_sister(self, asset: LiveAsset, hire: Hire, pace: Pace) -> bool:
        for other in self._hires.called:
            if other is not hire and other.at is not None and pace.is_near(other.at, asset):
                return True
        return False

    def _waiting(self) -> list[tuple[Place, list[Place]]]:
        """Return the waiting jobs in groups, each with its most urgent job.

        All the jobs of a compact farm form one group. Elsewhere, each job is a group by itself.
        """
        groups: list[tuple[Place, list[Place]]] = []
        for queues, is_compact in self.farms.values():
            first: Place | None = None
            jobs: list[Place] = []
            for queue in queues:
                if queue.places:
                    jobs += queue.places
                    if first is None or queue.places[0].turn < first.turn:
                        first = queue.places[0]
            if not is_compact:
                groups += [(place, [place]) for place in jobs]
            elif first is not None:
                groups.append((first, jobs))
        return groups


def _work_near(job: Job, places: list[_Work], pace: Pace) -> _Work | None:
    for work in places:
        if pace.is_near(work.place, job.asset):
            return work
    return None
