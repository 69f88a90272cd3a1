"""Finding the header of a table of answers: its sheet, its rows, and the tool that wrote it."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cache, lru_cache
from itertools import islice
from operator import itemgetter

from elicit.errors import Code, Fault, InputError, Message, option, quote
from elicit.files.answer_table import vocabulary
from elicit.files.answer_table.directions import SCREEN, More, TableOptions
from elicit.files.answer_table.matching import Matcher
from elicit.files.answer_table.merged_cells import spread_merged
from elicit.files.answer_table.plan import spans
from elicit.files.answer_table.suffixes import bare_part, peeled
from elicit.files.answer_table.summaries import figure
from elicit.files.answer_table.tools import NEVER, NO_TOOL, Tool, fits, heading_words, tool_of
from elicit.files.people import naming_of
from elicit.tables.cells import Cell, Sheet, Value, as_text, column_letters, fold
from elicit.tables.reading import (
    HEADER_WITHIN,
    check_widths,
    column_key,
    empty_file,
    open_sheets,
    sheets_named,
)

_PLAINLY_EXPERT = frozenset(
    (
        "expert",
        "pseudonym",
        "email",
        "email_address",
        "e_mail",
        "name",
        "respondent",
        "respondent_id",
        "participant",
    )
)
_LOOKED_AT = 5000  # cells of a row that may be the header


class Sign(IntEnum):
    """How surely a row is the header."""

    NONE = 0
    QUESTIONS = 1
    EXPERTS = 2
    PLAIN = 3


@dataclass(frozen=True)
class Heading:
    index: int
    text: str  # from one header row, or joined from two
    pieces: tuple[str, ...] = ()  # the group above, and the column's own heading
    wording: str = ""  # from a row that repeats the heading in other words
    repeat: int = 1  # among the columns of this heading

    @property
    def letter(self) -> str:
        return column_letters(self.index)

    @property
    def shown(self) -> str:
        return f"{self.text}: {self.wording}" if self.wording else self.text


@dataclass
class Grid:
    sheet: Sheet
    tool: Tool
    sign: Sign
    header_rows: list[int]
    headings: list[Heading]
    rows: list[int]  # below the header
    title_rows: list[int]
    repeated_headers: list[int]
    separator: str
    notes: list[str]
    sources: dict[int, More] = field(default_factory=dict)  # the columns that name a row's sheet or block
    shared: Collection[int] = ()  # the columns that stand once beside the blocks of several experts
    _texts: dict[int, frozenset[str]] = field(default_factory=dict)
    _text_of: Callable[[Value], str] = field(default_factory=lambda: lru_cache(maxsize=8192)(as_text))

    def value(self, row: int, column: int) -> Value:
        values = self.sheet.rows[row]
        return values[column] if column < len(values) else None

    def text(self, row: int, column: int) -> str:
        return self._text_of(self.value(row, column))

    def values(self, rows: Iterable[int], columns: Sequence[int]) -> Iterator[tuple[Value, ...]]:
        """The values of each row in these columns. In a long table this is far quicker than asking for each cell."""
        cells, last = self.sheet.rows, max(columns, default=0)
        if not columns:
            return (() for _ in rows)
        full = (each if len(each := cells[row]) > last else [*each, *[None] * last, None] for row in rows)
        picked = map(itemgetter(*columns), full)
        return picked if len(columns) > 1 else zip(picked, strict=True)

    def texts(self, column: int) -> frozenset[str]:
        """The different things that a column holds."""
        if column not in self._texts:
            values = [value for (value,) in set(self.values(self.rows, [column]))]
            self._texts[column] = frozenset(filter(None, map(as_text, values)))
        return self._texts[column]

    def numbers(self, rows: Iterable[int]) -> str:
        """The rows in short, as the file numbers them."""
        found = self.sheet.row_numbers(rows).items()
        return "; ".join(spans(set(own)) + (f" of {quote(name)}" if name else "") for name, own in found)

    def forget_texts(self) -> None:
        self._texts.clear()

    def header_cell(self, column: int = 0) -> Cell:
        return self.sheet.cell(self.header_rows[0], column)


def find_grids(content: bytes, name: str, options: TableOptions, matcher: Matcher | None) -> list[Grid]:
    """Every sheet that holds a table. Of the sheets that look less like one, a note is left."""
    chosen = {column_key(each) for each in options.named if len(each) > 2}
    chosen |= {column_key(options.columns["expert"])} if "expert" in options.columns else set()

    def sign(keys: Sequence[str]) -> Sign:
        return _sign(keys[:_LOOKED_AT], chosen, matcher)

    sheets, notes, separator = open_sheets(content, name, lambda keys: bool(sign(keys)), options.encoding)
    candidates = sheets_named(sheets, name, None if separator else options.sheet)
    found = _likeliest([(each, *_header_row(each, sign)) for each in candidates if each.rows], options)
    if not found:
        raise empty_file(name)
    grids = [_lay_out(sheet, row, sure, separator, list(notes)) for sheet, row, sure in found]
    first = grids[0]
    first.notes += _note_on_others(sheets, [each.sheet.name for each in grids])
    if separator and (first.sign or options.named or options.anonymous):
        named = max((each.index for each in first.headings if each.text), default=0)
        check_widths(first.sheet, first.header_rows, named + 1)
    return grids


def _likeliest(found: list[tuple[Sheet, int, Sign]], options: TableOptions) -> list[tuple[Sheet, int, Sign]]:
    surest = max((sign for _, _, sign in found), default=Sign.NONE)
    if options.sheets:
        return [each for each in found if each[2] or not surest]
    return [each for each in found if each[2] == surest] if surest else found[:1]


def _note_on_others(sheets: Sequence[Sheet], read: Sequence[str]) -> list[str]:
    others = [quote(each.name) for each in sheets if each.rows and each.name not in read]
    only = f"the sheet {quote(read[0])} was" if len(read) == 1 else "the sheets with a table were"
    return [f"Only {only} read, and not {', '.join(others)}."] if others else []


def several_tables(grids: Sequence[Grid]) -> InputError:
    both = " and ".join(quote(each.sheet.name) for each in grids)
    remedy = Message(
        "Choose one with {sheet}, or read them all with {questions} or {experts}.",
        app="Choose one, or say what the sheets hold, {screen}.",
        sheet=option("sheet", "NAME"),
        questions=option("sheets", More.QUESTIONS.value),
        experts=option("sheets", More.EXPERTS.value),
        screen=SCREEN,
    )
    cause = f"The sheets {both} each hold such a table."
    return InputError(Fault(grids[0].sheet.file, cause, Code.AMBIGUOUS).with_remedy(remedy))


def _keys(values: Sequence[Value], key_of: Callable[[Value], str]) -> list[str]:
    return list(filter(None, map(key_of, values[:_LOOKED_AT])))


def _sign(keys: Sequence[str], chosen: set[str], matcher: Matcher | None) -> Sign:
    if len(keys) < 2:
        return Sign.NONE
    if not (_PLAINLY_EXPERT.isdisjoint(keys) and chosen.isdisjoint(keys)):
        return Sign.PLAIN
    texts = [key for key in dict.fromkeys(keys) if not key[0].isdigit() or not key[-1].isdigit()]
    plain = list(map(heading_words, texts))
    if tool_of(plain) is not NO_TOOL:
        return Sign.PLAIN
    if (
        any(map(naming_of, texts))
        or sum(bool(vocabulary.NUMBERED_EXPERT.fullmatch(each)) for each in plain) > 1
    ):
        return Sign.EXPERTS
    if any(vocabulary.QUESTION.fullmatch(each) or vocabulary.SOME_ID.fullmatch(each) for each in plain[:3]):
        return Sign.QUESTIONS
    if plain and vocabulary.QUESTION.fullmatch(plain[-1]):
        return Sign.QUESTIONS
    if matcher and len(texts) == len(set(keys)) and any(matcher.lookup(each).question for each in texts):
        return Sign.QUESTIONS
    return Sign.NONE


def _header_row(sheet: Sheet, sign_of: Callable[[Sequence[str]], Sign]) -> tuple[int, Sign]:
    """The first row that looks like a header.

    If a wider row below it looks more like one, the first was only a title.
    """
    key_of = cache(lambda value: column_key(as_text(value)))
    rows = {number: _keys(values, key_of) for number, values in islice(sheet.rows.items(), HEADER_WITHIN)}
    signs = {number: sign_of(keys) for number, keys in rows.items()}
    best = None
    for number, sign in signs.items():
        if sign and (best is None or (sign > signs[best] and len(rows[number]) > len(rows[best]))):
            best = number
    widest = max(map(len, rows.values()))
    first_full = next(number for number, keys in rows.items() if len(keys) >= max(widest - 1, min(widest, 2)))
    # A row of data may hold a question's name, or a word such as "code".
    if best is None or (signs[best] is Sign.QUESTIONS and first_full < best and _has_figures(rows[best])):
        return first_full, Sign.NONE
    return best, signs[best]


def _has_figures(texts: Sequence[str]) -> bool:
    return any(figure(text) == figure(text) for text in texts)


@dataclass(frozen=True)
class _Header:
    rows: list[int]
    own: Sequence[str]
    groups: Sequence[str] | None = None  # from a row above
    wordings: Sequence[str] | None = None  # from a row below


def _lay_out(sheet: Sheet, row: int, sign: Sign, separator: str, notes: list[str]) -> Grid:
    text_of = lru_cache(maxsize=8192)(as_text)
    numbers = [number for number, values in sheet.rows.items() if any(map(text_of, values))]
    width = max(map(len, sheet.rows.values()))

    def texts(number: int) -> list[str]:
        values = sheet.rows.get(number, [])
        return [*map(as_text, values), *[""] * (width - len(values))]

    above = max(numbers[: bisect_left(numbers, row)], default=0)
    below = numbers[bisect_right(numbers, row) :]
    following = texts(below[0]) if below else []
    tool = tool_of([heading_words(each) for each in texts(row) if each], list(map(heading_words, following)))
    header = _header_of_a_tool(tool, texts, row, below[:2]) or _header_by_hand(texts, above, row, below[:1])
    groups = header.groups and _over_their_columns(header.groups, header.own, sheet.cell(header.rows[0], 0))
    rest = below[bisect_right(below, header.rows[-1]) :]
    notes += spread_merged(sheet, rest, width)
    repeated = [number for number in rest if sheet.rows[number] == sheet.rows[row]]
    return Grid(
        sheet,
        tool,
        sign,
        header.rows,
        _headings(groups, header.own, header.wordings or [""] * width),
        rows=sorted({*rest} - {*repeated}) if repeated else rest,
        title_rows=numbers[: bisect_left(numbers, header.rows[0])],
        repeated_headers=repeated,
        separator=separator,
        notes=notes,
    )


def _header_of_a_tool(
    tool: Tool, texts: Callable[[int], list[str]], row: int, below: list[int]
) -> _Header | None:
    """The header, if the tool has written further rows of it."""
    rows, wordings = [row], None
    for number in below if tool is not NO_TOOL else ():
        cells = list(map(heading_words, texts(number)))
        if any(fits(tool.other_header_row, each) for each in cells):
            rows.append(number)
        elif any(fits(tool.wording_row, each) for each in cells) or (
            number == below[0] and tool.wording_row != NEVER and _has_words_for_dates(texts(row), cells)
        ):
            rows.append(number)
            wordings = texts(number)
    return _Header(rows, texts(row), wordings=wordings) if len(rows) > 1 else None


def _header_by_hand(texts: Callable[[int], list[str]], above: int, row: int, below: list[int]) -> _Header:
    main = texts(row)
    for number in below:
        if _repeats_in_other_words(main, texts(number)):
            return _Header([row, number], main, wordings=texts(number))
        if _is_second_header(main, texts(number)):
            return _Header([row, number], texts(number), groups=main)
    if above and _is_first_header(texts(above), main):
        return _Header([above, row], main, groups=texts(above))
    return _Header([row], main)


def _has_words_for_dates(top: Sequence[str], cells: Sequence[str]) -> bool:
    """Whether the row has words in the columns of dates. If so, it is not a response, whatever its language."""
    dates = [
        cell for heading, cell in zip(top, cells, strict=True) if re.fullmatch(r"[A-Z][a-z]+Date", heading)
    ]
    return bool(dates) and all(re.fullmatch(r"\D{4,}", cell) for cell in dates)


def _repeats_in_other_words(top: Sequence[str], cells: Sequence[str]) -> bool:
    """Whether the row repeats the header: "Name" under "Name", and each question's wording under its number."""
    named = [(heading, cell) for heading, cell in zip(top, cells, strict=True) if naming_of(heading)]
    return (
        bool(named)
        and top != cells
        and all(fold(heading) == fold(cell) for heading, cell in named)
        and all(heading or not cell for heading, cell in zip(top, cells, strict=True))
        and not _has_figures(cells)
    )


