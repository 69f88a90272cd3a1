"""The distributions that are fitted to the answers, and the ranges that experts state."""

from collections.abc import Iterable, Mapping

from elicit.analysis.answers.results import QuestionResult
from elicit.report import formatting
from elicit.report.table import Table, build_table, numbers, words
from elicit.stats import Fits, QuantileFits
from elicit.stats.fitting import ANDERSON_DARLING_LIMIT, MEAN_SHIFT_LIMIT

_POOLED, _MIXED, _LINEAR, _TYPICAL = "Pooled", "The pool", "Linear pool", "Typical expert"


def chosen_fit_table(results: Iterable[QuestionResult], verdicts: Mapping[str, str]) -> Table:
    """The distribution that each question is drawn from. Where that is its pool, the fit only describes it."""
    rows = [
        (each, index, each.drawn if part is each.main else part.spread, part.spread)
        for each in results
        for index, part in enumerate(each.parts)
        if part.spread or (part is each.main and each.pool)
    ]
    return build_table(
        "Fits",
        words(
            "Question",
            (
                each.question.label_of(index) if each.question.has_options else each.question.label
                for each, index, *_ in rows
            ),
        ),
        words("Distribution", (formatting.formula(drawn) for *_, drawn, _ in rows)),
        words(
            "Described by",
            (None if fit is drawn else formatting.formula(fit) for *_, drawn, fit in rows),
            drop_when_empty=True,
        ),
        words("Fit", (verdicts[each.question.id] if fit else None for each, *_, fit in rows)),
    )


def candidate_table(result: QuestionResult, fits: Fits | QuantileFits) -> Table:
    """Every distribution that was fitted to one question, the best first."""
    return _fitted_to_answers(fits) if isinstance(fits, Fits) else _fitted_to_quantiles(result, fits)


def _fitted_to_answers(fits: Fits) -> Table:
    return build_table(
        "Fitted distributions",
        words("Distribution", (formatting.formula(each.distribution) for each in fits.ranked)),
        numbers("Anderson-Darling", (formatting.figure(each.anderson_darling) for each in fits.ranked)),
        numbers("Chi-squared", (formatting.figure(each.chi_squared) for each in fits.ranked)),
        numbers("AIC", (formatting.figure(each.aic) for each in fits.ranked)),
        numbers("Mean off by", (formatting.signed_percent(each.mean_shift) for each in fits.ranked)),
        words("Acceptable", (formatting.yes_or_no(each.acceptable) for each in fits.ranked)),
        note=f"A fit is acceptable if its Anderson-Darling statistic is {ANDERSON_DARLING_LIMIT:g} or less, "
        f"and its mean lies within {MEAN_SHIFT_LIMIT * 100:g} % of the answers' mean. For a mean "
        "probability above 0.5, the percentage is taken of 1 minus the mean.",
    )


def _fitted_to_quantiles(result: QuestionResult, fits: QuantileFits) -> Table:
    def shown(value: float | None) -> str:
        return formatting.as_asked(result.question, value)

    by_quantile = zip(*(each.misfits for each in fits.ranked), strict=True)
    return build_table(
        "Fitted distributions",
        words("Distribution", (formatting.formula(each.distribution) for each in fits.ranked)),
        *(
            numbers(
                f"{misfits[0].level:.0%}: {shown(misfits[0].stated)} in the pool",
                (f"{shown(each.fitted)}{' (missed)' if each.missed else ''}" for each in misfits),
            )
            for misfits in by_quantile
        ),
    )


def ranges_of(result: QuestionResult) -> dict[str, list[float]]:
    """The figures for every part, in each way that the answers allow."""
    found = {
        _POOLED: [part.pooled for part in result.parts],
        _LINEAR: [part.linear for part in result.parts],
        _TYPICAL: [part.summary.median for part in result.parts],
    }
    if result.pool and not result.question.states_distribution:
        found[_MIXED] = result.pool.quantile(result.question.stated_levels).tolist()
    same = list(map(formatting.figure, found[_LINEAR])) == list(map(formatting.figure, found[_POOLED]))
    if same or result.pool:  # beside the pool that is used, the classical model's would only confuse
        del found[_LINEAR]
    return {
        name: [each for each in values if each is not None]
        for name, values in found.items()
        if None not in values
    }


def range_table(results: Iterable[QuestionResult]) -> Table:
    rows = [(each, found) for each in results if each.question.has_range and (found := ranges_of(each))]

    def asked(result: QuestionResult) -> str:
        question = result.question
        levels = "; ".join(f"{each * 100:g}" for each in question.levels)
        parts = f"Percentiles {levels}" if levels else "; ".join(part.label for part in result.parts)
        parts = f"A histogram, given by its percentiles {levels}" if question.is_histogram else parts
        return ", in ".join(filter(None, [parts, question.unit_label]))

    linear = any(_LINEAR in found for _, found in rows)
    return build_table(
        "Ranges",
        words("Question", (each.question.label for each, _ in rows)),
        words("Asked for", (asked(each) for each, _ in rows)),
        *(
            words(
                name,
                (
                    "; ".join(formatting.as_asked(each.question, value) for value in found.get(name, ()))
                    or None
                    for each, found in rows
                ),
                drop_when_empty=True,
            )
            for name in (_POOLED, _MIXED, _LINEAR, _TYPICAL)
        ),
        words(
            "Drawn from",
            (formatting.family(each.drawn) for each, _ in rows),
            drop_when_empty=True,
        ),
        note="“Typical expert” is the median of the experts' answers, taken separately for each figure."
        + " The linear pool mixes the experts' distributions. It is given where it differs from the pooled figures."
        * linear
        + " For a range, each figure is pooled by itself, but the draws come from “the pool”, which mixes the ranges."
        * any(_MIXED in found for _, found in rows),
    )
