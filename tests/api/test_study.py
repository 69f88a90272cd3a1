"""`open_study`. All answers are simulated."""

import doctest
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import elicit
from elicit import Code, ElicitError, open_study, risk
from elicit.workflow.results import quantify
from elicit.workflow.rounds import rounds
from tests.api.studies import new_study, source_in
from tests.suite import ROOT
from tests.support import ALARM, POWER, bundled

WIDE = pd.DataFrame({POWER: [10, 0, np.nan], ALARM: [2.125, 1, 30]}, ["Ada", "Bo", "Cy"])
LONG = WIDE.rename_axis(index="expert", columns="question").stack().rename("value")


@pytest.fixture
def study(caller, location):
    return open_study(new_study(caller, bundled("starter")), location)


def stored(study):
    """Each expert's values, in an order that does not depend on the random pseudonyms."""
    groups = study.answers().groupby("expert")
    return sorted(sorted(zip(own["question"] + own["part"], own["value"], strict=True)) for _, own in groups)


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (WIDE, {}),
        (WIDE.astype("Float64").rename_axis("who"), {}),
        (WIDE.astype("float32").set_axis(pd.Index([7, 8, 9], name="expert")), {}),
        (WIDE.astype("category").reset_index(names="Name").astype({"Name": "category"})[::-1], {}),
        (WIDE.reset_index(names="who"), {"columns": {"who": "expert"}}),
        (
            WIDE.reset_index(names="expert").set_index("expert", drop=False).assign(shoes=42),
            {"skip": "shoes"},
        ),
        (WIDE.T, {}),
        (WIDE.astype("float32") * 10, {"out_of": 1000}),
        (WIDE.set_axis(pd.MultiIndex.from_tuples([tuple(each.split(".")) for each in WIDE]), axis=1), {}),
        (LONG, {}),
        (LONG.to_frame().unstack(), {}),
        (LONG.reset_index().convert_dtypes().assign(consent=True), {"consent_given": None}),
    ],
)
def test_a_frame_is_read_in_every_shape(study, table, options):
    report = study.ingest(table, **{"consent_given": "On paper", **options})
    assert (report.stored, len(report.experts), report.problems) == (5, 3, ())
    assert stored(study) == [[(ALARM, 0.01), (POWER, 0)], [(ALARM, 0.02125), (POWER, 0.1)], [(ALARM, 0.3)]]
    assert study.ingest(table, **{"consent_given": "On paper", **options}).stored == 0


def test_the_levels_of_columns_name_parts_and_rounds(caller, location, tmp_path):
    study = open_study(new_study(caller, source_in(tmp_path / "source")), location)
    labels = [
        (1, "low", "t.spreads"),
        (1, "high", "t.spreads"),
        (1, "best", "t.spreads"),
        (1, "", "t.leaks"),
        (2, "", "t.leaks"),
    ]
    frame = pd.DataFrame(
        [[0.1, 0.5, 0.2, 70, 80]],
        ["Ada"],
        pd.MultiIndex.from_tuples(labels, names=["round", "part", "question"]),
    )
    assert "The rates t.leaks were read as counts" in " ".join(study.ingest(frame, True, out_of=1).notes)
    assert stored(study) == [
        [("t.leaks", 0.07), ("t.spreadsbest", 0.2), ("t.spreadshigh", 0.5), ("t.spreadslow", 0.1)]
    ]


@pytest.mark.parametrize(
    ("table", "options", "code", "words"),
    [
        (WIDE / 100, {}, Code.AMBIGUOUS, "use out_of=1; if not, out_of=100"),
        (WIDE, {"consent_given": None}, Code.NO_CONSENT, 'consent_given="'),
        (WIDE, {"consent_given": False}, Code.NO_CONSENT, "consent"),
        (WIDE.reset_index(drop=True), {}, Code.NO_HEADER, 'columns={"NAME": "expert"}'),
        (
            WIDE.reset_index(names="expert").set_axis(["expert", "x", "y"], axis=1),
            {},
            Code.AMBIGUOUS,
            'skip=["B"]',
        ),
        (pd.DataFrame(), {}, Code.MISSING, "empty"),
        (WIDE.to_numpy(), {}, Code.WRONG_TYPE, "ndarray"),
        ("absent.csv", {}, Code.NO_FILE, "absent.csv"),
        (WIDE, {"out_of": 0.5}, Code.OUT_OF_RANGE, "whole number"),
        (WIDE, {"columns": ["a"]}, Code.WRONG_TYPE, "dict"),
    ],
)
def test_bad_input_is_refused(study, table, options, code, words):
    with pytest.raises(ElicitError) as refusal:
        study.ingest(table, **{"consent_given": "On paper", **options})
    assert refusal.value.code is code
    assert words in str(refusal.value)
    assert study.answers().empty


