"""The texts that experts read in a study's file. They are those that its schema marks as translated."""

from collections.abc import Callable
from typing import Any, TypeVar

from pydantic import BaseModel

from elicit.fields import About, fields_of
from elicit.languages.language import key_of
from elicit.study import schema
from elicit.study.kinds import KINDS
from elicit.study.wording import Wording, title_from

Shape = TypeVar("Shape", bound=BaseModel)
Titled = TypeVar("Titled", schema.Tier, Wording)
Change = Callable[[str, str], str]  # from a text and its place, in words, to the text that replaces it

# A translator gets the texts in the order in which experts read them.
_READ_FIRST = ("title", "organiser", "contact", "consent", "instructions", "background", "premise")


def _with(shape: Shape, **changes: Any) -> Shape:
    """Unlike `model_copy`, this does not count the changed keys as written."""
    return type(shape).model_construct(set(shape.model_fields_set), **{**dict(shape), **changes})


def _changed(shape: Shape, change: Change, place: str) -> Shape:
    described, values = fields_of(type(shape)), dict(shape)
    first = [key for key in (*_READ_FIRST, *values) if isinstance(values.get(key), str)]
    changes = {}
    for key in dict.fromkeys([*first, *values]):
        value = values[key]
        if isinstance(shape, schema.Tier) and key == "questions":
            changes[key] = value | {
                name: _titled(value[name], name, change, f"{place}, ") for name in _asked(shape)
            }
        else:
            changes[key] = _value(value, key, described[key], change, place)
    return _with(shape, **changes)


def _value(value: Any, key: str, about: About, change: Change, place: str) -> Any:
    """The value of a key, or one of its entries. `place` is that of the group that has the key."""
    if isinstance(value, dict):
        return {
            name: _tier(each, name, change)
            if isinstance(each, schema.Tier)
            else _value(each, key, about, change, place)
            for name, each in value.items()
        }
    if isinstance(value, list):
        return [_value(each, key, about, change, place) for each in value]
    if isinstance(value, BaseModel):
        return _changed(value, change, about.in_translation.format(place) or about.label)
    if about.translated and isinstance(value, str) and value:
        return change(value, about.in_translation.format(place) or f"{place}: {key}")
    return value


def _asked(tier: schema.Tier) -> list[str]:
    return [name for name in tier.questions if tier.ask is None or name in tier.ask]


def _tier(tier: schema.Tier, name: str, change: Change) -> schema.Tier:
    return _titled(tier, name, change) if _asked(tier) else tier


def _titled(shape: Titled, name: str, change: Change, within: str = "") -> Titled:
    """With no title, experts read one that is made from the id. So that is translated too."""
    title = shape.title or title_from(name)
    return _changed(_with(shape, title=title), change, f"{within}{title}")


def with_texts(file: schema.File, change: Change) -> schema.File:
    """The file with each text replaced. The choices about an expert's background stay, since they are stored."""
    return _changed(file, change, "Study")


def texts_of(file: schema.File) -> dict[str, tuple[str, str]]:
    """By its key, each text with the first place that has it."""
    found: dict[str, tuple[str, str]] = {}

    def note(text: str, place: str) -> str:
        found.setdefault(key_of(text), (text, place))
        return text

    with_texts(file, note)
    for detail in file.background.values():
        for choice in detail.choices:
            note(choice, f"{detail.label}: a choice")
    return found


def with_sound_labels(translated: schema.File, original: schema.File) -> schema.File:
    """A question whose translated labels could be taken for each other keeps its original wording."""

    def sound(tier: str, name: str, wording: Wording) -> Wording:
        return (
            original.tiers[tier].questions[name]
            if any(KINDS[wording.kind].wording_faults(wording))
            else wording
        )

    tiers = {
        tier: _with(each, questions={name: sound(tier, name, one) for name, one in each.questions.items()})
        for tier, each in translated.tiers.items()
    }
    return _with(translated, tiers=tiers)


# The schema's defaults, which the catalogue translates.
DEFAULTS = frozenset(texts_of(schema.File(format=schema.FORMAT, title="-", tiers={}))) - {"-"}
