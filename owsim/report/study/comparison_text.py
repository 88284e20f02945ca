"""What a comparison or a sweep found, in sentences and tables."""

import pandas as pd

from owsim.report.common.page import TextTable
from owsim.report.study import text
from owsim.report.study.text import MOST_ROWS, Answer
from owsim.results.metrics import AVAILABILITY, NET_PRESENT_VALUE, OWNER_TOTAL_COST, TOTAL_COST
from owsim.runs.figures import OF_FARMS
from owsim.schema.scenario_file import Run
from owsim.studies.cases.statistics import (
    HIGHER,
    LOWER,
    NO_DIFFERENCE,
    UNTESTED,
    paired_differences,
)
from owsim.studies.comparison import Comparison
from owsim.studies.optimisation.objective import OPEN_WORK, open_work_weight, sign_of
from owsim.studies.sweeps import Sweep
from owsim.wording import counted

_MOST_SENTENCES = 8
_PAIRED = (
    "All cases use the same random numbers, so a difference is usually more precise than the two "
    "figures behind it. (noise) marks a difference whose interval includes zero; more "
    "replications may yet confirm it. Where there is no true difference, 1 in 20 will still seem "
    "real."
)
_SINGLE = "One replication cannot tell a difference from chance. Run 20 or more."
_REVENUE = "revenue_per_year"
_OUTPUT = ("energy_mwh_per_year", _REVENUE, "direct_cost_per_mwh")
_UNLIKE_EARNINGS = (
    "The cases would earn different amounts even if nothing stopped. Total cost leaves that out, "
    "so the cheapest case need not be the best: see the table Output, or judge by "
    "net_present_value."
)


def comparison_answer(study: Comparison) -> Answer:
    """How each case differs from the baseline."""
    means, differences = study.means.loc[study.working_cases], study.differences
    baseline, currency = study.baseline, study.scenario.currency
    cost = study.judged_by
    others = [case for case in means.index if case != baseline]
    lead = f"The baseline is {baseline}, with {_levels(means.loc[baseline], currency, cost)}."
    findings = [
        f"{case}: {_clauses(differences, case, cost)}." for case in others[:_MOST_SENTENCES]
    ]
    if len(others) == 1:
        clauses = _clauses(differences, others[0], cost)
        lead = f"With {others[0]} in place of {baseline}, {clauses}."
        findings = [f"{case}: {_levels(row, currency, cost)}." for case, row in means.iterrows()]
    elif cost != TOTAL_COST or (others and _is_ranked_by_total_cost(study, means)):
        best = _ranked(means, cost).index[0]
        rivals = _rivals(paired_differences(study.figures, best), cost)
        lead = f"The {text.label_of(cost).lower()} is {_most(cost)} with {best}. {rivals} {lead}"
    if cost == NET_PRESENT_VALUE:
        findings += filter(None, [_with_open_work(study, means, cost), _discounting(study)])
    elif (run := study.scenario.run).days:
        findings += [
            _over_period(differences, case, cost, run) for case in others[:_MOST_SENTENCES]
        ]
    tables = _tables(means, differences, baseline, currency, cost)
    _add_farms(findings, tables, study, others[:_MOST_SENTENCES])
    if _could_earn_differently(means, cost):
        findings.append(_UNLIKE_EARNINGS)
        tables.append(text.levels_table(means, currency, "Output", _OUTPUT))
    return Answer(lead, findings, tables, _notes(means, cost))


