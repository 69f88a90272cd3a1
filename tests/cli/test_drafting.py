"""Drafts of a questionnaire, and studies whose model is in Open-PSA. All models and answers are invented."""

import csv
import gzip
import math
import zipfile
from pathlib import Path

import pytest

from elicit.analysis.inputs.formulas import values_in_use
from elicit.authoring.reading.study_files import read_source
from elicit.authoring.starting.new_files import read_uploaded
from elicit.errors import ElicitError
from elicit.risk import load_model
from elicit.units import plural

EXPERT = '<attributes><attribute name="source" value="expert"/></attributes>'
RARE = f"""<opsa-mef><define-fault-tree name="FT">
<define-gate name="top"><or><basic-event name="a"/><basic-event name="b"/><basic-event name="c"/></or></define-gate>
<define-basic-event name="a"><label>Tank ruptures</label>{EXPERT}<float value="1e-05"/></define-basic-event>
<define-basic-event name="b"><label>Pump fails to run</label>{EXPERT}
  <exponential><parameter name="rate"/><float value="24"/></exponential></define-basic-event>
<define-basic-event name="c"><label>Operator fails</label><parameter name="hep"/></define-basic-event>
<define-parameter name="rate" unit="hours-1">{EXPERT}<float value="1e-05"/></define-parameter>
<define-parameter name="hep">{EXPERT}<float value="0.001"/></define-parameter>
</define-fault-tree></opsa-mef>"""
SPLIT = """<opsa-mef><define-initiating-event name="IE" event-tree="ET"/>
<define-event-tree name="ET"><define-functional-event name="F"/>
<define-sequence name="OK"/><define-sequence name="CD"/><initial-state><fork functional-event="F">
<path state="ok"><collect-expression><float value="0.9"/></collect-expression><sequence name="OK"/></path>
<path state="fail"><collect-expression><float value="0.1"/></collect-expression><sequence name="CD"/></path>
</fork></initial-state></define-event-tree></opsa-mef>"""
LOGIC = """<opsa-mef><!-- the analyst's own comment -->
<define-fault-tree name="FT"><define-gate name="top">
<or><basic-event name="valve"/><basic-event name="pump"/><basic-event name="known"/></or>
</define-gate></define-fault-tree></opsa-mef>"""
DATA = """<opsa-mef><model-data>
<define-basic-event name="valve"><label>Valve sticks</label></define-basic-event>
<define-basic-event name="pump"><exponential><parameter name="rate"/><float value="100"/></exponential>
</define-basic-event><define-parameter name="rate"/>
<define-basic-event name="known"><float value="0.25"/></define-basic-event>
</model-data></opsa-mef>"""
FORMULAS = """format: 1
parameters:
  leaks: {value: 0.02, unit: per station-year, source: expert}
  p_ignition: {value: 0.1, source: expert}
  deaths: {value: 2, unit: people, source: expert}
  stations: {value: 10, source: statistics}
metrics:
  PLL: {formula: stations * leaks * p_ignition * deaths}
"""
UNSET_TOP = 1 - 0.8 * math.exp(-5e-6 * 100) * 0.75


def write(files):
    for name, content in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())


def by_input(folder="mine"):
    return {
        feed.node: each
        for each in read_source(folder).questionnaire.questions.values()
        for feed in each.feeds
    }


def answer(run, means):
    """Five simulated experts, whose answers have these means."""
    questions = by_input()
    run("study", "add", "mine", "--simulated"), run("round", "open", "mine")
    lines = [["expert", "consent", *(questions[name].id for name in means)]]
    for number, factor in enumerate((0.5, 0.8, 1, 1.2, 1.5)):
        lines.append([f"e{number}", "Yes", *(f"{mean * factor:g}" for mean in means.values())])
    Path("answers.csv").write_text("\n".join(map(",".join, lines)))
    run("ingest", "mine", "answers.csv")


def rows():
    with Path("nodes.csv").open(encoding="utf-8-sig") as file:
        return {row["node"]: row for row in csv.DictReader(file)}


@pytest.mark.parametrize("spreadsheet", [[], ["--spreadsheet"]])
def test_parameters_are_drafted_and_the_node_that_follows_from_one_is_not(run, spreadsheet):
    write({"rare.xml": RARE})
    run("init", "mine", "--from-model", "rare.xml", *spreadsheet)
    assert run("check", "mine", "--json").json["warnings"] == []
    found = by_input()
    assert {name: (each.kind, each.out_of, each.title) for name, each in found.items()} == {
        "a": ("frequency", 100_000, "Tank ruptures"),
        "rate": ("rate", 100_000, "Pump fails to run"),
        "hep": ("frequency", 1000, "Operator fails"),
    }
    assert "100,000 hours" in found["rate"].text
    answer(run, {"a": 10, "rate": 20, "hep": 30})
    result = run("export", "mine", "--out", "nodes.csv", "--json").json
    assert result["metrics"]["top"] == pytest.approx(1 - (1 - 1e-4) * math.exp(-2e-4 * 24) * 0.97)
    assert {row["placeholder"] for row in rows().values()} == {"no"}
    assert set(rows()) == {"a", "rate", "hep"}  # a row for b would hold a value that is not in use
    again = run("risk", "evaluate", "rare.xml", "--values", "nodes.csv", "--json").json
    assert again["top_events"]["top"] == pytest.approx(result["metrics"]["top"])


