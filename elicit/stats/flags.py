"""Flags: reasons to go back to an expert. A flag never removes anything."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from elicit import frames
from elicit.errors import Code, ElicitError
from elicit.frames import DataFrame, Labelled
from elicit.stats.arrays import Floats, denominators, panel_quantiles, probabilities
from elicit.stats.labels import aligned, experts_of, questions_of
from elicit.stats.summary import CAUTION_FROM, SOUND_FROM

FlagKind = Literal["outlier", "reversed_scale", "fractions", "same_value", "lean", "many_outliers"]

# Makes the median absolute deviation (MAD) of a normal sample estimate its standard deviation.
MAD_SCALE = 1.4826
# Counts come back from probabilities with float noise, which must not decide a comparison.
_DECIMALS = 9
_NOISE = 1e-6
_STEP = 0.01
# From this probability upwards, ten times the odds is also a gap of more than 10 out of 100.
_RARE = 0.015
# Honest answers seldom lie this far out of 100 from the median, so this share of the usual distance is enough.
_ACROSS_THE_SCALE, _NEARER = 80, 0.9
# Around a median nearer to the middle than this, an answer and its mirror image are both plausible.
_ONE_SIDED = 0.3
# Under a median of this many counts, an answer below 1 is plausible as it stands.
_CLEAR_OF_FRACTIONS = 5


@dataclass(frozen=True)
class FlagRules:
    """The thresholds for flags.

    A distance is counted from the median, in scaled median absolute deviations (MADs), on the log-odds.

    Attributes
    ----------
    distance, gap, ratio
        An outlier lies outside the middle half, and further than `distance` from the median. It also differs
        from the median by at least `gap` out of 100 or, for a rare event, in its odds by the factor `ratio`.
    rare_from
        The ratio counts only for questions out of this number or more. By default it counts for all.
    mad_floor
        The least scaled MAD. With n answers, fewer than nine, it is raised by the factor 9 / n.
    minimum_answers
        A question with fewer answers has no panel to compare with.
    minimum_questions
        The fewest answers from which to infer a lean, the same value throughout or many outliers.
    scale_questions, scale_share
        For a flag on the scale, the fewest answers that must look reversed or like fractions, and their least
        share of the answers that could show it.
    lean_distance, lean_share
        A lean is a median distance of at least `lean_distance`, with at least `lean_share` of the answers on
        one side.
    outlier_share
        An expert has many outliers from this share of the answers, and three or more.
    """

    distance: float = 2.75
    gap: float = 10
    ratio: float = 10
    rare_from: int = 1
    mad_floor: float = 0.5
    minimum_answers: int = 3
    minimum_questions: int = 5
    scale_questions: int = 3
    scale_share: float = 0.65
    lean_distance: float = 1.5
    lean_share: float = 0.9
    outlier_share: float = 0.3

    def __post_init__(self) -> None:
        least = {
            "ratio": 1,
            "rare_from": 1,
            "minimum_answers": 3,
            "minimum_questions": 2,
            "scale_questions": 1,
        }
        for field in fields(self):
            value, whole = getattr(self, field.name), field.type is int
            low = least.get(field.name, 0 if field.name == "gap" else 0.01)
            high = 1 if field.name.endswith("_share") else 100 if field.name == "gap" else math.inf
            is_number = isinstance(value, int | float) and not isinstance(value, bool)
            if not (is_number and low <= value <= high and value < math.inf) or (whole and value % 1):
                span = f"of {low} or more" if high == math.inf else f"from {low} to {high}"
                kind = "a whole number" if whole else "a number"
                raise ElicitError(
                    f"The flag rule {field.name} is {value!r}. Give {kind} {span}.", code=Code.OUT_OF_RANGE
                )


@dataclass(frozen=True)
class Flag:
    """A reason to go back to an expert.

    Attributes
    ----------
    expert, question
        The row and the column in the matrix. The column is None for a flag on the expert as a whole.
    kind
        One of outlier, reversed_scale, fractions, same_value, lean and many_outliers.
    reason
        What was seen, and what may have caused it.
    """

    expert: int
    question: int | None
    kind: FlagKind
    reason: str


_DEFAULT_RULES = FlagRules()


class Flags(tuple[Flag, ...], Labelled):
    """A tuple of `Flag`."""

    def to_frame(self) -> DataFrame:
        """A row for each flag. If the answers were a frame, its labels stand for the experts and questions."""
        frame = frames.records_frame(Flag, self)
        for axis in ("expert", "question"):
            places = [getattr(flag, axis) for flag in self]
            if (labels := self._labels.get(axis)) is None:
                frame[axis] = frames.library().array(places, dtype="Int64")
            else:
                frame[axis] = [None if place is None else labels[place] for place in places]
        return frame


def find_flags(matrix: ArrayLike, out_of: ArrayLike, rules: FlagRules = _DEFAULT_RULES) -> Flags:
    """Find reasons to go back to an expert. Nothing is removed.

    Parameters
    ----------
    matrix : array_like
        Probabilities, with one row per expert and one column per question. NaN is a missing answer.
    out_of : array_like
        The N of "x out of N": one number, or one per question.
    rules : FlagRules, optional
        The thresholds.

    Returns
    -------
    Flags
        The flags, expert by expert. An expert gets at most one flag as a whole, the most specific that
        applies. The flags on that expert's single answers follow it.

    Raises
    ------
    ElicitError
        If an answer is not a probability, or `out_of` does not match the questions.

    References
    ----------
    Leys et al. (2013), for outliers by the median and its absolute deviation. The other rules are in
    docs/statistics.md, section "Flags".

    Examples
    --------
    >>> from elicit import stats
    >>> [flag] = stats.find_flags([[0.02], [0.05], [0.05], [0.1], [0.02], [0.95]], out_of=100)
    >>> flag.expert, flag.question, flag.kind
    (5, 0, 'outlier')
    """
    values = probabilities(matrix, dimensions=2)
    sizes = denominators(aligned(out_of, questions_of(matrix), "values of out_of"), values.shape[1])
    if not values.size:
        return Flags()
    panel = _Panel(values, sizes, rules)
    flags = []
    for expert in range(len(values)):
        if finding := next(panel.findings(expert), None):
            flags.append(Flag(expert, None, *finding))
        for question in np.flatnonzero(panel.outliers[expert]).tolist():
            flags.append(Flag(expert, question, "outlier", panel.describe(expert, question)))
    return Flags(flags)._with_labels(expert=experts_of(matrix), question=questions_of(matrix))


def rounded_log_odds(values: Floats, out_of: Floats | float, *, fine: bool = True) -> Floats:
    """The log-odds of probabilities that experts have rounded. Each column is a question.

    Half a step is added to both sides of the odds. The step is 1 in 100. With `fine`, it is the first decimal
    place of the answer nearest to an end of the scale, if that is less. So N matters only for an answer of 0 or
    N, which counts as half a case, or as the nearest other answer if that is less.
    """
    sides = np.array([values, 1 - values])
    least = sides.min(axis=(0, 1), where=sides > 0, initial=1)
    step = np.minimum(10 ** np.floor(np.log10(least) + _NOISE), _STEP) if fine else _STEP
    end = np.minimum(0.5 / out_of, least)
    sides = np.where(sides == 0, end if fine else np.maximum(end, _STEP / 2), sides + step / 2)
    return np.asarray(np.log(sides[0]) - np.log(sides[1]))


def _count(value: float) -> str:
    digits = 4 if value < 1000 else _DECIMALS
    return np.format_float_positional(value, precision=digits, fractional=False, trim="-")


class _Panel:
    """The answers as counts, and how far each one lies from the others."""

    def __init__(self, values: Floats, out_of: Floats, rules: FlagRules) -> None:
        self.rules, self.out_of = rules, out_of
        self.counts = np.round(values * out_of, _DECIMALS)
        self.answers = (~np.isnan(values)).sum(axis=0)
        self.compared = ~np.isnan(values) & (self.answers >= rules.minimum_answers)
        self.q1, self.median, self.q3 = panel_quantiles(self.counts, 0.25, 0.5, 0.75)

        offsets, self.distances = self._from_the_median(rounded_log_odds(values, out_of))
        # Differences among answers below 1 in 100 must not widen the MAD, and so hide a large gap.
        _, coarse = self._from_the_median(rounded_log_odds(values, out_of, fine=False))
        gaps = np.round(np.abs(self.counts - self.median) * 100 / out_of, _DECIMALS)
        distance = rules.distance * np.where(gaps >= _ACROSS_THE_SCALE, _NEARER, 1)
        by_gap = (gaps >= rules.gap) & (np.abs(coarse) > distance)
        # Out of 100 or fewer, 0 may mean up to one case, whose odds are three times as high.
        at_an_end = (self.counts % out_of == 0) | (self.median % out_of == 0)
        ratio = rules.ratio * np.where(at_an_end & (out_of <= 100), 3, 1)
        by_ratio = (np.abs(offsets) >= np.log(ratio) - _NOISE) & (np.abs(self.distances) > rules.distance)
        to_an_end = (
            np.minimum(self.counts, out_of - self.counts),
            np.minimum(self.median, out_of - self.median),
        )
        by_ratio &= (np.minimum(*to_an_end) <= _RARE * out_of) & (out_of >= rules.rare_from)
        outside = (self.counts < self.q1) | (self.counts > self.q3)
        self.outliers = self.compared & outside & (by_gap | by_ratio)

        middle = out_of / 2
        self.one_sided = self.compared & (
            np.minimum(self.median, out_of - self.median) <= _ONE_SIDED * out_of
        )
        self.mirrored = self.one_sided & ((self.counts - middle) * (self.median - middle) < 0)
        self.sizeable = self.compared & (self.median >= _CLEAR_OF_FRACTIONS) & (self.counts > 0)
        self.fractional = self.sizeable & (self.counts < 1)

    def _from_the_median(self, log_odds: Floats) -> tuple[Floats, Floats]:
        """Each answer's difference from the median, and the same in scaled MADs."""
        offsets = log_odds - panel_quantiles(log_odds, 0.5)[0]
        # Panels cluster on round numbers, so the MAD is often 0. With few answers it is small by luck.
        floor = self.rules.mad_floor * np.maximum(1, SOUND_FROM / np.maximum(self.answers, 1))
        return offsets, offsets / np.maximum(MAD_SCALE * panel_quantiles(np.abs(offsets), 0.5)[0], floor)

    def describe(self, expert: int, question: int) -> str:
        count, out_of, median = self.counts[expert, question], self.out_of[question], self.median[question]
        q1, q3 = _count(self.q1[question]), _count(self.q3[question])
        if self.answers[question] < CAUTION_FROM:
            panel = f"the median of {self.answers[question]} answers is {_count(median)}"
        else:
            panel = f"the panel's middle half is {q1}" + ("" if q1 == q3 else f" to {q3}")
        hint = ""
        if self.fractional[expert, question]:
            hint = f" May have typed a fraction, meaning {_count(count * out_of)}."
        elif self.mirrored[expert, question] and abs(out_of - count - median) < abs(count - median) / 2:
            hint = " May have counted successes, not failures."
        return f"Answered {_count(count)} out of {_count(out_of)} where {panel}.{hint}"

    def findings(self, expert: int) -> Iterator[tuple[FlagKind, str]]:
        """What applies to the expert as a whole, the most specific first."""
        rules, counts, compared = self.rules, self.counts[expert], self.compared[expert]
        given = counts[~np.isnan(counts)]
        total = int(compared.sum())

        # The same answer to every question is not a sign of haste if the panel gives that answer too.
        shared = (self.median == counts)[compared].sum() > total / 2
        if given.size >= rules.minimum_questions and given.min() == given.max() and not shared:
            reason = f"Answered {_count(given[0])} to all {given.size} questions."
            yield "same_value", f"{reason} May not have considered each question by itself."

        found, possible = int(self.fractional[expert].sum()), int(self.sizeable[expert].sum())
        if found >= rules.scale_questions and found / possible >= rules.scale_share:
            reason = (
                f"Answered between 0 and 1 on {found} of {possible} questions "
                f"where the panel's median is {_CLEAR_OF_FRACTIONS} or more."
            )
            yield "fractions", f"{reason} May have typed fractions, not counts."

        found, possible = int(self.mirrored[expert].sum()), int(self.one_sided[expert].sum())
        if found >= rules.scale_questions and found / possible >= rules.scale_share:
            reason = (
                f"Answered in the opposite half of the scale on {found} of {possible} questions "
                "where the panel is clearly low or high."
            )
            yield "reversed_scale", f"{reason} May have counted successes, not failures."

        if total < rules.minimum_questions:
            return
        distances = self.distances[expert, compared]
        lean = float(np.median(distances))
        found = int((distances * lean > 0).sum())
        if abs(lean) >= rules.lean_distance and found / total >= rules.lean_share:
            side = "above" if lean > 0 else "below"
            reason = f"Answered {side} the panel's median on {found} of {total} questions"
            yield "lean", f"{reason}, mostly by far. May have another kind of case in mind."

        found = int(self.outliers[expert].sum())
        if found >= 3 and found / total >= rules.outlier_share:
            yield (
                "many_outliers",
                f"{found} of {total} answers lie far from the panel's. May have misread the premise.",
            )
