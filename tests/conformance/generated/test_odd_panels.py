"""Generated studies whose panels are made odd. Each must still give a result."""

import json
import re

import numpy as np
import pytest

from elicit import risk
from elicit.workflow.results.export import export
from elicit.workflow.results.options import weigh_options
from tests.conformance.generated.running import Running, codes
from tests.conformance.generated.studies import BRANCHES, Input, any_study, sound_study
from tests.suite import scaled

pytestmark = [pytest.mark.slow, pytest.mark.random, pytest.mark.filterwarnings("error::RuntimeWarning")]


def every_answer(change, *, only=lambda item: True):
    def apply(item):
        may = only(item) and item.name not in BRANCHES
        return {
            expert: change(item, expert, np.array(row)) if may else row
            for expert, row in item.answers.items()
        }

    return apply


def may_be_zero(item):
    return not item.logarithmic and item.name != "gap"


ODDITIES = {
    "nobody": lambda item: {},
    "one expert": lambda item: {0: item.answers[0]} if item.answers else {},
    "all zero": every_answer(lambda item, expert, row: 0 * row, only=may_be_zero),
    "all but one zero": every_answer(lambda item, expert, row: row * (expert == 2), only=may_be_zero),
    "all cases": every_answer(lambda item, expert, row: row * 0 + 1, only=lambda item: item.is_chance),
    "all equal": every_answer(lambda item, expert, row: 0 * row + item.value),
    "huge": every_answer(
        lambda item, expert, row: row * 1e9 ** (expert % 2), only=lambda item: not item.is_chance
    ),
    "tiny": every_answer(lambda item, expert, row: row * 1e-30),
}


@pytest.mark.parametrize("seed", range(scaled(len(ODDITIES))))
def test_an_odd_panel_gives_a_result(caller, tmp_path, seed):
    study, oddity = any_study(4000 + seed), list(ODDITIES)[seed % len(ODDITIES)]
    study.excluded, study.adjusted = (), ()
    for item in study.inputs.values():
        item.second_answers, item.agreed = {}, ()
        item.answers = ODDITIES[oddity](item)
    running = Running(caller, tmp_path / "odd", study, seed)
    result = running.result()
    json.dumps(result.plain(), allow_nan=False)
    assert result.levels[0].value >= 0
    ends = [each.levels["PLL"] for each in result.uncertainty if each.method == "overall" and each.levels]
    is_inside = ends and ends[0].p05 < result.levels[0].value < ends[0].p95
    if not is_inside or oddity in ("nobody", "one expert"):
        assert result.doubts, oddity
    assert not any(name in str(each) for each in result.doubts for name in running.experts)
    assert not any(re.search(r"\b(nan|inf)\b", each.text) for each in result.doubts)
    export(caller, result, tmp_path / "nodes.csv")
    model = risk.load_model(running.folder / "model.yaml")
    assert risk.simulate(model, risk.read_node_table(tmp_path / "nodes.csv", model), method="overall").trials
    if study.option:
        assert weigh_options(caller, result).comparison.options[study.option].reductions["PLL"] >= 0


@pytest.mark.parametrize(("lowest", "code"), [(0, "no_interval"), (1, "nonlinear")])
def test_a_division_by_a_drawn_zero_raises_a_doubt(caller, tmp_path, lowest, code):
    """The frequency is 1 over the time between leaks, and these ranges reach 0."""
    study = sound_study(0)
    study.inputs.pop("leaks", None)
    answers = {each: (lowest, 4, 7 + each / 10) for each in range(study.experts)}
    study.inputs["gap"] = Input("gap", 5, "years", shape="range", answers=answers)
    result = Running(caller, tmp_path / "odd", study, 0).result()
    json.dumps(result.plain(), allow_nan=False)
    assert result.levels[0].overall_mean is None
    assert code in codes(result)
