"""What a model may have got wrong, although it can be evaluated."""

from elicit.errors import Code, Fault
from elicit.risk.engine.compiled import Model, compiler_of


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
