"""The experts' cards. Each holds a personal link, so the file and its prints are remembered for an erasure."""

from collections.abc import Sequence
from pathlib import Path
from urllib.parse import urlsplit

from elicit.errors import Channel, Code, ElicitError, Remedy, for_the_operator
from elicit.files.cards import Card, cards_html
from elicit.store.tables import Contact, Expert, now
from elicit.workflow.core.access import Caller, reading, require
from elicit.workflow.core.languages import language_of
from elicit.workflow.core.links import base_url, link_of
from elicit.workflow.core.lookup import expert_named
from elicit.workflow.rounds.handing_out import note_copies, write_over_copy

FILE_NAME = "cards.html"


def address_warning(base: str | None = None, channel: Channel = Channel.TERMINAL) -> str:
    """Empty unless the links lead to an address that only this computer can open."""
    host = urlsplit(base or base_url()).hostname or ""
    if host not in ("localhost", "::1") and not host.startswith("127."):
        return ""
    remedy = for_the_operator(
        "Set $ELICIT_URL to the address at which the experts reach the app, before you print the cards.",
        "give it an address that the experts can reach, before you print the cards",
    )
    return f"The links lead to {host}, which no phone can reach. {remedy.on(channel)}"


def cards_file(
    caller: Caller, study: str, only: Sequence[str] = (), base: str | None = None, place: str = ""
) -> tuple[bytes, int]:
    """A page to print, and the number of cards on it. An expert whose link is revoked gets none."""
    with reading(caller, study) as ledger:
        names = {each.pseudonym: each.name or each.email for each in ledger.all(Contact)}
        experts = [expert_named(ledger, name) for name in only] or ledger.all(Expert)
        # The pseudonym is printed only where there is no name, so that a lost card does not tie the two together.
        cards = {
            each.pseudonym: Card(
                names.get(each.pseudonym) or each.pseudonym, link, language_of(ledger, each.language)
            )
            for each in experts
            if (link := link_of(caller.database, each, base))
        }
        title, simulated = ledger.questionnaire().file.title, ledger.study.simulated
    if not cards:
        raise ElicitError(
            "There is no working link to put on a card.",
            code=Code.WRONG_STATE,
            remedy=Remedy(
                f'Invite the experts ("elicit invite {study}"), or renew a link. A finished study has no links.',
                'Invite the experts, or make a new link, under "Panel". A finished study has no links.',
            ),
        )
    places = (place or f"{FILE_NAME}, in a download", "any printed card")
    note_copies(caller, study, "card", [(pseudonym, each) for pseudonym in cards for each in places])
    ordered = sorted(cards.values(), key=lambda card: card.holder.casefold())
    return cards_html(title, ordered, simulated=simulated).encode(), len(cards)


def write_cards(caller: Caller, study: str, path: Path, only: Sequence[str] = ()) -> int:
    """Write the page for its owner alone to read. Returns the number of cards."""
    require(caller)
    if path.suffix.lower() != ".html":
        raise ElicitError(
            f"{path}: The cards are a page to print from a browser. End the name in .html.",
            code=Code.UNSUPPORTED,
        )
    started = now()
    content, count = cards_file(caller, study, only, place=str(path.resolve()))
    write_over_copy(caller, study, path, content, started)
    return count
