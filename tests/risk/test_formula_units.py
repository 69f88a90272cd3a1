"""Formulas that mix units get a note, and sound ones get none."""

import pytest

from elicit import risk
from elicit.bundled import bundled_files
from elicit.risk.engine.compiled import unit_conflicts
from tests.cases import CASES

MODEL = """
format: 1
parameters:
  yearly: {value: 0.05, unit: per ship-year}
  hourly: {value: 1e-6, unit: per hour}
  fit: {value: 100, unit: FIT}
  years: {value: 0.5, unit: years}
  days: {value: 30, unit: days}
  hours: {value: 100, unit: h}
  share: {value: 0.5, unit: '%'}
  dose: {value: 30, unit: ppm}
  mass: {value: 2, unit: kg}
  in_a_year: {value: 8760, unit: hours per year}
  bare: {value: 8760}
  beta: {value: 0.1}
  both: {value: yearly * hours}
  derived: {value: "DERIVED", unit: hours}
fault_trees:
  f: {top: {or: [a]}, nodes: {a: {probability: "FORMULA"}}}
event_trees:
  e: {frequency: FREQUENCY, branches: {ok: {unless: f, scenario: none}, bad: {when: f, scenario: fatal}}}
scenarios: {none: {cost: 0}, fatal: {cost: 9000}}
metrics: {loss: {unit: million EUR per year, sum: cost}}
"""


def conflicts(formula="0.1", derived="1", frequency="yearly"):
    text = MODEL.replace("FORMULA", formula).replace("DERIVED", derived).replace("FREQUENCY", frequency)
    model = risk.parse_model(text)
    assert list(model.notes) == [each.text for each in unit_conflicts(model)]
    return unit_conflicts(model)


@pytest.mark.parametrize(
    ("formula", "parameters", "factor"),
    [
        ("1 - exp(-yearly * mission_time)", {"yearly"}, "8,760"),
        ("hourly * years / 2", {"hourly", "years"}, "8,760"),
        ("(1 - beta) * hourly * days / 2", {"hourly", "days"}, "24"),
        ("1 - exp(-both)", {"yearly", "hours"}, "8,760"),
        ("1 - exp(-fit * hours)", {"fit", "hours"}, "1e+09"),
        ("hourly * (days + hours)", {"days", "hours"}, "24"),
        ("1 - exp(-(days / hours) ^ 1.5)", {"days", "hours"}, "24"),
        ("if(lt(days, hours), 0.1, 0.2)", {"days", "hours"}, "24"),
        ("glm(0, yearly, 1 / hours, mission_time)", {"yearly"}, "8,760"),
        ("share", {"share"}, "100"),
        ("1 - share", {"share"}, "100"),
    ],
)
def test_a_missing_factor_is_named(formula, parameters, factor):
    (found,) = conflicts(formula)
    assert (found.part, set(found.parameters)) == ("f.a", parameters)
    assert f" {factor} " in found.text


@pytest.mark.parametrize(
    "formula",
    [
        "1 - exp(-hourly * mission_time)",
        "1 - exp(-yearly * mission_time / 8760)",
        "yearly * hours / (2 * 24 * 365.25)",
        "yearly * hours / 17520",
        "10 * hourly * days * 24",
        "yearly * hours / in_a_year",
        "yearly * hours / bare",
        "1 - exp(-yearly)",
        "1 - exp(-1 / years)",
        "hourly * 24",
        "fit * 1e-9 * hours",
        "hourly * (days * 24 + hours + 3)",
        "(100 - share) / 100",
        "(1 - share / 100) * (1 - share * 0.01)",
        "normal_cdf(log(dose ^ 2 * hours) - 12)",
        "periodic_test(hourly, hours, 50, mission_time)",
    ],
)
def test_a_sound_formula_gets_no_note(formula):
    assert conflicts(formula) == ()


def test_a_stated_unit_is_compared_with_that_of_the_formula():
    assert [each.part for each in conflicts(derived="2 * days")] == ["derived"]
    assert [each.part for each in conflicts(derived="hours + mass")] == ["derived"]
    assert conflicts(derived="24 * days") == ()
    assert [each.parameters for each in conflicts(frequency="hourly")] == [("hourly",)]
    assert conflicts(frequency="hourly * 8760") == ()


@pytest.mark.parametrize("name", bundled_files("model.yaml"))
def test_no_bundled_model_mixes_units(name):
    assert unit_conflicts(risk.load_model(name)) == ()


def test_an_open_psa_test_interval_in_years_is_named():
    (note,) = risk.load_model(CASES / "models" / "periodic_units.xml").notes
    assert 'l in "hours-1"' in note
    assert 'tau in "years"' in note


def test_a_histogram_keeps_the_reading_of_scram_and_a_note_gives_the_other(tmp_path):
    path = CASES / "models" / "histogram_values.xml"
    model = risk.load_model(path)
    assert risk.evaluate(model).top_events["top"] == 1
    # (30 x 1e-4 + 10 x 3e-4) / 40, and 1 - exp(-100 times that)
    assert "rate is 30 (0.00015 " in model.notes[0]
    assert "a is 1 (0.0149 " in model.notes[0]
    weights = path.read_text().replace("1e-4", "0.25").replace("3e-4", "0.75")
    (tmp_path / "weights.xml").write_text(weights)
    assert risk.load_model(tmp_path / "weights.xml").notes == ()
