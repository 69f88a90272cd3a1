"""Storing what one file says for one expert."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from elicit.errors import Code, condensed, counted
from elicit.files.answer_table.plan import Plan
from elicit.files.parsed_answer import ParsedAnswer
from elicit.languages import Told, joined, phrase
from elicit.store.ledger import Ledger, StoredAnswer
from elicit.store.tables import Problem, Round, Submission, now
from elicit.study.answers import UNANSWERED, Response, State
from elicit.study.kinds import kind_of
from elicit.study.question import Question, figure
from elicit.tables.cells import THOUSANDS_OR_DECIMAL, Cell
from elicit.workflow.core.entries import entries_of
from elicit.workflow.core.given_tiers import asked_of
from elicit.workflow.core.history import history
from elicit.workflow.intake.merging import merge

ANSWERED_SINCE = "A later answer took its place."


@dataclass(frozen=True)
class Remark:
    """A problem or a note, with its place in a file."""

    file: str
    sheet: str | None
    cell: str | None
    message: str
    code: Code | None = None  # many remarks with one code are shown as one line

    @classmethod
    def at(cls, cell: Cell, message: str, code: Code | None = None) -> "Remark":
        return cls(cell.sheet.file, cell.sheet.name or None, cell.address, message, code)

    def __str__(self) -> str:
        place = "!".join(filter(None, (self.sheet, self.cell)))
        return f"{place}: {self.message}" if place else self.message


@dataclass(frozen=True)
class Change:
    expert: str
    question: str
    label: str
    before: str
    after: str


@dataclass
class FileReport:
    """What came of one file. A refused file changed nothing, and its reason is its only problem."""

    file: str
    refused: bool = False
    experts: list[str] = field(default_factory=list)
    stored: int = 0
    changes: list[Change] = field(default_factory=list)
    problems: list[Remark] = field(default_factory=list)
    notes: list[Remark] = field(default_factory=list)
    comments: int = 0  # stored with no new answer, and so not counted in `stored`
    plan: Plan | None = None  # of a table of answers

    def note(self, message: str) -> None:
        self.notes.append(Remark(self.file, None, None, message))

    @property
    def held_back(self) -> bool:
        """Whether it was refused only until a person decides what it is."""
        return self.refused and self.problems[0].code in (Code.UNTOUCHED, Code.REPLACES_MOST)

    def problem_lines(self) -> list[str]:
        return condensed(((each.code or Code.INVALID, str(each)) for each in self.problems), "problem")

    def note_lines(self) -> list[str]:
        shown = self.plan.notes if self.plan else ()  # by the plan's own table
        lines = condensed(
            ((each.code, str(each)) for each in self.notes if each.message not in shown), "note"
        )
        if self.comments:
            lines.append(f"The file also has {counted(self.comments, 'comment')} with no new answer.")
        return lines


def refusal_lines(reports: Iterable[FileReport]) -> list[str]:
    """Why files were refused. Each that waits for a decision keeps its own line."""
    return condensed(
        (
            (None if each.held_back else each.problems[0].code, f"{each.file}: {each.problems[0].message}")
            for each in reports
            if each.refused
        ),
        "refusal",
    )


def save_answers(
    ledger: Ledger,
    round_: Round,
    pseudonym: str,
    parsed: Iterable[ParsedAnswer],
    channel: str,
    edition: str,
    report: FileReport,
    origin: Callable[[ParsedAnswer], str] | None = None,
) -> None:
    answers: dict[str, list[StoredAnswer]] = {}
    for answer in history(ledger, round_, pseudonym=pseudonym):
        answers.setdefault(answer.question, []).append(answer)
    problems: dict[str, list[Problem]] = {}
    for problem in ledger.all(Problem, pseudonym=pseudonym, round=round_.number):
        problems.setdefault(problem.question, []).append(problem)
    fresh = []
    for each in parsed:
        question = each.question
        merged = merge(each, answers.get(question.id, []), edition)
        earlier = problems.get(question.id, [])
        if merged.changed:
            kept = f"{edition} {origin(each)}" if origin else edition
            fresh.append(
                StoredAnswer(
                    pseudonym, round_.number, question.id, merged.response, merged.comment, channel, kept
                )
            )
            report.notes += [Remark.at(each.cell, note, Code.CONVERTED) for note in each.notes]
            if merged.response not in (UNANSWERED, merged.before):
                report.stored += 1
            elif merged.response == merged.before and merged.comment:
                report.comments += 1
            if merged.before not in (UNANSWERED, merged.response):
                shown = (merged.before.show(question), merged.response.show(question))
                report.changes.append(Change(pseudonym, question.id, question.label, *shown))
        if merged.note:
            report.notes.append(Remark.at(each.cell, merged.note, Code.CONFLICT))
        if message := each.problem or merged.conflict:
            if each.response.state is State.UNREADABLE and merged.response.values:
                before = joined(" / ", *map(figure, _typed(question, merged.response)))
                until = phrase("Until then the earlier answer, {answer}, counts.", answer=before)
                message = joined(" ", message, until) if isinstance(message, Told) else f"{message} {until}"
            _keep_problem(ledger, round_, pseudonym, each, channel, message, earlier, report)
        elif each.response == merged.response and each.response not in (UNANSWERED, each.prefilled):
            settle_by_answer(earlier)
    ledger.append(fresh)
    _note_other_tiers(ledger, round_, pseudonym, fresh, report)
    report.experts.append(pseudonym)


def _typed(question: Question, response: Response) -> list[float]:
    return [
        kind_of(question).for_part(question, part).shown(each) for part, each in enumerate(response.values)
    ]


def _note_other_tiers(
    ledger: Ledger, round_: Round, pseudonym: str, fresh: list[StoredAnswer], report: FileReport
) -> None:
    """A workbook may be older than the choice of its expert's tiers, and a table knows nothing of it."""
    others = set(round_.asked) - asked_of(ledger, round_, pseudonym)
    if count := sum(each.question in others and bool(each.response.values) for each in fresh):
        report.note(
            f"{pseudonym} has {counted(count, 'answer')} in tiers that they are not given. Such an answer "
            "is stored, and counts unless you exclude it."
        )


