"""From answers to node values and safety levels, against hand arithmetic and the published model."""

import json
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import stats

from elicit.analysis.levels.comparison import compare_quantifications
from elicit.analysis.levels.quantify import Run
from elicit.authoring.reading.study_files import read_source
from elicit.demo.experts import typical_answers
from elicit.errors import ElicitError
from elicit.risk import evaluate, read_node_table, simulate, values_of
from elicit.risk.formats.open_psa.writing import identifier
from elicit.stats.simulated import simulate_panel
from elicit.store.tables import Answer
from elicit.workflow.core.access import changing
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.results import quantify
from elicit.workflow.results.analyse import analyse
from elicit.workflow.results.decisions import decide, decisions, take_back
from elicit.workflow.results.export import export
from elicit.workflow.review import exclusions
from elicit.workflow.rounds import rounds
from elicit.workflow.studies.studies import update_study
from tests.plain_distributions import valve_mean
from tests.support import ALARM, DAY, KINDS, KINDS_MODEL, POWER, Desk, bundled, kinds_answers, write_study

SMALL = Run(seed=3, trials=400, panels=200)
LATE = "closed/late_decision"
GROUP = [f"extinguishment.{name}@{LATE}" for name in ("accessibility", "tactics", "lack_of_personnel")]
ANSWERS = np.array([0.01, 0.02, 0.05, 0.06, 0.1, 0.6])


def typical():
    source = bundled("lashfire-ropax")
    return typical_answers(source.questionnaire, source.model)


@pytest.fixture
def ropax(caller):
    desk = Desk(caller, "lashfire-ropax", 10)
    desk.matrix = simulate_panel(typical(), 10, seed=5)
    desk.load(desk.matrix)
    return desk


@pytest.fixture
def answered(desk):
    desk.load([[value] * 5 for value in ANSWERS])
    return desk


def nodes(desk):
    return {row.node: row for row in desk.do(quantify.current).nodes}


def test_the_starter_by_hand(answered):
    p = ANSWERS.mean()
    gate, pump = 1 - (1 - p) ** 2, 1 - (1 - p * 0.1) * (1 - p)
    assert answered.do(quantify.current).levels[0].value == pytest.approx(
        0.2 * gate * (5000 * (1 - pump) + 2e6 * pump)
    )


def test_answers_like_the_published_ones_lead_back_to_the_published_model(caller):
    desk = Desk(caller, "lashfire-ropax", 5)
    desk.load([typical()] * 5)
    quantification = desk.do(quantify.current)
    assert [level.value / level.published for level in quantification.levels] == pytest.approx(
        [1] * 4, abs=0.01
    )
    moved = {
        row.node
        for row in quantification.nodes
        if abs(row.probability - row.provenance["model_probability"]) > 0.0012
    }
    assert moved == {"decision.late_implementation@open/early_detection"}  # the published slip


def test_the_adjustments_do_what_the_method_says(ropax):
    rows, means = nodes(ropax), dict(zip(ropax.questions, ropax.matrix.mean(axis=0), strict=True))
    value = {name: row.probability for name, row in rows.items()}
    equipment = value[f"extinguishment.equipment@{LATE}"]
    assert 1 - (1 - equipment) * np.prod([1 - value[name] for name in GROUP]) == pytest.approx(0.9, abs=1e-10)
    assert [value[name] / means[name] for name in GROUP] == pytest.approx([rows[GROUP[0]].factor] * 3)
    assert equipment == pytest.approx(means["extinguishment.equipment@closed/early_decision"])
    tops = evaluate(ropax.source.model, value).top_events
    for name, ratio in means.items():
        if name.startswith("evacuation.shore_ratio"):
            context = name.partition("@")[2]
            assert tops[f"evacuation_at_shore@{context}"] / tops[
                f"evacuation_at_sea@{context}"
            ] == pytest.approx(ratio)
    shore = [name for name in rows if name.startswith("evacuation_at_shore")]
    stays = [name for name in shore if ".critical_zone_impact" in name and "partly" not in name]
    assert [value[name] for name in stays] == [1, 1]
    for name in set(shore) - set(stays):
        sea = name.replace("at_shore", "at_sea")
        assert (value[name], rows[name].draw) == (
            pytest.approx(value[sea] * rows[name].factor),
            rows[sea].draw,
        )
    adjusted = {name for name, row in rows.items() if row.source == "adjusted"}
    assert adjusted == (set(shore) - set(stays)) | {
        name.replace("closed", space) for name in GROUP for space in ("closed", "open", "weather")
    }
    assert all(rows[name].provenance["adjustment"] for name in adjusted)
    assert value["detection.detector_failure@closed"] == 0.001  # asked, but not used


def test_a_group_with_too_few_answers_keeps_the_model_s_values_as_a_whole(caller):
    desk = Desk(caller, "lashfire-ropax", 5)
    matrix = np.array([typical()] * 5) * 0.9
    matrix[0, list(desk.questions).index(GROUP[0])] = np.nan
    desk.load(matrix)
    rows = nodes(desk)
    assert [rows[name].probability for name in GROUP] == [0.61, 0.539, 0.399]
    assert all("is kept" in rows[name].provenance["note"] for name in GROUP)


