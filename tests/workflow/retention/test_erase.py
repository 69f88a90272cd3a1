import sqlite3
from contextlib import closing
from pathlib import Path

import psycopg
import pytest

from elicit.analysis.levels.quantify import QUICK, Run
from elicit.errors import ElicitError
from elicit.files.roster import Person
from elicit.files.workbook.marks import Field
from elicit.store import scrubbing
from elicit.store.database import DatabaseError
from elicit.workflow.core.access import AccessError
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.intake import answering, problems
from elicit.workflow.results import quantify
from elicit.workflow.results.decisions import decide
from elicit.workflow.results.report_data import report_data
from elicit.workflow.results.status import status
from elicit.workflow.retention import backup, erase
from elicit.workflow.retention.traces import TRACES, require_scrub
from elicit.workflow.review import exclusions, feedback, follow_up
from elicit.workflow.rounds import messages, rounds
from elicit.workflow.studies.studies import audit_trail
from tests.suite import POSTGRESQL
from tests.support import ALARM, DAY, NIGHT, POWER, Desk, everything, found_in

PEOPLE = [
    Person("Zebulon Quackenbush", "zq@example.org", "Master of the Aurora"),
    Person("Yolanda Xanthopoulos", "yx@example.org", "Engineer"),
    *(Person(f"Number{number} Somebody", f"n{number}@example.org", "Engineer") for number in range(4)),
]
ZEBULON = [
    "Zebulon",
    "Quackenbush",
    "zq@example.org",
    "Aurora",
    "first thoughts",
    "second thoughts",
    "offline words",
    "ask my wife",
    "by phone only",
    "Sheet of Zeb",
]
OTHERS = ["Yolanda", "Xanthopoulos", "yx@example.org", "n3@example.org", "her own words"]


@pytest.fixture
def desk(caller, tmp_path):
    """A study in which personal data has gone everywhere that it can."""
    desk = Desk(caller, experts=PEOPLE)
    first = desk.experts[0]
    desk.load([[value] * 5 for value in (0.9, 0.02, 0.05, 0.06, 0.1, 0.2)])
    desk.answer(0, ALARM, comment="first thoughts " * 250), desk.answer(0, ALARM, comment="second thoughts")
    desk.answer(1, ALARM, comment="her own words, unlike Quackenbush's")
    book = desk.book(0).fill({NIGHT: "ask my wife", POWER: "5-10"})
    book.cell(DAY, Field.COMMENT).value, book.book["Flood gate"].title = "offline words", "Sheet of Zeb"
    desk.hand_in(book)
    desk.do(problems.settle, 2, "Rang Zebulon", ["7"])
    desk.do(
        follow_up.record_reply,
        desk.do(follow_up.request_follow_up, first, ALARM, "Dear Zebulon, why?"),
        "by phone only",
    )
    desk.do(exclusions.exclude, first, DAY, "zq@example.org wrote to retract it")
    desk.do(feedback.release_comment, desk.experts[1], ALARM, "A released remark")
    desk.do(rounds.close_round)
    decide(desk.analyst, desk.study, DecisionKind.OVERRIDE, POWER, 0.3, "As Quackenbush measured")
    desk.do(quantify.freeze, "first", run=Run(1, 50, 50))
    desk.do(rounds.open_round, [ALARM])
    desk.drafts = desk.do(messages.write_drafts, messages.Purpose.INVITATION, tmp_path / "drafts")
    backup.back_up_database(caller, tmp_path / "backup.sqlite")
    return desk


def test_finishing_erases_what_is_personal_and_keeps_the_results(desk, tmp_path):
    link_ids = [link.partition("=")[2][:16] for link in desk.links]
    assert found_in(desk.caller, [*ZEBULON, *OTHERS, *link_ids]) == [*ZEBULON, *OTHERS, *link_ids]
    erased = desk.do(erase.finish)
    assert (found_in(desk.caller, [*ZEBULON, *OTHERS, *link_ids]), erased.scrubbed) == ([], True)
    assert found_in(desk.caller, ["A released remark"])
    assert {Path(each.place) for each in erased.leftovers} == {*desk.drafts, tmp_path / "backup.sqlite"}
    assert desk.do(quantify.confirm, "first") == []
    assert report_data(desk.caller, desk.do(quantify.frozen_quantification, "first")).roles == {
        "Engineer": 5,
        "Other": 1,
    }
    with pytest.raises(AccessError):
        desk.online(0)
    with pytest.raises(ElicitError, match="is finished"):
        desk.do(rounds.open_round)


