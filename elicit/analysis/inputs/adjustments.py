"""Adjustments: a group of nodes is scaled by one factor, until a gate reaches a target."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
from scipy.optimize.elementwise import find_root

from elicit.distributions import Floats
from elicit.errors import Code, quote, suggest
from elicit.risk import Model, evaluate_arrays
from elicit.study.questionnaire import Questionnaire, in_context
from elicit.study.schema import Adjustment
from elicit.yamlfile import KeyPath

PathFault = tuple[KeyPath, str, Code]  # where in the questionnaire, and what is wrong


@dataclass(frozen=True)
class ResolvedAdjustment:
    """An adjustment in one context. Each node in `sources` becomes its source times the factor.

    The factor makes `gate` equal `target`, or the answer to `ratio` times the gate `of`. With no gate, it
    makes the nodes add up to `target`.
    """

    name: str
    context: str
    reason: str
    sources: Mapping[str, str] = field(hash=False)
    gate: str | None
    target: float | None
    ratio: str | None
    of: str | None

    @property
    def id(self) -> str:
        return in_context(self.name, self.context)


def resolve_adjustments(
    questionnaire: Questionnaire, model: Model
) -> tuple[list[ResolvedAdjustment], list[PathFault]]:
    adjustments: list[ResolvedAdjustment] = []
    faults: list[PathFault] = []
    for name, written in questionnaire.file.adjustments.items():
        found = [_resolve(name, context, written, model) for context in written.contexts or [""]]
        own = list(_faults(written, found, adjustments, questionnaire, model))
        faults += [(("adjustments", name, key), message, code) for key, message, code in own]
        adjustments += [] if own else found
    return adjustments, faults


def _pairs(written: Adjustment) -> dict[str, str]:
    return written.scale if isinstance(written.scale, dict) else {node: node for node in written.scale}


def _resolve(name: str, context: str, written: Adjustment, model: Model) -> ResolvedAdjustment:
    pairs = {
        in_context(node, context): in_context(source, context) for node, source in _pairs(written).items()
    }
    gate, ratio, of = (
        each and in_context(each, context) for each in (written.gate, written.ratio, written.of)
    )
    # A node may apply in some contexts only, as in the model.
    sources = {node: source for node, source in pairs.items() if node in model.nodes}
    return ResolvedAdjustment(
        name, context, written.reason, sources, gate, written.total or written.target, ratio, of
    )


def _faults(
    written: Adjustment,
    found: list[ResolvedAdjustment],
    earlier: list[ResolvedAdjustment],
    questionnaire: Questionnaire,
    model: Model,
) -> Iterator[tuple[str, str, Code]]:
    given = {key for key in ("gate", "target", "ratio", "of", "total") if getattr(written, key) is not None}
    if given not in ({"gate", "target"}, {"gate", "ratio", "of"}, {"total"}):
        yield (
            "gate",
            'An adjustment needs "gate" and "target"; or "gate", "ratio" and "of"; or "total" alone.',
            Code.MISSING,
        )
        return
    for node in _pairs(written):
        if not any(in_context(node, adjustment.context) in adjustment.sources for adjustment in found):
            full = in_context(node, found[0].context)
            yield (
                "scale",
                f"The model has no node {quote(full, 200)}. {suggest(full, model.nodes)}",
                Code.UNKNOWN_NAME,
            )
    for index, adjustment in enumerate(found):
        for key, gate in (("gate", adjustment.gate), ("of", adjustment.of)):
            if gate and gate not in model.gates:
                yield (
                    key,
                    f"The model has no gate {quote(gate, 200)}. {suggest(gate, model.gates)}",
                    Code.UNKNOWN_NAME,
                )
        question = questionnaire.questions.get(adjustment.ratio or "")
        if adjustment.ratio and (question is None or not question.is_probability or question.is_shares):
            advice = suggest(adjustment.ratio, questionnaire.questions)
            yield (
                "ratio",
                f"{quote(adjustment.ratio, 200)} is not a question that asks for a frequency. {advice}",
                Code.WRONG_TYPE,
            )
        for node, source in adjustment.sources.items():
            if source not in model.nodes:
                yield (
                    "scale",
                    f"The model has no node {quote(source, 200)}. {suggest(source, model.nodes)}",
                    Code.UNKNOWN_NAME,
                )
            if (
                adjustment.gate
                and adjustment.gate in model.gates
                and node not in nodes_under(model, adjustment.gate)
            ):
                yield (
                    "scale",
                    f"{node} is not under {adjustment.gate}, so scaling it cannot move the gate. Remove it.",
                    Code.CONFLICT,
                )
        for other in [*earlier, *found[:index]]:
            gates = [gate for gate in (other.gate, other.of) if gate and gate in model.gates]
            used = {*other.sources, *other.sources.values()}.union(
                *(nodes_under(model, gate) for gate in gates)
            )
            if shared := sorted(used & set(adjustment.sources)):
                yield (
                    "scale",
                    f"Scaling {shared[0]} would undo {other.id}, which is applied earlier. "
                    "Change their order, or join them into one.",
                    Code.CONFLICT,
                )


def nodes_under(model: Model, gate: str) -> set[str]:
    seen, waiting = {gate}, [gate]
    while waiting:
        for name in model.gates[waiting.pop()].inputs:
            if name not in seen and name in model.gates:
                waiting.append(name)
            seen.add(name)
    return seen & model.nodes.keys()


def inputs_under(model: Model, gate: str) -> set[str]:
    """A node's formula may use any parameter, so all of those are taken to lie under the gate."""
    return nodes_under(model, gate) | model.parameters.keys()


def solve(
    model: Model,
    adjustment: ResolvedAdjustment,
    values: Mapping[str, Floats],
    bases: Mapping[str, Floats],
    target: Floats,
) -> Floats:
    """The factor for each set of values. It is NaN where none keeps every scaled node within 0 to 1.

    `bases` are the values to scale, by the node that they become. The group's other nodes stay as they are.
    """
    largest = np.max(list(bases.values()), axis=0)
    most = np.divide(1, largest, out=np.ones_like(largest), where=largest > 0)
    under = inputs_under(model, adjustment.gate) if adjustment.gate else set(adjustment.sources)
    fixed = {name: values[name] for name in under - bases.keys() if name in values}
    rest = sum(
        model.nodes[name].probability for name in adjustment.sources.keys() - bases.keys() - fixed.keys()
    )

    def miss(factor: Floats, rows: np.ndarray) -> Floats:
        trial = {name: value[rows] for name, value in fixed.items()}
        trial |= {name: np.minimum(base[rows] * factor, 1) for name, base in bases.items()}
        reached = (
            evaluate_arrays(model, trial, [adjustment.gate])[adjustment.gate]
            if adjustment.gate
            else sum(trial.values()) + rest
        )
        return np.asarray(reached - target[rows])

    rows = np.arange(len(target))
    found = find_root(
        miss, (np.zeros_like(most), most), args=(rows,), tolerances={"xrtol": 1e-13, "fatol": 0}
    )
    # Where the gate touches the target only at an end, rounding can hide the change of sign.
    factor = np.where(found.success, found.x, np.nan)
    if len(lost := rows[np.isnan(factor)]):
        factor[lost] = np.where(np.abs(miss(most[lost], lost)) < 1e-12, most[lost], np.nan)
    return np.asarray(factor)
