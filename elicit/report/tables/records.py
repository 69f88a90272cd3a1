"""The records of a database: studies, accounts, decisions, the audit trail and provenance."""

from collections.abc import Sequence

from elicit.analysis.levels.quantification import Quantification
from elicit.report import formatting
from elicit.report.table import Table, build_table, numbers, words
from elicit.workflow.accounts import User
from elicit.workflow.results.decisions import DecisionInfo
from elicit.workflow.results.export import about
from elicit.workflow.retention.erase import Leftover
from elicit.workflow.retention.mentions import Mention
from elicit.workflow.studies.studies import Act, StudyInfo


def study_table(studies: Sequence[StudyInfo]) -> Table:
    return build_table(
        "Studies",
        words("Study", (each.name for each in studies)),
        words("Title", (each.title for each in studies)),
        numbers("Questions", (each.questions for each in studies)),
        words("State", (each.state for each in studies)),
    )


def account_table(users: Sequence[User]) -> Table:
    return build_table(
        "Accounts", words("User", (each.name for each in users)), words("Role", (each.role for each in users))
    )


def decision_table(found: Sequence[DecisionInfo]) -> Table:
    return build_table(
        "Decisions",
        words("Date", (formatting.day(each.time) for each in found)),
        words("By", (each.actor for each in found)),
        words("Matter", (f"{formatting.plain(each.matter)} {each.subject}".strip() for each in found)),
        words("Choice", (each.choice for each in found)),
        words("Reason", (each.reason for each in found)),
        words(
            "In force",
            (
                f"No effect: {each.no_effect}" if each.no_effect else formatting.yes_or_no(each.in_force)
                for each in found
            ),
        ),
    )


def audit_table(acts: Sequence[Act]) -> Table:
    return build_table(
        "Audit trail",
        words("Time (UTC)", (f"{each.time:%Y-%m-%d %H:%M:%S}" for each in acts)),
        words("Who", (each.actor for each in acts)),
        words("What", (each.action for each in acts)),
        words("Expert", (each.expert for each in acts), drop_when_empty=True),
    )


def leftover_table(found: Sequence[Leftover]) -> Table:
    """The files outside the database that may still hold erased data."""
    return build_table(
        "Files that may hold erased data",
        words("What", (each.kind for each in found)),
        words("Where", (each.place for each in found)),
    )


def mention_table(found: Sequence[Mention]) -> Table:
    return build_table(
        "Doubtful matches",
        words("Word", (each.word for each in found)),
        words("Text", (each.context for each in found)),
        words("Where", (each.place for each in found)),
    )


def provenance_table(quantification: Quantification) -> Table:
    facts = about(quantification)
    return build_table(
        "Provenance",
        words("Item", (item for item, _ in facts)),
        words("Value", (str(value) for _, value in facts)),
    )
