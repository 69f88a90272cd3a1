"""Impact against brute force, and variance shares against Monte Carlo."""

import itertools

import numpy as np
import pytest
from scipy.optimize import brentq

from elicit.analysis.levels.impact import leave_out_impacts, top_by_variance, variance_shares
from elicit.analysis.levels.resampling import resample_panel
from elicit.demo.experts import typical_answers
from elicit.risk import evaluate, evaluate_arrays
from elicit.stats.simulated import simulate_panel
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.results import quantify
from elicit.workflow.results.analyse import analyse, worth_asking
from elicit.workflow.results.decisions import decide
from elicit.workflow.review import exclusions
from tests.support import ALARM, POWER, Desk, bundled


@pytest.fixture
def ropax(caller):
    source, desk = bundled("lashfire-ropax"), Desk(caller, "lashfire-ropax", 12)
    desk.matrix = simulate_panel(typical_answers(source.questionnaire, source.model), 12, seed=2)
    desk.matrix[0, list(desk.questions).index("extinguishment.tactics@closed/late_decision")] = 1
    desk.matrix[1, list(desk.questions).index("evacuation.shore_ratio@open/unsuccessful_suppression")] = 0.99
    desk.matrix[2] = np.minimum(desk.matrix[2] * 2 + 0.3, 1)
    desk.load(desk.matrix)
    return desk


def level_by_hand(desk, matrix):
    """The method written out for this one study, sharing no code with the workflow."""
    model, means = desk.source.model, dict(zip(desk.questions, np.nanmean(matrix, axis=0), strict=True))
    values = {name: node.probability for name, node in model.nodes.items() if node.formula is None}
    values |= {feed.node: means[name] for name, question in desk.questions.items() for feed in question.feeds}

    def gate(name, changes):
        return evaluate_arrays(model, values | changes, [name])[name][0]

    def scale(bases, name, target):
        factor = brentq(
            lambda f: gate(name, {node: min(f * base, 1) for node, base in bases.items()}) - target,
            0,
            1 / max(bases.values()),
            xtol=1e-13,
        )
        values.update({node: factor * base for node, base in bases.items()})

    for space in ("closed", "open", "weather"):
        late = [
            f"extinguishment.{name}@{space}/late_decision"
            for name in ("accessibility", "tactics", "lack_of_personnel")
        ]
        scale({name: values[name] for name in late}, f"extinguishment.manual@{space}/late_decision", 0.9)
        for context in (f"{space}/successful_suppression", f"{space}/unsuccessful_suppression"):
            sea = {
                name: value
                for name, value in values.items()
                if name.startswith("evacuation_at_sea") and name.endswith(context) and value < 1
            }
            target = means[f"evacuation.shore_ratio@{context}"] * gate(f"evacuation_at_sea@{context}", {})
            scale(
                {name.replace("at_sea", "at_shore"): value for name, value in sea.items()},
                f"evacuation_at_shore@{context}",
                target,
            )
    return evaluate(model, values).metrics["PLL"]


@pytest.mark.slow
def test_each_flag_s_impact_is_that_of_leaving_it_out(ropax):
    flags, whole = ropax.do(analyse).flags, level_by_hand(ropax, ropax.matrix)
    assert [abs(flag.impact) for flag in flags] == sorted((abs(flag.impact) for flag in flags), reverse=True)
    chosen = [flag for flag in flags if flag.expert in ropax.experts[:2] or flag.question is None] + flags[:3]
    assert {flag.question.title if flag.question else None for flag in chosen} >= {
        None,
        "Group's tactics fail",
        "Failure at shore against at sea",
    }
    for flag in chosen:
        matrix = ropax.matrix.copy()
        matrix[
            ropax.experts.index(flag.expert),
            list(ropax.questions).index(flag.question.id) if flag.question else slice(None),
        ] = np.nan
        assert flag.impact == pytest.approx(level_by_hand(ropax, matrix) / whole - 1, abs=1e-9)


@pytest.mark.parametrize("method", ["mean", "median", "log_odds"])
def test_impact_is_what_an_exclusion_then_does_even_when_too_few_are_left(desk, method):
    desk.load(
        [
            [value, value, value, value if value < 0.9 else np.nan, value]
            for value in (0.01, 0.02, 0.05, 0.06, 0.1, 0.9)
        ]
    )
    desk.do(decide, DecisionKind.POOLING, "", method, "To see")
    subjects = [(desk.experts[5], ALARM), (desk.experts[0], POWER), (desk.experts[1], None)]
    before = desk.do(quantify.current).levels[0].value
    for subject, impact in zip(subjects, leave_out_impacts(desk.round_data(), subjects, "loss"), strict=True):
        number = desk.do(exclusions.exclude, *subject, "To see")
        assert impact == pytest.approx(desk.do(quantify.current).levels[0].value / before - 1, abs=1e-12)
        desk.do(exclusions.undo_exclusion, number, "Seen")


@pytest.mark.slow
@pytest.mark.parametrize("method", ["mean", "median"])
def test_variance_shares_agree_with_resampling_one_question_at_a_time(ropax, method):
    ropax.do(decide, DecisionKind.POOLING, "", method, "To see")
    round_data, generator = ropax.round_data(), np.random.default_rng(1)
    shares = variance_shares(round_data, "PLL")
    variances = []
    for each in shares[:12]:
        column = round_data.matrix.columns[each.question.id].start
        # Sorted, since the panel is in the order of its random pseudonyms.
        drawn = generator.choice(np.sort(round_data.matrix.values[:, column]), (100_000, 12))
        values, counts = np.unique(getattr(np, method)(drawn, axis=1).round(12), return_counts=True)
        pooled = np.tile(round_data.pooled, (len(values), 1))
        pooled[:, column] = values
        variances.append(np.repeat(round_data.mapping.levels(pooled, ["PLL"])["PLL"], counts).var())
    ours = np.array([each.share for each in shares[:12]])
    assert ours / ours.sum() == pytest.approx(np.array(variances) / sum(variances), abs=0.02)
    assert sum(each.share for each in shares) == pytest.approx(1)
    chosen = [each.share for each in top_by_variance(shares)]
    assert sum(chosen[:-1]) < 0.8 <= sum(chosen)


def test_the_panel_interval_is_that_of_every_possible_resample(caller):
    desk, answers = Desk(caller, experts=5), np.array([0.02, 0.05, 0.1, 0.2, 0.4])
    desk.load([[value] * 5 for value in answers])
    p = answers[np.array(list(itertools.product(range(5), repeat=5)))].mean(axis=1)
    pump = 1 - (1 - p * 0.1) * (1 - p)
    every = 0.2 * (1 - (1 - p) ** 2) * (5000 * (1 - pump) + 2e6 * pump)
    drawn = resample_panel(desk.round_data(), ["loss"], 40_000, 1).levels["loss"]
    assert (drawn.mean(), drawn.std()) == pytest.approx((every.mean(), every.std()), rel=0.02)


def test_before_any_answer_the_published_key_nodes_are_worth_asking_about(caller):
    level, levers = Desk(caller, "lashfire-ropax", 1).do(worth_asking)
    found = {each.kind: each for each in levers}
    assert (level, levers[0].kind, levers[0].asked) == ("PLL", "first_response.accessibility", True)
    assert (levers[0].change, found["detection.bridge"].asked) == (pytest.approx(-0.0307, abs=1e-4), False)
