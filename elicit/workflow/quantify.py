"""Making quantifications, freezing them under a name, comparing them and confirming them."""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from elicit import __version__
from elicit.errors import ElicitError, quote, suggest
from elicit.risk import evaluate, values_of
from elicit.store.ledger import Ledger
from elicit.store.tables import Quantification, Round, now
from elicit.workflow.access import STAFF, Caller, Role, changing, reading
from elicit.workflow.basis import Basis, load_basis
from elicit.workflow.impact import PANELS, variance_shares
from elicit.workflow.lookup import visible_round
from elicit.workflow.node_rows import build_node_table
from elicit.workflow.quantification import Level, NodeRow, Quantified, from_plain, question_rows
from elicit.workflow.studies import check_name
from elicit.workflow.uncertainty import TRIALS, levels_by_pooling, uncertainties

TOLERANCE = 1e-6  # relative: fits are iterated, and their last digits vary between machines


@dataclass(frozen=True)
class Run:
    """How much is drawn. With no trials, the uncertainty is not worked out."""

    seed: int = 0
    trials: int = TRIALS
    panels: int = PANELS


QUICK = Run(trials=0, panels=0)


@dataclass(frozen=True)
class Difference:
    name: str
    label: str
    first: float | None
    second: float | None


@dataclass(frozen=True)
class Comparison:
    first: Quantified
    second: Quantified
    levels: list[Difference]
    nodes: list[Difference]  # those that differ, the largest change first
    settings: list[str]


def quantify(basis: Basis, tick: int, run: Run) -> Quantified:
    table = build_node_table(basis)
    levels, shares, level = [], {}, None
    if (model := basis.model) is not None:
        level = basis.level()
        shares = {each.question.id: each.share for each in variance_shares(basis, level, run.seed)}
        own, ours = (
            {**each.top_events, **each.metrics}
            for each in (evaluate(model), evaluate(model, values_of(model, table.rows)))
        )
        for name in basis.outputs:
            metric = model.metrics.get(name)
            label, unit = (metric.label, metric.unit) if metric else (model.gates[name].label, "probability")
            value, before = (each[name] if math.isfinite(each[name]) else None for each in (ours, own))
            levels.append(
                Level(name, label or name, unit, value, before, metric.reference if metric else None)
            )
    drawn = bool(model and run.trials and levels)
    return Quantified(
        study=basis.study,
        name=None,
        time=now(),
        tick=tick,
        round=basis.round,
        provisional=basis.provisional,
        simulated=basis.simulated,
        product_version=__version__,
        questionnaire_hash=basis.questionnaire.version,
        settings_hash=basis.settings_version,
        model_hash=basis.model_version,
        seed=run.seed,
        trials=run.trials,
        panels=run.panels,
        pooling=basis.method.pooling,
        experts=len(basis.panel.experts),
        level=level,
        nodes=[NodeRow.of(row) for row in table.rows],
        questions=[
            row
            for name, each in basis.anonymous_results.items()
            for row in question_rows(each, shares.get(name))
        ],
        adjustments=table.adjustments,
        notes=table.notes,
        levels=levels,
        uncertainty=uncertainties(basis, table.rows, run.trials, run.panels, run.seed) if drawn else [],
        by_pooling=levels_by_pooling(basis) if drawn else {},
    )


def results_version(caller: Caller, study: str) -> tuple[str, int, int, bool]:
    """Changes whenever `current` would give this caller something else, so that a page can keep the result."""
    with reading(caller, study, *STAFF) as ledger:
        of = visible_round(ledger, caller)
        return ledger.study.id, ledger.last_event(), ledger.study.tick, of.closed is None


def current(caller: Caller, study: str, number: int | None = None, run: Run = QUICK) -> Quantified:
    """The study as it stands. Nothing is stored."""
    with reading(caller, study, *STAFF) as ledger:
        basis, tick = load_basis(ledger, visible_round(ledger, caller, number)), ledger.study.tick
    return quantify(basis, tick, run)


def freeze(
    caller: Caller, study: str, name: str, number: int | None = None, run: Run | None = None
) -> Quantified:
    name = check_name(name, "quantification")
    with reading(caller, study, *STAFF) as ledger:
        _check_unused(ledger, name)
    frozen = replace(current(caller, study, number, run or Run()), name=name)
    with changing(caller, study, *STAFF, even_finished=True) as ledger:
        _check_unused(ledger, name)
        if ledger.study.erased_tick > frozen.tick:
            raise ElicitError("An expert withdrew while this was being worked out. Try again.")
        ledger.add(
            Quantification(name=name, tick=frozen.tick, content=json.dumps(frozen.plain()), time=frozen.time)
        )
        ledger.record(f"froze a quantification of round {frozen.round}")
    return frozen


def _check_unused(ledger: Ledger, name: str) -> None:
    if ledger.one(Quantification, name=name):
        raise ElicitError(
            f"There is a quantification {quote(name)} already, and it cannot change. Choose a new name."
        )


