"""How a table of answers was read."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from elicit.errors import counted
from elicit.files.answer_table.plan import UNUSED, Plan, PlannedColumn, Use
from elicit.report.table import Table, build_table, words

MOST_LISTED = 100  # columns; in a wider table, a run of plain ones is one line
_LONGEST_HEADING = 70

USES = {
    Use.EXPERT: "Who answered",
    Use.RESPONSE: "The survey tool's number or time, which tells responses with no name apart",
    Use.CONSENT: "Consent",
    Use.ROUND: "The round",
    Use.TIER: "The tier",
    Use.QUESTION: "Which question",
    Use.PART: "Which part of the answer",
    Use.OUT_OF: "What the values are out of",
    Use.STATE: "Whether it is answered, carried or declined",
    Use.FILTER: "Which rows are read",
    Use.ANSWER: "Answers",
    Use.COMMENT: "Comments",
    Use.TOOL: "Left out: the survey tool's own",
    Use.SUMMARY: "Left out: a summary",
    Use.LEFT_OUT: "Left out",
    Use.UNSURE: "Not read yet",
}


def meaning(column: PlannedColumn) -> str:
    text = USES[column.use]
    if column.question:
        text += f" {'to' if column.use is Use.ANSWER else 'on'} {column.question}"
    if column.detail and column.use in (Use.UNSURE, Use.LEFT_OUT) and not column.detail.startswith("as "):
        return f"{text}: it {column.detail}"
    return f"{text} ({column.detail})" if column.detail else text


def shortened(text: str, most: int = _LONGEST_HEADING) -> str:
    """Shorten a text by leaving out its middle, since the headings of a grid differ at their ends."""
    text = " ".join(text.split())
    return text if len(text) <= most else f"{text[: most // 2]} ... {text[5 - most // 2 :]}"


def _runs(columns: Sequence[PlannedColumn]) -> Iterator[list[PlannedColumn]]:
    def alike(column: PlannedColumn) -> object:
        is_plain = column.use is Use.TOOL or (
            not column.heading and column.use is Use.ANSWER and not column.question
        )
        many = len(columns) > MOST_LISTED and column.use in (Use.ANSWER, Use.UNSURE, *UNUSED)
        return (column.use, column.detail, bool(column.letter)) if is_plain or many else column

    return (list(run) for _, run in groupby(columns, alike))


def plan_table(plan: Plan) -> Table:
    lines = [
        (
            f"Row {each.numbers}" if each.numbers.isdigit() else f"Rows {each.numbers}",
            "",
            f"Left out: {each.meaning}" if each.left_out else each.meaning.capitalize(),
        )
        for each in plan.rows
    ]
    for run in _runs(plan.columns):
        first, last = run[0], run[-1]
        if len(run) == 1:
            place = f"Column {first.letter}" if first.letter else "Rows named"
            lines.append((place, shortened(first.heading), meaning(first)))
            continue
        headings = [shortened(each.heading, 30) for each in run if each.heading]
        shown = ", ".join(headings if len(headings) <= 12 else [*headings[:3], "...", headings[-1]])
        questions = {each.question.partition(":")[0] for each in run if each.question}
        read_as = f"Answers to {counted(len(questions), 'question')}" if questions else meaning(first)
        lines.append(
            (f"Columns {first.letter} to {last.letter}" if first.letter else "Rows named", shown, read_as)
        )
    source = f"An export from {plan.tool}" if plan.tool else "A table"
    sheet = f', on the sheet "{plan.sheet}"' if plan.sheet else ""
    places, headings_, meanings = zip(*lines, strict=True)
    return build_table(
        f"{source}, with {plan.shape}{sheet}",
        words("Where", places),
        words("Heading", headings_),
        words("Read as", meanings),
    )
