import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from elicit import ElicitError
from elicit.stats import Assessments, classical_model, normalise_shares, pool
from tests.stats.panels import rows
from tests.stats.peers import DELFT, cotopaxi, delft, published_score_errors
from tests.suite import scaled

NAN = np.nan
LEVELS = [0.05, 0.5, 0.95]
SKIPPED = [NAN] * 3


def quantiles_in(row):
    return [float(value) for name, value in row.items() if name[1:].isdigit() and value]


@pytest.mark.parametrize("name", DELFT)
def test_delft_studies_equal_the_published_scores(reference, name):
    errors = list(published_score_errors(reference, name))
    assert len(errors) == 15
    assert max(errors) <= 0.006


@pytest.mark.parametrize("name", DELFT)
def test_delft_studies_equal_anduryl(reference, name):
    study, result = delft(reference, name)
    for row in rows(reference / "panels/delft/expected_scores.csv", study=name):
        score = (
            result.pools[row["id"]]
            if row["kind"] == "pool"
            else result.experts[study.experts.index(row["id"])]
        )
        expected = [float(row[key]) for key in ("calibration", "information_seeds", "information_all")]
        assert [score.calibration, score.information, score.information_all] == pytest.approx(
            expected, rel=1e-6
        )
    for row in rows(reference / "panels/delft/expected_quantiles.csv", study=name):
        ours = result.pools[row["pool"]].quantiles[study.questions.index(row["item"])]
        assert ours == pytest.approx(quantiles_in(row), rel=1e-6, abs=0)


def test_cotopaxi_is_finite_despite_its_tie_and_equals_anduryl_elsewhere(reference):
    experts, _, result = cotopaxi(reference)
    for row in rows(reference / "panels/cotopaxi/expected.csv"):
        score = result.pools[row["id"]] if row["kind"] == "pool" else result.experts[experts.index(row["id"])]
        assert score.calibration == pytest.approx(float(row["calibration"]), rel=1e-6)
        if row["id"] != "E16":
            assert score.information == pytest.approx(float(row["information_seeds"]), rel=1e-6)
    expected = [quantiles_in(row) for row in rows(reference / "panels/cotopaxi/expected_quantiles.csv")]
    assert result.pools["equal"].quantiles == pytest.approx(np.array(expected), rel=1e-6)
    assert all(math.isfinite(score.combined) for score in (*result.experts, *result.pools.values()))
    assert all(np.isfinite(pooled.quantiles).all() for pooled in result.pools.values())
    assert "equal in 1 answer" in result.notes[0]


def test_cotopaxis_branch_groups_sum_to_one(reference):
    _, questions, result = cotopaxi(reference)
    groups = np.array([row["sum_group"] for row in questions])
    for pooled in result.pools.values():
        for group in set(groups) - {""}:
            assert normalise_shares(pooled.quantiles[groups == group, 1] / 100).shares.sum() == pytest.approx(
                1
            )
    before = normalise_shares(result.pools["equal"].quantiles[groups == "T03-T05", 1] / 100).total
    assert before == pytest.approx(0.897, abs=5e-4)


def test_scores_equal_the_formulas():
    # The range is 0 to 10, widened to -1 to 11. A true value on a quantile falls in the interval below.
    result = classical_model(Assessments(LEVELS, [[[0, 4, 10]] * 4], [4, 4, 2, 7]))
    chances = np.array([0.05, 0.45, 0.45, 0.05])
    assert result.experts[0].information == pytest.approx(stats.entropy(chances, [1, 4, 6, 1]))
    assert result.experts[0].calibration == pytest.approx(
        stats.chi2.sf(8 * stats.entropy([0, 3, 1, 0], chances), 3)
    )
    halved = classical_model(Assessments(LEVELS, [[[0, 4, 10]] * 4], [4, 4, 2, 7]), overshoot=0.5, power=0.5)
    assert halved.experts[0].information == pytest.approx(stats.entropy(chances, [5, 4, 6, 5]))
    assert halved.experts[0].calibration == pytest.approx(
        stats.chi2.sf(4 * stats.entropy([0, 3, 1, 0], chances), 3)
    )


