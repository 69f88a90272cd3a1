"""How often the 90 % intervals hold what they should: `python -m tests.conformance.coverage`.

It rewrites its tables in docs/validation.md: all, or those that are named, from `rounds`, `cases` and `studies`.
Every panel is simulated, and goes through the product's own code.
"""

import sys
import tempfile
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cache
from itertools import product

import numpy as np
from scipy.special import expit, logit, ndtri

from elicit.analysis.answers.trends import RoundLevel
from elicit.analysis.levels.by_round import spanning
from elicit.analysis.levels.intervals import panel_intervals
from elicit.analysis.levels.node_rows import build_node_table
from elicit.analysis.levels.own_results import own_results
from elicit.analysis.settings import AnalysisSettings
from elicit.authoring.reading.study_files import read_source
from elicit.demo.experts import typical_answers
from elicit.risk import simulate
from elicit.stats.simulated import simulate_panel
from tests.conformance.panels import rewrite, round_data_of
from tests.support import bundled, write_study

SEED = 2026
SIZES = (5, 8, 12, 18)
SIGMAS = (0.5, 0.85, 1.2)
LEAN = 0.3
PULL = 0.3
KEPT_OPINION = 0.7  # the correlation between an expert's first and second answer, before any herding
DRAWS = 1000  # trials of `spread`, and resampled panels

_PAIRS = ", ".join(f"g{k}: {{and: [n{k}, n{k + 5}]}}" for k in range(5))
# Each model's number of nodes, its number of parameters, and its tree. The level is the top event times the parameters.
MODELS = {
    "One node": (1, 0, "top: {or: [n0]}"),
    "Three nodes, all needed": (3, 0, "top: {and: [n0, n1, n2]}"),
    "One node, two parameters": (1, 2, "top: {or: [n0]}"),
    "Ten nodes, in five pairs": (10, 0, f"top: {{or: [g0, g1, g2, g3, g4]}}, gates: {{{_PAIRS}}}"),
}
SHAPES = MODELS | {"One parameter": (0, 1, "")}
# The median answer on a node, and the N that it is asked out of.
EVENTS = {"common": (0.2, 100), "rare": (1e-4, 1_000_000)}
_POPULATION = ndtri((np.arange(200_000) + 0.5) / 200_000)[:, None]


def study_texts(model, events):
    """The questionnaire and the model."""
    nodes, parameters, tree = SHAPES[model]
    median, out_of = EVENTS[events]
    questions = [
        f"n{k}: {{text: How many of kind {k}, out_of: {out_of}, feeds: t.n{k}}}" for k in range(nodes)
    ]
    questions += [
        f"p{k}: {{text: How much of kind {k}, kind: quantity, unit: m, minimum: 0, feeds: p{k}}}"
        for k in range(parameters)
    ]
    own_nodes = ", ".join(f"n{k}: {{probability: {median:f}, source: expert}}" for k in range(nodes))
    own_parameters = ", ".join(f"p{k}: {{value: 1, unit: m, source: expert}}" for k in range(parameters))
    formula = " * ".join([*(["t"] if nodes else []), *(f"p{k}" for k in range(parameters))])
    return (
        "format: 1\ntitle: Simulated\n"
        f"tiers: {{t: {{premise: Picture {out_of} cases., questions: {{{', '.join(questions)}}}}}}}",
        f"format: 1\nparameters: {{{own_parameters}}}\nmetrics: {{level: {{formula: {formula}}}}}\n"
        + (f"fault_trees: {{t: {{{tree}, nodes: {{{own_nodes}}}}}}}" if nodes else ""),
    )


@cache
def small_study(model, events):
    with tempfile.TemporaryDirectory() as folder:
        return read_source(write_study(folder, *study_texts(model, events)))


