"""About how long it takes an expert to answer a questionnaire."""

import math
from collections.abc import Iterable, Iterator

from elicit.study.question import Question
from elicit.study.questionnaire import Questionnaire, Tier

# A rule of thumb for careful readers with English as a second language. It has not been measured on experts.
WORDS_IN_A_MINUTE = 150
START_SECONDS = 240  # for the training and the questions on the expert's background
FIRST_SECONDS = 45  # for a wording's first estimate
FURTHER_SECONDS = 20  # for a rating, and for each further context or line


def minutes_to_answer(asked: Iterable[Tier | Question], questionnaire: Questionnaire | None = None) -> int:
    """About how long these tiers or questions take, in minutes. Above 10 minutes, it is rounded up to a multiple of 5.

    With `questionnaire`, it includes the start: the consent, the description of the system and the training.
    """
    parts = list(asked)
    questions = [one for each in parts for one in (each.questions if isinstance(each, Tier) else [each])]
    if not questions:
        return 0
    texts = {each.background for each in parts if isinstance(each, Tier)}
    texts |= {text for each in questions for text in (each.premise, each.text, each.explanation)}
    seconds = float(sum(_thinking(questions)))
    if questionnaire:
        file = questionnaire.file
        texts |= {file.consent, file.system.text, file.instructions}
        seconds += START_SECONDS + FIRST_SECONDS * len(file.practice)
    minutes = math.ceil(seconds / 60 + sum(len(text.split()) for text in texts) / WORDS_IN_A_MINUTE)
    return minutes if minutes <= 10 else 5 * math.ceil(minutes / 5)


def _thinking(questions: Iterable[Question]) -> Iterator[int]:
    seen = set()
    for question in questions:
        is_first = question.wording_id not in seen and not question.is_rating
        seen.add(question.wording_id)
        yield (FIRST_SECONDS if is_first else FURTHER_SECONDS) + FURTHER_SECONDS * (len(question.parts) - 1)


def time_to_answer(questionnaire: Questionnaire) -> str:
    """The time that the whole questionnaire takes, as a sentence for a facilitator."""
    return f"Answering all of it takes about {minutes_to_answer(questionnaire.tiers, questionnaire)} minutes."
