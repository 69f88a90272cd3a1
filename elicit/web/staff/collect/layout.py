"""The screen on which a person states a table's layout. Each choice stands at its column."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from heapq import nlargest
from typing import Any

import streamlit as st

from elicit.errors import Channel, ElicitError, counted
from elicit.files.answer_table import More, Preview, TableOptions
from elicit.files.answer_table.answer_kinds import COUNT, NUMBER, RATING, TICK, AnswerKind
from elicit.files.answer_table.directions import ANSWERS, EVERYONE, SKIP, Decision
from elicit.files.answer_table.plan import Asked, PlannedColumn, Shape, Use
from elicit.files.people import words
from elicit.report.tables.reading_plan import meaning, plan_table, shortened
from elicit.study.question import Question
from elicit.tables.cells import fold
from elicit.tables.spreadsheets import is_spreadsheet
from elicit.web import widgets

MOST_SHOWN = 25  # columns, at a time
_LIKELY = 3  # questions, which are listed first

_LEVELS = (1, 2.5, 5, 10, 15, 17, 20, 25, 33, 50, 67, 75, 80, 83, 85, 90, 95, 97.5, 99)
_USUAL = {SKIP: "Leave it out", "expert": "Who answered", "comment": "Comments", "consent": "Consent"}
_TECHNICAL = {
    "round": "The round",
    "question": "The row's question, or a part of its name",
    "value": "The answer to the row's question",
    "low": "The lowest estimate for the row's question",
    "best": "The best estimate for the row's question",
    "high": "The highest estimate for the row's question",
    "confidence": "The confidence in the row's estimates",
    **{
        f"q{'0' * (level < 10)}{level}": f"The percentile {level} for the row's question" for level in _LEVELS
    },
    "part": "Which part of an answer the row holds",
    "tier": "The tier of the row's question",
    "out_of": "What the row's values are out of",
}
_IN_ORDER = "in order"
_KINDS = {
    COUNT: "Counts of cases",
    NUMBER: "Plain numbers",
    RATING: "Ratings, whose numbers are the points",
    _IN_ORDER: "Ratings, in an order that I list",
    TICK: "Ticks",
}
_DECISIONS = {
    Decision.SAME: "The same person",
    Decision.NEW: "Another expert",
    Decision.SKIP: "Leave them out",
}
_WIDTHS = (2, 3)


@dataclass(frozen=True)
class Seen:
    """How a table would be read. `questions` are the study's, if there is one."""

    preview: Preview
    questions: Mapping[str, Question] | None


@dataclass(frozen=True)
class Trial:
    """What reading the whole table would ask or refuse."""

    people: Sequence[Asked] = ()
    refusal: str = ""
    notes: Sequence[str] = ()


@dataclass
class _Said:
    """What has been chosen so far, and what the last reading showed. It lasts from one run of the page to the next."""

    mapped: dict[str, str] = field(default_factory=dict)
    kinds: dict[str, str] = field(default_factory=dict)
    orders: dict[str, list[str]] = field(default_factory=dict)
    people: dict[str, Decision] = field(default_factory=dict)
    asked: dict[str, Asked] = field(default_factory=dict)
    entries: dict[str, tuple[str, ...]] = field(default_factory=dict)  # of the columns that needed an order
    seen: Seen | None = None
    trials: dict[str, Trial] = field(default_factory=dict)

    def undo(self) -> None:
        for each in (self.mapped, self.kinds, self.orders, self.people, self.asked):
            each.clear()

    def stated_kinds(self) -> dict[str, str]:
        """A list counts once it has every entry. It then also settles the other columns that it covers."""
        kinds = {name: kind for name, kind in self.kinds.items() if kind != _IN_ORDER}
        for name, order in self.orders.items():
            if self.kinds.get(name, _IN_ORDER) == _IN_ORDER and len(order) > 1 and self._covers(order, name):
                alike = [
                    each for each in self.entries if each not in self.kinds and self._covers(order, each)
                ]
                alike = [each for each in alike if not self.orders.get(each)]
                kinds |= dict.fromkeys([name, *alike], str(AnswerKind(RATING, tuple(order))))
        return {name: kind for name, kind in kinds.items() if self.mapped.get(name) != SKIP}

    def _covers(self, order: Sequence[str], name: str) -> bool:
        return set(map(fold, self.entries.get(name, ()))) <= set(map(fold, order))


