"""The workbook as it is written, and as it comes back from people and from LibreOffice."""

import io
import random
import zipfile
from copy import copy
from datetime import date

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.utils import get_column_letter

from elicit.authoring.reading.study_files import read_source
from elicit.errors import ElicitError
from elicit.files.workbook.marks import Field
from elicit.tables.writing import put
from elicit.workflow.intake import problems
from elicit.workflow.intake.answering import my_data
from elicit.workflow.rounds import assignments, handing_out
from tests.support import (
    ALARM,
    DAY,
    ENTRIES,
    KINDS,
    NIGHT,
    POWER,
    PROBLEM,
    REPORTED,
    Book,
    Desk,
    everything,
    kinds_answers,
    plain_study,
    write_study,
)


def texts(book):
    return [
        cell.value
        for sheet in book
        for row in sheet.iter_rows()
        for cell in row
        if isinstance(cell.value, str)
    ]


def test_the_nine_sheets_with_only_the_entries_unlocked(caller):
    desk = Desk(caller, "lashfire-ropax", 1)
    opened = desk.book(0)
    book = opened.book
    assert book.sheetnames == [
        "About you",
        "The ship",
        "Instructions",
        "Detection",
        "First response",
        "Decision",
        "Extinguishment",
        "Containment",
        "Evacuation",
    ]
    ((sheet, address),) = book.defined_names["consent"].destinations
    assert book[sheet][address] is opened.cell("", Field.CONSENT)
    validated = set()
    for sheet in book:
        assert sheet.protection.sheet
        for rule in sheet.data_validations.dataValidation:
            assert rule.showErrorMessage
            if rule.type == "decimal":
                assert (rule.formula1, rule.formula2) == ("0", "100")
                validated |= {(sheet.title, *cell) for area in rule.sqref.ranges for cell in area.cells}
    assert validated == {
        (cell.parent.title, cell.row, cell.column) for cell in map(opened.cell, desk.questions)
    }
    unlocked = [
        cell for sheet in book for row in sheet.iter_rows() for cell in row if not cell.protection.locked
    ]
    assert len(unlocked) == 3 * len(desk.questions) + 4
    assert all(cell.value is None for cell in unlocked)
    assert all(sheet.freeze_panes == "A4" for sheet in book.worksheets[3:])
    assert not any("vba" in name.lower() for name in zipfile.ZipFile(io.BytesIO(opened.bytes())).namelist())


def test_linked_cells_and_the_count_fill_themselves(desk, office, tmp_path):
    book = desk.book(0).fill({ALARM: 7})
    book.cell(DAY, Field.REFUSAL).value = "x"
    sheet = load_workbook(office("xlsx", book.save(tmp_path / "a.xlsx"))[0], data_only=True)["Flood gate"]
    assert sheet[book.cell(ALARM, Field.LINKED).coordinate].value == 7
    assert sheet["B2"].value == "1 of 3 left to answer on this sheet"


@pytest.mark.parametrize("ship", ["lashfire-roro-cargo", "lashfire-vehicle-carrier"])
def test_every_row_is_as_high_as_libreoffice_finds_that_its_text_needs(caller, office, tmp_path, ship):
    # Merged cells are never fitted, so each text goes into a plain cell of the same width, on a row of its own.
    ruler, heights, columns = Workbook(), [], {}
    for sheet in Desk(caller, ship, 1).book(0).book:
        spans = {area.start_cell.coordinate: area.max_col for area in sheet.merged_cells.ranges}
        for cell in (cell for row in sheet.iter_rows(min_row=2) for cell in row if cell.data_type == "s"):
            if cell.alignment.wrap_text:
                letters = map(
                    get_column_letter, range(cell.column, spans.get(cell.coordinate, cell.column) + 1)
                )
                width = sum(sheet.column_dimensions[letter].width for letter in letters)
                heights.append(sheet.row_dimensions[cell.row].height)
                twin = ruler.active.cell(
                    len(heights), columns.setdefault(width, len(columns) + 1), cell.value
                )
                twin.font, twin.alignment = copy(cell.font), copy(cell.alignment)
                ruler.active.column_dimensions[twin.column_letter].width = width
    ruler.save(tmp_path / "ruler.xlsx")
    fitted = load_workbook(office("xlsx", *office("ods", tmp_path / "ruler.xlsx"))[0]).active.row_dimensions
    needed = [fitted[row].height for row in range(1, len(heights) + 1)]
    assert len(needed) > 400
    assert max(needed) > 2 * min(needed)  # some of the texts were wrapped
    assert [
        row for row, (ours, theirs) in enumerate(zip(heights, needed, strict=True)) if ours < theirs
    ] == []


