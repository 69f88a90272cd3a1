"""What a study remembers about tables, and real panels that need no mapping."""

import csv
import hashlib
from collections import Counter

import pytest

from elicit.authoring.reading.study_files import read_source
from elicit.errors import Code
from elicit.files.answer_table import TableOptions
from elicit.store.tables import Answer, ColumnMeaning, Receipt
from elicit.workflow.core.access import changing, reading
from elicit.workflow.experts.invite import members
from elicit.workflow.retention import erase
from elicit.workflow.rounds import rounds
from tests.support import ALARM, BREAKDOWN, POWER, Desk, everything, write_study

HEADER = "Who are you?,Mains gone,Zebulon's own guess\n"
CHOICES = {"A": "expert", "Mains gone": "power_cut", "Zebulon's own guess": "skip"}


def hand_in(desk, text, *, dry_run=False, **options):
    return desk.hand_in(text, "a.csv", consent="By mail", dry_run=dry_run, table=TableOptions(**options))


def remembered(desk):
    with reading(desk.caller, desk.study) as ledger:
        return sorted(each.meaning for each in ledger.all(ColumnMeaning))


@pytest.fixture
def desk(caller):
    return Desk(caller, experts=0)


def test_a_mapping_is_remembered_without_its_headings_until_the_study_is_finished(desk):
    hand_in(desk, f"{HEADER}Ada,10,5\n", mapped=CHOICES, dry_run=True)
    assert remembered(desk) == []
    assert hand_in(desk, f"{HEADER}Ada,10,5\n", mapped=CHOICES).stored == 1
    assert "read before" in hand_in(desk, f"{HEADER}Ada,10,5\n").notes[0].message
    desk.do(rounds.close_round), desk.do(rounds.open_round)
    assert "was read in round 1" in hand_in(desk, f"{HEADER}Ada,10,5\n").problems[0].message
    later = hand_in(desk, f"{HEADER}Ada,12,5\nBo,20,5\n")
    assert (later.stored, later.problems, later.plan.columns[1].detail) == (2, [], "as chosen in round 1")
    assert hand_in(desk, f"{HEADER}Cy,30,5\n", mapped={"B": BREAKDOWN}).stored == 1
    assert remembered(desk) == ["expert", BREAKDOWN, "skip"]
    assert not any(word in str(everything(desk.caller)).lower() for word in ("zebulon", "mains gone"))
    desk.do(erase.finish)
    assert remembered(desk) == []


def test_a_withdrawal_erases_a_column_that_was_headed_by_the_name(desk):
    hand_in(desk, f"name,{POWER}\nAda Quill,5\n")
    hand_in(desk, f"question,Ada Quill,Bo Marsh,Cy Fenn\n{ALARM},1,2,3\n", mapped={"Ada Quill": "skip"})
    assert remembered(desk) == ["skip"]
    desk.do(erase.withdraw, desk.do(members, named="Ada Quill")[0].pseudonym)
    assert remembered(desk) == []


@pytest.mark.parametrize(
    ("mapped", "words"),
    [
        ({"Mains gone": "pump.powr_cut"}, f'Did you mean "{POWER}"'),
        ({"Mains gon": POWER}, 'Did you mean "Mains gone"'),
    ],
)
def test_a_mistyped_choice_stores_nothing(desk, mapped, words):
    report = hand_in(desk, f"name,Mains gone,{ALARM}\nAda,10,5\n", mapped=mapped)
    assert (report.refused, words in report.problems[0].message, remembered(desk)) == (True, True, [])


def test_the_name_of_a_row_s_question_can_be_mapped(desk):
    table = "expert,question,value\nAda,Mains gone,10\nAda,Warm-up,3\n"
    assert "--map 'Mains gone'=QUESTION" in hand_in(desk, table).problems[0].message
    report = hand_in(desk, table, mapped={"Mains gone": POWER, "Warm-up": "skip"})
    assert (report.stored, report.problems) == (1, [])


