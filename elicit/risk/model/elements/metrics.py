"""The safety levels that a model computes."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any

from elicit.errors import Code, quote
from elicit.fields import Target
from elicit.risk.model.element import A_NAME, Element, ElementSheet, name_column
from elicit.risk.model.entries import RARE, Entry, Number, Unit, about
from elicit.risk.model.expressions import Expression, substitute
from elicit.risk.model.scope import Scope
from elicit.risk.model.structure import Metric
from elicit.tables.sheets.columns import InSheet, Layout, columns_of
from elicit.yamlfile import KeyPath


class MetricEntry(Entry):
    unit: Unit = ""
    sum: Annotated[
        Any,
        about(
            "Sum of",
            "A consequence, or a formula of consequences. It is multiplied by the frequency of each sequence, "
            "and added up.",
            in_editor="Expected total of",
            refers_to=Target.FORMULA,
        ),
        InSheet(also=("sum",)),
    ] = None
    formula: Annotated[
        Any,
        about(
            "Formula",
            "A formula of other safety levels, parameters and events.",
            in_editor="Or a formula",
            refers_to=Target.FORMULA,
        ),
    ] = None
    reference: Annotated[Number | None, about("Reference", "A published value to compare with."), RARE] = None


def _declare(entries: Mapping[str, MetricEntry], scope: Scope) -> None:
    for word, metric in entries.items():
        scope.check_word(word, path := ("metrics", word))
        scope.declare(word, scope.wording.metric, (), path)
        if (metric.sum is None) == (metric.formula is None):
            raise scope.error(path, scope.wording.sum_or_formula.format(name=quote(word)), Code.AMBIGUOUS)
        if metric.sum is not None and not scope.sections["event_trees"]:
            raise scope.error(path, scope.wording.sum_without_tree, Code.MISSING)


def _expand(entries: Mapping[str, MetricEntry], scope: Scope) -> Iterator[Metric]:
    for word, entry in entries.items():
        path = ("metrics", word, "formula")
        yield Metric(
            kind=word,
            label=entry.label or word,
            place=scope.document.place(path),
            unit=entry.unit,
            reference=entry.reference,
            formula=None if entry.formula is None else _formula(entry.formula, path, scope),
        )


def _formula(given: Any, path: KeyPath, scope: Scope) -> Expression:
    return substitute(scope.parse(given, path), lambda name: scope.resolve(name, {}, path)[0])


_NAME = name_column("Safety level", f"Such as PLL. {A_NAME}")
SHEET = Layout(
    "Safety levels",
    'The results. Fill in either "Sum of" or "Formula".',
    columns_of(MetricEntry, _NAME),
    (_NAME,),
    "metrics?",
)
METRICS = Element(_declare, _expand, sheet=ElementSheet(SHEET))