def _over_their_columns(groups: Sequence[str], own: Sequence[str], corner: Cell) -> list[str]:
    """Move each group's name to its first column, if the names stand in the middle or at the end."""
    under = [
        index
        for index, text in enumerate(own)
        if text and not naming_of(text) and not vocabulary.QUESTION.fullmatch(heading_words(text))
    ]
    first = next((index for index in under if groups[index]), 0)
    stray = _before_their_group(own, under, first)
    if not stray and _may_be_turned(groups, own, under, first):
        raise _unclear_groups(corner)
    if not stray or _are_alike(groups, own, [each for each in under if each >= first]):
        return list(groups)
    moved = list(groups)
    for block in _blocks(own, [each for each in under if each >= stray[0]]):
        named = [index for index in block if groups[index]]
        if len(named) != 1:
            raise _unclear_groups(corner)
        moved[named[0]], moved[block[0]] = "", groups[named[0]]
    return moved


def _before_their_group(own: Sequence[str], under: Sequence[int], first: int) -> list[int]:
    """The columns to the left of the first group's name that are headed like those in the groups."""
    later = {fold(own[index]) for index in under if index >= first}
    return [
        index
        for index in under
        if index < first
        and not vocabulary.COMMENT.fullmatch(heading_words(own[index]))
        and (fold(own[index]) in later or (bare_part(own[index]) and bare_part(own[first])))
    ]


