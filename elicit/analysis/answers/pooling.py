"""Pooling a panel's answers to every kind of question, once or for many resamples at a time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from elicit.analysis.answers.distributions import curves_of, pools_of
from elicit.analysis.answers.matrix import AnswerMatrix
from elicit.analysis.answers.own_weights import own_weights
from elicit.analysis.answers.performance import score_matrix
from elicit.analysis.answers.whole_forks import WholeFork
from elicit.analysis.settings import METHODS_VERSION
from elicit.distributions import Floats
from elicit.errors import Code, ElicitError, Remedy, quote, suggest
from elicit.stats import (
    normalise_shares,
    pool_quantiles,
)
from elicit.stats.histograms import averaged_curve
from elicit.stats.mixtures import Pools
from elicit.stats.pooling import pool_quantities, pool_values
from elicit.stats.pooling_methods import METHODS, Method, weighted_medians
from elicit.stats.summary import effective_number, fewest_holding
from elicit.study.kinds import kind_of
from elicit.study.kinds.kind import Feeds
from elicit.study.question import AnswerShape, Question

Rows = NDArray[np.intp]
_MEDIAN = np.array([0.5])


@dataclass(frozen=True, eq=False)
class Pooling:
    """A panel and a method. `method_weights` has the shape of the panel's values."""

    matrix: AnswerMatrix
    method: Method
    method_weights: Floats
    methods_version: int = METHODS_VERSION
    point: str | None = None  # as the study chose it
    forks: tuple[WholeFork, ...] = ()

    @cached_property
    def weights(self) -> Floats:
        """The weight of each answer: that of the method, times any that the expert gave in another answer."""
        weights, matrix = self.method_weights.copy(), self.matrix
        for question in matrix.questions.values():
            if question.weight_by:
                weights[:, matrix.columns[question.id]] *= own_weights(matrix, question)[:, None]
        return weights

    def joint_weights(self, questions: Sequence[Question]) -> Floats:
        """One weight for each expert, for a figure that is made of their answers to all these questions."""
        deciding = [each for each in questions if each.weight_by] or questions
        return np.asarray(
            self.weights[:, [self.matrix.columns[each.id].start for each in deciding]].mean(axis=1)
        )

    def weights_of(self, question: Question) -> Floats:
        """The weights of the experts who answered the question, in the order of the experts."""
        column = self.matrix.columns[question.id].start
        return np.asarray(self.weights[~np.isnan(self.matrix.values[:, column]), column])

    def counts(self, question: Question) -> tuple[int, int]:
        """How many experts answered, and the fewest of them who together hold 95 % of the weight.

        Experts with a tiny weight do not help to hide the others' answers.
        """
        weights = self.weights_of(question)
        return len(weights), fewest_holding(weights)

    def effective(self, question: Question) -> float:
        """The number of experts that the evidence is graded by."""
        weights = self.weights_of(question)
        return effective_number(weights) if self.methods_version > 1 else len(weights)

    def method_for(self, question: Question) -> Method | None:
        """How this question is pooled, since not every method suits every shape. None if it is not pooled."""
        method = self._method_by_shape(question)
        return METHODS["weighted"] if method and question.weight_by and not method.is_weighted else method

    def method_for_quantity(self, *, has_negatives: bool) -> Method:
        """How one number from each expert is pooled, if it is no probability."""
        method = METHODS.get(self._method_for_numbers.for_quantities, self._method_for_numbers)
        return METHODS[method.for_negatives] if method.for_negatives and has_negatives else method

    @property
    def _method_for_numbers(self) -> Method:
        method = METHODS.get(self.method.for_numbers, self.method)
        return METHODS[self.point] if self.point and method.point and not method.is_weighted else method

    def _method_by_shape(self, question: Question) -> Method | None:
        method = self.method
        if kind_of(question).feeds(question) is Feeds.NOTHING:
            return None
        if question.states_distribution and method.is_published:
            return method
        if question.states_distribution and self.methods_version < 3:
            return method if question.is_probability or method.is_weighted else METHODS["linear"]
        if question.is_probability:
            return self._method_for_numbers
        if self.methods_version == 1:
            return METHODS["mean"]
        numbers = self.matrix.numbers[:, self.matrix.columns[question.id]]
        return self.method_for_quantity(has_negatives=bool((numbers < 0).any()))

    def point_of(self, question: Question) -> str:
        """Which point of a distribution stands for it, "mean" or "median": of the pool, and of each expert's own."""
        if self.methods_version < 3:
            return "median" if question.states_distribution else "mean"
        method = self._method_by_shape(question)
        if method is None or (method.performance and not question.states_distribution):
            return self.point or "mean"
        return self.point or method.point or "mean"

    def has_pool(self, question: Question) -> bool:
        """Whether the experts state their own distributions, and the input is drawn from their mixture."""
        return self.methods_version > 2 and question.has_range and self.method_for(question) is not None

    def is_mixed(self, question: Question) -> bool:
        """Whether its pooled quantiles are those of the classical model's linear pool. Histograms keep their tails."""
        method = self.method_for(question)
        if method is None or question.shape is not AnswerShape.QUANTILES:
            return False
        return method.mixes or (method.is_weighted and self.methods_version < 3)

    def takes_statistic(self, question: Question) -> bool:
        """Whether the question's value is the method's statistic of one number from each expert."""
        method = self.method_for(question)
        if method is None or self.methods_version < 3:
            return method is not None and not self.is_mixed(question)
        if question.states_distribution and method.averages_quantiles:
            # Every quantile of histograms is averaged, and so their means are too.
            return question.is_histogram or (
                not question.lacks_median and self.point_of(question) == "median"
            )
        # A pool's mean is the mean of the experts' means, but its median is not the median of theirs.
        needs_the_pool = (question.states_distribution and method.point) or method.is_weighted
        return not (needs_the_pool and self.point_of(question) == "median")

    def answering(self, question: Question) -> Rows:
        """The rows of the experts who answered, in an order that is set by their answers and not by their names."""
        values = self.matrix.whole(question)
        rows = np.flatnonzero(~np.isnan(values[:, 0]))
        weights = self.weights[rows, self.matrix.columns[question.id].start]
        return rows[np.lexsort((weights, *values[rows].T))]

    def pools(self, question: Question) -> Pools:
        """The distributions of the experts who are `answering`, ready to be mixed. Somebody must have answered."""
        given = self.matrix.whole(question)[self.answering(question)]
        return pools_of(question, given, classical=self.is_mixed(question))

    def mixed(self, question: Question) -> tuple[Pools, Floats] | None:
        """What the question's pool is a mixture of, and the weights. None if nobody with a weight has answered."""
        rows, method = self.answering(question), self.method_for(question)
        weights = self.weights[rows, self.matrix.columns[question.id].start]
        if not (method and weights.any()):
            return None
        if question.is_histogram and method.averages_quantiles:
            return Pools(averaged_curve(self.pools(question).curves)), np.ones(1)
        if question.states_distribution and method.averages_quantiles:
            given = self.matrix.of(question)[rows]
            return Pools(curves_of(question, given.mean(axis=0, keepdims=True), given)), np.ones(1)
        return self.pools(question), weights

    @cached_property
    def numbers(self) -> Floats:
        """The matrix's numbers, with each expert's own mean or median in the central column of a distribution.

        In a fork with a remainder, each expert's branches are completed and fit together.
        """
        numbers = self.matrix.numbers.copy()
        for question in self.matrix.questions.values():
            if not (
                question.states_distribution
                and self.has_pool(question)
                and self.matrix.answer_count(question)
            ):
                continue
            curves = self.pools(question).curves
            in_a_fork = question.id in self.in_forks and self.method.is_published and not self.point
            own = curves.means if self.point_of(question) == "mean" or in_a_fork else curves.medians
            numbers[self.answering(question), self.matrix.centre(question)[0]] = own
        for fork in self.forks:
            numbers[:, fork.columns] = fork.completed(numbers, self.weights_in(fork))
        return numbers

    @cached_property
    def in_forks(self) -> dict[str, WholeFork]:
        """The questions that are pooled together with the other branches of their fork."""
        return {name: fork for fork in self.forks for name in fork.questions}

    def weights_in(self, fork: WholeFork) -> Floats:
        """One weight for each expert, even where the branches' own weights differ."""
        questions = [self.matrix.questions[name] for name in fork.questions]
        if any(each.weight_by for each in questions):
            return self.joint_weights(questions)
        return np.asarray(self.weights[:, fork.columns].max(axis=1))

    def _pool_whole(self, fork: WholeFork, rows: Rows, pooled: Floats) -> None:
        """The remainder is pooled like any branch. It is never 0 while some expert leaves room for it."""
        questions = [self.matrix.questions[name] for name in fork.questions]
        leading = next((each for each in questions if each.weight_by), questions[0])
        method = self.method_for(leading) or self.method
        point = self.point_of(leading) if leading.weight_by and not self.method.is_published else self.point
        values = np.column_stack([fork.probabilities(self.numbers), fork.left(self.numbers)])[rows]
        weights = self.weights_in(fork)[rows][..., None]
        found = means = pool_values(np.minimum(values, 1), "weighted", weights, 1)
        if method.is_weighted and point == "median":
            found = weighted_medians(values, weights)
        elif not method.is_weighted:
            out_of = [each.out_of or 100 for each in questions]
            found = pool_values(np.minimum(values, 1), method.pool, None, [*out_of, max(out_of)])
        pooled[:, fork.columns] = fork.balanced(found[:, :-1], np.where(found > 0, found, means)[:, -1])

    @cached_property
    def _batches(self) -> dict[tuple[str, bool], list[Question]]:
        """The questions that are pooled part by part, by their statistic and by whether they are probabilities."""
        batches: dict[tuple[str, bool], list[Question]] = {}
        for question in self.matrix.questions.values():
            if (method := self.method_for(question)) and self.takes_statistic(question):
                batches.setdefault((method.pool, question.is_probability), []).append(question)
        return batches

    def pooled(self) -> Floats:
        """A value for each column. An input takes the one in its question's central column.

        It is NaN where nobody answered, and for ranks and for ratings with no values.
        """
        return np.asarray(self.resampled(np.arange(len(self.matrix.experts))[None])[0])

    def resampled(self, picks: np.ndarray, *, whole: bool = True) -> Floats:
        """Pool once for each row of `picks`, which lists experts by their place in an order set by the answers.

        Pseudonyms are random, so an order by pseudonym would give other digits for the same answers. Without
        `whole`, shares are not scaled to add up to 1.
        """
        matrix = self.matrix
        pooled = np.full((len(picks), matrix.values.shape[1]), np.nan)
        if not matrix.experts:
            return pooled
        rows = np.lexsort(np.nan_to_num(matrix.values, nan=-1).T)[picks]
        for (method, are_probabilities), questions in self._batches.items():
            columns = [column for each in questions for column in matrix.columns[each.id]]
            values = self.numbers[:, columns][rows]
            weights = self.weights[:, columns][rows] if METHODS[method].is_weighted else None
            if are_probabilities:
                out_of = [each.out_of or 0 for each in questions for _ in each.parts]
                pooled[:, columns] = pool_values(
                    values, method, weights, out_of, bounded=self.methods_version > 1
                )
            else:
                pooled[:, columns] = pool_quantities(values, method, weights)
        drawn = np.zeros((len(rows), len(matrix.experts)))
        np.add.at(drawn, (np.arange(len(rows))[:, None], rows), 1)
        for question in matrix.questions.values():
            # Seed questions can be many, and resampling them would change no result.
            wanted = len(rows) == 1 or question.feeds or question.is_probability
            if not (wanted and self.method_for(question)) or self.takes_statistic(question):
                continue
            if self.is_mixed(question) and not question.lacks_median:
                pooled[:, matrix.columns[question.id]] = self.quantiles(question, drawn)
            elif matrix.answer_count(question):
                columns = (
                    matrix.centre(question)
                    if question.states_distribution
                    else [*matrix.columns[question.id]]
                )
                pooled[:, columns] = self._points(question, drawn)
        for fork in self.forks:
            self._pool_whole(fork, rows, pooled)
        return with_whole_shares(matrix, pooled) if whole else pooled

    def _points(self, question: Question, drawn: Floats) -> Floats:
        """The point of one pool for each row of how often each expert was `drawn`."""
        rows, columns = self.answering(question), self.matrix.columns[question.id]
        weights, method = (self.weights[:, columns.start] * drawn)[:, rows], self.method_for(question)
        given = self.matrix.numbers[rows][:, columns]
        if not question.states_distribution:
            return weighted_medians(np.broadcast_to(given, (len(drawn), *given.shape)), weights[..., None])
        if not (method and method.averages_quantiles):
            return self.pools(question).quantiles(_MEDIAN, weights)
        found, live = np.full((len(drawn), 1), np.nan), weights.any(axis=1)
        if live.any():
            curves = curves_of(question, weights[live] @ given / weights[live].sum(axis=1)[:, None], given)
            found[live, 0] = curves.means if self.point_of(question) == "mean" else curves.medians
        return found

    def quantiles(self, question: Question, drawn: np.ndarray | int = 1) -> Floats:
        """The quantiles of the experts' linear pool; or of one pool for each row of how often each was `drawn`.

        Tails end 10 % beyond the whole panel's range, as in the classical model.
        """
        if not self.matrix.experts:
            return np.full(len(question.parts), np.nan)
        weights = self.weights[:, self.matrix.columns[question.id].start] * drawn
        return pool_quantiles(
            question.levels, self.matrix.of(question), weights=weights, logarithmic=question.logarithmic
        )


