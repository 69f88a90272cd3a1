"""Choosing one of a model's inputs, and reading the value that is typed for it."""

from elicit.errors import Code, ElicitError
from elicit.report import formatting
from elicit.risk import Model
from elicit.study.answers import read_answer
from elicit.study.question import Question
from elicit.workflow.studies.briefing import ANY_NUMBER

_PROBABILITY = Question("", "", out_of=1, maximum=1)


def read_value(text: str, *, probability: bool = True) -> float:
    reading = read_answer(_PROBABILITY if probability else ANY_NUMBER, [text])
    if not reading.response.values:
        raise ElicitError(
            reading.problem or f"Enter a number{' from 0 to 1' if probability else ''}.",
            code=Code.SYNTAX if reading.problem else Code.MISSING,
        )
    return reading.response.values[0]


def input_names(model: Model) -> dict[str, str]:
    """The nodes, and then the parameters that hold a number."""
    nodes = {
        name: f"{model.tiers.get(node.tier, node.tier)}: {formatting.node_name(name, node.label)}"
        for name, node in model.nodes.items()
    }
    return nodes | {
        name: f"Parameter: {formatting.node_name(name, each.label)}{each.unit and f', in {each.unit}'}"
        for name, each in model.parameters.items()
        if each.formula is None
    }
