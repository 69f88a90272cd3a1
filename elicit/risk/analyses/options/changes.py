"""What a risk control option changes in a model's values, for one set of values or for many trials at once."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from elicit.distributions import Distribution, Floats
from elicit.errors import Code, ElicitError, InputError, quote, suggest
from elicit.risk.analyses.evaluation import inputs_named
from elicit.risk.analyses.node_values import checked_numbers
from elicit.risk.engine.compiled import Model, compiler_of, origin_of, remainders_of
from elicit.risk.engine.computing import compute
from elicit.risk.engine.program import STRICT, Lenient
from elicit.risk.model.expressions import Call, Expression, names_in, substitute
from elicit.risk.model.scope import Scope
from elicit.risk.model.structure import Branch, Input
from elicit.yamlfile import KeyPath

_SECTIONS = ("set", "scale", "branches", "frequency")


@dataclass
class Trials:
    """Marks values as arrays of trials.

    A trial that breaks a rule then gives NaN, whereas a single value would be refused.

    `amounts` holds draws of the option's own amounts, and `moved` those of the inputs that follow a change of
    the option. Afterwards, `capped` says in which trials a value was set to its limit.
    """

    amounts: Mapping[KeyPath, Floats] = field(default_factory=dict)
    moved: Mapping[str, Floats] = field(default_factory=dict)
    capped: Any = False

    def within(self, value: Any, high: float) -> Any:
        self.capped = self.capped | (value < 0) | (value > high)
        return np.clip(value, 0, high)


def under_option(
    model: Model, option: str, keys: Iterable[Hashable], given: Mapping[Any, float]
) -> list[float]:
    try:
        return compute(model, keys, given)
    except InputError as error:
        fault = origin_of(model).document.fault(
            ["options", option], f"The option {quote(option)} cannot be applied:", error.code
        )
        raise InputError(fault, *error.faults) from None


def _scope_of(model: Model) -> Scope:
    origin = origin_of(model)
    return Scope(origin.document, model.contexts, origin.wording)


def uncertain_amounts(model: Model, option: str) -> dict[KeyPath, Distribution]:
    """The option's amounts that are distributions."""
    scope = _scope_of(model)
    return {
        (path := ("options", option, section, target)): scope.distribution(amount, path)
        for section in _SECTIONS
        for target, amount in getattr(origin_of(model).file.options[option], section).items()
        if _is_distribution(amount)
    }


def _is_distribution(amount: Any) -> bool:
    return isinstance(amount, str) and "=" in amount


def option_values(
    model: Model, option: str, given: Mapping[str, Any], trials: Trials | None = None
) -> dict[Any, Any]:
    """`given` with an option's changes, made in the order set, scale, branches, frequency."""
    scope = _scope_of(model)
    return _Change(model, option, given, trials, scope).values()


