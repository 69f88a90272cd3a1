"""The first page: the levels, where the risk comes from, what it rests on, and what to doubt."""

from collections.abc import Iterable

from elicit.report.document import facts
from elicit.report.document.content import (
    Figure,
    Reference,
    Section,
    Style,
    bullets,
    finding,
    paragraph,
    section,
    sentences,
    subsection,
)
from elicit.report.document.sections import (
    agreement,
    answers,
    levels,
    limitations,
    options,
    registers,
    review,
)
from elicit.report.drawings.text import wrapped
from elicit.report.headline import headline, level_named, updated_headline
from elicit.report.record_words import comparison_finding
from elicit.report.societal_risk import societal_verdict
from elicit.report.tables.registers import first_in_words
from elicit.workflow.results.report_data import ReportData

# What fits on the printed page, in pixels and in lines of 18 pixels.
_LINES, _LINE, _TEXT_WIDTH = 37, 18, 690
_AROUND_A_WARNING = 0.8
_HIGHEST_PICTURE, _AXIS_AND_LEGEND = 260, 90
_MOST_LEVELS, _MOST_QUESTIONS, _MOST_REGISTERS = 4, 6, 2


def _picture(data: ReportData, highest: float) -> tuple[Figure | None, int]:
    """The first page's figure, with as many rows as there is room for, and its height."""
    made, figure, height = data.quantification, None, 0
    for most in range(_MOST_LEVELS if made.levels else _MOST_QUESTIONS, 0, -1):
        if made.levels:
            figure = levels.overview(made, levels.main_first(made)[:most])
        elif data.registers and data.registers[0].items[0].rank:
            figure = registers.overview(data.registers[0], most)
        else:
            figure = next(answers.figures(data, most), None)
        height = figure.picture["height"] if figure and isinstance(figure.picture, dict) else 0
        if height <= highest:
            break
    return figure, height + _AXIS_AND_LEGEND * (not made.levels)


def build(data: ReportData) -> Section:
    """The F-N verdict and every serious doubt are given, and the rest of the page makes room for them."""
    made, serious = data.quantification, limitations.serious(data)
    lacking = "The study has no risk model with a result, so there are no safety levels."
    updated = updated_headline(made)
    ranked = sentences(*map(first_in_words, data.registers[:_MOST_REGISTERS]))
    lead = headline(made) or ranked or sentences(lacking * (not made.levels), answers.in_words(data))
    title = 1.6 * len(wrapped(data.questionnaire.file.title, _TEXT_WIDTH / 1.1, 25))
    above = title + _lines(lead, 1.1) + _lines(updated) + _lines(data.briefing.organiser)
    verdict = societal_verdict(data.profile) if data.profile else ""
    above += _lines(verdict) if verdict else 0
    above += sum(_lines(each, 1.05) + _AROUND_A_WARNING for each in serious)
    figure, height = _picture(data, min(_HIGHEST_PICTURE, (_LINES - above) / 2 * _LINE))
    room = int(_LINES - above - height / _LINE)
    origins = _within(_origins(data), room // 4 + 1)
    basis = _within(_basis(data), room // 3)
    cautions = _within(limitations.cautions(data), room - sum(map(_lines, origins + basis)))
    basis = _within(_basis(data), room - sum(map(_lines, origins + cautions)))
    return section(
        "Summary",
        finding(lead),
        paragraph(updated),
        figure,
        paragraph(verdict) if verdict else None,
        subsection(
            "What to doubt", *(paragraph(each, style=Style.WARNING) for each in serious), bullets(cautions)
        ),
        subsection("Where the risk comes from", bullets(origins)),
        subsection("What it rests on", bullets(basis)),
        paragraph(
            "Read ",
            Reference(limitations.KEY),
            " before relying on any figure. It lists all the limitations, and ",
            Reference("terms"),
            " explains the terms.",
            style=Style.QUIET,
        ),
        key="summary",
    )


def _lines(text: str, wider: float = 1) -> int:
    return len(wrapped(text, _TEXT_WIDTH / wider, 13.3))


def _within(texts: Iterable[str], lines: int) -> list[str]:
    """The texts that fit into so many lines, in their order. A later section has each of them too."""
    kept = []
    for text in filter(None, texts):
        if _lines(text) <= lines:
            kept.append(text)
            lines -= _lines(text)
    return kept


def _origins(data: ReportData) -> list[str]:
    shares = [
        text if _lines(text := each.in_words()) == 1 else each.in_words(1)
        for each in facts.splits(data)
        if each.shares and len(each.parts) > 1
    ]
    first, *rest = [*shares, facts.strongest_inputs(data)]
    return [first, *rest[:-1], options.in_words(data), *rest[-1:]]


def _basis(data: ReportData) -> list[str]:
    made = data.quantification
    counts = f"Follow-ups: {sum(data.follow_ups.values())}. Recorded decisions on the method: {len(data.decisions)}."
    return [
        sentences(facts.who_answered(data), facts.evidence(made)),
        comparison_finding(made.records) if made.records else "",
        sentences(facts.pooling_used(made), facts.inputs_set(data)),
        facts.largest_share(data),
        sentences(counts, review.excluded(data)),
        agreement.alpha_range(data),
        levels.against_the_model(level_named(made)),
    ]