def _keep_problem(
    ledger: Ledger,
    round_: Round,
    pseudonym: str,
    parsed: ParsedAnswer,
    channel: str,
    message: str,
    earlier: list[Problem],
    report: FileReport,
) -> None:
    # The cell's number 2.125 must stay a decimal when it is read again as text, to settle another part.
    entries = [
        f"{text}0"
        if isinstance(cell.value, float) and THOUSANDS_OR_DECIMAL.fullmatch(text.lstrip("-"))
        else text
        for cell, text in zip(parsed.entries, parsed.typed, strict=True)
    ]
    same = [
        each for each in earlier if each.entries in (entries, parsed.typed) and each.comment == parsed.comment
    ]
    if any(each.settled and each.reason != ANSWERED_SINCE for each in same):
        settled = phrase("This entry was a problem before, and has been settled.")
        report.notes.append(Remark.at(parsed.cell, settled, Code.DUPLICATE))
        return
    report.problems.append(Remark.at(parsed.cell, message, parsed.code if parsed.problem else Code.CONFLICT))
    if all(each.settled for each in same):
        problem = Problem(
            pseudonym=pseudonym,
            round=round_.number,
            question=parsed.question.id,
            channel=channel,
            message=message,
        )
        problem.sheet, problem.cell = parsed.cell.sheet.name, parsed.cell.address
        problem.entries, problem.comment = entries, parsed.comment
        ledger.add(problem)


def settle_by_answer(problems: Iterable[Problem]) -> None:
    for problem in problems:
        if problem.settled is None:
            problem.settled, problem.reason = now(), ANSWERED_SINCE


def finish_if_complete(ledger: Ledger, round_: Round, pseudonym: str) -> int:
    """A file cannot say that its expert has finished, so they have once nothing is left. Returns how much is left.

    A question is left until it is answered or declined in this round, by any means, and has no open problem.
    """
    done = {name for name, entry in entries_of(ledger, round_, pseudonym).items() if entry.done}
    if not (left := asked_of(ledger, round_, pseudonym) - done):
        mark_submitted(ledger, round_, pseudonym)
    return len(left)


def mark_submitted(ledger: Ledger, round_: Round, pseudonym: str) -> None:
    if ledger.one(Submission, pseudonym=pseudonym, round=round_.number) is None:
        ledger.add(Submission(pseudonym=pseudonym, round=round_.number))
