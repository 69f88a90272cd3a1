"""Records: counts from real cases, and the figures of other studies. They change no value of the model."""

from collections.abc import Mapping
from typing import Annotated

from elicit.errors import Code, ElicitError, quote, suggest
from elicit.fields import Target
from elicit.risk.model.element import Element, ElementSheet, name_column
from elicit.risk.model.entries import Entry, Number, Positive, about
from elicit.risk.model.scope import Scope
from elicit.risk.model.structure import Parameter, Structure
from elicit.shapes import Before, Limits
from elicit.tables.sheets.columns import InSheet, Layout, columns_of
from elicit.yamlfile import KeyPath

# A count may be written as 2e6. One above the limit would not be exact as a float.
Count = Annotated[
    int,
    Limits(strict=True, ge=0, le=10**15),
    Before(lambda given: int(given) if isinstance(given, float) and given.is_integer() else given),
]


class RecordEntry(Entry):
    of: Annotated[
        str,
        about(
            "Subject",
            "The input, gate or sequence that it is about, such as detection@closed.",
            refers_to=Target.SUBJECT,
        ),
        InSheet(also=("of",), width=24),
    ]
    events: Annotated[
        Count | None,
        about("Events", "How often it happened. Give the cases or the exposure too."),
    ] = None
    cases: Annotated[
        Count | None,
        about("Cases", "For a probability: how often it could have happened."),
    ] = None
    exposure: Annotated[
        Positive | None,
        about("Exposure", "For a rate: how much was observed, such as 40 years for a rate per year."),
    ] = None
    value: Annotated[Number | None, about("Value", "Another study's figure, in place of a count.")] = None
    source: Annotated[str, about("Source", "Where the record is from.")] = ""
    status: Annotated[
        str,
        about("Status", "Whether the record is inferred or invented."),
        InSheet(offers=("inferred", "invented")),
    ] = ""
    weight: Annotated[
        Number,
        Limits(ge=0, le=1),
        about("Weight", "From 0 to 1. With 0, the default, it is only compared. Above 0 it also updates."),
    ] = 0
    reason: Annotated[str, about("Reason", "Why the record deserves its weight.")] = ""
    note: Annotated[
        str,
        about("Note", "What a reader must know, such as what goes unreported."),
        InSheet(also=("notes",), widest=70),
    ] = ""


def _sequences_of(structure: Structure) -> dict[str, None]:
    return dict.fromkeys(end.sequence for tree in structure.event_trees.values() for end in tree.ends())


def subject_named(reference: str, structure: Structure) -> str:
    """The full name of an input, a gate or a sequence. Its contexts may be given in any order."""
    if reference in structure.parameters or reference in structure.nodes or reference in structure.gates:
        return reference
    known = [*structure.parameters, *structure.nodes, *structure.gates, *_sequences_of(structure)]
    kind, _, context = reference.partition("@")
    alike = [name for name in known if name.partition("@")[0] == kind]
    for name in alike:
        if sorted(name.partition("@")[2].split("/")) == sorted(context.split("/")):
            return name
    if alike and not context:
        message = f"{quote(kind)} differs by context. Say which one the record is about, as in {alike[0]}."
        raise ElicitError(message, code=Code.AMBIGUOUS)
    if reference in structure.metrics:
        message = f"{quote(reference)} is computed from the whole model. Name an input, a gate or a sequence."
        raise ElicitError(message, code=Code.WRONG_TYPE)
    message = f"{quote(reference, 200)} is not an input, a gate or a sequence of the model."
    raise ElicitError(f"{message} {suggest(reference, alike or known)}", code=Code.UNKNOWN_NAME)


def is_about_sequence(record: RecordEntry, name: str, structure: Structure) -> bool:
    """The last branch of a sequence can be a node of the same name. Only an exposure then means the sequence."""
    is_other = name in structure.nodes or name in structure.parameters or name in structure.gates
    return name in _sequences_of(structure) and (record.exposure is not None or not is_other)


def _check(records: Mapping[str, RecordEntry], scope: Scope, structure: Structure) -> None:
    for word, record in records.items():
        path = ("records", word)
        _check_numbers(record, path, scope)
        try:
            subject = subject_named(record.of, structure)
        except ElicitError as error:
            raise scope.located((*path, "of"), error) from None
        _check_subject(record, subject, path, scope, structure)