@pytest.mark.parametrize("suffix", [None, "xlsx", "xls", "ods"])
def test_every_entry_reads_as_the_table_says(caller, office, tmp_path, suffix):
    cases = [
        *ENTRIES.items(),
        (12, "12"),
        (0.5, "0.5"),
        (1, "1"),
        (0, "0"),
        (150, PROBLEM),
        (date(2026, 10, 5), PROBLEM),
        (True, PROBLEM),
    ]
    special = {
        "percent": "12",
        "literal percent": "12",
        "ticked": "declined",
        "both": PROBLEM,
        "formula": "12" if suffix else PROBLEM,
    }
    desk = Desk(caller, plain_study(tmp_path / "s", len(cases) + len(special)), 1)
    names = list(desk.questions)
    percent, literal, ticked, both, formula = names[len(cases) :]
    book = desk.book(0).fill(
        {
            **{name: entry for name, (entry, _) in zip(names, cases, strict=False)},
            percent: 0.12,
            literal: 12,
            both: 3,
            formula: "=3*4",
        }
    )
    book.cell(percent).number_format, book.cell(literal).number_format = "0%", '0"%"'
    book.cell(names[len(cases) - 2]).number_format = "yyyy-mm-dd"
    book.cell(ticked, Field.REFUSAL).value = book.cell(both, Field.REFUSAL).value = "x"
    file = book.save(tmp_path / "a.xlsx")
    report = desk.hand_in((office(suffix, file)[0] if suffix else file).read_bytes())
    read = {
        **dict.fromkeys(names, "unanswered"),
        **desk.stored(0),
        **{each.question.id: PROBLEM for each in desk.do(problems.problems)},
    }
    assert list(read.values()) == [*(expected for _, expected in cases), *special.values()]
    noted = {note.cell for note in report.notes}
    assert {book.cell(names[list(ENTRIES).index(entry)]).coordinate for entry in REPORTED} | {
        book.cell(percent).coordinate
    } <= noted
    range_cell = book.cell(names[list(ENTRIES).index("5-10")]).coordinate
    assert f'T!{range_cell}: "5-10" is a range. Enter one number from 0 to 100.' in map(str, report.problems)


def test_any_valid_answers_survive_writing_reading_and_libreoffice(caller, office, tmp_path):
    generator, formats = random.Random(4), [None, "xlsx", "xls", "ods"]
    desk = Desk(caller, "lashfire-ropax", 8)
    letters = "abc åß漢😀=+-@'\"<&>,;\\"
    for expert in range(8):
        book, expected = desk.book(expert).fill(), {}
        for name in desk.questions:
            value = generator.choice(
                [
                    None,
                    "declined",
                    0,
                    100,
                    1,
                    generator.randrange(101),
                    round(generator.uniform(0, 100), generator.randrange(7)),
                ]
            )
            comment = generator.choice(
                ["", "".join(generator.choices(letters, k=12)).strip(), "two  spaces\nand a line"]
            )
            put(book.cell(name, Field.COMMENT), comment)
            put(
                book.cell(name, Field.REFUSAL if value == "declined" else Field.ANSWER),
                "x" if value == "declined" else value,
            )
            if value is not None or comment:
                expected[name] = (
                    "unanswered" if value is None else value if value == "declined" else f"{value:.10g}",
                    comment,
                )

        def through(book, suffix=formats[expert % 4]):
            file = book.save(tmp_path / "a.xlsx")
            return desk.hand_in((office(suffix, file)[0] if suffix else file).read_bytes())

        assert through(book).problems == []
        rows = desk.rows(pseudonym=desk.experts[expert])
        assert {
            row.question: (row.response.show(desk.questions[row.question]), row.comment) for row in rows
        } == expected
        if expert < 4:  # the workbook that is prefilled with them holds nothing new
            again = through(desk.book(expert))
            assert (again.stored, again.problems) == (0, [])


def test_every_kind_of_question_comes_back(caller, office, tmp_path):
    desk = Desk(caller, read_source(write_study(tmp_path / "s", KINDS)), 1)
    file = desk.book(0).fill(kinds_answers(2)).save(tmp_path / "a.xlsx")
    assert desk.hand_in(office("ods", file)[0].read_bytes()).problems == []
    assert desk.stored(0) == {
        name: " / ".join(map(str, entries)) for name, entries in kinds_answers(2).items()
    }


def test_true_values_never_reach_an_expert(caller, tmp_path):
    desk = Desk(caller, read_source(write_study(tmp_path / "s", KINDS)), 1)
    (workbook,) = desk.do(assignments.workbooks)
    archive = zipfile.ZipFile(io.BytesIO(workbook.content()))
    assert "31.4159" in desk.source.questionnaire.text
    assert not any(b"31.4159" in archive.read(name) for name in archive.namelist())
    assert "31.4159" not in repr(workbook.assignment) + workbook.assignment.questionnaire.text


