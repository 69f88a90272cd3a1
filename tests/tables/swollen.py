"""Small spreadsheets that unpack to a great deal. Each is made with a `count` of the thing that swells it."""

import io
import struct
import zipfile
from string import ascii_uppercase

MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
LINK = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
ROW = "<row><c><v>7</v></c></row>"


def zipped(parts):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def xlsx(rows=ROW, *, after="", styles="", strings="", names="", sheets=1, book="", head="", **more):
    def links(**targets):
        each = (
            f'<Relationship Id="{kind}" Type="{LINK}/{kind}" Target="{to}"/>' for kind, to in targets.items()
        )
        return f"<Relationships>{''.join(each)}</Relationships>"

    listed = '<sheet name="S" r:id="worksheet"/>' * sheets
    return zipped(
        {
            "_rels/.rels": links(officeDocument="xl/workbook.xml"),
            "xl/_rels/workbook.xml.rels": links(
                worksheet="s.xml", styles="styles.xml", sharedStrings="/xl/t.xml"
            ),
            "xl/workbook.xml": f'<workbook {MAIN} xmlns:r="{LINK}">{book}<sheets>{listed}</sheets>{names}</workbook>',
            "xl/styles.xml": f"<styleSheet {MAIN}>{styles}</styleSheet>",
            "xl/t.xml": f"<sst {MAIN}>{strings}</sst>",
            "xl/s.xml": f"{head}<worksheet {MAIN}><sheetData>{rows}</sheetData>{after}</worksheet>",
            **more,
        }
    )


def ods(cells, rows=1, sheets=1):
    spaces = " ".join(
        f'xmlns:{name[:2]}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    sheet = f'<ta:table><ta:table-row ta:number-rows-repeated="{rows}">{cells}</ta:table-row></ta:table>'
    content = f"<of:document-content {spaces}>{sheet * sheets}</of:document-content>"
    return zipped({"mimetype": "", "META-INF/manifest.xml": "", "content.xml": content})


def text_cell(content, repeats=1):
    return f'<ta:table-cell ta:number-columns-repeated="{repeats}"><te:p>{content}</te:p></ta:table-cell>'


def record(kind, content=b""):
    return struct.pack("<HH", kind, len(content)) + content


def number(row, column):
    return record(0x27E, struct.pack("<HHHi", row, column, 0, 7 << 2 | 2))


def xls(cells=None, *, head=b"", sheets=1):
    """A compound file with sectors of 64 KB, so that one of them holds the whole table of sectors."""
    start, sheet = (record(0x809, struct.pack("<HH12x", 0x600, kind)) for kind in (5, 16))
    start += record(0xE0, bytes(20)) + head
    listed = record(0x85, struct.pack("<iH", len(start) + 13 * sheets + 4, 0) + b"\x01\x00S")
    stream = start + listed * sheets + record(10) + sheet + (cells or number(0, 0)) + record(10)
    size = 65536
    count = len(stream) // size + 1

    def entry(name, kind, child, first, length):
        written = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBx3i36xii4x", written, len(written), kind, -1, -1, child, first, length)

    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16x5H10x8i109i", 62, 3, 0xFFFE, 16, 6, 1, 1, 0, 4096, -2, 0, -2, 0, 0, *[-1] * 108
    )
    chains = struct.pack(f"<{count + 2}i", -3, -2, *range(3, count + 2), -2).ljust(size, b"\xff")
    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, count * size)
    return header + chains + directory.ljust(size, b"\0") + stream.ljust(count * size, b"\0")


