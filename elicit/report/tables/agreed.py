"""What workshops agreed on, beside the individual answers."""

from collections.abc import Sequence

from elicit.analysis.levels.agreed_rows import AgreedRow
from elicit.analysis.levels.quantification import Quantification
from elicit.errors import counted
from elicit.report import formatting
from elicit.report.table import Table, build_table, numbers, words


def agreed_table(rows: Sequence[AgreedRow], *, ids: bool = False) -> Table:
    return build_table(
        "Workshop consensus",
        words("Question", (row.question if ids else row.label for row in rows)),
        words("Agreed", (row.agreed for row in rows)),
        words("Pool of the individual answers", (row.pooled or None for row in rows)),
        words("Use and reasoning", (f"{_use(row)}\nReasoning: {row.reasoning}" for row in rows)),
    )


def _use(row: AgreedRow) -> str:
    fitted = f"The fit gives {row.fitted}." if row.fitted and row.used else ""
    evidence = f"Agreed in round {row.round} by {counted(row.experts, 'expert')} (evidence: {row.grade})."
    return " ".join(filter(None, ["Used." if row.used else "Not used.", evidence, row.note, fitted]))


def individual_level_table(quantification: Quantification) -> Table:
    """The safety levels with the consensus, and with the pooled individual answers in its place."""
    found = quantification.individual_levels
    values = {each.name: each.value for each in quantification.levels}
    return build_table(
        "Safety levels with and without the workshop consensus",
        words("Level", (each.name for each in found)),
        numbers("With the consensus", (formatting.figure(values[each.name]) for each in found)),
        numbers("From the individual answers", (formatting.figure(each.value) for each in found)),
        numbers(
            "Their 90 % interval (panel)",
            (formatting.span(each.low, each.high) for each in found),
            drop_when_empty=True,
        ),
        numbers("Their placeholders", (each.placeholders or None for each in found), drop_when_empty=True),
    )
