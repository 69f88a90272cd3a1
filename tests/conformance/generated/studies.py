"""Small random studies with simulated answers. This module imports nothing from elicit.

A `Study` holds what the experts believe, in the model's units. `wording.py` turns that into questions and entries.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy.special import expit, logit, ndtri

POOLINGS = ["mean"] * 5 + ["weighted"] * 3
POOLINGS += ["median", "trimmed_mean", "geometric_mean", "log_odds", "linear", "quantile_mean"]
THREE = (0.05, 0.5, 0.95)
LEVELS = [THREE, THREE, (0.1, 0.5, 0.9), (0.05, 0.25, 0.5, 0.75, 0.95), (0.05, 0.17, 0.83, 0.95)]
BRANCHES = ("e.bad.small", "e.bad.large", "e.bad.fatal")
USUAL_BRANCHES = (0.55, 0.3, 0.15)
ALWAYS_ANSWER = 7  # experts. With one excluded, the evidence is still enough under any weights of 1 and 2.


@dataclass
class Input:
    """A node or a parameter. Without a `shape`, nobody is asked about it.

    The model gives it a `value`, and may give it a confidence class or a `sigma`. Experts' best guesses lie `apart`,
    and each states a `width`. These three are standard deviations of the logarithm, or of a chance's log-odds.
    """

    name: str
    value: float
    unit: str = ""  # a chance has none, or "%"
    confidence: str = "none"
    sigma: float = 0.0
    shape: str = ""  # "number", "range", "quantiles" or "histogram"
    levels: tuple = THREE
    logarithmic: bool = False
    apart: float = 0.0
    width: float = 0.0
    answers: dict = field(default_factory=dict)  # by expert, after the first round
    second_answers: dict = field(default_factory=dict)
    agreed: tuple = ()
    edges: tuple = ()  # of a histogram, whose answers are chips

    @property
    def is_chance(self):
        return self.unit in ("", "%")

    def moved(self, by):
        return expit(logit(self.value) + by) if self.is_chance else self.value * np.exp(by)


@dataclass
class Study:
    experts: int
    pooling: str
    point: str | None
    weights: list
    shifts: tuple  # the contexts
    gate: str  # over the nodes a, b and c
    inputs: dict = field(default_factory=dict)
    fork: str = ""  # asked with a "remainder", in all its "branches", or as "shares"
    adjusted: tuple = ()  # the two nodes whose "or" is scaled to `target`
    target: float = 0.0
    b_has_formula: bool = False
    option: str = ""
    excluded: tuple = ()  # an expert, and an input or None

    def node(self, name, shift):
        return f"f.{name}@{shift}" if shift else f"f.{name}"


def pick(random, choices):
    return choices[random.integers(len(choices))]


def rounded(values, digits=3):
    return tuple(float(f"{each:.{digits}g}") for each in np.atleast_1d(values))


def answer(random, item, lean=0.0):
    centre = item.apart * (0.5 * lean + 0.87 * random.normal())
    if item.shape == "number":
        return rounded(item.moved(centre), 2)
    scores = ndtri(item.levels)
    sides = random.uniform(0.6, 1.4, 2) if item.apart else (1, 1)
    return rounded(item.moved(centre + item.width * scores * np.where(scores < 0, *sides)), 4)


def _skeleton(random, pooling, point):
    experts = int(random.integers(ALWAYS_ANSWER, 14))
    weights = random.integers(1, 3, experts).tolist() if pooling == "weighted" else [1] * experts
    shifts = pick(random, [("",), ("",), ("day", "night")])
    study = Study(experts, pooling, point, weights, shifts, pick(random, ["and", "or", "two"]))
    items = [
        pick(random, [Input("leaks", 0.2, "per year")] * 4 + [Input("gap", 5, "years")]),
        Input("people", 4, "people"),
        pick(random, [Input("failures", 2e-5, "per hour"), Input("share", 0.2, "%")]),
        *(Input(study.node("a", each), pick(random, [0.003, 0.1, 0.6])) for each in shifts),
        Input("g.b", 0.05),
    ]
    study.inputs = {each.name: each for each in items}
    return study


def _ask(random, study, item, shapes, apart, width):
    item.shape, item.apart, item.width = pick(random, shapes), apart, width
    if item.shape == "quantiles":
        item.levels = pick(random, LEVELS)
        item.logarithmic = not item.is_chance and random.random() < 0.5
    return item


def _contexts_alike(study):
    """The contexts share one wording, and one entry of the model."""
    first = study.inputs[study.node("a", study.shifts[0])]
    for shift in study.shifts[1:]:
        other = study.inputs[name := study.node("a", shift)]
        study.inputs[name] = Input(
            **{**vars(first), "name": name, "value": other.value, "answers": {}, "second_answers": {}}
        )


def _fork_answers(random, study, *, untidy):
    items = [
        Input(name, value, confidence="medium", shape="number")
        for name, value in zip(BRANCHES, USUAL_BRANCHES, strict=True)
    ]
    asked = items[:2] if study.fork == "remainder" else items
    for expert in range(study.experts):
        shares = (1 + random.multinomial(97, random.dirichlet(25 * np.array(USUAL_BRANCHES)))) / 100
        may_slip = untidy and study.fork != "shares" and expert >= ALWAYS_ANSWER - 2
        if may_slip and random.random() < 0.25:
            shares[1] = min(round(shares[1] + 0.3, 2), 0.99)
        left_out = (
            random.integers(2) if may_slip and expert >= ALWAYS_ANSWER and random.random() < 0.5 else None
        )
        for index, item in enumerate(asked):
            if index != left_out:
                item.answers[expert] = (float(shares[index]),)
    study.inputs |= {each.name: each for each in asked}


def _answer_all(random, study, skipping):
    leans = random.normal(size=study.experts) * random.integers(2)
    for item in (each for each in study.inputs.values() if each.shape):
        for expert in range(study.experts):
            if expert < ALWAYS_ANSWER or random.random() >= skipping:
                item.answers[expert] = answer(random, item, leans[expert])


def any_study(seed):
    random = np.random.default_rng([0, seed])
    study = _skeleton(random, pick(random, POOLINGS), pick(random, [None] * 5 + ["mean", "median"]))
    for item in study.inputs.values():
        own = pick(random, ["none", "low", "medium", "high", "sigma"])
        item.confidence, item.sigma = (
            ("none", 0.5) if own == "sigma" and item.unit != "%" else (own.replace("sigma", "none"), 0)
        )
        if item.name == "people" or random.random() < 0.7:
            _ask(
                random,
                study,
                item,
                ["number", "number", "range", "quantiles", "quantiles"],
                *random.uniform(0.2, 0.9, 2),
            )
    _contexts_alike(study)
    _answer_all(random, study, skipping=0.25)
    asked = [each for each in study.inputs.values() if each.shape]
    study.fork = pick(random, ["", "remainder", "remainder", "branches", "shares"])
    if study.fork:
        # An answer of 0 has a stand-in on a logarithmic scale, which tests/stats checks.
        _fork_answers(random, study, untidy=study.pooling not in ("geometric_mean", "log_odds"))
    if random.random() < 0.2:
        study.adjusted, study.target = pick(random, [("a", "b"), ("a", "c")]), pick(random, [0.05, 0.3])
        study.adjusted = study.adjusted if study.shifts == ("",) else ("a", "c")
    elif random.random() < 0.15:
        thin = pick(random, asked)
        thin.answers = {expert: each for expert, each in thin.answers.items() if expert < 4}
        asked.remove(thin)
    study.b_has_formula = (
        bool(study.inputs["g.b"].shape) and len(study.inputs["g.b"].answers) > 4 and random.random() < 0.4
    )
    if random.random() < 0.3:
        study.option = "quarterly" if study.b_has_formula else "better"
    if asked and random.random() < 0.2:
        item = pick(random, asked)
        item.second_answers = {
            each: answer(random, item) for each in range(study.experts) if random.random() < 0.6
        }
    if asked and random.random() < 0.2:
        study.excluded = int(random.integers(ALWAYS_ANSWER)), pick(random, [None, pick(random, asked).name])
    if asked and random.random() < 0.15 and (item := pick(random, asked)).shape != "range":
        item.agreed = answer(random, item)
    return study


def histogram_study(seed):
    """Any study, with its quantiles and ranges asked as histograms. Experts use 7 to 20 chips, and leave gaps."""
    study, random, edges = any_study(seed), np.random.default_rng([4, seed]), {}
    for name, item in study.inputs.items():
        if item.shape in ("range", "quantiles") or name == "people":
            steps = np.cumsum(random.uniform(0.3, 0.7, random.integers(4, 9)))
            item.edges = edges.setdefault(name.partition("@")[0], rounded(item.moved(steps - steps.mean())))
            item.shape, item.agreed = "histogram", ()
            for answers in (item.answers, item.second_answers):
                for expert in answers:
                    chances = random.dirichlet(np.ones(len(item.edges) - 1))
                    answers[expert] = tuple(random.multinomial(pick(random, [7, 10, 20]), chances).tolist())
    return study


def faithful_study(seed):
    """Every expert states the model's own distributions."""
    random = np.random.default_rng([1, seed])
    study = _skeleton(random, pick(random, ["mean", "weighted"]), None)
    for item in study.inputs.values():
        if item.unit != "%":
            item.sigma = random.uniform(0.3, 1)
            _ask(random, study, item, ["quantiles"], 0, item.sigma).logarithmic = not item.is_chance
    _contexts_alike(study)
    _answer_all(random, study, skipping=0.25)
    return study


def sound_study(seed):
    """Enough experts, who roughly agree with each other and with the model. Nothing is taken as certain."""
    random = np.random.default_rng([2, seed])
    study = _skeleton(random, pick(random, ["mean", "weighted"]), None)
    study.experts, study.weights, study.fork = 12, [1] * 12, pick(random, ["remainder", "branches", "shares"])
    for item in study.inputs.values():
        item.confidence = "medium"
        if random.random() < 0.8:
            _ask(random, study, item, ["number", "range", "quantiles"], 0.25, 0.25)
    _contexts_alike(study)
    _answer_all(random, study, skipping=0)
    _fork_answers(random, study, untidy=False)
    return study
