"""Turbines, cables and substations: how they fail, age and fall due for service.

Begin with `asset.py`, which is their process, and then `failures.py`.

- A *part* may have several identical *copies* on one asset, and can fail in several *modes*.
- A *source* produces the failures of one mode on one copy, by one mechanism such as wear.
- A *defect* is a failure that has not struck yet, but can be found and repaired.
- To *renew* a part is to make it as good as new.
"""
