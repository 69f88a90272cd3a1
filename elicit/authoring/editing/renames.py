"""Finding the inputs that have another name in a later version of a model, and are otherwise the same."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from elicit.authoring.editing import described, model_parts
from elicit.authoring.editing.content import Content, Place
from elicit.fields import Target


def renamed_inputs(versions: Sequence[Content]) -> dict[str, str]:
    """For each input of the first version that has been renamed, its name in the last one.

    A wrong match would give someone's answers to another input. So an input whose name, and also whose description
    or value, differs between two neighbouring versions counts as removed.
    """
    first = model_parts.inputs(versions[0])
    names = {name: name for name in first}
    for before, after in pairwise(versions):
        step = _renamed(before, after)
        # A name that a removed input has left behind may be given to another one.
        names = {
            name: step.get(now, now) for name, now in names.items() if now in step or now not in step.values()
        }
    last = model_parts.inputs(versions[-1])
    return {name: now for name, now in names.items() if now != name and now in last}


def _renamed(before: Content, after: Content) -> dict[str, str]:
    old, new = model_parts.inputs(before), model_parts.inputs(after)
    came = {name: _definition(after, new[name]) for name in new.keys() - old.keys()}
    found = {}
    for name in old.keys() - new.keys():
        place, definition = old[name], _definition(before, old[name])
        alike = [
            other
            for other, each in came.items()
            if each == definition and _takes_the_place(before, place, after, new[other])
        ]
        if len(alike) > 1:
            alike = [each for each in alike if _positions(after, new[each]) == _positions(before, place)]
        if len(alike) == 1:
            found[name] = alike[0]
    matched = list(found.values())
    return {name: other for name, other in found.items() if matched.count(other) == 1}


def _definition(content: Content, place: Place) -> dict[str, Any]:
    """What the model says of an input, apart from the names of other parts, which may have changed with it."""
    keys = described.keys_at(content, place[:-1])
    own = {
        key: value
        for key, value in content.entries(place[:-1]).items()
        if key in keys and not keys[key].entry and keys[key].refers_to in (None, Target.FORMULA)
    }
    return own | {place[-1]: content.get(place)}


def _takes_the_place(before: Content, old: Place, after: Content, new: Place) -> bool:
    """Whether each step to the two inputs is the same, or has left its table while the other has come."""
    return len(old) == len(new) and all(
        one == other or (one not in after.entries(new[:depth]) and other not in before.entries(old[:depth]))
        for depth, (one, other) in enumerate(zip(old, new, strict=True))
    )


def _positions(content: Content, place: Place) -> list[int]:
    return [list(content.entries(place[:depth])).index(place[depth]) for depth in range(2, len(place) - 1, 2)]
