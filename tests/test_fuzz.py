"""Whatever a reader is given, it gives a result or one of our own errors.

$ELICIT_FUZZ multiplies the number of examples, for a long run.
"""

import csv
import gzip
import io
import json
import math
import re
import zipfile
from contextlib import suppress
from dataclasses import replace
from email.message import EmailMessage
from pathlib import Path
from random import Random

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from openpyxl.drawing.image import Image
from openpyxl.styles import Alignment

from elicit.authoring.reading.study_files import read_source
from elicit.authoring.starting.new_files import model_template, read_uploaded, starter_files
from elicit.errors import ElicitError, InputError
from elicit.files.answer_table import TableOptions
from elicit.files.answer_table.directions import COLUMNS, SKIP
from elicit.files.batch import from_bytes
from elicit.files.question_sheet import read_question_sheets, write_study_workbook
from elicit.files.roster import is_address, parse_weights, read_roster
from elicit.pictures import check_picture, for_showing, within_the_limits
from elicit.risk import evaluate, load_model, read_node_table, simulate, values_of
from elicit.risk.engine.compiled import build_model
from elicit.risk.formats.workbook.layout import is_model_sheet
from elicit.risk.formats.workbook.reading import read_model
from elicit.risk.model.wording import WORKBOOK
from elicit.store.ledger import table_of
from elicit.store.tables import Study
from elicit.study.answers import State, read_answer
from elicit.study.loading import build
from elicit.tables.cells import Percent, Unusable, formula_showing
from elicit.tables.spreadsheets import read_sheets
from elicit.workflow.drafts import drafts
from elicit.workflow.experts.invite import members
from elicit.workflow.intake.collect import Intake, ingest
from elicit.workflow.intake.collect_table import preview_table
from elicit.workflow.results import quantify
from elicit.workflow.results.analyse_table import analyse_table
from elicit.workflow.results.decisions import decisions
from elicit.workflow.results.export import export_bytes
from elicit.workflow.results.single_answers import answers_bytes
from elicit.workflow.retention.archive import archive_bytes, load_archive_bytes
from elicit.workflow.rounds.handing_out import zipped
from elicit.workflow.studies import briefing, studies, translations
from elicit.workflow.studies.corrections import corrections
from tests.files.questionnaires import every_key, picture
from tests.files.survey_exports import EXPORTS
from tests.full_study import answers_of, full_study, write_files
from tests.risk.workbook.generated import generated_model
from tests.risk.workbook.typed import MODEL, QUESTIONS, typed
from tests.suite import scaled
from tests.support import ALARM, DAY, KINDS, KINDS_MODEL, Desk, everything, plain_study, write_study

pytestmark = pytest.mark.random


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


@st.composite
def flipped(draw, original):
    """A good binary file with a few bytes changed, and sometimes cut short."""
    content = bytearray(original)
    for _ in range(draw(st.integers(1, 3))):
        content[draw(st.integers(0, len(content) - 1))] = draw(st.integers(0, 255))
    return bytes(content[: draw(st.just(len(content)) | st.integers(0, len(content)))])


@st.composite
def with_other_cells(draw, rows):
    """A good table as CSV, with a few cells replaced, or rows left out or doubled."""
    rows = [list(map(str, row)) for row in rows]
    texts = sorted({cell for row in rows for cell in row})
    for _ in range(draw(st.integers(1, 3))):
        row = rows[place := draw(st.integers(0, len(rows) - 1))]
        if draw(st.integers(0, 4)):
            row[draw(st.integers(0, len(row) - 1))] = draw(st.sampled_from(texts + PIECES) | TEXT)
        elif len(rows) > 1:
            rows[place : place + 1] = [list(row)] * draw(st.sampled_from([0, 2]))
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue().encode()


def rows_in(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))


def packed(files):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)  # with no time in it
    return stream.getvalue()


