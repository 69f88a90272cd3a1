"""Open-PSA's expressions as the formulas and distributions of a model file."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from elicit.distributions import FAMILIES, Distribution, Lognormal, parse_distribution
from elicit.errors import Code, ElicitError, InputError, placed, quote
from elicit.risk.formats.open_psa.definitions import Definition, Definitions
from elicit.risk.formats.open_psa.draft import Draft, Entry
from elicit.risk.formats.open_psa.elements import Element
from elicit.risk.formats.open_psa.grammar import DEVIATES, LITERALS, SAME_FUNCTIONS
from elicit.risk.model.elements.nodes import check_support
from elicit.risk.model.expressions import (
    COUNTS,
    MISSION_TIME,
    OPERATIONS,
    Call,
    Expression,
    counts_in_words,
    parse_expression,
)
from elicit.risk.model.limits import MAX_FORMULA_LENGTH
from elicit.risk.model.scope import TO_BE_SET
from elicit.risk.model.wording import OPEN_PSA

_CHAINS = {"add": " + ", "sub": " - ", "mul": " * ", "div": " / "}
_PATTERNS = {
    "neg": "(-{})",
    "pow": "({} ^ {})",
    "exponential": "(-expm1(-{} * {}))",
    "Weibull": "(-expm1(-((max(0, {3} - {2}) / {0}) ^ {1})))",
}
_TESTS = ("test-initiating-event", "test-functional-event")
_RATES = {"exponential": 0, "GLM": 1, "periodic-test": 0}  # which argument is the rate of failure


@dataclass(frozen=True)
class Walk:
    """How far a walk through an event tree has come: its initiating event, and each functional event's state."""

    initiator: str
    states: Mapping[str, str]


def literal(element: Element) -> float:
    text = element.get("value")
    if element.tag in ("bool", "constant"):
        if text not in ("true", "false", "1", "0"):
            what = "A house event or constant" if element.tag == "constant" else "A <bool>"
            raise element.error(
                f'{what} is true or false, not {quote(text)}. Write "true" or "false".', Code.WRONG_TYPE
            )
        return float(text in ("true", "1"))
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not math.isfinite(number) or "_" in text:
        raise element.error(f"{quote(text)} is not a number. Write it like 0.25 or 1e-3.", Code.WRONG_TYPE)
    if element.tag == "int" and not number.is_integer():
        raise element.error(f"{quote(text)} is not a whole number. Put it in a <float>.", Code.WRONG_TYPE)
    return number


def content(holder: Element) -> Element:
    """The expression inside an element. If the element is empty, and so has no value yet, the element itself."""
    return holder.only_child() if holder.children else holder


def is_unset(element: Element) -> bool:
    return element.tag.startswith("define-") or element.tag in (
        "collect-expression",
        "distribution",
        "factor",
    )


def bare(element: Element) -> Element:
    """SCRAM takes a Beta as a probability only inside min(1, ...), which changes nothing."""
    if element.tag == "min" and len(element.children) == 2:
        bound, inner = sorted(element.children, key=lambda child: child.tag == "beta-deviate")
        if inner.tag == "beta-deviate" and bound.tag in ("float", "int") and literal(bound) >= 1:
            return inner
    return element


def is_own_value(element: Element) -> bool:
    """Whether an expression is a number, a deviate or still unset, rather than a formula of other values."""
    return element.tag in LITERALS or is_unset(element) or bare(element).tag in DEVIATES


