"""The question of each row, in a table whose rows name the questions."""

from dataclasses import dataclass, field

from elicit.errors import Code, Fault, InputError, quote
from elicit.files.answer_table import consent, summaries, vocabulary
from elicit.files.answer_table.choices import Choice
from elicit.files.answer_table.columns import NO_QUESTION, Column
from elicit.files.answer_table.directions import SKIP
from elicit.files.answer_table.plan import PlannedColumn, Shape, Use
from elicit.files.answer_table.rows import SUMMARIES, Rows
from elicit.files.answer_table.scale import scale_in
from elicit.files.answer_table.subjects import NO_TIER, Subject, check_parts, invent_questions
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

    @property
    def doubt(self) -> str:
        return "" if self.subject.match.question else self.subject.match.doubt or NO_QUESTION

    def planned(self) -> PlannedColumn | None:
        """The label's line in the plan. None if the label is simply its question's id."""
        match, detail = self.subject.match, self.choice.detail if self.choice else ""
        if self.choice and self.choice.meaning == SKIP:
            return PlannedColumn("", self.texts[0], Use.LEFT_OUT, detail=detail)
        if match.question is None:
            return PlannedColumn("", self.texts[0], Use.UNSURE, detail=self.doubt)
        question = match.name
        if fold(question) == fold(self.texts[0]) and not self.choice:
            return None
        return PlannedColumn("", self.texts[0], Use.ANSWER, question, detail)


def find_labels(rows: Rows, parts: set[str]) -> list[Label]:
    """Leaves out the rows that are skipped or are summaries. `parts` are those that have columns."""
    columns = rows.columns
    labels = _collect(rows)
    for label in labels:
        label.choice = columns.choices.of_label(label.texts)
        if label.choice and label.choice.meaning == SKIP:
            rows.drop(label.rows, f"skipped {label.choice.detail}")
        elif label.choice and columns.matcher:
            label.subject.match, label.subject.chosen = columns.choices.question(label.choice), True
        elif label.choice:
            label.subject.name = label.choice.meaning
        elif columns.matcher:
            label.subject.match = columns.matcher.match(label.texts)
    if columns.shape is Shape.EXPERTS_IN_COLUMNS:
        labels = [each for each in labels if not _is_about_the_experts(rows, each)]
    free = [each for each in labels if not (each.choice or each.subject.match.question)]
    dropped = [
        free[index] for index in summaries.by_heading([each.texts[0] for each in free], of_questions=True)
    ]
    if columns.shape is Shape.LONG and not columns.matcher:
        dropped = []  # there, only the experts' column can show a summary
    rows.drop((row for each in dropped for row in each.rows), SUMMARIES)
    labels = [each for each in labels if not any(each is other for other in dropped)]
    if columns.shape is Shape.EXPERTS_IN_COLUMNS:
        labels = _without_summaries_by_figures(rows, labels)
    subjects = [each.subject for each in labels if not (each.choice and each.choice.meaning == SKIP)]
    if not columns.matcher:
        for label in (each for each in labels if peeled(each.subject.name).part == COMMENT):
            label.subject.is_numeric = not label.choice and summaries.are_figures(_entries(rows, label))
        invent_questions(subjects, columns.options.out_of, parts)
    check_parts(subjects, in_columns=False)
    return labels


def _entries(rows: Rows, label: Label) -> set[str]:
    answers = rows.columns.of(Use.ANSWER)
    return {rows.layout.text(row, each.index) for row in label.rows for each in answers} - {""}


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
    layout, columns = rows.layout, rows.columns
    asking = sorted(columns.of(Use.QUESTION), key=lambda each: (each.plain != "question", not each.choice))
    part_column, tier_column, scale_column = (columns.of(use)[:1] for use in (Use.PART, Use.TIER, Use.OUT_OF))
    labels: dict[tuple[str, ...], Label] = {}
    above: list[str] = []
    answers = columns.of(Use.ANSWER)

    def text(row: int, column: list[Column]) -> str:
        return layout.text(row, column[0].index) if column else ""

    headings = []
    by_cells: dict[tuple[Value, ...], Label] = {}
    naming = [each.index for each in (*asking, *part_column, *tier_column)]
    for row, written in zip(rows.kept, layout.values(rows.kept, naming), strict=True):
        if columns.shape is Shape.LONG and (label := by_cells.get(written)):
            label.rows.append(row)
            continue
        names, part = (
            [name for each in asking if (name := layout.text(row, each.index))],
            text(row, part_column),
        )
        if columns.shape is Shape.EXPERTS_IN_COLUMNS:
            above = names = names or (above if part else [])  # a merged cell holds its text in its first row
            if not any(layout.text(row, each.index) for each in answers):
                headings.append(row)
                continue
        if not names:
            continue
        texts, tier = tuple(f"{name}:{part}" if part else name for name in names), text(row, tier_column)
        if (label := labels.get(key := tuple(map(fold, texts)))) is None:
            scale = scale_in(layout.sheet.cell(row, scale_column[0].index)) if scale_column else None
            subject = Subject(texts[0], tier=tier, out_of=scale)
            label = labels[key] = Label(texts, layout.sheet.cell(row, asking[0].index), subject)
        elif not columns.matcher and fold(tier or NO_TIER) != fold(first := label.subject.tier or NO_TIER):
            cause = f"The question {quote(names[0])} is in the tiers {quote(first)} and {quote(tier)}."
            place = layout.sheet.cell(row, asking[0].index).place
            raise InputError(
                Fault(place, f"{cause} Give each question one tier and an id of its own.", Code.CONFLICT)
            )
        label.rows.append(row)
        by_cells[written] = label
    rows.drop(headings, "without answers")
    return list(labels.values())


def _without_summaries_by_figures(rows: Rows, labels: list[Label]) -> list[Label]:
    answers = rows.columns.of(Use.ANSWER)[: summaries.MOST_FIGURES]
    found = summaries.by_figures(
        [each.texts[0] for each in labels],
        lambda index: [rows.layout.value(labels[index].rows[0], each.index) for each in answers],
    )
    for index, (statistic, sure) in found.items():
        if not (labels[index].choice or labels[index].subject.match.question):
            rows.drop_summary(labels[index].rows, statistic, sure=sure)
    kept = set(rows.kept)
    return [each for each in labels if each.choice or each.rows[0] in kept]
