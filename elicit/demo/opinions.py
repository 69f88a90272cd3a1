"""Simulated answers to every kind of question. They scatter about the model's own values, and prove nothing."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from elicit.analysis.inputs.forks import forks_of
from elicit.demo.experts import typical_answers
from elicit.distributions import Floats
from elicit.risk import Model
from elicit.stats.simulated import simulate_panel
from elicit.study.kinds import kind_of
from elicit.study.kinds.views import Views, as_typed
from elicit.study.question import Question
from elicit.study.questionnaire import Questionnaire

LEAN = 0.2  # the correlation between one simulated expert's answers
UNKNOWN = 0.1  # the typical answer where the model gives no hint of one

Answers = dict[str, Floats]  # by question, a row for each expert and a column for each part. NaN declines


@dataclass(frozen=True)
class SimulatedPanel:
    questionnaire: Questionnaire
    counts: Answers  # of the plain frequencies
    views: Mapping[str, Views]  # of all other questions
    declined: Mapping[str, int]  # by question, the expert who cannot say

    def answers(self, pull: float = 0.0) -> Answers:
        """With a `pull`, each expert has moved that part of the way to the panel's median."""
        questions, found = self.questionnaire.questions, {}
        for name, question in questions.items():
            if name in self.counts:
                values = self.counts[name].copy()
            else:
                views = self.views[name]
                scores = views.scores + pull * (np.median(views.scores, axis=0) - views.scores)
                values = kind_of(question).simulated(question, replace(views, scores=scores))
            if name in self.declined:
                values[self.declined[name]] = np.nan
            if pull and name in self.counts:
                digits = math.ceil(math.log10(question.out_of or 1))
                values = np.round(values + pull * (np.nanmedian(values) - values), digits)
            found[name] = values
        for name, question in questions.items():
            if question.at_most and len(question.parts) == len(questions[question.at_most].parts) == 1:
                found[name] = np.where(
                    found[name] > found[question.at_most], found[question.at_most], found[name]
                )
        return found


def simulate(
    questionnaire: Questionnaire, model: Model, experts: int, seed: int, declined: Mapping[str, int]
) -> SimulatedPanel:
    questions = questionnaire.questions
    known = np.nan_to_num(typical_answers(questionnaire, model), nan=UNKNOWN)
    typical = dict(zip(questions, known.tolist(), strict=True))
    # Plain counts are drawn together, with the liking for round numbers that real panels have.
    plain = [name for name, each in questions.items() if each.is_probability and len(each.parts) == 1]
    out_of = [questions[name].out_of or 1 for name in plain]
    drawn = simulate_panel([typical[name] for name in plain], experts, seed, out_of, lean=LEAN)
    counts = {name: drawn[:, [column]] for column, name in enumerate(plain)}
    random = np.random.default_rng([seed, 1])
    _fit_forks(counts, questions, model, random)
    lean, caution = random.normal(size=(experts, 1)), random.lognormal(-0.3, 0.4, size=(experts, 1))
    views = {}
    for name, question in questions.items():
        if name not in counts:
            centre = _shares(question, model) if question.is_shares else np.array([typical[name]])
            if question.is_rating and not question.point_values:
                centre = random.uniform(0.4, 0.95, 1)  # how far up the scale the panel stands
            own = random.normal(size=(experts, len(kind_of(question).analysed(question).central)))
            views[name] = Views(centre, math.sqrt(LEAN) * lean + math.sqrt(1 - LEAN) * own, caution)
    return SimulatedPanel(questionnaire, counts, views, declined)


def _fit_forks(
    counts: Answers, questions: Mapping[str, Question], model: Model, random: np.random.Generator
) -> None:
    """Someone who is asked for every branch of a fork makes the answers add up, but only roughly."""
    asked = {feed.node: name for name in counts for feed in questions[name].feeds}
    for fork in forks_of(model, asked):
        if fork.complete:
            names = [asked[branch] for branch in fork.inputs]
            total = np.sum([counts[name] for name in names], axis=0)
            factor = random.uniform(0.85, 1.05, total.shape) / np.where(total > 0, total, 1)
            counts |= {name: as_typed(questions[name], counts[name] * factor) for name in names}


def _shares(question: Question, model: Model) -> Floats:
    shares = np.full(len(question.parts), 1 / len(question.parts))
    for feed in question.feeds:
        node = model.nodes.get(feed.node)
        shares[feed.part] = node.probability if node else model.parameters[feed.node].value
    return shares
