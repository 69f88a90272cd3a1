"""Any nested content as rows of two cells: where a value belongs, such as `analysis > flags > gap`, and the value."""

import re
from collections.abc import Iterator, Sequence
from copy import copy
from typing import Any

from elicit.errors import Code, Fault, InputError
from elicit.tables.cells import TYPED_NUMBER, Cell, Percent, fold
from elicit.tables.entries import (
    from_quotes,
    in_quotes,
    shown_value,
    split_items,
    unusable,
    write_items,
    write_number,
    write_text,
)
from elicit.tables.writing import Scalar

Steps = tuple[str | int, ...]
_WORDS: dict[str, Any] = {"yes": True, "no": False, "(removed)": None, "(empty)": {}, "(empty list)": []}
_ALSO = {"true": True, "false": False}
_POSITION = re.compile(r"#[1-9][0-9]{0,5}")


def flattened(value: Any, steps: Steps = ()) -> Iterator[tuple[str, Scalar]]:
    if value and isinstance(value, dict | list):
        for step, part in value.items() if isinstance(value, dict) else enumerate(value):
            yield from flattened(part, (*steps, step))
    else:
        yield " > ".join(map(_written_step, steps)), _written_value(value)


def _written_step(step: str | int) -> str:
    if isinstance(step, int):
        return f"#{step + 1}"
    return in_quotes(step) if _POSITION.fullmatch(step) else write_items([step], ">")


def _written_value(value: Any) -> Scalar:
    if isinstance(value, str):
        looks_different = fold(value) in (*_WORDS, *_ALSO) or TYPED_NUMBER.fullmatch(value)
        return in_quotes(value) if looks_different or from_quotes(value) is not None else write_text(value)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return write_number(value)
    return next(word for word, meaning in _WORDS.items() if meaning == value)


def read_steps(cell: Cell) -> Steps:
    def step(text: str) -> str | int:
        if _POSITION.fullmatch(text):
            return int(text[1:]) - 1
        return text if (inner := from_quotes(text)) is None else inner

    steps = tuple(map(step, split_items(cell.text, ">")))
    if not 0 < len(steps) <= 100:
        message = 'The row does not say where its value belongs. Write the steps to it with ">" between them.'
        raise InputError(Fault(cell.place, message, Code.MISSING))
    return steps


def read_value(cell: Cell) -> Any:
    if reason := unusable(cell):
        raise InputError(Fault(cell.place, reason, Code.WRONG_TYPE))
    if not cell.text:
        raise InputError(
            Fault(cell.place, "The cell is empty. Give a value, or remove the row.", Code.MISSING)
        )
    if isinstance(shown_value(cell), float | Percent) or TYPED_NUMBER.fullmatch(cell.text):
        number = cell.number()
        return int(number) if number.is_integer() and abs(number) < 1e18 else number
    if (word := fold(cell.text)) in (words := _WORDS | _ALSO):
        return copy(words[word])
    return cell.text if (inner := from_quotes(cell.text)) is None else inner


def insert(data: dict[str, Any], steps: Sequence[str | int], value: Any, place: str) -> None:
    """Put a value where nothing is yet. The items of a list must come in their order."""
    holder: Any = data
    for depth, step in enumerate(steps, 1):
        fresh = value if depth == len(steps) else [] if isinstance(steps[depth], int) else {}
        if not _fits(holder, step):
            break
        if isinstance(step, int) and step > len(holder):
            message = (
                f"The item #{len(holder) + 1} must come before #{step + 1}. Number the items from #1 on."
            )
            raise InputError(Fault(place, message, Code.MISSING))
        if step == len(holder):
            holder.append(fresh)
        elif isinstance(step, str) and step not in holder:
            holder[step] = fresh
        elif depth == len(steps):
            break
        holder = holder[step]
    else:
        return
    raise InputError(Fault(place, "This is set in another cell too. Keep one of them.", Code.DUPLICATE))


def _fits(holder: object, step: str | int) -> bool:
    return isinstance(holder, list if isinstance(step, int) else dict)
