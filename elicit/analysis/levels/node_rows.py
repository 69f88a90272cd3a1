"""The node table of a round: each input's value, and how it was reached. It holds no single expert's answer."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from elicit.analysis.answers.agreed import group_size
from elicit.analysis.answers.distributions import input_limits
from elicit.analysis.inputs.adjustments import ResolvedAdjustment
from elicit.analysis.inputs.forks import Fork, forks_of
from elicit.analysis.inputs.formulas import following_from
from elicit.analysis.inputs.mapping import InputSource, too_few
from elicit.analysis.inputs.reuse import Reused
from elicit.analysis.levels.agreed_rows import has_a_row
from elicit.analysis.levels.earlier_rows import ANSWERS, BASIS, DATE, ORIGIN
from elicit.analysis.levels.placeholders import (
    ADJUSTED,
    CONSENSUS,
    EARLIER,
    OVERRIDE,
    PANEL,
    marked,
    parameter_row,
    placeholders_of,
)
from elicit.analysis.levels.spread import drawn_around_agreed, drawn_from, lean_of, remainder_of
from elicit.analysis.levels.through_formulas import through_formula
from elicit.analysis.round_data import RoundData
from elicit.distributions import Constant, multiplied
from elicit.doubts import Doubt
from elicit.errors import counted
from elicit.risk import NodeValue, node_table
from elicit.risk.analyses.edits import EARLIER_VALUE
from elicit.risk.analyses.node_tables import UNLIMITED
from elicit.stats.summary import grade_of
from elicit.study.question import Question

Provenance = dict[str, str | float | int | None]

PROVENANCE = (
    *("placeholder", "label", "unit", "model_probability", "question", "round", "carried_forward"),
    *("answers", "carried", "declined", "unreadable", "excluded", "effective_experts"),
    *("pooled", "mean", "q1", "median", "q3", "grade", "pooling", "point", "adjustment", "note"),
)
_OF_AN_EARLIER_STUDY = (ORIGIN, DATE, BASIS, ANSWERS, EARLIER_VALUE)
_IF_NEEDED = ("conversion", "by_formula", *_OF_AN_EARLIER_STUDY)
_FIGURES = ("mean", "q1", "median", "q3")
AGREED_PROVENANCE = ("agreed", "agreed_by", "reasoning")  # only in a table that holds a workshop's consensus


@dataclass(frozen=True)
class AdjustmentResult:
    """What an adjustment did in one context. With no factor it was not applied, and `note` says why."""

    id: str
    factor: float | None
    nodes: int
    note: str


@dataclass(frozen=True)
class ForkResult:
    """`total` is what the branches added up to before they were scaled."""

    id: str
    total: float
    factor: float


@dataclass(frozen=True)
class NodeTable:
    rows: list[NodeValue]
    adjustments: list[AdjustmentResult]
    notes: list[str]
    forks: list[ForkResult] = field(default_factory=list)
    placeholders: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)  # those of the notes that are reasons not to rely on it


def build_node_table(data: RoundData) -> NodeTable:
    table = _with_model(data) if data.model else _without_model(data)
    marks: Provenance = {
        "provisional": "yes" if data.provisional else "no",
        "simulated": "yes" if data.simulated else "no",
    }
    columns = PROVENANCE + tuple(
        key for key in _IF_NEEDED if any(key in row.provenance for row in table.rows)
    )
    columns += AGREED_PROVENANCE if any(map(is_agreed, table.rows)) else ()
    rows = [
        replace(row, provenance={**dict.fromkeys(columns), **row.provenance, **_marks_of(row, marks)})
        for row in marked(_with_lean(data, table.rows), set(table.placeholders))
    ]
    doubts = list(_doubts(data))
    return replace(table, rows=rows, notes=[*table.notes, *(each.text for each in doubts)], doubts=doubts)


def _marks_of(row: NodeValue, marks: Provenance) -> Provenance:
    """A value from a simulated or provisional result stays so, whatever this study is."""
    return {key: "yes" if row.provenance.get(key) == "yes" else each for key, each in marks.items()}


def _doubts(data: RoundData) -> Iterator[Doubt]:
    if data.exposure_warning:
        yield Doubt("few_experts", data.exposure_warning, data.exposed_questions, serious=True)
    if carried := len(data.matrix.carried):
        text = (
            f"These values include {counted(carried, 'answer')} carried from an earlier round, "
            "from experts who did not reply when they were asked again."
        )
        yield Doubt("carried", text, sorted(data.matrix.carried_counts))
    if data.after_showing:
        text = (
            f"The panel gave or changed {counted(data.after_showing, 'answer')} after a workshop's screen had shown "
            "the answers to the same question. Such answers are not independent, so the intervals may be too narrow."
        )
        yield Doubt("not_independent", text)
    if unreadable := sum(data.matrix.unreadable.values()):
        text = (
            f"These values leave out unreadable entries that have not been settled yet ({unreadable} in all)."
        )
        yield Doubt("unreadable", text, sorted(data.matrix.unreadable))
    if data.provisional:
        yield Doubt(
            "provisional", f"Round {data.round} is still open, so these values are provisional.", serious=True
        )


def is_agreed(row: NodeValue) -> bool:
    """Whether the row's value comes from a workshop's consensus, directly or through an adjustment."""
    return row.provenance.get("agreed") is not None


def is_from_experts(row: NodeValue) -> bool:
    return row.source in (PANEL, ADJUSTED) or is_agreed(row)


def _with_lean(data: RoundData, rows: list[NodeValue]) -> list[NodeValue]:
    """A row that shares another's draw leans with it. Shares of a whole do not lean, as they cannot all be high.

    Agreed quantiles hold the group's uncertainty, and no differences between experts. They lean only by decision.
    """
    matrix = data.matrix
    apart = [name for name in data.agreed if data.settings.agreed[name].levels and not data.settings.lean]
    draws = {
        row.draw: matrix.centre(matrix.questions[row.draw])[0]
        for row in rows
        if row.draw in matrix.questions
        and row.draw not in apart
        and is_from_experts(row)
        and not row.share_of
        and row.distribution
        and not isinstance(row.distribution, Constant)
    }
    leans = lean_of(data, set(draws.values()))
    return [
        replace(row, lean_correlation=leans.get(draws[row.draw], 0.0)) if row.draw in draws else row
        for row in rows
    ]


def _evidence(data: RoundData, origin: InputSource) -> Provenance:
    result = data.anonymous_results[origin.question.id]
    index = origin.column - data.matrix.columns[origin.question.id].start
    part = result.parts[index]
    accepted = data.settings.evidence(origin.question.id)
    notes = [
        accepted and part.summary.grade == "insufficient" and f"Used despite few answers: {accepted.reason}",
        origin.question.id in data.exposed_questions
        and "The weight lies with one or two experts, so this value shows their answers.",
        origin.question.id in data.settings.fits and result.fit_note,
        *(each.text for each in result.remarks),
    ]
    evidence: Provenance = {
        "question": origin.question.id_of(index),
        "round": result.round,
        "carried_forward": "no" if result.round == data.round else "yes",
        "answers": result.n,
        "carried": result.carried,
        "effective_experts": round(result.effective, 1),
        "declined": result.declined,
        "unreadable": result.unreadable,
        "excluded": result.excluded,
        "pooled": result.value if part is result.main else part.pooled,
        # With no median, these would be figures of some other percentile.
        **{key: None if origin.question.lacks_median else getattr(part.summary, key) for key in _FIGURES},
        "grade": part.summary.grade,
        "pooling": result.pooled_by,
        "point": result.point or None,
        "note": " ".join(note for note in notes if isinstance(note, str)) or None,
    }
    if origin.factor == 1:
        return evidence
    for key in ("pooled", *_FIGURES):
        if isinstance(value := evidence[key], float):
            evidence[key] = value * origin.factor
    return evidence | {"conversion": f"{origin.question.stored_unit} x {origin.factor:.6g}"}


def _evidence_in_use(data: RoundData, origin: InputSource) -> Provenance:
    """The figures of the individual answers, and beside them any consensus. The grade is then that of its group."""
    question, evidence = origin.question, _evidence(data, origin)
    if question.id not in data.agreed:
        return evidence
    agreed = data.settings.agreed[question.id]
    experts, accepted = group_size(data.pooling, question, agreed), data.settings.evidence(question.id)
    notes = [f"Agreed in a workshop in round {agreed.round}: {agreed.words}."]
    if accepted and grade_of(experts) == "insufficient":
        notes.append(f"Used despite few experts: {accepted.reason}")
    return evidence | {
        "agreed": data.agreed[question.id][origin.column] * origin.factor,
        "agreed_by": experts,
        "reasoning": agreed.reason,
        "grade": grade_of(experts),
        "note": " ".join(notes),
    }


def _from_panel(data: RoundData, row: NodeValue, origin: InputSource) -> NodeValue:
    question, evidence = origin.question, _evidence_in_use(data, origin)
    agreed = question.id in data.agreed
    result = data.anonymous_results[question.id]
    part = origin.column - data.matrix.columns[question.id].start
    fixed = question.is_shares and data.settings.methods_version == 1  # shares were not drawn then
    # An option may feed several nodes. The first ones of all options form one whole, the second ones the next.
    fed = [feed.node for feed in question.feeds if feed.part == part]
    whole = f"{question.id} {fed.index(row.node) + 1 if row.node in fed[1:] else ''}".strip()
    least = float(np.nanmin(data.matrix.numbers[:, data.matrix.columns[question.id]]))
    least = min(least, *data.settings.agreed[question.id].values) if agreed else least
    distribution = (drawn_around_agreed if agreed else drawn_from)(data, result, result.parts[part])
    stated = result.pool or (agreed and data.settings.agreed[question.id].levels)
    is_fitted = (
        data.settings.methods_version > 2
        and distribution
        and not (stated or isinstance(distribution, Constant))
    )
    low, high = input_limits(question, least)
    if distribution and origin.factor != 1:
        distribution = multiplied(distribution, origin.factor)
    return replace(
        row,
        fitted_to=round(result.effective, 3) if is_fitted else 0,
        probability=float(data.in_use[origin.column] * origin.factor),
        source=CONSENSUS if agreed else PANEL,
        distribution=distribution,
        draw="" if fixed else str(evidence["question"]),
        confidence="none" if fixed else "medium" if row.confidence in ("", "none") else row.confidence,
        provenance={**row.provenance, **evidence},
        share_of=whole if question.is_shares and not fixed else "",
        parameter_limits=row.parameter_limits and (low * origin.factor, high * origin.factor),
    )


def _from_earlier(row: NodeValue, reused: Reused) -> NodeValue:
    """It has no figures of this panel's answers, which would be read as the evidence for its value."""
    earlier = reused.row
    facts = {**row.provenance, **earlier.provenance}
    note = f"Taken from {facts[ORIGIN]}, {facts[DATE]}, by decision: {reused.decision.reason}"
    return replace(
        earlier,
        tier=row.tier,
        confidence=earlier.confidence or row.confidence,
        provenance={**facts, "note": note},
    )