@dataclass(frozen=True)
class _Change:
    model: Model
    option: str
    given: Mapping[str, Any]
    trials: Trials | None
    scope: Scope

    def values(self) -> dict[Any, Any]:
        model, scope = self.model, self.scope
        changed: dict[Any, Any] = {**self.given, **(self.trials.moved if self.trials else {})}
        for section in ("set", "scale"):
            for target, amount, path in self._amounts(section):
                try:
                    names = inputs_named(model, target)
                    before = self._run(names, changed) if section == "scale" else [1.0] * len(names)
                    changed |= self._checked(
                        {name: amount * old for name, old in zip(names, before, strict=True)}
                    )
                except InputError:
                    raise
                except ElicitError as error:
                    raise scope.located(path, error) from None
        changed = self._through_formulas(changed)
        if branches := list(self._amounts("branches")):
            changed |= self._rebalanced(branches, changed)
        scaled: dict[Hashable, Any] = {}
        for target, amount, path in self._amounts("frequency"):
            if self.trials:
                amount = self.trials.within(amount, math.inf)
            elif amount < 0:
                message = f"The factor is {amount:g}. Give a number of 0 or more."
                raise scope.error(path, message, Code.OUT_OF_RANGE)
            for index in _ends_below(model, scope, target, path):
                scaled["frequency", index] = scaled.get(("frequency", index), 1) * amount
        before = self._under(scaled, changed) if scaled else []
        return changed | {
            key: factor * old for (key, factor), old in zip(scaled.items(), before, strict=True)
        }

    def _through_formulas(self, changed: dict[Any, Any]) -> dict[Any, Any]:
        """A value given in place of a formula changes by the same factor as the formula would."""
        model, given = self.model, self.given
        parts: dict[str, Input] = {**model.parameters, **model.nodes}
        moved = self.trials.moved if self.trials else {}
        cut_off = {name for name in given if name in parts and parts[name].formula is not None} - moved.keys()
        if not cut_off:
            return changed
        cut_off -= {name for target, _, _ in self._amounts("set") for name in inputs_named(model, target)}
        touched = {name for name, value in changed.items() if value is not given.get(name)}
        for name in compiler_of(model).structure.order:
            used = names_in(parts[name].formula) if name in parts else model.gates[name].inputs
            if touched.isdisjoint(used) or (name in given and name not in cut_off):
                continue
            touched.add(name)
            if name in cut_off:
                before, after = (self._by_formula(name, each) for each in (given, changed))
                with np.errstate(divide="ignore", invalid="ignore"):
                    value = changed[name] * np.where(np.isfinite(after / before), after / before, 1)
                is_probability = name in model.nodes or model.parameters[name].is_probability
                changed[name] = (np.clip(value, 0, 1) if is_probability else value)[()]
        return changed

    def _by_formula(self, name: str, values: Mapping[Any, Any]) -> Floats:
        others = {**dict.fromkeys(self.model.unset, math.nan), **values, STRICT: Lenient()}
        del others[name]
        return np.asarray(compiler_of(self.model).program((name,)).run(others)[0])

    def _run(self, keys: Iterable[Hashable], given: Mapping[Any, Any]) -> list[Any]:
        if self.trials:
            return compiler_of(self.model).program(tuple(keys)).run(given, strict=False)
        return compute(self.model, keys, given)

    def _under(self, keys: Iterable[Hashable], given: Mapping[Any, Any]) -> list[Any]:
        return self._run(keys, given) if self.trials else under_option(self.model, self.option, keys, given)

    def _checked(self, values: Mapping[str, Any]) -> Mapping[str, Any]:
        model = self.model
        if not self.trials:
            return checked_numbers(model, values)
        checked: dict[str, Any] = {}
        remainders = remainders_of(model)
        for name, value in values.items():
            if name not in model.parameters or model.parameters[name].is_probability:
                value = self.trials.within(value, 1)
            checked |= {remainders[name]: 1 - value} if name in remainders else {name: value}
        return checked

    def _amounts(self, section: str) -> Iterator[tuple[str, Any, KeyPath]]:
        for target, amount in getattr(origin_of(self.model).file.options[self.option], section).items():
            path = ("options", self.option, section, target)
            yield target, self._amount(amount, path), path

    def _amount(self, amount: Any, path: KeyPath) -> Any:
        """A number, a distribution's mean or its draws, or a formula over the values from before the option."""
        model, scope = self.model, self.scope
        if self.trials and path in self.trials.amounts:
            return self.trials.amounts[path]
        if _is_distribution(amount):
            return scope.distribution(amount, path).mean()

        def known(name: str) -> Expression:
            if name not in model.nodes and name not in model.parameters:
                hint = suggest(name, [*model.parameters, *model.nodes])
                raise scope.error(
                    path, f"{quote(name)} is not a node or parameter. {hint}", Code.UNKNOWN_NAME
                )
            return name

        formula = substitute(scope.parse(amount, path), known)
        value = self._run([formula], self.given)[0] if isinstance(formula, str | Call) else formula
        if not self.trials and not math.isfinite(value):
            raise scope.error(path, f"The formula comes to {value}. Make it a finite number.", Code.UNDEFINED)
        return value

    def _rebalanced(
        self, amounts: list[tuple[str, Any, KeyPath]], given: Mapping[Any, Any]
    ) -> dict[Any, Any]:
        """Fix some branches. The others of each fork share what is left, in their old proportions."""
        trials = self.trials
        fixed = {target: trials.within(amount, 1) if trials else amount for target, amount, _ in amounts}
        forks: list[tuple[str, tuple[Branch, ...]]] = [
            (tree.name, fork)
            for tree in self.model.event_trees.values()
            for fork in tree.forks()
            if not any(branch.event for branch in fork)
        ]
        known = dict.fromkeys(branch.path for _, fork in forks for branch in fork)
        for target, _, path in amounts:
            if target not in known:
                message = f"{quote(target)} is not a branch with a probability. {suggest(target, known)}"
                raise self.scope.error(path, message, Code.UNKNOWN_NAME)
        forks = [(tree, fork) for tree, fork in forks if any(branch.path in fixed for branch in fork)]
        keys = [("branch", tree, each.path) for tree, fork in forks for each in fork if not each.remainder]
        before = dict(zip(keys, self._under(keys, given), strict=True))
        changed: dict[Any, Any] = {}
        for tree, fork in forks:
            old = {branch.path: before.get(("branch", tree, branch.path), 0.0) for branch in fork}
            old |= {branch.path: np.maximum(1 - sum(old.values()), 0) for branch in fork if branch.remainder}
            changed |= {("branch", tree, path): new for path, new in self._shared(old, fixed).items()}
        return changed

    def _shared(self, old: Mapping[str, Any], fixed: Mapping[str, Any]) -> dict[str, Any]:
        chosen, others = [name for name in old if name in fixed], [name for name in old if name not in fixed]
        left, free = 1 - sum(fixed[name] for name in chosen), sum(old[name] for name in others)
        broken = (left < -1e-6) | ((left > 1e-6) & (free < 1e-12) & (len(others) != 1))
        if not self.trials and (broken or min(fixed[name] for name in chosen) < 0):
            message = (
                f"The other branches of the fork with {chosen[0]} cannot make up the {left:.6g} that is left. "
                "Set them too."
            )
            raise self.scope.error(("options", self.option, "branches", chosen[0]), message, Code.CONFLICT)
        new = {name: fixed[name] for name in chosen}
        for name in others:
            share = np.where(free < 1e-12, float(len(others) == 1), old[name] / np.maximum(free, 1e-12))
            new[name] = np.maximum(left, 0) * share
        return {name: np.where(broken, np.nan, value)[()] for name, value in new.items()}


def _ends_below(model: Model, scope: Scope, target: str, path: KeyPath) -> list[int]:
    start, _, context = target.partition("@")
    found = [
        index
        for index, (tree, end) in enumerate(compiler_of(model).ends)
        if f"{end.path}.".startswith(f"{start}.") and context in ("", "/".join(tree.context))
    ]
    if not found:
        trees = model.event_trees.values()
        known = [
            *model.event_trees,
            *(tree.kind for tree in trees),
            *(b.path for t in trees for b in t.walk()),
        ]
        raise scope.error(
            path,
            f"{quote(target)} is not an event tree or a branch. {suggest(target, known)}",
            Code.UNKNOWN_NAME,
        )
    return found
