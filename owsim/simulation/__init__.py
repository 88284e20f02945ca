"""The engine: one life of a region's wind farms, as SimPy processes. Time is in hours.

Follow a gearbox failure through it:

1. `turbines/asset.py`: the turbine's process sleeps until one of its parts fails, at random
   (`random_failures.py`) or by wear (`wear.py`). Both end in `FailureSource.fail` (`failures.py`).
2. `jobs/board.py`: `raise_job` stops the turbine. The job waits for its response time and its part
   (`resources/parts.py`), and joins the jack-up's queue.
3. `vessels/charters.py` asks the policy (`decisions/policy.py`) whether to call a jack-up.
4. `coordinator.py` wakes when the vessel could set out. Through `SingleJobFleet.plan`
   (`vessels/fleet.py`) it gets a plan from `planning/lifts.py`, and hands it to the vessel.
5. `vessels/jack_ups.py`: the vessel's process sails, jacks up and works. When the work ends,
   `end_work` in `jobs/board.py` closes the job, and the turbine restarts.

Each step writes what has happened to `ledger.py`. `replication.py` sets all this up and runs it.
`today.py` raises the jobs that are open already when the run starts.

These words are used throughout. Other terms are explained where a folder or a module opens.

- An *asset* is a turbine, a cable or a substation.
- A *world* is one farm with its weather and its ledger. A *region* is all the farms of a run.
- `described` is the scenario's entry for a thing, and a `Live...` class is that thing during a run.
- An *instant* is a moment of the run, within `INSTANT_H`. Many events can share one.
- To *close the books* is to write the rows for whatever is under way when a farm's run ends.

Imports point one way: access, then turbines and jobs, resources, planning, decisions and vessels.
"""
