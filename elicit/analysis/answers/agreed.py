"""What a group agreed on in a workshop: the numbers that it gives a model, and the evidence behind them."""

import numpy as np

from elicit.analysis.answers.distributions import curves_of, input_limits
from elicit.analysis.answers.pooling import Pooling
from elicit.analysis.answers.summaries import cached_fit_quantiles
from elicit.analysis.privacy import FEWEST_FOR_A_FIGURE
from elicit.analysis.settings import Agreed, AnalysisSettings
from elicit.distributions import Distribution
from elicit.stats import QuantileFit
from elicit.stats.curves import Curves
from elicit.stats.mixtures import Pools
from elicit.stats.summary import grade_of
from elicit.study.question import Question


def agreed_centre(question: Question, agreed: Agreed) -> tuple[float, ...]:
    """A number for each central part, on the scale of the pooled values. Quantiles give their median."""
    values = agreed.values
    if agreed.levels:
        return (float(agreed_curves(question, agreed).medians[0]),)
    if question.is_shares:
        return tuple(each / sum(values) for each in values)
    if question.point_values:
        return (question.point_values[question.point_numbers.index(round(values[0]))],)
    return values


def agreed_curves(question: Question, agreed: Agreed) -> Curves:
    """Agreed quantiles are a distribution, just as one expert's are."""
    values = np.array([agreed.values])
    return curves_of(question, values, values, agreed.levels)


def agreed_fit(question: Question, agreed: Agreed, settings: AnalysisSettings) -> QuantileFit | None:
    """The fit to agreed quantiles: of the family that was decided on, or else the best."""
    if not agreed.levels:
        return None
    ranked = cached_fit_quantiles(
        agreed.levels, agreed.values, *input_limits(question, agreed.values[0])
    ).ranked
    family = settings.fits[question.id].value if question.id in settings.fits else None
    return min(ranked, key=lambda each: each.distribution.family != family, default=None)


def fit_in_use(question: Question, agreed: Agreed, settings: AnalysisSettings) -> QuantileFit | None:
    """The fit, if the draws come from it. Since version 3 of the methods, that takes a decision."""
    fit, decided = agreed_fit(question, agreed, settings), settings.fits.get(question.id)
    is_decided = fit and decided and fit.distribution.family == decided.value
    return fit if is_decided or settings.methods_version < 3 else None


def agreed_distribution(
    question: Question, agreed: Agreed, settings: AnalysisSettings
) -> Distribution | None:
    """What agreed quantiles are drawn from."""
    if fit := fit_in_use(question, agreed, settings):
        return fit.distribution
    if agreed.levels and settings.methods_version > 2:
        return Pools(agreed_curves(question, agreed)).distribution(np.ones(1))
    return None


def group_size(pooling: Pooling, question: Question, agreed: Agreed) -> int:
    """The experts that a consensus is graded by: those who took part, but no more than have an answer."""
    return min(agreed.experts, pooling.counts(question)[0])


def why_set_aside(pooling: Pooling, question: Question, settings: AnalysisSettings) -> str:
    """Why the consensus on a question does not count, as a sentence, or nothing if it does."""
    agreed = settings.agreed[question.id]
    if agreed.outdated:
        return f"The question has been asked again or removed since round {agreed.round}."
    experts = group_size(pooling, question, agreed)
    if experts < FEWEST_FOR_A_FIGURE:
        return f"It rests on fewer than {FEWEST_FOR_A_FIGURE} experts."
    if grade_of(experts) == "insufficient" and not settings.evidence(question.id):
        return f"It rests on only {experts} experts, and there is no decision to accept so little evidence."
    return ""


def counting_centre(pooling: Pooling, question: Question, settings: AnalysisSettings) -> dict[int, float]:
    """By column, the values of the question's consensus. Empty if it has none that counts."""
    if question.id not in settings.agreed or why_set_aside(pooling, question, settings):
        return {}
    agreed = settings.agreed[question.id]
    values = agreed_centre(question, agreed)
    if agreed.levels and pooling.methods_version > 2 and (pooling.point or pooling.method.point) != "median":
        values = (float(agreed_curves(question, agreed).means[0]),)
    return dict(zip(pooling.matrix.centre(question), values, strict=True))
