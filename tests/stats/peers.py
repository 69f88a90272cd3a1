"""How far our figures lie from those of other tools. The tests bound these, and a benchmark prints them."""

import numpy as np

from elicit.files.excalibur import read_excalibur
from elicit.stats import (
    Assessments,
    classical_model,
    fit_quantiles,
    kendall_w,
    krippendorff_alpha,
    pool,
    pool_quantiles,
)
from tests.stats.panels import pivot, replicats, rows

DELFT = ("atcep", "fcep", "liander", "erie-carp", "tobacco", "arkansas")


def _statistic(matrix, name):
    if name.startswith("alpha_"):
        return krippendorff_alpha(matrix, name.removeprefix("alpha_")).alpha
    return kendall_w(matrix).w if name == "kendall_w" else kendall_w(matrix).chi_squared


def agreement_errors(reference):
    folder = reference / "panels"
    for row in rows(folder / "agreement/expected.csv"):
        matrix, *_ = pivot(
            rows(folder / "agreement/ratings.csv", example=row["example"]), "rater", "unit", "value"
        )
        yield abs(_statistic(matrix, row["statistic"]) - float(row["computed"]))
    for row in rows(folder / "replicats/expected_agreement.csv"):
        yield abs(_statistic(replicats(reference, row["round"])[0], row["statistic"]) - float(row["value"]))


def pool_errors(reference):
    for round_number in "12":
        best, _, claims = replicats(reference, round_number)
        low, high = (replicats(reference, round_number, column)[0] for column in ("lower_pct", "upper_pct"))
        squares = (best - np.median(best, axis=0)) ** 2
        ours = {
            "ArMean": pool(best),
            "Median": pool(best, "median"),
            "GeoMean": pool(best, "geometric_mean"),
            "LOArMean": pool(best, "log_odds"),
            "IntWAgg": pool(best, "weighted", weights=1 / np.maximum(high - low, np.finfo(float).eps)),
            "OutWAgg": pool(best, "weighted", weights=1 - squares / squares.max(axis=0)),
        }
        for row in rows(reference / "panels/replicats/expected.csv", round=round_number):
            if row["method"] in ours:
                yield abs(ours[row["method"]][claims.index(row["claim"])] - float(row["probability"]))


def distribution_pool_errors(reference):
    columns = [replicats(reference, 2, column) for column in ("lower_pct", "best_pct", "upper_pct")]
    answers, claims = np.stack([column[0] for column in columns], axis=2), columns[0][2]
    for row in rows(reference / "panels/replicats/expected.csv", method="DistribArMean"):
        ours = pool_quantiles([0.05, 0.5, 0.95], answers[:, claims.index(row["claim"])], lower=0, upper=1)
        yield abs(ours[1] - float(row["probability"]))


def delft(reference, name):
    study = read_excalibur(reference / f"panels/delft/{name}.dtt")
    return study, classical_model(study.assessments)


def published_score_errors(reference, name):
    pools = delft(reference, name)[1].pools
    for row in rows(reference / "panels/delft/expected.csv", study=name):
        for figure in ("calibration", "information", "combined"):
            yield abs(getattr(pools[row["pool"]], figure) - float(row[figure]))


def cotopaxi(reference):
    """The experts' ids, the questions' rows and the scores."""
    folder = reference / "panels/cotopaxi"
    questions, records = rows(folder / "questions.csv"), rows(folder / "judgements.csv")
    columns = [pivot(records, "expert", "question", column) for column in ("q05", "q50", "q95")]
    assert columns[0][2] == [row["question"] for row in questions]
    assessments = Assessments(
        [0.05, 0.5, 0.95],
        np.stack([column[0] for column in columns], axis=2),
        [float(row["realisation"] or "nan") for row in questions],
        [row["scale"] == "log" for row in questions],
    )
    return columns[0][1], questions, classical_model(assessments)


def shelf_fit(reference, case, expert, family):
    """Our fit under SHELF's terms: its normal ignores both limits, and its lognormal the upper one."""
    stated = rows(reference / "panels/shelf-fits/judgements.csv", case=case, expert=expert)
    levels, values = ([float(row[key]) for row in stated] for key in ("probability", "value"))
    lower = None if family == "normal" else float(stated[0]["lower"])
    upper = float(stated[0]["upper"]) if family == "beta" else None
    return next(
        fit for fit in fit_quantiles(levels, values, lower, upper).ranked if fit.distribution.family == family
    )


def shelf_squared_errors(reference):
    """Ours and SHELF's, for each of its fits in a family that we share."""
    for row in rows(reference / "panels/shelf-fits/expected.csv"):
        if row["family"] != "gamma":
            yield (
                shelf_fit(reference, row["case"], row["expert"], row["family"]).squared_error,
                float(row["ssq"]),
            )
