"""Recognising a table of answers that elicit wrote itself, whose values are on the scale that they are stored on."""

import math
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from elicit.errors import Code, Fault, InputError, quote, suggest
from elicit.files.answer_export import COLUMNS, FORMAT, FORMAT_COLUMN, NO_ANSWERS, AnswerState
from elicit.files.parsed_answer import ParsedAnswer
from elicit.study.answers import State
from elicit.study.kinds import kind_of
from elicit.tables.cells import Cell, Sheet, as_text, fold
from elicit.yamlfile import UPGRADE

STORED_SCALE = (
    "The table has the columns of an export from elicit. So its values were read as probabilities from 0 to 1, "
    "as rates for one unit of exposure, or in their own unit."
)


@dataclass(frozen=True)
class OwnTable:
    """Any long table may have a column of states. Only one that `is_export` has the stored scale."""

    is_export: bool = False
    state: int | None = None  # its column
    no_answers: Collection[int] = ()
    carried: Collection[int] = frozenset()  # rows
    simulated: bool = False


def recognise(sheet: Sheet, rows: Collection[int], columns: Mapping[str, int]) -> OwnTable:
    """Find elicit's own columns among `columns`, which are given by their keys.

    A row whose state is declined gets the value "declined".
    """

    def texts(name: str) -> dict[int, str]:
        column = columns.get(name)
        return {} if column is None else {row: fold(sheet.cell(row, column).text) for row in rows}

    if others := set(texts(FORMAT_COLUMN).values()) - {"", str(FORMAT)}:
        message = f"The table has format {quote(min(others))}, but this release reads only format {FORMAT}."
        raise InputError(Fault(sheet.file, message, Code.NEWER_RELEASE).with_remedy(UPGRADE))
    marked = FORMAT_COLUMN in columns
    found = OwnTable(
        marked,
        no_answers=[columns[name] for name in NO_ANSWERS if marked and name in columns],
        simulated=marked and "yes" in texts("simulated").values(),
    )
    states = texts("state") if {"question", "value"} <= columns.keys() else {}
    is_export, given = marked or columns.keys() >= set(COLUMNS), set(states.values()) - {""}
    if given.isdisjoint(AnswerState) or not (is_export or given.issubset(AnswerState)):
        return found
    for row, state in states.items():
        _follow(state, sheet.cell(row, columns["state"]), columns["value"])
    return replace(
        found,
        is_export=is_export,
        state=columns["state"],
        carried=frozenset(row for row, state in states.items() if state == AnswerState.CARRIED),
    )


def _follow(state: str, cell: Cell, column: int) -> None:
    values = cell.sheet.rows[cell.row]
    values += [None] * (column + 1 - len(values))
    if state and state not in list(AnswerState):
        message = f"Unknown state {quote(cell.text)}. {suggest(state, AnswerState)}"
        raise InputError(Fault(cell.place, message, Code.UNKNOWN_NAME))
    if state not in ("", AnswerState.ANSWERED, AnswerState.CARRIED) and as_text(values[column]):
        message = f'The row has a value, but its state is "{state}". Remove the value, or write "answered".'
        raise InputError(Fault(cell.place, message, Code.CONFLICT))
    if state == AnswerState.DECLINED:
        values[column] = "declined"


def _number(cell: Cell) -> float:
    with suppress(InputError):
        return cell.number()
    return math.nan


def as_stored(parsed: ParsedAnswer) -> ParsedAnswer:
    """Restore the full digits of an exported value.

    The parser keeps only 12, and a value such as 7 out of 30 has more.
    """
    if parsed.response.state is State.DECLINED:
        return replace(parsed, notes=())
    if not parsed.response.values or str(parsed.question.out_of or 1).rstrip("0") == "1":
        return parsed
    pairs = zip(map(_number, parsed.entries), parsed.response.values, strict=True)
    values = (
        float(f"{full:.15g}") if math.isclose(full, read, rel_tol=1e-11) else read for full, read in pairs
    )
    return replace(parsed, response=replace(parsed.response, values=tuple(values)))


def doubt_about_counts(parsed: ParsedAnswer) -> Fault | None:
    """If one probability is above 1, the others may be counts too, and would be read far too high."""
    question = parsed.question
    for part, cell in enumerate(parsed.entries if parsed.response.state is State.UNREADABLE else ()):
        if kind_of(question).for_part(question, part).is_probability and _number(cell) > 1:
            return counts_in_an_export(cell.place, f"{quote(cell.text)} is above 1")
    return None


def counts_in_an_export(place: str, cause: str) -> Fault:
    message = (
        f"{cause}, but a table with the columns of an export from elicit holds probabilities from 0 to 1. "
        f'If it holds counts, remove the columns "state", "out_of" and "{FORMAT_COLUMN}", where it has them.'
    )
    return Fault(place, message, Code.AMBIGUOUS)
