"""How far the experts agree."""

from elicit.errors import counted, in_a_sentence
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
from elicit.report.formatting import percent
from elicit.report.tables import agreement, rounds
from elicit.workflow.results.report_data import ReportData

_MOST_TIERS, _MOST_QUESTIONS = 15, 3
_SHARE_THAT_MATTERS = 0.05  # of the level's variance


def alpha_range(data: ReportData) -> str:
    if not (found := facts.alphas(data).values()):
        return ""
    low, high = f"{min(found):.2f}", f"{max(found):.2f}"
    course = f"is {low}" if low == high else f"runs from {low} to {high} over the tiers"
    return sentences(
        f"Agreement (Krippendorff's alpha) {course}, where 1 is full agreement and 0 is chance.",
        _hidden_by_alpha(data),
    )


def _hidden_by_alpha(data: ReportData) -> str:
    clause = data.rounds[-1].disagreement
    return clause and f"{clause[0].upper()}{clause[1:]}."


def _questions_that_matter(data: ReportData) -> str:
    named = [
        f"“{label}” ({percent(share)})"
        for label, share in facts.variance_shares(data)[:_MOST_QUESTIONS]
        if share >= _SHARE_THAT_MATTERS
    ]
    return (
        f"The disagreement that matters most to {data.quantification.level}, by its share of the variance, "
        f"is on {in_a_sentence(named)}."
    ) * bool(named)


def _weak_tiers_that_matter(data: ReportData) -> list[str]:
    """Without a safety level, every tier matters."""
    made, alphas = data.quantification, facts.alphas(data)
    shares = {(row.tier, row.question): row.variance_share or 0 for row in made.questions}
    return [
        f"“{each.title}”"
        for each in data.tiers
        if alphas.get(each.id, 1) < TENTATIVE
        and (
            not made.level
            or sum(share for (tier, _), share in shares.items() if tier == each.id) >= _SHARE_THAT_MATTERS
        )
    ]


def doubt(data: ReportData) -> str:
    """The disagreement that bears on the result, or nothing."""
    weak = _weak_tiers_that_matter(data)
    low = f"Agreement is low: alpha is below {TENTATIVE} in {facts.a_few(weak, 5)}." * bool(weak)
    found = sentences(_hidden_by_alpha(data), low)
    return found and sentences(found, _questions_that_matter(data))


def _in_words(data: ReportData) -> str:
    found = facts.alphas(data)
    weak = sum(each < TENTATIVE for each in found.values())
    if not found:
        undefined = "Alpha is undefined in every tier, so it says nothing on how far the experts agree."
        return sentences(undefined, _hidden_by_alpha(data))
    where = f"in {weak} of the {counted(len(found), 'tier')} with an alpha" if weak else "in no tier"
    floor = f"{TENTATIVE}, the usual minimum for tentative conclusions"
    verdict = (
        f"Alpha is below {floor}, {where}."
        if len(found) > 1
        else f"Alpha {'is below' if weak else 'reaches'} {floor}."
    )
    return sentences(alpha_range(data), verdict * bool(weak or not _hidden_by_alpha(data)))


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
        finding(_in_words(data), _questions_that_matter(data)),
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
            "differ, but also when a tier's questions all have similar values. It is high when they have very "
            "different values, even if the experts differ by factors of ten. So the table also gives the "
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
