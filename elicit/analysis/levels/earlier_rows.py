"""Choosing the rows of an earlier result that a study takes, and saying in each where it came from."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from elicit.analysis.inputs.conversions import unit_of_input
from elicit.analysis.inputs.forks import forks_of
from elicit.analysis.inputs.formulas import all_inputs, following_from
from elicit.analysis.inputs.reuse import in_model
from elicit.analysis.levels.placeholders import ADJUSTED, EARLIER, OVERRIDE, PANEL
from elicit.doubts import Doubt
from elicit.errors import Code, ElicitError, quote, some, suggest
from elicit.risk import Model, NodeValue
from elicit.risk.analyses.edits import follow_edits
from elicit.risk.analyses.node_values import has_value, own_value
from elicit.units import PLAIN

ORIGIN, DATE, BASIS, ANSWERS = "earlier_study", "earlier_date", "earlier_basis", "earlier_answers"
_BASES = {
    PANEL: "pooled answers",
    ADJUSTED: "an adjustment",
    OVERRIDE: "a recorded decision",
}
_PLACEHOLDER = "it is a placeholder there, which no expert has set"
_OF_EVERY_ROW = ("edited", "earlier_methods", "provisional")
_NOT_OF_A_VALUE = ("placeholders", "held_fixed", "unused_decision", "records", "earlier_study")


@dataclass(frozen=True)
class EarlierResult:
    """`name` is that of the study or the file, and `origin` also names the quantification."""

    name: str
    origin: str
    date: str
    rows: Sequence[NodeValue]
    doubts: Sequence[Doubt] = ()


@dataclass(frozen=True)
class Taken:
    """`added` lists the inputs that were not named, but belong to one whole with an input that was.

    `left_out` has the reason for each row that is not taken, and `cautions` the earlier result's doubts by input.
    """

    rows: list[NodeValue]
    added: list[str]
    left_out: dict[str, str]
    cautions: dict[str, list[str]]


def take_rows(
    earlier: EarlierResult, model: Model, names: Collection[str] = (), asked: Collection[str] = ()
) -> Taken:
    """Take the named inputs, or else all that the earlier study has set itself. A name may leave out the context."""
    if len({row.node for row in earlier.rows}) < len(earlier.rows):
        nodes = [row.node for row in earlier.rows]
        twice = next(row for row in earlier.rows if nodes.count(row.node) > 1)
        raise ElicitError(
            f"{earlier.origin} has two rows for {twice.node}. Keep one of them.", code=Code.DUPLICATE
        )
    rows, edited = follow_edits({row.node: row for row in earlier.rows})
    # A draw that the model shares with inputs which keep their own values must stay shared.
    shared = {
        each.draw for name, each in model.nodes.items() if name not in rows or _is_own(rows[name], model)
    }
    shared |= {row.draw for row in rows.values() if _is_own(row, model)}
    copies = {name: _copy(row, earlier, model, shared, edited=name in edited) for name, row in rows.items()}
    barred = {name: _PLACEHOLDER for name, row in rows.items() if _is_placeholder(row)}
    barred |= {name: why for name, row in copies.items() if isinstance(why := in_model(row, model), str)}
    if names:
        left_out, wanted = {}, {each for name in names for each in _named(name, earlier)}
    else:
        following = following_from(model, asked) - {*asked}
        left_out = dict.fromkeys(following & {*rows}, "it is worked out from inputs that this study asks for")
        left_out |= {name: "it is only a model's own value" for name in rows if _is_own(rows[name], model)}
        left_out |= barred
        wanted = rows.keys() - left_out.keys()
    chosen = _with_wholes(wanted, rows, model, barred)
    if refused := sorted(chosen & barred.keys()):
        raise ElicitError(
            f"{refused[0]} cannot be taken from {earlier.origin}, because {barred[refused[0]]}. "
            "Choose other inputs.",
            code=Code.CONFLICT,
        )
    if not chosen:
        name, why = next(iter(left_out.items()), ("it", "it has no rows"))
        raise ElicitError(
            f"{earlier.origin} has no value that this model can take. For example, {name} is left out "
            f"because {why}. Inputs are matched by their names.",
            code=Code.MISSING,
        )
    return Taken(
        [row for name, row in copies.items() if name in chosen],
        sorted(chosen - wanted),
        {name: why for name, why in left_out.items() if name not in chosen},
        {name: texts for name in chosen if (texts := _cautions(rows[name], earlier.doubts))},
    )


def _named(name: str, earlier: EarlierResult) -> list[str]:
    known = [row.node for row in earlier.rows]
    if found := [each for each in known if name in (each, each.partition("@")[0])]:
        return found
    raise ElicitError(
        f"{earlier.origin} has no value for {quote(name, 200)}. {suggest(name, known)}",
        code=Code.UNKNOWN_NAME,
    )


def _with_wholes(
    wanted: set[str], rows: dict[str, NodeValue], model: Model, barred: Collection[str]
) -> set[str]:
    """Shares of one whole add up only if they all come from the same result."""
    wholes = {rows[name].share_of for name in wanted} - {""}
    chosen = wanted | {
        name
        for name, row in rows.items()
        if row.share_of in wholes and name not in barred and not _is_own(row, model)
    }
    for fork in forks_of(model, rows):
        if fork.complete and chosen.intersection(fork.inputs):
            if lacking := [name for name in fork.inputs if name in barred]:
                raise ElicitError(
                    f"The branches of {fork.id} must add up to 1, but {some(lacking)} cannot be taken with the "
                    "others. Choose inputs that are not in this fork.",
                    code=Code.CONFLICT,
                )
            chosen.update(fork.inputs)
    return chosen


def _is_exported(row: NodeValue) -> bool:
    """Whether a study wrote the row."""
    return "pooled" in row.provenance


def _is_agreed(row: NodeValue) -> bool:
    return row.provenance.get("agreed") is not None


def _was_set(row: NodeValue) -> bool:
    return _is_exported(row) and (row.source in _BASES or ORIGIN in _filled(row) or _is_agreed(row))


def _filled(row: NodeValue) -> set[str]:
    return {key for key, value in row.provenance.items() if value is not None}


def _was_typed_over(row: NodeValue) -> bool:
    own = row.provenance.get("model_probability")
    return (
        not _was_set(row)
        and isinstance(own, int | float)
        and not math.isclose(row.probability, own, rel_tol=1e-5)
    )


def _is_placeholder(row: NodeValue) -> bool:
    # The tables of release 0.1.0 do not mark their placeholders.
    unmarked = "placeholder" not in row.provenance and _is_exported(row) and row.source == "expert"
    return (row.provenance.get("placeholder") == "yes" or unmarked) and not _was_typed_over(row)


def _is_own(row: NodeValue, model: Model) -> bool:
    """Whether the row only repeats a model: the earlier study's own or, in a plain table, this one."""
    if _is_exported(row):
        return not (_was_set(row) or _was_typed_over(row))
    part = all_inputs(model).get(row.node)
    return (
        part is not None
        and has_value(model, row.node)
        and math.isclose(row.probability, own_value(model, row.node), rel_tol=1e-9)
        and row.distribution in (None, part.distribution)
    )


