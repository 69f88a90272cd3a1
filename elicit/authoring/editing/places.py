"""The editor's words for the places in a draft."""

from enum import StrEnum

from elicit.authoring.editing.content import Content, Place
from elicit.errors import quote


class Part(StrEnum):
    """The parts of the editor. A value is the part's title."""

    TEXTS = "Texts"
    CONTEXTS = "Contexts"
    PARAMETERS = "Parameters"
    FAULT_TREES = "Fault trees"
    EVENT_TREES = "Event trees"
    OUTCOMES = "Outcomes"
    VALUES = "Values"
    WHAT_TO_ASK = "What to ask"
    QUESTIONS = "Questions"
    FINISH = "Finish"


# The label of the field that holds each key of the two files.
LABELS = {
    "title": "Title",
    "text": "Text",
    "label": "Description",
    "explanation": "Explanation",
    "premise": "Premise",
    "background": "Introduction",
    "kind": "Kind of answer",
    "out_of": "Out of",
    "unit": "Unit",
    "minimum": "Minimum",
    "maximum": "Maximum",
    "scale": "Scale",
    "percentiles": "Percentiles",
    "options": "Options",
    "points": "Points",
    "values": "Values of the points",
    "consensus": "Consensus",
    "at_least": "At least",
    "share": "Share of the panel",
    "declined": "Those who cannot say",
    "coverage": "Coverage, in percent",
    "only": "Asked only in",
    "same": "Shared answers",
    "feeds": "Feeds",
    "compare_with": "Compare with",
    "at_most": "Should not exceed",
    "anchor": "Earlier value",
    "true_value": "True value",
    "contexts": "Contexts",
    "context": "Sets the context",
    "conditions": "Conditions",
    "ask": "Asked",
    "not_asked": "Deliberately not asked",
    "credit": "Credit",
    "consent": "Consent",
    "instructions": "More training text",
    "reasoning": "Reasoning",
    "answer": "Answer",
    "caption": "Caption",
    "choices": "Choices",
    "value": "Value",
    "probability": "Probability",
    "frequency": "Frequency",
    "source": "Source",
    "note": "Note",
    "per": "Differs by",
    "confidence": "Confidence",
    "scenario": "Outcome",
    "sum": "Expected total of",
    "formula": "Or a formula",
}

# For each section of the two files: the part that edits it, what it is called, and what one entry is called.
_SECTIONS: dict[Place, tuple[Part | None, str, str]] = {
    ("questionnaire", "tiers"): (Part.QUESTIONS, "Questions", "Tier"),
    ("questionnaire", "contexts"): (Part.CONTEXTS, "Contexts", "Context"),
    ("questionnaire", "not_asked"): (Part.WHAT_TO_ASK, "Deliberately not asked", ""),
    ("questionnaire", "system"): (Part.TEXTS, "The system", ""),
    ("questionnaire", "example"): (Part.TEXTS, "The worked example", ""),
    ("questionnaire", "background"): (Part.TEXTS, "About the expert", ""),
    ("questionnaire", "adjustments"): (None, "Adjustments", "Adjustment"),
    ("questionnaire", "papers"): (None, "Background papers", ""),
    ("questionnaire", "practice"): (None, "Practice questions", ""),
    ("questionnaire", "analysis"): (None, "Analysis settings", ""),
    ("model", "contexts"): (Part.CONTEXTS, "Contexts", "Group of contexts"),
    ("model", "parameters"): (Part.PARAMETERS, "Parameters", "Parameter"),
    ("model", "fault_trees"): (Part.FAULT_TREES, "Fault trees", "Fault tree"),
    ("model", "event_trees"): (Part.EVENT_TREES, "Event trees", "Event tree"),
    ("model", "scenarios"): (Part.OUTCOMES, "Outcomes", "Outcome"),
    ("model", "metrics"): (Part.OUTCOMES, "Safety levels", "Safety level"),
    ("model", "confidence"): (Part.VALUES, "Confidence in each source", ""),
    ("model", "options"): (None, "Risk control options", "Risk control option"),
    ("model", "costs"): (None, "Costs", "Cost"),
    ("model", "appraisal"): (None, "Cost-benefit settings", ""),
    ("model", "societal_risk"): (None, "Societal risk", ""),
    ("model", "individual_risk"): (None, "Individual risk", ""),
    ("model", "power_mean"): (None, "Power mean", ""),
    ("model", "alignments"): (None, "Mission phases", ""),
    ("model", "variants"): (None, "Variants", "Variant"),
}
_MEMBERS = {
    "questions": "question",
    "nodes": "basic event",
    "gates": "gate",
    "house_events": "house event",
    "common_causes": "common-cause group",
    "forks": "shared fork",
    "branches": "branch",
}


def label_of(key: str) -> str:
    return LABELS.get(key) or key.replace("_", " ").capitalize()


def part_of(place: Place) -> Part | None:
    """None for what the editor does not show."""
    if place[:2] in _SECTIONS:
        return _SECTIONS[place[:2]][0]
    return Part.TEXTS if place[:1] in (("questionnaire",), ("files",)) else Part.FAULT_TREES


def entry_of(place: Place) -> Place:
    """The smallest whole around a place that can be taken out: one option or setting, or else its section."""
    has_entries = _SECTIONS[place[:2]][2] or place[1] in ("analysis", "papers", "practice")
    return place[:3] if has_entries else place[:2]


def not_shown(content: Content) -> list[str]:
    """The names of the draft's sections that the editor keeps, but does not show."""
    return [title for place, (part, title, _) in _SECTIONS.items() if part is None and content.get(place)]


def describe(content: Content, place: Place) -> str:
    """Such as: Tier "Pump", question "Power cut", Unit."""
    if len(place) < 2 or place[0] not in ("questionnaire", "model"):
        wholes = {"model": "The model", "open_psa": "The model", "files": "Pictures"}
        return wholes.get(place[0] if place else "", "The study")
    whole = "The model" if place[0] == "model" else "Texts"
    _, title, noun = _SECTIONS.get(place[:2], (None, f"{whole}, {label_of(place[1])}", ""))
    steps, depth = [title], 2
    if noun and len(place) > 2:
        steps, depth = [f"{noun} {quote(content.label(place[:3]))}"], 3
        while len(place) > depth + 1 and (place[depth] in _MEMBERS or place[depth - 2] == "forks"):
            member, depth = (
                ("branch", depth + 1) if place[depth - 2] == "forks" else (_MEMBERS[place[depth]], depth + 2)
            )
            steps[1:] = [f"{member} {quote(content.label(place[:depth]))}"]
        if len(place) == depth + 1 and place[depth - 2] == "forks":
            steps[1:], depth = [f"branch {quote(content.label(place))}"], depth + 1
    keys = [key for key in place[depth:] if key in LABELS and not (key == "sum" and place[1] != "metrics")]
    return ", ".join([*steps, *map(label_of, keys[:1])])
