import math

import pytest

from elicit import risk
from elicit.bundled import data_folder
from elicit.errors import ElicitError, InputError
from tests.risk.models import RandomModel, one_tree, plant
from tests.suite import scaled

APPRAISAL = """\
appraisal: {metric: PLL, years: 2, discount_rate: 0.25, benefits: loss, limit: 1e6}
costs:
  kit: {initial: 100, annual: 10, periodic: 50, years: [2], exchange_rate: 2}
"""


def with_option(changes):
    return risk.compare(plant(extra=f"{APPRAISAL}options:\n  fix: {{{changes}, costs: kit}}\n")).options[
        "fix"
    ]


def metrics(values=None):
    return risk.evaluate(plant(), values).metrics


def test_scaling_takes_every_context_at_once():
    result = risk.sensitivity(plant(), {"alarm.sensor@day": 0.5})
    effects = {effect.kind: effect for effect in (*result.nodes, *result.parameters)}
    assert effects["alarm.sensor"].value == pytest.approx(
        metrics({"alarm.sensor@day": 0.45, "alarm.sensor@night": 0.09})["PLL"]
    )
    assert effects["rate"].change == pytest.approx(-0.1)
    changes = [abs(effect.change) for effect in result.nodes]
    assert changes == sorted(changes, reverse=True)


def test_scaling_a_parameter_moves_the_nodes_that_follow_it():
    model = one_tree({"top": {"and": ["a", "b", "c"]}}, {"a": "q", "b": "q", "c": 0.9}, parameters={"q": 0.2})
    result = risk.sensitivity(model, factor=2)
    assert [effect.change for effect in result.parameters] == pytest.approx([3])
    assert [effect.change for effect in result.nodes] == pytest.approx([1, 1, math.nan], nan_ok=True)


def test_importance_equals_enumeration():
    for seed in range(scaled(20)):
        case = RandomModel(seed)
        output = case.model.sequences[-1]
        base = case.enumerated()[output]
        for found in risk.importance(case.model, output=output):
            if found.node in case.free:
                never, always = (case.enumerated({found.node: state})[output] for state in (0, 1))
                assert found.birnbaum == pytest.approx(always - never, abs=1e-12)
                if base > 1e-9 and never > 1e-9:
                    assert (found.achievement_worth, found.reduction_worth) == pytest.approx(
                        (always / base, base / never)
                    )


def test_a_branch_that_cannot_be_certain_has_a_slope_but_no_achievement_worth():
    [fast] = [each for each in risk.importance(plant()) if each.node.endswith("fast")]
    assert math.isnan(fast.achievement_worth)
    assert fast.birnbaum == pytest.approx((metrics({fast.node: 0.4})["PLL"] - metrics()["PLL"]) / 0.1)


def test_an_output_must_be_named_when_there_is_a_choice():
    with pytest.raises(ElicitError, match="name the output"):
        risk.importance(one_tree({"x": {"or": "a"}, "y": {"not": "a"}}, {"a": 0.1}))


def test_each_breakdown_adds_up_to_the_whole():
    profile = risk.risk_profile(plant())
    for split in (profile.by_event_tree, profile.by_context, profile.by_scenario, profile.by_sequence):
        assert sum(part.frequency for part in split.values()) == pytest.approx(0.02)
        assert {
            name: sum(part.metrics[name] for part in split.values()) for name in metrics()
        } == pytest.approx(metrics())
    assert profile.by_context["day"].metrics["PLL"] == pytest.approx(0.01 * 0.069 * 1.3)


def test_the_regions_of_an_fn_curve():
    model = plant(
        extra="societal_risk: {fatalities: deaths, intolerable: 1e-3, negligible: 1e-4, slope: -2}\n"
    )
    curve = risk.risk_profile(model).fn_curve
    assert [(point.fatalities, point.region) for point in curve] == [
        (0.2, None),  # a fifth of a death is a mean
        (1, "alarp"),
        (2, "alarp"),
        (10, "intolerable"),
    ]
    assert (curve[-1].frequency, curve[-1].intolerable) == pytest.approx((0.01 * 0.069 * 0.1, 1e-5))


