"""Each expert's curve, their mixture, and the table of percentiles, against SciPy and brute force."""

import math

import numpy as np
import pytest
from scipy import special, stats

from elicit import ElicitError
from elicit.distributions import Constant, Percentiles, parse_distribution
from elicit.stats import pool_quantiles
from elicit.stats.curves import classical_curves, even_curves, single_numbers, stated_curves
from elicit.stats.mixtures import Pools
from tests.suite import scaled

pytestmark = pytest.mark.filterwarnings("error")

THREE, ASKED = np.array([0.05, 0.5, 0.95]), np.array([0.001, 0.05, 0.3, 0.5, 0.83, 0.95, 0.999])
ANY, POSITIVE = (-math.inf, math.inf), (0, math.inf)
SCORES = special.ndtri((np.arange(100_000) + 0.5) / 100_000)


def curves(rows, limits=POSITIVE, levels=THREE, **options):
    return stated_curves(levels, np.array(rows, dtype=float), limits, **options)


@pytest.mark.parametrize(
    ("peer", "limits", "options"),
    [
        (stats.norm(-3e12, 2e11), ANY, {}),
        (stats.lognorm(0.4, scale=1e-30), POSITIVE, {"logarithmic": True}),
        (stats.johnsonsb(1, 0.8), (0, 1), {"probabilities": True}),  # the logit-normal
    ],
)
@pytest.mark.parametrize("levels", [THREE, np.array([0.17, 0.9])])
def test_the_quantiles_of_a_normal_give_that_normal(peer, limits, options, levels):
    found = curves([peer.ppf(levels)], limits, levels, **options)
    assert found.quantiles(ASKED)[0] == pytest.approx(peer.ppf(ASKED), rel=1e-9, abs=0)
    assert found.cdf(peer.ppf(ASKED))[0] == pytest.approx(ASKED)
    assert found.means[0] == pytest.approx(peer.mean(), rel=1e-6, abs=0)
    above = peer.ppf(special.ndtr(SCORES[special.ndtri(levels[-1]) < SCORES])).sum() / SCORES.size
    assert found.unstated[0] == pytest.approx(above, rel=1e-3, abs=0)


def by_hand(levels, row, limits, there, back, top):
    """Equally likely values of one expert's distribution."""
    scores, heights = special.ndtri(levels), there(row)
    slopes = np.diff(heights) / np.diff(scores)
    beyond = slopes[0] * np.minimum(SCORES - scores[0], 0) + slopes[-1] * np.maximum(SCORES - scores[-1], 0)
    return np.clip(
        back(np.interp(SCORES, scores, heights) + beyond), limits[0], min(limits[1], top * row[-1])
    )


def odd_panel(random):
    """Few distinct numbers give ties, within an answer and between experts, and answers at a limit."""
    levels = [THREE, np.array([0.05, 0.25, 0.5, 0.75, 0.95]), np.array([0.05, 0.17, 0.83, 0.95])][
        random.integers(3)
    ]
    size, shape = 10.0 ** random.choice([-40, 0, 0, 40]), (random.integers(1, 8), len(levels))
    plain, kind = (np.asarray, np.asarray, math.inf), random.integers(3)
    if kind == 0:
        rows, limits = np.sort(random.choice([0, 0.01, 0.1, 0.2, 0.5, 0.99, 1], shape)), (0, 1)
        scales = [plain if {0, 1} & {*row} else (special.logit, special.expit, math.inf) for row in rows]
    elif kind == 1:
        rows, limits = size * np.sort(random.choice([0.01, 1, 2, 5, 30, 1e4], shape)), POSITIVE
        scales = [(np.log, np.exp, 20)] * len(rows)
    else:
        rows, limits = size * np.sort(random.choice([-5, -1, 0, 2, 3, 10], shape)), (-5 * size, 12 * size)
        rows[0, 0] = -5 * size
        scales = [(np.asarray, np.asarray, math.nan)] * len(rows)
    weights = random.choice([0, 1, 1, 3.5], len(rows))
    weights[0] += 1
    values = np.array([by_hand(levels, row, limits, *scale) for row, scale in zip(rows, scales, strict=True)])
    return curves(rows, limits, levels, probabilities=kind == 0, logarithmic=kind == 1), weights, values


