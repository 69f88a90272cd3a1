"""Drawings of the model with its values, and what a change to any node would do."""

import streamlit as st

from elicit.errors import ElicitError
from elicit.report import drawings, words
from elicit.risk import Model, evaluate, values_of
from elicit.study.answers import read_answer
from elicit.study.questionnaire import Question
from elicit.web import parts
from elicit.web.staff import kept
from elicit.web.staff.place import Place
from elicit.workflow.adjustments import nodes_under
from elicit.workflow.export import model_behind
from elicit.workflow.quantification import Quantified

_PROBABILITY = Question("", "", out_of=1, maximum=1)


def probability(text: str) -> float:
    reading = read_answer(_PROBABILITY, [text])
    if not reading.response.values:
        raise ElicitError(reading.problem or "Enter a probability from 0 to 1.")
    return reading.response.values[0]


def node_names(model: Model) -> dict[str, str]:
    return {
        name: f"{model.tiers.get(node.tier, node.tier)}: {words.node_name(name, node.label)}"
        for name, node in model.nodes.items()
    }


def page(place: Place) -> None:
    if place.lacks_model() or place.lacks_round():
        return
    made = kept.chosen_results(place)
    model = model_behind(place.caller, made)
    values = values_of(model, made.node_values())
    result = evaluate(model, values)
    faults, events, what_if = st.tabs(["Fault trees", "Event tree", "What if"])
    with faults:
        large = any(len(nodes_under(model, name)) > drawings.MOST_BOXES / 3 for name in model.top_events)
        gates = list(dict.fromkeys([*model.top_events, *(model.gates if large else ())]))
        asked = {row.node for row in made.nodes if row.source in ("panel", "adjusted")}
        first = next(
            (index for index, name in enumerate(model.top_events) if nodes_under(model, name) & asked), 0
        )
        if gates:
            top = st.selectbox(
                "Fault tree", gates, first, lambda name: words.node_name(name, model.gates[name].label)
            )
            parts.text(
                "Yellow nodes come from this study's experts, directly or through an adjustment.", "quiet"
            )
            _draw(
                drawings.fault_tree(
                    model, top, {row.node: row.probability for row in made.nodes}, result.gates, asked
                )
            )
        else:
            parts.empty("The model has no fault tree.")
    with events:
        if tree := st.selectbox(
            "Event tree",
            list(model.event_trees),
            format_func=lambda name: words.node_name(name, model.event_trees[name].label),
        ):
            parts.text(
                (
                    "Each branch shows its probability, given the one before. "
                    "Each end also shows that of its whole sequence."
                ),
                "quiet",
            )
            _draw(drawings.event_tree(model, tree, result))
        else:
            parts.empty("The model has no event tree.")
    with what_if, parts.guarded():
        _what_if(model, made, values)


def _draw(drawing: str) -> None:
    with st.container(key=f"drawing-{hash(drawing)}"):
        st.graphviz_chart(drawing, width="content")


def _what_if(model: Model, made: Quantified, values: dict[str, float]) -> None:
    names, now = node_names(model), {row.node: row.probability for row in made.nodes}
    parts.text(
        "Try other values for any nodes. Nothing is stored, and adjustments are not worked out again.",
        "quiet",
    )
    changes = {}
    for node in st.multiselect(
        "Nodes", list(names), format_func=names.__getitem__, placeholder="Type to search"
    ):
        if text := st.text_input(
            parts.literal(f"{names[node]}, now {words.figure(now[node])}"),
            placeholder="A probability from 0 to 1",
            key=f"what-if-{node}",
        ):
            changes[node] = probability(text)
    if changes:
        result = evaluate(model, values | changes)
        after = {**result.top_events, **result.metrics}
        rows: list[list[object]] = [
            [
                each.label,
                words.figure(each.value),
                words.figure(after[each.name]),
                words.change(each.value, after[each.name]),
            ]
            for each in made.levels
        ]
        parts.table((["Safety level", ">Now", ">Then", ">Change"], rows))
