"""What a key of a questionnaire or a model means. A schema says it once, with an `About` in the key's annotation.

The functions here follow a schema through the plain data of a file, which may have faults.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, ClassVar, Union, get_args, get_origin, get_type_hints

Path = tuple[Any, ...]  # the keys from the top of a file down to one value
Lookup = Callable[[Path], Any]  # the value at a path, or None


class Nature(StrEnum):
    """What a change to a key does to a study that is under way."""

    TEXT = "text"  # people read it, and it can be corrected
    STRUCTURE = "structure"  # it waits for the next round
    SETTING = "setting"  # it applies at once, to every round
    MODEL = "model"
    FILE = "file"  # a picture, a paper, a practice question, a translation or the organiser, which experts get at once


class Target(StrEnum):
    """What a key can name."""

    CONTEXT = "context"
    DIMENSION = "dimension"
    QUESTION = "question"  # as tier.id, or by its id alone within its tier
    OWN_QUESTION = "own question"  # a question of the tier that has the key
    INPUT = "input"  # a node or a parameter
    EVENT = "event"  # a node, a house event or a gate
    SUBJECT = "subject"  # an input, a gate or a sequence
    FORMULA = "formula"  # a formula, which may name any input, gate or metric
    FORK = "fork"
    BRANCH = "branch"
    EVENT_TREE = "event tree"
    SCENARIO = "scenario"
    METRIC = "metric"
    COST = "cost"


@dataclass(frozen=True)
class About:
    """The meaning of one key.

    `label` and `help` are shown in the editor and in a workbook. The value names a `refers_to`. If the value is a
    table, its own keys name a `keys_refer_to`. With `by_context`, the value may be a table whose keys are contexts.
    """

    label: str
    help: str = ""
    nature: Nature = Nature.STRUCTURE
    translated: bool = False
    by_context: bool = False
    refers_to: Target | None = None
    keys_refer_to: Target | None = None
    by_kind: bool = False  # it applies only to the kinds of question that ask for it
    rare: bool = False  # most entries do without it, so the editor keeps it out of the way
    share: bool = False  # it may be typed as a percentage
    sparse: bool = False  # a table that may leave entries out, so that adding one changes no structure
    # Other words, for the places where `label` and `help` do not fit.
    in_sheet: str = ""  # the help in a workbook, which may have to say how the value is written in a cell
    in_editor: str = ""  # the label in the editor, if a workbook has another heading
    in_changes: str = ""  # what a list of changes calls it
    in_translation: str = ""  # where a translator is told that it stands. {} is the place around it
    entry: str = ""  # what one entry of a section is called
    headings: tuple[str, str] | None = None  # of the keys and the values of a table in the editor

    @property
    def editor_label(self) -> str:
        return self.in_editor or self.label


@dataclass(frozen=True)
class Variants:
    """In `Annotated`: the class of a value depends on the value, as that of a wording depends on its kind."""

    choose: Callable[[Any], type]


@dataclass(frozen=True)
class Step:
    """One step of a path. It is a key of the schema, or else an entry of the table or the list under that key."""

    about: About
    hint: Any
    is_entry: bool = False


@cache
def hints_of(schema: Any) -> dict[str, Any]:
    """The annotation of each key of a schema's class."""
    return {
        name.removesuffix("_"): hint
        for name, hint in get_type_hints(schema, include_extras=True).items()
        if not name.startswith("_") and get_origin(hint) is not ClassVar
    }


@cache
def fields_of(schema: Any) -> dict[str, About]:
    """Each key of a schema's class. A key that nobody has described counts as structure."""
    return {key: marked(hint, About) or undescribed(key) for key, hint in hints_of(schema).items()}


def undescribed(key: object) -> About:
    return About(str(key).replace("_", " ").capitalize())


def marked(hint: Any, mark: type) -> Any:
    """The outermost mark of this class in an annotation, apart from those of its items."""
    own = [each for each in getattr(hint, "__metadata__", ()) if isinstance(each, mark)]
    if own or get_origin(hint) not in (Annotated, Union, UnionType):
        return own[-1] if own else None
    return next(filter(None, (marked(each, mark) for each in get_args(hint))), None)


def alternatives(hint: Any) -> list[Any]:
    """The types that a value may have, without their annotations and without None."""
    if get_origin(hint) is Annotated:
        return alternatives(get_args(hint)[0])
    if get_origin(hint) in (Union, UnionType):
        return [each for part in get_args(hint) for each in alternatives(part)]
    return [] if hint is NoneType else [hint]


def schema_in(hint: Any, value: Any = None) -> Any:
    """The class whose keys a value has, or None if it is no group of keys."""
    if variants := marked(hint, Variants):
        return variants.choose(value)
    return next((each for each in alternatives(hint) if isinstance(each, type) and hints_of(each)), None)


def item_of(hint: Any) -> Any:
    """The annotation of the entries of a table or a list."""
    return next((get_args(each)[-1] for each in alternatives(hint) if get_origin(each) in (dict, list)), Any)


def steps_along(schema: Any, path: Path, lookup: Lookup) -> list[Step]:
    """What each step of a path is."""
    steps = [Step(About(""), schema)]
    for depth, key in enumerate(path):
        last = steps[-1]
        if group := schema_in(last.hint, lookup(path[:depth])):
            steps.append(Step(fields_of(group).get(key) or undescribed(key), hints_of(group).get(key, Any)))
        else:
            steps.append(Step(last.about, item_of(last.hint), is_entry=True))
    return steps[1:]


def keys_in(hint: Any, lookup: Lookup, path: Path = ()) -> Iterator[tuple[Path, About]]:
    """Every key of the schema that has a value, however deep."""
    value = lookup(path)
    if group := schema_in(hint, value):
        for key, about in fields_of(group).items():
            if lookup((*path, key)) is not None:
                yield (*path, key), about
                yield from keys_in(hints_of(group)[key], lookup, (*path, key))
    elif isinstance(value, Mapping | list) and (item := item_of(hint)) is not Any:
        for name in value if isinstance(value, Mapping) else range(len(value)):
            yield from keys_in(item, lookup, (*path, name))
