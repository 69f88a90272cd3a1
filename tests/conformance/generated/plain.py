"""A slow, plain calculation of a generated study, by the rules of docs/methods.md. It imports nothing from elicit.

A distribution is a sorted array of equally likely values. Two things are read from elicit's node table, and are checked
elsewhere: the family that was fitted to single numbers, and the measured lean.
"""

import re

import numpy as np
from scipy import optimize, stats
from scipy.special import expit, logit, ndtr, ndtri

from tests.conformance.generated.studies import BRANCHES, USUAL_BRANCHES

GRID = (np.arange(20_000) + 0.5) / 20_000
SCORES = ndtri(GRID)
TRIALS = 20_000
CLASSES = {"low": 11, "medium": 51, "high": 251}


def level(study, values):
    """The model, written out. `values` holds numbers, or arrays of draws."""
    leaks = values["leaks"] if "leaks" in values else 1 / values["gap"]
    total = 0
    for shift in study.shifts:
        a, b, c = values[study.node("a", shift)], values["g.b"], node_c(study, values, shift)
        top = {
            "and": a * b * c,
            "or": 1 - (1 - a) * (1 - b) * (1 - c),
            "two": a * b + a * c + b * c - 2 * a * b * c,
        }
        total = total + leaks * top[study.gate] * (
            0.1 * values[BRANCHES[1]] + values["people"] * values[BRANCHES[2]]
        )
    return total


def node_c(study, values, shift):
    own = values["share"] if "share" in values else 1 - np.exp(-8760 * values["failures"])
    return np.minimum(own * values.get(("c times", shift), 1), 1)


def counting(study, item):
    """The answers that count, by expert."""
    expert, where = study.excluded or (None, None)
    latest = item.answers | item.second_answers
    return {
        each: np.array(row)
        for each, row in latest.items()
        if each != expert or where not in (None, item.name)
    }


def through_points(item, row, panel):
    """One expert's distribution: straight against normal scores, between the stated points and beyond them."""
    there, back, top = np.array, np.array, 1 if item.is_chance else np.inf
    if item.is_chance and row[0] > 0 and row[-1] < 1:
        there, back = logit, expit
    elif not item.is_chance and (item.logarithmic or (panel.min() > 0 and panel.max() > 10 * panel.min())):
        there, back, top = np.log, np.exp, 20 * row[-1]
    scores, heights = ndtri(item.levels), there(row)
    slopes = np.diff(heights) / np.diff(scores)
    beyond = slopes[0] * np.minimum(SCORES - scores[0], 0) + slopes[-1] * np.maximum(SCORES - scores[-1], 0)
    return np.clip(back(np.interp(SCORES, scores, heights) + beyond), 0, top)


def classical(item, row, panel):
    """Even between the quantiles, with tails that end a tenth of the panel's range beyond it."""
    there, back = (np.log, np.exp) if item.logarithmic else (np.array, np.array)
    low, high = there(panel.min()), there(panel.max())
    corners = [low - (high - low) / 10, *there(row), high + (high - low) / 10]
    return np.clip(back(np.interp(GRID, [0, *item.levels, 1], corners)), 0, 1 if item.is_chance else np.inf)


def of_chips(item, chips):
    """Each chip is as many equally likely values, spread evenly over its bin."""
    there, back = (np.log, np.exp) if item.logarithmic else (np.array, np.array)
    bins, places = np.repeat(np.arange(len(chips)), chips), GRID * chips.sum()
    places = np.sort(bins[places.astype(int)] + places % 1)
    return back(np.interp(places, range(len(item.edges)), there(item.edges)))


def mixture(distributions, weights):
    return np.sort(np.repeat(distributions, weights, axis=0), axis=None)


def point_of(study, values, usual="mean"):
    return np.median(values) if (study.point or usual) == "median" else np.mean(values)


def statistic(study, numbers, weights, *, chance):
    """Pool one number from each expert."""
    if study.pooling == "trimmed_mean":
        return stats.trim_mean(numbers, 0.1)
    if study.pooling == "log_odds" and chance:
        return expit(np.mean(logit(numbers)))
    if study.pooling in ("geometric_mean", "log_odds"):
        return stats.gmean(numbers)
    return point_of(study, np.repeat(numbers, weights), study.pooling)


