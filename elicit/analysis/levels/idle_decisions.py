"""Recorded decisions that change nothing, each with the reason."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from elicit.analysis.answers.agreed import agreed_fit
from elicit.analysis.inputs.mapping import too_few
from elicit.analysis.inputs.reuse import in_model
from elicit.analysis.levels.node_rows import NodeTable, is_from_experts
from elicit.analysis.round_data import RoundData
from elicit.analysis.settings import ALL_QUESTIONS
from elicit.risk import values_of
from elicit.risk.analyses.placeholders import resting_on
from elicit.stats.summary import grade_of


@dataclass(frozen=True)
class IdleDecision:
    matter: str  # such as "weights" or "fit"
    subject: str
    reason: str

    @property
    def text(self) -> str:
        link = "of" if self.matter == "reuse" else "for"
        about = f"the {self.matter}{f' {link} {self.subject}' * bool(self.subject)}"
        return f"The decision on {about} has no effect, because {self.reason}."


def idle_decisions(data: RoundData, table: NodeTable) -> list[IdleDecision]:
    return [*_on_pooling(data), *_on_questions(data), *_on_the_model(data, table), *_on_reuse(data, table)]


def _on_pooling(data: RoundData) -> Iterator[IdleDecision]:
    pooling, method = data.pooling, data.pooling.method
    if data.settings.weights and not (method.is_weighted and not method.performance):
        yield IdleDecision("weights", "", f'the answers are pooled by "{method.name}", and not by "weighted"')
    answered = [each for each in data.matrix.questions.values() if data.matrix.answer_count(each)]
    used = [(each, own) for each in answered if each.true_value is None and (own := pooling.method_for(each))]
    decided = method.name != data.questionnaire.file.analysis.pooling
    if decided and used and method.name == "mean" and pooling.point == "median":
        yield IdleDecision("pooling", "", 'the questionnaire\'s "point" makes each input take the median')
    if not used or method.name == "mean":
        return
    if all(own.name == "mean" for _, own in used):
        yield IdleDecision("pooling", "", f'"{method.name}" gives the plain mean for these questions')
    elif not method.is_weighted and all(
        own.follows_every_answer(data.matrix.answer_count(each)) and not own.point for each, own in used
    ):
        yield IdleDecision("pooling", "", f"nothing is trimmed from fewer than {method.jumps_from:g} answers")


def _on_questions(data: RoundData) -> Iterator[IdleDecision]:
    settings, questions = data.settings, data.matrix.questions
    for name, choice in settings.fits.items():
        if name not in questions:
            yield IdleDecision("fit", name, "this round has no such question")
        elif name in data.agreed and settings.agreed[name].levels:
            fit = agreed_fit(questions[name], settings.agreed[name], settings)
            if not (fit and fit.distribution.family == choice.value):
                yield IdleDecision("fit", name, f"a {choice.value} cannot be fitted to the agreed quantiles")
        elif not data.anonymous_results[name].fit_is_decided:
            yield IdleDecision("fit", name, f"a {choice.value} cannot be fitted to the answers")
    undecided = replace(settings, accepted={})
    for name in settings.accepted:
        named = [each for each in questions.values() if name in (each.id, ALL_QUESTIONS)]
        changed = [
            each
            for each in named
            if too_few(data.pooling, each, undecided) != too_few(data.pooling, each, settings)
            or (each.id in data.agreed and grade_of(settings.agreed[each.id].experts) == "insufficient")
        ]
        if not changed:
            lacking = any(too_few(data.pooling, each, settings) for each in named if name != ALL_QUESTIONS)
            reason = (
                "it needs at least three answers" if lacking else "no question that it names depends on it"
            )
            yield IdleDecision("evidence", name, reason)


def _on_the_model(data: RoundData, table: NodeTable) -> Iterator[IdleDecision]:
    settings = data.settings
    leaning = any(row.lean_correlation for row in table.rows if is_from_experts(row))
    if settings.lean and settings.lean.value and not leaning:
        yield IdleDecision("lean", "", "fewer than two inputs are drawn from the experts' answers")
    if data.model is None:
        return
    applied = {name for each in data.mapping.adjustments for name in (each.id, each.name)}
    for name, choice in settings.adjustments.items():
        if choice.value is not None and name not in applied:
            yield IdleDecision("adjustment", name, "that adjustment is not applied")
    given = values_of(data.model, table.rows)
    reaching = resting_on(data.model, given, list(settings.overrides), data.outputs)
    for name in settings.overrides:
        if not any(name in each for each in reaching.values()):
            yield IdleDecision("override", name, "no safety level depends on that input")


def _on_reuse(data: RoundData, table: NodeTable) -> Iterator[IdleDecision]:
    for decision in data.settings.reused:
        if (model := data.model) is None:
            yield IdleDecision("reuse", decision.source, "the study has no risk model")
            continue
        used = [name for name, each in data.mapping.reused.items() if each.decision is decision]
        if any(resting_on(model, values_of(model, table.rows), used, data.outputs).values()):
            continue
        fitting = (in_model(row, model) for row in decision.rows)
        reason = (
            "no safety level depends on its inputs"
            if used
            else next(
                (each for each in fitting if isinstance(each, str)),
                "this panel's answers or other decisions set all its inputs",
            )
        )
        yield IdleDecision("reuse", decision.source, reason)
