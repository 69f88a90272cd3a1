"""Whatever a reader is given, it gives a result or one of our own errors.

$ELICIT_FUZZ multiplies the number of examples, for a long run.
"""

import io
import re
import zipfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from openpyxl.drawing.image import Image
from openpyxl.styles import Alignment

from elicit.errors import ElicitError, InputError
from elicit.files.answer_table import TableOptions
from elicit.files.question_sheet import read_question_sheets, write_study_workbook
from elicit.files.roster import read_roster
from elicit.risk import evaluate, load_model
from elicit.risk.model import build_model
from elicit.risk.wording import WORKBOOK
from elicit.risk.workbook.layout import is_model_sheet
from elicit.risk.workbook.reading import read_model
from elicit.study.answers import State, read_answer
from elicit.study.loading import build
from elicit.tables.cells import Percent, Unusable, formula_showing
from elicit.tables.spreadsheets import read_sheets
from elicit.workflow.results.analyse_table import analyse_table
from elicit.workflow.rounds.assignments import zipped
from elicit.workflow.studies.authoring import read_uploaded, starter_files
from elicit.workflow.studies.study_files import read_source
from tests.files.questionnaires import every_key, picture
from tests.risk.workbook.generated import generated_model
from tests.risk.workbook.typed import MODEL, QUESTIONS, typed
from tests.suite import scaled
from tests.support import ALARM, DAY, KINDS, KINDS_MODEL, Desk, write_study


def examples(count):
    return settings(
        max_examples=scaled(count),
        derandomize=True,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )


PIECES = [
    *[
        "0",
        "1",
        "5",
        "100",
        "1000",
        "-1",
        "1e308",
        "1e999",
        "0.5",
        ",",
        ".",
        ";",
        "/",
        "%",
        "-",
        "+",
        "~",
        "<",
        ":",
        "@",
        "=",
        "'",
        '"',
        "[",
        "]",
        "{",
        "}",
        "&",
        "*",
        "!",
        "#",
        "?",
        "²",
        "é",
        "\t",
        "\n",
        "\r",
        "\x00",
        "\ufeff",
    ],
    *[
        " ",
        "  ",
        ": ",
        "null",
        "true",
        "[]",
        "{}",
        " in ",
        " out of ",
        "about ",
        "nan",
        "inf",
        "expert",
        "question",
        "value",
        "round",
        "q05",
        "q50",
        "q95",
        "nothing",
        "day",
        "sum",
        "not",
    ],
]
TEXT = st.lists(st.sampled_from(PIECES), max_size=8).map("".join)


@st.composite
def mutated(draw, original):
    """A good file with a few stretches, words or lines replaced."""
    content = original if isinstance(original, bytes) else original.encode()
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(content)))
        if draw(st.booleans()):  # a whole value, which keeps the syntax and so reaches deeper
            start = max(content.rfind(mark, 0, start) + len(mark) for mark in (b": ", b'="', b">", b","))
            end = (
                min(
                    place
                    for mark in (b"\n", b",", b"}", b'"', b"<")
                    if (place := (content + mark).find(mark, start)) >= 0
                )
                if start <= len(content)
                else start
            )
        else:
            end = start + draw(st.integers(0, 30))
        content = (
            content[:start]
            + draw(st.sampled_from(PIECES).map(str.encode) | TEXT.map(str.encode) | st.binary(max_size=3))
            + content[end:]
        )
    return content


@pytest.fixture(scope="module")
def questions(tmp_path_factory):
    return list(
        read_source(write_study(tmp_path_factory.mktemp("kinds"), KINDS)).questionnaire.questions.values()
    )


@examples(1500)
@given(data=st.data())
def test_answers(questions, data):
    question = data.draw(st.sampled_from(questions))
    entries = [data.draw(TEXT | st.text(max_size=8) | st.floats() | st.none()) for _ in question.parts]
    reading = read_answer(question, entries, data.draw(st.sampled_from([None, None, "x", "?!"])))
    assert bool(reading.problem) == (reading.response.state is State.UNREADABLE)
    assert all(0 <= value <= 1 for value in reading.response.values if question.out_of)


TABLES = [
    "expert,question,value,tier,round,comment\n"
    + "".join(f"e{e},q{q},{e * q},t,1,c\n" for e in range(3) for q in range(2)),
    "Title\nname;a;b;a comment\nx;1;2,5;why\ny;3;4;\n",
    "expert,question,q05,q50,q95\n" + "".join(f"e{e},q,{e},5,1{e}\n" for e in range(3)),
    "name,email,role\nAl,al@example.org,Master\n",
]


@examples(400)
@given(content=st.one_of(*map(mutated, TABLES)))
def test_tables(tmp_path, content):
    (file := tmp_path / "a.csv").write_bytes(content)
    with suppress(ElicitError):
        assert all(each.n <= 10 for each in analyse_table(file, TableOptions()).questions)
    with suppress(ElicitError):
        assert read_roster(content, "a.csv")[0]


@examples(300)
@given(data=st.data())
def test_study_files(data):
    adjusted = (
        starter_files()["questionnaire.yaml"]
        + b"adjustments: {a: {reason: R, scale: pump.breakdown, gate: pump, target: 0.5}}\nanalysis: {flags: {gap: 5}}"
    )
    pair = data.draw(
        st.sampled_from([(adjusted, starter_files()["model.yaml"]), (KINDS.encode(), KINDS_MODEL.encode())])
    )
    files = dict(zip(("questionnaire.yaml", "model.yaml"), pair, strict=True))
    name = data.draw(st.sampled_from(list(files)))
    files[name] = data.draw(mutated(files[name]))
    with suppress(ElicitError):
        source = read_uploaded(files)
        assert source.questionnaire.questions
        assert all(0 <= value <= 1 + 1e-9 for value in evaluate(source.model).sequences.values())


