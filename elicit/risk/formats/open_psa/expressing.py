"""Formulas and distributions as Open-PSA's expressions."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from statistics import NormalDist
from xml.etree.ElementTree import Element

from elicit.distributions import Beta, Constant, Distribution, Gamma, Lognormal, Normal, Pert, Uniform
from elicit.errors import Code, ElicitError, Fault, InputError
from elicit.risk.analyses.inputs import Inputs
from elicit.risk.analyses.sampling import Uncertain
from elicit.risk.engine.compiled import Model, compiler_of
from elicit.risk.engine.computing import compute
from elicit.risk.formats.open_psa.histograms import as_written
from elicit.risk.model.deviates import Histogram
from elicit.risk.model.expressions import MISSION_TIME, Call, Expression, names_in

_TAGS = {"+": "add", "-": "sub", "*": "mul", "/": "div", "^": "pow"}
_TAGS |= {"if": "ite", "glm": "GLM", "periodic_test": "periodic-test"}


def tag(name: str, /, *children: Element, **attributes: str) -> Element:
    element = Element(name, attributes)
    element.extend(children)
    return element


def number(value: float) -> Element:
    return Element("float", value=repr(float(value)))


def _histogram(parts: list[Element]) -> Element:
    return tag("histogram", parts[0], *map(partial(tag, "bin"), parts[1::2], parts[2::2]))


def check_method(method: str | None) -> None:
    if method == "overall":
        raise ElicitError(
            'Open-PSA cannot hold the draws of the method "overall", which widens fits and keeps each trial within '
            'the limits of the model. Choose the method "spread" or "confidence".',
            code=Code.UNSUPPORTED,
        )


def deviate_of(distribution: Distribution) -> Element | None:
    if isinstance(distribution, Pert):
        distribution = distribution.as_beta()
    match distribution:
        case Uniform(low, high):
            return tag("uniform-deviate", number(low), number(high))
        case Beta(alpha, beta, low, high):
            # SCRAM overestimates a Beta's range, and then refuses it as a probability.
            share = tag("min", number(1), tag("beta-deviate", number(alpha), number(beta)))
            return (
                share
                if (low, high) == (0, 1)
                else tag("add", number(low), tag("mul", number(high - low), share))
            )
        case Gamma(shape, scale, 0):
            return tag("gamma-deviate", number(shape), number(scale))
        case Normal(mu, sigma) if distribution.parameters().keys() == {"mu", "sigma"}:
            return tag("normal-deviate", number(mu), number(sigma))
        case Lognormal(_, sigma) if distribution.parameters().keys() == {"mu", "sigma"}:
            # SCRAM takes mu and sigma too, but the format itself has the mean and an error factor.
            error_factor = math.exp(sigma * NormalDist().inv_cdf(0.95))
            return tag("lognormal-deviate", number(distribution.mean()), number(error_factor), number(0.95))
        case Histogram(numbers):
            return _histogram([number(each) for each in numbers])
    return None


class Expresser:
    """Writes each input as a parameter where others use it or share its draw, and else in its place.

    Other programs take a deviate's mean as its value, so one is written only if that is the input's value.
    """

    def __init__(
        self, model: Model, inputs: Inputs, groups: list[list[Uncertain]], name: Callable[[str], str]
    ) -> None:
        self.model = model
        self.given = inputs.given
        self.unset = {name: math.nan for name in model.unset if name not in inputs.given}
        names = (*model.parameters, *model.nodes)
        found = compiler_of(model).program(names).run(self.unset | inputs.given, strict=not self.unset)
        self.values = dict(zip(names, map(float, found), strict=True))
        self.name = name
        self.flattened: list[str] = []
        self.unlinked: list[str] = []
        self.drawn: dict[str, Uncertain] = {}
        self.shared: dict[str, str] = {}
        self.deviates: dict[str, Distribution] = {}
        self.needed: dict[str, None] = {}
        for group in groups:
            self._plan(group)
        made = {name for name, node in model.nodes.items() if node.common_cause}
        parts = [part for name, part in {**model.parameters, **model.nodes}.items() if name not in made]
        self.in_formulas = {other for part in parts for other in names_in(part.formula)}

    def _plan(self, group: list[Uncertain]) -> None:
        kept = []
        for member in (as_written(each, self.values[each.name]) for each in group):
            distribution = member.distribution
            centred = math.isclose(
                distribution.mean() * member.factor, self.values[member.name], rel_tol=1e-9
            )
            if centred and deviate_of(distribution) is not None:
                kept.append(member)
            elif not isinstance(distribution, Constant):
                self.flattened.append(member.name)
        for member in kept:
            self.drawn[member.name] = member
            first, *others = [other.name for other in kept if other.distribution == member.distribution]
            if others:
                self.shared[member.name] = f"{first} draw"
                self.deviates[f"{first} draw"] = member.distribution
            if len(others) + 1 < len(kept):
                self.unlinked.append(member.name)

    def refer(self, name: str) -> Element:
        self.needed[name] = None
        return Element("parameter", name=self.name(name))

    def probability(self, name: str) -> list[Element]:
        """The expression of an input that lies from 0 to 1. One that has no value yet has none."""
        is_shared = name in self.in_formulas or name in self.needed
        if name in self.unset and not is_shared:
            return []
        element = self.refer(name) if is_shared else self._content(name)
        return [element if element.tag == "float" or self._is_beta(element) else clamped(element)]

    @staticmethod
    def _is_beta(element: Element) -> bool:
        return element.tag == "min" and element[-1].tag == "beta-deviate"

    def bounded(self, formula: Expression) -> Element:
        return clamped(self.formula(formula))

    def formula(self, formula: Expression) -> Element:
        if isinstance(formula, str):
            return self.refer(formula)
        if not isinstance(formula, Call):
            return number(formula)
        if formula.function == "normal_cdf":
            return self._fixed(formula, "normal_cdf")
        if formula.function == MISSION_TIME:
            return tag("system-mission-time")
        parts = [self.formula(argument) for argument in formula.arguments]
        if formula.function == "histogram_deviate":
            return _histogram(parts)
        if formula.function.endswith("_deviate"):
            return tag(formula.function.replace("_", "-"), *parts)
        if formula.function in ("and", "or") and len(parts) == 1:
            return tag("df", *parts, number(0))
        if formula.function == "expm1":
            return tag("sub", tag("exp", *parts), number(1))
        if formula.function == "+" and len(parts) == 1:
            return parts[0]
        return tag(_TAGS.get(formula.function, formula.function), *parts)

    def _fixed(self, formula: Expression, what: str) -> Element:
        if what not in self.flattened:
            self.flattened.append(what)
        return number(compute(self.model, [formula], self.given)[0])

    def _content(self, name: str) -> Element:
        if gate := self.model.gates.get(name):
            if gate.share:
                return self.formula(Call("+", gate.inputs))
            message = f"Open-PSA cannot use the gate {name} as a number."
            raise InputError(
                Fault(gate.place, f'{message} Use it in a gate, or under "when".', Code.UNSUPPORTED)
            )
        member = self.drawn.get(name)
        if name in self.shared:
            deviate: Element | None = self.refer(self.shared[name])
        elif name in self.deviates or member:
            deviate = deviate_of(member.distribution if member else self.deviates[name])
        else:
            formula = (self.model.nodes.get(name) or self.model.parameters[name]).formula
            return (
                number(self.values[name]) if formula is None or name in self.given else self.formula(formula)
            )
        assert deviate is not None
        return tag("mul", number(member.factor), deviate) if member and member.factor != 1 else deviate

    def definitions(self) -> Iterator[Element]:
        """The parameters that were referred to, and those that these need in turn."""
        done: set[str] = set()
        while waiting := [name for name in self.needed if name not in done]:
            done.update(waiting)
            for name in waiting:
                element = Element("define-parameter", name=self.name(name))
                if name not in self.unset:
                    element.append(self._content(name))
                yield element


def clamped(element: Element) -> Element:
    """SCRAM refuses a probability unless it can tell that it lies from 0 to 1."""
    return tag("min", number(1), tag("max", number(0), element))