def sweep_answer(study: Sweep) -> Answer:
    """Which case is cheapest, and how sure that is."""
    means, differences = study.means.loc[study.working_cases], study.differences
    baseline, currency = study.baseline, study.scenario.currency
    cost = study.judged_by
    cheapest, steadiest = _ranked(means, cost).index[0], means[AVAILABILITY].idxmax()
    levels = _levels(means.loc[cheapest], currency, cost)
    lead = f"{text.label_of(cost)} is {_most(cost)} at {cheapest}, with {levels}."
    findings = [_rivals(paired_differences(study.figures, cheapest), cost)]
    findings += [_with_open_work(study, means, cost), _discounting(study)]
    if steadiest != cheapest:
        findings.append(
            f"Availability is highest at {steadiest}, with "
            f"{_levels(means.loc[steadiest], currency, cost)}."
        )
    if cheapest != baseline:
        findings.append(
            f"Against the baseline, {baseline}, {_clauses(differences, cheapest, cost)}."
        )
        if (run := study.scenario.run).days and cost != NET_PRESENT_VALUE:
            findings.append(_over_period(differences, cheapest, cost, run))
    shown = means if len(means) <= MOST_ROWS else _ranked(means, cost).head(MOST_ROWS)
    notes = _notes(means, cost)
    if len(shown) < len(means):
        notes.insert(0, f"These are the {len(shown)} best of {len(means):,} cases.")
    tables = _tables(shown, differences, baseline, currency, cost)
    _add_farms(findings, tables, study, [cheapest])
    if _could_earn_differently(means, cost):
        findings.append(_UNLIKE_EARNINGS)
        tables.append(text.levels_table(shown, currency, "Output", _OUTPUT))
    return Answer(lead, [each for each in findings if each], tables, notes)


def _add_farms(
    findings: list[str], tables: list[TextTable], study: Comparison | Sweep, cases: list[str]
) -> None:
    """For clusters: what these cases do to each farm, and which farms lose by them."""
    differences, cost = study.farm_differences, study.judged_by
    cost = cost if cost in OF_FARMS else TOTAL_COST
    metrics = list(dict.fromkeys([*list(text.MAIN_METRICS)[:-1], cost]))
    for case in (each for each in cases if each in differences.index):
        own = differences.loc[case]
        gaps = own.xs(cost, level="metric")
        caption = f"Each farm: {case} less {study.baseline}"
        tables.append(text.differences_table(own, list(gaps.index), caption, metrics))
        losers = gaps.index[gaps["verdict"] == (HIGHER if sign_of(cost) > 0 else LOWER)]
        each = "; ".join(f"in {n}, {text.difference(row, cost)}" for n, row in gaps.iterrows())
        if len(cases) == 1 and len(gaps) <= _MOST_SENTENCES:
            findings.append(f"Farm by farm, with {case}: {each}.")
        if 0 < len(losers) < len(gaps):
            findings.append(f"With {case}, these farms are clearly worse off: {', '.join(losers)}.")


def _discounting(study: Comparison | Sweep) -> str:
    """A present value means nothing without its rate, which is easily left at zero."""
    rates = {farm.economics.discount_rate for farm in study.scenario.region.farms.values()}
    if study.judged_by != NET_PRESENT_VALUE or len(rates) > 1:
        return ""
    if rate := rates.pop():
        return f"The baseline's money is discounted to the start at {100 * rate:g} % a year."
    return "Nothing is discounted, which favours late gains. Set economics.discount_rate."


def _ranked(means: pd.DataFrame, cost: str) -> pd.DataFrame:
    return means.sort_values(cost, ascending=sign_of(cost) > 0, kind="stable")


def _most(cost: str) -> str:
    return "least" if sign_of(cost) > 0 else "highest"


def _is_ranked_by_total_cost(study: Comparison, means: pd.DataFrame) -> bool:
    """Whether the cheapest case may be named without a caveat about earnings or open work."""
    return not (
        _could_earn_differently(means, TOTAL_COST) or _with_open_work(study, means, TOTAL_COST)
    )


def _could_earn_differently(means: pd.DataFrame, cost: str) -> bool:
    """As at other sites or prices, where more revenue is lost because there is more to lose."""
    if cost == NET_PRESENT_VALUE or _REVENUE not in means:  # the latter was stored by 1.0.0
        return False
    potential = means[_REVENUE] + means["lost_revenue_per_year"]
    return bool(potential.max() - potential.min() > 1e-3 * potential.abs().max())


