"""The responses that a study has read, so that none counts again, and no number is taken for another person's.

Each is kept as a receipt with a keyed hash. It names no expert, and cannot be made without the whole response.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count, takewhile

from elicit.errors import Code, ElicitError, counted, quote, some
from elicit.files.answer_table import TableAnswers
from elicit.files.answer_table.directions import EVERYONE, Decision
from elicit.files.answer_table.plan import Asked
from elicit.files.answer_table.respondents import NAMELESS, Respondent
from elicit.files.answer_table.responses import replaced
from elicit.files.parsed_answer import ParsedAnswer
from elicit.store.ledger import Ledger
from elicit.store.tables import Expert, Receipt
from elicit.study.answers import Response
from elicit.workflow.core.identities import Directory, alias
from elicit.workflow.intake.save_answers import FileReport, Remark

_NAMED = 8
_DISTINCTIVE = 4  # answers
KEPT = "kept"  # in the edition of an answer whose response has a receipt


class Responses:
    def __init__(self, ledger: Ledger, table: TableAnswers, number: int) -> None:
        self.ledger, self.table, self.number = ledger, table, number
        self.rounds: dict[str, set[int]] = defaultdict(set)
        for digest, round_ in ledger.columns(Receipt, "digest", "round"):
            self.rounds[digest].add(round_)
        self.numbered = [each for each in table.everyone if each.number]
        self.names = {id(each): each.names[0] for each in table.everyone}
        # The surveys that have given numbers to their respondents are themselves numbered, in the order they came.
        self.surveys = [1, *takewhile(lambda each: self._read_in(f"survey {each}"), count(2))]
        self.survey: int | None = None
        self.is_recognised = False  # the table is a later export of that survey

    def _read_in(self, key: str) -> set[int]:
        return self.rounds.get(alias(self.ledger, key), set())

    def _keys(self, person: Respondent) -> list[str]:
        return [each.of(self.names[id(person)]) for each in person.traces]

    def _signs(self, person: Respondent, survey: int) -> list[str]:
        """What shows that a number is the same person's. A record may grow, but keeps the time of its first form."""
        is_a_record = person.number == person.label
        signs = (each.times[0] if is_a_record and each.times else each.content for each in person.traces)
        return [f"survey {survey} has {person.number} with {each}" for each in signs]

    def settle_numbers(self) -> Asked | None:
        """Find the survey whose numbers the table has, and give its people the names that they have there."""
        if not self.numbered:
            return None
        directory, decisions = Directory(self.ledger), {each.decision for each in self.numbered}
        taken = {
            survey: found
            for survey in self.surveys
            if (found := [each for each in self.numbered if self._is_taken(each, survey, directory)])
        }
        if recognised := [survey for survey, people in taken.items() if self._are_the_same(people, survey)]:
            self.survey, self.is_recognised = recognised[0], True
        elif not taken:
            self.survey = 1
        elif decisions == {Decision.SAME}:
            self.survey = _the_only(taken)
        elif decisions == {Decision.NEW} or self._are_other_rows():
            self.survey = len(self.surveys) + 1
        else:
            labels = some([quote(each.label) for each in max(taken.values(), key=len)], _NAMED)
            cause = (
                f"The study already has respondents who were known only as {labels}, but with other responses. "
                "Each survey numbers its own, so no response without a name was read."
            )
            for person in self.numbered:
                person.names.clear()  # so that no stored answer is taken for theirs
            return Asked(EVERYONE, cause, (Decision.SAME, Decision.NEW))
        for person in self.numbered:  # in place, since the entries of the chosen columns hold these lists too
            person.names[:] = _in_survey(person.names, self.survey)
        return None

    def _is_taken(self, person: Respondent, survey: int, directory: Directory) -> bool:
        if self._read_in(f"survey {survey} has {person.number}"):
            return True
        # Earlier releases kept no responses. There, a time in the name is enough to show the same person.
        is_timed = person.number != person.label and any(each.times for each in person.traces)
        return not is_timed and bool(directory.find(_in_survey(person.names, survey)))

    def _are_the_same(self, people: Sequence[Respondent], survey: int) -> bool:
        known = sum(any(map(self._read_in, self._signs(each, survey))) for each in people)
        if any(each.decision is Decision.NEW for each in people):
            return known == len(self.numbered)  # the same table, with the same decision again
        # A few entries may have been corrected. But short responses are often alike by chance, and where a row
        # was removed, those below it have another place.
        is_timed = any(trace.times for each in people for trace in each.traces)
        most_suffice = (is_timed or len(self.table.questions) >= _DISTINCTIVE) and not _are_rows(people)
        return known == len(people) or (most_suffice and 2 * known > len(people))

    def _are_other_rows(self) -> bool:
        """Rows that were said to be each another expert are new people, unless some of them were read before."""
        contents = (trace.content for each in self.numbered for trace in each.traces)
        return _are_rows(self.numbered) and not any(self._read_in(f"a row with {each}") for each in contents)

    def without_earlier(self, names: Iterable[str], report: FileReport) -> list[str]:
        """Leave out the responses with no time that a later export of a survey still has from an earlier round."""
        names = list(names)
        if not self.is_recognised or self.table.has_rounds:
            return names
        people = self.table.respondents
        earlier = [
            name
            for name in names
            if people[name].number
            and all(self._read_in(key) - {self.number} for key in self._keys(people[name]))
        ]
        # A record that has changed shows that the records were answered again, and so the others were confirmed.
        records = (each for each in self.numbered if each.number == each.label)
        if any(self._has_changed(each) for each in records):
            return names
        self._note_earlier(earlier, report)
        return [name for name in names if name not in earlier]

    def _has_changed(self, person: Respondent) -> bool:
        was_there = self._read_in(f"survey {self.survey} has {person.number}")
        return bool(was_there) and not any(map(self._read_in, self._keys(person)))

    def without_older(
        self, experts: dict[str, Expert], channel: str, report: FileReport
    ) -> dict[str, Expert]:
        """Earlier releases kept no responses. A timed one that they stored is known by its content alone."""
        timed = [name for name in experts if any(each.times for each in self.table.respondents[name].traces)]
        given: dict[str, set[tuple[str, Response]]] = defaultdict(set)
        for number in range(1, self.number) if timed and not self.table.has_rounds else ():
            for each in self.ledger.answers(round=number, channel=channel):
                if KEPT not in each.edition.split():
                    given[each.pseudonym].add((each.question, each.response))

        def were_given(name: str) -> bool:
            own = {
                (key, each.response) for key, each in self.table.answers[name].items() if each.response.values
            }
            return bool(own) and own <= given[experts[name].pseudonym]

        older = list(filter(were_given, timed))
        self._note_earlier(older, report)
        return {name: expert for name, expert in experts.items() if name not in older}

    def _note_earlier(self, names: Iterable[str], report: FileReport) -> None:
        message = "This response was read in an earlier round, so it is no reply in this one."
        report.notes += [
            Remark.at(self.table.respondents[name].cell, message, Code.DUPLICATE) for name in names
        ]

    def without_repeated(
        self, name: str, pseudonym: str, answers: Sequence[ParsedAnswer], report: FileReport
    ) -> list[ParsedAnswer]:
        """A response that was read in this round must not undo what has been corrected since."""
        person = self.table.respondents[name]
        if not person.traces or not all(self.number in self._read_in(key) for key in self._keys(person)):
            return list(answers)
        stored = self.ledger.answers(round=self.number, pseudonym=pseudonym)
        latest = {each.question: each.response for each in stored}
        outdated = {
            (each.question, each.response) for each in stored if each.response != latest[each.question]
        }
        kept = [
            each
            for each in answers
            if not (each.response.values and (each.question.id, each.response) in outdated)
        ]
        if changed := len(answers) - len(kept):
            message = (
                f"This response was read before, so it does not undo {counted(changed, 'later change')}."
            )
            report.notes.append(Remark.at(person.cell, message, Code.DUPLICATE))
        return kept

    def keep(self, names: Iterable[str]) -> None:
        """Keep the responses of these people, whose answers have been stored."""
        keys: set[str] = set()
        for person in (self.table.respondents[name] for name in names):
            for trace, key in zip(person.traces, self._keys(person), strict=True):
                if trace.row not in self.table.earlier_rows:
                    keys.add(replaced(key) if trace.row in self.table.replaced_rows else key)
            if person.number and self.survey:
                keys |= {f"survey {self.survey}", f"survey {self.survey} has {person.number}"}
                keys.update(self._signs(person, self.survey))
                keys.update(f"a row with {each.content}" for each in person.traces if _are_rows([person]))
        for digest in sorted(
            alias(self.ledger, key) for key in keys if self.number not in self._read_in(key)
        ):
            self.ledger.add(Receipt(round=self.number, digest=digest))


def _are_rows(people: Iterable[Respondent]) -> bool:
    return all(each.number.startswith(NAMELESS) for each in people)


def _in_survey(names: Sequence[str], survey: int) -> list[str]:
    return [f"{name} of survey {survey}" if survey > 1 else name for name in names]


def _the_only(surveys: Iterable[int]) -> int:
    first, *others = surveys
    if others:
        raise ElicitError(
            "Several earlier surveys have these numbers, so it is not known which experts they are. "
            'Add a column "expert" with their pseudonyms.',
            code=Code.AMBIGUOUS,
        )
    return first
