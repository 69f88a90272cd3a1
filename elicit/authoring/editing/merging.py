"""Joining two sets of changes to the same draft, place by place."""

import json
from dataclasses import dataclass
from typing import Any

from elicit.authoring.editing.content import Place

_ABSENT = object()


@dataclass(frozen=True)
class Merged:
    """At each of the `clashes`, both sides made a change, and the two differ. `data` has the first side's."""

    data: dict[str, Any]
    clashes: list[Place]


def merge(base: dict[str, Any], first: dict[str, Any], second: dict[str, Any]) -> Merged:
    clashes: list[Place] = []
    data = _merged(base, first, second, (), clashes)
    sides = (base, first, second)
    if any("open_psa" in each for each in sides):
        # A model and the files that it was read from belong together, so both come from one side.
        was, one, other = ([each.get("model"), each.get("open_psa")] for each in sides)
        clashes = [place for place in clashes if place[:1] not in (("model",), ("open_psa",))]
        model, files = _merged(was, one, other, ("model",), clashes)
        data = {
            key: value
            for key, value in (data | {"model": model, "open_psa": files}).items()
            if value is not None
        }
    return Merged(dict(sorted(data.items())), clashes)


def _same(one: Any, other: Any) -> bool:
    """The order of the entries counts, since it is that of the questions."""
    return bool(one == other) and (one is _ABSENT or json.dumps(one) == json.dumps(other))


def _merged(base: Any, first: Any, second: Any, place: Place, clashes: list[Place]) -> Any:
    if _same(base, second) or _same(first, second):
        return first
    if _same(base, first):
        return second
    # Both sides may begin a section, such as the parameters. Deeper down, two new entries with one name clash.
    base = {} if base is _ABSENT and len(place) <= 2 and place != ("model",) else base
    if not all(isinstance(each, dict) for each in (base, first, second)):
        clashes.append(place)
        return first
    merged = {
        key: _merged(
            base.get(key, _ABSENT), first.get(key, _ABSENT), second.get(key, _ABSENT), (*place, key), clashes
        )
        for key in _order(list(base), list(first), list(second), place, clashes)
    }
    return {key: value for key, value in merged.items() if value is not _ABSENT}


def _order(
    base: list[str], first: list[str], second: list[str], place: Place, clashes: list[Place]
) -> list[str]:
    shared = set(base) & set(first) & set(second)
    was, one, other = ([key for key in each if key in shared] for each in (base, first, second))
    if was != one != other != was:
        clashes.append(place)
    order, follower = (list(second), first) if one == was else (list(first), second)
    for index, key in enumerate(follower):
        if key not in order:
            order.insert(order.index(follower[index - 1]) + 1 if index else 0, key)
    return order


def differences(before: Any, after: Any, place: Place = ()) -> list[Place]:
    """The places at which two drafts differ."""
    if _same(before, after):
        return []
    if not (isinstance(before, dict) and isinstance(after, dict)):
        return [place]
    return [
        each
        for key in {**before, **after}
        for each in differences(before.get(key, _ABSENT), after.get(key, _ABSENT), (*place, key))
    ] or [place]
