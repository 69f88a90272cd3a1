"""Making quantifications, freezing them under a name, comparing them and confirming them."""

import json
from dataclasses import replace

from elicit.analysis.levels.comparison import (
    differences,
    fixed_figures,
)
from elicit.analysis.levels.quantification import Quantification, from_plain
from elicit.analysis.levels.quantify import QUICK, Run, annotated, quantify, with_its_age
from elicit.analysis.round_data import RoundData
from elicit.errors import Code, ElicitError, quote, suggest
from elicit.store.ledger import Ledger
from elicit.store.tables import FrozenQuantification, Round
from elicit.study.loading import parse_questionnaire
from elicit.workflow.core.access import STAFF, Caller, Role, changing, reading
from elicit.workflow.core.identities import refuse_personal_name
from elicit.workflow.core.loading import Moment, load_earlier, load_round_data, model_of
from elicit.workflow.core.lookup import visible_round
from elicit.workflow.review.exposure import DOWNLOADED
from elicit.workflow.studies.studies import check_name


def results_version(caller: Caller, study: str) -> tuple[str, int, int, bool]:
    """Changes whenever `current` would give this caller something else, so that a page can keep the result."""
    with reading(caller, study, *STAFF) as ledger:
        round_ = visible_round(ledger, caller)
        return ledger.study.id, ledger.last_event(DOWNLOADED), ledger.study.tick, round_.closed is None


def current(caller: Caller, study: str, number: int | None = None, run: Run = QUICK) -> Quantification:
    """The study as it stands. Nothing is stored."""
    return _for(caller, _worked_out(caller, study, number, run))


def _for(caller: Caller, found: Quantification) -> Quantification:
    return found if caller.role is Role.FACILITATOR else found.for_others()


def _worked_out(caller: Caller, study: str, number: int | None, run: Run) -> Quantification:
    with reading(caller, study, *STAFF) as ledger:
        data, tick = load_round_data(ledger, visible_round(ledger, caller, number)), ledger.study.tick
        earlier = load_earlier(ledger, data.round)
    return quantify(data, tick, run, earlier)


def freeze(
    caller: Caller, study: str, name: str, number: int | None = None, run: Run | None = None
) -> Quantification:
    name = check_name(name, "quantification")
    with reading(caller, study, *STAFF) as ledger:
        _check_unused(ledger, name)
        refuse_personal_name(ledger, caller, name)
    frozen = replace(_worked_out(caller, study, number, replace(run or Run(), update=True)), name=name)
    with changing(caller, study, *STAFF, even_finished=True) as ledger:
        _check_unused(ledger, name)
        if ledger.study.erased_tick > frozen.tick:
            raise ElicitError(
                "An expert withdrew while this was being worked out. Try again.", code=Code.CONFLICT
            )
        ledger.add(
            FrozenQuantification(
                name=name, tick=frozen.tick, content=json.dumps(frozen.plain()), time=frozen.time
            )
        )
        ledger.record(f"froze a quantification of round {frozen.round}")
    return _for(caller, frozen)


def _check_unused(ledger: Ledger, name: str) -> None:
    if ledger.one(FrozenQuantification, name=name):
        raise ElicitError(
            f"There is a quantification {quote(name)} already, and it cannot change. Choose a new name.",
            code=Code.DUPLICATE,
        )


def _visible(ledger: Ledger, caller: Caller, **equal: str) -> list[Quantification]:
    """The frozen quantifications that the caller may see. An analyst gets none that was made of an open round."""
    rows = sorted(ledger.all(FrozenQuantification, **equal), key=lambda row: row.time)
    found = [
        replace(from_plain(json.loads(row.content)), after_withdrawal=row.after_withdrawal) for row in rows
    ]
    return [
        _as_read(ledger, each) for each in found if caller.role is Role.FACILITATOR or not each.provisional
    ]


def _as_read(ledger: Ledger, frozen: Quantification) -> Quantification:
    if frozen.methods_version > 2:
        return frozen
    frozen = with_its_age(frozen)
    if frozen.methods_version > 1:
        return frozen
    not_asked = parse_questionnaire(ledger.text(frozen.settings_hash)).file.not_asked
    return annotated(frozen, model_of(ledger, frozen.model_hash) if frozen.model_hash else None, not_asked)


def quantifications(caller: Caller, study: str) -> list[Quantification]:
    with reading(caller, study, *STAFF) as ledger:
        return [_for(caller, each) for each in _visible(ledger, caller)]


def frozen_in(ledger: Ledger, caller: Caller, name: str) -> Quantification:
    if found := _visible(ledger, caller, name=name):
        return _for(caller, found[0])
    names = [each.name or "" for each in _visible(ledger, caller)]
    raise ElicitError(
        f"There is no quantification {quote(name)}. {suggest(name, names)}", code=Code.UNKNOWN_NAME
    )


def frozen_quantification(caller: Caller, study: str, name: str) -> Quantification:
    with reading(caller, study, *STAFF) as ledger:
        return frozen_in(ledger, caller, name)


def moment_of(quantification: Quantification) -> Moment:
    return Moment(
        quantification.tick,
        quantification.settings_hash,
        quantification.model_hash,
        quantification.methods_version,
    )


def round_data_of(ledger: Ledger, quantification: Quantification) -> RoundData:
    """The answers, exclusions, decisions and files as they were when it was made."""
    (round_,) = ledger.all(Round, number=quantification.round)
    data = load_round_data(ledger, round_, moment_of(quantification))
    return replace(data, provisional=quantification.provisional)


def confirm(caller: Caller, study: str, name: str) -> list[str]:
    """Work a quantification out again from the stored answers. Returns what differs: nothing, if all is well."""
    with reading(caller, study, *STAFF) as ledger:
        frozen = frozen_in(ledger, caller, name)
        if frozen.after_withdrawal:
            return ["An expert whose answers it used has withdrawn, so it cannot be worked out again."]
        data = round_data_of(ledger, frozen)
        earlier = load_earlier(ledger, frozen.round, moment_of(frozen)) if frozen.by_round else []
    again = quantify(data, frozen.tick, Run(frozen.seed, frozen.trials, frozen.panels), earlier)
    return list(differences("", fixed_figures(frozen), fixed_figures(_for(caller, again))))