class Numbers:
    """`names` holds the name that each parameter has in the model. `hourly` holds those that are rates per hour."""

    def __init__(self, definitions: Definitions, draft: Draft, mission_time: float) -> None:
        self.definitions, self.draft, self.mission_time = definitions, draft, mission_time
        self.names = {each: self._own_name(each) for each in definitions.parameters.by_name.values()}
        self.hourly: set[Definition] = set()
        self._by_name = {name: definition for definition, name in self.names.items()}
        self._hoisted: dict[Element, str] = {}
        self._testing: dict[Definition, bool] = {}
        self._values: dict[tuple[str, bool], float] = {}
        self.has_unclear_histogram = False

    def _own_name(self, parameter: Definition) -> str:
        """The parameter's name in the model. Open-PSA lets it share a name with an event, but a model file does not."""
        if parameter.name not in self.definitions.events.by_name:
            return parameter.name
        name = self.draft.free(f"{parameter.name}-parameter")
        self.draft.note(
            "A parameter that shares its name with an event has been renamed: {}.",
            f"{parameter.name} is {name}",
        )
        return name

    def value(
        self, element: Element, scope: str, walk: Walk | None = None, *, probability_of: str = ""
    ) -> float | str:
        """A number, a distribution or a formula."""
        if is_unset(element):
            return TO_BE_SET
        if element.tag in LITERALS:
            return literal(element)
        if (deviate := bare(element)).tag not in DEVIATES:
            return self.formula(element, scope, walk)
        family = DEVIATES[deviate.tag]
        parts = self._bins(deviate) if family == "histogram" else deviate.children
        _check_count(deviate, len(parts), COUNTS[f"{family}_deviate"])
        if family != "histogram" and all(part.tag in LITERALS for part in parts):
            distribution = _distribution(deviate, family, list(map(literal, parts)))
            if not (probability_of and _has_long_tail(distribution)):
                return str(distribution)
            self.draft.note(
                "The distribution of {} reaches well outside 0 to 1. A simulation sets such draws to the bound.",
                probability_of,
            )
        return f"{family}_deviate({', '.join(self.formula(part, scope, walk) for part in parts)})"

    def _bins(self, histogram: Element) -> list[Element]:
        first, *bins = histogram.children or [histogram]
        if (
            first.tag == "bin"
            or not bins
            or any(each.tag != "bin" or len(each.children) != 2 for each in bins)
        ):
            message = "A <histogram> needs its least value, and then a <bin> with an upper end and a weight."
            raise histogram.error(f"{message} Correct it.", Code.SYNTAX)
        weights = [literal(each.children[1]) for each in bins if each.children[1].tag in LITERALS]
        self.has_unclear_histogram |= not math.isclose(sum(weights), 1, rel_tol=0.01)
        return [first, *(number for each in bins for number in each.children)]

    def hoist(self, element: Element, name: str, scope: str, walk: Walk | None, entry: Entry) -> str:
        """Make a parameter of an expression. However often it is reached, it is one input."""
        if walk and self.tests(element, scope):
            self._hoisted.pop(element, None)  # its value differs from one path to the next
        if element not in self._hoisted:
            value = self.value(element, scope, walk)
            self._hoisted[element] = name = self.draft.free(name) if name else self.draft.fresh("deviate")
            self.draft.put(("parameters", name), entry | {"value": value}, element)
            self.draft.origins[name] = element
        return self._hoisted[element]

    def formula(self, element: Element, scope: str, walk: Walk | None = None) -> str:
        tag = element.tag
        if tag in LITERALS or tag == "pi":
            number = math.pi if tag == "pi" else literal(element)
            return repr(number) if number >= 0 else f"({number!r})"
        if tag == "parameter":
            parameter = self.definitions.parameter(element, scope)
            if self.tests_events(parameter):
                return self.formula(parameter.element.only_child(), parameter.scope, walk)
            return self.names[parameter]
        if tag == "system-mission-time":
            if element.attributes.get("unit", "hours") != "hours":
                raise element.unsupported(
                    "The mission time is in hours. Remove the unit, and convert it yourself."
                )
            return f"{MISSION_TIME}()"
        if tag in _TESTS:
            return repr(float(_test(element, walk)))
        if bare(element).tag in DEVIATES:
            return self.hoist(element, "", scope, walk, {})
        if tag == "switch":
            return self._switch(element, scope, walk)
        if tag not in (*_CHAINS, *_PATTERNS, *SAME_FUNCTIONS, "min", "max", "mean"):
            raise element.unsupported("Put an expression here.")
        text = _joined(element, [self.formula(child, scope, walk) for child in element.children])
        if len(text) > MAX_FORMULA_LENGTH:
            raise element.error(OPEN_PSA.bad_formula, Code.TOO_LARGE)
        if tag in _RATES:
            self._note_hourly(element.children[_RATES[tag]], element.children[-1], scope)
        return text

    def _switch(self, switch: Element, scope: str, walk: Walk | None) -> str:
        *cases, otherwise = switch.children or [switch]
        if otherwise.tag == "case" or otherwise is switch or any(each.tag != "case" for each in cases):
            raise switch.error("A <switch> needs its cases, and then one value. Correct it.", Code.SYNTAX)
        text = self.formula(otherwise, scope, walk)
        for case in reversed(cases):
            _check_count(case, len(case.children), (2,))
            text = f"if({', '.join(self.formula(part, scope, walk) for part in case.children)}, {text})"
        return text

    def _note_hourly(self, rate: Element, time: Element, scope: str) -> None:
        """A rate that is used with a time in hours is per hour, unless it states a unit."""
        span = "hours" if time.tag == "system-mission-time" else None
        if time.tag == "parameter":
            span = self.definitions.parameter(time, scope).element.attributes.get("unit")
        if rate.tag == "parameter" and span == "hours":
            self.hourly.add(self.definitions.parameter(rate, scope))

    def tests_events(self, parameter: Definition) -> bool:
        """Whether a parameter asks about the path of an event tree. It is then written out at each use."""
        if parameter not in self._testing:
            self._testing[parameter] = False  # a circle is refused later
            self._testing[parameter] = self.tests(parameter.element, parameter.scope)
        return self._testing[parameter]

    def tests(self, expression: Element, scope: str) -> bool:
        return any(
            each.tag in _TESTS
            or (each.tag == "parameter" and self.tests_events(self.definitions.parameter(each, scope)))
            for each in expression.walk()
        )

    def evaluate(self, value: float | str, *, as_specified: bool = False) -> float:
        """What a result of `value` comes to. It is NaN if it is not known, or has a fault that is refused later.

        With `as_specified`, histograms are read as the format's specification has them, and not as SCRAM does.
        """
        if not isinstance(value, str):
            return value
        try:
            with np.errstate(all="ignore"):
                if "=" in value:
                    return parse_distribution(value).mean()
                return self._sum(parse_expression(value), as_specified)
        except InputError:
            raise
        except ElicitError:
            return math.nan

    def _sum(self, formula: Expression, as_specified: bool) -> float:
        if formula == Call(MISSION_TIME, ()):
            return self.mission_time
        if isinstance(formula, Call):
            numbers = [self._sum(each, as_specified) for each in formula.arguments]
            if as_specified and formula.function == "histogram_deviate":
                widths = np.diff([numbers[0], *numbers[1::2]])
                return float(widths @ numbers[2::2] / widths.sum())
            return float(OPERATIONS[formula.function](*numbers))
        if not isinstance(formula, str):
            return formula
        if (key := (formula, as_specified)) not in self._values:
            self._values[key] = math.nan
            if parameter := self._by_name.get(formula):
                value = self.value(content(parameter.element), parameter.scope)
            else:
                value = self.draft.data["parameters"][formula]["value"]
            self._values[key] = self.evaluate(value, as_specified=as_specified)
        return self._values[key]


