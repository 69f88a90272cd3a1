"""Which expert of the study each person in a table is. Where that would be a guess, a person is asked."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from elicit.errors import Channel, Code, ElicitError, Message, Remedy, counted
from elicit.files.answer_table.directions import SCREEN, Decision, mapping, skipping
from elicit.files.answer_table.plan import Asked
from elicit.files.answer_table.respondents import Respondent
from elicit.files.roster import MAX_TEXT
from elicit.store.ledger import Ledger
from elicit.store.tables import Contact, Expert
from elicit.workflow.core.identities import PSEUDONYM, Directory, alias
from elicit.workflow.experts.invite import add_experts
from elicit.workflow.intake.remapping import Remapping
from elicit.workflow.intake.save_answers import FileReport, Remark


@dataclass
class People:
    ledger: Ledger
    remapping: Remapping
    consent: str | None
    channel: Channel
    report: FileReport

    def __post_init__(self) -> None:
        self.table = self.remapping.table
        self.known = {each.pseudonym: each for each in self.ledger.all(Expert)}
        self.directory = Directory(self.ledger)
        self.found: dict[str, Expert] = {}

    def experts(self, names: Sequence[str]) -> dict[str, Expert]:
        """The expert behind each name. A new name gets a pseudonym, and is stored only as a source's code."""
        matches = {name: self._matches(self.table.respondents[name]) for name in names}
        present = {each for found in matches.values() for each in found}
        new = []
        for name in names:
            person = self.table.respondents[name]
            alike = [] if matches[name] else self._alike(person, present)
            is_same = person.decision is Decision.SAME
            found = matches[name] or (alike if is_same else [])
            if fault := self._fault(person, found):
                message = f"None of this expert's answers was read. {fault}"
                self.report.problems.append(Remark.at(person.cell, message))
            elif found:
                self.found[name] = self.known[found[0]]
                if alike:
                    self._add_names(found[0], person)
            elif person.decision is Decision.NEW or not (alike or person.doubt):
                new.append(name)
            else:
                ask(self.report, person, _question(person, alike), self.channel)
        self._add(new)
        return self.found

    def _matches(self, person: Respondent) -> list[str]:
        pseudonyms = [each.upper() for each in person.names if each.upper() in self.known]
        return pseudonyms[:1] or self.directory.find(person.names)

    def _alike(self, person: Respondent, present: set[str]) -> list[str]:
        """The experts who have this name with another address, or a piece of it, and no row of their own."""
        names = [each for each in (*person.names, *person.alike) if "@" not in each]
        return [each for each in self.directory.find(names) if each not in present]

    def _fault(self, person: Respondent, matches: Sequence[str]) -> str:
        expert = self.known[matches[0]] if matches else None
        if person.consent is False:
            return _has_refused(expert)
        if len(matches) > 1:
            return "Several experts have this name. Write the address or the pseudonym instead of the name."
        if fault := "" if expert else self._fault_of_a_stranger(person):
            return fault
        if any(expert is other for other in self.found.values()):
            return "This expert is in the table under another name too. Use one name throughout."
        if person.unsure_no:
            return _may_have_refused(person).on(self.channel)
        if person.consent or self.consent or (expert and expert.consented):
            return ""
        if not any(each.consent for each in self.table.respondents.values()):
            raise _no_consent()
        return "The question on consent has no reply. Ask the expert for their consent."

    def _fault_of_a_stranger(self, person: Respondent) -> str:
        # An export keeps its pseudonyms. In any other table, one that a panel lacks is more likely mistyped.
        takes_pseudonyms = self.table.own.is_export or not (self.known or self.ledger.study.erased_tick)
        if _is_pseudonym(person.label) and (not takes_pseudonyms or self._is_barred(person.label)):
            return (
                "No expert of this study has this pseudonym. Correct it. If the expert has withdrawn, "
                "remove their rows."
            )
        if any(map(self._is_barred, person.names)):
            return (
                "An expert of this name has withdrawn. Remove the rows. If this is another person with the "
                "same name, invite that person first."
            )
        return ""

    def _is_barred(self, name: str) -> bool:
        return alias(self.ledger, name) in self.ledger.study.withdrawn

    def _add_names(self, pseudonym: str, person: Respondent) -> None:
        for contact in self.ledger.all(Contact, pseudonym=pseudonym):
            aliases = (*contact.alias.split(), *(alias(self.ledger, each) for each in person.names))
            contact.alias = " ".join(dict.fromkeys(aliases))
        self.report.notes.append(Remark.at(person.cell, f"This is {pseudonym}, as was decided."))

    def _add(self, new: Sequence[str]) -> None:
        ledger, people, report = self.ledger, self.table.respondents, self.report
        if self.remapping.are_stored_already(new, (each.pseudonym for each in self.found.values())):
            raise ElicitError(
                "These responses are stored already, with the experts' names taken from another column, and "
                "would count twice. Use that column again, or first withdraw the experts who were added from "
                "it.",
                code=Code.DUPLICATE,
            )
        kept = [name for name in new if _is_pseudonym(name)]
        new = [name for name in new if not _is_pseudonym(name)]
        added = add_experts(ledger, len(new), [name.upper() for name in kept])
        self.found |= dict(zip([*kept, *new], added, strict=True))
        if kept:
            report.note(
                f"The study has {counted(len(kept), 'new expert')}, under the pseudonyms of the table."
            )
        keeps_codes = ledger.questionnaire().file.collected_elsewhere
        for name in sorted(new, key=lambda each: self.found[each].pseudonym):
            aliases = " ".join(alias(ledger, each) for each in people[name].names)
            code = people[name].label[:MAX_TEXT] if keeps_codes and "@" not in people[name].label else ""
            ledger.add(Contact(pseudonym=self.found[name].pseudonym, alias=aliases, code=code))
        for name in new:
            message = f"A new expert, now known as {self.found[name].pseudonym}."
            report.notes.append(Remark.at(people[name].cell, message))
        if nameless := sum(people[name].anonymous for name in new):
            report.note(
                f"No name or address was found for {counted(nameless, 'new expert')}. "
                "If they answer another survey, they will count as other people."
            )