def test_odd_panels_pool_as_by_brute_force():
    for seed in range(scaled(40)):
        found, weights, values = odd_panel(np.random.default_rng(seed))
        tiny = 1e-4 * np.abs(values).mean()
        assert found.means == pytest.approx(values.mean(axis=1), rel=2e-3, abs=tiny), seed
        order = np.argsort(values, axis=None)
        reached = np.cumsum(np.repeat(weights, SCORES.size)[order]) / (weights.sum() * SCORES.size)
        low, high = (values.ravel()[order[np.searchsorted(reached, ASKED + by)]] for by in (-5e-5, 5e-5))
        pools = Pools(found)
        table = pools.distribution(weights)
        for quantiles, slack in (
            (pools.quantiles(ASKED, weights[None])[0], 1e-4),
            (table.quantile(ASKED), 0.02),
        ):
            room = slack * (np.abs(quantiles) + 10 * tiny)
            assert ((low - room <= quantiles) & (quantiles <= high + room)).all(), seed
        mean = np.average(values.mean(axis=1), weights=weights)
        assert table.mean() == pytest.approx(mean, rel=0.01, abs=30 * tiny), seed
        assert parse_distribution(str(table)) == table


def test_weights_of_zero():
    pools = Pools(curves([[1, 2, 3], [4, 5, 9], [6, 7, 8]]))
    found = pools.quantiles(THREE, np.array([[0, 2.0, 0], [0, 0, 0]]))
    assert found[0] == pytest.approx([4, 5, 9])
    assert np.isnan(found[1]).all()


def test_many_panels_at_once_give_what_each_gives_alone():
    pools, weights = (
        Pools(curves([[1, 2, 30], [4, 5, 9], [6, 70, 80]])),
        np.random.default_rng(0).random((600, 3)),
    )
    alone = [pools.quantiles(THREE, row[None])[0] for row in weights[::60]]
    assert pools.quantiles(THREE, weights)[::60] == pytest.approx(np.array(alone), rel=1e-3)


@pytest.mark.parametrize("numbers", [[3], [1, 2], [5, 1, 1, 9], [0, 0, 0, 7, 8], [-1e90, 0, 1e-90, 1e90]])
def test_the_median_of_single_numbers_is_the_ordinary_one(numbers):
    found = Pools(single_numbers(np.array(numbers, dtype=float))).quantiles(
        THREE[1:2], np.ones((1, len(numbers)))
    )
    assert found[0, 0] == pytest.approx(np.median(numbers), rel=1e-12, abs=0)


@pytest.mark.parametrize("value", [0, 1e-200, 7])
def test_equal_answers_give_a_constant(value):
    assert Pools(curves([[value] * 3] * 2)).distribution(np.ones(2)) == Constant(value)


@pytest.mark.parametrize("logarithmic", [False, True])
def test_classical_curves_give_the_linear_pool(logarithmic):
    rows, weights = np.array([[1, 2, 30], [4, 5, 9], [6, 70, 80.0]]), np.array([[1, 2, 0.5]])
    found = Pools(classical_curves(THREE, rows, ANY, logarithmic=logarithmic)).quantiles(THREE, weights)
    assert found == pytest.approx(pool_quantiles(THREE, rows, weights=weights, logarithmic=logarithmic))


def test_even_curves_are_histograms_even_with_an_empty_bin():
    peer = stats.rv_histogram(([2, 0, 3], [0, 1, 4, 10]), density=False)
    found = even_curves(np.array([[0, 0.4, 0.4, 1]]), np.array([[0, 1, 4, 10.0]]))
    assert found.quantiles(ASKED)[0] == pytest.approx(peer.ppf(ASKED))
    assert found.cdf(np.arange(-1.0, 12))[0] == pytest.approx(peer.cdf(np.arange(-1, 12)))
    assert found.means[0] == pytest.approx(peer.mean())


@pytest.mark.parametrize("peer", [stats.norm(-1, 3), stats.lognorm(1.4, scale=1e-9)])
def test_percentiles_of_a_normal_or_a_lognormal(peer):
    percents = np.array([1e-6, 20, 100 - 1e-6])
    table = Percentiles(tuple(percents), tuple(peer.ppf(percents / 100)))
    assert table.quantile(ASKED) == pytest.approx(peer.ppf(ASKED), rel=1e-6, abs=0)
    assert table.cdf(peer.ppf(ASKED)) == pytest.approx(ASKED)
    assert table.mean() == pytest.approx(peer.mean(), rel=1e-4, abs=0)


def test_percentiles_with_ties_end_at_the_first_and_the_last():
    table = parse_distribution("percentiles(p90=8, p10=0, p30=0, p50=2, p70=2)")
    assert table.quantile([0, 0.2, 0.6, 1]).tolist() == [0, 0, 2, 8]
    assert table.cdf([-1, 0, 2, 8]) == pytest.approx([0, 0.3, 0.7, 1])
    assert table.mean() == pytest.approx(table.quantile(special.ndtr(SCORES)).mean(), rel=1e-4)


@pytest.mark.parametrize(
    "text", ["p5=1", "p5=2, p95=1", "p0=1, p50=2", "p5=1, p5.0=2", "p5=1, x=2", "p5=1, p9=inf"]
)
def test_bad_percentiles_are_refused(text):
    with pytest.raises(ElicitError):
        parse_distribution(f"percentiles({text})")
