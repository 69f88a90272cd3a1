"""The safety levels: how sure they are, where they come from and what moves them."""

import streamlit as st

from elicit.errors import counted
from elicit.report import charts, words
from elicit.risk import Model, compare, risk_profile, values_of
from elicit.web import parts
from elicit.web.staff import kept
from elicit.web.staff.place import Place
from elicit.workflow.dossier import both_ways
from elicit.workflow.export import model_behind
from elicit.workflow.quantification import Quantified
from elicit.workflow.studies import files_of


def page(place: Place) -> None:
    if place.lacks_model() or place.lacks_round():
        return
    made = kept.chosen_results(place, full=True)
    model = model_behind(place.caller, made)
    values = values_of(model, made.node_values())
    parts.text(
        f"Round {made.round}, {counted(made.experts, 'expert')}. Pooling: {words.pooling(made.pooling).lower()}.",
        "quiet",
    )
    if not made.levels:
        parts.empty("The model has no metric and no top event to show.")
        return
    parts.table(words.level_table(made))
    names = [each.name for each in made.levels]
    level = st.selectbox(
        "Look closer at", names, names.index(made.level) if made.level in names else 0, width=360
    )
    sure, whence, moves, curve, options = st.tabs(
        ["Uncertainty", "Contributions", "Sensitivity", "F-N curve", "Control options"]
    )
    with sure:
        _uncertainty(made, level)
    profile = risk_profile(model, values)
    with whence:
        labels = files_of(place.caller, place.study)[0].file.contexts
        for title, found, known in (
            ("Context", profile.by_context, labels),
            ("Scenario", profile.by_scenario, model.scenarios),
        ):
            total = sum(each.metrics.get(level, 0) for each in found.values())
            if total > 0 and len(found) > 1:
                st.subheader(f"By {title.lower()}")
                shares = [
                    (known.get(key) or words.plain(key), each.metrics[level] / total)
                    for key, each in found.items()
                ]
                parts.chart(charts.share_chart(shares, f"Share of {level}", parts.label_width()))
                parts.table(words.contribution_table(title, found, known))
        if not profile.by_scenario:
            parts.empty("The model has no event tree with scenarios to split the risk by.")
    with moves:
        lower, higher = kept.kept(
            place, f"tornado {made.name} {level}", lambda: both_ways(model, values, level)
        )
        st.subheader("Each node, 10 % down and up")
        parts.chart(charts.tornado(lower, higher, model.tiers, width=parts.label_width()))
        if held := sorted(
            ((row.label, row.variance_share) for row in made.questions if row.variance_share),
            key=lambda each: -each[1],
        ):
            st.subheader("The questions that hold the variance")
            parts.chart(
                charts.share_chart(held[:12], f"Share of the variance of {made.level}", parts.label_width())
            )
    with curve:
        if profile.fn_curve:
            parts.chart(charts.fn_chart(profile.fn_curve))
            parts.table(
                (
                    [">Fatalities", ">Frequency of so many or more", "Region"],
                    [
                        [words.figure(each.fatalities), words.figure(each.frequency), each.region]
                        for each in profile.fn_curve
                    ],
                )
            )
        else:
            parts.empty('The model names no fatalities. Add "societal_risk" to it for an F-N curve.')
    with options:
        _options(model, values, level)


def _uncertainty(made: Quantified, level: str) -> None:
    parts.table(
        (
            ["Method", ">90 % interval", "What it measures"],
            [
                [
                    words.plain(each.method),
                    f"{words.figure(found.p05)} to {words.figure(found.p95)}",
                    f"{each.explanation} {each.note}",
                ]
                for each in made.uncertainty
                if (found := each.levels.get(level))
            ],
        )
    )
    parts.chart(charts.histogram(made, level))
    st.subheader("Under each pooling method")
    parts.table(words.pooling_table(made))


def _options(model: Model, values: dict[str, float], level: str) -> None:
    if not model.options:
        parts.empty(
            'The model names no risk control options. Add "options" to it, or try a change under "Trees and what-if".'
        )
        return
    found = compare(model, values)
    rows: list[list[object]] = [
        [
            each.label or name,
            words.figure(each.results.get(level)),
            words.percent(each.relative_reductions.get(level)),
            *costs,
        ]
        for name, each in found.options.items()
        for costs in [
            [one.label or one.cost, *map(words.figure, (one.npv, one.gcaf, one.ncaf))]
            for one in each.appraisals
        ]
        or [[words.NONE] * 4]
    ]
    parts.table((["Option", f">{level}", ">Reduction", "Cost", ">NPV", ">GCAF", ">NCAF"], rows))
    parts.text(
        (
            "NPV is the present value of the cost. GCAF and NCAF are the gross and the net cost of "
            f"averting a fatality. {found.currency and f'All are in {found.currency}.'}"
        ),
        "quiet",
    )
