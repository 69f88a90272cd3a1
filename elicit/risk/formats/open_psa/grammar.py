"""Every element and attribute that a model may hold, and where. Anything else is refused by name.

What passes is either used by the reader or harmless: labels, annotations, attributes that only describe,
XML's own attributes, and the `type` of a substitution, which only names what its content says.
"""

from dataclasses import dataclass

from elicit.errors import Code, quote, suggest
from elicit.risk.formats.open_psa.elements import MAX_DEPTH, Element, too_deep
from elicit.risk.model.entries import ORIGIN

EVENTS = ("gate", "basic-event", "house-event")
CONNECTIVES = ("and", "or", "not", "xor", "nand", "nor", "iff", "imply")
LITERALS = ("float", "int", "bool")
# The tag of each function that a model file has too, with its name there.
SAME_FUNCTIONS = {
    **{name: name for name in ("abs", "exp", "log", "log10", "sqrt", "ceil", "floor", "mod")},
    **{name: name for name in ("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh")},
    **{name: name for name in ("eq", "df", "lt", "gt", "leq", "geq", "and", "or", "not")},
    "ite": "if",
    "GLM": "glm",
    "periodic-test": "periodic_test",
}
DEVIATES = {f"{family}-deviate": family for family in ("uniform", "normal", "lognormal", "gamma", "beta")}
DEVIATES["histogram"] = "histogram"
_OPERATORS = ("neg", "add", "sub", "mul", "div", "pow", "min", "max", "mean", "exponential", "Weibull")
# The annotations that are read. One of them may not be given twice.
_READ = (*ORIGIN, "confidence", "draw", "frequency", "top-event", "credit", "mission-time")
_ANNOTATING = ("label", "attributes", "attribute")
# Other programs add these attributes, which say nothing about logic or numbers.
_DESCRIBING = ("id", "uuid", "label", "description", "comment", "author", "date", "version")


@dataclass(frozen=True)
class Rule:
    """The attributes of an element, and the groups in `GRAMMAR` that its children come from."""

    attributes: str = ""
    children: str = ""


def _defining(attributes: str = "", children: str = "") -> Rule:
    return Rule(f"name {attributes}", f"{children} description")


