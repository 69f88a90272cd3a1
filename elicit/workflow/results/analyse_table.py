"""Analysing a table of answers that is in no study."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from elicit.analysis.answers.agreement import TierResult, tier_result
from elicit.analysis.answers.flags import flag_results
from elicit.analysis.answers.matrix import AnswerMatrix, make_matrix
from elicit.analysis.answers.pooling import make_pooling
from elicit.analysis.answers.results import question_result
from elicit.analysis.settings import AnalysisSettings
from elicit.distributions import Floats
from elicit.errors import Channel, Code, Message, option, some
from elicit.files.answer_table import Plan, TableAnswers, TableOptions, read_answer_table
from elicit.files.answer_table.answer_kinds import COUNT, NUMBER, RATING, listing_order, stating_kind
from elicit.files.answer_table.directions import Decision, mapping
from elicit.files.answer_table.plan import Asked
from elicit.files.parsed_answer import ParsedAnswer
from elicit.inputs import read_bytes
from elicit.stats import FlagRules
from elicit.study.answers import Response, State, is_number, is_refusal
from elicit.study.kinds import kind_of
from elicit.tables.cells import MAX_FILE_BYTES
from elicit.workflow.intake.save_answers import Remark
from elicit.workflow.results.analyse import Analysis

_NAMED = 8
_FEWEST_JUDGED = 5  # answers, from which a column's scale can be judged
_HIGHEST_RATING = 10
_LARGE = 15


@dataclass(frozen=True)
class _Read:
    matrix: AnswerMatrix
    plan: Plan
    round: int | None
    notes: list[str]
    problems: list[Remark]
    may_differ_in_scale: bool


def _read(path: Path, options: TableOptions) -> _Read:
    """Read the table. Its cells are freed before the analysis starts, to save memory."""
    table = read_answer_table(read_bytes(path, MAX_FILE_BYTES), str(path), options)
    problems = [
        Remark.at(each.cell, each.fault.on(Channel.TERMINAL).message, each.fault.code)
        for each in table.strays
    ]
    conversions: list[str] = []
    asked: list[Asked] = []
    withheld = _with_refused_values(table)

    def responses() -> Iterator[tuple[str, str, Response]]:
        for expert in list(table.answers):
            person, answers = table.respondents[expert], table.answers.pop(expert)
            if person.consent is False:
                problems.append(Remark.at(person.cell, "The expert has not consented, and was left out."))
                continue
            if person.doubt and person.decision is not Decision.NEW:
                asked.append(Asked.about_a_pool(expert, person.doubt))
                problems.append(
                    Remark.at(person.cell, asked[-1].message.on(Channel.TERMINAL), Code.AMBIGUOUS)
                )
                continue
            for name, parsed in answers.items():
                if not (name in withheld and parsed.response.values):
                    yield expert, name, parsed.response
                if parsed.notes:
                    conversions.extend(str(Remark.at(parsed.cell, note)) for note in parsed.notes)
                if parsed.problem:
                    problems.append(Remark.at(parsed.cell, parsed.problem, parsed.code))

    matrix = make_matrix(table.questions, responses())
    sizes = set() if options.out_of else _sizes(table, matrix)
    notes = [
        *(each.on(Channel.TERMINAL).message for each in (*table.notes, table.doubt) if each),
        *_note_on_twice([name for name in withheld if name in table.twice]),
        *_notes_on_withheld({name: called for name, called in withheld.items() if name not in table.twice}),
        *conversions,
        *_note_on_ratings(sizes),
    ]
    return _Read(
        matrix,
        replace(table.plan, people=tuple(asked)),
        table.round,
        notes,
        problems,
        not options.answers and _may_differ_in_scale(sizes, is_coded=bool(table.plan.tool)),
    )


def _with_refused_values(table: TableAnswers) -> dict[str, str]:
    """The questions whose kind is only a guess, and does not fit every entry. The rest would give a biased mean.

    An answer of several numbers that lacks one, or has them out of order, says nothing against the kind.
    """
    return {
        name: table.guessed[name]
        for expert, own in table.answers.items()
        if table.respondents[expert].consent is not False
        for name, parsed in own.items()
        if parsed.problem and name in table.guessed and _refuses_a_value(parsed, name in table.twice)
    }


def _refuses_a_value(parsed: ParsedAnswer, is_given_twice: bool) -> bool:
    if parsed.response.state is not State.UNREADABLE:
        return False
    question = parsed.question
    return (
        is_given_twice
        or len(parsed.entries) == 1
        or any(
            cell.text
            and not (
                is_refusal(cell.text) or is_number(kind_of(question).for_part(question, part), cell.value)
            )
            for part, cell in enumerate(parsed.entries)
        )
    )


def _notes_on_withheld(withheld: Mapping[str, str]) -> Iterator[str]:
    if withheld:
        first = next(iter(withheld.values()))
        count, number = (stating_kind(first, each).on(Channel.TERMINAL) for each in (COUNT, NUMBER))
        yield (
            f"No figures are given for {some(list(withheld), _NAMED)}, because some values were refused. Correct "
            f"those, or say what the answers are, as with {number} for a number in its own unit. With {count} they "
            f"are counts, and the refused values are left out. {listing_order(first).on(Channel.TERMINAL)}"
        )


def _note_on_twice(names: Sequence[str]) -> Iterator[str]:
    if names:
        question, round_ = (mapping("COLUMN", each).on(Channel.TERMINAL) for each in ("question", "round"))
        yield (
            f"No figures are given for {some(names, _NAMED)}, because an expert has answered twice. If a column "
            f"tells the rows apart, say so with {question} or {round_}."
        )


def _note_on_ratings(sizes: set[str]) -> Iterator[str]:
    if sizes == {"ratings"}:
        stated = stating_kind("COLUMNS", RATING).on(Channel.TERMINAL)
        yield f"The answers are small whole numbers, and were read as counts. If they are ratings, use {stated}."


def _sizes(table: TableAnswers, matrix: AnswerMatrix) -> set[str]:
    """What the answers look like, in the questions that are only guessed to be counts."""
    counts = [each for each in matrix.questions.values() if each.id in table.guessed and each.is_probability]
    if any(len(each.parts) > 1 for each in counts):
        return set()
    columns = (matrix.values[:, matrix.centre(each)[0]] * (each.out_of or 1) for each in counts)
    return {size for each in columns if (size := _size(each, is_coded=bool(table.plan.tool)))}


def _may_differ_in_scale(sizes: set[str], *, is_coded: bool) -> bool:
    """Alpha would take the gap between two scales for the experts' agreement.

    Counts of cases spread evenly from small to large, so a question in between shows that they are one scale.
    """
    return len(sizes) > 1 and ("between" not in sizes or (is_coded and "codes" in sizes))


def _size(values: Floats, *, is_coded: bool) -> str | None:
    """Outside a survey tool's export, a 0 is more likely the count of a rare event than a code."""
    given = np.round(values[~np.isnan(values)], 9)
    different = set(given)
    if len(given) < _FEWEST_JUDGED or len(different) == 1:
        return None
    if different <= set(range(0 if is_coded else 1, _HIGHEST_RATING + 1)):
        return "codes" if len(different) == 2 and max(different) <= 2 else "ratings"
    return "large" if np.median(given) >= _LARGE else "between"


