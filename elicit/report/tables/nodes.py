"""The model's nodes in a study: their values, where these come from, and which nodes matter."""

from collections import Counter
from collections.abc import Collection, Sequence

from elicit.analysis.levels.earlier_rows import BASIS, DATE, ORIGIN
from elicit.analysis.levels.node_rows import AdjustmentResult
from elicit.analysis.levels.placeholders import ADJUSTED, EARLIER, OVERRIDE, PANEL
from elicit.analysis.levels.quantification import NodeRow, Quantification
from elicit.analysis.levels.sensitivity import NodeSensitivity
from elicit.report import formatting
from elicit.report.table import FilledColumn, Table, build_table, numbers, words

_AGREED = "workshop consensus"
_FROM_THE_STUDY = {
    PANEL: "The panel's pooled answers",
    _AGREED: "The consensus of a workshop",
    ADJUSTED: "The panel's answers, through an adjustment",
    OVERRIDE: "A recorded decision",
    EARLIER: "An earlier study",
}
_CONVERTED = (
    '"Converted from" gives the unit of the answers, and the factor that took them to the unit of the input. '
    "All the figures of that row are converted."
)
_PLACEHOLDER = "a placeholder that no expert has set"


def node_table(
    quantification: Quantification,
    *,
    everything: bool = False,
    asked: Collection[str] = (),
    ids: bool = False,
) -> Table:
    """The nodes that the study sets or was meant to set, or with `everything` all of them.

    Only the nodes in `asked` get quartiles and a mean. Any other carries those of its ratio's question, if it has any.
    """
    rows = [
        row
        for row in quantification.nodes
        if everything or row.source in _FROM_THE_STUDY or row.provenance["question"] or _is_placeholder(row)
    ]

    conversions = [str(row.provenance.get("conversion") or "") or None for row in rows]

    def of_answers(heading: str, key: str) -> FilledColumn:
        return numbers(
            heading, (_figure(row, key) if row.node in asked else None for row in rows), drop_when_empty=True
        )

    return build_table(
        "Node values",
        words(
            "Input" if any(row.parameter_limits for row in rows) else "Node",
            (row.node if ids else _name(row) for row in rows),
        ),
        words("From", map(_source, rows)),
        numbers("Model's own", (_figure(row, "model_probability") for row in rows), drop_when_empty=True),
        numbers("Value", (formatting.figure(row.probability) for row in rows)),
        words("Unit", (_text(row, "unit") for row in rows), drop_when_empty=True),
        words("Converted from", conversions, drop_when_empty=True),
        of_answers("Q1", "q1"),
        of_answers("Mean", "mean"),
        of_answers("Q3", "q3"),
        numbers("Answers", (_text(row, "answers") for row in rows), drop_when_empty=True),
        numbers(
            "Carried",
            (_text(row, "carried") if row.provenance["carried"] else None for row in rows),
            drop_when_empty=True,
        ),
        words("Evidence", (_text(row, "grade") for row in rows), drop_when_empty=True),
        note=_CONVERTED * any(conversions),
    )


def _name(row: NodeRow) -> str:
    return ": ".join(
        filter(None, [formatting.plain(row.tier), formatting.node_name(row.node, row.provenance["label"])])
    )


def _is_placeholder(row: NodeRow) -> bool:
    return row.provenance.get("placeholder") == "yes"


def _figure(row: NodeRow, key: str) -> str | None:
    return formatting.figure(value) if isinstance(value := row.provenance[key], float) else None


def _text(row: NodeRow, key: str) -> str | None:
    return None if (value := row.provenance[key]) is None else str(value)


def is_reused(row: NodeRow) -> bool:
    """A model may call one of its own sources "earlier" too."""
    return row.source == EARLIER and row.provenance.get(ORIGIN) is not None


def _origin(row: NodeRow) -> str:
    return f"{row.provenance[ORIGIN]}{', SIMULATED' * (row.provenance['simulated'] == 'yes')}"


def _source(row: NodeRow) -> str:
    if _is_placeholder(row):
        return "placeholder (too few answers)" if row.provenance["question"] else "placeholder"
    if is_reused(row):
        return f"earlier study: {_origin(row)}"
    if row.is_agreed:
        scaled = f" x {formatting.figure(row.factor)}" if row.factor != 1 else ""
        return f"{ADJUSTED}{scaled}, from a {_AGREED}" if row.source == ADJUSTED else f"{_AGREED}{scaled}"
    if row.source == ADJUSTED or (row.source == PANEL and row.factor != 1):
        return f"{row.source} x {formatting.figure(row.factor)}"
    if row.source in _FROM_THE_STUDY:
        return row.source
    details = ", ".join(filter(None, (row.source, "too few answers" if row.provenance["question"] else "")))
    return f"model ({details})" if details else "model"


def _counted_under(row: NodeRow) -> str:
    if row.is_agreed and row.source != ADJUSTED:
        return _AGREED
    return _PLACEHOLDER if _is_placeholder(row) else row.source


def source_table(quantification: Quantification) -> Table:
    """How many nodes take their value from each source."""
    counts = Counter(map(_counted_under, quantification.nodes))
    sources = sorted(counts, key=lambda each: (each not in _FROM_THE_STUDY, -counts[each]))
    return build_table(
        "Sources of the node values",
        words(
            "Values come from",
            (
                _FROM_THE_STUDY.get(each)
                or formatting.plain(f"the model's own value ({each or 'no source stated'})")
                for each in sources
            ),
        ),
        numbers("Inputs", (counts[each] for each in sources)),
        note="Parameters that the study was not meant to set are not counted."
        * any(row.parameter_limits for row in quantification.nodes),
    )


def reuse_table(quantification: Quantification) -> Table:
    """How many inputs come from each earlier study, and what their values rested on there."""
    counts = Counter(
        (_origin(row), _text(row, DATE), _text(row, BASIS)) for row in quantification.nodes if is_reused(row)
    )
    return build_table(
        "Earlier studies",
        words("Source", (origin for origin, _, _ in counts)),
        words("Date", (day for _, day, _ in counts)),
        words("The values come from", (basis for _, _, basis in counts)),
        numbers("Inputs", counts.values()),
    )


def adjustment_table(adjustments: Sequence[AdjustmentResult], *, ids: bool = False) -> Table:
    return build_table(
        "Adjustments",
        words("Adjustment", (each.id if ids else formatting.node_name(each.id, "") for each in adjustments)),
        numbers("Nodes", (each.nodes for each in adjustments)),
        numbers("Factor", (formatting.figure(each.factor, 4) for each in adjustments)),
        words("Aim", (each.note for each in adjustments)),
    )


def worth_asking_table(effects: Sequence[NodeSensitivity], level: str, *, ids: bool = False) -> Table:
    return build_table(
        f"Change in {level} when an input falls by 10 %",
        words("Input", (each.kind if ids else each.label or each.kind for each in effects)),
        words("Meaning", (each.label for each in effects), drop_when_empty=True) if ids else None,
        words("Source", (each.source for each in effects)),
        numbers(f"Change in {level}", (formatting.signed_percent(each.change) for each in effects)),
        words("Asked", (formatting.yes_or_no(each.asked) for each in effects)),
    )
