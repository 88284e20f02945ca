"""Where batches are simulated: in this process or in other local ones. See also dask_pool.py.

A replication's numbers depend on its scenario and its number alone, so an executor is free to
finish batches in any order and to repeat one whose worker was lost.
"""

import logging
import os
import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import contextmanager
from functools import cache, lru_cache
from itertools import chain, islice
from numbers import Integral
from typing import Any

from owsim.errors import InputError
from owsim.runs.batches import Batch
from owsim.runs.worker import ExecutorError, Result, pack, start_local_worker, work_on
from owsim.version import __version__, engine

_MOST_WORKERS = 61 if os.name == "nt" else 1024  # Windows cannot wait on more
_WORTH_WORKERS_S = 2.0  # starting them takes about half a second
_WORTH_COMPILING_S = 30.0
_IDLE_LIMIT_S = 60  # until then, the next run finds them ready
_ONE_THREAD = {
    f"{library}_THREADS": "1"
    for library in ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "VECLIB_MAXIMUM")
}


class Executor:
    """Simulates in this process. Subclasses do the same elsewhere."""

    _asked_s = 0.0  # the CPU that all the work given to it so far is expected to take

    def slots(self) -> int:
        """How many batches can be worked on at once."""
        return 1

    def map(
        self, work: Callable[[Batch], Result], batches: Iterable[Batch], estimate_s: float
    ) -> Iterator[tuple[Batch, Result | Exception]]:
        """Each batch as it is finished, with its result or the error that it raised."""
        self._expect(estimate_s)
        threads = _thread_pools(len(sys.modules))
        for batch in batches:
            outcome: Result | Exception
            try:
                with threads.limit(limits=1):  # as in workers, so that sums are in the same order
                    outcome = work(batch)
            except Exception as error:
                outcome = error
            yield batch, outcome

    def close(self) -> None:
        """Abandon whatever is still being worked on."""

    def _expect(self, estimate_s: float) -> None:
        self._asked_s += estimate_s
        if self._asked_s >= _WORTH_COMPILING_S and engine() == "plain":
            _suggest_compiling()


class Pool(Executor):
    """Keeps other processes supplied, with few enough batches under way to bound the memory."""

    def __init__(self) -> None:
        self.under_way: dict[Future[Any], Batch] = {}
        self._last: tuple[Batch, Any] | None = None

    def map(
        self, work: Callable[[Batch], Result], batches: Iterable[Batch], estimate_s: float
    ) -> Iterator[tuple[Batch, Result | Exception]]:
        waiting = iter(batches)
        while True:
            room = 2 * self.slots() - len(self.under_way)
            for _, batch in zip(range(room), waiting, strict=False):
                self.under_way[self.submit(work, self._package(batch), batch.numbers)] = batch
            if not self.under_way:
                return
            # Waking now and then lets in Ctrl-C on Windows, and workers that join a cluster.
            for future in wait(self.under_way, 1.0, FIRST_COMPLETED).done:
                yield self.under_way.pop(future), self.outcome(future)

    def submit(self, work: Callable[[Batch], Any], package: Any, numbers: range) -> Future[Any]:
        raise NotImplementedError

    def share(self, package: bytes) -> Any:
        """What is sent with each batch in the package's stead."""
        return package

    def outcome(self, future: Future[Any]) -> Any:
        error = future.exception()
        if isinstance(error, ExecutorError):
            raise error
        return error or future.result()

    def _package(self, batch: Batch) -> Any:
        packed = self._last[0].scenarios if self._last else ()
        if self._last is None or [*map(id, packed)] != [*map(id, batch.scenarios)]:
            self._last = batch, self.share(pack(batch))
        return self._last[1]


class LocalProcesses(Pool):
    """Fresh interpreters that do not import the caller's script, which thus needs no guard."""

    def __init__(self, workers: int, only_if_worthwhile: bool) -> None:
        super().__init__()
        self._workers = workers
        self._needed = 0  # no more are started than there are batches for
        self._only_if_worthwhile = only_if_worthwhile
        self._pool: Any = None

    def slots(self) -> int:
        return self._workers

    def map(
        self, work: Callable[[Batch], Result], batches: Iterable[Batch], estimate_s: float
    ) -> Iterator[tuple[Batch, Result | Exception]]:
        self._expect(estimate_s)
        if self._only_if_worthwhile and self._asked_s < _WORTH_WORKERS_S:
            yield from Executor.map(self, work, batches, 0.0)
            return
        waiting, lost = iter(batches), []
        first = list(islice(waiting, self._workers))
        self._needed = max(self._needed, len(first))
        for batch, outcome in super().map(work, chain(first, waiting), estimate_s):
            if isinstance(outcome, BrokenExecutor):
                lost.append(batch)
            else:
                yield batch, outcome
        # One death takes all batches under way with it. Alone, only a culprit dies again.
        for batch in lost:
            for _, outcome in super().map(work, [batch], estimate_s):
                if isinstance(outcome, BrokenExecutor):
                    outcome = ChildProcessError("its worker died twice, perhaps for lack of memory")
                yield batch, outcome

    def submit(self, work: Callable[[Batch], Any], package: Any, numbers: range) -> Future[Any]:
        from loky import get_reusable_executor

        # Workers left from an earlier run may hold an older version of the user's module.
        scenarios = self._last[0].scenarios if self._last else ()
        is_stale = self._pool is None and any(each.own_code for each in scenarios)
        try:
            self._pool = get_reusable_executor(
                self._needed,
                timeout=_IDLE_LIMIT_S,
                reuse=False if is_stale else "auto",
                initializer=start_local_worker,
                initargs=(os.getpid(),),
                env=_ONE_THREAD,
            )
            with _deaf_to_interrupts():
                return self._pool.submit(work_on, work, package, numbers, __version__)
        except BrokenExecutor as error:
            failed: Future[Any] = Future()
            failed.set_exception(error)
            return failed

    def close(self) -> None:
        if self.under_way:
            self._pool.shutdown(kill_workers=True)


def local_executor(workers: int | None) -> Executor:
    """None is every core, once there is enough work to pay for starting them."""
    if workers is None:
        from loky import cpu_count  # it knows the limits of containers and batch systems

        count = min(cpu_count(), _MOST_WORKERS)
    elif isinstance(workers, Integral) and 1 <= workers <= _MOST_WORKERS:
        count = int(workers)
    else:
        problem = f"expected a whole number from 1 to {_MOST_WORKERS}"
        remedy = "Leave it out to use all cores."
        raise InputError(problem, key="workers", value=workers, remedy=remedy)
    return Executor() if count == 1 else LocalProcesses(count, workers is None)


@lru_cache(maxsize=1)
def _thread_pools(modules_imported: int) -> Any:
    """Searching the loaded libraries is slow, and only an import can add one."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@cache  # so it is said once
def _suggest_compiling() -> None:
    logging.getLogger("owsim").warning(
        "This is long work for the plain engine. The compiled one is about twice as fast. To get "
        "it, have a C compiler, run `pip install .` in owsim's clone, and use the command `owsim`."
    )


@contextmanager
def _deaf_to_interrupts() -> Iterator[None]:
    """Processes started meanwhile inherit this, so Ctrl-C draws no traceback from their imports."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