def test_the_value_in_use_follows_the_parameter(run):
    write({"plant/logic.xml": LOGIC, "plant/values.xml": DATA})
    model = load_model("plant")
    assert values_in_use(model, {"rate": 0.01})["pump"] == pytest.approx(1 - math.exp(-1))
    values = values_in_use(model, {"valve": 0.5})
    assert (values["valve"], values["known"], math.isnan(values["pump"])) == (0.5, 0.25, True)


def test_a_split_fraction_is_one_question_that_names_its_functional_event(run):
    write({"split.xml": SPLIT})
    run("init", "mine", "--from-model", "split.xml")
    ((name, question),) = by_input().items()
    assert "F: fail" in question.text
    answer(run, {name: 20})
    run("export", "mine", "--out", "nodes.csv"), run("report", "mine", "--out", "report.html")
    found = run("risk", "evaluate", "split.xml", "--values", "nodes.csv", "--json").json["sequences"]
    assert found == pytest.approx({"OK": 0.8, "CD": 0.2})


def test_a_model_of_formulas_alone_runs_from_its_draft_to_a_report(run):
    write({"formulas.yaml": FORMULAS})
    run("init", "mine", "--from-model", "formulas.yaml")
    kinds = {name: each.kind for name, each in by_input().items()}
    assert kinds == {"leaks": "rate", "p_ignition": "frequency", "deaths": "quantity"}
    answer(run, {"leaks": 4, "p_ignition": 20, "deaths": 3})
    level = run("export", "mine", "--out", "nodes.csv", "--json").json["metrics"]["PLL"]
    assert level == pytest.approx(10 * 0.04 * 0.2 * 3)
    run("report", "mine", "--out", "report.html")


@pytest.mark.parametrize(
    ("entry", "formula", "kind", "unit", "out_of"),
    [
        ("value: 0.002, unit: per ship year", "x", "rate", "ship years", 1000),
        ("value: 12, unit: 1/yr", "x", "rate", "years", 1),
        ("value: 3e-6, unit: failures/h", "x", "rate", "hours", 10**6),
        ("value: 0.5, unit: per km", "x", "rate", "km", 10),
        ("value: 0.5, unit: EUR per year", "x", "quantity", "EUR per year", None),
        ("value: 0.5, unit: per 1000 hours", "x", "quantity", "per 1000 hours", None),
        ("value: 50, unit: FIT", "x", "quantity", "FIT", None),
        ("value: 0.002, unit: per demand", "x", "frequency", "", 1000),
        ("value: 0.5", "1 - x", "frequency", "", 100),
        ("value: 0.5", "2 * x", "quantity", "", None),
        ("value: 5, unit: '%'", "1 - x / 100", "quantity", "%", None),
        ("value: 0.001", "1 - exp(-stay * x)", "rate", "days", 1000),
        ("value: 0.001", "1 - exp(-x * mission_time())", "rate", "hours", 1000),
        ("value: 0.001", "1 - exp(-x * 24)", "quantity", "", None),
    ],
)
def test_the_kind_follows_the_unit_and_the_use(run, entry, formula, kind, unit, out_of):
    parameters = f"{{x: {{{entry}, source: expert}}, stay: {{value: 3, unit: days}}}}"
    write({"m.yaml": f"format: 1\nparameters: {parameters}\nmetrics: {{level: {{formula: {formula}}}}}"})
    run("init", "mine", "--from-model", "m.yaml")
    question = by_input()["x"]
    assert (question.kind, question.unit, question.out_of) == (kind, unit, out_of)
    assert read_source("mine").warnings == ()


@pytest.mark.parametrize(
    ("one", "several"),
    [
        ("h", "hours"),
        ("ship-yr", "ship-years"),
        ("delivery", "deliveries"),
        ("hour of work", "hours of work"),
    ],
)
def test_plurals(one, several):
    assert plural(one) == plural(several) == several


def test_a_fork_is_asked_whole_and_under_what_came_before(run):
    write(
        {
            "m.yaml": """format: 1
parameters: {fires: 0.1}
event_trees:
  fire:
    label: A fire starts
    frequency: fires
    branches:
      out: {probability: remainder}
      grows:
        label: It grows
        probability: 0.2
        source: expert
        branches: {small: {probability: 0.7, source: expert}, large: {probability: 0.3}}
"""
        }
    )
    run("init", "mine", "--from-model", "m.yaml")
    found = by_input()
    assert set(found) == {"fire.grows", "fire.grows.small", "fire.grows.large"}
    assert ["It grows" in each.premise for each in found.values()] == [False, True, True]
    Path("m.yaml").write_text(
        Path("m.yaml").read_text().replace(", source: expert", "").replace("source: expert", "")
    )
    assert 'fires, so the draft assumes "per year"' in run("init", "all", "--from-model", "m.yaml").out


