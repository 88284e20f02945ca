"""From a replication's ledger to figures, and from many replications to statistics.

Begin with rollup.py, which sums one ledger into small arrays: a roll-up. dataset.py stacks the
roll-ups of all replications, and tables.py groups them for the user.
"""
