"""Working down the lanes of a fleet: what becomes of an order that a vessel cannot take."""

from __future__ import annotations

from heapq import heappop, heappush

from owsim.simulation.fleet import HiredVessel
from owsim.simulation.order_book import OrderBook
from owsim.simulation.orders import Entry, Lane

Skipped = list[tuple[list[Entry], Entry]]  # out of their heaps until one vessel has chosen


def is_available(
    now_h: float, book: OrderBook, lane: Lane, vessel: HiredVessel, skipped: Skipped
) -> bool:
    """Whether a lane's first order can be taken. If not, it leaves the lane for a while."""
    entry = lane.heap[0]
    order = entry[1]
    asset = order.asset
    if order.entry is not entry:
        heappop(lane.heap)
    elif asset.taken_until_h > now_h and asset.taken_for is not order:
        heappop(lane.heap)
        book.set_aside(now_h, entry)
    elif now_h >= vessel.new_jobs_until_h and not order.is_under_way:
        skipped.append((lane.heap, heappop(lane.heap)))
    else:
        return True
    return False


def pass_over(lanes: list[Lane], lane: Lane, skipped: Skipped) -> list[Lane]:
    """A lane's first order does not fit the time. Returns the lanes still worth a look."""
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
