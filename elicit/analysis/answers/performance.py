"""Cooke's classical model on the answers of a round."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from elicit.analysis.answers.distributions import chip_curves
from elicit.analysis.answers.matrix import AnswerMatrix
from elicit.analysis.settings import METHODS_VERSION
from elicit.distributions import Floats
from elicit.errors import Code, ElicitError, counted
from elicit.stats import Assessments, Performance, Score, classical_model
from elicit.study.question import Question


def score_matrix(
    matrix: AnswerMatrix, methods_version: int = METHODS_VERSION
) -> tuple[list[Question], Performance]:
    """Cooke's classical model, on the quantile questions that ask for the same percentiles as the seeds.

    A histogram has any percentile, so it takes part at those of the other seeds.

    The model judges everyone by the fewest seeds that anyone answered. So someone with fewer than half of them is not
    scored, and gets no weight.
    """
    stated = [each for each in matrix.questions.values() if each.states_distribution]
    known = [each for each in stated if each.true_value is not None]
    levels = {each.levels for each in [one for one in known if not one.is_histogram] or known}
    if len(levels) != 1:
        cause = (
            "The seed questions ask for different percentiles" if levels else "The study has no seed question"
        )
        raise ElicitError(
            f"{cause}. Scoring needs histograms or quantile questions with a true value and the same percentiles.",
            code=Code.MISSING,
        )
    if not matrix.experts:
        raise ElicitError(
            "Nobody has answered yet, so there is nobody to score. Wait for the answers.", code=Code.TOO_FEW
        )
    questions = [each for each in stated if each.levels in levels or each.is_histogram]
    quantiles = np.stack([_quantiles(matrix, each, *levels) for each in questions], axis=1)
    answered = ~np.isnan(quantiles[:, [each.true_value is not None for each in questions], 0])
    seeds, asked = answered.sum(axis=1), int(answered.any(axis=0).sum())
    scored = (2 * seeds >= asked) | (methods_version < 3)
    if not scored.any():
        raise ElicitError(
            f"Nobody has answered half of the {asked} seed questions, so nobody can be scored. Wait for more answers.",
            code=Code.TOO_FEW,
        )
    assessments = Assessments(
        levels=levels.pop(),
        quantiles=quantiles[scored],
        true_values=[np.nan if each.true_value is None else each.true_value for each in questions],
        logarithmic=[each.logarithmic for each in questions],
    )
    performance = classical_model(assessments)
    return questions, performance if scored.all() else _with_unscored(performance, scored, seeds)


def _quantiles(matrix: AnswerMatrix, question: Question, levels: tuple[float, ...]) -> Floats:
    if question.levels == levels:
        return matrix.of(question)
    reached = matrix.values[:, matrix.bin_columns[question.id]]
    found = np.full((len(reached), len(levels)), np.nan)
    if (answered := ~np.isnan(reached[:, 0])).any():
        found[answered] = chip_curves(question, reached[answered]).quantiles(np.array(levels))
    return found


def _with_unscored(found: Performance, scored: NDArray[np.bool_], seeds: NDArray[np.int_]) -> Performance:
    def padded(weights: Floats) -> Floats:
        whole = np.zeros((scored.size, *weights.shape[1:]))
        whole[scored] = weights
        return whole

    scores = iter(found.experts)
    experts = [
        next(scores) if each else Score(None, None, None, None, int(count))
        for each, count in zip(scored, seeds, strict=True)
    ]
    pools = {
        name: replace(
            each,
            weights=padded(each.weights),
            expert_weights=None if each.expert_weights is None else padded(each.expert_weights),
        )
        for name, each in found.pools.items()
    }
    left_out = int(np.sum(~scored))
    note = (
        f"{counted(left_out, 'expert')} answered fewer than half of the seed questions, and so "
        f"{'have' if left_out > 1 else 'has'} no weight."
    )
    return Performance(
        tuple(experts), pools, int(np.flatnonzero(scored)[found.best_expert]), (note, *found.notes)
    )
