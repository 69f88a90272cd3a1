"""Drafting a questionnaire whose questions are those of a table of answers."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any

from elicit.authoring.reading.implied_feeds import input_named
from elicit.errors import Code, Fault, InputError, Message, quote, sentences, some
from elicit.files.answer_table import TableAnswers, TableOptions, read_answer_table
from elicit.files.answer_table.answer_kinds import NUMBER, stating_kind
from elicit.files.answer_table.directions import SKIP
from elicit.files.answer_table.plan import Asked, Use
from elicit.files.answer_table.subjects import NO_TIER
from elicit.files.answer_table.summaries import figure
from elicit.risk import Model
from elicit.study.loading import parse_questionnaire
from elicit.study.question import Question
from elicit.study.schema import FORMAT
from elicit.study.wording import NOTHING
from elicit.yamlfile import Document

NO_UNIT = "units"  # with no unit at all, several numbers would be counts
_MOST_NOTED = 10
_LONGEST_ID, _LONGEST_TITLE, _LONGEST_TEXT = 60, 120, 1000


@dataclass(frozen=True)
class Table:
    """A file of answers, with what a person has said about it. `unit` is that of its plain numbers."""

    name: str
    content: bytes
    options: TableOptions
    unit: str = ""


@dataclass(frozen=True)
class TableDraft:
    data: dict[str, Any]
    options: TableOptions  # with which the study reads the table as it was read for the draft
    rounds: int
    notes: list[Message]
    people: list[Asked]  # who may be no person at all

    @property
    def text(self) -> str:
        return Document("draft", self.data, {}).text()


def draft_from_table(table: Table, model: Model | None = None, title: str = "") -> TableDraft:
    """The draft has the questions of all the table's rounds. Each feeds the input of the `model` that has its name."""
    readings = list(_rounds(table))
    last = readings[-1]
    questions = {name: each for reading in readings for name, each in reading.questions.items()}
    guessed = [name for each in readings for name in each.guessed if questions[name].is_probability]
    numbers = set(guessed) if table.unit else {name for each in readings for name in _no_counts(each)}
    tiers: dict[str, dict[str, Any]] = {}
    ids = {}
    for name, question in questions.items():
        tier, own = _place(question, tiers)
        wording = _wording(question, table.unit, is_a_count=question.is_probability and name not in numbers)
        feeds = {"feeds": NOTHING} if model and not input_named(model, tier, own) else {}
        tiers.setdefault(tier, {})[own], ids[name] = wording | feeds, f"{tier}.{own}"
    data = {
        "format": FORMAT,
        "title": (title or PurePath(table.name).stem)[:_LONGEST_TITLE].strip() or "Answers",
        "collected_elsewhere": True,
        **(_beside(model, ids.values()) if model else {}),
        "tiers": {name: {"questions": each} for name, each in tiers.items()},
    }
    doubted = (
        each
        for reading in readings
        for each in reading.respondents.values()
        if each.doubt and not each.decision
    )
    people = {each.label: Asked.about_a_pool(each.label, each.doubt) for each in doubted}
    counts = [name for name in dict.fromkeys(guessed) if name not in numbers]
    draft = TableDraft(
        data,
        table.options,
        last.round or 1,
        [*_on_the_reading(readings, numbers), *_notes(tiers, counts)],
        list(people.values()),
    )
    return replace(draft, options=_for_the_study(table, draft, last, ids))


def _rounds(table: Table) -> Iterator[TableAnswers]:
    last = read_answer_table(table.content, table.name, table.options)
    for number in range(1, last.round or 1) if last.has_rounds else ():
        with suppress(InputError):  # such a round gives no questions, and handing it in gives the reason
            yield read_answer_table(table.content, table.name, replace(table.options, round=number))
    yield last


def _on_the_reading(readings: Sequence[TableAnswers], numbers: Collection[str]) -> Iterator[Message]:
    """What was left out or is in doubt. If most answers to a question cannot be read, the layout is not known yet."""
    reading = readings[-1]
    if reading.doubt:
        raise InputError(reading.doubt)
    for name in (each for each in reading.questions if each not in numbers):
        given = [own[name] for own in reading.answers.values() if name in own]
        unread = [each for each in given if each.problem]
        if 2 * len(unread) > len(given):
            first, cause = unread[0], f"Most answers to {quote(name)} cannot be read."
            raise InputError(
                Fault(first.cell.place, sentences(cause, first.problem or ""), first.code or Code.INVALID)
            )
    if readings[1:]:
        yield Message(
            "The table has {count} rounds, and each becomes a round of the study.", count=len(readings)
        )
    # What holds for one round alone, such as that the other rounds' rows were left out, does not hold for the study.
    notes = [note for note in reading.notes if all(note in each.notes for each in readings)]
    for each in (*notes, *(stray.fault for stray in reading.strays[:_MOST_NOTED])):
        yield Message("{note}", note=each.message)


