"""Whether the result agrees with what has happened, and what the records with a weight would make of it."""

from elicit.analysis.levels.quantification import Quantification
from elicit.report.charts.records import KEY, record_chart
from elicit.report.document.content import (
    Figure,
    Section,
    Style,
    captioned,
    finding,
    paragraph,
    section,
    subsection,
)
from elicit.report.headline import updated_headline
from elicit.report.record_words import comparison_finding
from elicit.report.tables.model_records import comparison_table, moved_inputs_table, sources_table
from elicit.report.tables.study_records import beside_the_panel_table, question_table
from elicit.risk import RecordCheck
from elicit.workflow.results.report_data import ReportData

_IN_ONE_FIGURE = 14
_COMPARING = (
    "A count conflicts if the study's chance of so few events, or of so many, is below 2.5 %. These "
    "chances allow for the uncertainty of the inputs, and for the luck in a small count. A conflict does not say "
    "which side is wrong: the recorded cases may be of another kind, or harmless ones may have gone unreported. "
    "Parts of the model that have no record are not checked."
)
_UPDATING = (
    "Updating applies Bayes' rule to the overall distribution of the inputs. A record with the weight 1 counts in "
    "full, and one with 0.5 as half as many cases. A record on a gate moves each input below it, as far as that is "
    "uncertain. All other sections give the panel's figures, with no updating."
)


def build(data: ReportData) -> Section | None:
    made, model = data.quantification, data.model
    if model is None or (check := made.records) is None or not check.records:
        return None
    pages = [check.records[at : at + _IN_ONE_FIGURE] for at in range(0, len(check.records), _IN_ONE_FIGURE)]
    return section(
        "Comparison with records",
        finding(comparison_finding(check)),
        *(
            Figure(f"The records against the study. {KEY}", record_chart(model, each, check.updated))
            for each in pages
        ),
        paragraph(_COMPARING),
        *(paragraph(each.text, style=Style.WARNING) for each in made.doubts if each.code == "records_shown"),
        *map(paragraph, () if check.updated else check.notes),
        captioned("Each record beside what the study expects.", comparison_table(check)),
        captioned("The questions below the records that conflict.", question_table(made)),
        captioned("Where the records are from, and the reason for each weight.", sources_table(check)),
        _updating(made, check),
        key="records",
    )


def _updating(made: Quantification, check: RecordCheck) -> Section | None:
    title, updated = "Updating with the records", check.updated
    if not any(each.weight for each in check.records):
        return subsection(title, paragraph("No record has a weight, so nothing was updated."))
    return subsection(
        title,
        finding(updated_headline(made)),
        paragraph(_UPDATING),
        *map(paragraph, check.notes if updated else ()),
        captioned("The updated levels, beside the panel's.", beside_the_panel_table(made)),
        captioned("The inputs that the records move.", moved_inputs_table(updated)) if updated else None,
    )
