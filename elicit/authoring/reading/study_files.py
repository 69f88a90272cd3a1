"""Reading a study's files, and finding every fault in them."""

import re
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cache
from pathlib import Path

from elicit.analysis.inputs.adjustments import PathFault, resolve_adjustments
from elicit.analysis.inputs.former_feeds import without_former_feeds
from elicit.analysis.settings import flag_rules
from elicit.authoring.reading.cut_texts import cut_text_warnings
from elicit.authoring.reading.feed_checks import feed_faults, feed_warnings, unfed_nodes
from elicit.authoring.reading.implied_feeds import with_implied_feeds
from elicit.authoring.reading.index_checks import index_faults
from elicit.authoring.reading.model_files import MODEL_FOLDER, find_model, loose_files, named_files, own_files
from elicit.authoring.reading.paper_files import read_papers
from elicit.authoring.reading.shown_names import with_names
from elicit.authoring.reading.uploads import (
    MAX_ZIP_BYTES,
    holds_only_a_model,
    is_archive,
    is_zipped_study,
    placed,
)
from elicit.bundled import bundled_files
from elicit.errors import Code, ElicitError, Fault, InputError, Remedy, quote, sentences, some, suggest
from elicit.files.question_sheet import read_question_sheets, version_in
from elicit.inputs import MEGABYTE, find_file, read_bytes
from elicit.outputs import write_file
from elicit.pictures import MAX_PICTURE_BYTES, MAX_PICTURES, check_picture
from elicit.risk import Model, compare, load_model
from elicit.risk.analyses.oddities import negative_consequences, repeated_frequencies
from elicit.risk.engine.compiled import build_model, origin_of, with_left_out
from elicit.risk.formats.finding import WORKBOOK_SUFFIXES, Format, format_of, is_open_psa, is_workbook
from elicit.risk.formats.workbook.layout import is_model_sheet
from elicit.risk.formats.workbook.reading import holds_model, is_unused, read_model, unread_sheets
from elicit.risk.model.wording import WORKBOOK
from elicit.stats import FlagRules
from elicit.stats.pooling_methods import METHODS
from elicit.study.loading import build
from elicit.study.questionnaire import Questionnaire
from elicit.study.translation.checking import language_warnings
from elicit.tables.cells import MAX_FILE_BYTES, Sheet
from elicit.tables.spreadsheets import read_sheets
from elicit.yamlfile import Document, KeyPath, confined_to, read_document

_STAND_IN = 0.1
QUESTIONNAIRE_FILES = tuple(f"questionnaire{suffix}" for suffix in (".yaml", ".yml", *WORKBOOK_SUFFIXES))
STUDY_WORKBOOKS = tuple(f"study{suffix}" for suffix in WORKBOOK_SUFFIXES)
STUDY_WORKBOOK = STUDY_WORKBOOKS[0]


@dataclass(frozen=True)
class Source:
    name: str
    questionnaire: Questionnaire
    model: Model | None
    pictures: Mapping[str, bytes]
    warnings: tuple[Fault, ...] = ()  # what may be a mistake, but does not stop the study
    open_psa_files: Mapping[str, bytes] = field(default_factory=dict)  # if the model was read from any
    papers: Mapping[str, bytes] = field(default_factory=dict)  # the PDFs that the questionnaire names
    left_out: tuple[Fault, ...] = ()  # those of the warnings that say what never reached the model
    # The version of a stored study that they were written from. It is empty for a workbook that names none.
    made_from: str | None = None
    # The model's renamed inputs, by their names in that version. None if that is not known.
    renamed: Mapping[str, str] | None = None


@cache
def bundled_titles() -> dict[str, str]:
    files = bundled_files("questionnaire.yaml")
    return {name: str(read_document(file, "questionnaire").data["title"]) for name, file in files.items()}


def read_bundled(name: str) -> Source:
    return read_source(bundled_files("questionnaire.yaml")[name].parent)


