"""The public call that checks a model against its records."""

from collections.abc import Callable
from dataclasses import replace

from elicit.risk.analyses.inputs import inputs_of, prepared
from elicit.risk.analyses.node_values import Values
from elicit.risk.analyses.records.comparing import compare_with
from elicit.risk.analyses.records.evidence import evidence_of
from elicit.risk.analyses.records.exporting import UPDATED_BY
from elicit.risk.analyses.records.results import RecordCheck
from elicit.risk.analyses.sampling import uncertain_inputs
from elicit.risk.analyses.simulation import check_run
from elicit.risk.engine.compiled import Model
from elicit.risk.engine.from_frames import Numbers

TRIALS = 50_000
MOST_TRIALS = 1_000_000
_TWICE = (
    "There is no updated figure, because the node table has been updated already, and its records would count twice. "
    "Use the table from before the updating."
)


def check_records(
    model: Model,
    values: Values = None,
    *,
    trials: int = TRIALS,
    seed: int = 0,
    settings: Numbers = None,
    update: bool = True,
    progress: Callable[[int, int], None] | None = None,
) -> RecordCheck:
    r"""Compare a model with its records, and update it by those that have a weight.

    Parameters
    ----------
    model : Model
        The risk model, with its records.
    values : mapping of str to float, iterable of NodeValue, Series or DataFrame, optional
        Numbers by name, or a node table, to replace the model's own values.
    trials : int, default 50000
        How many times the inputs are drawn, as under the method "overall". At most 1,000,000.
    seed : int, default 0
        The same seed gives the same result.
    settings : mapping of str to float, optional
        Numbers by name that are applied after `values`. An input that is set loses its own distribution.
    update : bool, default True
        With False, the records are only compared, whatever their weights.
    progress : callable, optional
        It is called now and then while updating, with the steps done and the number of all steps.

    Returns
    -------
    RecordCheck
        Each record beside what the model expects, and the updated results if they can be trusted.

    Raises
    ------
    ElicitError
        If a name is unknown, a value is out of range, or an input that is needed has no value yet.

    References
    ----------
    Ibrahim and Chen (2000), Power prior distributions for regression models. docs/methods.md, section "Records".

    Examples
    --------
    >>> from elicit import risk
    >>> model = risk.parse_model("extends: starter\nrecords: {tests: {of: pump, events: 9, cases: 40}}")
    >>> [tests] = risk.check_records(model).records
    >>> tests.observed, round(tests.expected, 2), tests.conflict
    (0.225, 0.03, True)
    """
    check_run(trials, seed, MOST_TRIALS)
    if not model.records:
        return RecordCheck([], trials, seed)
    model, values, settings = prepared(model, values, settings)
    inputs = inputs_of(model, values, settings)
    groups, records = uncertain_inputs(model, inputs, "overall"), evidence_of(model)
    check = RecordCheck(compare_with(model, inputs, groups, records, trials, seed), trials, seed)
    notes = [
        f"The record {each.name} cannot be compared, because {each.of} is undefined or infinite in some trials."
        for each in check.records
        if each.expected is None and each.p_low is None
    ]
    notes += [
        f"{each.subject} names both a branch and a sequence. The record {each.name} is taken to be about the branch, "
        "given that its fork is reached. To mean the sequence, give that a name of its own, and use it."
        for each in records
        if each.key in model.sequences
    ]
    is_updated = any(row.provenance.get(UPDATED_BY) for row in inputs.rows.values())
    if is_updated:
        notes.append(
            "The node table was itself updated by records, so agreement with those records proves nothing."
        )
    check = replace(check, notes=notes)
    if not (update and any(record.entry.weight for record in records)):
        return check
    if is_updated:
        return replace(check, not_updated=_TWICE)
    from elicit.risk.analyses.records.tempering import UntrustedError  # a comparison needs no sampler
    from elicit.risk.analyses.records.updating import Updating

    try:
        updating = Updating(model, inputs, groups, records, seed)
        updated = updating.result(trials, lambda done: progress(round(100 * done), 100) if progress else None)
    except UntrustedError as error:
        return replace(
            check, not_updated=f"There is no updated figure, because it could not be trusted. {error}"
        )
    return replace(check, updated=updated, notes=[*notes, *updating.notes])
