"""A round's result against the model's records, and the questions that lie below each record."""

from collections.abc import Callable, Sequence

from elicit.analysis.round_data import RoundData
from elicit.errors import Channel, ElicitError
from elicit.risk import ComparedRecord, Model, NodeValue, RecordCheck, check_records
from elicit.risk.analyses.records.checking import TRIALS
from elicit.study.shown_records import ShownRecord

Progress = Callable[[int, int], None]


def checked(
    model: Model, rows: Sequence[NodeValue], seed: int, *, update: bool, progress: Progress | None = None
) -> RecordCheck:
    """It always has the evaluator's number of trials, so that every channel finds the same conflicts."""
    try:
        return check_records(model, rows, seed=seed, update=update, progress=progress)
    except ElicitError as error:  # the levels themselves are sound, so they must not be lost
        note = f"The result could not be compared with the model's records. {error.on(Channel.APP)}"
        return RecordCheck([], TRIALS, seed, notes=[note])


def questions_below(data: RoundData, record: ComparedRecord) -> list[str]:
    """The questions whose answers can move the record's subject, also through an adjustment."""
    mapping = data.mapping
    inputs, ratios = {*record.inputs} - mapping.overrides.keys(), set[str]()
    for adjustment in mapping.adjustments[::-1]:
        if sources := {source for node, source in adjustment.sources.items() if node in inputs}:
            inputs |= sources - mapping.overrides.keys()
            ratios |= (
                {mapping.ratios[adjustment.id].question.id} if adjustment.id in mapping.ratios else set()
            )
    found = ratios | {each.question.id for name, each in mapping.asked.items() if name in inputs}
    return [name for name in data.questionnaire.questions if name in found]


def is_same(shown: ShownRecord, record: ComparedRecord) -> bool:
    """A record is still the one that was shown if it has kept either its name or its figures."""
    keys = ("of", "events", "cases", "exposure", "value")
    return shown.name == record.name or all(getattr(shown, key) == getattr(record, key) for key in keys)


def subject_words(model: Model, name: str) -> str:
    """An input, a gate or a sequence in words, with its context."""
    kind, _, context = name.partition("@")
    part = model.gates.get(name) or model.nodes.get(name) or model.parameters.get(name)
    label = part.label if part and part.label not in ("", kind) else model.tiers.get(kind, kind)
    return f"{label} ({context.replace('_', ' ').replace('/', ', ')})" if context else label


def _frequency_unit(model: Model, sequence: str) -> str:
    """Only a parameter has a unit. That of a formula is unknown."""
    trees = (
        tree for tree in model.event_trees.values() if any(end.sequence == sequence for end in tree.ends())
    )
    starts = (model.parameters.get(str(tree.frequency)) for tree in trees)
    return next((each.unit for each in starts if each), "")


def _as_asked(data: RoundData, record: ComparedRecord) -> float | None:
    """An expert who reads a figure in the model's unit might enter it where another unit is asked."""
    source = data.mapping.asked.get(record.of)
    if source is None or any(record.of in each.sources for each in data.mapping.adjustments):
        return None
    question = data.questionnaire.questions[source.question.id]
    if question.is_rating or data.matrix.questions[question.id].parts != question.parts:
        return None
    return question.shown(record.observed / source.factor)


def as_shown(data: RoundData, record: ComparedRecord) -> ShownRecord:
    """The record as the panel would see it, at all the questions below it."""
    model, asked = data.mapping.model, data.mapping.asked.get(record.of)
    return ShownRecord(
        name=record.name,
        of=record.of,
        subject=subject_words(model, record.of),
        questions=questions_below(data, record),
        direct=[asked.question.id] if asked else [],
        events=record.events,
        cases=record.cases,
        exposure=record.exposure,
        value=record.value,
        unit=record.unit or _frequency_unit(model, record.of),
        is_probability=record.of not in model.parameters and record.exposure is None,
        source=record.source,
        note=record.note,
        as_asked=_as_asked(data, record),
    )
