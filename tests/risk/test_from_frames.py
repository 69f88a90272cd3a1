"""A Series gives what a dict gives, and a frame what a node table gives."""

import pandas as pd
import pytest

from elicit import Code, ElicitError, risk

VALUES = {"pump.power_cut": 0.5, "pump.breakdown": 0.02}
SERIES = pd.Series(VALUES)


@pytest.fixture(scope="module")
def model():
    return risk.load_model("starter")


def simulate(model, values):
    return risk.simulate(model, values, trials=50)


def correlate(model, values):
    return repr(risk.rank_correlations(model, values, trials=50))


def importance(model, values):
    return repr(risk.importance(model, values))


def with_settings(model, values):
    return risk.cut_sets(model, settings=values), risk.simulate(model, trials=50, settings=values)


def cases(model, values):
    return risk.evaluate_cases(model, [risk.Case("one", {})], values)


ON_NUMBERS = [
    risk.evaluate,
    risk.sensitivity,
    risk.risk_profile,
    risk.cut_sets,
    importance,
    with_settings,
    cases,
]


@pytest.mark.parametrize("call", [*ON_NUMBERS, simulate, correlate])
def test_a_series_is_a_mapping(model, call):
    expected = call(model, VALUES)
    assert expected != call(model, {})
    for series in (SERIES, SERIES.astype("Float64"), SERIES.astype("category"), SERIES.astype(object)):
        assert call(model, series) == expected
    assert call(model, SERIES[:0]) == call(model, {})


@pytest.mark.parametrize("call", ON_NUMBERS)
def test_a_frame_is_a_node_table(model, call):
    frame = SERIES.to_frame("probability")
    assert call(model, frame) == call(model, frame.reset_index(names="node")) == call(model, VALUES)


def test_a_node_table_keeps_its_distributions_in_a_frame(model, tmp_path):
    frame = risk.node_table(model).to_frame().set_index("node")
    frame["distribution"] = pd.Series({"pump.power_cut": "beta(alpha=2, beta=2)"})
    frame.loc["pump.power_cut", "probability"] = 0.5
    risk.write_node_table(frame, tmp_path / "nodes.csv")
    rows = risk.read_node_table(tmp_path / "nodes.csv")
    assert next(row for row in rows if row.node == "pump.power_cut").distribution.mean() == 0.5
    runs = [risk.simulate(model, each, method="spread", trials=50) for each in (frame, rows, None)]
    assert runs[0] == runs[1] != runs[2]
    for name, values in (("frame", frame), ("rows", rows), ("series", SERIES), ("dict", VALUES)):
        risk.write_open_psa(model, tmp_path / f"{name}.xml", values)
    assert (tmp_path / "frame.xml").read_bytes() == (tmp_path / "rows.xml").read_bytes()
    assert (tmp_path / "series.xml").read_bytes() == (tmp_path / "dict.xml").read_bytes()
    risk.update_open_psa(tmp_path / "dict.xml", tmp_path / "new.xml", pd.Series({"pump-power_cut": 0.25}))
    assert risk.load_model(tmp_path / "new.xml").nodes["pump-power_cut"].probability == 0.25


@pytest.mark.parametrize(
    ("values", "code"),
    [
        (pd.Series([0.1, 0.2], ["pump.power_cut"] * 2), Code.DUPLICATE),
        (pd.Series({"pump.power_cut": pd.NA}, dtype="Float64"), Code.MISSING),
        (pd.Series([0.1]), Code.UNKNOWN_NAME),
        (pd.Series({"pump.power_cut": "often"}), Code.WRONG_TYPE),
        (SERIES * 100, Code.OUT_OF_RANGE),
        (SERIES.to_frame("value"), Code.NO_HEADER),
        (pd.DataFrame({"node": ["pump.power_cut"], "probability": [None]}), Code.WRONG_TYPE),
    ],
)
def test_bad_values_are_refused(model, values, code):
    for call in (risk.evaluate, simulate):
        with pytest.raises(ElicitError) as refusal:
            call(model, values)
        assert refusal.value.code is code


def test_many_sets_of_values_keep_their_labels(model):
    frame = pd.DataFrame({"pump.power_cut": [0.5, 1], "pump.breakdown": [0.02, 0]}, ["town", "island"])
    expected = {name: risk.evaluate(model, row).top_events["pump"] for name, row in frame.iterrows()}
    apart = {"pump.power_cut": frame["pump.power_cut"], "pump.breakdown": frame["pump.breakdown"][::-1]}
    for values in (frame, frame.convert_dtypes(), apart):
        assert risk.evaluate_arrays(model, values).to_frame()["pump"].to_dict() == pytest.approx(expected)
    for values in (frame.where(frame > 0), apart | {"pump.breakdown": pd.Series([0.1, 0.2])}):
        with pytest.raises(ElicitError, match=r"pump\.breakdown"):
            risk.evaluate_arrays(model, values)
    found = risk.evaluate_cases(model, frame.assign(count=[3, None])).to_frame()
    assert found["count"].to_dict() == {"town": 3, "island": 1}
    assert found.loc["town"].drop("count").to_dict() == risk.evaluate(model, VALUES).metrics


def test_results_become_frames(model):
    result = risk.evaluate(model)
    assert result.to_frame()["value"].to_dict() == result.metrics | result.top_events | result.sequences
    run = simulate(model, None)
    assert run.to_frame().loc["pump", "p95"] == run.top_events["pump"].p95
    first = risk.importance(model)[0]
    assert risk.importance(model).to_frame().loc[first.node, "birnbaum"] == first.birnbaum
    effects = risk.sensitivity(model)
    assert effects.to_frame().query("group == 'nodes'")["change"].tolist() == [
        e.change for e in effects.nodes
    ]
    correlations = risk.rank_correlations(model, trials=50)
    assert correlations.to_frame().loc["pump.breakdown", "correlation"] == correlations["pump.breakdown"]
    found = risk.cut_sets(model)
    listed = found.top_events["pump"].to_frame()
    assert found.to_frame().query("name == 'pump'")["events"].tolist() == listed["events"].tolist()
    assert listed["events"].tolist() == [each.events for each in found.top_events["pump"].cut_sets]


def test_a_profile_becomes_frames():
    model = risk.load_model("safedor-ropax")
    profile = risk.risk_profile(model)
    name = next(iter(next(iter(profile.by_sequence.values())).metrics))
    for table in ("by_sequence", "by_event_tree"):
        assert profile.to_frame(table)[name].sum() == pytest.approx(risk.evaluate(model).metrics[name])
    assert profile.to_frame("fn_curve")["frequency"].tolist() == [each.frequency for each in profile.fn_curve]
    assert len(profile.to_frame("individual_risk")) == len(profile.individual_risk) > 0
    assert profile.to_frame("power_means")["mean"].to_dict() == profile.power_means
    with pytest.raises(ElicitError, match="fn_curve"):
        profile.to_frame("fn")
    with pytest.raises(ElicitError, match='no table "frequency_unit"'):
        profile.to_frame("frequency_unit")


def test_options_become_frames():
    model = risk.load_model("safedor-ropax")
    values = risk.node_table(model).to_frame().set_index("node")["probability"]
    found = risk.compare(model, values)
    assert found.to_frame()["gcaf"].dropna().tolist() == [
        each.gcaf for option in found.options.values() for each in option.appraisals if each.gcaf == each.gcaf
    ]
    assert set(found.to_frame()["option"]) == set(model.options)
    run = risk.simulate_options(model, values[:1], trials=50)
    assert run.to_frame().set_index("option")["reduction_p50"].to_dict() == {
        name: each.reduction.p50 for name, each in run.options.items()
    }
