"""Checking whether a questionnaire's questions and a model's inputs fit together."""

from collections.abc import Iterator

from elicit.analysis.inputs.adjustments import PathFault, resolve_adjustments
from elicit.analysis.inputs.conversions import FAR_FROM_ITS_OWN, mismatches, unit_of_input
from elicit.analysis.inputs.formulas import all_inputs, following_from
from elicit.errors import Code, Fault, Message, quote, sentences, suggest
from elicit.risk import Model
from elicit.risk.analyses.node_values import has_value, own_value
from elicit.risk.engine.compiled import unit_conflicts
from elicit.risk.engine.computing import unknown_input
from elicit.study.question import Question
from elicit.study.questionnaire import Questionnaire
from elicit.units import PLAIN, read_unit
from elicit.yamlfile import Document, KeyPath

_NAME_ONE = Message(
    'Name one under "feeds", or write "feeds: nothing".',
    editor='Choose one under "Feeds", or choose "Nothing".',
    workbook='Name one under "feeds", or write "nothing" there.',
)
_ASK_IN_THE_EDITOR = (
    'Add a question, change its source, or list it under "What to ask" as deliberately not asked.'
)


def feed_faults(questionnaire: Questionnaire, model: Model) -> Iterator[PathFault]:
    fed: dict[str, str] = {}
    inputs = all_inputs(model)
    adjustments = resolve_adjustments(questionnaire, model)[0]
    ratios = {adjustment.ratio for adjustment in adjustments} | {
        each.ratio for each in questionnaire.file.adjustments.values()
    }
    # A weight, like a register's rating, has a use of its own.
    weights = {
        each.weight_by.partition("@")[0] for each in questionnaire.questions.values() if each.weight_by
    }
    for question in questionnaire.questions.values():
        kind = question.id.partition("@")[0]
        name = kind.removeprefix(f"{question.tier}.")
        path: KeyPath = ("tiers", question.tier, "questions", name)
        wording = questionnaire.file.tiers[question.tier].questions[name]
        silent = wording.feeds is None and wording.true_value is None and not ratios & {question.id, kind}
        if silent and kind not in weights and not question.item:
            yield (
                path,
                Message("{name} feeds no node or parameter. {remedy}", name=quote(name), remedy=_NAME_ONE),
                Code.MISSING,
            )
        elif isinstance(wording.feeds, dict) and not question.feeds and question.context not in wording.feeds:
            yield (
                (*path, "feeds"),
                f'{quote(question.id, 200)} feeds no node. Name one for its context, or "nothing".',
                Code.MISSING,
            )
        named = [("feeds", feed.node) for feed in question.feeds] + [
            ("compare_with", question.compare_with or "")
        ]
        for key, node in named:
            if (
                node
                and node not in inputs
                and (refusal := unknown_input(model, node)).code is Code.WRONG_TYPE
            ):
                advice = " Name a node or a parameter." * (node in model.house_events)
                yield (*path, key), f"{refusal.args[0]}{advice}", refusal.code
            elif node and node not in inputs:
                message = f"The model has no node or parameter {quote(node, 200)}. {suggest(node, inputs)}"
                yield (*path, key), message, Code.UNKNOWN_NAME
            elif node and (reason := _why_no_probability(question, model, node)):
                yield (*path, key), reason, Code.WRONG_TYPE
        for feed in question.feeds:
            if feed.node in fed:
                yield (
                    (*path, "feeds"),
                    f"{feed.node} is fed by {fed[feed.node]} too. Let one question feed it.",
                    Code.DUPLICATE,
                )
            fed[feed.node] = question.id
    for adjustment in adjustments:
        for node, source in adjustment.sources.items():
            if node != source and node in fed:
                yield (
                    ("adjustments", adjustment.name),
                    f"{node} is fed by {fed[node]} and by this adjustment. Remove one.",
                    Code.DUPLICATE,
                )


