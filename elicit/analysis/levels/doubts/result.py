"""What the doubts are worked out from, and how far a question or an input could move the safety levels."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from elicit.analysis.answers.pooling import with_whole_shares
from elicit.analysis.answers.results import QuestionResult
from elicit.analysis.inputs.formulas import values_in_use
from elicit.analysis.levels.node_rows import NodeTable
from elicit.analysis.levels.overall import Overall
from elicit.analysis.levels.quantification import Level
from elicit.analysis.round_data import RoundData
from elicit.distributions import Floats
from elicit.doubts import Doubt
from elicit.errors import in_a_sentence, quote
from elicit.figures import figure as figure
from elicit.risk import RecordCheck
from elicit.risk.analyses.evaluation import evaluate_where_defined
from elicit.risk.analyses.inputs import Inputs, inputs_of
from elicit.risk.engine.program import STRICT, Lenient
from elicit.study.question import Question

# Factors by which a safety level could move.
MATTERS, SERIOUS = 1.1, 1.25
UNKNOWN = math.inf  # it could move by any amount
_NAMED = 3
_AT_ONCE = 4000
_ENDS = np.array([0.05, 0.95])


@dataclass(frozen=True)
class Ranked:
    """A doubt, and the factor by which it could move the main safety level."""

    doubt: Doubt
    factor: float


def ranked(code: str, text: str, about: Iterable[str], factor: float) -> Ranked:
    return Ranked(Doubt(code, text, list(dict.fromkeys(about)), bool(factor >= SERIOUS)), factor)


def factor_between(one: float | None, other: float | None) -> float:
    """1 or more. It is 1 if a figure is missing, and infinite if only one is 0, or their signs differ."""
    if one is None or other is None or math.isnan(one) or math.isnan(other) or one == other:
        return 1.0
    return max(one / other, other / one) if np.sign(one) == np.sign(other) else math.inf


def listed(names: Sequence[str]) -> str:
    """The first few, and how many others there are."""
    others = len(names) - _NAMED
    return in_a_sentence([*names[:_NAMED], f"{others} others"] if others > 1 else names)


def named(questions: Iterable[Question]) -> str:
    return listed([quote(each.label, 100) for each in questions])


def names_of(questions: Iterable[Question]) -> list[str]:
    """Each question's id, followed by the inputs that it feeds."""
    return [name for each in questions for name in (each.id, *(feed.node for feed in each.feeds))]


@dataclass(frozen=True, eq=False)
class Result:
    """A round's result. In a study with no model there are no `levels`, and each question stands for itself."""

    data: RoundData
    table: NodeTable
    notes: Sequence[Doubt]
    levels: Sequence[Level] = ()  # the main one first
    overall: Overall | None = None
    earlier: Mapping[int, Mapping[str, tuple[float, float]]] = field(
        default_factory=dict
    )  # overall, by round
    records: RecordCheck | None = None

    @cached_property
    def used(self) -> list[QuestionResult]:
        """The questions whose pooled answers are part of the result."""
        data = self.data
        if data.model:
            return [data.anonymous_results[each.id] for each in data.mapping.used]
        return [
            each
            for name, each in data.anonymous_results.items()
            if each.question.true_value is None and each.value is not None and name not in data.agreed
        ]

    @cached_property
    def inputs(self) -> Inputs:
        return inputs_of(self.data.mapping.model, self.table.rows)

    @cached_property
    def _defined(self) -> list[Level]:
        return [each for each in self.levels if each.value is not None]

    def _factors(self, found: Mapping[str, Floats]) -> list[float]:
        """How far each row is from the levels. Another level than the main one can matter, but is not serious."""
        factors = [
            [factor_between(level.value, each) for each in found[level.name].tolist()]
            for level in self._defined
        ]
        return [
            max(main, MATTERS if max(others, default=1) >= SERIOUS else 1)
            for main, *others in zip(*factors, strict=True)
        ]

    def moved_by(self, values: Sequence[tuple[Question, Sequence[float] | Floats]]) -> list[float]:
        """For each question with other values for its central parts, the factor by which the levels move."""
        data = self.data
        if not (values and self._defined):
            return [
                max(map(factor_between, data.in_use[data.matrix.centre(each)], given))
                for each, given in values
            ]
        rows = np.tile(data.in_use, (len(values), 1))
        for row, (question, given) in zip(rows, values, strict=True):
            row[data.matrix.centre(question)] = given
        rows = with_whole_shares(data.matrix, rows)
        return self._factors(data.mapping.levels(rows, [each.name for each in self._defined]))

    @cached_property
    def swings(self) -> dict[str, float]:
        """By question: how far the levels move within its distribution, or else if its value is halved or doubled."""
        probes = []
        for each in self.used:
            question = each.question
            now = self.data.in_use[self.data.matrix.centre(question)]
            ends = each.drawn.quantile(_ENDS) if each.drawn and not question.has_options else np.zeros(2)
            ends = ends if ends[0] < ends[1] else now[0] * np.array([0.5, 2])
            probes += [(question, [end, *now[1:]]) for end in np.clip(ends, *question.pooled_limits)]
        factors = self.moved_by(probes)
        return {
            each.question.id: max(factors[2 * index : 2 * index + 2]) for index, each in enumerate(self.used)
        }

    def that_matter(self, results: Iterable[QuestionResult]) -> tuple[list[Question], float]:
        """Those of the questions that could move a level, the weightiest first, and how far that one could."""
        found = sorted((each.question for each in results), key=lambda each: -self.swings[each.id])
        found = [each for each in found if self.swings[each.id] >= MATTERS]
        return found, self.swings[found[0].id] if found else 1.0

    def evaluated(self, changes: Sequence[Mapping[str, Floats]], size: int) -> dict[str, Floats]:
        """By level: a row of `size` results for each change to the inputs. A value beyond a limit is set to it."""
        model, outputs = self.data.mapping.model, [each.name for each in self._defined]
        found: dict[str, list[Floats]] = {name: [np.empty(0)] for name in outputs}
        at_once = max(1, _AT_ONCE // size)
        for start in range(0, len(changes), at_once):
            some = changes[start : start + at_once]
            values = {name: np.full((len(some), size), self.value_of(name)) for each in some for name in each}
            for row, change in enumerate(some):
                for name, given in change.items():
                    values[name][row] = given
            changed = {name: each.ravel() for name, each in values.items()}
            unset = dict.fromkeys(model.unset, math.nan)
            lenient: dict[Any, Any] = {**unset, **self.inputs.given, **changed, STRICT: Lenient()}
            for name, each in evaluate_where_defined(model, lenient, outputs, len(some) * size).items():
                found[name].append(each)
        return {name: np.concatenate(each).reshape(len(changes), size) for name, each in found.items()}

    @cached_property
    def _values(self) -> dict[str, float]:
        return values_in_use(self.data.mapping.model, self.inputs.given)

    def value_of(self, name: str) -> float:
        return self._values[name]

    def if_halved(self, names: Sequence[str]) -> dict[str, float]:
        """By input, how far the levels move if it is halved. For a node above 0.5, its complement is halved."""
        if not self._defined:
            return {}
        nodes = self.data.mapping.model.nodes
        halves = [
            {name: np.array([(value + (name in nodes and value > 0.5)) / 2])}
            for name in names
            for value in [self.value_of(name)]
        ]
        found = {name: each[:, 0] for name, each in self.evaluated(halves, 1).items()}
        return dict(zip(names, self._factors(found), strict=True))
