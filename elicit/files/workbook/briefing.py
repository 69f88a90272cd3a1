"""The background papers and the practice questions in an expert's workbook."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from urllib.parse import quote, urlsplit

import idna
from openpyxl import Workbook

from elicit.files.workbook import page as styles
from elicit.files.workbook.formulas import limits, typed_number
from elicit.files.workbook.page import Page
from elicit.languages import for_later, phrase
from elicit.study.answers import remedy
from elicit.study.briefing import practice
from elicit.study.briefing.papers import PlacedPaper
from elicit.study.briefing.practice import Exercise, Outcome
from elicit.study.guidance import how_to_answer
from elicit.study.kinds import kind_of

_PDF = for_later("To read: {title}. It is the file {file}, which comes with this workbook.")
_BARE_PDF = for_later("To read: the file {file}, which comes with this workbook.")
_LINK = for_later("To read online: {title}, at {link}")
_BARE_LINK = for_later("To read online: {link}")
_WAITING = for_later("Fill in every yellow cell of this question with one possible number.")
_DISORDER = for_later("The lowest, the middle and the highest number are not in order. Please check them.")
_PAPER = replace(styles.BODY, size=10, colour=styles.BLUE)
_VERDICT = replace(styles.STRONG, colour=styles.BLUE)


def write_papers(page: Page, papers: Sequence[PlacedPaper]) -> None:
    for each in papers:
        bare = each.title in (each.file, each.link)
        sentence = (_BARE_LINK if bare else _LINK) if each.link else (_BARE_PDF if bare else _PDF)
        page.next_row()
        text = phrase(sentence, title=each.title, file=each.file, link=each.link)
        cell = page.write(0, text, _PAPER, span=len(page.widths))
        if each.link:
            with suppress(ValueError):  # no such host can exist, and the cell still shows the link
                cell.hyperlink = _in_ascii(each.link)


def _in_ascii(link: str) -> str:
    """The address as a browser sends it. Excel is reported to call a workbook with any other damaged."""
    parts = urlsplit(link)
    if not parts.netloc.isascii():
        host, colon, port = parts.netloc.partition(":")
        link = link.replace(parts.netloc, idna.encode(host, uts46=True).decode() + colon + port, 1)
    return quote(link, safe="%/:?#[]@!$&'()*+,;=")


def practice_sheet(book: Workbook, exercises: Sequence[Exercise], ticket: str) -> Page:
    """Its cells have no tags, so nothing that is typed here is ever read back."""
    page = Page(book, phrase(practice.TITLE), (58, 12, 28), ticket)
    page.prose(phrase(practice.TITLE), styles.TITLE)
    page.prose(phrase(practice.INTRODUCTION))
    for exercise, premise in practice.with_premises(exercises):
        page.rule()
        page.prose(premise, styles.PREMISE)
        _feedback(page, exercise, _entries(page, exercise))
    return page


def _entries(page: Page, exercise: Exercise) -> list[str]:
    question, cells = exercise.question, []
    page.next_row(6)
    page.next_row(30)
    page.write(0, question.text, styles.STRONG)
    for part, each in enumerate(question.parts):
        if each.id:
            page.next_row(24)
            page.write(0, each.label, styles.Style(across="right"))
        scale = kind_of(question).for_part(question, part)
        cell, (low, high) = page.write(1, None, styles.ANSWER, entry=True), limits(scale)
        page.write(2, scale.unit_label, styles.UNIT)
        advice = remedy(scale)
        page.validate(
            cell, prompt=advice, error=advice, type="decimal", operator="between", formula1=low, formula2=high
        )
        cells.append(cell.coordinate)
    page.prose(question.explanation, styles.QUIET)
    page.prose(how_to_answer(question), styles.QUIET)
    return cells


def _feedback(page: Page, exercise: Exercise, cells: list[str]) -> None:
    """Rows that stay empty until the question is answered."""
    question, kind = exercise.question, kind_of(exercise.question)
    numbers = [typed_number(page, kind.for_part(question, part), cell) for part, cell in enumerate(cells)]
    rising = [numbers[part] for part in exercise.rising]
    complete = f"COUNT({','.join(numbers)})={len(numbers)}"
    ordered = f"AND({','.join(f'{low}<={high}' for low, high in pairwise(rising))})" if rising else "TRUE"
    answered = page.work_out(f"IF({complete},IF({ordered},1,0),0)")
    disorder, incomplete = page.keep(phrase(_DISORDER)), page.keep(phrase(_WAITING))
    waiting = f'IF(COUNTA({cells[0]}:{cells[-1]})=0,"",IF({complete},{disorder},{incomplete}))'
    longest = max((phrase(each.value) for each in Outcome), key=len)
    rows = [
        (_verdict(page, exercise, numbers), waiting, longest, _VERDICT),
        *(
            (page.keep(text), '""', text, styles.BODY)
            for text in (exercise.known_answer, exercise.reasoning)
            if text
        ),
    ]
    for formula, otherwise, text, style in rows:
        page.next_row()
        page.write(0, None, style, span=len(page.widths)).value = f"=IF({answered}=1,{formula},{otherwise})"
        page.fit(text, 0, style, len(page.widths))


def _verdict(page: Page, exercise: Exercise, numbers: list[str]) -> str:
    """The formula for `Exercise.outcome`."""
    answer = page.keep(exercise.answer)
    if exercise.rising:
        low, high = numbers[exercise.rising[0]], numbers[exercise.rising[-1]]
        tests = [(f"{high}<{answer}", Outcome.RANGE_LOW), (f"{low}>{answer}", Outcome.RANGE_HIGH)]
        formula = page.keep(phrase(Outcome.INSIDE.value))
    else:
        tests = [
            (f"AND({numbers[0]}>={page.keep(least)},{numbers[0]}<={page.keep(most)})", outcome)
            for outcome, least, most in exercise.bands
        ]
        tests.append((f"{numbers[0]}<{answer}", Outcome.LOW))
        formula = page.keep(phrase(Outcome.HIGH.value))
    for test, outcome in reversed(tests):
        formula = f"IF({test},{page.keep(phrase(outcome.value))},{formula})"
    return formula