def _join_reused(data: RoundData, rows: dict[str, NodeValue]) -> None:
    """What was drawn together in an earlier study still is, also if only a part of it is reused.

    That is a node with the one that it was derived from, and the branches of a fork.
    """
    for name in {each.row.draw for each in data.mapping.reused.values()} & rows.keys():
        rows[name] = replace(rows[name], draw=rows[name].draw or name)
    for fork in forks_of(data.mapping.model, data.mapping.reused):
        if any(rows[name].share_of for name in fork.inputs if name in rows):
            rows |= {name: replace(rows[name], share_of=fork.id) for name in fork.inputs if name in rows}


def _own_rows(data: RoundData, placeholders: list[str], values: dict[str, float]) -> Iterator[NodeValue]:
    """The nodes, and the parameters that the study sets or should have set, with the model's own values.

    An input that follows from a parameter in `values` has no row, since its own value is not the one in use.
    One that has no value yet has a row only if it is in `values`.
    """
    mapping, model = data.mapping, data.mapping.model
    left_out = following_from(model, [*model.unset, *(values.keys() & model.parameters.keys())])
    left_out = {*left_out, *model.unset} - values.keys()
    rows = {own.node: own for own in node_table(model)}
    for name, node in model.nodes.items():
        if name not in left_out and (name in rows or name in values):
            own = rows.get(name) or NodeValue(name, node.tier, 0.0, node.source, confidence=node.confidence)
            note = " ".join(filter(None, (node.status and f"The model's value is {node.status}.", node.note)))
            before = own.probability if name in rows else None
            yield replace(
                own, provenance={"label": node.label, "model_probability": before, "note": note or None}
            )
    shown = {
        *mapping.asked,
        *mapping.overrides,
        *placeholders,
        *(name for each in (*mapping.forks, *forks_of(model, mapping.reused)) for name in each.inputs),
    } - left_out
    yield from (parameter_row(model, name) for name in model.parameters if name in shown)


