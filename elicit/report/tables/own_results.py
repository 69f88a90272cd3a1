"""The safety levels that each expert's own answers imply."""

from collections.abc import Sequence

from elicit.analysis.levels.own_results import OwnResults, Reason
from elicit.analysis.levels.quantification import Quantification
from elicit.report import formatting
from elicit.report.formatting import figure
from elicit.report.table import Table, build_table, numbers, words
from elicit.risk.analyses.placeholders import describe
from elicit.stats import Score


def own_result_table(found: OwnResults) -> Table:
    """For facilitators. The experts have the same numbers as in the picture."""
    ranked, level = found.ranked, found.level
    undefined = any(each.levels[level] is None for each in ranked)
    return build_table(
        f"{level} from each expert's own answers",
        numbers("No.", range(1, len(ranked) + 1)),
        words("Expert", (each.expert for each in ranked)),
        numbers(level, (figure(each.levels[level]) for each in ranked)),
        numbers(
            "Against the panel", (formatting.times(each.levels[level], found.panel[level]) for each in ranked)
        ),
        numbers("Answers", (each.answers for each in ranked)),
        words("The answers that explain the gap", (" ".join(map(_reason, each.reasons)) for each in ranked)),
        note=f"The panel's {level} is {figure(found.panel[level])}. Where an expert gave no answer, the "
        "panel's value is used."
        + " An expert has no result if their answers break an adjustment or a rule of the model." * undefined
        + (f" Each result rests on {describe(found.placeholders)}." if found.placeholders else ""),
    )


def _reason(reason: Reason) -> str:
    question = reason.question
    own, pooled = (
        ", ".join(formatting.as_asked(question, each) for each in values)
        for values in (reason.answer, reason.pooled)
    )
    other = "the workshop's consensus" if reason.is_agreed else "the panel"
    return f"{question.label}: {own}{'' if question.is_rating else question.suffix}, and {other} {pooled}."


def own_spread_table(quantification: Quantification) -> Table:
    """What analysts and the report show: the spread of these results, and no single one."""
    found = quantification.own_results
    values = {each.name: each.value for each in quantification.levels}
    return build_table(
        "The experts' own results",
        words("Level", found),
        numbers("The panel's value", (figure(values[name]) for name in found)),
        numbers("Experts", (each.experts for each in found.values())),
        numbers("Median", (figure(each.median) for each in found.values())),
        numbers("Middle half", (formatting.span(each.q1, each.q3) for each in found.values())),
        note="An expert's own result is the level that follows from that expert's answers alone.",
    )


def anonymous_score_table(scores: Sequence[Score]) -> Table:
    """The experts' scores in the order given, under numbers that stand for nobody."""
    total = sum(each.combined or 0 for each in scores)
    return build_table(
        "Scores",
        numbers("Rank", range(1, len(scores) + 1)),
        numbers("Calibration", (formatting.figure(each.calibration, 2) for each in scores)),
        numbers("Information", (formatting.figure(each.information, 2) for each in scores)),
        numbers(
            "Weight", (formatting.percent((each.combined or 0) / total if total else None) for each in scores)
        ),
        note="Both scores are of the seed questions, whose true values are known, and higher is better. The weight "
        "is their product, as a share of the panel's. An optimised pool leaves out the least calibrated experts, "
        "and item weights differ from question to question.",
    )
