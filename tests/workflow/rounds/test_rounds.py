"""Rounds, feedback, follow-ups and exclusions."""

import numpy as np
import pytest

from elicit.authoring.reading.study_files import read_source
from elicit.errors import ElicitError
from elicit.files.answer_table import TableOptions
from elicit.files.roster import Person
from elicit.files.workbook.marks import CHANGE, KEEP, Field
from elicit.workflow.intake import answering
from elicit.workflow.results import quantify
from elicit.workflow.results.analyse import analyse
from elicit.workflow.results.score import score_study
from elicit.workflow.results.status import status
from elicit.workflow.review import exclusions, feedback, follow_up
from elicit.workflow.rounds import rounds
from elicit.workflow.studies.studies import update_study
from tests.support import ALARM, DAY, NIGHT, POWER, Desk, write_study

VALUES = [0.01, 0.02, 0.05, 0.06, 0.1, 0.9]


@pytest.fixture
def answered(desk):
    desk.load([[value] * 5 for value in VALUES])
    return desk


def result(desk, question, number=None):
    return next(each for each in desk.do(analyse, number).questions if each.question.id == question)


def test_questions_that_are_not_asked_again_carry_forward(answered):
    desk = answered
    desk.do(rounds.close_round)
    desk.do(rounds.open_round, [ALARM])
    desk.load([[0.2]] * 5, [ALARM], 2)
    assert [
        (each.round, each.n, each.main.pooled)
        for each in (result(desk, ALARM), result(desk, DAY), result(desk, ALARM, 1))
    ] == [
        (2, 6, pytest.approx((5 * 0.2 + VALUES[5]) / 6)),
        (1, 6, pytest.approx(0.19)),
        (1, 6, pytest.approx(0.19)),
    ]
    marks = {row.node: row.provenance["carried_forward"] for row in desk.do(quantify.current).nodes}
    assert (marks[ALARM], marks[DAY]) == ("no", "yes")
    last = desk.do(rounds.trends)[-1]
    assert (last.experts, last.dropped_out) == (5, 1)
    with pytest.raises(ElicitError, match="closed for this question"):
        desk.answer(0, DAY, 1, number=2)


def test_feedback_is_the_same_in_form_and_workbook_and_presets_nothing(caller):
    desk = Desk(caller, experts=[Person("Ada Byron"), *[Person()] * 5])
    desk.load([[value] * 5 for value in VALUES])
    (
        desk.answer(0, ALARM, comment="On my ship, says Ada Byron, it jams"),
        desk.answer(1, ALARM, comment="Never released"),
    )
    with pytest.raises(ElicitError, match="Edit that out"):
        desk.do(feedback.release_comment, desk.experts[0], ALARM, "On my ship, says ada byron, it jams")
    desk.do(feedback.release_comment, desk.experts[0], ALARM, "It jams")
    assert answering.my_assignment(desk.online(2)).feedback == {}  # nothing of an open round
    desk.do(rounds.close_round), desk.do(rounds.open_round)
    assignment = answering.my_assignment(desk.online(2))
    lines = [
        "Your last answer: 5",
        'It counts again, unless you enter another or mark "Cannot say".',
        "Panel's median: 5.5",
        "Middle half: 2.75 to 9",
    ]
    assert (assignment.feedback[ALARM].lines(desk.questions[ALARM]), assignment.feedback[ALARM].comments) == (
        lines,
        ("It jams",),
    )
    assert assignment.entries == {}
    book = desk.book(2)
    shown = " ".join(str(cell.value) for row in book.book["Flood gate"].iter_rows() for cell in row)
    assert "\n".join(lines) in shown
    assert "It jams" in shown
    assert not any(text in shown + repr(assignment) for text in ("Never released", "Ada", *desk.experts[:2]))
    assert book.cell(ALARM).value is None


@pytest.mark.parametrize(
    ("answers", "median", "quartiles"),
    [(2, False, False), (3, True, False), (4, True, False), (5, True, True)],
)
def test_feedback_needs_enough_experts(desk, answers, median, quartiles):
    desk.load([[value] * 5 for value in VALUES[:answers]])
    desk.do(rounds.close_round), desk.do(rounds.open_round)
    found = answering.my_assignment(desk.online(0)).feedback[ALARM]
    assert (bool(found.median), bool(found.q1), bool(found.q3)) == (median, quartiles, quartiles)


def test_a_round_keeps_its_wording_and_a_reworded_question_must_be_asked_again(answered, tmp_path):
    desk, text = answered, answered.source.questionnaire.text
    desk.do(
        update_study,
        read_source(write_study(tmp_path, text.replace("stay silent", "sound"), desk.source.model.text())),
    )
    assert "stay silent" in answering.my_assignment(desk.online(0)).questions[0].text
    assert "stay silent" in result(desk, ALARM).question.text
    desk.do(rounds.close_round)
    with pytest.raises(ElicitError, match="new or reworded"):
        desk.do(rounds.open_round, [DAY])
    desk.do(rounds.open_round, ["gate"])
    assert set(answering.my_assignment(desk.online(0)).feedback) == {DAY, NIGHT}


def test_thresholds_in_the_study_apply_to_answers_already_given(answered, tmp_path):
    assert answered.do(analyse).flags
    text = answered.source.questionnaire.text + "analysis: {flags: {minimum_answers: 7}}\n"
    answered.do(update_study, read_source(write_study(tmp_path, text, answered.source.model.text())))
    assert [flag for flag in answered.do(analyse).flags if flag.question] == []


