"""The check of a study's files."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from elicit.authoring.checking import Checked
from elicit.errors import Channel, Fault, counted
from elicit.report.printouts import Printout
from elicit.study.duration import minutes_to_answer, time_to_answer


def warnings_json(warnings: Iterable[Fault]) -> list[dict[str, str]]:
    worded = (each.on(Channel.TERMINAL) for each in warnings)
    return [{"place": each.place, "message": each.message, "code": each.code} for each in worded]


def check_json(found: Checked) -> dict[str, Any]:
    model, questionnaire = found.model, found.questionnaire
    about_model = {
        "nodes": len(model.nodes) if model else None,
        "parameters": len(model.parameters) if model else None,
        "unset": model.unset if model else [],
        "notes": model.notes if model else [],
    }
    if questionnaire is None:
        return {
            "questions": 0,
            "tiers": 0,
            "faults": [],
            "warnings": [],
            "advice": [],
            "minutes": 0,
            **about_model,
        }
    return {
        "advice": list(map(asdict, found.advice)),
        "minutes": minutes_to_answer(questionnaire.tiers, questionnaire),
        "questions": len(questionnaire.questions),
        "tiers": len(questionnaire.tiers),
        "faults": [],
        "warnings": warnings_json(found.warnings),
        **about_model,
    }


def check_printout(found: Checked) -> Printout:
    if (questionnaire := found.questionnaire) is None:
        yield f"No faults in {_about(found)}"
        return
    verdict = f"No faults, but {counted(len(found.warnings), 'warning')}" if found.warnings else "No faults"
    questions, tiers = len(questionnaire.questions), len(questionnaire.tiers)
    yield f"{verdict}: {counted(questions, 'question')} in {counted(tiers, 'tier')}, and {_about(found)}"
    yield time_to_answer(questionnaire)
    yield from (f"Advice: {each}" for each in found.advice)


def _about(found: Checked) -> str:
    """The end of a sentence, and any lines that follow it."""
    if (model := found.model) is None:
        return "no model."
    nodes, parameters = len(model.nodes), len(model.parameters)
    sizes = [counted(nodes, "node"), *([counted(parameters, "parameter")] if parameters else [])]
    warned = {str(each.message) for each in found.warnings}
    lines = [f"a model with {' and '.join(sizes)}.", *(each for each in model.notes if each not in warned)]
    if model.unset:
        lines += ["These have no value yet:", *(f"  {name}" for name in model.unset)]
    return "\n".join(lines)
