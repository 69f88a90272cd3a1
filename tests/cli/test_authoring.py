import re
import shutil
from pathlib import Path

import pytest
from openpyxl import load_workbook

from elicit.analysis.inputs.formulas import all_inputs
from elicit.authoring.reading.study_files import read_source
from elicit.authoring.starting.new_files import read_uploaded, starter_files
from elicit.errors import InputError
from elicit.files.question_sheet import write_question_sheet
from elicit.risk.model.expressions import names_in
from elicit.yamlfile import parse_document
from tests.suite import ROOT
from tests.support import KINDS, bundled, write_study


def edit(file, *changes):
    text = Path(file).read_text(encoding="utf-8")
    for old, new in changes:
        assert old in text
        text = text.replace(old, new, 1)
    Path(file).write_text(text, encoding="utf-8")
    return text.splitlines()


def test_init_writes_a_working_study_and_never_replaces_one(run):
    run("init", "mine")
    assert run("check", "mine", "--json").json["questions"] == 5
    assert "ship" not in Path("mine/questionnaire.yaml").read_text().lower()
    assert "left as it is" in run("init", "mine", "--spreadsheet", code=1).err
    assert run("study", "add", "mine", "--json").json["study"] == "mine"
    run("init", "copy", "--from-study", "lashfire-ropax")
    assert read_source("copy").questionnaire.questions == bundled("lashfire-ropax").questionnaire.questions


def test_check_lists_all_faults_at_once_with_their_lines(run):
    run("init", "mine")
    lines = edit(
        "mine/questionnaire.yaml",
        ("explanation: For example, leaves", "explanaton: For example, leaves"),
        ("feeds: gate.caretaker_late", "feeds: gate.caretaker"),
        ("        feeds: pump.power_cut\n", ""),
        ("out_of: 1000", "out_of: 0"),
    )
    faults = run("check", "mine", "--json", code=1).json["faults"]
    at = {
        lines[int(each["place"].rpartition(":")[2]) - 1].strip().partition(":")[0]: each["message"]
        for each in faults
    }
    assert set(at) == {"explanaton", "feeds", "power_cut", "out_of"}
    assert 'Did you mean "explanation"' in at["explanaton"]
    assert 'Did you mean "gate.caretaker_late@' in at["feeds"]
    assert "feeds no node" in at["power_cut"]


def test_an_expert_node_with_no_question_is_a_fault_unless_it_is_said(run):
    run("init", "mine")
    edit("mine/questionnaire.yaml", ("feeds: pump.power_cut", "feeds: nothing"))
    assert re.search(
        r"model.yaml:\d+: No question feeds the expert node pump.power_cut", run("check", "mine", code=1).err
    )
    edit("mine/questionnaire.yaml", ("format: 1", "format: 1\nnot_asked: pump.power_cut"))
    run("check", "mine")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("format: 1", "format: 2", "Upgrade elicit"),
        ("contexts: [day, night]", "contexts: [day, nihgt]", 'Did you mean "night"'),
        ("same: {night: day}", "same: {night: day, day: night}", "is not asked itself"),
        ("feeds: pump.breakdown", "feeds: pump.power_cut", "fed by pump.power_cut too"),
        ("out_of: 1000", "kind: shares", 'needs 2 to 40 "options"'),
        ("out_of: 1000", "anchor: 101", "not a possible answer"),
        ("out_of: 1000", "out_of: 1.000", "no point or comma"),
        ("        premise: Imagine 1,000 storms", "        # ", "speaks of 100 cases"),
        ("out_of: 1000", "unit: m", "does not apply"),
        ("    premise: Imagine 100 storms in which water gets into the basement.\n", "", "has no premise"),
        ("format: 1", "format: 1\nanalysis: {pooling: mena}", 'Did you mean "mean"'),
        ("format: 1", "format: 1\nanalysis: {flags: {distance: -1}}", "distance"),
        (
            "format: 1",
            "format: 1\nadjustments: {a: {reason: R, scale: pump.breakdown, gate: gate@day, target: 0.5}}",
            "is not under gate@day",
        ),
        (
            "format: 1",
            "format: 1\nadjustments: {a: {reason: R, scale: pump.breakdown, gate: pump}}",
            'needs "gate" and "target"',
        ),
        ("  title: The building", "  pictures: [{file: ../x.png}]", "give its name alone"),
        ("  title: The building", "  pictures: [{file: model.yaml}]", "PNG or JPEG"),
    ],
)
def test_each_fault_names_its_line_and_remedy(run, old, new, words):
    run("init", "mine")
    edit("mine/questionnaire.yaml", (old, new))
    assert re.search(rf"questionnaire.yaml:\d+: .*{re.escape(words)}", run("check", "mine", code=1).err)


@pytest.mark.slow
@pytest.mark.parametrize("spreadsheet", [[], ["--spreadsheet"]])
@pytest.mark.parametrize("model", ["lashfire-roro-cargo", "starter", "safedor-ropax"])
def test_a_draft_asks_about_each_expert_node_once(run, model, spreadsheet):
    run("init", "mine", "--from-model", model, *spreadsheet)
    source = read_source("mine")
    wanted = [name for name, node in source.model.nodes.items() if node.source == "expert"] or list(
        source.model.nodes
    )
    assert sorted(
        feed.node for each in source.questionnaire.questions.values() for feed in each.feeds
    ) == sorted(wanted)


