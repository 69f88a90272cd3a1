"""A draft's faults. They are found by the reader of a study's files, so the editor has no rules of its own."""

import json
import re
import tempfile
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from elicit.authoring.editing.content import TIERS, Content, Place
from elicit.authoring.editing.messages import EDITOR, in_the_editor
from elicit.authoring.editing.places import describe
from elicit.authoring.reading.study_files import Source, read_source
from elicit.errors import Code, ElicitError, Fault, InputError
from elicit.outputs import write_file
from elicit.risk import Model
from elicit.risk.engine.compiled import build_model
from elicit.study.loading import build
from elicit.study.questionnaire import Questionnaire
from elicit.units import singular
from elicit.yamlfile import Document, confined_to, parse_document

_MODEL_FILE = "model.yaml"
_FILE_AND_LINE = re.compile(r"(questionnaire|model)\.yaml(?::(\d+))?$")


@dataclass(frozen=True)
class Finding:
    """`fault` is in the editor's words. A warning does not keep the draft from being applied."""

    place: Place
    fault: Fault
    is_warning: bool = False


@dataclass(frozen=True)
class Checked:
    """`source` is the study, if the draft has no fault. `questionnaire` holds the questions that have no fault."""

    findings: list[Finding]
    source: Source | None
    questionnaire: Questionnaire | None
    model: Model | None
    files: Mapping[str, bytes]

    @property
    def faults(self) -> list[Finding]:
        return [each for each in self.findings if not each.is_warning]


@lru_cache(maxsize=8)
def _as_yaml(data: str) -> str:
    return Document("draft", json.loads(data), {}).text()


def check(content: Content, name: str = "draft", papers: Iterable[str] = ()) -> Checked:
    """`content.added` must hold its files. The `papers` can be large and were checked when they came, so a stand-in
    is read for each.
    """
    parts = (part for part in ("questionnaire", "model") if part in content.data)
    texts: dict[str, str] = {part: _as_yaml(json.dumps(content.data[part])) for part in parts}
    files, open_psa = (
        {
            file: content.added[key]
            for file, key in content.entries((section,)).items()
            if key in content.added
        }
        for section in ("files", "open_psa")
    )
    with tempfile.TemporaryDirectory() as root:
        folder = Path(root).resolve()
        written = {f"{part}.yaml": text.encode() for part, text in texts.items()}
        for file, held in (files | dict.fromkeys(papers, b"%PDF-") | written).items():
            write_file(folder / Path(file).name, held)
        try:
            with confined_to(folder):
                source = replace(read_source(folder), name=name, open_psa_files=open_psa)
        except ElicitError as error:
            model, own = _model_alone(texts["model"]) if "model" in texts else (None, ())
            others = (each for each in error.faults_at("") if not (own and _MODEL_FILE in each.place))
            findings = _placed((*others, *own), content, texts, are_warnings=False)
            return Checked(findings, None, _sound_questionnaire(texts["questionnaire"]), model, files)
    findings = _placed(source.warnings, content, texts, are_warnings=True)
    findings += _other_exposures(content, source.questionnaire)
    source = replace(source, warnings=tuple(each.fault for each in findings))
    return Checked(findings, source, source.questionnaire, source.model, files)


def _other_exposures(content: Content, questionnaire: Questionnaire) -> list[Finding]:
    """Warn if a rate's text names another exposure than its "Out of". It is easy to change only one of them."""
    findings = []
    for question in questionnaire.questions.values():
        if question.out_of and question.unit:
            place = (
                *TIERS,
                question.tier,
                "questions",
                question.id.partition("@")[0].partition(".")[2],
                "out_of",
            )
            pattern = rf"(?<![\d.,])(\d{{1,3}}(?:[,. ]\d{{3}})+|\d+) {re.escape(singular(question.unit))}s?\b"
            for found in re.finditer(pattern, f"{question.premise} {question.text}"):
                if int(re.sub(r"\D", "", found[1])) != question.out_of:
                    cause = f"The text speaks of {found[0]}, but the answer is {question.scale_label}."
                    message = f"{cause} Make them agree."
                    findings.append(
                        Finding(place, Fault(describe(content, place), message, Code.CONFLICT), True)
                    )
    return list(dict.fromkeys(findings))


def _sound_questionnaire(text: str) -> Questionnaire | None:
    with suppress(InputError):
        document = parse_document(text, "draft", "questionnaire")
        for tier in document.data.get("tiers", {}).values():
            for wording in tier.get("questions", {}).values():
                wording.pop(
                    "feeds", None
                )  # experts do not see it, so a fault in it need not hide the question
        return build(document, text)[0]
    return None


@lru_cache(maxsize=4)
def _model_alone(text: str) -> tuple[Model | None, tuple[Fault, ...]]:
    try:
        return build_model(parse_document(text, _MODEL_FILE, "model"), EDITOR), ()
    except ElicitError as error:
        return None, error.faults_at(_MODEL_FILE)


@lru_cache(maxsize=4)
def _places_by_line(text: str) -> dict[str, Place]:
    """The deepest entry that starts on each line."""
    try:
        places = parse_document(text, "draft", "model").places
    except InputError:
        return {}
    return {line.partition(":")[2]: path for path, line in places.items() if path[:1] != ("format",)}


def _placed(
    faults: Iterable[Fault], content: Content, texts: Mapping[str, str], *, are_warnings: bool
) -> list[Finding]:
    findings = []
    for fault in faults:
        found = _FILE_AND_LINE.search(fault.place)
        place = (found[1], *_places_by_line(texts[found[1]]).get(found[2], ())) if found else ()
        message = in_the_editor(fault.message, content, place)
        findings.append(Finding(place, Fault(describe(content, place), message, fault.code), are_warnings))
    return list(dict.fromkeys(findings))
