"""Working down the lanes of a fleet: what becomes of an order that a vessel cannot take.

Each function that gets the lanes returns those that are still worth a look.
"""

from __future__ import annotations

from heapq import heappop, heappush

from owsim.simulation.fleet import HiredVessel
from owsim.simulation.order_book import OrderBook
from owsim.simulation.orders import Entry, Lane

Skipped = list[tuple[list[Entry], Entry]]  # out of their heaps until one vessel has chosen

_LONG_QUEUE = 200


def look_past(
    now_h: float,
    book: OrderBook,
    lanes: list[Lane],
    lane: Lane,
    vessel: HiredVessel,
    skipped: Skipped,
) -> list[Lane] | None:
    """Take a lane's first order out for a while, or return None if it is there to be had."""
    entry = lane.heap[0]
    order = entry[1]
    asset = order.asset
    if order.entry is not entry:
        heappop(lane.heap)
    elif asset.taken_until_h > now_h and asset.taken_for is not order:
        heappop(lane.heap)
        book.set_aside(now_h, order)
        # With more teams than turbines, every trip would otherwise go through the whole backlog.
        if len(lane.heap) > _LONG_QUEUE and all(
            each.set_aside and each.taken_for is None for each in lane.assets
        ):
            return without(lanes, lane)
    elif now_h >= vessel.new_jobs_until_h and not order.is_under_way:
        skipped.append((lane.heap, heappop(lane.heap)))
    else:
        return None
    return lanes


def pass_over(lanes: list[Lane], lane: Lane, skipped: Skipped) -> list[Lane]:
    """A lane's first order does not fit the time."""
    if lane.are_alike:
        return without(lanes, lane)
    skipped.append((lane.heap, heappop(lane.heap)))
    return lanes


def without(lanes: list[Lane], lane: Lane) -> list[Lane]:
    lanes = lanes.copy()
    lanes.remove(lane)
    return lanes


def put_back(skipped: Skipped) -> None:
    while skipped:
        heappush(*skipped.pop())
