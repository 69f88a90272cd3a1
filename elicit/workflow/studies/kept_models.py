"""How a study keeps its model, with an analyst's own Open-PSA files."""

import base64
import re
from collections.abc import Mapping

from elicit.authoring.reading.model_files import zipped_files
from elicit.errors import Code, ElicitError
from elicit.risk import Model
from elicit.store.ledger import Ledger

# The stored model names its files in a comment, so each version of it, and each quantification, has its own.
_POINTER = "# Read from Open-PSA files, which are kept in format 1 as {}\n"


def keep_model(ledger: Ledger, model: Model, files: Mapping[str, bytes]) -> str:
    """Store a model with any Open-PSA files that it was read from, and return its key."""
    if not files:
        return ledger.keep_text(model.text())
    key = ledger.keep_text(base64.b64encode(zipped_files(files)).decode())
    return ledger.keep_text(_POINTER.format(key) + model.text())


def key_of_files(ledger: Ledger, model: str | None) -> str | None:
    found = re.match(_POINTER.format("([0-9a-f]{64})"), ledger.text(model) if model else "")
    return found[1] if found else None


def kept_zip(ledger: Ledger, model: str | None) -> bytes:
    """The Open-PSA files of one version of the study's model, as a zip."""
    if (key := key_of_files(ledger, model)) is None:
        raise ElicitError(
            "The study holds no Open-PSA files for this model: it was given as YAML, or added with release 0.1.0. "
            "Export it as .xml, or update the study with your own files.",
            code=Code.MISSING,
        )
    return base64.b64decode(ledger.text(key))