def test_inputs_with_no_value_are_listed_asked_for_and_set(run):
    write({"plant/logic.xml": LOGIC, "plant/data/values.xml": DATA})
    run("init", "mine", "--from-model", "plant")
    assert sorted(run("check", "mine", "--json").json["unset"]) == sorted(by_input()) == ["rate", "valve"]
    assert "no value yet:\n  rate\n  valve" in run("check", "mine").out
    assert by_input()["rate"].scale_label == "in 1,000,000 hours"
    answer(run, {"valve": 20, "rate": 5})
    level = run("export", "mine", "--out", "nodes.csv", "--json").json["metrics"]["top"]
    assert level == pytest.approx(UNSET_TOP)
    assert {row["placeholder"] for row in rows().values()} == {"no"}
    run("analyse", "mine"), run("impact", "mine")
    run("export", "mine", "--out", "whole.xml"), run("export", "mine", "--out", "all.xlsx")
    run("round", "close", "mine"), run("quantification", "freeze", "mine", "first")
    run("report", "mine", "--out", "report.html")
    assert run("risk", "evaluate", "whole.xml", "--json").json["top_events"]["top"] == pytest.approx(level)


def test_no_level_is_given_while_an_input_has_no_value(run):
    write({"plant/logic.xml": LOGIC, "plant/values.xml": DATA})
    run("init", "mine", "--from-model", "plant")
    answer(run, {"valve": 20})
    run("analyse", "mine"), run("study", "status", "mine")
    assert "no value: rate (fewer than 3 answers)" in run("export", "mine", "--out", "nodes.csv", code=1).err
    run("decide", "override", "mine", "rate", "5e-6", "--reason", "From a handbook")
    level = run("export", "mine", "--out", "nodes.csv", "--json").json["metrics"]["top"]
    assert level == pytest.approx(UNSET_TOP)


def test_the_analyst_gets_their_own_files_back_even_from_an_archive(run):
    write({"plant/logic.xml": LOGIC, "plant/data/values.xml": DATA})
    run("init", "mine", "--from-model", "plant")
    answer(run, {"valve": 20, "rate": 5})
    (
        run("study", "archive", "mine", "--out", "archive.zip"),
        run("study", "load", "archive.zip", "--db", "other.db"),
    )
    run("export", "mine", "--out", "back.zip", "--db", "other.db")
    with zipfile.ZipFile("back.zip") as back:
        assert back.read("logic.xml") == LOGIC.encode()
        assert b'"known"><float value="0.25"/>' in back.read("data/values.xml")
        assert b"simulated" in back.read("elicit-notes.txt").lower()
    assert run("risk", "evaluate", "back.zip", "--json").json["top_events"]["top"] == pytest.approx(UNSET_TOP)


def test_a_yaml_model_has_no_files_to_give_back(run):
    write({"formulas.yaml": FORMULAS})
    run("init", "mine", "--from-model", "formulas.yaml")
    answer(run, {"leaks": 4})
    assert "no Open-PSA files" in run("export", "mine", "--out", "back.zip", code=1).err
    assert not Path("back.zip").exists()


QUESTIONS = """format: 1
title: T
tiers: {t: {premise: P, questions: {valve: {text: V, feeds: valve}}}}
"""


@pytest.mark.parametrize("layout", ["loose", "folder", "zip", "gzip", "upload"])
def test_a_study_finds_its_open_psa_files(run, layout):
    files = {"logic.xml": LOGIC.encode(), "values.xml.gz": gzip.compress(DATA.encode())}
    write({"mine/questionnaire.yaml": QUESTIONS})
    if layout == "zip":
        with zipfile.ZipFile("mine/model.zip", "w") as archive:
            for name, content in files.items():
                archive.writestr(name, content)
    elif layout == "gzip":
        whole = LOGIC.removesuffix("</opsa-mef>") + DATA.removeprefix("<opsa-mef>")
        write({"mine/model.xml.gz": gzip.compress(whole.encode())})
    elif layout != "upload":
        write({f"mine/{'model/' * (layout == 'folder')}{name}": content for name, content in files.items()})
    uploaded = {"questionnaire.yaml": QUESTIONS.encode(), **files}
    source = read_uploaded(uploaded) if layout == "upload" else read_source("mine")
    assert source.model.nodes["known"].probability == 0.25
    (warning,) = source.warnings
    assert "rate has no value yet, and no question feeds it" in warning.message


def test_files_beside_the_model_are_named_and_two_models_are_refused(run):
    write(
        {
            "mine/questionnaire.yaml": QUESTIONS,
            "mine/model.xml": DATA.replace("<model-data>", LOGIC[10:-11] + "<model-data>"),
            "mine/more.xml": RARE,
        }
    )
    assert "not read: more.xml" in run("check", "mine").err
    assert sorted(run("check", "mine/model.xml", "--json").json["unset"]) == ["rate", "valve"]
    with pytest.raises(ElicitError, match="more than one model"):
        read_uploaded(
            {"questionnaire.yaml": b"", "model.yaml": FORMULAS.encode(), "plant.xml": RARE.encode()}
        )