def _with_model(data: RoundData) -> NodeTable:
    mapping, placeholders = data.mapping, placeholders_of(data)
    values, factors = mapping.point(data.pooled)
    rows = {}
    for own in _own_rows(data, placeholders, values):
        row, facts = own, own.provenance
        if own.node in mapping.from_panel:
            row = _from_panel(data, row, mapping.from_panel[own.node])
        elif own.node in mapping.asked and own.node not in mapping.reused:
            row = replace(row, provenance={**facts, **_evidence(data, mapping.asked[own.node])})
        if own.node in mapping.reused:
            row = _from_earlier(row, mapping.reused[own.node])
        elif own.node in mapping.fallback_reasons:
            note = f"The model's own value is kept: {mapping.fallback_reasons[own.node]}."
            row = replace(row, provenance={**row.provenance, "note": note})
        elif choice := data.settings.overrides.get(own.node):
            provenance = {**row.provenance, "note": f"Set by decision: {choice.reason}"}
            row = replace(
                row,
                probability=values[own.node],
                source=OVERRIDE,
                distribution=None,
                fitted_to=0,
                draw="",
                provenance=provenance,
            )
        rows[own.node] = row
    _join_reused(data, rows)
    forks = [
        _scale_fork(fork, mapping.scaled_in(fork), factors[fork.id], values, rows) for fork in mapping.forks
    ]
    for fork in mapping.forks:
        first = next((name for name in mapping.scaled_in(fork) if not fork.complete), None)
        if first and (rest := remainder_of(data, mapping.from_panel[first].question)):
            rows[first] = replace(rows[first], remainder=rest)
    applied = []
    for adjustment in mapping.adjustments:
        scaled = _scaled(data, adjustment, factors[adjustment.id], values, rows)
        rows |= scaled
        count = sum(node in adjustment.sources for node in scaled)
        applied.append(
            AdjustmentResult(
                adjustment.id, factors[adjustment.id], count, f"Scaled so that {_aim(data, adjustment)}"
            )
        )
    applied += [
        AdjustmentResult(name, None, 0, f"Not applied: {cause}.")
        for name, cause in mapping.fallback_reasons.items()
        if name not in rows and name not in mapping.asked
    ]
    forks = [each for each in forks if each.factor != 1]
    notes = [
        f"The branches of {each.id} added up to {each.total:.3g} once pooled, and were scaled to add up to 1."
        for each in forks
    ]
    own_values = rows.keys() - mapping.reused.keys()
    if kept := Counter(cause for name, cause in mapping.fallback_reasons.items() if name in own_values):
        notes.append(
            f"The model's own value is used instead of the panel's for {counted(kept.total(), 'input')}. "
            f'The most common reason: {kept.most_common(1)[0][0]}. The column "note" gives the reason for each.'
        )
    return NodeTable(list(rows.values()), applied, notes, forks, placeholders)


