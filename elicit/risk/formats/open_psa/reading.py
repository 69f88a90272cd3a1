"""An Open-PSA model as the content of a model file. Whatever is not understood is refused by name."""

from dataclasses import replace
from pathlib import Path

from elicit.errors import Code, Fault, InputError, quote, suggest
from elicit.risk.formats.open_psa import grammar
from elicit.risk.formats.open_psa.definitions import NO_TREE, Definition, Definitions, index, members_of
from elicit.risk.formats.open_psa.draft import Draft, Entry, described, labelled
from elicit.risk.formats.open_psa.elements import Element
from elicit.risk.formats.open_psa.event_trees import EventTrees, metrics_of
from elicit.risk.formats.open_psa.formulas import Formulas
from elicit.risk.formats.open_psa.instructions import house_setting
from elicit.risk.formats.open_psa.numbers import Numbers, content, literal
from elicit.risk.formats.open_psa.sources import Sources
from elicit.risk.model.elements.common_causes import factor_names
from elicit.risk.model.expressions import DEFAULT_MISSION_TIME
from elicit.risk.model.schema import FORMAT
from elicit.risk.model.scope import TO_BE_SET
from elicit.risk.model.structure import CLASSES
from elicit.yamlfile import Document

_GROUP_MODELS = ("beta-factor", "MGL", "alpha-factor", "phi-factor")


def read_open_psa(path: Path, mission_time: float | None = None) -> Document:
    return read_sources(Sources(path), mission_time)[0]


def read_sources(sources: Sources, mission_time: float | None = None) -> tuple[Document, Draft]:
    try:
        draft = _Reader(sources, mission_time).read()
    except RecursionError:
        message = "Parameters or rules use each other too deeply, or in a circle. Merge some of them."
        raise InputError(Fault(str(sources.path), message, Code.TOO_LARGE)) from None
    return Document(str(sources.path), draft.data, draft.places), draft


def _number(text: str, element: Element) -> float:
    return literal(Element("float", {"value": text}, element.place))


