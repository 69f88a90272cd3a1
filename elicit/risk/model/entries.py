"""What the entries of a model's elements have in common.

A key typed `Any` may hold a table by context, which `scope` reads.
"""

from functools import partial
from typing import Annotated, Any, Protocol

from elicit.errors import Code, quote, suggest
from elicit.fields import About, Nature, Target, fields_of
from elicit.risk.model.scope import Context, Scope
from elicit.risk.model.structure import CLASSES, Input
from elicit.shapes import Before, Limits, Shape
from elicit.tables.sheets.columns import Form, InSheet
from elicit.yamlfile import KeyPath

A_VALUE = (
    "A number, a formula such as 1 - exp(-rate * hours), or a distribution such as beta(alpha=2, beta=8)."
)

about = partial(About, nature=Nature.MODEL)
about_value = partial(about, by_context=True, refers_to=Target.FORMULA)
RARE = InSheet(rare=True)


def short_for(key: str) -> Before:
    """Lets `name: 3` stand for `name: {key: 3}`."""
    return Before(lambda given: given if isinstance(given, dict) else {key: given})


Names = Annotated[list[str], Before(lambda given: [given] if isinstance(given, str) else given)]
Number = Annotated[float, Limits(strict=True, allow_inf_nan=False)]
Positive = Annotated[Number, Limits(gt=0)]
Years = Annotated[int, Limits(strict=True, ge=1, le=1000)]
Per = Annotated[
    Names,
    about(
        "For each",
        "Repeats it for each value of these dimensions.",
        in_editor="Differs by",
        refers_to=Target.DIMENSION,
    ),
    InSheet(
        advice='Repeats it for each value of these dimensions, from the sheet "Model contexts".',
        offers_from="Model contexts",
        also=("per",),
    ),
]
Unit = Annotated[
    str,
    about(
        "Unit", "Such as per year, or people. Answers are converted to it, but a formula converts nothing."
    ),
]
PlainNames = Annotated[
    bool,
    about("Plain names", "Write yes if the names in this tree do not start with the tree's name."),
    RARE,
]
Confidence = Annotated[
    Any,
    about(
        "Confidence",
        "How uncertain the value is in a simulation. Leave it empty to use the confidence of its source.",
        by_context=True,
    ),
    InSheet(form=Form.NAME, choices={word: word for word in ("low", "medium", "high", "none")}, rare=True),
]


class Entry(Shape):
    label: Annotated[
        str,
        about("Description", "What it is, in words. Results show it."),
        InSheet(also=("label",), width=32),
    ] = ""


class Sourced(Entry):
    source: Annotated[
        Any,
        about(
            "Source",
            "Where the value is from. In a study, each input whose source is expert needs a question.",
            by_context=True,
        ),
        InSheet(form=Form.NAME, offers_from="Sources"),
    ] = ""
    status: Annotated[
        Any,
        about("Status", "Whether the value is inferred, fitted or invented.", by_context=True),
        InSheet(form=Form.NAME, offers=("inferred", "fitted", "invented"), rare=True),
    ] = ""
    note: Annotated[
        Any,
        about("Note", "How the value was reached.", by_context=True),
        InSheet(also=("notes",), widest=70),
    ] = ""


# The keys that say where a value is from. The `Input` that is made from an entry keeps them.
ORIGIN = tuple(key for key, each in fields_of(Sourced).items() if each.by_context and hasattr(Input, key))


def origin(entry: Sourced, context: Context, path: KeyPath, scope: Scope) -> dict[str, Any]:
    """What an entry says of its value in one context."""
    return {key: scope.text(getattr(entry, key), context, (*path, key)) for key in ORIGIN}


def confidence_of(
    given: Any, source: str, has_own: bool, context: Context, path: KeyPath, scope: Scope
) -> str:
    """The class that an input is `given`, or else that of its source, unless it `has_own` distribution or formula."""
    usual = "none" if has_own else scope.sections["confidence"].get(source, "none")
    confidence = scope.text(given, context, (*path, "confidence")) or usual
    if confidence not in CLASSES:
        message = f"{quote(confidence)} is not a confidence class. {suggest(confidence, CLASSES)}"
        raise scope.error((*path, "confidence"), message, Code.UNKNOWN_NAME)
    return confidence


class Tree(Protocol):
    """What the parts of a tree take from it."""

    per: list[str]
    plain_names: bool


def kind_in(tier: str, tree: Tree, word: str) -> str:
    return word if tree.plain_names else f"{tier}.{word}"