def _scale_fork(
    fork: Fork, free: list[str], factor: float, values: dict[str, float], rows: dict[str, NodeValue]
) -> ForkResult:
    total = sum(rows[name].probability for name in fork.inputs)
    for name in fork.inputs:
        row = rows[name] = replace(rows[name], share_of=fork.id)
        if name in free and factor != 1:
            scaled = f"{fork.id}: scaled by {factor:.6g}, since the branches added up to {total:.6g}."
            rows[name] = replace(
                row,
                probability=values[name],
                factor=factor,
                provenance={**row.provenance, "adjustment": scaled},
            )
    return ForkResult(fork.id, total, factor)


def _aim(data: RoundData, adjustment: ResolvedAdjustment) -> str:
    if adjustment.gate is None:
        return f"the nodes add up to {adjustment.target:g}."
    gate, other = (
        f'"{data.mapping.model.gates[name].label or name}"'
        for name in (adjustment.gate, adjustment.of or adjustment.gate)
    )
    if adjustment.of is None:
        return f"{gate} is {adjustment.target:g}."
    ratio = data.in_use[data.mapping.ratios[adjustment.id].column] if adjustment.ratio else adjustment.target
    return f"{gate} is {ratio:.4g} times {other}."


def _scaled(
    data: RoundData,
    adjustment: ResolvedAdjustment,
    factor: float,
    values: dict[str, float],
    rows: dict[str, NodeValue],
) -> dict[str, NodeValue]:
    scaled: dict[str, NodeValue] = {}
    for node, name in adjustment.sources.items():
        if node in data.mapping.overrides:
            continue
        provenance = dict(rows[node].provenance)
        through = data.settings.methods_version > 2 and through_formula(data.mapping, name, rows, values)
        source = through or rows[name]
        provenance |= {"by_formula": through.probability} if through else {}
        if node != name:
            if adjustment.ratio:
                provenance |= _evidence_in_use(data, data.mapping.ratios[adjustment.id])
            provenance["note"] = f"Not asked. Its value is that of {name} times the adjustment's factor."
            if source.source == EARLIER:
                copied = (*_OF_AN_EARLIER_STUDY, "simulated", "provisional")
                provenance |= {key: each for key, each in source.provenance.items() if key in copied}
            # A node moves with its source in every trial.
            source = replace(source, draw=source.draw or name)
            scaled |= {} if through else {name: source}
        provenance["adjustment"] = (
            f"{adjustment.name}: scaled by {factor:.6g}, so that {_aim(data, adjustment)}"
        )
        whole = adjustment.gate is None  # as for shares
        distribution = source.distribution
        scaled[node] = replace(
            rows[node],
            probability=values[node],
            source=ADJUSTED,
            distribution=None if whole or isinstance(distribution, Constant) else distribution,
            fitted_to=0 if whole else source.fitted_to,
            factor=source.factor * factor,
            draw=source.draw,
            confidence="none" if whole else rows[node].confidence,
            provenance=provenance,
            share_of="",
        )
    return scaled