def ask(report: FileReport, person: Respondent, asked: Asked, channel: Channel) -> None:
    assert report.plan is not None
    report.plan = replace(report.plan, people=(*report.plan.people, asked))
    report.problems.append(Remark.at(person.cell, asked.message.on(channel), Code.AMBIGUOUS))


def _question(person: Respondent, alike: Sequence[str]) -> Asked:
    if not alike:
        return Asked.about_a_pool(person.label, person.doubt)
    name = next((each for each in person.names if "@" not in each), person.label)
    how = "but another address" if any("@" in each for each in person.names) else "in part"
    cause = f'"{name}" has the name of {" and ".join(alike)}, {how}, so none of their answers was read.'
    return Asked(name, cause, (Decision.SAME, Decision.NEW))


def _is_pseudonym(name: str) -> bool:
    return bool(re.fullmatch(PSEUDONYM, name.upper()))


def _has_refused(expert: Expert | None) -> str:
    fault = "The expert has not said Yes to taking part. Ask the expert whether that is what they meant."
    if expert and expert.consented:
        return (
            f"{fault} If it is, withdraw {expert.pseudonym}. Until then, their earlier answers still count."
        )
    return fault


def _may_have_refused(person: Respondent) -> Message:
    letter = person.unsure_no
    remedy = Message(
        "If it is, use {mapped}; if not, {skipped}.",
        app="Say what it holds {screen}.",
        mapped=mapping(letter, "consent"),
        skipped=skipping(letter),
        screen=SCREEN,
    )
    return Message(
        "Column {letter} has a No, and may be about consent. {remedy}", letter=letter, remedy=remedy
    )


def _no_consent() -> ElicitError:
    return ElicitError(
        "The table does not show that its experts consented, so nothing was stored.",
        code=Code.NO_CONSENT,
        remedy=Remedy(
            'Add a column "consent" with Yes, or record where it was given '
            '(--consent-given "on the survey\'s first page").',
            'Add a column "consent" with Yes, or say where it was given, under "Consent given elsewhere".',
            python='Add a column "consent" with Yes, or record where it was given '
            '(consent_given="on the survey\'s first page").',
        ),
    )
