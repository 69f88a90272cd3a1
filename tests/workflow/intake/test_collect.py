import io
import os
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

from elicit.authoring.reading.study_files import read_source
from elicit.errors import ElicitError
from elicit.files.answer_table import TableOptions
from elicit.files.batch import from_bytes, from_paths
from elicit.files.roster import Person
from elicit.files.workbook.marks import Field
from elicit.workflow.core.access import reading
from elicit.workflow.experts.invite import members
from elicit.workflow.intake import problems
from elicit.workflow.intake.collect import Intake, ingest
from elicit.workflow.results.analyse import analyse
from elicit.workflow.retention import erase
from elicit.workflow.rounds import rounds
from tests.support import (
    ALARM,
    BREAKDOWN,
    DAY,
    ENTRIES,
    KINDS,
    NIGHT,
    POWER,
    PROBLEM,
    Desk,
    everything,
    plain_study,
    write_study,
)


def test_the_same_file_twice_changes_nothing(desk):
    first, second = (desk.book(0).fill({ALARM: value, DAY: "5-10"}).bytes() for value in (1, 2))
    desk.hand_in(first), desk.hand_in(second)
    before = everything(desk.caller)
    assert desk.hand_in(first).stored == desk.hand_in(second).stored == 0
    assert everything(desk.caller) == before
    assert (desk.stored(0), len(desk.do(problems.problems))) == ({ALARM: "2"}, 1)


def test_a_later_file_supersedes_and_says_what_changed(desk):
    book = desk.book(0)
    desk.hand_in(book.fill({ALARM: 1, DAY: 2, NIGHT: 3}))
    report = desk.hand_in(book.fill({ALARM: 1, DAY: 20, NIGHT: None}))
    assert [(each.question, each.before, each.after) for each in report.changes] == [
        (DAY, "2", "20"),
        (NIGHT, "3", "unanswered"),
    ]
    assert desk.stored(0) == {ALARM: "1", DAY: "20", NIGHT: "unanswered"}
    assert len(desk.rows()) == 5  # nothing was overwritten


def test_a_blank_or_prefilled_cell_never_undoes_an_online_answer(desk):
    desk.answer(0, ALARM, 1), desk.answer(0, DAY, 2)
    book = desk.book(0)
    desk.answer(0, ALARM, 11), desk.answer(0, NIGHT, 3)
    report = desk.hand_in(book.fill({DAY: None, POWER: 4}))
    assert (report.stored, report.problems) == (1, [])
    assert desk.stored(0) == {ALARM: "11", DAY: "2", NIGHT: "3", POWER: "4"}


def test_a_prefilled_cell_can_be_changed_and_changed_back(desk):
    desk.answer(0, ALARM, 1)
    book = desk.book(0).fill({DAY: 2})  # or else the second file would be the untouched original
    for value, expected in ((5, "5"), (1, "1"), (7, "7"), (None, "1")):
        desk.hand_in(book.fill({ALARM: value}))
        assert desk.stored(0) == {ALARM: expected, DAY: "2"}


def test_a_cell_changed_both_there_and_online_is_a_problem(desk):
    book = desk.book(0)
    desk.answer(0, ALARM, 11), desk.answer(0, DAY, 2)
    (problem,) = desk.hand_in(book.fill({ALARM: 5, DAY: 2})).problems
    assert "has 5" in problem.message
    assert "11 online" in problem.message
    assert desk.stored(0) == {ALARM: "11", DAY: "2"}


def test_an_entry_that_was_already_read_does_not_fight_a_later_online_one(desk):
    book = desk.book(0)
    desk.hand_in(book.fill({ALARM: 5}))
    desk.answer(0, ALARM, 11)
    assert desk.hand_in(book.fill({DAY: 2})).problems == []
    assert desk.stored(0) == {ALARM: "11", DAY: "2"}


def test_a_comment_and_an_answer_are_merged_apart(desk):
    book = desk.book(0).fill()
    desk.answer(0, ALARM, 11), desk.answer(0, DAY, comment="online")
    book.cell(ALARM, Field.COMMENT).value = "offline"
    assert desk.hand_in(book.fill({DAY: 2})).problems == []
    assert [(row.response.values, row.comment) for row in desk.rows()[-2:]] == [
        ((0.11,), "offline"),
        ((0.02,), "online"),
    ]
    assert desk.hand_in(book.fill({ALARM: 5})).problems  # the online answer is still the online one


