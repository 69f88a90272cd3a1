"""A facilitator builds a study from nothing and gets its safety level, with no terminal and no YAML."""

import pytest

from elicit.analysis.levels.quantify import QUICK
from elicit.workflow import accounts
from elicit.workflow.core.access import Role
from elicit.workflow.results import quantify
from tests.browser import hydrogen
from tests.browser.driving import PASSWORD, see, sign_in


def test_the_hydrogen_study_from_nothing(caller, url, visitor, tmp_path):
    accounts.add_user(caller, "fay", Role.FACILITATOR, PASSWORD)
    sign_in(fay := visitor(permissions=hydrogen.CLIPBOARD), url, "fay")
    hydrogen.build_in_the_editor(fay)
    hydrogen.run_a_round(fay, hydrogen.DRAFTED, tmp_path)
    see(fay, "0.00305")  # the page shows three digits
    [level] = quantify.current(caller, "hydrogen", run=QUICK).levels
    assert level.value == pytest.approx(0.003052, rel=1e-12)
