"""Reading the reference panels, and measuring the flags on simulated ones. Shared with the benchmarks."""

import csv
import os
from collections import Counter
from pathlib import Path

import numpy as np

from elicit.stats import find_flags
from elicit.stats.simulated import simulate_panel


def reference_folder():
    return Path(os.environ.get("ELICIT_REFERENCE", Path(__file__).parents[3] / "shared" / "reference"))


def rows(path, **wanted):
    with path.open(encoding="utf-8", newline="") as stream:
        return [row for row in csv.DictReader(stream) if all(row[key] == wanted[key] for key in wanted)]


def pivot(records, expert, question, value):
    """The matrix of experts x questions, and the names along both of its axes."""
    experts, questions = (list(dict.fromkeys(row[key] for row in records)) for key in (expert, question))
    matrix = np.full((len(experts), len(questions)), np.nan)
    for row in records:
        matrix[experts.index(row[expert]), questions.index(row[question])] = float(row[value])
    return matrix, experts, questions


def replicats(reference, round_number, column="best_pct"):
    records = rows(reference / "panels/replicats/judgements.csv", round=str(round_number))
    matrix, experts, claims = pivot(records, "expert", "claim", column)
    return matrix / 100, experts, claims


def published_quartiles(reference):
    """For each LASH FIRE ship, the q1, mean and q3 of its questions."""
    records = rows(reference / "lashfire/published_expert_quartiles.csv")
    return [
        np.array(
            [[float(row[key]) for row in records if row["ship"] == ship] for key in ("q1", "mean", "q3")]
        )
        for ship in dict.fromkeys(row["ship"] for row in records)
    ]


def flag_rates(reference, panels, experts=16, lean=0.0):
    """Shares flagged on `panels` simulated panels per ship, honest and with one fault put in at a time."""
    flagged, total = Counter(), Counter()

    def count(name, found, out_of=1):
        flagged[name] += found
        total[name] += out_of

    for ship, (q1, means, q3) in enumerate(published_quartiles(reference)):
        crowd = simulate_panel(means, experts * panels, ship, q1=q1, q3=q3, lean=lean)
        for honest in crowd.reshape(panels, experts, -1):
            flags = find_flags(honest, 100)
            count("honest answers", sum(flag.question is not None for flag in flags), honest.size)
            count("honest experts", sum(flag.question is None for flag in flags), experts)

            # One answer to each low question is reversed. Outliers are judged question by question.
            low = np.flatnonzero(np.median(honest, axis=0) <= 0.15)
            faulty = honest.copy()
            faulty[low % experts, low] = 1 - honest[low % experts, low]
            found = {(flag.expert, flag.question) for flag in find_flags(faulty, 100)}
            count(
                "reversed answers", sum((question % experts, question) in found for question in low), low.size
            )

            for kind, row in (("reversed_scale", 1 - honest[0]), ("fractions", honest[0] / 100)):
                flags = find_flags(np.vstack([row, honest[1:]]), 100)
                count(kind, any(flag.expert == 0 and flag.kind == kind for flag in flags))
    return {name: flagged[name] / total[name] for name in total}
