"""Checking `today` against the rest of the scenario. What cannot be meant raises KeyProblem."""

from collections import Counter
from collections.abc import Collection
from datetime import datetime, timedelta

from owsim.farm.plant import EquipmentType, Plant
from owsim.files.names import listed
from owsim.reliability.hazards.parts import Part, Warn, outcomes
from owsim.scenario.today.names import (
    mode_name,
    named_stages,
    named_tasks,
    next_stage,
    part_called,
    part_name,
)
from owsim.schema.base import KeyPath, KeyProblem, suggest
from owsim.schema.scenario_file import ScenarioFile
from owsim.schema.tasks import Task
from owsim.schema.today import OpenJob

_MOST_SPARES_ON_ORDER = 200_000


def check_today(scenario: ScenarioFile, plant: Plant, warn: Warn) -> None:
    """Every name refers to something, and every date suits the run's start."""
    checker = _Checker(scenario, plant, warn)
    checker.open_jobs()
    checker.defects()
    checker.part_ages()
    checker.spares_on_order()
    checker.charters()
    if scenario.today.weather and not scenario.site.climate:
        warn(
            ("today", "weather"),
            "this has no effect, because only weather drawn from a climate can start from it",
        )
    if scenario.run.days:
        checker.services(scenario.run.days)


class _Checker:
    def __init__(self, scenario: ScenarioFile, plant: Plant, warn: Warn) -> None:
        self._scenario, self._today, self._plant, self._warn = scenario, scenario.today, plant, warn
        self._start = datetime.combine(scenario.run.start, datetime.min.time())
        self._assets = {asset.name: asset for asset in plant.assets}

    def open_jobs(self) -> None:
        tasks_of = {
            path: named_tasks(equipment_type) for path, equipment_type in self._plant.types.items()
        }
        seen: set[tuple[str, str]] = set()
        failed = Counter[tuple[str, str]]()
        for name, job in self._today.open_jobs.items():
            path = ("today", "open_jobs", name)
            self._type_of(job.turbine, (*path, "turbine"))
            tasks = tasks_of[self._assets[job.turbine].equipment_path]
            _require((*path, "job"), job.job, tasks, f"{job.turbine} has no such job")
            task, part = tasks[job.job]
            _check_progress(path, job, task)
            if job.since and job.since > self._start:
                remedy = "Move run.start, or list a failure that is to come under its mode's `at`."
                raise KeyProblem((*path, "since"), "is after the start of the run", remedy)
            if (job.turbine, job.job) in seen and (part is None or part.description.count == 1):
                self._warn(path, f"{job.turbine} has this job twice, and both will be done")
            seen.add((job.turbine, job.job))
            if part and _is_failure_of_redundant(part, task):
                failed[key := (job.turbine, part_name(part))] += 1
                if failed[key] > part.description.count:
                    problem = f"all {part.description.count} of {key[1]} have failed already"
                    raise KeyProblem(path, problem, "Remove a job, or raise the part's count.")
        self._berths()

    def _berths(self) -> None:
        at_quay = {name: job.turbine for name, job in self._today.open_jobs.items() if job.at_quay}
        for count, (name, _) in enumerate(at_quay.items(), 1):
            path = ("today", "open_jobs", name, "at_quay")
            if len(set(list(at_quay.values())[:count])) < count:
                raise KeyProblem(
                    path,
                    "the turbine is at the quay for another job already",
                    "Set at_quay on one job only.",
                )
            if count > self._scenario.port.berths:
                raise KeyProblem(path, "the quay is full", "Raise port.berths.")

    def defects(self) -> None:
        for name, defect in self._today.defects.items():
            path = ("today", "defects", name)
            parts = self._type_of(defect.turbine, (*path, "turbine")).parts
            modes = {mode_name(part, mode): mode for part in parts for mode in part.modes}
            at = (*path, "failure")
            _require(at, defect.failure, modes, f"{defect.turbine} has no such failure mode")
            if modes[defect.failure].failure.monitoring is None:
                raise KeyProblem(
                    at,
                    "this failure has no planned repair",
                    "Give it `monitoring`, or list it under open_jobs with output_until_repair: 1.",
                )

    def part_ages(self) -> None:
        ageless: dict[str, None] = {}
        for turbine, ages in self._today.part_ages.items():
            path = ("today", "part_ages", turbine)
            parts = {part_name(part): part for part in self._type_of(turbine, path).parts}
            seen = set()
            for written in ages:
                name = part_called(written, parts)
                _require((*path, written), name, parts, f"{turbine} has no such part")
                if name in seen:
                    raise KeyProblem((*path, written), f"{name} has an age already", "Remove one.")
                seen.add(name)
                if not parts[name].ages:
                    ageless[name] = None
        if ageless:
            problem = f"these have no effect, because they do not wear: {listed(list(ageless), 10)}"
            self._warn(("today", "part_ages"), problem)

    def spares_on_order(self) -> None:
        spares, total = self._scenario.spares, 0
        for name, order in self._today.spares_on_order.items():
            path = ("today", "spares_on_order", name)
            _require((*path, "spare"), order.spare, spares, "is not among the spares")
            total += order.quantity or spares[order.spare].order_quantity
            if total > _MOST_SPARES_ON_ORDER:
                problem = f"the limit is {_MOST_SPARES_ON_ORDER:,} spares on order"
                raise KeyProblem(path, problem, "Use fewer.")
            if order.due < self._start:
                self._warn((*path, "due"), "this is before the run, so it comes at the start")

    def charters(self) -> None:
        vessels, called = self._scenario.vessels, Counter[str]()
        for name, hire in self._today.charters.items():
            path = ("today", "charters", name)
            _require((*path, "vessel"), hire.vessel, vessels, "is not among the vessels")
            vessel = vessels[hire.vessel]
            if vessel.charter is None:
                remedy = "Leave it out: its season or its `campaigns` say when it is on hire."
                raise KeyProblem((*path, "vessel"), "has no `charter`", remedy)
            if vessel.from_year > 1:
                problem = f"{hire.vessel} can be hired only from year {vessel.from_year}"
                raise KeyProblem(
                    path, problem, f"Leave it out, or lower vessels.{hire.vessel}.from_year."
                )
            called[hire.vessel] += 1
            if called[hire.vessel] > vessel.count:
                problem = f"more of {hire.vessel} are called than its count of {vessel.count}"
                raise KeyProblem(path, problem, f"Raise vessels.{hire.vessel}.count.")
            left = (hire.start or self._start) - self._start + timedelta(days=vessel.charter.days)
            if (hire.end - self._start if hire.end else left) <= timedelta(0):
                remedy = f"Give it an `end` after {self._start:%Y-%m-%d}, or remove it."
                raise KeyProblem(path, "this hire is over when the run starts", remedy)

    def services(self, run_days: int) -> None:
        """A service that is not tied to the calendar would go missing from a short run."""
        is_open = {job.job for job in self._today.open_jobs.values()}
        problem = "it is first due after the run has ended. Give first_due or from_month"
        for path, equipment in self._scenario.farm.equipment():
            for name, service in equipment.services.items():
                interval_days = service.every_days or 30.5 * (service.every_months or 0)
                is_dated = service.first_due or service.from_month or name in is_open
                if not is_dated and interval_days >= run_days:
                    self._warn((*path, "services", name), problem)

    def _type_of(self, asset: str, path: KeyPath) -> EquipmentType:
        if asset not in self._assets:
            remedy = suggest(asset, self._assets)
            if not self._scenario.farm.layout:
                remedy += " For your own names, give farm.layout a table with a column `id`."
            raise KeyProblem(path, "the farm has nothing of this name", remedy)
        return self._plant.type_of(self._assets[asset])


