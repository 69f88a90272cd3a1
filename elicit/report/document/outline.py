"""The order of the report's sections and appendices."""

from elicit.report import formatting
from elicit.report.document import appendices, trees
from elicit.report.document.content import Paragraph, Report, Style
from elicit.report.document.numbering import numbered, without_long_tables
from elicit.report.document.sections import (
    agreement,
    answers,
    levels,
    limitations,
    method,
    options,
    origins,
    panel,
    records,
    registers,
    review,
    scope,
    sensitivity,
    summary,
)
from elicit.study.assignment import SIMULATED
from elicit.workflow.results.report_data import ReportData


def build_report(data: ReportData) -> Report:
    """Results come first, then the evidence behind them. A section that a study has nothing for is left out."""
    made, title = data.quantification, data.questionnaire.file.title
    sheets = trees.sheets_of(data)
    sections = [
        summary.build(data),
        scope.build(data),
        *registers.build(data),
        levels.build(data),
        records.build(data),
        origins.build(data, sheets),
        options.build(data),
        sensitivity.build(data),
        panel.build(data),
        agreement.build(data),
        answers.build(data),
        review.build(data),
        method.build(data),
        limitations.build(data),
        method.provenance(data),
    ]
    body, long_tables = without_long_tables([each for each in sections if each])
    behind = [
        appendices.terms(),
        appendices.answers_by_question(data),
        appendices.fitted_distributions(data),
        appendices.node_values(data),
        long_tables,
        appendices.questions_as_asked(data),
        trees.appendix(sheets),
    ]
    (first, *chapters), labels = numbered(body, [each for each in behind if each])
    frozen = f"Quantification {made.name}" if made.name else "Not a frozen quantification"
    organiser = f" Organiser: {data.briefing.organiser}" if data.briefing.organiser else ""
    about = (
        f"Expert elicitation report. {frozen}, round {made.round}, {formatting.day(made.time)}.{organiser}"
    )
    marks = "SIMULATED PANEL. " * made.simulated + "PROVISIONAL. " * made.provisional
    return Report(
        title=title,
        name="Simulated: " * made.simulated + title,
        footer=f"{marks}Expert elicitation report, round {made.round}",
        time=made.time,
        opening=(
            Paragraph((about,), Style.QUIET),
            *[Paragraph((SIMULATED,), Style.WARNING)] * made.simulated,
        ),
        summary=first,
        chapters=tuple(chapters),
        labels=labels,
    )
