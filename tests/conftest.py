import json
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest

from elicit.cli import main

ROOT = Path(__file__).resolve().parent.parent


def missing(what):
    """Skip a test for want of `what`. CI has everything, so there it fails."""
    if os.environ.get("CI"):
        pytest.fail(f"{what} is missing")
    pytest.skip(f"{what} is missing")


@pytest.fixture(scope="session")
def reference():
    """The folder of other people's data, which the project does not hold."""
    folder = Path(os.environ.get("ELICIT_REFERENCE", ROOT.parent / "shared" / "reference"))
    if not folder.is_dir():
        missing("The reference data ($ELICIT_REFERENCE)")
    return folder.resolve()


@pytest.fixture(scope="session")
def program():
    """Finds a program that a test needs, by any of its names."""

    def find(*names):
        return next(filter(None, map(shutil.which, names)), None) or missing(f"The program {names[0]}")

    return find


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs the `elicit` command in an empty folder, and checks its exit code."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("ELICIT_DEBUG", "1")
    for name in ("ELICIT_DB", "ELICIT_SECRET", "ELICIT_URL"):
        monkeypatch.delenv(name, raising=False)

    def run(*arguments, code=0):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        outcome = Outcome(stop.value.code, *capsys.readouterr())
        assert outcome.code == code, outcome.err + outcome.out
        return outcome

    return run
