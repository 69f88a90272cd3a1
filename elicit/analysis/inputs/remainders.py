"""Finding the forks with a remainder whose branches are pooled together."""

import math
from collections.abc import Iterator

from elicit.analysis.answers.whole_forks import WholeFork
from elicit.analysis.inputs.mapping import InputMapping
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

    for fork in sorted(mapping.forks, key=lambda each: each.id):
        free = {
            name: source
            for name in fork.inputs
            if (source := mapping.from_panel.get(name)) and source.question.id not in mapping.agreed
        }
        if fork.complete or not free or any(each.question.has_options for each in free.values()):
            continue
        room = 1 - sum(kept(name) for name in fork.inputs if name not in free)
        columns = tuple(each.column for each in free.values())
        if room > 0 and (columns, room) not in seen:
            seen.add((columns, room))
            usual = (*map(own, free), max(1 - sum(map(own, fork.inputs)), 0))
            questions = tuple(each.question.id for each in free.values())
            yield WholeFork(
                fork.id, questions, columns, room, usual, tuple(each.factor for each in free.values())
            )
