"""Doubts about the intervals, and about how the study was run."""

import math
from collections.abc import Iterator

from elicit.analysis.levels.doubts.result import (
    MATTERS,
    SERIOUS,
    Ranked,
    Result,
    factor_between,
    ranked,
)
from elicit.analysis.levels.idle_decisions import idle_decisions
from elicit.figures import figure
from elicit.risk.analyses.simulation import lies_outside
from elicit.risk.engine.compiled import origin_of

_CLEARLY_WIDER = 1.25
_MOST_SERIOUS = 3  # of the things that were left out, so that they do not crowd out every other doubt


def intervals(result: Result) -> Iterator[Ranked]:
    if not (result.overall and result.levels):
        return
    main = result.levels[0]
    if (found := result.overall.uncertainty.levels.get(main.name)) is None:
        text = (
            f"{main.name} has no overall interval, because it is infinite or undefined in many of the trials."
        )
        yield ranked("no_interval", text, [], math.inf)
    elif main.value is not None and lies_outside(main.value, found.p05, found.p95):
        factor = factor_between(main.value, found.p95 if main.value > found.p95 else found.p05)
        side = "above" if main.value > found.p95 else "below"
        text = f"{main.name} lies {side} its own interval. Do not quote one of them without the other."
        yield ranked("outside", text, [], max(factor, SERIOUS))


def earlier_rounds(result: Result) -> Iterator[Ranked]:
    """Experts who have seen the panel's results move together, whether or not they have learnt anything."""
    if not (result.overall and result.levels):
        return
    name = result.levels[0].name
    ends = {number: each[name] for number, each in result.earlier.items() if name in each}
    if not (ends and (now := result.overall.uncertainty.levels.get(name))):
        return
    positive = min(now.p05, *(low for low, _ in ends.values())) > 0

    def width(low: float, high: float) -> float:
        return math.log(high / low) if positive else high - low

    number, (low, high) = max(ends.items(), key=lambda each: width(*each[1]))
    if width(low, high) > _CLEARLY_WIDER * width(now.p05, now.p95):
        text = (
            f"After round {number}, the interval of {name} was wider: {figure(low)} to {figure(high)}. Experts move "
            "together once they have seen each other's answers, so a narrower interval need not mean more knowledge."
        )
        factor = max(factor_between(high, now.p95), factor_between(low, now.p05), MATTERS)
        yield ranked("earlier_round", text, [], factor)


def unused_decisions(result: Result) -> Iterator[Ranked]:
    for each in idle_decisions(result.data, result.table):
        # Someone who has given weights believes that they count.
        factor = SERIOUS if each.matter == "weights" else 1
        yield ranked("unused_decision", each.text, [each.subject or each.matter], factor)


def notes(result: Result) -> Iterator[Ranked]:
    """What the steps on the way to the result had to say."""
    left_out = list(map(str, origin_of(result.data.model).left_out)) if result.data.model else []
    for each in result.notes:
        if each.text in left_out:  # nobody can tell how far it would have moved the level
            yield ranked("left_out", each.text, [], SERIOUS if each.text in left_out[:_MOST_SERIOUS] else 1)
        else:
            yield Ranked(each, SERIOUS if each.serious else 1)
