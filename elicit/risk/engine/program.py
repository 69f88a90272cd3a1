"""A straight list of arithmetic steps, which runs alike on numbers and on numpy arrays."""

import sys
from collections.abc import Callable, Container, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from elicit.errors import Code, Fault, InputError, Remedy, some
from elicit.risk.engine.arithmetic import same

LARGEST = sys.float_info.max
Step = tuple[Callable[..., Any], Sequence[Hashable]]  # a function, and the keys of its arguments
Fetch = Callable[[Any], Any]
_Row = tuple[int, Callable[..., Any], list[int]]  # the result's slot, the function, the arguments' slots
_SpendingRow = tuple[int, Callable[..., Any], list[int], tuple[int, ...]]


class Lenient:
    """Given under the key `STRICT`, it makes each check set a value to the limit that it breaks, and counts these."""

    def __init__(self) -> None:
        self.breaches: list[tuple[Check, int]] = []


@dataclass(frozen=True)
class Check:
    """A step that passes its value on if it lies from `low` to `high`. `message` has a `{}` for it."""

    place: str
    message: str
    low: float = 0.0
    high: float = 1.0
    slack: float = 1e-9

    @property
    def rule(self) -> str:
        """The breach in words, with no figure and no remedy."""
        start = self.message.partition("{}")[0]
        return start.removesuffix(" comes to ").removesuffix(" sum to ").removesuffix(" add up to ").strip()

    def __call__(self, value: Any, strict: bool | Lenient) -> Any:
        is_array = isinstance(value, np.ndarray)
        least, most = (value.min(), value.max()) if is_array else (value, value)
        if self.low <= least and most <= self.high:
            return value
        holds = (value >= self.low - self.slack) & (value <= self.high + self.slack)
        if isinstance(strict, Lenient):
            strict.breaches.append((self, int(np.size(holds) - np.count_nonzero(holds))))
            return np.clip(value, self.low, self.high)
        if strict and not np.all(holds):
            found = f"{value[~holds][0]:.7g} in some trials" if is_array else f"{value:.7g}"
            raise InputError(Fault(self.place, self.message.replace("{}", found), Code.OUT_OF_RANGE))
        return np.where(holds, np.clip(value, self.low, self.high), np.nan)[()]


@dataclass(frozen=True)
class Unset:
    """The step of an input that has no value yet. A program runs only if it is given one."""

    name: str
    place: str

    def __call__(self) -> float:
        raise unset_error([self])


def unset_error(inputs: Sequence[Unset]) -> InputError:
    names = some([each.name for each in inputs], 20)
    verb, them = ("have", "them") if inputs[1:] else ("has", "it")
    remedy = Remedy(
        terminal=f"Give {them} with --set or --values, or in the model.",
        app=f"Ask the experts for {them}, or give {them} in the model.",
        python=f"Give {them} in the argument values, or in the model.",
    )
    fault = Fault(inputs[0].place, f"{names} {verb} no value yet.", Code.MISSING)
    return InputError(fault.with_remedy(remedy))


STRICT = ("strict",)


