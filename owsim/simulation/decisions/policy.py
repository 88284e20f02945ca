"""The planner's four decisions, and the built-in rules for them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NoReturn

from owsim.scenario.own_code.carrying import PolicyBase
from owsim.schema.base import FrozenDict
from owsim.simulation.decisions.views import CharterView, HireView, JobView

_TIE_BREAK = 1e-9  # so small that it decides only between equals


class Parameters(FrozenDict):
    """A policy's parameters. Asking for a missing one raises an error that says how to add it."""

    def __missing__(self, name: str) -> NoReturn:
        raise KeyError(
            f"The scenario has no policy.parameters.{name} (it has: {', '.join(self) or 'none'}). "
            f"Add it, as with --set policy.parameters.{name}=VALUE, or give your class defaults in "
            "a dict named parameters. Those of the scenario are not yet known in __init__."
        )


class Policy(PolicyBase):
    """A strategy. Override any of its four methods; the others follow the scenario's own rules.

        class Patient(owsim.Policy):
            def should_call(self, charter):
                return len(charter.jobs) >= self.parameters["batch"]

        owsim.run(scenario.with_changes({"policy.parameters.batch": 3}).with_policy(Patient()))

    Each replication gets a fresh copy of the object, so it may keep state in its attributes.
    """

    parameters: Mapping[str, Any] = Parameters()
    """The scenario's `policy.parameters`. A dict of this name in your class gives defaults."""

    @property
    def ranks_afresh(self) -> bool:
        """Whether `rank` is asked before every plan, or just once and when a stake changes.

        It is True if you override `rank`. If your ranks change only with the power at stake, set it
        to False in your class, which is faster.
        """
        return overrides(self, "rank")

    def rank(self, job: JobView) -> float:
        """Return the job's rank. The highest goes first, and ties go to the oldest job."""
        order = job.rules.priority
        if order == "class":
            turbines = job.turbines_stopped
            is_usual = turbines > 1 and not job.has_own_priority
            return job.priority + _TIE_BREAK * (turbines - 1) if is_usual else job.priority
        if order == "energy":
            return job.power_at_stake_mw + _TIE_BREAK * job.priority
        return 0.0 if job.kind == "service" else 1.0

    def should_call(self, charter: CharterView) -> bool:
        """Whether to call a vessel now. This is asked when the charter's jobs change, and daily."""
        terms, spare_vessels = charter.terms, charter.vessels_without_work
        if spare_vessels and charter.jobs_with_berth < (terms.after_requests or 1) * (
            spare_vessels + 1
        ):
            return False
        has_other_trigger = terms.max_wait_days is not None or terms.lost_capacity is not None
        enough = terms.after_requests or (math.inf if has_other_trigger else 1)
        if charter.has_work_under_way or charter.turbines_at_quay or charter.job_count >= enough:
            return True
        if terms.lost_capacity is not None and charter.lost_capacity >= terms.lost_capacity - 1e-9:
            return True
        if terms.max_wait_days is None:
            return False
        overdue_h = charter.waiting_since_h + 24 * terms.max_wait_days
        charter.ask_again_at(overdue_h)
        return overdue_h <= charter.now_h + 1e-7

    def should_release(self, hire: HireView) -> bool:
        """Whether to let an idle chartered vessel go. This is asked when jobs change, and daily."""
        terms = hire.terms
        if not hire.is_past_term:
            return terms.release_early and not _is_worth_keeping(hire)
        if hire.is_in_closure:
            return True
        if terms.extend == "clear_backlog":
            return not _is_worth_keeping(hire)
        return not ((hire.has_work_under_way and hire.next_work_h < math.inf) or hire.is_paid_for)

    def should_repair(self, job: JobView) -> bool:
        """Whether to order the parts and do the repair. If not, this is asked again daily."""
        if not job.rules.skip_repairs_that_do_not_pay:
            return True
        estimate = job.estimate
        cost = job.parts_cost + estimate.vessel_cost
        return not estimate.needs_charter or estimate.revenue >= cost


def overrides(policy: Policy, method: str) -> bool:
    """Whether the policy replaces the built-in rule for this method."""
    return getattr(getattr(policy, method), "__func__", None) is not getattr(Policy, method)


def _is_worth_keeping(hire: HireView) -> bool:
    """Whether work can begin now, or so soon that waiting costs less than calling again."""
    begin_h = hire.next_work_h
    if begin_h <= hire.now_h + 1e-7 or (hire.is_paid_for and not hire.is_in_closure):
        return True
    may_stay = hire.terms.extend == "clear_backlog" or hire.has_work_under_way
    if begin_h == math.inf or (begin_h >= hire.end_h and not may_stay):
        return False
    return hire.cost_of_waiting <= hire.cost_of_calling_again
