"""How far the experts agree."""

from elicit.errors import counted
from elicit.report.charts.ranges import alpha_chart
from elicit.report.document import facts
from elicit.report.document.content import (
    Figure,
    Section,
    bullets,
    captioned,
    finding,
    paragraph,
    section,
    sentences,
    some_of,
)
from elicit.report.document.facts import FIRM, TENTATIVE
from elicit.report.document.numbering import MOST_ROWS
from elicit.report.tables import agreement, rounds
from elicit.workflow.results.report_data import ReportData

_MOST_TIERS = 15


def alpha_range(data: ReportData) -> str:
    if not (found := facts.alphas(data).values()):
        return ""
    low, high = f"{min(found):.2f}", f"{max(found):.2f}"
    course = f"is {low}" if low == high else f"runs from {low} to {high} over the tiers"
    return f"Agreement (Krippendorff's alpha) {course}, where 1 is full agreement and 0 is chance."


def _in_words(data: ReportData) -> str:
    found, weak = facts.alphas(data), len(facts.weak_tiers(data))
    if not found:
        return "Alpha is undefined in every tier, so it says nothing on how far the experts agree."
    where = f"in {weak} of the {counted(len(found), 'tier')} with an alpha" if weak else "in no tier"
    floor = f"{TENTATIVE}, the usual minimum for tentative conclusions"
    verdict = (
        f"It is below {floor}, {where}."
        if len(found) > 1
        else f"That {'is below' if weak else 'reaches'} {floor}."
    )
    return sentences(alpha_range(data), verdict)


def _explanations(data: ReportData) -> list[str]:
    """For the tiers whose alpha is undefined, or covers only some of their questions."""
    asked = {each.id: len(each.questions) for each in data.questionnaire.tiers}
    found: dict[str, list[str]] = {}
    for each in data.tiers:
        if len(each.whole.covers) < asked[each.id] or each.whole.agreement.alpha is None:
            found.setdefault(each.whole.agreement.explanation, []).append(each.title)
    return [f"{'; '.join(titles)}: {text}" for text, titles in found.items()]


def build(data: ReportData) -> Section:
    made, questionnaire = data.quantification, data.questionnaire
    known = [each for each in data.tiers if each.whole.agreement.alpha is not None]
    shown, answers = known[:_MOST_TIERS], {name: each.n for name, each in data.results.items()}
    alphas = [
        (
            f"{each.title} ({counted(agreement.questions_behind(each.whole, answers), 'question')}, "
            f"{counted(each.whole.agreement.experts, 'expert')})",
            each.whole.agreement,
        )
        for each in shown
    ]
    tiers, contexts = (
        agreement.agreement_table(
            data.tiers, questionnaire.file.analysis.metric, contexts=each, answers=answers
        )
        for each in (False, True)
    )
    tiers = contexts if len(contexts.rows) <= MOST_ROWS else tiers
    return section(
        "Agreement",
        finding(_in_words(data)),
        Figure(
            sentences(
                f"Alpha in each tier, with its 95 % interval. The dashed lines are at {TENTATIVE}, for tentative",
                f"conclusions, and at {FIRM}, for firm ones.",
                some_of(shown, known, "tiers"),
            ),
            alpha_chart(alphas, (TENTATIVE, FIRM)),
        )
        if shown
        else None,
        paragraph(
            "Krippendorff's alpha takes experts as raters and questions as units. It is low when experts "
            "differ, but also when a tier's questions all have similar values. So the table also gives the "
            "typical width of the middle half of the answers. The interval comes from resampling the "
            "experts. A question counts if it has three answers or more, and each option of a question on "
            "shares counts as a separate unit."
        ),
        captioned(f"{tiers.title}, with the questions and experts behind it.", tiers),
        captioned("Agreement in each context.", contexts) if contexts != tiers else None,
        bullets(
            [
                *_explanations(data),
                *(
                    f"{questionnaire.questions[row.question].label}: {row.fit}"
                    for row in made.questions
                    if row.question in data.concordances and row.fit
                ),
            ]
        ),
        captioned("Alpha round by round.", rounds.alpha_table(data.rounds)) if len(data.rounds) > 1 else None,
        key="agreement",
    )
