"""The fields of a page of questions, and keeping them in step with what is stored.

They are plain HTML in one Streamlit component, whose browser half is `fields.js`. With Streamlit's own widgets,
the time to show an answer as saved grew with the page, and a dropped update left it shown as unsaved.

The browser numbers each edit, and sends it until we confirm that number. Edits travel as the component's state,
so whichever run sees one first saves it. A callback would not do: Streamlit drops it when runs overtake one another.
"""

import hashlib
import json
import re
import secrets
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Literal

import streamlit as st
from pydantic import BaseModel
from streamlit.components.v2.types import ComponentRenderer

from elicit.errors import ElicitError, quote
from elicit.languages import ENGLISH, Language, explain, joined, phrase, speaking, spoken
from elicit.study.answers import State, local_entries, read_answer
from elicit.study.assignment import Assignment, Entry
from elicit.study.coherence import warnings
from elicit.study.question import Question
from elicit.web import widgets
from elicit.web.expert import markup

# The question, its entries (None if unchanged), its tick, and its comment (None if unchanged).
Save = Callable[[Question, Sequence[str] | None, bool, str | None], Entry]

# What sets a field or a card apart from the others of its kind.
_UNIQUE = re.compile(r'(data-question="[^"]*"|<legend[^<]*</legend>)')


class _Edit(BaseModel):
    serial: int
    question: str
    kind: Literal["answer", "comment"]
    texts: list[str]
    declined: bool
    aside: list[str] | None = None  # what the tick for "Cannot say" has just cleared from the fields


class _Post(BaseModel):
    visit: str = ""
    looks: int = 0  # it rises when the browser wants to know what is stored by now
    edits: list[_Edit] = []


def _post(page: str) -> _Post:
    return _Post.model_validate((st.session_state.get(page) or {}).get("post") or {})


class Sheet:
    """One expert's entries in one round, as this session knows them. With no `save`, nothing is stored."""

    def __init__(self, scope: str) -> None:
        self.scope = scope
        self.save: Save | None = None
        self.load: Callable[[], Mapping[str, Entry]] | None = None  # what is stored by now
        self.assignment: Assignment | None = None  # for answers that must fit together, across pages
        # A new session gets the last post of the one before it again. That must not undo a later answer.
        self.visit = secrets.token_hex(8)
        self.questions: dict[str, Question] = {}
        self.entries: dict[str, Entry] = {}
        self.notes: dict[str, tuple[str, ...]] = {}
        self.asides: dict[str, list[str]] = {}  # these may be half an answer, which the store does not keep
        self.refused: dict[tuple[str, str], tuple[_Edit, str]] = {}
        self.untold: set[tuple[str, str]] = set()  # the refusals that no notice has named yet
        self.revisions: Counter[str] = Counter()  # a new one has the browser fill a question's fields anew
        self.seen: dict[str, int] = {}  # for each page, the number of the last edit that was dealt with
        self.looks: Counter[str] = Counter()  # the same for `_Post.looks`
        self.undrawn: set[str] = set()  # the pages whose HTML the browser may not have

    def entry(self, question: Question) -> Entry:
        return self.entries.get(question.id, Entry())

    def warnings(self, question: Question) -> list[str]:
        """Where the answer does not fit with another."""
        assignment = self.assignment
        if assignment is None or question.id not in assignment.bounds:
            return []
        return warnings(
            assignment.bounds[question.id], lambda each: assignment.counting(each, self.entry(each))
        )

    def follow(self, stored: Mapping[str, Entry], save: Save | None) -> None:
        """Take over what was changed by other means, such as a workbook or another tab."""
        for name in self.questions:
            if stored.get(name, Entry()) != self.entries.get(name, Entry()):
                self.revisions[name] += 1
                self.notes.pop(name, None)
                self.asides.pop(name, None)
                self.refused = {slot: each for slot, each in self.refused.items() if slot[0] != name}
        self.entries, self.save = dict(stored), save

    def collect(self, page: str) -> None:
        post = _post(page)
        for edit in post.edits if post.visit == self.visit else []:
            if edit.serial > self.seen[page]:
                self.seen[page] = edit.serial
                self._apply(edit)
        if self.load and post.looks > self.looks[page]:
            self.looks[page] = post.looks
            with suppress(ElicitError):  # such as a link that has ended, which the next edit will report
                self.follow(self.load(), self.save)

    def leave(self) -> None:
        """Try once more what was refused. What still is gets a notice, which outlasts the page."""
        for slot in [each for each in self.refused if each in self.untold]:
            self._apply(self.refused[slot][0])
            if slot in self.refused:
                widgets.notify(f"{self.questions[slot[0]].label}: {self.refused[slot][1]}", good=False)
        self.untold.clear()

    def _apply(self, edit: _Edit) -> None:
        question, save = self.questions[edit.question], self.save or self._rehearse
        self.refused.pop((question.id, edit.kind), None)
        try:
            if edit.kind == "comment":
                self.entries[question.id] = save(question, None, False, "".join(edit.texts))
            else:
                self.asides.pop(question.id, None)
                if edit.aside is not None:  # the tick may have overtaken the edit that held these
                    self.asides[question.id] = edit.aside
                    self.entries[question.id] = save(question, edit.aside, False, None)
                self.entries[question.id] = save(question, edit.texts, edit.declined, None)
                self.notes[question.id] = read_answer(question, edit.texts, language=spoken()).notes
        except ElicitError as error:
            self.refused[question.id, edit.kind] = edit, explain(error)
            self.untold.add((question.id, edit.kind))

    def _rehearse(
        self, question: Question, entries: Sequence[str] | None, declined: bool, comment: str | None
    ) -> Entry:
        entry = self.entry(question)
        if entries is None:
            return replace(entry, comment=comment or "")
        reading = read_answer(question, entries, "x" if declined else None, language=spoken())
        if reading.response.state is State.UNREADABLE:
            return replace(entry, typed=(*entries, *["x"] * declined), problem=reading.problem)
        return Entry(reading.response, entry.comment)

    def slots(self, question: Question) -> dict[str, dict[str, object]]:
        """What the browser shows for a question. What was refused stays in its field, to be corrected."""
        entry, count = self.entry(question), len(question.parts)
        stored = self.save is not None
        entry = _told(question, entry)
        answer, refusal = self.refused.get((question.id, "answer"), (None, ""))
        comment, fault = self.refused.get((question.id, "comment"), (None, ""))
        declined = len(entry.typed) > count if entry.typed else entry.response.state is State.DECLINED
        aside = self.asides.get(question.id) or local_entries(question, entry.set_aside)
        feedback = self.assignment.feedback.get(question.id) if self.assignment else None
        return {
            "answer": {
                "texts": answer.texts
                if answer
                else entry.typed[:count] or local_entries(question, entry.response),
                "declined": answer.declined if answer else declined,
                "aside": aside,
                "status": markup.answer_status(
                    question,
                    entry,
                    stored,
                    refusal,
                    self.notes.get(question.id, ()),
                    self.warnings(question),
                    has_aside=any(aside),
                ),
                "picked": entry.response.values[0] if entry.response.values and entry.done else None,
                "kept": bool(feedback and entry.done and entry.response == feedback.own),
                "refused": bool(answer) or entry.in_file,  # so Enter confirms the answer as it stands
                "revision": self.revisions[question.id],
            },
            "comment": {
                "texts": comment.texts if comment else [entry.comment],
                "status": markup.comment_status(entry, stored, fault),
                "refused": bool(comment),
                "revision": self.revisions[question.id],
            },
        }


