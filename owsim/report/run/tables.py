"""A run's tables as text, which the terminal, a notebook and the report all show."""

import math
from collections.abc import Iterable

import pandas as pd

from owsim.report.common.formatting import (
    FRACTION,
    MetricText,
    Notation,
    column_notation,
    notation,
    number,
    percent,
    shortened,
    stated,
)
from owsim.report.common.labels import ACTIVITIES, CAUSES, as_words, vessel_label
from owsim.report.common.page import Page, TextTable
from owsim.report.outlook import text as outlook
from owsim.report.run.breakdowns import (
    days_by_activity,
    downtime_by_cause,
    lost_energy_by_cause,
    money_by_kind,
    overheads,
    with_rest_added,
)
from owsim.results.metrics import DIRECT_COST, METRICS, OWNER_COST
from owsim.results.tables import RunTables
from owsim.runs.results import Results
from owsim.schema.equipment import UNATTRIBUTED
from owsim.wording import counted

MAIN_METRICS = (
    "availability_time",
    "availability_energy",
    "energy_mwh_per_year",
    "lost_energy_mwh_per_year",
    "lost_revenue_per_year",
    "direct_cost_per_year",
    "direct_cost_per_mwh",
)
HOURS = "h/turbine-year"
NO_VARIATION = "no variation"

_NAME_WIDTH = 48


def describe_run(results: RunTables) -> str:
    """What was simulated, in a line."""
    scenario, sizes = results.scenario, results.dataset.sizes
    closes = ""
    if results.open_years < scenario.run.length_years - 1e-9:
        closes = f", open for {results.open_years:.3g} of the years"
    farms = f"{counted(len(results.by_farm), 'farm')}, " * bool(results.by_farm)
    return (
        f"{farms}{counted(sizes['turbine'], 'turbine')}, "
        f"{stated(scenario.plant.rated_power_mw)} MW; "
        f"{counted(sizes['replication'], 'replication')} of {scenario.run.length_in_words} "
        f"from {scenario.run.start}{closes}; seed {scenario.run.seed}"
    ) + "".join(f"; policy {name}" for name in scenario.code_names)


def opex_metric(results: RunTables) -> str:
    """The one headline cost: what the owner pays in a year."""
    return OWNER_COST if len(results.contracts) else DIRECT_COST


def opex_meaning(results: RunTables) -> str:
    """Which cost that is, such as `the direct cost, in nominal money`."""
    whose = "the owner's cost under its contracts" if len(results.contracts) else "the direct cost"
    if results.scenario.economics.inflation_rate and results.open_years > 1:
        return f"{whose}, in nominal money"
    return whose


def discount_rate(results: RunTables) -> str:
    """Such as `6 %`."""
    rate, *others = {
        farm.economics.discount_rate for farm in results.scenario.region.farms.values()
    }
    return "each farm's own rate" if others else f"{100 * rate:g} %"


def with_opex(results: RunTables, metrics: Iterable[str]) -> list[str]:
    """With contracts, the owner's cost takes the place of the direct cost."""
    if not len(results.contracts):
        return list(metrics)
    return [OWNER_COST if m == DIRECT_COST else m for m in metrics if m != "direct_cost_per_mwh"]


def is_replicated(results: RunTables) -> bool:
    return results.dataset.sizes["replication"] > 1


def uncertainty_note(results: RunTables) -> str:
    """What the intervals cover, and whether there are too few replications."""
    count = results.dataset.sizes["replication"]
    if count == 1:
        return "One replication may have been lucky or unlucky. Run 30 or more."
    note = "Intervals and ranges cover chance in failures and weather, not errors in the inputs."
    farms = [each.farm for each in results.scenario.region.farms.values()]
    kinds = [kind for farm in farms for _, kind in farm.equipment() if kind.draw_uncertainty]
    if any(m.uncertainty for kind in kinds for _, p in kind.parts() for m in p.failures.values()):
        note = "Intervals and ranges cover chance and the failures' uncertainty, not other errors."
    return f"{note}\nWith only {count} replications, both are rough." if count < 10 else note


def metric_notation(results: RunTables, metric: str) -> Notation:
    """However wide the interval, two digits are kept, or the range could not be read."""
    row = results.summary.loc[metric]
    margin = min(row["ci95_high"] - row["mean"], abs(row["mean"]) / 5)
    if metric == OWNER_COST:  # a fee leaves it too sure for its digits
        margin = max(margin, abs(row["mean"]) / 300)
    return notation(row["mean"], row["unit"], margin)


def metric_text(results: RunTables, metric: str) -> MetricText:
    """An interval is cut where it would leave the possible, as above 100 %."""
    row, written = results.summary.loc[metric], metric_notation(results, metric)
    low, high, interval, spread = row["ci95_low"], row["ci95_high"], "", ""
    if high - low > 1e-9 * abs(row["mean"]):
        low = low if results.dataset[metric].min() < 0 else max(low, 0)
        interval = written.span(low, high, unit=False)
        spread = written.span(row["q10"], row["q90"], unit=False)
    elif math.isfinite(low):
        interval = NO_VARIATION
    label, mean = METRICS[metric].label, written.digits(row["mean"])
    return MetricText(label, written.unit, mean, interval, spread)


