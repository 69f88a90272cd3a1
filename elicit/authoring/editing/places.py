"""The editor's words for the places in a draft."""

from enum import StrEnum

from elicit.authoring.editing.content import Content, Place
from elicit.authoring.editing.described import SCHEMAS, keys_at, steps_of
from elicit.errors import quote
from elicit.fields import About, Step, Target, fields_of, undescribed


class Part(StrEnum):
    """The parts of the editor. A value is the part's title."""

    TEXTS = "Texts"
    CONTEXTS = "Contexts"
    PARAMETERS = "Parameters"
    FAULT_TREES = "Fault trees"
    EVENT_TREES = "Event trees"
    OUTCOMES = "Outcomes"
    VALUES = "Values"
    RECORDS = "Records"
    WHAT_TO_ASK = "What to ask"
    QUESTIONS = "Questions"
    FINISH = "Finish"


# The part that edits each section of the two files. With None, the editor keeps it but does not show it.
_PARTS: dict[Place, Part | None] = {
    ("questionnaire", "tiers"): Part.QUESTIONS,
    ("questionnaire", "contexts"): Part.CONTEXTS,
    ("questionnaire", "not_asked"): Part.WHAT_TO_ASK,
    ("questionnaire", "reused"): Part.WHAT_TO_ASK,
    **{("questionnaire", key): Part.TEXTS for key in ("system", "example", "background")},
    **{("questionnaire", key): None for key in ("adjustments", "papers", "practice", "analysis")},
    ("model", "contexts"): Part.CONTEXTS,
    ("model", "parameters"): Part.PARAMETERS,
    ("model", "fault_trees"): Part.FAULT_TREES,
    ("model", "event_trees"): Part.EVENT_TREES,
    ("model", "scenarios"): Part.OUTCOMES,
    ("model", "metrics"): Part.OUTCOMES,
    ("model", "confidence"): Part.VALUES,
    ("model", "records"): Part.RECORDS,
    **{
        ("model", key): None
        for key in (
            "options",
            "costs",
            "appraisal",
            "societal_risk",
            "individual_risk",
            "power_mean",
            "alignments",
            "variants",
        )
    },
}


def label_near(content: Content, place: Place, key: str) -> str:
    """The label of a key that a message about a place names. The key is below that place, beside it or above it."""
    holders = (keys_at(content, place[:depth]) for depth in range(len(place), 0, -1))
    return next((keys[key] for keys in holders if key in keys), undescribed(key)).editor_label


def _section(place: Place) -> About:
    return fields_of(SCHEMAS[place[:1]]).get(place[1]) or undescribed(place[1])


def part_of(place: Place) -> Part | None:
    """None for what the editor does not show."""
    if place[:2] in _PARTS:
        return _PARTS[place[:2]]
    return Part.TEXTS if place[:1] in (("questionnaire",), ("files",)) else Part.FAULT_TREES


def entry_of(place: Place) -> Place:
    """The smallest whole around a place that can be taken out: one option or setting, or else its section."""
    has_entries = _section(place).entry or place[1] in ("analysis", "papers", "practice")
    return place[:3] if has_entries else place[:2]


def not_shown(content: Content) -> list[str]:
    """The names of the draft's sections that the editor keeps, but does not show."""
    return [
        _section(place).editor_label for place, part in _PARTS.items() if part is None and content.get(place)
    ]


def describe(content: Content, place: Place) -> str:
    """Such as: Tier "Pump", question "Power cut", Unit."""
    if len(place) < 2 or place[0] not in ("questionnaire", "model"):
        wholes = {"model": "The model", "open_psa": "The model", "files": "Pictures"}
        return wholes.get(place[0] if place else "", "The study")
    section, steps = _section(place), steps_of(content, place)
    words = [section.editor_label]
    if place[:2] not in _PARTS:
        words.insert(0, "The model" if place[0] == "model" else "Texts")
    key = ""
    for depth, step in enumerate(steps[1:], 3):
        noun = step.about.entry if step.is_entry else ""
        if step.is_entry and steps[depth - 3].is_entry:  # a table within a table, with no key between the two
            noun = "branch" if place[depth - 3] == "forks" else ""
            key = key or ("Description" if place[depth - 1] == "label" else "")
        if noun:
            named = f"{noun} {quote(content.label(place[:depth]))}"
            words = [named] if depth == 3 else [words[0], named]
        elif not (key or step.is_entry or _only_leads_on(place[depth - 1], step)):
            key = step.about.editor_label
    return ", ".join(filter(None, [*words, key]))


def _only_leads_on(key: str, step: Step) -> bool:
    """Whether a key has no field of its own, since it holds or names other parts."""
    return bool(step.about.entry) or step.about.refers_to is Target.EVENT or key in ("top", "pictures")
