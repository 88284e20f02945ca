"""What every part of one replication shares: the scenario, the clock, the weather, the ledger."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from typing import Any

import simpy
from simpy.events import NORMAL

from owsim.scenario.loading import Scenario
from owsim.simulation.calendar import shared_calendar
from owsim.simulation.conditions import Conditions
from owsim.simulation.journal import Journal
from owsim.simulation.ledger import Ledger
from owsim.simulation.streams import Streams

_DAYS_BEYOND = 62  # further than any plan looks ahead


class World:
    def __init__(self, scenario: Scenario, replication: int) -> None:
        self.scenario = scenario
        days_beyond = _DAYS_BEYOND + int(_longest_warning_days(scenario))
        self.calendar = shared_calendar(scenario.run.start, scenario.run.years, days_beyond)
        self.streams = Streams(scenario.run.seed, replication)
        self.conditions = Conditions(scenario, self.calendar, replication, self.streams.weather())
        self.ledger = Ledger()
        self.journal = Journal()
        self.env = simpy.Environment()
        self.voyage_numbers = itertools.count()
        self.hire_numbers = itertools.count()

    def call_at(self, time_h: float, action: Callable[[float, Any], None], subject: Any) -> None:
        """Call `action(time_h, subject)` then. It gets the exact time, not the clock's sum."""
        env = self.env
        delay_h = time_h - env.now
        timeout = simpy.Timeout(env, delay_h if delay_h > 0.0 else 0.0)
        timeout.callbacks.append(lambda _: action(time_h, subject))


class Alarm:
    """One SimPy timeout that is set again and again, at half the cost of a new one each time."""

    __slots__ = ("_callbacks", "_env", "_timeout", "time_h")

    def __init__(self, env: simpy.Environment, action: Callable[[simpy.Event], None]) -> None:
        self._env = env
        self._callbacks = [action]
        self._timeout = env.timeout(0)
        self.time_h = -math.inf  # as last set: exact, unlike the clock's sum

    def set(self, time_h: float) -> None:
        """This overrules a setting that has yet to ring."""
        env, timeout = self._env, self._timeout
        delay_h = time_h - env.now
        if delay_h < 0.0:
            delay_h = 0.0
        if timeout.callbacks is None:
            env.schedule(timeout, NORMAL, delay_h)
        elif time_h != self.time_h:
            timeout.callbacks = []  # SimPy cannot withdraw it, so it rings for nobody
            timeout = self._timeout = simpy.Timeout(env, delay_h)
        timeout.callbacks = self._callbacks
        self.time_h = time_h


def _longest_warning_days(scenario: Scenario) -> float:
    """A defect may show this long before a failure that lies beyond the end of the run."""
    parts = [part for design in scenario.plant.designs.values() for part in design.parts]
    monitors = [mode.failure.monitoring for part in parts for mode in part.modes]
    return max((monitoring.warning_days for monitoring in monitors if monitoring), default=0.0)
