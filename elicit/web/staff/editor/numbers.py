"""The model's tables: its parameters, its outcomes and safety levels, and all its values together."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from elicit.authoring.editing import asking, model_parts, renaming, sketches, starting, typed
from elicit.authoring.editing.content import METRICS, MODEL, PARAMETERS, SCENARIOS, Content, Place
from elicit.authoring.starting import new_files as authoring
from elicit.errors import quote
from elicit.report.tables.drafts import levels_table, parameters_table
from elicit.units import OFFERED
from elicit.web import widgets
from elicit.web.staff.editor import grids, model_choices
from elicit.web.staff.editor.fields import Editor
from elicit.web.staff.editor.grids import Column, Row
from elicit.web.staff.prepare.study_workbook import as_model

_VALUE_HELP = (
    "A number, a formula, or a distribution such as uniform(minimum=1, maximum=3). It may stay empty."
)
_UNIT_HELP = (
    "You may write any unit. Answers are converted between these, and units made from them, such as kg per "
    f"ship-year: {', '.join(OFFERED)}."
)
_CONFIDENCE: Place = (*MODEL, "confidence")


def parameters(editor: Editor) -> None:
    widgets.text(
        "A parameter is a named number that is not an event, such as a frequency, a duration or a number "
        "of people."
    )
    column = partial(grids.column_of, editor.content, PARAMETERS)
    columns = [
        column("label", width=170),
        column("value", read=typed.read_value, help=_VALUE_HELP, width=90),
        column("unit", width=120, help=_UNIT_HELP),
        column("source", read=typed.read_source, width=90, help=model_choices.SOURCE_HELP),
    ]
    if editor.content.entries((*MODEL, "contexts")):
        help_ = 'Name groups from "Contexts", separated by semicolons.'
        columns.append(column("per", read=typed.read_list, help=help_))
    grids.entries(
        editor, PARAMETERS, columns, taken=model_parts.global_names, rename=renaming.rename_in_model
    )
    widgets.text(grids.HOW, "quiet")
    _levels(editor)
    with editor.view:
        if (model := editor.checked.model or sketches.parameters_alone(editor.content)) and model.parameters:
            st.header("The parameters, as they are read")
            widgets.table(parameters_table(model))


def outcomes(editor: Editor) -> None:
    content = editor.content
    widgets.text("Each path through an event tree ends in an outcome. Give each outcome its consequences.")
    known = model_parts.consequences(content)
    amounts = [
        Column(name, name, typed.read_formula, help="A number, a parameter's short name or a formula.")
        for name in known or (["deaths"] if "deaths" not in model_parts.global_names(content) else [])
    ]
    grids.entries(
        editor,
        SCENARIOS,
        [Column("Description", "label", width=170), *amounts],
        rename=renaming.rename_in_model,
    )
    with st.container(horizontal=True):
        with editor.adding("Consequence"):
            name = st.text_input("Its short name", placeholder="cost")
            editor.add(partial(model_parts.add_consequence, typed_name=name), name)
        if known:
            _change_consequence(editor, known)
    st.header("Safety levels")
    widgets.text(
        "Most safety levels are the expected total of one consequence. For example, for the potential loss "
        'of life, write PLL under "Short name" and deaths under "Expected total of".',
        "quiet",
    )
    column = partial(grids.column_of, content, METRICS)
    columns = [
        column("label", width=170),
        column("unit", width=120),
        column("sum", read=typed.read_formula),
        column("formula", read=typed.read_formula),
    ]
    grids.entries(
        editor,
        METRICS,
        columns,
        taken=lambda draft: renaming.taken_beside(draft, (*METRICS, "")),
        rename=renaming.rename_in_model,
    )
    widgets.text(grids.HOW, "quiet")
    _levels(editor)


def _change_consequence(editor: Editor, known: list[str]) -> None:
    with (
        st.popover("Rename or remove one", key=widgets.fresh("consequence"), disabled=editor.locked),
        st.form(widgets.fresh("consequence-form"), border=False),
    ):
        old, new = st.selectbox("Consequence", known), st.text_input("New short name")
        with st.container(horizontal=True):
            rename, remove = st.form_submit_button("Rename"), st.form_submit_button("Remove")
        if rename:
            editor.change(
                lambda content: renaming.rename_consequence(content, old, new), f"Renamed {quote(old)}"
            )
        if remove:
            editor.change(
                lambda content: model_parts.remove_consequence(content, old), f"Removed {quote(old)}"
            )


def _value_rows(content: Content) -> list[Row]:
    return [
        {
            "cell": cell,
            "Input": ", ".join(
                filter(None, (content.label(place[:-1]), typed.show(content.get((*place[:-1], "unit")))))
            ),
            "In": "Parameters" if place[:2] == PARAMETERS else content.label(place[:3]),
            "Context": ", ".join(cell.context),
            "Value": typed.show(cell.read(content)),
            "Source": grids.shown(content.get((*place[:-1], "source"))),
        }
        for place in model_parts.inputs(content).values()
        for cell in model_parts.cells(content, place)
    ]


def _write_value(content: Content, before: Row | None, after: Row | None) -> None:
    if before and after:
        cell: model_parts.Cell = after["cell"]
        if before["Value"] != after["Value"]:
            cell.write_into(content, after["Value"])
        if before["Source"] != after["Source"]:
            content.put((*cell.place[:-1], "source"), typed.read_source(after["Source"]))


def _confidence_rows(content: Content) -> list[Row]:
    return [
        {"Source": source, "Confidence": content.get((*_CONFIDENCE, source), "")}
        for source in model_parts.sources(content)
    ]


def _write_confidence(content: Content, _before: Row | None, after: Row | None) -> None:
    if after:
        content.put((*_CONFIDENCE, after["Source"]), after["Confidence"] or None)


def values(editor: Editor) -> None:
    widgets.text("This table has every number of the model. You can paste a column from a spreadsheet.")
    columns = [
        Column("Input", fixed=True, width=290),
        Column("In", fixed=True, width=100),
        *([Column("Context", fixed=True)] if editor.content.entries((*MODEL, "contexts")) else []),
        Column("Value", help=_VALUE_HELP, width=80),
        Column(
            "Source", help=f"{model_choices.SOURCE_HELP} An input has the same source in all its contexts."
        ),
    ]
    grids.grid(editor, MODEL, columns, _value_rows, _write_value, grows=False, name="values")
    st.header("Confidence in each source")
    widgets.text(
        "The confidence sets how widely a probability from that source varies in a simulation.", "quiet"
    )
    columns = [Column("Source", fixed=True), Column("Confidence", choices=("low", "medium", "high", "none"))]
    grids.grid(editor, _CONFIDENCE, columns, _confidence_rows, _write_confidence, grows=False)
    with st.expander("The model's title and description"):
        editor.text((*MODEL, "title"))
        editor.text((*MODEL, "description"), lines=3)
        editor.text((*MODEL, "credit"), lines=2)
    with st.expander("Replace the model with a file"):
        _upload(editor, "Replace the model")
    if not (editor.draft.base or {}).get("model"):  # a study that has a model keeps one
        editor.button(
            "Do without a model", MODEL, partial(Content.put, place=MODEL, value=None), icon="delete"
        )
    _levels(editor)


def no_model(editor: Editor) -> None:
    widgets.text(
        "With a risk model, the panel's answers become safety levels. A study can also do without one, "
        "and then gives only the pooled answers."
    )
    if st.button("Build a model here", type="primary", icon=":material/account_tree:"):
        widgets.go("part", "parameters")
        editor.change(model_parts.start_model, "Started a model")
    _upload(editor, "Use this model")


def uploaded_model(key: str) -> Callable[[], dict[str, bytes]]:
    files = st.file_uploader(
        "The model: a workbook, or the files that your analyst gave you",
        accept_multiple_files=True,
        key=widgets.fresh(key),
        max_upload_size=25,
    )
    widgets.download("Template of a model", "model.xlsx", authoring.model_template)
    return lambda: as_model({file.name: file.getvalue() for file in files})


def _upload(editor: Editor, label: str) -> None:
    files = uploaded_model("draft-model")
    if st.button(label):
        editor.change(lambda content: starting.take_model(content, files()), "Took a model from a file")


def _levels(editor: Editor) -> None:
    with editor.view:
        st.header("Safety levels so far")
        if (model := editor.checked.model) is None:
            widgets.text("They appear here once the model has no faults.", "quiet")
            return
        names = list(model.metrics) or asking.levels_of(model)[:20]
        levels = editor.space.cached(
            "levels", editor.content.text(), lambda: sketches.known_results(model, names)
        )
        widgets.table(levels_table(model, levels))
