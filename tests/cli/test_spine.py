"""The commands, as other programs rely on them."""

import csv
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from tests.support import ALARM, DAY, KINDS, KINDS_MODEL, POWER, Book, kinds_answers, write_study


def rows_of(file):
    with Path(file).open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


@pytest.fixture
def panel(run, prepared):
    """The starter, with six workbooks returned to the folder "in". Gives the pseudonyms."""
    return prepared(lambda: collect_six_workbooks(run))


def collect_six_workbooks(run):
    assert run("study", "add", "starter", "--json").json["study"] == "starter"
    invited = run("invite", "starter", "--count", 6, "--json").json["experts"]
    assert all(each["link"].startswith("http://127.0.0.1:8501/?t=") for each in invited)
    assert run("round", "open", "starter", "--json").json["round"] == 1
    files = run("workbooks", "starter", "--out", "out", "--json").json["files"]
    for value, file in zip((2, 4, 5, 6, 8, 95), files, strict=True):
        Book(Path(file).read_bytes()).fill({ALARM: value, DAY: 10, POWER: 20}).save(
            Path("in", Path(file).name)
        )
    assert run("ingest", "starter", "in", "--json").json["stored"] == 18
    return sorted(each["pseudonym"] for each in invited)


def test_from_workbooks_to_safety_levels(run, panel):
    found = run("analyse", "starter", "--json").json
    first = found["questions"][0]
    assert [first[key] for key in ("id", "tier", "n", "declined")] == [ALARM, "gate", 6, 0]
    assert [first[key] for key in ("mean", "median", "q1", "q3")] == pytest.approx(
        [0.2, 0.055, 0.0425, 0.075]
    )
    assert (first["fit"]["family"] is not None, found["questions"][2]["fit"], found["provisional"]) == (
        True,
        None,
        True,
    )
    assert [(each["expert"], each["question"], each["kind"]) for each in found["flags"]] == [
        (panel[5], ALARM, "outlier")
    ]
    assert found["tiers"][1] | {"id": "pump", "alpha": None} == found["tiers"][1]
    said = run("export", "starter", "--out", "nodes.csv").out
    assert all(words in said for words in ("provisional", "own value is used instead of the panel's"))
    assert list(rows_of("nodes.csv")[0])[:4] == ["node", "tier", "probability", "source"]
    pump = 1 - 0.98 * 0.992
    by_hand = (0.05 * (1 - 0.8 * 0.9) + 0.15 * (1 - 0.8 * 0.7)) * (5000 * (1 - pump) + 2e6 * pump)
    assert run("risk", "evaluate", "starter", "--values", "nodes.csv", "--json").json["metrics"][
        "loss"
    ] == pytest.approx(by_hand)


def test_an_archive_and_a_backup_give_the_same_analysis(run, panel):
    run("study", "archive", "starter", "--out", "a.zip"), run("backup", "b.sqlite")
    run("study", "load", "a.zip", "--db", "c.sqlite"), run("restore", "b.sqlite", "--db", "d.sqlite")
    first, *copies = (
        run("analyse", "starter", "--json", "--db", db).json
        for db in ("elicit.sqlite", "c.sqlite", "d.sqlite")
    )
    assert (first["experts"], copies) == (6, [first, first])


def test_every_kind_of_question_in_the_commands(run):
    (
        run("study", "add", write_study("kinds", KINDS, KINDS_MODEL)),
        run("invite", "kinds", "--count", 6),
        run("round", "open", "kinds"),
    )
    assert "0 experts" in run("analyse", "kinds").out
    run("report", "kinds", "--out", "empty.html")
    for expert, file in enumerate(run("workbooks", "kinds", "--out", "out", "--json").json["files"]):
        Book(Path(file).read_bytes()).fill(kinds_answers(expert)).save(file)
    run("ingest", "kinds", "out")
    questions = {each["id"]: each for each in run("analyse", "kinds", "--json").json["questions"]}
    assert questions["t.causes"]["concordance"]["w"] == pytest.approx(12 * (25 + 1 + 36) / (36 * 24))
    assert [each["level"] for each in questions["t.hours"]["fits"][0]["misfits"]] == [0.05, 0.5, 0.95]
    scores = run("score", "kinds", "--json").json
    assert (len(scores["experts"]), scores["pools"]["equal"]["seeds"]) == (6, 2)
    assert "Calibration" in run("score", "kinds").out
    assert "W is" in run("analyse", "kinds").out
    run("export", "kinds", "--out", "q.csv", "--questions"), run("report", "kinds", "--out", "kinds.html")
    assert {row["kind"] for row in rows_of("q.csv")} == {
        "frequency",
        "range",
        "quantiles",
        "shares",
        "ranking",
    }