def _told(question: Question, entry: Entry) -> Entry:
    """The entry with its problem in words for the expert. It is stored in English, and for the facilitator."""
    if not entry.problem or (spoken() is ENGLISH and not entry.in_file):
        return entry
    count = len(question.parts)
    cause = read_answer(
        question, entry.typed[:count], "".join(entry.typed[count:]), language=spoken()
    ).problem
    if not entry.in_file:
        return replace(entry, problem=cause or phrase("Please enter it again."))
    sentences = [phrase("An entry in your returned file could not be read."), cause]
    if not cause:
        sentences = [
            phrase("Your returned file leaves a doubt at this question."),
            phrase("Its entry is {entry}.", entry=quote(" / ".join(entry.typed))) if any(entry.typed) else "",
            phrase('Enter the answer that you mean and press Enter, or mark "Cannot say".'),
        ]
    if entry.file_comment not in ("", entry.comment):
        sentences.append(
            phrase("The comment in the file is {comment}.", comment=quote(entry.file_comment, 300))
        )
    # A readable entry stays out of the field, where it would look like the answer that counts.
    return replace(entry, typed=entry.typed if cause else (), problem=joined(" ", *sentences))


def _sheets() -> dict[str, Sheet]:
    return st.session_state.setdefault("sheets", {})  # type: ignore[no-any-return]


def sheet(scope: str) -> Sheet:
    return _sheets().setdefault(scope, Sheet(scope))


def save_pending() -> None:
    """Save what was typed just before a click led away from it. This must come first in a run."""
    for each in _sheets().values():
        for page in each.seen:
            each.collect(page)
        each.leave()


@cache
def _component() -> ComponentRenderer:
    script = Path(__file__).with_name("fields.js").read_text(encoding="utf-8")
    return st.components.v2.component("elicit_fields", js=script, isolate_styles=False)


def _packed(pieces: Iterable[str]) -> dict[str, object]:
    """Each different piece once, and their order. The fields of a long page are nearly all alike."""
    places: dict[str, int] = {}
    order = [places.setdefault(each, len(places)) for each in pieces]
    return {"pieces": list(places), "order": order}


def show(sheet_: Sheet, html: str, questions: Iterable[Question], changed: Callable[[], None]) -> None:
    """`html` holds a `markup.field` for each question."""
    page = f"fields-{hashlib.sha256(f'{sheet_.scope} {html}'.encode()).hexdigest()[:16]}"
    asked = {question.id: question for question in questions}
    sheet_.questions.update(asked)
    sheet_.seen.setdefault(page, 0)
    sheet_.undrawn.add(page)
    # When a fragment's run overtakes a whole one, Streamlit drops the fragment's elements for a moment. Without a
    # container that keeps their place, those after them would move up, and the browser would stop with an error.
    with st.container():
        _show(sheet_, page, html, asked, changed, spoken())


@st.fragment
def _show(
    sheet_: Sheet,
    page: str,
    html: str,
    asked: dict[str, Question],
    changed: Callable[[], None],
    language: Language,
) -> None:
    with speaking(language), widgets.guarded():  # a fragment also runs by itself, in a new thread
        sheet_.collect(page)
        slots = _packed(json.dumps(sheet_.slots(question), ensure_ascii=False) for question in asked.values())
        data = {
            "page": page,
            "markup": _packed(_UNIQUE.split(html))
            if page in sheet_.undrawn or not _post(page).visit
            else None,
            "words": markup.waiting_words(),
            "shared": sheet_.load is not None,
            "looks": sheet_.looks[page],
            "visit": sheet_.visit,
            "seen": sheet_.seen[page],
            "questions": list(asked),
            "slots": slots,
        }
        _component()(key=page, data=data, on_post_change=lambda: None)
        sheet_.undrawn.discard(page)
        changed()
    widgets.redraw_if_due()