def test_a_tie_counts_as_the_narrowest_interval():
    result = classical_model(Assessments(LEVELS, [[[0, 10, 10]], [[3, 3.5, 8]]], [5]))
    assert result.experts[0].information == pytest.approx(stats.entropy([5, 45, 45, 5], [1, 10, 0.5, 1]))


def test_equally_calibrated_experts_pass_the_cut_off_together(reference):
    result = cotopaxi(reference)[2]
    top = max(score.calibration for score in result.experts)
    twins = [index for index, score in enumerate(result.experts) if score.calibration == pytest.approx(top)]
    assert len(twins) == 2
    assert (result.pools["global_optimised"].expert_weights[twins] > 0).all()


def test_weights_go_into_pool(reference):
    result = delft(reference, "atcep")[1]
    answers = np.random.default_rng(0).random((5, 11))
    merit = [score.combined for score in result.experts]
    weights = result.pools["global_alpha0"].expert_weights
    assert pool(answers, "weighted", weights=weights) == pytest.approx(np.average(answers, 0, merit))
    by_item = result.pools["item_optimised"]
    assert by_item.expert_weights is None
    assert pool(answers, "weighted", weights=by_item.weights) == pytest.approx(
        (answers * by_item.weights).sum(0)
    )


def test_missing_answers_are_reported():
    quantiles = [[[1, 2, 3], SKIPPED, SKIPPED], [SKIPPED, [4, 5, 6], SKIPPED]]
    result = classical_model(Assessments(LEVELS, quantiles, [2.5, NAN, NAN]))
    assert result.experts[1].calibration is None
    assert result.pools["equal"].quantiles[1].tolist() == [4, 5, 6]
    assert np.isnan(result.pools["global_alpha0"].quantiles[1]).all()
    notes = " ".join(result.notes)
    assert "only one to include the 1 expert who" in notes
    assert "pool global_alpha0 has no result for 1 question" in notes


ANSWER = st.lists(st.integers(1, 6), min_size=3, max_size=3).map(sorted) | st.just(SKIPPED)


@given(st.lists(st.lists(ANSWER, min_size=3, max_size=3), max_size=3), st.integers(1, 6), st.booleans())
@settings(max_examples=scaled(100), derandomize=True, deadline=None, database=None)
def test_ties_and_gaps_give_finite_pools_among_the_answers(others, truth, logarithmic):
    quantiles = np.array([[[1, 2, 4], [2, 2, 2], SKIPPED], *others], dtype=float)
    result = classical_model(Assessments(LEVELS, quantiles, [truth, 2, NAN], logarithmic))
    for pooled in result.pools.values():
        assert 0 <= pooled.calibration <= 1
        assert 0 <= pooled.information < math.inf
        assert not (pooled.quantiles < np.fmin.reduce(quantiles) - 1e-9).any()
        assert not (pooled.quantiles > np.fmax.reduce(quantiles) + 1e-9).any()
    assert result.pools["global_optimised"].combined >= result.pools["global_alpha0"].combined - 1e-12


@pytest.mark.parametrize(
    ("quantiles", "truths", "logarithmic", "cause"),
    [
        ([[[1, 2, 3]]], [NAN], False, "No seed question"),
        (np.empty((0, 1, 3)), [1], False, "No seed question"),
        ([[[1, 2, 3]]], [1, 2], False, "one true value"),
        ([[[1, 2, 3]]], [0], True, "Question 1 has a logarithmic"),
        ([[[1, 2, 3], [3, 2, 1]]], [1, 2], False, "expert 1, question 2 are out of order"),
        ([[[2, 2, 2]]], [2], False, "No expert earns"),
    ],
)
def test_refusals(quantiles, truths, logarithmic, cause):
    with pytest.raises(ElicitError, match=cause):
        classical_model(Assessments(LEVELS, quantiles, truths, logarithmic))