def test_an_unreachable_target_is_refused_and_can_be_decided_away(caller):
    desk = Desk(caller, "lashfire-ropax", 5)
    desk.load(
        [[0 if name in GROUP else value for name, value in zip(desk.questions, typical(), strict=True)]] * 5
    )
    with pytest.raises(ElicitError, match=f"late_decision@{LATE} cannot reach"):
        nodes(desk)
    assert "cannot reach" in desk.do(analyse).notes[0]
    desk.do(decide, DecisionKind.ADJUSTMENT, "late_decision", None, "The panel is believed")
    assert [(nodes(desk)[name].probability, nodes(desk)[name].source) for name in GROUP] == [(0, "panel")] * 3


def test_overrides_and_targets_go_through_the_adjustments(ropax):
    ropax.do(decide, DecisionKind.OVERRIDE, GROUP[0], 0.5, "Measured")
    ropax.do(decide, DecisionKind.ADJUSTMENT, f"late_decision@{LATE}", 0.8, "Drills")
    ropax.do(
        decide,
        DecisionKind.OVERRIDE,
        "evacuation_at_sea.communication@closed/successful_suppression",
        0.4,
        "Measured",
    )
    rows = nodes(ropax)
    gates = evaluate(ropax.source.model, {name: row.probability for name, row in rows.items()}).gates
    assert (rows[GROUP[0]].probability, rows[GROUP[0]].source) == (0.5, "override")
    assert (
        gates[f"extinguishment.manual@{LATE}"],
        gates["extinguishment.manual@open/late_decision"],
    ) == pytest.approx((0.8, 0.9))
    shore = rows["evacuation_at_shore.communication@closed/successful_suppression"]
    assert shore.probability == pytest.approx(0.4 * shore.factor)


def test_too_few_answers_keep_the_model_s_value_unless_a_person_decides(desk):
    desk.load([[0.4, 0.4, 0.4, 0.4], [0.4, 0.4, 0.4, 0.4], [0.7, 0.7, 0.7, np.nan]], list(desk.questions)[:4])
    assert (nodes(desk)[ALARM].probability, nodes(desk)[ALARM].provenance["grade"]) == (0.05, "insufficient")
    for question in (ALARM, POWER):
        desk.do(decide, DecisionKind.EVIDENCE, question, True, "Only three know")
    rows = nodes(desk)
    assert (rows[ALARM].probability, rows[DAY].probability, rows[POWER].probability) == (
        pytest.approx(0.5),
        0.05,
        0.2,
    )
    assert (rows[ALARM].distribution, rows[ALARM].provenance["q1"], rows[POWER].provenance["mean"]) == (
        "",
        None,
        None,
    )


def test_pooling_methods_weights_and_fits_are_decisions(answered):
    desk = answered
    expected = {
        "median": np.median(ANSWERS),
        "geometric_mean": stats.gmean(ANSWERS),
        "weighted": np.average(ANSWERS, weights=range(6)),
    }
    with pytest.raises(ElicitError, match="There is no weight for"):
        desk.do(decide, DecisionKind.POOLING, "", "weighted", "By experience")
    desk.do(decide, DecisionKind.WEIGHTS, "", dict(zip(desk.experts, range(6), strict=True)), "By experience")
    desk.do(decide, DecisionKind.EVIDENCE, ALARM, True, "These weights amount to four experts")
    for method, value in expected.items():
        desk.do(decide, DecisionKind.POOLING, "", method, "To see")
        assert nodes(desk)[ALARM].probability == pytest.approx(value)
    desk.do(take_back, DecisionKind.POOLING, "", "Back to the plan")
    desk.do(decide, DecisionKind.FIT, ALARM, "uniform", "Simplest")
    assert (nodes(desk)[ALARM].probability, nodes(desk)[ALARM].distribution[:7]) == (
        pytest.approx(ANSWERS.mean()),
        "uniform",
    )
    assert [each.matter for each in desk.do(decisions) if each.in_force] == ["weights", "evidence", "fit"]
    with pytest.raises(ElicitError, match="without an expert's name or pseudonym"):
        desk.do(decide, DecisionKind.OVERRIDE, ALARM, 0.1, f"{desk.experts[0]} is right")


def test_a_quantification_stays_as_it_was_and_is_confirmed(answered, tmp_path):
    desk = answered
    frozen = desk.do(quantify.freeze, "first", run=SMALL)
    desk.answer(0, ALARM, 99)
    desk.do(exclusions.exclude, desk.experts[1], None, "Left")
    desk.do(decide, DecisionKind.POOLING, "", "median", "To see")
    desk.do(
        update_study,
        read_source(
            write_study(
                tmp_path,
                desk.source.questionnaire.text,
                desk.source.model.text().replace("2000000", "3000000"),
            )
        ),
    )
    desk.do(rounds.close_round)
    assert desk.do(quantify.frozen_quantification, "first") == frozen
    assert desk.do(quantify.confirm, "first") == []
    both = compare_quantifications(frozen, desk.do(quantify.freeze, "second", run=SMALL))
    assert (len(both.nodes), len(both.settings)) == (6, 3)
    with pytest.raises(ElicitError, match="cannot change"):
        desk.do(quantify.freeze, "first")


