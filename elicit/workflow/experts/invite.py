"""The panel: inviting experts, their links, and how far each has come."""

import secrets
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from elicit.analysis.privacy import FEWEST_FOR_A_FIGURE
from elicit.errors import Code, ElicitError, counted
from elicit.files.roster import MAX_TEXT, Person, is_address
from elicit.store.ledger import Ledger
from elicit.store.tables import Contact, Expert, Round, Submission
from elicit.study.answers import State
from elicit.study.translation.offered import find_language
from elicit.tables.cells import clean, fold
from elicit.workflow.core.access import Caller, changing, reading
from elicit.workflow.core.given_tiers import keep_tiers, tier_titles, tiers_in, tiers_named, within
from elicit.workflow.core.identities import Directory
from elicit.workflow.core.links import link_of, new_link_id
from elicit.workflow.core.lookup import expert_named
from elicit.workflow.core.versions import checked_change
from elicit.workflow.experts.activity import last_active
from elicit.workflow.experts.languages import language_notes
from elicit.workflow.studies.translations import study_language

MAX_EXPERTS = 5000
_LETTERS = "23456789BCDFGHJKMNPQRSTVWXZ"  # no look-alike signs, and no vowels, so no words form


@dataclass(frozen=True)
class Invitation:
    pseudonym: str
    link: str | None
    name: str = ""
    new: bool = True


@dataclass(frozen=True)
class Member:
    pseudonym: str
    name: str
    email: str
    role: str
    link: str | None
    consented: bool
    done: int  # of the questions that the last round asks of them, those that are answered or declined
    asked: int
    submitted: bool
    tiers: tuple[str, ...] = ()  # by their titles, unless they are given all
    other_answers: int = 0  # in the last round, to questions of other tiers
    left_out: bool = False  # the last round asks nothing in their tiers
    last_active: datetime | None = None
    language: str = ""  # its code, unless they read the study's own
    code: str = ""  # what the source calls them, if the answers were collected elsewhere

    @property
    def progress(self) -> str:
        if self.left_out:
            return "not asked"
        return "finished" if self.submitted else "started" if self.done else "not started"


def add_experts(ledger: Ledger, count: int, pseudonyms: Sequence[str] = ()) -> list[Expert]:
    """Add an expert for each of the given `pseudonyms`, and then `count` more with random ones."""
    count += len(pseudonyms)
    taken = {expert.pseudonym for expert in ledger.all(Expert)}
    if len(taken) + count > MAX_EXPERTS:
        raise ElicitError(
            f"A study can have up to {MAX_EXPERTS:,} experts. Invite fewer.", code=Code.TOO_LARGE
        )
    fresh = dict.fromkeys(pseudonyms)
    while len(fresh) < count:
        if (pseudonym := "E-" + "".join(secrets.choice(_LETTERS) for _ in range(6))) not in taken:
            fresh[pseudonym] = None
    # They are stored in the order of their pseudonyms, so that the order of a roster leaves no trace.
    experts = {name: ledger.add(Expert(pseudonym=name, link_id=new_link_id())) for name in sorted(fresh)}
    return [experts[name] for name in fresh]


def invite_panel(
    caller: Caller, study: str, people: Sequence[Person], tiers: Sequence[str] = (), language: str = ""
) -> tuple[list[Invitation], list[str]]:
    """`invite`, with notes on the languages that the study lacks. `language` is for those who name none."""
    code = language and study_language(caller, study, language).code
    people = [replace(each, language=each.language or code) for each in people]
    return invite(caller, study, people, tiers=tiers), language_notes(caller, study, people)


def invite(
    caller: Caller, study: str, people: Sequence[Person], base: str | None = None, tiers: Sequence[str] = ()
) -> list[Invitation]:
    """Invite people, or with empty `Person`s nameless experts. With `tiers`, they are asked only those.

    Someone invited before keeps their link, their tiers and any language that is set.
    """
    for person in people:
        _check_contact(person.name, person.email)
        if len(person.role) > MAX_TEXT or clean(person.role) != person.role:
            raise ElicitError(f"Give a role of up to {MAX_TEXT} characters of plain text.", code=Code.SYNTAX)
    with changing(caller, study) as ledger:
        directory, tiers = Directory(ledger), tiers_named(ledger, tiers)
        earlier = [next(iter(directory.find([person.name, person.email])), None) for person in people]
        # Of two people with the name of one known expert, only the first can be that expert.
        earlier = [each if each not in earlier[:index] else None for index, each in enumerate(earlier)]
        fresh = iter(add_experts(ledger, earlier.count(None)))
        invitations, file = [], ledger.questionnaire().file
        for person, pseudonym in zip(people, earlier, strict=True):
            expert = expert_named(ledger, pseudonym) if pseudonym else next(fresh)
            if person.language and not expert.language:
                expert.language = find_language(file, person.language)
            if not pseudonym:
                expert.background = {"role": person.role} if person.role else {}
                if tiers:
                    keep_tiers(ledger, expert.pseudonym, tiers)
                if person.name or person.email:
                    ledger.add(Contact(pseudonym=expert.pseudonym, name=person.name, email=person.email))
            for contact in ledger.all(Contact, pseudonym=pseudonym) if pseudonym else ():
                contact.name, contact.email = contact.name or person.name, contact.email or person.email
            link = link_of(caller.database, expert, base)
            invitations.append(Invitation(expert.pseudonym, link, person.name, not pseudonym))
        ledger.record(f"invited {counted(earlier.count(None), 'expert')}")
        return invitations


