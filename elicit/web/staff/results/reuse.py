"""Taking the values of inputs from an earlier study."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from elicit.errors import Channel, Code, ElicitError
from elicit.report import formatting
from elicit.report.printouts.reuse import reuse_lines
from elicit.risk import Model
from elicit.web import widgets
from elicit.web.staff.context import PageContext
from elicit.web.staff.results.inputs import input_names
from elicit.web.staff.seen import seen_decisions
from elicit.workflow.results import quantify, reuse
from elicit.workflow.studies.studies import list_studies

_TABLE = "A node table"


def form(context: PageContext, model: Model | None) -> None:
    if context.lacks_model() or model is None:
        return
    caller = context.caller
    widgets.text(
        "Inputs can take their values and distributions from another study's frozen quantification, or from a node "
        "table. They are matched by name. This study keeps its own copy. Placeholders are never taken.",
        "quiet",
    )
    others = [each.name for each in list_studies(caller) if each.name != context.study]
    # It stands outside the form, since the fields follow the source at once.
    study = st.selectbox("Take values from", [None, *others], format_func=lambda each: each or _TABLE)
    frozen = quantify.quantifications(caller, study)[::-1] if study else []
    if study and not frozen:
        widgets.empty('That study has no frozen quantification. Freeze one there, under "Export".')
        return
    with st.form(widgets.fresh("reuse")):
        name, file, day = None, None, ""
        if study:
            days = {each.name: formatting.day(each.time) for each in frozen}
            name = st.selectbox(
                "Quantification", list(days), format_func=lambda each: f"{each}, {days[each]}"
            )
        else:
            file = st.file_uploader("A table with the columns node and probability", max_upload_size=25)
            day = st.text_input("The date of its values, if you know it", placeholder="YYYY-MM-DD")
        names = input_names(model)
        inputs = st.multiselect(
            "Inputs",
            list(names),
            format_func=names.__getitem__,
            placeholder="All that the earlier study has set",
            help="An input that you choose takes the earlier value, even if this panel has answered. If you choose "
            "none, this panel's answers come first.",
        )
        opened = seen_decisions(context, "reuse")
        reason = st.text_input("Reason", key=opened.key("reason"))

        def decide(known: Mapping[str, Any]) -> None:
            if study:
                earlier = reuse.from_study(caller, study, name)
            elif file:
                earlier = reuse.from_upload(file.name, file.getvalue(), model, day)
            else:
                raise ElicitError("Choose a file, or another study.", code=Code.MISSING)
            found = reuse.reuse(caller, context.study, earlier, reason, inputs, known)
            widgets.notify(
                " ".join(reuse_lines(found, Channel.APP)), good=not (found.no_effect or found.simulated)
            )

        if st.form_submit_button("Use these values", type="primary"):
            opened.save(decide, "")
