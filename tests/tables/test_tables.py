import csv
import io
import re
import tracemalloc
import zipfile

import pytest
from openpyxl import Workbook, load_workbook

from elicit.errors import InputError
from elicit.tables import cells, read_table, write_table
from elicit.tables.cells import Percent, formatted
from elicit.tables.spreadsheets import read_sheets

CLEAN = 'name,value,note\nÅsa,0.5,"a, b"\nBo,12,\n'
EXPECTED = [("Åsa", 0.5, "a, b"), ("Bo", 12, "")]


def read(tmp_path, content, **options):
    (file := tmp_path / "table.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return [
        (row["name"].text, row["value"].number(), row["note"].text)
        for row in read_table(file, ["name", "value"], **options).rows
    ]


@pytest.mark.parametrize(
    "content",
    [
        *(
            CLEAN.encode(encoding)
            for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        "name;value;note\nÅsa;0,5;a, b\nBo;12;\n",
        "sep=;\nname;value;note\nÅsa;0,5;a, b\nBo;12;\n",
        "name\tvalue\tnote\nÅsa\t0,5\ta, b\nBo\t12\n",
        'Survey of 2026, wave 1\n\n NAME , Value ,Note\n\n Åsa , "0,5" ,"a, b"\n,,\nBo,12,\n\n',
        'note,value,name\n"a, b",0.5,Åsa\nnote,value,name\n,12,Bo',
    ],
    ids=range(14),
)
def test_every_usual_form_reads_as_the_clean_file(tmp_path, content):
    assert read(tmp_path, content) == EXPECTED


def test_a_code_page_is_reported_and_can_be_named(tmp_path):
    content = "name,value\nŁukasz,1\n".encode("cp1250")
    assert read(tmp_path, content, encoding="cp1250")[0][0] == "Łukasz"
    assert "Windows-1252" in read_table(tmp_path / "table.csv", ["name"]).notes[0]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("name,value\nAl,12,5\nBo,3\n", "table.csv:2: The line has 3 cells"),
        ("name,value,note\nAl,12,5,\nBo,3,\n", "table.csv:2: The line has 4 cells"),
        ('name,value\nAl,1\n"Bo,3\nCy,4\n', "table.csv:3: A quotation mark"),
        ("name,value,Value\nAl,1,2\n", "both headed"),
        ('name,value\nAl,"1,234"\n', "thousands or as a decimal"),
        ("Alice Example,12\n", "No header row"),
        ("", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\xff", "neither a workbook nor a table"),
    ],
    ids=range(8),
)
def test_what_is_ambiguous_is_refused_with_its_cause(tmp_path, content, words):
    with pytest.raises(InputError) as error:
        read(tmp_path, content)
    assert words in str(error.value)
    assert "Alice" not in str(error.value)


def test_only_an_unquoted_percent_sign_multiplies():
    assert [formatted(0.1, each) for each in ("0%", "0.0%;[Red]0%", '0"%"', r"0\%", "General")] == [
        Percent(0.1)
    ] * 2 + [0.1] * 3


TEXTS = ["=1+1", "+1+1", "-1+1", "@SUM(1)", " =1+1", "\t=1+1", "a\x0bb\x00c", "#N/A"]


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_text_stays_text_in_a_real_spreadsheet_program(tmp_path, office, suffix):
    write_table(file := tmp_path / f"out.{suffix}", ["text", "number"], [[text, -1.5] for text in TEXTS])
    rows = list(load_workbook(office("xlsx", file)[0]).active.iter_rows(min_row=2))
    assert [(text.data_type, number.value) for text, number in rows] == [("s", -1.5)] * len(TEXTS)
    assert [row["text"].text for row in read_table(file, ["text"]).rows] == [
        *TEXTS[:4],
        "=1+1",
        "=1+1",
        "a b c",
        "#N/A",
    ]


def test_a_plain_csv_has_no_mark_before_its_header(tmp_path):
    write_table(file := tmp_path / "out.csv", ["node"], [["a"]])
    assert list(csv.DictReader(io.StringIO(file.read_text(encoding="utf-8")))) == [{"node": "a"}]


def rezipped(change):
    book, stream, out = Workbook(), io.BytesIO(), io.BytesIO()
    for row in range(1, 27):
        book.active.cell(row, 1, row)
    book.save(stream)
    with zipfile.ZipFile(stream) as old, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name.endswith("sheet1.xml") else old.read(name))
    return out.getvalue()


def test_a_wrong_dimension_a_huge_merge_and_a_stray_cell_lose_nothing():
    stray = b'<row r="1048576"><c r="Z1048576"><v>7</v></c></row></sheetData>'
    stray += b'<mergeCells><mergeCell ref="C1:Z1000000"/></mergeCells>'
    (sheet,) = read_sheets(
        rezipped(lambda xml: xml.replace(b"A1:A26", b"A1:A1").replace(b"</sheetData>", stray)), "x"
    )
    assert list(sheet.rows) == [*range(1, 27), 1048576]


