"""Drawings of the model with its values, and what a change to any input would do."""

import streamlit as st

from elicit.analysis.inputs.adjustments import nodes_under
from elicit.analysis.inputs.formulas import following_from, values_in_use
from elicit.analysis.levels.quantification import Quantification
from elicit.report import drawings, formatting
from elicit.report.tables.levels import what_if_table
from elicit.risk import Model, evaluate, values_of
from elicit.web import widgets
from elicit.web.staff import cache
from elicit.web.staff.context import PageContext
from elicit.web.staff.results import cut_sets
from elicit.web.staff.results.inputs import input_names, read_value
from elicit.workflow.results.export import model_behind


def page(context: PageContext) -> None:
    if context.lacks_model() or context.lacks_round():
        return
    quantification = cache.chosen_results(context)
    model = model_behind(context.caller, quantification)
    values = values_of(model, quantification.node_values())
    result = evaluate(model, values)
    faults, events, causes, what_if = st.tabs(["Fault trees", "Event tree", "Cut sets", "What if"])
    with faults:
        large = any(len(nodes_under(model, name)) > drawings.MOST_BOXES / 3 for name in model.top_events)
        gates = list(dict.fromkeys([*model.top_events, *(model.gates if large else ())]))
        asked = {
            row.node for row in quantification.nodes if row.source in ("panel", "adjusted") or row.is_agreed
        }
        placeholders = {row.node for row in quantification.nodes if row.provenance["placeholder"] == "yes"}
        with_no_row = model.nodes.keys() - {row.node for row in quantification.nodes}
        asked |= following_from(model, asked) & with_no_row
        placeholders |= following_from(model, placeholders) - values.keys()
        first = next(
            (index for index, name in enumerate(model.top_events) if nodes_under(model, name) & asked), 0
        )
        if gates:
            top = st.selectbox(
                "Fault tree", gates, first, lambda name: formatting.node_name(name, model.gates[name].label)
            )
            widgets.text(
                "Yellow nodes come from this study's experts, directly or through a formula or an adjustment.",
                "quiet",
            )
            _draw(
                drawings.fault_tree(
                    model,
                    top,
                    values_in_use(model, values),
                    result.gates,
                    asked,
                    placeholders,
                )
            )
        else:
            widgets.empty("The model has no fault tree.")
    with events:
        if tree := st.selectbox(
            "Event tree",
            list(model.event_trees),
            format_func=lambda name: formatting.node_name(name, model.event_trees[name].label),
        ):
            widgets.text(
                (
                    "Each branch shows its probability, given the one before. "
                    "Each end also shows that of its whole sequence."
                ),
                "quiet",
            )
            _draw(drawings.event_tree(model, tree, result))
        else:
            widgets.empty("The model has no event tree.")
    with causes, widgets.guarded():
        cut_sets.show(context, model, quantification)
    with what_if, widgets.guarded():
        _what_if(model, quantification, values)


def _draw(drawing: str) -> None:
    with st.container(key=f"drawing-{hash(drawing)}"):
        st.graphviz_chart(drawing, width="content")


def _what_if(model: Model, quantification: Quantification, values: dict[str, float]) -> None:
    names = input_names(model)
    now = values_in_use(model, values)
    widgets.text(
        "Try other values for any nodes or parameters. Nothing is stored, and adjustments are not worked out again.",
        "quiet",
    )
    changes = {}
    for node in st.multiselect(
        "Nodes", list(names), format_func=names.__getitem__, placeholder="Type to search"
    ):
        if text := st.text_input(
            widgets.literal(f"{names[node]}, now {formatting.figure(now[node])}"),
            placeholder="A probability from 0 to 1" if node in model.nodes else "A number",
            key=f"what-if-{node}",
        ):
            changes[node] = read_value(text, probability=node in model.nodes)
    if changes:
        result = evaluate(model, values | changes)
        widgets.table(
            what_if_table(quantification.levels, {**result.sequences, **result.top_events, **result.metrics})
        )
