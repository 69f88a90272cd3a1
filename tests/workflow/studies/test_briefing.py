"""Changing the organiser, papers and practice in an open round, and how long they and an expert's activity are kept."""

from datetime import date, timedelta
from pathlib import Path

import pytest

from elicit.analysis.levels.quantify import QUICK
from elicit.errors import ElicitError
from elicit.store.database import Database
from elicit.store.tables import now
from elicit.study.briefing.letters import LetterKind, Template
from elicit.workflow.core.access import AccessError, command_line
from elicit.workflow.core.links import follow_link
from elicit.workflow.experts import activity
from elicit.workflow.intake import answering
from elicit.workflow.results import quantify
from elicit.workflow.retention import archive, backup, erase
from elicit.workflow.rounds import deadlines, letters, rounds
from elicit.workflow.rounds.tiers import give_tiers
from elicit.workflow.studies import briefing, studies, updates
from tests.panels import FIRE, LEAK, PDFS, briefed_desk, member
from tests.support import Desk, everything

PDF = b"%PDF-1.7 uploaded"


@pytest.fixture
def desk(caller, tmp_path):
    return briefed_desk(caller, tmp_path)


def told(desk):
    return answering.my_assignment(desk.online(0)).briefing


def test_changes_show_at_once_and_touch_no_answer(desk):
    desk.load([[0.1] * 4] * 6), desk.do(quantify.freeze, "before", run=QUICK)
    book, rows = desk.book(1).fill({FIRE: 20}), desk.rows()
    desk.do(briefing.set_organiser, "Port: #1\nOffice", "")
    desk.do(briefing.add_paper, f"{FIRE}@anywhere", "Notes", pdf=("C:\\fakepath\\..a:b?.PDF", PDF))
    desk.do(briefing.add_paper, "deck", link=" https://example.org/x ")
    desk.do(briefing.remove_paper, "ship.pdf"), desk.do(briefing.remove_practice, "length")
    desk.do(briefing.save_practice, {"answer": "0,5", "reasoning": ""}, "weekday")
    now_ = told(desk)
    assert (now_.organiser, now_.contact) == ("Port: #1 Office", "")
    assert [(each.place, each.file or each.link) for each in now_.papers][1:4] == [
        ("deck", "deck.pdf"),
        ("deck", "https://example.org/x"),
        (FIRE, "a_b_.pdf"),
    ]
    assert [(each.answer, each.reasoning) for each in now_.exercises] == [(0.5, "")]
    assert "ship.pdf" not in str(everything(desk.caller)["paper_file"])
    assert (desk.rows(), desk.do(quantify.confirm, "before"), desk.hand_in(book).stored) == (rows, [], 1)
    desk.do(rounds.close_round)
    assert desk.do(rounds.open_round, [LEAK]).carried == 3  # so no question counts as reworded
    changes = desk.do(updates.review_update, desk.source).changes
    assert {each.nature for each in changes} == {"file"}
    assert all(
        text in repr(changes) for text in ("Port: #1 Office", "a_b_.pdf")
    )  # the old folder would undo these


@pytest.mark.parametrize(
    ("action", "arguments", "options", "words"),
    [
        (briefing.add_paper, [], {"link": "javascript:alert(1)"}, "starts with https"),
        (briefing.add_paper, [], {"pdf": ("a.pdf", b"<svg onload=alert(1)>")}, "not a PDF"),
        (briefing.add_paper, [], {"pdf": ("SHIP.pdf", PDF)}, "already has another PDF"),
        (briefing.add_paper, ["dek"], {"pdf": ("a.pdf", PDF)}, 'Did you mean "deck"'),
        (briefing.add_paper, [], {}, "either a PDF or a link"),
        (briefing.remove_paper, ["ship.pdf", "deck"], {}, "no paper"),
        (briefing.save_practice, [{"text": "Many?", "answer": "1,000"}], {}, "cannot be read"),
        (briefing.save_practice, [{"text": "Many?", "answer": "101"}], {}, "not a possible answer"),
        (briefing.save_practice, [{"text": "Many?", "answer": ""}], {}, "is missing"),
        (briefing.save_practice, [{"answer": "1"}, "nil"], {}, "no practice question"),
        (briefing.set_organiser, ["x" * 201], {}, "at most 200"),
    ],
)
def test_a_bad_change_is_refused_and_changes_nothing(desk, action, arguments, options, words):
    before = everything(desk.caller)
    with pytest.raises(ElicitError, match=words):
        desk.do(action, *arguments, **options)
    assert everything(desk.caller) == before


