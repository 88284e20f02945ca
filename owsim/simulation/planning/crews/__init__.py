"""Planning the trips of vessels that carry several teams. Begin with `trip.py`, then `trips.py`.

A vessel *drops off* a team at an asset, and later *picks it up*. Each such stop is a *call*. In the
*last round*, the vessel collects all the teams that are still out.

`ties.py` reorders equally urgent jobs, and `routes.py` reorders the teams on one vessel. Both use
`search.py`.
"""
