"""Checking a study's files, or a model's file alone."""

from collections.abc import Sequence
from dataclasses import dataclass

from elicit.authoring.reading.study_files import is_model_file, read_source
from elicit.errors import Fault
from elicit.risk import Model, load_model
from elicit.study.advice import Advice, wording_advice
from elicit.study.questionnaire import Questionnaire


@dataclass(frozen=True)
class Checked:
    """Files that have no fault."""

    model: Model | None
    questionnaire: Questionnaire | None = None
    warnings: Sequence[Fault] = ()
    advice: Sequence[Advice] = ()


def check_files(name: str) -> Checked:
    """`name` is a study's folder, workbook or zip, a bundled study or a model's file. Any fault is raised."""
    if is_model_file(name):
        return Checked(load_model(name))
    source = read_source(name)
    return Checked(source.model, source.questionnaire, source.warnings, wording_advice(source.questionnaire))
