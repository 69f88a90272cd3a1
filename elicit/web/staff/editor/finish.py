"""Making a study of a draft, or applying a draft to its study; and the draft's earlier versions."""

import streamlit as st

from elicit.errors import counted
from elicit.report import formatting
from elicit.study.advice import wording_advice
from elicit.study.duration import time_to_answer
from elicit.web import widgets
from elicit.web.staff.context import PageContext, go
from elicit.web.staff.editor.fields import Editor, fingerprint
from elicit.web.staff.prepare.changes import review_and_apply
from elicit.workflow.drafts import drafts
from elicit.workflow.studies import updates


def show(editor: Editor, context: PageContext | None) -> None:
    space, draft, faults = editor.space, editor.draft, editor.checked.faults
    if faults:
        widgets.empty(
            f"First correct the {counted(len(faults), 'fault')} listed on this page. The draft is saved."
        )
    elif context is None:
        _create(editor)
    elif draft.version is None:
        widgets.empty("Nothing has been changed. The study is as the editor shows it.")
    elif draft.newer is not None:
        widgets.empty("First take the study's own changes into the draft, with the button above.")
    else:
        version = updates.files_version(space.caller, draft.name).name
        source = space.cached(
            "source", f"{version} {draft.version}", lambda: drafts.source_of(space.caller, draft)
        )
        # With the version in its key, a click on the review of one version never applies another.
        key = f"apply:{draft.id}:{fingerprint(draft.version)}"

        def applied() -> None:
            drafts.end_draft(space.caller, draft)
            space.clear_messages()

        review_and_apply(context, source, key, on_applied=applied)
    _advice(editor)
    if draft.version:
        with editor.view:
            _history(editor)


def _advice(editor: Editor) -> None:
    if (questionnaire := editor.checked.questionnaire) is None or not questionnaire.tiers:
        return
    st.header("Before you send it out")
    widgets.text(time_to_answer(questionnaire))
    for advice in wording_advice(questionnaire):
        widgets.text(str(advice), "doubt")


def _create(editor: Editor) -> None:
    space, source = editor.space, editor.checked.source
    count = len(source.questionnaire.questions) if source else 0
    widgets.text(
        f"The draft has {counted(count, 'question')} and no faults. Once it is a study, you can invite the panel. "
        'You can still change it then, under "Editor".'
    )
    name = st.text_input("Its name here", editor.draft.name)
    simulated = st.checkbox("It is for practice: mark its answers and results as simulated")

    def create() -> None:
        go("overview", drafts.create_study(space.caller, space.seen, name, simulated=simulated).name)

    if st.button("Create the study", type="primary"):
        widgets.act(create, "The study is created.")


def _history(editor: Editor) -> None:
    space = editor.space
    st.header("Earlier versions")
    titles = {
        each.number: f"{each.number}. {each.change} ({each.actor}, {formatting.minute(each.time)} UTC)"
        for each in drafts.versions_of(space.caller, editor.draft.id)[1:]
    }
    if titles:
        number = st.selectbox("Version", list(titles), format_func=titles.__getitem__)
        if st.button("Go back to this version", icon=":material/history:"):
            widgets.act(
                lambda: drafts.go_back(space.caller, space.seen, number),
                f"The draft is back at version {number}.",
            )
    with st.popover("Discard the draft", icon=":material/delete:", key=widgets.fresh("discard")):
        widgets.text("This deletes all versions of the draft, for every facilitator. This cannot be undone.")
        if st.button("Yes, discard it"):
            widgets.act(lambda: drafts.discard_draft(space.caller, space.seen), "The draft is discarded.")
