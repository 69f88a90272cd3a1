"""Telling which expert a name stands for, and finding experts' names in free text."""

import hmac
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

from elicit.errors import Code, ElicitError
from elicit.store.ledger import Ledger
from elicit.store.tables import Contact, Expert
from elicit.tables.cells import fold
from elicit.workflow.core.access import Caller, Role
from elicit.workflow.core.name_words import (
    ORDINARY,
    TITLES,
    Keys,
    Spellings,
    Word,
    is_unspaced,
    keys_of,
    words_of,
)

PSEUDONYM = r"E-[2-9BCDFGHJKMNPQRSTVWXZ]{6}"
ERASED = "[erased]"

# No list holds every word that is also a name. Most such words are short, so a short one is never sure by itself.
_DISTINCT_FROM = 7  # letters
_PROPER_FROM = 5  # for a surname that has its capital inside a sentence
_LONGEST_HIDDEN_NAME = 6  # words
_LONGEST_ENDING = 3  # letters, as in a genitive
_ADDRESS = re.compile(r"(?<![\w.+'-])[\w.+'-]+@[\w-]+(?:\.[\w-]+)+", re.ASCII)
_NOT_TEXT = re.compile(rf"{re.escape(ERASED)}|\{{\w+\}}")  # the second is a letter's placeholder
_INSIDE_A_NAME = re.compile(r"[\s,.'\u2019_\u00b7\u30fb\u2010\u2011-]{0,3}")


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


class Certainty(IntEnum):
    POSSIBLE = 1
    LIKELY = 2
    SURE = 3


class Find(NamedTuple):
    """`name` is the part of a name that was found, as it is compared. A whole name counts as a `surname`."""

    start: int
    end: int
    certainty: Certainty
    name: str
    surname: bool