@pytest.mark.parametrize(
    ("changes", "values"),
    [
        ("set: {alarm.sensor: 0.01}", {"alarm.sensor@day": 0.01, "alarm.sensor@night": 0.01}),
        ("set: {pump.motor: rate * 2}, scale: {pump.motor: 0.5}", {"pump.motor": 0.02}),
        (
            "branches: {leak.missed.flooded.slow: 0.8}",
            {"leak.missed.flooded.slow": 0.8, "leak.missed.flooded.fast": 0.15},
        ),
        (
            "branches: {leak.missed.flooded.sudden: 0.55}",
            {"leak.missed.flooded.slow": 0.3, "leak.missed.flooded.fast": 0.15},
        ),
        ("frequency: {leak: 0.5}", {"rate": 0.01}),
        ("frequency: {leak.missed: 0.5, leak.noticed: 0.5, leak@day: 0.5, leak@night: 0.5}", {"rate": 0.005}),
    ],
)
def test_an_option_equals_its_changes_made_directly(changes, values):
    assert with_option(changes).results == pytest.approx(metrics(values))


def test_costs_of_averting_a_fatality():
    option = with_option("scale: {rate: 0.5}")
    [cost] = option.appraisals
    npv, benefit, averted = 2 * (100 + 10 * 1.44 + 50 * 0.64), 1.44 * metrics()["loss"] / 2, metrics()["PLL"]
    assert (option.averted, cost.npv, cost.gcaf, cost.ncaf) == pytest.approx(
        (averted, npv, npv / averted, (npv - benefit) / averted)
    )
    assert cost.effective is True


def test_an_option_that_adds_risk_is_not_cost_effective():
    [cost] = with_option("scale: {rate: 2}").appraisals
    assert math.isnan(cost.gcaf)
    assert cost.effective is False


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ("set: {pump.moter: 0}", "Did you mean"),
        ("scale: {pump.motor: 10}", "from 0 to 1"),
        ("set: {leak.missed.flooded.slow: 0.9}", "sum to 1.2"),
        ("branches: {leak.missed: 0.5}", "not a branch with a probability"),
        ("branches: {leak.missed.flooded.slow: 1.5}", "cannot make up"),
        ("frequency: {leek: 0.5}", "Did you mean"),
        ("frequency: {leak: -1}", "0 or more"),
    ],
)
def test_a_bad_option_is_refused_with_its_line(changes, message):
    with pytest.raises(InputError, match=rf"(?s)plant.yaml:50: .*{message}"):
        with_option(changes)


def test_a_table_of_cases(tmp_path):
    (path := tmp_path / "fleet.csv").write_text(
        "Case,Staff@day,staff,rate,count\nsmall,,1,,3\nlarge,50,20,0.1,\n"
    )
    result = risk.evaluate_cases(plant(), risk.read_cases(plant(), path))
    small, large = (
        metrics({"staff@day": 1, "staff@night": 1}),
        metrics({"staff@day": 50, "staff@night": 20, "rate": 0.1}),
    )
    assert result.cases == {"small": small, "large": large}
    total = 3 * small["PLL"] + large["PLL"]
    assert (result.totals["PLL"], result.means["PLL"]) == pytest.approx((total, total / 4))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("case,rat\na,1", 'csv:1: .* Did you mean "rate"'),
        ("case,pump.motor\na,0.1\nb,7", 'csv:3: Case "b": .* from 0 to 1'),
        ("case,rate\na,1\na,2", "name of its own"),
        ("case,count\na,-1", "count is -1"),
        ("case;rate;staff\na;0,5;1.200", "thousands or as a decimal"),
        ("case,count\na,1\nTotal,1", "would count twice"),
    ],
)
def test_a_bad_case_is_refused_with_its_line(tmp_path, content, message):
    (path := tmp_path / "fleet.csv").write_text(content)
    with pytest.raises(InputError, match=message):
        risk.evaluate_cases(plant(), risk.read_cases(plant(), path))


def test_the_bundled_cases():
    model = risk.load_model("fire-zone")
    cases = risk.read_cases(model, data_folder("questionnaires", "fire-zone", "cases.csv"))
    assert risk.evaluate_cases(model, cases).cases["as_modelled"] == risk.evaluate(model).metrics
