"""The fields of a question's kind. They follow from the kind's own keys and their types, so a new kind has them too."""

from collections.abc import Callable
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import streamlit as st
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from elicit.authoring.editing import questions, typed
from elicit.authoring.editing.content import QUESTIONNAIRE, Content, Place
from elicit.authoring.editing.places import label_of
from elicit.study.kinds import KINDS
from elicit.web import widgets
from elicit.web.staff.editor import grids
from elicit.web.staff.editor.fields import Editor
from elicit.web.staff.editor.grids import Column

# These stand under "More", since most questions do without them.
RARE_KEYS = ("at_most", "compare_with", "anchor", "true_value")
_TITLES = {
    "frequency": "A count: in how many of 100 cases",
    "rate": "A rate: how many times in a period",
    "quantity": "One number, in a unit",
    "range": "Lowest, best and highest",
    "quantiles": "Quantiles",
    "interval": "An interval, with the expert's confidence",
    "shares": "Shares that add up",
    "ranking": "A ranking",
    "rating": "A rating on a scale",
}
_HELP = {
    "out_of": "For a count, this is the number of cases. For a rate, it is the size of the exposure: write "
    "1000 for 1,000 station-years.",
    "unit": "For a rate, give the unit of the exposure, such as station-years. A range with no unit is a "
    "count of cases.",
    "scale": "Choose log for a number that spans orders of magnitude.",
    "percentiles": "Separate them with semicolons, as in 5; 50; 95.",
    "points": "Give at least the first and the last point of the scale. A label is optional.",
    "values": "Give the number that each point stands for. A rating can feed the model only if it has "
    "these numbers.",
    "consensus": "This rule is optional. There is consensus if more than the given share of the panel "
    "chooses the given point or a higher one.",
    "anchor": "Write it as an expert would write an answer. Experts see it only if you switch that on "
    'under "Texts".',
    "true_value": "Only a seed question has a true value. Write it as an expert would write an answer. "
    "Experts never see it.",
}
_HEADINGS = {"options": ("Short name", "Option"), "points": ("Point", "Label"), "values": ("Point", "Value")}
_READERS: dict[Any, Callable[[str], Any]] = {
    int: typed.read_whole,
    float: typed.read_number,
    list: typed.read_numbers,
}


def titles() -> dict[str, str]:
    return {name: _TITLES.get(name, label_of(name)) for name in KINDS}


def keys_shown(editor: Editor, place: Place) -> list[str]:
    """A key that does not apply keeps its field for as long as it has a value, so that it can be cleared."""
    left = questions.keys_of_any_kind().intersection(editor.content.entries(place))
    return list(dict.fromkeys([*questions.keys_of_kind(editor.content, place), *sorted(left)]))


def show(editor: Editor, place: Place, keys: list[str]) -> None:
    known = {key: info for kind in KINDS.values() for key, info in kind.wording.model_fields.items()}
    _fields(editor, place, {key: known[key] for key in keys})


def _fields(editor: Editor, place: Place, keys: dict[str, FieldInfo]) -> None:
    def is_table(key: str) -> bool:
        kind = _bare(keys[key].annotation)
        return (
            isinstance(editor.content.get((*place, key)), dict) or get_origin(kind) is dict or _is_group(kind)
        )

    small = [key for key in keys if not is_table(key)]
    for start in range(0, len(small), 2):
        for column, key in zip(st.columns(2), small[start : start + 2], strict=False):
            with column:
                _field(editor, (*place, key), keys[key])
    for key in filter(is_table, keys):
        widgets.text(label_of(key), "strong")
        widgets.text(_HELP.get(key, ""), "quiet")
        kind = _bare(keys[key].annotation)
        if _is_group(kind):
            _fields(editor, (*place, key), kind.model_fields)
            continue
        names, values = map(_bare, get_args(kind) or (str, kind))
        heading, second = _HEADINGS.get(key, ("Context", label_of(key)))
        grids.entries(
            editor,
            (*place, key),
            [Column(second, read=typed.read_text if values is str else typed.read_number)],
            heading=heading,
            name_of=typed.read_point if names is int else None if key == "options" else str,
            rename=questions.rename_option if key == "options" else None,
        )


def _field(editor: Editor, place: Place, info: FieldInfo) -> None:
    kind, key = _bare(info.annotation), place[-1]
    default = None if info.is_required() else info.get_default(call_default_factory=True)
    label, given, help_ = label_of(key), editor.content.get(place), _HELP.get(key)

    def put(content: Content, value: Any) -> None:
        content.put(place, value)
        content.put(place[:-1], content.entries(place[:-1]) or None)  # remove the group if it is now empty

    if get_origin(kind) is Literal:
        editor.choice(
            place,
            label,
            {each: each.replace("_", " ") for each in get_args(kind)},
            lambda content, value: put(content, None if value == default else value),
            current=given or default,
            help=help_,
        )
        return
    read = _READERS.get(get_origin(kind) or kind, typed.read_text)
    usual = editor.content.get((*QUESTIONNAIRE, key), 100) if key == "out_of" else default
    editor.entry(
        place,
        label,
        typed.show(given),
        lambda content, text: put(content, read(text)),
        placeholder=typed.show(usual),
        help=help_,
    )


def _bare(annotation: Any) -> Any:
    """The type without its annotations. For a union, this is its first member."""
    while get_origin(annotation) in (Annotated, Union, UnionType):
        annotation = get_args(annotation)[0]
    return annotation


def _is_group(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, BaseModel)
