"""What all fleets draw on: the job board, and the region's people, parts and berths."""

from __future__ import annotations

import math

from owsim.simulation.clock import Alarm
from owsim.simulation.jobs.board import JobBoard
from owsim.simulation.resources.parts import PartsDesk
from owsim.simulation.resources.port_calls import PortCalls
from owsim.simulation.resources.technicians import Workforce
from owsim.simulation.world import LiveRegion, World


class Shore:
    """Holds the shared resources, and adds the parts and the berths to the board's supplies."""

    def __init__(self, region: LiveRegion, board: JobBoard) -> None:
        self.board = board
        self.workforce = Workforce(region)
        self.parts = PartsDesk(region, board)
        self.ports = PortCalls(region, board)
        board.supplies.append(self.parts)
        if any(world.has_tows for world in region.worlds):
            board.supplies.append(self.ports)
        self.short_of_teams: list[Alarm] = []  # wakes each quay that lacks a team

    def wake_quays(self) -> None:
        """Wake the quays that lack a team, because technicians are back at their base."""
        while self.short_of_teams:
            self.short_of_teams.pop().wake_for(-math.inf)

    def close_books(self, world: World) -> None:
        """Stop recording the pools and stocks that end with this farm, and free its berths."""
        self.workforce.close_books(world)
        self.parts.close_books(world)
        self.ports.vacate(world)
