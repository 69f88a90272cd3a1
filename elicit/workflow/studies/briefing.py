"""A study's organiser, background papers and practice questions: showing them, and changing them in place.

They stand in the questionnaire, but are no part of any question's wording. So a change needs no new round.
"""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import PurePosixPath
from typing import Any

from elicit.authoring.reading.paper_files import check_pdf
from elicit.errors import Code, ElicitError, InputError, Remedy, quote, suggest
from elicit.languages import ENGLISH, Language, phrase, speaking
from elicit.store.ledger import Ledger
from elicit.store.tables import PaperFile, Round, now
from elicit.study import schema
from elicit.study.answers import read_answer
from elicit.study.briefing import Briefing
from elicit.study.briefing.papers import STUDY, PlacedPaper, key_path, papers_of, place_of
from elicit.study.briefing.practice import exercises_of
from elicit.study.duration import minutes_to_answer
from elicit.study.loading import build
from elicit.study.question import Question, show_number
from elicit.study.questionnaire import Questionnaire, Tier
from elicit.study.translation.translating import translated
from elicit.tables.cells import clean
from elicit.workflow.core.access import STAFF, Caller, Role, changing, reading
from elicit.workflow.core.given_tiers import tiers_in
from elicit.workflow.core.languages import language_of
from elicit.workflow.core.lookup import expert_named
from elicit.workflow.core.versions import check_replacement, checked_change
from elicit.workflow.studies.kept_papers import keep_papers, paper_sizes
from elicit.yamlfile import Document, parse_document

ANY_NUMBER = Question("", "", kind="quantity", is_probability=False, out_of=None, minimum=None, maximum=None)
_PRACTICE_NUMBERS = ("answer", "tolerance", "out_of", "minimum", "maximum")
_PRACTICE_KEYS = ("premise", "text", "explanation", "kind", "unit", *_PRACTICE_NUMBERS, "reasoning")


class Revision(StrEnum):
    """The lines of the audit trail. Each stands for a new version of the study's files."""

    ORGANISER = "changed the organiser or the contact"
    PAPER_ADDED = "added a background paper"
    PAPER_REMOVED = "removed a background paper"
    PRACTICE_SAVED = "saved a practice question"
    PRACTICE_REMOVED = "removed a practice question"
    LANGUAGE_SAVED = "saved a language"
    LANGUAGE_REMOVED = "removed a language"


REPLACED, CORRECTED = "replaced the study's files", "corrected the study's files"
# What the audit trail says whenever someone changes the files.
FILE_EVENTS = frozenset({REPLACED, CORRECTED, *Revision})


@dataclass(frozen=True)
class StudyBriefing:
    """All of it, for the staff. `places` names each place that a paper can have."""

    briefing: Briefing
    places: dict[str, str]
    practice: dict[str, schema.Practice]


def as_written(questionnaire: Questionnaire) -> Briefing:
    file = questionnaire.file
    return Briefing(file.organiser, file.contact, papers=tuple(papers_of(file)), exercises=exercises_of(file))


def briefing_for(
    ledger: Ledger,
    round_: Round | None,
    asked: Collection[Tier],
    tiers: Collection[str] = (),
    *,
    newcomer: bool = True,
    language: Language = ENGLISH,
) -> Briefing:
    """The briefing of an expert who is `asked` these tiers. With `tiers`, other tiers' papers are left out.

    A newcomer also needs time for the consent and the training.
    """
    with speaking(language):
        written = as_written(translated(ledger.text(ledger.study.questionnaire), language))
    papers = [each for each in written.papers if not tiers or each.place == STUDY or each.tier in tiers]
    sizes = paper_sizes(ledger) if any(each.file for each in papers) else {}
    deadline = round_.deadline if round_ and round_.closed is None else None
    start = ledger.questionnaire() if newcomer else None
    return replace(
        written,
        deadline=deadline,
        overdue=deadline is not None and deadline < now().date(),
        minutes=0 if round_ and round_.closed else minutes_to_answer(asked, start),
        papers=tuple(replace(each, size=sizes.get(each.file, 0)) for each in papers),
    )


def usual_briefing(ledger: Ledger, language: Language = ENGLISH) -> Briefing:
    """For an expert who is given every tier: in the open round, or else in a round that asks all."""
    if (round_ := ledger.one(Round, closed=None)) is None:
        return briefing_for(ledger, None, ledger.questionnaire().tiers, language=language)
    asked = ledger.questionnaire(round_).asking(frozenset(round_.asked))
    return briefing_for(ledger, round_, asked, newcomer=round_.number == 1, language=language)


def places_in(questionnaire: Questionnaire) -> dict[str, str]:
    places = {STUDY: "The whole study"}
    for tier in questionnaire.tiers:
        places[tier.id] = tier.title
        places |= {place_of(each): f"{tier.title}: {each.title}" for each in tier.questions}
    return places


def study_briefing(caller: Caller, study: str) -> StudyBriefing:
    with reading(caller, study) as ledger:
        questionnaire, briefing = ledger.questionnaire(), usual_briefing(ledger)
        return StudyBriefing(briefing, places_in(questionnaire), dict(questionnaire.file.practice))


