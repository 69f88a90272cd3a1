"""Writing an expert's workbook: three opening sheets, any practice, then a sheet for each tier."""

import io
import math
from dataclasses import replace

from openpyxl import Workbook
from openpyxl.drawing.image import Image
from openpyxl.utils import absolute_coordinate, quote_sheetname
from openpyxl.workbook.defined_name import DefinedName

from elicit.files.workbook import page as styles
from elicit.files.workbook.briefing import practice_sheet, write_papers
from elicit.files.workbook.marks import CHANGE, KEEP, Field, Tag
from elicit.files.workbook.page import Page
from elicit.files.workbook.register_sheet import RegisterSheet
from elicit.files.workbook.tier_sheet import TierSheet
from elicit.languages import authored, joined, phrase, speaking, tell
from elicit.pictures import for_showing
from elicit.study.assignment import SIMULATED, Assignment, OwnLevel
from elicit.study.briefing import papers
from elicit.study.guidance import BIASES, has_counts, shows_example, steps
from elicit.study.translation.offered import notices
from elicit.study.workshops.consent import SCREEN_QUESTION, SCREEN_SUBJECT, consent_text
from elicit.tables.writing import workbook_bytes

_WIDTHS = (58, 40)
_PICTURE_PIXELS = (680, 800)
_CHOICE = replace(styles.ANSWER, size=11, bold=False, across="left")


def write_workbook(assignment: Assignment, ticket: str, *, follow_up: bool = False) -> bytes:
    """For a follow-up, one sheet with the requests takes the place of the opening sheets."""
    with speaking(assignment.language):
        return _write(assignment, ticket, follow_up)


def _write(assignment: Assignment, ticket: str, follow_up: bool) -> bytes:
    book = Workbook()
    book.properties.language = assignment.language.code
    book.remove(book.worksheets[0])
    opening = (_requests,) if follow_up else (_about_you, _system, _instructions)
    pages = [write(book, assignment, ticket) for write in opening]
    if exercises := assignment.briefing.exercises:
        pages.append(practice_sheet(book, exercises, ticket))
    pages += [_own_level(book, assignment.own_level, ticket)] if assignment.own_level else []
    pages += [
        (RegisterSheet if tier.items else TierSheet)(
            book, tier, assignment, ticket, keep=not follow_up
        ).write()
        for tier in assignment.tiers
    ]
    footer = phrase(
        "Round {round}, expert {pseudonym}", round=assignment.round, pseudonym=assignment.pseudonym
    )
    for page in pages:
        page.finish(joined(", ", footer, phrase("simulated") if assignment.simulated else ""))
    return workbook_bytes(book)


def _front_page(book: Workbook, title: str, assignment: Assignment, ticket: str) -> Page:
    page = Page(book, title, _WIDTHS, ticket)
    page.prose(assignment.questionnaire.file.title, styles.TITLE)
    page.prose(
        phrase(
            "Round {round}. This workbook is yours alone: it carries your pseudonym, {pseudonym}. "
            "Please do not give it to anyone else, or use a colleague's.",
            round=assignment.round,
            pseudonym=assignment.pseudonym,
        ),
        styles.QUIET,
    )
    page.prose("\n".join(assignment.briefing.sentences))
    page.prose("\n".join(notices(assignment.language)), styles.QUIET)
    if assignment.simulated:
        page.prose(phrase(SIMULATED), styles.PREMISE)
    return page


def _ask(page: Page, label: str, tag: Tag, choices: list[str], height: float = 24) -> str:
    page.next_row(6)
    page.next_row(height)
    page.write(0, label, styles.STRONG)
    cell = page.entry(1, tag.prefill, _CHOICE, tag)
    if choices:
        page.offer(cell, choices)
    return str(cell.coordinate)


def _about_you(book: Workbook, assignment: Assignment, ticket: str) -> Page:
    file = assignment.questionnaire.file
    page = _front_page(book, phrase("About you"), assignment, ticket)
    page.prose(
        phrase(
            "Fill in the yellow cells, here and on the sheets that follow (see the tabs at the bottom of the window). "
            'If you cannot type, press "Enable editing" at the top. Then save the file and send it back.'
        ),
        styles.PREMISE,
    )
    page.heading(phrase("Your consent"))
    page.prose(consent_text(file))
    consent = Tag(Field.CONSENT, "", prefill=phrase("Yes") if assignment.consented else "")
    label = phrase("Do you agree to take part? Without a Yes, none of your answers can be used.")
    cell = absolute_coordinate(_ask(page, label, consent, [phrase("Yes"), phrase("No")]))
    book.defined_names["consent"] = DefinedName(
        "consent", attr_text=f"{quote_sheetname(page.sheet.title)}!{cell}"
    )
    if file.workshop:
        _ask(
            page,
            phrase(SCREEN_QUESTION),
            Tag(Field.CONSENT, "", SCREEN_SUBJECT),
            [phrase("Yes"), phrase("No")],
        )
    if file.background:
        page.heading(phrase("Your experience"))
        page.prose(phrase("These are optional. They describe the panel as a whole. Do not enter your name."))
    for name, detail in file.background.items():
        given = assignment.background.get(name, "")
        given = authored(given) if given in detail.choices else given
        _ask(
            page,
            detail.label,
            Tag(Field.BACKGROUND, "", name, prefill=given),
            list(map(authored, detail.choices)),
        )
    return page


