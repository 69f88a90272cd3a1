"""The editor's frame: its parts, the state of the draft, and the faults beside the work."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from elicit.authoring.editing.checking import Finding
from elicit.authoring.editing.content import MODEL, TIERS, Content, Place
from elicit.authoring.editing.places import Part, entry_of, part_of
from elicit.errors import counted, in_a_sentence, quote, some
from elicit.report import formatting
from elicit.web import whereabouts, widgets
from elicit.web.expert import fields
from elicit.web.staff.context import PageContext
from elicit.web.staff.editor import (
    event_trees,
    fault_trees,
    finish,
    numbers,
    questions,
    records,
    texts,
    what_to_ask,
)
from elicit.web.staff.editor.fields import Editor
from elicit.web.staff.editor.workspace import Workspace, workspace
from elicit.workflow.core.access import Caller
from elicit.workflow.drafts import drafts
from elicit.workflow.drafts.drafts import Draft

_OF_THE_MODEL: dict[Part, Callable[[Editor], None]] = {
    Part.PARAMETERS: numbers.parameters,
    Part.FAULT_TREES: fault_trees.show,
    Part.EVENT_TREES: event_trees.show,
    Part.OUTCOMES: numbers.outcomes,
    Part.VALUES: numbers.values,
    Part.RECORDS: records.show,
}
_PARTS: dict[Part, Callable[[Editor], None]] = {
    Part.TEXTS: texts.show,
    Part.CONTEXTS: texts.contexts,
    **_OF_THE_MODEL,
    Part.WHAT_TO_ASK: what_to_ask.show,
    Part.QUESTIONS: questions.show,
}
# These need more room.
_TABLES = (Part.PARAMETERS, Part.OUTCOMES, Part.VALUES, Part.RECORDS, Part.WHAT_TO_ASK, Part.FINISH)
_LISTED, _MOST = 3, 40  # how many findings are listed beside the work, and under "Finish"


def page(context: PageContext) -> None:
    if context.info.finished:
        widgets.empty(
            'The study is finished, so it stays as it is. Under "New study" you can start from a copy of it.'
        )
    else:
        edit(context.caller, drafts.draft_of_study(context.caller, context.study), context)


def remind_of_draft(context: PageContext) -> None:
    """Warn of a draft that is not applied. This is for the pages from which a round is opened."""
    if not context.info.finished and (version := drafts.unapplied(context.caller, context.study)):
        st.info(
            widgets.literal(
                f'{version.actor} has made changes under "Editor" that are not applied yet. '
                "Experts get the study without them."
            ),
            icon=":material/edit_note:",
        )


def edit(
    caller: Caller,
    draft: Draft,
    context: PageContext | None = None,
    *,
    leave: Callable[[], None] | None = None,
) -> None:
    """With no `context`, the draft is of a study that is not created yet, and `leave` leads away from it."""
    space = workspace(caller, draft)
    fields.save_pending()
    space.save_pending()
    draft, before = drafts.open_draft(caller, draft.id), space.seen
    _tell_of_others(space, before, draft)
    space.shown = draft
    checked = space.cached("checked", draft.content.text(), lambda: drafts.check_draft(caller, draft))
    with st.container(key="editor"):
        _state(space, draft, leave)
        with st.container():
            _study_changed(space, draft)
        part = _choose_part(draft.content)
        wide = st.container()
        left, right = st.columns(
            [7, 3] if part in _TABLES else [1, 1] if part in _OF_THE_MODEL else [11, 9], gap="medium"
        )
        with right, st.container(key="beside"):
            told, view = st.container(), st.container()
        editor = Editor(space, draft, checked, view, wide)
        with left, widgets.guarded():
            if part in _OF_THE_MODEL and draft.content.get(("open_psa",)):
                _open_psa(editor)
            if part is Part.FINISH:
                finish.show(editor, context)
            elif part is Part.VALUES and draft.content.get(MODEL) is None:
                numbers.no_model(editor)
            else:
                _PARTS[part](editor)
        with told:
            for message in space.errors:
                widgets.error(message)
            if space.notes:
                widgets.empty(" ".join(space.notes))
            if space.errors or space.notes:
                st.button("Dismiss", icon=":material/close:", type="tertiary", on_click=space.clear_messages)
            _findings(editor, part)
    space.seen = draft


def _tell_of_others(space: Workspace, before: Draft, draft: Draft) -> None:
    if draft.number > before.number:
        news = [each for each in drafts.versions_of(space.caller, draft.id) if each.number > before.number]
        if others := [each for each in news if each.actor != space.caller.name and each.number > 1]:
            who = in_a_sentence(dict.fromkeys(each.actor for each in others))
            space.notes = [
                f"{who} worked on this draft just now. {'. '.join(each.change for each in others[:3])}."
            ]


def _state(space: Workspace, draft: Draft, leave: Callable[[], None] | None) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if version := draft.version:
            what = (
                "Not a study yet."
                if draft.is_new
                else 'Experts see none of it until you apply it under "Finish".'
            )
            when = f"{formatting.minute(version.time)} UTC"
            saved = f"is saved: version {version.number}, by {version.actor}, {when}"
            widgets.text(
                f"The draft {quote(draft.name)} {saved}. {what}",
                "quiet",
            )
        else:
            widgets.text(
                "Each change is saved at once, in a draft. The study stays as it is until you apply the draft.",
                "quiet",
            )
        undo_to = space.seen.undo_to
        if st.button("Undo", icon=":material/undo:", disabled=draft.undo_to is None) and undo_to:
            undone = space.seen.version.change if space.seen.version else ""
            with widgets.guarded():
                space.seen = drafts.go_back(space.caller, space.seen, undo_to)
                space.errors, space.notes = [], [f"Undone: {undone}."]
                widgets.start_afresh()
        if leave:
            st.button("Close", icon=":material/close:", on_click=leave, help="The draft is kept.")


def _study_changed(space: Workspace, draft: Draft) -> None:
    if draft.newer is None:
        return
    message = f"The study has changed since this draft began: {some(draft.changed_in_the_study())}."
    if clashes := draft.clashes_with_the_study():
        message += f" The draft changes some of the same things in another way: {some(clashes)}."
    st.warning(widgets.literal(message))
    choices = (
        {
            "Take them in, but keep the draft's where they clash": True,
            "Take them in, also where they clash": False,
        }
        if clashes
        else {"Take these changes into the draft": True}
    )
    with st.container(horizontal=True):
        pressed = [draft_wins for label, draft_wins in choices.items() if st.button(label)]
    if pressed:
        widgets.act(lambda: drafts.take_in_the_study(space.caller, space.seen, draft_wins=pressed[0]), "")


def _choose_part(content: Content) -> Part:
    titles = {part.name.lower(): part.value for part in Part}
    if content.get(MODEL) is None:
        without = {
            part.name.lower() for part in (*_OF_THE_MODEL, Part.WHAT_TO_ASK) if part is not Part.VALUES
        }
        titles = {
            name: "Model" if name == "values" else title
            for name, title in titles.items()
            if name not in without
        }
    with st.container(key="parts"):
        choice = whereabouts.Choice(titles, "texts")
        name = whereabouts.locate({"part": choice})["part"]
        whereabouts.offer(
            "part", choice, st.segmented_control, "Part", required=True, label_visibility="collapsed"
        )
    return Part[name.upper()]


def _open_psa(editor: Editor) -> None:
    with st.container(border=True):
        widgets.text(
            "This model is kept as your analyst's Open-PSA files, so that the analyst can get the same "
            "files back with the panel's values in them. If you edit it here, the study holds the edited "
            "model in place of the files.",
            "quiet",
        )
        release = partial(Content.put, place=("open_psa",), value=None)
        editor.button("Edit the model here", MODEL, release, icon="edit")
    editor.locked = True


def _findings(editor: Editor, part: Part) -> None:
    findings = sorted(editor.checked.findings, key=lambda each: part_of(each.place) is not part)
    if part not in (
        Part.QUESTIONS,
        Part.FINISH,
    ):  # while the model is built, it is no fault to have no question
        findings = [each for each in findings if each.place != TIERS]
    if not findings:
        widgets.text(
            "\u2713 No faults" + " so far, and no questions yet" * bool(editor.checked.findings), "good"
        )
        return
    faults = sum(not each.is_warning for each in findings)
    widgets.text(
        f"{counted(faults, 'fault')} to put right"
        if faults
        else f"No faults, but {counted(len(findings), 'warning')}",
        "bad" if faults else "strong",
    )
    listed = _MOST if part is Part.FINISH else _LISTED
    for index, finding in enumerate(findings[:listed]):
        _finding(editor, finding, index)
    if findings[listed:]:
        widgets.text(f'And {len(findings) - listed:,} more. "Finish" lists the first {_MOST}.', "quiet")


def _finding(editor: Editor, finding: Finding, index: int) -> None:
    def show(place: Place, part: Part) -> None:
        editor.space.select(place)
        widgets.go("part", part.name.lower())

    style = "warning" if finding.is_warning else "fault"
    with st.container(
        key=f"finding-{style}-{index}", horizontal=True, vertical_alignment="center", wrap=False
    ):
        st.html(widgets.paragraph(finding.fault.place, "strong") + widgets.paragraph(finding.fault.message))
        if part := part_of(finding.place):
            st.button("Show", f"show-{index}", on_click=show, args=(finding.place, part), type="tertiary")
        elif not finding.is_warning:  # the editor cannot show that part, so this is the only way on
            entry = entry_of(finding.place)
            editor.button(
                "Remove it",
                entry,
                partial(Content.put, place=entry, value=None),
                icon="delete",
                key=str(index),
            )
