"""Adding a picture to a draft's description of the system."""

from pathlib import PurePosixPath

from elicit.authoring.editing.content import QUESTIONNAIRE, Content, Place, file_digest, name_from
from elicit.errors import ElicitError, quote
from elicit.pictures import within_the_limits

PICTURES: Place = (*QUESTIONNAIRE, "system", "pictures")


def add_picture(content: Content, file: str, picture: bytes) -> None:
    """Its name holds a part of its digest, so it never replaces a picture that an earlier round showed."""
    try:
        picture = within_the_limits(picture)
    except ElicitError as error:
        raise ElicitError(f"{quote(file)} cannot be used as a picture. {error}", code=error.code) from None
    stem = name_from(PurePosixPath(file.replace("\\", "/")).stem, ())
    name = f"{stem}-{file_digest(picture)[:8]}{'.png' if picture[1:4] == b'PNG' else '.jpg'}"
    content.keep_file("files", name, picture)
    content.put(PICTURES, [*content.get(PICTURES, []), {"file": name}])


def move_up(content: Content, index: int) -> None:
    pictures = content.get(PICTURES)
    pictures.insert(index - 1, pictures.pop(index))
