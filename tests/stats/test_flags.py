import numpy as np
import pytest

from elicit import ElicitError
from elicit.stats import Flag, FlagRules, find_flags
from elicit.stats.quantity_flags import far_out
from elicit.stats.simulated import simulate_panel
from tests.stats.panels import flag_rates, replicats
from tests.suite import scaled

PANEL = np.array([2, 2, 2, 5, 5, 5, 10, 10])


def flags_of(counts, out_of=100, **rules):
    return find_flags(np.array(counts, dtype=float)[:, None] / out_of, out_of, FlagRules(**rules))


def kinds_of(row):
    """The flags on a ninth expert as a whole, beside eight whose medians are 5, 10, 15, 20, 5, 10 ..."""
    matrix = np.vstack([np.outer(PANEL, np.arange(len(row)) % 4 + 1), row]) / 100
    return [(flag.expert, flag.kind) for flag in find_flags(matrix, 100) if flag.question is None]


@pytest.mark.parametrize("lean", [0, 0.3])
@pytest.mark.slow
def test_rates_on_simulated_panels(reference, lean):
    rates = flag_rates(reference, panels=100, lean=lean)
    assert rates["honest answers"] <= 0.02
    assert rates["honest experts"] <= 0.05
    assert rates["reversed answers"] >= 0.85
    assert rates["reversed_scale"] >= 0.95
    assert rates["fractions"] >= 0.95


def test_real_fractions_are_flagged(reference):
    matrix, experts, claims = replicats(reference, 1)
    flags = find_flags(matrix, 100)
    reasons = {claims[flag.question]: flag.reason for flag in flags if experts[flag.expert] == "E06"}
    assert set(reasons) == {"100", "102"}
    assert all("fraction, meaning 30" in reason for reason in reasons.values())
    assert all(flag.question is not None for flag in flags)
    assert len(flags) == 17


def test_the_reason_is_in_counts():
    reason = "Answered 90 out of 100 where the panel's middle half is 2 to 10."
    assert flags_of([*PANEL, 90]) == (
        Flag(8, 0, "outlier", f"{reason} May have counted successes, not failures."),
    )


def test_a_panel_on_one_round_number_tolerates_neighbours():
    assert not flags_of([20] * 9 + [30, 10])
    assert not flags_of([1] * 9 + [10])
    assert len(flags_of([1] * 9 + [11])) == 1


def test_rare_events_are_judged_by_ratio():
    assert [flag.expert for flag in flags_of([1, 1, 2, 2, 2, 2, 2, 3, 3, 40], 1000)] == [9]
    assert not flags_of([1, 1, 2, 2, 2, 2, 2, 3, 3, 40], 1000, ratio=50)
    counts = np.array([0] * 9 + [9])
    flags = find_flags(np.column_stack([counts / 100, counts / 100_000]), [100, 100_000])
    assert [flag.question for flag in flags] == [1]
    assert flags[0].reason == "Answered 9 out of 100000 where the panel's middle half is 0."


@pytest.mark.parametrize("out_of", [100, 1000, 100_000])
def test_the_same_probabilities_are_outliers_out_of_any_number(out_of):
    shares = np.array([0.1, 0.1, 0.1, 0.2, 0.1, 0.2, 0.1, 0.1, 8, 9]) / 100
    for asked in (shares, 1 - shares):
        assert [flag.expert for flag in flags_of(asked * out_of, out_of)] == [8, 9]
    assert not flags_of(shares * out_of, out_of, rare_from=out_of + 1)


def rough_panels(seed):
    """Questions in columns, with ties, heavy tails, gaps and values of every size. No answer is 0 or N."""
    random = np.random.default_rng(seed)
    shape = (random.integers(3, 20), 30)
    log_odds = random.normal(0, 4, shape[1]) + random.standard_t(2, shape) * (random.random(shape) < 0.5)
    values = np.clip(np.round(1 / (1 + np.exp(-log_odds.clip(-20, 20))), random.integers(2, 5)), 1e-4, 0.9999)
    values[3:][random.random(shape)[3:] < 0.1] = np.nan
    return values


def outliers(values, out_of):
    return {(each.expert, each.question) for each in find_flags(values, out_of) if each.kind == "outlier"}


