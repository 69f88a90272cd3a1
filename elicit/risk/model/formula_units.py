"""Formulas that mix units, such as a rate per year times the mission time, which is in hours.

A number in a formula may have any unit, as the 24 in `rate * 24` has. So only a clear conflict is reported: two
units that measure the same thing in different sizes, with no number that converts them.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce

from elicit.errors import in_a_sentence
from elicit.risk.model.expressions import COMPARISONS, MISSION_TIME, Call, Expression
from elicit.risk.model.structure import Metric, Node, Parameter, Part, Structure, UnitConflict
from elicit.units import Size, is_written, read_unit

# By function and number of arguments: 1 for a time, -1 for a rate, and 0 for anything else.
_TIMED = {
    ("glm", 4): (0, -1, -1, 1),
    ("periodic_test", 4): (-1, 1, 1, 1),
    ("periodic_test", 5): (-1, -1, 1, 1, 1),
    ("periodic_test", 11): (-1, -1, -1, 1, 1, 0, 1, 0, 0, 0, 1),
}
_OF_LIKE_TERMS = ("+", "-", "min", "max", "abs", "ceil", "floor", "mod", "uniform_deviate", "normal_deviate")
_NO_SIZE = Size()
_HIGHEST_POWER, _MOST_FACTORS = 4, 20
_ROUGHLY = 0.03  # a year may be taken as 8,766 hours, and a month as 30 days


@dataclass(frozen=True)
class _Term:
    """What is known of a part of a formula. `numbers` are its factors, and `units` are those of the names in it."""

    size: Size = _NO_SIZE
    numbers: tuple[float, ...] = ()
    units: tuple[tuple[str, str], ...] = ()
    has_ratio: bool = False

    def __mul__(self, other: "_Term") -> "_Term":
        numbers, units = (*self.numbers, *other.numbers), tuple(dict.fromkeys((*self.units, *other.units)))
        return _Term(self.size * other.size, numbers, units, self.has_ratio or other.has_ratio)

    def __pow__(self, exponent: float) -> "_Term":
        return replace(self, size=self.size**exponent, numbers=tuple(each**exponent for each in self.numbers))

    def missing_factor(self) -> float | None:
        """For a term that should have no unit: the conversion that it lacks. None if its measures do not cancel."""
        if not (needed := self.size.number()):
            return None
        logs, aim = [math.log(each) for each in self.numbers], math.log(needed)
        # The conversion may be merged with another factor, as in "/ 17520" for half of the hours of a year.
        converted = abs(sum(logs) - aim) < abs(sum(logs)) or any(abs(each - aim) < _ROUGHLY for each in logs)
        return 1.0 if converted else needed


def _named(name: str, unit: str) -> _Term:
    read = read_unit(unit)
    return _Term(read.size, (), ((name, unit),), read.is_ratio)


def _number(value: float) -> _Term:
    return _Term(numbers=(abs(value),) if 1e-30 < abs(value) < 1e30 else ())


class _Checker:
    """A term is None if its unit is not known."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.terms: dict[str, _Term | None] = dict.fromkeys([*structure.nodes, *structure.gates], _Term())
        self.found: list[tuple[_Term, float | None]] = []

    def conflicts(self) -> Iterator[UnitConflict]:
        structure = self.structure
        for name in structure.order:
            if part := structure.parameters.get(name) or structure.nodes.get(name):
                self.terms[name] = self.of_part(part)
                yield from self.report(part)
        for metric in structure.metrics.values():
            self.terms[metric.name] = self.of_part(metric)
            yield from self.report(metric)
        for tree in structure.event_trees.values():
            frequency = Call("*", (tree.frequency, tree.factor or 1.0))
            self.term(frequency)
            for branch in tree.walk():
                if branch.probability is not None and not branch.free:
                    self.require_plain(self.term(branch.probability), is_probability=True)
            losses = dict.fromkeys(each for end in tree.ends() for each in end.consequences.items())
            is_scaled = any(branch.free or branch.factor is not None for branch in tree.walk())
            for name, loss in losses:
                total = self.term(Call("*", (frequency, 1.0 if isinstance(loss, float) else loss)))
                if not is_scaled and (summed := structure.metrics.get(name)):
                    self.require_stated(total, summed)
            yield from self.report(tree)

    def of_part(self, part: Parameter | Node | Metric) -> _Term | None:
        term = None if part.formula is None else self.term(part.formula)
        if isinstance(part, Node):
            self.require_plain(term, is_probability=True)
            return _Term()
        if is_written(part.unit):
            self.require_stated(term, part)
            return _named(part.name, part.unit)
        if isinstance(part, Parameter) and part.formula is None and 0 < part.value <= 1:
            return _number(part.value)  # most likely a share, such as a beta factor
        # A long chain of parameters that each use the last one twice would double its numbers at every step.
        return (
            term
            if term and len(term.numbers) + sum(abs(n) for _, n in term.size.powers) < _MOST_FACTORS
            else None
        )

    def report(self, part: Part) -> Iterator[UnitConflict]:
        found, self.found = self.found, []
        for term, factor in found:
            stated = in_a_sentence(
                list(dict.fromkeys(f'{name.partition("@")[0]} in "{unit}"' for name, unit in term.units))
            )
            effect = (
                f"A factor of {max(factor, 1 / factor):,.6g} is missing, because a formula converts nothing. "
                "Put it into the formula, or change the units."
                if factor
                else "They do not measure the same thing. Correct the formula or the units."
            )
            names = [name for name, _ in term.units if name in self.structure.parameters]
            text = f"The units in the formula of {part.kind} do not agree: it has {stated}. {effect}"
            yield UnitConflict(part.name, part.place, tuple(names), text)

    def term(self, formula: Expression) -> _Term | None:
        if not isinstance(formula, Call):
            return self.terms.get(formula) if isinstance(formula, str) else _number(formula)
        function, terms = formula.function, [self.term(each) for each in formula.arguments]
        if function == MISSION_TIME:
            return _named("the mission time", "hours")
        if function in ("*", "/"):
            if len(known := [each for each in terms if each]) < len(terms):
                return None
            return known[0] * known[1] ** -1 if function == "/" else reduce(_Term.__mul__, known)
        if function in _OF_LIKE_TERMS or function == "if":
            return self.common(terms[1:] if function == "if" else terms)
        if function in ("^", "sqrt"):
            return self.power(terms[0], 0.5 if function == "sqrt" else formula.arguments[1])
        if function.endswith("_deviate"):
            return terms[0] if (function, len(terms)) == ("lognormal_deviate", 3) else None
        if function in COMPARISONS:
            self.common(terms)
        elif roles := _TIMED.get((function, len(terms))):
            self.common([each**role for each, role in zip(terms, roles, strict=True) if each and role])
        else:
            self.require_plain(terms[0])
        return _Term()

    def power(self, base: _Term | None, exponent: Expression) -> _Term | None:
        if self.require_plain(base):
            return _Term()
        # Only bare measures are raised, as in "diameter ^ 2", since a power of other numbers could overflow.
        if base and isinstance(exponent, float) and not base.numbers and base.size.scale == 1:
            return base**exponent if 0 < exponent <= _HIGHEST_POWER else None
        return None

    def common(self, terms: Sequence[_Term | None]) -> _Term | None:
        """The unit of terms that must all have the same. A plain number takes that of the others."""
        measured = [each for each in terms if each and each.size != _NO_SIZE]
        if not measured:
            return _Term() if all(terms) else None
        first, *others = sorted(measured, key=lambda each: len(each.numbers))
        for other in others:
            between = other * first**-1
            is_bare = bool(first.size.powers and other.size.powers and not between.numbers)
            if (factor := between.missing_factor()) != 1 and (factor or is_bare):
                self.found.append((between, factor))
                return None
        return first

    def require_plain(self, term: _Term | None, *, is_probability: bool = False) -> bool:
        """Whether the term's measures cancel. Only a probability cannot be in per cent: a dose may well be in ppm."""
        if term is None or (term.has_ratio and not is_probability):
            return False
        if (factor := term.missing_factor()) not in (None, 1):
            self.found.append((term, factor))
        return factor is not None

    def require_stated(self, term: _Term | None, part: Parameter | Metric) -> None:
        if not (term and is_written(part.unit) and term.size != _NO_SIZE):
            return
        stated = _named(part.name, part.unit)
        if term.size.scale == 1:  # its plain numbers may be in millions, or in per cent
            stated = replace(stated, size=replace(stated.size, scale=1.0))
        between = term * stated**-1
        if (factor := between.missing_factor()) not in (None, 1):
            self.found.append((between, factor))


def conflicts_in(structure: Structure) -> tuple[UnitConflict, ...]:
    return tuple(dict.fromkeys(_Checker(structure).conflicts()))