def metric_table(results: RunTables, metrics: Iterable[str] = MAIN_METRICS) -> TextTable:
    """A row for each metric: its mean, its 95 % interval and its range."""
    rows = [metric_text(results, metric) for metric in metrics]
    if not is_replicated(results):
        return TextTable(["", "Unit", "Value"], [row[:3] for row in rows], text_columns=2)
    spans = ["95 % interval\nof the mean", "Range of replications\n10 to 90 %"]
    return TextTable(["", "Unit", "Mean", *spans], rows, text_columns=2)


def main_table(results: RunTables) -> TextTable:
    """The main metrics; for a run in days, the totals of its period instead."""
    if results.scenario.run.days:
        return outlook.total_table(results)
    return metric_table(results, with_opex(results, MAIN_METRICS))


def ranked_components(results: RunTables) -> pd.DataFrame:
    """The dearest first; where nothing has a price, by downtime."""
    return _dearest_first(results.components)


def _dearest_first(table: pd.DataFrame) -> pd.DataFrame:
    keys = ["total_cost_per_year", "downtime_h_per_turbine_year"]
    return table.sort_values(keys, ascending=False, kind="stable")


def _components_and_overheads(results: RunTables) -> pd.DataFrame:
    """With a row for each thing that `unattributed` holds, in its place."""
    named = results.components.drop(UNATTRIBUTED, errors="ignore").select_dtypes("number")
    named["margin"] = named["total_cost_per_year_ci95_high"] - named["total_cost_per_year"]
    rest = overheads(results).rename(columns={"mean": "total_cost_per_year"})
    rest["direct_cost_per_year"] = rest["total_cost_per_year"]
    return _dearest_first(pd.concat([named, rest]) if len(rest) else named)


def component_table(
    results: RunTables, most: int, name_width: int = _NAME_WIDTH, in_full: bool = True
) -> TextTable:
    """The dearest components. Those beyond `most` are added into one row.

    `in_full` adds MTBF, downtime per failure and margins, for which a terminal has no room. It
    also writes names as words; a terminal keeps the keys, which commands take.
    """
    ranked = _components_and_overheads(results)
    table = with_rest_added(ranked, most)
    if len(ranked) > most:  # these do not add
        table.loc[table.index[-1], ["margin", "mtbf_years", "downtime_h_per_failure"]] = math.nan
    total = table["total_cost_per_year"]
    money = _money_notation(results, total)
    columns = _Columns("Component", map(as_words if in_full else str, table.index), name_width)
    columns.add("Failures", table["failures_per_turbine_year"], "/turbine-year")
    if in_full:
        columns.add_ratios("MTBF\nyears", table["mtbf_years"])
        columns.add_ratios("MDT\nh/failure", table["downtime_h_per_failure"])
    columns.add("Downtime", table["downtime_h_per_turbine_year"], HOURS)
    columns.add("Lost revenue", table["lost_revenue_per_year"], money)
    columns.add("Direct cost", table["direct_cost_per_year"], money)
    if in_full:
        columns.add("Together", total, money)
        columns.add_margins(table["margin"], money)
    columns.add_shares(total, "of money")
    return columns.table(with_total=True)


def cause_table(results: RunTables, most: int = len(CAUSES), energy: bool = True) -> TextTable:
    """Downtime by cause, in hours per turbine-year, the largest first."""
    table = downtime_by_cause(results)
    if energy:  # a derate loses energy without any downtime
        lost_mwh = lost_energy_by_cause(results)
        derates = [cause for cause in lost_mwh.index[lost_mwh > 0] if cause not in table.index]
        table = table.reindex([*table.index, *derates]).fillna({"mean": 0.0})
        table["lost_mwh"] = lost_mwh
    shown = with_rest_added(table.rename(index=lambda cause: CAUSES[cause].words), most)
    if len(table) > most:
        shown.loc[shown.index[-1], "margin"] = math.nan
    hours = column_notation(shown["mean"], HOURS)
    columns = _Columns("Cause", shown.index)
    columns.add("Downtime", shown["mean"], hours)
    columns.add_margins(shown["margin"], hours)
    columns.add_shares(shown["mean"], "of downtime")
    if energy:
        columns.add("Lost energy", shown["lost_mwh"], "MWh/year")
    return columns.table(with_total=True)


def money_table(results: RunTables) -> TextTable:
    """Each kind of cost and the lost revenue, a year."""
    table = money_by_kind(results)
    money = _money_notation(results, table["mean"])
    columns = _Columns("", table.index)
    columns.add("Mean", table["mean"], money)
    columns.add_margins(table["margin"], money)
    columns.add_shares(table["mean"], "of money")
    return columns.table(with_total=True)


