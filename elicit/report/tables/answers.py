"""The questions, and what the panel answered."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from elicit.analysis.answers.flags import FlagResult
from elicit.analysis.answers.results import QuestionResult
from elicit.analysis.levels.impact import VarianceShare
from elicit.analysis.levels.quantification import Quantification, QuestionRow, question_rows
from elicit.languages import phrase
from elicit.report import formatting
from elicit.report.table import FilledColumn, Table, build_table, numbers, words
from elicit.stats.pooling_methods import METHODS
from elicit.study.question import Question
from elicit.study.questionnaire import Tier
from elicit.workflow.results.analyse import Analysis


def analysed_questions(found: Analysis, tier: str | None = None, *, ids: bool = False) -> Table:
    """The figures of an analysis: those of one tier, or all."""
    results = {each.question.id: each for each in found.questions}
    return _question_table(analysed_rows(found, tier), results, found.pooling, found.round, ids=ids)


def analysed_rows(found: Analysis, tier: str | None = None) -> list[QuestionRow]:
    return [
        row
        for each in found.questions
        if tier in (None, each.question.tier)
        for row in question_rows(each, found.shares.get(each.question.id))
    ]


def quantified_questions(
    quantification: Quantification, results: Mapping[str, QuestionResult], tier: str
) -> Table:
    """The figures that a quantification holds for one tier."""
    rows = [row for row in quantification.questions if row.tier == tier]
    return _question_table(rows, results, quantification.pooling, quantification.round)


def _question_table(
    rows: Sequence[QuestionRow],
    results: Mapping[str, QuestionResult],
    pooling: str,
    round_: int | None,
    *,
    ids: bool = False,
) -> Table:
    asked = [results[row.question].question for row in rows]

    def figures(heading: str, value: Callable[[QuestionRow], float | None]) -> FilledColumn:
        cells = map(formatting.as_asked, asked, map(value, rows))
        return numbers(heading, cells, drop_when_empty=True)

    def counts_if_any(heading: str, counts: Sequence[int]) -> FilledColumn | None:
        return numbers(heading, counts) if any(counts) else None

    mean = figures("Mean", lambda row: row.mean)
    methods = [_pooled_by(row, question, pooling) for row, question in zip(rows, asked, strict=True)]
    used = {each for each in methods if each}
    pooled = figures(f"Pooled ({min(used)})" if len(used) == 1 else "Pooled", lambda row: row.pooled)
    weighted = any(row.effective_experts not in (None, row.answers) for row in rows)
    points = [value_in_words(row.value_by, row.point) if row.value is not None else None for row in rows]
    taken = set(filter(None, points))
    return build_table(
        "Questions",
        words(
            "Question", (f"{row.question}{row.part and f':{row.part}'}" if ids else row.label for row in rows)
        ),
        numbers("Out of", map(_scale, asked))
        if all(each.is_probability for each in asked)
        else words("Out of, or unit", map(_scale, asked)),
        numbers("Round", (row.round for row in rows), drop_when_empty=True),
        numbers("Answers", (row.answers for row in rows)),
        counts_if_any("Carried", [row.carried for row in rows]),
        numbers("Effective experts", (formatting.figure(row.effective_experts) for row in rows))
        if weighted
        else None,
        numbers("Declined", (row.declined for row in rows)),
        counts_if_any("Unreadable", [row.unreadable for row in rows]),
        counts_if_any("Excluded", [row.excluded for row in rows]),
        figures("Q1", lambda row: row.q1),
        figures("Median", lambda row: row.median),
        figures("Q3", lambda row: row.q3),
        numbers("Q3/Q1", map(_quartile_ratio, rows, asked), drop_when_empty=True),
        mean,
        pooled if used - {"mean"} or pooled.cells != mean.cells else None,
        words("Pooled by", methods) if len(used) > 1 else None,
        figures(f"Value ({min(taken)})" if len(taken) == 1 else "Value", lambda row: row.value),
        words("The value is the", points) if len(taken) > 1 else None,
        figures("Agreed in a workshop", lambda row: row.agreed),
        figures("Model", lambda row: row.model_value),
        numbers(
            "Share of variance",
            (formatting.percent(row.variance_share) for row in rows),
            drop_when_empty=True,
        ),
        words("Evidence", (row.grade for row in rows)),
        words(
            "Distribution", (_drawn_from(row, results[row.question]) for row in rows), drop_when_empty=True
        ),
        note=" ".join(_question_notes(rows, asked, round_, weighted=weighted)),
    )


def value_in_words(method: str, point: str) -> str:
    """What an input takes from stated quantiles."""
    if METHODS[method].point:
        return f"{point} of the pool"
    return f"{formatting.pooling(method).lower()} of the experts' {point}s"


def _drawn_from(row: QuestionRow, result: QuestionResult) -> str:
    part = next(each for each in result.parts if each.id == row.part)
    return formatting.family(result.drawn if part is result.main else part.spread)


def _scale(question: Question) -> str | int | None:
    return question.out_of if question.is_probability else question.unit_label or None


def _pooled_by(row: QuestionRow, question: Question, pooling: str) -> str | None:
    """The row's pooling method. A quantification of release 0.1.0 does not record it, but its rule is known."""
    if row.pooled is None:
        return None
    mixed = question.states_distribution and not question.is_probability and not METHODS[pooling].is_weighted
    return formatting.pooling(row.pooled_by or ("linear" if mixed else pooling)).lower()


