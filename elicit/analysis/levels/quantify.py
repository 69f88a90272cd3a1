"""From a round's answers to node values, safety levels and their uncertainty."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from elicit import __version__
from elicit.analysis.levels.agreed_rows import agreed_notes, agreed_rows
from elicit.analysis.levels.by_round import levels_in, spanning
from elicit.analysis.levels.doubts import doubts_of
from elicit.analysis.levels.doubts.result import Result
from elicit.analysis.levels.impact import variance_shares
from elicit.analysis.levels.node_rows import PROVENANCE, NodeTable, build_node_table, is_agreed
from elicit.analysis.levels.overall import at_medians, levels_at, overall_ends, overall_of
from elicit.analysis.levels.own_results import experts_means, own_results, own_spreads
from elicit.analysis.levels.placeholders import (
    PANEL,
    SET_BY_THE_STUDY,
    find_placeholders,
    marked,
    parameter_row,
)
from elicit.analysis.levels.quantification import Level, NodeRow, Quantification, question_rows
from elicit.analysis.levels.records import Progress, checked, questions_below
from elicit.analysis.levels.resampling import PANELS
from elicit.analysis.levels.uncertainty import TRIALS, levels_by_pooling, uncertainties, with_cautions
from elicit.analysis.round_data import RoundData
from elicit.doubts import Doubt
from elicit.risk import Model, NodeValue, evaluate, values_of
from elicit.risk.analyses.earlier_release import misreading_notes
from elicit.risk.analyses.evaluation import evaluate_where_defined
from elicit.risk.analyses.placeholders import resting_on
from elicit.risk.analyses.simulation import check_run
from elicit.risk.engine.compiled import unit_conflicts
from elicit.stats.arrays import finite_or_none


@dataclass(frozen=True)
class Run:
    """How much is drawn. With no trials, the overall interval and the doubts are those of the default run, and
    there is no other interval. Without `update`, records are only compared. `progress` follows the updating.
    """

    seed: int = 0
    trials: int = TRIALS
    panels: int = PANELS
    update: bool = True
    progress: Progress | None = None


QUICK = Run(trials=0, panels=0, update=False)


def quantify(data: RoundData, tick: int, run: Run, earlier: Sequence[RoundData] = ()) -> Quantification:
    """`earlier` holds the rounds before this one, to show the levels round by round."""
    table = build_node_table(data)
    levels, shares, level = [], {}, None
    if (model := data.model) is not None:
        level = data.level()
        shares = {each.question.id: each.share for each in variance_shares(data, level, run.seed)}
        levels = _levels(data, model, table)
    drawn, values = bool(model and run.trials and levels), {each.name: each.value for each in levels}
    is_current = data.settings.methods_version > 2
    own = own_results(data, explain=False).experts if levels and (drawn or is_current) else []
    overall, ends = None, {}
    if levels and is_current:
        trials = run.trials or TRIALS
        check_run(trials, run.seed)
        overall = overall_of(data, table.rows, trials, run.seed)
        ends = {each.round: overall_ends(each, trials, run.seed) for each in earlier}
        medians, means = levels_at(data, at_medians(data)), experts_means(data, own)
        levels = [
            replace(
                each,
                at_medians=medians.get(each.name),
                overall_mean=finite_or_none(overall.means.get(each.name, math.nan)),
                experts_mean=means.get(each.name),
            )
            for each in levels
        ]
    last = (
        {name: (each.p05, each.p95) for name, each in overall.uncertainty.levels.items()} if overall else {}
    )
    by_round = [
        replace(each, overall=ends.get(each.round, last).get(each.name))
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
    on_units = {each.text for each in unit_conflicts(model)} if model else set()  # these have their own code
    noted = [
        *(Doubt("consensus", text) for text in agreed_notes(agreed, main)),
        *(
            Doubt("model", text)
            for text in _model_notes(model, data.from_first_release)
            if text not in on_units
        ),
        *_zero_doubts(levels, table.rows),
    ]
    main_first = sorted(levels, key=lambda each: each.name != level)
    records = (
        checked(model, table.rows, run.seed, update=run.update, progress=run.progress)
        if model and model.records
        else None
    )
    result = Result(data, table, [*table.doubts, *noted], main_first, overall, ends, records)
    intervals = uncertainties(data, table.rows, values, run.trials, run.panels, run.seed) if drawn else []
    intervals += [with_cautions(overall.uncertainty, values)] if overall else []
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
        notes=[*table.notes, *(each.text for each in noted)],
        levels=levels,
        uncertainty=intervals,
        by_pooling=levels_by_pooling(data) if drawn else {},
        methods_version=data.settings.methods_version,
        forks=table.forks,
        by_round=by_round,
        across_rounds=spanning(by_round),
        own_results=own_spreads(data, own) if drawn else {},
        agreed=agreed,
        individual_levels=individual,
        doubts=doubts_of(result) if is_current else [],
        records=records,
        record_questions={each.name: questions_below(data, each) for each in records.records}
        if records
        else {},
    )


def _levels(data: RoundData, model: Model, table: NodeTable) -> list[Level]:
    levels = []
    result = evaluate(model, values_of(model, table.rows))
    ours = {**result.sequences, **result.top_events, **result.metrics}
    unset = dict.fromkeys(model.unset, math.nan)
    own = {
        name: float(each[0]) for name, each in evaluate_where_defined(model, unset, data.outputs, 1).items()
    }
    for name in data.outputs:
        metric = model.metrics.get(name)
        label, unit = _label_and_unit(model, name)
        value, before = (each[name] if math.isfinite(each[name]) else None for each in (ours, own))
        levels.append(Level(name, label or name, unit, value, before, metric.reference if metric else None))
    return _with_placeholders(levels, model, table.rows, table.placeholders)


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


def _zero_doubts(levels: list[Level], rows: list[NodeValue]) -> Iterator[Doubt]:
    zeros = [row.node for row in rows if (row.source == PANEL or is_agreed(row)) and row.probability == 0]
    if zeros and (names := [each.name for each in levels if each.value == 0]):
        text = (
            f"The panel's value is 0 for {', '.join(zeros[:3])}{' and others' if zeros[3:] else ''}, and so the result "
            f"is 0 for {', '.join(names[:5])}. An answer of 0 means that something is rare. "
            "It does not mean that there is no risk."
        )
        yield Doubt("zero", text, zeros, serious=True)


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


def with_its_age(frozen: Quantification) -> Quantification:
    """A quantification of an earlier version of the methods, with the doubt that this calls for. No figure changes."""
    text = (
        f"This result was frozen under version {frozen.methods_version} of the methods, and has no overall interval. "
        "Its intervals are narrower than the uncertainty of the result, and a level that rests on skewed quantiles is "
        "too low. Freeze the study again to get the present figures."
    )
    return replace(frozen, doubts=[Doubt("earlier_methods", text, serious=True)])