def test_rows_columns_and_sheets_may_move(desk):
    book = desk.book(0).fill({ALARM: 1, DAY: 2, NIGHT: 3, POWER: 4})
    gate = book.book["Flood gate"]
    for area in list(gate.merged_cells.ranges):
        gate.unmerge_cells(str(area))
    gate.protection.sheet = False
    gate.insert_rows(book.cell(DAY).row + 1, 3)
    gate.insert_rows(1, 2)
    gate.insert_cols(2)
    gate.title = "Mine"
    book.book.move_sheet("Pump", -4)
    book.book.create_sheet("Sums", 0)["A1"] = "=1/0"
    assert desk.hand_in(book).problems == []
    assert desk.stored(0) == {ALARM: "1", DAY: "2", NIGHT: "3", POWER: "4"}


def test_cells_shifted_away_from_their_tags_are_problems_not_answers(desk):
    book = desk.book(0).fill({ALARM: 1, DAY: 2, NIGHT: 3})
    first, second = book.cell(ALARM).row, book.cell(DAY).row
    book.book["Flood gate"].move_range(f"A{first}:E{second + 2}", rows=second - first)
    report = desk.hand_in(book)
    assert desk.stored(0) == {}
    assert len(report.problems) == 3


def test_a_copied_sheet_counts_unless_the_copies_disagree(desk):
    book = desk.book(0).fill({DAY: 2})
    twin = book.book.copy_worksheet(book.book["Flood gate"])
    twin[book.cell(DAY).coordinate], twin[book.cell(NIGHT).coordinate] = 9, 3
    (problem,) = desk.hand_in(book).problems
    assert "was copied" in problem.message
    assert desk.stored(0) == {NIGHT: "3"}


def test_a_number_typed_over_a_linked_cell_is_a_problem(desk):
    book = desk.book(0).fill({ALARM: 2})
    book.cell(ALARM, Field.LINKED).value = 8
    assert "typed over" in desk.hand_in(book).problems[0].message
    assert desk.stored(0) == {}


def test_a_deleted_sheet_is_reported_and_a_deleted_column_refused(desk):
    book = desk.book(0).fill({ALARM: 2})
    del book.book["Pump"]
    assert "has lost 2 questions" in str(desk.hand_in(book).notes[0])
    book.book["Flood gate"].delete_rows(1)
    assert desk.hand_in(book).refused


def test_a_comment_past_the_limit_keeps_the_answer(desk):
    book = desk.book(0).fill({ALARM: 2})
    book.cell(ALARM, Field.COMMENT).value = "a" * 4001
    assert "4,001 characters" in desk.hand_in(book).problems[0].message
    assert desk.stored(0) == {ALARM: "2"}


def test_labels_and_comments_stay_text(caller, tmp_path):
    study = (
        'format: 1\ntitle: "=1+1"\ncontexts: {a: "@a"}\ntiers:\n  t:\n    title: "-1/[x]"\n    premise: '
        '"+1"\n    contexts: a\n    questions: {q: {text: "=2+2", explanation: "a\\vb"}}'
    )
    desk = Desk(caller, read_source(write_study(tmp_path / "s", study)), 1)
    desk.answer(0, "t.q@a", 1, comment='=HYPERLINK("x")\x07')
    book = desk.book(0).book
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    kinds = {cell.value: cell.data_type for cell in cells}
    assert {kinds[text] for text in ("=1+1", "@a", "-1/[x]", "+1", "=2+2", "a b", '=HYPERLINK("x")')} == {"s"}


def test_anchors_are_shown_only_when_switched_on(caller, tmp_path):
    study = "format: 1\ntitle: T\nshow_anchors: %s\ntiers: {t: {premise: P, questions: {q: {text: Q, anchor: 37.5}}}}"
    for setting in ("true", "false"):
        desk = Desk(caller, read_source(write_study(tmp_path / setting, study % setting)), 1, setting)
        assert ("37.5" in texts(desk.book(0).book)) == (setting == "true")


def test_the_background_and_nothing_about_the_file_is_stored(desk):
    book = desk.book(0).fill({ALARM: 2})
    book.cell("years", Field.BACKGROUND).value = "5 to 9"
    book.book.properties.creator = "Captain Haddock"
    desk.hand_in(book, "haddock.xlsx")
    assert list(my_data(desk.online(0)).background.values()) == ["5 to 9"]
    assert "haddock" not in str(everything(desk.caller)).lower()


def test_a_returned_workbook_is_never_written_over(desk, tmp_path):
    prepared = desk.do(assignments.workbooks, desk.experts[:1])
    (file,) = desk.do(handing_out.save_workbooks, prepared, tmp_path)
    desk.do(handing_out.save_workbooks, prepared, tmp_path)
    Book(file.read_bytes()).fill({ALARM: 2}).save(file)
    with pytest.raises(ElicitError, match="has been changed"):
        desk.do(handing_out.save_workbooks, prepared, tmp_path)
