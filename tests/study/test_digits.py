"""Numbers in the digits of any script."""

import sys
import unicodedata

import pytest

from elicit.study.answers import DECLINED, State, read_answer
from elicit.study.decimals import marks_shown
from elicit.study.question import Question
from tests.measures import study_of
from tests.support import ALARM, DAY, ENTRIES

COUNT, LARGE = Question("q", "t"), Question("q", "t", out_of=10_000, maximum=10_000)
ZEROS = [code for code in range(sys.maxunicode) if unicodedata.decimal(chr(code), None) == 0]


def written(text, zero=0x660):
    """In Arabic-Indic digits by default, where D is the Arabic decimal mark and T the one between thousands."""
    return text.translate({ord("0") + digit: zero + digit for digit in range(10)} | {68: 0x66B, 84: 0x66C})


def test_every_script_reads_as_the_ordinary_digits_do():
    assert len(ZEROS) > 60
    for entry in ENTRIES.keys() - {"#DIV/0!"}:
        expected = read_answer(COUNT, [entry]).response
        assert {read_answer(COUNT, [written(entry, zero)]).response for zero in ZEROS} == {expected}, entry


@pytest.mark.parametrize(
    ("entry", "count"),
    [
        ("2D125", 2.125),
        ("2T125", 2125),
        ("1T234D5", 1234.5),
        ("D5", 0.5),
        ("\u200f12\u066a", 1200),
        ("0\u060c5", 0.5),
    ],
)
def test_arabic_marks_have_one_meaning_each(entry, count):
    assert LARGE.shown(read_answer(LARGE, [written(entry)]).response.values[0]) == count


@pytest.mark.parametrize(
    "entry", [*map(written, ["2,125", "1T5", "1D2D3", "10\u00b2"]), "1\u06605", "\u0661\u0968"]
)
def test_what_is_in_doubt_is_not_guessed(entry):
    assert read_answer(LARGE, [entry]).response.state is State.UNREADABLE


def test_ratings_refusals_and_the_decimal_mark_of_a_file(tmp_path):
    drills = study_of(tmp_path).questionnaire.questions["review.drills"]
    assert {read_answer(drills, [written(entry)]).response.values for entry in ("4", "4 - often")} == {(4,)}
    assert read_answer(COUNT, ["\u061f"]).response == DECLINED
    assert marks_shown([written("0,5"), written("0D5")]) == {","}


def test_in_a_workbook_and_in_a_table(desk):
    desk.hand_in(desk.book(0).fill({ALARM: written("12D5")}))
    table = f"expert,{ALARM},{DAY}\n{desk.experts[1]},{written('30', 0x966)},{written('7', 0x6F0)}\n"
    assert desk.hand_in(table, "answers.csv", consent="By mail").problems == []
    assert [desk.stored(0), desk.stored(1)] == [{ALARM: "12.5"}, {ALARM: "30", DAY: "7"}]
