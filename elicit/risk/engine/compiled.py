"""A risk model that is checked, compiled and ready to evaluate."""

import copy
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, partial
from numbers import Real
from pathlib import Path
from types import MappingProxyType
from typing import Any

from elicit import frames
from elicit.errors import Code, ElicitError, Fault, InputError, quote, suggest
from elicit.risk.engine.compiler import Compiler
from elicit.risk.engine.from_frames import Numbers, by_name
from elicit.risk.engine.phases import WeightedProgram
from elicit.risk.engine.special_inputs import special_steps
from elicit.risk.model.entries import kind_in
from elicit.risk.model.expressions import MISSION_TIME, calls_in, names_in
from elicit.risk.model.model_file import read_structure
from elicit.risk.model.schema import FORMAT, ModelFile
from elicit.risk.model.structure import CommonCause, EventTree, Gate, Metric, Node, Parameter, UnitConflict
from elicit.risk.model.wording import YAML, Wording
from elicit.yamlfile import Document, merge, parse_document

# A fixed default, such as 8,760 hours, could differ from what the model computes with.
_FROM_THE_FILE: Any = None


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """Fault trees, event trees and metrics, each by its full name. Get one from `load_model`.

    Attributes
    ----------
    title, description, credit
        Free text from the file.
    contexts
        The values of each dimension, such as day and night for the time.
    tiers, scenarios
        The label of each tree, and of each scenario.
    parameters, nodes, gates, event_trees, metrics
        The parts, with every context written out. The gates include the top events.
    top_events, sequences, options, variants
        The names of these.
    mission_time
        The hours that formulas take for the mission time.
    house_events, common_causes
        The state of each house event, and each common-cause group. Neither is a node.
    alignments
        For each way to divide the mission into phases, each phase's share of the time.
    unset
        The nodes and parameters that have no value yet. Their own number is NaN, as is that of a formula
        that uses one. A result that needs one is refused until a value is given.
    """

    title: str
    description: str
    credit: str
    contexts: Mapping[str, tuple[str, ...]]
    tiers: Mapping[str, str]
    parameters: Mapping[str, Parameter]
    nodes: Mapping[str, Node]
    gates: Mapping[str, Gate]
    top_events: tuple[str, ...]
    event_trees: Mapping[str, EventTree]
    sequences: tuple[str, ...]
    scenarios: Mapping[str, str]
    metrics: Mapping[str, Metric]
    options: tuple[str, ...]
    variants: tuple[str, ...]
    mission_time: float = field(kw_only=True, default=_FROM_THE_FILE)
    house_events: Mapping[str, bool] = field(kw_only=True, default=_FROM_THE_FILE)
    common_causes: Mapping[str, CommonCause] = field(kw_only=True, default=_FROM_THE_FILE)
    alignments: Mapping[str, Mapping[str, float]] = field(kw_only=True, default=_FROM_THE_FILE)
    unset: tuple[str, ...] = field(kw_only=True, default=_FROM_THE_FILE)
    # Only this module reads the private fields. Others call `compiler_of` and `origin_of`.
    _phases: "dict[tuple[str, str], Model]" = field(kw_only=True, default_factory=dict)
    _document: Document = field(kw_only=True)
    _file: ModelFile = field(kw_only=True)
    _compiler: Compiler = field(kw_only=True)
    _wording: Wording = field(kw_only=True, default=YAML)
    _left_out: tuple[Fault, ...] = field(kw_only=True, default=())

    def __post_init__(self) -> None:
        file, structure = self._file, self._compiler.structure
        inputs: dict[str, Parameter | Node] = {**structure.parameters, **structure.nodes}
        stated = {
            "mission_time": file.mission_time,
            "house_events": {
                gate.kind: gate.operator == "true" for gate in structure.gates.values() if gate.is_house_event
            },
            "common_causes": MappingProxyType(structure.common_causes),
            "alignments": {
                word: {name: phase.time_fraction for name, phase in alignment.phases.items()}
                for word, alignment in file.alignments.items()
            },
            "unset": tuple(name for name, part in inputs.items() if part.unset),
        }
        for name, value in stated.items():
            if getattr(self, name) is _FROM_THE_FILE:
                object.__setattr__(self, name, value)

    def text(self) -> str:
        """The model as one YAML text that needs no other file. `parse_model` reads it back."""
        return self._document.text()

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What a reader of the results must know about the model, such as a fork that is incomplete."""
        notes = [*self._file.notes, *self._compiler.forks.notes(self._compiler.possible)]
        if self.alignments:
            notes.append(
                f"Results are means over the phases of {next(iter(self.alignments))}, weighted by time."
                + " Each phase takes its share of the mission time." * self.uses_mission_time
            )
        conflicts = dict.fromkeys(each.text for each in self._unit_conflicts)
        return (*notes, *conflicts, *map(str, self._left_out))

    @cached_property
    def _unit_conflicts(self) -> tuple[UnitConflict, ...]:
        # Most models count everything per year. They have nothing to check, and start sooner without the checker.
        if (
            not self.uses_mission_time
            and all(each.unit in ("", "per year") for each in self.parameters.values())
            and all(each.unit.endswith("per year") or not each.unit for each in self.metrics.values())
        ):
            return ()
        from elicit.risk.model.formula_units import conflicts_in

        return conflicts_in(self._compiler.structure)

    @property
    def records(self) -> tuple[str, ...]:
        """The names of its records. `check_records` compares the model with them."""
        return tuple(self._file.records)

    @property
    def uses_mission_time(self) -> bool:
        """Whether any formula depends on the mission time."""
        return self._compiler.structure.uses_mission_time

    def timed_inputs(self) -> set[str]:
        """The nodes and parameters whose value depends on the mission time."""
        timed: set[str] = set()
        for name in self._compiler.structure.order if self.uses_mission_time else ():
            formula = getattr(self.nodes.get(name) or self.parameters.get(name), "formula", None)
            is_timed = any(call.function == MISSION_TIME for call in calls_in(formula))
            if is_timed or not timed.isdisjoint(names_in(formula)):
                timed.add(name)
        return timed

    def in_phase(self, alignment: str, phase: str) -> "Model":
        """The model during one phase, with that phase's house events and share of the mission time."""
        if phase not in self.alignments.get(alignment, ()):
            known = [f"{word}/{name}" for word, phases in self.alignments.items() for name in phases]
            name = f"{alignment}/{phase}"
            raise ElicitError(
                f"{quote(name)} is not a phase of the model. {suggest(name, known)}", code=Code.UNKNOWN_NAME
            )
        if (alignment, phase) not in self._phases:
            self._phases[alignment, phase] = _phase(
                self._document, self._file, self._wording, alignment, phase
            )
        return self._phases[alignment, phase]

    def with_house_events(self, values: Numbers) -> "Model":
        """The model with other states, each 0 or 1, for some house events. Other names are ignored."""
        states, given = {}, {} if frames.is_frame(values) else by_name(values) or {}
        for name in self.house_events.keys() & given.keys():
            value = given[name]
            if not isinstance(value, Real) or value not in (0, 1):
                raise ElicitError(
                    f"{name} is a house event, which is true or false. Give 1 or 0.", code=Code.OUT_OF_RANGE
                )
            if bool(value) != self.house_events[name]:
                states[name] = bool(value)
        if not states:
            return self
        changed = build_model(_with_states(self._document, self._file, states), self._wording)
        return with_left_out(changed, self._left_out)

    @cached_property
    def _remainders(self) -> dict[str, str]:
        return {
            rest.path: other.probability
            for tree in self.event_trees.values()
            for fork in tree.forks()
            if len(fork) == 2
            for rest, other in (fork, fork[::-1])
            if rest.remainder and rest.fork and isinstance(other.probability, str)
            if other.probability in self.nodes
        }

    def __reduce__(self) -> tuple[object, ...]:
        return _restore, (self.text(), self._document.name, self._wording)

    def __repr__(self) -> str:
        return f"<Model {self.title!r}: {len(self.nodes)} nodes, {len(self.sequences)} sequences>"


