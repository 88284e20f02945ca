"""Random streams by name, so that no draw depends on what else is simulated.

The generator, Philox, has a key and a counter. The key comes from the stream's name, and setting
the counter jumps to any place in the stream. So the nth failure of a mode on a turbine gets the
same random numbers under every strategy.
"""

from __future__ import annotations

import hashlib
from enum import IntEnum
from functools import lru_cache

import numpy as np


class Purpose(IntEnum):
    """What a draw is for. Each purpose has its own stream, even under the same name."""

    TIMING = 0
    JOB = 1
    DETECTION = 2
    PLANNED_JOB = 3
    THINNING = 4


@lru_cache(maxsize=8192)
def name_key(*name: object) -> int:
    """Return a 64-bit key for a name, which is the same in every process and on every machine."""
    return int.from_bytes(hashlib.blake2b(repr(name).encode(), digest_size=8).digest(), "little")


class Streams:
    """The random numbers of one replication."""

    def __init__(self, seed: int, replication: int, farm: str = "") -> None:
        """Each farm of a cluster has its own streams. All share the weather and its forecast."""
        self._region = (seed, replication)
        self._run: tuple[object, ...] = (seed, replication, farm) if farm else self._region
        self._bits = np.random.Philox(0)
        self._generator = np.random.Generator(self._bits)
        self._state = {**self._bits.state, "buffer": (0, 0, 0, 0)}

    def key(self, *name: object) -> int:
        return name_key(*self._run, *name)

    def weather(self) -> np.random.Generator:
        return np.random.default_rng(name_key(*self._region, "weather"))

    def of_forecast(self, quantity: str) -> np.random.Generator:
        return np.random.default_rng(name_key(*self._region, "forecast", quantity))

    def of_pool(self, name: str) -> np.random.Generator:
        return np.random.default_rng(self.key("attendance", name))

    def of_vessel(self, name: str, number: int) -> np.random.Generator:
        return np.random.default_rng(self.key("breakdowns", name, number))

    def at(self, key: int, asset_key: int, purpose: Purpose, place: int = 0) -> np.random.Generator:
        """Return the generator, set to a place in a stream. It is valid until the next call."""
        self._state["state"] = {"key": (key, asset_key), "counter": (0, 0, place, int(purpose))}
        self._bits.state = self._state  # type: ignore[assignment]
        return self._generator
