"""The report as a Word file."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count

import docx
from docx.enum.section import WD_ORIENT, WD_SECTION
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Emu, Length, Mm
from docx.text import paragraph as word

from elicit.report.document.content import (
    Block,
    Bullets,
    CaptionedTable,
    Figure,
    Heading,
    Paragraph,
    Report,
    Style,
    Text,
)
from elicit.report.document.images import as_pixels
from elicit.report.document.word_styles import (
    MARGIN,
    PAGE_HEIGHT,
    PAGE_WIDTH,
    TEXT_WIDTH,
    add_styles,
    element,
)
from elicit.report.document.word_tables import storable, word_table

_STYLES = {Style.BODY: "Body Text", Style.FINDING: "Finding", Style.WARNING: "Warning", Style.QUIET: "Note"}
_HIGHEST, _HIGHEST_GIVEN = Mm(228), Mm(90)
_END = ('<w:fldChar w:fldCharType="end"/>',)
_ONLY_IN_WORD = (
    f"<w:r {nsdecls('w')}><mc:AlternateContent "
    'xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" '
    'xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml">'
    '<mc:Choice Requires="w15">{}</mc:Choice><mc:Fallback/></mc:AlternateContent></w:r>'
)


def _start(instruction: str) -> tuple[str, ...]:
    return (
        '<w:fldChar w:fldCharType="begin"/>',
        f'<w:instrText xml:space="preserve"> {instruction} </w:instrText>',
        '<w:fldChar w:fldCharType="separate"/>',
    )


def _add_field(paragraph: word.Paragraph, instruction: str, shown: str = "") -> None:
    """Neither text may be a user's. `shown` stands there until the field is worked out."""
    for each in (*_start(instruction), f"<w:t>{shown}</w:t>", *_END):
        paragraph._p.append(element("r", inside=each))


def _add_link(paragraph: word.Paragraph, key: str, text: str) -> None:
    paragraph._p.append(link := element("hyperlink", f'w:anchor="{_bookmark(key)}"'))
    link.append(paragraph.add_run(storable(text))._r)


def _bookmark(key: str) -> str:
    return f"_{key.replace('-', '_')}"


