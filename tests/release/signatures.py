"""The signatures of everything public, and the ways in which later ones can break a call.

This file imports nothing else from the tests, so it can also record a release from a copy of its commit:
`PYTHONPATH=COPY python tests/release/signatures.py`.
"""

import inspect
import json
from importlib import import_module
from inspect import Parameter
from pathlib import Path

FOLDER = Path(__file__).with_name("recorded_signatures")
PACKAGES = ("elicit", "elicit.stats", "elicit.risk")
BY_PLACE = ("positional only", "positional or keyword", "var positional")
OPEN_ENDED = {"var positional": "*", "var keyword": "**"}  # no call can use their names
INHERITED = ["*: var positional, optional"]  # Python's own constructors differ between its versions


def arguments_of(function):
    """Each argument in its order, as "name: kind, required" or "name: kind, optional"."""
    found = []
    for each in inspect.signature(function).parameters.values():
        kind = each.kind.name.lower().replace("_", " ")
        is_required = each.default is Parameter.empty and kind not in OPEN_ENDED
        found.append(
            f"{OPEN_ENDED.get(kind, each.name)}: {kind}, {'required' if is_required else 'optional'}"
        )
    return found


def members_of(name, owner):
    """A class's own constructor and methods, and, with no arguments, its properties and an enumeration's members."""
    own = [base for base in owner.__mro__ if base.__module__.partition(".")[0] == "elicit"]
    defined = {member for base in own for member in vars(base)}
    found = {name: arguments_of(owner) if "__init__" in defined or issubclass(owner, tuple) else INHERITED}
    for member in sorted(defined):
        if member.startswith("_") or not hasattr(owner, member):
            continue
        value = getattr(owner, member)
        if inspect.isfunction(value) or inspect.ismethod(value):
            found[f"{name}.{member}"] = arguments_of(value)
        elif inspect.isdatadescriptor(value) or inspect.ismethoddescriptor(value) or isinstance(value, owner):
            found[f"{name}.{member}"] = None
    return found


def signatures():
    found = {}
    for package in map(import_module, PACKAGES):
        for word in package.__all__:
            name, thing = f"{package.__name__}.{word}", getattr(package, word)
            if inspect.isclass(thing):
                found |= members_of(name, thing)
            else:
                found[name] = arguments_of(thing) if callable(thing) else None
    return found


def breaks(released, current):
    """Each way in which a call that worked with `released` can fail, or mean something else, with `current`."""
    for name, before in released.items():
        if name not in current:
            yield f"{name} is gone"
        elif before is not None and current[name] is None:
            yield f"{name} cannot be called"
        elif before is not None:
            yield from (f"{name}: {each}" for each in _argument_breaks(_read(before), _read(current[name])))


def _read(arguments):
    return {name: tuple(rest.split(", ")) for name, rest in (each.split(": ") for each in arguments)}


def _argument_breaks(before, now):
    for place, (name, (kind, _)) in enumerate(before.items()):
        if name not in now:
            yield f"{name} is gone"
        elif now[name][0] != kind and now[name][0] != "positional or keyword":
            yield f"{name} is now {now[name][0]}"
        elif kind in BY_PLACE and list(now).index(name) != place:
            yield f"{name} has moved"
    for name, (_, need) in now.items():
        if need == "required" and (name not in before or before[name][1] != "required"):
            yield f"{name} is now required"


def file_of(version):
    return FOLDER / f"{version}.json"


def record_signatures():
    with file_of(import_module("elicit").__version__).open(
        "x", encoding="utf-8"
    ) as stream:  # a release's record is written once
        stream.write(json.dumps(signatures(), indent=1) + "\n")


if __name__ == "__main__":
    record_signatures()
