"""What a new draft starts from: nothing, or an uploaded model."""

import tempfile
from collections.abc import Mapping
from pathlib import Path, PurePosixPath

from elicit.authoring.editing import typed
from elicit.authoring.editing.content import MODEL, QUESTIONNAIRE, Content
from elicit.authoring.reading.model_files import own_files
from elicit.authoring.reading.shown_names import with_names
from elicit.errors import Code, ElicitError, InputError, quote
from elicit.outputs import write_file
from elicit.risk import load_model
from elicit.study.schema import FORMAT
from elicit.yamlfile import confined_to, parse_document


def from_nothing(title: str) -> Content:
    return Content({"questionnaire": {"format": FORMAT, "title": typed.read_text(title[:120]), "tiers": {}}})


def from_model(title: str, files: Mapping[str, bytes]) -> Content:
    take_model(content := from_nothing(title), files)
    content.put((*QUESTIONNAIRE, "title"), str(content.get((*MODEL, "title"), title))[:120].strip())
    content.put(
        (*QUESTIONNAIRE, "system", "text"), typed.read_text(str(content.get((*MODEL, "description"), "")))
    )
    return content


def take_model(content: Content, files: Mapping[str, bytes]) -> None:
    """Put an uploaded model in the place of the draft's. Only Open-PSA may come as several files."""
    if not files:
        raise ElicitError("No file is chosen yet. Drop the model in the field above.", code=Code.NO_FILE)
    with tempfile.TemporaryDirectory() as root:
        folder = Path(root).resolve() / "model"
        for uploaded, held in files.items():
            name = PurePosixPath(uploaded.replace("\\", "/")).name
            is_open_psa = name.lower().endswith((".xml", ".opsa", ".gz"))
            if not name.isprintable() or name[:1] in ("", ".") or (len(files) > 1 and not is_open_psa):
                raise ElicitError(
                    f"{quote(uploaded)} cannot be used with these files. Upload one model, or the files of "
                    "one Open-PSA model.",
                    code=Code.UNSUPPORTED,
                )
            write_file(file := folder / name, held)
        path = folder if len(files) > 1 else file
        try:
            with confined_to(folder):
                model, open_psa = load_model(path), own_files(path)
        except InputError as error:
            names = {each: each.name for each in folder.iterdir()}
            faults = (with_names(fault, names, {folder: "The model"}) for fault in error.faults)
            raise InputError(*faults) from None
    content.put(MODEL, parse_document(model.text(), "model", "model").data)
    content.put(("open_psa",), None)
    for name, held in sorted(open_psa.items()):
        content.keep_file("open_psa", name, held)