def _check_progress(path: KeyPath, job: OpenJob, task: Task) -> None:
    if job.stage is not None:
        _require((*path, "stage"), job.stage, named_stages(task), "the job has no such stage")
        if job.parts_due and job.stage in task.after.keys() - task.before.keys():
            raise KeyProblem(
                (*path, "parts_due"), "the parts are already fitted at that stage", "Leave it out."
            )
    if job.at_quay and not (task.tow_to_port and next_stage(job, task) is task):
        remedy = "Leave it out: it is for the main stage of a job with tow_to_port."
        raise KeyProblem((*path, "at_quay"), "this work is not done at the quay", remedy)
    if job.at_quay and job.parts_due:
        problem = "a turbine is towed in only when its parts are there"
        raise KeyProblem((*path, "parts_due"), problem, "Leave out parts_due or at_quay.")


def _require(path: KeyPath, name: str, known: Collection[str], problem: str) -> None:
    if name not in known:
        longer = [each for each in known if each.lower().startswith(f"{name.lower()}.")]
        remedy = f"Choose from: {listed(longer)}." if longer else suggest(name, known)
        raise KeyProblem(path, problem, remedy)


def _is_failure_of_redundant(part: Part, task: Task) -> bool:
    """Each copy of such a part can only have one open failure."""
    repairs = [each.repair for mode in part.modes for each in outcomes(mode.failure)]
    described = part.description
    is_redundant = (described.required or described.count) < described.count
    return is_redundant and any(task is repair for repair in repairs)
