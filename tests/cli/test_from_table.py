"""From a table of answers to a study, by the commands that `init --from-table` gives."""

import json
import shlex

import pytest

from elicit.cli import main

MODEL = """
format: 1
parameters: {WAIS: {value: to be set, unit: mm a year}}
metrics: {rise: {formula: WAIS, unit: mm a year}}
"""


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("ELICIT_DB", str(tmp_path / "db.sqlite"))

    def run(command):
        with pytest.raises(SystemExit):
            main([*shlex.split(command.removeprefix("elicit ")), "--json"])
        return json.loads(capsys.readouterr().out)

    return run


def questions_from(run, file, options=""):
    *steps, analyse, _ = run(f"init s --from-table {file} {options}")["commands"]
    results = {step.split()[1]: run(step) for step in steps}
    return {each["id"]: each for each in run(analyse)["questions"]}, results["ingest"]["problems"]


def figures(question):
    pool = question["pool"]
    return [*(pool["percentiles"][each] for each in ("p5", "p50", "p95")), pool["mean"]]


def test_the_ice_sheets_reach_their_figures_and_feed_by_name(run, reference, tmp_path):
    (tmp_path / "m.yaml").write_text(MODEL)
    layout = (
        "--where agg=F --map Sheet=question --map Elicitation=round --unit 'mm a year' --from-model m.yaml"
    )
    questions, problems = questions_from(run, reference / "panels/ice-sheets/ice.csv", layout)
    assert problems == []
    assert {name: figures(each) for name, each in questions.items()} == {
        "answers.GIS": pytest.approx([0.68, 2.40, 9.56, 3.55], rel=0.01),
        "answers.WAIS": pytest.approx([0.19, 1.56, 14.1, 3.70], rel=0.01),
        "answers.EAIS": pytest.approx([-1.06, 0.36, 5.45, 1.00], rel=0.01),
    }
    assert run("quantification show s")["levels"][0]["value"] == pytest.approx(3.70, rel=0.01)
    assert sorted(int(each["code"]) for each in run("experts s")["experts"]) == list(range(1, 14))


def test_the_sea_level_reaches_its_figures(run, reference):
    questions, problems = questions_from(
        run, reference / "panels/ice-sheets/sea_level.csv", "--anonymous --workbook"
    )
    assert len(problems) == 89 - 72
    assert list(map(figures, questions.values())) == [pytest.approx([37, 87, 232, 105], rel=0.01)]


def test_each_kind_is_drafted_and_no_address_is_kept(run, tmp_path):
    (tmp_path / "t.csv").write_text(
        "email,Does it jam?,Does it jam!,Depth,Trust,leak low,leak best,leak high,Town\n"
        "a@example.org,10,1,250,4 - Very,1,2,3,Bergen\n"
        "b@example.org,20,2,50,2 - Little,2,4,6,Oslo\n"
        "c@example.org,30,3,60,3 - Some,3,6,9,Malmo\n"
    )
    questions, problems = questions_from(run, "t.csv")
    assert problems == []
    assert [(each["kind"], each["n"], round(each["mean"], 6)) for each in questions.values()] == [
        *[
            ("frequency", 3, 0.2),
            ("frequency", 3, 0.02),
            ("quantity", 3, 120),
            ("rating", 3, 3),
            ("range", 3, 0.04),
        ]
    ]
    assert {each["code"] for each in run("experts s")["experts"]} == {""}
    assert run("report s --out s.html")
    report = (tmp_path / "s.html").read_text()
    assert "All the answers were collected by other means" in report
    assert "Experts gave their consent, were given" not in report
