"""The commands run, check and init, as a user meets them."""

import json
import subprocess
import sys

import pytest

import owsim

SMALL = ("--years", 2, "--replications", 3, "--workers", 1, "--no-report")


def test_run_prints_a_summary_and_leaves_a_folder_that_reruns(cli, tmp_path):
    done = cli("run", "owez", *SMALL[:-1])
    assert done.status == 0
    assert "gearbox" in done.stdout
    folder = tmp_path / "runs" / "owez"
    files = {"summary.json", "results.nc", "tables", "report.html", "scenario.yaml"}
    assert files <= {path.name for path in folder.iterdir()}
    again = cli("run", folder / "scenario.yaml", "--json", "--no-report")
    assert json.loads(again.stdout) == json.loads((folder / "summary.json").read_text())


def test_json_has_the_promised_form(cli):
    summary = json.loads(cli("run", "owez", *SMALL, "--seed", 7, "--json").stdout)
    stated = [summary[key] for key in ("format", "turbines", "years", "replications", "seed")]
    assert stated == [1, 36, 2, 3, 7]
    availability = summary["metrics"]["availability_time"]
    assert availability["ci95"][0] < availability["mean"] < availability["ci95"][1]
    assert availability["q10"] < availability["q50"] < availability["q90"]
    for key in ("lost_revenue_per_year", "direct_cost_per_year"):
        parts = sum(component[key] for component in summary["components"].values())
        assert parts == pytest.approx(summary["metrics"][key]["mean"])
    hours = sum(summary["downtime_h_per_turbine_year"].values())
    assert hours == pytest.approx((1 - availability["mean"]) * (8760 + 8784) / 2)


def test_one_worker_and_two_in_a_fresh_process_give_the_same_numbers(cli):
    arguments = ["run", "owez", "--years=1", "--replications=3", "--json", "--no-report"]
    command = [sys.executable, "-m", "owsim", *arguments, "--workers=2"]
    two = subprocess.run(command, capture_output=True, check=True)
    assert json.loads(two.stdout) == json.loads(cli(*arguments, "--workers=1").stdout)


def test_a_run_never_silently_replaces_another(cli, tmp_path):
    run = ("run", "owez", "--years", 1, "--replications", 1, "--no-report")
    cli(*run)
    first = (tmp_path / "runs/owez/summary.json").read_text()
    assert "owez-2" in cli(*run, "--seed", 2).stderr
    refused = cli(*run, "--seed", 2, "--out", "runs/owez")
    assert (refused.status, refused.stdout) == (2, "")
    assert (tmp_path / "runs/owez/summary.json").read_text() == first
    assert cli(*run, "--seed", 2, "--out", "runs/owez", "--overwrite").status == 0
    assert (tmp_path / "runs/owez/summary.json").read_text() != first


@pytest.mark.parametrize("options", [["--out", "notes.txt/run"], ["--out", "mine", "--overwrite"]])
def test_a_destination_that_will_not_do_is_found_before_simulating(cli, tmp_path, options):
    (tmp_path / "mine").mkdir()
    for path in ("notes.txt", "mine/notes.txt"):
        (tmp_path / path).write_text("mine")
    refused = cli("run", "owez", *SMALL, *options)
    assert (refused.status, refused.stdout) == (2, "")
    assert (tmp_path / "mine/notes.txt").read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["owes"], "Did you mean owez"),
        (["owez", "--set", "vessels.ctv.max_hs=2"], "Did you mean max_hs_m"),
        (["owez", "--set", "vessels.ctv.count"], "PATH=VALUE"),
        (["owez", "--years", 0], "run.years = 0"),
    ],
)
def test_bad_input_gets_a_remedy_and_status_2(cli, tmp_path, arguments, words):
    refused = cli("run", *arguments)
    assert (refused.status, refused.stdout) == (2, "")
    assert words in refused.stderr
    assert not list(tmp_path.iterdir())


def test_check_says_what_it_understood(cli):
    checked = cli("check", "owez", "--set", "vessels.ctv.max_hs_m=150")
    assert checked.status == 0
    for words in ("36 turbines", "108 MW", "stays_with_job", "default", "with 1 warning"):
        assert words in checked.stdout
    assert "Check that it is in metres" in checked.stderr
    assert "min_work_h: 2" in cli("check", "owez", "--resolved").stdout


def test_init_copies_the_scenarios_and_keeps_edits(cli, tmp_path):
    named = [line.split(":")[0].strip() for line in cli("init", "work").stderr.splitlines()[-3:]]
    assert [name for name in named if (tmp_path / name).is_file()] == named
    copy = tmp_path / "work/scenarios/owez.yaml"
    assert owsim.load(copy) == owsim.load("owez")
    assert (tmp_path / "work/metocean/owez.yaml").is_file()
    copy.write_text("mine")
    assert "Kept your" in cli("init", "work").stderr
    assert copy.read_text() == "mine"


def test_help_loads_no_heavy_library():
    code = "import sys, owsim.cli.app as a; a.build_app(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "typer" in loaded.split()
    assert not {"numpy", "pandas", "pydantic", "matplotlib", "scipy"} & set(loaded.split())


def test_check_loads_no_library_of_tables_or_plots():
    code = "import sys, atexit, owsim.cli.app as a; atexit.register(lambda: print(*sys.modules))"
    command = [sys.executable, "-c", f"{code}; a.main(['check', 'owez'])"]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "numpy" in printed.split()
    assert not {"pandas", "xarray", "matplotlib", "scipy"} & set(printed.split())
