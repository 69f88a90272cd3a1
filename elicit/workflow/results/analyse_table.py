"""Analysing a table of answers that is in no study."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from elicit.analysis.answers.agreement import tier_result
from elicit.analysis.answers.flags import flag_results
from elicit.analysis.answers.matrix import AnswerMatrix, make_matrix
from elicit.analysis.answers.pooling import make_pooling
from elicit.analysis.answers.results import question_result
from elicit.analysis.settings import AnalysisSettings
from elicit.errors import Channel
from elicit.files.answer_table import Plan, TableOptions, read_answer_table
from elicit.inputs import read_bytes
from elicit.stats import FlagRules
from elicit.study.answers import Response
from elicit.tables.cells import MAX_FILE_BYTES
from elicit.workflow.intake.save_answers import Remark
from elicit.workflow.results.analyse import Analysis


@dataclass(frozen=True)
class _Read:
    matrix: AnswerMatrix
    plan: Plan
    round: int | None
    notes: list[str]
    problems: list[Remark]


def _read(path: Path, options: TableOptions) -> _Read:
    """Read the table. Its cells are freed before the analysis starts, to save memory."""
    table = read_answer_table(read_bytes(path, MAX_FILE_BYTES), str(path), options)
    problems = [
        Remark.at(each.cell, each.fault.on(Channel.TERMINAL).message, each.fault.code)
        for each in table.strays
    ]
    conversions: list[str] = []

    def responses() -> Iterator[tuple[str, str, Response]]:
        for expert in list(table.answers):
            person, answers = table.respondents[expert], table.answers.pop(expert)
            if person.consent is False:
                problems.append(Remark.at(person.cell, "The expert has not consented, and was left out."))
                continue
            for name, parsed in answers.items():
                yield expert, name, parsed.response
                if parsed.notes:
                    conversions.extend(str(Remark.at(parsed.cell, note)) for note in parsed.notes)
                if parsed.problem:
                    problems.append(Remark.at(parsed.cell, parsed.problem, parsed.code))

    matrix = make_matrix(table.questions, responses())
    notes = [
        *(each.on(Channel.TERMINAL).message for each in (*table.notes, table.doubt) if each),
        *conversions,
    ]
    return _Read(matrix, table.plan, table.round, notes, problems)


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
            tier_result(matrix, tier, tier, metric)
            for tier in dict.fromkeys(each.tier for each in matrix.questions.values())
        ],
        flags=flag_results(matrix, FlagRules()),
        notes=table.notes,
        problems=table.problems,
        plan=table.plan,
    )
