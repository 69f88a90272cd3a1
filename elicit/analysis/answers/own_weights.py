"""The weights that experts give themselves, by their answers to another question."""

import numpy as np

from elicit.analysis.answers.matrix import AnswerMatrix
from elicit.distributions import Floats
from elicit.errors import counted
from elicit.stats.pooling_methods import Method
from elicit.study.question import Question


def _stated(matrix: AnswerMatrix, question: Question) -> tuple[Floats, Floats]:
    """Each expert's weight, and those of the experts who answered the question. NaN is a missing weight."""
    stated = matrix.numbers[:, matrix.columns[question.weight_by or ""].start]
    return stated, stated[~np.isnan(matrix.of(question)[:, 0])]


def own_weights(matrix: AnswerMatrix, question: Question) -> Floats:
    """An answer with no weight takes the mean of the other answers' weights, so that it is never dropped."""
    stated, in_use = _stated(matrix, question)
    if not (in_use > 0).any():
        return np.ones(len(stated))
    return np.where(np.isnan(stated), np.nanmean(np.sort(in_use)), stated)


def weight_remarks(matrix: AnswerMatrix, question: Question, method: Method) -> list[str]:
    """What a reader must know of a question's weights. `method` is the study's."""
    if not (question.weight_by and matrix.answer_count(question)):
        return []
    in_use, name = _stated(matrix, question)[1], f"“{matrix.questions[question.weight_by].title}”"
    if not (in_use > 0).any():
        return [
            f"Nobody who answered gave a weight above 0 in {name}, so that question weights nothing here."
        ]
    remarks = []
    if missing := int(np.isnan(in_use).sum()):
        remarks.append(
            f"The weight from {name} is missing for {counted(missing, 'answer')}. "
            "The mean of the other weights is used."
        )
    if zeros := int(np.sum(in_use == 0)):
        remarks.append(
            f"The weight from {name} is 0 for {counted(zeros, 'answer')}. Such an answer does not count."
        )
    if not method.point or (method.is_published and not method.is_weighted and question.has_range):
        remarks.append(
            f'The method "{method.name}" is replaced by "weighted", because the answers are weighted by {name}.'
        )
    return remarks