class Program:
    """The steps that some outputs need, in order. `recipe` gives a key's step, or its fixed value."""

    def __init__(self, outputs: Sequence[Hashable], recipe: Callable[[Any], Step | float]) -> None:
        self.slots: dict[Hashable, int] = {STRICT: 0}
        self._start: list[Any] = [True]
        steps: list[_Row] = []
        waiting: list[tuple[Hashable, Step | float | None]] = [(key, None) for key in reversed(outputs)]
        while waiting:
            key, step = waiting.pop()
            if key in self.slots:
                continue
            if step is None:
                step = recipe(key)
                if isinstance(step, tuple):
                    waiting += [(key, step), *((argument, None) for argument in reversed(step[1]))]
                    continue
            self.slots[key] = len(self._start)
            self._start.append(None if isinstance(step, tuple) else step)
            if isinstance(step, tuple):
                steps.append((self.slots[key], step[0], [self.slots[argument] for argument in step[1]]))
        self._outputs = [self.slots[key] for key in outputs]
        self._steps = _with_last_uses(steps, self._outputs)
        self._unset = any(isinstance(function, Unset) for _, function, _ in steps)

    def _require(self, values: list[Any], drawn: Container[int] = ()) -> None:
        """Refuse the inputs with no value that the outputs need. Steps that nothing needs are left out."""
        needed, missing = set(self._outputs), []
        for slot, function, arguments, _ in reversed(self._steps):
            if values[slot] is not None or slot in drawn:
                continue
            if slot not in needed:
                values[slot] = np.nan
            elif isinstance(function, Unset):
                missing.append(function)
            else:
                needed.update(arguments)
        if missing:
            raise unset_error(missing[::-1])

    def known(self) -> list[Any]:
        """The outputs at the model's own values. Those that need an input with no value yet are NaN."""
        values, waiting = self._given({}), set[int]()
        for slot, function, arguments, _ in self._steps if self._unset else ():
            if isinstance(function, Unset) or not waiting.isdisjoint(arguments):
                waiting.add(slot)
                values[slot] = np.nan
        _execute(self._steps, values)
        return [values[slot] for slot in self._outputs]

    def run(self, given: Mapping[Any, Any], *, strict: bool = True) -> list[Any]:
        """The outputs, with `given` in place of those steps. Unless `strict`, a failed check gives NaN."""
        values = self._given(given)
        if self._unset:
            self._require(values)
        values[0] = given.get(STRICT, strict)
        _execute(self._steps, values)
        return [values[slot] for slot in self._outputs]

    def _given(self, given: Mapping[Any, Any]) -> list[Any]:
        values = self._start.copy()
        for key, value in given.items():
            if key in self.slots:
                values[self.slots[key]] = value
        return values

    def varying(self, given: Mapping[Any, Any], keys: Iterable[Hashable]) -> Callable[[Fetch], list[Any]]:
        """A form for many runs in which only `keys` change. Whatever does not depend on them is done now.

        It fetches each key's value at its first use, while that is still in the processor's cache.
        """
        start = self._given(given)
        fetcher = len(start)
        waiting = {self.slots[key]: key for key in keys if key in self.slots}
        if self._unset:
            self._require(start, waiting)
        for slot in waiting:
            start[slot] = None
        fetched = set(waiting)
        steps: list[_Row] = []
        aliases: dict[int, int] = {}

        def needed(slots: list[int]) -> list[int]:
            slots = [aliases.get(slot, slot) for slot in slots]
            for slot in slots:
                if slot in waiting:
                    steps.append((slot, partial(_fetch, waiting.pop(slot)), [fetcher]))
            return slots

        for slot, function, arguments, _ in self._steps:
            if start[slot] is not None or slot in fetched:
                continue
            if all(start[argument] is not None for argument in arguments):
                _execute([(slot, function, arguments, ())], start)
            elif function is same:
                aliases[slot] = aliases.get(arguments[0], arguments[0])
            else:
                arguments = needed(arguments)
                steps.append((slot, function, arguments))
        outputs = needed(self._outputs)
        rows = _with_last_uses(steps, outputs)

        def run(fetch: Fetch) -> list[Any]:
            _execute(rows, values := [*start, fetch])
            return [values[slot] for slot in outputs]

        return run


def _fetch(key: Hashable, fetch: Fetch) -> Any:
    return fetch(key)


def _with_last_uses(steps: list[_Row], outputs: list[int]) -> list[_SpendingRow]:
    """Add the slots that each step is the last to use. Their values are then freed, so that little memory is in use."""
    needed, rows = set(outputs), []
    for slot, function, arguments in reversed(steps):
        rows.append((slot, function, arguments, tuple(set(arguments) - needed)))
        needed.update(arguments)
    return rows[::-1]


def _execute(rows: list[_SpendingRow], values: list[Any]) -> None:
    with np.errstate(all="ignore"):
        for slot, function, arguments, spent in rows:
            if values[slot] is None:
                values[slot] = function(*[values[argument] for argument in arguments])
            for argument in spent:
                values[argument] = None
