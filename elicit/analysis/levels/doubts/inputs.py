"""Doubts about the inputs of the model that the experts have not set."""

import math
from collections.abc import Iterator

from elicit.analysis.inputs.formulas import all_inputs
from elicit.analysis.levels.doubts.result import MATTERS, SERIOUS, Ranked, Result, listed, ranked
from elicit.distributions import Constant
from elicit.errors import counted
from elicit.risk.analyses.oddities import negative_consequences
from elicit.risk.analyses.sampling import uncertain_inputs
from elicit.risk.model.expressions import names_in

_MANY_TRIALS = 0.01


def placeholders(result: Result) -> Iterator[Ranked]:
    if level := next((each for each in result.levels if each.placeholders), None):
        names = level.placeholders
        factor = math.prod(result.if_halved(names).values()) if level is result.levels[0] else MATTERS
        text = (
            f"{level.name} rests on {counted(len(names), 'placeholder')}: {listed(names)}. "
            "A placeholder is the model's own value of an input that the experts should have set."
        )
        yield ranked("placeholders", text, names, max(factor, SERIOUS if level is result.levels[0] else 1))


def held_fixed(result: Result) -> Iterator[Ranked]:
    if not result.overall:
        return
    model, inputs = result.data.mapping.model, result.inputs
    drawn = {
        each.name
        for group in uncertain_inputs(model, inputs, "overall")
        for each in group
        if not isinstance(each.distribution, Constant)
    }
    held = [
        name
        for name, part in all_inputs(model).items()
        if name not in drawn
        and (name in inputs.given or not (part.deviate() or any(names_in(part.formula))))
        and not math.isnan(result.value_of(name))
    ]
    factors = result.if_halved(held)
    if names := sorted(
        (name for name in factors if factors[name] >= MATTERS), key=lambda name: -factors[name]
    ):
        text = (
            f"The interval takes {listed(names)} as certain, so it may be too narrow. "
            f"Give {'each of them' if names[1:] else 'it'} a distribution or a confidence class in the model."
        )
        yield ranked("held_fixed", text, names, factors[names[0]])


def negative_losses(result: Result) -> Iterator[Ranked]:
    for fault in negative_consequences(result.data.model) if result.data.model else ():
        yield ranked("negative_consequence", str(fault.message), [], SERIOUS)


def breaches(result: Result) -> Iterator[Ranked]:
    if not (overall := result.overall):
        return
    rule, count = max(overall.breaches.items(), key=lambda each: each[1], default=("", 0))
    if count and (share := count / overall.uncertainty.trials) >= _MANY_TRIALS:
        text = (
            f"In {share:.0%} of the trials, a value broke a rule of the model and was set to its limit "
            f"({rule[:1].lower()}{rule[1:]}). So the interval is only approximate. Give the inputs limits that fit."
        )
        yield ranked("limits", text, [], 1 + 5 * share)
