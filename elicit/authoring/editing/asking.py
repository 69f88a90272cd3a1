"""Which of a model's inputs matter most, and drafting questions for those that are chosen."""

import math
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from elicit.analysis.inputs.formulas import all_inputs, values_in_use
from elicit.authoring.editing import questions, renaming
from elicit.authoring.editing.content import QUESTIONNAIRE, TIERS, Content, Place, name_from, texts_in
from elicit.authoring.editing.typed import EXPERT
from elicit.authoring.starting.drafting import draft_questionnaire
from elicit.authoring.starting.input_roles import Role, uses_in
from elicit.errors import Code, ElicitError
from elicit.risk import Model
from elicit.risk.analyses.evaluation import evaluate_where_defined
from elicit.risk.model.expressions import names_in

_FACTOR = 0.9  # as in the sensitivity analysis
_AT_ONCE = 500
NOT_ASKED: Place = (*QUESTIONNAIRE, "not_asked")
REUSED: Place = (*QUESTIONNAIRE, "reused")


@dataclass(frozen=True)
class Candidate:
    """An input in all its contexts. `change` is the level's relative change if the input were 10 % lower."""

    kind: str
    label: str
    tree: str
    values: tuple[float, ...]
    source: str
    for_experts: bool
    change: float


@dataclass(frozen=True)
class Ranking:
    """The inputs, those that move `level` most first. `assumed` lists those that had no value to start from."""

    level: str
    candidates: list[Candidate]
    assumed: list[str]


def levels_of(model: Model) -> list[str]:
    return [*model.metrics, *model.top_events] or list(model.sequences)


def rank_inputs(model: Model, level: str) -> Ranking:
    """An input that a formula works out is left out, unless it is marked for experts."""
    inputs, uses = all_inputs(model), uses_in(model, in_hours=False)
    kinds: dict[str, list[str]] = {}
    for name, part in inputs.items():
        if part.source == EXPERT or not any(names_in(part.formula)):
            kinds.setdefault(part.kind, []).append(name)
    assumed = {}
    for name in model.unset:
        roles = {use.role for use in uses.roles.get(name, ())}
        in_fork = next((1 / len(fork) for fork in uses.whole_forks if name in fork), None)
        is_amount = name in model.parameters and not roles & {Role.PROBABILITY, Role.RATE}
        assumed[name] = in_fork or (1.0 if is_amount else 0.1)
    changes: dict[str, float] = {}
    with suppress(ElicitError):  # a model that is too large to solve is listed in its own order
        changes = _changes(model, level, kinds, assumed, uses.whole_forks)
    own = values_in_use(model, {})
    candidates = [
        Candidate(
            kind,
            inputs[names[0]].label,
            model.tiers.get(getattr(inputs[names[0]], "tier", ""), ""),
            tuple(own[name] for name in names),
            ", ".join(dict.fromkeys(filter(None, (inputs[name].source for name in names)))),
            any(inputs[name].source == EXPERT or inputs[name].unset for name in names),
            changes.get(kind, math.nan),
        )
        for kind, names in kinds.items()
    ]
    candidates.sort(key=lambda each: math.inf if math.isnan(each.change) else -round(abs(each.change), 12))
    return Ranking(level, candidates, list(assumed))


def _changes(
    model: Model, level: str, kinds: dict[str, list[str]], assumed: dict[str, float], forks: list[list[str]]
) -> dict[str, float]:
    values, inputs = values_in_use(model, assumed), all_inputs(model)
    # An input with a formula must follow it in the other trials, so it cannot share their arrays.
    alone = [kind for kind, names in kinds.items() if any(inputs[name].formula is not None for name in names)]
    plain = [kind for kind in kinds if kind not in alone]
    batches = [[kind] for kind in alone] + [
        plain[at : at + _AT_ONCE] for at in range(0, len(plain), _AT_ONCE)
    ]
    changes: dict[str, float] = {}
    for batch in batches:
        trials = {name: np.full(len(batch) + 1, values[name]) for kind in batch for name in kinds[kind]}
        for column, kind in enumerate(batch, 1):
            for name in kinds[kind]:
                trials[name][column] *= _FACTOR
        for fork in forks:  # a fork with no remainder must still add up to 1
            if trials.keys() & fork:
                shares = [trials.get(name, np.full(len(batch) + 1, values[name])) for name in fork]
                trials |= {name: share / sum(shares) for name, share in zip(fork, shares, strict=True)}
        base, *results = evaluate_where_defined(model, {**assumed, **trials}, [level], len(batch) + 1)[level]
        changes |= {
            kind: float(result / base - 1) if base else math.nan
            for kind, result in zip(batch, results, strict=True)
        }
    return changes


