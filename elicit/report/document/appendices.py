"""The appendices that hold the report's terms and its long tables."""

from elicit.report.document.content import (
    Reference,
    Section,
    captioned,
    paragraph,
    prose,
    section,
    sentences,
    subsection,
)
from elicit.report.document.facts import FIRM, TENTATIVE
from elicit.report.table import build_table, words
from elicit.report.tables import answers, changes, fits, nodes
from elicit.stats import fitting, quantile_fitting
from elicit.workflow.results.export import PLACEHOLDER
from elicit.workflow.results.report_data import ReportData

TERMS, ANSWERS, FITS, WORDING = "terms", "answers-by-question", "fits", "wording"
ACCEPTABLE = (
    f"A fit to single answers is “acceptable” if its Anderson-Darling statistic is {fitting.ANDERSON_DARLING_LIMIT:g} "
    f"or less, and its mean lies within {fitting.MEAN_SHIFT_LIMIT * 100:g} % of the answers' mean. A fit to quantiles "
    f"is acceptable if it misses none by more than {quantile_fitting.SHIFT_LIMIT * 100:g} % of their range, or by more "
    f"than a factor of {quantile_fitting.FACTOR_LIMIT:g}. Any other fit is “poor”. Neither word says whether a risk "
    "is acceptable."
)
_MEANINGS = {
    "Acceptable, poor": ACCEPTABLE,
    "ALARP": "As low as reasonably practicable: the region between the lines for intolerable and for negligible risk.",
    "Alpha": "Krippendorff's measure of agreement. 1 is full agreement, 0 is chance, and below 0 is "
    f"systematic disagreement. Krippendorff asks for at least {FIRM} for firm conclusions, and "
    f"{TENTATIVE} for tentative ones.",
    "Carried answer": "An earlier answer that still counts, since its expert did not reply when asked again.",
    "Context": "A case for which a question is asked again, such as day and night.",
    "Flag": "A reason to go back to an expert, such as an answer far from the panel's. A flag removes nothing.",
    "Input": "A number in the risk model. It is a node (a basic event) or a parameter.",
    "Interval, 90 %": "The range from the 5th to the 95th percentile. Unless another method is named, it is the "
    "overall interval, in which every uncertain input varies. “Very likely” means within it.",
    "Middle half, Q1, Q3": "A quarter of the answers lie below Q1, and a quarter above Q3. The middle half is between.",
    "Placeholder": PLACEHOLDER,
    "Pool": "The mixture of the experts' distributions for one question.",
    "Pooled value": "The one value that is made from all the experts' answers to a question.",
    "Quantification": "A set of node values and safety levels. A frozen one is stored, and never changes.",
    "Safety level": "A result of the risk model, such as the potential loss of life.",
    "Sound, caution, insufficient": "The grade of a question's evidence: nine answers or more, five to "
    "eight, or fewer than five. If the experts have different weights, the "
    "effective number of experts is counted instead.",
    "Tier": "A stage in the chain of events, with its group of questions.",
}


def terms() -> Section:
    table = build_table("Terms", words("Term", _MEANINGS), words("Meaning", _MEANINGS.values()))
    return section("Terms", captioned("What the report's terms mean.", table), key=TERMS)


def answers_by_question(data: ReportData) -> Section:
    made, questionnaire = data.quantification, data.questionnaire
    checks = any(row.model_value is not None for row in made.questions)
    return section(
        "The answers, question by question",
        paragraph(
            sentences(
                "Figures are on the scale that was asked, before any adjustment. Q1 and Q3 bound the middle half.",
                "“Round” is the last round that asked the question. To protect the experts, no figure is "
                "given from fewer",
                "than three answers, and no quartile from fewer than five.",
                "A question with a figure under “Model” is a cross-check: the model keeps that value."
                * checks,
            ),
            *(" The share of variance is explained in ", Reference("sensitivity"), ".")
            * bool(data.sensitivity),
        ),
        *(
            captioned(f"Answers: {tier.title}.", answers.quantified_questions(made, data.results, tier.id))
            for tier in questionnaire.tiers
        ),
        key=ANSWERS,
        wide=True,
    )


def fitted_distributions(data: ReportData) -> Section:
    made = data.quantification
    table = fits.chosen_fit_table(data.results.values(), data.fit_verdicts)
    return section(
        "Fitted distributions",
        paragraph(
            sentences(
                "Beta, logit-normal, truncated lognormal, triangular, PERT and uniform distributions are fitted to",
                "each question's answers, as probabilities, and ranked by the Anderson-Darling statistic. Quantities",
                "and rates are fitted on their own range, with gamma and Weibull distributions among the candidates.",
                "A fit to single numbers describes how far the experts differ, and the input is drawn from it. Where",
                "the experts stated quantiles or ranges, the input is drawn from their pool, and the fit only",
                "describes that pool, unless it was chosen by decision. No fit gives a node's value.",
                "For a question with a workshop consensus, the draws follow that consensus."
                * any(each.used for each in made.agreed),
            )
        ),
        paragraph(
            ACCEPTABLE if table.rows else "No question has a fit. A fit needs five answers that differ."
        ),
        captioned("The distribution that each question is drawn from.", table),
        key=FITS,
        wide=True,
    )


def node_values(data: ReportData) -> Section | None:
    table = captioned("Node values.", nodes.node_table(data.quantification, asked=data.asked_nodes, ids=True))
    if table is None:
        return None
    return section(
        "Node values",
        paragraph(
            "These are the inputs that the study sets or should have set; all others keep the model's "
            "value. A value with no unit is a probability, unless it belongs to a parameter. The quartiles "
            "and the mean are those of the answers, before any adjustment. An input with no quartiles and "
            "no mean was not asked about directly. If it shows a number of answers, these are the answers "
            "to the question that sets its ratio."
        ),
        table,
        key="nodes",
        wide=True,
    )


def questions_as_asked(data: ReportData) -> Section:
    return section(
        "The questions as asked",
        *(
            subsection(
                tier.title,
                *prose(tier.background),
                captioned(f"Questions: {tier.title}.", answers.wording_table(tier)),
            )
            for tier in data.questionnaire.tiers
        ),
        subsection(
            "Corrections of the wording",
            captioned("Each text before and after.", changes.correction_table(data.corrections)),
        ),
        key=WORDING,
    )