def test_outliers_depend_neither_on_out_of_nor_on_the_direction_and_lie_outside_the_middle_half():
    seen = 0
    for seed in range(scaled(100)):
        values = rough_panels(seed)
        found, (q1, q3) = outliers(values, 100), np.nanquantile(values, [0.25, 0.75], axis=0)
        assert all(outliers(values, out_of) == found for out_of in (10, 1000, 10**6)), seed
        assert outliers(1 - values, 100) == found, seed
        assert not any(q1[column] <= values[row, column] <= q3[column] for row, column in found), seed
        seen += len(found)
    assert seen


def test_no_quantity_or_rating_in_the_middle_half_is_an_outlier_and_the_unit_does_not_matter():
    random, seen = np.random.default_rng(1), 0
    for _ in range(scaled(500)):
        size = random.integers(3, 15)
        usual = random.random(size) < 0.6
        quantities = np.where(usual, random.choice([0, 3]), random.lognormal(2, 2, size))
        ratings = np.where(usual, 1, random.integers(1, 8, size))
        far = far_out(quantities, FlagRules())
        assert (far == far_out(quantities * 3600, FlagRules())).all()
        for answers, found in (
            (quantities, far),
            (ratings, far_out(ratings, FlagRules(), width=6, ordinal=True)),
        ):
            q1, q3 = np.quantile(answers, [0.25, 0.75])
            assert not (found & (q1 <= answers) & (answers <= q3)).any(), answers
            seen += found.sum()
    assert seen


def test_only_a_rating_beyond_the_next_point_is_an_outlier():
    found = far_out(np.array([1.0] * 9 + [2, 3]), FlagRules(), width=2, ordinal=True)
    assert np.flatnonzero(found).tolist() == [10]


@pytest.mark.parametrize("rule", [{"distance": 9}, {"gap": 90}, {"mad_floor": 3}, {"minimum_answers": 10}])
def test_each_threshold_acts(rule):
    assert not flags_of([*PANEL, 90], **rule)


@pytest.mark.parametrize(
    ("row", "kind"),
    [
        ([95, 90, 85, 80, 95, 90], "reversed_scale"),
        ([95, 90, 85], "reversed_scale"),
        ([0.05, 0.1, 0.15, 0.2, 0, 0.1], "fractions"),
        ([50] * 6, "same_value"),
        ([0] * 6, "same_value"),
        ([30, 45, 50, 60, 30, 45], "lean"),
        ([90, 10, 15, 20, 80, 95, 15, 20], "many_outliers"),
    ],
)
def test_each_kind_of_flag_on_an_expert(row, kind):
    assert kinds_of(row) == [(8, kind)]


@pytest.mark.parametrize(
    "row", [[95, 90], [50] * 2, [10] * 4, [6, 12, 18, 25, 6, 12], [90, 10, 15, 20, 5, 10]]
)
def test_too_little_evidence_flags_no_expert(row):
    assert kinds_of(row) == []


def test_tiny_panels():
    assert not flags_of([2, 90])
    assert not flags_of([5, 5, 30])
    assert "the median of 3 answers is 3" in flags_of([2, 3, 90])[0].reason
    for matrix in (np.empty((0, 4)), np.empty((4, 0)), np.full((4, 6), np.nan), np.zeros((9, 9)), [[0.5]]):
        assert find_flags(matrix, 100) == ()


def test_refusals_to_answer_change_nothing():
    matrix = simulate_panel(np.linspace(0.02, 0.6, 40), 12, seed=1)
    flags = find_flags(matrix, 100)
    assert flags
    assert find_flags(np.pad(matrix, (0, 3), constant_values=np.nan), 100) == flags


@pytest.mark.parametrize(
    "rule",
    [
        {"distance": 0},
        {"distance": np.inf},
        {"gap": np.nan},
        {"gap": "10"},
        {"ratio": True},
        {"lean_share": 90},
        {"minimum_answers": 3.5},
    ],
)
def test_bad_rules_are_refused_by_name(rule):
    with pytest.raises(ElicitError, match=f"{next(iter(rule))} is .* Give a"):
        FlagRules(**rule)


def test_counts_and_a_wrong_out_of_are_refused():
    with pytest.raises(ElicitError, match="Divide counts"):
        find_flags([[12.0]], 100)
    with pytest.raises(ElicitError, match="one per question"):
        find_flags([[0.1]], [100, 100])
