"""Results that take a while, kept for one user's tab until the study changes."""

from collections.abc import Callable
from typing import TypeVar, cast

import streamlit as st

from elicit.study.assignment import SIMULATED
from elicit.web import parts
from elicit.web.staff.place import Place
from elicit.workflow import quantify
from elicit.workflow.analyse import Analysis, analyse
from elicit.workflow.export import caveats
from elicit.workflow.quantification import Quantified

Result = TypeVar("Result")


def kept(place: Place, name: str, make: Callable[[], Result]) -> Result:
    """Never in Streamlit's own cache, which all users share."""
    version = (place.caller.name, place.caller.role, quantify.results_version(place.caller, place.study))
    if st.session_state.get("kept-version") != version:
        st.session_state["kept-version"], st.session_state["kept"] = version, {}
    results = st.session_state["kept"]
    if name not in results:
        with st.spinner("Working it out"):
            results[name] = make()
    return cast(Result, results[name])


def analysis(place: Place, number: int | None = None) -> Analysis:
    found = kept(place, f"analysis {number}", lambda: analyse(place.caller, place.study, number))
    for note in found.notes:
        st.warning(parts.literal(note))
    return found


def chosen_results(place: Place, *, full: bool = False) -> Quantified:
    """Lets the user choose between the study as it stands and its frozen quantifications."""
    frozen = {
        each.name: each
        for each in kept(place, "frozen", lambda: quantify.quantifications(place.caller, place.study))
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
    run = quantify.Run() if full else quantify.QUICK
    made = (
        frozen[name]
        if name
        else kept(place, f"current {full}", lambda: quantify.current(place.caller, place.study, run=run))
    )
    for note in caveats(made):
        if note != SIMULATED:  # the frame says that on every page
            st.warning(parts.literal(note))
    return made
