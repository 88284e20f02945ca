"""What it would cost to finish the jobs that are still open when a run ends.

This is an estimate at the last year's prices: the parts, the port's fee, and the vessels' and the
technicians' rates for the hours of work in fair weather. A charter that is not on hire or on its
way adds one mobilisation and demobilisation. Revenue that is lost meanwhile is left out.
"""

from owsim.scenario.loading import Scenario
from owsim.schema.tasks import Stage
from owsim.simulation.ledger import Cause
from owsim.simulation.replication import Replication
from owsim.units import HOURS_PER_DAY, HOURS_PER_YEAR


def open_work_cost(replication: Replication) -> float:
    """Return the estimate in the scenario's currency. It is zero once the farm has closed."""
    scenario, ledger, calendar = replication.scenario, replication.ledger, replication.calendar
    if scenario.farm.closes_after_years <= scenario.run.length_years:
        return 0.0
    work_h: dict[int, float] = {}
    cost = 0.0
    for row in ledger.open_work:
        work_h[row.step] = work_h.get(row.step, 0.0) + row.work_h
        cost += row.parts_cost + scenario.port.fee_per_visit * ledger.steps[row.step].is_towing_in
    wanted = set()
    for step, hours in work_h.items():
        label = ledger.steps[step]
        if label.is_at_quay:
            shift = scenario.port.shift or scenario.technicians.shift
            cost += hours / shift.hours * scenario.port.fee_per_day
        elif names := scenario.vessels_serving(label.stage.vessel):
            names.sort(key=lambda name: not scenario.vessels[name].holds_in(calendar.years))
            wanted.add(names[0])
            if label.cause != Cause.TOW:
                cost += hours * _cost_per_work_h(scenario, label.stage, names[0])
    at_hand = {hire.fleet for hire in ledger.hires if hire.end_h >= calendar.horizon_h}
    for fleet, (name, vessel) in enumerate(scenario.vessels.items()):
        if name in wanted and vessel.charter and fleet not in at_hand:
            cost += vessel.charter.mobilisation_cost + vessel.charter.demobilisation_cost
    return cost * (1 + scenario.economics.inflation_rate) ** (calendar.years - 1)


def _cost_per_work_h(scenario: Scenario, stage: Stage, name: str) -> float:
    vessel, pool = scenario.vessels[name], scenario.technicians
    shift_h = (vessel.shift or pool.shift).hours
    teams = 1 if vessel.way.stays_with_job else vessel.teams
    pay_per_h = pool.hourly_rate + pool.salary_per_year / HOURS_PER_YEAR * HOURS_PER_DAY / shift_h
    people = 0 if vessel.own_crew else stage.technicians
    return (vessel.day_rate / shift_h + vessel.hourly_rate) / teams + people * pay_per_h
