"""From the entries of a returned workbook to what it says about each question."""

import re
from dataclasses import replace

from elicit.errors import Code, quote
from elicit.files.parsed_answer import ParsedAnswer, read_cells
from elicit.files.workbook.marks import Field, last_answer
from elicit.files.workbook.reading import Found, Returned
from elicit.languages import Language, phrase
from elicit.study.answers import UNANSWERED, Response, State, is_number, read_answer, read_yes_or_no
from elicit.study.question import Question
from elicit.study.spread import KEEP_ANSWER
from elicit.tables.cells import Cell, Formula, as_text

_MOVED = "Cells here were moved or reworded, so the entry may belong to another question."
_ONLY_NUMBERS = re.compile(r"[<>~]?[.,]?[0-9][-\u2013 0-9.,;/%]{0,60}")


def read_question(returned: Returned, question: Question) -> ParsedAnswer | None:
    """None if the workbook does not hold the question."""
    parts = [returned.find(Field.ANSWER, question.id, part) for part in range(len(question.parts))]
    if not all(parts):
        return None
    ticks, comments = (returned.find(field, question.id) for field in (Field.REFUSAL, Field.COMMENT))
    tick, comment = (_changed(copies)[0] if copies else None for copies in (ticks, comments))
    entries = [_changed(copies)[0] for copies in parts]
    cells = [each.cell for each in entries]
    parsed = read_cells(
        question,
        cells,
        tick.cell if tick else None,
        comment.cell if comment else None,
        language=returned.language,
    )
    prefills, ticked = [each.prefill for each in entries], tick.prefill if tick else ""
    if any(prefills) or ticked:
        parsed = replace(parsed, prefilled=read_answer(question, prefills, ticked).response)
    if comment and comment.prefill:
        parsed = replace(parsed, prefilled_comment=comment.prefill)
    if doubt := _doubt(returned, parsed, parts, [ticks, comments]):
        return _misplaced(parsed, *doubt)
    for keep in returned.find(Field.KEEP, question.id):
        parsed = _kept(parsed, keep, returned.language)
    if (
        comment
        and parsed.comment != comment.prefill
        and _is_figure(question, comment.cell, returned.language)
    ):
        found = f"{quote(parsed.comment)} stands in the comment cell"
        if parsed.response == UNANSWERED:
            return _misplaced(
                parsed, comment.cell, f"{found}, and the answer is empty. Ask whether it is the answer."
            )
        if (parsed.kept or parsed.response == parsed.prefilled) and [parsed.comment] != parsed.typed:
            return _misplaced(
                parsed, comment.cell, f"{found}, and the answer is unchanged. Ask whether it is a new answer."
            )
        return replace(
            parsed,
            notes=(
                *parsed.notes,
                phrase(
                    "{entry} stands in the comment cell, and was read as a comment.",
                    entry=quote(parsed.comment),
                ),
            ),
        )
    return parsed


def _kept(parsed: ParsedAnswer, keep: Found, language: Language) -> ParsedAnswer:
    """With the answer of the last round, if "Keep my answer" is ticked and nothing speaks against it."""
    ticked, question = read_yes_or_no(keep.cell.value, language), parsed.question
    if ticked is False or parsed.response.state is State.UNREADABLE:
        return parsed
    last = last_answer(question, keep.prefill)
    if keep.is_displaced() or last.state not in (State.ANSWERED, State.DECLINED):
        return _misplaced(parsed, keep.cell, f"{_MOVED} Look at the workbook, and enter the answer.")
    if parsed.response == last:
        return parsed
    if ticked is None:
        problem = f'{quote(keep.cell.text)} stands beside "{KEEP_ANSWER}", where only an x belongs. Ask what is meant.'
        return _misplaced(parsed, keep.cell, problem)
    if parsed.response != UNANSWERED:
        new, old = parsed.response.show(question), last.show(question)
        problem = (
            f'The answer is {quote(new)}, but "{KEEP_ANSWER}" is ticked too, which means {quote(old)}. '
            "Ask which holds."
        )
        return replace(_misplaced(parsed, keep.cell, problem), code=Code.CONFLICT)
    return replace(parsed, response=last, cell=keep.cell, kept=True)


def _is_figure(question: Question, cell: Cell, language: Language) -> bool:
    return bool(_ONLY_NUMBERS.fullmatch(cell.text)) or is_number(question, cell.value, language)


def _misplaced(parsed: ParsedAnswer, cell: Cell, problem: str) -> ParsedAnswer:
    return replace(
        parsed, response=Response(State.UNREADABLE), cell=cell, problem=problem, notes=(), code=Code.MISPLACED
    )


def _changed(copies: list[Found]) -> list[Found]:
    """Of the copies of an entry, those that were filled in; or else any."""
    if len(copies) == 1:
        return copies
    return [each for each in copies if each.cell.text != each.prefill] or copies


def _doubt(
    returned: Returned, parsed: ParsedAnswer, parts: list[list[Found]], rest: list[list[Found]]
) -> tuple[Cell, str] | None:
    """A reason not to trust what was read, with its cell."""
    shown = parsed.question.translation or parsed.question
    labels = [shown.text, *(part.label for part in shown.parts)]
    for copies in filter(None, [*parts, *rest]):
        first, *others = _changed(copies)
        if first.is_displaced(labels):
            return first.cell, f"{_MOVED} Look at the workbook, and enter the answer."
        for other in others:
            if other.cell.text != first.cell.text:
                there = f"{other.cell.sheet.name}!{other.cell.address}"
                both = f"{quote(first.cell.text)} here and {quote(other.cell.text)} in {there}"
                return first.cell, f"The question was copied, and has {both}. Ask which is meant."
    for part, entry in enumerate(parsed.entries):
        beside = entry.sheet.cell(entry.row, entry.column + 1)
        if entry.value is None and is_number(parsed.question, beside.value, returned.language):
            return (
                beside,
                f"{quote(beside.text)} stands beside the answer cell, which is empty. Ask whether it is the answer.",
            )
        for linked in returned.find(Field.LINKED, parsed.question.id, part):
            value = linked.cell.value
            if (
                not isinstance(value, Formula)
                and as_text(value)
                and not _same(linked.cell, entry, len(parts[part]))
            ):
                cause = f"{quote(linked.cell.text)} was typed over a cell that repeats {entry.address}"
                return (
                    linked.cell,
                    f"{cause}, which holds {quote(entry.text)}. One answer serves both; ask which.",
                )
    return None


def _same(linked: Cell, source: Cell, copies: int) -> bool:
    """An xls file shows a link as its result, which lacks the source's percent format."""
    results = (
        cell.value.result() if isinstance(cell.value, Formula) else cell.value for cell in (linked, source)
    )
    first, second = (getattr(result, "fraction", result) for result in results)
    return (
        copies > 1
        or first == second
        or linked.text == source.text
        or not isinstance(second, str | float | None)
    )
