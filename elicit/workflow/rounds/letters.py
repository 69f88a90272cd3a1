"""The letters to experts: the facilitator's own wording of them, and what they say once they are filled in."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from elicit.errors import Code, ElicitError, quote
from elicit.inputs import MEGABYTE
from elicit.store.ledger import Ledger
from elicit.store.tables import EditedLetter, Round
from elicit.study.assignment import SIMULATED
from elicit.study.briefing import Briefing, letters, show_day
from elicit.study.briefing.letters import LANGUAGE, STANDARD, LetterKind, Template, check_template, fill
from elicit.tables.cells import clean
from elicit.workflow.core.access import Caller, changing, reading
from elicit.workflow.core.links import PARAMETER, base_url
from elicit.workflow.studies.briefing import usual_briefing

# Many mail servers refuse more than 20 MB, and attaching a file makes it a third larger.
MAX_ATTACHED_BYTES = 10 * MEGABYTE


@dataclass(frozen=True)
class Addressee:
    """What a letter says about one expert and their round."""

    name: str
    link: str
    title: str
    round: int
    questions: int
    done: int
    briefing: Briefing
    simulated: bool


@dataclass(frozen=True)
class Composed:
    """`papers` names the PDFs to attach. `notes` are for the facilitator."""

    subject: str
    text: str
    papers: list[str]
    notes: list[str]


@dataclass(frozen=True)
class LetterInfo:
    kind: LetterKind
    language: str
    template: Template
    edited: bool


def template_of(ledger: Ledger, kind: LetterKind, language: str = LANGUAGE) -> Template:
    edited = ledger.one(EditedLetter, kind=kind, language=language)
    return Template(edited.subject, edited.text) if edited else STANDARD[kind]


def compose(template: Template, kind: LetterKind, to: Addressee) -> Composed:
    briefing = to.briefing
    filled = fill(
        template,
        {
            "name": to.name or letters.NAMELESS,
            "link": to.link,
            "title": to.title,
            "round": str(to.round),
            "questions": str(to.questions),
            "done": str(to.done),
            "minutes": str(briefing.minutes or ""),
            "deadline": show_day(briefing.deadline) if briefing.deadline else "",
            "organiser": briefing.organiser,
            "contact": briefing.contact,
        },
    )
    notes = [
        f"This line has no value, and is left out: {quote(line, 200)}"
        for line in filled.left_out
        if line not in STANDARD[kind].text.split("\n")
    ]
    paragraphs, attached = [filled.text], list[str]()
    if kind is not LetterKind.FOLLOW_UP:
        attached = list(_attached(briefing))
        paragraphs += filter(None, [_paper_list(briefing, attached)])
        notes += [
            f"The paper {quote(each.file, 120)} is too large to attach. Send it to offline experts in another way."
            for each in briefing.files
            if each.file not in attached
        ]
        notes += ["The deadline has passed. Set a new one before you write."] * briefing.overdue
    return Composed(filled.subject, "\n\n".join(paragraphs + [SIMULATED] * to.simulated), attached, notes)


def _attached(briefing: Briefing) -> Iterator[str]:
    room = MAX_ATTACHED_BYTES
    for each in briefing.files:
        if each.size <= room:
            room -= each.size
            yield each.file


def _paper_list(briefing: Briefing, attached: list[str]) -> str:
    lines = [
        (letters.ATTACHED_PAPER if each.file in attached else letters.LARGE_PAPER).format(
            title=each.title, file=each.file
        )
        for each in briefing.files
    ]
    lines += [
        (letters.BARE_LINK if each.title == each.link else letters.LINKED_PAPER).format(
            title=each.title, link=each.link
        )
        for each in briefing.papers
        if each.link
    ]
    return letters.PAPERS.format(papers="\n".join(dict.fromkeys(lines))) if lines else ""


def _tidied(template: Template) -> Template:
    lines = (clean(line).rstrip() for line in template.text.splitlines())
    return Template(" ".join(clean(template.subject).split()), "\n".join(lines).strip())


def letter_wording(caller: Caller, study: str, kind: LetterKind, language: str = LANGUAGE) -> LetterInfo:
    with reading(caller, study) as ledger:
        template = template_of(ledger, kind, language)
        return LetterInfo(kind, language, template, template != STANDARD[kind])


def edit_letter(
    caller: Caller, study: str, kind: LetterKind, template: Template | None, language: str = LANGUAGE
) -> None:
    """Keep the facilitator's wording for one language. None brings the standard letter back."""
    with changing(caller, study) as ledger:
        if not re.fullmatch(r"[a-z]{2,3}([-_][A-Za-z0-9]{2,8}){0,3}", language):
            raise ElicitError(
                f"{quote(language)} is not a language code. Write it like en.", code=Code.SYNTAX
            )
        ledger.delete(EditedLetter, kind=kind, language=language)
        if template is not None:
            check_template(template := _tidied(template))
            ledger.add(
                EditedLetter(kind=kind, language=language, subject=template.subject, text=template.text)
            )
        ledger.record(f"{'edited' if template else 'restored'} the {kind} letter ({language})")


def preview_letter(
    caller: Caller,
    study: str,
    kind: LetterKind,
    template: Template | None = None,
    base: str | None = None,
    language: str = LANGUAGE,
) -> Composed:
    """The letter to an invented expert who is given every tier. `template` is a wording that is not saved yet."""
    with reading(caller, study) as ledger:
        round_ = ledger.one(Round, closed=None)
        number = round_.number if round_ else len(ledger.all(Round)) + 1
        questions = round_.asked if round_ else ledger.questionnaire().questions
        to = Addressee(
            name="Alex Example",
            link=f"{base or base_url()}/?{PARAMETER}=PERSONAL-LINK",
            title=ledger.questionnaire(round_).file.title,
            round=max(number, 2) if kind is LetterKind.NEXT_ROUND else number,
            questions=len(questions),
            done=len(questions) // 2,
            briefing=usual_briefing(ledger),
            simulated=ledger.study.simulated,
        )
        return compose(_tidied(template) if template else template_of(ledger, kind, language), kind, to)
