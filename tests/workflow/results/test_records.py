"""A study against its model's records. The answers are simulated, and the records are invented."""

import io
import json
from dataclasses import replace

import pytest
from openpyxl import load_workbook
from scipy import stats

import elicit
from elicit import risk
from elicit.analysis.levels.quantify import Run
from elicit.authoring.editing.content import RECORDS, Content
from elicit.authoring.editing.records import take_records, template
from elicit.authoring.reading.study_files import read_source
from elicit.bundled import data_folder
from elicit.errors import Code, ElicitError
from elicit.report import drawings
from elicit.report.document import render_report
from elicit.report.tables.changes import effects
from elicit.risk.analyses.records.exporting import LOSES_DEPENDENCE
from elicit.store.tables import FrozenQuantification
from elicit.web.expert import markup
from elicit.workflow.core.access import changing
from elicit.workflow.experts.languages import set_language
from elicit.workflow.intake import answering
from elicit.workflow.results import export, quantify
from elicit.workflow.results.next_round import open_next_round
from elicit.workflow.results.report_data import report_data
from elicit.workflow.rounds import rounds
from elicit.workflow.studies.revising import revise_study
from tests.support import ALARM, BREAKDOWN, DAY, NIGHT, POWER, Desk, write_study

approx = pytest.approx
DRILLS = "  drills: {of: gate@night, events: 27, cases: 29, source: Drill <log>}\n"
STARTS = (
    "  starts: {of: pump.generator_fails, events: 1, cases: 60, weight: 1, reason: Every test is logged}\n"
)
SMALL = Run(trials=200, panels=20)


def starter(folder, records=""):
    files = data_folder("questionnaires") / "starter"
    model = (files / "model.yaml").read_text(encoding="utf-8")
    model = model.replace("probability: 0.1}", 'probability: "beta(alpha=2, beta=18)"}')
    questions = (files / "questionnaire.yaml").read_text(encoding="utf-8")
    return read_source(write_study(folder, questions, model + f"records:\n{records}" * bool(records)))


def answered(caller, folder, records):
    desk = Desk(caller, starter(folder, records))
    desk.load([[0.1 + expert / 100] * 5 for expert in range(6)])
    desk.do(rounds.close_round)
    return desk


def test_a_record_changes_no_level_and_a_conflict_is_a_doubt_that_names_its_questions(caller, tmp_path):
    desk = answered(caller, tmp_path / "old", "")
    before = desk.do(quantify.freeze, "before", run=SMALL)
    review = desk.do(revise_study, starter(tmp_path / "new", DRILLS + STARTS)).review
    after = desk.do(quantify.freeze, "after", run=SMALL)
    assert (review.changes_records, review.levels) == (True, ())
    assert any("no safety level" in each for each in effects(review))
    assert (after.nodes, after.levels, after.uncertainty) == (before.nodes, before.levels, before.uncertainty)
    [doubt] = [each for each in after.doubts if each.code == "records"]
    assert doubt.serious
    assert NIGHT in doubt.about
    assert not {DAY, POWER, BREAKDOWN} & {*doubt.about}
    assert after.record_questions == {"drills": [ALARM, NIGHT], "starts": []}
    assert desk.do(quantify.current).doubts == desk.do(quantify.current, run=Run()).doubts
    assert desk.do(quantify.confirm, "before") == desk.do(quantify.confirm, "after") == []

    with changing(caller, desk.study) as ledger:
        content = json.loads((row := ledger.one(FrozenQuantification, name="after")).content)
        content["records"]["updated"]["metrics"]["loss"]["mean"] *= 1.01
        content["records"]["records"][0]["expected"] *= 1.01
        row.content = json.dumps(content)
    places = [each.partition(":")[0] for each in desk.do(quantify.confirm, "after")]
    assert places == ["record drills expected", "updated metrics loss mean"]


