"""Telling which expert a name stands for, and finding experts' names in free text."""

import hmac
import re
from collections.abc import Iterable

from elicit.store.ledger import Ledger
from elicit.store.tables import Contact
from elicit.tables.cells import fold

PSEUDONYM = r"E-[2-9BCDFGHJKMNPQRSTVWXZ]{6}"
ERASED = "[erased]"
_WORD = re.compile(r"\w(?:[\w.@+'-]*\w)?")
_LONGEST_NAME = 4  # words


def alias(ledger: Ledger, name: str) -> str:
    """A keyed hash that stands for a name or, starting with @, for an address."""
    return keyed_alias(ledger.study.signing_key, name)


def keyed_alias(signing_key: str, name: str) -> str:
    hidden = hmac.new(signing_key.encode(), f"alias:{fold(name)}".encode(), "sha256").hexdigest()
    return f"@{hidden}" if "@" in name else hidden


def aliases_of(ledger: Ledger, contact: Contact) -> set[str]:
    return {*contact.alias.split(), *(alias(ledger, text) for text in (contact.name, contact.email) if text)}


class Directory:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        self.known = {contact.pseudonym: aliases_of(ledger, contact) for contact in ledger.all(Contact)}

    def find(self, names: Iterable[str]) -> list[str]:
        """The experts with these names or addresses. An address wins, since two people can have the same name."""
        keys = {alias(self.ledger, name) for name in names if name}
        addresses = {key for key in keys if key.startswith("@")}
        if by_address := [expert for expert, own in self.known.items() if own & addresses]:
            return by_address
        return [
            expert
            for expert, own in self.known.items()
            if own & keys and not (addresses and any(key.startswith("@") for key in own))
        ]


class Names:
    """Some experts' names and addresses, and their surnames; with `every_part`, their first names too."""

    def __init__(self, ledger: Ledger, contacts: Iterable[Contact], *, every_part: bool = False) -> None:
        contacts = list(contacts)
        self.ledger = ledger
        self.hidden = {key for contact in contacts for key in contact.alias.split()}
        whole = {text for contact in contacts for text in (contact.name, contact.email) if text}
        words = (re.findall(r"\w+", contact.name)[0 if every_part else -1 :] for contact in contacts)
        parts = {word for each in words for word in each if len(word) > 2 and not word.islower()}
        patterns = [f"(?i:{re.escape(text)})" for text in sorted(whole, key=len, reverse=True)]
        patterns += map(re.escape, sorted(parts))
        self.pattern = re.compile(rf"(?<!\w)(?:{'|'.join(patterns) or '(?!)'})(?!\w)")

    def redact(self, text: str) -> str:
        # Of a name from a table only the hash is known, so each short run of words is tried against it.
        words = list(_WORD.finditer(text)) if self.hidden else []
        runs = {
            text[first.start() : last.end()].removesuffix("'s")
            for index, first in enumerate(words)
            for last in words[index : index + _LONGEST_NAME]
        }
        found = (
            run
            for run in runs
            if len(run) > 2 and not run.isdigit() and alias(self.ledger, run) in self.hidden
        )
        for run in sorted(found, key=len, reverse=True):
            text = re.sub(rf"(?<!\w){re.escape(run)}(?!\w)", ERASED, text)
        return self.pattern.sub(ERASED, text)

    def identify(self, text: str) -> bool:
        """Whether the text holds one of them, or any pseudonym."""
        return self.redact(text) != text or bool(re.search(PSEUDONYM, text, re.IGNORECASE))