class _Reader:
    def __init__(self, sources: Sources, mission_time: float | None) -> None:
        self.sources = sources
        for root in sources.roots:
            grammar.check(root)
        self.root = root = _as_one(sources.roots)
        stem = sources.path.resolve().name.removesuffix(".gz")
        title = root.label or root.attributes.get("name", Path(stem).stem)
        self.draft = draft = Draft({"format": FORMAT, "title": title}, root)
        if "credit" in root.notes:
            draft.data["credit"] = root.notes["credit"]
        if mission_time is None and "mission-time" in root.notes:
            mission_time = draft.data["mission_time"] = _number(root.notes["mission-time"], root)
        self.definitions = definitions = Definitions(sources.roots)
        draft.taken |= {*definitions.events.by_name, *definitions.parameters.by_name, *metrics_of(root)}
        draft.taken |= {*definitions.all("fault-tree"), *definitions.all("initiating-event")}
        # Names that are used but never defined are reserved too, so that no generated name clashes with one.
        draft.taken.update(
            each.attributes["name"]
            for root in sources.roots
            for each in root.walk()
            if each.tag in ("basic-event", "define-sequence") and "name" in each.attributes
        )
        self.numbers = Numbers(
            definitions, draft, DEFAULT_MISSION_TIME if mission_time is None else mission_time
        )
        self.formulas = Formulas(definitions, draft)

    def read(self) -> Draft:
        definitions, draft = self.definitions, self.draft
        constraint = self.constraint()
        self.gates(constraint)
        trees = EventTrees(self.root, definitions, draft, self.formulas, self.numbers)
        trees.read(constraint, self.sources.roots)
        self.events()
        for group in definitions.groups.by_name.values():
            self.common_cause(group)
        self.parameters(trees.following)
        for name, element in definitions.all("alignment").items():
            self.alignment(name, element)
        for name in (*definitions.all("consequence"), *definitions.all("consequence-group")):
            draft.note("Consequences only group sequences, and are left out: {}.", name)
        if self.numbers.has_unclear_histogram:
            self.compare_histograms()
        self.name_trees()
        # Even an empty list is written, since it shows that this reading has replaced one by release 0.1.0.
        draft.data["notes"] = [*self.sources.notes, *draft.notes()]
        return draft

    def gates(self, constraint: str | None) -> None:
        formulas = self.formulas
        gates = [each for each in self.definitions.events.by_name.values() if each.kind == "gate"]
        made = {gate: formulas.gate(gate.element.only_child(), gate.name, gate.scope) for gate in gates}
        is_marked = any("top-event" in gate.element.notes for gate in gates)
        for gate, entry in made.items():
            tier, users = formulas.tiers[gate.name], formulas.users.get(gate.name, set())
            # As in SCRAM, a gate that only other trees use is a top event of its own tree.
            if not (users if is_marked else tier in users) or gate.element.notes.get("top-event") == "true":
                if constraint:
                    entry = {"and": [formulas.add(entry, gate.name, gate.element), constraint]}
                entry["top_event"] = True
            formulas.entries[gate.name] = (entry := labelled(gate.element) | entry), gate.element
            self.draft.put(("fault_trees", tier, "gates", gate.name), entry, gate.element)
        highest = [gate.name for gate in gates if gate.name not in formulas.users]
        if highest and not is_marked:
            self.put_first(highest[0])

    def put_first(self, gate: str) -> None:
        """A study's main result is the first top event, and that should not be a part of another."""
        trees, tier = self.draft.data["fault_trees"], self.formulas.tiers[gate]
        tops = (
            name
            for tree in trees.values()
            for name, entry in tree.get("gates", {}).items()
            if entry.get("top_event")
        )
        if next(tops) in self.formulas.users:
            trees[tier]["gates"] = {gate: None} | trees[tier]["gates"]
            self.draft.data["fault_trees"] = {tier: None} | trees

    def constraint(self) -> str | None:
        """The event that all substitutions hold. One holds if its target is true whenever its hypothesis is true."""
        formulas, rules = self.formulas, []
        for element, scope in self.definitions.substitutions:
            name = element.attributes.get("name", "substitution")
            parts = _parts(element, ("hypothesis", "target"))
            if "source" in parts:
                message = (
                    f"The substitution {quote(name)} has a <source>, so it rewrites cut sets and has no exact "
                    "probability. Remove the <source>, or model the exchange with gates."
                )
                raise element.error(message, Code.UNSUPPORTED)
            hypothesis = formulas.event(parts["hypothesis"].only_child(), "substitution", scope)
            targets = [formulas.event(each, "substitution", scope) for each in parts["target"].children]
            if not targets:
                raise parts["target"].error(
                    "The <target> is empty. Put a basic event inside it.", Code.MISSING
                )
            inputs = [{"not": [hypothesis]}, {"and": list(dict.fromkeys(targets))}]
            entry = {"or": [formulas.add(each, "substitution", element) for each in inputs]}
            rules.append(formulas.add(entry | {"label": element.label or name}, "substitution", element))
            self.draft.note(
                "Top events and sequences count only the cases in which these substitutions hold: {}.", name
            )
        if not rules:
            return None
        return formulas.add({"and": rules, "label": "The substitutions hold"}, "substitution", self.root)

    def events(self) -> None:
        draft, tiers = self.draft, self.formulas.tiers
        for name, event in self.definitions.events.by_name.items():
            element, tier = event.element, tiers.get(name, NO_TREE)
            if element.tag == "define-basic-event":
                draft.origins[name] = content(element)
                value = self.numbers.value(content(element), event.scope, probability_of=name)
                entry = {"probability": value} | described(element) | self.sampling(event)
                draft.put(("fault_trees", tier, "nodes", name), entry, element)
            elif element.tag == "define-house-event":
                draft.origins[name] = content(element)
                state = bool(element.children and literal(element.only_child()))
                draft.put(
                    ("fault_trees", tier, "house_events", name), labelled(element) | {"state": state}, element
                )
        for name, element in self.formulas.undefined.items():
            draft.note("A basic event that is used and never defined has no value yet: {}.", name)
            draft.put(("fault_trees", tiers[name], "nodes", name), {"probability": TO_BE_SET}, element)

    def sampling(self, event: Definition) -> Entry:
        notes: Entry = {
            key: event.element.notes[key] for key in ("draw", "confidence") if key in event.element.notes
        }
        if notes.get("confidence", "none") not in CLASSES:
            self.draft.note(
                'The attribute "confidence" is not low, medium or high, and is left out: {}.', event.name
            )
            del notes["confidence"]
        return notes

    def parameters(self, following: dict[str, str]) -> None:
        numbers, entries = self.numbers, {}
        for parameter, name in numbers.names.items():
            if not numbers.tests_events(parameter):
                self.draft.origins[name] = expression = content(parameter.element)
                entries[parameter] = {
                    "value": following.get(name) or numbers.value(expression, parameter.scope)
                }
        for parameter, entry in entries.items():
            element = parameter.element
            if unit := element.attributes.get("unit", "hours-1" if parameter in numbers.hourly else ""):
                entry["unit"] = unit
            self.draft.put(("parameters", numbers.names[parameter]), entry | described(element), element)

    def compare_histograms(self) -> None:
        """Note what the other reading would give. Second numbers that add up to 1 are clearly weights."""
        data = self.draft.data
        values = {name: entry["value"] for name, entry in data.get("parameters", {}).items()}
        for tree in data.get("fault_trees", {}).values():
            values |= {name: entry["probability"] for name, entry in tree.get("nodes", {}).items()}
        for name, value in values.items():
            used, other = (self.numbers.evaluate(value, as_specified=each) for each in (False, True))
            if abs(used - other) > 0:
                self.draft.note(
                    "The second number of a histogram's bin is read as its weight, as SCRAM does. The format's "
                    "specification reads it as a value, and the bin's width as the weight. Check which is meant: {}.",
                    f"{name} is {used:.3g} ({other:.3g} by the specification)",
                )

    def common_cause(self, group: Definition) -> None:
        element = group.element
        if (model := element.get("model")) not in _GROUP_MODELS:
            hint = suggest(model, _GROUP_MODELS)
            raise element.error(f"{quote(model)} is not a model of common causes. {hint}", Code.UNKNOWN_NAME)
        parts = _parts(element, ("members", "distribution"))
        members = [
            next(
                each.name
                for each in self.definitions.events.meanings(member.get("name"), group.scope)
                if each.element is member
            )
            for member in members_of(element)
        ]
        factors = _in_levels(element, model, len(members))
        names = ["probability", *factor_names(model, len(factors))]
        expressions = [content(each) for each in (parts["distribution"], *factors)]
        self.draft.origins |= {
            f"{group.name}.{word}": each for word, each in zip(names, expressions, strict=False)
        }
        probability, *values = (self.numbers.value(each, group.scope) for each in expressions)
        entry = {"model": model, "members": members, "probability": probability, "factors": values}
        tier = group.tree or next(
            (self.formulas.tiers[each] for each in members if each in self.formulas.tiers), NO_TREE
        )
        self.draft.put(
            ("fault_trees", tier, "common_causes", group.name), described(element) | entry, element
        )
        total = sum(map(self.numbers.evaluate, values))
        if model == "phi-factor" and abs(total - 1) > 1e-4:
            self.draft.note("The phi factors of {} do not sum to 1. They are used as they are.", group.name)

    def alignment(self, name: str, element: Element) -> None:
        self.draft.put(("alignments", name), labelled(element) | {"phases": {}}, element)
        known: dict[str, Element] = {}
        for phase in element.children:
            if not 0 < (fraction := _number(phase.get("time-fraction"), phase)) <= 1:
                message = f'"time-fraction" is {fraction:g}. Give a number above 0, and 1 at most.'
                raise phase.error(message, Code.OUT_OF_RANGE)
            states = dict(house_setting(each, self.definitions) for each in phase.children)
            entry = labelled(phase) | {"time_fraction": fraction, "house_events": states}
            self.draft.put(("alignments", name, "phases", index(phase, known)), entry, phase)

    def name_trees(self) -> None:
        """Give the fault trees their labels, and another name to one that is called like an initiating event."""
        draft, trees = self.draft, self.draft.data.get("fault_trees", {})
        for tier, element in self.definitions.all("fault-tree").items():
            if element.label and tier in trees:
                trees[tier]["label"] = element.label
        for tier in trees.keys() & draft.data.get("event_trees", {}).keys():
            name = draft.free(f"{tier}-tree")
            trees[name] = {"label": tier} | trees.pop(tier)
            moved = {path: place for path, place in draft.places.items() if path[:2] == ("fault_trees", tier)}
            draft.places |= {("fault_trees", name, *path[2:]): place for path, place in moved.items()}


