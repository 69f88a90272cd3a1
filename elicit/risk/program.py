"""A straight list of arithmetic steps, which runs alike on numbers and on numpy arrays."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from elicit.errors import Fault, InputError

Step = tuple[Callable[..., Any], Sequence[Hashable]]  # a function, and the keys of its arguments


@dataclass(frozen=True)
class Check:
    """A step that passes its value on if it lies from `low` to `high`. `message` has a `{}` for it."""

    place: str
    message: str
    low: float = 0.0
    high: float = 1.0
    slack: float = 1e-9

    def __call__(self, value: Any, strict: bool) -> Any:
        is_array = isinstance(value, np.ndarray)
        least, most = (value.min(), value.max()) if is_array else (value, value)
        if self.low <= least and most <= self.high:
            return value
        holds = (value >= self.low - self.slack) & (value <= self.high + self.slack)
        if strict and not np.all(holds):
            found = f"{value[~holds][0]:.7g} in some trials" if is_array else f"{value:.7g}"
            raise InputError(Fault(self.place, self.message.replace("{}", found)))
        return np.where(holds, np.clip(value, self.low, self.high), np.nan)[()]


STRICT = ("strict",)


class Program:
    """The steps that some outputs need, in order. `recipe` gives a key's step, or its fixed value."""

    def __init__(self, outputs: Sequence[Hashable], recipe: Callable[[Any], Step | float]) -> None:
        self.slots: dict[Hashable, int] = {STRICT: 0}
        self._start: list[Any] = [True]
        steps: list[tuple[int, Callable[..., Any], list[int]]] = []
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
        # An array is let go after its last use, so that the working set stays in the processor's cache.
        needed = set(self._outputs)
        self._steps = []
        for slot, function, arguments in reversed(steps):
            self._steps.append((slot, function, arguments, tuple(set(arguments) - needed)))
            needed.update(arguments)
        self._steps.reverse()

    def run(self, given: Mapping[Any, Any], *, strict: bool = True) -> list[Any]:
        """The outputs, with `given` in place of those steps. Unless `strict`, a failed check gives NaN."""
        values = self._start.copy()
        values[0] = strict
        for key, value in given.items():
            if key in self.slots:
                values[self.slots[key]] = value
        with np.errstate(all="ignore"):
            for slot, function, arguments, spent in self._steps:
                if values[slot] is None:
                    values[slot] = function(*[values[argument] for argument in arguments])
                for argument in spent:
                    values[argument] = None
        return [values[slot] for slot in self._outputs]