def test_a_file_that_is_no_workbook_gets_one_line(run, panel):
    Path("letter.xlsx").write_text("Dear facilitator")
    before = run("expert", "data", "starter", panel[0], "--json").out
    outcome = run("ingest", "starter", "letter.xlsx", code=1)
    assert (outcome.out, outcome.err.count("\n"), outcome.err[:40]) == (
        "",
        1,
        "letter.xlsx: This file is not a workbook",
    )
    assert run("expert", "data", "starter", panel[0], "--json").out == before


def test_refusals_and_wrong_usage(run, panel):
    assert 'Did you mean "starter"' in run("analyse", "startr", "--json", code=1).json["error"]
    assert "still open" in run("round", "open", "starter", code=1).err
    assert "no round 7" in run("analyse", "starter", "--round", 7, code=1).err
    assert "End it in" in run("export", "starter", "--out", "a.pdf", code=1).err
    assert "no such file" in run("analyse", "absent.csv", code=1).err
    run("invite", "starter", code=2)
    run("analyse", "a.csv", "--column", "value", code=2)


def test_a_bug_is_reported_without_its_message(run, monkeypatch):

    monkeypatch.delenv("ELICIT_DEBUG")
    monkeypatch.setattr("elicit.cli.studies.checking.check_files", lambda folder: int(folder))
    said = run("check", "Zebulon", code=70).err
    assert ("ValueError" in said, "Zebulon" in said) == (True, False)


def test_a_roster(run):
    run("study", "add", "starter")
    Path("roster.csv").write_bytes(
        "Our panel\nName;E-mail;Role\nÅsa Öberg;asa@example.org;Master\nBo;;\n".encode("cp1252")
    )
    first = run("invite", "starter", "--roster", "roster.csv", "--json").json["experts"]
    again = run("invite", "starter", "--roster", "roster.csv", "--json").json["experts"]
    assert [(each["name"], each["link"]) for each in again] == [
        ("Åsa Öberg", first[0]["link"]),
        ("Bo", first[1]["link"]),
    ]
    Path("bad.csv").write_text(
        "name,email\nZebulon,zq at example\nCy,cy@example.org\nCy again,CY@example.org\n"
    )
    said = run("invite", "starter", "--roster", "bad.csv", code=1).err
    assert ([line.split(": ")[0] for line in said.splitlines()], "Zebulon" in said) == (
        ["bad.csv:2", "bad.csv:4"],
        False,
    )
    assert len(run("experts", "starter", "--json").json["experts"]) == 2


@pytest.mark.parametrize(("number", "alpha"), [(1, 0.35124), (2, 0.520)])
def test_real_experts_answers(run, reference, tmp_path, number, alpha):
    folder = reference / "panels" / "replicats"
    found = run(
        "analyse",
        folder / "judgements.csv",
        "--round",
        number,
        "--column",
        "question=claim",
        "--column",
        "value=best_pct",
        "--json",
    ).json
    for method, key in (("ArMean", "mean"), ("Median", "median")):
        expected = {
            row["claim"]: float(row["probability"])
            for row in rows_of(folder / "expected.csv")
            if (row["round"], row["method"]) == (str(number), method)
        }
        assert {each["id"]: each[key] for each in found["questions"]} == pytest.approx(expected, abs=1e-9)
    assert found["tiers"][0]["alpha"] == pytest.approx(alpha, abs=5e-6 if number == 1 else 5e-4)
    assert (
        {("E06", "100"), ("E06", "102")} <= {(each["expert"], each["question"]) for each in found["flags"]}
    ) == (number == 1)
    assert list(tmp_path.iterdir()) == []  # no database


def test_long_and_wide_tables_give_the_same(run):
    values = np.random.default_rng(0).integers(0, 60, (6, 3))
    Path("long.csv").write_text(
        "expert,question,value\n"
        + "".join(f"e{e},q{q},{value}\n" for (e, q), value in np.ndenumerate(values))
    )
    Path("wide.tsv").write_text(
        "Respondent\tq0\tq1\tq2\n"
        + "".join(f"e{e}\t" + "\t".join(map(str, row / 100)) + "\n" for e, row in enumerate(values))
    )
    long = run("analyse", "long.csv", "--json").json
    assert [each["mean"] for each in long["questions"]] == pytest.approx(values.mean(axis=0) / 100)
    wide = run("analyse", "wide.tsv", "--out-of", 1, "--json").json
    assert ([each["median"] for each in wide["questions"]], wide["tiers"]) == (
        [each["median"] for each in long["questions"]],
        long["tiers"],
    )
    assert "--out-of 1" in run("analyse", "wide.tsv").out