OPEN_PSA = {
    "main.xml": b"""<opsa-mef xmlns:xi="http://www.w3.org/2001/XInclude"><define-fault-tree name="f">
    <define-gate name="top"><or><basic-event name="a"/><basic-event name="b"/></or></define-gate>
    </define-fault-tree><xi:include href="data/a.xml"/></opsa-mef>""",
    "data/a.xml": b"""<model-data><define-basic-event name="a"><exponential><float value="1e-5"/>
    <system-mission-time/></exponential></define-basic-event></model-data>""",
    "b.xml.gz": b"""<opsa-mef><model-data><define-basic-event name="b"><parameter name="p"/></define-basic-event>
    <define-parameter name="p"><float value="0.5"/></define-parameter></model-data></opsa-mef>""",
}


def test_open_psa_in_a_folder_a_zip_or_gzip(tmp_path):
    def stored(files):
        return files | {"b.xml.gz": gzip.compress(files["b.xml.gz"], mtime=0)}

    def top_events(files, as_zip):
        for name, content in files.items():
            (file := tmp_path / "model" / name).parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(content)
        (tmp_path / "model.zip").write_bytes(as_zip or b"")
        return evaluate(load_model(tmp_path / ("model.zip" if as_zip else "model"))).top_events

    good = stored(OPEN_PSA)
    assert (
        top_events(good, None)
        == top_events(good, packed(good))
        == {"top": pytest.approx(1 - 0.5 * math.exp(-0.0876))}
    )

    @examples(150)
    @given(data=st.data())
    def load(data):
        name = data.draw(st.sampled_from(list(good)))
        files = data.draw(
            mutated(OPEN_PSA[name]).map(lambda content: stored(OPEN_PSA | {name: content}))
            | flipped(good["b.xml.gz"]).map(lambda content: good | {"b.xml.gz": content})
        )
        as_zip = data.draw(st.none() | st.just(packed(files)) | flipped(packed(good)))
        with suppress(ElicitError):
            assert all(0 <= value <= 1 for value in top_events(files, as_zip).values())

    load()


def test_parts_of_a_model_workbook(tmp_path):
    with zipfile.ZipFile(io.BytesIO(good := model_template())) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    (file := tmp_path / "model.xlsx").write_bytes(good)
    assert evaluate(load_model(file)).metrics
    read = [name for name in parts if re.search(r"Strings|styles|workbook|sheet\d", name)]

    @examples(40)
    @given(data=st.data())
    def load(data):
        name = data.draw(st.sampled_from(read))
        file.write_bytes(
            data.draw(
                mutated(parts[name]).map(lambda part: packed(parts | {name: part})) | flipped(packed(parts))
            )
        )
        with suppress(ElicitError):
            assert all(value >= 0 for value in evaluate(load_model(file)).sequences.values())

    load()


@pytest.mark.parametrize("suffix", [".csv", ".json"])
def test_node_tables(caller, tmp_path, suffix):
    desk = Desk(caller, read_source(write_files(tmp_path)))
    for expert in range(6):
        for question, entries in answers_of(expert).items():
            desk.answer(expert, question, *entries)
    good = export_bytes(caller, desk.do(quantify.current), suffix)
    file, model = tmp_path / f"nodes{suffix}", desk.source.model

    @examples(150)
    @given(
        content=mutated(good)
        | (with_other_cells(rows_in(good)) if suffix == ".csv" else with_other_value(good))
    )
    def read(content):
        file.write_bytes(content)
        with suppress(ElicitError):
            table = read_node_table(file, model)
            assert 0 <= evaluate(model, values_of(model, table)).top_events["fire"] <= 1
            simulate(model, table, trials=5)

    read()


def hand_in_for_trial(desk, content, name="a.csv", **options):
    """Handing in raises nothing: it reports."""
    intake = Intake(True, "on paper", TableOptions(**options))
    reports = list(desk.do(ingest, from_bytes(name, content), intake))
    assert reports
    assert all(each.problems and not each.stored for each in reports if each.refused)
    return sum(each.stored for each in reports)


