"""Renaming a part of a draft, together with everything that refers to it."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from elicit.authoring.editing import described, model_parts
from elicit.authoring.editing.checking import check
from elicit.authoring.editing.content import (
    EVENT_TREES,
    FAULT_TREES,
    METRICS,
    MODEL,
    QUESTIONNAIRE,
    SCENARIOS,
    TIERS,
    Content,
    Place,
    checked_name,
    rekeyed,
    texts_in,
)
from elicit.errors import Code, ElicitError, quote
from elicit.fields import Target
from elicit.risk.model.expressions import WORD

Change = Callable[[str], str]

# A number comes first, so that the e of 1e-3 is not taken for a name. A function and its keywords are no names.
_IN_FORMULA = re.compile(
    rf"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|{WORD} *[(=]|^to be set$"
    rf"|(?P<name>{WORD}(?:\.{WORD})*(?:@{WORD}(?:/{WORD})*)?)"
)
_PARTS_OF_A_MODEL = (
    Target.INPUT,
    Target.EVENT,
    Target.SUBJECT,
    Target.BRANCH,
    Target.EVENT_TREE,
    Target.METRIC,
)


def each_text(value: Any, change: Change, keys: Change = str) -> Any:
    if isinstance(value, dict):
        return {keys(key): each_text(inner, change, keys) for key, inner in value.items()}
    if isinstance(value, list):
        return [each_text(inner, change, keys) for inner in value]
    return change(value) if isinstance(value, str) else value


def rewrite(content: Content, place: Place, change: Change, keys: Change = str) -> None:
    if (changed := each_text(content.get(place), change, keys)) != content.get(place):
        content.put(place, changed)


def in_formulas(change: Change) -> Change:
    return lambda text: _IN_FORMULA.sub(lambda found: change(found[0]) if found["name"] else found[0], text)


def wordings(content: Content) -> Iterator[Place]:
    for tier in content.entries(TIERS):
        yield from (
            (*TIERS, tier, "questions", name) for name in content.entries((*TIERS, tier, "questions"))
        )


def _references(content: Content, change: Callable[[str, str], str], contexts: Change = str) -> None:
    """Apply `change(reference, tree)` wherever a part of the model is named, and `contexts` wherever a context is.

    `tree` is the fault tree whose own words the reference may use, if there is one.
    """

    def change_of(target: Target | None, tree: str = "") -> Change:
        def inside(reference: str) -> str:
            return change(reference, tree)

        if target is Target.FORMULA:
            return in_formulas(inside)
        return inside if target in _PARTS_OF_A_MODEL else contexts if target is Target.CONTEXT else str

    for place, about in list(described.keys_given(content)):
        if not (about.refers_to or about.keys_refer_to or about.by_context):
            continue
        has_own_words = place[:2] == FAULT_TREES and not content.get((*place[:3], "plain_names"))
        tree = place[2] if has_own_words else ""
        by_option = place[-1] == "feeds" and content.get((*place[:-1], "options"))
        keys = contexts if about.by_context and not by_option else change_of(about.keys_refer_to, tree)
        rewrite(content, place, change_of(about.refers_to, tree), keys)
    # The model's author names the consequences, so they are no keys of the schema.
    for scenario in content.entries(SCENARIOS):
        for key in model_parts.consequences(content):
            rewrite(content, (*SCENARIOS, scenario, key), change_of(Target.FORMULA), contexts)


@contextmanager
def breaking_nothing(content: Content, old: str) -> Iterator[None]:
    """Refuses a rename that leaves a reference behind, in a part that the editor does not know."""
    before = content.copy()
    yield
    now = check(content).faults
    if now and len(now) > len(earlier := check(before).faults):
        known = {each.fault for each in earlier}
        first = next((each.fault for each in now if each.fault not in known), now[0].fault)
        raise ElicitError(
            f"{quote(old)} keeps its name, since the new one would break this: {first}", code=Code.CONFLICT
        )


def _refuse_if_in_a_variant(content: Content, word: str) -> None:
    for name, variant in content.entries((*MODEL, "variants")).items():
        if any(word in re.findall(WORD, text) for text in texts_in(variant)):
            raise ElicitError(
                f"{quote(word)} keeps its name, since the model's variant {quote(name)} uses it. "
                "Change its description instead.",
                code=Code.CONFLICT,
            )


def taken_beside(content: Content, place: Place) -> set[str]:
    """The names that a part of the model at this place may not have."""
    if place[:2] == SCENARIOS or (place[:2] == EVENT_TREES and len(place) > 3):
        forks = content.entries((*place[:3], "forks")) if len(place) == 5 else {}
        first = content.entries((*place[:3], "branches")) if len(place) == 5 else {}
        return {*content.entries(place[:-1]), *forks, *first}
    taken = model_parts.global_names(content)
    if len(place) > 3 and not content.get((*place[:3], "plain_names")):
        others = {each[-1] for name, each in model_parts.events(content).items() if "." in name}
        taken -= others - {each[-1] for each in model_parts.events(content).values() if each[:3] == place[:3]}
    return taken - set(model_parts.consequences(content)) if place[:2] == METRICS else taken


def rename_in_model(content: Content, place: Place, typed: str) -> Place:
    """Rename a parameter, tree, gate, basic event, branch, outcome or safety level."""
    if typed.strip() == place[-1]:
        return place
    word = checked_name(typed, taken_beside(content, place))
    _refuse_if_in_a_variant(content, place[-1])
    if place[:2] == SCENARIOS:
        for each in described.naming(content, Target.SCENARIO):
            rewrite(content, each, lambda name: word if name == place[-1] else name)
        return content.rekey(place, word)
    old, new = (model_parts.full_name(content, each) for each in (place, (*place[:-1], word)))
    if _numbers_under(content, old) & {each.partition("@")[0] for each in content.decided}:
        raise ElicitError(
            f'{quote(place[-1])} keeps its name, since a decision under "Method" is filed under it. '
            "Change its description instead.",
            code=Code.CONFLICT,
        )
    declared = model_parts.events(content)
    has_members = place[:2] == EVENT_TREES or (
        place[:-1] == FAULT_TREES and not content.get((*place, "plain_names"))
    )

    def change(reference: str, tree: str) -> str:
        kind, at, context = reference.partition("@")
        if tree and f"{tree}.{kind}" in declared:
            return f"{word}{at}{context}" if declared[f"{tree}.{kind}"] == place else reference
        is_meant = kind == old or (has_members and kind.startswith(f"{old}."))
        return new + reference[len(old) :] if is_meant else reference

    with breaking_nothing(content, place[-1]):
        # In a total, a consequence goes before a safety level of the same name.
        totals = {each: content.get(each) for each in _totals(content)} if place[:2] == METRICS else {}
        _references(content, change)
        for each, formula in totals.items():
            content.put(each, formula)
        return content.rekey(place, word)


def _numbers_under(content: Content, name: str) -> set[str]:
    return {each for each in model_parts.inputs(content) if each == name or each.startswith(f"{name}.")}


def _totals(content: Content) -> list[Place]:
    return [
        *((*METRICS, name, "sum") for name in content.entries(METRICS)),
        (*MODEL, "societal_risk", "fatalities"),
    ]


def rename_consequence(content: Content, old: str, typed: str) -> None:
    new = checked_name(typed, model_parts.global_names(content) - set(content.entries(METRICS)))
    _refuse_if_in_a_variant(content, old)
    with breaking_nothing(content, old):
        for name, scenario in content.entries(SCENARIOS).items():
            content.put((*SCENARIOS, name), rekeyed(scenario, old, new))
        for place in _totals(content):
            rewrite(content, place, in_formulas(lambda name: new if name == old else name))


def context_names(content: Content) -> list[str]:
    groups = content.entries((*MODEL, "contexts"))
    in_model = (name for group in groups for name in content.names((*MODEL, "contexts", group)))
    return list(dict.fromkeys([*content.entries((*QUESTIONNAIRE, "contexts")), *in_model]))


def rename_context(content: Content, old: str, typed: str) -> str:
    """In the questionnaire and in the model alike, since the name is what joins the two."""
    new = checked_name(typed, context_names(content))
    if any(old in name.partition("@")[2].split("/") for name in content.asked | content.decided):
        raise ElicitError(
            f"{quote(old)} keeps its name, since answers or decisions are filed under it. "
            "Change what experts read instead.",
            code=Code.CONFLICT,
        )
    _refuse_if_in_a_variant(content, old)

    def contexts(text: str) -> str:
        return "/".join(new if each == old else each for each in text.split("/"))

    def after_at(reference: str, _tree: str = "") -> str:
        kind, at, context = reference.partition("@")
        return kind + at + contexts(context)

    with breaking_nothing(content, old):
        _references(content, after_at, contexts)
        for place in described.naming(content, Target.QUESTION):
            rewrite(content, place, after_at)
    return new
