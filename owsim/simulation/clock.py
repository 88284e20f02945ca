"""Running the clock, and the ways to wait for a time of the run."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator

from simpy import Event, Interrupt, Timeout
from simpy import Process as RunningProcess

from owsim.simulation.access.spans import INSTANT_H
from owsim.simulation.environment import Environment
from owsim.units import HOURS_PER_DAY

Process = Generator[Event, object, None]


def run_until(env: Environment, end_h: float) -> None:
    """Let everything happen that comes before a time."""
    peek, step = env.peek, env.step
    while (now_h := peek()) < end_h:
        env.now = now_h
        step()
    if end_h > env.now:
        env.run(until=end_h)  # nothing is left to happen, but SimPy's own clock moves on
    env.now = end_h


def until(env: Environment, time_h: float) -> Timeout:
    """The timeout that ends at a time, or at once if that has passed."""
    delay_h = time_h - env.now
    return Timeout(env, delay_h if delay_h > 0.0 else 0.0)


def next_midnight_h(now_h: float) -> float:
    """The start of tomorrow."""
    return ((now_h + INSTANT_H) // HOURS_PER_DAY + 1.0) * HOURS_PER_DAY


class Appointment:
    """Does something at a time that others may bring forward, after all else in that instant."""

    def __init__(self, env: Environment, action: Callable[[], None]) -> None:
        self._env, self._action = env, action
        self._time_h = math.inf
        self._timeout: Timeout | None = None  # any other that rings has been replaced

    def no_later_than(self, time_h: float) -> None:
        if time_h < self._time_h:
            self._time_h = time_h
            self._ring_at(time_h)

    def _ring_at(self, time_h: float) -> None:
        self._timeout = timeout = until(self._env, time_h)
        timeout.callbacks.append(self._ring)

    def _ring(self, timeout: Event) -> None:
        if timeout is not self._timeout:
            return
        if (next_h := self._env.peek()) <= self._time_h + INSTANT_H:
            self._ring_at(next_h)
            return
        self._time_h = -math.inf  # the action itself may ask for any time, to no effect
        self._action()

    def move_to(self, time_h: float) -> None:
        """The action ends with this, to say when it is next due."""
        self._time_h = math.inf
        self.no_later_than(time_h)


class Alarm:
    """Lets one process sleep until a time, and lets others wake it sooner."""

    def __init__(self, env: Environment) -> None:
        self._env = env
        self._time_h = -math.inf  # until which the process sleeps, if it does
        self._sleeper: RunningProcess | None = None
        self._call: Event | None = None  # for which it waits, if it is on call
        self._reminder: Event | None = None
        self._reminder_h = math.inf

    def sleep_until(self, time_h: float) -> Process:
        """The time may be infinite. On waking, the process must look at what is due."""
        if time_h == math.inf:
            yield self.call()
            return
        self._time_h, self._sleeper, self._call = time_h, self._env.active_process, None
        try:
            yield until(self._env, time_h)
        except Interrupt:
            return
        self._time_h = -math.inf

    def call(self, by_h: float = math.inf) -> Event:
        """The event on which a process waits until it is woken, at the latest at that time.

        This is quicker than `sleep_until` for one that is woken many times before the same time.
        """
        if by_h != self._reminder_h:
            self._reminder_h, self._reminder = by_h, None
            if by_h < math.inf:
                self._reminder = reminder = until(self._env, by_h)
                reminder.callbacks.append(self._remind)
        self._time_h = by_h
        self._call = call = Event(self._env)
        return call

    def _remind(self, reminder: Event) -> None:
        if reminder is self._reminder:
            self._reminder_h, self._reminder = math.inf, None
            if self._call is not None:
                self.wake_for(-math.inf)

    def wake_for(self, time_h: float) -> None:
        """Wake the process now, if it would otherwise sleep through that time."""
        if time_h < self._time_h:
            self._time_h = -math.inf
            if self._call is not None:
                self._call.succeed()
            elif self._sleeper is not None:
                self._sleeper.interrupt()
