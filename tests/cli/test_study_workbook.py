"""A whole study as one workbook, and taking back whatever was handed out."""

import io
import zipfile
from pathlib import Path

import pytest
from openpyxl import load_workbook

from elicit import risk
from elicit.authoring.reading.study_files import read_source
from elicit.authoring.starting import new_files as authoring
from elicit.authoring.starting.new_files import read_uploaded, starter_files
from elicit.errors import Channel, ElicitError, InputError
from elicit.workflow.retention.archive import archive_bytes
from elicit.workflow.rounds.handing_out import zipped
from elicit.workflow.studies import studies, study_workbook
from elicit.workflow.studies.updates import review_update
from tests.risk.workbook.typed import MODEL, QUESTIONS, typed
from tests.support import bundled

ANSWERS = """expert,leak.often,leak.undetected,leak.deaths
A,40,5,3
B,60,10,4
C,50,10,2.125
D,100,20,5
E,70,10,4
F,100,5,5.875
"""
PDF = b"%PDF-1.4 invented"
OPEN_PSA = Path(__file__).parent.parent / "risk" / "open_psa" / "cases" / "rare.xml"


def content(book):
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def test_the_hydrogen_study_typed_into_one_workbook_gives_its_pll(run):
    typed(QUESTIONS | MODEL).save("hydrogen.XLSX")
    assert run("check", "hydrogen.XLSX", "--json").json["warnings"] == []
    run("study", "add", "hydrogen.XLSX"), run("round", "open", "hydrogen")
    Path("answers.csv").write_text(ANSWERS)
    run("ingest", "hydrogen", "answers.csv", "--consent-given", "simulated")
    run("export", "hydrogen", "--out", "nodes.csv")
    levels = run("risk", "evaluate", "hydrogen.XLSX", "--values", "nodes.csv", "--json").json
    assert levels["metrics"]["PLL"] == pytest.approx(0.003052, rel=1e-9)
    assert levels["notes"] == []

    run("study", "workbook", "hydrogen", "--out", "again.xlsx")
    assert "exists" in run("study", "workbook", "hydrogen", "--out", "hydrogen.XLSX", code=1).err
    assert run("study", "update", "hydrogen", "again.xlsx", "--json").json["changes"] == []
    book = load_workbook("again.xlsx")
    book["Fault trees"]["G5"] = 0.02
    book.save("again.xlsx")
    assert len(run("study", "update", "hydrogen", "again.xlsx", "--json").json["changes"]) == 1
    run("export", "hydrogen", "--out", "new.csv")
    assert "isolation.valve_sticks,isolation,0.02," in Path("new.csv").read_text()


def test_faults_of_the_questions_and_of_the_model_come_together():
    book = typed(QUESTIONS | MODEL)
    book["Questions"]["F2"], book["Fault trees"]["F4"] = "many", 2
    with pytest.raises(InputError) as raised:
        read_uploaded({"Ours (1).xlsx": content(book)})
    places = [fault.place for fault in raised.value.faults]
    assert places == ["Ours (1).xlsx, Questions!F2", "Ours (1).xlsx, Fault trees!F4"]
    book["Questions"]["F2"], book["Fault trees"]["F4"], book["Questions"]["I3"] = 1000, 0.1, None
    with pytest.raises(InputError, match='or write "nothing" there'):
        read_uploaded({"a.xlsx": content(book)})


def test_the_questions_and_the_model_may_be_two_workbooks(tmp_path):
    files = {"Our model.XLSX": content(typed(MODEL)), "model questions.xlsx": content(typed(QUESTIONS))}
    assert "PLL" in read_uploaded(files).model.metrics
    typed(MODEL | {"Sketch": [["A"]]}).save(tmp_path / "model.XLSX")
    typed(QUESTIONS).save(tmp_path / "Questionnaire.XLSX")
    source = read_source(tmp_path)
    assert ("PLL" in source.model.metrics, source.model.notes) == (True, ())
    assert [each.place.rpartition("/")[2] for each in source.warnings] == ["model.XLSX, Sketch!A1"]
    typed(QUESTIONS | MODEL).save(tmp_path / "Questionnaire.XLSX")
    with pytest.raises(InputError, match="holds a model, and the study has another"):
        read_source(tmp_path)


def test_a_model_with_no_questions_is_no_study(run):
    typed(MODEL).save("ours.xlsx")
    assert "holds no questions" in run("study", "add", "ours.xlsx", code=1).err
    with pytest.raises(InputError) as raised:
        read_uploaded({"ours.xlsx": Path("ours.xlsx").read_bytes()})
    assert "only a model" in raised.value.on(Channel.APP)
    (
        run("init", "two", "--from-model", "ours.xlsx"),
        run("init", "one", "--from-model", "ours.xlsx", "--workbook"),
    )
    assert Path("two/model.xlsx").read_bytes() == Path("ours.xlsx").read_bytes()
    assert [each.name for each in Path("one").iterdir()] == ["study.xlsx"]
    assert read_source("one").questionnaire.tiers == read_source("two").questionnaire.tiers
    assert read_source("one/study.xlsx").name == "one"