def test_confirming_finds_an_answer_that_was_tampered_with(answered):
    answered.do(quantify.freeze, "first", run=SMALL)
    with changing(answered.caller, answered.study) as ledger:
        ledger.blank(Answer, {"value": 0.011}, pseudonym=answered.experts[0], question=POWER)
    assert any(
        line.startswith(f"node {POWER} probability") for line in answered.do(quantify.confirm, "first")
    )


@pytest.mark.slow
@pytest.mark.parametrize("suffix", [".csv", ".json", ".xlsx"])
def test_the_node_table_alone_gives_the_same_levels_and_intervals(ropax, tmp_path, suffix):
    quantification, model = ropax.do(quantify.freeze, "first", run=SMALL), ropax.source.model
    export(ropax.caller, quantification, file := tmp_path / f"nodes{suffix}")
    rows = read_node_table(file)
    assert evaluate(model, values_of(model, rows)).metrics == pytest.approx(
        {each.name: each.value for each in quantification.levels}, rel=1e-12
    )
    for each in quantification.uncertainty[:2]:
        again = simulate(model, rows, method=each.method, trials=SMALL.trials, seed=SMALL.seed).metrics["PLL"]
        assert (again.p05, again.p95) == pytest.approx(
            (each.levels["PLL"].p05, each.levels["PLL"].p95), rel=1e-9
        )
    assert {row.provenance["provisional"] for row in rows} == {"yes"}
    assert not any(name in repr(rows) + file.read_text(errors="replace") for name in ropax.experts)


def test_scram_computes_our_top_events_from_the_export(ropax, tmp_path, program):
    quantification = ropax.do(quantify.current)
    export(ropax.caller, quantification, tmp_path / "model.xml")
    command = [
        program("scram"),
        "--bdd",
        "--probability",
        "true",
        "--limit-order",
        "1",
        tmp_path / "model.xml",
        "-o",
        tmp_path / "out.xml",
    ]
    subprocess.run(command, check=True, capture_output=True)
    theirs = {
        each.get("name"): float(each.get("probability"))
        for each in ElementTree.parse(tmp_path / "out.xml").iter("sum-of-products")
    }
    ours = evaluate(
        ropax.source.model, values_of(ropax.source.model, quantification.node_values())
    ).top_events
    ours = {identifier(name): value for name, value in ours.items() if not name.startswith("ignition")}
    assert len(ours) == 42
    assert {name: theirs.get(name) for name in ours} == pytest.approx(ours, rel=1e-5)


@pytest.fixture
def kinds(caller, tmp_path):
    desk = Desk(caller, read_source(write_study(tmp_path, KINDS, KINDS_MODEL)))
    for expert in range(6):
        assert desk.hand_in(desk.book(expert).fill(kinds_answers(expert))).problems == []
    return desk


def test_every_kind_of_question_reaches_the_export(kinds, tmp_path):
    kinds.do(decide, DecisionKind.EVIDENCE, "all", True, "Weights by performance rest on few experts")
    quantification = kinds.do(quantify.freeze, "all", run=SMALL)
    value = {row.node: row.probability for row in quantification.nodes}
    assert [value[f"fire.{name}"] for name in ("ignites", "spreads", "valve")] == pytest.approx(
        [0.125, 0.25, valve_mean(6)]
    )
    assert value["leak.large"] == pytest.approx(0.125)
    export(kinds.caller, quantification, file := tmp_path / "out.json")
    rows = {(row["question"], row["part"]): row for row in json.loads(file.read_text())["questions"]}
    assert rows["t.causes", "rust"]["pooled"] == pytest.approx(7 / 6)
    assert (rows["t.hours", "q50"]["unit"], 10 < rows["t.hours", "q50"]["pooled"] < 15) == ("hours", True)
    assert {"performance", "item", "linear"} <= set(quantification.by_pooling)
    assert kinds.do(quantify.confirm, "all") == []


@pytest.mark.slow
@pytest.mark.parametrize("method", ["median", "log_odds", "performance", "item", "linear"])
def test_pooled_shares_sum_to_one_under_every_method(kinds, method):
    kinds.do(decide, DecisionKind.POOLING, "", method, "To see")
    kinds.do(decide, DecisionKind.EVIDENCE, "all", True, "Weights by performance rest on few experts")
    quantification = kinds.do(quantify.current, run=replace(SMALL, panels=20))
    shares = [row for row in quantification.nodes if row.node.startswith("leak.")]
    assert (sum(row.probability for row in shares), {row.source for row in shares}) == (
        pytest.approx(1),
        {"panel"},
    )
    assert all(each.levels["loss"].p05 < each.levels["loss"].p95 for each in quantification.uncertainty)
