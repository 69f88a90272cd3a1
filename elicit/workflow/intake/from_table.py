"""Making a study of a table of answers alone: its questions, its rounds and its answers."""

from dataclasses import dataclass

from elicit.authoring.reading.study_files import read_uploaded
from elicit.authoring.starting.from_table import Table, draft_from_table
from elicit.files.batch import from_bytes
from elicit.workflow.core.access import Caller, require
from elicit.workflow.core.lookup import short_text
from elicit.workflow.intake.collect import Intake, ingest
from elicit.workflow.intake.save_answers import FileReport
from elicit.workflow.rounds.rounds import close_round, open_round
from elicit.workflow.studies.studies import add_study, check_name


@dataclass(frozen=True)
class FromTable:
    study: str
    reports: list[FileReport]  # one for each round


def create_from_table(caller: Caller, name: str, file: Table, consent: str) -> FromTable:
    """`consent` says where it was given. The last round stays open if it has problems, so that they can be settled."""
    require(caller)
    name, consent = check_name(name, "study"), short_text(consent, "note on consent", needed=True)
    draft = draft_from_table(file, title=name)
    study = add_study(caller, read_uploaded({"questionnaire.yaml": draft.text.encode()}), name).name
    reports: list[FileReport] = []
    for number in range(1, draft.rounds + 1):
        open_round(caller, study)
        reports += ingest(
            caller, study, from_bytes(file.name, file.content), Intake(False, consent, draft.options)
        )
        if reports[-1].refused or (number == draft.rounds and reports[-1].problems):
            break
        close_round(caller, study)
    return FromTable(study, reports)
