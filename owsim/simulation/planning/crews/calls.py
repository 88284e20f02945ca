"""The calls of a trip, at which a team leaves or boards, and the moves between them."""

from __future__ import annotations

from owsim.simulation.jobs.visits import Visit
from owsim.simulation.turbines.asset import LiveAsset


class Team:
    """A team on an asset."""

    def __init__(self, visit: Visit, done_h: float, stop_by_h: float) -> None:
        self.visit = visit  # its first visit on this asset
        self.asset = visit.job.asset
        self.done_h = done_h
        self.stop_by_h = stop_by_h  # it must stop work by then, to be collected in its turn
        self.by_base = False  # True if a shuttle flies home between this team and the one before


class Call:
    """A vessel reaches an asset, to drop a team off or to pick it up."""

    def __init__(self, team: Team, is_pickup: bool, arrives_h: float, by_base: bool) -> None:
        self.team, self.asset = team, team.asset
        self.is_pickup, self.arrives_h = is_pickup, arrives_h
        self.by_base = by_base  # whether the vessel comes by way of its base


class TimedMove:
    """One move of a vessel. An origin or a target of None is the vessel's base."""

    def __init__(
        self, origin: LiveAsset | None, target: LiveAsset | None, start_h: float, end_h: float
    ) -> None:
        self.origin, self.target, self.start_h, self.end_h = origin, target, start_h, end_h