def test_withdrawing_erases_one_expert_and_marks_what_used_them(desk, tmp_path):
    erased = desk.do(erase.withdraw, desk.experts[0])
    assert (found_in(desk.caller, [*ZEBULON, *OTHERS]), erased.marked) == (OTHERS, ["first"])
    assert {Path(each.place) for each in erased.leftovers} == {
        desk.drafts[sorted(desk.experts).index(desk.experts[0])],
        tmp_path / "backup.sqlite",
    }
    assert desk.do(quantify.frozen_quantification, "first").after_withdrawal
    assert "withdrawn" in desk.do(quantify.confirm, "first")[0]
    assert {row.pseudonym for row in desk.rows()} == set(desk.experts[1:])
    assert "Delete the drafts" in desk.do(status).tasks[0].text
    desk.do(erase.confirm_deleted)
    assert desk.experts[0] not in str(everything(desk.caller))


def test_an_expert_withdraws_alone_and_learns_no_path(desk):
    visitor = desk.online(0)
    assert answering.my_data(visitor).name == "Zebulon Quackenbush"
    erased = erase.withdraw(visitor, desk.study)
    assert (found_in(desk.caller, ZEBULON), {each.place for each in erased.leftovers}) == ([], {""})


def test_one_who_never_answered_marks_nothing(caller):
    desk = Desk(caller)
    desk.load([[0.1] * 5] * 5)
    desk.do(quantify.freeze, "first", run=QUICK)
    assert desk.do(erase.withdraw, desk.experts[5]).marked == []
    assert desk.do(quantify.confirm, "first") == []


def test_the_audit_trail_says_who_did_what_and_nothing_personal(desk):
    trail = desk.do(audit_trail)
    acts = {(each.actor, each.action) for each in trail}
    assert {
        ("ann", f"decided on override {POWER}"),
        ("command line", "closed round 1"),
        ("command line", "settled problem 2"),
    } <= acts
    assert not any(text in repr(trail) for text in [*ZEBULON, *OTHERS])


@pytest.mark.parametrize("location", [POSTGRESQL], indirect=True)
@pytest.mark.parametrize(
    "reading",
    [
        "BEGIN; SELECT * FROM contact",  # it holds a lock
        "BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1",  # it holds none, but can still see the erased rows
    ],
)
def test_an_erasure_on_postgresql_does_not_wait_for_a_reader(desk, location, monkeypatch, run, reading):
    monkeypatch.setattr(scrubbing, "POSTGRESQL_WAIT_SECONDS", 0.2)
    monkeypatch.setenv("ELICIT_SECRET", desk.caller.database.secret.decode())
    # The server ends the reader after a while, so an erasure that waits fails this test and does not hang.
    with psycopg.connect(
        location, autocommit=True, options="-c idle_in_transaction_session_timeout=20s"
    ) as reader:
        reader.execute(reading)
        said = run("study", "finish", desk.study, "--yes", "--db", location, code=1)
        assert 'Run "elicit scrub"' in said.err
        assert TRACES in {each.kind for each in desk.do(erase.leftovers)}
        with pytest.raises(DatabaseError):
            require_scrub(desk.caller)
        reader.execute("COMMIT")
    with desk.caller.database.read() as session:
        assert session.connection().exec_driver_sql("SHOW lock_timeout").scalar() == "0"
    monkeypatch.setattr(scrubbing, "POSTGRESQL_WAIT_SECONDS", 20)
    run("scrub", "--db", location)
    assert TRACES not in {each.kind for each in desk.do(erase.leftovers)}


@pytest.mark.parametrize("location", ["sqlite"], indirect=True)
def test_a_reader_in_the_way_is_reported_until_the_traces_are_gone(desk, monkeypatch):
    monkeypatch.setattr(scrubbing, "SQLITE_WAIT_SECONDS", 0.1)
    with closing(sqlite3.connect(desk.caller.database.path, isolation_level=None)) as reader:
        reader.execute("BEGIN")
        reader.execute("SELECT * FROM contact").fetchall()
        assert not desk.do(erase.finish).scrubbed
        assert TRACES in {each.kind for each in desk.do(erase.leftovers)}
    require_scrub(desk.caller)
    assert (
        found_in(desk.caller, ZEBULON),
        TRACES in {each.kind for each in desk.do(erase.leftovers)},
    ) == (
        [],
        False,
    )
