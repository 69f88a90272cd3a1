"""A register's ranking and its risk matrix."""

import math
from collections.abc import Sequence

from elicit.analysis.answers.registers import ItemResult, RegisterResult
from elicit.errors import counted, in_a_sentence
from elicit.report.formatting import as_asked, figure
from elicit.report.table import Table, build_table, numbers, words

_MOST_NAMED = 3


def _span(ends: tuple[float, float] | None) -> str | None:
    return ends and " to ".join(dict.fromkeys(map(figure, ends)))


def ranking_table(register: RegisterResult) -> Table:
    items = register.items
    return build_table(
        f"Ranking: {register.title}",
        numbers("Rank", (each.rank for each in items)),
        numbers("Likely rank", (_span(each.rank_range) for each in items)),
        numbers("No.", (each.number for each in items)),
        words("Item", (each.label for each in items)),
        numbers("Index", (figure(each.index) for each in items)),
        *(
            numbers(
                factor.title,
                (as_asked(factor, each.factors[place]) if each.factors else None for each in items),
            )
            for place, factor in enumerate(register.factors)
        ),
        numbers("Experts", (each.experts for each in items)),
        words("Split", ("yes" * bool(each.split_on) for each in items), drop_when_empty=True),
        note=" ".join(
            [
                f"The index is {register.index}. It is worked out for each expert, and the table gives the "
                f"{register.pooled_by}. The likely rank covers 90 % of 1,000 panels that were drawn from this one. "
                "It is too narrow if few experts rated the item. “No.” is the item's place in the list.",
                *register.notes,
            ]
        ),
    )


def split_table(register: RegisterResult) -> Table:
    items = register.split
    return build_table(
        f"Items on which the panel is split: {register.title}",
        numbers("Rank", (each.rank for each in items)),
        words("Item", (each.label for each in items)),
        words("Split on", (", ".join(each.split_on) for each in items)),
        numbers("Middle half of the indices", (_span(each.middle_half) for each in items)),
        note="The panel is split if the middle half of its ratings spans more than one point and at least a "
        "quarter of the scale. For other numbers, it must span a factor of over 3.",
    )


def _point(number: int, label: str) -> str:
    return f"{number} {label}".strip()


def _numbered(items: Sequence[str]) -> str:
    """A bare number would be read as a count of items."""
    return f"No. {', '.join(items)}" if items else ""


def risk_matrix(register: RegisterResult) -> Table:
    """It has rows only if the index names two ratings. The longer scale runs down the side."""
    title, factors = f"Risk matrix: {register.title}", register.factors
    placed = [each for each in register.items if each.factors]
    if len(factors) != 2 or not placed or not all(each.is_rating for each in factors):
        return build_table(title)
    down, across = sorted((0, 1), key=lambda each: -len(factors[each].points))
    cells: dict[tuple[int, int], list[str]] = {}
    for item in sorted(placed, key=lambda each: each.number):
        nearest = [math.floor(round(each, 9) + 0.5) for each in item.factors]
        cells.setdefault((nearest[down], nearest[across]), []).append(str(item.number))
    rows = factors[down]
    return build_table(
        title,
        words(rows.title, (_point(*each) for each in reversed(rows.points))),
        *(
            words(
                f"{factors[across].title} {_point(column, label)}",
                (_numbered(cells.get((row, column), ())) for row in reversed(rows.point_numbers)),
            )
            for column, label in factors[across].points
        ),
        note="Each item stands, by its “No.” in the ranking, at the points nearest to its pooled ratings. "
        "A half is rounded up.",
    )


def _named(items: Sequence[ItemResult]) -> str:
    return in_a_sentence([f"“{each.label}”" for each in items])


def first_in_words(register: RegisterResult) -> str:
    """What ranks first, and whether that is certain."""
    first = [each for each in register.items if each.rank == 1]
    if not first:
        return f"No item of “{register.title}” has enough answers for a rank."
    index = figure(first[0].index)
    if len(first) > 1:
        who = _named(first) if len(first) <= _MOST_NAMED else counted(len(first), "item")
        return f"In “{register.title}”, {who} share the first rank, with the index {index}."
    rivals = [each for each in register.items[1:] if each.rank_range and each.rank_range[0] == 1]
    doubt = f" With another panel, {counted(len(rivals), 'other item')} could come first." * bool(rivals)
    return f"In “{register.title}”, {_named(first)} ranks first, with the index {index}.{doubt}"


def register_in_words(register: RegisterResult) -> str:
    split = f"The panel is split on {counted(len(register.split), 'item')}." * bool(register.split)
    agreement = f"Kendall's {register.concordance.explanation}" if register.concordance else ""
    return " ".join(filter(None, (first_in_words(register), agreement, split)))
