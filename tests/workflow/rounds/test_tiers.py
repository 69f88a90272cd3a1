"""An expert who is given only some tiers. All answers are simulated."""

import io
import zipfile

import pytest

from elicit.analysis.levels.quantify import QUICK
from elicit.authoring.reading.study_files import read_source
from elicit.errors import Code, ElicitError
from elicit.files.roster import Person
from elicit.files.workbook.marks import Field
from elicit.report.document import render_report
from elicit.workflow.experts import invite
from elicit.workflow.intake import answering
from elicit.workflow.results import quantify
from elicit.workflow.results.analyse import analyse
from elicit.workflow.results.report_data import report_data
from elicit.workflow.results.status import status
from elicit.workflow.review import exclusions, follow_up
from elicit.workflow.rounds import handing_out, messages, rounds
from elicit.workflow.rounds.messages import Purpose
from elicit.workflow.rounds.tiers import EarlierAnswers, give_tiers
from elicit.workflow.studies.studies import update_study
from tests.panels import BRIEFED, FIRE, LEAK, SPREAD, STOP, briefed_desk, briefed_folder, member
from tests.support import everything


@pytest.fixture
def desk(caller, tmp_path):
    return briefed_desk(caller, tmp_path)


def counts(desk):
    return [each.n for each in desk.do(analyse).questions]


def written_to(desk, purpose):
    names = [name for name, _ in desk.do(messages.drafts, purpose)]
    return [index for index, expert in enumerate(desk.experts) if any(expert in name for name in names)]


def test_form_workbook_and_progress_hold_only_the_given_tiers(desk):
    assert desk.do(give_tiers, desk.experts[0], ["Engine"]).tiers == ["engine"]
    assignment = answering.my_assignment(desk.online(0))
    assert [each.id for each in assignment.questions] == [LEAK, STOP]
    assert [each.file for each in assignment.briefing.files] == ["ship.pdf", "Läckor 1.pdf"]
    with pytest.raises(ElicitError, match="no longer asked"):
        desk.answer(0, FIRE, 5)
    book = desk.book(0)
    assert [bool(book.found.find(Field.ANSWER, name)) for name in (FIRE, LEAK)] == [False, True]
    report = desk.hand_in(book.fill({LEAK: 1, STOP: 2}))
    assert (report.stored, report.notes) == (2, [])
    first, second = member(desk, 0), member(desk, 1)
    assert (first.done, first.asked, first.progress, first.tiers) == (2, 2, "finished", ("Engine",))
    assert (second.asked, second.tiers) == (4, ())
    with pytest.raises(ElicitError, match='Did you mean "engine"'):
        desk.do(give_tiers, desk.experts[0], ["engin"])


def test_answers_in_a_tier_that_is_taken_away_need_a_decision(desk):
    desk.load([[0.1] * 4] * 6)
    before = everything(desk.caller)
    with pytest.raises(ElicitError, match="2 answers in Deck") as error:
        desk.do(give_tiers, desk.experts[0], ["engine"])
    with pytest.raises(ElicitError, match="reason is empty"):
        desk.do(give_tiers, desk.experts[0], ["engine"], EarlierAnswers.EXCLUDE)
    assert (error.value.code, everything(desk.caller)) == (Code.CONFLICT, before)
    desk.do(quantify.freeze, "before", run=QUICK)
    assert desk.do(give_tiers, desk.experts[0], ["engine"], EarlierAnswers.KEEP).kept == 2
    assert (counts(desk), member(desk, 0).done, member(desk, 0).other_answers) == ([6] * 4, 2, 2)
    assert (
        desk.do(give_tiers, desk.experts[1], ["engine"], EarlierAnswers.EXCLUDE, "Never on deck").excluded
        == 2
    )
    assert (counts(desk), len(desk.rows()), desk.do(quantify.confirm, "before")) == ([5, 5, 6, 6], 24, [])
    desk.do(rounds.close_round), desk.do(rounds.open_round)
    assert [(each.n, each.carried) for each in desk.do(analyse).questions] == [(5, 5), (5, 5), (6, 6), (6, 6)]
    desk.do(exclusions.undo_exclusion, 1, "A mistake")
    assert counts(desk) == [6, 5, 6, 6]