def test_what_is_no_number_is_a_problem_and_the_rest_is_stored(study, caplog):
    entries = [5, np.inf, True, pd.Timestamp("2026-10-05"), "5-10", -3, "n/a", pd.NA]
    frame = pd.DataFrame({"expert": list("abcdefgh"), POWER: entries})
    assert study.ingest(frame, "On paper", dry_run=True).stored == 2
    assert study.answers().empty
    assert [each.place for each in study.ingest(frame, "On paper").problems] == [
        f"frame, B{row}" for row in range(3, 8)
    ]
    assert "5 problems" in caplog.text
    assert study.answers()["state"].value_counts().to_dict() == {
        "unreadable": 5,
        "answered": 1,
        "declined": 1,
    }


def test_the_frames_are_the_exports(study, caller, run, caplog):
    study.ingest(pd.DataFrame({POWER: range(5, 11)}, list("abcdef")), "On paper")
    for frame, options in ((study.nodes(), []), (study.questions(), ["--questions"])):
        metrics = run("export", study.name, "--out", "out.csv", "--json", *options).json["metrics"]
        frame.to_csv("frame.csv", index=False)
        assert_frame_equal(pd.read_csv("frame.csv"), pd.read_csv("out.csv"))
    assert list(study.levels()) == [
        "name",
        "unit",
        "value",
        "p05",
        "p95",
        "at_medians",
        "overall_mean",
        "experts_mean",
    ]
    assert study.levels().set_index("name")["value"].to_dict() == metrics
    assert "placeholder" in caplog.text
    quantify.freeze(caller, study.name, "first", run=quantify.QUICK)
    before = study.levels()
    rounds.close_round(caller, study.name), rounds.open_round(caller, study.name)
    study.ingest(pd.DataFrame({POWER: [90]}, ["a"]), "On paper")
    assert_frame_equal(study.levels(quantification="first"), before)
    assert_frame_equal(study.levels(round=1), before)
    assert study.levels()["value"][0] > before["value"][0]
    for options in (
        {"round": 3},
        {"round": "1"},
        {"quantification": "last"},
        {"round": 1, "quantification": "first"},
    ):
        with pytest.raises(ElicitError):
            study.nodes(**options)


def test_opening(study, location, monkeypatch, tmp_path):
    for arguments in (
        ("other", location),
        (study.name, tmp_path / "absent.sqlite"),
        (None, location),
        ("a", 5),
    ):
        with pytest.raises(ElicitError):
            open_study(*arguments)
    assert not (tmp_path / "absent.sqlite").exists()
    monkeypatch.chdir(tmp_path)
    assert doctest.testmod(sys.modules[open_study.__module__]) == (0, 2)
    here = open_study(study.name)
    monkeypatch.chdir(ROOT)
    assert here.answers().dtypes["value"] == "float64"
    assert {type(here), elicit.IngestReport} <= {getattr(elicit, name) for name in elicit.__all__}


def test_pandas_is_loaded_only_for_a_frame():
    code = """
import sys, elicit
from elicit import risk, stats
model = risk.load_model("starter")
stats.pool([[0.1]]), stats.find_flags([[0.1]], 100), risk.importance(model), risk.simulate(model, trials=9)
print("pandas" in sys.modules, len(risk.evaluate(model).to_frame()) > 0)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True, cwd=ROOT)
    assert done.stdout.split() == ["False", "True"]


@pytest.mark.slow
def test_the_node_table_gives_the_level_of_the_demo(demo, tmp_path):
    study = open_study(demo.study, shutil.copy(demo.database, tmp_path))
    model, nodes = risk.load_model("lashfire-ropax"), study.nodes()
    levels = study.levels().set_index("name")["value"].to_dict()
    assert risk.evaluate(model, nodes.set_index("node")["probability"]).metrics == pytest.approx(
        levels, rel=1e-12
    )
    assert risk.evaluate(model, nodes).metrics == pytest.approx(levels, rel=1e-12)
    assert levels != pytest.approx(risk.evaluate(model).metrics)
