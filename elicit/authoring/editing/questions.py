"""Changes to a draft's tiers, questions and contexts."""

import re
from functools import partial
from typing import Any

from elicit.authoring.editing import described, model_parts, renaming, typed
from elicit.authoring.editing.content import (
    MODEL,
    QUESTIONNAIRE,
    TIERS,
    Content,
    Line,
    Place,
    checked_name,
    moved,
    name_from,
    new_name,
)
from elicit.errors import Code, ElicitError, quote
from elicit.fields import Target
from elicit.study.kinds import KINDS
from elicit.study.kinds.kind import Feeds, Kind
from elicit.study.question import Question
from elicit.study.wording import COMMON_KEYS, NOTHING


def outline(content: Content) -> list[Line]:
    lines = []
    for name in content.entries(TIERS):
        tier = (*TIERS, name)
        lines.append(Line(tier, 0, content.label(tier)))
        asked, written = asked_in(content, tier), content.entries((*tier, "questions"))
        for each in dict.fromkeys([*asked, *written]):
            place = (*tier, "questions", each)
            lines.append(Line(place, 1, content.label(place), "" if each in asked else "not asked"))
    return lines


def asked_in(content: Content, tier: Place) -> list[str]:
    written = content.entries((*tier, "questions"))
    listed = written if content.get((*tier, "ask")) is None else content.names((*tier, "ask"))
    return [name for name in listed if name in written]


def id_of(place: Place) -> str:
    """The id of the tier or the wording at this place."""
    return ".".join(place[2::2])


def _filed(content: Content) -> set[str]:
    return {name.partition("@")[0] for name in content.asked}


def has_been_asked(content: Content, place: Place) -> bool:
    return any(f"{name}.".startswith(f"{id_of(place)}.") for name in _filed(content))


def taken_beside(content: Content, place: Place) -> set[str]:
    """Answers stay filed under a name after its question is removed, so that name is never used again."""
    pairs = [name.split(".", 1) for name in _filed(content)]
    filed = {tier if len(place) == 3 else name for tier, name in pairs if len(place) == 3 or tier == place[2]}
    return {*content.entries(place[:-1]), *filed}


def add_tier(content: Content, title: str, premise: str = "") -> Place:
    place = (*TIERS, new_name("", title, taken_beside(content, (*TIERS, ""))))
    content.put(place, {"questions": {}})
    content.put((*place, "title"), typed.read_text(title))
    content.put((*place, "premise"), typed.read_text(premise))
    return place


def add_question(content: Content, tier: Place, wording: dict[str, Any], name: str = "") -> Place:
    if not wording.get("text"):
        raise ElicitError("The question is empty. Write it first.", code=Code.MISSING)
    taken = taken_beside(content, (*tier, "questions", ""))
    name = name if name and name not in taken else name_from(name or wording["text"], taken)
    content.put((*tier, "questions", name), wording)
    if content.get((*tier, "ask")) is not None:
        content.put((*tier, "ask"), [*content.names((*tier, "ask")), name])
    return (*tier, "questions", name)


def duplicate(content: Content, place: Place) -> Place:
    """The copy feeds nothing yet, since an input takes only one question."""
    wording = {key: value for key, value in content.copy().entries(place).items() if key != "feeds"}
    copy = add_question(content, place[:3], wording, place[-1])
    if place[-1] in (order := asked_in(content, place[:3])):
        move(content, copy, order.index(place[-1]) + 2 - len(order))
    return copy


def set_asked(content: Content, place: Place, *, asked: bool) -> None:
    others = [name for name in asked_in(content, place[:3]) if name != place[-1]]
    content.put((*place[:3], "ask"), [*others, place[-1]] if asked else others)


def move(content: Content, place: Place, steps: int) -> None:
    ask = (*place[:3], "ask")
    if len(place) > 3 and place[-1] in content.names(ask):
        content.put(ask, moved(content.names(ask), place[-1], steps))
    else:
        content.move(place, steps)


def remove(content: Content, place: Place) -> Place:
    if len(place) > 3 and content.get((*place[:3], "ask")) is not None:
        set_asked(content, place, asked=False)
    content.put(place, None)
    return place[:3]


def rename(content: Content, place: Place, name: str) -> Place:
    if name.strip() == place[-1]:
        return place
    return _refile(content, place, (*place[:-1], checked_name(name, taken_beside(content, place))))


def move_to_tier(content: Content, place: Place, tier: str) -> Place:
    taken = taken_beside(content, (*TIERS, tier, "questions", ""))
    name = name_from(place[-1], taken) if place[-1] in taken else place[-1]
    return _refile(content, place, (*TIERS, tier, "questions", name))


