"""What a report is made of. All text is plain, and a renderer must never read it as markup."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from enum import StrEnum

from elicit.report import drawings
from elicit.report.charts import Chart
from elicit.report.table import Table


@dataclass(frozen=True)
class Reference:
    """Stands for words such as "section 4" or "Table 12", which are known once everything is numbered."""

    key: str


Text = tuple[str | Reference, ...]


class Style(StrEnum):
    BODY = "body"
    FINDING = "finding"
    WARNING = "warning"
    QUIET = "quiet"


@dataclass(frozen=True)
class Paragraph:
    text: Text
    style: Style = Style.BODY


@dataclass(frozen=True)
class Bullets:
    items: tuple[Text, ...]


# A chart, a sheet of a tree, or the content of a picture file of the study.
Picture = Chart | drawings.Figure | bytes


@dataclass(frozen=True)
class Figure:
    caption: str
    picture: Picture
    number: int = 0


@dataclass(frozen=True)
class CaptionedTable:
    """`key` is set if a `Reference` points to it. One that `stays` is never moved to an appendix."""

    caption: str
    table: Table
    number: int = 0
    key: str = ""
    stays: bool = False

    @property
    def letters(self) -> int:
        return sum(len(cell) for row in self.table.rows for cell in row)

    @property
    def is_small(self) -> bool:
        """Whether it is kept on one page."""
        return len(self.table.rows) <= 12 and self.letters <= 900


@dataclass(frozen=True)
class Heading:
    """`listed` says whether the list of contents has it."""

    key: str
    text: str
    level: int
    listed: bool


Block = Paragraph | Bullets | Figure | CaptionedTable | Heading


@dataclass(frozen=True)
class Section:
    """A section or a subsection, before it is numbered. A `wide` one is printed in landscape."""

    title: str
    content: tuple["Block | Section", ...]
    key: str = ""
    wide: bool = False

    def changed(self, content: Iterable["Block | Section"]) -> "Section":
        return replace(self, content=tuple(content))


@dataclass(frozen=True)
class Chapter:
    """A numbered section or an appendix, with its heading first."""

    blocks: tuple[Block, ...]
    new_page: bool = False
    wide: bool = False


@dataclass(frozen=True)
class Report:
    """The first page holds `title`, `opening` and `summary`. `labels` has the words for each `Reference`."""

    title: str
    name: str  # of the window or the file
    footer: str
    time: datetime
    opening: tuple[Paragraph, ...]
    summary: Chapter
    chapters: tuple[Chapter, ...]
    labels: Mapping[str, str]

    def blocks(self) -> Iterator[Block]:
        yield from self.opening
        for chapter in (self.summary, *self.chapters):
            yield from chapter.blocks

    def contents(self) -> list[Heading]:
        return [each for each in self.blocks() if isinstance(each, Heading) and each.listed]


Content = Block | Section | None


def section(title: str, *content: Content, key: str = "", wide: bool = False) -> Section:
    """`None` is no content, so that a builder can say in place what a study may lack."""
    return Section(title, tuple(each for each in content if each is not None), key, wide)


def subsection(title: str, *content: Content) -> Section | None:
    """As `section`, but it is left out if it would be empty."""
    found = section(title, *content)
    return found if found.content else None


def paragraph(*text: str | Reference, style: Style = Style.BODY) -> Paragraph | None:
    return Paragraph(text, style) if any(text) else None


def sentences(*parts: str | None) -> str:
    return " ".join(filter(None, parts))


def finding(*parts: str | None) -> Paragraph | None:
    """What a section shows, in a sentence or a few."""
    return paragraph(sentences(*parts).replace(" %", "\u00a0%"), style=Style.FINDING)


def prose(text: str) -> list[Paragraph]:
    """A user's text, with a paragraph for each of its lines."""
    return [Paragraph((line.strip(),)) for line in text.splitlines() if line.strip()]


def bullets(items: Iterable[str | Text | None]) -> Bullets | None:
    kept = tuple((each,) if isinstance(each, str) else each for each in items if each)
    return Bullets(kept) if kept else None


def captioned(caption: str, table: Table) -> CaptionedTable | None:
    return CaptionedTable(caption, table) if table.rows else None


def some_of(shown: Sequence[object], whole: Sequence[object], noun: str) -> str:
    """For the caption of a figure that has no room for everything."""
    return f"It shows {len(shown)} of the {len(whole):,} {noun}." if len(shown) < len(whole) else ""
