"""A strip of the panel's spread, as a picture of about a kilobyte.

A chart would be drawn differently by each office program. The picture holds no words, so it suits any language.
"""

import io
from functools import cache, lru_cache

from openpyxl.drawing.image import Image as SheetImage
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, OneCellAnchor, SpreadsheetDrawing
from openpyxl.drawing.xdr import XDRPositiveSize2D
from PIL import Image, ImageDraw, ImageFont

from elicit.files.workbook.page import Page
from elicit.study.spread import Scale, Strip

HEIGHT = 46  # pixels
ROW_HEIGHT = 37  # points
FILL = "F1F6FA"

_SHARPNESS = 2  # drawn at twice the size, for print and for fine screens
_MARGIN = 12
_PIXELS_PER_WIDTH = 7
_PIXEL = 9525  # in the unit of a workbook's drawings
_PALETTE = bytes.fromhex(f"{FILL} 55626E A9C6D9 1F4E6B C8501A FFFFFF")
_GROUND, _AXIS, _HALF, _MEDIAN, _OWN, _EDGE = range(6)


def add_strip(page: Page, column: int, span: int, strip: Strip, scale: Scale) -> None:
    """Put the picture over these columns of the current row."""
    width = round(sum(page.widths[column : column + span]) * _PIXELS_PER_WIDTH) - 4
    image = SheetImage(io.BytesIO(_drawn(strip, scale, width)))
    # openpyxl has no public way to describe a picture to a screen reader.
    frame = SpreadsheetDrawing()._picture_frame(len(page.sheet._images) + 1)  # type: ignore[attr-defined]
    frame.nvPicPr.cNvPr.descr = strip.description
    image.anchor = OneCellAnchor(
        AnchorMarker(column, 2 * _PIXEL, page.row - 1, _PIXEL),
        XDRPositiveSize2D(width * _PIXEL, HEIGHT * _PIXEL),
        pic=frame,
    )
    page.sheet.add_image(image)


@cache
def _font() -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    return ImageFont.load_default(12 * _SHARPNESS)


@lru_cache(maxsize=256)  # many questions share a scale, and its numbers take most of the time
def _axis(scale: Scale, width: int) -> Image.Image:
    picture = Image.new("P", (width * _SHARPNESS, HEIGHT * _SHARPNESS), _GROUND)
    picture.putpalette(_PALETTE)
    pen = ImageDraw.Draw(picture)
    pen.line(_points(width, (0, 0, 27), (1, 0, 27)), _AXIS, _SHARPNESS)
    for place, text in scale.ticks:
        top, (x, y) = _points(width, (place, 0, 27), (place, 0, 31))
        pen.line([top, (x, y)], _AXIS, _SHARPNESS)
        length = pen.textlength(text, _font())
        pen.text((min(max(x - length / 2, 0), picture.width - length), y), text, _AXIS, _font())
    return picture


def _points(width: int, *points: tuple[float, float, float]) -> list[tuple[float, float]]:
    """Each is a place on the scale, the pixels to the right of it, and the pixels from the top."""
    return [
        ((_MARGIN + place * (width - 2 * _MARGIN) + right) * _SHARPNESS, down * _SHARPNESS)
        for place, right, down in points
    ]


def _drawn(strip: Strip, scale: Scale, width: int) -> bytes:
    picture = _axis(scale, width).copy()
    pen = ImageDraw.Draw(picture)
    pen.rectangle(_points(width, (strip.q1, -1, 7), (strip.q3, 1, 21)), _HALF, _MEDIAN)
    pen.rectangle(_points(width, (strip.median, -1.5, 2), (strip.median, 1.5, 26)), _MEDIAN)
    if (own := strip.own) is not None:
        corners = _points(width, (own, -7, 14), (own, 0, 7), (own, 7, 14), (own, 0, 21))
        pen.polygon(corners, _OWN, _EDGE)
    picture.save(stream := io.BytesIO(), "PNG", bits=4)
    return stream.getvalue()