def test_nameless_responses_wait_while_a_column_may_hold_their_names(desk):
    table = f"Timestamp,Sign here,{POWER}\n2026-03-02 09:00,Ada,10\n"
    assert "--map B=expert" in hand_in(desk, table).problems[0].message
    hand_in(desk, table, mapped={"B": "expert"})
    assert (len(desk.do(members)), len(desk.do(members, named="Ada"))) == (1, 1)


def test_a_table_that_the_first_release_read_counts_as_read(desk):
    text = f"who,{POWER}\nAda,10\n"
    options = "TableOptions(columns={'expert': 'who'}, round=None, out_of=100, sheet=None, encoding=None)"
    digest = hashlib.sha256(f"{hashlib.sha256(text.encode()).hexdigest()}{options}".encode()).hexdigest()
    with changing(desk.caller, desk.study) as ledger:
        ledger.add(Receipt(round=1, digest=digest))
    report = hand_in(desk, text, columns={"expert": "who"}, out_of=100)
    assert (report.stored, "read before" in report.notes[0].message) == (0, True)


def test_a_form_s_rows_that_an_earlier_release_read_are_no_replies(desk):
    form = f"Timestamp,Name,{POWER}\n2026-03-02 09:00,Ada,10\n"
    hand_in(desk, form)
    with changing(desk.caller, desk.study) as ledger:  # as that release left them
        ledger.delete(Receipt)
        ledger.blank(Answer, {"edition": "table"})
    desk.do(rounds.close_round), desk.do(rounds.open_round)
    report = hand_in(desk, f"{form}2026-04-02 09:00,Bo,20\n")
    assert (report.stored, [each.cell for each in report.notes if each.code is Code.DUPLICATE]) == (1, ["B2"])


def study_of(caller, folder, questions):
    lines = "".join(f"      {name}: {{text: 'About {name}', {keys}}}\n" for name, keys in questions.items())
    return Desk(
        caller,
        read_source(write_study(folder, f"format: 1\ntitle: T\ntiers:\n  t:\n    questions:\n{lines}")),
        0,
    )


def test_ratings_by_label_and_intervals_in_two_header_rows(caller, tmp_path):
    desk = study_of(
        caller, tmp_path, {"a": "kind: rating, points: {1: Never, 3: Always}", "b": "kind: interval"}
    )
    report = hand_in(desk, ",a,b,,,\nName,,Lowest,Highest,Best guess,Confidence\nAda,ALWAYS,5,20,10,80\n")
    assert (report.problems, [row.response.values for row in desk.rows()]) == (
        [],
        [(3,), (0.05, 0.2, 0.1, 80)],
    )


@pytest.mark.parametrize(
    ("file", "keys", "column", "parts"),
    [
        ("cotopaxi/judgements.csv", "kind: quantiles, unit: x", "question", ("q05", "q50", "q95")),
        ("replicats/judgements.csv", "kind: range", "claim", ("lower_pct", "best_pct", "upper_pct")),
        ("enlight/ratings.csv", "kind: rating, points: {1: Low, 7: High}", None, ()),
    ],
)
def test_real_panels_need_no_option(caller, tmp_path, reference, file, keys, column, parts):
    text = (reference / "panels" / file).read_text(encoding="utf-8")
    rows = [row for row in csv.DictReader(text.splitlines()) if row.get("round", "1") == "1"]
    if column:
        given = [(row[column], [row[part] for part in parts]) for row in rows]
    else:
        given = [
            (name, [] if cell == "X" else [cell])
            for row in rows
            for name, cell in list(row.items())[1:]
            if cell
        ]
    desk = study_of(caller, tmp_path, {name: keys for name, _ in given})
    assert hand_in(desk, text).problems == []
    stored = [
        (row.question, *map(desk.questions[row.question].shown, row.response.values)) for row in desk.rows()
    ]
    assert Counter(stored) == Counter((f"t.{name}", *map(float, cells)) for name, cells in given)