def test_the_exports_of_survey_tools_and_their_mappings(caller, tmp_path):
    desk = Desk(caller, plain_study(tmp_path, 3), experts=1)
    questions = [(f"q{number}", f"How many of kind {number}") for number in range(3)]
    people = [
        (f"Ann{each}", f"Berg{each}", [15 + 7 * place, 40 - place, 25]) for place, each in enumerate("abc")
    ]
    tables = [export(Random(1), questions, people) for export in EXPORTS.values()]
    for rows in tables:
        csv.writer(text := io.StringIO()).writerows(rows)
        assert hand_in_for_trial(desk, text.getvalue().encode()) == 9
    meanings = (
        st.sampled_from([*COLUMNS, SKIP, "consent:1", "q05", "t.q0", "t.q1", "t.q0:low", "t.q9"]) | TEXT
    )

    @examples(70)
    @given(data=st.data())
    def hand_in(data):
        rows = data.draw(st.sampled_from(tables))
        columns = st.sampled_from([*map(str, rows[0]), *"ABCDEFGH", "2", "ZZZ"])
        mapped = data.draw(st.just({}) | st.dictionaries(columns, meanings, max_size=2))
        content = data.draw(with_other_cells(rows))
        hand_in_for_trial(desk, content, mapped=mapped)
        with suppress(ElicitError):
            desk.do(preview_table, "a.csv", content, TableOptions(mapped=mapped))

    hand_in()


@pytest.mark.parametrize("wide", [False, True])
def test_exported_answers(caller, tmp_path, wide):
    first = Desk(caller, source := read_source(write_files(tmp_path)), experts=3)
    for expert in range(3):
        for question, entries in answers_of(expert).items():
            first.answer(expert, question, *entries)
    good = first.do(answers_bytes, ".csv", wide=wide)
    desk = Desk(caller, source, experts=1, name="anew")
    assert hand_in_for_trial(desk, good) == 15

    @examples(50)
    @given(content=with_other_cells(rows_in(good)))
    def hand_in(content):
        hand_in_for_trial(desk, content)

    hand_in()


def test_mails_and_zips_of_replies(caller):
    desk, table = Desk(caller, experts=1), f"expert,{ALARM}\nAl,12\n".encode()
    reply, forward = EmailMessage(), EmailMessage()
    reply["Date"], reply["Subject"] = "Mon, 02 Mar 2026 10:00:00 +0100", "Réponse"
    reply.set_content("Here it is.")
    reply.add_attachment(table, "text", "csv", filename="réponse.csv")
    reply.add_attachment(packed({"b.csv": table}), "application", "zip", filename="b.zip")
    reply.set_boundary("inner")
    forward.add_attachment(reply)
    forward.set_boundary("outer")
    mails = [reply.as_bytes(), forward.as_bytes()]
    assert all(hand_in_for_trial(desk, mail, "a.eml") for mail in mails)

    @examples(70)
    @given(data=st.data())
    def hand_in(data):
        mail = data.draw(st.one_of(*map(mutated, mails), *map(flipped, mails)))
        good = packed({"a.eml": mails[0], "b.csv": table})
        name, content = data.draw(
            st.sampled_from([("a.eml", mail), ("a.zip", packed({"a.eml": mail}))])
            | flipped(good).map(lambda content: ("a.zip", content))
        )
        hand_in_for_trial(desk, content, name)

    hand_in()


ROSTER = [
    ["First name", "Last name", "E-mail", "Role", "Language", "Weight"],
    ["Åsa", "Öberg", "asa@example.org", "Master", "fr", "2"],
    ["Bo", "Berg", "Bo Berg <bo@example.org>", "", "German", "0,5"],
    ["Total", "", "", "", "", "2.5"],
]


@examples(200)
@given(content=with_other_cells(ROSTER))
def test_rosters_and_weights(content):
    with suppress(ElicitError):
        assert all(is_address(each.email) for each in read_roster(content, "a.csv")[0] if each.email)
    with suppress(ElicitError):
        assert all(0 <= each.value < math.inf for each in parse_weights(content, "a.csv")[0])


LANGUAGE_SHEET = [
    ["kind", "original", "translation (sv)", "note"],
    ["setting", "name", "Svenska", ""],
    ["setting", "direction", "left-to-right", ""],
    ["text", "How many ignite?", "Hur många antänds?", ""],
    ["text", "Imagine 100 leaks.", "Tänk dig 100 läckor.", ""],
    ["text", "Never", "Aldrig", ""],
    ["phrase", "Yes", "Ja", ""],
    ["phrase", "Round {round}, expert {pseudonym}", "Omgång {round}, expert {pseudonym}", ""],
]


