"""From pooled answers to the values of a model's nodes, for one panel or for thousands at a time."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from elicit.analysis.answers.agreed import counting_centre
from elicit.analysis.answers.pooling import Pooling
from elicit.analysis.inputs.adjustments import ResolvedAdjustment, inputs_under, resolve_adjustments, solve
from elicit.analysis.inputs.conversions import factor_into
from elicit.analysis.inputs.forks import Fork, fork_factor, forks_of
from elicit.analysis.inputs.formulas import formula_values
from elicit.analysis.inputs.reuse import Reused, reused_inputs
from elicit.analysis.privacy import FEWEST_FOR_A_FIGURE
from elicit.analysis.settings import ANY_EVIDENCE, METHODS_VERSION, AnalysisSettings
from elicit.distributions import Floats
from elicit.errors import Code, ElicitError, some
from elicit.risk import Model, evaluate_arrays
from elicit.risk.analyses.evaluation import evaluate_where_defined
from elicit.stats.summary import grade_of
from elicit.study.question import Question
from elicit.study.questionnaire import Questionnaire

SUFFICIENT = 5


_NodeValues = tuple[dict[str, Floats], dict[str, Floats]]


@dataclass(frozen=True)
class InputSource:
    """The question behind an input, its column among the pooled values, and the factor to the input's unit."""

    question: Question
    column: int
    factor: float = 1.0


@dataclass(frozen=True, eq=False)
class InputMapping:
    """Where each input of the model gets its value from.

    `asked` holds the inputs that a question feeds, and `from_panel` those of them that take its value.
    `fallback_reasons` says, for a node or an adjustment's id, why the model's own value is kept.
    `agreed` holds, by question and column, the values of a workshop's consensus. They stand in for the pooled ones.
    `overrides` holds every value that a decision sets, and `reused` those of them that come from an earlier study.
    """

    model: Model
    asked: Mapping[str, InputSource]
    from_panel: Mapping[str, InputSource]
    overrides: Mapping[str, float]
    adjustments: tuple[ResolvedAdjustment, ...]
    ratios: Mapping[str, InputSource]
    fallback_reasons: Mapping[str, str]
    forks: tuple[Fork, ...] = ()
    agreed: Mapping[str, Mapping[int, float]] = field(default_factory=dict)
    methods_version: int = METHODS_VERSION
    reused: Mapping[str, Reused] = field(default_factory=dict)

    @cached_property
    def _solved(self) -> dict[bytes, _NodeValues]:
        return {}

    @property
    def used(self) -> list[Question]:
        """The questions whose answers reach the model. Those with a consensus are not among them."""
        ratios = [self.ratios[each.id] for each in self.adjustments if each.id in self.ratios]
        questions = {each.question.id: each.question for each in [*self.from_panel.values(), *ratios]}
        return [each for name, each in questions.items() if name not in self.agreed]

    @property
    def unfixed(self) -> "InputMapping":
        """The same inputs, but each takes the value that it is given, even where there is a consensus."""
        return replace(self, agreed={})

    def scaled_in(self, fork: Fork) -> list[str]:
        """The branches that are scaled so that the fork adds up.

        Agreed values are scaled only if the fork has no pooled value.
        """
        asked = [name for name in fork.inputs if name in self.from_panel]
        return [name for name in asked if self.from_panel[name].question.id not in self.agreed] or asked

    def node_values(self, pooled: Floats) -> _NodeValues:
        """For each row of `pooled`: the inputs that differ from the model's, and each fork's and adjustment's factor.

        Where an adjustment cannot reach its target, its factor is NaN and its nodes are left unscaled.
        """
        if len(pooled) > 1:
            return self._solve(pooled)
        # Many results start from the panel's own row, and solving its adjustments is their slowest step.
        if (key := pooled.tobytes()) not in self._solved:
            self._solved[key] = self._solve(pooled.copy())
        values, factors = self._solved[key]
        return dict(values), dict(factors)

    def _solve(self, pooled: Floats) -> _NodeValues:
        size, pooled = len(pooled), with_agreed(pooled, self.agreed)
        values = {node: pooled[:, origin.column] * origin.factor for node, origin in self.from_panel.items()}
        values |= {node: np.full(size, value) for node, value in self.overrides.items()}
        factors = {}
        for fork in self.forks:
            free = self.scaled_in(fork)
            factors[fork.id] = factor = fork_factor(self.model, fork, values, free)
            values |= {name: np.minimum(values[name] * np.nan_to_num(factor, nan=1), 1) for name in free}
        for adjustment in self.adjustments:
            bases = {
                node: self._before_scaling(source, values, size)
                for node, source in adjustment.sources.items()
                if node not in self.overrides
            }
            target = (
                pooled[:, self.ratios[adjustment.id].column]
                if adjustment.id in self.ratios
                else np.full(size, adjustment.target)
            )
            if adjustment.of:
                under = {
                    node: values[node] for node in inputs_under(self.model, adjustment.of) if node in values
                }
                target = target * evaluate_arrays(self.model, under, [adjustment.of])[adjustment.of]
            factors[adjustment.id] = factor = solve(self.model, adjustment, values, bases, target)
            values |= {
                node: np.minimum(base * np.nan_to_num(factor, nan=1), 1) for node, base in bases.items()
            }
        return values, factors

    def _before_scaling(self, name: str, values: Mapping[str, Floats], size: int) -> Floats:
        if name in values:
            return values[name]
        if self.model.nodes[name].formula is not None and self.methods_version > 2:
            return formula_values(self.model, name, values, size)
        return np.full(size, self.model.nodes[name].probability)

    def point(self, pooled: Floats) -> tuple[dict[str, float], dict[str, float]]:
        values, factors = self.node_values(pooled[None])
        self._require(values)
        for name, factor in factors.items():
            if np.isnan(factor[0]) and any(name == each.id for each in self.forks):
                raise ElicitError(
                    f"The branches of {name} cannot be scaled to add up to 1: their pooled values are all 0, or the "
                    "other branches take more than 1. Choose another pooling method, or override the branches.",
                    code=Code.UNDEFINED,
                )
            if np.isnan(factor[0]):
                raise ElicitError(
                    f"The adjustment {name} cannot reach its target: no factor reaches it while every node stays "
                    "within 0 to 1. Decide on another target, switch it off, or override its nodes.",
                    code=Code.UNDEFINED,
                )
        return {node: float(value[0]) for node, value in values.items()}, {
            name: float(each[0]) for name, each in factors.items()
        }

    def _require(self, values: Mapping[str, Floats]) -> None:
        """Refuse to go on if a result needs an input that neither the model nor the study gives a value."""
        model = self.model
        if not (missing := {name: np.nan for name in model.unset if name not in values}):
            return
        outputs = [*model.metrics, *model.top_events, *model.sequences]
        if np.isnan(list(evaluate_where_defined(model, {**values, **missing}, outputs, 1).values())).any():
            names = [f"{name} ({self.fallback_reasons.get(name, 'no question')})" for name in missing]
            raise ElicitError(
                f"There are no results yet, because these inputs have no value: {some(names)}. "
                "Collect more answers, override them, or give them a value in the model.",
                code=Code.MISSING,
            )

    def levels(self, pooled: Floats, outputs: list[str]) -> dict[str, Floats]:
        """The model's results for each row of `pooled`. NaN where an adjustment fails, or a rule of the model."""
        values, factors = self.node_values(pooled)
        values |= {name: np.full(len(pooled), np.nan) for name in self.model.unset if name not in values}
        lost = np.isnan(sum(factors.values(), np.zeros(len(pooled))))
        return {
            name: np.where(lost, np.nan, each)
            for name, each in evaluate_where_defined(self.model, values, outputs, len(pooled)).items()
        }


