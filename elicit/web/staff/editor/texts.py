"""The texts that experts read before the questions, and the study's pictures and contexts."""

from functools import partial

import streamlit as st

from elicit.authoring.editing import pictures, questions, renaming, typed
from elicit.authoring.editing.content import MODEL, QUESTIONNAIRE, Content, new_name
from elicit.authoring.editing.described import about_at
from elicit.authoring.editing.places import not_shown
from elicit.errors import quote
from elicit.pictures import LONGEST_SIDE
from elicit.study import schema
from elicit.study.assignment import Assignment
from elicit.study.workshops.consent import consent_text
from elicit.web import widgets
from elicit.web.expert import sheets
from elicit.web.staff.editor import grids
from elicit.web.staff.editor.fields import SHORT_NAME, Editor
from elicit.web.staff.editor.grids import Column, Row

_USUAL = schema.File(format=schema.FORMAT, title="Any", tiers={})
_PAGES = ("The system", "Training", "Consent")


def show(editor: Editor) -> None:
    editor.text((*QUESTIONNAIRE, "title"), "Title of the study")
    page = st.radio("Page for the experts", _PAGES, horizontal=True, key="texts-page")
    {"The system": _system, "Training": _training, "Consent": _consent}[page](editor)
    widgets.text('The organiser, background papers and practice questions are set under "Briefing".', "quiet")
    if kept := not_shown(editor.content):
        widgets.text(
            f"The editor does not show these parts, and keeps them as they are: {', '.join(kept)}.", "quiet"
        )
    with editor.view:
        st.header("What experts see")
        if (questionnaire := editor.checked.questionnaire) is None:
            widgets.text("The page appears here once you have corrected the faults in the texts.", "quiet")
            return
        file = questionnaire.file
        assignment = Assignment(
            questionnaire, questionnaire.tiers, "PREVIEW", 1, pictures=editor.checked.files
        )
        with st.container(border=True):
            st.header(widgets.literal(file.system.title if page == _PAGES[0] else page))
            if page == "Consent":
                own = editor.content.get((*QUESTIONNAIRE, "consent"))
                shown = file if own else file.model_copy(update={"consent": editor.content.default_consent})
                widgets.prose(consent_text(shown))
            elif page == "Training":
                sheets.training_page(assignment)
            elif not any(each.place[:3] == pictures.PICTURES for each in editor.checked.faults):
                sheets.system_page(assignment)


def _system(editor: Editor) -> None:
    system = (*QUESTIONNAIRE, "system")
    editor.text((*system, "title"), "Heading", default=_USUAL.system.title)
    editor.text(
        (*system, "text"),
        "Description of the system",
        lines=7,
        placeholder="What is it, how is it used, and what protects it? Experts read this first.",
    )
    for index, picture in enumerate(editor.content.get(pictures.PICTURES, [])):
        place = (*pictures.PICTURES, index)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            editor.text(
                (*place, "caption"), f"Caption of picture {index + 1}", help=widgets.literal(picture["file"])
            )
            editor.button(
                "Up", place, partial(pictures.move_up, index=index), icon="arrow_upward", disabled=not index
            )
            editor.button("Remove", place, partial(Content.put, place=place, value=None), icon="delete")
    if upload := st.file_uploader(
        "Add a picture",
        type=["png", "jpg", "jpeg"],
        key=widgets.fresh("picture"),
        max_upload_size=25,
        help=f"A large one is made smaller, to {LONGEST_SIDE:,} pixels on its longest side.",
    ):
        add = partial(pictures.add_picture, file=upload.name, picture=upload.getvalue())
        editor.change(add, f"Added the picture {quote(upload.name)}")
    editor.text((*QUESTIONNAIRE, "credit"), lines=2)


def _training(editor: Editor) -> None:
    editor.text(
        (*QUESTIONNAIRE, "out_of"),
        "Counts are out of",
        read=typed.read_whole,
        default=_USUAL.out_of,
        help=about_at(editor.content, (*QUESTIONNAIRE, "out_of")).help,
    )
    editor.text(
        (*QUESTIONNAIRE, "instructions"),
        lines=4,
        placeholder="Experts read this after the standard training.",
    )
    st.header("The worked example")
    for key in ("premise", "text", "reasoning"):
        editor.text(
            (*QUESTIONNAIRE, "example", key),
            lines=2 + (key == "reasoning"),
            default=getattr(_USUAL.example, key),
        )
    editor.text((*QUESTIONNAIRE, "example", "answer"), read=typed.read_number, default=_USUAL.example.answer)
    editor.tick(
        (*QUESTIONNAIRE, "show_anchors"),
        "Show each question's earlier value. It pulls the answers towards it",
    )
    editor.tick(
        (*QUESTIONNAIRE, "show_own_result"),
        "From round 2, show experts the safety level of their own answers",
    )
    editor.tick((*QUESTIONNAIRE, "collected_elsewhere"), "The answers were published or collected elsewhere")
    editor.tick((*QUESTIONNAIRE, "ids_are_inputs"), "A question feeds the input that has its short name")


def _consent(editor: Editor) -> None:
    editor.text(
        (*QUESTIONNAIRE, "consent"), "What experts agree to", lines=12, default=editor.content.default_consent
    )
    editor.tick(
        (*QUESTIONNAIRE, "workshop"), "Ask experts whether a workshop's screen may show their numbers"
    )
    st.header("About the expert")
    grids.entries(
        editor,
        (*QUESTIONNAIRE, "background"),
        [
            Column("Question", "label"),
            grids.column_of(editor.content, (*QUESTIONNAIRE, "background"), "choices", read=typed.read_list),
        ],
        usual={name: each.model_dump() for name, each in _USUAL.background.items()},
    )


_LABEL, _GROUP = "What experts read", "Group in the model"


def _context_rows(content: Content) -> list[Row]:
    return [
        {
            SHORT_NAME: name,
            _LABEL: typed.show(content.get((*QUESTIONNAIRE, "contexts", name))),
            _GROUP: questions.group_of(content, name),
        }
        for name in renaming.context_names(content)
    ]


def _write_context(content: Content, before: Row | None, after: Row | None) -> str | None:
    if after is None:
        questions.set_context(content, (before or {})[SHORT_NAME], "", "")
        return None
    name: str = after[SHORT_NAME]
    if before is None:
        name = new_name(name, after[_LABEL], renaming.context_names(content))
    elif name != before[SHORT_NAME]:
        name = renaming.rename_context(content, before[SHORT_NAME], name)
    group = after.get(_GROUP, "")
    questions.set_context(content, name, after[_LABEL] or ("" if group else name), group)
    return name


def contexts(editor: Editor) -> None:
    widgets.text(
        "A context is a case for which a question is asked again, such as day and night. Many studies need none."
    )
    columns = [
        Column(SHORT_NAME),
        Column(_LABEL),
        Column(_GROUP, help="For example, the contexts day and night could both have the group time."),
    ]
    has_model = editor.content.get(MODEL) is not None
    grids.grid(editor, (*QUESTIONNAIRE, "contexts"), columns[: 2 + has_model], _context_rows, _write_context)
    widgets.text(grids.HOW, "quiet")
    with editor.view:
        st.header("How contexts are used")
        widgets.text(
            'Under "Questions", give a tier its contexts. Every question of that tier is then asked once '
            "for each context."
        )
        if has_model:
            widgets.text(
                'Contexts with the same group belong together. A tree or a parameter that "differs by" that group '
                'has a value in each of them, which you enter under "Values".'
            )
