"""The letters to experts: the facilitator's own wording of them, and what they say once they are filled in."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

from elicit.errors import quote
from elicit.inputs import MEGABYTE
from elicit.languages import ENGLISH, Language, phrase, speaking
from elicit.store.ledger import Ledger
from elicit.store.tables import EditedLetter, Expert, Round
from elicit.study.assignment import SIMULATED
from elicit.study.briefing import Briefing, letters, show_day
from elicit.study.briefing.letters import LetterKind, Template, check_template, fill, standard_letter
from elicit.study.translation.offered import notices
from elicit.tables.cells import clean
from elicit.workflow.core.access import Caller, changing, reading
from elicit.workflow.core.languages import code_named, language_of
from elicit.workflow.core.links import PARAMETER, base_url
from elicit.workflow.core.versions import check_replacement, checked_change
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
    language: Language = ENGLISH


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


def _standard(kind: LetterKind, language: Language) -> Template:
    with speaking(language):
        return standard_letter(kind)


def template_of(ledger: Ledger, kind: LetterKind, language: Language) -> Template:
    edited = ledger.one(EditedLetter, kind=kind, language=language.code)
    return Template(edited.subject, edited.text) if edited else _standard(kind, language)


def other_wording_notes(ledger: Ledger, kind: LetterKind) -> list[str]:
    """An edited letter is not translated, so some experts may not get what the facilitator has added."""
    edited = {each.language for each in ledger.all(EditedLetter, kind=kind)}
    read = (language_of(ledger, code) for (code,) in ledger.columns(Expert, "language")) if edited else ()
    return [
        f"Your own wording has no version in {name}, so those experts get the standard letter."
        for name in sorted({each.name for each in read if each.code not in edited})
    ]


def compose(template: Template, kind: LetterKind, to: Addressee) -> Composed:
    with speaking(to.language):
        return _compose(template, kind, to)


def _compose(template: Template, kind: LetterKind, to: Addressee) -> Composed:
    briefing = to.briefing
    filled = fill(
        template,
        {
            "name": to.name or phrase(letters.NAMELESS),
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
        f"This line is left out, because a name in braces in it has no value: {quote(line, 200)}"
        for line in filled.left_out
        if line not in standard_letter(kind).text.split("\n")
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
        notes += ["The deadline has passed. Set a new one before you send this letter."] * briefing.overdue
    paragraphs += [phrase(SIMULATED)] * to.simulated + notices(to.language)[: to.language.by_machine]
    return Composed(filled.subject, "\n\n".join(paragraphs), attached, notes)


def _attached(briefing: Briefing) -> Iterator[str]:
    room = MAX_ATTACHED_BYTES
    for each in briefing.files:
        if each.size <= room:
            room -= each.size
            yield each.file


def _paper_list(briefing: Briefing, attached: list[str]) -> str:
    lines = [
        phrase(
            letters.ATTACHED_PAPER if each.file in attached else letters.LARGE_PAPER,
            title=each.title,
            file=each.file,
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
    return phrase(letters.PAPERS, papers="\n".join(dict.fromkeys(lines))) if lines else ""


def _tidied(template: Template) -> Template:
    lines = (clean(line).rstrip() for line in template.text.splitlines())
    return Template(" ".join(clean(template.subject).split()), "\n".join(lines).strip())


def _language(ledger: Ledger, written: str | None) -> Language:
    return language_of(ledger, written and code_named(ledger, written))


def letter_wording(caller: Caller, study: str, kind: LetterKind, language: str | None = None) -> LetterInfo:
    with reading(caller, study) as ledger:
        written_in = _language(ledger, language)
        template = template_of(ledger, kind, written_in)
        return LetterInfo(kind, written_in.code, template, template != _standard(kind, written_in))


def edit_letter(
    caller: Caller,
    study: str,
    kind: LetterKind,
    template: Template | None,
    language: str | None = None,
    seen: Mapping[str, Any] | None = None,
) -> None:
    """Keep the facilitator's wording for one language. None brings the standard letter back."""
    with changing(caller, study) as ledger:
        written_in = _language(ledger, language)
        language, now = written_in.code, asdict(template_of(ledger, kind, written_in))
        actions = [f"{verb} the {kind} letter ({language})" for verb in ("edited", "restored")]
        if template is None:
            check_replacement(ledger, actions, seen=seen, now=now)
        else:
            template = Template(**checked_change(ledger, actions, seen=seen, mine=asdict(template), now=now))
        ledger.delete(EditedLetter, kind=kind, language=language)
        if template is not None:
            check_template(template := _tidied(template))
            ledger.add(
                EditedLetter(kind=kind, language=language, subject=template.subject, text=template.text)
            )
        ledger.record(f"{'edited' if template else 'restored'} the {kind} letter ({language})")


def reword_letter(
    caller: Caller,
    study: str,
    kind: LetterKind,
    subject: str | None,
    text: str | None,
    language: str | None = None,
) -> None:
    """Change the subject, the text or both. What is None stays as it is."""
    saved = letter_wording(caller, study, kind, language).template
    template = Template(saved.subject if subject is None else subject, saved.text if text is None else text)
    edit_letter(caller, study, kind, template, language, asdict(saved))


def preview_letter(
    caller: Caller,
    study: str,
    kind: LetterKind,
    template: Template | None = None,
    base: str | None = None,
    language: str | None = None,
) -> Composed:
    """The letter to an invented expert who is given every tier. `template` is a wording that is not saved yet."""
    with reading(caller, study) as ledger:
        round_ = ledger.one(Round, closed=None)
        number = round_.number if round_ else len(ledger.all(Round)) + 1
        questions = round_.asked if round_ else ledger.questionnaire().questions
        written_in = _language(ledger, language)
        to = Addressee(
            name="Alex Example",
            link=f"{base or base_url()}/?{PARAMETER}=PERSONAL-LINK",
            title=written_in.text(ledger.questionnaire(round_).file.title),
            round=max(number, 2) if kind is LetterKind.NEXT_ROUND else number,
            questions=len(questions),
            done=len(questions) // 2,
            briefing=usual_briefing(ledger, written_in),
            simulated=ledger.study.simulated,
            language=written_in,
        )
        letter = compose(_tidied(template) if template else template_of(ledger, kind, written_in), kind, to)
        return replace(letter, notes=letter.notes + other_wording_notes(ledger, kind))