def replace_link(
    caller: Caller, study: str, pseudonym: str, *, renew: bool, base: str | None = None
) -> str | None:
    """End an expert's link. With `renew`, make and return a new one."""
    with changing(caller, study) as ledger:
        expert = expert_named(ledger, pseudonym)
        expert.link_id = new_link_id() if renew else None
        ledger.record("renewed a link" if renew else "revoked a link", expert.pseudonym)
        return link_of(caller.database, expert, base)


def current_link(caller: Caller, study: str, pseudonym: str, base: str | None = None) -> str | None:
    with reading(caller, study) as ledger:
        return link_of(caller.database, expert_named(ledger, pseudonym), base)


def set_contact(
    caller: Caller,
    study: str,
    pseudonym: str,
    name: str | None,
    email: str | None,
    seen: Mapping[str, Any] | None = None,
) -> None:
    """A name or an address that is None is left unchanged."""
    with changing(caller, study) as ledger:
        expert = expert_named(ledger, pseudonym).pseudonym
        contact = ledger.one(Contact, pseudonym=expert) or ledger.add(Contact(pseudonym=expert))
        mine = {key: text for key, text in (("name", name), ("address", email)) if text is not None}
        held = {"name": contact.name, "address": contact.email}
        chosen = checked_change(ledger, ["changed a contact"], seen=seen, mine=mine, now=held)
        contact.name, contact.email = " ".join(clean(chosen["name"]).split()), chosen["address"].strip()
        _check_contact(contact.name, contact.email)
        ledger.record("changed a contact", expert)


def _check_contact(name: str, email: str) -> None:
    if (email and not is_address(email)) or max(len(name), len(email)) > MAX_TEXT or clean(name) != name:
        raise ElicitError(
            f"Give one address, like name@example.org, and a name of up to {MAX_TEXT} characters.",
            code=Code.SYNTAX,
        )


def members(caller: Caller, study: str, base: str | None = None, *, named: str | None = None) -> list[Member]:
    """The panel or, with `named`, the expert who has that name or address, also in a table of answers."""
    with reading(caller, study) as ledger:
        panel = members_of(ledger, caller, base)
        found = None if named is None else Directory(ledger).find([named])
        return [each for each in panel if found is None or each.pseudonym in found]


def members_of(ledger: Ledger, caller: Caller, base: str | None = None) -> list[Member]:
    contacts = {contact.pseudonym: contact for contact in ledger.all(Contact)}
    experts, rounds, active = ledger.all(Expert), ledger.all(Round), last_active(ledger)
    given, titles = tiers_in(ledger), tier_titles(ledger)
    asked = {each.pseudonym: frozenset[str]() for each in experts}
    done, others, submitted = Counter[str](), Counter[str](), set()
    for last in rounds[-1:]:
        everything, then = frozenset(last.asked), tiers_in(ledger, last)
        asked = {name: within(everything, then[name]) if name in then else everything for name in asked}
        for each in ledger.latest(round=last.number).values():
            if each.question in everything and each.response.state is not State.UNANSWERED:
                (done if each.question in asked[each.pseudonym] else others)[each.pseudonym] += 1
        submitted = {each.pseudonym for each in ledger.all(Submission, round=last.number)}
    return [
        Member(
            pseudonym=expert.pseudonym,
            name=contacts[expert.pseudonym].name if expert.pseudonym in contacts else "",
            email=contacts[expert.pseudonym].email if expert.pseudonym in contacts else "",
            role=expert.background.get("role", ""),
            link=link_of(caller.database, expert, base),
            consented=expert.consented is not None,
            done=done[expert.pseudonym],
            asked=len(asked[expert.pseudonym]),
            submitted=expert.pseudonym in submitted,
            tiers=tuple(titles.get(each, each) for each in given.get(expert.pseudonym, ())),
            other_answers=others[expert.pseudonym],
            left_out=bool(rounds) and not asked[expert.pseudonym],
            last_active=active.get(expert.pseudonym),
            language=expert.language or "",
            code=contacts[expert.pseudonym].code if expert.pseudonym in contacts else "",
        )
        for expert in experts
    ]


def panel_roles(ledger: Ledger) -> dict[str, int]:
    """How many of the experts who answered have each role. Finishing a study keeps only these counts."""
    if ledger.study.finished:
        return dict(ledger.study.roles)
    answered = {answer.pseudonym for answer in ledger.answers()}
    stated = Counter(
        _role(each.background.get("role", "")) for each in ledger.all(Expert) if each.pseudonym in answered
    )
    detail = ledger.questionnaire().file.background.get("role")
    offered = {_role(""), *map(_role, detail.choices if detail else ())}
    roles = Counter[str]()
    for role, experts in sorted(stated.items()):
        # A role in someone's own words, such as "Master of the Aurora", can name them.
        roles[role if role in offered or experts >= FEWEST_FOR_A_FIGURE else "Other"] += experts
    return dict(roles)


def _role(text: str) -> str:
    return fold(text).replace("_", " ").capitalize() or "Not stated"
