"""The question of each row, in a table whose rows name the questions."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from elicit.errors import Code, Fault, InputError, quote
from elicit.files.answer_table import consent, summaries, vocabulary
from elicit.files.answer_table.answer_kinds import AnswerKind
from elicit.files.answer_table.choices import Choice
from elicit.files.answer_table.columns import NO_QUESTION, Column, Columns
from elicit.files.answer_table.directions import ANSWERS, SKIP
from elicit.files.answer_table.plan import PlannedColumn, Shape, Use
from elicit.files.answer_table.rows import SUMMARIES, Rows
from elicit.files.answer_table.scale import scale_in
from elicit.files.answer_table.subjects import BETWEEN, NO_TIER, Subject, check_parts, invent_questions
from elicit.files.answer_table.suffixes import COMMENT, peeled
from elicit.files.people import words
from elicit.tables.cells import Cell, Value, fold


@dataclass
class Label:
    texts: tuple[str, ...]
    cell: Cell
    subject: Subject
    choice: Choice | None = None
    rows: list[int] = field(default_factory=list)
    pieces: tuple[str, ...] = ()  # if several columns name the question together
    sources: tuple[str, ...] = ()  # the names of its sheet or block
    part: str = ""  # as the column of parts writes it
    kind: AnswerKind | None = None

    @property
    def doubt(self) -> str:
        return "" if self.subject.match.question else self.subject.match.doubt or NO_QUESTION

    def planned(self) -> PlannedColumn | None:
        """The label's line in the plan. None if the label is simply its question's id."""
        match, detail = self.subject.match, self.choice.detail if self.choice else ""
        if self.choice and self.choice.meaning == SKIP:
            return PlannedColumn("", self.texts[0], Use.LEFT_OUT, detail=detail, meaning=SKIP)
        if match.question is None:
            return PlannedColumn("", self.texts[0], Use.UNSURE, detail=self.doubt)
        question = match.name
        if fold(question) == fold(self.texts[0]) and not (self.choice or self.kind):
            return None
        meaning = self.choice.meaning if self.choice else match.meaning if match.question.text else ""
        return PlannedColumn("", self.texts[0], Use.ANSWER, question, detail, meaning, str(self.kind or ""))


def find_labels(rows: Rows, parts: set[str]) -> list[Label]:
    """Leaves out the rows that are skipped or are summaries. `parts` are those that have columns."""
    columns = rows.columns
    labels = _collect(rows)
    for label in labels:
        _follow_choice(rows, label)
    if columns.shape is Shape.EXPERTS_IN_COLUMNS:
        labels = [each for each in labels if not _is_about_the_experts(rows, each)]
    if columns.matcher or columns.shape is not Shape.LONG:  # else only the experts' column can show a summary
        labels = _without_summaries_by_heading(rows, labels)
    if columns.shape is Shape.EXPERTS_IN_COLUMNS:
        labels = _without_summaries_by_figures(rows, labels)
    subjects = [each.subject for each in labels if not (each.choice and each.choice.meaning == SKIP)]
    if not columns.matcher:
        for label in (each for each in labels if peeled(each.subject.name).part == COMMENT):
            label.subject.is_numeric = not label.choice and summaries.are_figures(_entries(rows, label))
        invent_questions(subjects, columns.options.out_of, parts)
    check_parts(subjects, in_columns=False)
    return labels


def _follow_choice(rows: Rows, label: Label) -> None:
    choices, matcher, subject = rows.columns.choices, rows.columns.matcher, label.subject
    label.choice, label.kind = choices.of_label(label.texts), choices.kind_of_label(label.texts)
    meaning = label.choice.meaning if label.choice else ANSWERS
    if label.choice and meaning == SKIP:
        rows.drop(label.rows, f"skipped {label.choice.detail}")
    elif label.choice and meaning != ANSWERS and matcher:
        subject.match, subject.chosen = choices.question(label.choice), True
    elif meaning != ANSWERS:
        subject.name, subject.is_whole = meaning, False
    elif matcher and (label.pieces or label.sources):
        found = matcher.together(label.pieces, label.sources)
        with_part = found.question and label.part
        subject.match = matcher.match([f"{found.name}:{label.part}"]) if with_part else found
    elif matcher:
        subject.match = matcher.match(label.texts)


def _without_summaries_by_heading(rows: Rows, labels: list[Label]) -> list[Label]:
    free = [each for each in labels if not (each.choice or each.subject.match.question)]
    dropped = [
        free[index] for index in summaries.by_heading([each.texts[0] for each in free], of_questions=True)
    ]
    rows.drop((row for each in dropped for row in each.rows), SUMMARIES)
    return [each for each in labels if not any(each is other for other in dropped)]


def _entries(rows: Rows, label: Label) -> set[str]:
    answers = rows.columns.of(Use.ANSWER)
    return {rows.grid.text(row, each.index) for row in label.rows for each in answers} - {""}


def _is_about_the_experts(rows: Rows, label: Label) -> bool:
    """Whether the row holds the experts' consent or background. The first is recorded, and the second left out."""
    if label.choice or label.subject.match.question:
        return False
    if consent.mentions_consent(label.texts[0]) and consent.are_replies(entries := _entries(rows, label)):
        if set(consent.codes_in(entries)) - {"0", "1"} or consent.box_of(label.texts[:1]) is not None:
            message = (
                "It is not clear which of these replies gives consent. "
                "Give the row the heading Consent, and write Yes or No."
            )
            raise InputError(Fault(label.cell.place, message, Code.AMBIGUOUS))
        rows.consent_rows += label.rows
        rows.kept = [row for row in rows.kept if row not in label.rows]
    elif vocabulary.BACKGROUND.fullmatch(words(label.texts[0])):
        rows.drop(label.rows, "about the experts")
    else:
        return False
    return True


