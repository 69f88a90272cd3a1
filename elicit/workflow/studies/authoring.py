"""Starting a study's files: from the starter, from a bundled study, or drafted from a risk model."""

import tempfile
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from elicit.bundled import data_folder
from elicit.errors import Code, ElicitError, Fault, InputError, quote
from elicit.files.question_sheet import write_question_sheet
from elicit.inputs import read_bytes
from elicit.outputs import write_file
from elicit.risk import load_model
from elicit.risk.model import model_path
from elicit.workflow.studies.drafting import draft_questionnaire
from elicit.workflow.studies.model_files import (
    MODEL_FILES,
    MODEL_FOLDER,
    find_model,
    in_study_folder,
    own_files,
)
from elicit.workflow.studies.study_files import QUESTIONNAIRE_FILES, Source, find_folder, read_source
from elicit.yamlfile import MAX_BYTES, Document, confined_to, parse_document

_DRAFT_HEADER = """\
# A draft, made from the model's nodes and parameters. Before you send it out:
#   - reword each premise, so that it says which cases to picture;
#   - reword each text as a natural question, and explain its terms with an example;
#   - check the unit and the limits of each rate and quantity;
#   - describe the system, and run "elicit check" on this folder.
"""


@dataclass(frozen=True)
class Started:
    files: list[Path]
    questions: int
    notes: list[str]


def starter_files(*, spreadsheet: bool = False) -> dict[str, bytes]:
    folder = data_folder("questionnaires", "starter")
    files = {name: (folder / name).read_bytes() for name in ("questionnaire.yaml", "model.yaml")}
    if spreadsheet:
        data = parse_document(files.pop("questionnaire.yaml").decode(), "starter", "questionnaire").data
        files["questionnaire.xlsx"] = write_question_sheet(data)
    return files


def start_study(
    folder: Path, *, model: str | None = None, copy: str | None = None, spreadsheet: bool = False
) -> Started:
    """Write a study into a folder. No file that is there is ever replaced."""
    notes: list[str] = []
    if copy:
        if model or spreadsheet:
            raise ElicitError(
                "A copy of a study is always YAML, with its own model. Leave out the other options.",
                code=Code.CONFLICT,
            )
        source = read_source(copy)
        files = {"questionnaire.yaml": source.questionnaire.text.encode(), **source.pictures, **source.papers}
        if source.model:
            files |= in_study_folder(source.open_psa_files) or {"model.yaml": source.model.text().encode()}
        files |= _with_comments(find_folder(copy), files)
    elif model:
        files = _drafted(folder, model, spreadsheet, notes)
    else:
        files = starter_files(spreadsheet=spreadsheet)
    in_folder = any(name.startswith(f"{MODEL_FOLDER}/") for name in files)
    taken = [*files, *QUESTIONNAIRE_FILES, *([MODEL_FOLDER] if in_folder else [])]
    taken += MODEL_FILES if in_folder or set(files) & set(MODEL_FILES) else ()
    if present := [name for name in taken if (folder / name).exists()]:
        raise InputError(
            Fault(
                str(folder / present[0]),
                "The file exists, and was left as it is. Choose a new folder.",
                Code.DUPLICATE,
            )
        )
    for name, content in files.items():
        write_file(folder / name, content)
    return Started(
        [folder / name for name in files], len(read_source(folder.resolve()).questionnaire.questions), notes
    )


def _with_comments(folder: Path, names: Collection[str]) -> dict[str, bytes]:
    """Those of the YAML files that extend no other, as their author wrote them."""
    found: dict[str, bytes] = {}
    for name in ("questionnaire.yaml", "model.yaml"):
        if name in names and (folder / name).is_file():
            content = read_bytes(folder / name, MAX_BYTES)
            found |= {} if b"extends" in content.replace(b"\0", b"") else {name: content}
    return found


def _drafted(folder: Path, where: str, spreadsheet: bool, notes: list[str]) -> dict[str, bytes]:
    model, path = load_model(where), model_path(where)
    open_psa = own_files(path)
    draft = draft_questionnaire(model, is_open_psa=bool(open_psa))
    if not draft.data["tiers"]:
        message = "The model has no node or parameter, so there is nothing to ask. Give its numbers names."
        raise InputError(Fault(where, message, Code.MISSING))
    notes += draft.notes
    if spreadsheet:
        files = {"questionnaire.xlsx": write_question_sheet(draft.data)}
    else:
        files = {"questionnaire.yaml": (_DRAFT_HEADER + Document("draft", draft.data, {}).text()).encode()}
    present = find_model(folder) if folder.is_dir() else None
    if present and present.resolve() == path.resolve():
        return files
    return files | (in_study_folder(open_psa) or {"model.yaml": model.text().encode()})


def read_uploaded(files: Mapping[str, bytes]) -> Source:
    """A study from files that came with no folder. Its faults name the files as they were uploaded."""
    with tempfile.TemporaryDirectory() as root:
        folder = Path(root).resolve() / "study"
        names: dict[str, str] = {}
        for uploaded, content in files.items():
            name = _role_of(PurePosixPath(uploaded.replace("\\", "/")).name)
            if name in names or not name.isprintable() or PurePosixPath(name).name.startswith("."):
                raise ElicitError(
                    f"{quote(uploaded)} cannot be placed. Upload one questionnaire, one model, pictures and PDFs.",
                    code=Code.UNSUPPORTED,
                )
            names[name] = uploaded
            write_file(folder / name, content)

        if len(models := {name.partition("/")[0] for name in names} & {MODEL_FOLDER, *MODEL_FILES}) > 1:
            listed = [names[name] for name in names if name.partition("/")[0] in models]
            raise ElicitError(
                f"There is more than one model among {', '.join(listed)}. Upload only one.",
                code=Code.DUPLICATE,
            )

        def shown(text: str) -> str:
            for name, uploaded in names.items():
                text = text.replace(str(folder / name), uploaded)
            return text.replace(str(folder / MODEL_FOLDER), "The model").replace(str(folder), "The upload")

        def as_uploaded(faults: tuple[Fault, ...]) -> tuple[Fault, ...]:
            return tuple(replace(fault.reworded(shown), place=shown(fault.place)) for fault in faults)

        try:
            with confined_to(folder):
                source = read_source(folder)
        except InputError as error:
            raise InputError(*as_uploaded(error.faults)) from None
        return replace(source, warnings=as_uploaded(source.warnings))


def _role_of(name: str) -> str:
    """A browser saves a second download as "model (1).yaml", and people rename their spreadsheets."""
    suffix = PurePosixPath(name).suffix.lower()
    if suffix in (".xlsx", ".xls", ".ods"):
        return f"questionnaire{suffix}"
    if suffix == ".zip":
        return "model.zip"
    if suffix in (".xml", ".opsa", ".gz"):
        return f"{MODEL_FOLDER}/{name}"  # it keeps its name, by which another file may include it
    roles = [role for role in ("questionnaire", "model") if role in name.lower()]
    return f"{roles[0]}.yaml" if suffix in (".yaml", ".yml") and len(roles) == 1 else name