@dataclass(frozen=True)
class Case:
    """A population of experts, and how its answers are pooled. Nodes are logit-normal, and parameters lognormal."""

    model: str
    events: str
    sigma: float
    lean: float
    pooling: str = "mean"

    def scores(self, random, experts):
        own = random.normal(size=(experts, sum(SHAPES[self.model][:2])))
        return self.lean**0.5 * random.normal(size=(experts, 1)) + (1 - self.lean) ** 0.5 * own

    def answers(self, scores):
        nodes = SHAPES[self.model][0]
        odds = logit(EVENTS[self.events][0]) + self.sigma * scores[:, :nodes]
        return np.hstack([expit(odds), np.exp(self.sigma * scores[:, nodes:])])

    def round_data(self, scores, weights=()):
        settings = AnalysisSettings(self.pooling, {f"{row:02}": each for row, each in enumerate(weights)})
        return round_data_of(small_study(self.model, self.events), self.answers(scores), settings)


@cache
def true_level(case, trimmed=0.0):
    """The level if the whole population were asked. It is worked out without the product."""
    cut = round(trimmed * _POPULATION.size)
    nodes, parameters, _ = SHAPES[case.model]
    node, parameter = (
        {
            "median": np.median(each),
            "geometric_mean": np.exp(np.log(each).mean()),
            "trimmed_mean": each[cut : each.size - cut].mean(),
        }.get(case.pooling, each.mean())
        for each in (
            expit(logit(EVENTS[case.events][0]) + case.sigma * _POPULATION),
            np.exp(case.sigma * _POPULATION),
        )
    )
    return 1 - (1 - node**2) ** 5 if nodes == 10 else node**nodes * parameter**parameters


def panel_level(data, seed):
    """None if the product gives no interval."""
    name = data.level()
    found = panel_intervals(data, [name], DRAWS, seed).levels.get(name)
    return found and RoundLevel(data.round, name, found.p50, found.p05, found.p95, 0)


def spread_share(data, seed):
    """The share of the panel's own experts, by their weight, whose own result lies inside the `spread` interval."""
    name, rows = data.level(), build_node_table(data).rows
    found = simulate(data.model, rows, method="spread", trials=DRAWS, seed=seed, threads=1).metrics[name]
    own = [each for each in own_results(data, explain=False).experts if each.levels[name] is not None]
    return np.average(
        [found.p05 <= each.levels[name] <= found.p95 for each in own],
        weights=[data.settings.weights.get(each.expert, 1) for each in own],
    )


class Tally:
    """For each row of a table and each size of panel: whether `panel` held the truth, and `spread`'s shares."""

    def __init__(self, *headings):
        self.headings, self.cells = headings, defaultdict(lambda: defaultdict(lambda: ([], [])))

    def add(self, row, experts, held, share=None):
        for kept, each in zip(self.cells[row][experts], (held, share), strict=True):
            kept.extend([] if each is None else [each])

    def lines(self):
        def cell(found):
            return " / ".join(f"{100 * np.mean(each):.0f}" for each in found if each) or "none"

        head = [*self.headings, *(f"{experts} experts" for experts in SIZES)]
        rows = ([*row, *(cell(cells[experts]) for experts in SIZES)] for row, cells in self.cells.items())
        return [f"| {' | '.join(each)} |" for each in (head, ["---"] * len(head), *rows)]


def holds(level, truth):
    return level and level.low <= truth <= level.high


def second_rounds(case, first, random):
    """The scores of round 2, and how many of the experts, from the first on, did not reply."""
    changed = KEPT_OPINION * first + (1 - KEPT_OPINION**2) ** 0.5 * case.scores(random, len(first))
    herded, silent = first + PULL * (np.median(first, axis=0) - first), round(len(first) / 3)
    return {
        "Drop-out": (np.vstack([first[:silent], changed[silent:]]), silent),
        "Herding": (herded, 0),
        "Herding and drop-out": (np.vstack([first[:silent], herded[silent:]]), silent),
    }


def as_second_round(data, silent):
    carried = dict.fromkeys(product(data.matrix.experts[:silent], data.matrix.questions), 1)
    return replace(data, round=2, matrix=replace(data.matrix, carried=carried))


