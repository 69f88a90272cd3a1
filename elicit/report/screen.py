"""The sentences under the charts on a workshop's screen."""

from collections.abc import Iterator

import numpy as np

from elicit.analysis.answers.results import QuestionResult
from elicit.distributions import Constant
from elicit.report import formatting
from elicit.study.workshops.agreed import figures_in_words
from elicit.workflow.workshops.screen import Shown, ShownConsensus

POOLED = "The pool of these {count} answers ({method}) is {figures}."
POOLED_VALUE = "The pool of the values that these points stand for is {value}."
UNWEIGHTED = "Every answer has the same weight here, although the study's results use weights."
FITTED = "The fitted distribution ({family}) puts 90 % between {low} and {high}."
POOR_FIT = "No distribution fits these answers well."
NO_FIT = "No distribution is fitted to these answers."
CONCORDANCE = "The agreement on the order (Kendall's W) is {value}, where 1 is full agreement and 0 is none."
AGREED = "The group's consensus is {figures}."
AGREED_FIT = "The distribution that is fitted to it gives {figures}."


def answer_sentences(shown: Shown) -> Iterator[str]:
    if (result := shown.result) is None:
        return
    question = result.question
    if question.points:
        method, values = "median", [result.main.summary.median]
    else:
        method = result.pooled_by
        values = [
            result.parts[part].pooled
            for part in (range(len(result.parts)) if question.levels else question.central)
        ]
    if None not in values:
        figures = figures_in_words(question, [each or 0.0 for each in values], question.levels, digits=3)
        yield POOLED.format(count=result.n, method=formatting.pooling(method).lower(), figures=figures)
    if question.point_values and result.main.pooled is not None:
        yield POOLED_VALUE.format(value=formatting.figure(result.main.pooled))
    if shown.unweighted:
        yield UNWEIGHTED
    yield from _on_the_fit(result)


def _on_the_fit(result: QuestionResult) -> Iterator[str]:
    question, fit = result.question, result.main.spread
    if result.concordance and result.concordance.w is not None:
        yield CONCORDANCE.format(value=formatting.figure(result.concordance.w, 2))
    elif fit is None or isinstance(fit, Constant):
        yield NO_FIT
    elif len(question.central) == 1:
        low, high = (formatting.as_asked(question, end) for end in fit.quantile(np.array([0.05, 0.95])))
        yield FITTED.format(family=formatting.family(fit), low=low, high=high)
        if not result.fit_is_acceptable:
            yield POOR_FIT


def consensus_sentences(consensus: ShownConsensus) -> Iterator[str]:
    yield AGREED.format(figures=consensus.words)
    if consensus.fitted:
        yield AGREED_FIT.format(figures=consensus.fitted)
