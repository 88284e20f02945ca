"""Runs the clock, and gives processes their ways to wait.

SimPy's timeouts take a delay, while `until` takes a time of the run. An `Alarm` is a sleep that
other processes can cut short. An `Appointment` calls a function, and needs no process.
"""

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
    """Process every event that comes before `end_h`, and leave the clock there."""
    peek, step = env.peek, env.step
    while (now_h := peek()) < end_h:
        env.now = now_h
        step()
    if end_h > env.now:
        env.run(until=end_h)  # no event is left before then, so this only moves SimPy's clock
    env.now = end_h


def until(env: Environment, time_h: float) -> Timeout:
    """Return a timeout that ends at `time_h`, or at once if that time has passed."""
    now_h = env.now
    delay_h = time_h - now_h if time_h > now_h else 0.0
    if now_h + delay_h < time_h:  # rounding would wake the process just before its time is due
        delay_h = math.nextafter(delay_h, math.inf)
    return Timeout(env, delay_h)


def next_midnight_h(now_h: float) -> float:
    """Return the time at which tomorrow starts."""
    return ((now_h + INSTANT_H) // HOURS_PER_DAY + 1.0) * HOURS_PER_DAY


class Appointment:
    """Calls `action` at the earliest time asked for, after all other events of that instant."""

    def __init__(self, env: Environment, action: Callable[[], None]) -> None:
        self._env, self._action = env, action
        self._time_h = math.inf
        self._timeout: Timeout | None = None  # the valid timeout; earlier ones are ignored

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
        self._time_h = -math.inf  # so that `no_later_than` has no effect during the action
        self._action()

    def move_to(self, time_h: float) -> None:
        """Set the next time, even a later one. The action must end by calling this."""
        self._time_h = math.inf
        self.no_later_than(time_h)


class Alarm:
    """Lets one process sleep until a time, and lets others wake it sooner."""

    def __init__(self, env: Environment) -> None:
        self._env = env
        self._time_h = -math.inf  # when the sleep ends; minus infinity while the process is awake
        self._sleeper: RunningProcess | None = None
        self._call: Event | None = None  # the event from `call`, if the process waits on that
        self._reminder: Event | None = None
        self._reminder_h = math.inf

    def sleep_until(self, time_h: float) -> Process:
        """Sleep until `time_h`, which may be infinite, or until woken.

        The process is not told why it woke, so it must check what is due.
        """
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
        """Return an event that fires when the process is woken, or at `by_h` at the latest.

        This is quicker than `sleep_until` if the process is woken often while `by_h` stays the
        same, because the timeout is reused.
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
