"""Gathering replications into one dataset as they finish, so that none is held twice.

Roll-ups wait until a chunk of consecutive ones is complete, and are then copied into their rows.
The chunks are the same in whatever order the batches come, and so are the numbers.
"""

import numpy as np
import xarray as xr

from owsim.results.dataset import build_dataset
from owsim.results.rollup import Rollup
from owsim.scenario.loading import Scenario
from owsim.units import Floats

_CHUNK = 50


class DatasetBuilder:
    """Say how many to `expect`, `add` them all, and take the `dataset`; then more, if need be."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._expected = self._copied = 0
        self._waiting: dict[int, Rollup] = {}
        self._arrays: dict[str, Floats] = {}
        self._last_chunk = xr.Dataset()
        farms = scenario.region.farms if scenario.farms else {}
        self.farms = {name: DatasetBuilder(farm) for name, farm in farms.items()}

    def expect(self, count: int) -> None:
        self._expected = count
        for farm in self.farms.values():
            farm.expect(count)

    def add(self, rollups: list[Rollup]) -> None:
        for name, farm in self.farms.items():
            farm.add([rollup.farms[name] for rollup in rollups])
        self._waiting |= {rollup.number: rollup for rollup in rollups}
        while self._waiting.keys() >= set(chunk := range(self._copied, self._copied + _CHUNK)):
            self._copy([self._waiting.pop(number) for number in chunk])
            self._copied = chunk.stop

    def dataset(self) -> xr.Dataset:
        if self._waiting:  # they go on waiting, since more may come to complete their chunk
            self._copy([self._waiting[number] for number in sorted(self._waiting)])
        model = self._last_chunk
        if model.sizes.get("replication") == self._expected:  # the only chunk
            return model
        like = model.variables  # a DataArray, with its coordinates, is slow to take out
        variables = {n: (like[n].dims, rows, like[n].attrs) for n, rows in self._arrays.items()}
        coordinates = {name: like[name] for name in model.coords}
        numbers = {"replication": np.arange(self._expected)}
        return xr.Dataset(variables, coordinates | numbers, model.attrs)

    def _copy(self, rollups: list[Rollup]) -> None:
        self._last_chunk = build_dataset(self._scenario, rollups)
        for name in self._last_chunk.data_vars:
            values = self._last_chunk.variables[name].values
            rows = self._with_room(str(name), values)
            rows[self._copied : self._copied + len(rollups)] = values

    def _with_room(self, name: str, like: Floats) -> Floats:
        earlier = self._arrays.get(name, like[:0])
        if len(earlier) < self._expected:
            self._arrays[name] = np.empty((self._expected, *like.shape[1:]), like.dtype)
            self._arrays[name][: len(earlier)] = earlier
        return self._arrays[name]
