"""A figure's picture as the content of an image file."""

from elicit.pictures import saved_anew
from elicit.report import drawings
from elicit.report.charts.pictures import as_png, as_svg
from elicit.report.charts.ranges import WIDTH
from elicit.report.document.content import Picture

_MOST_PIXELS = 1600


def for_a_browser(picture: Picture) -> tuple[str, bytes]:
    """The media type and the content."""
    if isinstance(picture, bytes):
        return saved_anew(picture, _MOST_PIXELS)
    if isinstance(picture, drawings.Figure):
        return "image/svg+xml", picture.svg.encode()
    return "image/svg+xml", as_svg(picture, WIDTH)


def as_pixels(picture: Picture) -> bytes:
    """PNG or JPEG, which every version of Word shows."""
    if isinstance(picture, bytes):
        return saved_anew(picture, _MOST_PIXELS)[1]
    return picture.png() if isinstance(picture, drawings.Figure) else as_png(picture, WIDTH)
