"""Starting a study's files: from the starter, from a bundled study, or drafted from a model or a table."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

from elicit.authoring.reading.model_files import (
    MODEL_FILES,
    MODEL_FOLDER,
    find_model,
    in_study_folder,
    own_files,
)
from elicit.authoring.reading.study_files import (
    QUESTIONNAIRE_FILES,
    STUDY_WORKBOOK,
    STUDY_WORKBOOKS,
    find_folder,
    read_bundled,
    read_source,
)
from elicit.authoring.reading.study_files import read_uploaded as read_uploaded
from elicit.authoring.reading.uploads import holds_only_a_model
from elicit.authoring.starting.drafting import draft_questionnaire
from elicit.authoring.starting.from_table import Table, TableDraft, draft_from_table
from elicit.bundled import data_folder
from elicit.errors import Channel, Code, ElicitError, Fault, InputError
from elicit.files.question_sheet import write_question_sheet, write_study_workbook
from elicit.inputs import read_bytes
from elicit.outputs import write_file
from elicit.risk import Model, load_model
from elicit.risk.engine.compiled import origin_of
from elicit.risk.formats.finding import is_workbook, model_path
from elicit.risk.formats.workbook.writing import template_model, workbook_bytes
from elicit.study.questionnaire import Questionnaire
from elicit.tables.cells import MAX_FILE_BYTES
from elicit.yamlfile import MAX_BYTES, Document, parse_document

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


def as_workbook(
    questionnaire: Questionnaire, model: Model | None, pictures: Mapping[str, bytes], version: str = ""
) -> bytes:
    data = parse_document(questionnaire.text, "questionnaire", "questionnaire").data
    return write_study_workbook(data, model, pictures, version)


def study_template() -> bytes:
    """A small working study in one workbook, to change into one's own."""
    return as_workbook(read_bundled("starter").questionnaire, template_model(), {})


def model_template() -> bytes:
    return workbook_bytes(template_model())


def start_study(
    folder: Path,
    *,
    model: str | None = None,
    copy: str | None = None,
    spreadsheet: bool = False,
    workbook: bool = False,
    reused: Collection[str] = (),
) -> Started:
    """Write a study into a folder. No file that is there is ever replaced.

    With `spreadsheet`, the questionnaire is a workbook. With `workbook`, the whole study is one. A draft
    has no question for the inputs that are `reused` from an earlier study.
    """
    notes: list[str] = []
    if copy and model:
        raise ElicitError(
            "A copy of a study has its own model. Name either a study to copy or a model, but not both.",
            code=Code.CONFLICT,
        )
    if copy:
        files = _copied(copy, spreadsheet, workbook)
    elif model:
        files = _drafted(folder, model, spreadsheet, workbook, notes, reused)
    else:
        files = {STUDY_WORKBOOK: study_template()} if workbook else starter_files(spreadsheet=spreadsheet)
    return _written(folder, files, notes)


def start_from_table(
    folder: Path, table: Table, *, model: str | None = None, spreadsheet: bool = False, workbook: bool = False
) -> tuple[Started, TableDraft]:
    """Like `start_study`, with the questions of a table of answers."""
    loaded = load_model(model) if model else None
    draft = draft_from_table(table, loaded)
    if workbook:
        files = {STUDY_WORKBOOK: write_study_workbook(draft.data, loaded, {})}
    elif spreadsheet:
        files = {"questionnaire.xlsx": write_question_sheet(draft.data)}
    else:
        files = {"questionnaire.yaml": draft.text.encode()}
    if model and loaded and not workbook:
        files |= _model_files(folder, model_path(model), loaded)
    notes = [*draft.notes, *(each.message for each in draft.people)]
    return _written(folder, files, [each.on(Channel.TERMINAL) for each in notes]), draft


def _written(folder: Path, files: Mapping[str, bytes], notes: list[str]) -> Started:
    in_folder = any(name.startswith(f"{MODEL_FOLDER}/") for name in files)
    taken = [*files, *QUESTIONNAIRE_FILES, *STUDY_WORKBOOKS, *([MODEL_FOLDER] if in_folder else [])]
    taken += MODEL_FILES if STUDY_WORKBOOK in files or in_folder or set(files) & set(MODEL_FILES) else ()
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


def _copied(where: str, spreadsheet: bool, workbook: bool) -> dict[str, bytes]:
    source = read_source(where)
    if workbook:
        return {
            STUDY_WORKBOOK: as_workbook(source.questionnaire, source.model, source.pictures),
            **source.papers,
        }
    if spreadsheet:
        data = parse_document(source.questionnaire.text, "questionnaire", "questionnaire").data
        files = {"questionnaire.xlsx": write_question_sheet(data, source.pictures), **source.papers}
    else:
        files = {"questionnaire.yaml": source.questionnaire.text.encode(), **source.pictures, **source.papers}
    if source.model:
        files |= in_study_folder(source.open_psa_files) or {"model.yaml": source.model.text().encode()}
    is_one_file = Path(where).is_file() and Path(where).name.lower() not in QUESTIONNAIRE_FILES
    return files if is_one_file else files | _with_comments(find_folder(where), files)


def _with_comments(folder: Path, names: Collection[str]) -> dict[str, bytes]:
    """Those of the YAML files that extend no other, as their author wrote them."""
    found: dict[str, bytes] = {}
    for name in ("questionnaire.yaml", "model.yaml"):
        if name in names and (folder / name).is_file():
            content = read_bytes(folder / name, MAX_BYTES)
            found |= {} if b"extends" in content.replace(b"\0", b"") else {name: content}
    return found


def _drafted(
    folder: Path, where: str, spreadsheet: bool, workbook: bool, notes: list[str], reused: Collection[str]
) -> dict[str, bytes]:
    model, path = load_model(where), model_path(where)
    draft = draft_questionnaire(model, is_open_psa=bool(own_files(path)), fed=reused)
    if reused and not draft.data["tiers"]:
        message = "The earlier study has set every input that experts should set, so nothing is left to ask."
        raise InputError(Fault(where, message, Code.MISSING))
    if reused:
        draft.data["reused"] = list(reused)
    if not draft.data["tiers"]:
        message = (
            "The model has no node or parameter, so there is nothing to ask. Turn the numbers that experts "
            "should estimate into named parameters."
        )
        raise InputError(Fault(where, message, Code.MISSING))
    notes += [*draft.notes, *map(str, origin_of(model).left_out)]
    if workbook:
        return {STUDY_WORKBOOK: write_study_workbook(draft.data, model, {})}
    if spreadsheet or is_workbook(path):
        files = {"questionnaire.xlsx": write_question_sheet(draft.data)}
    else:
        files = {"questionnaire.yaml": (_DRAFT_HEADER + Document("draft", draft.data, {}).text()).encode()}
    return files | _model_files(folder, path, model)


def _model_files(folder: Path, path: Path, model: Model) -> dict[str, bytes]:
    present = find_model(folder) if folder.is_dir() else None
    if present and present.resolve() == path.resolve():
        return {}
    if is_workbook(path):
        content = read_bytes(path, MAX_FILE_BYTES)
        own = {f"model{path.suffix.lower()}": content}
        return own if holds_only_a_model(content) else {"model.xlsx": workbook_bytes(model)}
    return in_study_folder(own_files(path)) or {"model.yaml": model.text().encode()}
