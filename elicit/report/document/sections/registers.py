"""The ranking of each register's items."""

from dataclasses import replace

from elicit.analysis.answers.registers import RegisterResult
from elicit.report.charts.ranges import bar_chart
from elicit.report.document.content import (
    CaptionedTable,
    Figure,
    Section,
    captioned,
    finding,
    paragraph,
    section,
    sentences,
    some_of,
)
from elicit.report.formatting import figure
from elicit.report.tables.registers import ranking_table, register_in_words, risk_matrix, split_table
from elicit.workflow.results.report_data import ReportData


def overview(register: RegisterResult, most: int) -> Figure:
    """The items with the highest indices."""
    bars = [(each.label, each.index, figure(each.index)) for each in register.items if each.index is not None]
    caption = sentences(
        f"The highest indices in “{register.title}”.", some_of(bars[:most], bars, "ranked items")
    )
    return Figure(caption, bar_chart(bars[:most], "Index"))


def _ranking(register: RegisterResult) -> Section:
    ranking = CaptionedTable("The items, by their index.", ranking_table(register))
    return section(
        f"Ranking: {register.title}",
        finding(register_in_words(register)),
        replace(ranking, stays=True),
        captioned("The risk matrix.", risk_matrix(register)),
        captioned("The items on which the panel is split.", split_table(register)),
        key=f"ranking-{register.tier}",
    )


def build(data: ReportData) -> list[Section]:
    if data.quantification.after_withdrawal and any(tier.index for tier in data.questionnaire.tiers):
        why = (
            "An expert has withdrawn since these results were frozen. A ranking from the remaining answers could "
            "give that expert's answers away, so none is shown. Freeze the results again to get one."
        )
        return [section("Ranking", paragraph(why), key="ranking")]
    return list(map(_ranking, data.registers))
