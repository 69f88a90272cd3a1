"""Mistakes that real people make, none of which may give a wrong number, lose an answer or name an expert."""

import pytest

from elicit.analysis.levels.quantify import QUICK
from elicit.authoring.reading.study_files import read_source
from elicit.errors import ElicitError
from elicit.files.answer_table import TableOptions
from elicit.files.roster import Person
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.experts.invite import invite, members
from elicit.workflow.intake import problems
from elicit.workflow.results import quantify
from elicit.workflow.results.decisions import decide
from elicit.workflow.results.status import loose_ends, status
from elicit.workflow.retention import erase
from elicit.workflow.review import exclusions, follow_up
from elicit.workflow.rounds import rounds
from elicit.workflow.studies.studies import update_study
from tests.support import ALARM, BREAKDOWN, DAY, NIGHT, POWER, Desk, everything, write_study

SURVEY = f"name,{POWER},{POWER} comment\nAda Lund,10,Why\nBo Ek,20,\nCy Berg,30,\nDi Holm,40,\nEd Falk,50,\n"


def table(desk, text, **options):
    return desk.hand_in(text, "a.csv", consent="In the survey", table=TableOptions(**options))


def value(desk, node):
    return next(row.probability for row in desk.do(quantify.current).nodes if row.node == node)


@pytest.fixture
def surveyed(caller):
    desk = Desk(caller, experts=0)
    assert table(desk, SURVEY).stored == 5
    return desk


def test_corrected_feeds_and_pooling_outlast_a_reworded_question(surveyed, tmp_path):
    desk, model = surveyed, surveyed.source.model.text()
    text = desk.source.questionnaire.text.replace(f"feeds: {POWER}", "feeds: X").replace(
        f"feeds: {BREAKDOWN}", f"feeds: {POWER}"
    )
    text = (
        text.replace("feeds: X", f"feeds: {BREAKDOWN}").replace("its float", "the float")
        + "analysis: {pooling: geometric_mean}"
    )
    desk.do(update_study, read_source(write_study(tmp_path / "a", text, model)))
    assert value(desk, BREAKDOWN) == pytest.approx((0.1 * 0.2 * 0.3 * 0.4 * 0.5) ** 0.2)
    desk.do(quantify.freeze, "first", run=QUICK)
    desk.do(update_study, desk.source)
    assert (value(desk, POWER), desk.do(quantify.confirm, "first")) == (pytest.approx(0.3), [])
    with pytest.raises(ElicitError, match="new files have none"):
        desk.do(update_study, read_source(write_study(tmp_path / "b", text)))


def test_an_earlier_round_s_table_is_refused(surveyed):
    surveyed.do(rounds.close_round), surveyed.do(rounds.open_round)
    assert "was read in round 1" in table(surveyed, SURVEY).problems[0].message


def test_totals_are_no_experts_and_corrections_erase_nothing(surveyed):
    report = table(
        surveyed,
        f"name,{POWER},Duration (in seconds),comment\nAda Lund,,7,x\nBo Ek,25,7,\nTotal,25,,\nMax,25,,\n",
    )
    assert (report.stored, report.problems, len(surveyed.do(members))) == (1, [], 5)
    assert (value(surveyed, POWER), [row.comment for row in surveyed.rows()].count("Why")) == (
        pytest.approx(0.31),
        1,
    )
    assert all(
        words in " ".join(map(str, report.notes)) for words in ("left out: 4, 5", "Duration", '"comment"')
    )


def test_one_person_is_one_expert_and_two_of_a_name_are_two(surveyed):
    (ada,) = surveyed.do(invite, [Person("Ada Lund", "ada@example.org")])
    report = table(
        surveyed,
        f'name,email,{POWER}\n"Lund, Ada",ada@example.org,11\nAl,a@example.org,5\nAl,b@example.org,5\n',
    )
    assert (ada.new, report.changes[0].expert, len(surveyed.do(members))) == (False, ada.pseudonym, 7)
    assert "Several experts" in table(surveyed, f"name,{POWER}\nAl,6\n").problems[0].message


def test_a_table_that_may_hold_probabilities_must_say(desk):
    text = f"name,{POWER}\n" + "".join(f"Person {number},0.{number}\n" for number in range(1, 6))
    assert "--out-of 1;" in table(desk, text).problems[0].message
    table(desk, text, out_of=1)
    assert value(desk, POWER) == pytest.approx(0.3)


