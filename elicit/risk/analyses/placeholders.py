"""Which placeholders a result rests on. A placeholder is a model's own value that experts should have set."""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from elicit.errors import counted, in_a_sentence
from elicit.risk.analyses.evaluation import evaluate_where_defined
from elicit.risk.analyses.node_tables import NodeValue
from elicit.risk.analyses.node_values import own_value
from elicit.risk.engine.compiled import Model

NAMED = 3
_FROM_ZERO = 0.001  # the step for a value that a factor cannot move
_AT_ONCE = 500


def placeholders_in(model: Model, rows: Iterable[NodeValue]) -> list[str]:
    """The rows that are marked as placeholders, and that nobody has edited since."""
    return [
        row.node
        for row in rows
        if row.provenance.get("placeholder") == "yes"
        and math.isclose(row.probability, own_value(model, row.node), rel_tol=1e-5)
    ]


def resting_on(
    model: Model, given: Mapping[str, float], placeholders: Sequence[str], outputs: Sequence[str]
) -> dict[str, list[str]]:
    """For each output, the placeholders that it depends on. Those that move it most, if 10 % lower, come first."""
    effects: dict[str, dict[str, float]] = {name: {} for name in outputs}
    for start in range(0, len(placeholders) if outputs else 0, _AT_ONCE):
        names = placeholders[start : start + _AT_ONCE]
        size = 1 + 2 * len(names)
        trials = {}
        for index, name in enumerate(names):
            trials[name] = values = np.full(size, given[name] if name in given else own_value(model, name))
            # NaN reaches every result that uses the input, even a result that cannot move because another input is 0.
            values[1 + 2 * index : 3 + 2 * index] = np.nan, values[0] * 0.9 or _FROM_ZERO
        for output, found in evaluate_where_defined(model, {**given, **trials}, outputs, size).items():
            changes = np.nan_to_num(np.abs(found[2::2] - found[0]))
            effects[output] |= {
                name: change
                for name, probe, change in zip(names, found[1::2], changes.tolist(), strict=True)
                if change or np.isnan(probe)
            }
    return {name: sorted(found, key=lambda each: -found[each]) for name, found in effects.items()}


def describe(placeholders: Sequence[str]) -> str:
    """Such as "5 placeholders, above all a, b and c"."""
    listed = in_a_sentence(placeholders[:NAMED])
    return f"{counted(len(placeholders), 'placeholder')}{', above all' if placeholders[NAMED:] else ':'} {listed}"
