"""Files that were made from an earlier version of the study, and would take back what has changed since."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from elicit.authoring.editing.checking import check
from elicit.authoring.editing.content import Content, file_digest
from elicit.authoring.editing.merging import differences as places_that_differ
from elicit.authoring.editing.places import describe
from elicit.authoring.reading.study_files import STUDY_WORKBOOK, Source, read_uploaded
from elicit.authoring.starting.new_files import as_workbook
from elicit.errors import Code, Fault, InputError
from elicit.risk import Model
from elicit.store.ledger import Ledger
from elicit.store.tables import Picture, StudyText
from elicit.study.briefing.papers import papers_of
from elicit.study.comparison import content, differences, place_of, shown, value_at
from elicit.study.loading import parse_questionnaire
from elicit.study.questionnaire import Questionnaire, digest
from elicit.workflow.core.loading import model_of
from elicit.workflow.core.versions import Clash, join
from elicit.workflow.studies.kept_models import open_psa_files
from elicit.workflow.studies.kept_papers import paper_contents
from elicit.yamlfile import parse_document

_DIGITS = 12  # of a digest, in a version


@dataclass(frozen=True)
class BroughtUp:
    """`source` has the study's later changes too, at the places in `kept`. At the `clashes` it replaces them."""

    source: Source
    kept: tuple[str, ...] = ()
    clashes: tuple[Clash, ...] = ()


def stored_files(ledger: Ledger) -> dict[str, bytes]:
    return dict(ledger.columns(Picture, "name", "content")) | paper_contents(ledger)


def version_for_a_file(ledger: Ledger) -> str:
    """What a file notes of the study that it is written from: the study, its two texts, and its other files."""
    study = ledger.study
    files = digest(repr([(name, file_digest(each)) for name, each in stored_files(ledger).items()]))
    return "-".join(each[:_DIGITS] for each in (study.id, study.questionnaire, study.model or "0", files))


def earlier_version(ledger: Ledger, version: str | None) -> tuple[Questionnaire, str | None] | None:
    """The questionnaire and the key of the model that a file was written from, if it names a version of this study."""
    parts = (version or "").split("-")
    keys = {key[:_DIGITS]: key for (key,) in ledger.columns(StudyText, "digest")}
    if len(parts) != 4 or parts[0] != ledger.study.id[:_DIGITS]:
        return None
    if parts[1] not in keys or parts[2] not in (*keys, "0"):
        return None
    return parse_questionnaire(ledger.text(keys[parts[1]])), keys.get(parts[2])


def brought_up_to_date(ledger: Ledger, source: Source) -> BroughtUp | None:
    """The files merged with what has changed since they were written. None if they name no version."""
    if (earlier := earlier_version(ledger, source.made_from)) is None:
        return None
    study, (questionnaire, model_key) = ledger.study, earlier
    replaced = tuple(_replaced_files(ledger, source))
    if (questionnaire.version, model_key) == (study.questionnaire, study.model):
        return BroughtUp(source, clashes=replaced)
    model, stored = model_of(ledger), stored_files(ledger)
    seen = _as_in_a_workbook(questionnaire, model_of(ledger, model_key) if model_key else None, stored)
    now, mine = _as_in_a_workbook(ledger.questionnaire(), model, stored), _data(source)
    if model and source.model and source.model.text() == model.text():
        mine["model"] = now["model"]
    joined = join(seen, mine, now, partial(describe, Content(now)))
    kept = tuple(
        dict.fromkeys(describe(Content(now), each) for each in places_that_differ(mine, joined.data))
    )
    merged = _as_source(joined.data, source, stored) if kept else source
    if joined.data.get("model") == now.get("model"):
        merged = replace(merged, model=model, open_psa_files=open_psa_files(ledger))
    elif joined.data.get("model") == mine.get("model"):
        merged = replace(merged, model=source.model, open_psa_files=source.open_psa_files)
    return BroughtUp(merged, kept, (*joined.clashes, *replaced))


def _replaced_files(ledger: Ledger, source: Source) -> Iterator[Clash]:
    """An earlier picture or PDF is not kept, so it cannot be told whether a file that differs is that one."""
    if version_for_a_file(ledger)[-_DIGITS:] != (source.made_from or "")[-_DIGITS:]:
        stored = stored_files(ledger)
        for name, given in {**source.pictures, **source.papers}.items():
            if stored.get(name, given) != given:
                theirs, mine = (f"A file of {len(each):,} bytes" for each in (stored[name], given))
                yield Clash(("files", name), name, theirs, mine)


def _data(source: Source) -> dict[str, Any]:
    parts = {"questionnaire": parse_document(source.questionnaire.text, "study", "questionnaire").data}
    if source.model:
        parts["model"] = parse_document(source.model.text(), "model", "model").data
    data: dict[str, Any] = json.loads(json.dumps(parts))
    return data


def _as_in_a_workbook(
    questionnaire: Questionnaire, model: Model | None, stored: Mapping[str, bytes]
) -> dict[str, Any]:
    """A workbook writes some things in its own way. So all three versions must have been through one."""
    papers = {each.file: b"%PDF-" for each in papers_of(questionnaire.file) if each.file}
    return _data(read_uploaded({STUDY_WORKBOOK: as_workbook(questionnaire, model, {})}, {**stored, **papers}))


def _as_source(data: dict[str, Any], mine: Source, stored: Mapping[str, bytes]) -> Source:
    merged, files = Content(dict(data)), {**stored, **mine.pictures, **mine.papers}
    for name, file in files.items():
        merged.keep_file("files", name, file)
    checked = check(merged, mine.name)
    if checked.source is None:
        message = (
            "The study has changed since this workbook was written, and the two do not fit together. "
            "Make your changes in the study's current workbook."
        )
        raise InputError(Fault("", message, Code.CONFLICT), *(each.fault for each in checked.faults))
    return replace(checked.source, warnings=mine.warnings, left_out=mine.left_out)


def taken_back(ledger: Ledger, source: Source) -> Iterator[Clash]:
    """For files that name no version: each place that they would set back to what the study once had there."""
    texts = [text for (text,) in ledger.columns(StudyText, "text")]
    questionnaires = [each for each in texts if re.search("(?m)^tiers:", each)]
    old, new = content(ledger.questionnaire()), content(source.questionnaire)
    earlier = (content(parse_questionnaire(each)) for each in questionnaires)
    for path, theirs, mine in _as_before(old, new, earlier):
        yield Clash(("questionnaire", *path), place_of(path, new, old), theirs, mine)
    if (model := model_of(ledger)) and source.model:
        old, new = (parse_document(each.text(), "model", "model").data for each in (model, source.model))
        models = (each for each in texts if each not in questionnaires and re.search("(?m)^format:", each))
        earlier = (parse_document(each, "model", "model").data for each in models)
        for path, theirs, mine in _as_before(old, new, earlier):
            yield Clash(("model", *path), f"Model: {', '.join(map(str, path))}", theirs, mine)


def _as_before(
    old: Mapping[str, Any], new: Mapping[str, Any], earlier: Iterator[Mapping[str, Any]]
) -> Iterator[tuple[tuple[Any, ...], Any, Any]]:
    found = [each for each in differences(old, new) if not each.reordered]
    versions = list(earlier) if found else []
    for each in found:
        if (shown(each.before) or shown(each.after)) and any(
            value_at(version, each.path) == each.after for version in versions
        ):
            yield each.path, shown(each.before), shown(each.after)