def find_folder(where: str | Path) -> Path:
    """A folder, or a bundled study's. A folder of that name that holds a questionnaire comes first."""
    folder, bundled = Path(where), bundled_files("questionnaire.yaml")
    if folder.is_file() and folder.name.lower() in QUESTIONNAIRE_FILES:
        return folder.parent
    if str(where) in bundled and not named_files(folder, (*QUESTIONNAIRE_FILES, *STUDY_WORKBOOKS)):
        return bundled[str(where)].parent
    if not folder.is_dir():
        message = f"This is not a folder, a workbook or a bundled study. {suggest(str(where), bundled)}"
        raise InputError(Fault(str(where), message, Code.UNKNOWN_NAME))
    return folder


def is_model_file(where: str) -> bool:
    path = Path(where)
    if not path.is_file():
        return False
    if is_workbook(path):
        return holds_only_a_model(read_bytes(path, MAX_FILE_BYTES))
    if path.suffix.lower() == ".zip":
        content = read_bytes(path, MAX_ZIP_BYTES)
        return not (is_zipped_study(content) or is_archive(content))
    is_yaml = path.suffix.lower() in (".yaml", ".yml")
    return (is_yaml or format_of(path) is not Format.YAML) and "questionnaire" not in path.name.lower()


def read_source(where: str | Path) -> Source:
    """Read a study: its folder, its one workbook, or a zip of its files. The error lists all its faults at once."""
    path = Path(where)
    if path.suffix.lower() == ".zip" and path.is_file():
        return replace(read_uploaded({str(path): read_bytes(path, MAX_ZIP_BYTES)}), name=path.stem)
    if is_workbook(path) and path.name.lower() not in QUESTIONNAIRE_FILES and not path.is_dir():
        name = path.resolve().parent.name if path.name.lower() in STUDY_WORKBOOKS else path.stem
        return _read_study(name, path, None)
    folder = find_folder(where)
    file = _only_one(folder, QUESTIONNAIRE_FILES) or _only_one(folder, STUDY_WORKBOOKS)
    if file is None and find_model(folder):
        remedy = Remedy(
            '"elicit init --from-model" drafts the questions.',
            'Add the questionnaire. To have questions drafted, start from a risk model under "New study".',
        )
        raise InputError(
            Fault(str(folder), "There is only a model, and no questionnaire.", Code.NO_FILE).with_remedy(
                remedy
            )
        )
    if file is None:
        raise InputError(
            Fault(
                str(folder), "There is no questionnaire, as a workbook or in YAML.", Code.NO_FILE
            ).with_remedy(Remedy('"elicit init" writes one.', 'Start from a template under "New study".'))
        )
    return _read_study(folder.resolve().name, file, find_model(folder))


def read_uploaded(files: Mapping[str, bytes], kept: Mapping[str, bytes] | None = None) -> Source:
    """A study from files that came with no folder. Its faults name the files as they were uploaded.

    `kept` are files that the study has already. Each is used if the upload has none in its place.
    """
    names = placed(files)
    contents = dict(kept or {})
    if not names.keys().isdisjoint(QUESTIONNAIRE_FILES) or not any(
        each.startswith("model") for each in names
    ):
        contents.pop("questionnaire.yaml", None)
    contents |= {name: content for name, (_, content) in names.items()}
    with tempfile.TemporaryDirectory() as root:
        # A workbook that gives no title takes its folder's name.
        stems = [Path(uploaded).stem for name, (uploaded, _) in names.items() if name in QUESTIONNAIRE_FILES]
        folder = Path(root).resolve() / (re.sub(r"[^\w()-]+", " ", "".join(stems))[:60].strip() or "study")
        folder.mkdir()
        for name, content in contents.items():
            write_file(folder / name, content)

        shown = {folder / name: uploaded for name, (uploaded, _) in names.items()}
        wholes = {
            folder / "questionnaire.yaml": "The questionnaire",
            folder / MODEL_FOLDER: "The model",
            folder: "The upload",
        }

        def as_uploaded(faults: tuple[Fault, ...]) -> tuple[Fault, ...]:
            return tuple(with_names(fault, shown, wholes) for fault in faults)

        try:
            with confined_to(folder):
                source = read_source(folder)
        except InputError as error:
            raise InputError(*as_uploaded(error.faults)) from None
        return replace(source, name="study", warnings=as_uploaded(source.warnings))