@pytest.mark.parametrize(
    "extra",
    [
        b'<dataValidations count="1"><dataValidation type="whole" sqref="B:B"/></dataValidations>',
        b'<mergeCells count="1"><mergeCell ref="40:40"/></mergeCells>',
    ],
    ids=["validation", "merge"],
)
def test_a_setting_for_a_whole_column_or_row_does_not_keep_the_cells_from_being_read(extra):
    content = rezipped(lambda xml: xml.replace(b"</sheetData>", b"</sheetData>" + extra))
    assert extra in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")
    assert read_sheets(content, "x") == read_sheets(rezipped(lambda xml: xml), "x")


def test_a_sheet_with_prefixed_tags_and_an_end_tag_as_text_is_read_whole():
    def change(xml):
        row = b'<row r="50"><c t="inlineStr"><is><t>TEXT</t></is></c><c><v>7</v></c></row></sheetData>'
        xml = re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml.replace(b"</sheetData>", row))
        return xml.replace(b"xmlns=", b"xmlns:x=").replace(b"TEXT", b"<![CDATA[</x:sheetData>]]>")

    (plain,), (sheet,) = (read_sheets(rezipped(each), "x") for each in (lambda xml: xml, change))
    assert sheet.rows == {**plain.rows, 50: ["</x:sheetData>", 7]}


@pytest.mark.parametrize("parts", [["[Content_Types].xml"], ["mimetype", "META-INF/manifest.xml"]])
def test_a_part_that_understates_its_size_is_not_unpacked(parts):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for part in parts:
            archive.writestr(part, b" " * 20_000_000)
            archive.getinfo(part).file_size = 100
    with pytest.raises(InputError, match="damaged"):
        read_sheets(stream.getvalue(), "x")  # once unwatched, for its imports
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="damaged"):
            read_sheets(stream.getvalue(), "x")
        assert tracemalloc.get_traced_memory()[1] < 2_000_000
    finally:
        tracemalloc.stop()


def test_limits(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="unpacks to more than the limit of 100 MB"):
        read_sheets(rezipped(lambda xml: xml + b" " * 101_000_000), "x")
    with pytest.raises(InputError, match="larger than the limit of 25 MB"):
        read(tmp_path, b"a" * 25_000_001)
    monkeypatch.setattr(cells, "MAX_ROWS", 20)
    with pytest.raises(InputError, match="limit of 20 rows"):
        read_sheets(rezipped(lambda xml: xml), "x")
    with pytest.raises(InputError, match="limit of 20 rows"):
        read(tmp_path, "name,value\n" + "a,1\n" * 20)


def test_an_encrypted_workbook_gets_its_own_message():
    from msoffcrypto.format.ooxml import OOXMLFile

    OOXMLFile(io.BytesIO(rezipped(lambda xml: xml))).encrypt("secret", locked := io.BytesIO())
    with pytest.raises(InputError, match=r"encrypted.*without a password"):
        read_sheets(locked.getvalue(), "x")


def test_an_encrypted_workbook_of_the_old_format_gets_it_too(office, tmp_path):
    (tmp_path / "plain.xlsx").write_bytes(rezipped(lambda xml: xml))
    content = office("xls", tmp_path / "plain.xlsx")[0].read_bytes()
    assert read_sheets(content, "x")
    # The record after the first becomes FILEPASS, which is how an encrypted file starts.
    second = content.index(b"\x09\x08\x10\x00\x00\x06\x05\x00") + 20
    with pytest.raises(InputError, match=r"encrypted.*without a password"):
        read_sheets(content[:second] + b"\x2f\x00" + content[second + 2 :], "x")


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ('<c t="inlineStr"><v>5</v><is><t>5</t></is></c>', "5"),
        ('<c t="inlineStr"><is><r><t>1</t></r><r><t>2</t></r></is><v>5</v></c>', "12"),
        ('<c t="inlineStr"><v>5</v></c>', "5"),
        ("<c><v>5</v><is><t>6</t></is></c>", 5),
        ('<c t="n"><is><t>6</t></is><v>5</v></c>', 5),
        ("<c><v>5</v><v>5</v></c>", 5),
    ],
)
def test_a_cell_with_two_values_gives_the_one_that_its_type_names(cell, value):
    row = f'<row r="50">{cell}</row></sheetData>'.encode()
    (sheet,) = read_sheets(rezipped(lambda xml: xml.replace(b"</sheetData>", row)), "x")
    assert list(sheet.rows[50]) == [value]