def _no_counts(reading: TableAnswers) -> Iterator[str]:
    """The questions that were guessed to be counts, but have answers that no count can be."""
    for own in reading.answers.values():
        for name, parsed in own.items():
            numbers = (
                figure(cell.text) for cell in parsed.entries if parsed.problem and name in reading.guessed
            )
            if parsed.question.out_of and any(each < 0 or each > parsed.question.out_of for each in numbers):
                yield name


def _place(question: Question, tiers: Mapping[str, Collection[str]]) -> tuple[str, str]:
    tier, name = question.tier, question.id
    if found := re.fullmatch(r"([^\W\d][\w-]*)\.([^\W\d][\w@/-]*)", name):
        tier, name = found[1], found[2]
    tier = "answers" if tier == NO_TIER else _as_id(tier)
    taken = {each.casefold() for each in tiers.get(tier, ())}
    own, count = _as_id(name), 1
    while own.casefold() in taken:
        own = f"{_as_id(name)}_{(count := count + 1)}"
    return tier, own


def _as_id(text: str) -> str:
    """A name that can be an id stays as it is, since it may be an input's."""
    name = text if re.fullmatch(r"\w[\w-]*", text) else "_".join(re.findall(r"\w+", text.lower()))
    return re.sub(r"^(?=\d|$)", "q", name)[:_LONGEST_ID]


def _wording(question: Question, unit: str, *, is_a_count: bool) -> dict[str, Any]:
    wording: dict[str, Any] = {"text": question.id[:_LONGEST_TEXT]}
    if len(question.id) <= _LONGEST_TITLE:
        wording["title"] = question.id
    if question.is_rating:
        return wording | {
            "kind": question.kind,
            "points": {point: label or None for point, label in question.points},
        }
    is_one_number = len(question.parts) == 1
    wording["kind"] = question.kind if not is_one_number else "frequency" if is_a_count else "quantity"
    if question.kind == "quantiles":
        levels = [float(each.id.removeprefix("q")) for each in question.parts]
        wording["percentiles"] = [int(each) if each.is_integer() else each for each in levels]
    if is_a_count:
        return wording | {"out_of": question.out_of}
    return wording | ({"unit": unit or NO_UNIT} if unit or not is_one_number else {})


def _beside(model: Model, ids: Collection[str]) -> dict[str, Any]:
    fed = {input_named(model, *name.split(".", 1)) for name in ids}
    others = [name for name, each in model.nodes.items() if each.source == "expert"]
    kinds = dict.fromkeys(name.partition("@")[0] for name in others)
    not_asked = [each for each in kinds if each not in fed]
    return {"ids_are_inputs": True} | ({"not_asked": not_asked} if not_asked else {})


def _notes(tiers: Mapping[str, Mapping[str, Any]], counts: list[str]) -> Iterator[Message]:
    wordings = [each for tier in tiers.values() for each in tier.values()]
    if counts:
        yield Message(
            "The answers to {names} were taken as counts of cases, which give probabilities. {remedy}",
            names=some([quote(each) for each in counts]),
            remedy=Message(
                "If they are plain numbers or ratings, draft again with {number} or {rating}.",
                app="If they are plain numbers or ratings, choose that at their columns.",
                number=stating_kind("COLUMNS", NUMBER),
                rating=stating_kind("COLUMNS", "rating"),
            ),
        )
    if names := [quote(each["text"]) for each in wordings if each.get("unit") == NO_UNIT]:
        yield Message(
            'The table gives no unit for {names}, so the draft says "{unit}". Give the real one.',
            names=some(names),
            unit=NO_UNIT,
        )
    if names := [quote(each["text"]) for each in wordings if each.get("feeds") == NOTHING]:
        yield Message(
            "No input of the model has the name {names}. These answers feed nothing until you name one.",
            names=some(names),
        )


def _for_the_study(
    table: Table, draft: TableDraft, read: TableAnswers, ids: Mapping[str, str]
) -> TableOptions:
    """The person's own statements, and one more for each column that the study would otherwise read differently."""
    known, options = parse_questionnaire(draft.text).questions, table.options
    meant = {}
    for column in read.plan.columns:
        name, _, part = (
            column.question.rpartition(":") if column.question not in ids else (column.question, "", "")
        )
        meant[column.name] = (
            f"{ids[name]}:{part}".rstrip(":") if column.use is Use.ANSWER and name in ids else ""
        )
    try:
        planned = read_answer_table(table.content, table.name, replace(options, round=read.round), known).plan
        again = {each.name: each for each in planned.columns}
    except InputError:
        again = {}
    stated: dict[str, str] = {}
    for column in read.plan.columns:
        other, question = again.get(column.name), meant[column.name]
        if other is None or other.use is not column.use or (question and other.question != question):
            is_of_another_round = column.detail.startswith("is of round")
            meaning = question or column.meaning or (SKIP if other and other.use is Use.UNSURE else "")
            stated |= {column.name: meaning} if meaning and not is_of_another_round else {}
    return replace(options, mapped={**options.mapped, **stated})
