"""What is said when inputs take their values from an earlier study."""

from collections.abc import Iterator
from typing import Any

from elicit.errors import Channel, Remedy, counted, some
from elicit.workflow.results.reuse import Reusing

_REPLACING = Remedy(
    "To use an earlier value in place of the panel's, name the input with --input.",
    "To use an earlier value in place of the panel's, choose that input.",
)


def reuse_lines(found: Reusing, channel: Channel) -> Iterator[str]:
    earlier, taken = found.earlier, found.taken
    yield (
        f"The decision is recorded. It takes {counted(len(taken.rows), 'value')} from {earlier.origin}, "
        f"{earlier.date}: {some([row.node for row in taken.rows])}."
    )
    if found.simulated:
        yield "These values are SIMULATED. No real expert gave them, and every result will say so."
    if taken.added:
        yield f"Shares of one whole are taken together. That adds {some(taken.added)}."
    if found.also_asked:
        use = (
            "The earlier value is used, and this panel's answers are not."
            if found.named
            else f"The earlier value stands only until this panel has given enough answers. {_REPLACING.on(channel)}"
        )
        yield f"This study also asks for {some(found.also_asked)}. {use}"
    for why in dict.fromkeys(taken.left_out.values()):
        names = [name for name, each in taken.left_out.items() if each == why]
        yield f"Left out, because {why}: {some(names)}."
    yield from filter(None, [found.no_effect])


def reuse_json(found: Reusing) -> dict[str, Any]:
    return {
        "subject": found.earlier.name,
        "source": found.earlier.origin,
        "date": found.earlier.date,
        "simulated": found.simulated,
        "inputs": [row.node for row in found.taken.rows],
        "added": found.taken.added,
        "also_asked": found.also_asked,
        "left_out": found.taken.left_out,
        "warning": found.no_effect or None,
    }
