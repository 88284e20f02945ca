"""When vessels are on hire: by the calendar, or on demand.

The vessels of a kind are a SimPy resource. A hire holds one of them from its call to its release.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import simpy

from owsim.scenario.feasibility import distance_km, sailing_h
from owsim.schema.vessels import Charter, Vessel
from owsim.simulation.fleet import Fleet, HiredVessel
from owsim.simulation.orders import Leg, Order
from owsim.simulation.spans import ALWAYS, INSTANT_H, NEVER, Spans
from owsim.simulation.world import World
from owsim.units import HOURS_PER_DAY


def fixed_hires(world: World, vessel: Vessel) -> list[tuple[float, float, float]]:
    """The start, end and mobilisation cost of each hire that the calendar fixes."""
    calendar = world.calendar
    if vessel.season:
        season = calendar.season(vessel.season)
        return [(*span, vessel.season.mobilisation_cost) for span in season.after(0)]
    hires = []
    for campaign in vessel.campaigns.values():
        years_until_end = max(calendar.start.year + calendar.years - campaign.start.year, 0) + 1
        years = np.arange(0, years_until_end, campaign.every_years or years_until_end)
        for start_h in calendar.months_after(campaign.start, 12 * years).tolist():
            if (end_h := start_h + campaign.days * HOURS_PER_DAY) > 0:
                hires.append((max(start_h, 0.0), end_h, campaign.mobilisation_cost))
    return sorted(hires) if vessel.campaigns else [(0.0, math.inf, 0.0)]


def port_calls(world: World, vessel: Vessel) -> tuple[Spans, float]:
    """When a vessel is away to change its crew, and the share of each call that is sailing."""
    change = vessel.crew_change
    if change is None:
        return NEVER, 0.0
    both_ways_h = 2 * sailing_h(distance_km(world.scenario, vessel), vessel.speed_kn)
    interval_h = change.every_days * HOURS_PER_DAY
    start_h = np.arange(interval_h, world.calendar.hours, interval_h)
    away_h = change.in_port_h + both_ways_h
    return Spans.covering(start_h, start_h + away_h), both_ways_h / away_h if away_h else 0.0


def times_away(world: World, vessel: Vessel) -> Spans:
    """When it is not at the farm, or the mother ship that it depends on is not at work."""
    if vessel.based_on is None:
        return port_calls(world, vessel)[0]
    mother = world.scenario.vessels[vessel.based_on]
    hires = fixed_hires(world, mother) if mother.count else []
    on_hire = Spans.covering([hire[0] for hire in hires], [hire[1] for hire in hires])
    closed = world.calendar.season(mother.closed) if mother.closed else NEVER
    return Spans.union([~on_hire if len(on_hire) else ALWAYS, closed, times_away(world, mother)])


class Hiring:
    """Brings vessels into a fleet and takes them out again."""

    def __init__(self, fleet: Fleet, on_arrival: Callable[[float, Fleet], None]) -> None:
        self._fleet = fleet
        self._world = fleet.world
        self._on_arrival = on_arrival
        self._vessels = simpy.Resource(fleet.world.env, capacity=max(fleet.vessel.count, 1))
        self._hired: dict[int, HiredVessel] = {}

    def on_return(self, now_h: float, vessel: HiredVessel) -> None:
        """Release a vessel that is not on a voyage, if its time is up."""
        if self._is_due_for_release(now_h, vessel) and vessel in self._fleet.idle:
            self._release(now_h, vessel)

    def close_books(self) -> None:
        for vessel in self._hired.values():
            if vessel.voyage and vessel not in self._fleet.idle:
                vessel.voyage.record()
            self._record(vessel, max(vessel.start_h, self._world.calendar.horizon_h))

    def _is_due_for_release(self, now_h: float, vessel: HiredVessel) -> bool:
        return now_h >= vessel.planned_end_h - INSTANT_H

    def _call(self, vessel: HiredVessel) -> None:
        self._hired[vessel.number] = vessel
        self._world.call_at(vessel.start_h, self._arrive, vessel)

    def _arrive(self, now_h: float, vessel: HiredVessel) -> None:
        self._fleet.idle.append(vessel)
        if vessel.planned_end_h < math.inf:
            self._world.call_at(vessel.planned_end_h, self.on_return, vessel)
        self.on_return(now_h, vessel)
        self._on_arrival(now_h, self._fleet)

    def _release(self, now_h: float, vessel: HiredVessel) -> None:
        self._fleet.idle.remove(vessel)
        self._vessels.release(vessel.slot)
        del self._hired[vessel.number]
        self._record(vessel, now_h)

    def _record(self, vessel: HiredVessel, end_h: float) -> None:
        world, fleet = self._world, self._fleet
        times_h = (vessel.called_h, vessel.start_h, end_h)
        world.ledger.hires.add(vessel.number, fleet.index, *times_h, vessel.mobilisation_cost)
        calls, share_sailed = port_calls(world, fleet.vessel)
        for start_h, back_h in calls.after(vessel.start_h):
            if start_h >= end_h:
                break
            back_h = min(back_h, end_h)
            voyage = (next(world.voyage_numbers), vessel.number, start_h, back_h)
            world.ledger.voyages.add(*voyage, share_sailed * (back_h - start_h))


class FixedHiring(Hiring):
    """All year, by season or in campaigns. Where campaigns overlap, the later one waits."""

    def __init__(self, fleet: Fleet, on_arrival: Callable[[float, Fleet], None]) -> None:
        super().__init__(fleet, on_arrival)
        for start_h, end_h, mobilisation_cost in fixed_hires(fleet.world, fleet.vessel):
            for _ in range(fleet.vessel.count):
                self._world.call_at(start_h, self._request, (end_h, mobilisation_cost))

    def _request(self, now_h: float, terms: tuple[float, float]) -> None:
        end_h, mobilisation_cost = terms
        slot = self._vessels.request()

        def begin(_: Any) -> None:
            clock_h = self._world.env.now
            start_h = now_h if clock_h < now_h + INSTANT_H else clock_h
            if start_h >= end_h:
                self._vessels.release(slot)
                return
            number = next(self._world.hire_numbers)
            terms = (end_h, mobilisation_cost, slot, end_h, end_h)
            self._call(HiredVessel(number, start_h, start_h, *terms))

        slot.callbacks.append(begin)


class Chartering(Hiring):
    """Hire on demand, for the jobs that want this fleet and that no vessel has taken."""

    def __init__(
        self, fleet: Fleet, on_arrival: Callable[[float, Fleet], None], charter: Charter
    ) -> None:
        super().__init__(fleet, on_arrival)
        self._charter = charter
        self.mobilisation_h = charter.mobilisation_days * HOURS_PER_DAY
        self._requests: dict[Order, float] = {}  # since when, oldest first
        self._mobilising = 0
        has_other_trigger = charter.max_wait_days is not None or charter.lost_capacity is not None
        self._enough_requests = charter.after_requests or (math.inf if has_other_trigger else 1)
        self._farm_mw = fleet.world.scenario.plant.rated_power_mw
        closed = fleet.vessel.closed
        self._closed = fleet.world.calendar.season(closed) if closed else NEVER
        self._put_off_until_h = 0.0
        for closes_h, _ in self._closed.after(0):
            self._world.call_at(closes_h, self._review, None)

    def request(self, now_h: float, order: Order) -> None:
        if not order.is_open:
            return
        if order not in self._requests:
            self._requests[order] = now_h
            if self._charter.max_wait_days is not None:
                due_h = now_h + self._charter.max_wait_days * HOURS_PER_DAY
                self._world.call_at(due_h, self._review, None)
        # At the end of this instant, by when a returning vessel is back in the fleet.
        self._world.call_at(now_h, self._review, None)

    def withdraw(self, now_h: float, order: Order) -> None:
        if self._requests.pop(order, None) is not None:
            self._world.call_at(now_h, self._review, None)

    def _review(self, now_h: float, _: None) -> None:
        for vessel in list(self._fleet.idle):
            self.on_return(now_h, vessel)
        while self._vessels.count < self._vessels.capacity and self._wants_another(now_h):
            charter = self._charter
            start_h = now_h + self.mobilisation_h
            if (reopens_h := self._closed.end_of_span_at(start_h + INSTANT_H)) is not None:
                self._put_call_off(reopens_h - self.mobilisation_h)
                return
            end_h = start_h + charter.days * HOURS_PER_DAY
            self._mobilising += 1
            self._call(
                HiredVessel(
                    next(self._world.hire_numbers), now_h, start_h, end_h,
                    charter.mobilisation_cost, self._vessels.request(),
                    hard_end_h=end_h if charter.extend == "never" else math.inf,
                    new_jobs_until_h=math.inf if charter.extend == "clear_backlog" else end_h,
                )
            )  # fmt: skip

    def _put_call_off(self, until_h: float) -> None:
        if until_h > self._put_off_until_h:
            self._put_off_until_h = until_h
            self._world.call_at(until_h, self._review, None)

    def _jobs_to_do(self) -> int:
        """A job without a berth counts towards the triggers, but no tug could do it."""
        if self._fleet.operation != "tows":
            return len(self._requests)
        return sum(not order.awaits_berth for order in self._requests)

    def _wants_another(self, now_h: float) -> bool:
        at_hand = self._mobilising + len(self._fleet.idle)
        enough = (self._charter.after_requests or 1) * (at_hand + 1) if at_hand else 1
        return self._jobs_to_do() >= enough and self._is_triggered(now_h)

    def _is_triggered(self, now_h: float) -> bool:
        charter, requests = self._charter, self._requests
        if len(requests) >= self._enough_requests:
            return True
        if charter.max_wait_days is not None:
            waited_h = now_h - next(iter(requests.values()))
            if waited_h >= charter.max_wait_days * HOURS_PER_DAY - INSTANT_H:
                return True
        if charter.lost_capacity is not None:
            by_asset = {o.asset: o.power_at_stake_mw for o in sorted(requests, key=_power_at_stake)}
            if sum(by_asset.values()) >= charter.lost_capacity * self._farm_mw - 1e-9:
                return True
        return any(order.is_under_way or order.step.leg is Leg.TOW_OUT for order in requests)

    def _is_due_for_release(self, now_h: float, vessel: HiredVessel) -> bool:
        if not super()._is_due_for_release(now_h, vessel):
            return self._charter.release_early and not self._jobs_to_do()
        if self._closed.end_of_span_at(now_h) is not None:
            return True
        if self._charter.extend == "clear_backlog":
            return not self._jobs_to_do()
        finishes = self._charter.extend == "finish_job"
        return not (finishes and any(order.is_under_way for order in self._requests))

    def _arrive(self, now_h: float, vessel: HiredVessel) -> None:
        self._mobilising -= 1
        super()._arrive(now_h, vessel)

    def _release(self, now_h: float, vessel: HiredVessel) -> None:
        super()._release(now_h, vessel)
        self._world.call_at(now_h, self._review, None)


def _power_at_stake(order: Order) -> float:
    return order.power_at_stake_mw
