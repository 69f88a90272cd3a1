"""Advice on a questionnaire."""

from collections.abc import Sequence

from elicit.report.table import Table, build_table, numbers, words
from elicit.study.advice import Advice
from elicit.study.duration import minutes_to_answer
from elicit.study.questionnaire import Questionnaire


def advice_table(advice: Sequence[Advice]) -> Table:
    return build_table(
        "Advice on the wording",
        words("Question", (each.place for each in advice)),
        words("Advice", (each.message for each in advice)),
        note="This is only advice. Keep a wording that is right for your experts.",
    )


def time_table(questionnaire: Questionnaire) -> Table:
    tiers = questionnaire.tiers
    return build_table(
        "Time to answer",
        words("Tier", (each.title for each in tiers)),
        numbers("Questions", (len(each.questions) for each in tiers)),
        numbers("Minutes", (minutes_to_answer([each]) for each in tiers)),
        note="These times are rough estimates, and are rounded up. The total time also includes the "
        "introduction and the training.",
    )
