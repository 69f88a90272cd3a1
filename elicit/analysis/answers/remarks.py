"""What a careful statistician would say of the answers to one question, beside their figures."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from elicit.analysis.answers.distributions import lacks_median, own_points, pools_of
from elicit.analysis.answers.own_weights import weight_remarks
from elicit.analysis.answers.pooling import Pooling
from elicit.analysis.privacy import FEWEST_FOR_A_FIGURE, FEWEST_FOR_QUARTILES
from elicit.distributions import Floats
from elicit.errors import in_a_sentence, quote
from elicit.stats.camps import Camp, find_camps, rating_camps
from elicit.stats.pooling_methods import Method
from elicit.study.kinds.histogram import crowded_ends
from elicit.study.question import Question, show_number

FAR_FROM_THE_MODEL = 3  # a factor
_SHARES_MISS = 0.005
_STRETCHED, _LIFTED = 2, 1.25  # factors


@dataclass(frozen=True)
class Remark:
    """One remark. With fewer than `fewest` answers it could reveal an answer, so only facilitators see it then."""

    kind: str
    text: str
    fewest: int = FEWEST_FOR_A_FIGURE


def _said(question: Question, value: float) -> str:
    if question.point_values:
        return f"{value:.3g}"
    return f"{show_number(float(f'{question.shown(value):.3g}'))}{question.suffix}"


def remarks_on(pooling: Pooling, question: Question, pooled: Floats) -> list[Remark]:
    method, matrix = pooling.method_for(question), pooling.matrix
    found = [
        Remark("weights", each)
        for each in weight_remarks(matrix, question, pooling.method)
        if method or question.item
    ]
    if not method:
        return found
    uncertain = question.has_range and bool((np.diff(matrix.of(question)) > 0).any())
    for column in matrix.centre(question):
        answered = ~np.isnan(matrix.numbers[:, column])
        numbers = matrix.numbers[answered, column]
        if lacks_median(question):
            numbers = own_points(matrix, question, means=False)[answered]
        camps = (
            rating_camps(matrix.values[answered, column], numbers)
            if question.is_rating
            else find_camps(numbers, question.out_of if question.is_probability else None)
        )
        part = question.parts[column - matrix.columns[question.id].start]
        lead = f"{part.label}: " if question.has_options else ""
        found += [
            Remark(each.kind, lead + each.text, each.fewest)
            for each in (
                _on_numbers(
                    question, numbers, pooling.weights_of(question), method, camps, uncertain=uncertain
                )
                if numbers.size > 1
                else ()
            )
        ]
    found += [*_on_tails(pooling, question), *_on_the_pooled(pooling, question, method, pooled)]
    found += _on_end_bins(pooling, question)
    if question.is_shares and matrix.experts:
        unscaled = pooling.resampled(np.arange(len(matrix.experts))[None], whole=False)
        if abs((total := unscaled[0, matrix.columns[question.id]].sum()) - 1) > _SHARES_MISS and total > 0:
            found.append(
                Remark("scaled", f"The pooled shares added up to {total:.3g}, and were scaled to 1.")
            )
    return found


def _on_numbers(
    question: Question,
    numbers: Floats,
    weights: Floats,
    method: Method,
    camps: tuple[Camp, ...],
    *,
    uncertain: bool,
) -> Iterator[Remark]:
    """With `uncertain`, the numbers are the middles of ranges that have some width."""
    if not numbers.any() and question.out_of and not uncertain:
        yield Remark(
            "all_zero",
            f"Every answer is 0{question.suffix}. This means that the event is rare, not that it cannot happen. "
            "Ask again with a larger number of cases.",
        )
        return
    if numbers.min() == numbers.max():
        if not uncertain:
            text = "Every answer is the same. That does not make the value certain."
            yield Remark("all_equal", text, FEWEST_FOR_QUARTILES)
        return
    if camps:
        low, high = (f"{each.size} experts around {_said(question, each.median)}" for each in camps)
        text = f"The answers fall into two camps: {low}, and {high}. No single value describes both."
        yield Remark("camps", f"{text} Find out whether they have the same case in mind.")
    elif (
        method.follows_every_answer(numbers.size)
        and not question.states_distribution
        and _one_doubles(numbers, weights)
    ):
        text = "One answer alone more than doubles the mean. Compare it with the median."
        yield Remark("one_answer", text, FEWEST_FOR_QUARTILES)
    for end in method.stand_ins:
        if (numbers == end).any():
            yield Remark(
                "stand_in",
                f"This pooling method cannot take an answer of {_said(question, end)}, so a value close to it was "
                f"used instead. The pooled value was not allowed to be {'below' if end else 'above'} the plain mean.",
            )


def _on_the_pooled(pooling: Pooling, question: Question, method: Method, pooled: Floats) -> Iterator[Remark]:
    """Where the pooling method has done something else than its name suggests."""
    matrix, answers = pooling.matrix, pooling.matrix.answer_count(question)
    if 2 < answers < method.jumps_from < math.inf:
        text = f"With fewer than {method.jumps_from:g} answers nothing is trimmed, so this is the plain mean."
        yield Remark("nothing_trimmed", text)
    if not answers:
        return
    columns = matrix.centre(question)
    given, values = matrix.numbers[:, columns], pooled[columns]
    means = np.nanmean(given, axis=0)

    def options(chosen: np.ndarray) -> str:
        return in_a_sentence(quote(question.parts[each].label, 100) for each in np.flatnonzero(chosen))

    if (zero := (values == 0) & (means > 0) & (np.nanmin(given, axis=0) >= 0)).any():
        which = f" of {options(zero)}" * question.has_options
        text = f"The pooled value{which} is 0, although some experts gave more. So it counts as impossible."
        yield Remark("zero", text)
    if (
        question.is_shares
        and method.stand_ins
        and (lifted := (values > _LIFTED * means) & (means < means.mean())).any()
    ):
        yield Remark(
            "lifted",
            f"This pooling method has lifted the rare {'options' if lifted.sum() > 1 else 'option'} {options(lifted)} "
            f"from a mean of {_said(question, means[lifted].sum())} to {_said(question, values[lifted].sum())}. "
            "It lowers the shares on which the experts differ most, and all are then scaled to add up again.",
        )
    if question.id in pooling.in_forks and _was_completed(pooling, question, columns[0]):
        yield Remark(
            "whole_fork",
            "This branch was pooled together with the rest of its fork. Some experts left a branch out, or gave "
            "more than the fork has room for, so their numbers were completed or scaled first.",
        )


def _was_completed(pooling: Pooling, question: Question, column: int) -> bool:
    given, used = pooling.matrix.numbers[:, column], pooling.numbers[:, column]
    if question.states_distribution:
        return bool((np.isnan(given) != np.isnan(used)).any())
    return not np.allclose(given, used, rtol=1e-9, atol=0, equal_nan=True)


def _on_tails(pooling: Pooling, question: Question) -> Iterator[Remark]:
    """Where a pool's mean or its ends say less of the panel than they seem to."""
    method = pooling.method_for(question)
    if not (
        method
        and question.states_distribution
        and pooling.has_pool(question)
        and (mixed := pooling.mixed(question))
    ):
        return
    pools, weights = mixed
    if pooling.is_mixed(question):
        ends, given = (
            np.array(question.levels)[[0, -1]],
            pooling.matrix.of(question)[pooling.answering(question)],
        )
        shared, own = (
            np.ptp(each.quantiles(ends, weights[None]))
            for each in (pools, pools_of(question, given, classical=False))
        )
        if shared > _STRETCHED * own:
            text = (
                "This pooling method gives every expert tails that reach as far as the widest answer. So the pooled "
                "range is more than twice as wide as the experts' own distributions make it."
            )
            yield Remark("shared_tail", text, FEWEST_FOR_QUARTILES)
    if pooling.point_of(question) != "mean" or not method.follows_every_answer(weights.size):
        return
    means, total = pools.curves.means, weights @ np.abs(pools.curves.means)
    mean = _said(question, np.average(means, weights=weights))
    if supplies_most(means, weights):
        text = f"One expert's answer supplies most of the pool's mean of {mean}. Compare it with the median."
        yield Remark("one_answer", text, FEWEST_FOR_QUARTILES)
    elif pools.curves.low.min() >= 0 and weights @ pools.curves.unstated > max(
        total / 2, 2 * total * (1 - question.levels[-1])
    ):
        text = (
            f"Most of the pool's mean of {mean} comes from beyond the highest percentile that was asked for, "
            "where no expert has stated anything. Compare it with the median."
        )
        yield Remark("unstated_tail", text)


