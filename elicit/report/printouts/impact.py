"""What moves a safety level: the nodes, the questions, or each expert's own answers."""

from dataclasses import asdict, replace
from typing import Any

from elicit.analysis.levels.own_results import OwnResults
from elicit.report.printouts import Printout
from elicit.report.tables.answers import variance_table
from elicit.report.tables.nodes import worth_asking_table
from elicit.report.tables.own_results import own_result_table
from elicit.study.assignment import SIMULATED
from elicit.workflow.results.impact import NodeImpact, QuestionImpact


def impact_json(found: NodeImpact | QuestionImpact) -> dict[str, Any]:
    about = {"level": found.level, "simulated": found.simulated}
    if isinstance(found, NodeImpact):
        return {**about, "nodes": list(map(asdict, found.effects))}
    return {**about, "questions": [{"id": each.question.id, "share": each.share} for each in found.shares]}


def impact_printout(found: NodeImpact | QuestionImpact) -> Printout:
    if isinstance(found, NodeImpact):
        table = worth_asking_table(found.effects, found.level, ids=True)
    else:
        table = variance_table(found.shares, found.level)
    yield replace(table, title=f"{table.title} (simulated panel)") if found.simulated else table


def own_results_json(found: OwnResults, *, simulated: bool) -> dict[str, Any]:
    experts = [
        {
            "pseudonym": each.expert,
            "metrics": each.levels,
            "answers": each.answers,
            "reasons": [{**vars(reason), "question": reason.question.id} for reason in each.reasons],
        }
        for each in found.experts
    ]
    return {
        "level": found.level,
        "simulated": simulated,
        "panel": found.panel,
        "experts": experts,
        "placeholders": found.placeholders,
    }


def own_results_printout(found: OwnResults, *, simulated: bool) -> Printout:
    yield own_result_table(found)
    if simulated:
        yield SIMULATED