def _refile(content: Content, place: Place, target: Place) -> Place:
    """Give a tier or a wording another id, and follow it wherever a question is named."""
    if has_been_asked(content, place):
        raise ElicitError(
            f"{quote(content.label(place))} has been asked, and its answers are filed under its tier and "
            "its short name. So neither can change. You can still change its title and its text.",
            code=Code.CONFLICT,
        )
    old, new = id_of(place), id_of(target)
    if old in content.given:
        raise ElicitError(
            f"{quote(content.label(place))} keeps its short name, since experts have been given this tier under "
            '"Panel". You can change its title.',
            code=Code.CONFLICT,
        )

    def followed(reference: str, tier: str = "") -> str:
        full = reference if "." in reference.partition("@")[0] or not tier else f"{tier}.{reference}"
        return new + full[len(old) :] if re.match(rf"{re.escape(old)}($|[.@])", full) else full

    def from_tier(holder: Place, reference: str) -> str:
        """A short reference stays short for as long as both ends are in one tier."""
        full, home = followed(reference, holder[2]), followed(id_of(holder)).partition(".")[0]
        return full if "." in reference else full.removeprefix(f"{home}.")

    for at in described.naming(content, Target.QUESTION):
        if isinstance(number := content.get(at), int):  # an id of digits, as YAML reads it
            content.put(at, str(number))
        renaming.rewrite(content, at, partial(from_tier, at[:-1][:5]) if at[:2] == TIERS else followed)
    if place[:-1] == target[:-1]:
        for at in described.naming(content, Target.OWN_QUESTION):
            if len(place) > 3 and at[:3] == place[:3]:
                renaming.rewrite(content, at, lambda name: target[-1] if name == place[-1] else name)
        if len(place) > 3:
            in_index = renaming.in_formulas(lambda name: target[-1] if name == place[-1] else name)
            renaming.rewrite(content, (*place[:3], "index"), in_index)
        return content.rekey(place, target[-1])
    written = content.entries(place)
    # The question would otherwise be read under another tier's premise, or under none.
    premise = content.get((*place[:3], "premise"))
    if premise and premise != content.get((*target[:3], "premise")) and _kind(content, place).needs_premise:
        written.setdefault("premise", premise)
    remove(content, place)
    return add_question(content, target[:3], written, target[-1])


def _kind(content: Content, place: Place) -> Kind:
    return KINDS.get(content.get((*place, "kind"), "frequency"), KINDS["frequency"])


def keys_of_kind(content: Content, place: Place) -> list[str]:
    """The keys that this wording's kind takes, in the order of its class."""
    kind = _kind(content, place)
    keys = kind.keys(kind.wording.model_construct(text="", unit=content.get((*place, "unit"), "")))
    return [key for key in kind.wording.model_fields if key in keys]


def keys_of_any_kind() -> set[str]:
    return {
        key
        for kind in KINDS.values()
        for unit in ("", "any")
        for key in kind.keys(kind.wording.model_construct(text="", unit=unit))
    } - COMMON_KEYS


def set_kind(content: Content, place: Place, kind: str) -> None:
    """What only the old kind could use is removed."""
    by_option = feeds_by_option(content, place)
    content.put((*place, "kind"), None if kind == "frequency" else kind)
    if by_option != feeds_by_option(content, place) and content.names((*place, "feeds")) != [NOTHING]:
        content.put((*place, "feeds"), None)
    for key in keys_of_any_kind() - set(keys_of_kind(content, place)):
        content.put((*place, key), None)


def set_feeds(content: Content, place: Place, chosen: list[str]) -> None:
    """Set what a question feeds. Choosing "nothing" clears the inputs, and choosing an input clears "nothing"."""
    names = [NOTHING] if chosen[-1:] == [NOTHING] else [each for each in chosen if each != NOTHING]
    content.put(place, names[0] if len(names) == 1 else names or None)


def group_of(content: Content, context: str) -> str:
    groups = content.entries((*MODEL, "contexts"))
    return next((group for group in groups if context in content.names((*MODEL, "contexts", group))), "")


def set_context(content: Content, name: str, label: str, group: str) -> None:
    """A context with a label can be asked about, and one with a group is in the model. With neither, it is removed."""
    content.put((*QUESTIONNAIRE, "contexts", name), typed.read_text(label))
    before = group_of(content, name)
    if group.strip() == before:
        return
    if before:
        others = [each for each in content.names((*MODEL, "contexts", before)) if each != name]
        content.put((*MODEL, "contexts", before), others or None)
    if group.strip():
        place = (*MODEL, "contexts", checked_name(group, ()))
        content.put(place, [*content.names(place), name])
    else:
        model_parts.forget_context(content, name)


def rename_option(content: Content, place: Place, name: str) -> Place:
    name = checked_name(name, content.entries(place[:-1]))
    if has_been_asked(content, place[:5]):
        raise ElicitError(
            "The question has been asked, so its options keep their short names. You can still change "
            "their labels.",
            code=Code.CONFLICT,
        )
    renaming.rewrite(content, (*place[:5], "feeds"), str, lambda key: name if key == place[-1] else key)
    return content.rekey(place, name)


def feeds_by_option(content: Content, place: Place) -> bool:
    kind = _kind(content, place)
    return (
        "options" in keys_of_kind(content, place) and kind.feeds(Question("", "")) is Feeds.INPUTS_BY_OPTION
    )


def set_feeds_of_one(content: Content, chosen: list[str], place: Place) -> None:
    """What one option or one context feeds. If none feeds anything, the question feeds nothing."""
    content.put(place[:-1], content.entries(place[:-1]))
    set_feeds(content, place, chosen)
    content.put(place[:-1], content.entries(place[:-1]) or NOTHING)
