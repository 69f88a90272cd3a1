"""Taking back a round that nobody has answered, and deleting a study that nobody has."""

from pathlib import Path

import pytest

from elicit.analysis.levels.comparison import fixed_figures
from elicit.analysis.levels.quantify import QUICK
from elicit.authoring.reading.study_files import read_source
from elicit.errors import ElicitError
from elicit.files.roster import Person
from elicit.store.tables import Message, Submission
from elicit.workflow.core.access import AccessError, changing, reading
from elicit.workflow.core.given_tiers import keep_tiers
from elicit.workflow.intake import answering, problems
from elicit.workflow.results import quantify
from elicit.workflow.retention.deletion import delete_study
from elicit.workflow.review import exclusions, follow_up
from elicit.workflow.rounds import assignments, handing_out, messages, rounds
from elicit.workflow.rounds.cancelling import can_cancel, cancel_round
from elicit.workflow.studies.studies import audit_trail, update_study
from tests.support import ALARM, DAY, POWER, Book, Desk, everything, write_study


@pytest.fixture
def second(desk):
    desk.load([[0.02 * expert, 0.1, 0.3, 0.04 * expert, 0.001] for expert in range(1, 8)][:6])
    desk.do(rounds.close_round)
    desk.before = fixed_figures(desk.do(quantify.current)), desk.do(rounds.trends)
    desk.do(rounds.open_round, [ALARM, DAY])
    return desk


def test_cancelling_an_empty_round_2_changes_no_figure(second):
    assert second.do(cancel_round).number == 2
    assert (fixed_figures(second.do(quantify.current)), second.do(rounds.trends)) == second.before
    with pytest.raises(ElicitError, match="6 experts have answered"):
        second.do(cancel_round)
    assert second.do(rounds.open_round).number == 2


def test_whatever_an_expert_has_entered_keeps_the_round(second):
    second.answer(0, ALARM, "5-10", number=2)
    with pytest.raises(ElicitError, match="could not be read"):
        second.do(cancel_round)
    second.do(problems.settle, 1, "Opened by mistake")
    assert second.do(can_cancel)
    second.answer(1, ALARM, comment="Why again?", number=2)
    before = everything(second.caller)
    with pytest.raises(ElicitError, match="1 expert has answered"):
        second.do(cancel_round)
    assert everything(second.caller) == before


def test_a_round_with_frozen_figures_stays(second):
    second.do(quantify.freeze, "early", run=QUICK)
    with pytest.raises(ElicitError, match='"early" was frozen'):
        second.do(cancel_round)


def test_a_workbook_of_a_cancelled_round_counts_only_if_its_answers_are_asked_for(second):
    book = second.book(0).fill({ALARM: 50, DAY: 60}).bytes()
    second.do(cancel_round)
    assert "cancelled" in second.hand_in(book).problems[0].message
    second.do(rounds.open_round, [ALARM])
    assert "cancelled" in second.hand_in(book).problems[0].message
    second.do(cancel_round)
    second.do(rounds.open_round, [ALARM, DAY])
    assert (second.hand_in(book).stored, second.stored(0, 2)) == (2, {ALARM: "50", DAY: "60"})


def reword(desk, folder, old, new, **options):
    text = desk.source.questionnaire.text
    assert old in text
    desk.do(
        update_study,
        read_source(write_study(folder, text.replace(old, new), desk.source.model.text())),
        **options,
    )


def has_finished(desk, expert):
    with reading(desk.caller, desk.study) as ledger:
        return ledger.one(Submission, pseudonym=desk.experts[expert], round=2) is not None


@pytest.mark.parametrize("asked", [[ALARM, DAY], [ALARM, DAY, POWER]])
@pytest.mark.parametrize(
    "change", [("format: 1", "format: 1\norganiser: The town"), ("stay silent", "remain silent")]
)
def test_it_survives_a_new_organiser_a_correction_and_more_questions(second, tmp_path, asked, change):
    book = second.book(0).fill({ALARM: 50, DAY: 60})
    second.do(cancel_round)
    reword(second, tmp_path / "new", *change, correction=True)
    second.do(rounds.open_round, asked)
    report = second.hand_in(book)
    assert (report.problems, second.stored(0, 2)) == ([], {ALARM: "50", DAY: "60"})
    assert has_finished(second, 0) == (POWER not in asked)
    assert ("lacks 1 question" in str(report.notes)) == (POWER in asked)


