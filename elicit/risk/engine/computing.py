"""Running a compiled model: the names of its outputs, and the checks on the values that it is given."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from elicit.errors import Code, ElicitError, Remedy, quote, suggest
from elicit.risk.engine.compiled import Model, compiler_of, remainders_of
from elicit.risk.engine.spare import too_large


def compute(model: Model, keys: Iterable[Hashable], given: Mapping[Any, float]) -> list[float]:
    return [float(result) for result in compiler_of(model).program(tuple(keys)).run(given)]


def standard_outputs(model: Model) -> tuple[Hashable, ...]:
    """The metrics, the top events and the sequences. A top event that is left out has the value NaN."""
    left_out = too_large(compiler_of(model))
    top_events = (np.nan if name in left_out else name for name in model.top_events)
    return (*model.metrics, *top_events, *(("sequence", name) for name in model.sequences))


def output_key(model: Model, name: str) -> Hashable:
    if name in compiler_of(model).sequences:
        return ("sequence", name)
    if name in model.metrics or name in model.gates:
        return name
    hint = suggest(name, [*model.metrics, *model.gates, *model.sequences])
    raise ElicitError(
        f"{quote(name, 200)} is not a metric, gate or sequence of the model. {hint}", code=Code.UNKNOWN_NAME
    )


def checked_values(model: Model, values: Mapping[str, Any]) -> dict[str, Any]:
    given: dict[str, Any] = {}
    others = {}
    for name, value in values.items():
        if name in model.nodes or name in model.parameters:
            given[name] = _checked(model, name, value)
        else:
            others[name] = value
    for name, value in others.items():
        if failure := remainders_of(model).get(name):
            rest = 1 - _checked(model, name, value)
            if not np.allclose(given.setdefault(failure, rest), rest, rtol=0, atol=1e-6):
                raise ElicitError(
                    f"{name} and {failure} do not sum to 1. Set only {failure}, and the other follows.",
                    code=Code.CONFLICT,
                )
        elif name not in model.house_events or model.with_house_events({name: value}) is not model:
            raise unknown_input(model, str(name))
    return given


def unknown_input(model: Model, name: str) -> ElicitError:
    if name in model.house_events:
        remedy = Remedy(
            terminal="Change it with --set or, in Python, with the model's with_house_events.",
            app="Change it in the model.",
            python="Change it with the model's with_house_events.",
        )
        return ElicitError(
            f"{quote(name, 200)} is a house event, which is true or false and has no probability.",
            code=Code.WRONG_TYPE,
            remedy=remedy,
        )
    if name in model.gates and (group := model.common_causes.get(model.gates[name].common_cause)):
        return ElicitError(
            f"{quote(name, 200)} is a member of the common-cause group {group.name}. "
            f"Give values for {', '.join([group.probability, *group.factors])}.",
            code=Code.WRONG_TYPE,
        )
    if name in remainders_of(model):
        return ElicitError(
            f"{quote(name, 200)} follows from {remainders_of(model)[name]}. Give a value for that node instead.",
            code=Code.WRONG_TYPE,
        )
    if name in model.gates:
        return ElicitError(
            f"{quote(name, 200)} is a gate, which is computed. Give values for its nodes.",
            code=Code.WRONG_TYPE,
        )
    hint = suggest(name, [*model.nodes, *model.parameters])
    return ElicitError(
        f"{quote(name, 200)} is not a node or parameter of the model. {hint}", code=Code.UNKNOWN_NAME
    )


def _checked(model: Model, name: str, value: Any) -> Any:
    is_node = name not in model.parameters or model.parameters[name].is_probability
    if type(value) is float and 0 <= value <= 1:
        return value
    numbers = np.asarray(value)
    if numbers.dtype.kind not in "fiu":
        raise ElicitError(f"The value of {name} is {quote(value)}. Give a number.", code=Code.WRONG_TYPE)
    numbers = numbers.astype(np.float64, copy=False)
    holds = (numbers >= 0) & (numbers <= 1) if is_node else np.isfinite(numbers)
    if not holds.all():
        need = "a probability from 0 to 1, as 0.05 for 5 %" if is_node else "a finite number"
        raise ElicitError(
            f"The value of {name} is {numbers[~holds].flat[0]:g}. Give {need}.", code=Code.OUT_OF_RANGE
        )
    return numbers if numbers.ndim else float(numbers)