def _without_model(data: RoundData) -> NodeTable:
    rows, left_out = [], list[Question]()
    for question, column in (
        (each, one) for each in data.matrix.questions.values() for one in data.matrix.centre(each)
    ):
        if not has_a_row(question):
            continue
        unusable = too_few(data.pooling, question, data.settings) or np.isnan(data.pooled[column])
        if unusable and question.id not in data.agreed:
            left_out.append(question)
            continue
        part = column - data.matrix.columns[question.id].start
        for node in [feed.node for feed in question.feeds if feed.part in (None, part)] or [
            question.id_of(part)
        ]:
            facts: Provenance = {
                "label": question.label,
                "unit": None if question.is_probability else question.stored_unit,
            }
            limits = None if question.is_probability else UNLIMITED
            row = NodeValue(node, question.tier, 0, PANEL, provenance=facts, parameter_limits=limits)
            rows.append(_from_panel(data, row, InputSource(question, column)))
    names = list(dict.fromkeys(each.id for each in left_out))
    listed = ", ".join(names[:5]) + (" and others" if len(names) > 5 else "")
    notes = [
        f"There is no row for {counted(len(names), 'question')}: {listed}. "
        "Too few experts answered, and the study has no model whose value could be kept."
    ]
    return NodeTable(rows, [], notes if names else [])
