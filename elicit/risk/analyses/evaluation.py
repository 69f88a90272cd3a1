"""Exact results of a model, for one set of values or for arrays of them."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from elicit import frames
from elicit.distributions import Floats
from elicit.errors import Code, ElicitError, Remedy, quote, suggest
from elicit.frames import DataFrame, Labelled, Series
from elicit.risk.analyses.from_frames import Numbers, as_arrays, as_numbers
from elicit.risk.engine.compiled import Model, compiler_of, remainders_of
from elicit.risk.engine.spare import OnFirstUse, too_large, value_alone
from elicit.risk.formats.open_psa.earlier_release import highest_top_events


@dataclass(frozen=True)
class Evaluation:
    """The exact results of a model, by name. The properties `gates` and `phases` give more.

    Attributes
    ----------
    metrics
        The safety levels, each in its own unit.
    top_events
        The probability of each top event. One that no sequence uses is solved on first use of this field.
        If it is too large it is NaN, and the property `left_out` says so.
    sequences
        The probability of each sequence, given its initiating event.
    """

    metrics: dict[str, float]
    top_events: dict[str, float]
    sequences: dict[str, float]
    _model: Model = field(repr=False, compare=False)
    _values: Mapping[str, float] = field(repr=False, compare=False)

    @property
    def left_out(self) -> dict[str, str]:
        """The top events that no sequence uses and that are too large to solve, each with the reason."""
        return too_large(compiler_of(self._model))

    @cached_property
    def gates(self) -> dict[str, float]:
        """Every gate, top events included. Computed on first use, since a large tree's can be costly."""
        return dict(
            zip(self._model.gates, compute(self._model, self._model.gates, self._values), strict=True)
        )

    @cached_property
    def phases(self) -> "dict[str, dict[str, Evaluation]]":
        """The results during each phase of each alignment. The main results are the first alignment's mean."""
        return {
            alignment: {
                name: evaluate(self._model.in_phase(alignment, name), self._values) for name in phases
            }
            for alignment, phases in self._model.alignments.items()
        }

    def to_frame(self) -> DataFrame:
        """A row for each metric, top event and sequence, with its `name`, `kind` and `value`."""
        groups = {"metric": self.metrics, "top_event": self.top_events, "sequence": self.sequences}
        rows = [(name, kind, value) for kind, group in groups.items() for name, value in group.items()]
        return frames.make_frame(rows, ["name", "kind", "value"]).set_index("name")


Evaluation.top_events = OnFirstUse("top_events")  # type: ignore[assignment]


def evaluate(model: Model, values: Numbers = None) -> Evaluation:
    """Compute the metrics, top events and sequences of a model exactly.

    The result allows for events that several trees share. A distribution counts as its mean.

    Parameters
    ----------
    model : Model
        The risk model.
    values : mapping of str to float, Series or DataFrame, optional
        Numbers that replace the model's own, by the full name of a node or parameter. A house event
        takes 1 or 0.

    Returns
    -------
    Evaluation
        The results, by name.

    Raises
    ------
    ElicitError
        If a name is unknown, or a value is out of range.

    References
    ----------
    docs/risk.md, section "Methods".

    Examples
    --------
    >>> from elicit import risk
    >>> model = risk.load_model("starter")
    >>> round(risk.evaluate(model).metrics["loss"])
    3337
    >>> round(risk.evaluate(model, {"pump.power_cut": 0.5}).top_events["pump"], 4)
    0.0576
    """
    model = model.with_house_events(values)
    given = checked_numbers(model, values)
    spare = set(compiler_of(model).spare_top_events)
    groups = list(model.metrics), [name for name in model.top_events if name not in spare], model.sequences
    keys = [*groups[0], *groups[1], *(("sequence", name) for name in model.sequences)]
    results = iter(compute(model, keys, given))
    metrics, top_events, sequences = ({name: next(results) for name in names} for names in groups)
    every: Any = partial(_with_spare_top_events, model, top_events, given) if spare else top_events
    return Evaluation(metrics, every, sequences, model, given)


def _with_spare_top_events(
    model: Model, known: dict[str, float], given: dict[str, float]
) -> dict[str, float]:
    return {
        name: known[name] if name in known else value_alone(compiler_of(model), name, given)
        for name in model.top_events
    }


