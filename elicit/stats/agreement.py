"""Krippendorff's alpha: how far the experts agree on a set of questions."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from elicit import frames
from elicit.errors import Code, ElicitError, quote, suggest
from elicit.frames import DataFrame
from elicit.stats.arrays import Floats, Integers, divide, generator, numbers, panel_quantiles
from elicit.stats.summary import CAUTION_FROM

Metric = Literal["interval", "ordinal", "ratio", "nominal"]
METRICS: tuple[Metric, ...] = ("interval", "ordinal", "ratio", "nominal")

# The krippendorff package takes about 24 bytes x questions x (distinct values)^2.
_PACKAGE_BYTES = 50_000_000
# The ratio metric compares every two distinct values.
_MOST_RATIO_VALUES = 30_000
_BLOCK_CELLS = 2_000_000
_FEWEST_RESAMPLES = 100
# Numbers that differ by this factor are not called agreement, whatever alpha is. The margin absorbs float noise.
TENFOLD = 10 * (1 - 1e-9)


@dataclass(frozen=True)
class Agreement:
    """How far the experts agree.

    Attributes
    ----------
    alpha
        It is 1 for full agreement, 0 for chance, and None where it is undefined.
    low, high
        The bounds of the 95 % bootstrap interval, or None without one.
    questions, experts
        How many questions have two answers or more, and how many experts answered any of those.
    explanation
        The result in words.
    """

    alpha: float | None
    low: float | None
    high: float | None
    experts: int
    questions: int
    explanation: str

    def to_frame(self) -> DataFrame:
        """One row, with a column for each field."""
        return frames.records_frame(Agreement, [self])


def krippendorff_alpha(
    matrix: ArrayLike, metric: str = "interval", *, resamples: int = 0, seed: int = 0, despite: str = ""
) -> Agreement:
    """Measure how far the experts agree on a set of questions.

    Parameters
    ----------
    matrix : array_like
        Answers on any scale, with one row per expert and one column per question. NaN is a missing answer.
    metric : {"interval", "ordinal", "ratio", "nominal"}, default "interval"
        How the distance between two answers is measured.
    resamples : int, default 0
        Give 100 or more for a 95 % interval. Whole experts are drawn with replacement, so the interval shows
        how far alpha, on these same questions, depends on who was asked.
    seed : int, default 0
        The same seed gives the same interval.
    despite : str, optional
        A disagreement that alpha cannot see, as a clause. The explanation of a high alpha then gives it, and
        does not say that the experts agree. By default, a question whose middle half spans a factor of ten.

    Returns
    -------
    Agreement
        Alpha, with its meaning in words. Where alpha is undefined it is None, and the words say why.

    Raises
    ------
    ElicitError
        If the metric is unknown or does not suit the answers, or there are too few resamples.

    References
    ----------
    Krippendorff (2011), Computing Krippendorff's Alpha-Reliability.

    Hesterberg (2014), for the expanded percentile interval.

    Examples
    --------
    >>> from elicit import stats
    >>> answers = [[0.02, 0.2, 0.6], [0.05, 0.3, 0.5], [0.05, 0.25, 0.7]]
    >>> round(stats.krippendorff_alpha(answers).alpha, 2)
    0.93
    """
    known = next((name for name in METRICS if name == metric), None)
    if known is None:
        raise ElicitError(
            f"{quote(metric)} is not a metric of agreement. {suggest(metric, METRICS)}",
            code=Code.UNKNOWN_NAME,
        )
    if resamples and resamples < _FEWEST_RESAMPLES:
        raise ElicitError(
            f"An interval needs {_FEWEST_RESAMPLES} resamples or more. Give 0 for no interval.",
            code=Code.TOO_FEW,
        )
    values = numbers(matrix, "answers", 2)
    if known == "ratio" and (values < 0).any():
        raise ElicitError(
            "The ratio metric cannot compare negative answers. Use the interval metric.",
            code=Code.OUT_OF_RANGE,
        )

    given = ~np.isnan(values)
    if not given.all() or len(values) < 2:
        pairable = given.sum(axis=0) >= 2
        values = values[given[:, pairable].any(axis=1)][:, pairable]
    experts, questions = values.shape
    least, most = np.fmin.reduce(values, None, initial=np.inf), np.fmax.reduce(values, None, initial=-np.inf)
    if reason := _why_undefined(questions, varied=least < most):
        return Agreement(None, None, None, experts, questions, f"Alpha is undefined: {reason}")

    despite = despite or unseen_disagreement(values, known)
    if known == "interval":
        # Alpha has no unit, and on this scale no square underflows.
        values = (values - least) / (most - least)
    alpha = _alpha(values, known)
    explanation = _explain(alpha, despite)
    low = high = None
    if resamples and experts < CAUTION_FROM:
        explanation += f" An interval needs {CAUTION_FROM} experts or more."
    elif resamples:
        low, high = _interval(values, known, resamples, seed)
        explanation += f" Its 95 % interval is {low:.2f} to {high:.2f}."
        explanation += " It shows how much alpha depends on who was asked."
    return Agreement(alpha, low, high, experts, questions, explanation)


def _why_undefined(questions: int, *, varied: bool) -> str:
    if not questions:
        return "no question has answers from two experts."
    if not varied:
        return (
            "all the answers that can be compared are the same, so there is no variation to measure "
            "agreement against."
        )
    if questions == 1:
        return "it compares questions, and only one has answers from two experts."
    return ""


def unseen_disagreement(values: Floats, metric: str) -> str:
    """A clause if the middle half of the answers to some question spans a factor of ten, and else nothing."""
    if metric == "nominal" or not values.size:
        return ""
    q1, q3 = panel_quantiles(values, 0.25, 0.75)
    wide = (q1 > 0) & (q3 >= TENFOLD * q1)
    if not ((values < 0) | (values > 1)).any():  # a probability may have been asked the other way round
        wide |= (q3 < 1) & (1 - q1 >= TENFOLD * (1 - q3))
    return "the answers to at least one question differ by a factor of ten or more" if wide.any() else ""


def _explain(alpha: float, despite: str) -> str:
    if despite and alpha >= 0.667:
        return (
            f"Alpha is {alpha:.2f}, but {despite}. "
            "Alpha is high whenever the questions have very different values, so do not rely on it alone."
        )
    # 0.8 and 0.667 are Krippendorff's own marks for firm and for tentative conclusions.
    if alpha >= 0.8:
        return (
            f"Alpha is {alpha:.2f}: the experts agree well. "
            "That shows reliability, not truth: they may still all be wrong."
        )
    if alpha >= 0.667:
        return (
            f"Alpha is {alpha:.2f}: the experts agree fairly well. "
            "That shows reliability, not truth: they may still all be wrong."
        )
    if alpha >= 0.05:
        verdict = "the experts agree only in part" if alpha >= 0.33 else "the experts agree only weakly"
    elif alpha > -0.05:
        verdict = "the experts agree no more than by chance"
    else:
        verdict = "the experts differ more within a question than chance would give"
    return (
        f"Alpha is {round(alpha, 2) + 0.0:.2f}: {verdict} (1 is full agreement, 0 is chance). "
        "Alpha is also low when the questions have similar values, so look at the spread too."
    )


def _alpha(values: Floats, metric: Metric) -> float:
    given = ~np.isnan(values)
    if metric == "interval":
        filled = np.where(given, values, 0)
        sizes, sums = given.sum(axis=0), filled.sum(axis=0)
        total, means = sizes.sum(), sums / sizes
        squares = (((filled - means) * given) ** 2).sum(axis=0)
        overall = squares.sum() + sizes @ (means - sums.sum() / total) ** 2
        return float(1 - (total - 1) / total * (squares @ (sizes / (sizes - 1))) / overall)
    if 24 * values.shape[1] * np.unique(values[given]).size ** 2 <= _PACKAGE_BYTES:
        import krippendorff

        return float(krippendorff.alpha(reliability_data=values, level_of_measurement=metric))
    return float(_resampled_alphas(values, metric, np.ones((1, len(values))))[0])


def _interval(values: Floats, metric: Metric, resamples: int, seed: int) -> tuple[float, float]:
    from scipy.special import ndtr, stdtrit

    # Experts come in the order of random pseudonyms, which must not change the digits.
    values, experts = values[np.lexsort(np.nan_to_num(values, nan=np.inf).T)], len(values)
    times = generator(seed).multinomial(experts, np.full(experts, 1 / experts), resamples).astype(np.float64)
    block = max(1, _BLOCK_CELLS // max(experts, np.unique(values).size))
    alphas = [
        _resampled_alphas(values, metric, times[start : start + block])
        for start in range(0, resamples, block)
    ]
    # On a small panel plain percentiles are too close together, so they are widened as Student's t widens z.
    tail = float(ndtr(stdtrit(experts - 1, 0.025) * (experts / (experts - 1)) ** 0.5))
    # A resample with one expert, or with nothing but equal answers, has no alpha.
    low, high = np.nanquantile(np.concatenate(alphas), [tail, 1 - tail])
    return float(low), float(high)


def _resampled_alphas(values: Floats, metric: Metric, times: Floats) -> Floats:
    """One alpha for each row of `times`, which says how often each expert is taken, in linear memory.

    An answer is never paired with a copy of itself, since that would look like agreement.
    """
    from scipy.sparse import csr_array

    given = ~np.isnan(values)
    codes = np.zeros(values.shape, dtype=np.intp)
    distinct, codes[given] = np.unique(values[given], return_inverse=True)
    table = csr_array((np.ones(given.sum()), (np.nonzero(given)[0], codes[given])))
    counts = np.asarray(times @ table, dtype=np.float64)
    # The ordinal distance is the interval distance between mid-ranks.
    ranks = counts.cumsum(axis=1) - counts / 2 if metric == "ordinal" else None

    def distances(places: Integers, weights: Floats) -> Floats:
        return _summed_distances(metric, distinct[places] if ranks is None else ranks[:, places], weights)

    observed, paired = np.zeros(len(times)), np.zeros(len(times))
    for answered, column in zip(given.T, codes.T, strict=True):
        taken = times[:, answered]
        size = taken.sum(axis=1)
        pairs = size**2 - (taken**2).sum(axis=1)
        size[pairs == 0] = 0
        observed += size * distances(column[answered], taken) / np.maximum(pairs, 1)
        paired += size
    overall = distances(np.arange(distinct.size), counts)
    overall[np.count_nonzero(counts, axis=1) < 2] = 0
    all_pairs = counts.sum(axis=1) ** 2 - times**2 @ given.sum(axis=1)
    return 1 - divide(observed * all_pairs, paired * overall)


def _summed_distances(metric: Metric, scores: Floats, weights: Floats) -> Floats:
    """The distances between all ordered pairs of `scores`, summed under each row of `weights`."""
    total = weights.sum(axis=1)
    if metric == "nominal":
        order = scores.argsort()
        groups = np.add.reduceat(weights[:, order], np.unique(scores[order], return_index=True)[1], axis=1)
        return np.asarray(total**2 - (groups**2).sum(axis=1))
    if metric != "ratio":
        means = (weights * scores).sum(axis=1) / np.maximum(total, 1)
        return np.asarray(2 * total * (weights * (scores - means[:, None]) ** 2).sum(axis=1))
    if scores.size > _MOST_RATIO_VALUES:
        raise ElicitError(
            f"The ratio metric takes at most {_MOST_RATIO_VALUES:,} distinct values. "
            "Round the answers, or use the interval metric.",
            code=Code.TOO_LARGE,
        )
    summed, block = np.zeros(len(weights)), max(1, _BLOCK_CELLS // scores.size)
    for start in range(0, scores.size, block):
        part = slice(start, start + block)
        sums = scores[:, None] + scores[part]
        squares = ((scores[:, None] - scores[part]) / np.where(sums == 0, 1, sums)) ** 2
        summed += ((weights @ squares) * weights[:, part]).sum(axis=1)
    return summed
