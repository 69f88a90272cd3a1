"""A merged cell shows one value over several cells, though a file holds it only in the first."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from elicit.errors import some
from elicit.files.answer_table.summaries import figure
from elicit.study.answers import is_refusal
from elicit.tables.cells import Budget, Sheet, as_text

_NAMED = 12


def spread_merged(sheet: Sheet, rows: Sequence[int], width: int) -> list[str]:
    """Give the value to each cell that shows it, in these rows. Returns a note that says so.

    Words are not spread sideways, since those are a remark or a subheading.
    """
    budget, spread = Budget(sheet.file), []
    for top, left, bottom, right in sheet.merged:
        covered = rows[bisect_left(rows, top) : bisect_right(rows, bottom)]
        if (
            not covered
            or covered[0] != top
            or left >= width
            or (value := sheet.cell(top, left).value) is None
        ):
            continue
        is_an_answer = not math.isnan(figure(value)) or is_refusal(as_text(value))
        columns = range(left, min(right, width - 1) + 1 if is_an_answer else left + 1)
        budget.spend(cells=len(covered) * columns.stop)
        if len(covered) * len(columns) > 1:
            spread.append(f"{sheet.address(top, left)}:{sheet.address(bottom, right)}")
        for row in covered:
            values = sheet.rows[row] = [*sheet.rows[row], *[None] * (columns.stop - len(sheet.rows[row]))]
            for column in columns:
                values[column] = value
    where = f" on the sheet {sheet.name}" if sheet.name else ""
    return [
        f"Merged cells{where} were read as if each cell held their value: {some(spread, _NAMED)}."
    ] * bool(spread)
