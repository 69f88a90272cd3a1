"""From sections to chapters: long tables move to an appendix, and everything gets its number."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from string import ascii_uppercase

from elicit.report.document.content import (
    Block,
    CaptionedTable,
    Chapter,
    Figure,
    Heading,
    Paragraph,
    Reference,
    Section,
)

MOST_ROWS = 16
_MOST_LETTERS = 3500  # about a page
_LONG_TABLES = "long-tables"


def _is_long(block: CaptionedTable) -> bool:
    return len(block.table.rows) > MOST_ROWS or block.letters > _MOST_LETTERS


def without_long_tables(sections: Sequence[Section]) -> tuple[list[Section], Section | None]:
    """The sections, with a pointer where each long table stood, and the appendix that holds those tables."""
    moved: list[CaptionedTable] = []

    def shortened(each: Block | Section) -> Block | Section:
        if isinstance(each, Section):
            return each.changed(map(shortened, each.content))
        if not (isinstance(each, CaptionedTable) and _is_long(each)) or each.stays:
            return each
        moved.append(replace(each, key=(key := f"long-table-{len(moved) + 1}")))
        subject = each.caption.partition(". ")[0].rstrip(".")
        return Paragraph((f"{subject}: see ", Reference(key), " in ", Reference(_LONG_TABLES), "."))

    kept = [each.changed(map(shortened, each.content)) for each in sections]
    return kept, Section("Further tables", tuple(moved), _LONG_TABLES) if moved else None


def numbered(
    sections: Sequence[Section], appendices: Sequence[Section]
) -> tuple[list[Chapter], dict[str, str]]:
    """The chapters, and the words for each reference. The first section is the summary."""
    figures, tables = count(1), count(1)
    labels: dict[str, str] = {}

    def blocks(parent: Section, number: str, *, inside_listed: bool) -> Iterator[Block]:
        below = count(1)
        for each in parent.content:
            if isinstance(each, Section):
                own = f"{number}.{next(below)}"
                title = f"{own} {each.title}" if inside_listed else each.title
                yield Heading(f"part-{own.replace('.', '-')}", title, 2, inside_listed)
                yield from blocks(each, own, inside_listed=False)
            elif isinstance(each, Figure):
                yield replace(each, number=next(figures))
            elif isinstance(each, CaptionedTable):
                yield (table := replace(each, number=next(tables)))
                labels.update({table.key: f"Table {table.number}"} if table.key else {})
            else:
                yield each

    chapters = []
    for number, each in enumerate(sections, 1):
        labels[each.key] = f"section {number}"
        heading = Heading(each.key, f"{number}. {each.title}", 1, listed=True)
        content = (heading, *blocks(each, str(number), inside_listed=number > 1))
        chapters.append(Chapter(content, new_page=number == 2))
    for letter, each in zip(ascii_uppercase, appendices, strict=False):
        labels[each.key] = f"appendix {letter}"
        heading = Heading(each.key, f"Appendix {letter}. {each.title}", 1, listed=True)
        chapters.append(Chapter((heading, *blocks(each, letter, inside_listed=False)), True, each.wide))
    return chapters, labels
