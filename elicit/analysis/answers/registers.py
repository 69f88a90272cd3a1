"""The ranking of a register's items. The index is worked out for each expert first, and then pooled."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from elicit.analysis.answers.pooling import Pooling
from elicit.analysis.privacy import FEWEST_FOR_A_FIGURE, FEWEST_FOR_QUARTILES
from elicit.distributions import Floats
from elicit.errors import counted
from elicit.risk.model.expressions import OPERATIONS, Call, Expression, names_in, parse_expression
from elicit.stats import Concordance, kendall_w
from elicit.stats.pooling import pool_quantities
from elicit.stats.pooling_methods import METHODS, Method, weighted_medians
from elicit.stats.summary import fewest_holding
from elicit.study.question import Question
from elicit.study.questionnaire import Questionnaire, Tier

_BATCHES, _BATCH = 20, 50  # resamples of the panel, in batches that keep a long register within memory
_SEED = 0


@dataclass(frozen=True)
class ItemResult:
    """A figure is None if no expert gave it, or if it would give their answers away."""

    id: str
    label: str
    number: int  # its place in the list
    experts: int  # who have an index for it
    questions: tuple[str, ...]
    index: float | None = None
    rank: int | None = None  # 1 is the highest index. Equal indices share the better rank
    rank_range: tuple[int, int] | None = None  # in 90 % of the resampled panels
    middle_half: tuple[float, float] | None = None
    factors: tuple[float, ...] = ()  # the pooled answers of those experts to each question of the index
    split_on: tuple[str, ...] = ()  # the titles of those questions on which the panel is split


@dataclass(frozen=True)
class RegisterResult:
    """`items` are in the order of their ranks. `factors` has one question for each name in the index."""

    tier: str
    title: str
    index: str
    pooled_by: str
    factors: tuple[Question, ...]
    items: tuple[ItemResult, ...]
    concordance: Concordance | None
    notes: tuple[str, ...]

    @property
    def split(self) -> list[ItemResult]:
        return [each for each in self.items if each.split_on]


def factors_of(index: str) -> tuple[str, ...]:
    """The questions that an index names, each once.

    >>> factors_of("severity * (frequency + severity)")
    ('severity', 'frequency')
    """
    return tuple(dict.fromkeys(names_in(parse_expression(index)))) if index else ()


def register_results(
    questionnaire: Questionnaire, pooling: Pooling, *, for_all: bool
) -> list[RegisterResult]:
    """With `for_all`, an item that few experts rated has no figures, and the others are ranked without it."""
    return [_ranked(tier, pooling, for_all) for tier in questionnaire.tiers if tier.index]


def _ranked(tier: Tier, pooling: Pooling, for_all: bool) -> RegisterResult:
    names, rows = factors_of(tier.index), tier.items
    factors = [next(row[name] for row in rows if name in row) for name in names]
    answers, weights = _answers(pooling, rows, names)
    with np.errstate(all="ignore"):
        own = _worked_out(parse_expression(tier.index), dict(zip(names, answers, strict=True)))
    whole = ~np.isnan(answers).any(axis=0)
    partial, undefined = ~whole & ~np.isnan(answers).all(axis=0), whole & ~np.isfinite(own)
    own = _tidied(np.where(whole & ~undefined, own, np.nan))
    counts = np.sum(~np.isnan(own), axis=0)
    weights = np.where(np.isnan(own), 0, weights)
    carrying = np.array([fewest_holding(each) for each in weights.T])
    shown = carrying >= (FEWEST_FOR_A_FIGURE if for_all else 1)
    own[:, ~shown] = np.nan
    # Pseudonyms are random, so an order by pseudonym would give other resamples for the same answers.
    order = np.lexsort(np.nan_to_num(np.hstack([own, weights]), nan=-np.inf).T)
    order = order[~np.isnan(own[order]).all(axis=1)]
    own, weights, answers = own[order], weights[order], answers[:, order]
    items = [
        ItemResult(first.item, first.context_label, place + 1, int(counts[place]), ids)
        for place, row in enumerate(rows)
        for first, ids in [(next(iter(row.values())), tuple(each.id for each in row.values()))]
    ]
    pool = _pool_for(pooling, factors, own, answers)
    if shown.any():
        pooled = pool(own, weights)
        ranks, ranges = _ranks(pooled)[0], _rank_ranges(pool, own, weights, pooled)
        answers = np.where(np.isnan(own), np.nan, answers)
        centres = np.array([pool(each, weights) for each in answers])
        for place in np.flatnonzero(shown):
            given = ~np.isnan(own[:, place])
            item = replace(
                items[place],
                index=float(pooled[place]),
                rank=int(ranks[place]),
                factors=tuple(centres[:, place].tolist()),
            )
            if item.experts >= FEWEST_FOR_A_FIGURE:
                item = replace(item, rank_range=(int(ranges[0, place]), int(ranges[1, place])))
            if item.experts >= (FEWEST_FOR_QUARTILES if for_all else FEWEST_FOR_A_FIGURE):
                by_factor = zip(factors, answers[:, given, place], strict=True)
                item = replace(
                    item,
                    middle_half=_middle_half(own[given, place]),
                    split_on=tuple(each.title for each, values in by_factor if _is_split(each, values)),
                )
            items[place] = item
    concordance = _concordance(own[:, shown])
    return RegisterResult(
        tier.id,
        tier.title,
        tier.index,
        pool.label,
        tuple(factors),
        tuple(sorted(items, key=lambda each: each.rank or math.inf)),
        None if for_all and concordance.experts < FEWEST_FOR_A_FIGURE else concordance,
        _notes(int(partial.sum()), int(undefined.sum()), counts, shown, for_all),
    )


def _answers(
    pooling: Pooling, rows: Sequence[Mapping[str, Question]], names: Sequence[str]
) -> tuple[Floats, Floats]:
    """The answers by factor, expert and item, and the weights by expert and item. A rating counts as its point."""
    matrix = pooling.matrix
    answers = np.full((len(names), len(matrix.experts), len(rows)), np.nan)
    weights = np.ones(answers.shape[1:])
    for place, row in enumerate(rows):
        asked = {factor: row[name] for factor, name in enumerate(names) if name in row}
        for factor, question in asked.items():
            answers[factor, :, place] = matrix.of(question)[:, 0]
        if asked:
            weights[:, place] = pooling.joint_weights(list(asked.values()))
    return answers, weights


def _worked_out(formula: Expression, values: Mapping[str, Floats]) -> Floats:
    if isinstance(formula, Call):
        arguments = (_worked_out(each, values) for each in formula.arguments)
        return np.asarray(OPERATIONS[formula.function](*arguments), dtype=np.float64)
    return values[formula] if isinstance(formula, str) else np.asarray(formula)


def _tidied(values: Floats) -> Floats:
    """Rounded to about twelve digits, so that the noise of arithmetic breaks no tie."""
    fraction, exponent = np.frexp(values)
    return np.asarray(np.ldexp(np.round(fraction, 12), exponent))


@dataclass(frozen=True)
class _Pool:
    method: Method
    takes_median: bool

    @property
    def label(self) -> str:
        if self.method.is_weighted:
            return "weighted median" if self.takes_median else "weighted mean"
        return self.method.label.lower()

    def __call__(self, values: Floats, weights: Floats) -> Floats:
        if self.method.is_weighted and self.takes_median:
            return weighted_medians(values, weights)
        return pool_quantities(values, self.method.pool, weights if self.method.is_weighted else None)


def _pool_for(pooling: Pooling, factors: Sequence[Question], *values: Floats) -> _Pool:
    """The study's method, as it applies to a quantity."""
    method = pooling.method_for_quantity(has_negatives=any((each < 0).any() for each in values))
    takes_median = pooling.point == "median" or method.is_median
    return _Pool(METHODS["weighted"] if any(each.weight_by for each in factors) else method, takes_median)


