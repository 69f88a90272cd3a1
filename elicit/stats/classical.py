"""Cooke's classical model: weights earned on seed questions, whose true values are known."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from elicit import frames
from elicit.errors import Code, ElicitError, counted
from elicit.frames import DataFrame, Labelled
from elicit.stats.arrays import Booleans, Floats, checked_levels, divide, numbers
from elicit.stats.labels import aligned, check_known, quantile_cube
from elicit.stats.linear_pool import check_quantiles, mixed_quantiles

# With fewer seed questions, calibration hardly tells good experts from bad.
_FEW_SEEDS = 8


@dataclass(frozen=True, eq=False)
class Assessments:
    """The experts' quantiles and the true values, for the classical model.

    Attributes
    ----------
    levels
        The levels of the quantiles, such as 0.05, 0.5 and 0.95.
    quantiles
        An array of experts x questions x levels, on any scale. NaN is a missing answer. A frame has a MultiIndex:
        of question and level in its columns, or of expert and question in its rows.
    true_values
        One number per question, or NaN for a target question.
    logarithmic
        Whether a question is judged on a logarithmic scale: one mark for all, or one per question.
    """

    levels: ArrayLike
    quantiles: ArrayLike
    true_values: ArrayLike
    logarithmic: ArrayLike = False


@dataclass(frozen=True)
class Score:
    """The scores of one expert. The first three are None if no seed question was answered.

    Attributes
    ----------
    calibration
        The p-value of how the true values fall between the quantiles.
    information
        How narrow the answers are, as a mean over the seeds answered.
    combined
        Calibration times information.
    information_all
        The mean information over all answers, with the target questions.
    seeds
        How many seed questions were answered.
    """

    calibration: float | None
    information: float | None
    combined: float | None
    information_all: float | None
    seeds: int


@dataclass(frozen=True, eq=False)
class ScoredPool(Score, Labelled):
    """A linear pool of the experts, scored as if it were one of them.

    Attributes
    ----------
    calibration, information, combined, information_all, seeds
        The scores, as in `Score`.
    quantiles
        An array of questions x levels. It is NaN where no expert with weight answered.
    weights
        An array of experts x questions. Each column sums to 1 over those who answered.
    expert_weights
        One weight per expert, for pooling other questions. It is None for item weights.
    cut_off
        Experts with a calibration below this have no weight.
    """

    quantiles: Floats
    weights: Floats
    expert_weights: Floats | None
    cut_off: float

    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def to_frame(self) -> DataFrame:
        """The pooled quantiles, with a row for each question and a column for each level."""
        questions, levels = self.quantiles.shape
        return frames.make_frame(
            self.quantiles, self._index("level", levels), self._index("question", questions)
        )


@dataclass(frozen=True)
class Performance(Labelled):
    """The results of the classical model.

    Attributes
    ----------
    experts, pools
        The score of each expert, and each pool by its name.
    best_expert
        The index of the expert with the highest combined score.
    notes
        Sentences to show with the figures, on whatever limits them.
    """

    experts: tuple[Score, ...]
    pools: Mapping[str, ScoredPool]
    best_expert: int
    notes: tuple[str, ...]

    def to_frame(self) -> DataFrame:
        """A row for each expert, with their scores and their weight in each pool that has one for each expert."""
        frame = frames.records_frame(Score, self.experts, index=self._index("expert", len(self.experts)))
        pools = self.pools.items()
        return frame.assign(
            **{name: each.expert_weights for name, each in pools if each.expert_weights is not None}
        )


def classical_model(assessments: Assessments, *, overshoot: float = 0.1, power: float = 1.0) -> Performance:
    """Score the experts on seed questions, and pool them by their scores.

    Parameters
    ----------
    assessments : Assessments
        The experts' quantiles, and the true values of the seed questions.
    overshoot : float, default 0.1
        The share by which each question's range is widened at both ends.
    power : float, default 1
        A factor, above 0 and up to 1, on the number of seeds in the calibration score.

    Returns
    -------
    Performance
        The scores of the experts and of six pools. They are "equal"; "global_alpha0" and "item_alpha0", with
        no cut-off; "global_optimised" and "item_optimised", with the cut-off that gives the pool its best
        combined score; and "best_expert".

    Raises
    ------
    ElicitError
        If an answer is incomplete or out of order, no seed was answered, or no expert earns a weight.

    References
    ----------
    Cooke (1991), Experts in Uncertainty. The details follow the program EXCALIBUR.

    Examples
    --------
    >>> from elicit import stats
    >>> quantiles = [[[1, 4, 9], [10, 30, 80], [2, 5, 8]], [[7, 8, 9], [60, 70, 80], [6, 7, 9]]]
    >>> assessments = stats.Assessments([0.05, 0.5, 0.95], quantiles, [5, 25, float("nan")])
    >>> stats.classical_model(assessments).pools["global_alpha0"].expert_weights.round(2).tolist()
    [0.9, 0.1]
    """
    if not (0 < overshoot <= 100 and 0 < power <= 1):
        raise ElicitError(
            "The overshoot must be above 0 and at most 100, and the power above 0 and at most 1. Try 0.1 and 1.",
            code=Code.OUT_OF_RANGE,
        )
    assessments, labels = _as_arrays(assessments)
    panel = _Panel(assessments, overshoot, power)
    experts = panel.scores(panel.values)
    calibration = np.array([score.calibration or 0.0 for score in experts])
    combined = np.array([score.combined or 0.0 for score in experts])
    if not combined.any():
        raise ElicitError(
            "No expert earns any weight on the seed questions. Check the true values and units.",
            code=Code.UNDEFINED,
        )
    best = int(combined.argmax())
    by_item = calibration[:, None] * np.nan_to_num(panel.information(panel.values))
    # Where all gave one and the same value, nobody has any information.
    by_item = np.where(by_item.any(axis=0), by_item, calibration[:, None])

    plans = {"equal": (np.ones(len(experts)), 0.0)}
    for name, merit in (("global", combined), ("item", by_item)):
        cut_off = panel.best_cut_off(merit, calibration)
        plans[f"{name}_alpha0"] = merit, 0.0
        plans[f"{name}_optimised"] = (merit.T * _admitted(calibration, cut_off)).T, cut_off
    plans["best_expert"] = np.where(np.arange(len(experts)) == best, 1.0, 0.0), 0.0
    pools = {name: each._with_labels(**labels) for name, each in panel.pools(plans).items()}
    return Performance(tuple(experts), pools, best, tuple(_notes(panel, experts, pools)))._with_labels(
        **labels
    )


def _as_arrays(assessments: Assessments) -> tuple[Assessments, dict[str, object]]:
    """The assessments with everything in the order of the quantiles, and the labels of those."""
    quantiles, truths, experts, questions = assessments.quantiles, assessments.true_values, None, None
    if frames.is_frame(quantiles):
        quantiles, experts, questions = quantile_cube(quantiles, assessments.levels)
        if frames.is_series(truths):  # a question with no true value is a target
            frames.check_unique(truths.index, "true values")
            check_known(truths.index, questions, "true values")
            truths = truths.reindex(questions)
    plain = Assessments(
        assessments.levels,
        quantiles,
        aligned(truths, questions, "true values"),
        aligned(assessments.logarithmic, questions, "marks of a logarithmic scale"),
    )
    levels = frames.make_index(checked_levels(plain.levels), "level") if experts is not None else None
    return plain, {"expert": experts, "question": questions, "level": levels}


def _admitted(calibration: Floats, cut_off: float | Floats) -> Booleans:
    # Two experts with mirrored hits have the same calibration. Rounding errors must not admit only one of them.
    return calibration >= cut_off * (1 - 1e-9)


def _notes(panel: "_Panel", experts: list[Score], pools: Mapping[str, ScoredPool]) -> list[str]:
    notes = []
    if panel.sample_size < max(score.seeds for score in experts):
        notes.append(
            f"One expert answered only {panel.sample_size} of the seed questions. To keep the calibration "
            "scores comparable, all are computed for that number."
        )
    if panel.sample_size < _FEW_SEEDS:
        notes.append(f"Calibration on fewer than {_FEW_SEEDS} seed questions says little about an expert.")
    if unscored := sum(not score.seeds for score in experts):
        notes.append(
            f"The equal pool is the only one to include the {counted(unscored, 'expert')} who answered no "
            "seed question."
        )
    if tied := int((np.diff(panel.values) == 0).any(axis=2).sum()):
        notes.append(
            f"Two quantiles are equal in {counted(tied, 'answer')}. In the information score, the gap between "
            "them counts as the narrowest interval that anyone gave for that question."
        )
    for name, pool in pools.items():
        if lost := int((np.isnan(pool.quantiles[:, 0]) & panel.answered.any(axis=0)).sum()):
            notes.append(
                f"The pool {name} has no result for {counted(lost, 'question')}, which none of its experts answered."
            )
    return notes


class _Panel:
    """The assessments, each question on its own scale, with the ranges that information is measured on."""

    def __init__(self, assessments: Assessments, overshoot: float, power: float) -> None:
        self.levels = checked_levels(assessments.levels)
        self.chances = np.diff(self.levels, prepend=0, append=1)
        self.values = numbers(assessments.quantiles, "quantiles", 3).copy()
        self.truths = numbers(assessments.true_values, "true values", 1).copy()
        check_quantiles(self.levels, self.values)
        questions = self.values.shape[1]
        marks = numbers(assessments.logarithmic, "marks of a logarithmic scale")
        if self.truths.size != questions or marks.shape not in ((), (questions,)):
            raise ElicitError(
                f"Give one true value (NaN for a target) and one scale per question ({questions}).",
                code=Code.WRONG_TYPE,
            )
        self.logarithmic = np.broadcast_to(marks != 0, (questions,))
        wrong = self.logarithmic & ((self.values <= 0).any(axis=(0, 2)) | (self.truths <= 0))
        if wrong.any():
            raise ElicitError(
                f"Question {wrong.argmax() + 1} has a logarithmic scale and a value of 0 or less. "
                "Correct the value, or use a uniform scale.",
                code=Code.OUT_OF_RANGE,
            )
        self.values[:, self.logarithmic] = np.log(self.values[:, self.logarithmic])
        self.truths[self.logarithmic] = np.log(self.truths[self.logarithmic])

        self.answered = ~np.isnan(self.values[..., 0])
        self.seeds = ~np.isnan(self.truths)
        counts = (self.answered & self.seeds).sum(axis=1)
        if not counts.any():
            raise ElicitError(
                "No seed question was answered. Give the true value of questions that were.",
                code=Code.TOO_FEW,
            )
        self.sample_size, self.power = int(counts[counts > 0].min()), power

        low = np.fmin(np.fmin.reduce(self.values, axis=(0, 2)), self.truths)
        high = np.fmax(np.fmax.reduce(self.values, axis=(0, 2)), self.truths)
        self.low, self.high = low - overshoot * (high - low), high + overshoot * (high - low)
        widths = self._widths(self.values)
        self.narrowest = widths.min(axis=(0, 2), where=widths > 0, initial=np.inf)

    def _widths(self, values: Floats) -> Floats:
        ends = [np.broadcast_to(end[:, None], (*values.shape[:2], 1)) for end in (self.low, self.high)]
        return np.diff(values, prepend=ends[0], append=ends[1])

    def information(self, values: Floats) -> Floats:
        """The information of each answer: its Kullback-Leibler divergence from the uniform on the question's range."""
        widths = self._widths(values)
        widths = np.where(widths == 0, self.narrowest[:, None], widths)
        # Dividing by their sum, not the range, keeps the divergence from going below 0 after a tie.
        flat = self.high == self.low
        logs = np.log(np.where(flat[:, None], 1, widths))
        total = np.log(np.where(flat, 1, widths.sum(axis=2)))
        divergence = total + (np.log(self.chances) - logs) @ self.chances
        return np.where(np.isnan(values[..., 0]), np.nan, np.where(flat, 0, np.maximum(divergence, 0)))

    def scores(self, values: Floats) -> list[Score]:
        from scipy.special import chdtrc, rel_entr

        answered = ~np.isnan(values[..., 0])
        seeds = answered & self.seeds
        # A true value that equals a quantile falls in the interval below it.
        intervals = (values < self.truths[:, None]).sum(axis=2)
        hits = ((intervals[..., None] == np.arange(self.chances.size)) & seeds[..., None]).sum(axis=1)
        counts = seeds.sum(axis=1)
        surprise = np.maximum(rel_entr(divide(hits, counts[:, None]), self.chances).sum(axis=1), 0)
        calibration = chdtrc(self.levels.size, 2 * self.sample_size * self.power * surprise)
        each = self.information(values)
        on_seeds = divide(each.sum(axis=1, where=seeds), counts)
        on_all = divide(each.sum(axis=1, where=answered), answered.sum(axis=1))
        table = np.column_stack([calibration, on_seeds, calibration * on_seeds, on_all])
        rows = [[None if np.isnan(figure) else figure for figure in row] for row in table.tolist()]
        return [Score(row[0], row[1], row[2], row[3], int(n)) for row, n in zip(rows, counts, strict=True)]

    def _mix(self, question: int, weights: Floats) -> Floats:
        values = self.values[:, question]
        return mixed_quantiles(self.levels, values, self.low[question], self.high[question], weights)

    def _per_answer(self, merit: Floats) -> Floats:
        return merit.reshape(len(merit), -1) * self.answered

    def best_cut_off(self, merit: Floats, calibration: Floats) -> float:
        """The cut-off that gives the pool its best score, or the lowest of several such.

        Only the experts' own calibrations are tried, since no other value changes who is in the pool.
        """
        cut_offs = np.unique(calibration[calibration > 0])
        admitted, weights = _admitted(calibration, cut_offs[:, None]), self._per_answer(merit)
        pooled = np.full((cut_offs.size, *self.values.shape[1:]), np.nan)
        for question in np.flatnonzero(self.seeds).tolist():
            pooled[:, question] = self._mix(question, admitted * weights[:, question])
        return float(cut_offs[np.argmax([score.combined or 0.0 for score in self.scores(pooled)])])

    def pools(self, plans: Mapping[str, tuple[Floats, float]]) -> dict[str, ScoredPool]:
        """Build each pool from its cut-off and its unscaled weights: one per expert, or one per answer."""
        weights = np.array([self._per_answer(merit) for merit, _ in plans.values()])
        weights = np.nan_to_num(divide(weights, weights.sum(axis=1, keepdims=True)))
        pooled = np.stack(
            [self._mix(index, weights[..., index]) for index in range(self.truths.size)], axis=1
        )
        scores = self.scores(pooled)
        pooled[:, self.logarithmic] = np.exp(pooled[:, self.logarithmic])
        return {
            name: ScoredPool(
                **vars(scores[index]),
                quantiles=pooled[index],
                weights=weights[index],
                expert_weights=merit / merit.sum() if merit.ndim == 1 else None,
                cut_off=cut_off,
            )
            for index, (name, (merit, cut_off)) in enumerate(plans.items())
        }
