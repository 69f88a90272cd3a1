"""Events with a probability of their own: the basic events of fault trees, and some branches of event trees."""

from typing import Annotated, Any

from elicit.distributions import Distribution
from elicit.errors import Code, ElicitError
from elicit.risk.model.entries import A_VALUE, Confidence, Sourced, about, about_value, confidence_of, origin
from elicit.risk.model.scope import ABSENT, TO_BE_SET, Context, Scope
from elicit.risk.model.structure import Node
from elicit.risk.model.wording import Wording
from elicit.tables.sheets.columns import Form, InSheet
from elicit.yamlfile import KeyPath


class NodeEntry(Sourced):
    probability: Annotated[
        Any, about_value("Probability", f'{A_VALUE} Or "to be set", or "absent".'), InSheet(also=("value",))
    ]
    distribution: Annotated[
        Any,
        about("Distribution", "A spread for a probability that is a plain number.", by_context=True),
        InSheet(form=Form.NAME, rare=True),
    ] = None
    confidence: Confidence = None
    draw: Annotated[
        Any,
        about("Draw", "Events with the same text here share one draw.", by_context=True),
        InSheet(form=Form.NAME, rare=True),
    ] = ""


def check_support(distribution: Distribution, wording: Wording) -> None:
    """Refuse a distribution for a probability, unless all but a far tail lies from 0 to 1."""
    low, high = distribution.support()
    inside = 0 <= distribution.mean() <= 1
    if inside and (low < 0 or high > 1):
        below, above = distribution.cdf([0, 1])
        inside = above - below >= 0.999
    if not inside:
        raise ElicitError(wording.not_a_probability.format(distribution=distribution), code=Code.OUT_OF_RANGE)


def read_node(
    kind: str, tier: str, entry: NodeEntry, context: Context, path: KeyPath, scope: Scope
) -> Node | None:
    """The node in one context, or None if it is absent there."""
    given, value_path = scope.pick(entry.probability, context, (*path, "probability"))
    if given == ABSENT:
        return None
    probability, formula, distribution = scope.quantity(given, context, value_path, tier)
    if formula is None and given != TO_BE_SET and not 0 <= probability <= 1:
        message = f"The probability of {kind} is {probability:g}. Give a number from 0 to 1, as 0.05 for 5 %."
        raise scope.error(value_path, message, Code.OUT_OF_RANGE)
    if spread := scope.text(entry.distribution, context, (*path, "distribution")):
        if distribution or formula is not None or given == TO_BE_SET:
            raise scope.error(
                value_path, 'With a "distribution", the probability must be a plain number.', Code.CONFLICT
            )
        distribution = scope.distribution(spread, (*path, "distribution"))
    try:
        if distribution:
            check_support(distribution, scope.wording)
    except ElicitError as error:
        raise scope.located((*path, "distribution") if spread else value_path, error) from None
    told = origin(entry, context, path, scope)
    source, sources = told["source"], scope.sections["confidence"]
    confidence = confidence_of(
        entry.confidence, source, bool(distribution or formula is not None), context, path, scope
    )
    if sources and source and source not in sources:
        raise scope.unknown((*path, "source"), scope.wording.unknown_source, source, sources)
    return Node(
        kind=kind,
        context=tuple(context.values()),
        tier=tier,
        label=entry.label or str(path[-1]),
        place=scope.document.place(value_path),
        probability=probability,
        formula=formula,
        distribution=distribution,
        confidence=confidence,
        draw=scope.text(entry.draw, context, (*path, "draw")),
        unset=given == TO_BE_SET,
        **told,
    )
