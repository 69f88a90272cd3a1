"""Every channel gives the same level, the same interval and the same doubts. All answers are simulated."""

import csv
import json
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
from scipy import stats

import elicit
from elicit import risk
from elicit.distributions import parse_distribution
from tests.cases import CASES, closed_study, doubts, overall, shown
from tests.report.studies import html_text

PUMPS = CASES / "results" / "three-like-pumps"


def report_text(run):
    run("report", "s", "--out", "report.html")
    return " ".join(html_text(Path("report.html").read_text()).split())


def edit_rows(change):
    with Path("nodes.csv").open(newline="", encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    with Path("edited.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(change(rows))
    return [each.code for each in risk.doubts_in(risk.read_node_table("edited.csv"))]


def test_the_channels_agree(run):
    closed_study(run, PUMPS.name)
    result, printed = shown(run), run("quantification", "show", "s").out
    [doubt] = doubts(result, "nonlinear")
    [headline] = [line for line in printed.splitlines() if "very likely" in line]
    report = report_text(run)
    assert report.index(headline) < report.index(doubt["text"]) < report.index("What it rests on")
    assert printed.count(doubt["text"]) == 1
    levels = elicit.open_study("s").levels()
    assert levels.loc[0, ["p05", "p95"]].tolist() == overall(result)
    assert levels.attrs["doubts"] == result["doubts"]
    for name in ("nodes.csv", "nodes.xlsx", "nodes.json"):
        assert run("export", "s", "--out", name, "--json").json["doubts"] == result["doubts"]
        given = (PUMPS / "model.yaml", "--values", name)
        again = run("risk", "simulate", *given, "--method", "overall", "--json").json
        assert [again["metrics"]["PLL"][end] for end in ("p05", "p95")] == pytest.approx(overall(result))
        assert again["doubts"] == result["doubts"]
        assert doubt["text"] in run("risk", "evaluate", *given).err
    # The mean of the nine answers' cubes is 0.001157. A file gives only two digits of it.
    assert json.loads(Path("nodes.json").read_text())["levels"][0]["experts_mean"] == 0.0012


def test_an_edit_of_the_table_is_noticed(run):
    closed_study(run, PUMPS.name)
    run("export", "s", "--out", "nodes.csv")
    codes = [each["code"] for each in shown(run)["doubts"]]
    assert edit_rows(reversed) == codes
    assert edit_rows(lambda rows: [*rows[:-1], rows[-1] | {"probability": "0.5"}]) == ["edited", *codes]
    assert edit_rows(lambda rows: rows[1:])[0] == "edited"
    changed = run(
        "risk", "evaluate", PUMPS / "model.yaml", "--values", "nodes.csv", "--set", "f.a=0.5", "--json"
    )
    assert changed.json["doubts"][0]["code"] == "edited"


def test_options_are_judged_on_the_overall_draws(run):
    closed_study(run, "option-on-formula")
    result, options = shown(run), run("options", "s", "--json").json
    assert [each["method"] for each in options["uncertainty"]] == ["confidence", "spread", "panel", "overall"]
    assert [options["uncertainty"][-1]["base"][end] for end in ("p05", "p95")] == pytest.approx(
        overall(result)
    )
    assert options["doubts"] == result["doubts"]


def test_options_keep_a_trial_that_passes_a_limit():
    model = risk.parse_model("""
format: 1
parameters: {load: {value: "uniform(minimum=0, maximum=0.8)"}}
fault_trees: {pump: {top: {or: [worn]}, nodes: {worn: {probability: 2 * load}}}}
options: {lighter: {scale: {load: 0.5}}}
""")
    found = risk.simulate_options(model, method="overall", trials=20_000)
    # The probability is twice the load, but at most 1. The option takes off min(load, 1 - load).
    assert [found.base.p05, found.base.p50, found.base.p95] == pytest.approx([0.08, 0.8, 1], abs=0.02)
    assert found.options["lighter"].reduction.p50 == pytest.approx(0.3, abs=0.01)
    assert sum(risk.simulate(model, method="overall", trials=20_000).breaches.values()) == pytest.approx(
        7500, rel=0.05
    )


def test_a_sheet_that_was_left_out_stays_a_doubt(run):
    shutil.copytree(PUMPS, "study")
    run("risk", "convert", "study/model.yaml", "--out", "study/model.xlsx")
    Path("study/model.yaml").unlink()
    shutil.copy("study/model.xlsx", "whole.xlsx")
    book = openpyxl.load_workbook("whole.xlsx")
    book.create_sheet("Comon causes").append(["Group", "Members"])
    book.save("study/model.xlsx")
    closed_study(run, "", folder=Path("study").resolve())
    [doubt] = doubts(shown(run), "left_out")
    assert doubt["serious"]
    assert doubt["text"].startswith("model.xlsx, Comon causes!A1")
    run("study", "workbook", "s", "--out", "downloaded.xlsx")
    run("study", "update", "s", "downloaded.xlsx")
    assert doubts(shown(run), "left_out") == [doubt]
    shutil.copy("whole.xlsx", "study/model.xlsx")
    run("study", "update", "s", "study")
    assert not doubts(shown(run), "left_out")


@pytest.mark.parametrize("percentiles", [[10, 90], [5, 25, 75, 95]])
def test_percentiles_with_no_median_reach_the_report(run, percentiles):
    Path("study").mkdir()
    Path("study/model.yaml").write_text(
        "format: 1\nparameters: {x: {value: 1, source: expert}}\nmetrics: {y: {formula: x}}\n"
    )
    question = {
        "text": "How deep is it?",
        "kind": "quantiles",
        "unit": "m",
        "percentiles": percentiles,
        "feeds": "x",
    }
    content = {"format": 1, "title": "Depth", "tiers": {"t": {"title": "T", "questions": {"x": question}}}}
    Path("study/questionnaire.yaml").write_text(json.dumps(content))
    stated = stats.norm(100, 10).ppf(np.array(percentiles) / 100)
    lines = [",".join(["expert", *(f"t.x:q{each:02}" for each in percentiles)])]
    lines += [",".join([name, *map(str, stated)]) for name in "ABCDEF"]
    Path("study/answers.csv").write_text("\n".join(lines))
    closed_study(run, "", folder=Path("study"))
    assert overall(shown(run)) == pytest.approx([83.55, 116.45], rel=0.01)
    report = report_text(run)
    assert "y is 100, and very likely between" in report
    assert "The mean of the pool is 100" in report


def test_the_report_gives_cookes_scores_with_no_names(run):
    closed_study(run, "one-seed-answered")
    scored = [each for each in run("score", "s", "--json").json["experts"] if each["calibration"] is not None]
    report = report_text(run)
    assert (
        f"{100 * max(each['weight'] for each in scored):.1f} %"
        in report.partition("Cooke's classical model")[2]
    )
    assert not any(each["expert"] in report for each in scored)


@pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")
def test_open_psa_gets_a_histogram_for_percentiles(run):
    given = parse_distribution("percentiles(p0.01=1e-4, p50=0.01, p99.99=1)")
    lognormal = stats.lognorm(np.log(100) / stats.norm.ppf(0.9999), scale=0.01)
    Path("model.yaml").write_text(
        "format: 1\nfault_trees: {pump: {top: {or: [a, b]}, nodes: {a: 0.1, b: 0}}}\n"
    )
    risk.write_node_table([risk.NodeValue("pump.a", "pump", lognormal.mean(), "", given)], "nodes.csv")
    convert = ("risk", "convert", "model.yaml", "--values", "nodes.csv", "--out", "model.xml", "--json")
    assert run(*convert, "--method", "overall", code=1).json["code"] == "unsupported"
    assert run(*convert, "--method", "spread").json["notes"] == []
    options = [
        "--probability",
        "true",
        "--uncertainty",
        "true",
        "--num-trials",
        "50000",
        "--num-quantiles",
        "20",
    ]
    found = ElementTree.fromstring(subprocess.check_output(["scram", "model.xml", *options]))
    assert float(found.find(".//sum-of-products").get("probability")) == pytest.approx(
        lognormal.mean(), rel=1e-4
    )
    ends = [float(found.find(f".//quantile[@number='{each}']").get("upper-bound")) for each in (10, 19)]
    assert ends == pytest.approx(lognormal.ppf([0.5, 0.95]), rel=0.06)
