"""What every kind of study does alike: take its options, run its cases and wrap up the results."""

from __future__ import annotations

import json
import math
import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from operator import itemgetter
from pathlib import Path
from typing import Any, TypeVar

import xarray as xr
from pydantic import create_model

from owsim import output
from owsim.errors import InputError, InputWarning
from owsim.results.dataset import SAMPLE_MONTH
from owsim.results.metrics import NET_PRESENT_VALUE, OWNER_TOTAL_COST, TOTAL_COST
from owsim.results.tables import is_often_stuck, per_year_note
from owsim.runs.batches import Batch, Progress, run_batch
from owsim.runs.figures import STUCK
from owsim.runs.policy_warnings import parameter_warnings, refusal_warnings
from owsim.runs.precision import Precision, PrecisionGoal
from owsim.runs.running import open_executor, with_code, with_run
from owsim.scenario.layers import Layers
from owsim.scenario.loading import Provenance, Scenario
from owsim.schema.base import Section, suggest
from owsim.schema.validation import validate
from owsim.simulation.decisions.asking import PriorityRule
from owsim.simulation.decisions.policy import Policy
from owsim.studies.cases.case import Case, code_names, dimension_name, quietly_changed
from owsim.studies.cases.datasets import build_figures
from owsim.studies.cases.runner import MOST_REPLICATIONS_IN_ALL, CaseRunner
from owsim.studies.study import CaseRecord, PairedStudy, Status, Study, StudyRecord
from owsim.units import Floats
from owsim.version import __version__
from owsim.wording import counted, first_few

Kind = TypeVar("Kind", bound=Study)
Question = TypeVar("Question", bound=Section)

JUDGES = (TOTAL_COST, OWNER_TOTAL_COST, NET_PRESENT_VALUE)

_MOST_CASE_WARNINGS = 5


@dataclass(frozen=True)
class Options:
    """The keywords that every study takes. Most are as in `run`."""

    name: str | None = None
    replications: int | None = None
    years: int | None = None
    days: int | None = None
    seed: int | None = None
    precision: Precision | None = None
    workers: int | None = None
    scheduler: Any = None
    folder: str | Path | None = None  # keeps each finished batch, and in the end the results
    report: bool = True  # whether that folder gets one
    progress: Progress | None = None
    judge_by: str | None = None  # the metric that ranks the cases
    policy: Policy | None = None  # of all cases, as is `priority`
    priority: PriorityRule | None = None

    def __post_init__(self) -> None:
        if self.judge_by not in (None, *JUDGES):
            problem, remedy = "cases cannot be ranked by this", suggest(str(self.judge_by), JUDGES)
            raise InputError(problem, key="judge_by", value=self.judge_by, remedy=remedy)

    def settle(self, scenario: Scenario, usual_count: int | None = None) -> tuple[Scenario, int]:
        """The base of the cases, and the count of replications.

        The base's own count is 1, so that its batches still serve when more are asked for.
        """
        count = usual_count if self.replications is None else self.replications
        scenario = with_code(scenario, self.policy, self.priority)
        settled = with_run(
            scenario, replications=count, years=self.years, days=self.days, seed=self.seed
        )
        return quietly_changed(settled, {"run.replications": 1}), settled.run.replications

    def refuse_precision(self, kind: str) -> None:
        if self.precision is not None:
            remedy = "Give replications instead."
            raise InputError(f"does not apply to {kind}", key="precision", remedy=remedy)