def with_whole_shares(matrix: AnswerMatrix, pooled: Floats) -> Floats:
    for question in matrix.questions.values():
        if question.is_shares:
            span = matrix.columns[question.id]
            pooled[:, span] = normalise_shares(pooled[:, span]).shares
    return pooled


def make_pooling(
    matrix: AnswerMatrix,
    method: str,
    given: Mapping[str, float] | None = None,
    methods_version: int = METHODS_VERSION,
    point: str | None = None,
) -> Pooling:
    if method not in METHODS:
        raise ElicitError(
            f"Unknown pooling method {quote(method)}. {suggest(method, METHODS)}", code=Code.UNKNOWN_NAME
        )
    chosen, weights = METHODS[method], np.ones_like(matrix.values)
    if chosen.is_weighted and not chosen.performance:
        if missing := [name for name in matrix.experts if name not in (given or {})]:
            raise ElicitError(
                f"There is no weight for {len(missing)} of the experts who answered.",
                code=Code.MISSING,
                remedy=Remedy(
                    'A facilitator must give each expert a weight ("elicit decide weights"), or choose '
                    "another pooling method.",
                    'A facilitator must give each expert a weight, under "Method". Or choose another pooling method.',
                ),
            )
        weights *= np.array([(given or {})[name] for name in matrix.experts]).reshape(-1, 1)
    elif chosen.performance:
        questions, performance = score_matrix(matrix, methods_version)
        by_item, overall = (performance.pools[name] for name in chosen.performance)
        weights *= np.asarray(overall.expert_weights).reshape(-1, 1)
        for index, question in enumerate(questions):
            weights[:, matrix.columns[question.id]] = np.nan_to_num(by_item.weights[:, index : index + 1])
    return Pooling(matrix, chosen, weights, methods_version, point if methods_version > 2 else None)


def leave_out(pooling: Pooling, expert: str, question: str | None) -> Pooling:
    """As if the answer, or the expert, were excluded. Weights by performance are then worked out anew."""
    matrix = pooling.matrix.without(expert, question)
    if pooling.method.performance:
        anew = make_pooling(matrix, pooling.method.name, None, pooling.methods_version)
        pooling = replace(pooling, method_weights=anew.method_weights)
    return replace(pooling, matrix=matrix)