def _read_model(
    file: Path | None, sheets: Sequence[Sheet], workbook: Path, content: bytes
) -> tuple[Model | None, list[Fault]]:
    """The model in its own file, or else in the sheets beside the questionnaire's, and what is left out of these."""
    model, in_sheets = None, holds_model(sheets)
    if file and in_sheets:
        message = (
            "This workbook holds a model, and the study has another in a file of its own. "
            "Remove that file, or the model's sheets in this workbook."
        )
        raise InputError(Fault(str(workbook), message, Code.DUPLICATE))
    unread = [each for each in sheets if not (is_model_sheet(each.name) if in_sheets else is_unused(each))]
    left_out = list(unread_sheets(unread))
    if in_sheets:
        document, more = read_model(sheets, str(workbook), content)
        model, left_out = build_model(document, WORKBOOK), left_out + more
    elif file:
        model = load_model(file)
        model, left_out = with_left_out(model, ()), [*left_out, *origin_of(model).left_out]
    if model and model.options:
        _check_options(model)
    return model, left_out


def _check_options(model: Model) -> None:
    """Only applying an option checks what it changes. While inputs have no value, only its names can be judged."""
    try:
        compare(model, dict.fromkeys(model.unset, _STAND_IN))
    except InputError as error:
        if not model.unset or error.code is Code.UNKNOWN_NAME:
            raise


def _read_study(name: str, file: Path, model_file: Path | None) -> Source:
    folder, sheets, content = file.parent, None, b""
    if is_workbook(file):
        content = read_bytes(file, MAX_FILE_BYTES)
        sheets = read_question_sheets(read_sheets(content, str(file)), content, file, name)
    others, left_out = (sheets.others, list(sheets.left_out)) if sheets else ([], [])
    model, model_faults, lost = None, tuple[Fault, ...](), list[Fault]()
    try:
        model, lost = _read_model(model_file, others, file, content)
        left_out += lost
    except InputError as error:
        model_faults = error.faults
    faults = list(sheets.faults) if sheets else []
    try:
        document = sheets.document if sheets else read_document(file, "questionnaire")
        questionnaire, found = build(document)
        if model and questionnaire.file.ids_are_inputs and not found:
            questionnaire, found = build(document := with_implied_feeds(document, questionnaire, model))
        outdated: list[Fault] = []
        if model and model_file and is_open_psa(model_file) and not found:
            document, outdated = without_former_feeds(document, questionnaire, model)
            if outdated:
                questionnaire, found = build(document)
    except InputError as error:
        raise InputError(*_with_others(faults, error.faults), *model_faults) from None
    faults = _with_others(faults, found)
    # A question that could not be read may well feed a node, so no node is then called unfed.
    complete = not faults
    pictures = dict(_pictures(folder, document, questionnaire, sheets.pictures if sheets else {}, faults))
    papers = read_papers(folder, document, questionnaire, faults)
    problems = list(_settings_faults(questionnaire, model, bool(model or model_faults)))
    problems += index_faults(questionnaire.file, document)
    fed = {feed.node for question in questionnaire.questions.values() for feed in question.feeds}
    if model is not None:
        problems += feed_faults(questionnaire, model)
        adjustments, adjustment_faults = resolve_adjustments(questionnaire, model)
        problems += adjustment_faults if complete else []
        fed |= {node for adjustment in adjustments for node in adjustment.sources}
        reused = set(questionnaire.file.reused)
        fed |= {name for name in (*model.nodes, *model.parameters) if {name, name.partition("@")[0]} & reused}
        faults += (
            unfed_nodes(model, fed, questionnaire.file.not_asked)
            if complete and not adjustment_faults
            else []
        )
    faults += [document.fault(*problem) for problem in problems]
    if faults or model_faults:
        raise InputError(*faults, *model_faults)
    warnings = list(feed_warnings(document, questionnaire, model, fed)) if model else []
    warnings += [*negative_consequences(model), *repeated_frequencies(model)] if model else []
    warnings += [*outdated, *cut_text_warnings(file), *left_out]
    warnings += [document.fault(*each) for each in language_warnings(questionnaire.file, level_texts(model))]
    files = own_files(model_file) if model_file else {}
    # An event that only another file defines would otherwise pass as one that has no value yet.
    unread = [each for each in loose_files(folder) if each not in files] if model and model.unset else []
    if files and unread:
        message = (
            f"These Open-PSA files are not read: {some(unread)}. If they are parts of the model, "
            'put all its files into a folder named "model".'
        )
        warnings.append(Fault(str(folder), message, Code.AMBIGUOUS))
        lost.append(warnings[-1])
    lost += [each for each in outdated if each.code is Code.CONFLICT]  # a mere change of name loses nothing
    version = version_in(others) if sheets else None
    return Source(name, questionnaire, model, pictures, tuple(warnings), files, papers, tuple(lost), version)


