"""A questionnaire with each wording written out as one question per context."""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from elicit.study import schema
from elicit.study.question import Question


def in_context(name: str, context: str) -> str:
    """The full name of a question, node or gate: `name@context`, unless the name has its context already."""
    return f"{name}@{context}" if context and "@" not in name else name


@dataclass(frozen=True)
class Slot:
    """Where a wording meets a context. A linked slot repeats a question that is asked elsewhere."""

    question: Question
    linked: bool


@dataclass(frozen=True)
class Line:
    """One wording across a tier's contexts. A slot is None where the wording does not apply."""

    id: str
    slots: tuple[Slot | None, ...]
    premise: str = ""  # under this condition. A linked question has that of the condition it is asked in

    @property
    def first(self) -> Question:
        return next(slot.question for slot in self.slots if slot)

    @property
    def asked(self) -> list[Question]:
        return [slot.question for slot in self.slots if slot and not slot.linked]


@dataclass(frozen=True)
class Section:
    """The part of a tier that is asked under one condition."""

    title: str
    lines: tuple[Line, ...]


@dataclass(frozen=True)
class Tier:
    id: str
    title: str
    background: str
    columns: tuple[str, ...]  # the labels of its contexts; one empty label if it has none
    sections: tuple[Section, ...]  # in a register, one for each item
    index: str = ""  # the formula by which a register's items are ranked

    @property
    def items(self) -> list[dict[str, Question]]:
        """For each item of a register, its questions by their names. Any other tier has none."""
        rows = ([each for line in section.lines for each in line.asked] for section in self.sections)
        return [{each.name: each for each in row} for row in rows if row and row[0].item]

    @property
    def wordings(self) -> list[Question]:
        """The first question of each wording."""
        first: dict[str, Question] = {}
        for question in self.questions:
            first.setdefault(question.name, question)
        return list(first.values())

    @property
    def questions(self) -> list[Question]:
        return [question for section in self.sections for line in section.lines for question in line.asked]


@dataclass(frozen=True)
class Questionnaire:
    file: schema.File
    tiers: tuple[Tier, ...]
    text: str = field(repr=False)

    @cached_property
    def questions(self) -> Mapping[str, Question]:
        return {question.id: question for tier in self.tiers for question in tier.questions}

    @cached_property
    def version(self) -> str:
        return digest(self.text)

    def changed(self, change: Callable[[Question], Question]) -> "Questionnaire":
        def line(each: Line) -> Line:
            return replace(
                each,
                slots=tuple(slot and replace(slot, question=change(slot.question)) for slot in each.slots),
            )

        def section(each: Section) -> Section:
            return replace(each, lines=tuple(map(line, each.lines)))

        return replace(
            self,
            tiers=tuple(replace(tier, sections=tuple(map(section, tier.sections))) for tier in self.tiers),
        )

    def asking(self, ids: frozenset[str]) -> tuple[Tier, ...]:
        """The tiers cut down to these questions."""

        def lines(section: Section) -> Iterator[Line]:
            for line in section.lines:
                slots = tuple(slot if slot and slot.question.id in ids else None for slot in line.slots)
                if any(slots):
                    yield replace(line, slots=slots)

        tiers = []
        for tier in self.tiers:
            sections = [Section(each.title, tuple(lines(each))) for each in tier.sections]
            if kept := tuple(section for section in sections if section.lines):
                tiers.append(replace(tier, sections=kept))
        return tuple(tiers)


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
