"""What a workshop's screen or a round has shown to the panel. An answer that is given after that depends on it."""

from elicit.store.ledger import Ledger
from elicit.store.tables import Round
from elicit.study.shown_records import ShownRecord
from elicit.workflow.core.history import last_asked


def records_in(*rounds: Round) -> tuple[ShownRecord, ...]:
    return tuple(ShownRecord(**each) for round_ in rounds for each in round_.records)


def shown_questions(ledger: Ledger, number: int, until: int) -> set[str]:
    """The questions whose answers had been on the screen by this round and this tick."""
    rounds = ledger.all(Round)[:number]
    return {name for each in rounds for name, ticks in each.showings.items() if ticks[0] <= until}


def answers_after_showing(ledger: Ledger, number: int, until: int) -> int:
    """How many of a round's answers were given or changed once the answers to their question had been shown."""
    rounds = ledger.all(Round)[:number]
    asked, count = last_asked(rounds, number), 0
    for round_ in rounds:
        for name, ticks in round_.showings.items():
            if asked.get(name) == round_.number:
                before, after = (
                    {
                        key: each.response
                        for key, each in ledger.latest(
                            tick, until, round=round_.number, question=name
                        ).items()
                    }
                    for tick in (min(ticks[0], until), until)
                )
                count += sum(bool(each.values) and each != before.get(key) for key, each in after.items())
    return count
