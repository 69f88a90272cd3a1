"""The intervals `panel` and `spread`, against brute force and simulated panels."""

import csv
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from elicit import risk
from elicit.analysis.answers.matrix import make_matrix
from elicit.analysis.levels.intervals import panel_intervals
from elicit.analysis.levels.node_rows import build_node_table
from elicit.analysis.levels.quantify import Run
from elicit.analysis.settings import AnalysisSettings
from elicit.authoring.reading.study_files import read_source
from elicit.stats.lean import lean_correlation
from elicit.store.database import Database
from elicit.study.answers import Response, State
from elicit.workflow.core.access import command_line
from elicit.workflow.results import quantify
from tests.conformance.coverage import MODELS, Case, Tally, measure, small_study, study_texts
from tests.conformance.panels import round_data_of
from tests.support import write_study

ONE, THREE, MIXED, TEN = MODELS


def data_of(model, answers, pooling="mean", weights=(), **settings):
    named = {f"{row:02}": each for row, each in enumerate(weights)}
    answers = np.reshape(answers, (len(answers), -1))
    return round_data_of(small_study(model, "common"), answers, AnalysisSettings(pooling, named, **settings))


def simulated(model, experts, lean, seed=1):
    case = Case(model, "common", 0.85, lean)
    return case.answers(case.scores(np.random.default_rng(seed), experts))


def panel_of(data):
    return panel_intervals(data, ["level"], 2000, 0).levels["level"]


def spread_of(data):
    rows = build_node_table(data).rows
    return risk.simulate(data.model, rows, method="spread", trials=20_000).metrics["level"]


@pytest.mark.parametrize("weights", [[1] * 9, [1, 2, 3, 1, 2, 3, 1, 2, 2]])
def test_the_jackknife_is_that_of_pseudo_values_worked_out_one_by_one(weights):
    answers, weights = simulated(MIXED, 9, 0.3), np.array(weights)

    def log_level(kept):
        return math.log(np.average(answers[kept], axis=0, weights=weights[kept]).prod())

    whole = log_level(list(range(9)))
    pseudo = [9 * whole - 8 * log_level([row for row in range(9) if row != out]) for out in range(9)]
    freedom = weights.sum() ** 2 / (weights**2).sum() - 1
    low, high = stats.t.interval(0.9, freedom, np.mean(pseudo), stats.sem(pseudo))
    longer = stats.sem(pseudo) * stats.skew(pseudo, bias=False) * (2 * 1.644854**2 + 1) / (6 * 3)
    found = panel_of(data_of(MIXED, answers, "weighted", weights))
    assert [found.p05, found.p50, found.p95] == pytest.approx(
        np.exp([low + min(longer, 0), whole, high + max(longer, 0)])
    )


def test_one_wild_answer_lifts_the_interval_no_higher_than_itself():
    answers = np.column_stack([[0.1] * 8, [1, 2, 1, 3, 2, 1, 2, 2000], [2] * 8])
    found = panel_of(data_of(MIXED, answers))
    assert found.p95 == pytest.approx(0.1 * 2000 * 2)
    assert 0.1 * 1 * 2 <= found.p05 < found.p50 / 10


def test_a_median_s_interval_stays_within_the_answers():
    found = panel_of(data_of(ONE, np.array([2, 3, 4, 5, 30, 35, 40, 45]) / 100, "median"))
    assert 0.02 <= found.p05 < 0.05
    assert 0.3 < found.p95 <= 0.45


def test_a_level_that_one_expert_holds_above_zero_is_resampled():
    found = panel_of(data_of(ONE, [0] * 7 + [0.4]))
    assert found.p05 == 0
    assert found.p95 == pytest.approx(
        3 * 0.4 / 8
    )  # the expert is drawn three times or less in 98.9 % of panels


def test_the_methods_of_the_first_release_keep_their_percentiles():
    answers = simulated(ONE, 8, 0)
    means = np.random.default_rng(5).choice(answers[:, 0], (100_000, 8)).mean(axis=1)
    found = panel_of(data_of(ONE, answers, methods_version=1))
    assert [found.p05, found.p95] == pytest.approx(np.quantile(means, [0.05, 0.95]), rel=0.03)


@pytest.mark.parametrize("pooling", ["mean", "median"])
@pytest.mark.slow
def test_both_intervals_cover_on_skewed_panels_of_eight(pooling):
    cases = [Case(model, "rare", 1.0, lean, pooling) for model in (ONE, MIXED) for lean in (0, 0.3)]
    tally = Tally()
    measure(tally, (), cases, 8, np.random.default_rng(7), panels=500, spreads=40)
    held, shares = tally.cells[()][8]
    assert len(held) == 500
    assert 0.85 <= np.mean(held) <= 0.95
    assert 0.85 <= np.mean(shares) <= 0.95


def test_spread_follows_the_weights():
    answers = np.array([2, 3, 4, 5, 6, 8, 10, 15, 20, 25, 30, 40]) / 100
    for weights in ([9] * 6 + [1] * 6, [1] * 6 + [9] * 6):
        found = spread_of(data_of(ONE, answers, "weighted", weights))
        assert found.mean == pytest.approx(np.average(answers, weights=weights), rel=0.11)


