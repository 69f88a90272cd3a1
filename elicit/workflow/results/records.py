"""A study's result against its model's records."""

import tempfile
from dataclasses import replace
from pathlib import Path

from elicit.analysis.levels.quantification import Quantification
from elicit.analysis.levels.records import as_shown
from elicit.errors import Code, ElicitError, Remedy
from elicit.risk import NodeValue, RecordCheck, updated_node_table, write_node_table
from elicit.risk.analyses.table_doubts import with_doubts
from elicit.study.shown_records import ShownRecord
from elicit.workflow.core.access import STAFF, Caller, changing, reading, require
from elicit.workflow.results.export import model_behind
from elicit.workflow.results.quantify import round_data_of


def records_of(quantification: Quantification) -> RecordCheck:
    if quantification.records is None:
        when = f" when {quantification.name} was frozen" if quantification.name else ""
        raise ElicitError(
            f"The study {'had' if when else 'has'} no records{when}.",
            code=Code.MISSING,
            remedy=Remedy('Add them to its model, under "records".', 'Add them under "Editor", "Records".'),
        )
    return quantification.records


def records_to_show(caller: Caller, quantification: Quantification) -> dict[str, ShownRecord]:
    """By name, the records that the next round could show, each with the questions that it could ask."""
    with reading(caller, quantification.study) as ledger:
        data, known = round_data_of(ledger, quantification), ledger.questionnaire().questions
    found = (as_shown(data, each) for each in records_of(quantification).records)
    return {
        each.name: replace(each, questions=[name for name in each.questions if name in known])
        for each in found
    }


def questions_in_conflict(quantification: Quantification, shown: dict[str, ShownRecord]) -> list[str]:
    conflicts = (shown[each.name] for each in records_of(quantification).records if each.conflict)
    return list(dict.fromkeys(name for each in conflicts for name in each.questions))


def updated_rows(caller: Caller, quantification: Quantification) -> list[NodeValue]:
    """The node table after updating. It keeps the study's doubts, after one of its own."""
    require(caller, *STAFF)
    check = records_of(quantification)
    if check.updated is None:
        cause = check.not_updated or "No record has a weight. Give one a weight and a reason."
        raise ElicitError(f"There is no updated node table. {cause}", code=Code.MISSING)
    model = model_behind(caller, quantification)
    before = with_doubts(quantification.node_values(), quantification.doubts)
    return list(updated_node_table(model, check.updated, before))


def export_updated(caller: Caller, quantification: Quantification, path: Path) -> None:
    write_node_table(updated_rows(caller, quantification), path)
    with changing(caller, quantification.study, *STAFF, even_finished=True) as ledger:
        ledger.record(f"exported round {quantification.round}, updated with records")


def updated_bytes(caller: Caller, quantification: Quantification) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        export_updated(caller, quantification, path := Path(folder, "updated.csv"))
        return path.read_bytes()
