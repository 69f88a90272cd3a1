"""The answers that an export marks as carried from an earlier round."""

from collections.abc import Mapping

from elicit.errors import counted
from elicit.files.answer_table import TableAnswers
from elicit.files.parsed_answer import ParsedAnswer
from elicit.store.ledger import Ledger
from elicit.store.tables import Expert, Round
from elicit.study.answers import State
from elicit.workflow.core.history import counting
from elicit.workflow.intake.save_answers import FileReport


def without_carried(
    ledger: Ledger, round_: Round, table: TableAnswers, experts: Mapping[str, Expert], report: FileReport
) -> dict[str, list[ParsedAnswer]]:
    """What to store for each name. A carried answer is stored only where the study has none to carry."""
    counts = counting(ledger, round_) if table.own.state is not None else {}
    kept: dict[str, list[ParsedAnswer]] = {name: [] for name in experts}
    stored = differing = 0
    for name, expert in experts.items():
        for question, parsed in table.answers[name].items():
            if (name, question) in table.carried:
                found = counts.get((expert.pseudonym, question))
                if found and found.answer.response.state is not State.UNANSWERED:
                    differing += found.answer.response != parsed.response
                    continue
                stored += 1
            kept[name].append(parsed)
    if stored:
        report.note(
            f"The table has {counted(stored, 'carried answer')} that this study could not carry from an earlier "
            "round. Those were stored as answers of this round."
        )
    if differing:
        report.note(
            f"For {counted(differing, 'carried answer')}, this study already has a different answer. The "
            "study's answer is kept."
        )
    listed = {
        (expert.pseudonym, question) for name, expert in experts.items() for question in table.answers[name]
    }
    others = [
        each
        for key, each in counts.items()
        if each.carried and each.answer.response.values and key not in listed and key[1] in round_.asked
    ]
    if others and table.own.is_export:
        report.note(
            f"This study carries {counted(len(others), 'earlier answer')} that the table does not have in "
            "this round, so the results may differ. If experts who did not reply should keep no earlier "
            'answer, set "dropouts: omit" under "analysis" in the questionnaire.'
        )
    return kept
