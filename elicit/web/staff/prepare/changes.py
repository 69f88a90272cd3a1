"""Looking at what an update would do, and then applying it."""

import hashlib
from collections.abc import Callable

import streamlit as st

from elicit.authoring.reading.study_files import Source
from elicit.errors import Channel
from elicit.report.tables.changes import MOST_CHANGES, change_table, effects, undone_table
from elicit.web import widgets
from elicit.web.staff.context import PageContext
from elicit.workflow.studies import studies, updates

CORRECTION, NEW_WORDING = "A correction", "New wording"


def review_and_apply(
    context: PageContext,
    source: Source,
    key: str,
    *,
    on_applied: Callable[[], object] | None = None,
) -> None:
    """Show how `source` differs from the study and what that does to the answers, with a button that applies it.

    Call it on every run while the review is shown. If the update would undo a later change, the user must agree.
    `on_applied` is called after a successful update, and the page is then drawn afresh.
    """
    # The version comes from the run that drew the button, since that is the review which the user has seen.
    if pressed := st.session_state.pop(f"{key}:pressed", None):
        _apply(context, source, pressed[0], pressed[1], on_applied)
    version = updates.review_version(context.caller, context.study)
    plain, corrected = _reviews(context, source, key, version)
    if not (plain.changes or corrected.has_texts):
        widgets.empty("Nothing differs from the study as it is.")
        for line in effects(plain):
            widgets.text(line, "aside")
        return
    widget = f"{key}:{version}:{_fingerprint(source)}"  # so that each new review asks its questions afresh
    review, agreed = plain if plain.changes else corrected, _agrees(context, plain, widget)
    table = st.container()
    chosen = _choose(plain, corrected, widget) if corrected.has_texts else plain
    with table:
        everything = len(review.changes) > MOST_CHANGES and st.toggle("Show every change", key=f"{key}:all")
        shown = chosen if chosen and chosen.changes else review
        widgets.table(change_table(shown, timing=shown is chosen, most=None if everything else MOST_CHANGES))
    for line in effects(chosen) if chosen else ():
        widgets.text(line, "aside")
    for doubt in chosen.doubts if chosen else ():
        st.warning(widgets.literal(str(doubt.on(Channel.APP))))
    st.button(
        "Apply the changes",
        key=f"{key}:apply",
        type="primary",
        disabled=not (chosen and chosen.changes and agreed),
        on_click=st.session_state.__setitem__,
        args=(f"{key}:pressed", (version, chosen is corrected and corrected.has_texts)),
    )


def _apply(
    context: PageContext,
    source: Source,
    version: str,
    correction: bool,
    on_applied: Callable[[], object] | None,
) -> None:
    def update() -> None:
        studies.update_study(context.caller, context.study, source, correction=correction, based_on=version)
        if on_applied:
            on_applied()

    widgets.act(update, "The study is corrected." if correction else "The study is updated.")


def _fingerprint(source: Source) -> str:
    texts = (source.made_from or "", source.questionnaire.text, source.model.text() if source.model else "")
    found = hashlib.sha256()
    for content in (*map(str.encode, texts), *source.pictures.values(), *source.papers.values()):
        found.update(content)
    return found.hexdigest()[:12]


def _reviews(context: PageContext, source: Source, key: str, version: str) -> list[updates.Review]:
    """Two reviews of the same update: one as new wording, and one as a correction."""
    made_for = (version, _fingerprint(source))
    if st.session_state.get(f"{key}:reviewed") != made_for:
        st.session_state[f"{key}:reviews"] = [
            updates.review_update(context.caller, context.study, source, correction=correction)
            for correction in (False, True)
        ]
        st.session_state[f"{key}:reviewed"] = made_for
    reviews: list[updates.Review] = st.session_state[f"{key}:reviews"]
    return reviews


def _agrees(context: PageContext, review: updates.Review, key: str) -> bool:
    files = updates.files_version(context.caller, context.study)
    if files.time:
        widgets.text(f"The study's files were last changed {files.last_change}.", "quiet")
    if not review.undone:
        return True
    st.warning("Your files would take back changes that may have been made after you began.")
    widgets.table(undone_table(review))
    return st.checkbox("Replace those changes with my version", key=f"{key}:agreed")


def _choose(plain: updates.Review, corrected: updates.Review, key: str) -> updates.Review | None:
    if corrected.obstacles:
        lines = [
            "This cannot be a correction.",
            *(str(each.on(Channel.APP)) for each in corrected.obstacles[:10]),
        ]
        lines.append(
            "It counts as new wording. If you also want to correct other texts, do that first, in a "
            "separate update."
        )
        st.warning("  \n".join(map(widgets.literal, lines)))
        return plain
    if not plain.changes:
        widgets.text(
            "These texts were changed as new wording. If their meaning is the same as before, you can "
            "still record that as a correction."
        )
    how = st.radio(
        "What are the changed texts?",
        [CORRECTION, NEW_WORDING],
        index=None,
        key=f"{key}:how",
        captions=[
            "Their meaning is the same as before. The answers are kept, and experts see the new texts at once.",
            "They ask something else. They are used from the next round, which asks those questions again.",
        ],
    )
    return {CORRECTION: corrected, NEW_WORDING: plain}.get(how or "")
