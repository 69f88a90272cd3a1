"""The answers that count in a round, as one matrix."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from elicit.distributions import Floats
from elicit.store.ledger import Ledger, StoredAnswer
from elicit.store.tables import Exclusion, Problem, Round
from elicit.study.answers import Response, State
from elicit.study.loading import parse_questionnaire
from elicit.study.questionnaire import Question, Questionnaire
from elicit.study.schema import Kind


@dataclass(frozen=True, eq=False)
class Panel:
    """`values` has a row for each expert and a column for each part of each question. NaN is no answer."""

    questions: Mapping[str, Question]
    experts: tuple[str, ...]
    values: Floats
    declined: Counter[str]
    unreadable: Counter[str]
    excluded: Counter[str] = field(default_factory=Counter)
    asked_in: Mapping[str, int] = field(default_factory=dict)

    @cached_property
    def columns(self) -> dict[str, range]:
        return columns_of(self.questions.values())

    def of(self, question: Question) -> Floats:
        return self.values[:, self.columns[question.id]]

    def centre(self, question: Question) -> list[int]:
        """The columns that stand for the question: its best estimate, its median, or all of its shares."""
        return [self.columns[question.id][part] for part in central_parts(question)]

    def probabilities(self, questions: Iterable[Question]) -> list[tuple[int, Question]]:
        """The central columns of those questions whose answers are probabilities."""
        return [(column, each) for each in questions if each.out_of for column in self.centre(each)]

    def without(self, expert: str, question: str | None) -> "Panel":
        values = self.values.copy()
        values[self.experts.index(expert), self.columns[question] if question else slice(None)] = np.nan
        return replace(self, values=values)


def central_parts(question: Question) -> list[int]:
    if question.kind is Kind.QUANTILES:
        return [question.levels.index(0.5)]
    return [1] if question.kind is Kind.RANGE else list(range(len(question.parts)))


def columns_of(questions: Iterable[Question]) -> dict[str, range]:
    columns, start = {}, 0
    for question in questions:
        columns[question.id] = range(start, start := start + len(question.parts))
    return columns


def make_panel(questions: Mapping[str, Question], responses: Iterable[tuple[str, str, Response]]) -> Panel:
    """From (expert, question, response), with at most one for each expert and question."""
    columns = columns_of(questions.values())
    width = sum(map(len, columns.values()))
    rows: dict[str, Floats] = {}
    counts = {State.DECLINED: Counter[str](), State.UNREADABLE: Counter[str]()}
    for expert, question, response in responses:
        if response.values:
            if expert not in rows:
                rows[expert] = np.full(width, np.nan)
            rows[expert][columns[question].start : columns[question].stop] = response.values
        elif response.state in counts:
            counts[response.state][question] += 1
    experts = tuple(sorted(rows))
    values = np.array([rows[expert] for expert in experts], dtype=np.float64).reshape(len(experts), width)
    return Panel(questions, experts, values, counts[State.DECLINED], counts[State.UNREADABLE])


def last_asked(rounds: Sequence[Round], number: int) -> dict[str, int]:
    """For each question, the last round up to `number` that asked it. Earlier answers are carried forward."""
    return {question: each.number for each in rounds[:number] for question in each.asked}


def history(ledger: Ledger, of: Round, until: int | None = None, **equal: str) -> list[StoredAnswer]:
    """The answers that bear on a round, oldest first: its own, and those that it carries forward."""
    asked = last_asked(ledger.all(Round) if of.number > 1 else [of], of.number)
    known = ledger.questionnaire(of).questions
    return [
        answer
        for answer in ledger.answers(**equal)
        if answer.question in known
        and asked.get(answer.question, 0) <= answer.round <= of.number
        and (until is None or answer.tick <= until)
    ]


def standing(answers: Iterable[StoredAnswer]) -> dict[tuple[str, str], StoredAnswer]:
    return {(answer.pseudonym, answer.question): answer for answer in answers}


def with_settings(asked: Questionnaire, current: Questionnaire) -> Questionnaire:
    """A round's wording, with what experts never saw taken from the study's current questionnaire.

    So a threshold, an adjustment or a question's node can be corrected after the answers are in.
    """
    if asked is current:
        return asked
    same = {
        name: now
        for name, then in asked.questions.items()
        if (now := current.questions.get(name))
        and (now.kind, now.unit, [part.id for part in now.parts])
        == (then.kind, then.unit, [part.id for part in then.parts])
    }
    taken = {feed.node for each in same.values() for feed in each.feeds}

    def settled(question: Question) -> Question:
        if (now := same.get(question.id)) is None:
            return replace(question, feeds=tuple(feed for feed in question.feeds if feed.node not in taken))
        return replace(question, feeds=now.feeds, compare_with=now.compare_with, true_value=now.true_value)

    file = asked.file.model_copy(
        update={key: getattr(current.file, key) for key in ("analysis", "adjustments")}
    )
    return replace(asked.changed(settled), file=file)


def exclusions_at(ledger: Ledger, until: int | None = None) -> list[Exclusion]:
    moment = ledger.study.tick if until is None else until
    return [
        each
        for each in ledger.all(Exclusion)
        if each.tick <= moment and (each.undone_tick is None or each.undone_tick > moment)
    ]


def load_panel(
    ledger: Ledger, of: Round, until: int | None = None, version: str | None = None
) -> tuple[Questionnaire, Panel]:
    """The round's answers, less those excluded: as they are now, or as they were at a tick."""
    settings = parse_questionnaire(ledger.text(version or ledger.study.questionnaire))
    questionnaire = with_settings(ledger.questionnaire(of), settings)
    asked = last_asked(ledger.all(Round), of.number)
    barred = {
        (each.pseudonym, each.question)
        for each in exclusions_at(ledger, until)
        if each.question is None or asked.get(each.question) == each.round
    }
    kept, excluded = [], Counter[str]()
    for (expert, question), answer in standing(history(ledger, of, until)).items():
        if (expert, question) not in barred and (expert, None) not in barred:
            kept.append((expert, question, answer.response))
        elif answer.response.values:
            excluded[question] += 1
    unreadable = {
        (each.pseudonym, each.question)
        for each in ledger.all(Problem, settled=None)
        if asked.get(each.question, of.number + 1) <= each.round <= of.number
    }
    panel = make_panel(questionnaire.questions, kept)
    return questionnaire, replace(
        panel, unreadable=Counter(question for _, question in unreadable), excluded=excluded, asked_in=asked
    )
