"""Adding a picture to a draft's description of the system."""

import io
from pathlib import PurePosixPath

from PIL import Image, ImageOps

from elicit.errors import Code, ElicitError, quote
from elicit.workflow.drafts.content import QUESTIONNAIRE, Content, Place, file_digest, name_from
from elicit.workflow.studies.study_files import MAX_PICTURE_BYTES, MAX_PICTURE_PIXELS

PICTURES: Place = (*QUESTIONNAIRE, "system", "pictures")
LONGEST_SIDE = 2000  # pixels, of a picture that had to be made smaller
_MOST_PIXELS = 80_000_000


def add_picture(content: Content, file: str, picture: bytes) -> None:
    """Its name holds a part of its digest, so it never replaces a picture that an earlier round showed."""
    picture = _within_the_limits(file, picture)
    stem = name_from(PurePosixPath(file.replace("\\", "/")).stem, ())
    name = f"{stem}-{file_digest(picture)[:8]}{'.png' if picture[1:4] == b'PNG' else '.jpg'}"
    content.keep_file("files", name, picture)
    content.put(PICTURES, [*content.get(PICTURES, []), {"file": name}])


def move_up(content: Content, index: int) -> None:
    pictures = content.get(PICTURES)
    pictures.insert(index - 1, pictures.pop(index))


def _within_the_limits(file: str, picture: bytes) -> bytes:
    """A photograph from a phone is too large as it is."""
    try:
        with Image.open(io.BytesIO(picture), formats=["PNG", "JPEG"]) as image:
            if (pixels := image.width * image.height) > _MOST_PIXELS:
                raise ValueError
            if len(picture) <= MAX_PICTURE_BYTES and pixels <= MAX_PICTURE_PIXELS:
                image.load()
                return picture
            image.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
            upright = ImageOps.exif_transpose(image).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise ElicitError(
            f"{quote(file)} cannot be used as a picture. Save it as PNG or JPEG, with at most "
            f"{_MOST_PIXELS // 10**6} megapixels.",
            code=Code.UNREADABLE_FILE,
        ) from None
    on_white = Image.alpha_composite(Image.new("RGBA", upright.size, "white"), upright).convert("RGB")
    for quality in (85, 60, 30):
        on_white.save(stream := io.BytesIO(), "JPEG", quality=quality)
        if stream.tell() <= MAX_PICTURE_BYTES:
            break
    return stream.getvalue()