def _shared(count):
    rows = f"""<row>{'<c t="s"><v>0</v></c>' * 1000}</row>""" * (count // 1000)
    return xlsx(rows, strings=f"<si><t>{'a ' * 16_000}</t></si>")


def _addressed(row):
    """As a spreadsheet program writes it."""
    cells = (f'<c r="{letter}{row}"><v>{row * ord(letter) % 97}</v></c>' for letter in ascii_uppercase)
    return f'<row r="{row}">{"".join(cells)}</row>'


# For each: how it is made, the count that fills it to the limit of its size, and a smaller one that is still refused.
SWOLLEN = {
    "xlsx, styles": (lambda n: xlsx(styles=f"<cellXfs>{'<xf/>' * n}</cellXfs>"), 19_000_000, 100_001),
    "xlsx, fonts": (lambda n: xlsx(styles=f"<fonts>{'<font/>' * n}</fonts>"), 14_000_000, None),
    "xlsx, empty cells in one row": (lambda n: xlsx(f"<row>{'<c/>' * n}</row>"), 24_000_000, 16_385),
    "xlsx, one cell again and again": (
        lambda n: xlsx("<row>" + '<c r="A1"/>' * n + "</row>"),
        9_000_000,
        None,
    ),
    "xlsx, empty cells in many rows": (
        lambda n: xlsx(f"<row>{'<c/>' * 1000}</row>" * (n // 1000)),
        24_000_000,
        None,
    ),
    "xlsx, numbers": (lambda n: xlsx(f"<row>{'<c><v>1</v></c>' * 10}</row>" * n), 499_000, None),
    "xlsx, formulas": (lambda n: xlsx(f"<row>{'<c><f/><v>1</v></c>' * 10}</row>" * n), 480_000, None),
    "xlsx, empty rows": (lambda n: xlsx("<row/>" * n), 16_000_000, None),
    "xlsx, far cells": (lambda n: xlsx('<row><c r="XFD1"><v>1</v></c></row>' * n), 2_000_000, 400),
    "xlsx, shared texts": (lambda n: xlsx(strings="<si><t>ab</t></si>" * n), 5_000_000, None),
    "xlsx, wide texts": (lambda n: xlsx(strings=f"<si><t>\U0001f600{'a' * 9999}</t></si>" * n), 9900, None),
    "xlsx, one long text": (lambda n: xlsx(strings=f"<si><t>{'a' * n}</t></si>"), 99_000_000, 1_000_001),
    "xlsx, one text in all cells": (_shared, 4_000_000, 4000),
    "xlsx, merged ranges": (lambda n: xlsx(after='<mergeCell ref="A1:Z999999"/>' * n), 3_000_000, None),
    "xlsx, defined names": (
        lambda n: xlsx(names='<definedName name="a">A1</definedName>' * n),
        2_500_000,
        None,
    ),
    "xlsx, sheets": (lambda n: xlsx(sheets=n), 2_500_000, 1001),
    "xlsx, one part as many sheets": (lambda n: xlsx(after=" " * n, sheets=1000), 99_000_000, 1_000_000),
    "xlsx, parts": (lambda n: xlsx(**dict.fromkeys(map(str, range(n)), "")), 250_000, 20_001),
    "xlsx, nesting": (lambda n: xlsx("<a>" * n + "</a>" * n), 14_000_000, 100_000),
    "xlsx, one long tag": (lambda n: xlsx(f'<row a="{"a" * n}"/>'), 99_000_000, 3_000_000),
    "xlsx, names of attributes": (
        lambda n: xlsx("".join(f'<row a{i}=""/>' for i in range(n))),
        4_000_000,
        30_000,
    ),
    "ods, repeated cells": (lambda n: ods(text_cell("a", n)), 2_000_000_000, 16_385),
    "ods, repeated rows": (lambda n: ods(text_cell("a", 16_000), n), 2_000_000_000, 400),
    "ods, repeated text": (lambda n: ods(text_cell("a " * 100_000, 10), n), 400_000, 60),
    "ods, empty cells in one row": (lambda n: ods("<ta:table-cell/>" * n), 6_000_000, None),
    "ods, spaces": (lambda n: ods(text_cell('<te:s te:c="100"/>' * n)), 5_000_000, 10_001),
    "ods, sheets": (lambda n: ods("", sheets=n), 1_000_000, 1001),
    "xls, styles": (lambda n: xls(head=record(0xE0, bytes(20)) * n), 1_000_000, 20_001),
    "xls, merged ranges": (
        lambda n: xls(record(0xE5, struct.pack("<H", 1000) + b"\1\1" * 4000) * n),
        3000,
        None,
    ),
    "xls, far cells": (lambda n: xls(b"".join(number(row, 255) for row in range(n))), 65_536, 20_000),
    "xls, empty records": (lambda n: xls(record(0) * n), 6_000_000, None),
    "xls, sheets": (lambda n: xls(sheets=n), 1_000_000, 1001),
}

# The largest that is still read. Its time grows with the cells that it really holds.
FULL = {"xlsx, a real sheet of 100 MB": lambda: xlsx("".join(map(_addressed, range(1, 135_000))))}
