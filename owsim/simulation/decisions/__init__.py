"""The planner's decisions: which job goes first, and whether to call, release or repair.

Begin with `policy.py`, which holds the built-in rules and is what users extend. A policy sees the
engine only through `views.py`. `asking.py` asks the questions, and checks the answers.
"""