def test_zero_unanswered_declined_and_unreadable_stay_apart(desk):
    desk.hand_in(desk.book(0).fill({ALARM: 0, NIGHT: "n/a", POWER: "5-10"}))
    counts = {
        each.question.id: (each.n, each.declined, each.unreadable) for each in desk.do(analyse).questions
    }
    assert counts == {
        ALARM: (1, 0, 0),
        DAY: (0, 0, 0),
        NIGHT: (0, 1, 0),
        POWER: (0, 0, 1),
        BREAKDOWN: (0, 0, 0),
    }


def test_problems_are_settled_with_a_reason_or_by_a_later_answer(desk):
    book = desk.book(0)
    desk.hand_in(book.fill({ALARM: "5-10", DAY: "<1", NIGHT: 150}))
    first, second, _ = desk.do(problems.problems)
    assert (first.place, first.entries) == (f"Flood gate!{book.cell(ALARM).coordinate}", ("5-10",))
    with pytest.raises(ElicitError, match="reason is empty"):
        desk.do(problems.settle, first.number, " ", ["7"])
    with pytest.raises(ElicitError, match="above 100"):
        desk.do(problems.settle, first.number, "Phoned", ["700"])
    desk.do(problems.settle, first.number, "Phoned", ["7"])
    desk.do(problems.settle, second.number, "Unreachable", drop=True)
    assert desk.hand_in(book.fill({NIGHT: 15})).problems == []
    assert desk.stored(0) == {ALARM: "7", NIGHT: "15"}
    assert [each.reason for each in desk.do(problems.problems, settled=True)] == [
        "Phoned",
        "Unreachable",
        "A later answer took its place.",
    ]


def reticketed(desk, book, sign=True, **changes):
    with reading(desk.caller, desk.study) as ledger:
        ticket = replace(book.found.ticket, **changes).signed(ledger.study.signing_key if sign else "guess")
    for sheet in book.book:
        sheet["A1"] = ticket
    return book


def test_a_refused_file_gets_one_line_and_changes_nothing(desk):
    other, withdrawn = Desk(desk.caller, name="other"), desk.book(1).fill({ALARM: 1})
    desk.do(erase.withdraw, desk.experts[1])
    mixed = desk.book(0).fill({ALARM: 1})
    mixed.book["Pump"]["A1"] = desk.book(2).book["Pump"]["A1"].value
    files = {
        "not a workbook": b"just some text",
        "or it is damaged": desk.book(0).bytes()[:3000],
        "another study": other.book(0).fill({ALARM: 1}),
        "was altered": reticketed(desk, desk.book(0).fill({ALARM: 1}), sign=False, pseudonym=desk.experts[2]),
        "another version": reticketed(desk, desk.book(0).fill({ALARM: 1}), version="0" * 12),
        "not in this study": withdrawn,
        "different workbooks": mixed,
        "no Yes": desk.book(0).fill({ALARM: 1}, consent=None),
        "says No": desk.book(0).fill({ALARM: 1}, consent="No"),
    }
    before = everything(desk.caller)
    for reason, file in files.items():
        report = desk.hand_in(file)
        assert report.refused
        assert reason in report.problems[0].message
        assert "\n" not in report.problems[0].message
    assert everything(desk.caller) == before


def test_a_closed_round_refuses_until_it_is_reopened(desk):
    book = desk.book(0).fill({ALARM: 1})
    desk.do(rounds.close_round)
    assert "round 1, which is closed" in desk.hand_in(book).problems[0].message
    desk.do(rounds.reopen_round)
    assert desk.hand_in(book).stored == 1


def test_consent_given_elsewhere_is_recorded_but_never_overrules_a_no(desk):
    assert desk.hand_in(desk.book(0).fill({ALARM: 1}, consent=None), consent="Signed form").stored == 1
    assert desk.hand_in(desk.book(1).fill({ALARM: 1}, consent="No"), consent="Signed form").refused
    assert "Signed form" in str(everything(desk.caller)["expert"])


def test_a_dry_run_says_what_the_real_one_does_and_stores_nothing(desk):
    book = desk.book(0)
    files = [book.fill({ALARM: 1, DAY: "?!"}).bytes(), b"rubbish", book.fill({ALARM: 2}).bytes()]

    def run(**options):
        return list(
            desk.do(
                ingest, [each for file in files for each in from_bytes("a.xlsx", file)], Intake(**options)
            )
        )

    before, trial = everything(desk.caller), run(dry_run=True)
    assert everything(desk.caller) == before
    assert trial == run()
    assert trial[2].changes


