"""Exact results of a model, for one set of values or for arrays of them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from elicit import frames
from elicit.distributions import Floats
from elicit.errors import Code, ElicitError, suggest
from elicit.frames import DataFrame, Labelled, Series
from elicit.risk.analyses.node_values import checked_numbers
from elicit.risk.engine.compiled import Model, compiler_of, remainders_of
from elicit.risk.engine.computing import checked_values, compute, output_key, unknown_input
from elicit.risk.engine.from_frames import Numbers, as_arrays
from elicit.risk.engine.spare import OnFirstUse, too_large, value_alone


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
    given = checked_values(model, arrays)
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


def default_output(model: Model, name: str | None) -> str:
    """The output that an analysis is about: the one named, else the first metric, else the only top event."""
    if name is not None:
        output_key(model, name)
        return name
    if model.metrics or len(model.top_events) == 1:
        return next(iter(model.metrics or model.top_events))
    if len(highest := _highest_top_events(model)) == 1:
        return highest[0]
    choices = suggest("", [*model.top_events, *model.sequences])
    raise ElicitError(
        f"The model has no metric, so name the output to analyse. {choices}", code=Code.AMBIGUOUS
    )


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


def evaluate_where_defined(
    model: Model, values: Mapping[str, Floats | float], outputs: Sequence[str], size: int
) -> dict[str, Floats]:
    """Like `evaluate_arrays`, except that a set of values that breaks a rule, such as a fork's sum, gives NaN."""
    program = compiler_of(model).program(tuple(output_key(model, name) for name in outputs))
    results = program.run(values, strict=False)
    return {name: np.full(size, each, dtype=np.float64) for name, each in zip(outputs, results, strict=True)}


def _highest_top_events(model: Model) -> list[str]:
    """The top events that are part of no other."""
    below: set[str] = set()
    waiting = list(model.top_events)
    while waiting:
        inner = [name for name in model.gates[waiting.pop()].inputs if name in model.gates]
        waiting += [name for name in inner if name not in below]
        below.update(inner)
    return [name for name in model.top_events if name not in below]
