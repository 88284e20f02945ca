"""An outlook's sentences and tables, for the terminal and the report. All are totals, not rates."""

from datetime import timedelta

import numpy as np
import pandas as pd

from owsim.report.common.formatting import (
    FRACTION,
    MetricText,
    column_notation,
    in_words,
    notation,
    number,
    percent,
    shortened,
)
from owsim.report.common.labels import CAUSES, as_words
from owsim.report.common.page import TextTable
from owsim.report.outlook.state import day
from owsim.results.metrics import METRICS
from owsim.results.outlook.tables import period_samples
from owsim.results.statistics import estimate
from owsim.results.tables import RunTables
from owsim.scenario.loading import Scenario
from owsim.wording import counted, first_few

MOST_JOBS = 30  # in a plot or on a screen; the tables in the run's folder have all
_MOST_SENTENCES = 5


def figure_labels(scenario: Scenario) -> dict[str, tuple[str, str]]:
    """The words and the unit of each figure that an outlook has by week."""
    return {
        "availability_time": (METRICS["availability_time"].label, FRACTION),
        "availability_energy": (METRICS["availability_energy"].label, FRACTION),
        "energy_mwh": ("Energy", "MWh"),
        "lost_energy_mwh": ("Lost energy", "MWh"),
        "lost_revenue": ("Lost revenue", scenario.currency),
        "direct_cost": ("Direct cost", scenario.currency),
        "backlog_jobs": ("Open jobs", "jobs"),
    }


def totals(results: RunTables) -> dict[str, MetricText]:
    """By name, the figures of the whole period."""
    labels, found = figure_labels(results.scenario), {}
    for name, samples in period_samples(results.dataset).items():
        (label, unit), of = labels[name], estimate(samples)
        written = notation(of.mean, unit, min(of.ci95_high - of.mean, abs(of.mean) / 5))
        spans = ["", ""]
        if np.ptp(samples) > 1e-9 * abs(of.mean):
            low = of.ci95_low if samples.min() < 0 else max(of.ci95_low, 0)
            high = min(of.ci95_high, 1) if unit == FRACTION else of.ci95_high
            spans = [written.span(*ends, unit=False) for ends in [(low, high), (of.q10, of.q90)]]
        found[name] = MetricText(label, written.unit, written.digits(of.mean), *spans)
    return found


def total_table(results: RunTables) -> TextTable:
    """The period's figures, each with its interval and its range."""
    over = f"Over {results.scenario.run.length_in_words}"
    rows = list(totals(results).values())
    if not any(row.spread for row in rows):
        return TextTable([over, "Unit", "Value"], [row[:3] for row in rows], text_columns=2)
    spans = ["95 % interval\nof the mean", "Range of replications\n10 to 90 %"]
    return TextTable([over, "Unit", "Mean", *spans], rows, text_columns=2)


def answer(results: RunTables) -> str:
    scenario, run = results.scenario, results.scenario.run
    said = {
        name: in_words(f"{each.mean} {each.unit}").replace(" %", "\N{NO-BREAK SPACE}%")
        for name, each in totals(results).items()
    }
    has_price = results.dataset.lost_revenue.any() or scenario.economics.price_per_mwh
    loss = (
        f"revenue is {said['lost_revenue']}"
        if has_price
        else f"energy is {said['lost_energy_mwh']}"
    )
    return (
        f"From {day(run.start, True)} to {day(run.end - timedelta(days=1), True)}, expect "
        f"{results.subject} to be available {said['availability_time']} of the time and to deliver "
        f"{said['energy_mwh']}. Operation and maintenance cost {said['direct_cost']} in that "
        f"time, and lost {loss}."
    )


def money_findings(results: RunTables) -> list[str]:
    """What a reader who took the direct cost for the whole bill would miss."""
    said = {
        name: number(row["mean"], results.scenario.currency)
        for name, row in results.totals.iterrows()
        if row["mean"] or name == "owner_cost"
    }
    last = _Dates(results).last
    sentences = {
        "revenue": "The energy earns {}.",
        "owner_cost": "With its contracts, the owner pays {} in place of the direct cost.",
        "open_work_cost": (
            f"The work that is still open on {last} would cost another {{}} in fair weather."
        ),
    }
    return [sentence.format(said[name]) for name, sentence in sentences.items() if name in said]


