"""Reading units as people write them. The factors are worked out by hand from the units' definitions."""

import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from elicit.units import OFFERED, PLAIN, conversion, read_unit
from tests.conftest import ROOT
from tests.suite import scaled

CONVERTED = [
    (PLAIN, "%", 100),
    (PLAIN, "per cent of the cases", 100),
    (PLAIN, "per mille", 1000),
    ("‰", "Percent", 0.1),
    ("%", "ppm", 10_000),
    ("%", "-", 0.01),
    (PLAIN, "failures per 1,000 demands", 1000),
    ("per demand", "%", 100),
    ("per year", "per hour", 1 / 8760),
    ("per ship-year", "hours-1", 1 / 8760),
    ("leaks per year", "h⁻¹", 1 / 8760),
    ("1/yr", "h^-1", 1 / 8760),
    ("times a year", "per month", 1 / 12),
    ("annual fires", "per week", 7 / 365),
    ("per ship per year", "per 10 000 ship_years", 10_000),
    ("per hour", "FIT", 1e9),
    ("per 10^6 h", "per million hours", 1),
    ("Days", "HRS", 24),
    ("min", "s", 60),
    ("day(s)", "hours", 24),
    ("hours (h)", "minutes", 60),
    ("decades", "centuries", 0.1),
    ("tonnes", "kg", 1000),
    ("metric tons", "lbs", 1000 / 0.45359237),
    ("mg", "g", 0.001),
    ("kilometers", "m", 1000),
    ("nautical miles", "feet", 1852 / 0.3048),
    ("inches", "mm", 25.4),
    ("hectares", "m²", 10_000),
    ("square kilometres", "m2", 1e6),
    ("cubic meters", "litres", 1000),
    ("per m² and year", "per hectare per year", 10_000),
    ("kg/m3", "g per litre", 1),
    ("knots", "km/h", 1.852),
    ("bar", "kPa", 100),
    ("kWh", "MJ", 3.6),
    ("million EUR per year", "€ per year", 1e6),
    ("°C per hour", "degrees Celsius per minute", 1 / 60),
    ("leaks per ship-year", "fires per year", 1),
    ("per operating hour", "per hour", 1),
    ("people", "fatalities", 1),
    (PLAIN, "per demand", 1),
    ("hours", "", 1),
    ("hours", "float", 1),
]
REFUSED = [
    ("per year", "years"),
    (PLAIN, "per year"),
    ("m", "min"),
    ("m", "hours"),
    ("t", "kg"),
    ("t per year", "tons per year"),
    ("kn", "knots"),
    ("miles", "km"),
    ("nm", "m"),
    ("Mg", "mg"),
    ("MW", "mW"),
    ("°C", "K"),
    ("°C", "°F"),
    ("barg", "bar"),
    ("EUR per year", "USD per year"),
    ("kEUR", "EUR"),
    ("working days", "hours"),
    ("per operating hour", "per year"),
    ("per voyage", "per demand"),
    ("per voyage", "per year"),
    ("people", "%"),
    ("% LEL", "ppm"),
    ("Stunden", "Tage"),
    ("per Jahr", "per Stunde"),
    ("per 1.000 years", "per year"),
    ("per 100k hours", "per hour"),
    ("per 1M hours", "per hour"),
    ("per 2,5 years", "per year"),
]


@pytest.mark.parametrize(("source", "target", "factor"), CONVERTED)
def test_a_conversion_and_its_way_back(source, target, factor):
    assert conversion(source, target) == pytest.approx(factor, rel=1e-12)
    assert conversion(target, source) == pytest.approx(1 / factor, rel=1e-12)


@pytest.mark.parametrize(("first", "second"), REFUSED)
def test_nothing_is_converted_on_a_guess(first, second):
    assert conversion(first, second) is conversion(second, first) is None


@pytest.mark.parametrize("unit", OFFERED)
def test_every_offered_unit_is_understood(unit):
    assert not read_unit(unit).words
    assert any(conversion(unit, other) not in (None, 1) for other in OFFERED)


_PIECES = [*OFFERED, "per", "/", "^", "-1", "2", "0", "1e99", "1e-99", "ship", "(", "°", "€", " ", " "]
_UNITS = st.lists(st.sampled_from(_PIECES) | st.text(max_size=3), max_size=8).map("".join)


@settings(max_examples=scaled(200), derandomize=True, deadline=None)
@given(_UNITS, _UNITS)
def test_any_text_is_its_own_unit_and_gives_a_usable_factor_or_none(first, second):
    assert conversion(first, first) == 1
    factor = conversion(first, second)
    assert factor is None or 0 < factor < float("inf")


def test_pint_is_loaded_only_when_two_measures_differ():
    code = """
import sys
from elicit.authoring.checking import check_files
from elicit.units import conversion
for name in ("starter", "cold-store"):
    check_files(name).model.notes
conversion("leaks per ship-year", "1/yr"), conversion("probability", "%")
print("pint" in sys.modules)
conversion("days", "hours")
print("pint" in sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True, cwd=ROOT)
    assert done.stdout.split() == ["False", "True"]
