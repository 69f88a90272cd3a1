"""Which inputs each method of simulation draws, and from what."""

import math
from collections import defaultdict
from collections.abc import Container, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal, get_args

import numpy as np

from elicit.distributions import Beta, Constant, Distribution, Gamma, Percentiles, Uniform
from elicit.errors import Code, ElicitError, quote, suggest
from elicit.risk.analyses.inputs import Inputs
from elicit.risk.analyses.node_tables import UNLIMITED, NodeValue
from elicit.risk.engine.compiled import Model, compiler_of
from elicit.risk.engine.computing import compute
from elicit.risk.model.deviates import distribution_of, level_name
from elicit.risk.model.expressions import names_in
from elicit.risk.model.structure import CONFIDENCE, Input, Node, Parameter

Method = Literal["confidence", "spread", "overall"]


# With a smaller shape, a beta's draws gather far below its mean. This is the shape that probabilistic risk
# assessment uses for a vague prior with a known mean.
LEAST_SHAPE = 0.5
# A parameter that is not a probability is about as uncertain, in proportion, as a node of this probability.
_LIKE_A_NODE_OF = 0.1
_WHOLE = 1e-6
_WIDENED_AT = np.linspace(-4.75, 4.75, 39)  # normal scores
_FARTHEST_SCORE = 7.5


@dataclass(frozen=True)
class Whole:
    """Inputs whose draws are scaled together, to add up to `total` or, unless `exactly`, to no more.

    If there is a `rest`, a draw from it times `rest_factor` is one more share. `sizes` holds what the whole is
    in each member's unit, such as 100 for per cent.
    """

    members: tuple[str, ...]
    total: float
    exactly: bool
    sizes: tuple[float, ...]
    rest: Distribution | None = None
    rest_factor: float = 1.0


@dataclass(frozen=True)
class Uncertain:
    """An input that is drawn. It has `limits` only if its draws could pass them."""

    name: str
    distribution: Distribution
    factor: float = 1.0
    limits: tuple[float, float] | None = None
    lean: float = 0.0
    whole: Whole | None = None


_Groups = dict[tuple[str, str], list[Uncertain]]


def uncertain_inputs(
    model: Model, inputs: Inputs, method: str, least_shape: float = LEAST_SHAPE
) -> list[list[Uncertain]]:
    """The inputs that `method` draws, in groups that share a draw, in the model's order."""
    if method not in get_args(Method):
        raise ElicitError(
            f"{quote(method)} is not a method of simulation. {suggest(method, get_args(Method))}",
            code=Code.UNKNOWN_NAME,
        )
    groups: _Groups = defaultdict(list)
    parts: dict[str, Node | Parameter] = {**model.parameters, **model.nodes}
    rows = with_parameters(model, inputs) if method == "overall" else inputs.rows
    classed: dict[str, tuple[tuple[str, str], Uncertain]] = {}  # unless their formulas make them vary
    for name, parameter in model.parameters.items():
        if parameter.distribution and name not in inputs.given and name not in rows:
            groups["input", name].append(Uncertain(name, parameter.distribution))
    for name, row in rows.items():
        key = ("draw", row.draw) if row.draw else ("input", name)
        has_formula = parts[name].formula is not None
        has_own = row.distribution and not isinstance(row.distribution, Constant)
        if row.confidence in CONFIDENCE and (method == "confidence" or (method == "overall" and not has_own)):
            centre = (
                compute(model, [name], inputs.given)[0]
                if has_formula and name in model.nodes
                else row.probability
            )
            if (around := _around(centre, CONFIDENCE[row.confidence], row.limits, least_shape)) is None:
                continue
            member = Uncertain(
                name, around, limits=row.limits if around.support()[1] > row.limits[1] else None
            )
            if method == "overall" and has_formula and name not in inputs.given:
                classed[name] = key, member
            else:
                groups[key].append(member)
        elif distribution := row.distribution:
            if method == "overall" and row.fitted_to and has_own:
                distribution = widened(distribution, row.fitted_to)
            low, high = distribution.support()
            beyond = low * row.factor < row.limits[0] or high * row.factor > row.limits[1]
            lean = 0.0 if method == "confidence" else row.lean_correlation
            groups[key].append(
                Uncertain(name, distribution, row.factor, row.limits if beyond else None, lean)
            )
    _add_formulas(model, inputs, groups, classed)
    drawn = by_name(list(groups.values()))
    forks = [] if method == "spread" else _forks(model, rows, drawn, every=method == "overall")
    wholes = _wholes(rows, drawn, forks)
    if method == "overall":
        with_rests = {whole: _with_rest(whole, rows, inputs.edits) for whole in set(wholes.values())}
        wholes = {name: with_rests[whole] for name, whole in wholes.items()}
    return [
        [replace(each, whole=wholes[each.name]) if each.name in wholes else each for each in group]
        for group in groups.values()
    ]


