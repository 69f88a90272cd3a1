"""The node table of a round: each node's value, and how it was reached. It holds no single expert's answer."""

from dataclasses import dataclass, replace

from elicit.distributions import Constant
from elicit.errors import counted
from elicit.risk import NodeValue, node_table
from elicit.study.questionnaire import Question
from elicit.study.schema import Kind
from elicit.workflow.adjustments import Group
from elicit.workflow.basis import Basis
from elicit.workflow.feeding import Fed, too_few

PANEL, ADJUSTED, OVERRIDE = "panel", "adjusted", "override"

Provenance = dict[str, str | float | int | None]

_COLUMNS = (
    *(
        "label",
        "model_probability",
        "question",
        "round",
        "carried_forward",
        "answers",
        "declined",
        "unreadable",
    ),
    *("excluded", "pooled", "mean", "q1", "median", "q3", "grade", "pooling", "adjustment", "note"),
)


@dataclass(frozen=True)
class Applied:
    """What an adjustment did in one context. With no factor it was not applied, and `note` says why."""

    id: str
    factor: float | None
    nodes: int
    note: str


@dataclass(frozen=True)
class NodeTable:
    rows: list[NodeValue]
    adjustments: list[Applied]
    notes: list[str]


def build_node_table(basis: Basis) -> NodeTable:
    table = _with_model(basis) if basis.model else _without_model(basis)
    marks: Provenance = {
        "provisional": "yes" if basis.provisional else "no",
        "simulated": "yes" if basis.simulated else "no",
    }
    rows = [
        replace(row, provenance={**dict.fromkeys(_COLUMNS), **row.provenance, **marks}) for row in table.rows
    ]
    notes = list(table.notes)
    if unreadable := sum(basis.panel.unreadable.values()):
        notes.append(f"{unreadable} unreadable entries have not been settled, and are not in these values.")
    if basis.provisional:
        notes.append(f"Round {basis.round} is still open, so these values are provisional.")
    return NodeTable(rows, table.adjustments, notes)


def _evidence(basis: Basis, fed: Fed) -> Provenance:
    result = basis.anonymous_results[fed.question.id]
    part = result.parts[fed.column - basis.panel.columns[fed.question.id].start]
    accepted = basis.method.accepted.get(fed.question.id)
    notes = [
        accepted and f"Used despite few answers: {accepted.reason}",
        fed.question.id in basis.method.fits and result.fit_note,
    ]
    return {
        "question": f"{fed.question.id}:{part.id}" if fed.question.kind is Kind.SHARES else fed.question.id,
        "round": result.round,
        "carried_forward": "no" if result.round == basis.round else "yes",
        "answers": result.n,
        "declined": result.declined,
        "unreadable": result.unreadable,
        "excluded": result.excluded,
        "pooled": part.pooled,
        **{key: getattr(part.summary, key) for key in ("mean", "q1", "median", "q3", "grade")},
        "pooling": basis.method.pooling,
        "note": " ".join(note for note in notes if isinstance(note, str)) or None,
    }


def _from_panel(basis: Basis, row: NodeValue, fed: Fed) -> NodeValue:
    # Shares are held fixed in a simulation: drawn one by one, they would not add up to 1.
    shares = fed.question.kind is Kind.SHARES
    return replace(
        row,
        probability=float(basis.pooled[fed.column]),
        source=PANEL,
        distribution=basis.anonymous_results[fed.question.id].main.spread,
        draw="" if shares else fed.question.id,
        confidence="none" if shares else "medium" if row.confidence in ("", "none") else row.confidence,
        provenance={**row.provenance, **_evidence(basis, fed)},
    )