def my_briefing(caller: Caller) -> Briefing:
    """For an expert who has no questions yet."""
    with reading(caller, caller.study, Role.EXPERT) as ledger:
        language = language_of(ledger, expert_named(ledger, caller.name).language)
        found = briefing_for(ledger, None, (), _own_tiers(ledger, caller), language=language)
        return replace(found, title=translated(ledger.text(ledger.study.questionnaire), language).file.title)


def _own_tiers(ledger: Ledger, caller: Caller) -> list[str]:
    if caller.role is not Role.EXPERT:
        return []
    last = next(iter(ledger.all(Round)[-1:]), None)
    return tiers_in(ledger, last, pseudonym=caller.name).get(caller.name, [])


def paper_content(caller: Caller, study: str, name: str) -> bytes:
    """A PDF, for the staff and for those of the study's experts who are shown it."""
    with reading(caller, study, *STAFF, Role.EXPERT) as ledger:
        shown = {each.file for each in briefing_for(ledger, None, (), _own_tiers(ledger, caller)).files}
        if name not in shown or (paper := ledger.one(PaperFile, name=name)) is None:
            raise ElicitError(
                phrase("There is no such paper. It may have been removed, so look at the list again."),
                code=Code.UNKNOWN_NAME,
            )
        return paper.content


@contextmanager
def revising(ledger: Ledger, pdfs: Mapping[str, bytes] | None = None) -> Iterator[dict[str, Any]]:
    """Gives the questionnaire's data to change. The result is checked as a file would be, and becomes the study's."""
    data = parse_document(ledger.questionnaire().text, "questionnaire", "questionnaire").data
    yield data
    questionnaire, faults = build(Document("", data, {}))
    if faults:
        raise InputError(*faults)
    ledger.study.questionnaire = ledger.keep_text(questionnaire.text)
    keep_papers(ledger, pdfs or {})


def _one_line(text: str) -> str:
    return " ".join(clean(text).split())


def _put(holder: dict[str, Any], key: str, value: object) -> None:
    if value:
        holder[key] = value
    else:
        holder.pop(key, None)


def set_organiser(
    caller: Caller,
    study: str,
    organiser: str | None = None,
    contact: str | None = None,
    seen: Mapping[str, Any] | None = None,
) -> None:
    """A value of None leaves the organiser or the contact unchanged, and an empty text removes it."""
    with changing(caller, study) as ledger, revising(ledger) as data:
        given, file = {"organiser": organiser, "contact": contact}, ledger.questionnaire().file
        mine = {key: text for key, text in given.items() if text is not None}
        held = {"organiser": file.organiser, "contact": file.contact}
        for key, text in checked_change(ledger, FILE_EVENTS, seen=seen, mine=mine, now=held).items():
            _put(data, key, _one_line(text))
        ledger.record(Revision.ORGANISER)


def _write_papers(data: dict[str, Any], place: str, papers: list[PlacedPaper]) -> None:
    holder = data
    for step in key_path(place)[:-1]:
        holder = holder[str(step)]
    written = [
        {key: text for key in ("title", "file", "link") if (text := getattr(each, key))} for each in papers
    ]
    for each in written:
        if each.get("title", "") in (each.get("file"), each.get("link")):
            del each["title"]
    _put(holder, "papers", written)


def _file_name(uploaded: str) -> str:
    """A name that every system accepts, from the one that a file came with."""
    name = _one_line(PurePosixPath(uploaded.replace("\\", "/")).name)
    stem = "".join(each for each in re.sub(r"(?i)\.pdf$", "", name) if each.isprintable())
    return (re.sub(r'[:*?"<>|]', "_", stem).lstrip(".~ ")[:100].rstrip() or "paper") + ".pdf"


def add_paper(
    caller: Caller,
    study: str,
    place: str = STUDY,
    title: str = "",
    *,
    link: str = "",
    pdf: tuple[str, bytes] | None = None,
    replacing: bool = False,
) -> PlacedPaper:
    """Add a link, or a PDF with its file's name. With `replacing`, it takes the place of a PDF of that name."""
    with changing(caller, study) as ledger:
        questionnaire, place = ledger.questionnaire(), place.partition("@")[0]
        if place not in (places := places_in(questionnaire)):
            raise ElicitError(
                f"There is no tier or question {quote(place, 200)}. {suggest(place, filter(None, places))}",
                code=Code.UNKNOWN_NAME,
            )
        if bool(link := link.strip()) == (pdf is not None):
            raise ElicitError("A paper is either a PDF or a link. Give one of them.", code=Code.MISSING)
        name, pdfs = "", {}
        if pdf is not None:
            name = _stored_name(ledger, *pdf, replacing=replacing)
            pdfs[name] = pdf[1]
        here = [each for each in papers_of(questionnaire.file) if each.place == place]
        same = next((each for each in here if (each.file, each.link) == (name, link)), None)
        added = PlacedPaper(place, _one_line(title) or (same.title if same else name or link), name, link)
        with revising(ledger, pdfs) as data:
            _write_papers(
                data, place, [added if each is same else each for each in here] + [added] * (not same)
            )
        ledger.record(Revision.PAPER_ADDED)
        return added


