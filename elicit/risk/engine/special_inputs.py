"""The steps for inputs that have no value yet, and for those whose distribution follows a formula."""

from collections.abc import Hashable, Iterator
from functools import partial

from elicit.risk.engine.program import LARGEST, STRICT, Check, Step, Unset
from elicit.risk.model.deviates import NOT_DRAWN, at_level, level_name
from elicit.risk.model.structure import Node, Parameter, Structure


def special_steps(structure: Structure) -> Iterator[tuple[Hashable, Step]]:
    parts: dict[str, Parameter | Node] = {**structure.parameters, **structure.nodes}
    for name, part in parts.items():
        if part.unset:
            yield name, (Unset(name, part.place), ())
        elif deviate := part.deviate():
            family, numbers = deviate
            is_node = isinstance(part, Node)
            message = f"The mean of {name} comes to {{}}. Check the numbers of its {family} distribution."
            check = Check(part.place, message) if is_node else Check(part.place, message, -LARGEST, LARGEST)
            yield name, (check, (("deviate", name), STRICT))
            yield ("deviate", name), (partial(at_level, family, is_node), (level_name(name), *numbers))
            yield level_name(name), (float, (NOT_DRAWN,))