def _may_be_turned(groups: Sequence[str], own: Sequence[str], under: Sequence[int], first: int) -> bool:
    """With the names on the right, the columns may have been turned round, and then each heading ends its group."""
    names = [index for index, text in enumerate(groups) if naming_of(text) and not own[index]]
    is_merged = any(not groups[index] for index in under if index > first)
    return is_merged and bool(names) and names[0] > under[-1] and bool(groups[under[-1]])


def _are_alike(groups: Sequence[str], own: Sequence[str], columns: Sequence[int]) -> bool:
    """Whether the first and the last group have the same headings as they are written."""
    written: list[list[str]] = []
    for index in columns:
        written += [[]] if groups[index] else []
        written[-1].append(fold(own[index]))
    return len(written) > 1 and written[0] == written[-1]


def _blocks(own: Sequence[str], columns: Sequence[int]) -> list[list[int]]:
    """A heading that comes again starts the next block."""
    blocks: list[dict[str, int]] = [{}]
    for index in columns:
        blocks += [{}] if fold(own[index]) in blocks[-1] else []
        blocks[-1][fold(own[index])] = index
    return [list(each.values()) for each in blocks]


def _unclear_groups(corner: Cell) -> InputError:
    cause = "It is not clear which columns belong under each heading of this row."
    return InputError(
        Fault(corner.place, f"{cause} Write the heading above every one of its columns.", Code.AMBIGUOUS)
    )


