"""Building fault trees: an indented list, the fields of its chosen line, and the drawing."""

from functools import partial

import streamlit as st

from elicit.analysis.inputs.adjustments import nodes_under
from elicit.authoring.editing import fault_trees, model_parts, sketches, typed
from elicit.authoring.editing.content import Content, Place
from elicit.authoring.editing.fault_trees import GATES
from elicit.authoring.editing.places import Part
from elicit.errors import quote
from elicit.report import drawings
from elicit.web import widgets
from elicit.web.staff.editor import model_choices, outline, plain_fields
from elicit.web.staff.editor.fields import SHORT_NAME, Editor

_WHOLE = 8  # basic events. A larger tree is drawn from the chosen gate down, so that it can be read
_OPTIONAL = "Made from the description, if left empty"


def show(editor: Editor) -> None:
    content = editor.content
    chosen = outline.choose(editor, Part.FAULT_TREES, lines := fault_trees.outline(content))
    gate = fault_trees.gate_at(content, chosen) if chosen else None
    above = fault_trees.nearest_gate(content, lines, chosen) if chosen else None
    if chosen is None:
        widgets.text(
            "A fault tree breaks a failure down into its causes. Start with that failure, the top event."
        )
    with st.container(horizontal=True):
        if above and (holder := fault_trees.gate_at(content, above)):
            _add_causes(editor, above, holder)
        with editor.adding("Fault tree"):
            label = st.text_input("Top event", placeholder="The leak is not isolated")
            operator = st.selectbox("Gate", list(GATES), format_func=GATES.__getitem__)
            name = st.text_input(SHORT_NAME, placeholder=_OPTIONAL)
            editor.add(partial(fault_trees.add_tree, label=label, name=name, operator=operator), label)
        if chosen and fault_trees.is_shared(content, chosen):
            _remove_shared(editor, chosen)
        elif chosen:
            editor.button("Remove", chosen, partial(fault_trees.remove, place=chosen), icon="delete")
    if chosen:
        _fields(editor, chosen, gate)
        with editor.view:
            _drawing(editor, above or chosen)


def _remove_shared(editor: Editor, chosen: Place) -> None:
    content, key = editor.content, widgets.fresh(f"removing:{chosen}")
    with st.popover("Remove", icon=":material/delete:", type="tertiary", key=key, disabled=editor.locked):
        widgets.text("This is shared. Choose where to remove it.", "strong")
        for use in fault_trees.uses_of(content, chosen):
            with st.container(horizontal=True, vertical_alignment="center", width=480, wrap=False):
                cause, holder = (quote(content.label(each), 120) for each in (use.cause, use.holder))
                widgets.text(f"{cause} is a cause of {holder}.")
                detach = partial(fault_trees.detach, use=use)
                editor.button("Remove it there", use.cause, detach, icon="link_off", key=str(use.holder))
        editor.button(
            "Remove it everywhere", chosen, partial(fault_trees.remove, place=chosen), icon="delete"
        )


def _add_causes(editor: Editor, chosen: Place, gate: Place) -> None:
    below = f"A cause of: {editor.content.label(chosen)}"
    with editor.adding("Basic event"):
        widgets.text(below, "strong")
        label = st.text_input("What fails", placeholder="The valve sticks")
        probability = st.text_input(
            "Probability", help=model_choices.PROBABILITY_HELP, placeholder="To be set"
        )
        source = model_choices.new_source(editor.content)
        name = st.text_input(SHORT_NAME, placeholder=_OPTIONAL)

        def add(content: Content) -> Place:
            fault_trees.add_event(content, gate, label, name, probability, source)
            return chosen  # the gate stays chosen, for its next cause

        editor.add(add, label)
    with editor.adding("Gate"):
        widgets.text(below, "strong")
        label = st.text_input("What happens", placeholder="No power")
        operator = st.selectbox("Gate", list(GATES), format_func=GATES.__getitem__)
        name = st.text_input(SHORT_NAME, placeholder=_OPTIONAL)
        editor.add(partial(fault_trees.add_gate, gate=gate, label=label, name=name, operator=operator), label)


def _fields(editor: Editor, chosen: Place, gate: Place | None) -> None:
    content = editor.content
    described, named = st.columns([2, 1])
    with described:
        editor.text((*(gate or chosen), "label"), "Top event" if gate and len(chosen) == 3 else "")
    with named:
        model_choices.short_name(editor, chosen)
    if gate:
        operator = fault_trees.operator_of(content, gate)
        editor.choice(
            gate,
            "Gate",
            GATES,
            lambda draft, new: fault_trees.set_operator(draft, gate, new),
            current=operator,
        )
        if operator == "of":
            editor.text((*gate, "at_least"), read=typed.read_whole)
        own = "" if content.get((*chosen[:3], "plain_names")) else f"{chosen[2]}."
        itself = model_parts.full_name(content, gate)
        editor.several(
            gate,
            "Causes",
            {
                name.removeprefix(own): title
                for name, title in model_choices.events(content).items()
                if name != itself
            },
            lambda draft, causes: fault_trees.set_causes(draft, gate, causes),
            current=fault_trees.causes_of(content, gate),
            help="You can also choose an event that is used elsewhere in the model. It is then the same "
            "event in both places.",
        )
        plain_fields.others(editor, gate, but=["at_least"])
    elif chosen[3:4] == ("nodes",):
        model_choices.number_and_source(editor, chosen)
        plain_fields.others(editor, chosen)
    elif chosen[3:4] == ("house_events",):
        state = (*chosen, "state")
        editor.tick(state, "This switch is on", lambda draft, on: draft.put(state, on))
    if len(chosen) == 3:
        if gate and content.get((*chosen, "label")):
            editor.text((*chosen, "label"), "Title of the tree")
        model_choices.differs_by(editor, chosen)


def _drawing(editor: Editor, chosen: Place) -> None:
    content = editor.content
    model = editor.checked.model or editor.space.cached(
        "sketch", f"{chosen[:3]} {content.text()}", lambda: sketches.sketch(content, chosen[:3])
    )
    tops = (
        [gate for gate in model.gates.values() if gate.tier == chosen[2] and gate.top_event] if model else []
    )
    if not (model and tops):
        model_choices.not_drawn()
        return
    kind = model_parts.full_name(content, chosen)
    names = [gate.name for gate in tops if gate.kind == tops[0].kind]
    if len(nodes_under(model, names[0])) > _WHOLE or tops[-1].kind != tops[0].kind:
        names = [name for name, gate in model.gates.items() if gate.kind == kind] or names
    top = model_choices.in_context(names, "fault-tree") or names[0]
    model_choices.draw(
        editor,
        editor.space.cached(
            "drawing",
            f"{top} {content.text()}",
            lambda: drawings.fault_tree(drawings.model_values(model), top, narrow=True),
        ),
    )
