"""The updated inputs as a node table."""

from collections.abc import Mapping
from dataclasses import replace

from elicit.distributions import parse_distribution
from elicit.doubts import Doubt
from elicit.errors import Code, ElicitError
from elicit.risk.analyses.inputs import inputs_of, prepared
from elicit.risk.analyses.node_tables import UNLIMITED, NodeTable, NodeValue
from elicit.risk.analyses.node_values import Values, as_rows
from elicit.risk.analyses.records.results import Updated
from elicit.risk.analyses.sampling import with_parameters
from elicit.risk.analyses.table_doubts import EDITED, doubts_in, with_doubts
from elicit.risk.engine.compiled import Model, origin_of
from elicit.risk.engine.from_frames import Numbers

UPDATED_BY = "updated_by"  # the column that names the records
_STILL_TRUE = ("label", "status", "placeholder", "simulated", "provisional")
LOSES_DEPENDENCE = (
    "This node table was updated by records. It holds each input by itself, and so loses the dependence between "
    "inputs that the records bring. Levels and intervals that are computed from it differ from the updated ones, "
    "which come from the joint result."
)


def updated_node_table(
    model: Model, updated: Updated, values: Values = None, *, settings: Numbers = None
) -> NodeTable:
    r"""List the inputs after updating as a node table. It loses the dependence between them, and says so in a doubt.

    Parameters
    ----------
    model : Model
        The risk model.
    updated : Updated
        The result of updating, from `check_records`.
    values : mapping of str to float, iterable of NodeValue, Series or DataFrame, optional
        The values that `check_records` was given.
    settings : mapping of str to float, optional
        The settings that `check_records` was given.

    Returns
    -------
    NodeTable
        Each input that the records moved has its updated mean and percentiles, and names the records under
        `updated_by`. The other rows are as they were.

    Raises
    ------
    ElicitError
        If an input has no finite mean after updating.

    References
    ----------
    docs/risk.md, section "Records".

    Examples
    --------
    >>> from elicit import risk
    >>> record = "{of: pump.breakdown, events: 9, cases: 40, weight: 1, reason: Every test is logged}"
    >>> model = risk.parse_model(f"extends: starter\nrecords: {{tests: {record}}}")
    >>> row = risk.updated_node_table(model, risk.check_records(model).updated)[-1]
    >>> row.node, round(row.probability, 2), row.provenance["updated_by"]
    ('pump.breakdown', 0.09, 'tests')
    """
    model, values, settings = prepared(model, values, settings)
    earlier: list[Doubt] = []
    if not (values is None or isinstance(values, Mapping)):
        earlier = doubts_in(values := list(as_rows(model, values)))
    if settings and earlier and EDITED not in earlier:
        earlier.insert(0, EDITED)
    inputs = inputs_of(model, values, settings)
    rows, described = dict(inputs.rows), with_parameters(model, inputs)
    for name in [*inputs.given, *updated.inputs]:
        if name not in rows:
            rows[name] = described.get(name) or _row_of(model, name, inputs.given.get(name, 0.0))
    records = ", ".join(name for name, entry in origin_of(model).file.records.items() if entry.weight)
    for name, estimate in updated.inputs.items():
        if estimate.mean is None:
            message = f"{name} has no finite mean after updating. Give its distribution a maximum."
            raise ElicitError(message, code=Code.OUT_OF_RANGE)
        row = rows[name]
        remainder = updated.remainders.get(name) if row.remainder else None
        rows[name] = replace(
            row,
            probability=min(max(estimate.mean, row.limits[0]), row.limits[1]),
            distribution=parse_distribution(updated.distributions[name]),
            remainder=parse_distribution(remainder) if remainder else row.remainder,
            factor=1.0,
            confidence="none",
            lean_correlation=0.0,
            fitted_to=0.0,
            # What the experts' answers gave no longer describes this value.
            provenance={
                **{key: row.provenance[key] for key in _STILL_TRUE if key in row.provenance},
                UPDATED_BY: records,
                "mean_before": updated.inputs_before[name].mean,
            },
        )
    doubt = Doubt("records", LOSES_DEPENDENCE, list(updated.inputs), serious=True)
    return NodeTable(with_doubts(list(rows.values()), [doubt, *earlier]))


def _row_of(model: Model, name: str, value: float) -> NodeValue:
    if node := model.nodes.get(name):
        return NodeValue(name, node.tier, value, node.source, draw=node.draw)
    return NodeValue(name, "", value, model.parameters[name].source, parameter_limits=UNLIMITED)
