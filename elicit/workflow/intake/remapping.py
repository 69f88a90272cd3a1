"""Taking back the answers that a table gave under a mapping which has since been corrected.

An answer from a table is stored with a mark for each of its cells: short keyed hashes of the heading and of the entry.
One heading can mean two questions in two surveys, so an answer is taken back only if its entry is seen again.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, lru_cache

from elicit.errors import Code, counted
from elicit.files.answer_table.reading import Chosen, TableAnswers
from elicit.files.answer_table.summaries import figure
from elicit.files.parsed_answer import ParsedAnswer
from elicit.store.ledger import Ledger, StoredAnswer
from elicit.store.tables import Expert, Problem, now
from elicit.study.answers import UNANSWERED
from elicit.tables.cells import Cell
from elicit.workflow.core.identities import Directory, alias
from elicit.workflow.intake.merging import TABLE_EDITION
from elicit.workflow.intake.save_answers import FileReport, Remark

_CORRECTED = "The table's mapping was corrected."
_FEWEST_ALIKE = 2  # entries. One equal entry could be chance, and does not show the same person


class Remapping:
    """What a table's choices mean for the answers that are stored in the open round."""

    def __init__(self, ledger: Ledger, table: TableAnswers, number: int, channel: str) -> None:
        self.ledger, self.table, self.number = ledger, table, number
        self._hash = lru_cache(maxsize=50_000)(lambda text: alias(ledger, text)[-8:])
        self.stored: dict[tuple[str, str], list[StoredAnswer]] = defaultdict(list)
        self.wrong: list[tuple[Chosen, list[StoredAnswer]]] = []
        self.doubtful: list[tuple[Chosen, list[StoredAnswer]]] = []
        self.problems: list[Problem] = []
        for answer in ledger.answers(round=number) if table.choices or table.chosen else ():
            self.stored[answer.pseudonym, answer.question].append(answer)
        if table.choices:
            self._compare(channel)

    def marks(self, parsed: ParsedAnswer) -> str:
        return " ".join(self._mark(self.table.origin_of(cell), cell) for cell in parsed.entries)

    def _mark(self, origin: str, cell: Cell) -> str:
        number = figure(cell.value)  # the same, however the file is saved again
        return f"{self._hash(origin)}.{self._hash(cell.text if math.isnan(number) else f'{number:.9g}')}"

    def _compare(self, channel: str) -> None:
        ledger, by_origin = self.ledger, defaultdict(list)
        for *_, latest in self.stored.values():
            for origin in _origins(latest):
                by_origin[origin].append(latest)
        directory, pseudonyms = Directory(ledger), {each.pseudonym for each in ledger.all(Expert)}
        problems = ledger.all(Problem, round=self.number, channel=channel, settled=None)

        @cache
        def expert_of(*names: str) -> str:
            found = list(pseudonyms.intersection(map(str.upper, names))) or directory.find(names)
            return found[0] if len(found) == 1 else ""

        for chosen in self.table.choices:
            others = [
                each for each in by_origin[self._hash(chosen.origin)] if each.question != chosen.question
            ]
            cells: dict[str, list[Cell]] = defaultdict(list)
            for names, cell in chosen.entries if others or problems else ():
                cells[expert_of(*names)] += [cell] if cell.text else []
            self._sort(chosen, others, cells)
            self.problems += [
                each for each in problems if _came_from(each, chosen, cells.get(each.pseudonym, ()))
            ]

    def _sort(self, chosen: Chosen, others: Sequence[StoredAnswer], cells: Mapping[str, list[Cell]]) -> None:
        """`others` came from the same heading, but went to another question. `cells` are each expert's entries now."""
        here = [each for each in others if cells.get(each.pseudonym)]
        seen = sum(
            any(self._mark(chosen.origin, cell) in each.edition for cell in cells[each.pseudonym])
            for each in here
        )
        # In a later export, a few experts may have changed their entry.
        if is_wrong := 2 * seen > len(here):
            self.wrong.append((chosen, here))
        rest = [each for each in others if not (is_wrong and cells.get(each.pseudonym))]
        if rest and chosen.is_new and not chosen.of_one_expert:
            self.doubtful.append((chosen, rest))

    @property
    def corrects(self) -> bool:
        """Whether a choice that is made now shows stored answers to be wrong."""
        return any(chosen.is_new for chosen, _ in self.wrong)

    def ask(self, report: FileReport) -> None:
        """Report each heading that has been given another meaning since this table was read."""
        for cell, answers in _by_cell(self.wrong):
            message = (
                f"This was read as {_questions(answers)}, but the same heading has since been given another "
                "meaning in another table. If that meaning is right here too, hand this table in again, "
                "and choose it for this column."
            )
            report.problems.append(Remark.at(cell, message, Code.CONFLICT))

    def take_back(self, report: FileReport) -> None:
        """Put back the answer that each expert had before the wrong mapping. Usually they had none."""
        origins: dict[tuple[str, str], set[str]] = defaultdict(set)
        for chosen, answers in self.wrong:
            for each in answers:
                origins[each.pseudonym, each.question].add(self._hash(chosen.origin))
        for key, wrong in origins.items():
            stored = self.stored[key]
            empty = stored[-1]._replace(response=UNANSWERED, comment="", edition=TABLE_EDITION)
            earlier = [each for each in stored if wrong.isdisjoint(_origins(each))][-1:]
            self.ledger.append(
                [empty, *(each for each in earlier if each.response != UNANSWERED or each.comment)]
            )
        for cell, answers in _by_cell(self.wrong):
            message = f"This was read as {_questions(answers)} before. Taken back: {counted(len(answers), 'answer')}."
            report.notes.append(Remark.at(cell, message))
        for cell, answers in _by_cell(self.doubtful):
            message = (
                f"In another table this heading was read as {_questions(answers)}, which keeps "
                f"{counted(len(answers), 'answer')} from that table. If that was wrong, hand that table in "
                "again with this choice."
            )
            report.problems.append(Remark.at(cell, message, Code.CONFLICT))
        for problem in self.problems:
            problem.settled, problem.reason = now(), _CORRECTED
        if origins:
            self.ledger.record(
                f"took back {counted(len(origins), 'answer')} after a table's mapping was corrected"
            )

    def are_stored_already(self, new: Sequence[str], present: Iterable[str]) -> bool:
        """Whether a newly chosen column of names only renames people whose rows were stored under other names."""
        if "expert" not in self.table.chosen.values() or not new:
            return False
        rows: dict[str, set[str]] = defaultdict(set)
        for (expert, _), (*_, latest) in self.stored.items():
            rows[expert].update(latest.edition.split()[1:])
        others = {frozenset(rows[expert]) for expert in rows.keys() - set(present)}
        given = [
            frozenset(
                mark
                for each in self.table.answers[name].values()
                if each.response.values
                for mark in self.marks(each).split()
            )
            for name in new
        ]
        return sum(map(len, given)) >= _FEWEST_ALIKE and all(
            any(marks <= other for other in others) for marks in given
        )


def _came_from(problem: Problem, chosen: Chosen, cells: Iterable[Cell]) -> bool:
    return problem.question != chosen.question and any(
        cell.address == problem.cell and cell.text in problem.entries for cell in cells
    )


def _origins(answer: StoredAnswer) -> set[str]:
    return {mark.partition(".")[0] for mark in answer.edition.split()[1:]}


def _by_cell(found: Iterable[tuple[Chosen, list[StoredAnswer]]]) -> Iterable[tuple[Cell, list[StoredAnswer]]]:
    joined: dict[str, tuple[Cell, list[StoredAnswer]]] = {}
    for chosen, answers in found:
        joined.setdefault(chosen.cell.address, (chosen.cell, []))[1].extend(answers)
    return joined.values()


def _questions(answers: Iterable[StoredAnswer]) -> str:
    names = sorted({each.question for each in answers})
    return " and ".join(names) if len(names) <= 2 else f"answers to {len(names):,} questions"