def _as_one(roots: list[Element]) -> Element:
    """The name, label and attributes of a model that is in several files."""
    notes: dict[str, str] = {}
    for root in roots:
        for key, value in root.notes.items():
            if notes.setdefault(key, value) != value and key.startswith(("metric-", "mission-time")):
                raise root.error(
                    f"Another file gives the attribute {quote(key)} another value. Keep one.", Code.CONFLICT
                )
    first = next((root for root in roots if root.label or "name" in root.attributes), roots[0])
    return replace(first, notes=notes)


def _parts(element: Element, needed: tuple[str, ...]) -> dict[str, Element]:
    parts: dict[str, Element] = {}
    for child in element.children:
        if parts.setdefault(child.tag, child) is not child and child.tag != "factor":
            raise child.error(f"<{child.tag}> is given twice. Keep one.", Code.DUPLICATE)
    for tag in needed:
        if tag not in parts:
            raise element.error(f"<{element.tag}> needs a <{tag}>. Add one.", Code.MISSING)
    return parts


def _in_levels(group: Element, model: str, size: int) -> list[Element]:
    """The factors of a group, from its lowest level up. One with no level follows the one before it."""
    first = {"beta-factor": size, "MGL": 2}.get(model, 1)
    found, level = [], first - 1
    for factor in (each for each in group.walk() if each.tag == "factor"):
        level = (
            int(_number(factor.attributes["level"], factor)) if "level" in factor.attributes else level + 1
        )
        found.append((first if model == "beta-factor" and level == 2 else level, factor))
    found.sort(key=lambda pair: pair[0])
    for expected, (level, factor) in enumerate(found, first):
        if level != expected or level > size:
            message = (
                f"The levels of this {model} group must run from {first} up to {size} at most, with no gap."
            )
            raise factor.error(f"{message} Correct this one.", Code.OUT_OF_RANGE)
    return [factor for _, factor in found]
