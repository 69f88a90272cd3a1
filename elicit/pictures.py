"""A study's pictures: checking one, and making it fit to be shown.

A study keeps each picture as it was given. A phone's photograph may hold several images, lie on its side, and
record who took it and where. Office programs and browsers each treat such files in their own way.
"""

import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache

from PIL import ExifTags, Image

from elicit.errors import Code, ElicitError
from elicit.inputs import MEGABYTE

MAX_PICTURES = 30  # of one study, so that its archive can still be loaded
MAX_PICTURE_BYTES = 2 * MEGABYTE
MAX_PICTURE_PIXELS = 25_000_000
LONGEST_SIDE = 2000  # pixels, of a picture that has to be saved anew

_MAX_PIXELS_TO_SHRINK = 80_000_000
_PLAIN_MODES = ("1", "L", "LA", "P", "RGB", "RGBA")
_CAMERA_NOTES = frozenset({"exif", "xmp", "photoshop", "comment", "Raw profile type exif"})
_DAMAGED = (OSError, ValueError, SyntaxError, EOFError, Image.DecompressionBombError)
# What puts a picture upright, for each value of its EXIF orientation.
_TURNS = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}


def check_picture(content: bytes) -> None:
    with _opened(content, MAX_PICTURE_PIXELS) as image:
        image.load()


def within_the_limits(content: bytes) -> bytes:
    """The picture itself or, if a study cannot hold it, a smaller JPEG."""
    with _opened(content, _MAX_PIXELS_TO_SHRINK) as image:
        if len(content) <= MAX_PICTURE_BYTES and image.width * image.height <= MAX_PICTURE_PIXELS:
            image.load()
            return content
        small = _upright(image, LONGEST_SIDE).convert("RGBA")
    on_white = Image.alpha_composite(Image.new("RGBA", small.size, "white"), small).convert("RGB")
    for quality in (85, 60, 30):
        on_white.save(stream := io.BytesIO(), "JPEG", quality=quality)
        if stream.tell() <= MAX_PICTURE_BYTES:
            break
    return stream.getvalue()


@lru_cache(maxsize=64)  # every expert's workbook has the same pictures
def for_showing(content: bytes, *, widest: int | None = None, keep_notes: bool = False) -> bytes:
    """One upright PNG or JPEG, without the camera's notes. A picture that is one already is left as it is."""
    with _opened(content, MAX_PICTURE_PIXELS) as image:
        image.load()
        is_plain = (
            image.format in ("PNG", "JPEG")
            and image.mode in _PLAIN_MODES
            and (image.mode == "P" or "transparency" not in image.info)
            and not getattr(image, "is_animated", False)
            and _turn(image) is None
            and (keep_notes or _CAMERA_NOTES.isdisjoint(image.info))
            and image.width <= (widest or image.width)
        )
    return content if is_plain else saved_anew(content, widest or LONGEST_SIDE)[1]


def saved_anew(content: bytes, longest_side: int) -> tuple[str, bytes]:
    """The media type and the content of an upright copy, which holds nothing but the pixels."""
    with _opened(content, MAX_PICTURE_PIXELS) as image:
        kind = "png" if image.format == "PNG" else "jpeg"
        _upright(image, longest_side).save(stream := io.BytesIO(), kind, quality=90)
    return f"image/{kind}", stream.getvalue()


@contextmanager
def _opened(content: bytes, most_pixels: int) -> Iterator[Image.Image]:
    try:
        with Image.open(io.BytesIO(content), formats=["PNG", "JPEG"]) as image:
            if image.width * image.height > most_pixels:
                raise ValueError
            yield image
    except _DAMAGED:
        raise ElicitError(
            f"Save it as PNG or JPEG, with at most {most_pixels // 10**6} megapixels.",
            code=Code.UNREADABLE_FILE,
        ) from None


def _turn(image: Image.Image) -> Image.Transpose | None:
    with suppress(Exception):  # damaged notes fail in many ways, and the pixels are still good
        return _TURNS.get(image.getexif().get(ExifTags.Base.Orientation, 1))
    return None


def _upright(image: Image.Image, longest_side: int) -> Image.Image:
    image.draft(None, (longest_side, longest_side))  # a large JPEG is decoded at a fraction of its size
    turn = _turn(image)
    if image.mode.startswith("I"):  # 16 bits of grey, which a plain conversion would turn white
        image = image.point(lambda value: value / 257).convert("L")
    image = image.convert("RGBA" if image.has_transparency_data else "RGB")
    image.thumbnail((longest_side, longest_side))
    image.info.clear()
    return image if turn is None else image.transpose(turn)