def pooled(study, item):
    """The value that the panel gives an input, and its pool if the experts state distributions."""
    given = counting(study, item)
    rows, weights = np.array(list(given.values())), [study.weights[each] for each in given]
    usual = "median" if study.pooling in ("median", "linear", "quantile_mean") else "mean"
    if item.shape == "number":
        return item.agreed[0] if item.agreed else statistic(
            study, rows[:, 0], weights, chance=item.is_chance
        ), None
    if item.agreed:
        pool = through_points(item, np.array(item.agreed), np.array(item.agreed))
    elif item.shape == "quantiles" and study.pooling == "quantile_mean":
        pool = through_points(item, rows.mean(axis=0), rows)
    elif item.shape == "histogram" and study.pooling == "quantile_mean":
        pool = np.mean([of_chips(item, row) for row in rows], axis=0)
    else:
        curve = classical if item.shape == "quantiles" and study.pooling == "linear" else through_points
        own = [of_chips(item, row) if item.edges else curve(item, row, rows) for row in rows]
        pool = mixture(own, weights)
        if item.shape == "range":
            return statistic(study, rows[:, 1], weights, chance=item.is_chance), pool
        if study.pooling in ("trimmed_mean", "geometric_mean", "log_odds"):
            return statistic(
                study, [point_of(study, each) for each in own], weights, chance=item.is_chance
            ), pool
    return point_of(study, pool, usual), pool


def effective(study, experts):
    weights = np.array([study.weights[each] for each in experts])
    return weights.sum() ** 2 / np.sum(weights**2) if len(weights) else 0


def is_from_panel(study, item):
    return effective(study, counting(study, item)) >= 5


def whole_forks(study):
    """By expert, the three branches of a fork with a remainder."""
    small, large = (counting(study, study.inputs[name]) for name in BRANCHES[:2])
    forks = {}
    for expert in small.keys() & large.keys():
        given = np.array([small[expert][0], large[expert][0]])
        forks[expert] = np.array([*given, max(1 - given.sum(), 0)]) / max(given.sum(), 1)
    typical = sum(study.weights[each] * fork for each, fork in forks.items())
    for index, answers in enumerate((small, large)):
        for expert in answers.keys() - forks.keys():
            others = typical * (np.arange(3) != index)
            forks[expert] = (1 - answers[expert][0]) * others / others.sum()
            forks[expert][index] = answers[expert][0]
    return forks


def branches(study):
    if not study.fork:
        return np.array(USUAL_BRANCHES)
    if study.fork == "remainder":
        forks = whole_forks(study)
        weights = [study.weights[each] for each in forks]
        found = [statistic(study, each, weights, chance=True) for each in np.array([*forks.values()]).T]
    else:
        found = [pooled(study, study.inputs[name])[0] for name in BRANCHES]
    return np.array(found) / sum(found)


def own_distribution(item):
    return item.moved(item.sigma * SCORES)


def unadjusted(study):
    values = dict(zip(BRANCHES, branches(study), strict=True))
    for name, item in study.inputs.items():
        if name not in BRANCHES:
            values[name] = (
                pooled(study, item)[0] if is_from_panel(study, item) else own_distribution(item).mean()
            )
    return values


def factors(study, values):
    """By node, what the adjustment multiplies it by."""
    found = {}
    for shift in study.shifts if study.adjusted else ():
        a, with_b = study.node("a", shift), "b" in study.adjusted
        other = values["g.b"] if with_b else node_c(study, values, shift)

        def miss(factor, pair=(values[a], other)):
            return 1 - np.prod(1 - np.minimum(factor * np.array(pair), 1)) - study.target

        found[a] = found["g.b" if with_b else ("c times", shift)] = optimize.brentq(miss, 0, 1e9, xtol=1e-14)
    return found


def values_in_use(study):
    values = unadjusted(study)
    return values | {name: values.get(name, 1) * factor for name, factor in factors(study, values).items()}


def with_option(study, values):
    """An option that acts on the formula of an asked node has the same relative effect on the panel's value."""
    if study.option == "quarterly":
        return values | {"g.b": values["g.b"] / 4}
    return values | {name: values[name] / 2 for each in study.shifts for name in [study.node("a", each)]}


def by_class(item, value):
    weight = CLASSES[item.confidence]
    if item.unit:
        return stats.gamma(
            weight / 10, scale=(100 if item.unit == "%" else 1) * value * 10 / weight
        ), item.unit == "%"
    weight = max(weight, 0.5 / min(value, 1 - value))
    return stats.beta(weight * value, weight * (1 - value)), False


