"""Texts on their way through a workbook and a spreadsheet program: what experts type, and what they are asked."""

import datetime
import json
import subprocess

import pytest

from elicit.errors import Code
from elicit.files.workbook import marks, tier_sheet
from elicit.files.workbook.marks import Field
from elicit.workflow.intake.answering import my_data
from tests.measures import study_of
from tests.support import Desk

# LibreOffice treats a cell's FormulaLocal as it treats typing.
MACRO = """<?xml version="1.0" encoding="UTF-8"?>
<script:module xmlns:script="http://openoffice.org/2000/script" script:name="Module1" script:language="StarBasic">
Sub Main
  book = StarDesktop.loadComponentFromURL("{file}", "_blank", 0, Array())
  {typing}
  book.store()
  book.close(True)
End Sub
</script:module>"""

ODD = ["\x01", "\x1b", "\x7f", "\x9d", "\x0b", "\r", "_x000B_", "_x0041_", "_x000D_"]


def odd_study(folder):
    questions = {}
    for number, mark in enumerate(ODD):
        questions[f"count{number}"] = {"text": f"How{mark}many?"}
        questions[f"shares{number}"] = {
            "text": "Which?",
            "kind": "shares",
            "options": {"a": f"A{mark}a", "b": "B"},
        }
    questions["rated"] = {"text": "How often?", "kind": "rating", "points": {1: "Never", 2: "Very\x01often"}}
    content = {
        "format": 1,
        "title": "T",
        "background": {"years": {"label": "Years?", "choices": ["1-4", "5-9", "Very\x01many"]}},
        "tiers": {"t": {"title": "A\x01tier", "premise": "Picture them.", "questions": questions}},
    }
    return study_of(
        folder, json.dumps(content).replace("\x7f", "\\x7f").replace('"1":', "1:").replace('"2":', "2:")
    )


def filled(desk):
    entries = {"frequency": 5, "shares": [40, 60], "rating": "2 = Very often"}
    return desk.book(0).fill({name: entries[each.kind] for name, each in desk.questions.items()})


@pytest.fixture
def typed_in(program, tmp_path):
    def type_in(book, entries):
        file, profile = book.save(tmp_path / "typed.xlsx"), tmp_path / "profile"
        office = [
            program("soffice", "libreoffice"),
            f"-env:UserInstallation={profile.as_uri()}",
            "--headless",
        ]
        subprocess.run([*office, "--terminate_after_init"], check=True, capture_output=True, timeout=300)
        typing = "\n".join(
            f'book.Sheets.getByName("{cell.parent.title}").getCellRangeByName("{cell.coordinate}")'
            f'.FormulaLocal = "{text}"'
            for cell, text in entries
        )
        (profile / "user/basic/Standard/Module1.xba").write_text(
            MACRO.format(file=file.as_uri(), typing=typing)
        )
        subprocess.run(
            [*office, "macro:///Standard.Module1.Main"], check=True, capture_output=True, timeout=120
        )
        return file.read_bytes()

    return type_in


@pytest.mark.slow
def test_what_is_typed_stays_text_and_odd_questions_are_read(caller, tmp_path, typed_in):
    desk = Desk(caller, odd_study(tmp_path / "s"), 1)
    book, texts = filled(desk), ["5-9", "5/9", "-see above", "=as before", "007", "10%", "1:10", "true"]
    entries = [(book.cell(f"t.count{number}", Field.COMMENT), text) for number, text in enumerate(texts)]
    entries += [(book.cell("years", Field.BACKGROUND), "5-9"), (book.cell("t.count0"), "2.5")]
    report = desk.hand_in(typed_in(book, [*entries, (book.cell("t.rated"), "1")]))
    assert (report.problems, report.stored) == ([], len(desk.questions))
    assert [each.comment for each in desk.rows() if each.comment] == texts
    assert (desk.stored(0)["t.count0"], desk.stored(0)["t.rated"]) == ("2.5", "1")
    assert my_data(desk.online(0)).background == {"Years?": "5-9"}
    for field, subject, part in book.found.entries:
        is_number = field is Field.ANSWER and subject != "t.rated"
        assert book.cell(subject, field, part).number_format == ("General" if is_number else "@")


def test_a_workbook_of_an_earlier_release_is_read_despite_control_characters(caller, tmp_path, monkeypatch):
    desk = Desk(caller, odd_study(tmp_path / "s"), 1)
    monkeypatch.setattr(tier_sheet, "checksum", marks.plain_checksum)
    book = filled(desk)
    book.cell("years", Field.BACKGROUND).value = "Very many"
    moved = book.cell("t.count0")
    moved.parent.cell(moved.row, 1).value = "Another question?"
    comment = book.cell("t.count1", Field.COMMENT)
    comment.value, comment.number_format = datetime.date(2026, 5, 9), "d-mmm"
    report = desk.hand_in(book)
    assert [(each.code, each.cell) for each in report.problems] == [(Code.MISPLACED, moved.coordinate)]
    assert report.stored == len(desk.questions) - 1
    assert [each.cell for each in report.notes if each.code is Code.WRONG_TYPE] == [comment.coordinate]
    assert my_data(desk.online(0)).background == {"Years?": "Very\x01many"}
