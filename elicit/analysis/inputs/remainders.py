"""Finding the forks with a remainder whose branches are pooled together."""

import math
from collections.abc import Iterator, Mapping

from elicit.analysis.answers.whole_forks import WholeFork
from elicit.analysis.inputs.mapping import InputMapping
from elicit.analysis.inputs.open_forks import open_forks
from elicit.risk.analyses.node_values import has_value, own_value


def whole_forks(mapping: InputMapping) -> Iterator[WholeFork]:
    """A branch with an override, a consensus or the model's own value keeps it, and only takes room from the others."""
    model, seen = mapping.model, set()

    def own(name: str) -> float:
        return own_value(model, name) if has_value(model, name) else math.nan

    def kept(name: str) -> float:
        if source := mapping.from_panel.get(name):
            return mapping.agreed[source.question.id][source.column] * source.factor
        return mapping.overrides.get(name, own(name))

    for fork, scales, taken in _with_a_remainder(mapping):
        free = {
            name: source
            for name in scales
            if (source := mapping.from_panel.get(name)) and source.question.id not in mapping.agreed
        }
        if not free or any(each.question.has_options for each in free.values()):
            continue
        room = 1 - taken - sum(kept(name) * scale for name, scale in scales.items() if name not in free)
        columns = tuple(each.column for each in free.values())
        if room > 0 and (columns, room) not in seen:
            seen.add((columns, room))
            usual = {name: own(name) * scale for name, scale in scales.items()}
            yield WholeFork(
                fork,
                tuple(each.question.id for each in free.values()),
                columns,
                room,
                (*(usual[name] for name in free), max(1 - taken - sum(usual.values()), 0)),
                tuple(each.factor * scales[name] for name, each in free.items()),
            )


def _with_a_remainder(mapping: InputMapping) -> Iterator[tuple[str, Mapping[str, float], float]]:
    """Each fork's name, what turns its inputs into probabilities, and what its branches with other formulas take."""
    for fork in sorted(mapping.forks, key=lambda each: each.id):
        if not fork.complete:
            yield fork.id, dict.fromkeys(fork.inputs, 1.0), 0
    # An input is fitted into one fork only, and one that an adjustment scales is left to that adjustment.
    placed = {name for each in mapping.forks for name in each.inputs}
    placed |= {name for each in mapping.adjustments for name in each.sources}
    for other in sorted(open_forks(mapping.model, mapping.asked), key=lambda each: each.id):
        if len(other.scales) > 1 and placed.isdisjoint([*other.scales, *other.others]):
            placed.update(other.scales)
            yield other.id, other.scales, other.taken(mapping.model, mapping.overrides)