def _check_numbers(record: RecordEntry, path: KeyPath, scope: Scope) -> None:
    given = [key for key in ("events", "cases", "exposure", "value") if getattr(record, key) is not None]
    if given not in (["events", "cases"], ["events", "exposure"], ["value"]):
        has_too_much = len(given) > 2 or "value" in given
        problem = f"has {' and '.join(given)}, which do not go together" if has_too_much else "is incomplete"
        remedy = "Give events and cases, events and an exposure, or only a value."
        message = f"The record {quote(path[-1])} {problem}. {remedy}"
        raise scope.error((*path, *given[-1:]), message, Code.CONFLICT if has_too_much else Code.MISSING)
    if record.cases == 0:
        raise scope.error((*path, "cases"), "There are no cases. Give 1 or more.", Code.OUT_OF_RANGE)
    if record.events and record.cases and record.events > record.cases:
        message = f"There are more events ({record.events}) than cases ({record.cases}). Correct one of them."
        raise scope.error((*path, "events"), message, Code.OUT_OF_RANGE)
    if record.weight and record.value is not None:
        message = "A single figure does not say how certain it is, so it cannot update. Remove the weight."
        raise scope.error((*path, "weight"), message, Code.CONFLICT)
    if record.weight and not record.reason.strip():
        message = "A weight above 0 needs a reason. Say why this record may update the model."
        raise scope.error((*path, "weight"), message, Code.MISSING)


def _check_subject(record: RecordEntry, name: str, path: KeyPath, scope: Scope, structure: Structure) -> None:
    parameter, gate = structure.parameters.get(name), structure.gates.get(name)
    if gate and gate.is_house_event:
        message = f"{name} is a house event, which has no probability. Name an input, a gate or a sequence."
        raise scope.error((*path, "of"), message, Code.WRONG_TYPE)
    is_probability = bool(gate) or name in structure.nodes or (parameter and _is_chance(parameter, structure))
    if record.exposure and is_probability and not is_about_sequence(record, name, structure):
        message = (
            f"{name} is a probability, and an exposure belongs to a rate. Give the number of cases instead."
        )
        raise scope.error((*path, "exposure"), message, Code.WRONG_TYPE)
    if record.value is not None and (is_probability or not parameter) and not 0 <= record.value <= 1:
        message = f"{name} is a probability. Give a number from 0 to 1, as 0.05 for 5 %."
        raise scope.error((*path, "value"), message, Code.OUT_OF_RANGE)
    if parameter and not is_probability and record.events is not None:
        _check_count_of(parameter, record, path, scope)


def _is_chance(parameter: Parameter, structure: Structure) -> bool:
    """Whether the model uses the parameter as a probability, and its unit does not make it a rate."""
    from elicit.units import PLAIN

    formulas = [node.formula for node in structure.nodes.values()]
    formulas += [branch.probability for tree in structure.event_trees.values() for branch in tree.walk()]
    is_used_so = parameter.name in formulas and not parameter.period
    return parameter.is_probability or parameter.unit == PLAIN or is_used_so


def _check_count_of(parameter: Parameter, record: RecordEntry, path: KeyPath, scope: Scope) -> None:
    from elicit.units import read_unit

    unit = read_unit(parameter.unit)
    what = f"{parameter.name} has the unit {quote(parameter.unit)}"
    if unit.is_ratio or any(power > 0 for _, power in unit.size.powers):
        message = (
            f"{what}, so a count of events cannot be compared with it. Give a value, or another subject."
        )
        raise scope.error((*path, "events"), message, Code.WRONG_TYPE)
    if record.cases and (unit.size.powers or unit.size.scale != 1 or parameter.value > 1):
        what = what if parameter.unit else f"{parameter.name} is {parameter.value:g}"
        message = f"{what}, and cases belong to a probability. For a rate, give the exposure instead."
        raise scope.error((*path, "cases"), message, Code.WRONG_TYPE)


_NAME = name_column("Record", "A short name for the record.")
SHEET = Layout(
    "Records",
    "Counts from real cases, and the figures of other studies, to check the model against.",
    columns_of(RecordEntry, _NAME),
    (_NAME,),
)
RECORDS = Element(check=_check, sheet=ElementSheet(SHEET))
