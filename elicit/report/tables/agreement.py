"""How far the experts agree, and how well they score."""

from collections.abc import Mapping, Sequence

from elicit.analysis.answers.agreement import GroupResult, TierResult
from elicit.analysis.answers.scores import Scores
from elicit.analysis.privacy import FEWEST_FOR_A_FIGURE
from elicit.report import formatting
from elicit.report.table import Table, build_table, numbers, words


def questions_behind(group: GroupResult, answers: Mapping[str, int]) -> int:
    """Those of its questions that have enough `answers` to count in an alpha that everyone may see."""
    return sum(answers[each] >= FEWEST_FOR_A_FIGURE for each in group.covers)


def agreement_table(
    tiers: Sequence[TierResult],
    metric: str,
    *,
    contexts: bool = True,
    answers: Mapping[str, int] | None = None,
) -> Table:
    """A row for each tier and, with `contexts`, for each of its contexts.

    Given the number of `answers` to each question, it also counts the questions and experts behind each alpha.
    """
    rows = [
        row
        for tier in tiers
        for row in [
            (tier.title, "All", tier.whole),
            *(("", each.label, each) for each in tier.groups if contexts),
        ]
    ]
    groups = [group for _, _, group in rows]
    used = {each.metric for each in groups if each.metric} or {metric}
    return build_table(
        f"Agreement (Krippendorff's alpha, {' and '.join(sorted(used))})",
        words("Tier", (title for title, _, _ in rows)),
        words("Context", (label for _, label, _ in rows)) if len(rows) > len(tiers) else None,
        words("Metric", (each.metric or None for each in groups)) if len(used) > 1 else None,
        numbers("Questions", (questions_behind(each, answers) for each in groups)) if answers else None,
        numbers("Experts", (each.agreement.experts for each in groups)) if answers else None,
        numbers("Alpha", (formatting.alpha(each.agreement.alpha) for each in groups)),
        numbers(
            "95 % interval",
            (formatting.alpha_interval(each.agreement.low, each.agreement.high) for each in groups),
        ),
        numbers(
            "Middle half, of 100",
            (formatting.out_of_100(each.spread) for each in groups),
            drop_when_empty=True,
        ),
    )


def score_tables(scores: Scores) -> list[Table]:
    """One table for the experts, and one for the pools."""
    return [
        _score_table("Expert", {row["expert"]: row for row in scores.expert_rows()}),
        _score_table("Pool", scores.pool_rows()),
    ]


def _score_table(who: str, rows: Mapping[str, Mapping[str, float | None]]) -> Table:
    return build_table(
        f"{who}s",
        words(who, rows),
        *(
            numbers(
                formatting.plain(key),
                (formatting.figure(row.get(key)) for row in rows.values()),
                drop_when_empty=True,
            )
            for key in ("calibration", "information", "weight", "brier")
        ),
    )
