"""Invented registers."""

import csv
from pathlib import Path

import yaml

HAZARDS = Path(__file__).parent / "cases" / "asking" / "hazards"


def hazard_answers():
    """For each expert of the case, their answers by question."""
    experts = {}
    with (HAZARDS / "answers.csv").open() as file:
        for row in csv.DictReader(file):
            given = {f"hazards.{name}@{row['item']}": int(row[name]) for name in ("frequency", "severity")}
            experts.setdefault(row["expert"], {}).update(given)
    return list(experts.values())


def register(items, index="f + s", pooling="mean", first=None, **of_frequency):
    """The text of a study whose tier t rates these items by f, from 1 to 7, and by s, from 1 to 4."""
    questions = {
        **(first or {}),
        "f": {"text": "How often?", "kind": "rating", "points": {1: "Rare", 7: "Often"}, **of_frequency},
        "s": {"text": "How bad?", "kind": "rating", "points": {1: "Minor", 4: "Grave"}},
    }
    tier = {"items": {name: f"The hazard {name}" for name in items}, "index": index, "questions": questions}
    study = {"format": 1, "title": "Invented hazards", "tiers": {"t": tier}, "analysis": {"pooling": pooling}}
    return yaml.safe_dump(study, sort_keys=False)
