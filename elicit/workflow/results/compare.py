"""Comparing the panels of several studies, and the groups of one panel."""

from collections import Counter
from collections.abc import Sequence

from elicit.analysis.levels.quantification import Quantification
from elicit.analysis.levels.quantify import QUICK, quantify
from elicit.analysis.levels.side_by_side import SideBySide, of_groups, of_studies
from elicit.analysis.round_data import RoundData
from elicit.errors import Code, ElicitError, quote, suggest
from elicit.store.tables import Expert
from elicit.workflow.core.access import STAFF, Caller, reading, require
from elicit.workflow.core.loading import load_round_data
from elicit.workflow.core.lookup import visible_round
from elicit.workflow.results.export import serious_caveats

NOT_STATED = "Not stated"


def compare_studies(caller: Caller, studies: Sequence[str]) -> SideBySide:
    """The last round of each study that the caller may see, with no more than an analyst sees of it alone."""
    require(caller, *STAFF)
    if len(studies) < 2 or len(set(studies)) < len(studies):
        raise ElicitError("Name two or more different studies to compare.", code=Code.MISSING)
    return of_studies([_study(caller, each) for each in studies])


def _study(caller: Caller, study: str) -> tuple[RoundData, Quantification | None, list[str]]:
    with reading(caller, study, *STAFF) as ledger:
        try:
            data, tick = load_round_data(ledger, visible_round(ledger, caller)), ledger.study.tick
            _ = data.pooling
        except ElicitError as error:
            raise type(error)(f"{study}: {error.on(caller.channel)}", code=error.code) from None
    try:
        made = quantify(data, tick, QUICK)
    except ElicitError as error:  # its answers can be compared all the same
        return data, None, [f"It has no levels. {error.on(caller.channel)}"]
    return data, made, serious_caveats(made)


def compare_groups(
    caller: Caller, study: str, by: str, number: int | None = None, pooling: str | None = None
) -> SideBySide:
    """Only for facilitators, since one expert's answers can follow from the groups by subtraction."""
    with reading(caller, study) as ledger:
        data = load_round_data(ledger, visible_round(ledger, caller, number))
        stated = {each.pseudonym: each.background for each in ledger.all(Expert)}
        items, finished = ledger.questionnaire().file.background, ledger.study.finished
    if finished:
        raise ElicitError(
            "The study is finished, so the experts' background details are erased. There are no groups to compare.",
            code=Code.WRONG_STATE,
        )
    if by not in (known := dict.fromkeys([*items, *(key for each in stated.values() for key in each)])):
        raise ElicitError(
            f"The experts were not asked for {quote(by)}. {suggest(by, known)}", code=Code.UNKNOWN_NAME
        )
    words = {name: " ".join(stated[name].get(by, "").split()) for name in data.matrix.experts}
    if not any(words.values()):
        raise ElicitError(
            f"No expert who answered has stated their {quote(by)}, so there are no groups to compare.",
            code=Code.MISSING,
        )
    return of_groups(data.with_pooling(pooling) if pooling else data, by, _groups(words))


def _groups(words: dict[str, str]) -> dict[str, list[str]]:
    """The largest first. Only capitals are ignored: any other difference in words makes another group."""
    spelling: dict[str, str] = {NOT_STATED.casefold(): NOT_STATED}
    for each, _ in Counter(sorted(words.values())).most_common():
        spelling.setdefault(each.casefold(), each or NOT_STATED)
    groups: dict[str, list[str]] = {}
    for expert, each in words.items():
        groups.setdefault(spelling[each.casefold()], []).append(expert)
    return dict(sorted(groups.items(), key=lambda each: (each[0] == NOT_STATED, -len(each[1]), each[0])))
