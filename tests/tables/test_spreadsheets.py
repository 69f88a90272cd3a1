"""The readers of xlsx, ods and xls, against openpyxl and against files that swell."""

import datetime
import io
import struct
import zipfile
from pathlib import Path

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from elicit.errors import Code, InputError
from elicit.files.workbook.reading import read_returned
from elicit.tables import cells
from elicit.tables.cells import Formula, Percent, Sheet, Unusable, as_text
from elicit.tables.spreadsheets import read_sheets
from tests.tables.swollen import SWOLLEN, ods, record, text_cell, xls, xlsx

EVERY_KIND = [
    ("  two  spaces\nand a line", None, "  two  spaces\nand a line"),
    (CellRichText("ri", TextBlock(InlineFont(b=True), "ch")), None, "rich"),
    (-1.5e-7, None, -1.5e-7),
    (0.125, "0.0%", Percent(0.125)),
    (12, '0"%"', 12),
    (None, "0%", None),
    (datetime.date(2026, 5, 10), None, "a date or time"),
    (datetime.time(1, 10), None, "a date or time"),
    (True, None, "a truth value"),
    ("=1/0", None, "an error"),
    ("=2+3", None, 5),
]


@pytest.mark.parametrize("suffix", ["xlsx", "ods", "xls"])
def test_every_kind_of_cell_as_a_spreadsheet_program_saves_it(office, tmp_path, suffix):
    book = Workbook()
    for column, (value, number_format, _) in enumerate(EVERY_KIND, 2):
        cell = book.active.cell(3, column, value)
        cell.number_format = number_format or cell.number_format
    book.save(tmp_path / "kinds.xlsx")
    (sheet,) = read_sheets(office(suffix, tmp_path / "kinds.xlsx")[0].read_bytes(), "x")
    results = [each.result() if isinstance(each, Formula) else each for each in sheet.rows[3]]
    read = [each.what if isinstance(each, Unusable) else each for each in results]
    expected = [None, *(each[2] for each in EVERY_KIND)]
    if suffix == "xls":  # LibreOffice stores the result of 1/0 there as a number
        del read[-2], expected[-2]
    assert read == expected


def test_a_whole_questionnaire_reads_as_in_openpyxl(desk):
    content = desk.book(0).fill(dict.fromkeys(desk.questions, 2.5)).bytes()
    ours = {
        (sheet.name, row, column + 1): "=" if isinstance(value, Formula) else value
        for sheet in read_sheets(content, "x")
        for row, values in sheet.rows.items()
        for column, value in enumerate(values)
        if value not in (None, "")
    }
    theirs = {
        (sheet.title, cell.row, cell.column): "=" if cell.data_type == "f" else cell.value
        for sheet in load_workbook(io.BytesIO(content))
        for row in sheet.iter_rows()
        for cell in row
        if cell.value not in (None, "")
    }
    assert len(ours) > 80
    assert ours == theirs


def test_strict_open_xml_reads_as_its_usual_form():
    content = Path(__file__).with_name("strict_table.xlsx").read_bytes()
    assert b"purl.oclc.org" in zipfile.ZipFile(io.BytesIO(content)).read("xl/workbook.xml")
    header, *rows = read_sheets(content, "x")[0].rows.values()
    assert len(header) == 4
    assert [sum(float(row[column]) for row in rows) / 5 for column in (1, 2, 3)] == [22, 20, 24]


def test_dates_phonetic_readings_and_formulas_without_a_result():
    row = '<c t="d"><v>2026-05-10</v></c><c s="1"><v>1</v></c><c t="s"><v>0</v></c><c><f>A1</f></c>'
    row += '<c t="str"><f>""</f><v/></c><c t="inlineStr"><is><t>c</t><rPh><t>x</t></rPh></is></c>'
    content = xlsx(
        f"<row>{row}</row>",
        book='<workbookPr date1904="true"/>',
        styles='<cellStyleXfs><xf numFmtId="9"/></cellStyleXfs><cellXfs><xf/><xf numFmtId="14"/></cellXfs>',
        strings="<si><r><t>a</t></r> <r><t>b</t></r><rPh><t>x</t></rPh></si>",
    )
    values = read_sheets(content, "x")[0].rows[1]
    assert list(map(as_text, values)) == ["2026-05-10", "1904-01-02", "ab", "", "", "c"]
    assert [each.result() for each in values[3:5]] == [None, ""]