def test_a_decimal_comma_that_runs_into_the_comment_is_a_problem(desk):
    report = table(desk, f"expert,question,value,comment\nAda,{POWER},0,5\nBob,{POWER},3\n")
    assert (report.stored, "decimal comma" in report.problems[0].message) == (1, True)


@pytest.mark.parametrize("rows", [1, 5, -5])
def test_a_shifted_column_stores_nothing_under_another_question(desk, rows):
    book = desk.book(0).fill({ALARM: 3, DAY: 10, NIGHT: 30})
    start = book.cell(ALARM if rows > 0 else DAY).row
    book.book["Flood gate"].move_range(f"B{start}:B30", rows=rows)
    assert len(desk.hand_in(book).problems) == 2
    assert desk.stored(0) == {NIGHT: "30"}


def test_a_number_in_the_unit_s_cell_is_a_problem(desk):
    book = desk.book(0).fill()
    book.cell(POWER).offset(column=1).value = 7
    assert "beside the answer cell" in desk.hand_in(book).problems[0].message


def test_replies_by_phone_and_by_workbook_that_cross(desk):
    desk.load([[0.9] * 5])
    desk.do(rounds.close_round)
    first, _ = (desk.do(follow_up.request_follow_up, desk.experts[0], name) for name in (ALARM, POWER))
    book = desk.book(0, follow_up=True).fill({ALARM: 10, POWER: 20})
    with pytest.raises(ElicitError, match="is about"):
        desk.do(follow_up.record_reply, first, "", ["5"], BREAKDOWN)
    desk.do(follow_up.record_reply, first)
    assert "already over" in desk.hand_in(book).problems[0].message
    assert (desk.stored(0)[ALARM], desk.stored(0)[POWER]) == ("90", "20")
    whole = desk.do(follow_up.request_follow_up, desk.experts[0], None)
    outcomes = [
        desk.do(follow_up.record_reply, whole, "", *more) for more in ([["1"], DAY], [["2"], NIGHT], [])
    ]
    assert (outcomes, desk.stored(0)[NIGHT]) == (["waiting", "waiting", "changed"], "2")


def test_loose_ends_are_pointed_out(desk):
    desk.answer(0, ALARM, 95)
    desk.do(exclusions.exclude, desk.experts[0], ALARM, "Misread")
    desk.answer(0, ALARM, 5)
    book = desk.book(1)
    desk.hand_in(book.fill({DAY: "5-10"})), desk.hand_in(book.fill({DAY: "6-9"}))
    found = desk.do(status)
    assert ("Review 1 exclusion" in str(found.tasks), "2 problems" in desk.do(loose_ends)) == (True, True)
    desk.do(problems.settle, 2, "Phoned", ["7"])
    assert desk.do(loose_ends) == ""


def test_a_name_known_only_from_a_table_stays_out_of_reports_and_is_erased(surveyed):
    desk = surveyed
    desk.do(invite, [Person("Zebulon Quackenbush")])
    for reason in ("As ed falk said", "Quackenbush measured it"):
        with pytest.raises(ElicitError, match="without an expert's name"):
            desk.do(decide, DecisionKind.OVERRIDE, POWER, 0.5, reason)
    desk.do(
        exclusions.exclude, desk.do(members, named="Ed Falk")[0].pseudonym, None, "Ed Falk's firm sells pumps"
    )
    desk.do(erase.finish)
    assert ("Falk" in str(everything(desk.caller)), desk.do(exclusions.exclusions)[0].reason) == (
        False,
        "[erased]'s firm sells pumps",
    )


def test_the_next_survey_export_does_not_bring_back_one_who_withdrew(surveyed):
    surveyed.do(erase.withdraw, surveyed.do(members, named="Ed Falk")[0].pseudonym)
    report = table(surveyed, f"{SURVEY}Flo Ny,60,\n")
    assert (report.stored, "has withdrawn" in report.problems[0].message) == (1, True)


def test_tiny_weights_do_not_make_one_expert_three(desk):
    desk.load([[0.77] * 5] + [[0.1] * 5] * 5)
    desk.do(
        decide, DecisionKind.WEIGHTS, "", dict(zip(desk.experts, [1, *[1e-9] * 5], strict=True)), "To see"
    )
    desk.do(decide, DecisionKind.POOLING, "", "weighted", "To see")
    assert value(desk, POWER) == 0.2
