"""Recording what a group agreed on after discussion. It is a decision, so it can be taken back like any other."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from elicit.analysis.answers.agreed import agreed_fit
from elicit.analysis.levels.agreed_rows import AgreedRow, agreed_rows
from elicit.analysis.privacy import FEWEST_FOR_A_FIGURE
from elicit.errors import Code, ElicitError, Remedy, counted
from elicit.store.tables import Round
from elicit.study.workshops.agreed import figures_in_words, read_agreed, read_percentiles
from elicit.workflow.core.access import STAFF, Caller, changing, reading
from elicit.workflow.core.decisions_in_force import CONSENSUS_FORMAT, DecisionKind, asking_of
from elicit.workflow.core.loading import load_matrix, load_round_data
from elicit.workflow.core.lookup import last_round, question_named, visible_round
from elicit.workflow.results.decisions import add_decision


@dataclass(frozen=True)
class Recorded:
    """`notes` tell how the entries were read, and what the facilitator should know of the consensus."""

    row: AgreedRow
    notes: list[str]


def record_consensus(
    caller: Caller,
    study: str,
    question: str,
    entries: Sequence[str],
    reasoning: str,
    *,
    percentiles: str = "",
    experts: int | None = None,
    seen: Mapping[str, Any] | None = None,
) -> Recorded:
    """The entries are on the scale that was asked. `experts` took part: by default, all who answered."""
    with changing(caller, study) as ledger:
        round_ = last_round(ledger)
        questionnaire, matrix = load_matrix(ledger, round_)
        asked = question_named(questionnaire, question)
        given = read_percentiles(percentiles) if percentiles.strip() else ()
        values, levels, notes = read_agreed(asked, entries, given)
        choice = {
            "values": values,
            "levels": levels,
            "words": figures_in_words(asked, values, levels),
            "experts": _group_size(experts, matrix.answer_count(asked)),
            "round": round_.number,
            "asking": asking_of(ledger.all(Round), question),
        }
        value = {"format": CONSENSUS_FORMAT, "choice": choice}
        add_decision(ledger, caller, DecisionKind.CONSENSUS, question, value, reasoning, seen)
        data = load_round_data(ledger, round_)
        if levels and not agreed_fit(asked, data.settings.agreed[question], data.settings):
            raise ElicitError(
                "No distribution can be fitted to these quantiles. Check them, or record one value.",
                code=Code.UNDEFINED,
            )
        row = next(each for each in agreed_rows(data) if each.question == question)
    remedy = Remedy(
        f'"elicit decide evidence {study} {question} --reason ..." lets you use it anyway.',
        'To use it anyway, accept its evidence under "Method", on the tab "Overrides".',
    )
    about = [
        f"The fitted distribution gives {row.fitted}." if row.fitted else "",
        row.note,
        "" if row.counts else f"So it is not used. {remedy.on(caller.channel)}",
    ]
    return Recorded(row, [*notes, *filter(None, about)])


def _group_size(stated: int | None, answers: int) -> int:
    if answers < FEWEST_FOR_A_FIGURE:
        raise ElicitError(
            f"The question has {counted(answers, 'answer')}. The experts must answer individually before "
            f"they agree on a consensus, so collect at least {FEWEST_FOR_A_FIGURE} first.",
            code=Code.TOO_FEW,
        )
    if stated is not None and not FEWEST_FOR_A_FIGURE <= stated <= answers:
        raise ElicitError(
            f"The number of experts is {stated}. Count those who answered the question and took part in the "
            f"discussion: from {FEWEST_FOR_A_FIGURE} to {answers}.",
            code=Code.OUT_OF_RANGE,
        )
    return stated or answers


def consensuses(caller: Caller, study: str) -> list[AgreedRow]:
    """The consensuses of the last round that the caller may see. Each says whether it is used."""
    with reading(caller, study, *STAFF) as ledger:
        return agreed_rows(load_round_data(ledger, visible_round(ledger, caller)))
