"""The system and the scope, in the study's own words."""

from elicit.errors import counted
from elicit.report.document import facts
from elicit.report.document.appendices import WORDING
from elicit.report.document.content import (
    Figure,
    Reference,
    Section,
    captioned,
    finding,
    paragraph,
    prose,
    section,
    sentences,
    subsection,
)
from elicit.report.formatting import level_name
from elicit.report.table import build_table, numbers, words
from elicit.workflow.results.report_data import ReportData

_NAMED = 8


def build(data: ReportData) -> Section:
    questionnaire, model = data.questionnaire, data.model
    file, tiers = questionnaire.file, questionnaire.tiers
    pictures = [
        Figure(each.caption or file.system.title, data.pictures[each.file])
        for each in file.system.pictures
        if each.file in data.pictures
    ]
    asked = build_table(
        "Scope",
        words("Tier", (each.title for each in tiers)),
        numbers("Questions", (len(each.questions) for each in tiers)),
        words("Contexts", ("; ".join(filter(None, each.columns)) for each in tiers), drop_when_empty=True),
        words(
            "Conditions",
            (
                "" if each.items else "; ".join(filter(None, (part.title for part in each.sections)))
                for each in tiers
            ),
            drop_when_empty=True,
        ),
        numbers("Items", (len(each.items) or None for each in tiers), drop_when_empty=True),
    )
    undescribed = "The study's files do not describe the system." * (
        not (file.system.text.strip() or pictures)
    )
    return section(
        "The system and the scope",
        finding(
            f"The study asks {counted(len(questionnaire.questions), 'question')} in {counted(len(tiers), 'tier')}:",
            f"{facts.a_few([each.title for each in tiers], _NAMED)}.",
            undescribed,
        ),
        *pictures[:1],
        subsection(file.system.title, *prose(file.system.text), *pictures[1:]),
        subsection(
            "What was asked",
            paragraph("The premises and the questions are given word for word in ", Reference(WORDING), "."),
            captioned("The tiers of the questionnaire.", asked),
            paragraph(
                f"The study chose not to ask for {facts.a_few(file.not_asked, 40)}. The model's own values "
                "are used for them, unless a decision sets another." * bool(file.not_asked)
            ),
        ),
        subsection("The risk model", *prose(model.description), paragraph(_model_size(data)))
        if model
        else None,
        key="scope",
    )


def _model_size(data: ReportData) -> str:
    if not (model := data.model):
        return ""
    levels = [level_name(each.name, each.label) for each in data.quantification.levels]
    return sentences(
        f"The model has {counted(len(model.top_events), 'fault tree')},",
        f"{counted(len(model.event_trees), 'event tree')}, {counted(len(model.nodes), 'node')} and",
        f"{counted(len(model.parameters), 'parameter')}{', with each context counted' * bool(model.contexts)}.",
        f"It gives {facts.a_few([f'“{each}”' for each in levels], _NAMED)}." * bool(levels),
    )
