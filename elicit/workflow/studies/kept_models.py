"""How a study keeps its model, with an analyst's own Open-PSA files."""

import base64
import io
import re
import zipfile
from collections.abc import Mapping, Sequence

from elicit.authoring.reading.model_files import zipped_files
from elicit.errors import Code, ElicitError, Fault
from elicit.inputs import unpack
from elicit.risk import Model
from elicit.risk.engine.compiled import origin_of
from elicit.risk.formats.left_out import as_comments
from elicit.risk.model.wording import YAML
from elicit.store.ledger import Ledger
from elicit.workflow.core.loading import model_of

# The stored model names its files in a comment, so each version of it, and each quantification, has its own.
_POINTER = "# Read from Open-PSA files, which are kept in format 1 as {}\n"


def keep_model(ledger: Ledger, model: Model, files: Mapping[str, bytes], left_out: Sequence[Fault]) -> str:
    """Store a model with any Open-PSA files that it was read from, and with what reading left out. Return its key."""
    text = model.text()
    origin, before = origin_of(model), model_of(ledger)
    # The stored text, uploaded again, lacks the same things. A stored model that stands in for a workbook has its
    # `left_out` already, and then what that workbook leaves out counts.
    if before and origin.wording is YAML and not origin.left_out and before.text() == text:
        left_out = origin_of(before).left_out
    text += as_comments(left_out)
    if not files:
        return ledger.keep_text(text)
    key = ledger.keep_text(base64.b64encode(zipped_files(files)).decode())
    return ledger.keep_text(_POINTER.format(key) + text)


def still_left_out(ledger: Ledger, earlier: str | None, model: Model) -> tuple[Fault, ...]:
    """What was left out of the `earlier` version, from which the editor or a downloaded workbook made `model`.

    It is taken to be mended once the model has gained a part.
    """
    if not (earlier and (before := model_of(ledger, earlier))):
        return ()
    return origin_of(before).left_out if _parts(model) <= _parts(before) else ()


def _parts(model: Model) -> set[str]:
    return {*model.nodes, *model.gates, *model.parameters, *model.sequences, *model.metrics, *model.options}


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


def open_psa_files(ledger: Ledger) -> dict[str, bytes]:
    """Those of the study's present model, if it has any."""
    if not key_of_files(ledger, ledger.study.model):
        return {}
    with zipfile.ZipFile(io.BytesIO(kept_zip(ledger, ledger.study.model))) as archive:
        return {name: unpack(archive, name) for name in sorted(archive.namelist())}
