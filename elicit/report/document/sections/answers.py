"""What the panel answered, and why."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from elicit.analysis.answers.results import QuestionResult
from elicit.errors import counted
from elicit.report import charts
from elicit.report.charts.answers import bins_chart
from elicit.report.charts.ranges import LABEL_LETTERS, Range, RangeRow, bar_chart, range_chart
from elicit.report.document import appendices, facts
from elicit.report.document.content import (
    Figure,
    Reference,
    Section,
    captioned,
    finding,
    paragraph,
    section,
    sentences,
    some_of,
    subsection,
)
from elicit.report.formatting import as_asked, figure
from elicit.report.tables import agreed, answers, fits, review
from elicit.study.question import AnswerShape
from elicit.workflow.results.report_data import ReportData

KEY = "answers"
_MOST_ROWS, _MOST_RANGES, _MOST_SCALES, _MOST_HISTOGRAMS = 12, 10, 2, 4


def _with_figures(data: ReportData) -> list[QuestionResult]:
    """Those with the largest share of the variance come first, and then the others as they were asked."""
    shares = {row.question: row.variance_share for row in data.quantification.questions if row.variance_share}
    found = (each for each in data.results.values() if each.main.summary.median is not None)
    return sorted(found, key=lambda each: -shares.get(each.question.id, 0))


def in_words(data: ReportData) -> str:
    """The question that matters most to the level. Without one, that on which the experts are furthest apart."""
    made = data.quantification
    weighty = max(made.questions, key=lambda row: row.variance_share or 0, default=None)
    chosen = data.results[weighty.question] if weighty and weighty.variance_share else None
    halves = [
        (each.question, index, part.summary.q1, part.summary.q3)
        for each in ([chosen] if chosen else data.results.values())
        for index, part in ((index, each.parts[index]) for index in each.question.central)
        if each.question.is_probability and part.summary.q1 is not None and part.summary.q3 is not None
    ]
    rules = [each.consensus for each in data.results.values() if each.consensus is not None]
    consensus = f"The rule for consensus is met for {sum(rules)} of {counted(len(rules), 'rating')}." * bool(
        rules
    )
    if len(halves) < (1 if chosen else 2):
        return consensus
    question, option, low, high = max(halves, key=lambda each: each[3] - each[2])
    label = question.label_of(option)
    lead = (
        f"No question matters more to {made.level} than “{label}”, where the middle half is"
        if chosen
        else f"Of the probabilities, none has a wider middle half than “{label}”:"
    )
    widest = f"{lead} {as_asked(question, low)} to {as_asked(question, high)}{question.suffix}."
    return sentences(widest * (high > low), consensus)


def _widest_range(data: ReportData) -> str:
    ranged = [each for each in data.results.values() if each.question.has_range]
    positive = [
        (each.question, low, high)
        for each in ranged
        if (low := each.parts[0].pooled) and (high := each.parts[-1].pooled) and low > 0
    ]
    if len(positive) < 2:
        return ""
    question, low, high = max(positive, key=lambda each: each[2] / each[1])
    return (
        f"Of the {len(positive)} pooled ranges{' above 0' * (len(positive) < len(ranged))}, none spans a larger factor "
        f"than “{question.label}”: {as_asked(question, low)} to {as_asked(question, high)}{question.suffix}."
    )


def _choice(data: ReportData, shown: Sequence[QuestionResult], whole: Sequence[QuestionResult]) -> str:
    first = "Those with the largest share of the variance come first." * bool(facts.variance_shares(data))
    return sentences(cut := some_of(shown, whole, "such questions"), cut and first)


def _strips(data: ReportData, results: Sequence[QuestionResult], most: int) -> Iterator[Figure]:
    """For probabilities and ratings, which share a picture if they share a scale."""
    groups: dict[object, list[QuestionResult]] = {}
    for each in results:
        if each.counts if each.question.is_rating else each.question.is_probability:
            groups.setdefault(each.question.points or each.question.out_of, []).append(each)
    for group in sorted(groups.values(), key=lambda each: -len(each))[: 2 * _MOST_SCALES]:
        shown, room = [], most
        for each in group:
            if len(each.question.central) <= room:
                shown.append(each)
                room -= len(each.question.central)
        question = group[0].question
        about = (
            f"The answers in {question.unit_label}. A bar is the middle half of the answers, and is drawn "
            "if there are at least five."
        )
        if question.is_rating:  # an axis has no room for the points' labels
            labels = question.point_legend
            about = sentences("How many experts chose each point.", labels and f"{labels}.")
            bare = tuple((point, "") for point, _ in question.points)
            shown = [replace(each, question=replace(each.question, points=bare)) for each in shown]
        for chart in charts.answer_charts([replace(each, bins=None) for each in shown], width=LABEL_LETTERS):
            yield Figure(sentences(about, _choice(data, shown, group)), chart)


def _range(result: QuestionResult, name: str, low: float | None, high: float | None) -> list[Range]:
    question = result.question
    if low is None or high is None:
        return []
    return [Range(f"{name}: {as_asked(question, low)} to {as_asked(question, high)}", low, high)]


def _row(result: QuestionResult, ranges: list[Range], *, density: bool = False) -> RangeRow:
    question, main = result.question, result.main
    name, value = "Pooled value", result.value
    if value is None:
        name, value = "Median", None if question.lacks_median else main.summary.median
    elif question.states_distribution and result.point:
        name = f"The {answers.value_in_words(result.pooled_by, result.point)} is"
    detail = "" if value is None else f"{name} {as_asked(question, value)}{question.suffix}."
    return RangeRow(
        question.label, detail, value, ranges, result.drawn.cdf if density and result.drawn else None
    )


def _quantities(data: ReportData, results: Sequence[QuestionResult], most: int) -> Iterator[Figure]:
    found = [
        each
        for each in results
        if each.question.shape is AnswerShape.NUMBER and not each.question.is_probability
    ]
    if shown := found[:most]:
        yield Figure(
            sentences(
                "Quantities and rates, each on its own scale. The black stroke is the value on the left, and the",
                "dotted line is 0.",
                _choice(data, shown, found),
            ),
            range_chart(
                [
                    _row(each, _range(each, "Middle half", each.main.summary.q1, each.main.summary.q3))
                    for each in shown
                ]
            ),
        )


def _rankings(results: Sequence[QuestionResult], most: int) -> Iterator[Figure]:
    for each in [one for one in results if one.concordance][:_MOST_SCALES]:
        ranks = sorted((part.pooled, part.label) for part in each.parts if part.pooled is not None)
        if shown := ranks[:most]:
            yield Figure(
                sentences(f"The ranking of “{each.question.label}”.", some_of(shown, ranks, "options")),
                bar_chart(
                    [(label, rank, figure(rank)) for rank, label in shown], "Mean rank, where 1 is first"
                ),
            )


def _histograms(data: ReportData, results: Sequence[QuestionResult]) -> Iterator[Figure]:
    found = [each for each in results if each.bins]
    for each in (shown := found[:_MOST_HISTOGRAMS]):
        mean = (
            f"Its mean is {as_asked(each.question, each.pool.mean())}{each.question.suffix}."
            if each.pool
            else ""
        )
        yield Figure(
            sentences(
                f"The pool of the histograms for “{each.question.label}”.", mean, _choice(data, shown, found)
            ),
            bins_chart(each, LABEL_LETTERS),
        )


def _ranges_figure(data: ReportData, most: int) -> Figure | None:
    found = [each for each in _with_figures(data) if each.question.has_range]
    rows = [
        _row(
            each,
            [
                bar
                for name, values in fits.ranges_of(each).items()
                for bar in _range(each, name, values[0], values[-1])
            ],
            density=each.question.states_distribution,
        )
        for each in found[:most]
    ]
    caption = sentences(
        "The ranges, from the lowest to the highest figure that was asked for, each on its own scale. The black",
        "stroke is the value on the left, and the dotted line is 0.",
        "The shape is the distribution that an input is drawn from." * any(row.cdf for row in rows),
        _choice(data, found[:most], found),
    )
    return Figure(caption, range_chart(rows)) if rows else None


def _plain_figures(data: ReportData, most: int) -> Iterator[Figure]:
    results = _with_figures(data)
    yield from _strips(data, results, most)
    yield from _quantities(data, results, most)
    yield from _histograms(data, results)
    yield from _rankings(results, most)


def figures(data: ReportData, most: int) -> Iterator[Figure]:
    """Each has at most so many rows."""
    yield from _plain_figures(data, most)
    yield from filter(None, [_ranges_figure(data, most // 2)])


def build(data: ReportData) -> Section:
    made, rows = data.quantification, data.quantification.questions
    plain, ranges = list(_plain_figures(data, _MOST_ROWS)), _ranges_figure(data, _MOST_RANGES)
    fitted = {
        name for name, each in data.results.items() if each.main.spread and each.drawn is each.main.spread
    }
    poor = sum(data.fit_verdicts[each].startswith("poor") for each in fitted)
    return section(
        "Answers",
        finding(facts.evidence(made), in_words(data)),
        *plain,
        None if plain else ranges,
        paragraph(
            "The figures for every question are in ",
            Reference(appendices.ANSWERS),
            ". To protect the experts, no figure is given from fewer than three answers, and no quartile from fewer "
            "than five.",
            *(
                f" A fitted distribution is used for {counted(len(fitted), 'question')}, and the fit is poor for "
                f"{poor or 'none'}. They are listed in ",
                Reference(appendices.FITS),
                ", which explains when a fit is poor.",
            )
            * bool(fitted),
        ),
        subsection(
            "Ranges and pooled distributions",
            finding(_widest_range(data)),
            ranges if plain else None,
            captioned("The ranges that the experts stated.", fits.range_table(data.results.values())),
        ),
        subsection(
            "Ratings",
            captioned(
                "The ratings, point by point.", answers.rating_table(rows, data.questionnaire.questions)
            ),
        ),
        subsection("Remarks", captioned("Answers that must be read with care.", answers.remark_table(rows))),
        _consensus(data),
        _rationale(data),
        key=KEY,
    )


def _consensus(data: ReportData) -> Section | None:
    made = data.quantification
    if not made.agreed:
        return None
    return subsection(
        "Workshop consensus",
        paragraph(
            "After the experts had answered, the group discussed these questions and agreed on a value or "
            "on quantiles, as in the Sheffield Elicitation Framework (SHELF). Where a consensus is used, "
            "it takes the place of the pooled answers, and its evidence is graded by "
            "the number of experts who took part."
        ),
        captioned("What the workshop agreed on.", agreed.agreed_table(made.agreed)),
        captioned("The levels with and without the consensus.", agreed.individual_level_table(made)),
    )


def _rationale(data: ReportData) -> Section | None:
    record = data.review
    why = (
        "They are on an excluded answer, on an earlier wording, or on a question with fewer than three answers."
        if record.may_quote
        else "It is not on record that the experts agreed to be quoted in the report."
    )
    return subsection(
        "The experts' reasons",
        paragraph(
            sentences(
                "A facilitator released these comments, and may have edited them so that they identify "
                "nobody. The list shows what was released when this report was written. The whole panel "
                "may not share these views."
                if record.comments
                else "No comment was released." * (not record.comments_withheld),
                f"Released comments that are left out: {record.comments_withheld}. {why}"
                * bool(record.comments_withheld),
            )
        ),
        captioned("The released comments.", review.rationale_table(data)),
    )