def test_a_follow_up_online_after_the_round_has_closed(answered):
    desk, expert = answered, answered.experts[5]
    desk.do(rounds.close_round)
    number = desk.do(follow_up.request_follow_up, expert, ALARM)
    (request,) = answering.my_assignment(desk.online(5)).requests
    assert "90 times out of 100" in request.text
    assert not any(word in request.text for word in ("panel", "median", "outlier", "too high"))
    for who, question in ((5, DAY), (4, ALARM)):
        with pytest.raises(ElicitError, match="closed"):
            desk.answer(who, question, 1)
    desk.answer(5, ALARM, 10)
    assert answering.reply(desk.online(5), number, "I misread it") == "changed"
    (done,) = desk.do(follow_up.follow_ups)
    assert (done.before, done.after, done.reply) == ("90", "10", "I misread it")
    assert [row.response.values for row in desk.rows(pseudonym=expert, question=ALARM)] == [(0.9,), (0.1,)]
    with pytest.raises(ElicitError, match="closed"):
        desk.answer(5, ALARM, 20)


@pytest.mark.parametrize(
    ("value", "choice", "reply", "outcome"),
    [
        (10, None, None, "changed"),
        (90, KEEP, None, "kept"),
        (90, KEEP, "Ours is old", "clarified"),
        (90, CHANGE, None, "waiting"),
        (90, None, None, "waiting"),
        ("5-10", CHANGE, "Lower", "waiting"),
    ],
)
def test_a_follow_up_by_short_workbook(answered, value, choice, reply, outcome):
    desk = answered
    desk.do(rounds.close_round)
    number = str(desk.do(follow_up.request_follow_up, desk.experts[5], ALARM))
    book = desk.book(5, follow_up=True)
    assert (book.book.sheetnames, book.cell(ALARM).value) == (["Follow-up", "Flood gate"], 90)
    book.cell(number, Field.CHOICE).value, book.cell(number, Field.REPLY).value = choice, reply
    desk.hand_in(book.fill({ALARM: value}))
    assert desk.do(follow_up.follow_ups)[0].outcome == outcome


def test_a_reply_by_phone_to_a_carried_question_leaves_the_earlier_round_as_it_was(answered):
    desk = answered
    desk.do(rounds.close_round), desk.do(rounds.open_round, [DAY])
    number = desk.do(follow_up.request_follow_up, desk.experts[5], ALARM)
    assert desk.do(follow_up.record_reply, number, "Slip", ["12"]) == "changed"
    assert (result(desk, ALARM).main.pooled, result(desk, ALARM, 1).main.pooled) == pytest.approx(
        (0.06, 0.19)
    )


def test_exclusions_need_a_reason_and_can_be_undone(answered):
    desk, expert = answered, answered.experts[5]
    with pytest.raises(ElicitError, match="reason is empty"):
        desk.do(exclusions.exclude, expert, ALARM, "")
    one = desk.do(exclusions.exclude, expert, ALARM, "Misread")
    assert [(each.n, each.excluded) for each in (result(desk, ALARM), result(desk, DAY))] == [(5, 1), (6, 0)]
    whole = desk.do(exclusions.exclude, expert, None, "Conflict of interest")
    assert result(desk, DAY).main.pooled == pytest.approx(np.mean(VALUES[:5]))
    desk.do(exclusions.undo_exclusion, whole, "Cleared")
    assert (result(desk, ALARM).n, result(desk, DAY).n) == (5, 6)
    desk.do(rounds.close_round), desk.do(rounds.open_round, [ALARM])
    desk.load([[0.1]] * 6, [ALARM], 2)
    assert (one, result(desk, ALARM).n, result(desk, ALARM, 1).n) == (1, 6, 5)


def test_the_first_page_follows_the_study(desk):
    def tasks():
        return " ".join(task.text for task in desk.do(status).tasks)

    assert "Send the invitations" in tasks()
    desk.load([[0.05, 0.1, 0.3, 0.2, 0.01]] * 5 + [[0.95, 0.1, 0.3, 0.2, 0.01]])
    desk.answer(0, POWER, "5-10")
    assert all(words in tasks() for words in ("Settle 1 problem", "1 flag", "Remind the 6"))
    desk.do(follow_up.waive_follow_up, desk.experts[5], ALARM)
    for expert in range(6):
        answering.submit(desk.online(expert))
    assert "flag" not in tasks()
    assert "Close round 1" in tasks()


def test_the_two_replicats_rounds_as_a_study(caller, reference, tmp_path):
    folder = reference / "panels" / "replicats"
    outcomes = [line.split(",") for line in (folder / "outcomes.csv").read_text().split()[1:]]
    questions = "".join(
        f"      {claim}: {{text: '{claim}', kind: range, true_value: {int(held) * 100}}}\n"
        for claim, held in outcomes
    )
    desk = Desk(
        caller,
        read_source(
            write_study(
                tmp_path, f"format: 1\ntitle: repliCATS\ntiers:\n  claims:\n    questions:\n{questions}"
            )
        ),
        0,
    )
    options = TableOptions({"question": "claim", "low": "lower_pct", "best": "best_pct", "high": "upper_pct"})
    for number in (1, 2):
        report = desk.hand_in(
            (folder / "judgements.csv").read_bytes(), "a.csv", consent="Published data", table=options
        )
        assert (report.stored, report.problems) == (625, [])
        desk.do(rounds.close_round)
        if number == 1:
            desk.do(rounds.open_round)
    first, second = desk.do(rounds.trends)
    assert (first.alphas["Claims"], second.alphas["Claims"]) == pytest.approx((0.351, 0.520), abs=5e-4)
    assert (first.experts, second.experts, second.dropped_out) == (25, 25, 0)
    assert [desk.do(score_study, number).pool_brier["mean"] for number in (1, 2)] == pytest.approx(
        [0.174, 0.152], abs=5e-4
    )
