"""Frames and Series give what the same arrays give, and labels are matched or refused. The answers are simulated."""

import pickle
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest

from elicit import Code, ElicitError, stats

ARRAY = np.array([[2, 20, 60], [5, 30, 50], [5, 25, 70], [10, 40, 60], [2, 20, np.nan], [95, 30, 80]]) / 100
FRAME = pd.DataFrame(ARRAY, list("fbdcae"), ["pump", "alarm", "gate"])
WEIGHTS = pd.Series([1.0, 2, 3, 4, 5, 9], FRAME.index)
SHUFFLED = WEIGHTS.sort_index()
QUANTILES = np.array([[[1, 4, 9], [10, 30, 80], [2, 5, 8]], [[7, 8, 9], [60, 70, 80], [6, 7, 9]]])
LEVELS = [0.05, 0.5, 0.95]


@pytest.mark.parametrize(
    "frame",
    [FRAME, FRAME.astype("Float64"), FRAME.astype("category"), FRAME.astype("Float64").astype(object)],
    ids=["float", "nullable", "category", "object"],
)
def test_a_frame_gives_what_its_array_gives(frame):
    assert stats.krippendorff_alpha(frame) == stats.krippendorff_alpha(ARRAY)
    assert stats.find_flags(frame, 100) == stats.find_flags(ARRAY, 100)
    assert asdict(stats.kendall_w(frame)) == asdict(stats.kendall_w(ARRAY))
    assert stats.pool(frame).tolist() == stats.pool(ARRAY).tolist()
    for column in (frame["gate"], frame["gate"].array, list(frame["gate"])):
        assert stats.summarise(column) == stats.summarise(ARRAY[:, 2])
        assert stats.fit_answers(column) == stats.fit_answers(ARRAY[:, 2])
    assert type(stats.pool(frame)) is np.ndarray  # as release 0.1.0 gave it


@pytest.mark.parametrize(
    "call",
    [
        lambda answers, weights: stats.pool(answers, "weighted", weights=weights).tolist(),
        lambda answers, weights: stats.summarise(column(answers), weights),
        lambda answers, weights: stats.fit_answers(column(answers), weights=weights),
        lambda answers, weights: stats.fit_quantity(column(answers), weights=weights),
        lambda answers, weights: stats.pool_estimates(
            answers / 2, answers, answers, "weighted", weights=weights
        ).low.tolist(),
        lambda answers, weights: stats.pool_shares(
            like(answers, [[each, 1 - each] for each in ARRAY[:, 0]]), "weighted", weights=weights
        ).shares.tolist(),
        lambda answers, weights: stats.pool_quantiles(
            LEVELS, like(answers, ARRAY[:, :1] * [1, 2, 5]), weights=weights
        ).tolist(),
    ],
)
def test_weights_are_matched_by_label_or_refused(call):
    expected = call(ARRAY, WEIGHTS.to_numpy())
    assert call(FRAME, SHUFFLED) == call(FRAME, SHUFFLED.to_dict()) == expected
    assert call(ARRAY, WEIGHTS.reset_index(drop=True)) == call(FRAME, WEIGHTS.tolist()) == expected
    assert call(ARRAY, WEIGHTS) == call(FRAME, WEIGHTS.reset_index(drop=True)) == expected
    for answers, weights, code in (
        (FRAME, SHUFFLED.rename({"a": "z"}), Code.MISSING),
        (FRAME, SHUFFLED.rename({"a": "b"}), Code.DUPLICATE),
    ):
        with pytest.raises(ElicitError) as refusal:
            call(answers, weights)
        assert refusal.value.code is code


def column(answers):
    return like(answers, ARRAY[:, 2])


def like(answers, values):
    if not isinstance(answers, pd.DataFrame):
        return np.array(values)
    return (pd.Series if np.ndim(values) == 1 else pd.DataFrame)(values, answers.index)


