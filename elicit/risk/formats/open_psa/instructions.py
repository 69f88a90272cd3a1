"""Follows an event tree from one fork to the next, and carries out the instructions on the way."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from elicit.errors import Code, quote
from elicit.risk.formats.open_psa.definitions import Definitions, index, look_up
from elicit.risk.formats.open_psa.elements import Element
from elicit.risk.formats.open_psa.formulas import Formulas
from elicit.risk.formats.open_psa.grammar import GRAMMAR
from elicit.risk.formats.open_psa.numbers import Numbers, Walk, content, literal
from elicit.risk.model.expressions import MISSION_TIME, names_in, parse_expression
from elicit.risk.model.limits import MAX_FORKS, MAX_TERMS


class Layout:
    """The parts of one event tree."""

    def __init__(self, tree: Element) -> None:
        self.element = tree
        self.parts: dict[str, dict[str, Element]] = {"sequence": {}, "branch": {}, "functional-event": {}}
        starts = [child for child in tree.children if child.tag == "initial-state"]
        if len(starts) != 1:
            message = "The event tree needs one <initial-state>. Give it just one."
            raise tree.error(message, Code.DUPLICATE if starts else Code.MISSING)
        self.start = starts[0]
        for child in tree.children:
            if child is not self.start:
                index(child, self.parts[child.tag.removeprefix("define-")])


@dataclass
class Stretch:
    """What is collected up to the next fork or sequence, which is `end`. That is None if the path just stops.

    `events` holds names, each with whether it is negated. `trees` holds the event trees that were entered.
    """

    walk: Walk
    trees: tuple[Layout, ...]
    houses: dict[str, bool]
    events: list[tuple[str, bool]] = field(default_factory=list)
    expressions: list[tuple[Element, Walk]] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    link: Element | None = None
    end: Element | None = None

    def onward(self, functional_event: str, state: str) -> "Stretch":
        walk = replace(self.walk, states={**self.walk.states, functional_event: state})
        return Stretch(walk, self.trees, dict(self.houses))


class Follower:
    """`reached` holds the trees, rules, branches and sequences that some path has used."""

    def __init__(self, definitions: Definitions, formulas: Formulas, numbers: Numbers) -> None:
        self.definitions, self.formulas, self.numbers = definitions, formulas, numbers
        self.layouts = {tree: Layout(tree) for tree in definitions.all("event-tree").values()}
        self.reached: set[Element] = set()
        self._steps = 0

    def enter(self, reference: Element, attribute: str) -> Layout:
        tree = look_up(reference, self.definitions.all("event-tree"), "event tree", attribute)
        self.reached.add(tree)
        return self.layouts[tree]

    def follow(self, element: Element, stretch: Stretch) -> Stretch:
        """Go from a path or an initial state, through named branches and links, to a fork or a sequence."""
        for _ in range(MAX_FORKS):
            target = element.children[-1] if element.children else None
            if target is None or target.tag not in GRAMMAR["end"]:
                target = None
            self.carry_out(element.children[: -1 if target else None], stretch)
            if target and target.tag != "fork" and not stretch.link:
                known = stretch.trees[-1].parts[target.tag]
                if target.tag == "sequence" and target.get("name") not in known:
                    element = self._public_sequence(target)
                else:
                    element = look_up(target, known, f"{target.tag} of this tree")
                self.reached.add(element)
                if target.tag == "branch":
                    continue
                self.carry_out((target := element).children, stretch)
            elif target and stretch.link:
                raise stretch.link.unsupported("Put the link in a <define-sequence>.")
            if not stretch.link:
                stretch.end = target
                return stretch
            if (layout := self.enter(stretch.link, "name")) in stretch.trees:
                message = "The event trees link to each other in a circle. Remove one of the links."
                raise stretch.link.error(message, Code.CYCLE)
            # A linked tree has functional events of its own.
            stretch.trees, stretch.walk = (*stretch.trees, layout), replace(stretch.walk, states={})
            stretch.link, element = None, layout.start
        raise element.error(
            "The branches lead to each other in a circle. Remove one of the links.", Code.CYCLE
        )

    def _public_sequence(self, reference: Element) -> Element:
        """A path may end in a sequence that another event tree defines."""
        name, known = reference.get("name"), dict[str, Element]()
        for layout in self.layouts.values():
            if name in known and name in layout.parts["sequence"]:
                message = f"Several other event trees define {quote(name)}. Define it in this tree too."
                raise reference.error(message, Code.AMBIGUOUS)
            known |= layout.parts["sequence"]
        return look_up(reference, known, "sequence of this tree, or of another")

    def carry_out(
        self, instructions: Iterable[Element], stretch: Stretch, rules: tuple[Element, ...] = ()
    ) -> None:
        for instruction in instructions:
            tag = instruction.tag
            self._steps += 1
            if self._steps > MAX_TERMS:
                message = f"The event trees take over {MAX_TERMS:,} instructions. Split the model."
                raise instruction.error(message, Code.TOO_LARGE)
            if stretch.link:
                raise instruction.unsupported("The link to another event tree must come last.")
            if tag == "collect-formula":
                stretch.events.append(self._collected(instruction.only_child(), stretch))
            elif tag == "collect-expression":
                stretch.expressions.append((content(instruction), stretch.walk))
            elif tag == "set-house-event":
                name, state = house_setting(instruction, self.definitions)
                stretch.houses[name] = state
            elif tag == "block":
                self.carry_out(instruction.children, stretch, rules)
            elif tag == "if":
                self.carry_out(self._chosen(instruction, stretch), stretch, rules)
            elif tag == "rule":
                rule = look_up(instruction, self.definitions.all("rule"), "rule")
                if rule in rules:
                    message = f"The rule {quote(rule.get('name'))} uses itself. Remove one of the links."
                    raise instruction.error(message, Code.CYCLE)
                self.reached.add(rule)
                self.carry_out(rule.children, stretch, (*rules, rule))
            elif tag == "event-tree":
                stretch.link = instruction
            else:
                raise instruction.unsupported(
                    "Put instructions first, and then one <fork>, <branch> or <sequence>."
                )

    def _collected(self, formula: Element, stretch: Stretch) -> tuple[str, bool]:
        negated = formula.tag == "not"
        name = self.formulas.event(formula.only_child() if negated else formula, stretch.walk.initiator, "")
        return self.formulas.under(name, stretch.houses), negated

    def _chosen(self, choice: Element, stretch: Stretch) -> list[Element]:
        """The instruction that an <if> picks.

        If the choice depends on an input, its condition is kept, so that values which change it are refused.
        """
        parts = choice.children
        if len(parts) not in (2, 3) or any(part.tag not in GRAMMAR["instruction"] for part in parts[1:]):
            raise choice.error(
                "An <if> needs a condition, and one or two instructions. Correct it.", Code.SYNTAX
            )
        condition = self.numbers.formula(parts[0], "", stretch.walk)
        if math.isnan(value := self.numbers.evaluate(condition)):
            raise choice.error(
                "The condition of this <if> has no value. Give its parameters one.", Code.UNDEFINED
            )
        if MISSION_TIME in condition or any(names_in(parse_expression(condition))):
            stretch.assumptions.append(condition if value else f"not({condition})")
        return parts[1:2] if value else parts[2:]


def house_setting(setting: Element, definitions: Definitions) -> tuple[str, bool]:
    if setting.attributes.get("direction", "forward") != "forward":
        raise setting.unsupported(
            'Only direction="forward" is supported. Set the house event before it is first used.'
        )
    house = definitions.event(setting, "", "house-event")
    if house is None:
        raise definitions.undefined(setting)
    return house.name, bool(literal(setting.only_child()))
