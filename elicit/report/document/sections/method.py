"""How the study was run, how its answers became node values, and how to trace them."""

from elicit.errors import Remedy, counted
from elicit.report import formatting
from elicit.report.charts.ranges import bar_chart
from elicit.report.document import facts
from elicit.report.document.content import (
    Figure,
    Section,
    Style,
    bullets,
    captioned,
    finding,
    paragraph,
    section,
    sentences,
    subsection,
)
from elicit.report.tables import briefing, nodes, records
from elicit.workflow.results.report_data import ReportData

_MOST_BARS = 12
_CONFIRMING = Remedy(
    "In a terminal, use “elicit quantification confirm”.", "In the app, that is under “Export”."
)


def build(data: ReportData) -> Section:
    made, sources = data.quantification, nodes.source_table(data.quantification)
    caption = "Where the values of the model's inputs come from."
    picture = None
    if data.model and 1 < len(sources.rows) <= _MOST_BARS:
        bars = bar_chart([(label, int(count), count) for label, count in sources.rows], "Inputs")
        picture = Figure(sentences(caption, sources.note), bars)
    return section(
        "Method",
        finding(facts.pooling_used(made), facts.inputs_set(data)),
        picture or (captioned(caption, sources) if data.model else None),
        paragraph(
            "The pooled answers replace the values of the nodes and parameters that they feed. With fewer than five "
            "answers, or weights that amount to fewer than five experts, an input keeps the model's own value as a "
            "placeholder, unless a decision says otherwise. The model is then evaluated exactly."
            * bool(data.model)
        ),
        _own_weights(data),
        _procedure(data),
        subsection(
            "Adjustments",
            paragraph("An adjustment scales a group of nodes by one factor until a target is reached."),
            bullets(
                f"{formatting.plain(name)}: {each.reason}"
                for name, each in data.questionnaire.file.adjustments.items()
            ),
            captioned("The adjustments and their factors.", nodes.adjustment_table(made.adjustments)),
        )
        if made.adjustments
        else None,
        subsection(
            "Earlier studies",
            paragraph(
                "These inputs take their values and distributions from earlier work, and not from this panel. They "
                "were matched by name. The decisions below say why they are taken to apply here. The panel interval "
                "holds them fixed."
            ),
            captioned("The values from earlier studies.", reused),
        )
        if (reused := nodes.reuse_table(made)).rows
        else None,
        subsection(
            "Decisions", captioned("The decisions on the method.", records.decision_table(data.decisions))
        ),
        key="method",
    )


def _own_weights(data: ReportData) -> Section | None:
    questions = data.questionnaire.questions
    pairs = dict.fromkeys(
        f"“{each.title}” is weighted by “{questions[each.weight_by].title}”."
        for each in questions.values()
        if each.weight_by
    )
    about = (
        "In these questions, each answer counts by the same expert's answer to another question. The evidence is "
        "graded by the effective number of experts. Self-ratings are a weak guide to accuracy."
    )
    return subsection("Self-rated weights", paragraph(about * bool(pairs)), bullets(pairs))


def _procedure(data: ReportData) -> Section | None:
    if data.all_from_tables:
        return subsection(
            "The procedure",
            paragraph(
                "All the answers were collected by other means and loaded from a table. How the experts were briefed "
                "and asked, and what they saw of each other's answers, is not recorded here. An answer far from the "
                "panel's was flagged, and a flag removes nothing. The flag rules, the overall and panel intervals and "
                "the shares of variance are elicit's own."
            ),
            paragraph(
                f"In a workshop, the panel saw the single answers to {data.shown_questions} of the questions, with "
                "no names." * bool(data.shown_questions)
            ),
            captioned(
                "The background papers.", briefing.paper_table(data.briefing.papers, data.paper_places)
            ),
        )
    given = data.briefing
    who_saw = (
        f"In a workshop, the panel saw the single answers to {data.shown_questions} of the questions, with "
        "no names. Otherwise only"
        if data.shown_questions
        else "Only"
    )
    return subsection(
        "The procedure",
        paragraph(
            "The procedure follows the LASH FIRE project (Lewandowski, De Carvalho and Cassez, report D04.05, 2022; "
            "Dahlbom and others, 2024). Experts gave their consent, were given a description of the system and a "
            "short guide to estimating and its biases, and were asked to answer alone. Probabilities were asked as "
            "counts in a stated number of cases. Any question could be declined. Values from an earlier study were "
            f"{'shown as anchors' if data.anchors_shown else 'not shown'}.",
            f" This does not cover {counted(data.collected_elsewhere, 'answer')} collected by other means and loaded "
            "from a table: how they were asked is not recorded here." * bool(data.collected_elsewhere),
        ),
        paragraph(
            f"Practice questions with a known answer: {len(given.exercises)}. They gave feedback at once, "
            "and are not used in any result. Whether an expert tried them is not recorded."
            * bool(given.exercises)
        ),
        paragraph(
            "The study offered background papers when the results were worked out. Whether an expert read them is not "
            "recorded, and a paper may have been added after some had answered." * bool(given.papers)
        ),
        captioned("The background papers.", briefing.paper_table(given.papers, data.paper_places)),
        paragraph(
            f"{who_saw} facilitators saw single answers. An answer far from the panel's was flagged; a flag removes "
            "nothing, and its expert could be asked to clarify, change or keep it. In any later round, experts saw "
            "their own last answer, the panel's median and middle half, and comments that a facilitator had released. "
            "Questions that were not asked again kept their earlier answers. The flag rules, the further rounds, the "
            "overall and panel intervals and the shares of variance are elicit's additions to the published procedure."
        ),
    )


def provenance(data: ReportData) -> Section:
    made, file, model = data.quantification, data.questionnaire.file, data.model
    if not made.name:
        state = "These results are not frozen. They show the study as it stood, and may change."
    elif made.after_withdrawal:
        state = "These results are frozen. An expert has since withdrawn, so they cannot be worked out again."
    else:
        state = (
            "These results are frozen. Anyone who has the study's database can work every value out again. "
            f"{_CONFIRMING.app} {_CONFIRMING.terminal}"
        )
    return section(
        "Provenance",
        finding(state),
        captioned("What the results were made from.", records.provenance_table(made)),
        paragraph(file.credit and f"Questionnaire: {file.credit}", style=Style.QUIET),
        paragraph(f"Model: {model.credit}" if model and model.credit else "", style=Style.QUIET),
        key="provenance",
    )
