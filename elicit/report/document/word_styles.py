"""The styles of the Word file. Nothing is formatted by hand, so pasted text follows its new document."""

from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Mm, Pt, RGBColor
from docx.styles.style import ParagraphStyle

PAGE_WIDTH, PAGE_HEIGHT, MARGIN = Mm(210), Mm(297), Mm(17)
TEXT_WIDTH = Mm(176)
TABLE_STYLE = "ReportTable"
CELL_MARGIN = 3  # points
# The style of a cell's text, by the size of its letters.
CELL_STYLES = {9: "Table Text", 8: "Table Text Small", 7: "Table Text Smallest"}

_BLUE, _ORANGE, _QUIET, _INK = "1F4E6B", "C8501A", "46535F", "1B2530"
_TABLE = f"""
<w:style {nsdecls("w")} w:type="table" w:customStyle="1" w:styleId="{TABLE_STYLE}">
  <w:name w:val="Report Table"/><w:basedOn w:val="TableNormal"/>
  <w:tblPr>
    <w:tblBorders>
      <w:bottom w:val="single" w:sz="4" w:color="A9C6D9"/><w:insideH w:val="single" w:sz="4" w:color="DDE4EA"/>
    </w:tblBorders>
    <w:tblCellMar>
      <w:left w:w="{CELL_MARGIN * 20}" w:type="dxa"/><w:right w:w="{CELL_MARGIN * 20}" w:type="dxa"/>
    </w:tblCellMar>
  </w:tblPr>
  <w:tblStylePr w:type="firstRow">
    <w:rPr><w:b/></w:rPr>
    <w:tcPr>
      <w:tcBorders><w:bottom w:val="single" w:sz="10" w:color="{_BLUE}"/></w:tcBorders>
      <w:shd w:val="clear" w:color="auto" w:fill="EEF4F8"/>
    </w:tcPr>
  </w:tblStylePr>
</w:style>"""


def element(tag: str, attributes: str = "", inside: str = "") -> BaseOxmlElement:
    """For what python-docx has no call for. Users' text must be escaped before it comes here."""
    return parse_xml(f"<w:{tag} {nsdecls('w')} {attributes}>{inside}</w:{tag}>")


def _style(
    document: Document, name: str, size: float, colour: str, space: tuple[float, float], *, bold: bool = False
) -> ParagraphStyle:
    if name not in document.styles:
        added = document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin=name.startswith("toc"))
        added.base_style = document.styles["Normal"]
    style: ParagraphStyle = document.styles[name]
    # The template's own fonts come from a theme, which would win over a named font.
    for inherited in style.element.xpath("w:rPr | w:pPr/w:pBdr"):
        inherited.getparent().remove(inherited)
    style.font.name, style.font.size, style.font.bold = "Calibri", Pt(size), bold or None
    style.font.color.rgb = RGBColor.from_string(colour)
    style.paragraph_format.space_before, style.paragraph_format.space_after = map(Pt, space)
    style.paragraph_format.line_spacing = 1
    return style


def _boxed(style: ParagraphStyle, edge: str, fill: str) -> None:
    style.paragraph_format.left_indent, style.paragraph_format.keep_together = Pt(9), True
    sides = "".join(
        f'<w:{side} w:val="single" w:sz="24" w:space="{6 if side == "left" else 1}" '
        f'w:color="{edge if side == "left" else fill}"/>'
        for side in ("top", "left", "bottom")
    )
    spacing = style.element.xpath("w:pPr/w:spacing")[0]  # the format fixes the order of these elements
    spacing.addprevious(element("pBdr", inside=sides))
    spacing.addprevious(element("shd", f'w:val="clear" w:color="auto" w:fill="{fill}"'))


def add_styles(document: Document) -> None:
    _style(document, "Normal", 10, _INK, (0, 0))
    _style(document, "Body Text", 10, _INK, (5, 5))
    _style(document, "List Bullet", 10, _INK, (2, 3))
    _style(document, "Title", 19, _BLUE, (0, 2), bold=True)
    _style(document, "Heading 1", 14, _BLUE, (14, 5), bold=True)
    _style(document, "Heading 2", 11.5, _BLUE, (10, 3), bold=True)
    _style(document, "TOC Heading", 14, _BLUE, (0, 5), bold=True).paragraph_format.page_break_before = True
    _style(document, "Caption", 9, _QUIET, (6, 4)).paragraph_format.keep_together = True
    _style(document, "Note", 9, _QUIET, (3, 6))
    _style(document, "Footer", 8, _QUIET, (0, 0))
    _boxed(_style(document, "Finding", 10, _INK, (5, 6), bold=True), _BLUE, "EEF4F8")
    _boxed(_style(document, "Warning", 10, _INK, (5, 6)), _ORANGE, "FDF1EA")
    picture = _style(document, "Picture", 10, _INK, (6, 0)).paragraph_format
    picture.alignment, picture.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, True
    for size, name in CELL_STYLES.items():
        _style(document, name, size, _INK, (1.5, 1.5))
    for level in (1, 2):
        entry = _style(document, f"toc {level}", 10, _INK, (4 if level == 1 else 0, 0), bold=level == 1)
        entry.paragraph_format.left_indent = Pt(14 * (level - 1))
        entry.paragraph_format.tab_stops.add_tab_stop(TEXT_WIDTH, WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
    document.styles.element.append(parse_xml(_TABLE))
    for language in document.styles.element.xpath("w:docDefaults//w:lang"):
        language.set(f"{{{language.nsmap['w']}}}val", "en-GB")