@examples(300)
@given(data=st.data())
def test_open_psa(reference, tmp_path, data):
    original = data.draw(st.sampled_from(sorted((reference / "open_psa" / "small").glob("*.xml"))))
    (file := tmp_path / "a.xml").write_bytes(data.draw(mutated(original.read_bytes())))
    with suppress(ElicitError):
        assert all(0 <= value <= 1 + 1e-9 for value in evaluate(load_model(file)).top_events.values())


CELLS = st.sampled_from(
    [
        *[None, "", 0.0, 1.0, 2.0, 0.5, -1.0, 1e300, Percent(0.1), Unusable("a date or time", "2026-01-02")],
        *[
            formula_showing(None),
            Unusable("a truth value", "TRUE"),
            "(none)",
            "(removed)",
            "(empty)",
            '""',
            '"\\ud800"',
        ],
        *[
            "AND",
            "2oo3",
            "house event",
            "transfer",
            "when x",
            "remainder",
            "absent",
            "to be set",
            "yes",
            "a=b",
            "pump",
        ],
        *[
            "tiers",
            "tiers > #1",
            "system > pictures",
            "contexts > day",
            "format",
            "extends",
            "roles",
            "Value @ else",
        ],
    ]
)


@pytest.fixture(scope="module")
def study_sheets():
    """A questionnaire and a model that between them have every sheet and column."""
    content = write_study_workbook(every_key() | {"background": {}}, generated_model(3), {"a.png": picture()})
    return [sheet for sheet in read_sheets(content, "a.xlsx") if sheet.name != "Read me"]


@examples(80)
@given(data=st.data())
def test_cells_of_a_study_workbook(study_sheets, data):
    sheet = data.draw(st.sampled_from(study_sheets))
    rows = {number: list(values) for number, values in sheet.rows.items()}
    texts = [value for values in rows.values() for value in values]
    for _ in range(data.draw(st.integers(1, 3))):
        values = rows[data.draw(st.sampled_from(list(rows)))]
        values[data.draw(st.integers(0, len(values) - 1))] = data.draw(CELLS | TEXT | st.sampled_from(texts))
    sheets = [replace(each, rows=rows) if each is sheet else each for each in study_sheets]
    with suppress(InputError):
        if is_model_sheet(sheet.name):
            assert build_model(read_model(sheets, "a.xlsx")[0], WORKBOOK).sequences
        else:
            read = read_question_sheets(sheets, b"", Path("a.xlsx"), "A")
            assert build(read.document)[0].file.title


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_parts_of_a_study_workbook(office, tmp_path, suffix):
    book = typed(QUESTIONS | MODEL | {"Pictures": [["file", "caption"], ["a.png", "A"]]})
    book["Pictures"].add_image(Image(io.BytesIO(picture())), "C2")
    book["Fault trees"]["C3"].alignment = book["Fault trees"]["C4"].alignment = Alignment("left", indent=1)
    book.save(file := tmp_path / "a.xlsx")
    good = (office(suffix, file)[0] if suffix == "ods" else file).read_bytes()
    assert list(read_uploaded({file.name: good}).pictures) == ["a.png"]
    with zipfile.ZipFile(io.BytesIO(good)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    read = [name for name in parts if re.search("content|drawing|xl/styles|workbook|sheet[28]", name)]

    @examples(40)
    @given(data=st.data())
    def upload(data):
        target = data.draw(st.sampled_from(read))
        content = zipped((parts | {target: data.draw(mutated(parts[target]))}).items())
        files = data.draw(st.sampled_from([{"a.xlsx": content}, {"a.zip": zipped([("a.xlsx", content)])}]))
        with suppress(ElicitError):
            assert read_uploaded(files).questionnaire.questions

    upload()


@examples(40)
@given(content=mutated(zipped(starter_files().items())))
def test_zipped_study_files(content):
    with suppress(ElicitError):
        assert read_uploaded({"a.zip": content}).questionnaire.questions


@pytest.mark.parametrize("suffix", ["xlsx", "ods", "xls"])
def test_workbooks(caller, office, tmp_path, suffix):
    desk = Desk(caller, experts=1)
    good = office(suffix, desk.book(0).fill({ALARM: 5, DAY: "n/a"}).save(tmp_path / "a.xlsx"))[0].read_bytes()

    @examples(60)
    @given(data=st.data())
    def hand_in(data):
        if suffix == "xls":
            content = bytearray(good)
            for _ in range(3):
                content[data.draw(st.integers(0, len(good) - 1))] = data.draw(st.integers(0, 255))
        else:
            with (
                zipfile.ZipFile(io.BytesIO(good)) as old,
                zipfile.ZipFile(stream := io.BytesIO(), "w") as new,
            ):
                target = data.draw(
                    st.sampled_from(
                        [
                            name
                            for name in old.namelist()
                            if any(part in name for part in ("sheet4", "Strings", "content", "workbook.xml"))
                        ]
                    )
                )
                for name in old.namelist():
                    new.writestr(
                        name, data.draw(mutated(old.read(name))) if name == target else old.read(name)
                    )
            content = stream.getvalue()
        report = desk.hand_in(bytes(content), dry_run=True)
        assert report.experts == ([] if report.refused else desk.experts)

    hand_in()
