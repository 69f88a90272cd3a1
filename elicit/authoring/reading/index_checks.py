"""Checking the formula by which a register's items are ranked."""

from collections.abc import Iterator

from elicit.analysis.answers.registers import factors_of
from elicit.analysis.inputs.adjustments import PathFault
from elicit.errors import Code, ElicitError, quote, suggest
from elicit.risk.model.expressions import MISSION_TIME, calls_in, parse_expression
from elicit.study import schema
from elicit.study.kinds import KINDS
from elicit.study.registers import ONE_NUMBER
from elicit.yamlfile import Document


def index_faults(file: schema.File, document: Document) -> Iterator[PathFault]:
    for name, tier in file.tiers.items():
        if tier.index and tier.items:
            # The document also has the questions that were left out for faults of their own.
            written = list(map(str, document.data["tiers"][name]["questions"]))
            yield from ((("tiers", name, "index"), *each) for each in _faults(tier, written))


def _faults(tier: schema.Tier, written: list[str]) -> Iterator[tuple[str, Code]]:
    try:
        formula = parse_expression(tier.index)
    except ElicitError as error:
        yield str(error), error.code
        return
    asked = [name for name in written if tier.ask is None or name in tier.ask]
    if not factors_of(tier.index):
        yield "The index names no question. Write it like frequency + severity.", Code.MISSING
    for call in calls_in(formula):
        if call.function == MISSION_TIME:
            yield f"{MISSION_TIME} belongs to a risk model. Write a number in its place.", Code.CONFLICT
    for name in factors_of(tier.index):
        if name not in asked:
            yield f"The tier asks no question {quote(name)}. {suggest(name, asked)}", Code.UNKNOWN_NAME
        elif name in tier.questions and KINDS[tier.questions[name].kind].shape not in ONE_NUMBER:
            yield (
                f"The answer to {quote(name)} is not one number. Name a rating or a question with one number.",
                Code.WRONG_TYPE,
            )
