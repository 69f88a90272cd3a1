"""Doubts that a safety level is the expected value that it should be."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from elicit.analysis.answers.remarks import supplies_most
from elicit.analysis.answers.results import QuestionResult
from elicit.analysis.levels.doubts.result import (
    MATTERS,
    SERIOUS,
    Ranked,
    Result,
    factor_between,
    named,
    names_of,
    ranked,
)
from elicit.analysis.levels.overall import at_means, at_medians, levels_at
from elicit.analysis.levels.quantification import Level
from elicit.analysis.privacy import FEWEST_FOR_QUARTILES
from elicit.errors import in_a_sentence, quote
from elicit.figures import figure
from elicit.risk.analyses.sampling import Uncertain, uncertain_inputs
from elicit.study.question import Question

DIFFERENT = 1.5  # a factor between two figures for one level
_NOISE = 1e-12
_SCORES = np.linspace(-4, 4, 41)
_ONE_EXPERT = "One expert's answer supplies most of the mean of {}."
_PULLED_DOWN = "One expert's answer pulls the mean of {} far down."
_UNSTATED = "Most of the mean of {} comes from beyond the highest percentile that the experts stated."


def tails(result: Result) -> Iterator[Ranked]:
    data = result.data
    causes = [(each.question, cause) for each in result.used if (cause := _tail_of(result, each))]
    if not causes:
        return
    medians = at_medians(data).pooled
    factors = result.moved_by([(question, medians[data.matrix.centre(question)]) for question, _ in causes])
    found = sorted(zip(factors, causes, strict=True), key=lambda each: -each[0])
    for cause in (_ONE_EXPERT, _PULLED_DOWN, _UNSTATED):
        chosen = [
            (factor, question) for factor, (question, own) in found if own is cause and factor >= MATTERS
        ]
        if not chosen:
            continue
        questions, text = [question for _, question in chosen], ""
        if result.levels and (main := result.levels[0]).value is not None:
            row = data.in_use.copy()
            for question in questions:
                row[data.matrix.centre(question)] = medians[data.matrix.centre(question)]
            level = float(data.mapping.levels(row[None], [main.name])[main.name][0])
            if math.isfinite(level) and factor_between(level, main.value) >= MATTERS:
                text = f" With the median in its place, {main.name} would be {figure(level)}."
        yield ranked("tail", cause.format(named(questions)) + text, names_of(questions), chosen[0][0])


def _tail_of(result: Result, answers: QuestionResult) -> str:
    pooling, question = result.data.pooling, answers.question
    method = pooling.method_for(question)
    if not (method and method.follows_every_answer(answers.n)) or pooling.point_of(question) != "mean":
        return ""
    if any(each.kind == "unstated_tail" for each in answers.remarks):
        return _UNSTATED
    cells = pooling.answering(question), pooling.matrix.centre(question)[0]
    enough = answers.n >= FEWEST_FOR_QUARTILES and not (question.has_options or method.averages_quantiles)
    numbers, weights = pooling.numbers[cells], pooling.weights[cells]
    if enough and supplies_most(numbers, weights):
        return _ONE_EXPERT
    # The same answers to the question asked the other way round would supply most of its mean.
    return _PULLED_DOWN if enough and question.is_probability and supplies_most(1 - numbers, weights) else ""


def other_means(result: Result) -> Iterator[Ranked]:
    """The model is evaluated once, at one value of each input. That is its mean only if the model is linear in them,
    and each takes the mean of its distribution.
    """
    if not (overall := result.overall):
        return
    pooled_otherwise = _not_expected(result)
    for level in result.levels:
        drawn = overall.means.get(level.name)
        # Widening lifts the mean of a skewed fit, and that says nothing of the model.
        apart = min(
            factor_between(each, level.value) for each in (drawn, overall.unwidened_means.get(level.name))
        )
        own = level.experts_mean
        candidates = [
            ("the mean of the overall draws", drawn, apart),
            ("the mean of the experts' own results", own, factor_between(own, level.value)),
        ]
        # A remainder of 0 leaves rounding errors, whose ratios mean nothing.
        noise = _NOISE * abs(level.model or 0)
        others = [
            (words, value, by)
            for words, value, by in candidates
            if value is not None and by > DIFFERENT and not abs(value - (level.value or 0)) < noise
        ]
        if level.value is None or not others:
            continue
        interval, is_main = overall.uncertainty.levels.get(level.name), level is result.levels[0]
        agreed = _agreed_otherwise(result, level)
        top = interval.p95 if interval and not agreed else math.inf
        figures, cautious = _compared(level.value, others, top)
        if agreed:
            cause = f"The main cause is that a workshop's consensus replaces the answers to {named(agreed)}."
            about = names_of(agreed)
        elif is_main and pooled_otherwise and pooled_otherwise.factor >= SERIOUS:
            cause, about, pooled_otherwise = pooled_otherwise.doubt.text, pooled_otherwise.doubt.about, None
        else:
            cause, about = _cause(result, level)
        text = f"{level.name} is {figure(level.value)}, but {figures}. {cause} {cautious}"
        yield ranked("nonlinear", text, about, max(by for *_, by in others) if is_main else MATTERS)
        break  # the other levels share its causes, and the table of levels gives their figures
    yield from filter(None, [pooled_otherwise])


def _agreed_otherwise(result: Result, level: Level) -> list[Question]:
    """The questions with a consensus, if that is what sets the level apart from the experts' own results."""
    data, own = result.data, level.experts_mean
    if not data.mapping.agreed or factor_between(own, level.value) <= DIFFERENT:
        return []
    without = levels_at(data, data.individual).get(level.name)
    if factor_between(without, level.value) <= factor_between(without, own):
        return []
    return [data.matrix.questions[name] for name in data.mapping.agreed]


