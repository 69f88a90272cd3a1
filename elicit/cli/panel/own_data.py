"""`elicit expert data`."""

from dataclasses import asdict

from elicit.cli.arguments import Db, Pseudonym, StudyName
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, print_json, print_table
from elicit.report.tables.panel import own_answer_table, own_data_table
from elicit.workflow.intake.answering import expert_data


def data(study: StudyName, expert: Pseudonym, db: Db = None, as_json: AsJson = False) -> None:
    """Show all that is held about an expert, with every answer that they ever gave."""
    with facilitator(db) as caller:
        held = expert_data(caller, study, expert)
    if as_json:
        print_json(asdict(held))
        return
    print_table(own_data_table(held))
    print_table(own_answer_table(held.answers))
