"""The statistics of a panel, question by question and tier by tier. Nothing here touches the database."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from elicit.distributions import Distribution, Floats
from elicit.stats import (
    Agreement,
    Concordance,
    Fits,
    FlagRules,
    QuantileFits,
    Summary,
    find_flags,
    fit_answers,
    fit_quantiles,
    kendall_w,
    krippendorff_alpha,
    summarise,
)
from elicit.study.questionnaire import Question
from elicit.study.schema import Kind
from elicit.workflow.access import FEWEST_FOR_A_FIGURE, FEWEST_FOR_QUARTILES
from elicit.workflow.decisions import Method
from elicit.workflow.panel import Panel, central_parts
from elicit.workflow.pooling import Pooling, limits

RESAMPLES = 1000


@dataclass(frozen=True)
class PartResult:
    """For a ranking, `pooled` is the mean rank. For quantiles, `linear` is the linear pool's."""

    id: str
    label: str
    summary: Summary
    pooled: float | None
    spread: Distribution | None = None
    linear: float | None = None


@dataclass(frozen=True)
class QuestionResult:
    """`answers` holds each expert's numbers. Like everything that could give one away, only facilitators get it."""

    question: Question
    round: int | None
    declined: int
    unreadable: int
    excluded: int
    parts: tuple[PartResult, ...]
    fits: Fits | QuantileFits | None = None
    fit_note: str = ""
    concordance: Concordance | None = None
    model_value: float | None = None
    answers: tuple[tuple[str, tuple[float, ...]], ...] = ()

    @property
    def main(self) -> PartResult:
        """The best estimate or the median; of shares and ranks, the first option."""
        return self.parts[central_parts(self.question)[0]]

    @property
    def fit_is_acceptable(self) -> bool:
        ranked = self.fits.ranked if self.fits else ()
        return any(each.acceptable and each.distribution == self.main.spread for each in ranked)

    @property
    def n(self) -> int:
        return self.main.summary.n


@dataclass(frozen=True)
class GroupResult:
    """`spread` is the median width of the questions' middle halves, which alpha alone does not tell."""

    label: str
    agreement: Agreement
    spread: float | None


@dataclass(frozen=True)
class TierResult:
    id: str
    title: str
    whole: GroupResult
    groups: tuple[GroupResult, ...]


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


def _defined(value: float) -> float | None:
    return None if np.isnan(value) else float(value)


@lru_cache(maxsize=4096)
def _fit(answers: tuple[float, ...], out_of: int) -> Fits:
    return fit_answers(answers, out_of)


def question_result(pooling: Pooling, pooled: Floats, question: Question, method: Method) -> QuestionResult:
    panel = pooling.panel
    values = panel.of(question)
    answered = ~np.isnan(values[:, 0])
    given = values[answered]
    # Sorted, so that the digits of a sum do not depend on the order of the pseudonyms.
    columns = np.sort(given, axis=0).T
    parts = [
        PartResult(part.id, part.label, summarise(column), _defined(value))
        for part, column, value in zip(
            question.parts, columns, pooled[panel.columns[question.id]], strict=True
        )
    ]
    centre = central_parts(question)[0]
    fits: Fits | QuantileFits | None = None
    concordance = None
    if question.kind is Kind.RANKING:
        concordance = kendall_w(given)
        parts = [
            replace(part, pooled=rank) for part, rank in zip(parts, concordance.mean_ranks, strict=False)
        ] or parts
    elif question.kind is Kind.QUANTILES:
        linear = pooling.quantiles(question)
        if not np.isnan(linear).any():
            fits = fit_quantiles(question.levels, linear, *limits(question))
            parts = [replace(part, linear=float(value)) for part, value in zip(parts, linear, strict=True)]
            parts = parts if question.out_of else [replace(part, pooled=part.linear) for part in parts]
    elif not question.out_of:
        parts = [replace(part, pooled=part.summary.mean) for part in parts]
    elif (
        question.kind is not Kind.SHARES
    ):  # shares drawn one by one would not add up to 1, so they get no fit
        fits = _fit(tuple(columns[centre].tolist()), question.out_of)
    spread, note = _chosen_fit(fits, method, question)
    parts[centre] = replace(parts[centre], spread=spread)
    return QuestionResult(
        question=question,
        round=panel.asked_in.get(question.id),
        declined=panel.declined[question.id],
        unreadable=panel.unreadable[question.id],
        excluded=panel.excluded[question.id],
        parts=tuple(parts),
        fits=fits,
        fit_note=note,
        concordance=concordance,
        answers=tuple((panel.experts[row], tuple(values[row].tolist())) for row in np.flatnonzero(answered)),
    )