def vessel_table(
    results: Results, most: int, name_width: int = _NAME_WIDTH, in_full: bool = True
) -> TextTable:
    """Each vessel's days on hire, how it spent them, and its cost, a year.

    Without `in_full` it keeps the main activities only, as a terminal has no room for more.
    """
    table = results.vessels.sort_values("cost_per_year", ascending=False, kind="stable")
    by_cost, table = table.index, with_rest_added(table, most)
    hire_days, voyage_days = table["hire_days_per_year"], table["voyage_days_per_year"]
    labels = (vessel_label(name, results.provenance.vessel_types) for name in table.index)
    columns = _Columns("Vessel", labels, name_width)
    columns.add("On hire", hire_days, "days/year")
    split = with_rest_added(days_by_activity(results).loc[by_cost], most)
    main = [ACTIVITIES[name] for name in ("working", "waiting_for_weather", "idle")]
    for words, days in (split.loc[:, split.any()] if in_full else split.filter(main)).items():
        columns.add_text(
            f"{words.replace('Waiting for w', 'W')}\nof hire", map(percent, days / hire_days)
        )
    if split.columns.empty:
        columns.add_text("On voyages\nof hire", map(percent, voyage_days / hire_days))
    if in_full:
        columns.add("Voyages", table["voyages_per_year"], "/year")
    if any(farm.site.forecast for farm in results.scenario.region.farms.values()):
        columns.add("Aborted", table["aborted_trips_per_year"], "/year")
        columns.add("Caught out", table["caught_h_per_year"], "h/year")
    columns.add("Cost", table["cost_per_year"], _money_notation(results, table["cost_per_year"]))
    return columns.table()


def technician_table(results: RunTables) -> TextTable:
    """Each pool's hours on shift, on voyages and at work, a year."""
    table = results.technicians
    columns = _Columns("Pool", map(as_words, table.index))
    for header, kind in [("On shift", "duty"), ("On voyages", "away"), ("At work", "work")]:
        columns.add(header, table[f"{kind}_h_per_year"], Notation(1, 0, "technician-h/year"))
    columns.add_text("Utilisation\nof shifts", map(percent, table["utilisation"]))
    return columns.table()


def _money_notation(results: RunTables, values: pd.Series) -> Notation:
    return column_notation(values, f"{results.scenario.currency}/year")


class _Columns:
    """Builds a table column by column. A column is its header, its cells and its total."""

    def __init__(self, header: str, names: Iterable[str], width: int = _NAME_WIDTH) -> None:
        self._columns = [[header, *(shortened(name, width) for name in names), "All"]]

    def add(self, header: str, values: pd.Series, unit: str | Notation) -> None:
        written = column_notation(values, unit) if isinstance(unit, str) else unit
        cells = ("" if math.isnan(value) else written.cell(value) for value in values)
        self.add_text(f"{header}\n{written.unit}", cells, written.digits(values.sum()))

    def add_ratios(self, header: str, values: pd.Series) -> None:
        """Figures that have no total and lie orders apart, each to its own digits."""
        if values.notna().any():
            self.add_text(header, ("" if math.isnan(v) else number(v) for v in values))

    def add_margins(self, margins: pd.Series, written: Notation) -> None:
        if margins.notna().any():
            self.add_text("±\n95 %", ("" if math.isnan(m) else written.cell(m) for m in margins))

    def add_shares(self, values: pd.Series, of_what: str) -> None:
        if values.sum() > 0:
            digits = Notation(0.01, 0, FRACTION).cell
            cells = (f"{digits(share)} %" for share in values / values.sum())
            self.add_text(f"Share\n{of_what}", cells, percent(1))

    def add_text(self, header: str, cells: Iterable[str], total: str = "") -> None:
        self._columns.append([header, *cells, total])

    def table(self, with_total: bool = False) -> TextTable:
        headers, *rows, total = zip(*self._columns, strict=True)
        return TextTable(list(headers), rows, total=total if with_total and len(rows) > 1 else ())


def run_as_html(results: RunTables) -> str:
    """The main figures, for a notebook's cell."""
    page = Page(results.scenario.name, describe_run(results))
    page.opening.tables(main_table(results), outlook.job_table(results, outlook.MOST_JOBS))
    page.opening.warnings(results.warnings)
    page.opening.note(uncertainty_note(results))
    return page.fragment()


def run_as_text(results: RunTables) -> str:
    """The main figures, for the Python prompt."""
    lines = [f"<Results of {results.scenario.name!r}: {describe_run(results)}"]
    for label, unit, mean, *spans in main_table(results).rows:
        interval = f" (95 % interval {spans[0]})" if any(spans[1:]) else ""
        lines.append(f"  {label + ':':<27}{mean} {unit}{interval}")
    return "\n".join(lines) + ">"