def with_agreed(pooled: Floats, agreed: Mapping[str, Mapping[int, float]]) -> Floats:
    """One or many rows of pooled values, with the consensus wherever there is one."""
    if not agreed:
        return pooled
    pooled = pooled.copy()
    for values in agreed.values():
        pooled[..., list(values)] = list(values.values())
    return pooled


def agreed_values(pooling: Pooling, settings: AnalysisSettings) -> dict[str, dict[int, float]]:
    """By question and column, each consensus that counts."""
    questions = pooling.matrix.questions
    found = {
        name: counting_centre(pooling, questions[name], settings)
        for name in settings.agreed
        if name in questions
    }
    return {name: values for name, values in found.items() if values}


def is_exposed(pooling: Pooling, question: Question, settings: AnalysisSettings) -> bool:
    """Whether someone has decided to use a question whose weight lies with one or two experts."""
    answers, carrying = pooling.counts(question)
    decision = settings.evidence(question.id)
    if not (decision and decision.value == ANY_EVIDENCE and answers >= FEWEST_FOR_A_FIGURE and carrying):
        return False
    return min(carrying, round(pooling.effective(question))) < FEWEST_FOR_A_FIGURE


def too_few(pooling: Pooling, question: Question, settings: AnalysisSettings) -> str:
    """Why a question's answers cannot be used, or nothing if they can."""
    (answers, carrying), accepted = pooling.counts(question), settings.evidence(question.id)
    if answers < FEWEST_FOR_A_FIGURE:
        return f"fewer than {FEWEST_FOR_A_FIGURE} answers"
    if answers < SUFFICIENT and not accepted:
        return f"fewer than {SUFFICIENT} answers"
    if carrying < FEWEST_FOR_A_FIGURE and not is_exposed(pooling, question, settings):
        return f"fewer than {FEWEST_FOR_A_FIGURE} experts who carry weight"
    if grade_of(pooling.effective(question)) == "insufficient" and not accepted:
        return f"weights that amount to fewer than {SUFFICIENT} experts"
    return ""


