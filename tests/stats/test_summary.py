import statistics

import numpy as np
import pytest

from elicit import ElicitError
from elicit.stats import Summary, summarise


@pytest.mark.parametrize("size", [2, 3, 4, 9, 16])
def test_equals_the_standard_library(size):
    values = np.random.default_rng(size).normal(-40, 300, size).tolist()
    summary = summarise([np.nan, *values])
    assert summary.n == size
    assert [summary.q1, summary.median, summary.q3] == pytest.approx(
        statistics.quantiles(values, method="inclusive")
    )
    assert (summary.mean, summary.sd) == pytest.approx((statistics.mean(values), statistics.stdev(values)))
    assert (summary.minimum, summary.maximum) == (min(values), max(values))


@pytest.mark.parametrize(("n", "grade"), [(4, "insufficient"), (5, "caution"), (8, "caution"), (9, "sound")])
def test_grade(n, grade):
    assert summarise([0.1] * n + [np.nan] * 9).grade == grade


def test_what_is_undefined_is_none():
    assert summarise([np.nan]) == summarise([]) == Summary(0, *[None] * 7, "insufficient")
    assert summarise([0]) == Summary(1, 0, 0, None, 0, 0, 0, 0, "insufficient")


def test_identical_answers_have_no_float_noise():
    summary = summarise([0.1] * 3)
    assert (summary.mean, summary.sd) == (0.1, 0)


@pytest.mark.parametrize(
    ("values", "cause"), [(["many"], "must be numbers"), ([np.inf], "infinite"), ([[1, 2]], "flat list")]
)
def test_refusals(values, cause):
    with pytest.raises(ElicitError, match=cause):
        summarise(values)
