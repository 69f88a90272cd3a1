"""What a key of a questionnaire or a model means. A schema says it once, with an `About` in the key's annotation."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from typing import Any, get_type_hints


class Nature(StrEnum):
    """What a change to a key does to a study that is under way."""

    TEXT = "text"  # experts read it, and it can be corrected
    STRUCTURE = "structure"  # it waits for the next round
    SETTING = "setting"  # it applies at once, to every round
    MODEL = "model"
    FILE = "file"  # a picture, a paper, a practice question, a translation or the organiser, which experts get at once


class Target(StrEnum):
    """What a key can name."""

    CONTEXT = "context"
    DIMENSION = "dimension"
    QUESTION = "question"
    INPUT = "input"  # a node or a parameter
    EVENT = "event"  # a node, a house event or a gate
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
    table, its own keys name a `keys_refer_to`.
    """

    label: str
    help: str = ""
    nature: Nature = Nature.STRUCTURE
    translated: bool = False
    by_context: bool = False
    refers_to: Target | None = None
    keys_refer_to: Target | None = None


@cache
def fields_of(schema: Any) -> dict[str, About]:
    """Each key of a schema's class. A key that nobody has described counts as structure."""
    found = {}
    for name, hint in get_type_hints(schema, include_extras=True).items():
        if name.startswith(("_", "model_")):
            continue
        key = name.removesuffix("_")
        described = [each for each in getattr(hint, "__metadata__", ()) if isinstance(each, About)]
        found[key] = described[-1] if described else About(key.replace("_", " ").capitalize())
    return found