@dataclass
class LayoutScreen:
    """`look` is quick, and `try_out` reads the whole table. `key` tells this upload from any other."""

    key: str
    content: bytes
    look: Callable[[TableOptions], Seen]
    try_out: Callable[[TableOptions], Trial]
    besides: str = ""  # whatever else the trial depends on

    def __post_init__(self) -> None:
        self.said: _Said = st.session_state.setdefault(f"layout:{self.key}", _Said())

    def show(self) -> tuple[TableOptions, bool]:
        """Return the layout as it is stated, and whether nothing is left to ask."""
        options, said, fault = self._options(), self.said, ""
        try:
            said.seen = self.look(options)
        except ElicitError as refusal:
            fault = str(refusal.on(Channel.APP))
        preview = said.seen and said.seen.preview
        if preview and preview.fault and not fault:
            fault = preview.fault.on(Channel.APP).message
        unsure = preview.plan.unsure if preview else []
        trial = Trial() if fault or unsure else self._trial(options)
        fault = fault or trial.refusal
        with st.container():  # always there, so that what lies below keeps its place
            if fault:
                widgets.error(fault)
            if unsure:
                widgets.empty(f"Say what {counted(len(unsure), 'column')} of this table should be read as.")
            self._people(trial)
            shown = preview.plan.notes if preview else []
            widgets.text("\n".join(each for each in trial.notes if each not in shown), "doubt")
        with st.container():
            if said.seen:
                self._columns(said.seen)
        self._settings(is_open=bool(fault) or options.anonymous is not None or bool(options.where))
        if said.mapped or said.kinds or said.orders or said.people:
            st.button("Undo my choices", key=self._key("undo"), on_click=said.undo)
        # A file that is refused whatever is said must not hold up the others.
        return options, not (unsure or trial.people or (fault and options != TableOptions()))

    def _key(self, *names: str) -> str:
        return ":".join((self.key, *names))

    def _setting(self, *names: str) -> Any:
        return st.session_state.get(self._key(*names))

    def _options(self) -> TableOptions:
        where = {name: self._setting("rows", name) for name in self._setting("rows") or ()}
        return TableOptions(
            out_of=self._setting("out of"),
            sheet=self._setting("sheet") or None,
            mapped=dict(self.said.mapped),
            kinds=self.said.stated_kinds(),
            where={name: values for name, values in where.items() if values},
            anonymous=self._setting("anonymous"),
            sheets=self._setting("sheets"),
            blocks=self._setting("blocks"),
            people=dict(self.said.people),
        )

    def _trial(self, options: TableOptions) -> Trial:
        if (stated := repr((options, self.besides, widgets.fresh("")))) not in self.said.trials:
            self.said.trials = {stated: self.try_out(options)}
        return self.said.trials[stated]

    def _choice(
        self, label: str, offered: Mapping[Any, str], kept: dict[str, Any], name: str, **shown: Any
    ) -> None:
        """A list whose choice is kept under `name`. Until there is one, it shows the guess as its placeholder."""
        key = self._key(label, name)

        def keep() -> None:
            kept.pop(name, None)
            if st.session_state[key]:
                kept[name] = st.session_state[key]

        st.session_state[key] = kept[name] if kept.get(name) in offered else None
        st.selectbox(
            widgets.literal(label), list(offered), None, offered.__getitem__, key=key, on_change=keep, **shown
        )

    def _people(self, trial: Trial) -> None:
        self.said.asked |= {each.name: each for each in trial.people}
        waiting = {each.name for each in trial.people} | set(self.said.people)
        for name, asked in self.said.asked.items():
            if name in waiting:
                widgets.text(asked.cause, "doubt")
                label = "Who are these respondents?" if name == EVERYONE else f"Who is {name}?"
                offered = {each: _DECISIONS[each] for each in asked.choices}
                self._choice(label, offered, self.said.people, name, placeholder="Choose", width=400)

    def _columns(self, seen: Seen) -> None:
        plan, said = seen.preview.plan, self.said
        said.entries |= {each.name: each.entries for each in plan.columns if each.needs_kind}
        left_out = replace(plan, columns=()).notes
        widgets.text("\n".join([f"{plan_table(plan).title}. Nothing is stored yet.", *left_out]), "quiet")
        tools = [each for each in plan.columns if each.use in (Use.TOOL, Use.RESPONSE)]
        for column in self._page([each for each in plan.columns if each.use not in (Use.TOOL, Use.RESPONSE)]):
            self._column(column, seen)
        rest = {each.name: SKIP for each in plan.unsure if each.letter not in seen.preview.consent_codes}
        if rest and len(plan.unsure) > 1:
            st.button("Leave out the rest", key=self._key("rest"), on_click=said.mapped.update, args=(rest,))
        if tools and st.toggle(f"Show the survey tool's own columns ({len(tools)})", key=self._key("tools")):
            for column in tools[: 2 * MOST_SHOWN]:
                self._column(column, seen)

    def _page(self, columns: list[PlannedColumn]) -> list[PlannedColumn]:
        """Of many columns, those that need a choice come first."""
        if len(columns) <= MOST_SHOWN:
            return columns
        columns.sort(key=lambda each: not (each.use is Use.UNSURE or each.needs_kind))
        start = st.selectbox(
            "Columns shown, with those that need a choice first",
            range(0, len(columns), MOST_SHOWN),
            format_func=lambda each: (
                f"{each + 1} to {min(each + MOST_SHOWN, len(columns))} of {len(columns)}"
            ),
            key=self._key("page"),
            width=400,
        )
        return columns[start : start + MOST_SHOWN]

    def _column(self, column: PlannedColumn, seen: Seen) -> None:
        named, chosen = st.columns(_WIDTHS)
        samples = seen.preview.samples.get(column.letter, ())
        is_open = column.use is Use.UNSURE or column.needs_kind
        named.html(
            widgets.paragraph(_title(column), "strong" if is_open else "")
            + widgets.paragraph("; ".join(shortened(each, 24) for each in samples), "quiet")
            + widgets.paragraph(f"It {column.detail}." if is_open and column.detail else "", "quiet")
        )
        with chosen:
            with st.container(horizontal=True):
                self._choice(
                    _title(column),
                    _meanings(column, seen),
                    self.said.mapped,
                    column.name,
                    placeholder="Choose what it holds" if column.use is Use.UNSURE else meaning(column),
                    label_visibility="collapsed",
                )
                has_a_kind = column.name in self.said.entries or _may_have_a_kind(column, seen)
                if has_a_kind:
                    self._choice(
                        f"Kind of answers in {column.name}",
                        _KINDS,
                        self.said.kinds,
                        column.name,
                        placeholder=_KINDS.get(column.kind.partition(":")[0], "Kind of answers").partition(
                            ","
                        )[0],
                        label_visibility="collapsed",
                        width=200,
                    )
            if has_a_kind:
                self._order(column, samples)

    def _order(self, column: PlannedColumn, samples: Sequence[str]) -> None:
        said, name = self.said, column.name
        is_asked = column.needs_kind or bool(said.orders.get(name))
        if said.kinds.get(name, _IN_ORDER if is_asked else "") != _IN_ORDER:
            return
        key, order = self._key("order", name), said.orders.get(name, [])
        st.session_state[key] = order
        st.multiselect(
            widgets.literal(f"The scale of {name}, from the lowest to the highest"),
            list(dict.fromkeys([*said.entries.get(name, samples), *order])),
            key=key,
            on_change=lambda: said.orders.update({name: st.session_state[key]}),
            placeholder="Choose each entry, and type any that nobody gave",
            accept_new_options=True,
        )

    def _settings(self, *, is_open: bool) -> None:
        seen = self.said.seen
        columns = {each.name: each for each in (seen.preview.plan.columns if seen else ()) if each.letter}
        with st.expander("Rows, sheets and scale", expanded=is_open):
            with st.container(horizontal=True):
                yes_or_no = {True: "Yes, each row is another expert", False: "No, a column names them"}
                self._select("Are the experts nameless?", "anonymous", yes_or_no, "As it looks")
                scales = {each: f"{each:,}" for each in (1, 10, 100, 1000, 10_000)}
                self._select("A table's values are out of", "out of", scales, "What each question asks")
                more = {each: f"More {each}" for each in More}
                self._select("Repeated blocks of columns hold", "blocks", more, "There are none")
            if is_spreadsheet(self.content):
                with st.container(horizontal=True):
                    self._select("Further sheets hold", "sheets", more, "Nothing to read")
                    st.text_input("Or read only the sheet", key=self._key("sheet"))
            titles = {name: _title(each) for name, each in columns.items()}
            filters = st.multiselect(
                "Read only some rows, by",
                list(titles),
                format_func=titles.__getitem__,
                key=self._key("rows"),
                placeholder="All rows",
            )
            for name in filters:
                st.multiselect(
                    f"Read the rows in which {name} has",
                    list(dict.fromkeys(seen.preview.samples.get(columns[name].letter, ()) if seen else ())),
                    key=self._key("rows", name),
                    placeholder="Choose or type a value",
                    accept_new_options=True,
                )
            if len(titles) > 2:
                self._range(titles)

    def _select(self, label: str, name: str, offered: Mapping[Any, str], placeholder: str) -> None:
        st.selectbox(
            label, list(offered), None, offered.__getitem__, key=self._key(name), placeholder=placeholder
        )

    def _range(self, titles: Mapping[str, str]) -> None:
        names = list(titles)
        offered = {SKIP: _USUAL[SKIP], **{kind: text for kind, text in _KINDS.items() if kind != _IN_ORDER}}
        with st.container(horizontal=True, vertical_alignment="bottom"):
            self._select("Several columns at once, from", "from", titles, "The first")
            self._select("Up to", "to", titles, "The last")
            self._select("They hold", "hold", offered, "Choose")
            first, last, held = map(self._setting, ("from", "to", "hold"))

            def apply() -> None:
                start, end = sorted((names.index(first), names.index(last)))
                for name in names[start : end + 1]:
                    if held == SKIP or self.said.mapped.get(name) == SKIP:
                        self.said.mapped[name] = SKIP if held == SKIP else ANSWERS
                    self.said.kinds |= {} if held == SKIP else {name: held}

            st.button("Apply", key=self._key("apply"), on_click=apply, disabled=not (first and last and held))


