"""Orders that stay out of the lanes because many of their kind are ahead on the same asset.

A vessel passes over the orders of assets that are taken. In a small farm with a long backlog it
would go through all of them on every trip, though only the first few could be next.
"""

from __future__ import annotations

from collections import Counter
from heapq import heappop, heappush

from owsim.simulation.assets import AssetState
from owsim.simulation.orders import Entry, Order, Step

Kind = tuple[AssetState, Step]
HeldBack = dict[Kind, list[Entry]]  # heaps

_MOST_OF_A_KIND = 20


def hold_back(passed_over: list[Entry], held_back: HeldBack) -> list[Entry]:
    """Returns those of one asset's orders that are to queue again."""
    if len(passed_over) <= _MOST_OF_A_KIND:
        return passed_over
    first = []
    seen: Counter[Step] = Counter()
    for entry in sorted(passed_over):
        order = entry[1]
        if order.is_open:
            seen[order.step] += 1
            # Unless they are alike, a later one may fit a window that the first never will.
            are_alike = all(lane.are_alike for lane in order.step.lanes)
            if seen[order.step] <= _MOST_OF_A_KIND or not are_alike:
                first.append(entry)
            else:
                heappush(held_back.setdefault((order.asset, order.step), []), entry)
    return first


def take_next(held_back: HeldBack, kind: Kind) -> Order | None:
    while heap := held_back.get(kind):
        order = heappop(heap)[1]
        if order.is_open:
            return order
    held_back.pop(kind, None)
    return None
