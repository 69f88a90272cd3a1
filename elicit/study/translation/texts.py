"""The one list of the texts that experts read in a study's file."""

from collections.abc import Callable
from typing import Any, TypeVar

from pydantic import BaseModel

from elicit.languages.language import key_of
from elicit.study import schema
from elicit.study.kinds import KINDS
from elicit.study.wording import Paper, Wording, title_from

Shape = TypeVar("Shape", bound=BaseModel)
Change = Callable[[str, str], str]  # from a text and its place, in words, to the text that replaces it


def _with(shape: Shape, **changes: Any) -> Shape:
    """Unlike `model_copy`, this does not count the changed keys as written."""
    return type(shape).model_construct(set(shape.model_fields_set), **{**dict(shape), **changes})


def _changed(shape: Shape, change: Change, place: str, *keys: str, **others: Any) -> Shape:
    texts = {key: change(text, f"{place}: {key}") for key in keys if (text := getattr(shape, key))}
    return _with(shape, **texts, **others)


def _papers(papers: list[Paper], change: Change, place: str) -> list[Paper]:
    return [_changed(each, change, f"{place}, a paper", "title") for each in papers]


def _wording(wording: Wording, name: str, change: Change, tier: str) -> Wording:
    titled = _with(wording, title=wording.title or title_from(name))
    place = f"{tier}, {titled.title}"
    made = _changed(titled, change, place, "title", "premise", "text", "explanation", "unit")
    labels = {
        key: {
            each: label and change(label, f"{place}: {key}") for each, label in getattr(wording, key).items()
        }
        for key in ("options", "points")
        if hasattr(wording, key)
    }
    return _with(made, papers=_papers(wording.papers, change, place), **labels)


def _tier(tier: schema.Tier, name: str, change: Change) -> schema.Tier:
    place = tier.title or title_from(name)
    asked = [each for each in tier.questions if tier.ask is None or each in tier.ask]
    if not asked:
        return tier
    return _with(
        _changed(_with(tier, title=place), change, place, "title", "background", "premise"),
        papers=_papers(tier.papers, change, place),
        conditions={key: text and change(text, f"{place}: premise") for key, text in tier.conditions.items()},
        questions=tier.questions
        | {each: _wording(tier.questions[each], each, change, place) for each in asked},
    )


def with_texts(file: schema.File, change: Change) -> schema.File:
    """The file with each text replaced. The choices about an expert's background stay, since they are stored."""
    return _with(
        _changed(file, change, "Study", "title", "organiser", "contact", "consent", "instructions", "credit"),
        background={
            name: _changed(each, change, "About you", "label") for name, each in file.background.items()
        },
        system=_with(
            _changed(file.system, change, "The system", "title", "text"),
            pictures=[_changed(each, change, "A picture", "caption") for each in file.system.pictures],
        ),
        example=_changed(file.example, change, "The worked example", "premise", "text", "reasoning"),
        papers=_papers(file.papers, change, "Study"),
        practice={
            name: _changed(each, change, "Practice", "premise", "text", "explanation", "unit", "reasoning")
            for name, each in file.practice.items()
        },
        contexts={name: change(label, "A context") for name, label in file.contexts.items()},
        tiers={name: _tier(tier, name, change) for name, tier in file.tiers.items()},
    )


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
