"""`owsim check`: validate a scenario and say what was understood, without simulating."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Container
from typing import TYPE_CHECKING, Annotated

from owsim.cli import options
from owsim.cli.changes import load_scenario, parse_changes
from owsim.cli.commands.vessels import show_figures
from owsim.cli.terminal import show, show_file, show_table

if TYPE_CHECKING:
    from owsim.scenario.loading import Scenario


def check(
    source: options.ScenarioName,
    changes: options.Changes = None,
    resolved: Annotated[
        bool, options.switch("--resolved", "Print the whole scenario, with every default.")
    ] = False,
) -> None:
    """Validate a scenario and say what was understood, with defaults and warnings."""
    from owsim.scenario.storing import SCENARIO_FILE

    scenario = load_scenario(source, parse_changes(changes))
    if resolved:
        show_file(scenario.stored_files()[SCENARIO_FILE])
        return
    run = scenario.run
    show(scenario.name, style="bold")
    show(f"Run: {run.replications} x {run.length_in_words} from {run.start}, seed {run.seed}")
    if scenario.farms:
        _show_sharing(scenario)
    for name, farm in scenario.region.farms.items():
        if name:
            show(f"The farm {name}" + f": {farm.name}" * (farm.name != name), style="bold")
        _show_farm(farm)
        if not name:
            _show_files(farm)
        _show_jobs(farm)
        _show_resources(
            farm, {n for n in farm.vessels if scenario.region.sharing("vessels", n, name)}
        )
        _show_today(farm)
        _show_settings(farm)
    count = len(scenario.warnings)
    remark = f", with {count} warning{'s' * (count > 1)}" if count else ""
    show(f"The scenario is valid{remark}. --resolved shows every key.", style="green")


def _show_sharing(cluster: Scenario) -> None:
    from owsim.report.common.sharing import sharing_facts

    show(f"Cluster: {', '.join(cluster.region.farms)}; {cluster.plant.rated_power_mw:g} MW\n")
    show_table(("Shared", ""), list(sharing_facts(cluster)), text_columns=2)
    _show_inherited(cluster, ())
    _show_files(cluster)


def _show_farm(scenario: Scenario) -> None:
    plant, weather, farm = scenario.plant, scenario.weather, scenario.farm
    kinds = Counter(asset.kind for asset in plant.assets)
    equipment_type = plant.type_of(plant.assets[0])
    hub_m = equipment_type.generator.hub_height_m
    life = f"; enters operation in year {farm.from_year}" * (farm.from_year > 1)
    if farm.age_years:
        life += f"; aged {farm.age_years:g}"
    if farm.life_years:
        life += f"; closes at {farm.life_years:g}, in year {math.ceil(farm.closes_after_years)}"
    assets = ", ".join(f"{count} {kind}{'s' * (count > 1)}" for kind, count in kinds.items())
    distance_km = scenario.site.distance_to_port_km
    show(f"Farm: {assets}; {plant.rated_power_mw:g} MW; {distance_km:g} km from port{life}")
    show(f"Weather: {weather.description}")
    show(
        f"Long-term means: wind {weather.long_term_wind(hub_m).mean():.1f} m/s at {hub_m:g} m, "
        f"Hs {weather.mean_hs_m:.2f} m, capacity factor without stops "
        f"{100 * equipment_type.mean_power_mw / equipment_type.generator.rated_power_mw:.0f} %\n"
    )


def _show_files(scenario: Scenario) -> None:
    if notes := scenario.reading_notes:
        show("What was read", style="bold")
        show("\n".join(notes) + "\n")


def _show_jobs(scenario: Scenario) -> None:
    from owsim.scenario.feasibility import expected_jobs

    tasks, rows = list(scenario.tasks()), []
    for path, jobs in expected_jobs(scenario, scenario.plant, at_most=False).items():
        own = [task for below, task in tasks if below[: len(path)] == path]
        stages = [stage for task in own for _, stage in task.stages()]
        served_by = dict.fromkeys(
            name for stage in stages for name in scenario.vessels_serving(stage.vessel) or ["shore"]
        )
        per_year = jobs / scenario.run.length_years
        rows.append((path[-1], path[-3], ", ".join(served_by), f"{per_year:,.2f}"))
    if rows:
        headers = ("Subsystem or service", "Of", "Served by", "Jobs a year, if nothing stopped")
        show_table(headers, rows, text_columns=3)


def _show_resources(scenario: Scenario, shared: Container[str]) -> None:
    from owsim.report.common.assumptions import describe_hire, describe_limits, describe_shift

    vessels = [
        (name, vessel.works_as, describe_hire(vessel), describe_limits(vessel), str(vessel.count))
        for name, vessel in scenario.vessels.items()
    ]
    if vessels:
        show_table(("Vessel", "Operation", "Hire", "Limits", "Count"), vessels, text_columns=4)
    _show_inherited(scenario, shared)
    pools = [
        (name, describe_shift(pool.shift), ", ".join(pool.skills), str(pool.count))
        for name, pool in scenario.technicians.staffed_pools().items()
    ]
    if pools:
        show_table(("Pool", "Shift", "Skills", "Count"), pools, text_columns=3)


def _show_inherited(scenario: Scenario, shown_already: Container[str]) -> None:
    for name, (vessel_type, figures) in scenario.inherited.items():
        if name not in shown_already:
            prices = f", with rates in {vessel_type.prices}" if vessel_type.prices else ""
            kind = scenario.vessels[name].type
            show(f"{name} inherits from the type {kind}{prices}:", style="bold")
            show_figures(figures)
            show("")


def _show_today(scenario: Scenario) -> None:
    from owsim.report.outlook.state import starting_state

    if rows := list(starting_state(scenario)):
        show_table((f"On {scenario.run.start}", ""), rows, text_columns=2)


def _show_settings(scenario: Scenario) -> None:
    rows = [
        (f"{name}.{key}", str(value).lower(), "" if key in block.model_fields_set else "default")
        for name, block in (("rules", scenario.rules), ("policy", scenario.policy))
        for key, value in block
    ]
    show_table(("Operating assumption", "Value", ""), rows, text_columns=3)