def _system(book: Workbook, assignment: Assignment, ticket: str) -> Page:
    file = assignment.questionnaire.file
    page = Page(book, file.system.title, _WIDTHS, ticket)
    page.prose(file.system.title, styles.TITLE)
    page.prose(
        file.system.text or phrase("All the questions belong to the study: {title}.", title=file.title)
    )
    if listed := assignment.briefing.papers_at(papers.STUDY):
        page.heading(phrase(papers.TITLE))
        write_papers(page, listed)
    for picture in file.system.pictures:
        image = Image(io.BytesIO(for_showing(assignment.pictures[picture.file])))
        scale = min(1, _PICTURE_PIXELS[0] / image.width, _PICTURE_PIXELS[1] / image.height)
        image.width, image.height = (max(1, round(side * scale)) for side in (image.width, image.height))
        page.next_row(8)
        page.sheet.add_image(image, f"A{page.row + 1}")
        for _ in range(math.ceil(image.height / 20) + 1):
            page.next_row(15)  # 20 pixels
        page.prose(picture.caption, styles.QUIET)
    page.next_row(8)
    page.prose(file.credit, styles.QUIET)
    return page


def _instructions(book: Workbook, assignment: Assignment, ticket: str) -> Page:
    file = assignment.questionnaire.file
    page = Page(book, phrase("Instructions"), (22, 40, 12, 24), ticket)
    page.prose(phrase("How to answer"), styles.TITLE)
    for number, step in enumerate(steps(assignment.questionnaire), 1):
        page.prose(f"{number}. {step}")
    page.prose(
        phrase(
            "Answers go in the yellow cells. Grey cells fill themselves from another of your answers. "
            "The top of each sheet counts what is left."
        )
    )
    page.prose(file.instructions)
    if shows_example(assignment.questionnaire):
        page.heading(phrase("A worked example"))
        page.prose(file.example.premise, styles.PREMISE)
        page.next_row(6)
        page.next_row(30)
        page.write(0, file.example.text, styles.STRONG, span=2)
        page.write(2, file.example.answer, styles.ANSWER)
        page.write(
            3,
            phrase("times out of {cases}", cases=100)
            * has_counts(assignment.questionnaire.questions.values()),
            styles.UNIT,
        )
        page.next_row(6)
        page.prose(file.example.reasoning)
    page.heading(phrase("Five traps when estimating"))
    for name, advice in BIASES:
        page.next_row()
        page.write(0, phrase(name), replace(styles.STRONG, down="top"))
        page.write(1, phrase(advice), styles.BODY, span=3)
    return page


def _own_level(book: Workbook, level: OwnLevel, ticket: str) -> Page:
    page = Page(book, phrase(level.TITLE), (30, 68), ticket)
    page.prose(phrase(level.TITLE), styles.TITLE)
    page.prose(level.introduction)
    page.heading(tell(authored(level.label)))
    for whose, _, words in level.figures:
        page.next_row(24)
        page.write(0, whose, styles.Style())
        page.write(1, words, styles.STRONG)
    page.prose(level.comparison, styles.PREMISE)
    page.next_row(8)
    page.prose("\n".join(level.notes))
    return page


def _requests(book: Workbook, assignment: Assignment, ticket: str) -> Page:
    page = _front_page(book, phrase("Follow-up"), assignment, ticket)
    page.prose(
        phrase(
            "Your answers stand on the sheets that follow. Change one there if you wish, or leave it as it is. "
            "Then reply in the yellow cells below, save the file and send it back."
        ),
        styles.PREMISE,
    )
    for request in assignment.requests:
        about = request.question and assignment.questionnaire.questions[request.question].label
        page.heading(about or phrase("Your answers as a whole"))
        page.prose(request.text)
        _ask(
            page,
            phrase("Your reply"),
            Tag(Field.CHOICE, "", str(request.number)),
            [phrase(KEEP), phrase(CHANGE)],
        )
        _ask(
            page,
            phrase("Your reasons, if you wish to give them"),
            Tag(Field.REPLY, "", str(request.number), prefill=request.reply),
            [],
            90,
        )
    return page
