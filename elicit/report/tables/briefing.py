"""What the experts are given: their tiers, background papers, practice questions and letters."""

from collections.abc import Mapping, Sequence

from elicit.report.table import Table, build_table, numbers, words
from elicit.study.briefing.letters import PLACES
from elicit.study.briefing.papers import PlacedPaper
from elicit.study.briefing.practice import Exercise
from elicit.study.question import show_number
from elicit.workflow.studies.translations import LanguageInfo


def paper_table(papers: Sequence[PlacedPaper], places: Mapping[str, str]) -> Table:
    return build_table(
        "Background papers",
        words("For", (places.get(each.place, each.place) for each in papers)),
        words("Title", (each.title for each in papers)),
        words("File or link", (each.file or each.link for each in papers)),
        numbers("MB", (each.megabytes if each.size else None for each in papers), drop_when_empty=True),
    )


def practice_table(exercises: Sequence[Exercise]) -> Table:
    return build_table(
        "Practice questions",
        words("Id", (each.name for each in exercises)),
        words("Question", (f"{each.question.premise} {each.question.text}".strip() for each in exercises)),
        words("Known answer", (show_number(each.answer) + each.question.suffix for each in exercises)),
        words(
            "Counts as right",
            (
                "A range that holds it" if each.rising else f"Within {show_number(each.tolerance)}"
                for each in exercises
            ),
        ),
    )


def given_tier_table(experts: Mapping[str, int]) -> Table:
    return build_table(
        "Experts by tier", words("Tier", experts), numbers("Experts given it", experts.values())
    )


def place_table() -> Table:
    return build_table(
        "Places in a letter",
        words("Write", (f"{{{name}}}" for name in PLACES)),
        words("For", PLACES.values()),
        note="A line is left out if a name in braces in it has no value. The background papers are listed "
        "at the end.",
    )


def language_table(languages: Sequence[LanguageInfo]) -> Table:
    return build_table(
        "Languages",
        words("Language", (each.name + " (the study's own)" * each.own for each in languages)),
        words("Code", (each.code for each in languages)),
        numbers("Experts", (each.experts for each in languages)),
        numbers("Texts not translated", (each.missing_texts for each in languages)),
        numbers("Phrases not translated", (each.missing_phrases for each in languages)),
        numbers("Phrases of your own", (each.changed_phrases for each in languages)),
        note="Texts are what the study's author wrote. Phrases are the standard words of elicit, such as "
        "those on its buttons. The French, German and Spanish phrases that come with elicit are "
        "machine-translated.",
    )
