"""What the fields of an expert's questions hold: their answers, and any entries that still need their attention."""

from dataclasses import replace

from elicit.store.ledger import Ledger
from elicit.store.tables import Problem, Round
from elicit.study.answers import DECLINED, UNANSWERED
from elicit.study.assignment import Entry
from elicit.workflow.core.history import history

FORM = "form"


def entries_of(ledger: Ledger, round_: Round, pseudonym: str, **equal: str) -> dict[str, Entry]:
    entries: dict[str, Entry] = {}
    for answer in history(ledger, round_, None, pseudonym=pseudonym, **equal):
        before = entries.get(answer.question, Entry())
        last = before.set_aside if before.response == DECLINED else before.response
        entries[answer.question] = Entry(
            answer.response, answer.comment, set_aside=last if answer.response == DECLINED else UNANSWERED
        )
    problems = ledger.all(Problem, pseudonym=pseudonym, round=round_.number, settled=None, **equal)
    # What was typed in the form comes last, so that it is the one that stays in its field.
    for each in sorted(problems, key=lambda each: each.channel == FORM):
        entries[each.question] = replace(
            entries.get(each.question, Entry()),
            typed=tuple(each.entries),
            problem=each.message,
            in_file=each.channel != FORM,
            file_comment=each.comment,
        )
    return entries
