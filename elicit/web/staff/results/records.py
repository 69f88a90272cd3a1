"""The result against the model's records, and offering those records to the next round."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from functools import partial

import streamlit as st

from elicit.analysis.levels.quantification import Quantification
from elicit.errors import ElicitError
from elicit.report.charts.records import KEY, record_chart
from elicit.report.headline import updated_headline
from elicit.report.record_words import comparison_finding
from elicit.report.tables.model_records import comparison_table, moved_inputs_table, sources_table
from elicit.report.tables.study_records import beside_the_panel_table, question_table
from elicit.risk import Model
from elicit.risk.analyses.records.exporting import LOSES_DEPENDENCE
from elicit.study.shown_records import ShownRecord
from elicit.web import widgets
from elicit.web.staff import cache
from elicit.web.staff.context import PageContext
from elicit.workflow.results import quantify, records
from elicit.workflow.studies.studies import files_of


def show(context: PageContext, model: Model, quantification: Quantification, level: str) -> None:
    if (check := quantification.records) is None:
        widgets.empty(
            "The model has no records to check the results against. A facilitator can add counts from real cases, "
            'or the figures of other studies, under "Editor", "Records".'
        )
        return
    if check.records:
        widgets.text(comparison_finding(check), "strong")
        widgets.chart(record_chart(model, check.records, check.updated))
        widgets.text(KEY, "quiet")
        widgets.table(comparison_table(check))
    for note in check.notes:
        widgets.warning(note)
    if (questions := question_table(quantification)).rows:
        st.header("The questions below the conflicts")
        widgets.table(questions)
        widgets.text('The facilitator can ask them again under "Rounds", and show the record.', "quiet")
    if check.updated or check.not_updated:
        st.header("Updated with the records")
        widgets.text(updated_headline(quantification, level))
    if check.updated:
        widgets.table(beside_the_panel_table(quantification))
        widgets.table(moved_inputs_table(check.updated))
        widgets.download(
            "Updated node table, CSV",
            f"{'simulated-' * quantification.simulated}round-{quantification.round}-updated-nodes.csv",
            partial(records.updated_bytes, context.caller, quantification),
        )
        widgets.text(LOSES_DEPENDENCE, "quiet")
    if check.records:
        st.header("Where the records are from")
        widgets.table(sources_table(check))


def for_the_next_round(context: PageContext) -> tuple[dict[str, ShownRecord], list[str]]:
    """The records that a round could show, and the questions below those that conflict."""

    def find() -> tuple[dict[str, ShownRecord], list[str]]:
        made = quantify.current(context.caller, context.study)
        shown = records.records_to_show(context.caller, made)
        return shown, records.questions_in_conflict(made, shown)

    if (model := files_of(context.caller, context.study)[1]) and model.records:
        with suppress(ElicitError):  # the pages of results give the cause, and a round can still be opened
            return cache.cached(context, "records to show", find)
    return {}, []


def choose_shown(showable: Mapping[str, ShownRecord], asked: Collection[str]) -> list[ShownRecord]:
    offered = {name: each for name, each in showable.items() if {*each.questions} & {*asked}}
    if not offered:
        return []
    names = st.multiselect(
        "Records to show to the panel",
        list(offered),
        format_func=lambda name: f"{name}: {offered[name].subject}",
        placeholder="None",
        help="Each stands at the questions below it, in the form and in the workbook.",
    )
    for name in names:
        widgets.text(offered[name].text(direct=True), "aside")
    if names:
        widgets.text(
            "Once the experts have seen a record, their agreement with it is no independent check. If it also "
            "has a weight, the updated figures may count it twice.",
            "doubt",
        )
    return [offered[name] for name in names]