@pytest.mark.parametrize("name", [name for name, (_, _, count) in SWOLLEN.items() if count])
def test_a_file_is_read_until_it_swells_past_a_limit(name):
    make, _, count = SWOLLEN[name]
    assert read_sheets(make(1), "x")
    with pytest.raises(InputError) as error:
        read_sheets(make(count), "x")
    malformed = name in ("xlsx, nesting", "xlsx, one long tag", "xlsx, names of attributes")
    assert error.value.code is (Code.UNREADABLE_FILE if malformed else Code.TOO_LARGE)


@pytest.mark.parametrize("name", [name for name, (_, _, count) in SWOLLEN.items() if not count])
def test_what_is_no_value_is_counted_or_passed_over(name, monkeypatch):
    make = SWOLLEN[name][0]
    assert read_sheets(make(2), "x")
    for limit, value in {"MAX_ELEMENTS": 1000, "MAX_CELLS": 1000, "MAX_MEMORY": 1_000_000}.items():
        monkeypatch.setattr(cells, limit, value)
    if "merged" in name or "defined" in name:
        assert (
            read_sheets(make(300 if "xls," in name else 3000), "x")[0].rows
            == read_sheets(make(1), "x")[0].rows
        )
    else:
        with pytest.raises(InputError, match="more than the limit"):
            read_sheets(make(100 if "wide" in name else 3000), "x")


def test_repeated_empty_cells_and_rows_cost_nothing():
    empty = '<ta:table-cell ta:number-columns-repeated="16000"/>'
    assert read_sheets(ods(empty, 1_000_000), "x")[0].rows == {}
    assert read_sheets(ods(text_cell("a", 2) + empty, 2), "x")[0].rows == {1: ["a", "a"], 2: ["a", "a"]}


def test_pictures_in_an_xls_file_do_not_count_as_text():
    more = record(0x3C, bytes(8000)) * 1300
    assert read_sheets(xls(head=record(0xEB) + more), "x")[0].rows == {1: [7]}
    with pytest.raises(InputError, match="10 MB of text"):
        read_sheets(xls(head=record(0xFC) + more), "x")


def test_entities_and_circles_are_refused():
    sound, directory = xls(), 512 + 65536
    chain = sound[:516] + struct.pack("<i", 1) + sound[520:]
    neighbours = sound[: directory + 196] + struct.pack("<2i", 1, 1) + sound[directory + 204 :]
    for content in (xlsx(head='<!DOCTYPE a [<!ENTITY b "c">]>'), chain, neighbours, xls(sheets=2)):
        with pytest.raises(InputError, match="damaged"):
            read_sheets(content, "x")


@pytest.mark.slow
def test_marks_that_were_copied_without_end_are_refused():
    tag = 'elicit:tag:["answer","C","q",0,"",1]'
    sheet = Sheet("x", "S", {1: ["elicit:column:C"] * 2000, 2: [tag] * 2000})
    with pytest.raises(InputError, match="too many copies"):
        read_returned([sheet], "x")


def test_a_small_file_cannot_hold_millions_of_values(monkeypatch):
    monkeypatch.setattr("elicit.tables.xlsx.MAX_VALUES_IN_A_SMALL_FILE", 100)
    with pytest.raises(InputError, match="values for a file of its size"):
        read_sheets(SWOLLEN["xlsx, numbers"][0](500), "x")
    book = Workbook()
    for _ in range(500):
        book.active.append([1] * 10)
    book.save(stream := io.BytesIO())
    assert len(read_sheets(stream.getvalue(), "x")[0].rows) == 500
