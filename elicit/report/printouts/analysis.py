"""The analysis of a round or of a table."""

from dataclasses import asdict
from typing import Any

from elicit.analysis.answers.agreement import GroupResult
from elicit.analysis.answers.flags import queue
from elicit.analysis.answers.results import QuestionResult
from elicit.analysis.answers.summaries import PartResult
from elicit.errors import counted
from elicit.report.printouts import Printout, with_rows
from elicit.report.printouts.registers import register_json, register_printout
from elicit.report.tables.agreed import agreed_table
from elicit.report.tables.agreement import agreement_table
from elicit.report.tables.answers import (
    analysed_questions,
    analysed_rows,
    bin_table,
    flag_table,
    rating_table,
    remark_table,
)
from elicit.report.tables.reading_plan import plan_table
from elicit.study.assignment import SIMULATED
from elicit.workflow.results.analyse import Analysis


def _part(part: PartResult) -> dict[str, Any]:
    return {**asdict(part.summary), "pooled": part.pooled, "linear_pool": part.linear, "agreed": part.agreed}


def _question(result: QuestionResult, share: float | None) -> dict[str, Any]:
    question, spread = result.question, result.main.spread
    ranked: list[dict[str, Any]] = [
        {**asdict(fit), "distribution": str(fit.distribution), "acceptable": fit.acceptable}
        for fit in (result.fits.ranked if result.fits else ())
    ]
    fit = spread and {
        "family": spread.family,
        "parameters": spread.parameters(),
        "distribution": str(spread),
        "acceptable": result.fit_is_acceptable,
    }
    return {
        "id": question.id,
        "tier": question.tier,
        "kind": question.kind,
        "out_of": question.out_of,
        "round": result.round,
        **_part(result.main),
        "pooled": result.value,
        "declined": result.declined,
        "unreadable": result.unreadable,
        "excluded": result.excluded,
        "carried": result.carried,
        "effective_experts": result.effective,
        "pooling": result.pooled_by or None,
        "unit": question.stored_unit,
        **dict(zip(("interquartile_range", "quartile_ratio"), result.disagreement, strict=True)),
        "counts": result.counts and {str(point): count for point, count in result.counts.items()},
        "bins": result.bins,
        "consensus": result.consensus,
        "remarks": [{"kind": each.kind, "text": each.text} for each in result.remarks],
        "point": result.point or None,
        "pool": result.pool and {"mean": result.pool.mean(), "percentiles": result.pool.parameters()},
        "fit": fit,
        "fit_explanation": result.fit_note,
        "fits": ranked,
        "parts": {part.id: _part(part) for part in result.parts if part.id},
        "concordance": asdict(result.concordance) if result.concordance else None,
        "model_value": result.model_value,
        "variance_share": share,
    }


def _group(group: GroupResult) -> dict[str, Any]:
    return {
        "label": group.label,
        **asdict(group.agreement),
        "spread": group.spread,
        "metric": group.metric or None,
        "covers": group.covers,
    }


def analysis_json(found: Analysis) -> dict[str, Any]:
    return {
        **{
            key: getattr(found, key)
            for key in ("round", "provisional", "simulated", "experts", "pooling", "metric", "level")
        },
        "questions": [_question(each, found.shares.get(each.question.id)) for each in found.questions],
        "tiers": [
            {"id": tier.id, **_group(tier.whole), "groups": list(map(_group, tier.groups))}
            for tier in found.tiers
        ],
        "flags": [
            {**vars(flag), "question": flag.question.id if flag.question else None} for flag in found.flags
        ],
        "registers": list(map(register_json, found.registers)),
        "agreed": list(map(asdict, found.agreed)),
        "notes": found.notes,
        "problems": list(map(asdict, found.problems)),
        **({"plan": asdict(found.plan)} if found.plan else {}),
    }


def analysis_printout(found: Analysis) -> Printout:
    if found.plan:
        yield plan_table(found.plan)
        yield ""
    if found.simulated:
        yield SIMULATED
    count = sum(each.carried for each in found.questions)
    carried = f" This includes {counted(count, 'answer')} carried from an earlier round." if count else ""
    still_open = " It is still open, so all figures are provisional." if found.provisional else ""
    yield (
        f"{f'Round {found.round}' if found.round else 'The table'} has answers from "
        f"{counted(found.experts, 'expert')}.{still_open}{carried}"
    )
    for register in found.registers:
        yield from register_printout(register)
    yield analysed_questions(found, ids=True)
    rows, questions = analysed_rows(found), {each.question.id: each.question for each in found.questions}
    yield from with_rows(
        rating_table(rows, questions, ids=True),
        bin_table(found.questions, ids=True),
        remark_table(rows, ids=True),
        agreed_table(found.agreed, ids=True),
    )
    for result in found.questions:
        if result.concordance:
            yield f"{result.question.id}: {result.concordance.explanation}"
    yield agreement_table(found.tiers, found.metric)
    for tier in found.tiers:
        yield f"{tier.title}: {tier.whole.agreement.explanation}"
    yield from flag_printout(found)
    yield from (note for note in found.notes if not (found.plan and note in found.plan.notes))


def flag_printout(found: Analysis, most: int | None = None) -> Printout:
    if found.flags:
        yield flag_table(queue(found.flags), found.level, most)
    else:
        yield "\nNo answer and no expert is flagged."