def family(text):
    """SciPy's distribution for a fit as the node table writes it, and the ends at which it is cut off."""
    name, numbers = (
        text.partition("(")[0],
        {key: float(each) for key, each in re.findall(r"(\w+)=([^,)]+)", text)},
    )
    get, low, high = numbers.get, numbers.get("minimum", 0), numbers.get("maximum", 1)
    peak = (get("mode", 0) - low) / (high - low or 1)
    return {
        "beta": lambda: stats.beta(get("alpha"), get("beta"), low, high - low),
        "pert": lambda: stats.beta(1 + 4 * peak, 5 - 4 * peak, low, high - low),
        "triangular": lambda: stats.triang(peak, low, high - low),
        "uniform": lambda: stats.uniform(low, high - low),
        "normal": lambda: stats.norm(get("mu"), get("sigma")),
        "lognormal": lambda: stats.lognorm(get("sigma"), scale=np.exp(get("mu"))),
        "logit_normal": lambda: stats.johnsonsb(-get("mu") / get("sigma"), 1 / get("sigma"), 0, high),
        "gamma": lambda: stats.gamma(get("shape"), low, get("scale")),
        "weibull": lambda: stats.weibull_min(get("shape"), low, get("scale")),
    }[name](), (get("minimum", -np.inf), get("maximum", np.inf))


def at_scores(distribution, scores, ends=(-np.inf, np.inf)):
    knots, (low, high) = np.linspace(-7, 7, 561), distribution.cdf(ends)
    return np.interp(scores, knots, distribution.ppf(low + (high - low) * ndtr(knots)))


def from_fit(text, experts, scores):
    distribution, ends = family(text)
    return at_scores(
        distribution, scores * stats.t.ppf(0.95, experts - 1) * np.sqrt(1 + 1 / experts) / 1.645, ends
    )


def unasked_draws(item, value, factor, scores):
    if item.sigma:
        return item.moved(item.sigma * scores) * factor
    if item.confidence == "none":
        return np.full(scores.size, value * factor)
    distribution, per_cent = by_class(item, value * factor)
    return at_scores(distribution, scores) / (100 if per_cent else 1)


def overall_draws(study, table):
    """`table` gives each input's row of the node table."""
    random, values = np.random.default_rng(0), unadjusted(study)
    scaled, shared = factors(study, values), random.normal(size=TRIALS)
    draws = {name: np.full(TRIALS, each) for name, each in (values | scaled).items()}
    for name, item in study.inputs.items():
        scores, factor = random.normal(size=TRIALS), scaled.get(name, 1)
        if not is_from_panel(study, item):
            draws[name] = unasked_draws(item, values[name], factor, scores)
        elif name not in BRANCHES:
            lean, pool = table[name]["lean_correlation"], pooled(study, item)[1]
            scores = np.sign(lean) * np.sqrt(abs(lean)) * shared + np.sqrt(1 - abs(lean)) * scores
            if pool is None:
                found = from_fit(table[name]["distribution"], effective(study, counting(study, item)), scores)
                draws[name] = found * factor / (100 if item.unit == "%" else 1)
            else:
                draws[name] = pool[np.minimum((ndtr(scores) * pool.size).astype(int), pool.size - 1)] * factor
        draws[name] = np.minimum(draws[name], 1) if not item.unit else draws[name]
    if study.fork:
        shares = []
        for name in BRANCHES:
            experts = whole_forks(study) if study.fork == "remainder" else counting(study, study.inputs[name])
            fit = table[name]["distribution"] if name in study.inputs else table[BRANCHES[0]]["remainder"]
            shares.append(from_fit(fit, effective(study, experts), random.normal(size=TRIALS)))
        draws |= zip(BRANCHES, shares / np.sum(shares, axis=0), strict=True)
    with np.errstate(divide="ignore"):
        return level(study, draws)


def true_levels(study):
    """Levels that could be true, if each true value is like the belief of one more expert."""
    random, values = np.random.default_rng(1), {}
    for name, item in study.inputs.items():
        scores = random.normal(size=TRIALS)
        if is_from_panel(study, item):
            values[name] = item.moved(np.hypot(item.apart, item.width * (item.shape != "number")) * scores)
        else:
            values[name] = unasked_draws(item, item.value, 1, scores)
    shares = random.dirichlet(20 * np.array(USUAL_BRANCHES), TRIALS).T if study.fork else USUAL_BRANCHES
    return level(study, values | dict(zip(BRANCHES, shares, strict=True)))
