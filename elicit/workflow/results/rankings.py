"""The rankings of a quantification's registers, as they may be passed on."""

from elicit.analysis.answers.registers import RegisterResult, register_results
from elicit.analysis.levels.quantification import Quantification
from elicit.analysis.round_data import RoundData
from elicit.store.tables import Round
from elicit.tables.writing import Content, Scalar
from elicit.workflow.core.access import STAFF, Caller, reading
from elicit.workflow.results.quantify import round_data_of

FIGURES = ("rank", "best_rank", "worst_rank", "index", "kendall_w")
COLUMNS = ("tier", "item", "label", *FIGURES, "experts", "split_on")
_AFTER_WITHDRAWAL = (
    "The ranking is left out, because it would reveal the answers of the expert who has withdrawn."
)


def rankings_in(data: RoundData, quantification: Quantification) -> list[RegisterResult]:
    if quantification.after_withdrawal:
        return []
    return register_results(data.questionnaire, data.pooling, for_all=True)


def ranking_content(caller: Caller, quantification: Quantification) -> tuple[Content, list[str]]:
    """A row for each item of each register, and what a reader should know."""
    with reading(caller, quantification.study, *STAFF) as ledger:
        asked = ledger.questionnaire(ledger.all(Round)[quantification.round - 1])
        if not any(tier.index for tier in asked.tiers):
            return (COLUMNS, []), []
        data = round_data_of(ledger, quantification)
    registers = rankings_in(data, quantification)
    rows: list[list[Scalar]] = [
        [
            register.tier,
            item.id,
            item.label,
            item.rank,
            *(item.rank_range or (None, None)),
            item.index,
            register.concordance.w if register.concordance else None,
            item.experts,
            ", ".join(item.split_on),
        ]
        for register in registers
        for item in register.items
    ]
    notes = [f"{each.title}: {note}" for each in registers for note in each.notes]
    return (COLUMNS, rows), notes + [_AFTER_WITHDRAWAL] * quantification.after_withdrawal