class StudyRun:
    """One study, from its first batch to its results."""

    def __init__(self, options: Options, runner: CaseRunner) -> None:
        self.runner = runner
        self.notes: list[str] = []
        self._options = options

    def replicate(self, cases: list[Case], count: int, baseline: Case | None = None) -> list[Case]:
        """Give all cases the same count, and return those that ran.

        A precision is that of each difference from the baseline, or without one of each mean.
        """
        options, runner = self._options, self.runner
        goal = None
        if options.precision is not None:
            goal = PrecisionGoal.of(options.precision, options.replications and count)
            goal = PrecisionGoal(
                goal.half_widths, min(goal.limit, MOST_REPLICATIONS_IN_ALL // len(cases))
            )
            count = goal.first_count
        runner.admit(cases, count, baseline)
        while True:
            working = runner.extend(cases, count)
            runner.require(baseline or (working or cases)[0])
            if goal is None:
                return working
            samples = {case: self._judged(case, baseline, goal) for case in working}
            if (wanted := max(map(goal.next_count, samples.values()))) == count:
                short = (f"{c.name}: {t}" for c in working for t in goal.shortfalls(samples[c]))
                self.notes += first_few(list(short), _MOST_CASE_WARNINGS)
                return working
            count = wanted

    def figures(self, cases: Sequence[Case]) -> xr.Dataset:
        states = [(case.name, self.runner.states[case]) for case in cases]
        return build_figures(states, cases[0].base.currency)

    def judge(self) -> str | None:
        """The metric asked for; or else the net present value, if the cases' lives differ."""
        return self._options.judge_by or (NET_PRESENT_VALUE if self._lives_differ() else None)

    def note_doubts(self, cases: Sequence[Case]) -> None:
        """What is doubtful in these cases' inputs, and where work was left undone."""
        working = self.runner.working(cases)
        found = {text: case for case in working[::-1] for text in self.runner.states[case].warnings}
        doubts = [f"{case.name}: {text}" for text, case in reversed(found.items())]
        self.notes += first_few(doubts, _MOST_CASE_WARNINGS)
        self.notes += filter(None, [per_year_note(cases[0].base.run)])
        if stuck := [
            case.name
            for case in working
            if is_often_stuck(case.base.run, self.runner.samples(case, STUCK) > 0)
        ]:
            named = "; ".join(stuck if len(stuck) <= 3 else [*stuck[:3], "..."])
            self.notes.append(
                f"In {counted(len(stuck), 'case')} ({named}), some jobs were still waiting after "
                "months at the end. Their repairs are not in the cost, so such a case looks too "
                "cheap. "
                "Run it alone to see why."
            )

    def finish(
        self,
        kind: type[Kind],
        cases: Sequence[Case],
        axes: Mapping[str, list[Any]],
        featured: Case,
        *,
        facts: Mapping[str, Any] | None = None,
        kept: Sequence[Case] = (),
        inputs: Mapping[Case, dict[str, Any]] | None = None,
        groups: Mapping[str, xr.Dataset] | None = None,
    ) -> Kind:
        """The scenarios of the featured case and of those `kept` go with the results."""
        figures = self.figures(cases)
        count = {"run.replications": figures.sizes["replication"]}
        scenarios = {
            case.name: quietly_changed(self.runner.scenario(case), count)
            for case in [featured, *kept]
        }
        scenario = scenarios[featured.name]
        judge_by = self.judge() if issubclass(kind, PairedStudy) else self._options.judge_by
        facts = ({"judge_by": judge_by} if judge_by else {}) | dict(facts or {})
        if facts.get("judge_by") == NET_PRESENT_VALUE:
            self.notes += self._doubts_of_value(cases, figures)
        self.notes += self._doubts_of_policies(cases, scenarios.values())
        record = StudyRecord(
            kind=kind.KIND,
            name=self._options.name or cases[0].base.name,
            owsim_version=__version__,
            seed=scenario.run.seed,
            axes={dimension_name(name): labels for name, labels in axes.items()},
            cases=[self._record_of(case, (inputs or {}).get(case, case.inputs)) for case in cases],
            featured=featured.name,
            facts=facts,
            warnings=self.notes,
            weather=Provenance.of(scenario).weather,
            input_warnings=scenario.warnings,
            policies=code_names(cases),
        )
        groups = {SAMPLE_MONTH: self._sample_month(scenario), **(groups or {})}
        study = kind(record, figures, scenarios, groups)
        for note in self.notes:
            warnings.warn(note, InputWarning, stacklevel=4)
        if self._options.folder is not None:
            folder = Path(self._options.folder).expanduser()
            output.write_study(study, folder, self._options.report, keep_earlier=True)
        return study

    def _doubts_of_policies(self, cases: Sequence[Case], kept: Collection[Scenario]) -> list[str]:
        """Beside a case with a policy, one without may well have the same parameters."""
        deciding = [each for each in kept if each.own_policy is not None] or kept
        unread = [text for each in deciding for text in parameter_warnings(each)]
        refusals = []
        for case in self.runner.working([c for c in cases if c.base.own_policy is not None]):
            state = self.runner.states[case]
            most = dict(zip(state.names, state.values().max(axis=0), strict=True))
            refusals += [f"{case.name}: {text}" for text in refusal_warnings(case.base, most)]
        return [*dict.fromkeys(unread), *first_few(refusals, _MOST_CASE_WARNINGS)]

    def _lives_differ(self) -> bool:
        return len({state.lives for state in self.runner.states.values() if state.lives}) > 1

    def _doubts_of_value(self, cases: Sequence[Case], figures: xr.Dataset) -> Iterator[str]:
        if not (abs(figures["revenue_per_year"]) > 0).any():
            yield "Energy earns nothing, so the shortest life wins. Set economics.price_per_mwh."
        cut_short = {}
        for case in self.runner.working(cases) if self._lives_differ() else ():
            life = max(closes for _, closes in self.runner.states[case].lives)
            if life > self.runner.scenario(case).run.length_years:
                cut_short[case.name] = life
        if cut_short:
            name, life = max(cut_short.items(), key=itemgetter(1))  # its remedy serves them all
            remedy = f"Run {math.ceil(life)} years" if life < math.inf else "Give it life_years"
            yield (
                f"With {name}, the run ends before the farm closes, so its net present value "
                f"lacks the last years and the decommissioning. {remedy}."
            )

    def _judged(self, case: Case, baseline: Case | None, goal: PrecisionGoal) -> dict[str, Floats]:
        samples = self.runner.samples
        return {
            name: samples(case, name) - (samples(baseline, name) if baseline else 0)
            for name in goal.half_widths
        }

    def _record_of(self, case: Case, inputs: dict[str, Any]) -> CaseRecord:
        state = self.runner.states[case]
        status: Status = "refused" if state.refusal else "failed" if state.problem else "done"
        plain = json.loads(json.dumps(inputs, default=str))  # as it will be when it is opened
        return CaseRecord(name=case.name, inputs=plain, status=status, problem=state.problem)

    def _sample_month(self, scenario: Scenario) -> xr.Dataset:
        ((_, outcome),) = self.runner.executor.map(run_batch, [Batch(scenario, range(1))], 0.0)
        return xr.Dataset(None if isinstance(outcome, Exception) else outcome.sample_month)


@contextmanager
def start_study(options: Options) -> Iterator[StudyRun]:
    """Open the workers, and the checkpoints if there is a folder, for one study."""
    checkpoints = (
        None if options.folder is None else output.Checkpoints(Path(options.folder).expanduser())
    )
    with open_executor(options.workers, options.scheduler) as executor:
        yield StudyRun(options, CaseRunner(executor, checkpoints, options.progress))


def read_question(source: Layers, key: str, model: type[Question]) -> Question:
    """Validate one top-level block of a study, so that errors name its keys in full."""
    fields: dict[str, Any] = {key: (model, ...)}
    study = create_model("Study", __base__=Section, **fields)
    return getattr(validate(study, replace(source, data={key: source.data[key]})), key)
