"""`elicit check`."""

from dataclasses import asdict
from typing import Annotated

import typer

from elicit.authoring.reading.study_files import Source, is_model_file, read_source
from elicit.cli.output import AsJson, done, warn
from elicit.errors import counted
from elicit.risk import Model, load_model
from elicit.study.advice import wording_advice
from elicit.study.duration import minutes_to_answer, time_to_answer


def warn_of(source: Source) -> list[dict[str, str]]:
    """Print the warnings on a study's files, and return them for JSON."""
    for each in source.warnings:
        warn(f"Warning: {each}")
    return [{"place": each.place, "message": each.message, "code": each.code} for each in source.warnings]


def _about_model(model: Model | None) -> tuple[str, dict[str, object]]:
    """What `check` says about the model: as text that ends its sentence, and as facts for JSON."""
    if model is None:
        return "no model.", {"nodes": None, "parameters": None, "unset": [], "notes": []}
    nodes, parameters = len(model.nodes), len(model.parameters)
    sizes = [counted(nodes, "node"), *([counted(parameters, "parameter")] if parameters else [])]
    lines = [f"a model with {' and '.join(sizes)}.", *model.notes]
    if model.unset:
        lines += ["These have no value yet:", *(f"  {name}" for name in model.unset)]
    facts = {"nodes": nodes, "parameters": parameters, "unset": model.unset, "notes": model.notes}
    return "\n".join(lines), facts


def check(
    folder: Annotated[
        str,
        typer.Argument(
            metavar="FOLDER", help="A study's folder, workbook or zip, a bundled study or a model's file."
        ),
    ],
    as_json: AsJson = False,
) -> None:
    """Check a study's files, and list their faults. Also give advice on the wording, and the time to answer."""
    if is_model_file(folder):
        text, facts = _about_model(load_model(folder))
        done(
            as_json,
            f"No faults in {text}",
            questions=0,
            tiers=0,
            faults=[],
            warnings=[],
            advice=[],
            minutes=0,
            **facts,
        )
        return
    source = read_source(folder)
    questions, tiers = len(source.questionnaire.questions), len(source.questionnaire.tiers)
    model, facts = _about_model(source.model)
    verdict = f"No faults, but {counted(len(source.warnings), 'warning')}" if source.warnings else "No faults"
    advice = wording_advice(source.questionnaire)
    lines = [
        f"{verdict}: {counted(questions, 'question')} in {counted(tiers, 'tier')}, and {model}",
        time_to_answer(source.questionnaire),
        *(f"Advice: {each}" for each in advice),
    ]
    done(
        as_json,
        "\n".join(lines),
        advice=list(map(asdict, advice)),
        minutes=minutes_to_answer(source.questionnaire.tiers, source.questionnaire),
        questions=questions,
        tiers=tiers,
        faults=[],
        warnings=warn_of(source),
        **facts,
    )
