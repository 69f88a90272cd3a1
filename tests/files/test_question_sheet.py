"""A questionnaire as sheets: whatever YAML can say comes back, and what people do in a spreadsheet is understood."""

import io
import json
import random
from typing import get_args

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.drawing.image import Image as SheetImage
from pydantic import BaseModel

from elicit.authoring.reading.study_files import read_source
from elicit.authoring.starting.new_files import starter_files
from elicit.bundled import bundled_files
from elicit.errors import InputError
from elicit.files.question_sheet import fields, read_question_sheets, write_question_sheet
from elicit.risk.formats.workbook.reading import QUESTIONNAIRE_SHEETS
from elicit.study import schema
from elicit.study.kinds import KINDS
from elicit.study.loading import build
from elicit.tables.spreadsheets import read_sheets
from elicit.yamlfile import Document, read_document
from tests.files.questionnaires import every_key, picture
from tests.risk.workbook.generated import TEXTS
from tests.suite import scaled


def read_back(file):
    content = file.read_bytes()
    return read_question_sheets(read_sheets(content, file.name), content, file, "untitled")


def written(data, file, pictures=None):
    file.write_bytes(write_question_sheet(data, pictures))
    return file


def assert_same(data, file):
    sheets = read_back(file)
    assert (sheets.faults, sheets.left_out) == ([], [])
    (expected, faults), (found, others) = build(Document("", data, {})), build(sheets.document)
    assert faults == others == []
    assert found.file == expected.file
    assert found.tiers == expected.tiers
    assert list(found.file.background) == list(expected.file.background)


def test_the_example_has_every_key_of_the_schema():
    """So a new key fails here until the example has it, and then below until it survives."""

    def shapes(hint):
        if isinstance(hint, type) and issubclass(hint, BaseModel):
            return {hint}.union(*(shapes(each.annotation) for each in hint.model_fields.values()))
        return set().union(*map(shapes, get_args(hint)))

    def given(value):
        if isinstance(value, BaseModel):
            return {(owner(type(value), key), key) for key in value.model_fields_set} | given(dict(value))
        parts = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
        return set().union(*map(given, parts))

    def owner(shape, key):
        return next(each for each in reversed(shape.__mro__) if key in getattr(each, "__annotations__", ()))

    every = shapes(schema.File).union(*(shapes(kind.wording) for kind in KINDS.values()))
    keys = {(owner(shape, key), key) for shape in every for key in shape.model_fields}
    assert keys - given(schema.File.model_validate(every_key())) == set()


def test_every_key_survives_in_a_cell_of_its_own(tmp_path):
    assert_same(every_key(), file := written(every_key(), tmp_path / "a.xlsx"))
    assert "More settings" not in load_workbook(file)


def test_a_key_that_the_sheets_know_nothing_of_is_carried_too(tmp_path):
    data = every_key() | {"new": {"a > b": [{"x": "yes", "y": True, "#1": "1"}, [], None], "": {}}}
    data["tiers"]["first"]["questions"]["a"]["text"] = {"en": "How many?", "sv": "Hur många?"}
    found = read_back(written(data, tmp_path / "a.xlsx")).document.data
    assert found["new"] == data["new"]
    assert found["tiers"]["first"]["questions"]["a"]["text"] == {"en": "How many?", "sv": "Hur många?"}


def with_odd_texts(seed):
    chance, data = random.Random(seed), every_key()
    texts = [*TEXTS, 5, 1.5, "a=b", '"a" and "b"', "1=a; 2=b", "x" * 100]

    def change(holder):
        for key, value in list(holder.items() if isinstance(holder, dict) else enumerate(holder)):
            if isinstance(value, dict | list):
                change(value)
            elif value in (
                "T",
                "P",
                "R",
                "E",
                "A",
                "B",
                "S",
                "I",
                "C",
                "Day",
                "Yes; always",
                "a = b",
                "Plan",
            ):
                holder[key] = f"{chance.choice(texts)} times" if key == "3" else chance.choice(texts)

    change(data)
    data |= chance.choice([{"consent": ""}, {"background": {}}, {"analysis": {}}, {"example": {"text": ""}}])
    return json.loads(json.dumps(data))


def test_odd_texts_survive(tmp_path):
    for seed in range(scaled(8)):
        assert_same(data := with_odd_texts(seed), written(data, tmp_path / "a.xlsx"))


def test_questionnaires_survive_libreoffice(office, tmp_path):
    studies = {
        name: read_document(file, "questionnaire").data
        for name, file in bundled_files("questionnaire.yaml").items()
    }
    studies |= {"all": every_key(), "odd": with_odd_texts(100)}
    pictures = {"a.png": picture(), "ship.png": picture("blue", "JPEG")}
    files = [written(data, tmp_path / f"{name}.xlsx", pictures) for name, data in studies.items()]
    for data, *both in zip(studies.values(), files, office("ods", *files), strict=True):
        names = [each["file"] for each in data.get("system", {}).get("pictures", [])]
        for file in both:
            assert_same(data, file)
            assert read_back(file).pictures == {name: pictures[name] for name in names}


