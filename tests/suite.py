"""A pytest plugin: which tests `--quick` runs and how long, and when a skip is a failure."""

import inspect
import os
import shutil
from functools import cache
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent

MARKS = {
    "browser": "drives Chromium",
    "office": "runs LibreOffice",
    "server": "starts PostgreSQL, nginx, a mail server or the app",
    "slow": "takes several seconds or more, as the whole demo does",
}
# A test that uses one of these fixtures, directly or through another, gets the mark.
MARK_OF_FIXTURE = {
    "chromium": "browser",
    "office": "office",
    "postgres": "server",
    "mail_server": "server",
    "url": "server",
    "demo": "slow",
}
# The parameter with which a fixture asks for `postgres` only once it runs.
POSTGRESQL = "postgresql"
QUICK_SHARE = 0.1


def pytest_addoption(parser):
    parser.addoption(
        "--quick",
        action="store_true",
        help=f"Leave out the tests marked {', '.join(MARKS)}, and draw fewer random examples.",
    )


def pytest_configure(config):
    for name, meaning in MARKS.items():
        config.addinivalue_line("markers", f"{name}: {meaning}")
    config.addinivalue_line("markers", "random: draws as many random examples as scaled() says")
    if config.getoption("quick") and "ELICIT_FUZZ" not in os.environ:
        patch = pytest.MonkeyPatch()
        patch.setenv("ELICIT_FUZZ", str(QUICK_SHARE))
        config.add_cleanup(patch.undo)


def scaled(count):
    """How many random examples to draw, where a full run draws `count`. $ELICIT_FUZZ is the factor."""
    return max(1, round(count * float(os.environ.get("ELICIT_FUZZ", 1))))


def marks_from_fixtures(item):
    marks = {MARK_OF_FIXTURE[name] for name in getattr(item, "fixturenames", ()) if name in MARK_OF_FIXTURE}
    parameters = item.callspec.params.values() if hasattr(item, "callspec") else ()
    if any(isinstance(each, str) and each == POSTGRESQL for each in parameters):
        marks.add("server")
    return marks


@cache
def draws_examples(function):
    return function is not None and "scaled(" in inspect.getsource(function)


@pytest.hookimpl(tryfirst=True)  # before -m looks at the marks
def pytest_collection_modifyitems(config, items):
    for item in items:
        for mark in marks_from_fixtures(item):
            item.add_marker(mark)
        if draws_examples(getattr(item, "function", None)):
            item.add_marker("random")
    if config.getoption("quick"):
        left_out = {item for item in items if any(map(item.get_closest_marker, MARKS))}
        config.hook.pytest_deselected(items=list(left_out))
        items[:] = [item for item in items if item not in left_out]


def reference_folder():
    return Path(os.environ.get("ELICIT_REFERENCE") or ROOT.parent / "shared" / "reference")


@pytest.fixture(scope="session")
def reference():
    """The folder of other people's data, which the project does not hold."""
    folder = reference_folder()
    if not folder.is_dir():
        pytest.skip(f"It needs the reference data, and there is no folder {folder}. Set $ELICIT_REFERENCE.")
    return folder.resolve()


def missing(what):
    """Skip a test for want of a program or the like. CI installs them all, so there it fails."""
    if os.environ.get("CI"):
        pytest.fail(f"{what} is missing")
    pytest.skip(f"{what} is missing")


@pytest.fixture(scope="session")
def program():
    """Finds a program that a test needs, by any of its names."""

    def find(*names):
        return next(filter(None, map(shutil.which, names)), None) or missing(f"The program {names[0]}")

    return find


def refuse_skip(report):
    """With the reference data, CI has all that any test needs."""
    skipped = report.skipped and not hasattr(report, "wasxfail")
    if skipped and os.environ.get("CI") and reference_folder().is_dir():
        report.outcome = "failed"
        report.longrepr = f"CI with the reference data may skip nothing. {report.longrepr[2]}"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return refuse_skip((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return refuse_skip((yield))
