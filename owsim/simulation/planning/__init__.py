"""The planners: pure functions from waiting jobs, free resources and a forecast to a plan.

There is one planner for each way of working: `crews/`, `lifts.py` and `tows.py`. `plans.py` says
what a plan is. A planner changes nothing; the vessel that gets a plan claims what it needs.
`estimates.py` looks further ahead, for the decisions about charters and repairs.

Three words name a vessel's moves. A *transit* is between port and an asset, and a *hop* is between
two assets. A *passage* is a move made by itself, before the vessel can work at a new place.
"""
