"""Handing in answers, and what came of it, in the words of the Python interface."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import TypeVar

from elicit.errors import Code, ElicitError, Fault, quote
from elicit.workflow.intake.save_answers import FileReport, Remark

Word = TypeVar("Word", bound=StrEnum)


@dataclass(frozen=True)
class IngestReport:
    """What came of `Study.ingest`.

    Attributes
    ----------
    stored
        How many answers were stored, or in a dry run would be.
    experts
        The pseudonyms of the experts whose answers were read.
    problems
        The entries, columns and files that were not read. The other answers are stored all the same.
    notes
        What else a person should know: what was converted, left out or replaced.
    """

    stored: int
    experts: tuple[str, ...]
    problems: tuple[Fault, ...]
    notes: tuple[str, ...]


def texts(given: object) -> tuple[str, ...]:
    """One value or several, as a table writes them."""
    several = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return tuple(map(str, several))


def texts_by_name(given: Mapping[str, str] | None) -> dict[str, str]:
    return {str(name): str(said) for name, said in (given or {}).items()}


def one_of(words: type[Word], argument: str, given: str) -> Word:
    if given not in list(words):
        message = f"{argument} has {quote(str(given))}. Give one of {', '.join(map(quote, words))}."
        raise ElicitError(message, code=Code.UNKNOWN_NAME)
    return words(given)


def _fault(remark: Remark) -> Fault:
    cell = "!".join(filter(None, (remark.sheet, remark.cell)))
    place = ", ".join(filter(None, (remark.file, cell)))
    return Fault(place, remark.message, remark.code or Code.INVALID)


def ingest_report(reports: Sequence[FileReport]) -> IngestReport:
    notes = [
        line
        for report in reports
        for line in (
            *(f"{each.expert}, {each.label}: {each.before} is now {each.after}." for each in report.changes),
            *(report.plan.notes if report.plan else ()),
            *report.note_lines(),
        )
    ]
    return IngestReport(
        sum(each.stored for each in reports),
        tuple(dict.fromkeys(expert for each in reports for expert in each.experts)),
        tuple(_fault(problem) for each in reports for problem in each.problems),
        tuple(notes),
    )
