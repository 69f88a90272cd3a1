"""From a round's answers to node values, safety levels and their uncertainty."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from elicit import __version__
from elicit.analysis.levels.agreed_rows import agreed_notes, agreed_rows
from elicit.analysis.levels.by_round import levels_in, spanning
from elicit.analysis.levels.impact import variance_shares
from elicit.analysis.levels.node_rows import PROVENANCE, build_node_table, is_agreed
from elicit.analysis.levels.own_results import own_spreads
from elicit.analysis.levels.placeholders import (
    PANEL,
    SET_BY_THE_STUDY,
    find_placeholders,
    marked,
    parameter_row,
)
from elicit.analysis.levels.quantification import Level, NodeRow, Quantification, question_rows
from elicit.analysis.levels.resampling import PANELS
from elicit.analysis.levels.uncertainty import TRIALS, levels_by_pooling, uncertainties, with_cautions
from elicit.analysis.round_data import RoundData
from elicit.risk import Model, NodeValue, evaluate, values_of
from elicit.risk.analyses.earlier_release import misreading_notes
from elicit.risk.analyses.evaluation import evaluate_where_defined
from elicit.risk.analyses.placeholders import resting_on


@dataclass(frozen=True)
class Run:
    """How much is drawn. With no trials, the uncertainty is not worked out."""

    seed: int = 0
    trials: int = TRIALS
    panels: int = PANELS


QUICK = Run(trials=0, panels=0)


def quantify(data: RoundData, tick: int, run: Run, earlier: Sequence[RoundData] = ()) -> Quantification:
    """`earlier` holds the rounds before this one, to show the levels round by round."""
    table = build_node_table(data)
    levels, shares, level = [], {}, None
    if (model := data.model) is not None:
        level = data.level()
        shares = {each.question.id: each.share for each in variance_shares(data, level, run.seed)}
        result = evaluate(model, values_of(model, table.rows))
        ours = {**result.sequences, **result.top_events, **result.metrics}
        unset = dict.fromkeys(model.unset, math.nan)
        own = {
            name: float(each[0])
            for name, each in evaluate_where_defined(model, unset, data.outputs, 1).items()
        }
        for name in data.outputs:
            metric = model.metrics.get(name)
            label, unit = _label_and_unit(model, name)
            value, before = (each[name] if math.isfinite(each[name]) else None for each in (ours, own))
            levels.append(
                Level(name, label or name, unit, value, before, metric.reference if metric else None)
            )
        levels = _with_placeholders(levels, model, table.rows, table.placeholders)
    drawn, values = bool(model and run.trials and levels), {each.name: each.value for each in levels}
    by_round = [
        each
        for round_ in ([*earlier, data] if earlier and drawn else ())
        for each in levels_in(round_, data.outputs, run.panels, run.seed)
    ]
    agreed = agreed_rows(data)
    individual = (
        levels_in(data.individual, data.outputs, run.panels if drawn else 0, run.seed)
        if levels and data.mapping.agreed
        else []
    )
    main = next((each for each in individual if each.name == level), None)
    return Quantification(
        study=data.study,
        name=None,
        time=datetime.now(UTC),
        tick=tick,
        round=data.round,
        provisional=data.provisional,
        simulated=data.simulated,
        product_version=__version__,
        questionnaire_hash=data.questionnaire.version,
        settings_hash=data.settings_version,
        model_hash=data.model_version,
        seed=run.seed,
        trials=run.trials,
        panels=run.panels,
        pooling=data.settings.pooling,
        experts=len(data.matrix.experts),
        level=level,
        nodes=[NodeRow.of(row) for row in table.rows],
        questions=[
            row
            for name, each in data.anonymous_results.items()
            for row in question_rows(each, shares.get(name))
        ],
        adjustments=table.adjustments,
        notes=[
            *table.notes,
            *agreed_notes(agreed, main),
            *_model_notes(model, data.from_first_release),
            *_zero_notes(levels, table.rows),
        ],
        levels=levels,
        uncertainty=uncertainties(data, table.rows, values, run.trials, run.panels, run.seed)
        if drawn
        else [],
        by_pooling=levels_by_pooling(data) if drawn else {},
        methods_version=data.settings.methods_version,
        forks=table.forks,
        by_round=by_round,
        across_rounds=spanning(by_round),
        own_results=own_spreads(data) if drawn else {},
        agreed=agreed,
        individual_levels=individual,
    )


def _label_and_unit(model: Model, name: str) -> tuple[str, str]:
    if metric := model.metrics.get(name):
        return metric.label, metric.unit
    return (
        (model.gates[name].label, "probability")
        if name in model.top_events
        else (f"The sequence {name}, given its initiating event", "probability")
    )


def _with_placeholders(
    levels: list[Level], model: Model, rows: list[NodeValue], placeholders: list[str]
) -> list[Level]:
    resting = resting_on(model, values_of(model, rows), placeholders, [each.name for each in levels])
    return [replace(each, placeholders=resting[each.name]) for each in levels]


def _model_notes(model: Model | None, from_first_release: bool) -> list[str]:
    if model is None:
        return []
    return [*model.notes, *(misreading_notes(model) if from_first_release else ())]


def _zero_notes(levels: list[Level], rows: list[NodeValue]) -> Iterator[str]:
    zeros = [row.node for row in rows if (row.source == PANEL or is_agreed(row)) and row.probability == 0]
    if zeros and (names := [each.name for each in levels if each.value == 0]):
        yield (
            f"The panel's value is 0 for {', '.join(zeros[:3])}{' and others' if zeros[3:] else ''}, and so the result "
            f"is 0 for {', '.join(names[:5])}. An answer of 0 means that something is rare. "
            "It does not mean that there is no risk."
        )


def annotated(frozen: Quantification, model: Model | None, not_asked: Collection[str]) -> Quantification:
    """A quantification that release 0.1.0 froze, with its placeholders marked and its intervals checked.

    No figure changes.
    """
    rows, levels, placeholders = frozen.node_values(), frozen.levels, []
    if model is not None:
        meant = {row.node for row in rows if row.provenance["question"]}
        taken = {row.node for row in rows if row.source in SET_BY_THE_STUDY}
        placeholders = find_placeholders(model, not_asked, meant, taken)
        marks = {key: rows[0].provenance[key] for key in ("provisional", "simulated") if rows}
        extra = (parameter_row(model, name) for name in placeholders if name in model.parameters)
        rows += [replace(row, provenance={**row.provenance, **marks}) for row in extra]
        levels = _with_placeholders(levels, model, rows, placeholders)
    rows = [
        replace(row, provenance={**dict.fromkeys(PROVENANCE), **row.provenance})
        for row in marked(rows, placeholders)
    ]
    values = {each.name: each.value for each in levels}
    return replace(
        frozen,
        nodes=[NodeRow.of(row) for row in rows],
        notes=[*frozen.notes, *_model_notes(model, from_first_release=True)],
        levels=levels,
        uncertainty=[with_cautions(each, values) for each in frozen.uncertainty],
    )