def _clauses(differences: pd.DataFrame, case: str, cost: str) -> str:
    metrics = [AVAILABILITY, cost, *[text.DEAREST_YEAR] * (cost == OWNER_TOTAL_COST)]
    *others, last = (text.difference(differences.loc[(case, m)], m) for m in metrics)
    return f"{', '.join(others)}, and {last}"


def _over_period(differences: pd.DataFrame, case: str, cost: str, run: Run) -> str:
    """For an outlook, the sum that is at stake, and the work that a cheap case only puts off."""
    row, left = differences.xs((case, cost)).copy(), OPEN_WORK
    row[["difference", "ci95_high"]] *= run.length_years
    row["unit"] = row["unit"].removesuffix("/year")
    return (
        f"Over the {run.length_in_words} themselves, with {case}, {text.difference(row, cost)}. "
        f"Beyond that sum, {text.difference(differences.xs((case, left)), left)}."
    )


def _with_open_work(study: Comparison | Sweep, means: pd.DataFrame, cost: str) -> str:
    """A case must not seem cheapest only because it puts its repairs off."""
    if OPEN_WORK not in means:  # stored by 1.0.0
        return ""
    within = sign_of(cost) * means[cost]
    in_all = within + open_work_weight(cost, study.scenario) * means[OPEN_WORK].fillna(0)
    if in_all.min() >= in_all[within.idxmin()]:
        return ""
    best = "cheapest" if sign_of(cost) > 0 else "best"
    return f"Counting the work left open when the run ends, {in_all.idxmin()} is {best} instead."


def _levels(means: pd.Series, currency: str, cost: str) -> str:
    availability, amount = (text.level(means, m, currency) for m in (AVAILABILITY, cost))
    return f"an availability of {availability} and {text.a_level_of(cost)} {amount}"


def _rivals(from_cheapest: pd.DataFrame, cost: str) -> str:
    if from_cheapest.empty:
        return ""
    is_cost, gaps = sign_of(cost) > 0, from_cheapest.xs(cost, level="metric")
    gaps = gaps.sort_values("difference", ascending=is_cost, kind="stable")
    if (gaps["verdict"] == UNTESTED).any():
        return _SINGLE
    close = gaps.index[gaps["verdict"] != (HIGHER if is_cost else LOWER)]
    if close.empty:
        worse = "dearer" if is_cost else "worth less"
        return f"Every other case is clearly {worse}. The next is {gaps.index[0]}."
    named = "; ".join(close if len(close) <= 3 else [*close[:3], "and others"])
    return f"Its lead over {counted(len(close), 'case')} is within the noise: {named}."


def _tables(
    means: pd.DataFrame, differences: pd.DataFrame, baseline: str, currency: str, cost: str
) -> list[TextTable]:
    others = [case for case in means.index if case != baseline]
    caption = f"Differences from {baseline}"
    if cost != OWNER_TOTAL_COST:
        metrics = tuple(text.MAIN_METRICS) if cost == TOTAL_COST else text.VALUE
        metrics = tuple(name for name in metrics if name != text.VALUE[-1] or means[name].any())
        each = text.levels_table(means, currency, "Each case", metrics)
        return [each, text.differences_table(differences, others, caption, metrics)]
    tables = [
        text.levels_table(means, currency, "Owner and provider", text.PARTIES),
        text.differences_table(differences, others, caption, text.PARTIES),
        text.levels_table(means, currency, "Both sides together"),
    ]
    together = differences[differences.index.isin(list(text.MAIN_METRICS), level="metric")]
    if (together["verdict"] != NO_DIFFERENCE).any():
        tables.append(text.differences_table(differences, others, f"{caption}, both sides"))
    return tables


def _notes(means: pd.DataFrame, cost: str) -> list[str]:
    return [
        *text.terms_of(cost),
        _PAIRED if means[f"{AVAILABILITY}_ci95_low"].notna().any() else _SINGLE,
    ]
