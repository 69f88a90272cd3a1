"""The feeds of a study which says that its ids are inputs' names."""

from copy import deepcopy
from dataclasses import replace

from elicit.analysis.inputs.formulas import all_inputs
from elicit.risk import Model
from elicit.study.questionnaire import Questionnaire
from elicit.yamlfile import Document


def input_named(model: Model, tier: str, name: str) -> str | None:
    """The input that has a question's id for its name, with its tier or else without."""
    kinds = {each.partition("@")[0] for each in all_inputs(model)}
    return next((each for each in (f"{tier}.{name}", name) if each in kinds), None)


def with_implied_feeds(document: Document, questionnaire: Questionnaire, model: Model) -> Document:
    """They are written out, so that a round keeps what its answers feed, whatever a later model calls its inputs."""
    data = deepcopy(document.data)
    for tier, content in questionnaire.file.tiers.items():
        for name, wording in content.questions.items():
            if wording.feeds is None and (found := input_named(model, tier, name)):
                questions = data["tiers"][tier]["questions"]
                questions[name] = {**questions[name], "feeds": found}  # YAML may share one entry between two
    return replace(document, data=data)