def test_excalibur_files(run, reference):
    folder = reference / "panels" / "delft"
    dtt = sorted(folder.rglob("*.dtt"))[0]
    pools = run("score", dtt, "--json").json["pools"]
    assert set(pools) == {
        "equal",
        "global_alpha0",
        "item_alpha0",
        "global_optimised",
        "item_optimised",
        "best_expert",
    }
    assert all(0 < each["calibration"] <= 1 and each["information"] > 0 for each in pools.values())


@pytest.mark.slow
def test_cotopaxi_as_a_study_gives_finite_results_and_whole_branches(run, reference):
    folder = reference / "panels" / "cotopaxi"
    questions, groups, nodes = [], {}, []
    for row in rows_of(folder / "questions.csv"):
        name, facts = (
            row["question"],
            f"scale: {'log' if row['scale'] == 'log' else 'linear'}, unit: x, feeds: nothing",
        )
        if row["sum_group"]:
            facts = f"feeds: tree.{name}"
            groups.setdefault(row["sum_group"], []).append(f"tree.{name}")
            nodes.append(name)
        truth = f", true_value: {row['realisation']}" if row["realisation"] else ""
        questions.append(f"      {name}: {{text: {name}, kind: quantiles, {facts}{truth}}}\n")
    adjustments = "".join(
        f"  group_{name}: {{reason: Branches, scale: [{', '.join(members)}], total: 1}}\n"
        for name, members in groups.items()
    )
    model = (
        f"format: 1\nfault_trees:\n  tree:\n    top: {{and: [{', '.join(nodes)}]}}\n    nodes:\n"
        + "".join(f"      {name}: {{probability: 0.5}}\n" for name in nodes)
    )
    write_study(
        "volcano",
        f"format: 1\ntitle: Cotopaxi\ntiers:\n  t:\n    questions:\n{''.join(questions)}adjustments:\n{adjustments}",
        model,
    )
    run("study", "add", "volcano"), run("round", "open", "volcano")
    run("ingest", "volcano", folder / "judgements.csv", "--consent-given", "Published data")
    scores = run("score", "volcano", "--json").json
    assert all(
        each["calibration"] is not None and each["information"] is not None
        for each in [*scores["experts"], *scores["pools"].values()]
    )
    for method in ("linear", "performance"):
        (
            run("decide", "pooling", "volcano", method, "--reason", "To see"),
            run("export", "volcano", "--out", "nodes.csv"),
        )
        value = {
            row["node"]: float(row["probability"])
            for row in rows_of("nodes.csv")
            if row["source"] == "adjusted"
        }
        assert [sum(value[name] for name in members) for members in groups.values()] == pytest.approx(
            [1] * len(groups)
        )


def test_the_demo_runs_twice_to_the_same_levels(run, demo):
    folder = demo.database.parent
    before = demo.nodes.read_bytes()
    said = run("demo", "--out", folder).out
    assert all(
        words in said
        for words in (
            "Simulated panel",
            "counted successes",
            "Agreement",
            "Published",
            "0.0142",
            "serve --db",
        )
    )
    assert (demo.nodes.read_bytes(), (folder / "run-2" / "nodes.csv").read_bytes()) == (before, before)
    assert len(list((folder / "round-1" / "returned").iterdir())) == 16
    assert [level.value / level.published for level in demo.final.levels] == pytest.approx([1] * 4, abs=0.2)
    assert [flag.kind for flag in demo.first.flags if flag.question is None] == ["reversed_scale"]
    assert {each.declined for each in demo.first.questions if each.question.tier == "evacuation"} == {1}
    assert {row["simulated"] for row in rows_of(demo.nodes)} == {"yes"}


def test_help_imports_no_heavy_library():
    code = (
        "import sys\nfrom elicit.cli import main\ntry: main(['--help'])\nfinally: print(*sys.modules, "
        "file=sys.stderr)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "ingest" in done.stdout
    assert not {
        "numpy",
        "scipy",
        "pandas",
        "streamlit",
        "sqlalchemy",
        "openpyxl",
        "pydantic",
        "alembic",
    } & set(done.stderr.split())
