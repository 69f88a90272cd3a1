"""An invented study with a histogram, and a question that is weighted by the experts' own ratings."""

import csv
from pathlib import Path

from elicit.workflow.results.analyse import analyse
from elicit.workflow.results.choosing import chosen_results
from tests.measures import study_of
from tests.support import Desk

REPAIR = Path(__file__).parent / "cases" / "asking" / "repair"


def repair_answers():
    """For each expert of the case, their entries by question."""
    with (REPAIR / "answers.csv").open() as file:
        rows = [list(map(int, row[1:])) for row in list(csv.reader(file))[1:]]
    return [{"t.days": chips, "t.late": [late], "t.sure": [sure]} for *chips, late, sure in rows]


def repair_desk(caller, folder):
    files = [(REPAIR / name).read_text() for name in ("questionnaire.yaml", "model.yaml")]
    return Desk(caller, study_of(folder, *files))


def figures_of(desk):
    """The pooled bins, the share of late parts, and the downtime."""
    found = desk.do(chosen_results, None, None)
    return [*desk.do(analyse).questions[0].bins, desk.do(analyse).questions[1].value, found.levels[0].value]
