"""Each initiating event of an Open-PSA model, with all that follows it, as an event tree of a model file."""

import math
import re
from collections import Counter

from elicit.errors import Code, Fault, InputError, quote
from elicit.risk.engine.forks import FORK_SLACK
from elicit.risk.formats.open_psa.definitions import Definitions, index, look_up
from elicit.risk.formats.open_psa.draft import Draft, Entry, described, labelled
from elicit.risk.formats.open_psa.elements import Element
from elicit.risk.formats.open_psa.formulas import REFERENCES, Formulas
from elicit.risk.formats.open_psa.grammar import GRAMMAR, LITERALS
from elicit.risk.formats.open_psa.instructions import Follower, Stretch
from elicit.risk.formats.open_psa.numbers import Numbers, Walk, content, is_own_value, is_unset, literal
from elicit.risk.model.limits import MAX_ENTRIES, MAX_FORKS
from elicit.risk.model.scope import RESERVED
from elicit.yamlfile import KeyPath

_SUCCESS = re.compile(r"(?i)succe.*|ok|w|works?|working|up|available")
_FAILURE = re.compile(r"(?i)fail.*|f|ko|down|lost|unavailable")


class EventTrees:
    """`following` holds the parameters that are the success of a split fraction, each with its formula."""

    def __init__(
        self, root: Element, definitions: Definitions, draft: Draft, formulas: Formulas, numbers: Numbers
    ) -> None:
        self.root, self.definitions, self.draft = root, definitions, draft
        self.formulas, self.numbers = formulas, numbers
        self.follower = Follower(definitions, formulas, numbers)
        self.following: dict[str, str] = {}
        self._nodes: dict[Element, str] = {}
        self._paths = 0
        self._sequences: set[str] = set()
        self._uses: Counter[str] = Counter()

    def read(self, constraint: str | None, roots: list[Element]) -> None:
        """`constraint` is an event that must hold in every sequence."""
        starts = self._starts()
        if starts:
            used = (each for root in roots for each in root.walk() if each.tag == "parameter")
            self._uses.update(each.get("name").rpartition(".")[2] for each in used)
        for name, reference in starts.items():
            self._initiator(name, self.definitions.all("initiating-event")[name], reference, constraint)
        clashes = sorted(
            self._sequences & {*self.formulas.entries, *self.definitions.events.by_name} - self._leaves()
        )
        for entry in self.draft.data.get("event_trees", {}).values():
            entry["plain_names"] = len(starts) == 1 and not clashes
        for name in clashes if len(starts) == 1 else ():
            self.draft.note(
                "A gate is also called {}, so each sequence is named after its initiating event.", name
            )
        self._name_unreached()

    def _name_unreached(self) -> None:
        reached = self.follower.reached
        for layout in (layout for tree, layout in self.follower.layouts.items() if tree in reached):
            for kind in ("sequence", "branch"):
                for name in (name for name, element in layout.parts[kind].items() if element not in reached):
                    self.draft.note(f"No path leads to the {kind} {{}}, so it is left out.", name)
        for kind in ("event-tree", "rule"):
            for name, element in self.definitions.all(kind).items():
                if element not in reached:
                    self.draft.note(
                        f"No initiating event leads to the {kind.replace('-', ' ')} {{}}, so it is left out.",
                        name,
                    )

    def _leaves(self) -> set[str]:
        return {
            name
            for name, each in self.definitions.events.by_name.items()
            if each.element.tag == "define-basic-event"
        }

    def _starts(self) -> dict[str, Element]:
        """For each initiating event that has an event tree, the element that names the tree."""
        known = {kind: self.definitions.all(kind) for kind in GRAMMAR["initiator"]}
        starts: dict[str, Element] = {}
        for owner in (each for elements in known.values() for each in elements.values()):
            members = [owner] if "event-tree" in owner.attributes else []
            for member in members:
                if member.tag == "define-initiating-event-group":
                    inner = (
                        look_up(each, known[each.tag], each.tag.replace("-", " ")) for each in member.children
                    )
                    members += [each for each in inner if each not in members]
                elif starts.setdefault(name := member.get("name"), owner).get("event-tree") != owner.get(
                    "event-tree"
                ):
                    raise owner.error(f"{quote(name)} leads to two event trees. Keep one.", Code.CONFLICT)
        for name in known["initiating-event"]:
            if name not in starts:
                self.draft.note("The initiating event {} leads to no event tree, so it is left out.", name)
        return starts

    def _initiator(self, name: str, element: Element, reference: Element, constraint: str | None) -> None:
        layout = self.follower.enter(reference, "event-tree")
        stretch = Stretch(Walk(name, {}), (layout,), {})
        values = [child for child in element.children if child.tag not in GRAMMAR["instruction"]]
        if len(values) + ("frequency" in element.notes) > 1:
            raise element.error(f"{quote(name)} is given two frequencies. Keep one.", Code.CONFLICT)
        self.follower.carry_out((child for child in element.children if child not in values), stretch)
        frequency: float | str = literal(
            Element("float", {"value": element.notes.get("frequency", "1")}, element.place)
        )
        for value in values:
            if value.tag in REFERENCES:
                event = self.formulas.event(value, name, "")
                stretch.events.append((self.formulas.under(event, stretch.houses), False))
                self.draft.note(
                    "An initiating event that is a gate or a basic event is part of each of its sequences: {}.",
                    f"{name} is {event}",
                )
            else:
                about = described(element) | {"label": f"Frequency of {element.label or name}"}
                frequency = self._number(value, f"{name}.frequency", stretch.walk, about)
        self.follower.follow(layout.start, stretch)
        if constraint:
            stretch.events.append((constraint, False))
        path = ("event_trees", name)
        entry = labelled(element) | {"frequency": frequency}
        if stretch.events:
            entry["when"] = self._all_of(stretch, element)
        entry |= self._extras(
            stretch, stretch.expressions, name, f"{element.label or name}, before the first fork"
        )
        after = self._after(stretch, (name,), path)
        if "branches" not in after:
            after = {"branches": {"always": {"probability": "remainder", **after}}}
        self.draft.put(path, entry | after, element)

    def _number(self, element: Element, name: str, walk: Walk, about: Entry) -> str:
        """A formula for an expression. A number or a deviate becomes a parameter, so that it can be set."""
        if is_own_value(element):
            return self.numbers.hoist(element, name, "", walk, about)
        return self.numbers.formula(element, "", walk)

    def _all_of(self, stretch: Stretch, element: Element) -> str:
        owner = stretch.walk.initiator
        names = [
            self.formulas.add({"not": [name]}, owner, element) if negated else name
            for name, negated in dict.fromkeys(stretch.events)
        ]
        return names[0] if len(names) == 1 else self.formulas.add({"and": names}, owner, element)

    def _extras(self, stretch: Stretch, factors: list[tuple[Element, Walk]], route: str, label: str) -> Entry:
        entry = {}
        if factors:
            about = {"label": f"Factor at {label}"}
            entry["factor"] = " * ".join(
                self._number(each, f"{route}.factor", walk, about) for each, walk in factors
            )
        if stretch.assumptions:
            entry["assumes"] = f"and({', '.join(dict.fromkeys(stretch.assumptions))})"
        return entry

    def _after(self, stretch: Stretch, route: tuple[str, ...], path: KeyPath) -> Entry:
        """The sequence or the fork at the end of a stretch."""
        if stretch.end is None:
            if metrics_of(self.root):
                message = (
                    f"The path {'.'.join(route)} leads nowhere. End it with a <fork>, <branch> or <sequence>."
                )
                raise InputError(Fault(self.draft.places.get(path, self.root.place), message, Code.MISSING))
            self.draft.note(
                "A path that ends in no sequence is listed under its own name: {}.", ".".join(route)
            )
            return {}
        if stretch.end.tag == "fork":
            return self._fork(stretch.end, stretch, route, path)
        self._sequences.add(stretch.end.get("name"))
        return {"sequence": stretch.end.get("name")} | self._scenario(stretch.end)

    def _fork(self, fork: Element, before: Stretch, route: tuple[str, ...], path: KeyPath) -> Entry:
        if not fork.children:
            raise fork.error("The fork is empty. Add a <path> for each state.", Code.MISSING)
        self._paths += len(fork.children)
        if len(route) > MAX_FORKS or self._paths > MAX_ENTRIES:
            limit = f"{MAX_FORKS} forks in a row or {MAX_ENTRIES:,} paths"
            raise fork.error(
                f"The event tree has over {limit}. Check that no branch leads in a circle.", Code.TOO_LARGE
            )
        asked = fork.get("functional-event")
        defined = before.trees[-1].parts["functional-event"].get(asked)
        about = described(defined) if defined else {}
        title = f"{about['label']} ({asked})" if "label" in about else asked
        paths: dict[str, Element] = {}
        stretches = {
            index(child, paths, "state"): self.follower.follow(
                child, before.onward(asked, child.get("state"))
            )
            for child in fork.children
        }
        words = {state: self.draft.fresh(state) if state in RESERVED else state for state in paths}
        is_free, rest = self._kind(stretches, f"on {asked} after {'.'.join(route)}")
        self.draft.places[(*path, "branches")] = fork.place
        branches = {}
        for state, stretch in stretches.items():
            inner, onward = (*path, "branches", words[state]), (*route, words[state])
            self.draft.places[inner] = paths[state].place
            entry: Entry = {"label": (label := f"{title}: {state}")}
            if len(set(stretch.events)) == 1:
                entry["unless" if stretch.events[0][1] else "when"] = stretch.events[0][0]
            elif stretch.events:
                entry["when"] = self._all_of(stretch, paths[state])
            factors = stretch.expressions
            if state == rest:
                entry["probability"], factors = "remainder", factors[1:]
            elif factors and not self._value(factors[0]) > 1:
                entry = about | entry | {"probability": self._probability(*factors[0], ".".join(onward))}
                factors = factors[1:]
            entry |= self._extras(stretch, factors, ".".join(onward), label)
            branches[words[state]] = entry | self._after(stretch, onward, inner)
        if rest is not None and stretches[rest].expressions:
            others = [each["probability"] for word, each in branches.items() if word != words[rest]]
            firsts = [each.expressions[0][0] for state, each in stretches.items() if state != rest]
            names = [self._nodes.get(first, other) for first, other in zip(firsts, others, strict=True)]
            self.draft.rests[stretches[rest].expressions[0][0]] = names
        return {"fork": asked, **({"free_fork": True} if is_free else {}), "branches": branches}

    def _value(self, expression: tuple[Element, Walk]) -> float:
        return self.numbers.evaluate(self.numbers.value(expression[0], "", expression[1]))

    def _probability(self, element: Element, walk: Walk, name: str) -> float | str:
        """The probability of a path.

        A number or a deviate becomes a node, and stays the same node if the path is reached again.
        """
        if element in self._nodes:
            return self._nodes[element]
        if is_own_value(element) and not self.numbers.tests(element, ""):
            self._nodes[element], self.draft.origins[name] = name, element
        return self.numbers.value(element, "", walk, probability_of=name)

    def _kind(self, stretches: dict[str, Stretch], fork: str) -> tuple[bool, str | None]:
        """Whether the fork need not sum to 1, and which path takes the remainder, if one does."""
        paths = list(stretches.values())
        if not any(each.expressions for each in paths):
            if len(paths) == 1 and not paths[0].events:
                return False, next(iter(stretches))
            events = [set(each.events) for each in paths]
            is_pair = [len(each) for each in events] == [1, 1] and events[0] == {
                (name, not negated) for name, negated in events[1]
            }
            return not is_pair, None
        if any(each.events for each in paths):
            self.draft.note(
                "A fork collects both formulas and expressions, and its sum is not checked: {}.", fork
            )
            return True, None
        values = {
            state: self._value(each.expressions[0]) for state, each in stretches.items() if each.expressions
        }
        if len(values) == len(paths) and not abs(sum(values.values()) - 1) > FORK_SLACK:
            return False, self._remainder(
                {state: each.expressions[0] for state, each in stretches.items()}, values
            )
        total = sum(math.prod(map(self._value, each.expressions)) for each in paths)
        if not abs(total - 1) <= FORK_SLACK:
            self.draft.note(
                "A fork is incomplete or overfull: its paths do not sum to 1. They are used as they are: {}.",
                fork if math.isnan(total) else f"{fork} (sum {total:.7g})",
            )
        return True, None

    def _remainder(self, firsts: dict[str, tuple[Element, Walk]], values: dict[str, float]) -> str | None:
        """The path of a split fraction whose number follows from the others.

        It is the success, if the names show which that is.
        """

        def is_rest(state: str) -> bool:
            element, left = firsts[state][0], 1 - sum(values[other] for other in values if other != state)
            return is_unset(element) or math.isclose(left, values[state], rel_tol=FORK_SLACK)

        order = sorted(
            firsts,
            key=lambda state: (
                not _SUCCESS.fullmatch(state),
                bool(_FAILURE.fullmatch(state)),
                -values[state],
            ),
        )
        if len(order) != 2:  # among more paths, only one that is called a success is the rest
            order = [state for state in order if _SUCCESS.fullmatch(state)]
            order = order if len(order) == 1 < len(firsts) else []
        for state in filter(is_rest, order):
            if firsts[state][0].tag in LITERALS or is_unset(firsts[state][0]):
                return state
        if len(firsts) == 2 and is_rest(order[0]):
            success, failure = (firsts[state][0] for state in order)
            if is_own_value(success) and is_own_value(failure):
                self.draft.note(
                    "Both sides of a split fraction have a deviate. Only the failure's is drawn: {}.",
                    success.place,
                )
                return order[0]
            if success.tag == failure.tag == "parameter":
                self._follow(success, failure)
        return None

    def _follow(self, success: Element, failure: Element) -> None:
        """Let the parameter of a success follow that of the failure, if both are plain and it has no other use."""
        first, second = (self.definitions.parameter(each, "") for each in (success, failure))
        if (
            content(first.element).tag in LITERALS
            and is_own_value(content(second.element))
            and self._uses[first.element.get("name")] == 1
        ):
            self.following[self.numbers.names[first]] = f"1 - {self.numbers.names[second]}"
            self.draft.rests[content(first.element)] = [self.numbers.names[second]]

    def _scenario(self, sequence: Element) -> Entry:
        """Metrics and consequences, from the attributes that our own export writes."""
        metrics = metrics_of(self.root)
        if not metrics:
            return {}
        if "label" in metrics:
            raise self.root.error(
                'The attribute "metric-label" cannot name a metric. Rename it.', Code.CONFLICT
            )
        entry: Entry = {}
        for metric, unit in metrics.items():
            if f"consequence-{metric}" not in sequence.notes:
                raise sequence.error(
                    f'The sequence needs the attribute "consequence-{metric}". Add it.', Code.MISSING
                )
            value = Element("float", {"value": sequence.notes[f"consequence-{metric}"]}, sequence.place)
            entry[metric] = literal(value)
            self.draft.put(("metrics", metric), {"unit": unit, "sum": metric}, self.root)
        name, entry = sequence.get("name"), labelled(sequence) | entry
        if self.draft.data.get("scenarios", {}).get(name, entry) != entry:
            message = f"Another sequence is called {quote(name)}, and it differs from this one. Rename one."
            raise sequence.error(message, Code.DUPLICATE)
        self.draft.put(("scenarios", name), entry, sequence)
        return {"scenario": name}


def metrics_of(root: Element) -> dict[str, str]:
    return {
        key.removeprefix("metric-"): unit for key, unit in root.notes.items() if key.startswith("metric-")
    }
