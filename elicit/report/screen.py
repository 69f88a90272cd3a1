"""The sentences under the charts on a workshop's screen."""

from collections.abc import Iterator

import numpy as np

from elicit.analysis.answers.results import QuestionResult
from elicit.analysis.levels.quantification import MIXTURE
from elicit.distributions import Constant
from elicit.languages import for_later, phrase, spoken
from elicit.report import formatting
from elicit.stats.pooling_methods import METHODS
from elicit.study.workshops.agreed import figures_in_words
from elicit.workflow.workshops.screen import Shown, ShownConsensus

POOLED = for_later("The pool of these {count} answers ({method}) is {figures}.")
POOLED_VALUE = for_later("The pool of the values that these points stand for is {value}.")
UNWEIGHTED = for_later("Every answer has the same weight here, although the study's results use weights.")
FITTED = for_later("The fitted distribution ({family}) puts 90 % between {low} and {high}.")
POOL_RANGE = for_later("The mixture of the answers puts 90 % between {low} and {high}. Its mean is {mean}.")
POOR_FIT = for_later("No distribution fits these answers well.")
NO_FIT = for_later("No distribution is fitted to these answers.")
CONCORDANCE = for_later(
    "The agreement on the order (Kendall's W) is {value}, where 1 is full agreement and 0 is none."
)
AGREED = for_later("The group's consensus is {figures}.")
AGREED_FIT = for_later("The distribution that is fitted to it gives {figures}.")


# The names of methods and families that `formatting` gives, where they differ between languages.
_NAMES = (
    for_later("mean"),
    for_later("median"),
    for_later("trimmed mean"),
    for_later("geometric mean"),
    for_later("mean log-odds"),
    for_later("mean rank"),
    for_later("mixture"),
    for_later("linear pool"),
    for_later("mean of each quantile"),
    for_later("normal"),
    for_later("uniform"),
    for_later("triangular"),
)


def _local(number: str) -> str:
    """From the English marks that `formatting` writes."""
    return number if spoken().is_english else spoken().decimal(number.replace(",", ""))


def answer_sentences(shown: Shown) -> Iterator[str]:
    if (result := shown.result) is None:
        return
    question = result.question
    if values := result.panel_figures:
        method = "median" if question.is_rating else result.pooled_by
        if question.states_distribution and result.pool and not METHODS[method].is_published:
            method = MIXTURE
        figures = figures_in_words(question, values, question.levels, digits=3)
        yield phrase(
            POOLED, count=result.n, method=phrase(formatting.pooling(method).lower()), figures=figures
        )
    if question.point_values and result.main.pooled is not None:
        yield phrase(POOLED_VALUE, value=_local(formatting.figure(result.main.pooled)))
    if shown.unweighted:
        yield phrase(UNWEIGHTED)
    yield from _on_the_fit(result)


def _on_the_fit(result: QuestionResult) -> Iterator[str]:
    question, fit = result.question, result.main.spread
    if result.concordance and result.concordance.w is not None:
        yield phrase(CONCORDANCE, value=_local(formatting.figure(result.concordance.w, 2)))
    elif result.pool and not result.fit_is_decided:
        figures = (*result.pool.quantile([0.05, 0.95]).tolist(), result.pool.mean())
        low, high, mean = (_local(formatting.as_asked(question, each)) for each in figures)
        yield phrase(POOL_RANGE, low=low, high=high, mean=mean)
    elif fit is None or isinstance(fit, Constant):
        yield phrase(NO_FIT)
    elif not question.has_options:
        low, high = (formatting.as_asked(question, end) for end in fit.quantile(np.array([0.05, 0.95])))
        yield phrase(FITTED, family=phrase(formatting.family(fit)), low=_local(low), high=_local(high))
        if not result.fit_is_acceptable:
            yield phrase(POOR_FIT)


def consensus_sentences(consensus: ShownConsensus) -> Iterator[str]:
    yield phrase(AGREED, figures=consensus.words)
    if consensus.fitted:
        yield phrase(AGREED_FIT, figures=consensus.fitted)
