"""Vessels: a process for each one on hire, and a module for each way of working.

Begin with `vessel.py`, then `fleet.py` and `hiring.py`. Every module here is imported when a
replication is set up, so a new way of working needs no other mention in the engine.

A *way of working* is a subclass of `Fleet`, which plans, and one of `HiredVessel`, which carries
the plans out. A *voyage* lasts from when a vessel takes a plan until it is idle again. In this
folder, `real` holds the calm spells that really come, and is None under a perfect forecast.
"""
