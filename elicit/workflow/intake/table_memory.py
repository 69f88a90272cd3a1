"""What a study remembers of its tables. A heading may be a person's name, so only its keyed hash is kept."""

from functools import partial

from elicit.files.answer_table import Memory, Remembered, TableAnswers
from elicit.files.answer_table.directions import SKIP
from elicit.store.ledger import Ledger
from elicit.store.tables import ColumnMeaning, Receipt, Round
from elicit.workflow.core.identities import alias, keyed_alias

# A column that is left out in a partial round may hold a question which that round does not ask. What it was
# said to hold before is kept behind these words, and applies again in the next round.
_BEFORE = f"{SKIP}, and before that "


def memory_of(ledger: Ledger, round_: Round) -> Memory:
    hide = partial(keyed_alias, ledger.study.signing_key)
    rounds = {each.number: each for each in ledger.all(Round)}
    partial_rounds = {number for number, each in rounds.items() if _is_partial(ledger, each)}
    meanings = {}
    for row in ledger.all(ColumnMeaning):
        meaning = SKIP if row.meaning.startswith(_BEFORE) else row.meaning
        if meaning == SKIP and row.round != round_.number and row.round in partial_rounds:
            if row.meaning == SKIP:
                continue
            meaning = _lasting(row)
        meanings[row.heading] = Remembered(meaning, row.round)
    read = dict(sorted(ledger.columns(Receipt, "digest", "round"), key=lambda each: -each[1]))
    return Memory(
        lambda key: meanings.get(hide(key)) if meanings else None,
        hide,
        lambda response: read.get(hide(response)),
    )


def remember(ledger: Ledger, round_: Round, table: TableAnswers) -> None:
    is_partial = bool(table.chosen) and _is_partial(ledger, round_)
    for heading, meaning in table.chosen.items():
        if (key := alias(ledger, heading)) in ledger.study.withdrawn:
            continue
        row = ledger.one(ColumnMeaning, heading=key) or ledger.add(
            ColumnMeaning(heading=key, meaning="", round=0)
        )
        keeps_earlier = is_partial and meaning == SKIP and row.meaning not in ("", SKIP)
        row.meaning, row.round = _BEFORE + _lasting(row) if keeps_earlier else meaning, round_.number


def _lasting(row: ColumnMeaning) -> str:
    return row.meaning.removeprefix(_BEFORE)


def _is_partial(ledger: Ledger, round_: Round) -> bool:
    return len(round_.asked) < len(ledger.questionnaire(round_).questions)