def test_the_updated_figures_stand_beside_the_panels_in_every_channel(run, caller, location, tmp_path):
    desk = answered(caller, tmp_path / "files", DRILLS + STARTS)
    found = run("records", "study", "--db", location, "--out", "updated.csv", "--json").json
    exact, starts = stats.beta(2 + 1, 18 + 59), found["records"][1]
    assert starts["p_low"] == approx(stats.betabinom(60, 2, 18).cdf(1), abs=0.005)
    generator = found["updated"]["inputs"]["pump.generator_fails"]
    assert [generator[key] for key in ("mean", "p05", "p95")] == approx(
        [exact.mean(), *exact.ppf([0.05, 0.95])], rel=0.05
    )
    after, before = (found["updated"][key]["loss"]["mean"] for key in ("metrics", "before"))
    assert after < before

    rows = risk.read_node_table("updated.csv")
    assert {row.node: row.probability for row in rows}["pump.generator_fails"] == approx(generator["mean"])
    assert risk.doubts_in(rows)[0].text == LOSES_DEPENDENCE

    study = elicit.open_study("study", location)
    [level] = study.levels().to_dict("records")
    assert [level[key] for key in ("value", "updated_mean", "before_mean")] == approx(
        [found["levels"]["loss"], after, before]
    )
    assert study.records()["conflict"].tolist() == [True, False]
    nodes = study.nodes(updated=True).set_index("node")["probability"]
    assert nodes["pump.generator_fails"] == approx(generator["mean"])

    made = desk.do(quantify.freeze, "final", run=SMALL)
    assert made.records.updated.metrics["loss"].mean == approx(after)
    book = load_workbook(io.BytesIO(export.export_bytes(caller, desk.do(quantify.current), ".xlsx")))
    assert dict(zip(*book["Updated levels"].values, strict=True))["updated_mean"] == approx(after)
    change = f"({(after / before - 1) * 100:+.0f} %)"
    assert change in run("records", "study", "--db", location, "--quantification", "final").out
    assert change in run("quantification", "show", "study", "final", "--db", location).out
    report = render_report(report_data(caller, made))
    assert change in report
    assert "Drill &lt;log&gt;" in report
    marked = [each.kind for each in drawings.tree_figures(desk.source.model, made) if "conflict]" in each.svg]
    assert marked == ["event tree", "fault tree"]


def test_records_with_no_weight_are_not_updated_with(run, caller, location, tmp_path):
    desk, steps = answered(caller, tmp_path / "files", DRILLS), []
    made = desk.do(quantify.current, run=replace(SMALL, progress=lambda *step: steps.append(step)))
    assert (made.records.updated, steps) == (None, [])
    assert "updated_mean" not in elicit.open_study("study", location).levels()
    run("records", "study", "--db", location, "--out", "updated.csv", code=1)
    assert not (tmp_path / "updated.csv").exists()


def test_the_next_round_asks_below_a_conflict_and_shows_the_record_as_it_was(caller, tmp_path):
    desk = answered(caller, tmp_path / "files", DRILLS + STARTS)
    desk.do(quantify.freeze, "first", run=SMALL)
    for names, code in (["drill"], Code.UNKNOWN_NAME), (["starts"], Code.CONFLICT):
        with pytest.raises(ElicitError) as refusal:
            desk.do(open_next_round, by_records=True, shown=names)
        assert refusal.value.code is code
    assert desk.do(open_next_round, by_records=True, shown=["drills"]).asked == 2
    desk.do(revise_study, starter(tmp_path / "new", DRILLS.replace("27", "26")))

    given = answering.my_assignment(desk.online(0))
    form = markup.questions(given.tiers, given.feedback, records=given.records)
    assert form.count("27 out of 29") == form.count("Drill &lt;log&gt;") == 2
    desk.do(set_language, desk.experts[1], "de")
    cells = [cell for sheet in desk.book(1).book for row in sheet.values for cell in row]
    assert sum("27 von 29" in str(cell) for cell in cells) == 2

    def shown(made):
        return [each.about for each in made.doubts if each.code == "records_shown"]

    assert shown(desk.do(quantify.current)) == [["drills"]]
    assert shown(desk.do(quantify.current, 1)) == []
    assert desk.do(quantify.confirm, "first") == []


def test_records_come_from_a_table_and_replace_none_unasked():
    content = Content({"model": {"records": {"old": {"of": "pump", "value": 0.1}}}})
    table = "Record;Subject;Events;Cases;Weight;Reason;Ship\nlog;pump;2;30;0,5;The same pump;Ann\n"
    [left_out] = take_records(content, table.encode(), "records.csv")
    log = {"of": "pump", "events": 2, "cases": 30, "weight": 0.5, "reason": "The same pump"}
    assert content.get(RECORDS) == {"old": {"of": "pump", "value": 0.1}, "log": log}
    assert "Ship" in left_out

    again = table.replace("log;", "old;").encode()
    for file, code in (again, Code.DUPLICATE), (template(), Code.MISSING), (b"a,b\n1,2\n", Code.NO_HEADER):
        with pytest.raises(ElicitError) as refusal:
            take_records(content, file, "records")
        assert refusal.value.code is code
    take_records(content, again, "records.csv", replacing=True)
    assert content.get(RECORDS) == {"old": log, "log": log}


def test_a_record_on_the_asked_input_is_also_given_on_the_scale_of_the_question(caller, tmp_path):
    desk = answered(caller, tmp_path / "files", "  cuts: {of: pump.power_cut, events: 3, cases: 40}\n")
    desk.do(open_next_round, shown=["cuts"])
    [record] = answering.my_assignment(desk.online(0)).records
    assert (record.direct, record.as_asked) == ([POWER], approx(7.5))
    assert "7.5" in record.text(direct=True)
