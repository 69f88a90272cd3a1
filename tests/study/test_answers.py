import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from elicit.authoring.reading.study_files import read_source
from elicit.study.answers import Response, State, read_answer, write_entries
from elicit.study.question import Question
from elicit.tables.cells import Formula, Percent, Unusable
from tests.suite import scaled
from tests.support import ENTRIES, KINDS, REPORTED, write_study

HUNDRED = Question("q", "t")
THOUSAND = Question("q", "t", out_of=1000, maximum=1000)


def read(entry, question=HUNDRED, tick=None):
    return read_answer(question, entry if isinstance(entry, list) else [entry], tick).response.show(question)


@pytest.mark.parametrize(("entry", "expected"), ENTRIES.items())
def test_the_table_of_entries(entry, expected):
    assert read(entry) == expected
    assert bool(read_answer(HUNDRED, [entry]).notes) == (entry in REPORTED)


def test_a_range_gets_the_cause_and_the_remedy():
    assert read_answer(HUNDRED, ["5-10"]).problem == '"5-10" is a range. Enter one number from 0 to 100.'


@pytest.mark.parametrize(
    "entry",
    [
        *[
            "1 1/2",
            "1:10",
            "10²",
            "1½",
            "½",
            "nan",
            "inf",
            "1e999",
            "1/0",
            "5 or 6",
            "1,2,3",
            "10+",
            "1_0",
            "none",
            "1 0",
            "5/10/2020",
        ],
        *[
            Unusable("a date or time", "2026-10-05"),
            Formula(lambda: None),
            Formula(lambda: 0.0),
            Percent(1.5),
            float("nan"),
        ],
    ],
)
def test_nothing_doubtful_is_guessed(entry):
    assert read(entry) == "unreadable"


def test_a_percent_format_and_a_formula_are_read_and_reported():
    for entry in (Percent(0.07), Formula(lambda: 7.0)):
        reading = read_answer(HUNDRED, [entry])
        assert reading.response == read_answer(HUNDRED, ["7"]).response == Response(State.ANSWERED, (0.07,))
        assert reading.notes


@pytest.mark.parametrize(
    ("entry", "expected"),
    [
        ("1,000", "unreadable"),
        ("1.000", "unreadable"),
        ("1000", "1000"),
        ("346.875", "346.875"),
        ("2,125", "2.125"),
        ("1 000", "1000"),
        ("0,125", "0.125"),
        ("2%", "20"),
        ("1 in 10,000", "0.1"),
        ("1,5", "1.5"),
    ],
)
def test_out_of_a_thousand(entry, expected):
    assert read(entry, THOUSAND) == expected


def test_ticks():
    assert read("", tick="x") == read("n/a", tick="X") == "declined"
    assert read("0", tick="x") == read("", tick="maybe") == "unreadable"
    assert read("3", tick="no") == "3"


@pytest.mark.parametrize(
    ("name", "entries", "expected"),
    [
        ("spreads", ["1", "5", "20"], "1 / 5 / 20"),
        ("spreads", ["9", "5", "20"], "unreadable"),
        ("spreads", ["", "5", ""], "unreadable"),
        ("spreads", ["n/a", "", ""], "declined"),
        ("hours", ["0,5", "12 hours", "1,000,000"], "0.5 / 12 / 1000000"),
        ("hours", ["0", "12", "100"], "unreadable"),
        ("hours", ["1", "12", "1,000"], "unreadable"),
        ("hours", ["1", "12%", "100"], "unreadable"),
        ("height", ["-5", "-5", "3"], "-5 / -5 / 3"),
        ("size", ["33", "33", "33"], "33 / 33 / 33"),
        ("size", ["50", "30", "10"], "unreadable"),
        ("causes", ["1", "1", "3"], "1 / 1 / 3"),
        ("causes", ["1", "2", "4"], "unreadable"),
        ("causes", ["1", "1.5", "3"], "unreadable"),
    ],
)
def test_the_other_kinds(tmp_path, name, entries, expected):
    assert (
        read(entries, read_source(write_study(tmp_path, KINDS)).questionnaire.questions[f"t.{name}"])
        == expected
    )


@settings(derandomize=True, deadline=None, database=None, max_examples=scaled(500))
@given(st.sampled_from([1, 7, 100, 1000, 10**6]), st.floats(0, 1), st.integers(0, 14))
def test_what_is_shown_reads_back_as_what_is_stored(out_of, share, decimals):
    question = Question("q", "t", out_of=out_of, maximum=out_of)
    stored = read_answer(question, [round(share * out_of, decimals)]).response
    assert stored.values[0] == pytest.approx(round(share * out_of, decimals) / out_of, rel=1e-11)
    assert read_answer(question, write_entries(question, stored)).response == stored
