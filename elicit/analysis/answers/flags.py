"""The answers and the experts that are worth a follow-up."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from elicit.analysis.answers.distributions import lacks_median, own_points
from elicit.analysis.answers.matrix import AnswerMatrix
from elicit.errors import in_a_sentence, quote
from elicit.stats import (
    FlagRules,
    find_flags,
)
from elicit.stats.arrays import panel_quantiles
from elicit.stats.quantity_flags import far_out, on_log_scale
from elicit.stats.summary import CAUTION_FROM
from elicit.study.question import Question, show_number
from elicit.units import PLAIN

_IMPLIED = "Median that follows from the percentiles: "


@dataclass(frozen=True)
class FlagResult:
    """`impact` is the relative change of the chosen safety level without the answer, or the expert."""

    expert: str
    question: Question | None
    kind: str
    reason: str
    impact: float | None = None
    follow_up: str | None = None

    @property
    def subject(self) -> tuple[str, str | None]:
        return self.expert, self.question.id if self.question else None


def queue(flags: Sequence[FlagResult]) -> list[FlagResult]:
    """The flags to work through.

    If an expert seems to have misread the scale, the flags on their single answers are left out.
    """
    misread = {flag.expert for flag in flags if flag.kind in ("reversed_scale", "fractions")}
    return [flag for flag in flags if flag.question is None or flag.expert not in misread]


def flag_results(
    matrix: AnswerMatrix, rules: FlagRules, forks: Sequence[Sequence[Question]] = ()
) -> list[FlagResult]:
    """At most one flag for each answer, and one for each expert as a whole.

    Each of the `forks` lists the questions about the branches of one fork with a remainder.
    """
    questions = matrix.questions.values()
    medians = _with_points(matrix, filter(lacks_median, questions), means=False)
    centres = _with_points(medians, (each for each in questions if each.is_histogram), means=True)
    # A fork is pooled from each expert's means, so those must fit.
    means = _with_points(
        matrix,
        {each.id: each for fork in forks for each in fork if each.states_distribution}.values(),
        means=True,
    )
    found = {}
    for flag in [*_on_probabilities(centres, rules), *_on_other_scales(centres, rules)]:
        lead = "Mean of the histogram: " if flag.question and flag.question.is_histogram else ""
        lead = _IMPLIED if flag.question and lacks_median(flag.question) else lead
        found[flag.subject] = replace(flag, reason=lead + flag.reason)
    for flag in _on_widths(matrix, rules):
        earlier = found.get(flag.subject)
        found[flag.subject] = replace(earlier, reason=f"{earlier.reason} {flag.reason}") if earlier else flag
    for flag in [*_on_pairs(medians), *_on_forks(means, forks)]:
        earlier = found.get(flag.subject)
        found[flag.subject] = replace(flag, reason=f"{flag.reason} {earlier.reason}") if earlier else flag
    return list(found.values())


def _said(question: Question, value: float) -> str:
    return show_number(float(f"{question.shown(value):.4g}"))


def _with_points(matrix: AnswerMatrix, questions: Iterable[Question], *, means: bool) -> AnswerMatrix:
    """The matrix with each expert's own mean or median in the central column of these questions."""
    values = matrix.values.copy()
    for question in questions:
        values[:, matrix.centre(question)[0]] = own_points(matrix, question, means=means)
    return replace(matrix, values=values)


def _on_widths(matrix: AnswerMatrix, rules: FlagRules) -> Iterator[FlagResult]:
    """Histograms that are far narrower or far wider than the others, between their 5th and 95th percentiles."""
    for question in matrix.questions.values():
        if not question.is_histogram:
            continue
        rows = np.flatnonzero(~np.isnan(matrix.of(question)[:, 0]))
        ends = matrix.of(question)[rows][:, [0, -1]]
        widths = np.diff(np.log(ends) if question.logarithmic else ends)[:, 0]
        for index in np.flatnonzero(far_out(widths, rules, logarithmic=True)).tolist():
            low, high = (_said(question, each) for each in ends[index])
            how = "wider" if widths[index] > np.median(widths) else "narrower"
            reason = f"The histogram is far {how} than most: it puts 90 % between {low} and {high}{question.suffix}."
            yield FlagResult(matrix.experts[rows[index]], question, "outlier", reason)


