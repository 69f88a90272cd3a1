"""Building event trees: an indented list, the fields of its chosen line, and the drawing."""

from functools import partial

import streamlit as st

from elicit.authoring.editing import event_trees, model_parts, renaming, sketches, typed
from elicit.authoring.editing.content import MODEL, PARAMETERS, SCENARIOS, Content, Place
from elicit.authoring.editing.event_trees import Taken
from elicit.authoring.editing.places import Part
from elicit.report import drawings
from elicit.web import widgets
from elicit.web.staff.editor import model_choices, outline, plain_fields
from elicit.web.staff.editor.fields import SHORT_NAME, Editor
from elicit.web.staff.editor.grids import Column

_FREQUENCY_HELP = (
    "Choose a parameter, or type a number or a formula. Experts can be asked only for a parameter."
)
_OUTCOME = "Choose one, or type a new one"


def show(editor: Editor) -> None:
    content = editor.content
    chosen = outline.choose(editor, Part.EVENT_TREES, event_trees.outline(content))
    if chosen is None:
        widgets.text(
            "An event tree follows an initiating event, such as a leak, through each fork to an outcome."
        )
    with st.container(horizontal=True):
        if chosen and content.entries(event_trees.fork_after(chosen)):
            with editor.adding("Branch"):
                label = st.text_input("What else can happen next")
                condition = {"probability": typed.read_value("")}
                editor.add(
                    partial(event_trees.add_branch, before=chosen, label=label, condition=condition), label
                )
        elif chosen:
            _add_fork(editor, chosen)
        with editor.adding("Event tree"):
            label = st.text_input("Initiating event", placeholder="A large leak")
            frequency = st.selectbox(
                "Frequency", list(content.entries(PARAMETERS)), accept_new_options=True, help=_FREQUENCY_HELP
            )
            name = st.text_input(SHORT_NAME, placeholder="Made from the description, if left empty")
            editor.add(
                partial(event_trees.add_tree, label=label, name=name, frequency=frequency or ""), label
            )
        if chosen:
            editor.button("Remove", chosen, partial(event_trees.remove, place=chosen), icon="delete")
    if chosen is None:
        return
    if len(chosen) == 3:
        _tree_fields(editor, chosen)
    elif event_trees.fork_after(chosen) == chosen:
        widgets.text(
            "This is a shared fork. It is written once, and several branches can lead to it.", "quiet"
        )
    else:
        _branch_fields(editor, chosen)
    with editor.view:
        _drawing(editor, chosen[:3])


def _outcomes(content: Content) -> dict[str, str]:
    return {name: content.label((*SCENARIOS, name)) for name in content.entries(SCENARIOS)}


def _add_fork(editor: Editor, chosen: Place) -> None:
    events = model_choices.events(editor.content)
    with editor.adding("Fork"):
        widgets.text(f"What follows: {editor.content.label(chosen)}", "strong")
        labels, ends = [], []
        for title, example in (("If it happens", "It ignites"), ("If it does not", "It disperses")):
            described, ending = st.columns(2)
            labels.append(described.text_input(title, placeholder=example))
            ends.append(
                ending.selectbox(
                    f"Outcome {title.lower()}",
                    list(dict.fromkeys(_outcomes(editor.content).values())),
                    None,
                    accept_new_options=True,
                    placeholder="None yet",
                    help=f"{_OUTCOME}. Leave it empty if another fork follows.",
                )
            )
        event = (
            st.selectbox(
                "It happens if this occurs",
                list(events),
                None,
                events.__getitem__,
                placeholder="No fault tree",
            )
            if events
            else None
        )
        number, sourced = st.columns(2)
        probability = number.text_input(
            "Or with the probability" if events else "Probability", help=model_choices.PROBABILITY_HELP
        )
        with sourced:
            source = model_choices.new_source(editor.content)

        def add(content: Content) -> Place:
            made = event_trees.add_fork(
                content,
                chosen,
                (labels[0], labels[1]),
                event=event or "",
                probability=probability,
                source=source,
            )
            for branch, end in zip(made, ends, strict=True):
                event_trees.set_outcome(content, branch, end)
            return next((branch for branch, end in zip(made, ends, strict=True) if not end), made[0])

        editor.add(add, labels[0])


def _described(editor: Editor, place: Place, label: str) -> None:
    described, named = st.columns([2, 1])
    with described:
        editor.text((*place, "label"), label)
    with named:
        model_choices.short_name(editor, place)


def _tree_fields(editor: Editor, tree: Place) -> None:
    _described(editor, tree, "Initiating event")
    place = (*tree, "frequency")
    names = ", ".join(list(editor.content.entries(PARAMETERS))[:8]) or "none yet"
    help_ = f"A parameter's short name, a number or a formula. The parameters: {widgets.literal(names)}."
    if editor.content.get((*tree, "per")):
        editor.drawn.add(place)
        model_choices.by_context(editor, place, Column("Frequency", help=help_))
        widgets.text(
            "The contexts are added up, so give each one only its own part of the frequency.", "quiet"
        )
    else:
        # Frequencies by context may be left from before, and one entry must be able to replace them.
        given = editor.content.get(place)
        shown = "" if isinstance(given, dict) else typed.show(given).strip()
        editor.entry(
            place,
            "Frequency",
            shown,
            lambda draft, text: draft.put(place, typed.read_formula(text)),
            help=help_,
        )
    model_choices.differs_by(editor, tree)
    plain_fields.others(editor, tree)


def _branch_fields(editor: Editor, branch: Place) -> None:
    content = editor.content
    _described(editor, branch, "")
    taken = event_trees.taken_of(content, branch)
    editor.choice(
        branch,
        "Taken",
        {each.name: each.value for each in Taken},
        lambda draft, name: event_trees.set_taken(draft, branch, Taken[name]),
        current=taken.name,
    )
    if taken in (Taken.WHEN, Taken.UNLESS):
        editor.choice((*branch, taken.name.lower()), "Event", model_choices.events(content))
    elif taken is Taken.PROBABILITY:
        model_choices.number_and_source(editor, branch)
    if not content.entries((*branch, "branches")):
        editor.choice(
            (*branch, "scenario"),
            "",
            _outcomes(content),
            lambda draft, outcome: event_trees.set_outcome(draft, branch, outcome),
            clearable=True,
            accept_new_options=True,
            placeholder=_OUTCOME,
        )
        if shared := content.entries((*branch[:3], "forks")):
            editor.choice(
                (*branch, "then"),
                "Or it goes on with the shared fork",
                {name: name for name in shared},
                lambda draft, fork: event_trees.set_shared_fork(draft, branch, fork),
                clearable=True,
            )
    if content.entries((*MODEL, "contexts")):
        contexts = {name: name for name in renaming.context_names(content)}
        editor.several(
            (*branch, "context"),
            "",
            contexts,
            help="The context applies to everything that follows this branch.",
        )
    # These belong to a number, so only a branch that has one shows them.
    plain_fields.others(editor, branch, but=["source", "note"])


def _drawing(editor: Editor, tree: Place) -> None:
    version = f"{tree} {editor.content.text()}"
    model = editor.checked.model or editor.space.cached(
        "sketch", version, lambda: sketches.sketch(editor.content, tree)
    )
    if model is None:
        model_choices.not_drawn()
        return
    names = [
        name
        for name, each in model.event_trees.items()
        if each.kind == model_parts.full_name(editor.content, tree)
    ]
    name = model_choices.in_context(names, "event-tree") or names[0]
    model_choices.draw(
        editor,
        editor.space.cached(
            "drawing", f"{name} {version}", lambda: drawings.event_tree(drawings.model_values(model), name)
        ),
    )