def _derived_from_answers(adjustments: Iterable[ResolvedAdjustment], asked: Collection[str]) -> set[str]:
    """The nodes that have no question, but that an adjustment works out from this panel's answers."""
    return {
        node
        for each in adjustments
        for node, source in each.sources.items()
        if node != source and (each.ratio or source in asked)
    }


def map_inputs(
    questionnaire: Questionnaire, model: Model, pooling: Pooling, settings: AnalysisSettings, pooled: Floats
) -> InputMapping:
    matrix, agreed = pooling.matrix, agreed_values(pooling, settings)
    asked, fallback_reasons = {}, {}

    def column(question: Question, part: int | None = None) -> tuple[InputSource, str]:
        origin = InputSource(question, matrix.centre(question)[part or 0])
        if question.id in agreed:
            return origin, ""
        undefined = "the pooled shares are all 0" if np.isnan(pooled[origin.column]) else ""
        return origin, too_few(pooling, question, settings) or undefined

    for question in matrix.questions.values():
        for feed in question.feeds:
            origin, cause = column(question, feed.part)
            factor = factor_into(question, model, feed.node) if settings.methods_version > 2 else 1.0
            asked[feed.node] = replace(origin, factor=factor)
            if cause:
                fallback_reasons[feed.node] = cause
    resolved, faults = resolve_adjustments(questionnaire, model)
    unknown = [
        node
        for node in [*asked, *settings.overrides]
        if node not in model.nodes and node not in model.parameters
    ]
    if unknown or faults:
        cause = f"it has no node or parameter {unknown[0]}." if unknown else faults[0][1]
        raise ElicitError(
            f"The model no longer fits this round: {cause} Update the study, or take the override back.",
            code=Code.CONFLICT,
        )
    offered = reused_inputs(settings.reused, model)
    offered = {name: each for name, each in offered.items() if name not in settings.overrides}
    own = {*asked, *_derived_from_answers(resolved, asked)}
    reused = {name: each for name, each in offered.items() if each.is_named or name not in own}
    decided = {*settings.overrides, *reused}
    forks = forks_of(model, {*asked, *reused}) if settings.methods_version > 1 else []
    for fork in forks:
        # The model's own values add up by themselves, so a mix of them and the panel's would mean nothing.
        branches = [name for name in fork.inputs if name not in decided]
        if fork.complete and (
            causes := [fallback_reasons[name] for name in branches if name in fallback_reasons]
        ):
            fallback_reasons |= {
                name: fallback_reasons.get(name) or f"another branch of its fork has {causes[0]}"
                for name in branches
            }
    adjustments, ratios = [], {}
    for written in resolved:
        choice = settings.adjustments.get(written.id) or settings.adjustments.get(written.name)
        adjustment = (
            replace(written, target=choice.value, ratio=None, reason=choice.reason) if choice else written
        )
        free = {node: source for node, source in adjustment.sources.items() if node not in decided}
        # The model's own values are adjusted already, so scaling a mix of them and raw answers would be wrong.
        cause = next(
            (
                fallback_reasons[node]
                for node, source in free.items()
                if node == source and node in fallback_reasons
            ),
            "",
        )
        if adjustment.ratio and not cause:
            ratios[adjustment.id], cause = column(matrix.questions[adjustment.ratio])
        if choice and choice.value is None:
            fallback_reasons[adjustment.id] = f"switched off: {choice.reason}"
            fallback_reasons |= {
                node: f"{adjustment.name} is switched off" for node, source in free.items() if node != source
            }
        elif cause:
            fallback_reasons[adjustment.id] = f"a question that it needs has {cause}"
            fallback_reasons |= {
                node: fallback_reasons.get(node) or f"a question that {adjustment.name} needs has {cause}"
                for node in free
            }
        elif free:
            adjustments.append(adjustment)
        elif reused.keys() & adjustment.sources.keys():
            fallback_reasons[adjustment.id] = "its nodes take their values from an earlier study"
    overrides = {node: float(choice.value) for node, choice in settings.overrides.items()}
    fallback_reasons = {name: cause for name, cause in fallback_reasons.items() if name not in decided}
    from_panel = {
        node: each for node, each in asked.items() if node not in fallback_reasons and node not in decided
    }
    # A fork that an adjustment scales is left to that adjustment.
    scaled = {node for each in adjustments for node in each.sources}
    # Where this panel has given no value, an earlier study's is better than the model's own.
    reused |= {name: offered[name] for name in fallback_reasons if name in offered and name not in scaled}
    overrides |= {name: each.row.probability for name, each in reused.items()}
    forks = [each for each in forks if {*each.inputs} & from_panel.keys() and not {*each.inputs} & scaled]
    mapping = InputMapping(
        model, asked, from_panel, overrides, tuple(adjustments), ratios, fallback_reasons, tuple(forks)
    )
    in_use = {each.id: agreed[each.id] for each in mapping.used if each.id in agreed}
    return replace(mapping, agreed=in_use, methods_version=settings.methods_version, reused=reused)