class _Writer:
    def __init__(self, report: Report) -> None:
        self.report, self.document, self.bookmarks = report, docx.Document(), count(1)
        add_styles(self.document)
        self.style_ids = {each.name: each.style_id for each in self.document.styles}
        self.room: Length = TEXT_WIDTH

    def write(self) -> bytes:
        report = self.report
        self._describe()
        self._set_page(wide=False)
        footer = self.document.sections[0].footer.paragraphs[0]
        footer.add_run(f"{report.footer}. Page ")
        _add_field(footer, "PAGE", "1")
        footer.add_run(" of ")
        _add_field(footer, "NUMPAGES")
        self._paragraph("Title", (report.title,))
        self._blocks((*report.opening, *report.summary.blocks))
        self._contents()
        wide = False
        for chapter in report.chapters:
            turned, wide = chapter.wide != wide, chapter.wide
            if turned:
                self.document.add_section(WD_SECTION.NEW_PAGE)
                self._set_page(wide=wide)
            self._blocks(chapter.blocks, new_page=chapter.new_page and not turned)
        self.document.save(stream := io.BytesIO())
        return stream.getvalue()

    def _describe(self) -> None:
        about = self.document.core_properties
        about.title, about.comments = storable(self.report.name)[:255], ""
        about.author = about.last_modified_by = "elicit"
        about.created = about.modified = self.report.time
        (compatibility,) = self.document.settings.element.xpath("w:compat")
        compatibility.addprevious(element("updateFields", 'w:val="true"'))
        for mode in compatibility.xpath("*[@*='compatibilityMode']"):
            mode.set(f"{{{mode.nsmap['w']}}}val", "15")

    def _set_page(self, *, wide: bool) -> None:
        page = self.document.sections[-1]
        width, height = (PAGE_HEIGHT, PAGE_WIDTH) if wide else (PAGE_WIDTH, PAGE_HEIGHT)
        page.orientation = WD_ORIENT.LANDSCAPE if wide else WD_ORIENT.PORTRAIT
        page.page_width, page.page_height = width, height
        page.left_margin = page.right_margin = page.top_margin = MARGIN
        page.bottom_margin, page.footer_distance, page.header_distance = Mm(19), Mm(10), Mm(10)
        self.room = Emu(width - 2 * MARGIN)

    def _contents(self) -> None:
        """Each entry's page number is a field, which is worked out when the file is opened.

        LibreOffice leaves the fields inside a TOC field as they are. So only Word is shown the TOC field around them.
        """
        self._paragraph("TOC Heading", ("Contents",))
        headings = self.report.contents()
        for heading in headings:
            entry = self._paragraph(f"toc {heading.level}")
            if heading is headings[0]:
                entry._p.extend(
                    parse_xml(_ONLY_IN_WORD.format(each)) for each in _start(r'TOC \o "1-2" \h \z')
                )
            _add_link(entry, heading.key, heading.text)
            entry.add_run("\t")
            _add_field(entry, rf"PAGEREF {_bookmark(heading.key)} \h")
        entry._p.append(parse_xml(_ONLY_IN_WORD.format(*_END)))

    def _paragraph(self, style: str, text: Text = ()) -> word.Paragraph:
        paragraph = self.document.add_paragraph()
        paragraph._p.style = self.style_ids[style]  # by name, python-docx would search all styles each time
        for part in text:
            if isinstance(part, str):
                paragraph.add_run(storable(part))
            elif (label := self.report.labels[part.key]).startswith("Table"):
                _add_field(paragraph, rf"REF {_bookmark(part.key)} \h", label)
            else:
                _add_link(paragraph, part.key, label)
        return paragraph

    @contextmanager
    def _marked(self, paragraph: word.Paragraph, key: str) -> Iterator[None]:
        number = f'w:id="{next(self.bookmarks)}"'
        paragraph._p.extend([element("bookmarkStart", f'{number} w:name="{_bookmark(key)}"')] if key else [])
        yield
        paragraph._p.extend([element("bookmarkEnd", number)] if key else [])

    def _blocks(self, blocks: tuple[Block, ...], *, new_page: bool = False) -> None:
        for block, following in zip(blocks, (*blocks[1:], None), strict=True):
            match block:
                case Heading():
                    heading = self._paragraph(f"Heading {block.level}")
                    heading.paragraph_format.page_break_before = (new_page and block is blocks[0]) or None
                    with self._marked(heading, block.key):
                        heading.add_run(storable(block.text))
                case Paragraph():
                    leads = block.style is Style.FINDING and isinstance(following, Figure | CaptionedTable)
                    paragraph = self._paragraph(_STYLES[block.style], block.text)
                    paragraph.paragraph_format.keep_with_next = leads or None
                case Bullets():
                    for item in block.items:
                        self._paragraph("List Bullet", item)
                case Figure():
                    self._figure(block)
                case CaptionedTable():
                    self._table(block)

    def _caption(self, kind: str, number: int, text: str, key: str = "") -> word.Paragraph:
        caption = self._paragraph("Caption")
        with self._marked(caption, key):
            caption.add_run(f"{kind} ")
            _add_field(caption, rf"SEQ {kind} \* ARABIC", str(number))
        caption.add_run(f". {storable(text)}")
        return caption

    def _figure(self, figure: Figure) -> None:
        shape = self._paragraph("Picture").add_run().add_picture(io.BytesIO(as_pixels(figure.picture)))
        highest = _HIGHEST_GIVEN if isinstance(figure.picture, bytes) else _HIGHEST
        scale = min(TEXT_WIDTH / shape.width, highest / shape.height)
        shape.width, shape.height = Emu(int(shape.width * scale)), Emu(int(shape.height * scale))
        for side in "TBLR":  # LibreOffice would add a margin of its own
            shape._inline.set(f"dist{side}", "0")
        shape._inline.docPr.set("descr", storable(figure.caption))
        self._caption("Figure", figure.number, figure.caption)

    def _table(self, block: CaptionedTable) -> None:
        caption = self._caption("Table", block.number, block.caption, block.key)
        caption.paragraph_format.keep_with_next = True
        caption._p.addnext(word_table(block.table, self.room.pt, together=block.is_small))
        if block.table.note:
            self._paragraph("Note", (block.table.note,))


def as_word(report: Report) -> bytes:
    return _Writer(report).write()