@lru_cache(maxsize=4096)
def widened(fit: Distribution, experts: float) -> Percentiles:
    """A fit to a few numbers is too narrow. This is as much wider as a normal's interval for one more number is."""
    from scipy.special import ndtr, ndtri, stdtrit

    experts = max(experts, 2)
    stretch = stdtrit(experts - 1, 0.95) * math.sqrt(1 + 1 / experts) / ndtri(0.95)
    values = fit.quantile(ndtr(np.clip(stretch * _WIDENED_AT, -_FARTHEST_SCORE, _FARTHEST_SCORE)))
    values = np.maximum.accumulate(np.clip(values, 1e-300 if fit.support()[0] >= 0 else -1e140, 1e140))
    return Percentiles(tuple((100 * ndtr(_WIDENED_AT)).tolist()), tuple(values.tolist()))


def with_parameters(model: Model, inputs: Inputs) -> dict[str, NodeValue]:
    """The rows, and one for each further parameter that has a confidence class and no distribution."""
    rows = dict(inputs.rows)
    branches = (each for tree in model.event_trees.values() for fork in tree.forks() for each in fork)
    formulas = [*(each.formula for each in model.nodes.values()), *(each.probability for each in branches)]
    chances = {each for each in formulas if isinstance(each, str)}
    for name, parameter in model.parameters.items():
        value = inputs.given.get(name, parameter.value)
        if name not in rows and parameter.formula is not None and parameter.confidence in CONFIDENCE:
            [value] = compute(model, [name], inputs.given)
        own = parameter.distribution and name not in inputs.given
        if name not in rows and (own or parameter.confidence not in CONFIDENCE or math.isnan(value)):
            continue
        row = rows.get(name) or NodeValue(name, "", value, parameter.source, parameter_limits=UNLIMITED)
        is_chance = (parameter.is_probability or name in chances) and 0 <= row.probability <= 1
        rows[name] = replace(
            row,
            distribution=row.distribution or (parameter.distribution if own else None),
            confidence=row.confidence or parameter.confidence,
            parameter_limits=(0.0, 1.0) if is_chance else row.parameter_limits,
        )
    return rows


def _add_formulas(
    model: Model, inputs: Inputs, groups: _Groups, classed: Mapping[str, tuple[tuple[str, str], Uncertain]]
) -> None:
    """Add those of the `classed` whose formulas do not vary, and the inputs whose distribution has formulas.

    If those vary, by trial or by phase, only a level is drawn, and the program takes the quantile at it.
    """
    parts: dict[str, Input] = {**model.parameters, **model.nodes}
    if not (classed or any(part.deviate() for part in parts.values())):
        return
    varying = {member.name for group in groups.values() for member in group}
    for name in compiler_of(model).structure.order:
        if name in varying or name in inputs.given:
            continue
        part = parts.get(name)
        if follows := not varying.isdisjoint(names_in(part.formula) if part else model.gates[name].inputs):
            varying.add(name)
        if not (part and (deviate := part.deviate())):
            if name in classed and not follows:
                groups[classed[name][0]].append(classed[name][1])
                varying.add(name)
            continue
        varying.add(name)
        if follows or (model.alignments and model.uses_mission_time):
            member = Uncertain(level_name(name), Uniform(0, 1))
        else:
            _, *numbers = compute(model, [name, *deviate[1]], inputs.given)
            distribution = distribution_of(deviate[0], numbers)
            low, high = distribution.support()
            beyond = name in model.nodes and (low < 0 or high > 1)
            member = Uncertain(name, distribution, limits=(0.0, 1.0) if beyond else None)
        draw = model.nodes[name].draw if name in model.nodes else ""
        groups[("draw", draw) if draw else ("input", name)].append(member)


