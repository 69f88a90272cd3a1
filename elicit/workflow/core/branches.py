"""Which of the questions that an expert is asked are about the branches of one fork."""

from elicit.analysis.inputs.forks import asked_forks
from elicit.risk import Model
from elicit.study.questionnaire import Questionnaire


def branches_in(questionnaire: Questionnaire, model: Model | None) -> tuple[tuple[str, ...], ...]:
    """The ids of each fork's questions. Forks that share all their questions are listed once."""
    forks = asked_forks(questionnaire.questions.values(), model)
    return tuple(dict.fromkeys(tuple(dict.fromkeys(each.id for each in members)) for _, members in forks))