def test_every_small_open_psa_model_with_nodes_can_be_drafted(run, reference):
    for file in sorted((reference / "open_psa" / "small").glob("*.xml")):
        outcome = run("init", file.stem, "--from-model", file, "--json")
        inputs = all_inputs(read_source(file.stem).model).values()
        assert outcome.json["questions"] == sum(not any(names_in(each.formula)) for each in inputs) > 0


@pytest.mark.parametrize("suffix", [None, "xlsx", "ods", "xls"])
def test_the_spreadsheet_is_the_same_study_as_the_yaml(run, office, suffix):
    run("init", "mine", "--spreadsheet")
    if suffix:
        (saved,) = office(suffix, file := Path("mine/questionnaire.xlsx"))
        file.unlink()
        Path("mine", saved.name).write_bytes(saved.read_bytes())
    assert read_source("mine").questionnaire.tiers == bundled("starter").questionnaire.tiers


def test_the_spreadsheet_holds_every_kind_of_question(tmp_path):
    (tmp_path / "questionnaire.xlsx").write_bytes(
        write_question_sheet(parse_document(KINDS, "x", "questionnaire").data)
    )
    assert (
        read_source(tmp_path).questionnaire.tiers
        == read_source(write_study(tmp_path / "yaml", KINDS)).questionnaire.tiers
    )


def test_faults_in_a_spreadsheet_name_their_cells(run):
    run("init", "mine", "--spreadsheet")
    book = load_workbook("mine/questionnaire.xlsx")
    sheet = book["Questions"]
    sheet["H2"], sheet["G3"], sheet["C4"] = "gate.alarm", "many", None
    sheet.append(["pump", "breakdown", "Again?"])
    sheet.append(["pumps", "new", "New?"])
    book.save("mine/questionnaire.xlsx")
    faults = run("check", "mine", "--json", code=1).json["faults"]
    assert {each["place"].rpartition(", ")[2] for each in faults} == {
        f"Questions!{cell}" for cell in ("H2", "G3", "C4", "B6", "A7")
    }


def test_a_number_that_may_be_thousands_is_refused_beside_decimal_commas(run):
    run("init", "mine", "--spreadsheet")
    book = load_workbook("mine/questionnaire.xlsx")
    sheet = book["Questions"]
    sheet["S2"], sheet["S4"], sheet["S5"] = "0,5", 1.234, "1.200"
    assert sheet["S1"].value == "anchor"
    book.save("mine/questionnaire.xlsx")
    (fault,) = run("check", "mine", "--json", code=1).json["faults"]
    assert (fault["place"][-2:], "thousands or as a decimal" in fault["message"]) == ("S5", True)


def test_a_study_with_no_model_exports_its_questions(run):
    write_study(
        "mine",
        "format: 1\ntitle: T\nout_of: 20\ntiers: {t: {premise: P, questions: {a: {text: A}, b: {text: B}}}}",
    )
    run("study", "add", "mine"), run("round", "open", "mine")
    Path("a.csv").write_text("expert,consent,t.a,t.b\n" + "".join(f"e{n},Yes,{n},\n" for n in range(5)))
    run("ingest", "mine", "a.csv")
    assert "t.b" in run("export", "mine", "--out", "n.csv").out
    assert Path("n.csv").read_text().splitlines()[1].startswith("t.a,t,0.1,panel")
    assert "no risk model" in run("export", "mine", "--out", "n.xml", code=1).err
    run("report", "mine", "--out", "r.html")


def test_an_upload_is_placed_by_its_names_and_cannot_read_the_server(tmp_path):
    files = starter_files(spreadsheet=True)
    assert read_uploaded(
        {"Our questions.XLSX": files["questionnaire.xlsx"], "../model (1).yaml": files["model.yaml"]}
    ).model.nodes
    (tmp_path / "private.yaml").write_bytes(starter_files()["questionnaire.yaml"])
    with pytest.raises(InputError, match=r"^questionnaire \(2\).yaml:1: .* is neither a bundled study"):
        read_uploaded({"questionnaire (2).yaml": f"extends: {tmp_path / 'private.yaml'}".encode()})


def test_a_model_with_options_may_leave_an_input_to_the_panel(run):
    case = ROOT / "tests" / "analysis" / "hydrogen"
    shutil.copytree(case, "h")
    model = (case / "model.yaml").read_text().replace("value: 0.01", "value: to be set")
    assert "to be set" in model
    Path("h/model.yaml").write_text(model + "options:\n  fewer: {scale: {leeks: 0.5}}\n")
    assert 'Did you mean "leaks"' in run("check", "h", code=1).err
    Path("h/model.yaml").write_text(model + "options:\n  fewer: {scale: {leaks: 0.5}}\n")
    run("study", "add", "h")
    run("round", "open", "h")
    run("ingest", "h", "h/simulated-answers.csv", "--consent-given", "Simulated")
    run("export", "h", "--out", "nodes.csv")
    run("report", "h", "--out", "report.html")
    compared = run("risk", "compare", "h/model.yaml", "--values", "nodes.csv", "--json").json
    assert compared["options"]["fewer"]["results"]["PLL"] == pytest.approx(0.003052 / 2)
