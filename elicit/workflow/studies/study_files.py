"""Reading a study's files, and finding every fault in them."""

import io
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from functools import cache
from pathlib import Path

from PIL import Image

from elicit.analysis.answers.pooling import METHODS
from elicit.analysis.inputs.adjustments import PathFault, resolve_adjustments
from elicit.analysis.inputs.former_feeds import without_former_feeds
from elicit.analysis.settings import flag_rules
from elicit.bundled import bundled_files
from elicit.errors import Code, ElicitError, Fault, InputError, Remedy, quote, suggest
from elicit.files.question_sheet import read_question_sheet
from elicit.inputs import MEGABYTE, read_bytes
from elicit.risk import Model, compare, load_model
from elicit.risk.model import is_open_psa
from elicit.risk.wording import some
from elicit.stats import FlagRules
from elicit.study.loading import build
from elicit.study.questionnaire import Questionnaire
from elicit.workflow.studies.cut_texts import cut_text_warnings
from elicit.workflow.studies.feed_checks import feed_faults, feed_warnings, unfed_nodes
from elicit.workflow.studies.model_files import find_model, loose_files, own_files
from elicit.workflow.studies.paper_files import read_papers
from elicit.yamlfile import Document, KeyPath, read_document

MAX_PICTURE_BYTES = 2 * MEGABYTE
MAX_PICTURE_PIXELS = 25_000_000
QUESTIONNAIRE_FILES = tuple(f"questionnaire.{suffix}" for suffix in ("yaml", "yml", "xlsx", "ods", "xls"))


@dataclass(frozen=True)
class Source:
    name: str
    questionnaire: Questionnaire
    model: Model | None
    pictures: Mapping[str, bytes]
    warnings: tuple[Fault, ...] = ()  # what may be a mistake, but does not stop the study
    open_psa_files: Mapping[str, bytes] = field(default_factory=dict)  # if the model was read from any
    papers: Mapping[str, bytes] = field(default_factory=dict)  # the PDFs that the questionnaire names


@cache
def bundled_titles() -> dict[str, str]:
    files = bundled_files("questionnaire.yaml")
    return {name: str(read_document(file, "questionnaire").data["title"]) for name, file in files.items()}


def read_bundled(name: str) -> Source:
    return read_source(bundled_files("questionnaire.yaml")[name].parent)


def find_folder(where: str | Path) -> Path:
    """A folder, or a bundled study's. A folder of that name that holds a questionnaire comes first."""
    folder, bundled = Path(where), bundled_files("questionnaire.yaml")
    if folder.is_file() and folder.name in QUESTIONNAIRE_FILES:
        return folder.parent
    if str(where) in bundled and not any((folder / name).exists() for name in QUESTIONNAIRE_FILES):
        return bundled[str(where)].parent
    if not folder.is_dir():
        raise InputError(
            Fault(
                str(where),
                f"This is no folder and no bundled study. {suggest(str(where), bundled)}",
                Code.UNKNOWN_NAME,
            )
        )
    return folder


def is_model_file(where: str) -> bool:
    path = Path(where)
    suffixes = (".yaml", ".yml", ".xml", ".opsa", ".gz", ".zip")
    return path.suffix.lower() in suffixes and "questionnaire" not in path.name and path.is_file()


