"""Exports and the report, and freezing, comparing and confirming quantifications."""

from functools import partial

import streamlit as st

from elicit.analysis.levels.comparison import compare_quantifications
from elicit.analysis.levels.quantification import Quantification
from elicit.analysis.levels.quantify import Run
from elicit.report.document import render_report, render_word_report
from elicit.report.tables.levels import difference_table, frozen_table
from elicit.report.tables.nodes import node_table
from elicit.web import widgets
from elicit.web.staff import cache
from elicit.web.staff.context import PageContext
from elicit.web.staff.downloads import single_answer_files
from elicit.web.staff.prepare.mentions import report_traces
from elicit.workflow.results import quantify
from elicit.workflow.results.export import export_bytes, has_own_files
from elicit.workflow.results.report_data import ReportData, report_data
from elicit.workflow.retention.renaming import rename_quantification


def page(context: PageContext) -> None:
    if context.lacks_round():
        return
    files, frozen, *answers = st.tabs(["Files", "Quantifications", *["Single answers"] * context.facilitator])
    with files, widgets.guarded():
        _files(context, cache.chosen_results(context))
    with frozen:
        _frozen(context)
    for tab in answers:
        with tab:
            single_answer_files(context)


def _files(context: PageContext, quantification: Quantification) -> None:
    caller, stem = (
        context.caller,
        f"{'simulated-' if quantification.simulated else ''}round-{quantification.round}",
    )

    def data() -> ReportData:
        whole = (
            quantification
            if quantification.name
            else quantify.current(caller, quantification.study, quantification.round, Run())
        )
        return report_data(caller, whole)

    widgets.text(
        "You can get the report as a Word file, or as one web page that opens offline and prints well. It "
        "can take half a minute to make. No file names an expert."
    )
    with st.container(horizontal=True):
        widgets.download(
            "Report", f"{stem}-report.html", lambda: render_report(data()).encode(), primary=True
        )
        widgets.download("Report in Word", f"{stem}-report.docx", lambda: render_word_report(data()))
        kinds = {
            "Node table, CSV": ".csv",
            "Workbook": ".xlsx",
            "JSON": ".json",
            **({"Open-PSA model": ".xml"} if quantification.model_hash else {}),
            **({"Your own Open-PSA files": ".zip"} if has_own_files(caller, quantification) else {}),
        }
        for label, suffix in kinds.items():
            widgets.download(
                label, f"{stem}-nodes{suffix}", partial(export_bytes, caller, quantification, suffix)
            )
        widgets.download(
            "Questions, CSV",
            f"{stem}-questions.csv",
            partial(export_bytes, caller, quantification, ".csv", questions=True),
        )
    st.header("Node values")
    everything = quantification.model_hash and st.toggle("Also the nodes that keep the model's value")
    nodes = node_table(quantification, everything=bool(everything))
    if nodes.rows:
        widgets.table(nodes)
    else:
        widgets.empty("No node has a value from the panel yet.")


def _frozen(context: PageContext) -> None:
    caller, study = context.caller, context.study
    widgets.text(
        "A quantification keeps the node values and safety levels as they are now, under a name. Later "
        "changes to the study do not affect it."
    )
    with st.form(widgets.fresh("freeze")):
        name = st.text_input("Name", placeholder="After round 1")
        if st.form_submit_button("Freeze", type="primary"):
            with st.spinner("Working it out"):
                widgets.act(partial(quantify.freeze, caller, study, name), "The quantification is frozen.")
    found = {
        each.name or "": each
        for each in cache.cached(context, "frozen", lambda: quantify.quantifications(caller, study))
    }
    if not found:
        return
    widgets.table(frozen_table(list(found.values())))
    st.header("Confirm")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen = st.selectbox("Quantification to confirm", list(found), len(found) - 1, width=300)
        pressed = st.button("Work it out again")
    if pressed:
        with st.spinner("Working it out"):
            differences = quantify.confirm(caller, study, chosen)
        if differences:
            widgets.error("\n".join(["It is not confirmed.", *differences[:10]]))
        else:
            st.success("Confirmed: the stored answers give the same figures.")
    if context.facilitator:
        _renaming(context, list(found))
    if len(found) > 1:
        st.header("Compare")
        with st.container(horizontal=True):
            first = st.selectbox("First", list(found), len(found) - 2, width=300)
            second = st.selectbox("Second", list(found), len(found) - 1, width=300)
        both = compare_quantifications(found[first], found[second])
        widgets.text("\n".join(both.settings), "quiet")
        widgets.table(difference_table("Safety levels", both.levels, first, second))
        widgets.text(f"Nodes that differ: {len(both.nodes)}.", "strong")
        if both.nodes:
            widgets.table(difference_table("Nodes that differ", both.nodes, first, second))


def _renaming(context: PageContext, names: list[str]) -> None:
    def rename() -> None:
        if not rename_quantification(context.caller, context.study, name, new_name):
            report_traces()

    st.header("Rename")
    widgets.text("The figures stay as they are. Earlier exports, reports and backups keep the old name.")
    with st.form(widgets.fresh("rename")), st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox("Quantification to rename", names, len(names) - 1, width=300)
        new_name = st.text_input("New name", width=300)
        pressed = st.form_submit_button("Rename")
    if pressed:
        widgets.act(rename, "The quantification is renamed.")
