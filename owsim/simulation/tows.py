"""A tug's round trip: fetching a turbine to the quay, or taking it back, in one weather window."""

from __future__ import annotations

import math

from owsim.simulation.fleet import HiredVessel
from owsim.simulation.ledger import OWN_CREW
from owsim.simulation.orders import Lane, Leg, Order
from owsim.simulation.spans import INSTANT_H
from owsim.simulation.voyage import SingleJobPlanner


class TowPlanner(SingleJobPlanner):
    def _set_out(self, now_h: float, vessel: HiredVessel, lane: Lane, order: Order) -> bool:
        """If the window holds for the whole round trip."""
        fleet, book, leg = self._fleet, self._book, order.step.leg
        towing = fleet.vessel.towing
        assert towing is not None
        transit_h, tow_h = fleet.transit_h(now_h), fleet.tow_h(leg, now_h)
        back_h = now_h + transit_h + tow_h
        closes_h = fleet.windows.of(lane.rosters).end_of_span_at(now_h)
        if closes_h is None or back_h > min(closes_h, vessel.hard_end_h) + INSTANT_H:
            return False
        if leg is Leg.TOW_IN:
            order.asset.taken_until_h, order.asset.taken_for = math.inf, order
            start_h, moorings_h = now_h + transit_h, towing.disconnect_h
        else:
            book.free_berth(now_h, order)
            start_h, moorings_h = now_h, towing.reconnect_h
            fleet.world.call_at(start_h + tow_h, book.free_assets, [order.asset])
        voyage = self._begin_voyage(now_h, vessel, transit_h + tow_h - moorings_h)
        order.remaining_h = tow_h
        book.record_visit(now_h, order, voyage.number, OWN_CREW, 0, 0, now_h, start_h, tow_h)
        voyage.homecoming.set(back_h)
        return True
