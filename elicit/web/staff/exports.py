"""Exports and the report, and freezing, comparing and confirming quantifications."""

from functools import partial

import streamlit as st

from elicit.report import words
from elicit.report.document import render_report
from elicit.web import parts
from elicit.web.staff import kept
from elicit.web.staff.place import Place
from elicit.workflow import quantify
from elicit.workflow.dossier import dossier
from elicit.workflow.export import export_bytes
from elicit.workflow.quantification import Quantified


def page(place: Place) -> None:
    if place.lacks_round():
        return
    files, frozen = st.tabs(["Files", "Quantifications"])
    with files, parts.guarded():
        _files(place, kept.chosen_results(place))
    with frozen:
        _frozen(place)


def _files(place: Place, made: Quantified) -> None:
    caller, stem = place.caller, f"{'simulated-' if made.simulated else ''}round-{made.round}"

    def report() -> bytes:
        whole = made if made.name else quantify.current(caller, made.study, made.round, quantify.Run())
        return render_report(dossier(caller, whole)).encode()

    parts.text("The report is one file that opens offline and prints well. No file names an expert.")
    with st.container(horizontal=True):
        parts.download("Report", f"{stem}-report.html", report, primary=True)
        kinds = {
            "Node table, CSV": ".csv",
            "Workbook": ".xlsx",
            "JSON": ".json",
            **({"Open-PSA model": ".xml"} if made.model_hash else {}),
        }
        for label, suffix in kinds.items():
            parts.download(label, f"{stem}-nodes{suffix}", partial(export_bytes, caller, made, suffix))
        parts.download(
            "Questions, CSV",
            f"{stem}-questions.csv",
            partial(export_bytes, caller, made, ".csv", questions=True),
        )
    st.header("Node values")
    everything = made.model_hash and st.toggle("Also the nodes that keep the model's value")
    rows: list[list[object]] = [
        [
            f"{words.plain(row.tier)}: {words.node_name(row.node, facts['label'])}",
            words.figure(row.probability),
            words.figure(own if isinstance(own := facts["model_probability"], float) else None),
            words.plain(row.source),
            facts["answers"],
            facts["grade"],
        ]
        for row in made.nodes
        for facts in [row.provenance]
        if everything or facts["question"] or row.source in ("adjusted", "override")
    ]
    if rows:
        parts.table((["Node", ">Value", ">Model's own", "From", ">Answers", "Evidence"], rows))
    else:
        parts.empty("No node has a value from the panel yet.")


def _frozen(place: Place) -> None:
    caller, study = place.caller, place.study
    parts.text(
        "A quantification keeps the node values and safety levels as they are now, under a name. "
        "Later changes leave it as it is."
    )
    with st.form(parts.fresh("freeze")):
        name = st.text_input("Name", placeholder="After round 1")
        if st.form_submit_button("Freeze", type="primary"):
            with st.spinner("Working it out"):
                parts.act(partial(quantify.freeze, caller, study, name), "The quantification is frozen.")
    found = {
        each.name or "": each
        for each in kept.kept(place, "frozen", lambda: quantify.quantifications(caller, study))
    }
    if not found:
        return
    parts.table(words.frozen_table(list(found.values())))
    st.header("Confirm")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen = st.selectbox("Quantification to confirm", list(found), len(found) - 1, width=300)
        pressed = st.button("Work it out again")
    if pressed:
        with st.spinner("Working it out"):
            differences = quantify.confirm(caller, study, chosen)
        if differences:
            parts.error("\n".join(["It is not confirmed.", *differences[:10]]))
        else:
            st.success("Confirmed: the stored answers give the same figures.")
    if len(found) > 1:
        st.header("Compare")
        with st.container(horizontal=True):
            first = st.selectbox("First", list(found), len(found) - 2, width=300)
            second = st.selectbox("Second", list(found), len(found) - 1, width=300)
        both = quantify.compare(found[first], found[second])
        parts.text("\n".join(both.settings), "quiet")
        parts.table(words.difference_table(both.levels, first, second))
        parts.text(f"Nodes that differ: {len(both.nodes)}.", "strong")
        if both.nodes:
            parts.table(words.difference_table(both.nodes, first, second))
