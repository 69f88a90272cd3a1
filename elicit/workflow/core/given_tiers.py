"""Which tiers each expert is asked. An expert is asked all of them, unless a facilitator has chosen some."""

from collections.abc import Collection, Sequence

from elicit.errors import Code, ElicitError, quote, suggest
from elicit.store.ledger import Ledger
from elicit.store.tables import GivenTiers, Round
from elicit.tables.cells import fold


def tiers_in(ledger: Ledger, round_: Round | None = None, **equal: str) -> dict[str, list[str]]:
    """By pseudonym, for the experts who are not asked every tier: in a round, or from now on."""
    rows = ledger.all(GivenTiers, **equal)
    if round_ is not None and round_.closed:
        rows = [each for each in rows if each.round <= round_.number]
    latest = {each.pseudonym: each.tiers for each in rows}
    return {pseudonym: tiers for pseudonym, tiers in latest.items() if tiers}


def within(questions: Collection[str], tiers: Collection[str]) -> frozenset[str]:
    """Those of the questions that are in the tiers. An empty list of tiers means all tiers."""
    return frozenset(name for name in questions if not tiers or name.partition(".")[0] in tiers)


def asked_of(ledger: Ledger, round_: Round, pseudonym: str) -> frozenset[str]:
    """The questions that a round puts to one expert."""
    return within(round_.asked, tiers_in(ledger, round_, pseudonym=pseudonym).get(pseudonym, ()))


def not_asked_in(ledger: Ledger, round_: Round) -> frozenset[str]:
    """The experts to whom a round puts no question."""
    return frozenset(
        name for name, tiers in tiers_in(ledger, round_).items() if not within(round_.asked, tiers)
    )


def tier_titles(ledger: Ledger) -> dict[str, str]:
    """The tiers that can be given, by id: the study's, and any other that an open round still asks."""
    questionnaires = [*map(ledger.questionnaire, ledger.all(Round, closed=None)), ledger.questionnaire()]
    return {tier.id: tier.title for questionnaire in questionnaires for tier in questionnaire.tiers}


def tiers_named(ledger: Ledger, names: Sequence[str]) -> list[str]:
    """Turn ids or titles into ids, in the study's order. An empty result means all tiers."""
    titles = tier_titles(ledger)
    by_title = {fold(title): tier for tier, title in titles.items()}
    chosen = set()
    for name in names:
        if name not in titles and fold(name) not in by_title:
            raise ElicitError(
                f"There is no tier {quote(name)}. {suggest(name, titles)}", code=Code.UNKNOWN_NAME
            )
        chosen.add(name if name in titles else by_title[fold(name)])
    return [] if chosen == set(titles) else [tier for tier in titles if tier in chosen]


def bring_forward(ledger: Ledger, reopened: Round) -> None:
    """Tiers that were chosen for the next round hold for a reopened one, also once it is closed again."""
    for pseudonym, tiers in ledger.columns(GivenTiers, "pseudonym", "tiers", round=reopened.number + 1):
        keep_tiers(ledger, pseudonym, tiers)


def keep_tiers(ledger: Ledger, pseudonym: str, tiers: Sequence[str]) -> None:
    """Store an expert's tiers. They apply from the open round, or else the next. Closed rounds do not change."""
    first = len([each for each in ledger.all(Round) if each.closed]) + 1
    for each in ledger.all(GivenTiers, pseudonym=pseudonym):
        if each.round >= first:
            ledger.session.delete(each)
    ledger.session.flush()
    ledger.add(GivenTiers(pseudonym=pseudonym, round=first, tiers=list(tiers)))