def _stored_name(ledger: Ledger, uploaded: str, content: bytes, *, replacing: bool) -> str:
    try:
        check_pdf(content)
    except ElicitError as error:
        raise ElicitError(f"The paper {quote(uploaded)} cannot be used. {error}", code=error.code) from None
    name = _file_name(uploaded)
    # On Windows and macOS, names that differ only in their case are one file.
    name = next((each for each in paper_sizes(ledger) if each.casefold() == name.casefold()), name)
    if not replacing and (stored := ledger.one(PaperFile, name=name)) and stored.content != content:
        raise ElicitError(
            f"The study already has another PDF named {quote(name, 120)}.",
            code=Code.DUPLICATE,
            remedy=Remedy(
                "Rename yours or, if it is a new version, add --replace.",
                "Rename yours, or tick that it is a new version.",
            ),
        )
    return name


def remove_paper(caller: Caller, study: str, name: str, place: str | None = None) -> int:
    """Remove a PDF by its file's name, or a link: from one place, or from all. Returns from how many."""
    with changing(caller, study) as ledger, revising(ledger) as data:
        papers = list(papers_of(ledger.questionnaire().file))
        gone = [each for each in papers if name == (each.file or each.link) and place in (None, each.place)]
        if not gone:
            known = dict.fromkeys(each.file or each.link for each in papers if place in (None, each.place))
            raise ElicitError(
                f"There is no paper {quote(name, 200)}{'' if place is None else ' there'}. {suggest(name, known)}",
                code=Code.UNKNOWN_NAME,
            )
        for at in {each.place for each in gone}:
            _write_papers(data, at, [each for each in papers if each.place == at and each not in gone])
        ledger.record(Revision.PAPER_REMOVED)
        return len(gone)


def _known_practice(data: dict[str, Any], name: str) -> dict[str, Any]:
    practice: dict[str, Any] = data.get("practice", {})
    if name not in practice:
        raise ElicitError(
            f"There is no practice question {quote(name)}. {suggest(name, practice)}", code=Code.UNKNOWN_NAME
        )
    return practice


def practice_entries(written: schema.Practice | None) -> dict[str, str]:
    """A practice question as it is typed into a form."""
    values = {key: getattr(written, key, None) for key in _PRACTICE_KEYS}
    entries = {
        key: _typed(each) if isinstance(each, int | float) else each or "" for key, each in values.items()
    }
    return entries | {"kind": entries["kind"] or ("quantity" if entries["unit"] else "frequency")}


def _typed(number: float) -> str:
    """1.125 could also mean 1125 when it is read back, so it is written as 1.1250."""
    shown = show_number(number)
    return f"{shown}0" if len(shown.partition(".")[2]) == 3 else shown


def save_practice(
    caller: Caller,
    study: str,
    keys: Mapping[str, object],
    name: str | None = None,
    seen: Mapping[str, Any] | None = None,
) -> str:
    """Add a practice question or, with its `name`, change these of its keys. An empty text removes a key."""
    with changing(caller, study) as ledger, revising(ledger) as data:
        practice = data.setdefault("practice", {}) if name is None else _known_practice(data, name)
        if name is not None and seen is not None:
            held = practice_entries(ledger.questionnaire().file.practice[name])
            keys = checked_change(ledger, FILE_EVENTS, seen=seen, mine=keys, now=held)
        if name is None:
            name = next(
                each for number in range(1, len(practice) + 2) if (each := f"p{number}") not in practice
            )
        written = dict(practice.get(name, {}))
        for key, value in keys.items():
            written[key] = _practice_value(key, value)
        practice[name] = {key: value for key, value in written.items() if value != ""}
        ledger.record(Revision.PRACTICE_SAVED)
        return name


def _practice_value(key: str, value: object) -> object:
    """A number that was typed is read as experts' answers are, so 0,5 is a half and 1,000 is refused."""
    if not isinstance(value, str):
        return value
    text = clean(value).strip()
    if not text or key not in _PRACTICE_NUMBERS:
        return text
    reading = read_answer(ANY_NUMBER, [text])
    if not reading.response.values:
        problem = reading.problem or "Enter one number."
        raise ElicitError(f"{quote(key.replace('_', ' '))} cannot be read. {problem}", code=Code.WRONG_TYPE)
    (number,) = reading.response.values
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def remove_practice(caller: Caller, study: str, name: str, seen: Mapping[str, Any] | None = None) -> None:
    with changing(caller, study) as ledger, revising(ledger) as data:
        practice = _known_practice(data, name)
        held = practice_entries(ledger.questionnaire().file.practice[name])
        check_replacement(ledger, FILE_EVENTS, seen=seen, now=held)
        del practice[name]
        _put(data, "practice", practice)
        ledger.record(Revision.PRACTICE_REMOVED)