def test_an_update_that_was_reviewed_before_a_new_paper_is_refused(desk):
    version = desk.do(updates.review_update, desk.source).version
    desk.do(briefing.add_paper, pdf=("ship.pdf", PDF), replacing=True)
    with pytest.raises(
        ElicitError, match="have changed since you looked at them, most recently by command line"
    ):
        desk.do(studies.update_study, desk.source, based_on=version)


def test_a_paper_is_given_only_to_those_who_are_shown_it(desk):
    other = Desk(desk.caller, name="other")
    desk.do(briefing.add_paper, pdf=("Ship.pdf", PDF), replacing=True)
    desk.do(give_tiers, desk.experts[0], ["engine"])
    for reader in (desk.online(0), desk.analyst):
        assert briefing.paper_content(reader, desk.study, "ship.pdf") == PDF
    assert briefing.paper_content(desk.online(1), desk.study, "deck.pdf") == PDFS["deck.pdf"]
    for reader, study in ((desk.online(0), desk.study), (other.online(0), other.study)):
        with pytest.raises(ElicitError, match="no such paper"):
            briefing.paper_content(reader, study, "deck.pdf")
    with pytest.raises(AccessError):
        briefing.paper_content(other.online(0), desk.study, "ship.pdf")


def test_activity_is_kept_only_after_consent(desk, monkeypatch):
    start, visitor = now(), follow_link(desk.caller.database, desk.links[0].partition("=")[2])
    activity.note_visit(visitor)
    assert member(desk, 0).last_active is None
    activity.note_visit(desk.online(0))
    first = member(desk, 0).last_active
    desk.answer(0, FIRE, "5-10")
    desk.hand_in(desk.book(1).fill({FIRE: 1}))
    desk.hand_in(f"expert,{FIRE}\n{desk.experts[2]},3\n", "t.csv", consent="By mail")
    assert start <= first < member(desk, 0).last_active < member(desk, 1).last_active <= now()
    assert member(desk, 2).last_active is None
    monkeypatch.setattr(activity, "now", lambda: start + timedelta(days=1))
    activity.note_visit(visitor)
    assert answering.my_data(visitor).last_active == start + timedelta(days=1)


def fill(desk):
    desk.do(deadlines.set_deadline, date(2999, 1, 1)), activity.note_visit(desk.online(0))
    desk.do(give_tiers, desk.experts[0], ["engine"]), desk.do(give_tiers, desk.experts[1], ["deck"])
    desk.do(
        letters.edit_letter, LetterKind.REMINDER, Template("From Öberg", "Åsa Öberg has answered. {link}")
    )


def test_backup_and_archive_carry_all_of_it(desk, tmp_path, monkeypatch):
    fill(desk)
    monkeypatch.setenv("ELICIT_SECRET", desk.caller.database.secret.decode())

    def state(caller):
        return (
            answering.expert_data(caller, desk.study, desk.experts[0]),
            letters.preview_letter(caller, desk.study, LetterKind.REMINDER),
            briefing.study_briefing(caller, desk.study),
            {name: briefing.paper_content(caller, desk.study, name) for name in PDFS},
        )

    expected = state(desk.caller)
    assert (expected[0].tiers, expected[3]) == ({1: ["Engine"]}, PDFS)
    backup.back_up_database(desk.caller, copy := tmp_path / "copy.sqlite")
    with Database(copy) as restored:
        assert state(command_line(restored)) == expected
    with Database(tmp_path / "new.sqlite", create=True) as new:
        archive.load_archive_bytes(command_line(new), desk.do(archive.archive_bytes), "a.zip")
        assert state(command_line(new)) == expected


def test_withdrawal_and_finishing_erase_what_is_personal(desk, location):
    fill(desk)
    activity.note_visit(desk.online(1)), desk.answer(1, FIRE, 5)
    desk.do(erase.withdraw, desk.experts[0])
    held = str(everything(desk.caller))
    assert [text in held for text in (desk.experts[0], "Öberg", "has answered. {link}")] == [
        False,
        False,
        True,
    ]
    assert "://" in location or "Öberg".encode() not in Path(location).read_bytes()
    desk.do(erase.finish)
    assert (everything(desk.caller)["edited_letter"], member(desk, 1).last_active) == ([], None)
    with desk.caller.database.read() as session:
        assert set(session.connection().exec_driver_sql("SELECT visited FROM expert").scalars()) == {None}
    assert desk.do(briefing.paper_content, "ship.pdf") == PDFS["ship.pdf"]