def test_the_model_knows_which_sheets_are_the_questionnaires():
    assert {each.title.lower() for each in fields.LAYOUTS} == set(QUESTIONNAIRE_SHEETS)


@pytest.fixture
def book():
    return load_workbook(io.BytesIO(starter_files(spreadsheet=True)["questionnaire.xlsx"]))


def source_of(book, tmp_path):
    book.save(tmp_path / "Our study.XLSX")
    return read_source(tmp_path / "Our study.XLSX")


def test_own_columns_rows_and_sheets_are_named_as_left_out(book, tmp_path):
    expected = source_of(book, tmp_path).questionnaire.tiers
    sheet = book["Questions"]
    sheet.insert_cols(1, 2)
    sheet["A1"], sheet["B1"], sheet["A2"], sheet["B3"], sheet["A9"], sheet["AH3"] = (
        "Who",
        "Who",
        "Ada",
        5,
        "To do",
        "x",
    )
    sheet["C1"], sheet["I1"], sheet.title = "TIER", "Out of", "Our questions"
    sheet.insert_rows(1)
    sheet["A1"] = "Draft of May"
    book["Study"].append(["approved by", "Bo"])
    book.create_sheet("Minutes")["B2"] = "Nothing was decided."
    source = source_of(book, tmp_path)
    assert source.questionnaire.tiers == expected
    assert source.name == "Our study"
    assert all("left out" in each.message for each in source.warnings)
    assert {each.place.partition("XLSX, ")[2] for each in source.warnings} == {
        *(f"Our questions!{cell}" for cell in ("A1", "A2", "B2", "AH2")),
        f"Study!A{book['Study'].max_row}",
        "Minutes!A2",
    }


@pytest.mark.parametrize(
    ("sheet", "cell", "entry", "expected"),
    [
        ("Questions", "G1", "outof", 'G1: "outof" is not a column of this sheet. Did you mean "out_of"'),
        ("Questions", "C2", None, 'C2: "question" is empty. Fill it in'),
        ("Questions", "C2", "=A1", r"C2: The cell holds a formula with no value[^\n]*$"),
        ("Questions", "I2", "dusk", 'I2: "dusk" is not on the sheet "Contexts"'),
        ("Questions", "J2", "night", 'J2: "same" needs pairs, such as first=1'),
        ("Questions", "K2", "rating", "Write them like 1=Never; 7=Always"),
        ("Study", "A2", "titel", 'A2: "titel" is not a setting. Did you mean "title"'),
        ("Study", "B8", 0, 'B8: "out_of" is "0", but should be greater'),
    ],
)
def test_a_fault_is_given_by_its_cell(book, tmp_path, sheet, cell, entry, expected):
    book[sheet][cell] = entry
    with pytest.raises(InputError, match=expected):
        source_of(book, tmp_path)


def test_a_new_row_in_a_tier_with_unasked_questions_is_asked(book, tmp_path):
    sheet = book["Questions"]
    sheet.cell(4, sheet.max_column).value = "No"
    sheet.append(["Pump", "new", "How many?"])
    asked = [name for name in source_of(book, tmp_path).questionnaire.questions if name.startswith("pump")]
    assert asked == ["pump.breakdown", "pump.new"]


def test_inserted_pictures_go_with_the_captions_beside_them(book, tmp_path):
    sheet, red, blue, green = book["Pictures"], picture(), picture("blue", "JPEG"), picture("green")
    sheet["B2"], sheet["A5"], sheet["B5"] = "Red", "blue.jpg", "Blue"
    for content, cell in ((blue, "C5"), (red, "C2"), (green, "C9")):
        sheet.add_image(SheetImage(io.BytesIO(content)), cell)
    source = source_of(book, tmp_path)
    shown = [(each.caption, source.pictures[each.file]) for each in source.questionnaire.file.system.pictures]
    assert shown == [("Red", red), ("Blue", blue), ("", green)]


def test_a_caption_with_no_picture_is_refused(book, tmp_path):
    book["Pictures"]["B2"] = "Red"
    with pytest.raises(InputError, match="Pictures!A2: The row has no picture"):
        source_of(book, tmp_path)


def test_the_settings_of_an_earlier_sheet_are_still_read(tmp_path):
    book = Workbook()
    for row in (["tier", "id", "question", "premise"], ["First step", "a", "How many?", "Picture 100."]):
        book.active.append(row)
    study = book.create_sheet("Study")
    for row in (["setting", "value"], ["roles", "A; B"], ["pictures", "a.png"], ["show_anchors", "no"]):
        study.append(row)
    (tmp_path / "a.png").write_bytes(picture())
    source = source_of(book, tmp_path)
    file = source.questionnaire.file
    assert (file.background["role"].choices, list(source.pictures), file.show_anchors) == (
        ["A", "B"],
        ["a.png"],
        False,
    )
    assert (list(source.questionnaire.questions), source.warnings) == (["first_step.a"], ())