def _collect(rows: Rows) -> list[Label]:
    grid, columns = rows.grid, rows.columns
    asking = columns.together() or sorted(
        columns.of(Use.QUESTION), key=lambda each: (each.plain != "question", not each.choice)
    )
    beside = [each.index for use in (Use.PART, Use.TIER) for each in columns.of(use)[:1]]
    written = grid.values(rows.kept, [*(each.index for each in asking), *beside])
    if columns.shape is Shape.EXPERTS_IN_COLUMNS:
        groups = _rows_with_answers(rows, asking)
    else:
        alike: dict[tuple[Value, ...], list[int]] = defaultdict(list)
        for row, cells in zip(rows.kept, written, strict=True):
            alike[cells].append(row)
        groups = [([grid.text(own[0], each.index) for each in asking], own) for own in alike.values()]
    # A sheet's name is part of a question's name only where the rows' own names do not tell the questions apart.
    own = {
        tuple(name for each, name in zip(asking, names, strict=True) if not each.source)
        for names, _ in groups
    }
    with_source = len(own) < len({tuple(names) for names, _ in groups}) or own == {()}
    labels: dict[tuple[str, ...], Label] = {}
    for names, numbers in groups:
        if label := _label(
            columns, list(zip(asking, names, strict=True)), numbers[0], with_source=with_source
        ):
            first = labels.setdefault(tuple(map(fold, label.texts)), label)
            first.rows += numbers
            if not columns.matcher:
                _check_tier(first, label)
    return list(labels.values())


def _rows_with_answers(rows: Rows, asking: Sequence[Column]) -> list[tuple[list[str], list[int]]]:
    """Each such row with its names. A row that only names a part belongs to the question above it."""
    grid, answers, parts = rows.grid, rows.columns.of(Use.ANSWER), rows.columns.of(Use.PART)[:1]
    found, headings, above = [], [], [""] * len(asking)
    for row in rows.kept:
        names = [grid.text(row, each.index) for each in asking]
        above = names if any(names) or not any(grid.text(row, each.index) for each in parts) else above
        if any(grid.text(row, each.index) for each in answers):
            found.append((above, [row]))
        else:
            headings.append(row)
    rows.drop(headings, "without answers")
    return found


def _label(
    columns: Columns, named: Sequence[tuple[Column, str]], row: int, *, with_source: bool
) -> Label | None:
    grid = columns.grid
    part, tier = (
        next((grid.text(row, each.index) for each in columns.of(use)), "") for use in (Use.PART, Use.TIER)
    )
    own = tuple(name for each, name in named if name and not each.source)
    sources = tuple(name for each, name in named if each.source and with_source)
    if not own and (not sources or any(not each.source for each, _ in named)):
        return None
    is_joined = bool(columns.together())
    names = [BETWEEN.join((*sources, *own))] if is_joined else own
    texts = tuple(f"{name}:{part}" if part else name for name in names)
    scales = columns.of(Use.OUT_OF)
    scale = scale_in(grid.sheet.cell(row, scales[0].index)) if scales else None
    subject = Subject(texts[0], tier=tier, out_of=scale, is_whole=is_joined and len(own) > 1 and not part)
    cell = grid.sheet.cell(row, named[0][0].index)
    return Label(texts, cell, subject, pieces=own if is_joined else (), sources=sources, part=part)


def _check_tier(first: Label, other: Label) -> None:
    tiers = [each.subject.tier or NO_TIER for each in (first, other)]
    if fold(tiers[0]) != fold(tiers[1]):
        cause = (
            f"The question {quote(other.texts[0])} is in the tiers {quote(tiers[0])} and {quote(tiers[1])}."
        )
        message = f"{cause} Give each question one tier and an id of its own."
        raise InputError(Fault(other.cell.place, message, Code.CONFLICT))


def _without_summaries_by_figures(rows: Rows, labels: list[Label]) -> list[Label]:
    answers = rows.columns.of(Use.ANSWER)[: summaries.MOST_FIGURES]
    found = summaries.by_figures(
        [each.texts[0] for each in labels],
        lambda index: [rows.grid.value(labels[index].rows[0], each.index) for each in answers],
    )
    for index, (statistic, sure) in found.items():
        if not (labels[index].choice or labels[index].subject.match.question):
            rows.drop_summary(labels[index].rows, statistic, sure=sure)
    kept = set(rows.kept)
    return [each for each in labels if each.choice or each.rows[0] in kept]
