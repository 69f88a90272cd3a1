"""The flags of a round, by the study's rules and with what its model says of the questions."""

from elicit.analysis.answers.flags import FlagResult, flag_results
from elicit.analysis.answers.matrix import AnswerMatrix
from elicit.analysis.inputs.forks import asked_forks
from elicit.analysis.settings import flag_rules
from elicit.risk import Model
from elicit.study.questionnaire import Questionnaire


def study_flags(matrix: AnswerMatrix, questionnaire: Questionnaire, model: Model | None) -> list[FlagResult]:
    forks = [members for fork, members in asked_forks(matrix.questions.values(), model) if not fork.complete]
    return flag_results(matrix, flag_rules(questionnaire), forks)