def _test(test: Element, walk: Walk | None) -> bool:
    if walk is None:
        raise test.unsupported(
            "Use it in an event tree's <if> or <collect-expression>, or use a house event."
        )
    if test.tag == "test-initiating-event":
        return test.get("name") == walk.initiator
    return walk.states.get(test.get("name")) == test.get("state")


def _check_count(element: Element, count: int, allowed: Sequence[int]) -> None:
    if count not in allowed:
        message = f"<{element.tag}> needs {counts_in_words(allowed)} values inside it, not {count}."
        raise element.error(f"{message} Correct it.", Code.SYNTAX)


def _joined(element: Element, parts: list[str]) -> str:
    tag = element.tag
    if tag in _PATTERNS:
        _check_count(element, len(parts), (_PATTERNS[tag].count("{"),))
        return _PATTERNS[tag].format(*parts)
    if tag in SAME_FUNCTIONS:
        _check_count(element, len(parts), COUNTS.get(SAME_FUNCTIONS[tag], (1,)))
        return f"{SAME_FUNCTIONS[tag]}({', '.join(parts)})"
    _check_count(element, len(parts), range(1, len(parts) + 5))
    if tag == "mean":
        return f"(({' + '.join(parts)}) / {len(parts)})"
    if tag in _CHAINS:
        return f"({_CHAINS[tag].join(parts)})"
    return f"{tag}({', '.join(parts)})" if len(parts) > 1 else parts[0]


def _distribution(deviate: Element, family: str, numbers: list[float]) -> Distribution:
    try:
        return _from_error_factor(*numbers) if len(numbers) == 3 else FAMILIES[family](*numbers)
    except ElicitError as error:
        raise InputError(placed(error, deviate.place, before=f"<{deviate.tag}>:")) from None


def _has_long_tail(distribution: Distribution) -> bool:
    if distribution.support()[1] < math.inf or not 0 <= distribution.mean() <= 1:
        return False
    try:
        check_support(distribution, OPEN_PSA)
    except ElicitError:
        return True
    return False


def _from_error_factor(mean: float, error_factor: float, level: float) -> Lognormal:
    """The error factor is the ratio of the quantile at `level` to the median."""
    if not (mean > 0 and error_factor > 1 and 0.5 < level < 1):
        raise ElicitError(
            "Give a mean above 0, an error factor above 1 and a level between 0.5 and 1.",
            code=Code.OUT_OF_RANGE,
        )
    sigma = math.log(error_factor) / NormalDist().inv_cdf(level)
    return Lognormal(math.log(mean) - sigma * sigma / 2, sigma)
