"""What a model may have got wrong, although it can be evaluated."""

from elicit.errors import Code, Fault, Message
from elicit.risk.engine.compiled import Model, compiler_of, origin_of


def negative_consequences(model: Model) -> list[Fault]:
    """A warning for each scenario that lowers a safety level. That may be a gain, so it is not refused."""
    compiler = compiler_of(model)
    parts = [
        (index, end, metric) for index, (_, end) in enumerate(compiler.ends) for metric in end.consequences
    ]
    values = compiler.program(tuple(("consequence", index, metric) for index, _, metric in parts)).known()
    found: dict[tuple[str, str], Fault] = {}
    for (_, end, metric), value in zip(parts, values, strict=True):
        if value < 0:
            name = end.scenario or end.path
            message = (
                f"The consequence of {name} is {value:g} for {metric}, so it makes the risk look lower. "
                "Write a loss as a positive number, unless you mean a gain."
            )
            found.setdefault((name, metric), Fault(end.scenario_place, message, Code.OUT_OF_RANGE))
    return list(found.values())


def repeated_frequencies(model: Model) -> list[Fault]:
    """A warning for each event tree that takes one frequency in several contexts, and so counts it several times.

    A frequency that is written out for each context is meant that way.
    """
    found = []
    for kind, written in origin_of(model).file.event_trees.items():
        trees = [each for each in model.event_trees.values() if each.kind == kind]
        starts = {(each.frequency, each.factor, each.event) for each in trees}
        if len(starts) < len(trees) and not isinstance(written.frequency, dict):
            message = Message(
                "The event tree {tree} starts in {contexts} contexts, but its frequency does not differ between all "
                "of them. The contexts are added up, so the same frequency counts more than once. "
                "Give each context its own part of the frequency.",
                tree=kind,
                contexts=len(trees),
            )
            found.append(Fault(trees[0].place, message, Code.AMBIGUOUS))
    return found
