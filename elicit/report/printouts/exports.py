"""What an exported file holds."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from elicit.analysis.levels.quantification import Quantification
from elicit.errors import counted
from elicit.report.headline import headline
from elicit.report.printouts import Printout, with_rows
from elicit.report.printouts.doubts import doubt_lines, doubts_json
from elicit.report.tables.answers import remark_table
from elicit.report.tables.nodes import adjustment_table, is_reused
from elicit.workflow.results.single_answers import SingleAnswers


def _nodes_by_source(quantification: Quantification) -> dict[str, list[str]]:
    return {
        **{
            source: [row.node for row in quantification.nodes if row.source == source]
            for source in ("panel", "adjusted", "override")
        },
        "agreed": [row.node for row in quantification.nodes if row.is_agreed],
    }


def _placeholders(quantification: Quantification) -> list[str]:
    return [row.node for row in quantification.nodes if row.provenance["placeholder"] == "yes"]


def export_json(quantification: Quantification, file: Path, notes: Sequence[str]) -> dict[str, Any]:
    return {
        "file": file,
        "round": quantification.round,
        "provisional": quantification.provisional,
        "nodes": len(quantification.nodes),
        **_nodes_by_source(quantification),
        "adjustments": list(map(asdict, quantification.adjustments)),
        "metrics": {each.name: each.value for each in quantification.levels},
        "placeholders": _placeholders(quantification),
        "rests_on": {each.name: each.placeholders for each in quantification.levels},
        "forks": list(map(asdict, quantification.forks)),
        "overall": {
            each.name: {"p05": found.p05, "p95": found.p95}
            for each in quantification.levels
            if (found := quantification.overall(each.name))
        },
        **doubts_json(quantification.doubts),
        "notes": notes,
    }


def export_printout(quantification: Quantification, file: Path, notes: Sequence[str]) -> Printout:
    panel, adjusted, overridden, agreed = map(len, _nodes_by_source(quantification).values())
    reused = sum(map(is_reused, quantification.nodes))
    placeholders = len(_placeholders(quantification))
    yield (
        f"Wrote {file}: {counted(len(quantification.nodes), 'node')}, {panel} from the panel, "
        f"{adjusted} adjusted and {overridden} overridden."
        + f" A workshop's consensus is behind {counted(agreed, 'node')}." * bool(agreed)
        + f" Earlier studies set {counted(reused, 'node')}." * bool(reused)
        + f" It holds {counted(placeholders, 'placeholder')}." * bool(placeholders)
    )
    yield from filter(None, [headline(quantification)])
    yield from doubt_lines(quantification.doubts)
    yield from with_rows(
        adjustment_table(quantification.adjustments, ids=True),
        remark_table(quantification.questions, ids=True),
    )
    doubted = {each.text for each in quantification.doubts}
    yield from (note for note in notes if note not in doubted)


def _answers_and_experts(found: SingleAnswers) -> tuple[int, int]:
    given = sum(each.state in ("answered", "declined") for each in found.answers)
    return given, len({each.expert for each in found.answers})


def answer_export_json(
    found: SingleAnswers, file: Path, notes: Sequence[str], *, wide: bool
) -> dict[str, Any]:
    answers, experts = _answers_and_experts(found)
    return {
        "file": file,
        "answers": answers,
        "experts": experts,
        "rounds": found.rounds,
        "wide": wide,
        "notes": notes,
    }


def answer_export_printout(found: SingleAnswers, file: Path, notes: Sequence[str]) -> Printout:
    answers, experts = _answers_and_experts(found)
    yield f"Wrote {file}: {counted(answers, 'answer')} from {counted(experts, 'expert')}."
    yield from notes
