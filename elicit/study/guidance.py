"""The training that every expert gets, in the same words in the workbook and the form."""

from collections.abc import Iterable

from elicit.languages import for_later, phrase
from elicit.study.answers import Response, State
from elicit.study.kinds import kind_of
from elicit.study.question import Question
from elicit.study.questionnaire import Questionnaire

_ONLY_COUNTS = (
    for_later("Read the premise. It asks you to imagine a number of cases, such as 100 fires."),
    for_later(
        "Say in how many of those cases the one thing that is asked about happens. Usually that is a failure: "
        "count the times it goes wrong, not the times it goes well."
    ),
    for_later(
        "Enter one number. 0 means never. For something rare, use decimals: 0.5 out of 100 is once in 200."
    ),
)
_SOME_COUNTS = for_later(
    "Where a question asks you to imagine a number of cases, such as 100 fires, say in how many of them the one "
    "thing that is asked about happens. Usually that is a failure: count the times it goes wrong, not the times "
    "it goes well. 0 means never, and 0.5 out of 100 is once in 200."
)
_ALWAYS = (
    for_later(
        'If a question is outside your experience, mark "cannot say". That helps more than a guess, and is not '
        "the same as 0."
    ),
    for_later(
        "Use the comment for your reasons or assumptions. Do not write names, or anything else that identifies you."
    ),
    for_later("Answer alone. We want your own judgement, and nobody expects you to be certain."),
)

# A premise applies to all the questions below it, so experts must be told where it ends.
NO_PREMISE = for_later("From here on, the cases that you imagined above no longer apply.")

_STATES = {
    State.UNANSWERED: for_later("unanswered"),
    State.DECLINED: for_later("declined"),
    State.UNREADABLE: for_later("unreadable"),
}

BIASES = (
    (
        for_later("Availability"),
        for_later(
            "A recent or dramatic case is easy to remember, and so seems common. Think also of the many ordinary "
            "cases that nobody talked about."
        ),
    ),
    (
        for_later("Representativeness"),
        for_later(
            "A story that sounds typical seems likely, even when it is rare. Start from how often such things "
            "happen at all."
        ),
    ),
    (
        for_later("Anchoring"),
        for_later(
            "The first number that you see or think of pulls your answer towards it. Ask what could make the true "
            "number much higher, and much lower."
        ),
    ),
    (
        for_later("Motivation"),
        for_later(
            "We all would like our own trade, product or employer to look good. Describe what happens in practice, "
            "not what the rules say should happen."
        ),
    ),
    (
        for_later("Following the group"),
        for_later(
            "It is comfortable to agree with others. Change an answer when you learn a new reason, not because "
            "others said something else."
        ),
    ),
)


def has_counts(questions: Iterable[Question]) -> bool:
    return any(question.is_probability for question in questions)


def steps(questionnaire: Questionnaire) -> list[str]:
    """The training, for the kinds of question that this study has."""
    questions = questionnaire.questions.values()
    others = dict.fromkeys(filter(None, (kind_of(each).training(each) for each in questions)))
    if not others:
        return list(map(phrase, (*_ONLY_COUNTS, *_ALWAYS)))
    first = phrase(
        "Read each question with any premise above it, and look at the unit or the scale of its answer."
    )
    return [first, *[phrase(_SOME_COUNTS)] * has_counts(questions), *others, *map(phrase, _ALWAYS)]


def shows_example(questionnaire: Questionnaire) -> bool:
    """Whether to show the worked example.

    The usual one is a count of cases, which would mislead in a study with no counts.
    """
    return "example" in questionnaire.file.model_fields_set or has_counts(questionnaire.questions.values())


def in_words(question: Question, response: Response) -> str:
    """An answer with its unit or its label."""
    if not response.values:
        return phrase(_STATES[response.state])
    return kind_of(question).show_answer(question, response.values, question.suffix)


def how_to_answer(question: Question) -> str:
    """What experts must be told about this kind of question, besides the training."""
    return kind_of(question).guidance(question)
