import doctest
import re

import numpy as np

from elicit import stats
from elicit.stats.curves import stated_curves
from elicit.stats.mixtures import Pools
from tests.suite import ROOT


def test_the_examples_in_the_manual():
    result = doctest.testfile(str(ROOT / "docs/statistics.md"), False, encoding="utf-8")
    assert result.attempted > 15
    assert not result.failed


def test_the_pooled_values_that_help_to_choose_a_method():
    page = " ".join((ROOT / "docs/choosing.md").read_text(encoding="utf-8").split())
    answers = np.array(re.findall(r" [A-J],(\d+),", page), dtype=float) / 100
    for method in ("mean", "median", "trimmed_mean", "geometric_mean"):
        assert f"the {method.replace('_', ' ')} is {100 * stats.pool(answers, method):.1f}" in page

    quantiles = np.array(re.findall(r"\((\d+), (\d+), (\d+)\)", page), dtype=float)
    pools = Pools(stated_curves(np.array([0.05, 0.5, 0.95]), quantiles, (0, np.inf)))
    median = pools.quantiles(np.array([0.5]), np.ones((1, 3))).item()
    assert f"which is about {pools.curves.means.mean():.0f} hours" in page
    assert f"median is only about {median:.0f}." in page
    assert "gives ({:.1f}, {:.1f}, {:.1f})".format(*quantiles.mean(axis=0)) in page