def _quartile_ratio(row: QuestionRow, question: Question) -> str | None:
    """Q3 divided by Q1. It replaces alpha, which cannot compare quantities in different units."""
    if (
        question.is_probability
        or question.is_rating
        or not row.pooled
        or not (row.q1 and row.q3 and row.q1 > 0)
    ):
        return None
    return formatting.figure(row.q3 / row.q1, 2)


def _question_notes(
    rows: Sequence[QuestionRow], asked: Sequence[Question], round_: int | None, *, weighted: bool
) -> Iterator[str]:
    if any(row.round not in (None, round_) for row in rows):
        yield f"Answers from before round {round_} are carried forward."
    if any(row.carried for row in rows):
        yield 'Of the answers, those under "Carried" are earlier ones from experts who did not reply when asked again.'
    if weighted:
        yield "The experts have different weights, so the evidence is graded by the effective number of experts."
    if any(row.value is not None for row in rows):
        yield 'For stated percentiles, "Pooled" gives those of the pool, and "Value" is what an input takes.'
    if any(each.is_histogram for each in asked):
        yield "A histogram is given by its 5th, 50th and 95th percentiles."
    if any(each.point_values for each in asked):
        yield (
            "A rating's pooled value comes from the values that its points stand for. Its other figures "
            "are points on the scale."
        )


def rating_table(
    rows: Sequence[QuestionRow], questions: Mapping[str, Question], *, ids: bool = False
) -> Table:
    """How many experts chose each point, and the verdict of any consensus rule."""
    rated = [row for row in rows if row.counts or row.consensus is not None]
    return build_table(
        "Ratings",
        words("Question", (row.question if ids else row.label for row in rated)),
        words("Point: experts", (row.counts or None for row in rated)),
        words("Rule", (_rule(questions[row.question]) for row in rated), drop_when_empty=True),
        words("Consensus", (formatting.yes_or_no(row.consensus) for row in rated), drop_when_empty=True),
    )


def bin_table(results: Sequence[QuestionResult], *, ids: bool = False) -> Table:
    """The pool's probability of each bin of each histogram."""
    rows = [
        (each.question, label, share)
        for each in results
        if each.bins
        for label, share in zip(each.question.bin_labels, each.bins, strict=True)
    ]
    return build_table(
        "Histograms",
        words("Question", (question.id if ids else question.label for question, _, _ in rows)),
        words("Bin", (label for _, label, _ in rows)),
        numbers("Pooled probability", (formatting.figure(share) for _, _, share in rows)),
    )


def _rule(question: Question) -> str | None:
    if not (rule := question.consensus):
        return None
    declined = "counted" if rule.declined_count else "left out"
    return f"Over {rule.share * 100:g} % rate {rule.at_least} or more, with refusals {declined}"


def remark_table(rows: Sequence[QuestionRow], *, ids: bool = False) -> Table:
    """What a reader should know of some questions' answers."""
    remarked = [row for row in rows if row.remarks]
    return build_table(
        "Remarks",
        words("Question", (row.question if ids else row.label for row in remarked)),
        words("Remark", (row.remarks for row in remarked)),
    )


def flag_table(flags: Sequence[FlagResult], level: str | None, most: int | None = None) -> Table:
    """The first `most` flags, each with the change in `level` if its answers were left out."""
    shown = flags[:most]
    return build_table(
        "Flags" if len(shown) == len(flags) else f"The first {len(shown)} of {len(flags)} flags",
        words("Expert", (flag.expert for flag in shown)),
        words("Question", (flag.question.id if flag.question else "All answers" for flag in shown)),
        words("Reason", (flag.reason for flag in shown)),
        numbers(f"{level} without it", (formatting.signed_percent(flag.impact) for flag in shown))
        if level
        else None,
    )


def variance_table(shares: Sequence[VarianceShare], level: str) -> Table:
    return build_table(
        f"Share of the variance of {level}",
        words("Question", (each.question.id for each in shares)),
        numbers("Share", (formatting.percent(each.share) for each in shares)),
    )


def wording_table(tier: Tier) -> Table:
    """Each wording once, with the premises of all its contexts."""
    by_wording: dict[tuple[str, str], list[str]] = {}
    for question in tier.questions:
        wording = (question.title, f"{question.text} {question.explanation}{_answered_in(question)}")
        by_wording.setdefault(wording, []).append(question.premise)
    premises = [" Or: ".join(dict.fromkeys(each)) for each in by_wording.values()]
    above = ["", *premises]
    return build_table(
        tier.title,
        words("Name", (title for title, _ in by_wording)),
        words(
            "Premise",
            ("As above" if each and each == above[row] else each for row, each in enumerate(premises)),
        ),
        words("Question and explanation", (text for _, text in by_wording)),
    )


def _answered_in(question: Question) -> str:
    labels = question.point_legend
    scale = "" if question.is_probability else labels or question.unit_label
    return scale and f" [{scale}]"


def review_table(tier: Tier, entries: Iterable[str]) -> Table:
    """What one expert has entered for each question of a tier."""
    return build_table(
        tier.title,
        words(phrase("Question"), (each.label for each in tier.questions)),
        words(phrase("Your answer"), entries),
    )
