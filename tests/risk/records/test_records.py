"""Records in a model file, in the bundled models and in the terminal."""

import csv
from pathlib import Path

import pytest
from scipy import stats

from elicit import risk
from elicit.errors import Code, InputError
from tests.cases import CASES
from tests.risk.records.calibration import SITE

PUMP_ROOM = CASES / "records" / "model.yaml"


def cold_store_with(record):
    return risk.parse_model(f"extends: cold-store\nrecords:\n  new: {{{record}}}")


@pytest.mark.parametrize(
    ("record", "code"),
    [
        ("of: isolation@day, events: 5, cases: 4", Code.OUT_OF_RANGE),
        ("of: isolation@day, events: 0, cases: 0", Code.OUT_OF_RANGE),
        ("of: isolation@day, events: -1, cases: 4", Code.OUT_OF_RANGE),
        ("of: isolation@day, value: 5", Code.OUT_OF_RANGE),
        ("of: isolation@day, events: 1, cases: 4, weight: 2, reason: Why", Code.OUT_OF_RANGE),
        ("of: isolation@day, events: 1, exposure: 4", Code.WRONG_TYPE),
        ("of: leak.hole, events: 1, exposure: 4", Code.WRONG_TYPE),
        ("of: leaks, events: 1, cases: 4", Code.WRONG_TYPE),
        ("of: days_closed, events: 1, exposure: 4", Code.WRONG_TYPE),
        ("of: PLL, value: 0.1", Code.WRONG_TYPE),
        ("of: isolatoin@day, events: 1, cases: 4", Code.UNKNOWN_NAME),
        ("of: isolation@dusk, events: 1, cases: 4", Code.UNKNOWN_NAME),
        ("of: isolation, events: 1, cases: 4", Code.AMBIGUOUS),
        ("of: leaks, events: 1", Code.MISSING),
        ("of: leaks", Code.MISSING),
        ("of: leaks, events: 1, exposure: 4, weight: 1", Code.MISSING),
        ("of: leaks, events: 1, exposure: 4, cases: 4", Code.CONFLICT),
        ("of: leaks, value: 1, weight: 1, reason: Why", Code.CONFLICT),
    ],
)
def test_a_bad_record_is_refused_at_its_line(record, code):
    with pytest.raises(InputError) as refusal:
        cold_store_with(record)
    assert [(each.place, each.code) for each in refusal.value.faults] == [("model.yaml:3", code)]


def test_a_record_changes_no_result():
    without = risk.parse_model("extends: cold-store\nrecords: null")
    model = cold_store_with("of: isolation.automatic@day, events: 9, cases: 9, weight: 1, reason: Why")
    assert not without.records
    assert risk.evaluate(model).metrics == risk.evaluate(without).metrics
    assert risk.simulate(model, method="overall", trials=100) == risk.simulate(
        without, method="overall", trials=100
    )


def test_a_sequence_counts_in_initiating_events_or_in_an_exposure():
    of = "of: leak.seepage@day, events: 3"
    model = risk.parse_model(
        f"""
        extends: cold-store
        confidence: {{expert: none, design: none}}
        records:
          four: {{{of}, cases: 4}}
          five: {{{of}, cases: 5}}
          nine: {{{of}, cases: 9}}
          log: {{{of}, exposure: 1e1}}
        """
    )
    *_, four, five, nine, log = risk.check_records(model, trials=10, update=False).records
    assert [each.grade for each in (four, five, nine, log)] == ["disregard", "caution", "usable", None]
    assert (nine.p_low, nine.conflict) == (pytest.approx(stats.binom.cdf(3, 9, 0.8)), True)
    assert log.p_high == pytest.approx(stats.poisson.sf(2, 10 * 0.25 * 0.6 * 0.8))
    assert ("leaks" in nine.inputs, "leaks" in log.inputs) == (False, True)
    assert (nine.observed_p05, nine.observed_p95) == pytest.approx(stats.binomtest(3, 9).proportion_ci(0.9))
    assert stats.poisson.cdf([2, 3], [10 * log.observed_p05, 10 * log.observed_p95]) == pytest.approx(
        [0.95, 0.05]
    )


def test_cases_of_a_last_branch_are_about_that_branch_and_a_note_says_so():
    model = risk.parse_model(f"{SITE}records: {{log: {{of: leak.spreads.yard, events: 3, cases: 9}}}}")
    check = risk.check_records(model, trials=10)
    assert (check.records[0].expected, len(check.notes)) == (0.3, 1)


def test_the_ropax_gives_the_recomputed_tails_and_levels():
    check = risk.check_records(risk.load_model("lashfire-ropax"))
    tails = [tail for each in check.records[:4] for tail in (each.p_low, each.p_high)]
    assert tails == pytest.approx([0.986, 0.034, 1, 0, 0.172, 0.93, 0.183, 0.96], abs=0.005)
    assert tails[3] == pytest.approx(9.5e-7, rel=0.25)
    assert [each.name for each in check.records if each.conflict] == ["first_response"]
    assert (check.updated, check.not_updated) == (None, "")
    model = risk.parse_model(
        "extends: lashfire-ropax\nrecords: {first_response: {weight: 1, reason: To test}}"
    )
    updated = risk.check_records(model, trials=10_000).updated
    assert updated.subjects["first_response"].mean == pytest.approx(0.582, rel=0.02)
    assert updated.metrics["PLL"].mean == pytest.approx(0.0158, rel=0.02)


def test_the_command_updates_and_its_table_is_not_updated_twice(run):
    first = run("risk", "records", PUMP_ROOM, "--trials", 4000, "--out", "updated.csv", "--json").json
    assert first["updated"]["inputs"]["flood.pump"].keys() == {"mean", "p05", "p95"}
    rows = {
        row["node"]: row for row in csv.DictReader(Path("updated.csv").read_text("utf-8-sig").splitlines())
    }
    assert float(rows["leaks"]["probability"]) == first["updated"]["inputs"]["leaks"]["mean"]
    evaluated = run("risk", "evaluate", PUMP_ROOM, "--values", "updated.csv", "--json").json
    assert [each["code"] for each in evaluated["doubts"]] == ["records"]
    second = run("risk", "records", PUMP_ROOM, "--values", "updated.csv", "--trials", 4000, "--json").json
    assert second["updated"] is None
    assert second["not_updated"]
    assert "9 of 20" in run("risk", "records", PUMP_ROOM, "--trials", 4000).out


def test_the_command_without_weights_or_records(run):
    assert "updated" not in run("risk", "records", "lashfire-vehicle-carrier", "--trials", 100, "--json").json
    assert run("risk", "records", "starter", "--json").json["records"] == []
    run("risk", "records", "starter", "--out", "updated.csv", code=1)
    assert not Path("updated.csv").exists()
