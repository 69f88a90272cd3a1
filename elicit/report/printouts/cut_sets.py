"""Minimal cut sets."""

from elicit.report.printouts import Printout
from elicit.report.tables.cut_sets import cut_set_table
from elicit.risk import CutSets, Model


def cut_set_printout(model: Model, result: CutSets, order: int | None, digits: int) -> Printout:
    yield model.title
    for name, found in (result.top_events | result.sequences).items():
        table = cut_set_table(model, name, found, order, digits=digits, ids=True)
        yield table if table.rows else f"\n{table.title}\n{table.note}"
    yield f"\n{result.negations}"
