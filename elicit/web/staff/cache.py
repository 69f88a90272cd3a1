"""Results that take a while, kept for one user's tab until the study changes."""

from collections.abc import Callable
from typing import TypeVar, cast

import streamlit as st

from elicit.analysis.levels.quantification import Quantification
from elicit.analysis.levels.quantify import QUICK, Run
from elicit.report.headline import headline, updated_headline
from elicit.web import widgets
from elicit.web.staff.context import PageContext
from elicit.workflow.results import quantify
from elicit.workflow.results.analyse import Analysis, analyse
from elicit.workflow.results.export import further_caveats, serious_caveats

Result = TypeVar("Result")


def cached(context: PageContext, name: str, make: Callable[[], Result]) -> Result:
    """The result is kept in the user's session. Streamlit's own cache would share it between all users."""
    version = (
        context.caller.name,
        context.caller.role,
        quantify.results_version(context.caller, context.study),
    )
    if st.session_state.get("cache-version") != version:
        st.session_state["cache-version"], st.session_state["cache"] = version, {}
    results = st.session_state["cache"]
    if name not in results:
        with st.spinner("Working it out"):
            results[name] = make()
    return cast(Result, results[name])


def analysis(context: PageContext, number: int | None = None) -> Analysis:
    found = cached(context, f"analysis {number}", lambda: analyse(context.caller, context.study, number))
    for note in found.notes:
        widgets.warning(note)
    return found


def chosen_results(context: PageContext, *, full: bool = False) -> Quantification:
    """Lets the user choose between the study as it stands and its frozen quantifications, and shows the doubts.

    With `full`, they have all their intervals, and the headline stands above the doubts.
    """
    frozen = {
        each.name: each
        for each in cached(context, "frozen", lambda: quantify.quantifications(context.caller, context.study))
    }
    name = (
        st.selectbox(
            "Figures of",
            [None, *frozen],
            format_func=lambda each: each or "The study as it stands",
            width=360,
        )
        if frozen
        else None
    )
    bar = st.empty()

    def progress(done: int, total: int) -> None:
        bar.progress(min(done / total, 1.0), "Updating with the records")

    run = Run(progress=progress) if full else QUICK
    quantification = (
        frozen[name]
        if name
        else cached(
            context, f"current {full}", lambda: quantify.current(context.caller, context.study, run=run)
        )
    )
    bar.empty()
    if full:
        widgets.text(headline(quantification), "strong")
        if updated := updated_headline(quantification):
            widgets.text(updated)
    _show_doubts(quantification)
    return quantification


def _show_doubts(quantification: Quantification) -> None:
    for text in serious_caveats(quantification):
        widgets.warning(text)
    if further := further_caveats(quantification):
        with st.expander(f"Lesser doubts and notes: {len(further)}"):
            for text in further:
                widgets.warning(text)