@pytest.mark.parametrize(("pooling", "pool"), [("median", np.median), ("geometric_mean", stats.gmean)])
def test_spread_follows_the_pooling_method(pooling, pool):
    answers = np.array([1, 2, 2, 3, 3, 4, 10, 25, 40, 60]) / 100
    data = data_of(ONE, answers, pooling)
    draws = risk.simulate(data.model, build_node_table(data).rows, method="spread", trials=50_000).samples
    assert pool(draws["level"]) == pytest.approx(pool(answers), rel=0.03)


@pytest.mark.parametrize("lean", [0, 0.3, 0.7])
def test_lean_is_measured(lean):
    answers = simulated(TEN, 200, lean)
    assert lean_correlation(answers, np.ones_like(answers)) == pytest.approx(lean, abs=0.05)


def test_what_chance_gives_a_small_panel_is_seldom_taken_for_lean():
    panels = [simulated(THREE, 8, 0, seed) for seed in range(200)]
    assert np.mean([lean_correlation(each, np.ones_like(each)) > 0 for each in panels]) < 0.25


def test_experts_who_barely_differ_do_not_tie_their_own_uncertainty_together(tmp_path):
    questions = ", ".join(
        f"{name}: {{text: How long, kind: quantiles, unit: h, feeds: {name}}}" for name in "ab"
    )
    source = read_source(
        write_study(
            tmp_path,
            f"format: 1\ntitle: Hours\ntiers: {{t: {{questions: {{{questions}}}}}}}",
            "format: 1\nparameters: {a: {value: 1}, b: {value: 1}}\nmetrics: {level: {formula: a * b}}",
        )
    )

    def leans(step):
        answers = (
            (str(expert), name, Response(State.ANSWERED, tuple(np.array([1, 4, 16]) * step**expert)))
            for expert in range(8)
            for name in source.questionnaire.questions
        )
        data = replace(round_data_of(source, []), matrix=make_matrix(source.questionnaire.questions, answers))
        return [row.lean_correlation for row in build_node_table(data).rows]

    assert max(leans(1.01)) < 0.01
    assert min(leans(2.0)) > 0.4


@pytest.fixture
def leaning(run):
    """A study whose twelve experts lean strongly. Gives a function that exports its node table."""
    source = small_study(THREE, "common")
    write_study("leaning", *study_texts(THREE, "common"))
    lines = [["expert", *source.questionnaire.questions]]
    lines += [
        [f"E{row}", *(f"{100 * each:.1f}" for each in own)]
        for row, own in enumerate(simulated(THREE, 12, 0.7))
    ]
    Path("answers.csv").write_text("\n".join(map(",".join, lines)), encoding="utf-8")
    run("study", "add", "leaning")
    run("round", "open", "leaning")
    run("ingest", "leaning", "answers.csv", "--consent-given", "Simulated answers need none.")
    run("round", "close", "leaning")

    def exported():
        run("export", "leaning", "--out", "nodes.csv")
        return risk.read_node_table("nodes.csv")

    return exported


def ends_from(run, table):
    found = run("risk", "simulate", "leaning/model.yaml", "--values", table, "--method", "spread", "--json")
    return [found.json["metrics"]["level"][name] for name in ("p05", "p95")]


def test_the_exported_table_gives_the_study_s_interval(run, leaning):
    assert all(0.5 < row.lean_correlation < 0.9 for row in leaning())
    with Database("elicit.sqlite") as database:
        found = quantify.current(command_line(database), "leaning", run=Run())
    [own] = [each.levels["level"] for each in found.uncertainty if each.method == "spread"]
    assert ends_from(run, "nodes.csv") == pytest.approx([own.p05, own.p95], rel=1e-9)


def test_lean_can_be_decided_and_a_table_without_it_is_drawn_independently(run, leaning):
    leaning()
    low, high = ends_from(run, "nodes.csv")
    with Path("nodes.csv").open(encoding="utf-8-sig") as stream, Path("old.csv").open("w") as old:
        rows = list(csv.DictReader(stream))
        writer = csv.DictWriter(
            old, [name for name in rows[0] if name != "lean_correlation"], extrasaction="ignore"
        )
        writer.writeheader()
        writer.writerows(rows)

    run("decide", "lean", "leaning", 0, "--reason", "The events are unrelated.")
    random = np.random.default_rng(0)
    independent = np.prod([row.distribution.draw(random, 100_000) for row in leaning()], axis=0)
    assert ends_from(run, "old.csv") == pytest.approx(np.quantile(independent, [0.05, 0.95]), rel=0.1)
    assert ends_from(run, "old.csv") == ends_from(run, "nodes.csv")
    assert high / low > 3 * np.divide(*np.quantile(independent, [0.95, 0.05]))

    run("decide", "lean", "leaning", 1, "--reason", "The cautious case.")
    together = np.prod([row.distribution.quantile([0.05, 0.95]) for row in leaning()], axis=0)
    assert ends_from(run, "nodes.csv") == pytest.approx(together, rel=0.15)
