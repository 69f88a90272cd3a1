"""A figure's picture as the content of an image file."""

import io
from typing import Any

from PIL import Image, ImageOps

from elicit.report import drawings
from elicit.report.charts.pictures import as_png, as_svg
from elicit.report.charts.ranges import WIDTH
from elicit.report.document.content import Picture
from elicit.report.formatting import printable

_MOST_PIXELS = 1600


def _drawable(part: Any) -> Any:
    """A control code in a label would make the whole picture unreadable."""
    if isinstance(part, dict):
        return {key: _drawable(each) for key, each in part.items()}
    if isinstance(part, list):
        return [_drawable(each) for each in part]
    return printable(part) if isinstance(part, str) and not part.isprintable() else part


def _saved_anew(content: bytes) -> tuple[str, bytes]:
    """At the size of a page, and without the names and places that a camera records."""
    with Image.open(io.BytesIO(content)) as given:
        kind = "png" if given.format == "PNG" else "jpeg"
        image = ImageOps.exif_transpose(given).convert("RGBA" if kind == "png" else "RGB")
    image.thumbnail((_MOST_PIXELS, _MOST_PIXELS))
    image.info.clear()
    image.save(stream := io.BytesIO(), kind, quality=90)
    return f"image/{kind}", stream.getvalue()


def for_a_browser(picture: Picture) -> tuple[str, bytes]:
    """The media type and the content."""
    if isinstance(picture, bytes):
        return _saved_anew(picture)
    if isinstance(picture, drawings.Figure):
        return "image/svg+xml", picture.svg.encode()
    return "image/svg+xml", as_svg(_drawable(picture), WIDTH)


def as_pixels(picture: Picture) -> bytes:
    """PNG or JPEG, which every version of Word shows."""
    if isinstance(picture, bytes):
        return _saved_anew(picture)[1]
    return picture.png() if isinstance(picture, drawings.Figure) else as_png(_drawable(picture), WIDTH)
