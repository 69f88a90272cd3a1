"""How often the intervals hold the true values of real panels: `python -m tests.conformance.true_values`.

It rewrites its table in docs/validation.md. Each question of the Delft studies is made a safety level of its own.
"""

import csv
import tempfile
from collections import defaultdict

import yaml

from elicit.analysis.answers.matrix import make_matrix
from elicit.analysis.levels.quantify import Run, quantify
from elicit.analysis.round_data import RoundData
from elicit.analysis.settings import AnalysisSettings
from elicit.authoring.reading.study_files import read_source
from elicit.study.answers import Response, State
from tests.conformance.panels import rewrite
from tests.suite import reference_folder
from tests.support import write_study

METHODS = ("overall", "spread", "confidence", "panel")
ASKED_AS = {"Quantiles": ("quantiles", ("q05", "q50", "q95")), "One number": ("quantity", ("q50",))}


def quantified(rows, kind, columns):
    scales = {f"q{row['question']}": row["scale"] for row in rows}
    questions = {
        name: {"text": f"How large is {name}?", "kind": kind, "unit": "things", "scale": scale, "feeds": name}
        for name, scale in scales.items()
    }
    model = {
        "format": 1,
        "parameters": {name: {"value": "to be set", "source": "expert"} for name in scales},
        "metrics": {f"level_{name}": {"formula": name} for name in scales},
    }
    questionnaire = {"format": 1, "title": "True values", "tiers": {"t": {"questions": questions}}}
    with tempfile.TemporaryDirectory() as folder:
        source = read_source(write_study(folder, yaml.safe_dump(questionnaire), yaml.safe_dump(model)))
    answers = (
        (
            row["expert"],
            f"t.q{row['question']}",
            Response(State.ANSWERED, tuple(float(row[c]) for c in columns)),
        )
        for row in rows
    )
    matrix = make_matrix(source.questionnaire.questions, answers)
    data = RoundData(
        "", 1, False, False, source.questionnaire, source.model, None, matrix, AnalysisSettings(), ""
    )
    return quantify(data, 0, Run())


def held(reference, asked_as):
    """By method, whether each question's interval holds its true value. A missing interval does not."""
    studies, found = defaultdict(list), defaultdict(list)
    with (reference / "panels" / "delft" / "true_values.csv").open(encoding="utf-8") as stream:
        for row in csv.DictReader(stream):
            studies[row["study"]].append(row)
    for rows in studies.values():
        truths = {f"level_q{row['question']}": float(row["true_value"]) for row in rows}
        for each in quantified(rows, *ASKED_AS[asked_as]).uncertainty:
            found[each.method] += [
                name in each.levels and each.levels[name].p05 <= truth <= each.levels[name].p95
                for name, truth in truths.items()
            ]
    return found


def table_row(asked_as, found):
    return f"| {asked_as} | {' | '.join(f'{100 * sum(found[each]) / len(found[each]):.0f} %' for each in METHODS)} |"


if __name__ == "__main__":
    lines = [f"| Asked as | {' | '.join(f'`{each}`' for each in METHODS)} |", "| --- " * 5 + "|"]
    lines += [table_row(each, held(reference_folder(), each)) for each in ASKED_AS]
    print(*lines, sep="\n")
    rewrite("true values", lines)