def _visible(ledger: Ledger, caller: Caller, **equal: str) -> list[Quantified]:
    """An analyst never gets one that was made of an open round."""
    rows = sorted(ledger.all(Quantification, **equal), key=lambda row: row.time)
    found = [
        replace(from_plain(json.loads(row.content)), after_withdrawal=row.after_withdrawal) for row in rows
    ]
    return [each for each in found if caller.role is Role.FACILITATOR or not each.provisional]


def quantifications(caller: Caller, study: str) -> list[Quantified]:
    with reading(caller, study, *STAFF) as ledger:
        return _visible(ledger, caller)


def frozen_in(ledger: Ledger, caller: Caller, name: str) -> Quantified:
    if found := _visible(ledger, caller, name=name):
        return found[0]
    names = [each.name or "" for each in _visible(ledger, caller)]
    raise ElicitError(f"There is no quantification {quote(name)}. {suggest(name, names)}")


def quantification(caller: Caller, study: str, name: str) -> Quantified:
    with reading(caller, study, *STAFF) as ledger:
        return frozen_in(ledger, caller, name)


def basis_of(ledger: Ledger, made: Quantified) -> Basis:
    """The answers, exclusions, decisions and files as they were when it was made."""
    (of,) = ledger.all(Round, number=made.round)
    basis = load_basis(ledger, of, made.tick, (made.settings_hash, made.model_hash))
    return replace(basis, provisional=made.provisional)


def confirm(caller: Caller, study: str, name: str) -> list[str]:
    """Work a quantification out again from the stored answers. Returns what differs: nothing, if all is well."""
    with reading(caller, study, *STAFF) as ledger:
        frozen = frozen_in(ledger, caller, name)
        if frozen.after_withdrawal:
            return ["An expert whose answers it used has withdrawn, so it cannot be worked out again."]
        basis = basis_of(ledger, frozen)
    again = quantify(basis, frozen.tick, Run(frozen.seed, frozen.trials, frozen.panels))
    return list(_differences("", _figures(frozen), _figures(again)))


def _figures(made: Quantified) -> dict[str, Any]:
    """What must come out the same. Free text is left aside, since an erasure may have taken names out of it."""
    facts = ("answers", "declined", "excluded", "pooled", "mean", "q1", "median", "q3", "grade")
    return {
        "questionnaire": made.questionnaire_hash,
        "pooling": made.pooling,
        "node": {
            row.node: {
                "probability": row.probability,
                "source": row.source,
                "factor": row.factor,
                "distribution": {drawn.family: drawn.parameters()}
                if (drawn := row.value().distribution)
                else None,
                **{key: row.provenance.get(key) for key in facts},
            }
            for row in made.nodes
        },
        "question": {
            f"{row.question} {row.part}".strip(): {key: getattr(row, key) for key in facts}
            for row in made.questions
        },
        "level": {level.name: level.value for level in made.levels},
        "uncertainty": {
            each.method: {
                name: {"p05": one.p05, "p50": one.p50, "p95": one.p95} for name, one in each.levels.items()
            }
            for each in made.uncertainty
        },
    }


def _differences(place: str, stored: Any, fresh: Any) -> Iterator[str]:
    if isinstance(stored, dict) and isinstance(fresh, dict):
        for key in dict.fromkeys([*stored, *fresh]):
            yield from _differences(f"{place} {key}".strip(), stored.get(key), fresh.get(key))
    elif stored != fresh and not (
        isinstance(stored, float)
        and isinstance(fresh, float)
        and math.isclose(stored, fresh, rel_tol=TOLERANCE, abs_tol=1e-300)
    ):
        yield f"{place}: frozen as {stored}, but now {fresh}."


def compare(first: Quantified, second: Quantified) -> Comparison:
    def pairs(
        one: Mapping[str, tuple[str, float | None]], other: Mapping[str, tuple[str, float | None]]
    ) -> list[Difference]:
        absent = ("", None)
        return [
            Difference(name, label, one.get(name, absent)[1], other.get(name, absent)[1])
            for name, (label, _) in {**one, **other}.items()
        ]

    levels = pairs(
        *({each.name: (each.label, each.value) for each in made.levels} for made in (first, second))
    )
    nodes = pairs(
        *(
            {
                row.node: (
                    f"{row.tier.replace('_', ' ').capitalize()}: {row.provenance['label'] or row.node}",
                    row.probability,
                )
                for row in made.nodes
            }
            for made in (first, second)
        )
    )
    moved = [
        each
        for each in nodes
        if each.first is None
        or each.second is None
        or not math.isclose(each.first, each.second, rel_tol=1e-9)
    ]
    moved.sort(key=lambda each: -abs((each.first or 0) - (each.second or 0)))
    settings = [
        f"The {words} differs: {str(getattr(first, key))[:20]} against {str(getattr(second, key))[:20]}."
        for key, words in (
            ("round", "round"),
            ("pooling", "pooling method"),
            ("experts", "number of experts"),
            ("questionnaire_hash", "questionnaire as asked"),
            ("settings_hash", "questionnaire behind the feeds and adjustments"),
            ("model_hash", "model"),
            ("seed", "seed"),
        )
        if getattr(first, key) != getattr(second, key)
    ]
    return Comparison(first, second, levels, moved, settings)