def _title(column: PlannedColumn) -> str:
    return ": ".join(
        filter(None, (column.letter and f"Column {column.letter}", shortened(column.heading, 120)))
    )


def _may_have_a_kind(column: PlannedColumn, seen: Seen) -> bool:
    """In a study, the question has its own kind. Only a rating may be written in other terms."""
    if column.use is not Use.ANSWER or seen.questions is None:
        return column.use is Use.ANSWER
    asked = seen.questions.get(column.question)
    return (
        asked.is_rating
        if asked
        else not column.question and any(each.is_rating for each in seen.questions.values())
    )


def _meanings(column: PlannedColumn, seen: Seen) -> dict[str, str]:
    """The likely questions come first, and the technical choices last."""
    shape, codes = seen.preview.plan.shape, seen.preview.consent_codes.get(column.letter, ())
    if column.letter and shape is Shape.EXPERTS_IN_COLUMNS:
        return {"expert": "One expert's answers", SKIP: _USUAL[SKIP], "question": _TECHNICAL["question"]}
    consent = {f"consent:{code.lower()}": f"Consent, where {code} is Yes" for code in codes}
    if column.letter and shape is Shape.LONG:
        return consent | _USUAL | _TECHNICAL
    usual, technical = (_USUAL, _TECHNICAL) if column.letter else ({SKIP: _USUAL[SKIP]}, {})
    if seen.questions is None:
        return consent | {ANSWERS: "Answers to the question that it names"} | usual | technical
    likely = _questions(column, _likely(column, seen))
    return consent | likely | usual | _questions(column, list(seen.questions.values())) | technical


def _likely(column: PlannedColumn, seen: Seen) -> list[Question]:
    """The questions that no other column answers, by how much their words are like the heading's."""
    taken = {each.question for each in seen.preview.plan.columns if each is not column}
    free = [each for name, each in (seen.questions or {}).items() if name not in taken]
    matcher = SequenceMatcher(b=words(column.heading[:200]).split())

    def likeness(question: Question) -> float:
        matcher.set_seq1(words(f"{question.label} {question.text}"[:200]).split())
        return matcher.quick_ratio()

    return nlargest(_LIKELY, free, likeness)


def _questions(column: PlannedColumn, questions: Sequence[Question]) -> dict[str, str]:
    offered = {}
    for question in questions:
        for part in question.parts:
            title = ", ".join(filter(None, (question.label, part.label)))
            offered[f"{question.id}:{part.id}".rstrip(":")] = (
                f"{title}: {shortened(question.text)} [{question.id}]"
            )
        if not column.letter and len(question.parts) > 1:
            offered[question.id] = f"{question.label}, all its numbers [{question.id}]"
    return offered
