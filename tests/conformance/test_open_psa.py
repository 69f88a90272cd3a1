"""The Aralia fault trees and small Open-PSA models, with results from their publishers and from SCRAM."""

import csv
from collections import defaultdict

import pytest

from elicit import risk

MEASURES = {"birnbaum": "birnbaum", "raw": "achievement_worth", "rrw": "reduction_worth"}


def expectation(model, row):
    target, quantity, value = row["target"], row["quantity"], float(row["value"])
    if quantity == "probability":
        result = risk.evaluate(model)
        return (result.top_events | result.sequences)[target], pytest.approx(value, rel=1e-5, abs=0)
    if quantity in MEASURES:
        [found] = [each for each in risk.importance(model, output=target) if each.node == row["event"]]
        return getattr(found, MEASURES[quantity]), pytest.approx(value, rel=1e-5, abs=0)
    summary = risk.simulate(model, trials=1_000_000, seed=1).top_events[target]
    return {"mean": summary.mean, "standard_deviation": summary.sd}[quantity], pytest.approx(value, rel=0.005)


@pytest.mark.parametrize(
    ("folder", "files"), [("small", 6), pytest.param("aralia", 11, marks=pytest.mark.slow)]
)
def test_every_expected_value(reference, folder, files):
    by_file = defaultdict(list)
    with (reference / "open_psa" / "expected.csv").open(encoding="utf-8") as stream:
        for row in csv.DictReader(stream):
            if row["file"].startswith(folder):
                by_file[row["file"]].append(row)
    assert len(by_file) == files
    for file, rows in by_file.items():
        model = risk.load_model(reference / "open_psa" / file)
        for row in rows:
            found, expected = expectation(model, row)
            assert found == expected, row


def test_an_imported_model_survives_as_text(reference):
    for path in [
        *(reference / "open_psa" / "small").glob("*.xml"),
        reference / "open_psa/aralia/baobab1.xml",
    ]:
        model = risk.load_model(path)
        again = risk.parse_model(model.text())
        assert risk.evaluate(again) == risk.evaluate(model)
        assert again.nodes == model.nodes


@pytest.mark.parametrize(
    ("tree", "count", "up_to_order_4"),
    [
        ("baobab1", 46_188, 72),
        ("baobab2", 4_805, 395),
        ("chinese", 392, 36),
        pytest.param("das9601", 4_259, 446, marks=pytest.mark.slow),
        ("elf9601", 151_348, 2_642),
        ("isp9604", 746_574, 229_045),
        ("isp9605", 5_630, 101),
        ("jbd9601", 14_007, 8_001),
    ],
)
def test_the_numbers_of_cut_sets_that_scram_gives(reference, tree, count, up_to_order_4):
    model = risk.load_model(reference / "open_psa" / "aralia" / f"{tree}.xml")
    found = [risk.cut_sets(model, order=order).top_events["r1"].count for order in (None, 4)]
    assert found == [count, up_to_order_4]
