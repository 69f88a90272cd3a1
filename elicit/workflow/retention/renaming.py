"""Renaming a frozen quantification, such as one that was named after a person."""

from elicit.errors import Code, ElicitError, quote
from elicit.store.tables import FrozenQuantification
from elicit.workflow.core.access import Caller, changing
from elicit.workflow.core.identities import refuse_personal_name
from elicit.workflow.results.quantify import frozen_in
from elicit.workflow.retention.mentions import forget_absent_names, set_name
from elicit.workflow.retention.traces import note_traces, scrub_after_erasure
from elicit.workflow.studies.studies import check_name


def rename_quantification(caller: Caller, study: str, name: str, new_name: str) -> bool:
    """Its figures stay as they are. False if traces of the old name remain in the database's files."""
    with changing(caller, study, even_finished=True) as ledger:
        frozen_in(ledger, caller, name)
        new_name = check_name(new_name, "quantification")
        refuse_personal_name(ledger, caller, new_name)
        if ledger.one(FrozenQuantification, name=new_name):
            raise ElicitError(
                f"There is a quantification {quote(new_name)} already. Choose another name.",
                code=Code.DUPLICATE,
            )
        set_name(ledger.all(FrozenQuantification, name=name)[0], new_name)
        forget_absent_names(ledger)
        note_traces(ledger.session, ledger.study)
        ledger.record("renamed a quantification")
    return scrub_after_erasure(caller.database)
