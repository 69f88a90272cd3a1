"""Panels side by side: this study beside others, and the groups of its own panel."""

import streamlit as st

from elicit.analysis.levels.side_by_side import SideBySide
from elicit.report.printouts import side_by_side
from elicit.report.table import Table
from elicit.web import widgets
from elicit.web.staff import cache
from elicit.web.staff.context import PageContext
from elicit.workflow.results.compare import compare_groups, compare_studies
from elicit.workflow.results.quantify import results_version
from elicit.workflow.studies.studies import files_of, list_studies


def page(context: PageContext) -> None:
    if context.lacks_round():
        return
    # A download would be marked and recorded as this study's alone, and groups must not leave the page at all.
    widgets.offer_downloads(None)
    if not context.facilitator:
        _studies(context)
        return
    studies, groups = st.tabs(["Other studies", "Groups of this panel"])
    with studies, widgets.guarded():
        _studies(context)
    with groups, widgets.guarded():
        _groups(context)


def _studies(context: PageContext) -> None:
    caller = context.caller
    others = [
        each.name
        for each in list_studies(caller)
        if each.name != context.study and each.rounds > (0 if context.facilitator else each.open)
    ]
    if not others:
        widgets.empty("No other study has results to compare with.")
    elif chosen := st.multiselect("Compare with", others, placeholder="Choose one or more studies"):
        versions = [results_version(caller, each) for each in chosen]
        _show(
            cache.cached(
                context, f"compare {versions}", lambda: compare_studies(caller, [context.study, *chosen])
            )
        )


def _groups(context: PageContext) -> None:
    items = files_of(context.caller, context.study)[0].file.background
    if not items:
        widgets.empty("This study asks the experts nothing about themselves, so it has no groups.")
    elif by := st.selectbox(
        "Group by", list(items), None, lambda each: items[each].label, placeholder="Choose a background item"
    ):
        _show(compare_groups(context.caller, context.study, by))


def _show(found: SideBySide) -> None:
    _table(side_by_side.panel_table(found))
    _table(side_by_side.level_table(found))
    for text in side_by_side.cautions(found):
        widgets.text(text, "doubt")
    _table(side_by_side.question_table(found))
    _table(side_by_side.unmatched_table(found))


def _table(table: Table) -> None:
    if table.rows:
        st.header(widgets.literal(table.title))
        widgets.table(table)
