"""`elicit exclusion`."""

from elicit.cli.arguments import About, Db, GoOn, Number, Pseudonym, Reason, StudyName
from elicit.cli.asking import go_on
from elicit.cli.database import facilitator
from elicit.cli.output import AsJson, done, plain, print_json, print_table
from elicit.report.tables.review import exclusion_table
from elicit.workflow.review.exclusions import exclude, exclusions, undo_exclusion, undo_warning
from elicit.workflow.review.exposure import exposure_warning


def add(
    study: StudyName,
    expert: Pseudonym,
    reason: Reason,
    question: About = None,
    yes: GoOn = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Exclude an answer or an expert. Nothing is deleted."""
    with facilitator(db) as caller:
        go_on(warning := exposure_warning(caller, study, expert, question), yes)
        number = exclude(caller, study, expert, question, reason)
    done(as_json, f"Exclusion {number} is in force.", exclusion=number, warning=warning or None)


def undo(
    study: StudyName,
    number: Number,
    reason: Reason,
    yes: GoOn = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Undo an exclusion, so that the answer or the expert counts again."""
    with facilitator(db) as caller:
        go_on(warning := undo_warning(caller, study, number), yes)
        undo_exclusion(caller, study, number, reason)
    done(as_json, f"Exclusion {number} is undone.", exclusion=number, warning=warning or None)


def list_exclusions(study: StudyName, db: Db = None, as_json: AsJson = False) -> None:
    """List the exclusions, also those that were undone."""
    with facilitator(db) as caller:
        found = exclusions(caller, study)
    if as_json:
        print_json({"exclusions": list(map(plain, found))})
    else:
        print_table(exclusion_table(found))
