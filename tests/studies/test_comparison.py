"""Comparisons of scenarios and of sites."""

import json

import pytest
from scipy import stats

from owsim.errors import InputError, InputWarning
from owsim.studies.comparison import compare
from tests.scenarios import simulate
from tests.studies.small_farm import BOAT_FARM, PARTS, PRICE, WORK_H, reset_farm, write_yaml

A = "availability_time"


def test_cases_are_their_own_runs_and_differences_are_paired_t_intervals(boat_farm):
    better = boat_farm.with_changes({"vessels.ctv.max_hs_m": 3})
    found = compare({"today": boat_farm, "better": better}, replications=6, workers=1)
    runs = [simulate(each, replications=6) for each in (boat_farm, better)]
    alone = [results.dataset[A].to_numpy() for results in runs]
    assert found.dataset[A].sel(case="better").to_numpy() == pytest.approx(alone[1], rel=1e-12)
    row = found.differences.loc[("better", A)]
    interval = stats.ttest_rel(alone[1], alone[0]).confidence_interval()
    assert (row["ci95_low"], row["ci95_high"]) == pytest.approx(tuple(interval))
    assert row["verdict"] == "higher"
    today = found.dataset.sel(case="today").mean("replication")
    assert today.availability_time_by_month.to_numpy() == pytest.approx(runs[0].months[A])
    causes = runs[0].causes["downtime_h_per_turbine_year"]
    assert today.downtime_h_per_turbine_year.to_numpy() == pytest.approx(causes)
    assert found.tables()["inputs"].loc["better"].tolist() == ["vessels.ctv.max_hs_m", 3]


def test_the_verdict_is_said_plainly():
    farm = reset_farm()
    fault = "farm.turbine.subsystems.unit.failures"
    renamed = {f"{fault}.other": farm.value_at(f"{fault}.trip"), f"{fault}.trip": None}
    cases = {
        "base": farm,
        "dearer": farm.with_changes({PRICE: 200}),
        "same but for luck": farm.with_changes(renamed),
    }
    found = compare(cases, replications=10, workers=1)
    verdicts = found.differences["verdict"]
    assert verdicts["dearer", A] == "identical"
    assert verdicts["dearer", "lost_revenue_per_year"] == "higher"
    assert verdicts["same but for luck", A] == "within the noise"
    assert "the difference in availability is within the noise" in repr(found)


def test_the_cheapest_of_several_cases_is_named_unless_they_earn_differently():
    farm = reset_farm()
    cases = {
        name: farm.with_changes({"economics.fixed_costs.rent": {"per_year": rent}})
        for name, rent in {"today": 2000, "dear": 3000, "cheap": 1000}.items()
    }
    said = repr(compare(cases, replications=2, workers=1))
    assert "The total cost is least with cheap. Every other case is clearly dearer" in said
    cases["dear"] = farm.with_changes({PRICE: 200})
    assert "is least with" not in repr(compare(cases, replications=2, workers=1))


def test_one_replication_gives_no_verdict():
    farm = reset_farm(1)
    found = compare([farm, farm.with_changes({WORK_H: 48})], workers=1)
    assert found.differences["verdict"]["Test (2)", A] == "unknown"
    assert found.to_dict()["cases"][1]["differences"][A]["ci95"] == [None, None]
    assert "One replication cannot tell" in found._repr_html_()


def test_seed_and_count_are_the_baselines_and_years_are_each_ones_own():
    farm = reset_farm(3)
    other = farm.with_changes({"run.seed": 9, "run.replications": 7, "run.years": 2})
    with pytest.warns(InputWarning) as caught:
        found = compare({"a": farm, "b": other}, workers=1)
    said = " ".join(str(each.message) for each in caught)
    assert all(words in said for words in ("run.seed", "run.replications", "1 to 2 years"))
    run = found.scenarios["b"].run
    assert (run.seed, run.replications, run.years) == (1, 3, 2)
    assert not compare([farm, other], seed=2, replications=2, years=1, workers=1).warnings


def test_currencies_are_never_mixed():
    farm = reset_farm()
    with pytest.raises(InputError, match="b is in GBP and a in EUR"):
        compare({"a": farm, "b": farm.with_changes({"currency": "GBP"})})


def test_sites_drop_the_old_sites_scaling_and_rank_by_their_waves(boat_farm):
    scaled = boat_farm.with_changes({"site.mean_hs_m": 1.0})
    found = compare(scaled, sites=["scroby-sands", "north-california"], workers=1)
    assert found.dataset[A].dims == ("site", "replication")
    assert found.differences["verdict"]["north-california", A] == "lower"
    assert found.scenarios["north-california"].site.mean_hs_m is None


def test_a_table_of_sites(boat_farm, tmp_path):
    table = tmp_path / "sites.csv"
    table.write_text(
        f"Site;Climate;Distance to port (km);{PARTS};Owner\nNear;owez;12,5;;x\nFar;;60;500;y\n"
        "Too far;k13;900;;z\n"
    )
    with pytest.warns(InputWarning) as caught:
        found = compare(boat_farm, sites=table, replications=2, workers=1)
    assert "not used: Owner" in str(caught[0].message)
    near, far = found.scenarios["Near"], found.scenarios["Far"]
    assert (near.site.distance_to_port_km, far.site.distance_to_port_km) == (12.5, 60)
    assert (near.value_at(PARTS), far.value_at(PARTS)) == (0, 500)
    assert found.failures["status"].to_dict() == {"Too far": "refused"}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["a.yaml"], "nothing to compare"),
        (["a.yaml", "--sites", "owez,k31"], "Did you mean k13"),
        (["a.yaml", "--sites", "k13,k13"], "two sites have this name"),
        (["a.yaml", "a.yaml", "--sites", "k13"], "only one scenario"),
        (["a.yaml", "a.yaml", "--replications", "0"], "too small"),
        (["a.yaml", "a.yaml", "--out", "."], "holds no study"),
    ],
)
def test_bad_commands_leave_nothing_behind(cli, tmp_path, arguments, words):
    write_yaml(tmp_path / "a.yaml", BOAT_FARM)
    outcome = cli("compare", *arguments)
    assert (outcome.status, words in outcome.stderr) == (2, True), outcome.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["a.yaml"]


def test_the_command_names_cases_by_file_and_prints_its_summary(cli, tmp_path):
    write_yaml(tmp_path / "a.yaml", BOAT_FARM)
    write_yaml(tmp_path / "b.yaml", {"extends": "a.yaml", "technicians": {"count": 6}})
    flags = ["--set", "technicians.salary_per_year=1000", "--replications", 2, "--no-report"]
    outcome = cli("compare", "a.yaml", "b.yaml", "--json", *flags)
    summary = json.loads(outcome.stdout)
    assert summary == json.loads((tmp_path / "runs/comparison/summary.json").read_text())
    assert [case["name"] for case in summary["cases"]] == ["a", "b"]
    assert summary["cases"][1]["differences"]["labour_cost_per_year"]["mean"] == pytest.approx(
        2000, rel=0.001
    )
    outcome = cli("compare", "a.yaml", "--sites", "owez", "k13", *flags)
    assert "Differences from owez" in outcome.stdout
    assert "comparison-2" in outcome.stderr