def test_its_answer_to_a_reworded_question_never_counts(second, tmp_path):
    book = second.book(0).fill({ALARM: 50, DAY: 60})
    second.do(cancel_round)
    reword(second, tmp_path / "new", "stay silent", "sound")
    second.do(rounds.open_round)
    second.answer(0, ALARM, 95, number=2)
    refusal = second.hand_in(filled := book.bytes()).problems[0].message
    assert (f"!{book.cell(ALARM).coordinate}." in refusal, second.stored(0, 2)) == (True, {ALARM: "95"})
    second.hand_in(Book(filled).fill({ALARM: None}))
    assert (second.stored(0, 2), has_finished(second, 0)) == ({ALARM: "95", DAY: "60"}, False)


def test_its_yes_does_not_count_for_another_consent_text(desk, tmp_path):
    book = desk.book(0).fill({ALARM: 50})
    desk.do(cancel_round)
    reword(desk, tmp_path / "new", "format: 1", "format: 1\nconsent: We publish your name.")
    desk.do(rounds.open_round)
    assert ("fresh workbook" in desk.hand_in(book).problems[0].message, desk.stored(0)) == (True, {})


def test_a_page_of_a_cancelled_round_saves_nothing_into_the_next(second):
    stale = answering.my_assignment(second.online(0))
    second.do(cancel_round), second.do(rounds.open_round)
    with pytest.raises(ElicitError, match="started again"):
        second.answer(0, ALARM, 5, number=2, opened=stale.opened)
    second.answer(0, ALARM, 6, number=2, opened=answering.my_assignment(second.online(0)).opened)
    assert [each.response.values for each in second.rows(round=2)] == [(0.06,)]


def test_tiers_that_were_chosen_for_the_next_round_hold_for_it(second):
    for step, tiers in ((rounds.close_round, ["gate"]), (cancel_round, ["pump"])):
        with changing(second.caller, second.study) as ledger:
            keep_tiers(ledger, second.experts[0], tiers)
        second.do(step)
    second.do(rounds.open_round), second.do(rounds.close_round)
    assert [each.id for each in answering.my_assignment(second.online(0)).tiers] == ["pump"]


def test_receipts_and_messages_go_with_the_round(second):
    book = second.book(0).fill().bytes()
    second.hand_in(book)
    with changing(second.caller, second.study) as ledger:
        ledger.add(Message(pseudonym=second.experts[0], round=2, kind="invitation", state=messages.SENT))
    assert "went to 1 expert" in second.do(cancel_round).summary[1]
    second.do(rounds.open_round, [ALARM, DAY])
    assert (second.do(messages.deliveries), second.hand_in(book).notes) == ([], [])


def test_what_was_decided_about_carried_answers_stays_with_them(second):
    second.do(exclusions.exclude, second.experts[0], ALARM, "Misread")
    second.do(exclusions.undo_exclusion, second.do(exclusions.exclude, second.experts[1], DAY, "Slip"), "No")
    number = second.do(follow_up.request_follow_up, second.experts[2], POWER)
    second.do(quantify.freeze, "first", 1, run=QUICK)
    level = second.do(quantify.current).levels[0].value
    assert second.do(cancel_round).follow_ups == 1
    assert (second.do(quantify.current).levels[0].value, second.do(quantify.confirm, "first")) == (level, [])
    assert [each.round for each in second.do(exclusions.exclusions)] == [1, 1]
    assert second.do(follow_up.record_reply, number, "", ["3"]) == "changed"
    second.do(rounds.open_round)
    second.answer(0, ALARM, 9, number=2)
    assert not second.round_data().matrix.excluded


def test_a_study_with_no_answers_is_erased_whole(caller, location, tmp_path):
    Desk(caller, name="other")
    before = everything(caller)
    desk = Desk(caller, experts=[Person("Zebulon Quackenbush", "zq@example.org")])
    desk.online(0)
    desk.do(handing_out.save_workbooks, desk.do(assignments.workbooks), tmp_path / "out")
    erased = desk.do(delete_study)
    assert (erased.scrubbed, [each.kind for each in erased.leftovers]) == (True, ["workbook"])
    assert everything(caller) | {"event": []} == before | {"event": []}
    assert "deleted the study study" in audit_trail(caller)[-1].action
    with pytest.raises(AccessError):
        desk.online(0)
    if "://" not in location:
        stored = b"".join(file.read_bytes() for file in Path(location).parent.glob("elicit.sqlite*"))
        assert (b"Quackenbush" in stored, b"zq@example" in stored) == (False, False)


@pytest.mark.parametrize("entry", ["5", "n/a", "5-10"])
def test_a_study_with_any_entry_is_kept(desk, entry):
    desk.answer(0, ALARM, entry)
    before = everything(desk.caller)
    with pytest.raises(ElicitError, match="cannot be deleted"):
        desk.do(delete_study)
    assert everything(desk.caller) == before