@dataclass(frozen=True)
class Origin:
    """What a model was built from.

    `document` is the content with its places, and `file` is that content once its keys are checked. `wording` has
    the terms of the file's format. `left_out` names each part of a workbook that was not read.
    """

    document: Document
    file: ModelFile
    wording: Wording
    left_out: tuple[Fault, ...]


# These are functions, since every public attribute of `Model` is a promise to other programs.
def compiler_of(model: Model) -> Compiler:
    return model._compiler


def unit_conflicts(model: Model) -> tuple[UnitConflict, ...]:
    return model._unit_conflicts


def origin_of(model: Model) -> Origin:
    return Origin(model._document, model._file, model._wording, model._left_out)


def remainders_of(model: Model) -> Mapping[str, str]:
    """The success branch of each split fraction, with the node that it follows from."""
    return model._remainders


def with_left_out(model: Model, left_out: Iterable[Fault]) -> Model:
    """The same model, whose notes name these parts of its workbook as left out."""
    return replace(model, _left_out=tuple(left_out))


def _restore(text: str, name: str, wording: Wording) -> Model:
    return build_model(parse_document(text, name, "model"), wording)


def build_model(
    document: Document, wording: Wording, variant: str | None = None, mission_time: float | None = None
) -> Model:
    document.check_format(FORMAT)
    file = document.validate(ModelFile)
    if variant is not None:
        return build_model(_varied(document, file, variant, wording), wording, None, mission_time)
    if mission_time is not None:
        return build_model(
            replace(document, data=document.data | {"mission_time": float(mission_time)}), wording
        )
    structure = read_structure(document, file, wording)
    compiler = Compiler(structure, wording)
    compiler.steps.update(special_steps(structure))
    phases = {
        (alignment, phase): _phase(document, file, wording, alignment, phase)
        for alignment in list(file.alignments)[:1]
        for phase in file.alignments[alignment].phases
    }
    if phases:
        shares = [
            (file.alignments[alignment].phases[phase].time_fraction, model._compiler.program)
            for (alignment, phase), model in phases.items()
        ]
        compiler.program = lru_cache(maxsize=32)(partial(WeightedProgram, shares))
    inputs: dict[str, Parameter | Node] = {**structure.parameters, **structure.nodes}
    derived = [name for name, part in inputs.items() if part.formula is not None]
    # Running the checks now puts a fork that does not sum to 1 among the file's faults.
    values = dict(zip(derived, compiler.program((*derived, *compiler.checks())).known(), strict=False))
    for name, parameter in structure.parameters.items():
        value = values.get(name, parameter.value)
        if parameter.is_probability and (value < 0 or value > 1):
            message = f"{name} is {value:g}. Give a number from 0 to 1."
            raise InputError(Fault(parameter.place, message, Code.OUT_OF_RANGE))
    trees = {**file.fault_trees, **file.event_trees}
    return Model(
        title=file.title or Path(document.name).stem,
        description=file.description.strip(),
        credit=file.credit.strip(),
        contexts={dimension: tuple(names) for dimension, names in file.contexts.items()},
        tiers={name: tree.label or name for name, tree in trees.items()},
        parameters=MappingProxyType(
            {
                name: replace(part, value=float(values[name])) if name in values else part
                for name, part in structure.parameters.items()
            }
        ),
        nodes=MappingProxyType(
            {
                name: replace(part, probability=float(values[name])) if name in values else part
                for name, part in structure.nodes.items()
            }
        ),
        gates=MappingProxyType(structure.gates),
        top_events=tuple(name for name, gate in structure.gates.items() if gate.top_event),
        event_trees=MappingProxyType(structure.event_trees),
        sequences=tuple(compiler.sequences),
        scenarios={name: str(entry.get("label", name)) for name, entry in file.scenarios.items()},
        metrics=MappingProxyType(structure.metrics),
        options=tuple(file.options),
        variants=tuple(file.variants),
        _phases=phases,
        _document=document,
        _file=file,
        _compiler=compiler,
        _wording=wording,
    )


