"""Audit many generated scenarios, which takes too long for CI.

    python -m tests.simulation.audit_generated --count 20000 --workers 2

Each seed gives one scenario, and every fifth a cluster, so a long run can be done in parts with
`--first`. Each is also checked for sense (`sense.py`). `--compare` adds the checks that run it
again with a change, which takes four times as long. Every seed that fails is printed.
With `--count 1`, so is its traceback. `--days` makes the runs short, and leaves out the standby and
the booking.
"""

import argparse
import faulthandler
import gc
import sys
import time
import traceback
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import partial
from random import Random
from unittest.mock import patch

import numpy as np
from scipy import stats

from owsim.results.audit.cluster import audit_region
from owsim.results.cluster.adding import roll_up_region
from owsim.scenario import loading
from owsim.simulation.replication import simulate_region
from tests.simulation import sense
from tests.simulation.generated_clusters import FullClusters
from tests.simulation.generated_extras import with_extras, write_files
from tests.simulation.generated_places import PlacedGenerator

CHUNK = 50
HUNG_AFTER_S = 300  # then the run ends, with the place at which it was stuck
ADDITIONS = sense.with_standby, sense.with_booking
READ = {}  # reading the weather takes longer than simulating, so all scenarios share one cache


def check(seed, compare, days=None):
    """Returns the extra share of energy that is lost with a standby, and with a later booking."""
    is_cluster, random = seed % 5 == 4, Random(seed)
    with patch.object(loading, "FileCache", partial(loading.FileCache, used=READ)):
        scenario = (FullClusters if is_cluster else PlacedGenerator)(random, days=days).scenario()
        scenario = with_extras(scenario, random)
        lives = simulate_region(scenario, 0, routes=True)
        rollup = roll_up_region(scenario, lives)
        audit_region(scenario, lives, rollup)
        sense.check_moves(scenario, lives)
        sense.check_hires(lives)
        if not compare:
            return []
        own = rollup.arrays, rollup.labels
        sense.check_forecast(scenario, own)
        sense.check_order(scenario, random, own)
        if days:  # a short run ends before most bookings begin
            return []
        changed = {each.__name__: each(scenario, random) for each in ADDITIONS}
        return [(n, sense.extra_share_lost(scenario, s, own)) for n, s in changed.items() if s]


def check_chunk(compare, days, seeds):
    """The number that fail, and the extra losses. A scenario that is refused has tested nothing."""
    began, failures, extras = time.process_time(), 0, []
    for seed in seeds:
        faulthandler.dump_traceback_later(HUNG_AFTER_S, exit=True)
        try:
            extras += check(seed, compare, days)
        except Exception as error:
            failures += 1
            problem = " ".join(str(error).split())[:300]
            print(f"seed {seed} fails: {type(error).__name__}: {problem}", flush=True)
            if len(seeds) == 1:
                traceback.print_exc()
    faulthandler.cancel_dump_traceback_later()
    cpu_s = time.process_time() - began
    print(f"seeds {seeds[0]} to {seeds[-1]}: {failures} failed, {cpu_s:.0f} s of CPU", flush=True)
    return failures, extras


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--first", type=int, default=0, help="The first seed.")
    parser.add_argument("--count", type=int, default=20_000, help="How many scenarios.")
    parser.add_argument("--workers", type=int, default=1, help="How many processes.")
    parser.add_argument("--compare", action="store_true", help="Run each again with changes.")
    parser.add_argument("--days", type=int, help="Of each run. Default: up to two years.")
    asked = parser.parse_args(arguments)
    seeds = range(asked.first, asked.first + asked.count)
    chunks = [seeds[at : at + CHUNK] for at in range(0, len(seeds), CHUNK)]
    gc.set_threshold(100_000)  # collecting would take a tenth of the time
    write_files()  # here, as a worker would leave its own files behind
    with ExitStack() as stack:
        pool = (
            stack.enter_context(ProcessPoolExecutor(asked.workers)) if asked.workers > 1 else None
        )
        work = partial(check_chunk, asked.compare, asked.days)
        found = list((pool.map if pool else map)(work, chunks))
    failures, costs_availability = sum(count for count, _ in found), False
    print(f"{len(seeds) - failures:,} of {len(seeds):,} scenarios pass.")
    for addition in ADDITIONS if asked.compare and not asked.days else ():
        extra = np.array([x for _, pairs in found for n, x in pairs if n == addition.__name__])
        mean, error = 100 * extra.mean(), 100 * stats.sem(extra)
        print(f"{addition.__name__}: {mean:+.3f} ± {error:.3f} points more lost, in {len(extra):,}")
        costs_availability |= mean > 2 * error
    return int(failures > 0 or costs_availability)


if __name__ == "__main__":
    sys.exit(main())
