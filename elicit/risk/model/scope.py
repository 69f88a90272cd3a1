"""Contexts and names while a model file is read: tables by context, references and formulas."""

import itertools
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from elicit.distributions import FAMILIES, Distribution, parse_distribution
from elicit.errors import Code, ElicitError, InputError, Location, Message, placed, quote, suggest
from elicit.risk.model.expressions import (
    DEFAULT_MISSION_TIME,
    MISSION_TIME,
    WORD,
    Call,
    Expression,
    calls_in,
    parse_expression,
    substitute,
)
from elicit.risk.model.limits import MAX_ENTRIES, MAX_TERMS
from elicit.risk.model.structure import full_name
from elicit.risk.model.wording import Wording
from elicit.yamlfile import Document, KeyPath

Context = Mapping[str, str]  # dimension: value
ABSENT = "absent"
TO_BE_SET = "to be set"
RESERVED = (ABSENT, "else", "remainder")
_NO_DISTRIBUTION_HERE = "A distribution cannot stand here. Make it a parameter, and use its name."


@dataclass(frozen=True)
class Declared:
    category: str
    dimensions: tuple[str, ...]
    path: KeyPath


class Scope:
    def __init__(self, document: Document, contexts: Mapping[str, Sequence[str]], wording: Wording) -> None:
        self.document = document
        self.wording = wording
        self.contexts = contexts
        self.sections: Mapping[str, Any] = {}  # the checked file by key, for an element that needs another
        self.declared: dict[str, Declared] = {}
        self.dimension_of: dict[str, str] = {}
        self.entries = self.terms = 0
        self.uses_mission_time = False
        self.plain_tiers: set[str] = set()  # trees whose names are not put before the names that they use
        for dimension, values in contexts.items():
            path = ("contexts", dimension)
            if not values:
                raise self.error(path, f"{quote(dimension)} has no values. List at least one.", Code.MISSING)
            for value in values:
                self.check_word(value, path, digit_first=True)
                if value in self.dimension_of:
                    raise self.error(
                        path,
                        f"{quote(value)} is already a context value. Rename one of them.",
                        Code.DUPLICATE,
                    )
                self.dimension_of[value] = dimension

    def error(self, path: KeyPath, message: str, code: Code) -> InputError:
        return InputError(self.document.fault(path, message, code))

    def unknown(self, path: KeyPath, message: str, name: str, known: Iterable[str]) -> InputError:
        return self.error(
            path, message.format(name=quote(name), hint=suggest(name, known)), Code.UNKNOWN_NAME
        )

    def require(self, section: str, names: Iterable[str], path: KeyPath) -> None:
        """Refuse a name that is not among the entries of a section."""
        for name in names:
            if name not in (known := self.sections[section]):
                raise self.unknown(path, getattr(self.wording, f"unknown_in_{section}"), name, known)

    def located(self, path: KeyPath, error: ElicitError) -> InputError:
        return InputError(placed(error, self.document.place(path)))

    def check_word(
        self, word: str, path: KeyPath, *, digit_first: bool = False, dotted: bool = False
    ) -> None:
        if word in RESERVED:
            raise self.error(path, f"{quote(word)} is a reserved word. Choose another name.", Code.CONFLICT)
        if not re.fullmatch(rf"{WORD}(?:\.{WORD})*" if dotted else WORD, word) or (
            word[0].isdigit() and not digit_first
        ):
            if word.isdigit():
                raise self.error(path, self.wording.number_as_name.format(name=quote(word)), Code.SYNTAX)
            remedy = "Start with a letter, and use only letters, digits, _ and -."
            raise self.error(path, f"{quote(word)} cannot be a name. {remedy}", Code.SYNTAX)

    def count(self, path: KeyPath, entries: int = 0, terms: int = 0) -> None:
        self.entries += entries
        self.terms += terms
        if self.entries > MAX_ENTRIES or self.terms > MAX_TERMS:
            message = self.wording.too_large.format(entries=MAX_ENTRIES, terms=MAX_TERMS)
            raise self.error(path, message, Code.TOO_LARGE)

    def declare(self, kind: str, category: str, per: Sequence[str], path: KeyPath) -> None:
        if kind in self.declared:
            other = self.declared[kind]
            message = Message(
                "{name} is already a {category} ({where}). Rename one.",
                editor="{name} is already a {category}. Rename one.",
                name=quote(kind),
                category=other.category,
                where=Location(self.document.place(other.path)),
            )
            raise self.error(path, message, Code.DUPLICATE)
        self.count(path, entries=math.prod(len(self.contexts[dimension]) for dimension in per))
        self.declared[kind] = Declared(category, tuple(per), path)

    def check_dimensions(self, per: Sequence[str], path: KeyPath) -> None:
        for dimension in per:
            if dimension not in self.contexts:
                raise self.unknown((*path, "per"), self.wording.unknown_dimension, dimension, self.contexts)
        if len(set(per)) < len(per):
            raise self.error((*path, "per"), "A context is listed twice. Remove one.", Code.DUPLICATE)

    def each(self, per: Sequence[str]) -> Iterator[Context]:
        for values in itertools.product(*(self.contexts[dimension] for dimension in per)):
            yield dict(zip(per, values, strict=True))

    def narrowed(self, context: Context, values: Sequence[str], path: KeyPath) -> Context:
        for value in values:
            if value not in self.dimension_of:
                hint = suggest(value, self.dimension_of)
                raise self.error(path, f"{quote(value)} is not a context value. {hint}", Code.UNKNOWN_NAME)
        given = {self.dimension_of[value]: value for value in values}
        if len(given) < len(values):
            raise self.error(
                path, f"{quote('/'.join(values))} has two values of one context. Keep one.", Code.CONFLICT
            )
        return {**context, **given}

    def pick(
        self, table: Any, context: Context, path: KeyPath, *, complete: bool = True
    ) -> tuple[Any, KeyPath]:
        """The entry of a table for one context, and its path. A value that is not a table is returned as it is."""
        while isinstance(table, dict):
            self.count(path, terms=len(table) // 50)
            dimensions = {self.dimension_of.get(key) for key in table if key != "else"}
            if not dimensions <= context.keys():
                known = [value for dimension in context for value in self.contexts[dimension]]
                key = next(key for key in table if key != "else" and key not in known)
                hint = suggest(key, known) if known else self.wording.no_contexts
                raise self.error(
                    (*path, key), f"{quote(key)} is not a context value here. {hint}", Code.UNKNOWN_NAME
                )
            if len(dimensions) != 1:
                raise self.error(path, self.wording.mixed_table, Code.CONFLICT)
            value = context[str(dimensions.pop())]
            key = value if value in table else "else"
            if key not in table:
                if not complete:
                    return None, path
                remedy = self.wording.incomplete_table.format(value=value)
                raise self.error(path, f"There is no value for {quote(value)}. {remedy}", Code.MISSING)
            table, path = table[key], (*path, key)
        return table, path

    def text(self, table: Any, context: Context, path: KeyPath) -> str:
        found, path = self.pick(table, context, path, complete=False)
        if isinstance(found, list):
            raise self.error(
                path, "This is a list. Write text, in quotes if it starts with a bracket.", Code.WRONG_TYPE
            )
        return "" if found is None else str(found)

    def resolve(self, reference: str, context: Context, path: KeyPath, tier: str = "") -> tuple[str, str]:
        """The full name and the category of what a reference means, seen from a tier and a context."""
        kind, _, values = reference.partition("@")
        if tier not in self.plain_tiers and f"{tier}.{kind}" in self.declared:
            kind = f"{tier}.{kind}"
        if kind not in self.declared:
            hint = suggest(kind, [name.removeprefix(f"{tier}.") for name in self.declared])
            if "-" in kind and kind.split("-")[0] in self.declared:
                hint = "To subtract, put spaces around the minus."
            raise self.error(path, f"{quote(kind)} is not defined. {hint}", Code.UNKNOWN_NAME)
        declared = self.declared[kind]
        given = self.narrowed({}, values.split("/") if values else [], path)
        if extra := [value for dimension, value in given.items() if dimension not in declared.dimensions]:
            raise self.error(
                path, f"{quote(kind)} does not depend on {quote(extra[0])}. Remove that value.", Code.CONFLICT
            )
        context = {**context, **given}
        for dimension in declared.dimensions:
            if dimension not in context:
                example = f"{kind}@{self.contexts[dimension][0]}"
                message = f"{quote(kind)} differs by {dimension}, which is not known here."
                raise self.error(
                    path, f"{message} {self.wording.add_dimension.format(example=example)}", Code.AMBIGUOUS
                )
        self.count(path, terms=1)
        return full_name(
            kind, tuple(context[dimension] for dimension in declared.dimensions)
        ), declared.category

    def event(self, reference: str, context: Context, path: KeyPath, tier: str = "") -> str:
        name, category = self.resolve(reference, context, path, tier)
        if category in ("parameter", self.wording.metric):
            raise self.error(
                path,
                f"{quote(reference)} is a {category}, not an event. Name a node or a gate.",
                Code.WRONG_TYPE,
            )
        return name

    def parse(self, given: Any, path: KeyPath, *, deviate: bool = False) -> Expression:
        """Read a number or a formula. With `deviate`, it may also be a distribution whose parameters are formulas."""
        if isinstance(given, bool) or not isinstance(given, int | float | str):
            raise self.error(path, "A number or a formula is needed here. Write one.", Code.WRONG_TYPE)
        if not isinstance(given, str):
            if not math.isfinite(given):
                raise self.error(path, "The number is too large. Correct it.", Code.OUT_OF_RANGE)
            return float(given)
        if _is_distribution(given):
            raise self.error(path, _NO_DISTRIBUTION_HERE, Code.WRONG_TYPE)
        self.count(path, terms=len(given) // 10)
        try:
            formula = parse_expression(given)
        except ElicitError as error:
            raise self.error(path, self.wording.bad_formula.format(reason=error), error.code) from None
        for call in calls_in(formula) if "_deviate" in given else ():
            if call.function.endswith("_deviate") and not (deviate and call is formula):
                raise self.error(path, _NO_DISTRIBUTION_HERE, Code.WRONG_TYPE)
        return self._with_mission_time(formula) if MISSION_TIME in given else formula

    @cached_property
    def _has_own_mission_time(self) -> bool:
        """A part of the model that is called `mission_time` keeps that name. The brackets then tell them apart."""
        entries = [key for scenario in self.document.data.get("scenarios", {}).values() for key in scenario]
        return any(name.rpartition(".")[2] == MISSION_TIME for name in (*self.declared, *entries))

    def _with_mission_time(self, formula: Expression) -> Expression:
        if formula == Call(MISSION_TIME, ()) or (formula == MISSION_TIME and not self._has_own_mission_time):
            self.uses_mission_time = True
            return Call(MISSION_TIME, (float(self.document.data.get(MISSION_TIME, DEFAULT_MISSION_TIME)),))
        if isinstance(formula, Call):
            return Call(formula.function, tuple(map(self._with_mission_time, formula.arguments)))
        return formula

    def number(self, reference: str, context: Context, path: KeyPath, tier: str = "") -> str:
        name, category = self.resolve(reference, context, path, tier)
        if category == self.wording.metric:
            remedy = "Use a parameter, a node or a gate."
            raise self.error(
                path, f"The {category} {quote(reference)} cannot be used here. {remedy}", Code.WRONG_TYPE
            )
        return name

    def formula(self, table: Any, context: Context, path: KeyPath, tier: str = "") -> Expression:
        given, path = self.pick(table, context, path)
        return substitute(self.parse(given, path), lambda name: self.number(name, context, path, tier))

    def distribution(self, given: Any, path: KeyPath) -> Distribution:
        try:
            return parse_distribution(str(given))
        except ElicitError as error:
            raise self.located(path, error) from None

    def quantity(
        self, given: Any, context: Context, path: KeyPath, tier: str = ""
    ) -> tuple[float, Expression | None, Distribution | None]:
        """Read a number, a distribution or a formula. A formula's value is not known yet, and so NaN."""
        if given == TO_BE_SET:
            return math.nan, None, None
        if isinstance(given, str) and _is_distribution(given):
            distribution = self.distribution(given, path)
            return distribution.mean(), None, distribution
        formula = substitute(
            self.parse(given, path, deviate=True), lambda name: self.number(name, context, path, tier)
        )
        return (formula, None, None) if isinstance(formula, float) else (math.nan, formula, None)


def _is_distribution(text: str) -> bool:
    call = re.match(r"\s*(\w+) *\(", text)
    return call is not None and (call[1].lower() in FAMILIES or "=" in text)
