"""What the facilitator has dealt with: problems, follow-ups, exclusions and comments."""

from collections.abc import Sequence

from elicit.report.formatting import figure
from elicit.report.table import Table, build_table, numbers, words
from elicit.workflow.intake.problems import ProblemInfo
from elicit.workflow.results.report_data import ReportData
from elicit.workflow.results.review_record import Ending, ExclusionEffect, ExclusionReason
from elicit.workflow.review.exclusions import ExclusionInfo
from elicit.workflow.review.feedback import Comment
from elicit.workflow.review.follow_up import FollowUpInfo

ENDINGS = {
    Ending.CHANGED: "The expert changed the answer",
    Ending.CLARIFIED: "The expert explained the answer",
    Ending.KEPT: "The expert kept the answer",
    Ending.UNANSWERED: "The expert did not reply",
    Ending.LET_PASS: "A facilitator saw no need for a follow-up",
    Ending.EXCLUDED: "A facilitator excluded the answer or the expert",
    Ending.GONE: "No longer flagged after a later round",
    Ending.STANDING: "Still flagged, with no follow-up of its own",
}


def problem_table(found: Sequence[ProblemInfo]) -> Table:
    return build_table(
        "Problems",
        numbers("No.", (each.number for each in found)),
        words("Expert", (each.expert for each in found)),
        words("Question", (each.question.label for each in found)),
        words("Problem", (f"{each.place}: {each.message}" for each in found)),
        words("Settled because", (each.reason for each in found), drop_when_empty=True),
    )


def follow_up_table(found: Sequence[FollowUpInfo]) -> Table:
    return build_table(
        "Follow-ups",
        numbers("No.", (each.number for each in found)),
        numbers("Round", (each.round for each in found)),
        words("Expert", (each.expert for each in found)),
        words("About", (each.about for each in found)),
        words("Outcome", (each.outcome for each in found)),
        numbers("Was", (each.before for each in found), drop_when_empty=True),
        numbers("Is", (each.after for each in found), drop_when_empty=True),
        words("Reply", (each.reply for each in found), drop_when_empty=True),
    )


def exclusion_table(found: Sequence[ExclusionInfo]) -> Table:
    return build_table(
        "Exclusions",
        numbers("No.", (each.number for each in found)),
        words("Expert", (each.expert for each in found)),
        words("Left out", (each.label for each in found)),
        words("Reason", (each.reason for each in found)),
        words("Undone because", (each.undo_reason for each in found)),
        words("Later answer, which counts", (each.new_answer for each in found))
        if any(each.new_answer for each in found)
        else None,
    )


def comment_table(found: Sequence[Comment]) -> Table:
    return build_table(
        "Comments",
        words("Expert", (each.expert for each in found)),
        words("Question", (each.question.id for each in found)),
        numbers("Answer", (each.answer for each in found)),
        words("Comment", (each.text for each in found)),
        words("Released as", (each.released for each in found)),
    )


def review_count_table(data: ReportData) -> Table:
    """Follow-ups and exclusions as counts, which name nobody."""
    counts = {
        "Follow-ups after which the expert changed an answer": data.follow_ups["changed"],
        "Follow-ups answered with a clarification": data.follow_ups["clarified"],
        "Follow-ups after which the expert kept the answer": data.follow_ups["kept"],
        "Follow-ups with no reply": data.follow_ups["no reply"],
        "Experts excluded": data.excluded_experts,
        "Answers excluded, with those of excluded experts": data.excluded_answers,
    }
    return build_table(
        "Follow-ups and exclusions", words("What happened", counts), numbers("Count", counts.values())
    )


def exclusion_reason_table(reasons: Sequence[ExclusionReason]) -> Table:
    return build_table(
        "Reasons for the exclusions",
        words("Reason", (each.text for each in reasons)),
        numbers("Whole experts", (each.experts or None for each in reasons), drop_when_empty=True),
        numbers("Single answers", (each.answers or None for each in reasons), drop_when_empty=True),
        note="Names and numbers are taken out, and no reason is tied to a question. "
        "The original answers and reasons stay in the study's database.",
    )


def exclusion_effect_table(effect: ExclusionEffect, level: str) -> Table:
    restored = figure(effect.restored, 2)
    return build_table(
        "The effect of the exclusions",
        words("Answers", ["Without the excluded ones, as reported", "With all excluded ones put back"]),
        numbers(level, [figure(effect.reported, 2), restored]),
        note="To protect the experts, the level is given to two digits, and for all exclusions together.",
    )


def rationale_table(data: ReportData) -> Table:
    """The released comments, with no author and no answer."""
    questions = data.questionnaire.questions
    rows = [
        ("" if index else questions[name].label, text)
        for name, texts in data.review.comments.items()
        for index, text in enumerate(texts)
    ]
    return build_table(
        "Released comments",
        words("Question", (label for label, _ in rows)),
        words("Comment", (text for _, text in rows)),
    )