def already_fed(content: Content) -> dict[str, Place]:
    """For each input that a question feeds or an adjustment sets, the place that does so."""
    adjustments = (*QUESTIONNAIRE, "adjustments")
    scales = [(*adjustments, name) for name in content.entries(adjustments)]
    fed = {name.partition("@")[0]: place for place in scales for name in content.entries((*place, "scale"))}
    for place in renaming.wordings(content):
        if place[-1] in questions.asked_in(content, place[:3]):
            feeds = content.get((*place, "feeds"))
            named = texts_in(list(feeds.values()) if isinstance(feeds, dict) else feeds)
            fed |= {name.partition("@")[0]: place for name in named}
    return fed


def left_to_earlier(content: Content, model: Model, taken: Collection[str]) -> set[str]:
    """The inputs that need no question: those that the questionnaire lists as reused, and those `taken` by decision."""
    listed = {*content.names(REUSED), *taken}
    return {name for name, part in all_inputs(model).items() if {name, part.kind} & listed}


def add_drafted(
    content: Content, model: Model, kinds: Collection[str], taken: Collection[str] = ()
) -> tuple[Place, list[str]]:
    """Draft a question for each of these inputs. Gives the first of them, and notes on what to check.

    An input that is reused in only some of its contexts is asked in the others.
    """
    fed, inputs = already_fed(content), all_inputs(model)
    reused = left_to_earlier(content, model, taken)
    partly = {part.kind for name, part in inputs.items() if name not in reused}
    reused = {name for name in reused if inputs[name].kind in partly or inputs[name].kind not in kinds}
    draft = draft_questionnaire(
        model,
        is_open_psa=bool(content.get(("open_psa",))),
        chosen={name for name, part in inputs.items() if part.kind in kinds},
        fed={name for name, part in inputs.items() if part.kind in fed} | reused,
    )
    if not draft.data["tiers"]:
        raise ElicitError(
            " ".join(draft.notes) or "No input is ticked. Tick those to ask about.", code=Code.MISSING
        )
    for name, label in draft.data.get("contexts", {}).items():
        content.put(place := (*QUESTIONNAIRE, "contexts", name), content.get(place, label))
    added = []
    for name, drafted in draft.data["tiers"].items():
        tier = _tier_for(content, name, drafted)
        for each, wording in drafted["questions"].items():
            wording = {key: value for key, value in wording.items() if value != ""}
            is_count = "kind" not in wording and "out_of" not in wording
            if is_count and content.get((*QUESTIONNAIRE, "out_of"), 100) != 100:
                wording = {"premise": drafted["premise"], **wording, "out_of": 100}
            elif is_count and not content.get((*tier, "premise")):
                wording.setdefault("premise", drafted["premise"])
            added.append(questions.add_question(content, tier, wording, each))
    content.put(
        NOT_ASKED, [name for name in content.names(NOT_ASKED) if name.partition("@")[0] not in kinds] or None
    )
    content.put(REUSED, sorted(name for name in reused if inputs[name].kind not in fed) or None)
    return added[0], draft.notes


def _tier_for(content: Content, name: str, drafted: dict[str, object]) -> Place:
    """The tier for drafted questions: the one of this name if it has the same contexts, or else a new one."""
    tier, layout = (*TIERS, name), Content(drafted)
    if name in content.entries(TIERS) and all(
        set(content.names((*tier, key))) == set(layout.names((key,))) for key in ("contexts", "conditions")
    ):
        return tier
    taken = questions.taken_beside(content, tier)
    tier = (*TIERS, name_from(name, taken)) if name in taken else tier
    content.put(tier, drafted | {"questions": {}})
    return tier