def test_a_kept_answer_is_still_flagged_and_can_be_changed_in_a_follow_up(desk):
    desk.load([[0.95, 0.1, 0.1, 0.1], *([each / 100, 0.1, 0.1, 0.1] for each in range(2, 7))])
    desk.do(give_tiers, desk.experts[0], ["engine"], EarlierAnswers.KEEP)
    assert (desk.experts[0], FIRE) in [each.subject for each in desk.do(analyse).flags]
    desk.do(follow_up.request_follow_up, desk.experts[0], FIRE)
    assert desk.answer(0, FIRE, 5).response.values == (0.05,)


def test_an_older_workbook_and_a_table_lose_no_answer_and_say_so(desk):
    book = desk.book(0).fill({FIRE: 1, LEAK: 2})
    for expert in desk.experts[:2]:
        desk.do(give_tiers, expert, ["engine"])
    table = f"expert,{FIRE},{LEAK}\n{desk.experts[1]},3,4\n"
    for report in (desk.hand_in(book), desk.hand_in(table, "t.csv", consent="By mail")):
        assert report.stored == 2
        assert sum("1 answer in tiers that they are not given" in each.message for each in report.notes) == 1
    assert counts(desk) == [2, 0, 2, 0]


def test_more_tiers_bring_the_reminders_back(desk):
    desk.do(give_tiers, desk.experts[0], ["engine"])
    book = desk.book(0).fill({LEAK: 1, STOP: 2})
    answering.submit(desk.online(0))
    assert 0 not in written_to(desk, Purpose.REMINDER)
    assert "2 more questions" in desk.do(give_tiers, desk.experts[0]).notes[0]
    assert "needs a new workbook" in desk.hand_in(book).notes[0].message
    assert (member(desk, 0).progress, 0 in written_to(desk, Purpose.REMINDER)) == ("started", True)


def test_someone_who_is_asked_nothing_is_no_drop_out_and_gets_no_letter(desk):
    for expert in desk.experts[:4]:
        desk.do(give_tiers, expert, ["engine"])
    assert any("Give Deck to more experts" in each.text for each in desk.do(status).tasks)
    for expert in range(6):
        desk.answer(expert, LEAK if expert < 4 else FIRE, 10)
    desk.do(rounds.close_round), desk.do(rounds.open_round, [FIRE, SPREAD])
    assert written_to(desk, Purpose.INVITATION) == written_to(desk, Purpose.REMINDER) == [4, 5]
    files = zipfile.ZipFile(io.BytesIO(desk.do(handing_out.zipped_workbooks))).namelist()
    assert sum(name.endswith(".xlsx") for name in files) == 2
    desk.answer(4, FIRE, 10, number=2), answering.submit(desk.online(4))
    now = desk.do(status)
    assert (member(desk, 0).progress, now.not_asked, now.finished) == ("not asked", 4, 1)
    assert any("Remind the 1 expert " in each.text for each in now.tasks)
    desk.do(rounds.close_round)
    desk.do(give_tiers, desk.experts[0])  # for later rounds, so round 2 stays as it was
    second = desk.do(rounds.trends)[1]
    assert (second.experts, second.dropped_out, second.not_asked, "only 1 of" in second.verdict) == (
        1,
        1,
        4,
        False,
    )
    report = render_report(report_data(desk.caller, desk.do(quantify.current)))
    assert all(
        text in report for text in ("Experts given it", "Not asked", "Deck plan", "Ferry &lt;i&gt;Safety")
    )
    desk.do(rounds.open_round, [FIRE])
    assert member(desk, 0).asked == 1


def test_one_more_person_is_invited_with_their_tiers(desk):
    before = everything(desk.caller)
    with pytest.raises(ElicitError, match="no tier"):
        desk.do(invite.invite, [Person("Gus")], tiers=["hull"])
    assert everything(desk.caller) == before
    desk.experts += [each.pseudonym for each in desk.do(invite.invite, [Person("Gus")], tiers=["deck"])]
    assert (member(desk, 6).name, member(desk, 6).asked) == ("Gus", 2)


def test_tiers_follow_a_reopened_round_and_a_renamed_tier_is_pointed_out(desk, tmp_path):
    desk.do(rounds.close_round), desk.do(give_tiers, desk.experts[0], ["engine"])
    assert member(desk, 0).asked == 4
    desk.do(rounds.reopen_round), desk.do(rounds.close_round)
    assert member(desk, 0).asked == 2
    desk.do(update_study, read_source(briefed_folder(tmp_path / "new", BRIEFED.replace("engine:", "motor:"))))
    assert any("Choose the tiers of 1 expert again" in each.text for each in desk.do(status).tasks)
