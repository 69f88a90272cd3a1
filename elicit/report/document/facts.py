"""Facts and figures that both the first page and a later section give."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from elicit.analysis.levels.quantification import MIXTURE, Quantification
from elicit.errors import counted, in_a_sentence
from elicit.report import formatting
from elicit.report.document.content import sentences
from elicit.report.formatting import figure, percent
from elicit.report.tables.evaluator import contribution_shares
from elicit.report.tables.nodes import is_reused
from elicit.risk.analyses.profiles import Contribution
from elicit.workflow.results.report_data import ReportData

# Krippendorff's own marks for tentative and for firm conclusions.
TENTATIVE, FIRM = 0.667, 0.8
_NAMED = 3


def a_few(names: Sequence[str], most: int = _NAMED) -> str:
    return in_a_sentence([*names[:most], *[f"{len(names) - most:,} more"] * (len(names) > most)])


def who_answered(data: ReportData) -> str:
    made, asked = data.quantification, len(data.results)
    answered = sum(each.n > 0 for each in data.results.values())
    if not answered:
        return f"No answer counts yet for any of the {counted(asked, 'question')}."
    questions = counted(asked, "question") if answered == asked else f"{answered} of the {asked} questions"
    experts = counted(made.experts, "simulated expert" if made.simulated else "expert")
    experts += ", not counting excluded ones," * bool(data.excluded_experts)
    return f"{experts} answered {questions} in {counted(made.round, 'round')}."


def pooling_used(made: Quantification) -> str:
    other = any((row.value_by or row.pooled_by) not in ("", MIXTURE, made.pooling) for row in made.questions)
    method = formatting.pooling(made.pooling).lower()
    return f"The pooling method is “{method}”{', except where a table names another' * other}."


def inputs_set(data: ReportData) -> str:
    if not data.model:
        return ""
    rows = data.quantification.nodes
    adjusted = sum(row.source == "adjusted" for row in rows)
    given = adjusted + sum(row.source == "panel" for row in rows)
    agreed = sum(row.is_agreed and row.source != "adjusted" for row in rows)
    decided = sum(row.source == "override" for row in rows)
    reused = sum(map(is_reused, rows))
    whole = "inputs" if any(row.parameter_limits for row in rows) else counted(len(data.model.nodes), "node")
    return sentences(
        f"The answers set {given} of the risk model's {whole}"
        + f", {adjusted} of them through an adjustment" * bool(adjusted)
        + ".",
        f"The consensus of a workshop sets {agreed} more." * bool(agreed),
        f"Earlier studies set {reused}." * bool(reused),
        f"Recorded decisions set {decided}." * bool(decided),
    )


def evidence(made: Quantification) -> str:
    grades = list({row.question: row.grade for row in made.questions}.values())
    meanings = {
        "sound": "nine answers or more",
        "caution": "five to eight answers",
        "insufficient": "fewer than five answers",
    }
    counts = [
        f"{counted(count, 'question')} {'has' if count == 1 else 'have'} {meaning}"
        for grade, meaning in meanings.items()
        if (count := grades.count(grade))
    ]
    weighted = any(row.effective_experts not in (None, row.answers) for row in made.questions)
    return sentences(
        f"{in_a_sentence(counts)}." * bool(counts),
        "The experts have different weights, so these counts are effective numbers of experts." * weighted,
    )


def alphas(data: ReportData) -> dict[str, float]:
    """By the tier's id, where it has one."""
    return {each.id: alpha for each in data.tiers if (alpha := each.whole.agreement.alpha) is not None}


def variance_shares(data: ReportData) -> list[tuple[str, float]]:
    """The questions' shares of the variance, with the largest first. Each label starts with its tier."""
    tiers = {each.id: f"{each.title}: " * (len(data.tiers) > 1) for each in data.tiers}
    held = (
        (tiers[row.tier] + data.results[row.question].question.label, row.variance_share)
        for row in data.quantification.questions
        if row.variance_share
    )
    return sorted(held, key=lambda each: -each[1])


def largest_share(data: ReportData) -> str:
    if not (shares := variance_shares(data)):
        return ""
    label, share = shares[0]
    return f"No question matters more than “{label}”, which holds {percent(share)} of the variance due to the panel."


def pooling_range(made: Quantification) -> str:
    values = [each[made.level] for each in made.by_pooling.values() if made.level and made.level in each]
    if len(values) < 2:
        return ""
    low, high = figure(min(values)), figure(max(values))
    if low == high:
        return f"Every pooling method that can be used puts {made.level} at {low}."
    return f"Depending on the pooling method, {made.level} lies between {low} and {high}."


def strongest_inputs(data: ReportData) -> str:
    effects = (
        [each for each in data.sensitivity[0].nodes if math.isfinite(each.change)] if data.sensitivity else []
    )
    tiers = data.model.tiers if data.model and len(data.model.tiers) > 1 else {}
    named = [
        f"“{': '.join(filter(None, [tiers.get(each.kind.partition('.')[0]), each.label or each.kind]))}” "
        f"({formatting.signed_percent(each.change)})"
        for each in effects[:_NAMED]
        if abs(each.change) >= 5e-5
    ]
    level = data.quantification.level
    return f"When one kind of input is 10 % lower, {level} changes most with {in_a_sentence(named)}." * bool(
        named
    )


@dataclass(frozen=True)
class Split:
    """One way to divide the risk. `shares` are of the main level, the largest first, and none is 0."""

    level: str
    by: str
    parts: Mapping[str, Contribution]
    labels: Mapping[str, str]
    shares: list[tuple[str, float]]

    def in_words(self, most: int = _NAMED) -> str:
        named = [f"“{label}” ({percent(share)})" for label, share in self.shares[:most]]
        rest = sum(share for _, share in self.shares[most:])
        named += [f"others ({percent(rest)})"] * (rest > 0)
        return f"{self.level} by {self.by.lower()}: {in_a_sentence(named)}."


def splits(data: ReportData) -> Iterator[Split]:
    if not (data.model and data.profile):
        return
    trees = {each.kind: each.label for each in data.model.event_trees.values() if each.label != each.kind}
    level, profile = data.quantification.level or "", data.profile
    for by, parts, labels in (
        ("Initiating event", profile.by_event_tree, trees),
        ("Context", profile.by_context, data.questionnaire.file.contexts),
        ("Scenario", profile.by_scenario, data.model.scenarios),
    ):
        if len(parts) > (by != "Scenario"):
            yield Split(level, by, parts, labels, contribution_shares(parts, level, labels))
