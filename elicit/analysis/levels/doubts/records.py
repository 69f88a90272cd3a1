"""Doubts from the model's records: those that conflict with the result, and those that the panel has seen."""

from collections.abc import Iterator

from elicit.analysis.levels.doubts.result import (
    MATTERS,
    SERIOUS,
    Ranked,
    Result,
    factor_between,
    figure,
    listed,
    named,
    names_of,
    ranked,
)
from elicit.analysis.levels.records import is_same, questions_below, subject_words
from elicit.errors import counted, quote
from elicit.risk import ComparedRecord
from elicit.study.question import Question

_ONE_BY_ONE = 3  # conflicts that get a doubt of their own


def conflicts(result: Result) -> Iterator[Ranked]:
    if (check := result.records) is None:
        return
    if not check.records:
        yield from (ranked("records_unchecked", text, [], SERIOUS) for text in check.notes)
    found = sorted((each for each in check.records if each.conflict), key=lambda each: -_gap(each))
    first = found if len(found) <= _ONE_BY_ONE + 1 else found[:_ONE_BY_ONE]
    for record in first:
        questions = _questions(result, record)
        rests = (
            f"That figure rests on the answers to {named(questions)}."
            if questions
            else "No question bears on that figure."
        )
        cautions = " The record has too few cases to rely on." * (record.grade == "disregard")
        cautions += " Read the record's note." * bool(record.note)
        about = [*names_of(questions), record.of, record.name]
        yield ranked("records", f"{_against(result, record)} {rests}{cautions}", about, _gap(record))
    if others := found[len(first) :]:
        names = [each.name for each in others]
        text = f"The result also conflicts with {counted(len(others), 'further record')}: {listed(names)}."
        about = [name for each in others for name in (*names_of(_questions(result, each)), each.of)]
        yield ranked("records", text, [*about, *names], min(_gap(others[0]), SERIOUS))


def _gap(record: ComparedRecord) -> float:
    """The factor from what is expected to the nearer end of the record's own interval."""
    if record.grade == "disregard":
        return MATTERS
    ends = (record.observed_p05, record.observed_p95)
    return max(SERIOUS, min(factor_between(record.expected, end) for end in ends))


def _questions(result: Result, record: ComparedRecord) -> list[Question]:
    names = sorted(questions_below(result.data, record), key=lambda name: -result.swings.get(name, 1))
    return [result.data.questionnaire.questions[name] for name in names]


def _against(result: Result, record: ComparedRecord) -> str:
    size = record.cases or record.exposure or 0
    expected = "another number" if record.expected is None else f"about {figure(record.expected * size, 2)}"
    among = f"{record.cases:,} cases" if record.cases else f"an exposure of {figure(size)}"
    subject = quote(subject_words(result.data.mapping.model, record.of), 150)
    return (
        f"The result conflicts with the record {record.name}. For {subject} it counts "
        f"{counted(record.events or 0, 'event')} in {among}, where the study expects {expected}."
    )


def seen_by_the_panel(result: Result) -> Iterator[Ranked]:
    shown = result.data.shown_records
    records = result.records.records if result.records else []
    if seen := [each for each in records if any(is_same(one, each) for one in shown)]:
        names = [each.name for each in seen]
        text = (
            f"The panel was shown the record{'s' * bool(seen[1:])} {listed(names)} before it answered. "
            "Agreement with a record that the experts have seen is no independent check."
        )
        if weighted := [each.name for each in seen if each.weight]:
            text += f" The updated figures may count {listed(weighted)} twice, so lower the weight."
        yield ranked("records_shown", text, names, SERIOUS if weighted else MATTERS)