def _ranks(pooled: Floats) -> tuple[Floats, Floats]:
    """The best and the worst place that each item shares with its equals. Items with no index come last."""
    from scipy.stats import rankdata

    falling = np.nan_to_num(-_tidied(pooled), nan=np.inf)
    return rankdata(falling, "min", axis=-1), rankdata(falling, "max", axis=-1)


def _rank_ranges(pool: _Pool, own: Floats, weights: Floats, pooled: Floats) -> Floats:
    """The ranks between which each item lies in 90 % of the panels that are drawn from this one."""
    picks = np.random.default_rng(_SEED).integers(len(own), size=(_BATCHES, _BATCH, len(own)))
    drawn = np.concatenate([pool(own[each], weights[each]) for each in picks])
    # An item keeps its index where none of its experts was drawn, or all below it would move up.
    best, worst = _ranks(np.where(np.isnan(drawn), pooled, drawn))
    low, high = (
        np.quantile(best, 0.05, axis=0, method="lower"),
        np.quantile(worst, 0.95, axis=0, method="higher"),
    )
    ranks = _ranks(pooled)[0]
    return np.array([np.minimum(low, ranks), np.maximum(high, ranks)])


def _middle_half(values: Floats) -> tuple[float, float]:
    low, high = np.quantile(values, [0.25, 0.75]).tolist()
    return low, high


def _is_split(question: Question, values: Floats) -> bool:
    low, high = _middle_half(values)
    if question.is_rating:
        # Neighbouring points are no split, however short the scale is.
        return high - low > 1 and high - low >= (len(question.points) - 1) / 4
    return high - low > abs(high + low) / 2  # for positive numbers, a factor of over 3


def _concordance(own: Floats) -> Concordance:
    """W needs a full table. It leaves out the experts with gaps, or the items with gaps if that keeps more."""
    given = ~np.isnan(own)
    experts, items = given.all(axis=1), given.all(axis=0)
    by_experts = own[experts].size * (experts.sum() > 1)
    if items.sum() < 2 or own[:, items].size <= by_experts:
        return kendall_w(own)
    found = kendall_w(own[:, items])
    left = counted(int((~items).sum()), "item")
    note = f" It leaves out {left} that not every expert rated." * (not items.all())
    return replace(found, explanation=found.explanation + note)


def _notes(
    partial: int, undefined: int, counts: np.ndarray, shown: np.ndarray, for_all: bool
) -> tuple[str, ...]:
    unrated, left = int(np.sum(counts == 0)), int(np.sum(~shown & (counts > 0)))
    why = "fewer than three experts carry the weight" if for_all else "every expert has the weight 0"
    notes = [
        (partial, "Ratings of an item that are incomplete, and give no index"),
        (undefined, "Ratings of an item for which the formula has no result, as after a division by 0"),
        (unrated, "Items that have no rank, because no expert has an index for them"),
        (left, f"Items that are left out of the ranking, because {why}"),
    ]
    return tuple(f"{words}: {count}." for count, words in notes if count)