def test_whatever_else_has_labels_is_matched_too():
    turned = FRAME.iloc[::-1, ::-1]
    by_answer = stats.pool(FRAME, "weighted", weights=turned.fillna(0))
    assert by_answer.tolist() == stats.pool(ARRAY, "weighted", weights=np.nan_to_num(ARRAY)).tolist()
    estimates = stats.pool_estimates(turned / 2, FRAME, turned).to_frame()
    assert estimates["low"].to_dict() == pytest.approx((FRAME.mean() / 2).to_dict())
    sizes = pd.Series({"gate": 100, "alarm": 100, "pump": 1000})
    assert stats.find_flags(FRAME, sizes) == stats.find_flags(ARRAY, [1000, 100, 100])
    outcomes = pd.Series({"gate": 1, "alarm": pd.NA, "pump": 0}, dtype="Int64")
    assert stats.brier_score(FRAME, outcomes)[0] == pytest.approx((0.02**2 + 0.4**2) / 2)
    assert stats.brier_score(FRAME.loc["f"], outcomes) == pytest.approx((0.02**2 + 0.4**2) / 2)
    fits = pd.Series({name: stats.fit_answers(FRAME[name]).spread for name in ("alarm", "gate")})
    assert stats.linear_pool(fits, pd.Series({"gate": 3, "alarm": 1})).weights == (0.25, 0.75)
    assert stats.summarise(FRAME["gate"].dropna(), SHUFFLED) == stats.summarise(ARRAY[:, 2], WEIGHTS.tolist())


@pytest.mark.parametrize(
    "answers",
    [
        FRAME.reset_index(),
        FRAME.assign(expert=range(6)),
        FRAME.assign(day=pd.Timestamp("2026-01-01")),
        [FRAME.loc["a"], FRAME.loc["b"][::-1]],
    ],
)
def test_what_is_no_table_of_answers_is_refused(answers):
    with pytest.raises(ElicitError, match=r"column|labels"):
        stats.krippendorff_alpha(answers)


@pytest.mark.parametrize("stacked", [False, True])
def test_the_classical_model_keeps_labels(stacked):
    columns = pd.MultiIndex.from_product([["z", "y", "x"], ["q05", "q50", "q95"]])
    frame = pd.DataFrame(QUANTILES.reshape(2, 9), ["Bo", "Ada"], columns)
    frame = frame.stack(0) if stacked else frame
    found = stats.classical_model(stats.Assessments(LEVELS, frame, pd.Series({"y": 25, "z": 5})))
    plain = stats.classical_model(stats.Assessments(LEVELS, QUANTILES, [5, 25, np.nan]))
    assert found.experts == plain.experts
    assert found.to_frame()["global_alpha0"].round(2).to_dict() == {"Bo": 0.9, "Ada": 0.1}
    assert found.pools["equal"].to_frame().loc["y", 0.5] == plain.pools["equal"].quantiles[1, 1]
    with pytest.raises(ElicitError, match='"w"'):
        stats.classical_model(stats.Assessments(LEVELS, frame, pd.Series({"w": 25, "z": 5})))


def test_results_become_frames():
    flags = pickle.loads(pickle.dumps(stats.find_flags(FRAME, 100))).to_frame()
    assert flags[["expert", "question", "kind"]].to_numpy().tolist() == [["e", "pump", "outlier"]]
    assert stats.find_flags(ARRAY, 100).to_frame().loc[0, "expert"] == 5
    assert list(stats.find_flags(FRAME[:2], 100).to_frame()) == list(flags)
    ranks = FRAME.dropna().rank(axis=1).mean()
    assert stats.kendall_w(FRAME).to_frame()["mean_rank"].to_dict() == pytest.approx(ranks.to_dict())
    assert stats.summarise([3]).to_frame()["sd"].dtype == float
    assert stats.krippendorff_alpha(FRAME).to_frame().loc[0, "experts"] == 6
    fits = stats.fit_answers(FRAME["alarm"])
    assert fits.to_frame().loc["beta", "aic"] in [each.aic for each in fits.ranked]
    fitted = stats.fit_quantiles(LEVELS, pd.Series([1, 4, 9]))
    assert fitted.to_frame()["squared_error"].iloc[0] == fitted.ranked[0].squared_error
    assert fitted.ranked[0].to_frame()["stated"].tolist() == [1, 4, 9]
    shares = stats.normalise_shares(pd.Series({"small": 0.6, "large": 0.2})).to_frame()
    assert shares["share"].to_dict() == pytest.approx({"small": 0.75, "large": 0.25})
    assert stats.normalise_shares(FRAME).to_frame().loc["f", "pump"] == pytest.approx(2 / 82)