def by_rounds(panels=600, spreads=36):
    """The mean, round by round. The panels take the small models and the sigmas in turn."""
    tally, kinds = Tally("Events", "Lean", "Round"), list(product(MODELS, SIGMAS))
    for group, (events, lean, experts) in enumerate(product(EVENTS, (0, LEAN), SIZES)):
        random = np.random.default_rng([SEED, 1, group])
        for index in range(panels):
            model, sigma = kinds[index % len(kinds)]
            case = Case(model, events, sigma, lean)
            scores, truth = case.scores(random, experts), true_level(case)
            rounds = {"First": case.round_data(scores)} | {
                name: as_second_round(case.round_data(later), silent)
                for name, (later, silent) in second_rounds(case, scores, random).items()
            }
            levels = {name: panel_level(data, index) for name, data in rounds.items()}
            for name, data in rounds.items():
                share = spread_share(data, index) if index < spreads else None
                tally.add((events, str(lean), name), experts, holds(levels[name], truth), share)
                if name.startswith("Herding"):
                    [(low, high)] = spanning([levels["First"], levels[name]]).values()
                    tally.add((events, str(lean), f"{name}, spanning"), experts, low <= truth <= high)
    return tally


def measure(tally, row, cases, experts, random, panels, spreads):
    """The panels take the cases in turn."""
    for index in range(panels):
        case = cases[index % len(cases)]
        weights = random.uniform(1, 4, experts) if case.pooling == "weighted" else ()
        data = case.round_data(case.scores(random, experts), weights)
        truth = true_level(case, experts // 10 / experts if case.pooling == "trimmed_mean" else 0)
        share = spread_share(data, index) if index < spreads else None
        tally.add(row, experts, holds(panel_level(data, index), truth), share)


def by_cases(panels=576, spreads=48):
    """One round. The panels take common and rare events, and lean and none, in turn."""
    rows = [("mean", [model], [sigma]) for model in SHAPES for sigma in (SIGMAS[0], SIGMAS[-1])]
    rows += [(pool, MODELS, SIGMAS) for pool in ("median", "trimmed_mean", "geometric_mean", "weighted")]
    tally = Tally("Pooling", "Model", "Sigma")
    for group, ((pooling, models, sigmas), experts) in enumerate(product(rows, SIZES)):
        cases = [Case(*each, pooling) for each in product(models, EVENTS, sigmas, (0, LEAN))]
        row = (f"`{pooling}`", *(str(each[0]) if len(each) == 1 else "All" for each in (models, sigmas)))
        if (pooling, experts) != ("weighted", 5):  # five unequal weights are insufficient evidence
            measure(tally, row, cases, experts, np.random.default_rng([SEED, 2, group]), panels, spreads)
    return tally


def by_studies(sizes=(("starter", 400, 48), ("lashfire-ropax", 120, 12))):
    """Bundled studies, with rounded answers. Every other panel leans."""
    tally = Tally("Study")
    for (name, panels, spreads), experts in product(sizes, SIZES):
        source = bundled(name)
        means = typical_answers(source.questionnaire, source.model)
        out_of = [each.out_of for each in source.questionnaire.questions.values()]
        exact = round_data_of(source, [means] * 5)
        [[truth]] = exact.mapping.levels(means[None], [exact.level()]).values()
        for index in range(panels):
            seed = (SEED * 100 + experts) * 10_000 + index
            data = round_data_of(
                source, simulate_panel(means, experts, seed, out_of, lean=LEAN * (index % 2))
            )
            share = spread_share(data, index) if index < spreads else None
            tally.add((f"`{name}`",), experts, holds(panel_level(data, index), truth), share)
    return tally


TABLES = {"rounds": by_rounds, "cases": by_cases, "studies": by_studies}

if __name__ == "__main__":
    for table in sys.argv[1:] or TABLES:
        lines = TABLES[table]().lines()
        print(*lines, sep="\n", flush=True)
        rewrite(f"coverage of {table}", lines)