def test_a_study_with_no_model_has_empty_sheets_for_one():
    source = read_uploaded({"a.xlsx": content(typed(QUESTIONS))})
    book = load_workbook(io.BytesIO(authoring.as_workbook(source.questionnaire, None, {})))
    again = read_uploaded({"a.xlsx": content(book)})
    assert (again.model, again.warnings, again.questionnaire.file.title) == (None, (), "a")
    book["Parameters"].append(["leaks", None, 1])
    (warning,) = read_uploaded({"a.xlsx": content(book)}).warnings
    assert 'The sheet "Parameters" is left out' in warning.message


def test_the_largest_study_and_the_template_survive_libreoffice(run, office):
    run("init", "ship", "--from-study", "lashfire-ropax", "--workbook"), run("init", "mine", "--workbook")
    files = [Path(f"{name}/study.xlsx").rename(f"{name}.xlsx") for name in ("ship", "mine")]
    for name, file in zip(("lashfire-ropax", "starter"), office("ods", *files), strict=True):
        source, original = read_source(file), bundled(name)
        assert source.questionnaire.file == original.questionnaire.file
        assert (source.pictures, source.warnings) == (original.pictures, ())
        assert risk.evaluate(source.model).metrics == pytest.approx(
            risk.evaluate(original.model).metrics, rel=1e-9
        )


@pytest.mark.parametrize("folder", ["", "starter/"])
@pytest.mark.parametrize("spreadsheet", [False, True])
def test_a_zipped_template_is_taken_back(run, folder, spreadsheet):
    files = {f"{folder}{name}": each for name, each in starter_files(spreadsheet=spreadsheet).items()}
    packed = zipped(
        [*files.items(), ("__MACOSX/._model.yaml", b"x"), (f"{folder}~$questionnaire.xlsx", b"x")]
    )
    source = read_uploaded({"starter (1).ZIP": packed})
    assert (source.questionnaire.tiers, len(source.model.nodes)) == (
        bundled("starter").questionnaire.tiers,
        7,
    )
    Path("mine.zip").write_bytes(packed)
    assert run("check", "mine.zip", "--json").json["questions"] == 5


def test_a_zip_cannot_put_a_file_outside_the_study_and_a_damaged_one_is_refused(tmp_path):
    files = starter_files()
    assert read_uploaded(
        {"a.zip": zipped([*files.items(), ("model/../../x.xml", b"<opsa-mef/>")])}
    ).model.nodes
    with pytest.raises(InputError, match=r"^a\.zip: The zip is damaged"):
        read_uploaded({"a.zip": zipped(files.items()).replace(b"Flooding", b"Floating")})
    with pytest.raises(InputError, match=r"^a\.zip/model\.yaml:1: "):
        read_uploaded({"a.zip": zipped((files | {"model.yaml": b"x"}).items())})


@pytest.fixture
def rich(caller, tmp_path):
    """A study with an Open-PSA model and a PDF."""
    authoring.start_study(folder := tmp_path / "rich", model=str(OPEN_PSA))
    with (folder / "questionnaire.yaml").open("a") as file:
        file.write("papers: [plan.pdf]\n")
    (folder / "plan.pdf").write_bytes(PDF)
    studies.add_study(caller, source := read_source(folder))
    return source


def test_each_download_of_a_study_is_taken_back_and_changes_nothing(caller, rich):
    packed = study_workbook.workbook_download(caller, "rich")
    assert study_workbook.download_name(caller, "rich") == "rich.zip"
    downloads = {"rich.zip": packed, "study-files.zip": zipped(studies.study_files(caller, "rich").items())}
    for name, download in downloads.items():
        new = read_uploaded({name: download})
        assert (new.questionnaire.file, new.papers) == (rich.questionnaire.file, {"plan.pdf": PDF})
    downloads["study.xlsx"] = zipfile.ZipFile(io.BytesIO(packed)).read("study.xlsx")
    for name, download in downloads.items():
        update = study_workbook.read_update(caller, "rich", {name: download})
        assert list(update.open_psa_files.values()) == [OPEN_PSA.read_bytes()]
        assert not review_update(caller, "rich", update).changes


def test_a_model_alone_updates_a_study(caller):
    studies.add_study(caller, read_uploaded({"a.xlsx": content(typed(QUESTIONS | MODEL))}), "a")
    book = typed(MODEL)
    book["Fault trees"]["F4"] = 0.5
    source = study_workbook.read_update(caller, "a", {"new.xlsx": content(book)})
    assert (
        source.model.nodes["isolation.valve_sticks"].probability,
        len(source.questionnaire.questions),
    ) == (0.5, 3)
    book["Fault trees"]["C3"] = "unnoticed"
    with pytest.raises(
        InputError, match=r'The questionnaire: The model has no node or parameter "isolation\.undetected"'
    ):
        study_workbook.read_update(caller, "a", {"new.xlsx": content(book)})


def test_an_archive_is_pointed_to_its_own_place(caller, rich):
    with pytest.raises(ElicitError) as raised:
        read_uploaded({"study-archive.zip": archive_bytes(caller, "rich")})
    assert '"From an archive"' in raised.value.on(Channel.APP)
    assert "elicit study load" in str(raised.value)
