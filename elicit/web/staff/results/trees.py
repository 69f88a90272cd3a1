"""Drawings of the model with its values, and what a change to any input would do."""

import streamlit as st

from elicit.analysis.inputs.adjustments import nodes_under
from elicit.analysis.inputs.formulas import values_in_use
from elicit.analysis.levels.quantification import Quantification
from elicit.report import drawings, formatting
from elicit.report.drawings import Mark
from elicit.report.tables.levels import what_if_table
from elicit.risk import Model, evaluate, values_of
from elicit.web import widgets
from elicit.web.staff import cache, drawing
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
    shown = drawings.study_values(model, quantification)
    faults, events, causes, what_if = st.tabs(["Fault trees", "Event tree", "Cut sets", "What if"])
    with faults, widgets.guarded():
        _fault_tree(context, quantification, shown)
    with events, widgets.guarded():
        _event_tree(context, quantification, shown)
    with causes, widgets.guarded():
        cut_sets.show(context, model, quantification)
    with what_if, widgets.guarded():
        _what_if(model, quantification, values)


def _fault_tree(context: PageContext, quantification: Quantification, shown: drawings.TreeValues) -> None:
    model = shown.model
    below = [nodes_under(model, name) for name in model.top_events]
    large = any(len(nodes) > drawing.MANY_NODES for nodes in below)
    gates = list(dict.fromkeys([*model.top_events, *(model.gates if large else ())]))
    if not gates:
        widgets.empty("The model has no fault tree.")
        return
    asked = {name for name, mark in shown.marks.items() if mark in (Mark.EXPERTS, Mark.CONSENSUS)}
    first = next((index for index, nodes in enumerate(below) if nodes & asked), 0)
    top = st.selectbox(
        "Fault tree", gates, first, lambda name: formatting.node_name(name, model.gates[name].label)
    )
    key = f"fault tree {quantification.name} {top}"
    drawing.show(cache.cached(context, key, lambda: drawings.fault_tree(shown, top)))


def _event_tree(context: PageContext, quantification: Quantification, shown: drawings.TreeValues) -> None:
    model = shown.model
    if not model.event_trees:
        widgets.empty("The model has no event tree.")
        return
    tree = st.selectbox(
        "Event tree",
        list(model.event_trees),
        format_func=lambda name: formatting.node_name(name, model.event_trees[name].label),
    )
    metric = None
    if len(metrics := drawings.risk_metrics(model)) > 1:
        metric = st.selectbox(
            "Consequences for",
            metrics,
            metrics.index(shown.level) if shown.level in metrics else 0,
            lambda name: formatting.level_name(name, model.metrics[name].label),
        )
    key = f"event tree {quantification.name} {tree} {metric}"
    drawing.show(cache.cached(context, key, lambda: drawings.event_tree(shown, tree, metric)))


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