def _with_model(basis: Basis) -> NodeTable:
    feeding = basis.feeding
    values, factors = feeding.point(basis.pooled)
    rows = {}
    for own in node_table(feeding.model):
        node = feeding.model.nodes[own.node]
        note = " ".join(filter(None, (node.status and f"The model's value is {node.status}.", node.note)))
        facts: Provenance = {"label": node.label, "model_probability": own.probability, "note": note or None}
        row = replace(own, provenance=facts)
        if own.node in feeding.fed:
            row = _from_panel(basis, row, feeding.fed[own.node])
        elif own.node in feeding.asked:
            row = replace(row, provenance={**facts, **_evidence(basis, feeding.asked[own.node])})
        if own.node in feeding.held:
            note = f"The model's own value is kept: {feeding.held[own.node]}."
            row = replace(row, provenance={**row.provenance, "note": note})
        elif choice := basis.method.overrides.get(own.node):
            provenance = {**row.provenance, "note": f"Set by decision: {choice.reason}"}
            row = replace(
                row,
                probability=values[own.node],
                source=OVERRIDE,
                distribution=None,
                draw="",
                provenance=provenance,
            )
        rows[own.node] = row
    applied = []
    for group in feeding.groups:
        scaled = _scaled(basis, group, factors[group.id], values, rows)
        rows |= scaled
        count = sum(node in group.sources for node in scaled)
        applied.append(Applied(group.id, factors[group.id], count, f"Scaled so that {_aim(basis, group)}"))
    applied += [
        Applied(name, None, 0, f"Not applied: {cause}.")
        for name, cause in feeding.held.items()
        if name not in rows
    ]
    kept = sum(name in rows for name in feeding.held)
    notes = [
        f"The model's own value stands instead of the panel's for {counted(kept, 'node')}. "
        'The column "note" says why.'
    ]
    return NodeTable(list(rows.values()), applied, notes if kept else [])


def _aim(basis: Basis, group: Group) -> str:
    if group.gate is None:
        return f"the nodes add up to {group.target:g}."
    gate, other = (
        f'"{basis.feeding.model.gates[name].label or name}"' for name in (group.gate, group.of or group.gate)
    )
    if group.of is None:
        return f"{gate} is {group.target:g}."
    ratio = basis.pooled[basis.feeding.ratios[group.id].column] if group.ratio else group.target
    return f"{gate} is {ratio:.4g} times {other}."


def _scaled(
    basis: Basis, group: Group, factor: float, values: dict[str, float], rows: dict[str, NodeValue]
) -> dict[str, NodeValue]:
    scaled = {}
    for node, name in group.sources.items():
        if node in basis.method.overrides:
            continue
        source, provenance = rows[name], dict(rows[node].provenance)
        if node != name:
            provenance |= _evidence(basis, basis.feeding.ratios[group.id]) if group.ratio else {}
            provenance["note"] = f"Not asked: {name} times the factor."
            # A node moves with its source in every trial.
            scaled[name] = source = replace(source, draw=source.draw or name)
        provenance["adjustment"] = f"{group.name}: scaled by {factor:.6g}, so that {_aim(basis, group)}"
        whole = group.gate is None  # as for shares
        distribution = source.distribution
        scaled[node] = replace(
            rows[node],
            probability=values[node],
            source=ADJUSTED,
            distribution=None if whole or isinstance(distribution, Constant) else distribution,
            factor=source.factor * factor,
            draw=source.draw,
            confidence="none" if whole else rows[node].confidence,
            provenance=provenance,
        )
    return scaled


def _without_model(basis: Basis) -> NodeTable:
    rows, left_out = [], list[Question]()
    for column, question in basis.panel.probabilities(basis.panel.questions.values()):
        if question.true_value is not None and not question.feeds:
            continue
        if too_few(basis.pooling, question, basis.method) or not basis.pooled[column] >= 0:
            left_out.append(question)
            continue
        part = column - basis.panel.columns[question.id].start
        own = f"{question.id}:{question.parts[part].id}" if question.kind is Kind.SHARES else question.id
        for node in [feed.node for feed in question.feeds if feed.part in (None, part)] or [own]:
            row = NodeValue(node, question.tier, 0, PANEL, provenance={"label": question.label})
            rows.append(_from_panel(basis, row, Fed(question, column)))
    names = list(dict.fromkeys(each.id for each in left_out))
    listed = ", ".join(names[:5]) + (" and others" if len(names) > 5 else "")
    notes = [
        f"With too few answers and no model's value to keep, "
        f"there is no row for {counted(len(names), 'question')}: {listed}."
    ]
    return NodeTable(rows, [], notes if names else [])