def _compared(level: float, others: Sequence[tuple[str, float, float]], top: float) -> tuple[str, str]:
    """The other figures in words, and which is the cautious one. `top` is the upper end of the interval."""

    def said(value: float) -> str:
        if not math.isfinite(value):
            return "not finite"
        return figure(value, 2) + " (a few extreme cases decide it)" * (value > top)

    figures = in_a_sentence(f"{words} is {said(value)}" for words, value, _ in others)
    if higher := [value for _, value, _ in others if level < value <= top and math.isfinite(value)]:
        return figures, f"The cautious figure is {figure(max(higher), 2)}."
    if all(value < level for _, value, _ in others):
        return figures, "The level itself is the cautious figure."
    return figures, "The cautious figure is the upper end of the interval."


def _cause(result: Result, level: Level) -> tuple[str, list[str]]:
    """Each group of inputs varies alone. The one whose mean result is furthest from the level is the cause."""
    from scipy.special import ndtr

    data, model = result.data, result.data.mapping.model
    rows = {name: replace(row, fitted_to=0) for name, row in result.inputs.rows.items()}
    groups = [
        members
        for group in uncertain_inputs(model, replace(result.inputs, rows=rows), "overall")
        if (members := [each for each in group if each.name in model.nodes or each.name in model.parameters])
    ]

    def values(member: Uncertain) -> np.ndarray:
        drawn = member.distribution.quantile(ndtr(_SCORES)) * member.factor
        return np.asarray(np.clip(drawn, *member.limits) if member.limits else drawn)

    weights = np.exp(-(_SCORES**2) / 2)
    found = result.evaluated([{each.name: values(each) for each in group} for group in groups], _SCORES.size)
    with np.errstate(over="ignore", invalid="ignore"):
        means = found[level.name] @ (weights / weights.sum())
    factors = [factor_between(each, level.value) for each in means.tolist()]
    if max(factors, default=1) < MATTERS:
        questions = result.that_matter(result.used)[0]
        together = "The main cause is that some experts answer high on many questions at once."
        return together if questions[1:] else "Rare, extreme draws decide the mean.", names_of(questions)
    first = groups[int(np.argmax(factors))][0]
    source = data.mapping.from_panel.get(first.name)
    name = quote(source.question.label, 100) if source else first.name
    about = names_of([source.question]) if source else [first.name]
    if factor_between(first.distribution.mean() * first.factor, result.value_of(first.name)) >= SERIOUS:
        return (
            f"The main cause is that the value in use for {name} is not the mean of its distribution.",
            about,
        )
    return f"The main cause is that the model is not linear in {name}.", about


def _not_expected(result: Result) -> Ranked | None:
    """Another point of the pool than its mean does not give an expected value."""
    data, pooling = result.data, result.data.pooling
    other = [
        each
        for each in result.used
        if (method := pooling.method_for(each.question))
        and not (method.follows_every_answer(each.n) and pooling.point_of(each.question) == "mean")
    ]
    if not (other and result.levels):
        return None
    main = result.levels[0]
    expected = levels_at(data, at_means(data)).get(main.name)
    if expected is not None and (factor := factor_between(expected, main.value)) >= MATTERS:
        text = (
            f"With this way of pooling, {main.name} is not an expected value. "
            f"With the mean of each pool, it would be {figure(expected)}."
        )
        return ranked("pooling", text, names_of(result.that_matter(other)[0]), factor)
    return None