def _chosen_fit(
    fits: Fits | QuantileFits | None, method: Method, question: Question
) -> tuple[Distribution | None, str]:
    if fits is None:
        return None, ""
    candidates = [each.distribution for each in fits.ranked]
    default = fits.spread if isinstance(fits, Fits) else next(iter(candidates), None)
    if (choice := method.fits.get(question.id)) is None:
        return default, fits.explanation
    if chosen := next((each for each in candidates if each.family == choice.value), None):
        return chosen, f"The {choice.value} was chosen by decision: {choice.reason}"
    return (
        default,
        f"The {choice.value} was decided on, but cannot be fitted to these answers. {fits.explanation}",
    )


def anonymous(result: QuestionResult, weighted: int | None = None) -> QuestionResult:
    """What anyone but a facilitator may see. `weighted` is the number of experts who carry weight."""
    parts = []
    for part in result.parts:
        summary = replace(part.summary, minimum=None, maximum=None)
        if result.n < FEWEST_FOR_QUARTILES:
            summary = replace(summary, q1=None, q3=None, sd=None)
        if result.n < FEWEST_FOR_A_FIGURE:
            summary = replace(summary, mean=None, median=None)
        parts.append(replace(part, summary=summary))
    carrying = result.n if weighted is None else weighted
    if carrying < FEWEST_FOR_A_FIGURE:
        parts = [replace(part, pooled=None) for part in parts]
        result = replace(result, concordance=None)
    if (carrying if result.question.kind is Kind.QUANTILES else result.n) < FEWEST_FOR_QUARTILES:
        parts = [replace(part, spread=None, linear=None) for part in parts]
        note = f"No fit is shown from fewer than {FEWEST_FOR_QUARTILES} answers." if result.fits else ""
        result = replace(result, fits=None, fit_note=note)
    return replace(result, parts=tuple(parts), answers=())


def tier_result(panel: Panel, tier: str, title: str, metric: str, *, fewest: int = 0) -> TierResult:
    """Questions with under `fewest` answers are left out, where figures from so few may not be shown."""
    questions = [each for each in panel.questions.values() if each.tier == tier]
    by_context: dict[str, list[Question]] = {}
    for question in questions:
        by_context.setdefault(question.context, []).append(question)
    groups = [
        _agreement(panel, members, members[0].group_label, metric, fewest)
        for members in by_context.values()
        if len(by_context) > 1
    ]
    return TierResult(tier, title, _agreement(panel, questions, title, metric, fewest), tuple(groups))


def _agreement(
    panel: Panel, questions: Iterable[Question], label: str, metric: str, fewest: int
) -> GroupResult:
    matrix = panel.values[:, [column for column, _ in panel.probabilities(questions)]]
    if not matrix.shape[1]:
        explanation = "Alpha is undefined: it compares frequencies, and none is asked here."
        return GroupResult(label, Agreement(None, None, None, 0, 0, explanation), None)
    counts = np.sum(~np.isnan(matrix), axis=0)
    agreement = krippendorff_alpha(matrix[:, counts >= fewest], metric, resamples=RESAMPLES)
    enough = matrix[:, counts >= (FEWEST_FOR_QUARTILES if fewest else 2)]
    widths = np.ptp(np.nanquantile(enough, [0.25, 0.75], axis=0), axis=0) if enough.size else None
    return GroupResult(label, agreement, None if widths is None else float(np.median(widths)))


def queue(flags: Sequence[FlagResult]) -> list[FlagResult]:
    """The flags to work through. One on an expert's scale stands for those on each of their answers."""
    misread = {flag.expert for flag in flags if flag.kind in ("reversed_scale", "fractions")}
    return [flag for flag in flags if flag.question is None or flag.expert not in misread]


def flag_results(panel: Panel, rules: FlagRules) -> list[FlagResult]:
    columns: Sequence[tuple[int, Question]] = panel.probabilities(panel.questions.values())
    if not columns or not panel.experts:
        return []
    matrix = panel.values[:, [column for column, _ in columns]]
    found: dict[tuple[int, str | None], FlagResult] = {}
    for flag in find_flags(matrix, [each.out_of or 0 for _, each in columns], rules):
        question, reason = None, flag.reason
        if flag.question is not None:
            column, question = columns[flag.question]
            if question.kind is Kind.SHARES:
                reason = f"{question.parts[column - panel.columns[question.id].start].label}: {reason}"
        result = FlagResult(panel.experts[flag.expert], question, flag.kind, reason)
        found.setdefault((flag.expert, question.id if question else None), result)
    return list(found.values())