def _on_other_scales(matrix: AnswerMatrix, rules: FlagRules) -> Iterator[FlagResult]:
    for question in matrix.questions.values():
        if question.is_probability or question.has_options:
            continue
        column = matrix.values[:, matrix.centre(question)[0]]
        rows = np.flatnonzero(~np.isnan(column))
        answers, (low, high) = column[rows], question.stored_limits
        far = far_out(
            answers, rules, logarithmic=question.logarithmic, width=high - low, ordinal=question.is_rating
        )
        if not far.any():
            continue
        q1, median, q3 = np.quantile(answers, [0.25, 0.5, 0.75]).tolist()
        panel = f"the panel's middle half is {' to '.join(dict.fromkeys(_said(question, each) for each in (q1, q3)))}"
        if answers.size < CAUTION_FROM:
            panel = f"the median of {answers.size} answers is {_said(question, median)}"
        for row, value in zip(rows[far].tolist(), answers[far].tolist(), strict=True):
            scaled = on_log_scale(answers, question.logarithmic) and abs(math.log10(value / median)) > 1.5
            hint = " May have used another unit." if scaled else ""
            reason = f"Answered {_said(question, value)}{question.suffix} where {panel}.{hint}"
            yield FlagResult(matrix.experts[row], question, "outlier", reason)


def _on_pairs(matrix: AnswerMatrix) -> Iterator[FlagResult]:
    for question in matrix.questions.values():
        if (other := matrix.questions.get(question.at_most or "")) is None:
            continue
        values, limits = (matrix.values[:, matrix.centre(each)[0]] for each in (question, other))
        for row in np.flatnonzero(values > limits + 1e-12 * np.abs(limits)).tolist():
            reason = (
                f"Answered {_said(question, values[row])}{question.suffix}, which should not be more than their "
                f'answer to "{other.label}", {_said(other, limits[row])}{other.suffix}.'
            )
            lead = _IMPLIED * (lacks_median(question) or lacks_median(other))
            yield FlagResult(matrix.experts[row], question, "incoherent", lead + reason)


def _on_forks(matrix: AnswerMatrix, forks: Sequence[Sequence[Question]]) -> Iterator[FlagResult]:
    """The flag goes to the branch on which the expert is furthest above the panel."""
    for questions in {tuple(each.id for each in members): members for members in forks}.values():
        values = matrix.numbers[:, [matrix.centre(each)[0] for each in questions]]
        values = values * [each.factor_to(PLAIN) or 1 for each in questions]
        totals, middles = np.nansum(values, axis=1), panel_quantiles(values, 0.5)[0] if len(values) else 0
        for row in np.flatnonzero(totals > 1 + 1e-9).tolist():
            question = questions[int(np.nanargmax(values[row] - middles))]
            names = in_a_sentence(quote(each.label, 100) for each in questions)
            reason = (
                f"The answers to {names} add up to {show_number(round(totals[row] * 100, 1))} in 100, although these "
                "exclude each other. They are scaled to fit when pooled."
            ) + " A distribution counts by its mean." * any(each.states_distribution for each in questions)
            yield FlagResult(matrix.experts[row], question, "incoherent", reason)


def _on_probabilities(matrix: AnswerMatrix, rules: FlagRules) -> list[FlagResult]:
    columns: Sequence[tuple[int, Question]] = matrix.probabilities(matrix.questions.values())
    if not columns or not matrix.experts:
        return []
    probabilities = matrix.values[:, [column for column, _ in columns]]
    found: dict[tuple[int, str | None], FlagResult] = {}
    for flag in find_flags(probabilities, [each.out_of or 0 for _, each in columns], rules):
        question, reason = None, flag.reason
        if flag.question is not None:
            column, question = columns[flag.question]
            if question.has_options:
                reason = f"{question.parts[column - matrix.columns[question.id].start].label}: {reason}"
        result = FlagResult(matrix.experts[flag.expert], question, flag.kind, reason)
        found.setdefault((flag.expert, question.id if question else None), result)
    return list(found.values())
