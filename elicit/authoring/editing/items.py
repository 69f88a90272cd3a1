"""The items of a register, from a list that was pasted or uploaded."""

from collections.abc import Collection, Iterable, Sequence

from pydantic import TypeAdapter

from elicit.authoring.editing.content import Content, Place, name_from
from elicit.errors import Code, ElicitError, quote
from elicit.study.schema import MAX_ITEMS
from elicit.study.wording import Name
from elicit.tables.reading import open_sheets

_NAME: TypeAdapter[str] = TypeAdapter(Name)


def pasted_rows(text: str) -> list[list[str]]:
    """A spreadsheet puts a tab between the cells that are copied. A comma may be part of a description."""
    return [line.split("\t") for line in text.splitlines()]


def uploaded_rows(content: bytes, name: str) -> list[list[str]]:
    sheets = [each for each in open_sheets(content, name, bool, None)[0] if each.rows]
    if len(sheets) > 1:
        raise ElicitError(
            f"{quote(name)} has several sheets. Upload a workbook that has only the list, or paste the list.",
            code=Code.AMBIGUOUS,
        )
    return [
        [sheet.cell(row, column).text for column in range(len(sheet.rows.get(row, ())))]
        for sheet in sheets
        for row in range(1, max(sheet.rows) + 1)
    ]


def _item_name(typed: str, taken: Collection[str]) -> str:
    """Unlike a name in a model, it may be a number such as 8-2."""
    try:
        name = _NAME.validate_python("_".join(typed.split()))
    except ValueError:
        message = f"{quote(typed)} cannot be a short name. Use up to 80 letters, digits, _ and -."
        raise ElicitError(message, code=Code.SYNTAX) from None
    if name in taken:
        raise ElicitError(
            f"{quote(name)} is the short name of another item. Choose another.", code=Code.DUPLICATE
        )
    return name


def add_items(content: Content, tier: Place, rows: Iterable[Sequence[str]], *, has_heading: bool) -> None:
    """A row holds a description, or a short name and a description. If one row is refused, none is added."""
    items = dict(content.entries((*tier, "items")))
    filled = [
        (number, cells)
        for number, row in enumerate(rows, 1)
        if (cells := [cell.strip() for cell in row if cell.strip()])
    ][has_heading:]
    if not filled:
        raise ElicitError("The list has no item. Give one item on each line.", code=Code.MISSING)
    if len(items) + len(filled) > MAX_ITEMS:
        raise ElicitError(
            f"A tier can have up to {MAX_ITEMS} items. Divide the list among several tiers.",
            code=Code.TOO_LARGE,
        )
    width = max(len(cells) for _, cells in filled)
    for number, cells in filled:
        try:
            if len(cells) > 2 or len(cells) < width == 2:
                raise ElicitError(
                    "Give only a description on each line, or else a short name and a description on each.",
                    code=Code.AMBIGUOUS,
                )
            if cells[-1] in items.values():
                raise ElicitError(f"{quote(cells[-1])} is listed already. Remove one.", code=Code.DUPLICATE)
            name = _item_name(cells[0], items) if len(cells) == 2 else name_from(cells[0], items)
        except ElicitError as error:
            raise ElicitError(f"Line {number}: {error}", code=error.code) from None
        items[name] = cells[-1]
    content.put((*tier, "items"), items)


def rename_item(content: Content, place: Place, typed: str) -> Place:
    tier, old = place[2], place[-1]
    if any(each.startswith(f"{tier}.") and each.endswith(f"@{old}") for each in content.asked):
        raise ElicitError(
            f"{quote(old)} keeps its name, since answers are filed under it. Change its description instead.",
            code=Code.CONFLICT,
        )
    return content.rekey(place, _item_name(typed, content.entries(place[:-1])))