def _is_second_header(top: Sequence[str], cells: Sequence[str]) -> bool:
    """Whether the row is a second header: it has words under the questions, and nothing under the experts' names."""
    first = next(index for index, text in enumerate(top) if text)
    named = [cell for heading, cell in zip(top, cells, strict=True) if naming_of(heading)]
    given = [cell for cell in cells if cell]
    if any(named):
        return False
    has_subheadings = bool(given) and all(map(_is_subheading, given))
    under_a_merged_cell = any(cell and not heading for heading, cell in zip(top, cells, strict=True))
    if (not cells[first] and first == 0) or (named and (under_a_merged_cell or has_subheadings)):
        return all(re.search(r"[^\W\d]", cell) or bare_part(cell) for cell in given)
    # The corner above "Name" or "Question" is empty, or holds a title.
    corner = heading_words(given[0])
    leads = naming_of(given[0]) or vocabulary.QUESTION.fullmatch(corner) or not cells[0]
    return bool(leads) and sum(map(_is_subheading, given)) > 1


def _is_subheading(text: str) -> bool:
    found = peeled(text)
    return bool(text) and not found.stem and not re.fullmatch(r"[QqPp]\d", text)


def _is_first_header(top: Sequence[str], cells: Sequence[str]) -> bool:
    """Whether the top row groups the headings below it, because those repeat or name only parts.

    If not, it is a title.
    """
    counts = Counter(fold(cell) for cell in cells if cell)
    repeated = [
        cell for cell, count in counts.items() if count > 1 and not vocabulary.COMMENT.fullmatch(cell)
    ]
    is_long = any(vocabulary.QUESTION.fullmatch(heading_words(cell)) for cell in cells)
    parts = {found.part for cell in cells if (found := bare_part(cell))}
    return any(top[1:]) and bool(repeated or (not is_long and {"low", "high"} <= parts))


def _headings(groups: Sequence[str] | None, own: Sequence[str], wordings: Sequence[str]) -> list[Heading]:
    headings, seen, group = [], Counter[str](), ""
    for index, text in enumerate(own):
        if groups is not None:
            group = groups[index] or (
                group if text else ""
            )  # a merged cell holds its text in its first column
        pieces: tuple[str, ...]
        is_a_key = naming_of(text) or (group and fold(text) == "question")
        pieces = (text,) if is_a_key and not (groups and groups[index] and index) else (group, text)
        pieces = tuple(dict.fromkeys(filter(None, pieces)))
        joined = " - ".join(pieces)
        wording = wordings[index]
        if heading_words(wording).replace(" ", "") == heading_words(text).replace(" ", ""):
            wording = ""
        seen[key := fold(f"{joined} {wording}")] += 1
        headings.append(Heading(index, joined, pieces, wording, seen[key]))
    return headings