def test_language_sheets(caller, tmp_path):
    desk = Desk(caller, read_source(write_files(tmp_path)), experts=1)
    good = "\n".join(";".join(row) for row in LANGUAGE_SHEET).encode()
    assert desk.do(translations.add_language, good, "sv.csv")[0].name == "Svenska"

    @examples(40)
    @given(content=with_other_cells(LANGUAGE_SHEET))
    def add(content):
        with suppress(ElicitError):
            desk.do(translations.add_language, content, "sv.csv")
        assert desk.do(studies.preview, "sv").tiers  # whatever was stored, experts can still be asked

    add()


def test_papers(caller):
    desk = Desk(caller, experts=1)
    names = st.text(max_size=8) | TEXT | st.sampled_from(["../a", "C:\\a\\b", "CON", "a" * 300, "\ud800"])

    @examples(20)
    @given(
        name=names,
        title=TEXT,
        link=st.just("") | TEXT.map("https://".__add__),
        content=mutated(b"%PDF-1.4\nA"),
    )
    def add(name, title, link, content):
        try:
            pdf = None if link else (f"{name}.pdf", content)
            paper = desk.do(briefing.add_paper, title=title, link=link, pdf=pdf)
        except ElicitError:
            return
        assert link or desk.do(briefing.paper_content, paper.file) == content
        assert not re.search(r"[/\\\x00-\x1f]", paper.file)
        assert read_uploaded(desk.do(studies.study_files)).questionnaire.file.papers
        desk.do(briefing.remove_paper, paper.file or paper.link)

    add()


@examples(150)
@given(content=st.one_of(*(flipped(picture(kind=kind)) for kind in ("PNG", "JPEG"))))
def test_pictures(content):
    try:
        kept = within_the_limits(content)
    except ElicitError:
        return
    check_picture(kept)
    assert for_showing(kept, widest=30)


@st.composite
def with_other_value(draw, line):
    """A good piece of JSON with one value replaced or left out, at any depth, even inside JSON that is held as text."""
    others = st.sampled_from(
        [None, True, -1, 0, 7, 2**70, 1e300, "", "x", "\x00", "\ud800", [], [1], {}, {"a": 1}]
    )

    def changed(value, depth=0):
        if isinstance(value, str) and value.startswith(("{", "[")) and draw(st.integers(0, 3)):
            return json.dumps(changed(json.loads(value), depth + 1))
        if not (value and isinstance(value, dict | list)) or (depth and not draw(st.integers(0, 3))):
            return draw(others)
        key = draw(st.sampled_from(list(value) if isinstance(value, dict) else range(len(value))))
        if draw(st.integers(0, 5)):
            value[key] = changed(value[key], depth + 1)
        else:
            del value[key]
        return value

    return json.dumps(changed(json.loads(line))).encode()


def test_archives(caller, tmp_path):
    """An archive is refused and leaves nothing, or it gives a study that can be opened."""
    desk = full_study(caller, tmp_path / "files")
    with zipfile.ZipFile(io.BytesIO(desk.do(archive_bytes))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts["elicit-archive.json"] = parts["elicit-archive.json"].replace(b"\n", b"")

    @examples(30)
    @given(data=st.data())
    def load(data):
        with caller.database.write() as session:
            session.connection().execute(table_of(Study).delete())
        lines = parts[name := data.draw(st.sampled_from(list(parts)))].splitlines()
        place = data.draw(st.integers(0, len(lines) - 1))
        lines[place] = data.draw(with_other_value(lines[place]))
        content = packed(parts | {name: b"\n".join(lines)})
        if not data.draw(st.integers(0, 5)):
            content = data.draw(flipped(content))
        try:
            study = load_archive_bytes(caller, content, "a.zip").name
        except ElicitError:
            assert not any(everything(caller).values())
            return
        for action in (decisions, corrections, drafts.draft_of_study, quantify.quantifications, members):
            with suppress(ElicitError):
                action(caller, study)

    load()