_NAMED = Rule("name")
GRAMMAR: dict[str, dict[str, Rule]] = {
    "root": dict.fromkeys(("opsa-mef", "open-psa"), _defining("author version", "model data anywhere")),
    "description": {"label": Rule(), "attributes": Rule("", "annotation")},
    "annotation": {"attribute": Rule("name value type")},
    "model": {
        "model-data": _defining("", "data anywhere"),
        "define-fault-tree": _defining("role", "data anywhere component"),
        "define-event-tree": _defining("", "event-tree"),
        "define-initiating-event": _defining("event-tree", "expression event instruction"),
        "define-initiating-event-group": _defining("event-tree", "initiator"),
        "define-rule": _defining("", "instruction"),
        "define-alignment": _defining("", "phase"),
        "define-consequence": _defining("", "initiator end"),
        "define-consequence-group": _defining("", "consequence"),
    },
    "component": {"define-component": _defining("role", "data anywhere component")},
    "data": {
        "define-gate": _defining("role", "formula event"),
        "define-basic-event": _defining("role", "expression"),
        "define-house-event": _defining("role", "constant"),
        "define-parameter": _defining("role unit", "expression"),
    },
    "anywhere": {
        "define-CCF-group": _defining("model role", "group factor"),
        "define-substitution": _defining("type", "substitution"),
    },
    "group": {
        "members": Rule("", "basic-event"),
        "distribution": Rule("", "expression"),
        "factors": Rule("", "factor"),
    },
    "factor": {"factor": Rule("level", "expression")},
    "substitution": {
        "hypothesis": Rule("", "formula event"),
        "source": Rule("", "basic-event"),
        "target": Rule("", "basic-event constant"),
    },
    "basic-event": {"basic-event": _NAMED},
    "constant": {"constant": Rule("value")},
    "event": {**dict.fromkeys(EVENTS, _NAMED), "event": Rule("name type")},
    "formula": {
        **dict.fromkeys(CONNECTIVES, Rule("", "formula event")),
        "atleast": Rule("min", "formula event"),
        "cardinality": Rule("min max", "formula event"),
        "constant": Rule("value"),
    },
    "expression": {
        **dict.fromkeys((*_OPERATORS, *SAME_FUNCTIONS, *DEVIATES), Rule("", "expression")),
        **dict.fromkeys(LITERALS, Rule("value")),
        "pi": Rule(),
        "parameter": Rule("name unit"),
        "system-mission-time": Rule("unit"),
        "switch": Rule("", "case expression"),
        "histogram": Rule("", "bin expression"),
        "test-initiating-event": _NAMED,
        "test-functional-event": Rule("name state"),
    },
    "case": {"case": Rule("", "expression")},
    "bin": {"bin": Rule("", "expression")},
    "initiator": dict.fromkeys(("initiating-event", "initiating-event-group"), _NAMED),
    "consequence": dict.fromkeys(("consequence", "consequence-group"), _NAMED),
    "event-tree": {
        "define-functional-event": _defining(),
        "define-sequence": _defining("", "instruction"),
        "define-branch": _defining("", "instruction end"),
        "initial-state": Rule("", "instruction end"),
    },
    "end": {"fork": Rule("functional-event", "path"), "sequence": _NAMED, "branch": _NAMED},
    "path": {"path": Rule("state", "instruction end")},
    "instruction": {
        "collect-formula": Rule("", "formula event"),
        "collect-expression": Rule("", "expression"),
        "set-house-event": Rule("name direction", "constant"),
        "if": Rule("", "expression instruction"),
        "block": Rule("", "instruction"),
        "rule": _NAMED,
        "event-tree": _NAMED,
    },
    "phase": {"define-phase": _defining("time-fraction", "setting")},
    "setting": {"set-house-event": Rule("name direction", "constant")},
}
_NO_CODE = "A model never runs code. Put the function's value in a <float>."
_REMEDIES = {
    **dict.fromkeys(("define-extern-library", "define-extern-function", "extern-function"), _NO_CODE),
    **dict.fromkeys(
        ("set-gate", "set-basic-event", "set-parameter"),
        "Define both alternatives, and choose between them with a house event.",
    ),
}
_ALLOWED = {
    rule: (
        frozenset(rule.attributes.split()),
        {tag: inner for group in rule.children.split() for tag, inner in GRAMMAR[group].items()},
    )
    for rules in GRAMMAR.values()
    for rule in rules.values()
}


def check(root: Element) -> None:
    """Refuse what the grammar does not have, and move labels and annotations into the element they describe."""
    waiting = [(root, GRAMMAR["root"][root.tag], 1)]
    while waiting:
        element, rule, depth = waiting.pop()
        attributes, children = _ALLOWED[rule]
        if depth > MAX_DEPTH:
            raise too_deep(element)
        if not attributes.issuperset(element.attributes):
            _check_attributes(element, attributes)
        for child in reversed(element.children):
            inner = children.get(child.tag) or GRAMMAR["description"].get(child.tag)
            if inner is None or (child.tag not in children and element.tag in _ANNOTATING):
                usual = suggest(child.tag, children) if children else f"Leave <{element.tag}> empty."
                raise child.unsupported(_REMEDIES.get(child.tag, usual))
            waiting.append((child, inner, depth + 1))
        if element.children:
            _describe(element)


def _check_attributes(element: Element, known: frozenset[str]) -> None:
    for key in element.attributes:
        is_harmless = key in _DESCRIBING or (
            key == "unit" and element.tag in (*LITERALS, "define-basic-event")
        )
        if not (key in known or is_harmless or key.startswith(("xmlns", "xsi:", "xml:lang", "xml:space"))):
            remedy = f"Remove it. {suggest(key, sorted(known))}" if known else "Remove it."
            message = f"The attribute {quote(key)} of <{element.tag}> is not supported. {remedy}"
            raise element.error(message, Code.UNSUPPORTED)


def _describe(element: Element) -> None:
    rest = []
    for child in element.children:
        if child.tag == "label":
            element.label = " ".join(f"{element.label} {child.label}".split())
        elif child.tag == "attributes":
            for note in child.children:
                if note.tag != "attribute":
                    continue  # it is refused in its turn
                name, value = note.get("name"), note.get("value")
                is_read = name in _READ or name.startswith(("metric-", "consequence-"))
                if element.notes.setdefault(name, value) != value and is_read:
                    raise note.error(f"The attribute {quote(name)} is given twice. Keep one.", Code.DUPLICATE)
        else:
            rest.append(child)
    element.children = rest
