"""The risk control options: what each is worth, how sure that is, and what could change it."""

import streamlit as st

from elicit.analysis.levels.options import OptionOutlook
from elicit.analysis.levels.quantification import Quantification
from elicit.report import charts
from elicit.report.tables.evaluator import cost_table, option_table
from elicit.report.tables.options import option_finding, outlook_tables
from elicit.risk import Model
from elicit.risk.analyses.options.comparison import has_verdicts
from elicit.web import widgets
from elicit.web.staff import cache
from elicit.web.staff.context import PageContext
from elicit.workflow.results.options import weigh_options
from elicit.workflow.results.quantify import current
from elicit.workflow.studies.studies import files_of


def outlook_of(context: PageContext, quantification: Quantification) -> OptionOutlook:
    return cache.cached(
        context, f"options {quantification.name}", lambda: weigh_options(context.caller, quantification)
    )


def decisive_outlook(context: PageContext) -> OptionOutlook | None:
    """The options of the study as it stands, if any question could change a verdict."""
    model = files_of(context.caller, context.study)[1]
    if not (model and has_verdicts(model)):
        return None
    with widgets.guarded():
        quantification = cache.cached(
            context, "current False", lambda: current(context.caller, context.study)
        )
        if (outlook := outlook_of(context, quantification)).questions:
            return outlook
    return None


def show(context: PageContext, model: Model, quantification: Quantification, level: str) -> None:
    if not model.options:
        widgets.empty(
            'The model names no risk control options. Try a change under "Trees and what-if". The analyst '
            "can add control options to the model, in its workbook or its YAML file."
        )
        return
    outlook = outlook_of(context, quantification)
    comparison = outlook.comparison
    widgets.text(option_finding(comparison, outlook.uncertainty, outlook.to_ask_again()))
    for note in outlook.notes:
        widgets.text(note, "quiet")
    widgets.chart(charts.option_chart(comparison, outlook.uncertainty, widgets.label_width()))
    for table in (*outlook_tables(outlook), option_table(comparison, level), cost_table(comparison)):
        if table.rows:
            st.header(widgets.literal(table.title))
            widgets.table(table)
    if outlook.questions and context.facilitator and not quantification.name:
        widgets.text(
            'Once the round is closed, "Rounds" offers to ask the questions that could change a verdict.',
            "quiet",
        )