def _on_end_bins(pooling: Pooling, question: Question) -> Iterator[Remark]:
    weights = pooling.weights_of(question)
    if not (question.is_histogram and weights.any()):
        return
    reached = pooling.matrix.values[:, pooling.matrix.bin_columns[question.id]]
    mixed = np.average(reached[~np.isnan(reached[:, 0])], axis=0, weights=weights)
    for index, edge in crowded_ends(question, np.diff(mixed, prepend=0).round(12).tolist()):
        text = (
            f"Many chips lie in the {'last' if index else 'first'} bin, and none could be put beyond "
            f"{question.show(edge)}{question.suffix}. If such a value is possible, ask again with a wider range."
        )
        yield Remark("end_bin", text, FEWEST_FOR_QUARTILES)


def supplies_most(numbers: Floats, weights: Floats) -> bool:
    """Whether one expert's number is most of the mean, and far more of it than that expert's weight explains."""
    parts = weights * np.abs(numbers)
    most = parts.argmax()
    return bool(parts[most] > parts.sum() * max(0.5, 2 * weights[most] / weights.sum()))


def _one_doubles(numbers: Floats, weights: Floats) -> bool:
    others = np.arange(numbers.size) != np.argmax(numbers * weights)
    if numbers.size < 3 or numbers.min() < 0 or not weights[others].any():
        return False
    return bool(
        np.average(numbers, weights=weights) > 2 * np.average(numbers[others], weights=weights[others])
    )


def cross_check(question: Question, pooled: float, model_value: float) -> Remark | None:
    """A remark if the panel's value is far from the model's value that the question is compared with."""
    small, large = sorted((abs(pooled), abs(model_value)))
    if large <= FAR_FROM_THE_MODEL * small * (1 + 1e-9) and pooled * model_value >= 0:
        return None
    by = (
        f" by a factor of {show_number(float(f'{large / small:.2g}'))}"
        if pooled * model_value > 0
        else " widely"
    )
    return Remark(
        "far_from_model",
        f"The panel and the model differ{by}: the panel gives {_said(question, pooled)}, and the model has "
        f"{_said(question, model_value)} for {question.compare_with}. Find out why.",
    )