def _basis(row: NodeValue, model: Model, *, edited: bool) -> str:
    stated = f" (source: {row.source})" * bool(row.source)
    if edited or _was_typed_over(row):
        return "an edit of the table"
    if ORIGIN in _filled(row):
        return str(row.provenance.get(BASIS))
    if _is_own(row, model):
        return f"a model's own value{stated}"
    if not _is_exported(row):
        return f"a row of the table{stated}"
    return "a workshop's consensus" if _is_agreed(row) else _BASES[row.source]


def _copy(
    row: NodeValue, earlier: EarlierResult, model: Model, shared: set[str], *, edited: bool
) -> NodeValue:
    """The earlier study's notes and reasons are not copied, since an erasure there could not reach them here."""
    facts, basis = row.provenance, _basis(row, model, edited=edited)
    is_passed_on = ORIGIN in _filled(row)
    origin = f"{facts[ORIGIN]}, through {earlier.origin}" if is_passed_on else earlier.origin
    answers = facts.get(ANSWERS if is_passed_on else "answers") if basis == _BASES[PANEL] else None
    # A number with no unit is in the unit that the input has today, also if the model changes later.
    unit = unit_of_input(model, row.node) if row.node in model.nodes or row.node in model.parameters else ""
    # The earlier panel's draws are not those of this study's questions, even if they have the same names.
    mark = f"{earlier.origin}, {earlier.date}: "
    return replace(
        row,
        source=EARLIER,
        draw=row.draw and (row.draw if row.draw in shared else mark + row.draw),
        share_of=row.share_of and mark + row.share_of,
        provenance={
            ORIGIN: origin,
            DATE: facts.get(DATE) if is_passed_on else earlier.date,
            BASIS: basis,
            ANSWERS: answers,
            "unit": facts.get("unit") or (unit if row.parameter_limits else PLAIN),
            **{key: "yes" for key in ("simulated", "provisional") if facts.get(key) == "yes"},
            **{key: facts[key] for key in ("conversion",) if facts.get(key)},
        },
    )


def _cautions(row: NodeValue, doubts: Sequence[Doubt]) -> list[str]:
    names = {row.node, str(row.provenance.get("question")).partition(":")[0]}
    return [
        each.text
        for each in doubts
        if each.serious
        and (each.code in _OF_EVERY_ROW or (each.code not in _NOT_OF_A_VALUE and names & {*each.about}))
    ]
