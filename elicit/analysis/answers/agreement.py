"""How far the experts agree, tier by tier."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from elicit.analysis.answers.matrix import AnswerMatrix
from elicit.analysis.privacy import FEWEST_FOR_QUARTILES
from elicit.distributions import Floats
from elicit.stats import (
    Agreement,
    krippendorff_alpha,
)
from elicit.study.question import Question

RESAMPLES = 1000
_NAMED = 6


@dataclass(frozen=True)
class GroupResult:
    """`spread` is the median width of the questions' middle halves, which alpha alone does not tell."""

    label: str
    agreement: Agreement
    spread: float | None
    metric: str = ""
    covers: tuple[str, ...] = ()  # the questions that alpha compares


@dataclass(frozen=True)
class TierResult:
    id: str
    title: str
    whole: GroupResult
    groups: tuple[GroupResult, ...]


def tier_result(
    matrix: AnswerMatrix, tier: str, title: str, metric: str, *, fewest: int = 0, despite: str = ""
) -> TierResult:
    """The agreement in one tier. Questions with fewer than `fewest` answers are left out, to protect their experts.

    `despite` is a disagreement that alpha cannot see, as a clause.
    """
    questions = [each for each in matrix.questions.values() if each.tier == tier]
    main, *others = comparable(questions) or [[]]
    by_context: dict[str, list[Question]] = {}
    for question in main:
        by_context.setdefault("" if question.item else question.context, []).append(question)
    groups = [
        _agreement(matrix, members, members[0].group_label, metric, fewest, despite)
        for members in by_context.values()
        if len(by_context) > 1
    ]
    groups += [
        _agreement(matrix, each, each[0].unit_label.capitalize(), metric, fewest, despite) for each in others
    ]
    whole = _agreement(matrix, main, title, metric, fewest, despite)
    if 0 < len(main) < len(questions):
        names = list(dict.fromkeys(each.title if each.item else each.label for each in main))
        labels = ", ".join(names[:_NAMED]) + " and others" * (len(names) > _NAMED)
        covered = (
            "Alpha cannot compare different units, "
            f"so it covers {len(main)} of the {len(questions)} questions: {labels}."
        )
        whole = replace(
            whole, agreement=replace(whole.agreement, explanation=f"{whole.agreement.explanation} {covered}")
        )
    return TierResult(tier, title, whole, tuple(groups))


def comparable(questions: Iterable[Question]) -> list[list[Question]]:
    """The sets of questions that one alpha can cover: first the probabilities, then each scale of ratings."""
    found: dict[tuple[int, ...], list[Question]] = {(): []}
    for question in questions:
        if question.is_probability or question.is_rating:
            found.setdefault(question.point_numbers, []).append(question)
    return [each for each in found.values() if each]


def alpha_input(matrix: AnswerMatrix, questions: Sequence[Question], metric: str) -> tuple[Floats, str]:
    """The answers to one comparable set, and the metric for them. Ratings are always ordinal."""
    columns = [column for each in questions for column in matrix.centre(each)]
    return matrix.values[:, columns], "ordinal" if questions and questions[0].is_rating else metric


def _agreement(
    matrix: AnswerMatrix, questions: Sequence[Question], label: str, metric: str, fewest: int, despite: str
) -> GroupResult:
    if not questions:
        explanation = "Alpha is undefined: it compares frequencies or ratings, and none is asked here."
        return GroupResult(label, Agreement(None, None, None, 0, 0, explanation), None)
    values, metric = alpha_input(matrix, questions, metric)
    counts = np.sum(~np.isnan(values), axis=0)
    agreement = krippendorff_alpha(values[:, counts >= fewest], metric, resamples=RESAMPLES, despite=despite)
    if len(questions) == 1 and agreement.alpha is not None:
        only = "It compares only the options of one question, and is high whenever those differ much in size."
        agreement = replace(agreement, explanation=f"{agreement.explanation} {only}")
    enough = values[:, counts >= (FEWEST_FOR_QUARTILES if fewest else 2)]
    spread = None
    if enough.size and questions[0].is_probability:
        spread = float(np.median(np.ptp(np.nanquantile(enough, [0.25, 0.75], axis=0), axis=0)))
    return GroupResult(label, agreement, spread, metric, tuple(each.id for each in questions))
