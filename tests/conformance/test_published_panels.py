"""Published elicitations, run by the commands from their answers to a report."""

import csv

import pytest
import yaml

from tests.by_commands import WHY, CommandStudy
from tests.cases import overall
from tests.conformance import true_values
from tests.conformance.panels import PAGE

pytestmark = pytest.mark.slow


def rows_of(file):
    with file.open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def questionnaire_of(questions):
    return yaml.safe_dump({"format": 1, "title": "Published", "tiers": {"t": {"questions": questions}}})


def test_cotopaxi_has_its_forks_scaled(run, reference):
    folder = reference / "panels" / "cotopaxi"
    asked = {row["question"]: row for row in rows_of(folder / "questions.csv") if row["sum_group"]}

    def branches(parent):
        return {
            name: {"probability": 1 / len(names), "source": "expert"}
            | ({"scenario": "ash" if name == "T06" else "other"} if parent else {"branches": branches(name)})
            for names in [[each for each, row in asked.items() if row["parent"] == parent]]
            for name in names
        }

    model = {
        "format": 1,
        "event_trees": {"next": {"frequency": 1, "branches": branches("")}},
        "scenarios": {"ash": {"ash": 1}, "other": {"ash": 0}},
        "metrics": {"ash_first": {"sum": "ash"}},
    }
    questions = {
        name: {"text": row["title"], "kind": "quantiles", "premise": "Imagine 100 eruptions."}
        | {"feeds": ".".join(filter(None, ["next", row["parent"], name]))}
        for name, row in asked.items()
    }
    study = CommandStudy(run, questionnaire_of(questions), yaml.safe_dump(model))
    answers = [row for row in rows_of(folder / "judgements.csv") if row["question"] in asked]
    study.load(
        ["expert", "question", "q05", "q50", "q95"],
        [{**row, "question": f"t.{row['question']}"}.values() for row in answers],
    )
    study("decide pooling", "linear", "--reason", "As published")
    frozen = study.freeze()
    assert frozen["levels"][0]["value"] == pytest.approx(0.382, abs=5e-4)
    assert {each["id"]: each["total"] for each in frozen["forks"]}["next.T01"] == pytest.approx(
        0.897, abs=5e-4
    )
    for each in frozen["uncertainty"]:
        assert each["levels"]["ash_first"]["p05"] < 0.382 < each["levels"]["ash_first"]["p95"], each["method"]
    medians = {(row["expert"], row["question"]): float(row["q50"]) / 100 for row in answers}
    by_hand = sorted(
        medians[expert, "T02"] * medians[expert, "T06"] for expert in {each for each, _ in medians}
    )
    own = sorted(each["metrics"]["ash_first"] for each in study.json("impact", "--experts")["experts"])
    assert own == pytest.approx(by_hand)
    assert "added up to 0.897" in study.report("--quantification", "frozen")


def test_enlight_gives_its_authors_verdicts(run, reference):
    folder = reference / "panels" / "enlight"
    expected = {row["question"]: row["include"] == "y" for row in rows_of(folder / "expected.csv")}
    rating = {
        "kind": "rating",
        "points": {1: "Very unimportant", 7: "Very important"},
        "consensus": {"at_least": 5, "share": 0.75, "declined": "counted"},
    }
    study = CommandStudy(
        run, questionnaire_of({name: {"text": f"Rate {name}.", **rating} for name in expected})
    )
    rows = rows_of(folder / "ratings.csv")
    study.load(["expert", *(f"t.{name}" for name in expected)], [row.values() for row in rows])
    assert {name[2:]: each["consensus"] for name, each in study.questions().items()} == expected
    assert (len(expected), study.report().count("with refusals counted yes")) == (61, 24)


@pytest.mark.parametrize("asked_as", true_values.ASKED_AS)
def test_the_overall_interval_holds_the_true_values_of_the_delft_studies(reference, asked_as):
    found = true_values.held(reference, asked_as)
    assert len(found["overall"]) == 253
    assert 0.85 <= sum(found["overall"]) / 253 <= 0.95
    assert true_values.table_row(asked_as, found) in PAGE.read_text(encoding="utf-8")


def study_of_levels(run, names, **keys):
    """Each question is a safety level of its own."""
    questions = {
        name: {"text": f"How much from {name}?", "kind": "quantiles", "feeds": f"x{name}", **keys}
        for name in names
    }
    model = {
        "format": 1,
        "parameters": {f"x{name}": {"value": "to be set", "source": "expert"} for name in names},
        "metrics": {name: {"formula": f"x{name}"} for name in names},
    }
    return CommandStudy(run, questionnaire_of(questions), yaml.safe_dump(model))


def figures(study):
    """By level: the overall interval's lower end, the level at the medians, the upper end and the level itself."""
    found = study.json("quantification show")
    return {
        each["name"]: [low, each["at_medians"], high, each["value"]]
        for each in found["levels"]
        for low, high in [overall(found, each["name"])]
    }


def test_the_ice_sheets_give_the_mixture_and_the_published_pool(run, reference):
    mixture = {
        "GIS": [0.68, 2.40, 9.56, 3.55],
        "WAIS": [0.19, 1.56, 14.1, 3.70],
        "EAIS": [-1.06, 0.36, 5.45, 1.00],
    }
    rows = [row for row in rows_of(reference / "panels/ice-sheets/ice.csv") if row["Elicitation"] == "2012"]
    published = {
        row["Sheet"]: [float(row[each]) for each in ("p05", "p50", "p95")]
        for row in rows
        if row["expert"] == "EqualWts"
    }
    study = study_of_levels(run, mixture, unit="mm per year")
    study.load(
        ["expert", "question", "q05", "q50", "q95"],
        [
            [row["expert"], f"t.{row['Sheet']}", row["p05"], row["p50"], row["p95"]]
            for row in rows
            if row["agg"] == "F"
        ],
    )
    assert figures(study) == {name: pytest.approx(each, rel=0.01, abs=0.01) for name, each in mixture.items()}
    study("decide pooling", "linear", *WHY)
    assert figures(study) == {
        name: pytest.approx([*each, each[1]], rel=0.01, abs=0.05) for name, each in published.items()
    }


def test_the_sea_level_survey_needs_no_median(run, reference):
    rows = [
        [cell.strip() for cell in row.values()]
        for row in rows_of(reference / "panels/ice-sheets/sea_level.csv")
    ]
    usable = [row for row in rows if all(row) and row == sorted(row, key=float)]
    assert len(usable) == 72
    study = study_of_levels(run, ["rise"], unit="cm", percentiles=[5, 17, 83, 95])
    study.load(
        ["expert", "question", "q05", "q17", "q83", "q95"],
        [[f"E{n}", "t.rise", *row] for n, row in enumerate(usable)],
    )
    assert figures(study)["rise"] == pytest.approx([37, 87, 232, 105], rel=0.01, abs=0.5)