def _around(
    centre: float, weight: float, limits: tuple[float, float], least_shape: float
) -> Distribution | None:
    """The distribution of a confidence class, with `centre` as its mean. None for a value at a limit."""
    low, high = limits
    if limits != (0, 1):
        least_shape = weight * _LIKE_A_NODE_OF
    if not math.isfinite(high - low):
        low = low if math.isfinite(low) else 0.0
        return Gamma(least_shape, (centre - low) / least_shape, low) if low < centre < high else None
    share = (centre - low) / (high - low)
    if not 1e-300 < share < 1:
        return None
    weight = max(weight, least_shape / min(share, 1 - share))
    return Beta(weight * share, weight * (1 - share), low, high)


def _forks(
    model: Model, rows: Mapping[str, NodeValue], drawn: Mapping[str, object], *, every: bool
) -> list[dict[str, float]]:
    """The values of each fork whose draws are scaled together.

    Unless `every`, these are only the forks with no remainder in which several branches are drawn by their class.
    """
    forks: list[dict[str, float]] = []
    taken = {name for name, row in rows.items() if row.share_of}

    def behind(name: str) -> str:
        """A branch's node may only repeat the input that is drawn."""
        formula = (model.nodes.get(name) or model.parameters[name]).formula
        is_input = isinstance(formula, str) and (formula in model.nodes or formula in model.parameters)
        return behind(str(formula)) if every and is_input and name not in drawn else name

    for branches in (fork for tree in model.event_trees.values() for fork in tree.forks()):
        names = [each.probability for each in branches if isinstance(each.probability, str) and not each.free]
        names = [behind(name) for name in names if name in model.nodes or name in model.parameters]
        values = {name: rows[name].probability for name in names if name in rows and name not in taken}
        values |= {
            name: model.parameters[name].value
            for name in (names if every else ())
            if name not in rows and name in model.parameters and model.parameters[name].formula is None
        }
        if every:
            given = [each for each in branches if not each.remainder]
            wanted = len(values) == len(given) > 1 and not drawn.keys().isdisjoint(values)
        else:
            classed = [name for name in values if name in drawn and rows[name].confidence in CONFIDENCE]
            whole = abs(sum(values.values()) - 1) <= _WHOLE
            wanted = len(values) == len(branches) and len(classed) > 1 and whole
        if wanted:
            forks.append(values)
            taken.update(values)
    return forks


def _wholes(
    rows: Mapping[str, NodeValue], drawn: Mapping[str, object], forks: list[dict[str, float]]
) -> dict[str, Whole]:
    shares: dict[str, dict[str, float]] = defaultdict(dict)
    sizes: dict[str, float] = {}
    for name, row in rows.items():
        if row.share_of:
            # A share that was converted reaches its upper limit when it is the whole.
            is_converted = row.provenance.get("conversion") and 1 < row.limits[1] < math.inf
            sizes[name] = row.limits[1] if is_converted else 1.0
            shares[row.share_of][name] = row.probability / sizes[name]
    wholes: dict[str, Whole] = {}
    for values in (*shares.values(), *forks):
        total, members = sum(values.values()), tuple(name for name in values if name in drawn)
        if total <= 1 + _WHOLE:  # more than that is a mistake, which the model's own check must see
            fixed = sum(value for name, value in values.items() if name not in drawn)
            in_units = tuple(sizes.get(name, 1.0) for name in members)
            wholes |= dict.fromkeys(members, Whole(members, max(1 - fixed, 0), total >= 1 - _WHOLE, in_units))
    return wholes


def _with_rest(whole: Whole, rows: Mapping[str, NodeValue], edited: Container[str]) -> Whole:
    """The remainder is drawn as the table gives it, like the branches. If one of those was edited or set, the
    remainder's draws get the mean that the values in use leave for it.
    """
    members = [rows[name] for name in whole.members]
    holder = next((row for row in members if row.remainder), None)
    if whole.exactly or not (holder and (rest := holder.remainder) and rest.mean() > 0):
        return whole
    fork = (row for row in rows.values() if row.share_of == holder.share_of)
    is_as_exported = all(row.distribution and row.node not in edited for row in fork)
    factor = 1.0 if is_as_exported else (whole.total - sum(row.probability for row in members)) / rest.mean()
    if holder.fitted_to and not isinstance(rest, Constant):
        rest = widened(rest, holder.fitted_to)
    return replace(whole, exactly=True, rest=rest, rest_factor=factor)


def count_varying(groups: list[list[Uncertain]]) -> int:
    return sum(not isinstance(member.distribution, Constant) for group in groups for member in group)


def by_name(groups: list[list[Uncertain]]) -> dict[str, list[Uncertain]]:
    return {member.name: group for group in groups for member in group}