class Names:
    """The names and addresses of `contacts`. With `in_doubt`, also the words that an erasure has left undecided.

    A word that could also mean one of the `others` is never sure.
    """

    def __init__(
        self,
        ledger: Ledger,
        contacts: Iterable[Contact],
        others: Iterable[Contact] = (),
        *,
        in_doubt: bool = False,
    ) -> None:
        self.ledger = ledger
        self.own, self.others = Spellings(contacts), Spellings(others)
        self.known_parts = set(self.own.parts)
        for name, surname in ledger.study.doubtful_names.items() if in_doubt else ():
            if "@" in name:
                self.own.addresses.add(name)
            else:
                self.own.add_part(keys_of(name), surname)
        known = (*self.own.whole, *self.own.parts, *self.others.whole)
        self.longest = max([_LONGEST_HIDDEN_NAME if self.own.hidden else 0, *map(len, known)])

    @cached_property
    def _ordinary(self) -> frozenset[str]:
        roles = [set(keys_of(each.get("role", ""))) for (each,) in self.ledger.columns(Expert, "background")]
        # One role that names somebody, such as "Deputy of Okafor", does not make that name an everyday word.
        uses = Counter(key for role in roles for key in role)
        of_roles = (key for role in roles for key in role if len(role) == 1 or uses[key] > 1)
        return ORDINARY.union(of_roles, keys_of(self.ledger.text(self.ledger.study.questionnaire)))

    def find(self, text: str) -> list[Find]:
        """In the order of the text. Of finds that overlap, the longer one counts."""
        found, taken = [], [each.span() for each in _NOT_TEXT.finditer(text)]
        for address in _ADDRESS.finditer(text) if "@" in text else ():
            if self._has_address(self.own, address.group()):
                shared = self._has_address(self.others, address.group())
                certainty = Certainty.LIKELY if shared else Certainty.SURE
                found.append(Find(*address.span(), certainty, fold(address.group()), True))
                taken.append(address.span())
            elif self._has_address(self.others, address.group()):
                taken.append(address.span())
        words = [each for each in words_of(text) if not any(a <= each.start < b for a, b in taken)]
        index = 0
        while index < len(words):
            length, find = self._at(text, words, index)
            found += [find] if find else []
            index += length
        return sorted(found)

    def _has_address(self, people: Spellings, address: str) -> bool:
        return fold(address) in people.addresses or self._is_hidden(people, address)

    def _is_hidden(self, people: Spellings, text: str) -> bool:
        """Of a name from a table of answers, only the hash is known."""
        return bool(people.hidden) and alias(self.ledger, text) in people.hidden

    def _at(self, text: str, words: Sequence[Word], index: int) -> tuple[int, Find | None]:
        """What starts at this word, and how many words it takes."""
        run = [words[index]]
        for word in words[index + 1 : index + self.longest]:
            if not _INSIDE_A_NAME.fullmatch(text, run[-1].end, word.start):
                break
            run.append(word)
        titled = (
            index > 0
            and words[index - 1].key in TITLES
            and text[words[index - 1].end : run[0].start] in (" ", ". ")
            and text[words[index - 1].start].isupper()
        )
        inside = index > 0 and text[words[index - 1].end : run[0].start] == " "
        for length in range(len(run), 0, -1):
            start, end, keys = run[0].start, run[length - 1].end, tuple(each.key for each in run[:length])
            written = text[start:end]
            hidden = any(map(str.isalpha, written)) and self._is_hidden(self.own, written)
            theirs = keys in self.others.whole or self._is_hidden(self.others, written)
            if keys in self.own.whole or (hidden and length > 1 and len(written) > 2 - is_unspaced(written)):
                certainty = Certainty.LIKELY if theirs else self._of_whole(written, keys)
                return length, Find(start, end, certainty, " ".join(keys), True)
            if keys in self.own.parts or (hidden and len(written) > 1):
                certainty = self._of_part(written, keys, titled, inside)
                if theirs or keys in self.others.parts or not (hidden or keys in self.known_parts):
                    certainty = min(certainty, Certainty.LIKELY)
                return length, Find(start, end, certainty, " ".join(keys), self.own.parts.get(keys, True))
            if theirs and length > 1:
                return length, None
        return 1, self._with_ending(text, run[0])

    def _of_whole(self, written: str, keys: Keys) -> Certainty:
        """Even a whole name can be everyday words, as "will power" is."""
        if is_unspaced(written):
            everyday = written in self.ledger.text(self.ledger.study.questionnaire)
            return Certainty.LIKELY if everyday else Certainty.SURE
        everyday = all(key in self._ordinary or len(key) <= 2 for key in keys)
        as_a_name = not any(map(str.islower, written.split())) and not re.search("[,.]", written)
        return Certainty.POSSIBLE if everyday and not as_a_name else Certainty.SURE

    def _of_part(self, written: str, keys: Keys, titled: bool, inside: bool) -> Certainty:
        if is_unspaced(written):
            return Certainty.LIKELY if len(keys) > 1 else Certainty.POSSIBLE
        ordinary = self._ordinary.issuperset(keys)
        if written.islower():
            return Certainty.POSSIBLE if ordinary or len(written) <= 2 else Certainty.LIKELY
        if titled and self.own.parts.get(keys) and not TITLES.issuperset(keys):
            return Certainty.SURE
        is_proper = inside and written.istitle() and self.own.parts.get(keys)
        is_short = len(written) < (_PROPER_FROM if is_proper else _DISTINCT_FROM)
        return Certainty.LIKELY if ordinary or is_short else Certainty.SURE

    def _with_ending(self, text: str, word: Word) -> Find | None:
        """Many languages add a few letters to a name."""
        if text[word.start].islower() or (word.key,) in self.others.parts:
            return None
        for cut in range(1, _LONGEST_ENDING + 1):
            if len(stem := word.key[:-cut]) > 2 + cut and (stem,) in self.own.parts:
                return Find(word.start, word.end, Certainty.POSSIBLE, stem, self.own.parts[stem,])
        return None

    def _likely(self, text: str) -> Iterator[Find]:
        return (each for each in self.find(text) if each.certainty >= Certainty.LIKELY)

    def redact(self, text: str, *, first_names: bool = True) -> str:
        """For a text that is shown. What is stored loses only what is sure, or what a person has decided."""
        return without(text, (each for each in self._likely(text) if first_names or each.surname))

    def identify(self, text: str) -> bool:
        """Whether the text is likely to hold a surname or an address, or holds any pseudonym."""
        return any(each.surname for each in self._likely(text)) or bool(
            re.search(PSEUDONYM, text, re.IGNORECASE)
        )


def without(text: str, finds: Iterable[Find]) -> str:
    for each in sorted(finds, reverse=True):
        text = f"{text[: each.start]}{ERASED}{text[each.end :]}"
    return text


def refuse_personal_name(ledger: Ledger, caller: Caller, name: str) -> None:
    """An analyst's words are not checked against the names, since a refusal would tell who is on the panel."""
    if Names(ledger, ledger.all(Contact) if caller.role is Role.FACILITATOR else ()).identify(name):
        raise ElicitError(
            "A quantification's name goes into exports and the report. "
            "Choose one without an expert's name or pseudonym.",
            code=Code.CONFLICT,
        )