def read_source(where: str | Path) -> Source:
    """Read a study's folder. The error lists all its faults at once."""
    folder = find_folder(where)
    file, model_file = _only_one(folder, QUESTIONNAIRE_FILES), find_model(folder)
    if file is None:
        raise InputError(
            Fault(str(folder), "There is no questionnaire.yaml or .xlsx.", Code.NO_FILE).with_remedy(
                Remedy('"elicit init" writes one.', 'Start from a template under "New study".')
            )
        )
    model, model_faults = None, tuple[Fault, ...]()
    try:
        model = load_model(model_file) if model_file else None
        if model and model.options:
            compare(model)  # only this checks what the options change
    except InputError as error:
        model_faults = error.faults
    try:
        is_yaml = file.suffix in (".yaml", ".yml")
        document, faults = (
            (read_document(file, "questionnaire"), []) if is_yaml else read_question_sheet(file)
        )
        questionnaire, found = build(document)
        outdated: list[Fault] = []
        if model and model_file and is_open_psa(model_file) and not found:
            document, outdated = without_former_feeds(document, questionnaire, model)
            if outdated:
                questionnaire, found = build(document)
    except InputError as error:
        raise InputError(*error.faults, *model_faults) from None
    faults += found
    # A question that could not be read may well feed a node, so no node is then called unfed.
    complete = not faults
    pictures = dict(_pictures(folder, document, questionnaire, faults))
    papers = read_papers(folder, document, questionnaire, faults)
    problems = list(_settings_faults(questionnaire, model, bool(model_file)))
    fed = {feed.node for question in questionnaire.questions.values() for feed in question.feeds}
    if model is not None:
        problems += feed_faults(questionnaire, model)
        adjustments, adjustment_faults = resolve_adjustments(questionnaire, model)
        problems += adjustment_faults if complete else []
        fed |= {node for adjustment in adjustments for node in adjustment.sources}
        faults += (
            unfed_nodes(model, fed, questionnaire.file.not_asked)
            if complete and not adjustment_faults
            else []
        )
    faults += [document.fault(*problem) for problem in problems]
    if faults or model_faults:
        raise InputError(*faults, *model_faults)
    warnings = list(feed_warnings(document, questionnaire, model, fed)) if model else []
    warnings += [*outdated, *cut_text_warnings(file)]
    files = own_files(model_file) if model_file else {}
    # An event that only another file defines would otherwise pass as one that has no value yet.
    unread = [each for each in loose_files(folder) if each not in files] if model and model.unset else []
    if files and unread:
        message = (
            f"These Open-PSA files are not read: {some(unread)}. If they are parts of the model, "
            'put all its files into a folder named "model".'
        )
        warnings.append(Fault(str(folder), message, Code.AMBIGUOUS))
    return Source(folder.resolve().name, questionnaire, model, pictures, tuple(warnings), files, papers)


def _only_one(folder: Path, names: tuple[str, ...]) -> Path | None:
    found = [name for name in names if (folder / name).is_file()]
    if len(found) > 1:
        raise InputError(
            Fault(
                str(folder), f"The folder has both {' and '.join(found)}. Remove all but one.", Code.DUPLICATE
            )
        )
    return folder / found[0] if found else None


def _pictures(
    folder: Path, document: Document, questionnaire: Questionnaire, faults: list[Fault]
) -> Iterator[tuple[str, bytes]]:
    for index, picture in enumerate(questionnaire.file.system.pictures):
        path: KeyPath = ("system", "pictures", index, "file")
        # A picture lies beside the file that names it, which may be one that this study extends.
        beside = Path(document.place(path).rpartition(":")[0] or folder).parent
        file = (
            next((each for each in (folder, beside) if (each / picture.file).is_file()), folder)
            / picture.file
        )
        try:
            if Path(picture.file).name != picture.file:
                raise ElicitError(
                    "Put it beside the questionnaire, and give its name alone.", code=Code.UNSUPPORTED
                )
            content = read_bytes(file, MAX_PICTURE_BYTES)
            _check_picture(content)
            yield picture.file, content
        except ElicitError as error:
            cause = error.faults[0].message if isinstance(error, InputError) else error
            faults.append(
                document.fault(
                    path, f"The picture {quote(picture.file)} cannot be used. {cause}", Code.UNREADABLE_FILE
                )
            )


def _check_picture(content: bytes) -> None:
    try:
        with Image.open(io.BytesIO(content), formats=["PNG", "JPEG"]) as image:
            if image.width * image.height <= MAX_PICTURE_PIXELS:
                image.load()
                return
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        pass
    raise ElicitError(
        f"Save it as PNG or JPEG, with at most {MAX_PICTURE_PIXELS // 10**6} megapixels.",
        code=Code.UNREADABLE_FILE,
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
                f"{quote(key)} is no threshold. {suggest(key, thresholds)}",
                Code.UNKNOWN_NAME,
            )
    else:
        try:
            flag_rules(questionnaire)
        except ElicitError as error:
            yield ("analysis", "flags"), str(error), error.code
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