class ArrayResults(dict[str, Floats], Labelled):
    """A dict with an array of results for each output."""

    def to_frame(self) -> DataFrame:
        """A row for each set of values, under its label if it had one, and a column for each output."""
        return frames.make_frame(dict(self), index=self._labels.get("row"))


def evaluate_arrays(
    model: Model, values: Mapping[str, ArrayLike] | DataFrame | Series, outputs: Iterable[str] | None = None
) -> ArrayResults:
    """Evaluate many sets of values at once.

    Parameters
    ----------
    model : Model
        The risk model.
    values : mapping of str to array_like, or DataFrame
        For each node or parameter to replace, one number or a flat array. The arrays have one length.
    outputs : iterable of str, optional
        The metrics, gates and sequences to compute. By default they are the metrics and top events.

    Returns
    -------
    ArrayResults
        For each output, an array with one result for each set of values.

    Raises
    ------
    ElicitError
        If a name is unknown, a value is out of range, or the arrays differ in length.

    References
    ----------
    docs/risk.md, section "Methods".

    Examples
    --------
    >>> from elicit import risk
    >>> model = risk.load_model("starter")
    >>> results = risk.evaluate_arrays(model, {"pump.power_cut": [0, 0.5, 1]}, ["pump"])
    >>> results["pump"].round(4).tolist()
    [0.008, 0.0576, 0.1072]
    """
    names = [*model.metrics, *model.top_events] if outputs is None else list(outputs)
    arrays, index = as_arrays(values)
    given = _checked_values(model, arrays)
    shapes = {np.shape(value) for value in given.values()} - {()}
    if len(shapes) > 1 or any(len(shape) > 1 or shape == (0,) for shape in shapes):
        raise ElicitError(
            "The values differ in shape, or are empty. Give flat arrays of one length.", code=Code.WRONG_TYPE
        )
    shape = shapes.pop() if shapes else (1,)
    results = compiler_of(model).program(tuple(output_key(model, name) for name in names)).run(given)
    return ArrayResults(
        (name, np.full(shape, result, dtype=np.float64)) for name, result in zip(names, results, strict=True)
    )._with_labels(row=index)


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


def default_output(model: Model, name: str | None) -> str:
    """The output that an analysis is about: the one named, else the first metric, else the only top event."""
    if name is not None:
        output_key(model, name)
        return name
    if model.metrics or len(model.top_events) == 1:
        return next(iter(model.metrics or model.top_events))
    if len(highest := highest_top_events(model)) == 1:
        return highest[0]
    choices = suggest("", [*model.top_events, *model.sequences])
    raise ElicitError(
        f"The model has no metric, so name the output to analyse. {choices}", code=Code.AMBIGUOUS
    )


def compute(model: Model, keys: Iterable[Hashable], given: Mapping[Any, float]) -> list[float]:
    return [float(result) for result in compiler_of(model).program(tuple(keys)).run(given)]


def checked_numbers(model: Model, values: Numbers) -> dict[str, float]:
    given = _checked_values(model, as_numbers(model, values))
    if not all(isinstance(value, float) for value in given.values()):
        raise ElicitError(
            "Each value must be one number.",
            code=Code.WRONG_TYPE,
            remedy=Remedy("For arrays, use evaluate_arrays.", "Enter one."),
        )
    return given


def _checked_values(model: Model, values: Mapping[str, Any]) -> dict[str, Any]:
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


def inputs_named(model: Model, name: str) -> list[str]:
    """The node or parameter of this name; or, for a name with no context, those of that kind."""
    if any(
        name in known for known in (model.nodes, model.parameters, model.house_events, remainders_of(model))
    ):
        return [name]
    inputs = [*model.nodes, *model.parameters]
    if found := [other for other in inputs if other.partition("@")[0] == name]:
        return found
    raise unknown_input(model, name)


def unknown_input(model: Model, name: str) -> ElicitError:
    if name in model.house_events:
        remedy = Remedy(
            terminal="Change it with --set or, in Python, with the model's with_house_events.",
            app="Change it in the model.",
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


def evaluate_where_defined(
    model: Model, values: Mapping[str, Floats | float], outputs: Sequence[str], size: int
) -> dict[str, Floats]:
    """Like `evaluate_arrays`, except that a set of values that breaks a rule, such as a fork's sum, gives NaN."""
    program = compiler_of(model).program(tuple(output_key(model, name) for name in outputs))
    results = program.run(values, strict=False)
    return {name: np.full(size, each, dtype=np.float64) for name, each in zip(outputs, results, strict=True)}
