"""A model as an Open-PSA file that SCRAM accepts.

Every branch collects a formula, since SCRAM takes no tree that mixes formulas and numbers. A fork with
plain probabilities, like a sum of exclusive causes, becomes a chain of independent events: the first;
else the second; and so on. A tree with a free fork or a factor cannot, and collects its numbers as they are.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from elicit.errors import Code, Fault, InputError, some
from elicit.outputs import write_file
from elicit.risk.analyses.inputs import inputs_of, prepared
from elicit.risk.analyses.node_values import Values
from elicit.risk.analyses.sampling import Method, uncertain_inputs
from elicit.risk.engine.compiled import Model, compiler_of, origin_of
from elicit.risk.engine.computing import compute
from elicit.risk.engine.from_frames import Numbers
from elicit.risk.engine.sums import exclusive_groups, summed_nodes
from elicit.risk.formats.open_psa.expressing import Expresser, check_method, tag
from elicit.risk.model.expressions import DEFAULT_MISSION_TIME, Call, Expression
from elicit.risk.model.structure import CONFIDENCE, Branch, CommonCause, EventTree, Gate


def write_open_psa(
    model: Model,
    path: str | Path,
    values: Values = None,
    *,
    method: Method = "confidence",
    settings: Numbers = None,
) -> list[str]:
    """Write a model as an Open-PSA file, for other programs such as SCRAM.

    Parameters
    ----------
    model : Model
        The risk model.
    path : str or Path
        The XML file to write.
    values : mapping of str to float, iterable of NodeValue, Series or DataFrame, optional
        Numbers by name, or a node table, to replace the model's own values.
    method : {"confidence", "spread"}, default "confidence"
        Which distributions are written: those that `simulate` draws with this method. One that is given by its
        percentiles becomes a histogram.
    settings : mapping of str to float, optional
        Numbers by name that are applied after `values`. An input that is set loses its own distribution.

    Returns
    -------
    list of str
        A sentence for each thing that the format cannot hold. The probabilities are always kept.

    Raises
    ------
    InputError
        If the model adds up gates, or uses a gate as a number. Open-PSA can do neither.

    References
    ----------
    The Open-PSA Model Exchange Format, https://open-psa.github.io/mef.

    Examples
    --------
    >>> from elicit import risk
    >>> risk.write_open_psa(risk.load_model("starter"), "starter.xml")
    ['Frequencies and consequences are written as attributes, at their plain values.']
    >>> round(risk.evaluate(risk.load_model("starter.xml")).metrics["loss"])
    3337
    """
    check_method(method)
    model, values, settings = prepared(model, values, settings)
    writer = _Writer(model, values, method, settings)
    root = writer.document()
    indent(root)
    write_file(Path(path), tostring(root, encoding="utf-8", xml_declaration=True) + b"\n")
    return writer.notes()


def identifier(name: str) -> str:
    """A name as Open-PSA allows it: `decision.late@closed/early` becomes `decision-late-closed-early`."""
    word = re.sub(r"[^A-Za-z0-9_À-ÖØ-öø-ÿ]+", "-", name).strip("-")
    return word if word[:1].isalpha() or word[:1] == "_" else f"_{word}"


def _describe(element: Element, label: str, attributes: Mapping[str, object] | None = None) -> Element:
    def line(text: object) -> str:
        return " ".join("".join(letter if letter.isprintable() else " " for letter in str(text)).split())

    if line(label):
        SubElement(element, "label").text = line(label)
    if filled := {identifier(key): line(value) for key, value in (attributes or {}).items() if line(value)}:
        holder = SubElement(element, "attributes")
        holder.extend(Element("attribute", name=key, value=value) for key, value in filled.items())
    return element


def _joined(operator: str, parts: Sequence[Element]) -> Element:
    return parts[0] if len(parts) == 1 else tag(operator, *parts)


class _Writer:
    def __init__(
        self, model: Model, values: Values, method: str, settings: Mapping[str, float] | None
    ) -> None:
        self.model = model
        self.inputs = inputs_of(model, values, settings)
        if self.inputs.given.keys() >= set(model.unset):
            compute(model, compiler_of(model).checks(), self.inputs.given)
        self.names: dict[tuple[str, str], str] = {}
        self.taken: set[tuple[str, str]] = set()
        groups = uncertain_inputs(model, self.inputs, method)
        self.leaning = [each.name for group in groups for each in group if each.lean]
        self.shares = [each.name for group in groups for each in group if each.whole]
        groups = [[each for each in group if not (each.whole or self.follows(each.name))] for group in groups]
        # A group is written out as gates if one of its events has a value of its own.
        changed = {model.nodes[name].common_cause for name in self.inputs.given if name in model.nodes}
        self.groups = {name: group for name, group in model.common_causes.items() if name not in changed}
        self.numbers = Expresser(model, self.inputs, groups, lambda name: self.name("parameter", name))
        self.chained = exclusive_groups(compiler_of(model).structure, only_shared=False)
        self.in_chain = {name for _, nodes in self.chained for name in nodes}
        self.mixed: list[str] = []
        self.free = {
            tree.name
            for tree in model.event_trees.values()
            if tree.factor is not None
            or any(branch.free or branch.factor is not None for branch in tree.walk())
        }
        self.data = Element("model-data")
        self.sums = [name for name, metric in model.metrics.items() if metric.formula is None]

    def follows(self, name: str) -> bool:
        """Whether what is drawn under this name is a deviate of formulas, which is written as it stands."""
        part, row = self.model.nodes.get(name) or self.model.parameters.get(name), self.inputs.rows.get(name)
        has_own = row is not None and (row.distribution is not None or row.confidence in CONFIDENCE)
        return part is None or (part.deviate() is not None and not has_own)

    def name(self, space: str, name: str) -> str:
        """A unique identifier. Open-PSA keeps events, parameters, trees and sequences apart."""
        if (space, name) not in self.names:
            word, count = identifier(name), 1
            while (space, word) in self.taken:
                word = f"{identifier(name)}-{(count := count + 1)}"
            self.names[space, name] = word
            self.taken.add((space, word))
        return self.names[space, name]

    def event(self, name: str) -> Element:
        gate = self.model.gates.get(name)
        if gate and gate.is_house_event:
            return Element("house-event", name=self.name("event", name))
        is_gate = (gate and gate.common_cause not in self.groups) or name in self.in_chain
        return Element("gate" if is_gate else "basic-event", name=self.name("event", name))

    def document(self) -> Element:
        model = self.model
        for name in (*model.gates, *model.nodes):
            self.name("event", name)
        about = {f"metric-{name}": model.metrics[name].unit or name for name in self.sums}
        if model.mission_time != DEFAULT_MISSION_TIME:
            about["mission-time"] = repr(model.mission_time)
        root = _describe(Element("opsa-mef"), model.title, {"credit": model.credit, **about})
        for tree in model.event_trees.values():
            root.extend(self.event_tree(tree))
        trees = {
            tier: _describe(Element("define-fault-tree", name=self.name("tree", tier)), model.tiers[tier])
            for tier in dict.fromkeys(gate.tier for gate in model.gates.values() if not gate.share)
        }
        gates = [
            gate for gate in model.gates.values() if not gate.share and gate.common_cause not in self.groups
        ]
        for gate in gates:
            if gate.is_house_event:
                state = tag("constant", value=gate.operator)
                trees[gate.tier].append(self.define("house-event", gate.name, gate.label, {}, state))
            else:
                marks = {"top-event": "true" if gate.top_event else ""}
                trees[gate.tier].append(self.define("gate", gate.name, gate.label, marks, self.formula(gate)))
        for gate, nodes in self.chained:
            for name, formula in zip(nodes, self.chain(gate.name, nodes), strict=False):
                trees[gate.tier].append(self.define("gate", name, model.nodes[name].label, {}, formula))
        events = {name for gate in gates for name in gate.inputs}
        events.update(name for tree in model.event_trees.values() for name in tree.events())
        for name, node in model.nodes.items():
            if name in events and name not in self.in_chain:
                row = self.inputs.rows.get(name)
                marks = {
                    "source": (row and row.source) or node.source,
                    "status": "" if name in self.inputs.given else node.status,
                }
                event = self.define("basic-event", name, node.label, marks, *self.numbers.probability(name))
                trees.get(node.tier, self.data).append(event)
        root.extend([self.common_cause(group) for group in self.groups.values()])
        root.extend([self.alignment(name) for name in model.alignments])
        self.data.extend(list(self.numbers.definitions()))
        root.extend([*trees.values(), self.data])
        return root

    def define(
        self, what: str, name: str, label: str, marks: Mapping[str, str], *content: Element
    ) -> Element:
        element = _describe(Element(f"define-{what}", name=self.name("event", name)), label, marks)
        element.extend(content)
        return element

    def common_cause(self, group: CommonCause) -> Element:
        def holding(holder: str, name: str, **attributes: str) -> Element:
            return tag(holder, *self.numbers.probability(name), **attributes)

        first = {"beta-factor": len(group.members), "MGL": 2}.get(group.model, 1)
        element = tag("define-CCF-group", name=self.name("group", group.name), model=group.model)
        _describe(element, group.label, {"source": self.model.parameters[group.probability].source})
        factors = (
            holding("factor", name, level=str(level)) for level, name in enumerate(group.factors, first)
        )
        element.append(tag("members", *map(self.event, group.members)))
        element.extend([holding("distribution", group.probability), tag("factors", *factors)])
        return element

    def alignment(self, name: str) -> Element:
        entry = origin_of(self.model).file.alignments[name]
        element = _describe(tag("define-alignment", name=self.name("alignment", name)), entry.label)
        for word, phase in entry.phases.items():
            attributes = {
                "name": self.name(f"phase {name}", word),
                "time-fraction": repr(phase.time_fraction),
            }
            _describe(inner := SubElement(element, "define-phase", attributes), phase.label)
            for gate in self.model.gates.values():
                if gate.is_house_event and gate.kind in phase.house_events:
                    state = tag("constant", value=str(phase.house_events[gate.kind]).lower())
                    inner.append(tag("set-house-event", state, name=self.name("event", gate.name)))
        return element

    def formula(self, gate: Gate) -> Element:
        inputs = [self.event(name) for name in gate.inputs]
        operator = gate.operator
        if (
            operator == "sum"
            and len(inputs) > 1
            and summed_nodes(compiler_of(self.model).structure, gate) is None
        ):
            message = f"Open-PSA has no way to add up gates, as {gate.name} does."
            remedy = 'Put the exclusive causes, as nodes, in a "sum" of their own, and use "or" here.'
            raise InputError(Fault(gate.place, f"{message} {remedy}", Code.UNSUPPORTED))
        if operator == "at_least":
            return self.at_least(gate.minimum, list(gate.inputs))
        if operator in ("not", "nand", "nor"):
            return tag("not", inputs[0]) if len(inputs) == 1 else tag(operator, *inputs)
        return _joined("or" if operator == "sum" else operator, inputs)

    def at_least(self, minimum: int, names: list[str]) -> Element:
        inputs = [self.event(name) for name in names]
        if minimum in (1, len(names)):
            return _joined("or" if minimum == 1 else "and", inputs)
        literals = compiler_of(self.model).literals
        [(repeated, count)] = Counter(literals[name] for name in names).most_common(1)
        if count == 1 or len(names) > 20:
            return tag("atleast", *inputs, min=str(minimum))
        # SCRAM 0.16.2 miscounts when two inputs are one event under different names, so that one is split off.
        event = self.event(next(name for name in names if literals[name] == repeated))
        others = [name for name in names if literals[name] != repeated]
        with_it = event if count >= minimum else tag("and", event, self.at_least(minimum - count, others))
        return with_it if len(others) < minimum else tag("or", with_it, self.at_least(minimum, others))

    def chain(self, owner: str, chances: Sequence[Expression]) -> list[Element]:
        """A formula for each of some exclusive chances, and a last one for none of them."""
        formulas, links = [], list[str]()
        for index, chance in enumerate(chances):
            if index:
                left = Call("-", (1.0, Call("+", tuple(chances[:index]))))
                chance = Call("/", (chance, Call("max", (1e-100, left))))
            link = f"{owner} link {index + 1}"
            self.data.append(self.define("basic-event", link, "", {}, self.numbers.bounded(chance)))
            formulas.append(
                _joined("and", [*(tag("not", self.event(name)) for name in links), self.event(link)])
            )
            links.append(link)
        return [*formulas, _joined("and", [tag("not", self.event(name)) for name in links])]

    def event_tree(self, tree: EventTree) -> list[Element]:
        name, given = self.name("event tree", tree.name), self.inputs.given
        ends = [
            (index, end) for index, (owner, end) in enumerate(compiler_of(self.model).ends) if owner is tree
        ]
        [frequency] = compute(self.model, [("initiating", tree.name)], given)
        initiator = Element("define-initiating-event", {"name": name, "event-tree": name})
        element = Element("define-event-tree", name=name)
        depth = max(end.path.count(".") for _, end in ends)
        element.extend(Element("define-functional-event", name=f"fork-{step + 1}") for step in range(depth))
        for sequence in dict.fromkeys(end.sequence for _, end in ends):
            ways = [(index, end) for index, end in ends if end.sequence == sequence]
            marks: dict[str, object] = {"scenario": " ".join(dict.fromkeys(end.scenario for _, end in ways))}
            marks |= self.consequences([index for index, _ in ways]) if self.sums else {}
            element.append(
                _describe(Element("define-sequence", name=self.name("sequence", sequence)), "", marks)
            )
        start = SubElement(element, "initial-state")
        if tree.event:
            start.append(tag("collect-formula", self.event(tree.event)))
        start.extend(self.collected(tree.factor))
        start.append(self.fork(tree, tree.branches, 1))
        if all(start.find(f".//collect-{what}") is not None for what in ("formula", "expression")):
            self.mixed.append(tree.name)
        return [_describe(initiator, tree.label, {"frequency": repr(frequency)}), element]

    def consequences(self, ends: list[int]) -> dict[str, str]:
        """Each metric's consequence; for a sequence that is reached in several ways, their weighted mean."""
        keys = [
            *(("end", end) for end in ends),
            *(("consequence", end, name) for name in self.sums for end in ends),
        ]
        found = iter(compute(self.model, keys, self.inputs.given))
        weights = [next(found) for _ in ends]
        shares = [weight / sum(weights) if sum(weights) else 1 / len(ends) for weight in weights]
        return {
            f"consequence-{name}": repr(math.fsum(share * next(found) for share in shares))
            for name in self.sums
        }

    def fork(self, tree: EventTree, branches: Sequence[Branch], depth: int) -> Element:
        element = Element("fork", {"functional-event": f"fork-{depth}"})
        as_numbers = tree.name in self.free and (branches[0].free or not any(each.event for each in branches))
        formulas = list(map(self.taken_when, branches)) if as_numbers else self.conditions(tree, branches)
        others = tuple(each.probability for each in branches if each.probability is not None)
        for branch, formula in zip(branches, formulas, strict=True):
            path = SubElement(element, "path", state=self.name(f"state {depth}", branch.name))
            if formula is not None:
                path.append(tag("collect-formula", formula))
            if as_numbers:
                rest = Call("-", (1.0, Call("+", others))) if branch.remainder and others else None
                path.extend(self.collected(rest or branch.probability))
            path.extend(self.collected(branch.factor))
            if branch.branches:
                path.append(self.fork(tree, branch.branches, depth + 1))
            else:
                SubElement(path, "sequence", name=self.name("sequence", branch.sequence))
        return element

    def collected(self, formula: Expression | None) -> list[Element]:
        return [] if formula is None else [tag("collect-expression", self.numbers.formula(formula))]

    def taken_when(self, branch: Branch) -> Element | None:
        if branch.event is None:
            return None
        return tag("not", self.event(branch.event)) if branch.negated else self.event(branch.event)

    def conditions(self, tree: EventTree, branches: Sequence[Branch]) -> Sequence[Element | None]:
        formulas: Sequence[Element | None] = [self.taken_when(branch) for branch in branches]
        if events := [formula for formula in formulas if formula is not None]:
            return [tag("not", _joined("or", events)) if each is None else each for each in formulas]
        owner = f"{branches[0].path.rpartition('.')[0]} {' '.join(tree.context)}"
        if len(branches) == 1:
            return [None]
        last = next((branch for branch in branches if branch.remainder), branches[-1])
        others = [branch for branch in branches if branch is not last]
        formulas = self.chain(owner, [branch.probability or 0.0 for branch in others])
        by_name = dict(zip((branch.name for branch in (*others, last)), formulas, strict=True))
        return [by_name[branch.name] for branch in branches]

    def notes(self) -> list[str]:
        model, file = self.model, origin_of(self.model).file
        sections = ("societal_risk", "individual_risk", "power_mean", "options", "records", "variants")
        lists: dict[str, Iterable[str]] = {
            "Written as a plain value, since Open-PSA has no such distribution with that mean": self.numbers.flattened,
            "Drawn independently, since Open-PSA cannot share a quantile": self.numbers.unlinked,
            "Drawn independently, since Open-PSA has no correlation for an expert's lean": self.leaning,
            "Written as a plain value, since Open-PSA cannot scale draws to add up to 1": self.shares,
            "Written with both formulas and expressions, which SCRAM does not take": self.mixed,
            "Written as gates, since an event of the group has a value of its own": [
                name for name in model.common_causes if name not in self.groups
            ],
            "Written as it is laid out at the present values, without its conditions": [
                name
                for name, tree in model.event_trees.items()
                if tree.assumes is not None or any(branch.assumes is not None for branch in tree.walk())
            ],
            "Left out, since shares are not events": [
                name for name in model.top_events if model.gates[name].share
            ],
            "Left out, since a metric's formula cannot be written": [
                n for n in model.metrics if n not in self.sums
            ],
            "Left out, since Open-PSA has no place for it": [
                name for name in sections if getattr(file, name)
            ],
        }
        notes = [f"{reason}: {some(list(names))}." for reason, names in lists.items() if names]
        notes += self.inputs.edits.values()
        if model.uses_mission_time and model.mission_time != DEFAULT_MISSION_TIME:
            notes.append(
                f"The mission time is only an attribute. Tell other programs that it is {model.mission_time:g} hours."
            )
        if model.event_trees:
            notes.append("Frequencies and consequences are written as attributes, at their plain values.")
        return notes
