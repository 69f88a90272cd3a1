"""The safety levels: how sure they are, where they come from and what moves them."""

from functools import partial

import streamlit as st

from elicit.analysis.levels.quantification import Quantification, profile_of
from elicit.analysis.levels.sensitivity import tornado
from elicit.errors import counted
from elicit.report import charts, formatting
from elicit.report.charts import pictures
from elicit.report.societal_risk import BAND, societal_verdict
from elicit.report.tables.agreed import agreed_table, individual_level_table
from elicit.report.tables.answers import remark_table
from elicit.report.tables.evaluator import contribution_shares, contribution_table, fn_table
from elicit.report.tables.intervals import other_figure_table, uncertainty_table
from elicit.report.tables.levels import level_table, pooling_table
from elicit.report.tables.own_results import own_result_table, own_spread_table
from elicit.report.tables.rounds import round_level_table
from elicit.risk import Model, Profile, values_of
from elicit.web import widgets
from elicit.web.staff import cache
from elicit.web.staff.context import PageContext
from elicit.web.staff.results import options, records
from elicit.workflow.results.analyse import experts_results
from elicit.workflow.results.export import model_behind
from elicit.workflow.studies.studies import files_of


def page(context: PageContext) -> None:
    if context.lacks_model() or context.lacks_round():
        return
    quantification = cache.chosen_results(context, full=True)
    model = model_behind(context.caller, quantification)
    values = values_of(model, quantification.node_values())
    widgets.text(
        f"Round {quantification.round}, "
        f"{counted(quantification.experts, 'expert')}. Pooling: {formatting.pooling(quantification.pooling).lower()}.",
        "quiet",
    )
    if not quantification.levels:
        widgets.empty("The model has no safety level and no top event to show.")
        return
    widgets.table(level_table(quantification))
    names = [each.name for each in quantification.levels]
    level = st.selectbox(
        "Look closer at",
        names,
        names.index(quantification.level) if quantification.level in names else 0,
        width=360,
    )
    # A tab is worked out only when it is opened, so that the page comes sooner.
    sure, own, checked, whence, moves, curve, control = st.tabs(
        [
            "Uncertainty",
            "Each expert",
            "Records",
            "Contributions",
            "Sensitivity",
            "F-N curve",
            "Control options",
        ],
        key="level-tabs",
        on_change="rerun",
    )
    with sure:
        _uncertainty(quantification, level)
    if own.open:
        with own, widgets.guarded():
            _own_results(context, quantification, level)
    if checked.open:
        with checked, widgets.guarded():
            records.show(context, model, quantification, level)
    profile = partial(
        cache.cached, context, f"profile {quantification.name}", lambda: profile_of(model, quantification)
    )
    if whence.open:
        with whence:
            _contributions(context, model, profile(), level)
    if moves.open:
        with moves:
            _sensitivity(context, quantification, model, values, level)
    if curve.open:
        with curve:
            _fn_curve(profile())
    if control.open:
        with control, widgets.guarded():
            options.show(context, model, quantification, level)


def _uncertainty(quantification: Quantification, level: str) -> None:
    if chart := charts.histogram(quantification, level):
        widgets.chart(chart)
    if (others := other_figure_table([each for each in quantification.levels if each.name == level])).rows:
        widgets.table(others)
    st.header("What the intervals measure")
    widgets.table(uncertainty_table(quantification, level))
    if by_round := [each for each in quantification.by_round if each.name == level]:
        st.header("Round by round")
        widgets.chart(charts.round_level_chart(by_round, quantification.across_rounds.get(level)))
        widgets.table(round_level_table(by_round))
    if quantification.by_pooling:
        st.header("Under each pooling method")
        widgets.table(pooling_table(quantification))
    if quantification.agreed:
        st.header("Workshop consensus")
        widgets.table(agreed_table(quantification.agreed))
    if quantification.individual_levels:
        widgets.table(individual_level_table(quantification))
    if (remarks := remark_table(quantification.questions)).rows:
        st.header("Remarks on the answers")
        widgets.table(remarks)


def _contributions(context: PageContext, model: Model, profile: Profile, level: str) -> None:
    labels = files_of(context.caller, context.study)[0].file.contexts
    for title, found, known in (
        ("Context", profile.by_context, labels),
        ("Scenario", profile.by_scenario, model.scenarios),
    ):
        if len(found) > 1 and (shares := contribution_shares(found, level, known)):
            st.header(f"By {title.lower()}")
            widgets.chart(charts.share_chart(shares, f"Share of {level}", widgets.label_width()))
            widgets.table(contribution_table(title, found, known))
    if not profile.by_scenario:
        widgets.empty("The model has no event tree with scenarios to split the risk by.")


def _fn_curve(profile: Profile) -> None:
    if profile.fn_curve:
        if verdict := societal_verdict(profile):
            widgets.text(verdict)
        widgets.chart(charts.fn_chart(profile.fn_curve, profile.frequency_unit, profile.fn_band))
        if profile.fn_band:
            widgets.text(BAND, "quiet")
        widgets.table(fn_table(profile))
    else:
        widgets.empty(
            "The model names no fatalities, so there is no F-N curve. "
            "The analyst can say in the model which consequence counts the lives that are lost."
        )


def _sensitivity(
    context: PageContext, quantification: Quantification, model: Model, values: dict[str, float], level: str
) -> None:
    lower, higher = cache.cached(
        context, f"tornado {quantification.name} {level}", lambda: tornado(model, values, level)
    )
    st.header("Each input, 10 % down and up")
    widgets.chart(charts.tornado(lower, higher, model.tiers, width=widgets.label_width()))
    widgets.text("A bar is missing where 10 % more would give a probability above 1.", "quiet")
    if held := sorted(
        ((row.label, row.variance_share) for row in quantification.questions if row.variance_share),
        key=lambda each: -each[1],
    ):
        st.header("The questions that cause most of the variance")
        widgets.chart(
            charts.share_chart(
                held[:12], f"Share of the variance of {quantification.level}", widgets.label_width()
            )
        )


def _own_results(context: PageContext, quantification: Quantification, level: str) -> None:
    """Single results are for facilitators, and are not kept in a frozen quantification."""
    if context.facilitator and not quantification.name:
        found = cache.cached(
            context, f"own {level}", lambda: experts_results(context.caller, context.study, level)
        )
        if not found.experts:
            widgets.empty("No expert has yet given an answer that reaches the model.")
            return
        chart = partial(charts.own_result_chart, found, simulated=quantification.simulated)
        widgets.chart(chart(reasons=widgets.label_width() > 30))
        widgets.download(
            "The picture, with no pseudonym", "own-results.png", lambda: pictures.as_png(chart(), 900)
        )
        widgets.table(own_result_table(found))
    elif quantification.own_results:
        widgets.table(own_spread_table(quantification))
    else:
        widgets.empty(
            "The spread of the experts' own results is shown only if at least five experts have a result."
        )
