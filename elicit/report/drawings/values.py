"""The numbers that a drawing shows, and where each came from."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import TYPE_CHECKING, Any

from elicit.analysis.inputs.formulas import all_inputs, following_from
from elicit.errors import Code, InputError
from elicit.report.formatting import figure
from elicit.report.record_words import finding, observed
from elicit.risk import Model, NodeValue, RecordCheck, values_of
from elicit.risk.analyses.edits import follow_edits
from elicit.risk.analyses.node_values import by_input, checked_numbers, has_value, own_value
from elicit.risk.analyses.placeholders import placeholders_in
from elicit.risk.engine.compiled import compiler_of
from elicit.risk.model.expressions import Expression, names_in

if TYPE_CHECKING:
    from elicit.analysis.levels.quantification import Quantification


class Mark(Enum):
    """Where a value came from. A formula takes the first of its inputs' marks, so no placeholder is hidden."""

    PLACEHOLDER = "P"
    BY_HAND = "S"
    CONSENSUS = "C"
    EXPERTS = "E"
    EARLIER = "R"
    JUDGEMENT = "J"


MARK_MEANINGS = {
    Mark.EXPERTS: "From the experts' answers",
    Mark.EARLIER: "Reused from an earlier study",
    Mark.CONSENSUS: "From a workshop's consensus",
    Mark.PLACEHOLDER: "Placeholder: no expert has set it",
    Mark.BY_HAND: "Set by the analyst",
    Mark.JUDGEMENT: "The model's own value, with the source “expert”",
}


@dataclass(frozen=True)
class RecordMark:
    """A record in a drawing. Its `tag` stands at the part `of`, and its `text` below the tree."""

    tag: str
    text: str
    of: str
    conflict: bool


@dataclass(frozen=True)
class TreeValues:
    """A model, the numbers that replace its own, the marks of its inputs, and notes for every sheet."""

    model: Model
    given: Mapping[str, float] = field(default_factory=dict)
    marks: Mapping[str, Mark] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    level: str | None = None  # the safety level that the study is about
    records: Sequence[RecordMark] = ()

    def numbers(self, keys: Iterable[Hashable]) -> dict[Any, float]:
        """NaN stands for one that needs an input with no value yet, or that is too large to solve."""
        wanted = tuple(dict.fromkeys(keys))
        try:
            program = compiler_of(self.model).program(wanted)
        except InputError as error:
            if error.code != Code.TOO_LARGE:
                raise
            return dict.fromkeys(wanted, math.nan)
        given = {**dict.fromkeys(self.model.unset, math.nan), **self.given}
        return dict(zip(wanted, map(float, program.run(given, strict=False)), strict=True))

    def records_at(self, names: Iterable[str]) -> list[RecordMark]:
        wanted = {*names}
        return [each for each in self.records if each.of in wanted]

    def tagged(self, text: str, *names: str) -> str:
        """The text, followed by the tags of the records on these parts."""
        return " ".join([text, *(f"[{each.tag}]" for each in self.records_at(names))]).strip()

    def mark_of(self, *formulas: Expression | None) -> Mark | None:
        return first_mark(self.marks.get(name) for formula in formulas for name in names_in(formula))


def first_mark(marks: Iterable[Mark | None]) -> Mark | None:
    found = set(marks)
    return next((mark for mark in Mark if mark in found), None)


def _with_formulas(model: Model, marks: Mapping[str, Mark], given: Mapping[str, float]) -> dict[str, Mark]:
    found: dict[str, Mark] = {}
    for mark in Mark:
        named = {name for name in marks if marks[name] is mark}
        for name in named | (following_from(model, named) - given.keys()):
            found.setdefault(name, mark)
    return found


def _row_marks(model: Model, rows: Sequence[NodeValue]) -> dict[str, Mark]:
    sources = {"panel": Mark.EXPERTS, "adjusted": Mark.EXPERTS, "override": Mark.BY_HAND}
    marks = {row.node: sources[row.source] for row in rows if row.source in sources}
    marks |= {row.node: Mark.EARLIER for row in rows if row.provenance.get("earlier_study")}
    marks |= {row.node: Mark.CONSENSUS for row in rows if row.provenance.get("agreed") not in (None, "")}
    marks |= {row.node: Mark.BY_HAND for row in rows if row.provenance.get("placeholder") == "yes"}
    return marks | dict.fromkeys(placeholders_in(model, rows), Mark.PLACEHOLDER)


def model_values(
    model: Model, rows: Sequence[NodeValue] = (), settings: Mapping[str, float] | None = None
) -> TreeValues:
    """A model with its own values, or with those of a node table and then of `settings`."""
    model = model.with_house_events(settings)
    given = checked_numbers(model, values_of(model, rows) | dict(settings or {}))
    marks = {name: Mark.JUDGEMENT for name, part in all_inputs(model).items() if part.source == "expert"}
    marks |= {
        name: Mark.BY_HAND
        for name, value in given.items()
        if not (has_value(model, name) and math.isclose(value, own_value(model, name), rel_tol=1e-5))
    }
    marks |= _row_marks(model, rows)
    edited = follow_edits(by_input(model, rows))[1]
    marks |= dict.fromkeys([*edited, *(settings or ())], Mark.BY_HAND)
    facts = [row.provenance for row in rows]
    notes = _notes(*(any(each.get(key) == "yes" for each in facts) for key in ("simulated", "provisional")))
    return TreeValues(model, given, _with_formulas(model, marks, given), notes)


def study_values(model: Model, quantification: "Quantification") -> TreeValues:
    """A study's model with the values of one quantification."""
    rows = quantification.node_values()
    given = values_of(model, rows)
    marks = _row_marks(model, rows)
    marks |= {row.node: Mark.PLACEHOLDER for row in rows if row.provenance.get("placeholder") == "yes"}
    notes = _notes(quantification.simulated, quantification.provisional)
    marks, records = _with_formulas(model, marks, given), record_marks(quantification.records)
    return TreeValues(model, given, marks, notes, quantification.level, records)


def record_marks(check: RecordCheck | None) -> list[RecordMark]:
    return [
        RecordMark(
            f"Record {number}{': conflict' * each.conflict}",
            f"{each.name}{f' ({each.status})' * bool(each.status)}: {observed(each)}"
            f"{f', which is {figure(each.observed)}' * (each.events is not None)}. "
            f"Expected: {figure(each.expected)}. {finding(each)}",
            each.of,
            each.conflict,
        )
        for number, each in enumerate(check.records if check else (), 1)
    ]


def _notes(simulated: bool, provisional: bool) -> tuple[str, ...]:
    return (
        *["Simulated panel: the answers are not those of real experts."] * simulated,
        *["Provisional: the round was still open."] * provisional,
    )