def test_folders_and_zips_with_bad_files_among_the_good(desk, tmp_path):
    folder = tmp_path / "returned"
    _, older = (
        desk.book(0).fill({ALARM: value}).save(folder / name)
        for value, name in ((2, "a.xlsx"), (1, "deep/b.xlsx"))
    )
    os.utime(older, (0, 10**9))
    for name in ("~$a.xlsx", "broken.xlsx", "broken.zip"):
        (folder / name).write_bytes(b"x")
    with zipfile.ZipFile(folder / "more.zip", "w") as archive:
        archive.writestr("../../c.xlsx", b"x")
        archive.writestr("mail/c.xlsx", desk.book(1).fill({ALARM: 3}).bytes())
        archive.writestr("__MACOSX/._c.xlsx", b"x")
    reports = list(desk.do(ingest, from_paths([folder, tmp_path / "absent.xlsx"])))
    assert sorted(Path(each.file).name for each in reports if each.refused) == [
        "absent.xlsx",
        "broken.xlsx",
        "broken.zip",
    ]
    assert (desk.stored(0), desk.stored(1)) == ({ALARM: "2"}, {ALARM: "3"})


def test_a_zip_past_the_limit_is_refused_unread(desk):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("big.xlsx", bytes(26_000_000))
    assert "limit of 25 MB" in desk.hand_in(stream.getvalue(), "a.zip").problems[0].message


def test_every_entry_in_a_table_reads_as_in_a_workbook(caller, tmp_path):
    desk = Desk(caller, plain_study(tmp_path, len(ENTRIES)), 1)
    rows = "".join(
        f'{desk.experts[0]},{name},"{entry}"\n' for name, entry in zip(desk.questions, ENTRIES, strict=True)
    )
    desk.hand_in(f"expert,question,value\n{rows}", "a.csv", consent="By mail")
    read = {
        **dict.fromkeys(desk.questions, "unanswered"),
        **desk.stored(0),
        **{each.question.id: PROBLEM for each in desk.do(problems.problems)},
    }
    assert list(read.values()) == list(ENTRIES.values())


def test_names_in_a_table_become_pseudonyms_that_the_next_table_finds(caller):
    desk = Desk(caller, experts=[Person("Ada Byron", "ada@example.org")])
    wide = (
        f"Timestamp;Name;{ALARM};{desk.questions[POWER].text};{POWER} "
        "comment\n1;ADA@example.org;1,5;2;Why\n2;Grace Hopper;3;4;\n"
    )
    assert "consented" in desk.hand_in(wide, "a.csv").problems[0].message
    report = desk.hand_in(wide, "a.csv", consent="In the survey")
    assert (report.stored, report.problems, desk.stored(0)) == (4, [], {ALARM: "1.5", POWER: "2"})
    assert desk.rows(pseudonym=desk.experts[0])[-1].comment == "Why"
    assert (
        desk.hand_in(f"expert,question,value\ngrace  hopper,{ALARM},30\n", "b.csv").changes[0].after == "30"
    )
    assert len(desk.do(members)) == 2
    assert desk.do(members, named="Grace Hopper")[0].done == 2
    assert "hopper" not in str(everything(caller)).lower()


def test_a_table_s_doubtful_rows_are_reported_and_the_rest_stored(desk):
    first = desk.experts[0]
    table = f"expert,question,value,round\n{first},{ALARM},1,1\n{first},{DAY},2,1\n{first},{DAY},3,1\n"
    table += f"{first},pump.powr_cut,4,1\nE-222222,{ALARM},5,1\n,{ALARM},6,1\n{first},{NIGHT},7,2\n"
    report = desk.hand_in(table, "a.csv", consent="By mail")
    assert desk.stored(0) == {ALARM: "1"}
    said = " ".join(map(str, [*report.problems, *report.notes]))
    for words in (
        "twice",
        f'Did you mean "{POWER}"',
        "No expert of this study",
        "names no expert",
        "Only the rows of round 1",
    ):
        assert words in said


def test_a_table_of_probabilities_and_of_several_parts(caller, tmp_path):
    desk = Desk(caller, read_source(write_study(tmp_path, KINDS)), 1)
    who = desk.experts[0]
    desk.hand_in(
        f"who,t.ignites\n{who},0.25\n",
        "a.csv",
        consent="By mail",
        table=TableOptions({"expert": "who"}, out_of=1),
    )
    desk.hand_in(
        f"expert,t.size:small,t.size:medium,t.size:large,t.causes:rust,t.causes:impact,t.causes:frost\n{who},50,30,20,3,2,1\n",
        "b.csv",
    )
    desk.hand_in(
        f"expert,question,q05,q50,q95,low,best,high\n{who},t.hours,1,20,300,,,\n{who},t.spreads,,,,1,2,3\n",
        "c.csv",
    )
    assert desk.stored(0) == {
        "t.ignites": "25",
        "t.size": "50 / 30 / 20",
        "t.causes": "3 / 2 / 1",
        "t.hours": "1 / 20 / 300",
        "t.spreads": "1 / 2 / 3",
    }
