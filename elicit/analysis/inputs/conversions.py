"""The unit that each input takes, and the links from questions to inputs whose units cannot agree."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from elicit.errors import quote
from elicit.risk import Model
from elicit.risk.analyses.node_values import has_value, own_value
from elicit.study.question import Question
from elicit.units import PLAIN, is_written, read_unit

FAR_FROM_ITS_OWN = 100  # a factor between the panel's value of an input and the model's own


@dataclass(frozen=True)
class Mismatch:
    """The answers to `question` are taken as they are, although `input` has another unit."""

    question: Question
    input: str
    text: str


def is_far(factor: float) -> bool:
    """Whether two values differ so much that their units may differ."""
    return factor > FAR_FROM_ITS_OWN * (1 + 1e-9)


def unit_of_input(model: Model, name: str) -> str:
    """A parameter with no unit has none, unless the model uses it directly as a probability."""
    if (parameter := model.parameters.get(name)) is None:
        return PLAIN
    if is_written(parameter.unit):
        return parameter.unit
    is_chance = (
        parameter.is_probability
        or any(node.formula == name for node in model.nodes.values())
        or any(
            branch.probability == name and not branch.free
            for tree in model.event_trees.values()
            for branch in tree.walk()
        )
    )
    return PLAIN if is_chance else ""


def factor_into(question: Question, model: Model, name: str) -> float:
    """What takes the question's values to the input's unit. It is 1 where they cannot be converted."""
    return question.factor_to(unit_of_input(model, name)) or 1.0


def mismatches(questions: Iterable[Question], model: Model) -> Iterator[Mismatch]:
    for question in questions:
        for name in dict.fromkeys([*(feed.node for feed in question.feeds), question.compare_with]):
            is_known = name in model.nodes or name in model.parameters
            if name and is_known and (text := _conflict(question, model, name)):
                yield Mismatch(question, name, text)


def _conflict(question: Question, model: Model, name: str) -> str:
    unit, kind = unit_of_input(model, name), name.partition("@")[0]
    asked = "as a count of cases" if question.is_probability else f"in {quote(question.stored_unit)}"
    start = f"{question.wording_id} is answered {asked}, but {kind}"
    if question.factor_to(unit) is None:
        takes = "is a probability" if unit == PLAIN else f"is in {quote(unit)}"
        return (
            f"{start} {takes}. These cannot be converted, so the numbers are taken as they are. "
            "Give both the same unit, written out in full."
        )
    is_a_fraction = not unit and has_value(model, name) and 0 < own_value(model, name) < 1
    if is_a_fraction and read_unit(question.stored_unit).is_ratio:
        return (
            f"{start} has no unit, and a value below 1 in the model. The numbers are taken as they are. "
            f'Give {kind} the unit {quote(question.stored_unit)} or "{PLAIN}".'
        )
    return ""
