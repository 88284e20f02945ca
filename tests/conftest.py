"""Fixtures and settings that all tests share."""

import gc
import os
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from owsim.cli.app import main

os.environ.setdefault("MPLBACKEND", "Agg")

# Tests run side by side, so more threads would only compete. numpy is not yet imported here.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(variable, "1")
os.environ["LOKY_MAX_CPU_COUNT"] = "1"  # so workers start only where a test asks for them

LARGEST_RUN = {"years": 1, "replications": 2}

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")
gc.set_threshold(50_000)  # as the command does


def pytest_collection_finish():
    gc.freeze()  # or every collection of garbage walks all the modules and tests again


@pytest.fixture(autouse=True)
def margins_of_pictures(monkeypatch):
    """Pictures are drawn without fitting their margins, which takes most of a report's time.

    tests/report/ turns this off.
    """
    from owsim.report.common import style

    monkeypatch.setitem(style._STYLE, "figure.constrained_layout.use", False)


@pytest.fixture(scope="session")
def records():
    """The folder of real weather records, which are other people's data and are not shipped."""
    beside_checkout = Path(__file__).resolve().parents[2] / "shared" / "records"
    folder = Path(os.environ.get("OWSIM_RECORDS", beside_checkout))
    if not folder.is_dir():
        pytest.skip("the real weather records are not here; OWSIM_RECORDS names their folder")
    return folder


@dataclass
class Outcome:
    status: int
    stdout: str
    stderr: str


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command in this process, from an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main([str(argument) for argument in arguments])
        return Outcome(stopped.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def small_runs(monkeypatch):
    """Cut every scenario short once it is validated, so that pages can show full-sized runs."""
    from owsim.scenario import loading

    validate = loading.validate

    def validate_and_shorten(model, layers):
        scenario = validate(model, layers)
        run = scenario.run
        cut = {key: most for key, most in LARGEST_RUN.items() if (getattr(run, key) or 0) > most}
        return scenario.model_copy(update={"run": run.model_copy(update=cut)})

    monkeypatch.setattr(loading, "validate", validate_and_shorten)


@pytest.fixture(scope="session")
def boat_farm():
    from owsim import load
    from tests.studies.small_farm import BOAT_FARM

    return load(BOAT_FARM)