def job_findings(results: RunTables) -> list[str]:
    """A sentence for each of the entries that lose most."""
    table, dates = ranked_jobs(results), _Dates(results)
    sentences = []
    for _, row in table.iterrows():
        noun = "The defect in " if row["kind"] == "defect" else "The job "
        subject = f"{noun}{shortened(row['job'], 60)} on {shortened(row['turbine'])}"
        likely, early, late = (row[f"finish_{q}"] for q in ("q50", "q10", "q90"))
        done = "repaired" if row["kind"] == "defect" else "finished"
        if pd.isna(likely):
            verdict = f"is unlikely to be {done} by {dates.last}"
        else:
            verdict = f"is likely to be {done} around {dates(likely)}"
            if dates(early) != dates(late):
                verdict += f" (range: {dates.span(early, late)})"
        risks = []
        if pd.isna(late):
            chance = _chance(1 - row["chance_finished"])
            risks.append(f"The chance that it is still open on {dates.last} is {chance}.")
        if row["chance_fails_first"]:
            risks.append(f"The chance that it fails first is {_chance(row['chance_fails_first'])}.")
        sentences.append(" ".join([f"{subject} {verdict}.", *risks]))
    return first_few(sentences, _MOST_SENTENCES)


def ranked_jobs(results: RunTables) -> pd.DataFrame:
    """The entries of `today`, those that lose most energy first."""
    table = results.open_jobs
    return (
        table.sort_values("lost_energy_mwh", ascending=False, kind="stable")
        if len(table)
        else table
    )


def job_table(results: RunTables, most: int, is_brief: bool = False) -> TextTable:
    """When each is finished. The brief form fits a terminal."""
    table, dates = ranked_jobs(results).head(most), _Dates(results)
    if table.empty:
        return TextTable([], [])
    marks = np.where(table["kind"] == "defect", " (defect)", "")
    width = 28 if is_brief else 48
    columns = {
        "Turbine and job": [
            f"{shortened(turbine, 12)} {shortened(job if is_brief else as_words(job), width)}{mark}"
            for turbine, job, mark in zip(table["turbine"], table["job"], marks, strict=True)
        ],
        "Main cause of its time": [CAUSES[cause].words for cause in table["main_cause"]],
        "Finish\nmedian": list(map(dates, table["finish_q50"])),
        "Range\n10 to 90 %": list(map(dates.span, table["finish_q10"], table["finish_q90"])),
        "Finished\nin the run": list(map(_chance, table["chance_finished"])),
    }
    if is_brief:
        del columns["Main cause of its time"]
    else:
        money = column_notation(table["lost_revenue"], results.scenario.currency)
        columns[f"Lost revenue\n{money.unit}"] = list(map(money.cell, table["lost_revenue"]))
    left_out = len(results.open_jobs) - len(table)
    caption = f"The {most} that lose most; tables/open_jobs.csv has all" if left_out else ""
    rows = list(zip(*columns.values(), strict=True))
    return TextTable(list(columns), rows, caption, text_columns=1 if is_brief else 2)


def week_table(results: RunTables, is_brief: bool = False) -> TextTable:
    """Each week's means, and the range of its availability."""
    table, labels, dates = results.weeks, figure_labels(results.scenario), _Dates(results)
    weeks = zip(table.index, table["days"], strict=True)
    columns = {
        "Week from": [
            dates(first) + (f" ({counted(days, 'day')})" if days < 7 else "")
            for first, days in weeks
        ]
    }
    most_money = table[["lost_revenue", "direct_cost"]].max()  # so that both have one unit
    shares = notation(0.9, FRACTION)
    columns["Availability\ntime-based, %"] = list(map(shares.digits, table["availability_time"]))
    if results.dataset.sizes["replication"] > 1:
        ends = zip(table["availability_time_q10"], table["availability_time_q90"], strict=True)
        columns["Range\n10 to 90 %"] = [shares.span(*each, unit=False) for each in ends]
    for name in [
        "energy_mwh",
        *([] if is_brief else ["lost_energy_mwh"]),
        "lost_revenue",
        "direct_cost",
    ]:
        unit = labels[name][1]
        written = column_notation(table[name] if "mwh" in name else most_money, unit)
        columns[f"{labels[name][0]}\n{written.unit}"] = list(map(written.cell, table[name]))
    columns["Open jobs\nat its end"] = [f"{jobs:,.1f}" for jobs in table["backlog_jobs"]]
    return TextTable(list(columns), list(zip(*columns.values(), strict=True)))


def _chance(share: float) -> str:
    """Rounding must not turn a risk into a certainty."""
    if 0 < share < 0.005 or 0.995 <= share < 1:
        return "<1 %" if share < 0.5 else ">99 %"
    return percent(share)


class _Dates:
    """Writes the days of one run, with the year only where it could be in doubt."""

    def __init__(self, results: RunTables) -> None:
        run = results.scenario.run
        self._with_year = run.length_years > 0.9
        self.last = day(run.end - timedelta(days=1), self._with_year)

    def __call__(self, moment: pd.Timestamp) -> str:
        return f"after {self.last}" if pd.isna(moment) else day(moment, self._with_year)

    def span(self, early: pd.Timestamp, late: pd.Timestamp) -> str:
        first, last = self(early), self(late)
        return first if first == last else f"{first} to {last}"
