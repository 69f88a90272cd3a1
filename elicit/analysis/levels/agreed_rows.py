"""Each workshop consensus beside the pool of the individual answers, and what became of it in the model."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from elicit.analysis.answers.agreed import agreed_centre, fit_in_use, group_size, why_set_aside
from elicit.analysis.answers.results import QuestionResult
from elicit.analysis.answers.trends import RoundLevel
from elicit.analysis.round_data import RoundData
from elicit.analysis.settings import Agreed
from elicit.errors import ElicitError, counted, in_a_sentence, quote
from elicit.stats.summary import grade_of
from elicit.study.coherence import Pair, bounds_of
from elicit.study.kinds import kind_of
from elicit.study.kinds.kind import Feeds
from elicit.study.question import Question
from elicit.study.workshops.agreed import figures_in_words

_NAMED = 3


@dataclass(frozen=True)
class AgreedRow:
    """`values` are probabilities, or in the question's unit. The three texts are on the scale that was asked."""

    question: str
    label: str
    round: int
    experts: int
    grade: str
    values: list[float]
    levels: list[float]
    agreed: str
    fitted: str
    pooled: str
    distribution: str
    counts: bool  # False if it is out of date, or has too few experts
    used: bool  # whether it reaches the node table
    note: str
    reasoning: str


def agreed_rows(data: RoundData) -> list[AgreedRow]:
    order = {name: index for index, name in enumerate(data.matrix.questions)}
    names = sorted(data.settings.agreed, key=lambda name: (order.get(name, len(order)), name))
    return [_row(data, name, data.settings.agreed[name]) for name in names]


def _row(data: RoundData, name: str, agreed: Agreed) -> AgreedRow:
    question = data.matrix.questions.get(name)
    experts, fit, pooled, fitted, used = agreed.experts, None, "", "", False
    if question is None:
        notes = [f"The question has been removed since round {agreed.round}."]
    elif agreed.outdated:  # its scale may have changed
        notes = [why_set_aside(data.pooling, question, data.settings)]
    else:
        experts, pooled = group_size(data.pooling, question, agreed), _pooled(data.anonymous_results[name])
        if fit := fit_in_use(question, agreed, data.settings):
            fitted = figures_in_words(
                question, [each.fitted for each in fit.misfits], agreed.levels, digits=3
            )
        cause = why_set_aside(data.pooling, question, data.settings)
        used, notes = (False, [cause]) if cause else _fate(data, question)
        if fit and not fit.acceptable:
            notes.append("The fitted distribution misses an agreed quantile.")
        if not cause and _is_outside(data, question, agreed):
            notes.append("It lies outside the range of the individual answers.")
        notes += () if cause else _broken_bounds(data, question)
    return AgreedRow(
        question=name,
        label=question.label if question else name,
        round=agreed.round,
        experts=experts,
        grade=grade_of(experts),
        values=list(agreed.values),
        levels=list(agreed.levels),
        agreed=agreed.words,
        fitted=fitted,
        pooled=pooled,
        distribution=str(fit.distribution) if fit else "",
        counts=name in data.agreed,
        used=used,
        note=" ".join(notes),
        reasoning=agreed.reason,
    )


def _pooled(result: QuestionResult) -> str:
    question, values = result.question, result.panel_figures
    if not values:
        return ""
    if question.is_rating:
        return f"median {figures_in_words(question, values)}"
    return figures_in_words(question, values, question.levels, digits=3)


def _is_outside(data: RoundData, question: Question, agreed: Agreed) -> bool:
    """Whether the consensus lies outside all the experts' numbers, including the ends of their own ranges."""
    numbers = data.matrix.numbers[:, data.matrix.columns[question.id]]
    numbers = numbers[~np.isnan(numbers)]
    if question.has_options or not numbers.size:
        return False
    return not numbers.min() <= agreed_centre(question, agreed)[0] <= numbers.max()


def _broken_bounds(data: RoundData, question: Question) -> Iterator[str]:
    """`at_most` holds for a consensus too. The other side is that question's own consensus, or else its pool."""
    for bound in bounds_of(data.questionnaire).get(question.id, ()):
        other = bound.others[0].question
        values = {
            each.id: value for each in (question, other) if (value := _on_asked_scale(data, each)) is not None
        }
        if isinstance(bound, Pair) and bound.is_broken(values):
            source = "consensus" if other.id in data.agreed else "pooled answer"
            yield (
                f"It is {'higher' if bound.is_upper else 'lower'} than the {source} for "
                f"{quote(other.label, 200)}, which it should not be."
            )


def _on_asked_scale(data: RoundData, question: Question) -> float | None:
    """A rating is compared by its point. None if too few have answered for a figure to be given."""
    if question.id in data.agreed:
        agreed = data.settings.agreed[question.id]
        return agreed.values[0] if question.is_rating else agreed_centre(question, agreed)[0]
    result = data.anonymous_results[question.id]
    return result.main.summary.median if question.is_rating else result.value


def _fate(data: RoundData, question: Question) -> tuple[bool, list[str]]:
    """Whether a consensus that counts sets an input, and what else happens to it on the way."""
    if data.model is None:
        return has_a_row(question), [] if has_a_row(question) else ["The question feeds no input."]
    with suppress(ElicitError):  # a model that does not fit is reported wherever its results are asked for
        mapping = data.mapping
        used = question.id in mapping.agreed
        fed = [feed.node for feed in question.feeds]
        notes = [
            f"{'An earlier study' if node in mapping.reused else 'An override'} sets {node} in its place."
            for node in fed
            if node in mapping.overrides
        ]
        notes += [
            f"The model's own value is kept for {node}: {mapping.fallback_reasons[node]}."
            for node in fed
            if node in mapping.fallback_reasons and node not in mapping.reused
        ]
        notes += [
            f"The adjustment {each.id} scales it."
            for each in mapping.adjustments
            if {*fed} & each.sources.keys() & mapping.from_panel.keys()
        ]
        factors = mapping.node_values(data.pooled[None])[1]
        notes += [
            f"It is scaled by {factors[fork.id][0]:.3g}, so that the branches of {fork.id} add up to 1."
            for fork in mapping.forks
            if {*fed} & {*mapping.scaled_in(fork)} and abs(factors[fork.id][0] - 1) > 0
        ]
        return used, notes or ([] if used else ["The question sets no input of the model."])
    return False, ["The model does not fit this round."]


def has_a_row(question: Question) -> bool:
    """Whether a question is in the node table of a study that has no model."""
    if kind_of(question).feeds(question) is Feeds.NOTHING:
        return False
    return bool(question.feeds) or (question.true_value is None and question.is_probability)


def agreed_notes(rows: Sequence[AgreedRow], individual: RoundLevel | None = None) -> Iterator[str]:
    """What every reader of the results must know. `individual` is the main level without any consensus."""
    if used := sum(each.used for each in rows):
        other = (
            f" With the pooled answers in its place, {individual.name} would be {individual.value:.3g}"
            f"{', and rest on placeholders' if individual.placeholders else ''}."
            if individual
            else ""
        )
        yield (
            f"For {counted(used, 'question')}, the value is the consensus of a workshop, and not the pool of the "
            f"individual answers.{other}"
        )
    if aside := [each for each in rows if not each.counts]:
        names = [each.question for each in aside[:_NAMED]] + ["others"] * (len(aside) > _NAMED)
        cause = aside[0].note if len(aside) == 1 else "Each is out of date, or rests on too few experts."
        yield f"The workshop consensus on {in_a_sentence(names)} is not used. {cause}"
