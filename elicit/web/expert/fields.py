"""One question's fields, and keeping them in step with what is stored.

Nothing is saved from a callback, which Streamlit drops when runs overtake one another. Instead each run
compares the fields with what they held when last saved, so whichever run sees a change first saves it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import streamlit as st

from elicit.errors import ElicitError
from elicit.study.answers import MAX_COMMENT, MAX_ENTRY, State, read_answer, write_entries
from elicit.study.assignment import Entry, Feedback
from elicit.study.questionnaire import Question
from elicit.study.schema import Kind
from elicit.web import parts

# The question, its entries (None if unchanged), its tick, and its comment (None if unchanged).
Save = Callable[[Question, Sequence[str] | None, bool, str | None], Entry]


@dataclass
class Fields:
    """`entries`, `declined` and `comment` are what the fields held when `saved` was stored."""

    key: str
    question: Question
    save: Save
    saved: Entry
    entries: list[str]
    declined: bool
    comment: str
    notes: tuple[str, ...] = ()
    refusal: str = ""

    def keys(self) -> list[str]:
        return [f"{self.key}:{name}" for name in (*range(len(self.entries)), "declined", "comment")]

    def reconcile(self) -> None:
        held = (*self.entries, self.declined, self.comment)
        *entries, declined, comment = (
            st.session_state.get(key, old) for key, old in zip(self.keys(), held, strict=True)
        )
        answered = (entries, declined) != (self.entries, self.declined)
        self.refusal = ""
        if not answered and comment == self.comment:
            return
        try:
            self.saved = self.save(
                self.question,
                entries if answered else None,
                declined,
                None if comment == self.comment else comment,
            )
        except ElicitError as error:
            self.refusal = str(error)
        else:
            self.entries, self.declined, self.comment = entries, declined, comment
            self.notes = read_answer(self.question, entries).notes


def _all() -> dict[str, Fields]:
    return st.session_state.setdefault("fields", {})  # type: ignore[no-any-return]


def save_pending() -> None:
    """Save what was typed just before a click led away from it. This must come first in a run."""
    for fields in _all().values():
        fields.reconcile()
        if fields.refusal:
            parts.notify(f"{fields.question.label}: {fields.refusal}", good=False)


def bind(scope: str, question: Question, stored: Entry, save: Save) -> Fields:
    """The fields for a question. They are filled anew if the answer was changed by other means."""
    key = f"{scope}:{question.id}"
    fields = _all().get(key)
    if fields is None or fields.saved != stored:
        count = len(question.parts)
        entries = list(stored.typed[:count]) or write_entries(question, stored.response)
        declined = len(stored.typed) > count if stored.typed else stored.response.state is State.DECLINED
        fields = _all()[key] = Fields(key, question, save, stored, entries, declined, stored.comment)
        for name in fields.keys():  # noqa: SIM118
            st.session_state.pop(name, None)
    fields.save = save
    for name, value in zip(fields.keys(), (*fields.entries, fields.declined, fields.comment), strict=True):
        if name not in st.session_state:
            st.session_state[name] = value
    return fields


def rehearse(scope: str) -> Save:
    """Reads entries as the real form does, and stores nothing."""

    def save(question: Question, entries: Sequence[str] | None, declined: bool, comment: str | None) -> Entry:
        entry = rehearsed(scope, question)
        if entries is not None:
            reading = read_answer(question, entries, "x" if declined else None)
            unread = reading.response.state is State.UNREADABLE
            entry = (
                replace(entry, typed=tuple(entries), problem=reading.problem)
                if unread
                else Entry(reading.response, entry.comment)
            )
        return entry if comment is None else replace(entry, comment=comment)

    return save


def rehearsed(scope: str, question: Question) -> Entry:
    fields = _all().get(f"{scope}:{question.id}")
    return fields.saved if fields else Entry()


@st.fragment
def show(
    fields: Fields, feedback: Feedback | None, changed: Callable[[], None], saved_word: str = "Saved"
) -> None:
    with parts.guarded():
        fields.reconcile()
        question = fields.question
        *entry_keys, declined_key, comment_key = fields.keys()
        # The browser goes over every element of the page after each answer, so a question has as few as it can.
        for part, key in zip(question.parts, entry_keys, strict=True):
            label = ", ".join(filter(None, (question.column_label, part.label))) or "Your answer"
            # A number input would turn 0,5 into 5 without a word.
            st.text_input(
                parts.literal(f"{label} ({question.unit_label})"),
                key=key,
                max_chars=MAX_ENTRY,
                autocomplete="off",
            )
        # It keeps its height when the answer is saved, or a tap on the next field would miss.
        st.html(f'<div class="state">{_state(fields, saved_word)}</div>{_beside(question, feedback)}')
        st.checkbox("Cannot say", key=declined_key)
        # The tick is always drawn. Were the field below to move up, the browser would make it anew, empty.
        st.session_state.setdefault(commenting := f"{fields.key}:commenting", bool(fields.comment))
        if st.checkbox("Add a comment", key=commenting) or fields.comment:
            st.text_area(
                "Your reasons or assumptions, with no names",
                key=comment_key,
                max_chars=MAX_COMMENT,
                height=90,
            )
            parts.text(
                f"{saved_word}: your comment." if fields.saved.comment and not fields.refusal else "", "quiet"
            )
        changed()
    parts.redraw_if_due()


def dots(probability: float) -> str:
    full, rest = divmod(round(probability * 100, 9), 1)
    kinds = ["on"] * int(full) + ["part"] * bool(rest)
    marks = "".join(f'<i class="{kind}"></i>' for kind in kinds) + "<i></i>" * (100 - len(kinds))
    return f'<div class="dots" role="img" aria-label="{probability * 100:.3g} of 100 dots are marked">{marks}</div>'


def _state(fields: Fields, saved_word: str) -> str:
    question, saved = fields.question, fields.saved
    stored = saved.response.show(question)
    if fields.refusal or saved.problem:
        earlier = f" Your earlier answer, {stored}, still stands." if saved.response.values else ""
        return parts.paragraph(f"Not saved as an answer. {fields.refusal or saved.problem}{earlier}", "bad")
    if saved.response.state is State.UNANSWERED:
        return parts.paragraph("Not answered yet.", "quiet")
    if saved.response.state is State.DECLINED:
        return parts.paragraph(f"{saved_word}: you cannot say.", "good")
    unit = f" out of {question.out_of:,}" if question.out_of else f" {question.unit}"
    said = parts.paragraph(f"{saved_word}: {stored}{unit.rstrip()}.", "good") + parts.paragraph(
        " ".join(fields.notes), "quiet"
    )
    if not question.out_of or question.kind is Kind.SHARES:
        return f"<div>{said}</div>"
    middle = saved.response.values[
        question.levels.index(0.5) if question.levels else len(question.parts) // 2
    ]
    scale = parts.paragraph(f"That is {middle * 100:.3g} in 100." if question.out_of != 100 else "", "quiet")
    return f"{dots(middle)}<div>{said}{scale}</div>"


def _beside(question: Question, feedback: Feedback | None) -> str:
    lines = (
        [] if question.anchor is None else [f"Value in an earlier study: {question.show(question.anchor)}"]
    )
    if feedback:
        lines += [*feedback.lines(question), *(f"From the panel: {comment}" for comment in feedback.comments)]
    return (
        f'<div style="margin-top:.5rem">{parts.paragraph(chr(10).join(lines), "aside")}</div>'
        if lines
        else ""
    )
