"""Taking the values of inputs from another study's frozen quantification, or from a node table."""

import tempfile
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

from elicit.analysis.inputs.reuse import reused_inputs
from elicit.analysis.levels.earlier_rows import EarlierResult, Taken, take_rows
from elicit.analysis.levels.quantification import Quantification
from elicit.analysis.settings import Reuse
from elicit.errors import Code, ElicitError, InputError, Remedy, quote
from elicit.outputs import write_file
from elicit.risk import Model, doubts_in, evaluate, read_node_table
from elicit.store.ledger import Ledger
from elicit.store.tables import Contact, now
from elicit.workflow.core.access import STAFF, Caller, Role, changing, reading, require
from elicit.workflow.core.decisions_in_force import DecisionKind, settings_at
from elicit.workflow.core.identities import Names
from elicit.workflow.core.loading import model_of
from elicit.workflow.core.stored_reuse import stored
from elicit.workflow.results.decisions import add_decision, idle_now
from elicit.workflow.results.quantify import frozen_quantification, quantifications


@dataclass(frozen=True)
class Reusing:
    """`also_asked` lists the inputs that this study asks for too. They replace its answers only if `named`."""

    earlier: EarlierResult
    taken: Taken
    also_asked: list[str]
    named: bool
    no_effect: str

    @property
    def simulated(self) -> bool:
        return any(row.provenance.get("simulated") == "yes" for row in self.taken.rows)


def from_study(caller: Caller, study: str, name: str | None = None) -> EarlierResult:
    """A frozen quantification, by default the last. It holds what the study's export would show to an analyst."""
    found = frozen_quantification(caller, study, name) if name else _last_frozen(caller, study)
    if found.provisional or found.after_withdrawal:
        cause = (
            "was frozen while its round was open. Close the round, and freeze the study again"
            if found.provisional
            else "holds the answers of an expert who has since withdrawn. Freeze the study again"
        )
        raise ElicitError(
            f"The quantification {quote(found.name)} of {study} {cause}.", code=Code.WRONG_STATE
        )
    origin = f"{study} ({found.name})"
    return EarlierResult(study, origin, f"{found.time:%Y-%m-%d}", found.node_values(), found.doubts)


def _last_frozen(caller: Caller, study: str) -> Quantification:
    if frozen := quantifications(caller, study):
        return next((each for each in reversed(frozen) if not each.provisional), frozen[-1])
    raise ElicitError(
        f"The study {study} has no frozen quantification to take values from.",
        code=Code.MISSING,
        remedy=Remedy(
            f'Freeze one first: "elicit quantification freeze {study} NAME".',
            'Freeze one under "Export" in that study.',
        ),
    )


def from_table(path: Path, model: Model, day: str = "") -> EarlierResult:
    """A table does not say when its values were made. Unless a `day` is given, it is dated by when it was read."""
    try:
        dated = date.fromisoformat(day.strip()).isoformat() if day.strip() else f"read on {now():%Y-%m-%d}"
    except ValueError:
        raise ElicitError(
            f"{quote(day)} is not a date. Write it like 2024-03-31.", code=Code.SYNTAX
        ) from None
    rows = read_node_table(path, model)
    return EarlierResult(path.name, path.name, dated, rows, doubts_in(rows))


def from_upload(name: str, content: bytes, model: Model, day: str = "") -> EarlierResult:
    with tempfile.TemporaryDirectory() as folder:
        write_file(path := Path(folder, Path(name).name), content)
        try:
            return from_table(path, model, day)
        except InputError as error:
            raise InputError(
                *(replace(each, place=each.place.replace(str(path), path.name)) for each in error.faults)
            ) from None


def model_to_fill(caller: Caller, study: str) -> Model:
    with reading(caller, study, *STAFF) as ledger:
        return _model(ledger)


def _model(ledger: Ledger) -> Model:
    if model := model_of(ledger):
        return model
    raise ElicitError(
        "The study has no risk model, so no input can take an earlier value. Add a model first.",
        code=Code.MISSING,
    )


def reuse(
    caller: Caller,
    study: str,
    earlier: EarlierResult,
    reason: str,
    inputs: Collection[str] = (),
    seen: Mapping[str, Any] | None = None,
) -> Reusing:
    """Record the decision, with its own copy of the rows.

    Named `inputs` are added to those that were taken from the same source before. With none, those are replaced.
    """
    with changing(caller, study, *STAFF, even_finished=True) as ledger:
        _check_source(ledger, caller, earlier)
        model, questionnaire = _model(ledger), ledger.questionnaire()
        asked = {feed.node for each in questionnaire.questions.values() for feed in each.feeds}
        taken = take_rows(earlier, model, inputs, asked)
        values = {row.node: row for row in taken.rows}
        decision = Reuse(earlier.name, tuple(taken.rows), frozenset(values if inputs else ()), taken.cautions)
        _check_values(model, decision)
        before = settings_at(ledger, questionnaire).reused
        if inputs and (held := next((each for each in before if each.source == earlier.name), None)):
            # What a later decision has replaced must not come back with this one.
            later = {row.node for each in before[before.index(held) + 1 :] for row in each.rows}
            kept = {row.node: row for row in held.rows if row.node not in {*values, *later}}
            decision = Reuse(
                earlier.name,
                (*kept.values(), *decision.rows),
                decision.named | held.named.intersection(kept),
                {**{name: each for name, each in held.cautions.items() if name in kept}, **taken.cautions},
            )
        add_decision(ledger, caller, DecisionKind.REUSE, earlier.name, stored(decision), reason, seen)
        idle = idle_now(ledger, caller).get((DecisionKind.REUSE, earlier.name))
    return Reusing(earlier, taken, sorted(asked & values.keys()), bool(inputs), idle.text if idle else "")


def _check_source(ledger: Ledger, caller: Caller, earlier: EarlierResult) -> None:
    if earlier.name == ledger.study.name:
        raise ElicitError("A study cannot take values from itself. Name another one.", code=Code.CONFLICT)
    # An analyst's words are not checked against the names, since a refusal would tell who is on the panel.
    if Names(ledger, ledger.all(Contact) if caller.role is Role.FACILITATOR else ()).identify(earlier.origin):
        raise ElicitError(
            "The name of the source goes into exports and the report, and it holds an expert's name. Rename it.",
            code=Code.CONFLICT,
        )


def _check_values(model: Model, decision: Reuse) -> None:
    """Refuse values that break a rule of the model, such as some branches of a fork without the others."""
    values = {name: each.row.probability for name, each in reused_inputs([decision], model).items()}
    try:
        evaluate(model, values)
    except InputError as error:
        if error.faults[0].code is not Code.MISSING:  # another input may have no value yet
            raise


def inputs_reused(caller: Caller, study: str) -> set[str]:
    """The inputs that have a value from an earlier study, and so need no question."""
    require(caller, *STAFF)
    with suppress(ElicitError), reading(caller, study, *STAFF) as ledger:  # the study may be only a draft
        return set(reused_inputs(settings_at(ledger, ledger.questionnaire()).reused, _model(ledger)))
    return set()
