"""Named numbers, which formulas use."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any

from elicit.risk.model.element import A_NAME, Element, ElementSheet, name_column
from elicit.risk.model.entries import (
    A_VALUE,
    Confidence,
    Per,
    Sourced,
    Unit,
    about_value,
    confidence_of,
    origin,
)
from elicit.risk.model.scope import TO_BE_SET, Scope
from elicit.risk.model.structure import Parameter
from elicit.tables.sheets.columns import Layout, columns_of


class ParameterEntry(Sourced):
    value: Annotated[Any, about_value("Value", f'{A_VALUE} Or "to be set".')]
    per: Per = []
    unit: Unit = ""
    confidence: Confidence = None


def _declare(entries: Mapping[str, ParameterEntry], scope: Scope) -> None:
    for word, entry in entries.items():
        scope.check_word(word, path := ("parameters", word), dotted=True)
        scope.check_dimensions(entry.per, path)
        scope.declare(word, "parameter", entry.per, path)


def _expand(entries: Mapping[str, ParameterEntry], scope: Scope) -> Iterator[Parameter]:
    for word, entry in entries.items():
        path = ("parameters", word)
        for context in scope.each(entry.per):
            given, value_path = scope.pick(entry.value, context, (*path, "value"))
            value, formula, distribution = scope.quantity(given, context, value_path)
            said, has_own = origin(entry, context, path, scope), bool(distribution or formula is not None)
            yield Parameter(
                kind=word,
                context=tuple(context.values()),
                label=entry.label or word,
                place=scope.document.place(value_path),
                value=value,
                formula=formula,
                distribution=distribution,
                unit=entry.unit,
                unset=given == TO_BE_SET,
                confidence=confidence_of(entry.confidence, said["source"], has_own, context, path, scope),
                **said,
            )


_NAME = name_column("Parameter", A_NAME)
SHEET = Layout(
    "Parameters",
    "Any other number: a frequency, a rate, a duration or a consequence. Formulas use it by its name.",
    columns_of(ParameterEntry, _NAME, "label", "value", "unit", "source", "per", ..., "note"),
    (_NAME,),
)
PARAMETERS = Element(_declare, _expand, sheet=ElementSheet(SHEET))
