"""A corrected mapping leaves no number under the wrong question, and takes back no number that was right."""

import pytest

from elicit.files.answer_table import TableOptions
from elicit.workflow.experts.invite import members
from elicit.workflow.intake.problems import problems
from elicit.workflow.retention import erase
from tests.support import ALARM, BREAKDOWN, POWER, Desk

WIDE = "name,Mains gone\nAda,10\nBo,20\n"
SHAPES = {
    "wide": WIDE,
    "long": "expert,question,value\nAda,Mains gone,10\nBo,Mains gone,20\n",
    "experts in columns": "question,Ada,Bo\nMains gone,10,20\n",
}


@pytest.fixture
def desk(caller):
    return Desk(caller, experts=0)


def hand_in(desk, text, meaning=None, *, dry_run=False, **mapped):
    mapped |= {"Mains gone": meaning} if meaning else {}
    return desk.hand_in(text, "a.csv", consent="By mail", dry_run=dry_run, table=TableOptions(mapped=mapped))


def counting(desk):
    found = {}
    for (_, name), row in {(row.pseudonym, row.question): row for row in desk.rows()}.items():
        for value in row.response.values:
            found.setdefault(name, []).append(desk.questions[name].shown(value))
    return {name: sorted(values) for name, values in found.items()}


@pytest.mark.parametrize("shape", SHAPES)
def test_answers_move_with_their_mapping_and_none_is_overwritten(desk, shape):
    table = SHAPES[shape]
    hand_in(desk, table, BREAKDOWN)
    before = desk.rows()
    assert "Taken back: 2 answers" in str(hand_in(desk, table, POWER, dry_run=True).note_lines())
    assert desk.rows() == before
    report = hand_in(desk, table, POWER)
    assert (report.stored, report.problems, counting(desk)) == (2, [], {POWER: [10, 20]})
    assert desk.rows()[:2] == before
    hand_in(desk, table, BREAKDOWN)
    assert counting(desk) == {BREAKDOWN: [10, 20]}
    assert "read before" in hand_in(desk, table, BREAKDOWN).notes[0].message


def test_a_column_that_was_found_by_itself_can_be_skipped_and_read_again(desk):
    table = f"name,{POWER},{ALARM}\nAda,10,30\nBo,20,40\n"
    hand_in(desk, table)
    hand_in(desk, table.replace(",", ";").replace("0", "0,0"), B="skip")
    assert counting(desk) == {ALARM: [30, 40]}
    hand_in(desk, table, B=ALARM, C=POWER)
    assert counting(desk) == {ALARM: [10, 20], POWER: [30, 40]}


def test_the_answer_that_was_covered_counts_again(desk):
    hand_in(desk, f"name,{BREAKDOWN},{BREAKDOWN} comment\nAda,7,Old seals\n")
    hand_in(desk, WIDE, BREAKDOWN)
    hand_in(desk, WIDE, POWER)
    assert counting(desk) == {BREAKDOWN: [7], POWER: [10, 20]}
    assert [row.comment for row in desk.rows() if row.question == BREAKDOWN and row.response.values][
        -1
    ] == "Old seals"


def test_another_table_with_that_heading_is_asked_about(desk):
    hand_in(desk, WIDE, BREAKDOWN)
    other = hand_in(desk, "name,Mains gone\nAda,55\nCy,66\n", POWER)
    assert "keeps 2 answers" in other.problems[0].message
    assert "choose it for this column" in hand_in(desk, WIDE).problems[0].message
    assert counting(desk) == {BREAKDOWN: [10, 20], POWER: [55, 66]}
    assert hand_in(desk, WIDE, POWER).problems == []
    assert counting(desk) == {POWER: [10, 20, 66]}


def test_a_problem_moves_too(desk):
    for meaning in (BREAKDOWN, POWER):
        hand_in(desk, "name,Mains gone\nAda,5-10\n", meaning)
    assert [each.question.id for each in desk.do(problems)] == [POWER]


def test_a_column_that_was_no_expert(desk):
    table = f"question,Ada,Bo,Last year\n{POWER},10,20,90\n{ALARM},30,40,80\n"
    hand_in(desk, table)
    assert hand_in(desk, table, D="skip").problems == []
    assert counting(desk) == {POWER: [10, 20], ALARM: [30, 40]}


def test_another_column_of_names_does_not_count_the_same_people_twice(desk):
    table = f"Timestamp,Sign here,{POWER}\n2026-03-02 09:00,Ada,10\n2026-03-02 09:30,Bo,20\n"
    hand_in(desk, table, B="skip")
    report = hand_in(desk, table, B="expert")
    assert (report.refused, "would count twice" in report.problems[0].message) == (True, True)
    assert len(desk.do(members)) == 2


def test_finishing_erases_the_hashes_of_the_headings(desk):
    hand_in(desk, WIDE, POWER)
    desk.do(erase.finish)
    assert {row.edition for row in desk.rows()} == {"table"}
