"""The rules of `tests/suite.py`, tried on small suites of their own."""

import pytest

NEEDS = """
import pytest
from tests.suite import scaled

@pytest.fixture
def chromium(): pass
@pytest.fixture
def visitor(chromium): pass
@pytest.fixture
def office(): pass
@pytest.fixture(params=["sqlite", "postgresql"])
def location(): pass

def test_page(visitor): pass
def test_sheet(office): pass
def test_store(location): pass
@pytest.mark.slow
def test_long(): pass
@pytest.mark.parametrize("seed", range(scaled(20)))
def test_random(seed): pass
"""
QUICK = ["test_store[sqlite]", "test_random[0]", "test_random[1]"]
WANTS = {
    "data": "def test_it(reference): pass",
    "program": "def test_it(program): program('no-such-program')",
    "mark": "import pytest\n@pytest.mark.skip(reason='Not today')\ndef test_it(): pass",
    "module": "import pytest\npytest.importorskip('no_such_module')",
}


@pytest.fixture
def suite(pytester, monkeypatch):
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    for name in ("CI", "ELICIT_FUZZ"):
        monkeypatch.delenv(name, raising=False)

    def run(source, *options):
        pytester.makepyfile(source)
        # Each run would end with several collections of this whole process's garbage.
        return pytester.runpytest_inprocess("-p", "tests.suite", "-p", "no:unraisableexception", *options)

    return run


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (["--quick"], QUICK),
        (["-m", "browser"], ["test_page"]),
        (["-m", "office"], ["test_sheet"]),
        (["--quick", "-m", "random"], QUICK[1:]),
        (["-m", "server"], ["test_store[postgresql]"]),
    ],
)
def test_fixtures_sort_the_tests(suite, options, expected):
    passed, _, _ = suite(NEEDS, *options).reprec.listoutcomes()
    assert [report.head_line for report in passed] == expected


def test_a_full_run_leaves_nothing_out(suite):
    suite(NEEDS).assert_outcomes(passed=25, deselected=0)


@pytest.mark.parametrize(
    ("ci", "data", "wanted", "outcome", "reason"),
    [
        (False, False, "data", "skipped", "needs the reference data"),
        (False, True, "program", "skipped", "no-such-program is missing"),
        (True, False, "data", "skipped", "needs the reference data"),
        (True, False, "program", "failed", "no-such-program is missing"),
        (True, True, "data", "passed", ""),
        (True, True, "program", "failed", "no-such-program is missing"),
        (True, True, "mark", "errors", "may skip nothing*Not today"),
        (True, True, "module", "errors", "may skip nothing*no_such_module"),
    ],
)
def test_when_a_skip_is_a_failure(suite, monkeypatch, tmp_path, ci, data, wanted, outcome, reason):
    monkeypatch.setenv("ELICIT_REFERENCE", str(tmp_path if data else tmp_path / "absent"))
    if ci:
        monkeypatch.setenv("CI", "true")
    result = suite(WANTS[wanted], "-ra")
    result.assert_outcomes(**{outcome: 1})
    result.stdout.fnmatch_lines([f"*{reason}*"])
    assert (result.ret == 0) == (outcome in ("passed", "skipped"))
