"""A figure's picture as the content of an image file."""

from typing import Any

from elicit.pictures import saved_anew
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


def for_a_browser(picture: Picture) -> tuple[str, bytes]:
    """The media type and the content."""
    if isinstance(picture, bytes):
        return saved_anew(picture, _MOST_PIXELS)
    if isinstance(picture, drawings.Figure):
        return "image/svg+xml", picture.svg.encode()
    return "image/svg+xml", as_svg(_drawable(picture), WIDTH)


def as_pixels(picture: Picture) -> bytes:
    """PNG or JPEG, which every version of Word shows."""
    if isinstance(picture, bytes):
        return saved_anew(picture, _MOST_PIXELS)[1]
    return picture.png() if isinstance(picture, drawings.Figure) else as_png(_drawable(picture), WIDTH)
