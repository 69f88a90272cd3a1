"""A workbook and the editor read a typed value alike."""

import pytest

from elicit.authoring.editing import typed as editor
from elicit.errors import Code, ElicitError, InputError
from elicit.risk.formats.workbook.reading import read_model
from elicit.tables.pages import Heading, Page


def in_a_workbook(text):
    page = Page("Parameters", [Heading("Parameter"), Heading("Value")], [["a", text]])
    try:
        return read_model([page.as_sheet("model")], "model")[0].data["parameters"]["a"]["value"]
    except InputError as error:
        (fault,) = error.faults
        assert fault.place.endswith("Parameters!B2")
        return fault.code


def in_the_editor(text):
    try:
        return editor.read_value(text)
    except ElicitError as error:
        return error.code


NUMBERS = {"0,5": 0.5, "2.125": 2.125, "1,5E-3": 0.0015, "\u22123": -3, "=0,5": 0.5, "0,7 %": 0.007}
NUMBERS |= {"1 in 100": 0.01, "2 000": 2000, "1,000,000": 10**6, "1.234,5": 1234.5}
FORMULAS = {each: each for each in ("1 - 0.2", "(5 - 10)", "1 - a", "2 * 10^-3", "min(a, 0.5)")}
FORMULAS |= {"1 - 0,2": "1 - 0.2", "=a \u00d7 0,5": "a * 0.5", "To be set": "to be set", "ABSENT": "absent"}
UNCLEAR = ["5-10", "=5 - 10", "0.1 to 0.2", "10\u20135", "1 %-2 %", "0.2+-0.1"]
UNCLEAR += ["1,000", "1.500", "1 in 1,000", "2*10-3", "10\u00b3"]


@pytest.mark.parametrize(
    ("text", "meaning"),
    (NUMBERS | FORMULAS | dict.fromkeys(UNCLEAR, Code.AMBIGUOUS) | {"1e999": Code.OUT_OF_RANGE}).items(),
)
def test_both_read_an_entry_alike(text, meaning):
    assert (in_a_workbook(text), in_the_editor(text)) == (meaning, meaning)


@pytest.mark.parametrize(("text", "edited"), [("1/100", 0.01), ("max(0,1)", Code.AMBIGUOUS)])
def test_a_workbook_gives_back_the_formulas_that_the_editor_works_out_or_refuses(text, edited):
    assert (in_a_workbook(text), in_the_editor(text)) == (text, edited)