def _tier(table: _Read, tier: str, metric: str) -> TierResult:
    if not table.may_differ_in_scale:
        return tier_result(table.matrix, tier, tier, metric)
    found = tier_result(table.matrix, tier, tier, metric, fewest=len(table.matrix.experts) + 1)
    explanation = Message(
        "No alpha is given, because the columns do not seem to share one scale. Name those that do with {answers}, "
        "or give each its kind with {kind}.",
        app="No alpha is given, because the columns do not seem to share one scale.",
        answers=option("answers", "COLUMNS"),
        kind=option("kind"),
    ).on(Channel.TERMINAL)
    return replace(
        found, whole=replace(found.whole, agreement=replace(found.whole.agreement, explanation=explanation))
    )


def analyse_table(
    path: Path, options: TableOptions, pooling: str = "mean", metric: str = "interval"
) -> Analysis:
    table = _read(path, options)
    matrix = table.matrix
    method = make_pooling(matrix, pooling)
    pooled = method.pooled()
    return Analysis(
        round=table.round,
        experts=len(matrix.experts),
        pooling=pooling,
        metric=metric,
        questions=[
            question_result(method, pooled, each, AnalysisSettings()) for each in matrix.questions.values()
        ],
        tiers=[
            _tier(table, tier, metric)
            for tier in dict.fromkeys(each.tier for each in matrix.questions.values())
        ],
        flags=flag_results(matrix, FlagRules()),
        notes=table.notes,
        problems=table.problems,
        plan=table.plan,
    )