def _why_no_probability(question: Question, model: Model, name: str) -> str:
    """Nothing if the input needs no probability, or if every possible answer gives one."""
    if not (name in model.nodes or model.parameters[name].is_probability):
        return ""
    factor, (low, high) = question.factor_to(PLAIN), question.pooled_limits
    if low >= 0 and high * (factor or 1) <= 1:
        return ""
    if factor and read_unit(question.stored_unit).is_ratio:
        return (
            f"{name} takes a probability, so the answers must lie from 0 to {1 / factor:g} {question.unit}. "
            "Give the question this minimum and this maximum."
        )
    if name in model.nodes:
        return (
            f"{name} is a node, which takes a probability, and this question does not give one. "
            "Name a parameter, or ask for a count with no unit."
        )
    return f"{name} takes a probability, and this question does not give one. Ask for a count with no unit."


def unfed_nodes(model: Model, fed: set[str], not_asked: list[str]) -> list[Fault]:
    unfed: dict[str, list[str]] = {}
    fed = fed | following_from(model, fed)
    for node in model.nodes.values():
        if node.source == "expert" and not {node.name} & fed and not {node.name, node.kind} & set(not_asked):
            unfed.setdefault(node.kind, []).append(node.name)
    remedy = Message(
        'Add a question, change the source, or list the node under "not_asked" in the questionnaire.',
        editor=_ASK_IN_THE_EDITOR,
    )
    return [
        Fault(
            model.nodes[names[0]].place,
            sentences(f"No question feeds the expert node {', '.join(names)}.", remedy),
            Code.MISSING,
        )
        for names in unfed.values()
    ]


def feed_warnings(
    document: Document, questionnaire: Questionnaire, model: Model, supplied: set[str]
) -> Iterator[Fault]:
    """Units that cannot agree, and inputs that need a question but have none. The study sets those in `supplied`."""
    fed = {feed.node for each in questionnaire.questions.values() for feed in each.feeds}
    inputs, following = all_inputs(model), following_from(model, supplied)
    for name in model.unset:
        if name not in supplied:
            message = (
                f"{name} has no value yet, and no question feeds it. The results that depend on it cannot "
                "be worked out. Add a question, or give it a value in the model."
            )
            yield Fault(inputs[name].place, message, Code.MISSING)
    for name, parameter in model.parameters.items():
        excused = name in fed or parameter.unset or name in following
        if parameter.source == "expert" and not (
            excused or {name, parameter.kind} & set(questionnaire.file.not_asked)
        ):
            message = (
                f"No question feeds the expert parameter {name}, so its value {parameter.value:g} stays in the "
                "results as a placeholder."
            )
            remedy = Message(
                'Add a question, change the source, or list it under "not_asked".',
                editor=_ASK_IN_THE_EDITOR,
            )
            yield Fault(parameter.place, sentences(message, remedy), Code.MISSING)
    yield from dict.fromkeys(_unit_warnings(document, questionnaire, model))


def _unit_warnings(document: Document, questionnaire: Questionnaire, model: Model) -> Iterator[Fault]:
    def fault(question: Question, message: str) -> Fault:
        path = ("tiers", question.tier, "questions", question.wording_id.partition(".")[2])
        return document.fault((*path, "unit") if question.unit else path, message, Code.CONFLICT)

    for each in mismatches(questionnaire.questions.values(), model):
        yield fault(each.question, each.text)
    for conflict in unit_conflicts(model):
        yield Fault(conflict.place, conflict.text, Code.CONFLICT)
    for question in questionnaire.questions.values():
        for name in (feed.node for feed in question.feeds if not unit_of_input(model, feed.node)):
            if has_value(model, name) and _is_out_of_reach(question, value := own_value(model, name)):
                message = (
                    f"{name} has no unit, and its value in the model is {value:.3g}. That is far from any likely "
                    f"answer to {question.wording_id}, so their units may differ. Give the parameter its unit."
                )
                yield fault(question, message)


def _is_out_of_reach(question: Question, value: float) -> bool:
    """Whether even a count of 1, or the nearest limit, would be far from the value."""
    low, high = question.pooled_limits
    least = low or (1 / question.out_of if question.out_of else 0)
    return value > 0 and (value * FAR_FROM_ITS_OWN < least or value > high * FAR_FROM_ITS_OWN)
