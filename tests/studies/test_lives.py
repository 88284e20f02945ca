"""Cases whose lives differ are judged by their net present value."""

import pytest

import owsim
from tests.scenarios import scenario

LIFE = "farm.life_years"
SMALL = {"replications": 2, "workers": 1}
REVENUE = 200 * 8760
# A second year earns 752,000 more than it costs, and a third loses 248,000.
ECONOMICS = {
    "price_per_mwh": 100,
    "decommissioning_cost": 50_000,
    "fixed_costs": {
        "late": {"per_year": 1e6, "from_year": 2},
        "later": {"per_year": 1e6, "from_year": 3},
    },
}
VALUES = [REVENUE - 50_000, 2 * REVENUE - 1_050_000, 3 * REVENUE - 3_050_000]

pytestmark = pytest.mark.filterwarnings("ignore:.*has no effect:owsim.InputWarning")


def farm(life_years=3, years=3):
    return scenario(economics=ECONOMICS, changes={LIFE: life_years, "run.years": years})


def test_a_comparison_does_so_unasked_and_says_so_when_it_is_opened(tmp_path):
    cases = {"one": farm(1, years=1), "two": farm(2), "three": farm(3)}
    study = owsim.compare(cases, folder=tmp_path, **SMALL)
    assert study.summary["net_present_value"].tolist() == pytest.approx(VALUES)
    assert not any("Give `years`" in each for each in study.warnings)
    assert "The net present value is highest with two. Every other case is" in repr(study)
    assert "The next is three" in (tmp_path / "report.html").read_text("utf-8")
    assert owsim.open_study(tmp_path).judged_by == "net_present_value"


def test_so_do_a_sweep_and_an_optimisation():
    assert "highest at farm.life_years = 2" in repr(owsim.sweep(farm(), {LIFE: [1, 2, 3]}, **SMALL))
    study = owsim.optimise(farm(), {LIFE: [1, 2, 3]}, **SMALL)
    assert study.best == {LIFE: 2}
    assert "The highest net present value comes with" in study.report_html()
    assert "Not confirmed" not in repr(study)


def test_an_objective_that_is_given_still_holds():
    study = owsim.optimise(farm(), {LIFE: [1, 2, 3]}, minimise="total_cost_per_year", **SMALL)
    assert study.best == {LIFE: 1}


def test_equal_lives_are_judged_by_cost_unless_the_value_is_asked_for():
    prices = {"economics.price_per_mwh": [100, 120]}
    assert owsim.sweep(farm(), prices, **SMALL).judged_by == "total_cost_per_year"
    study = owsim.optimise(farm(), prices, judge_by="net_present_value", **SMALL)
    assert study.best == {"economics.price_per_mwh": 120}


def test_a_run_that_ends_before_a_farm_closes_is_warned_of():
    with pytest.warns(owsim.InputWarning, match="ends before the farm closes.*Run 5 years"):
        owsim.sweep(farm(), {LIFE: [3, 4, 5]}, **SMALL)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"minimise": "net_present_value"}, "Write `judge_by: net_present_value`"),
        ({"judge_by": "net_present_valu"}, "Did you mean net_present_value"),
        ({"judge_by": "net_present_value", "minimise": "backlog_jobs"}, "Keep one"),
    ],
)
def test_what_cannot_rank_the_cases_is_refused(options, words):
    with pytest.raises(owsim.InputError, match=words):
        owsim.optimise(farm(), {LIFE: [1, 2]}, **options)


def test_check_gives_the_age_and_the_year_of_closing(cli):
    done = cli("check", "starter", "--set", "farm.age_years=18", "--set", f"{LIFE}=20.5")
    assert "aged 18; closes at 20.5, in year 3" in " ".join(done.stdout.split())
