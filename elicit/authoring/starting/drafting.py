"""A first questionnaire for a risk model: which inputs to ask for, and how to lay the questions out."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

from elicit.analysis.inputs.formulas import all_inputs, following_from
from elicit.authoring.starting.draft_wordings import draft_wording, premise, words
from elicit.authoring.starting.input_roles import Uses, uses_in
from elicit.errors import counted, some
from elicit.risk import Model, Node, Parameter
from elicit.risk.model.expressions import names_in
from elicit.study.loading import MAX_CONTEXTS
from elicit.study.schema import FORMAT

Input = Node | Parameter
_PARAMETERS = "Rates and other numbers"


@dataclass(frozen=True)
class Draft:
    """`data` is the content of a questionnaire, and `notes` say what its author should check."""

    data: dict[str, Any]
    notes: list[str]


def draft_questionnaire(
    model: Model,
    *,
    is_open_psa: bool,
    chosen: set[str] | None = None,
    fed: Collection[str] = (),
) -> Draft:
    """Questions for the `chosen` inputs or else for those marked for experts, but for none that is `fed` already.

    A model with nothing to ask gives a draft with no tiers.
    """
    uses, notes = uses_in(model, in_hours=is_open_psa), list[str]()
    by_tier: dict[str | None, dict[str, list[Input]]] = {}
    for part in _to_ask(model, uses, notes, chosen, fed):
        tier = part.tier if isinstance(part, Node) else None
        by_tier.setdefault(tier, {}).setdefault(part.kind, []).append(part)
    tiers: dict[str, Any] = {}
    assumed: dict[str, list[str]] = {}
    for name, kinds in by_tier.items():
        title = _PARAMETERS if name is None else words(model.tiers.get(name, name) or "Questions")
        key = _unique("parameters" if name is None else name or "questions", tiers)
        tiers[key] = {"title": title, "premise": premise(100), **_tier(name, kinds, uses, assumed)}
    notes += [
        f'The model gives no unit for {some(names)}, so the draft assumes "{unit}". Check that.'
        for unit, names in assumed.items()
    ]
    contexts = {
        each: words(each)
        for tier in tiers.values()
        for each in (*tier.get("contexts", ()), *tier.get("conditions", ()))
    }
    system = {
        "title": "The system",
        "text": model.description[:20_000] or "Describe the system that the questions are about.",
    }
    head = {"format": FORMAT, "title": model.title[:120], "system": system}
    return Draft({**head, **({"contexts": contexts} if contexts else {}), "tiers": tiers}, notes)


def _to_ask(
    model: Model, uses: Uses, notes: list[str], chosen: set[str] | None, fed: Collection[str]
) -> list[Input]:
    inputs = all_inputs(model)
    wanted = {name for name, part in inputs.items() if part.source == "expert" or part.unset}
    if chosen is not None:
        wanted = set(chosen)
    elif not wanted:
        wanted = {
            name
            for name, part in inputs.items()
            if not any(names_in(part.formula)) and not (isinstance(part, Node) and part.share)
        }
        notes.append(
            'No node or parameter has the source "expert", so each one got a question. '
            "Delete those that you have data for."
        )
    wanted.difference_update(fed)
    # An answer for a formula's result would replace the formula, and the answers for its parts would go unused.
    if following := sorted(wanted & following_from(model, {*wanted, *fed})):
        wanted.difference_update(following)
        notes.append(f"These are worked out from other answers, and got no question: {some(following)}.")
    # A fork with no remainder adds up only if all its branches change together.
    others = {name for fork in uses.whole_forks if wanted.intersection(fork) for name in fork} - wanted
    if others := others - following_from(model, wanted) - set(fed):
        notes.append(
            f"Every branch of a fork is asked for, so that it can add up to 1. That adds "
            f"{counted(len(others), 'question')}: {some(sorted(others))}."
        )
    return [part for name, part in inputs.items() if name in wanted or name in others]


def _tier(
    name: str | None, kinds: Mapping[str, list[Input]], uses: Uses, assumed: dict[str, list[str]]
) -> dict[str, Any]:
    sides = _grid(kinds)
    tier: dict[str, Any] = {
        key: side if key == "contexts" else dict.fromkeys(side, "")
        for key, side in zip(("contexts", "conditions"), sides or [], strict=False)
    }
    questions = tier["questions"] = dict[str, Any]()
    for members in (
        kinds.values() if sides is not None else ([part] for each in kinds.values() for part in each)
    ):
        target = members[0].kind if sides is not None else members[0].name
        wording, unit = draft_wording(members, uses, named=sides is None)
        if unit:
            assumed.setdefault(unit, []).append(target)
        wording["feeds"] = target
        own = [list(dict.fromkeys(side)) for side in zip(*(part.context for part in members), strict=True)]
        if only := [
            each
            for mine, side in zip(own, sides or [], strict=False)
            if len(mine) < len(side)
            for each in mine
        ]:
            wording["only"] = only
        questions[_unique(target.removeprefix(f"{name}."), questions)] = wording
    return tier


def _unique(text: str, taken: Mapping[str, object]) -> str:
    stem = re.sub(r"[^\w-]+", "_", text).strip("_-")[-70:].lstrip("-") or "node"
    return next(
        name
        for name in (stem, *(f"{stem}_{number}" for number in range(2, len(taken) + 3)))
        if name not in taken
    )


def _grid(kinds: Mapping[str, list[Input]]) -> list[list[str]] | None:
    """The tier's contexts and conditions, or None if its inputs fit no grid, and must be asked one by one."""
    places = [[part.context for part in members] for members in kinds.values()]
    every = [place for each in places for place in each]
    if len({len(place) for place in every}) > 1 or len(every[0]) > 2:
        return None
    sides = [list(dict.fromkeys(side)) for side in zip(*every, strict=True)]
    whole = all(set(each) == set(product(*map(set, zip(*each, strict=True)))) for each in places)
    named = all(re.fullmatch(r"\w[\w-]{0,79}", name) for side in sides for name in side)
    return sides if whole and named and all(len(side) <= MAX_CONTEXTS for side in sides) else None