def _with_states(document: Document, file: ModelFile, states: Mapping[str, bool]) -> Document:
    changes = {
        tier: {
            "house_events": {
                word: {"label": house.label, "state": states.get(kind_in(tier, tree, word), house.state)}
                for word, house in tree.house_events.items()
            }
        }
        for tier, tree in file.fault_trees.items()
        if tree.house_events
    }
    return replace(document, data=merge(document.data, {"fault_trees": changes}))


def _phase(document: Document, file: ModelFile, wording: Wording, alignment: str, phase: str) -> Model:
    entry = file.alignments[alignment].phases[phase]
    data = _with_states(document, file, entry.house_events).data
    changes = {"alignments": {}, "mission_time": file.mission_time * entry.time_fraction}
    return build_model(replace(document, data=data | changes), wording)


def _varied(document: Document, file: ModelFile, variant: str, wording: Wording) -> Document:
    if variant not in file.variants:
        message = wording.unknown_variant.format(name=quote(variant), hint=suggest(variant, file.variants))
        raise InputError(document.fault(["variants"], message, Code.UNKNOWN_NAME))
    base = {key: value for key, value in document.data.items() if key != "variants"}
    moved = {path[2:]: place for path, place in document.places.items() if path[:2] == ("variants", variant)}
    data = copy.deepcopy(merge(base, file.variants[variant]))
    return replace(document, data=data, places={**document.places, **moved})
