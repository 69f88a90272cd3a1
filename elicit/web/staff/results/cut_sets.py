"""The minimal cut sets of a study's model, with the study's values."""

from dataclasses import replace

import streamlit as st

from elicit.analysis.levels.quantification import Quantification
from elicit.report import formatting
from elicit.report.tables.cut_sets import cut_set_table
from elicit.risk import Model, cut_sets
from elicit.web import widgets
from elicit.web.staff import cache
from elicit.web.staff.context import PageContext


def show(context: PageContext, model: Model, quantification: Quantification) -> None:
    names = {
        name: formatting.node_name(name, model.gates[name].label)
        for name in model.top_events
        if not model.gates[name].share
    } | {name: f"Sequence {name}" for name in model.sequences}
    if not names:
        widgets.empty("The model has no top event and no sequence.")
        return
    widgets.text(
        "A minimal cut set is a set of events that together cause the result, but no longer do so if one "
        "of them is left out. Its order is the number of its events.",
        "quiet",
    )
    # Nothing is chosen at first, because every tab is drawn at each visit and a large tree takes time.
    name = st.selectbox(
        "Top event or sequence",
        list(names),
        None,
        names.__getitem__,
        placeholder="Choose one, or type to search",
    )
    left, right = st.columns(2)
    order = left.selectbox(
        "Largest order", [None, *range(1, 11)], format_func=lambda each: str(each or "Any")
    )
    top = right.selectbox("Cut sets to list", [20, 100, 500])
    if name is None:
        return
    rows = quantification.node_values()
    result = cache.cached(
        context,
        f"cut sets {name} {order} {top} {hash((model.text(), repr(rows)))}",
        lambda: cut_sets(model, rows, outputs=[name], order=order, top=top),
    )
    table = cut_set_table(model, name, (result.top_events | result.sequences)[name], order)
    widgets.text(table.note)
    if table.rows:
        widgets.table(replace(table, note=""))
    widgets.text(result.negations, "quiet")