def level_texts(model: Model | None) -> list[str]:
    """The model's words that an expert may read, beside their own result."""
    metrics = model.metrics.items() if model else ()
    return [text for name, each in metrics for text in (each.label or name, each.unit) if text]


def _with_others(faults: list[Fault], others: Sequence[Fault]) -> list[Fault]:
    """Join two lists of faults, with one fault for each place. An unreadable cell is not also called empty."""
    places = {fault.place for fault in faults}
    return [*faults, *(fault for fault in others if fault.place not in places)]


def _only_one(folder: Path, names: tuple[str, ...]) -> Path | None:
    found = named_files(folder, names)
    if len(found) > 1:
        raise InputError(
            Fault(
                str(folder), f"The folder has both {' and '.join(found)}. Remove all but one.", Code.DUPLICATE
            )
        )
    return folder / found[0] if found else None


def _pictures(
    folder: Path,
    document: Document,
    questionnaire: Questionnaire,
    in_workbook: Mapping[str, bytes],
    faults: list[Fault],
) -> Iterator[tuple[str, bytes]]:
    for index, picture in enumerate(questionnaire.file.system.pictures):
        path: KeyPath = ("system", "pictures", index, "file")
        if index == MAX_PICTURES:
            message = f"A study may have {MAX_PICTURES} pictures. Put the others into a background paper."
            faults.append(document.fault(path, message, Code.TOO_LARGE))
            return
        # A picture lies beside the file that names it, which may be one that this study extends.
        beside = Path(document.place(path).rpartition(":")[0] or folder).parent
        file = find_file(picture.file, folder, beside) or folder / picture.file
        try:
            if Path(picture.file).name != picture.file:
                raise ElicitError(
                    "Put it beside the questionnaire, and give its name alone.", code=Code.UNSUPPORTED
                )
            content = in_workbook.get(picture.file) or read_bytes(file, MAX_PICTURE_BYTES)
            if len(content) > MAX_PICTURE_BYTES:
                message = f"It is larger than {MAX_PICTURE_BYTES // MEGABYTE} MB. Save it smaller, and insert it again."
                raise ElicitError(message, code=Code.TOO_LARGE)
            check_picture(content)
            yield picture.file, content
        except ElicitError as error:
            cause = error.faults[0].message if isinstance(error, InputError) else error.message
            faults.append(
                document.fault(
                    path,
                    sentences(f"The picture {quote(picture.file)} cannot be used.", cause),
                    Code.UNREADABLE_FILE,
                )
            )


def _settings_faults(
    questionnaire: Questionnaire, model: Model | None, has_model: bool
) -> Iterator[PathFault]:
    settings, thresholds = questionnaire.file.analysis, [each.name for each in fields(FlagRules)]
    if settings.pooling not in METHODS:
        yield (
            ("analysis", "pooling"),
            f"Unknown pooling method {quote(settings.pooling)}. {suggest(settings.pooling, METHODS)}",
            Code.UNKNOWN_NAME,
        )
    if unknown := [key for key in settings.flags if key not in thresholds]:
        for key in unknown:
            yield (
                ("analysis", "flags", key),
                f"Unknown threshold {quote(key)}. {suggest(key, thresholds)}",
                Code.UNKNOWN_NAME,
            )
    else:
        try:
            flag_rules(questionnaire)
        except ElicitError as error:
            yield ("analysis", "flags"), error.message, error.code
    if model and settings.level and settings.level not in (levels := [*model.metrics, *model.top_events]):
        yield (
            ("analysis", "level"),
            f"The model has no result {quote(settings.level)}. {suggest(settings.level, levels)}",
            Code.UNKNOWN_NAME,
        )
    if not has_model and questionnaire.file.adjustments:
        yield (
            ("adjustments",),
            "Adjustments need a model. Add one to the study, or remove them.",
            Code.MISSING,
        )
