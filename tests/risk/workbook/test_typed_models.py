"""What people type into a model's workbook is understood, or refused at its cell, or named as left out."""

import datetime
import io
import re

import pytest
from openpyxl import load_workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Alignment

from elicit import risk
from elicit.errors import Code, InputError
from elicit.risk.formats.workbook.writing import template_model, workbook_bytes
from tests.risk.workbook.typed import MODEL, PLL_WITH_PLACEHOLDERS, typed
from tests.suite import ROOT

TREES, EVENTS, LEVELS = "Fault trees", "Event trees", "Safety levels"
# The top event occurs with 1 - 0.9 * (1 - 0.2 * 0.3).
PUMP = [
    (1, "pump", "OR", None),
    (2, "both", "AND", None),
    (3, "a", None, 0.2),
    (3, "b", None, 0.3),
    (2, "c", None, 0.1),
]


@pytest.fixture
def load(tmp_path):
    def saved_and_read(book):
        book.save(tmp_path / "m.xlsx")
        return risk.load_model(tmp_path / "m.xlsx")

    return saved_and_read


def hydrogen(cells=(), **sheets):
    book = typed(MODEL | sheets)
    for place, entry in dict(cells).items():
        title, _, address = place.partition("!")
        book[title][address] = entry
    return book


def pll(model):
    return risk.evaluate(model).metrics["PLL"]


@pytest.mark.parametrize(
    "cells",
    [
        {},
        {f"{TREES}!F3": "0,2", f"{TREES}!F4": "1 %", "Parameters!C2": " 1E-2 "},
        {f"{TREES}!F3": "0,4 / 2", "Consequences!B3": "0,5 \u00d7 4"},
        {f"{TREES}!D2": "Or gate", f"{TREES}!D3": None, f"{TREES}!D4": "Basic", f"{TREES}!C2": None},
        {"Parameters!C3": "2\u202f000", "Consequences!B3": "deaths_in_explosion / 1000"},
        {f"{TREES}!D2": "1oo2"},
        {f"{TREES}!D2": "at least 1"},
        {f"{TREES}!B2": 0, f"{TREES}!B3": 1, f"{TREES}!B4": "1"},
        {f"{TREES}!F1": "PROBABILITY ", f"{EVENTS}!B1": "branch_1", "Consequences!B1": "Deaths"},
        {f"{EVENTS}!C2": "Unless isolation", f"{EVENTS}!E4": "Remainder", f"{EVENTS}!C4": "when isolation"},
        {f"{EVENTS}!A3": None, f"{EVENTS}!A4": None, f"{EVENTS}!B4": None},
        {f"{EVENTS}!D3": 1, f"{EVENTS}!D4": True},
    ],
)
def test_ways_to_type_the_same_model(load, cells):
    model = load(hydrogen(cells))
    assert (pll(model), model.notes) == (pytest.approx(PLL_WITH_PLACEHOLDERS), ())


def test_a_raised_exponent_is_not_taken_for_a_subtraction(load):
    raised = CellRichText("1\u00d710", TextBlock(InlineFont(vertAlign="superscript"), "-2"))
    with pytest.raises(InputError, match="Write a power like 2E-3"):
        load(hydrogen({"Parameters!C2": raised}))
    assert pll(load(hydrogen({"Parameters!C2": "1 * 10^-2"}))) == pytest.approx(PLL_WITH_PLACEHOLDERS)


@pytest.mark.parametrize(("formula", "value"), [("2*10-3", 17), ("10-3", 7), ("2*103", 206), ("20+-5", 15)])
def test_arithmetic_that_looks_like_a_power_goes_through_a_workbook(load, formula, value):
    model = risk.parse_model(
        f"format: 1\nparameters: {{a: {{value: {formula}}}}}\nmetrics: {{PLL: {{formula: a}}}}"
    )
    assert pll(load(load_workbook(io.BytesIO(workbook_bytes(model))))) == value


def test_a_cost_is_not_left_out_for_the_unit_in_its_heading(load):
    with pytest.raises(InputError, match=r'Costs!C1: .* just "Annual"'):
        load(hydrogen(Costs=[["Cost", "Initial", "Annual (EUR)"], ["valve", 1000, 200]]))
    both = [["Cost", "Annual", "Annual (USD)"], ["valve", 200, 220]]
    assert pll(load(hydrogen(Costs=both))) == pytest.approx(PLL_WITH_PLACEHOLDERS)


def test_the_example_in_the_manual_gives_what_it_says(load):
    page = (ROOT / "docs" / "model-workbook.md").read_text(encoding="utf-8")
    sheets = {
        title: [
            [cell.strip() for cell in line.split("|")[1:-1]]
            for line in table.splitlines()
            if "---" not in line
        ]
        for title, table in re.findall(r"\*\*([\w ]+)\*\*\n\n((?:\|.*\n)+)", page)
    }
    assert f"whose PLL is {pll(load(typed(sheets))):.6f}." in page


def test_percent_cells_blank_rows_and_titles_in_another_case(load):
    book = hydrogen()
    book[TREES]["F3"].number_format = book[EVENTS]["E3"].number_format = "0%"
    for sheet in book:
        sheet.insert_rows(3, 2)
        sheet.insert_cols(2)
        sheet.title = f"{sheet.title.upper()} "
    assert pll(load(book)) == pytest.approx(PLL_WITH_PLACEHOLDERS)


def test_whatever_is_not_read_is_named(load, run):
    book = hydrogen(
        {
            **{f"{TREES}!H1": "Checked by", f"{TREES}!H3": "Ada", f"{TREES}!J4": "?", f"{TREES}!F2": 0.208},
            **{
                "Consequences!C1": "injuries",
                "Consequences!C2": 0,
                "Consequences!D1": "Owner",
                "Consequences!D2": "Bo",
            },
            "Parameters!B5": "Taken from the report",
        },
        Sketch=[["A"]],
        Optons=[["Option"]],
        Model=[["Setting", "Value"], ["Approved", "May"]],
    )
    book[LEVELS].insert_rows(1)
    book[LEVELS]["A1"] = "Safety level"
    model = load(book)
    assert pll(model) == pytest.approx(PLL_WITH_PLACEHOLDERS)
    assert {note.partition("m.xlsx, ")[2].partition(":")[0] for note in model.notes} == {
        *(f"{TREES}!{cell}" for cell in ("H1", "J1", "F2")),
        *[
            "Consequences!C1",
            "Consequences!D1",
            "Parameters!B5",
            "Sketch!A1",
            "Optons!A1",
            "Model!A2",
            f"{LEVELS}!A1",
        ],
    }
    assert all("left out" in note for note in model.notes)
    assert 'Did you mean "Options"?' in " ".join(model.notes)
    assert "left out" not in model.text()
    book.save("own.xlsx")
    assert '"Checked by"' in run("risk", "evaluate", "own.xlsx").err
    assert '"Checked by"' in run("check", "own.xlsx").out


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({f"{TREES}!F3": datetime.date(2026, 1, 10)}, f"{TREES}!F3: The cell holds a date"),
        ({f"{TREES}!F3": "=1/5"}, f"{TREES}!F3: The cell holds a formula with no value"),
        ({f"{TREES}!F3": "#NAME?"}, f"{TREES}!F3: .* write it without the = sign"),
        ({f"{TREES}!F3": True}, f"{TREES}!F3: The cell holds a truth value"),
        ({f"{TREES}!F3": 20}, f"{TREES}!F3: The probability of isolation.undetected is 20"),
        ({f"{TREES}!F3": None}, f'{TREES}!F3: "undetected" has no probability'),
        ({f"{TREES}!F1": "Probabilty"}, f'{TREES}!F1: .* Did you mean "Probability"'),
        ({f"{TREES}!G1": "Probability"}, f"{TREES}!G1: The columns F and G have the same heading"),
        ({f"{TREES}!D1": "Sort"}, f"{TREES}!A1: No row of this sheet has the headings"),
        ({f"{TREES}!D2": "ORR"}, f'{TREES}!D2: "ORR" is not a type of gate or event. Did you mean "OR"'),
        ({f"{TREES}!D2": "2 of 3"}, f"{TREES}!D2: The gate has 2 inputs"),
        (
            {f"{TREES}!D2": "at least 3"},
            f"{TREES}!C2: isolation needs 3 of its inputs to occur, but it has only 2",
        ),
        ({f"{TREES}!D3": "AND"}, f"{TREES}!D3: The gate has no inputs"),
        ({f"{TREES}!D3": "house event"}, f"{TREES}!F3: A house event is true or false"),
        (
            {f"{TREES}!B4": 3},
            f'{TREES}!B4: The row is an input of "undetected" in row 3, which is not a gate',
        ),
        ({f"{TREES}!B3": 3}, f"{TREES}!B3: The level cannot be 3 here"),
        ({f"{TREES}!B4": None}, f"{TREES}!B4: The row has no level"),
        ({f"{TREES}!B4": 1}, f"{TREES}!F4: Nothing uses isolation.valve_sticks"),
        ({f"{TREES}!C4": "undetected"}, f"{TREES}!F4: This differs from F3"),
        ({f"{TREES}!C4": "valve sticks"}, f'{TREES}!C4: "valve sticks" cannot be a name'),
        ({f"{TREES}!B5": 2, f"{TREES}!C5": "supply.power"}, f'{TREES}!C5: "supply.power" is not defined'),
        ({f"{TREES}!A2": None}, f'{TREES}!A2: The row has nothing under "Tree"'),
        ({f"{TREES}!H1": "For each", f"{TREES}!H2": "time"}, f'{TREES}!H2: .* on the sheet "Model contexts"'),
        (
            {f"{TREES}!F1": "Probability @ day"},
            f'{TREES}!F3: "day" is not a context value here. .*"For each"',
        ),
        ({f"{EVENTS}!A3": "leek"}, f'{EVENTS}!A3: "leek" is not on the sheet "Initiating events"'),
        (
            {f"{EVENTS}!C2": "unless isolaton"},
            f'{EVENTS}!C2: "isolaton" is not defined. Did you mean "isolation"',
        ),
        ({f"{EVENTS}!C2": None}, f'{EVENTS}!B2: It is not clear when "isolated" is taken'),
        ({f"{EVENTS}!C2": "when isolation"}, f"{EVENTS}!B[23]: Two branches of leak can be taken at once"),
        ({f"{EVENTS}!C4": "unless isolation"}, f"{EVENTS}!B3: .* If several rows give it, make them agree"),
        ({f"{EVENTS}!E4": 0.8}, f"{EVENTS}!D[34]: The branches of leak.not_isolated sum to 0.9"),
        ({f"{EVENTS}!D4": "explodes"}, f"{EVENTS}!D4: Row 3 has the same sequence"),
        ({f"{EVENTS}!D4": None}, f'{EVENTS}!B4: One sequence ends at "not_isolated"'),
        ({f"{EVENTS}!E2": 0.5}, f"{EVENTS}!D2: The probability belongs to no branch"),
        (
            {f"{EVENTS}!F3": "explosoin"},
            f'{EVENTS}!F3: "explosoin" is not a scenario. Did you mean "explosion"',
        ),
        ({f"{EVENTS}!F3": None}, f'{EVENTS}!F3: This branch needs a "scenario"'),
        ({"Initiating events!B2": None}, 'Initiating events!B2: "Frequency" is empty. Fill it in'),
        (
            {"Initiating events!A3": "fire", "Initiating events!B3": 1},
            'Initiating events!A3: "fire" has no sequences',
        ),
        ({"Consequences!B2": None}, 'Consequences!B2: "safe" gives no "deaths"'),
        ({"Consequences!B3": "5-10"}, 'Consequences!B3: "5-10" is a range'),
        ({"Consequences!B3": "20+-5"}, "Consequences!B3: .* is a range"),
        *[
            ({"Parameters!C2": entry}, "Parameters!C2: .* may be a power of ten")
            for entry in (
                "10-2",
                "2*10-3",
                "2,5 \u00d7 10\u22123",
                "5.10-1",
                "5\u00d7103",
                "uniform(1*10-3, 9)",
            )
        ],
        *[
            ({"Parameters!C2": entry}, "Parameters!C2: .* has a raised digit")
            for entry in ("10\u00b3", "0.2\u00b9", "2\u00d710\u207b\u00b3")
        ],
        ({"Consequences!B3": "1.200"}, "Consequences!B3: .* Write 1200 or 1.2"),
        ({"Initiating events!B1": "Frequency per 1000 years"}, 'Initiating events!B1: .* just "Frequency"'),
        ({"Consequences!B3": "1,200"}, 'Consequences!B3: "1,200" can be read as thousands'),
        ({"Consequences!B3": "1,200 * leaks"}, "Consequences!B3: .* is not a number or a formula"),
        ({f"{LEVELS}!C2": None}, f'{LEVELS}!A2: "PLL" needs either "Sum of" or "Formula"'),
        ({f"{LEVELS}!C2": "deths"}, f'{LEVELS}!C2: "deths" is not defined'),
        ({"Parameters!A3": "leaks"}, 'Parameters!A3: "leaks" is already in A2'),
        ({"Parameters!C2": "2 * PLL"}, 'Parameters!C2: The safety level "PLL" cannot be used here'),
    ],
)
def test_a_fault_is_given_by_sheet_and_cell(load, cells, expected):
    with pytest.raises(InputError, match=f"m.xlsx, {expected}") as raised:
        load(hydrogen(cells))
    assert not re.search(
        r'YAML|"\w+: |"per"|_trees|metric', str(raised.value).replace(raised.value.faults[0].place, "")
    )


@pytest.mark.parametrize(
    ("sheets", "expected"),
    [
        ({"Model": [["Setting", "Value"], ["Mision time", 1]]}, 'Model!A2: .* Did you mean "Mission time"'),
        (
            {"Model": [["Setting", "Value"], ["Mission time", -1]]},
            'Model!B2: "Mission time" is "-1", but should',
        ),
        (
            {"Model": [["Setting", "Value"], ["Appraisal: safety level", "PLL"], ["Appraisal: years", None]]},
            'Model!B3: "Appraisal: years" is empty',
        ),
        (
            {"Sources": [["Source", "Confidence"], ["expert", "High"]]},
            f'{TREES}!G4: .* not on the sheet "Sources"',
        ),
        (
            {"Sources": [["Source", "Confidence"], ["expert", "good"]]},
            'Sources!B2: "good" is not one of the choices',
        ),
        (
            {"Options": [["Option", "Target", "Change", "Amount"], ["a", "leaks", None, 1]]},
            'Options!C2: "Change" is empty',
        ),
        ({"Sorces": [["Source", "Confidence"]]}, 'Sorces!A1: .* Did you mean "Sources"'),
        ({"Options": [["Option", "Costs"], ["a", "b"]]}, 'Options!B2: .* On the sheet "Model", fill in'),
        (
            {"Fault trees (2)": [*MODEL[TREES][:3]]},
            r"Fault trees \(2\)!C2: This gate is in Fault trees!C2 too",
        ),
    ],
)
def test_a_fault_on_another_sheet(load, sheets, expected):
    with pytest.raises(InputError, match=expected):
        load(hydrogen(**sheets))


def test_a_newer_format_and_a_workbook_with_no_model_are_refused(load):
    with pytest.raises(InputError) as raised:
        load(hydrogen(Model=[["Setting", "Value"], ["Workbook format", 2]]))
    assert raised.value.code is Code.NEWER_RELEASE
    with pytest.raises(InputError, match="holds no risk model"):
        load(typed({"Table": [["node", "probability"]]}))


def pump(way, rows=PUMP):
    book = typed({TREES: [["Tree", "Level", "Name", "Type", "Probability"]]})
    for number, (level, name, *rest) in enumerate(rows, 2):
        shown = "  " * (level - 1) * (way == "spaces") + name
        book[TREES].append(["pump", level if "levels" in way else None, shown, *rest])
        if "button" in way:
            book[TREES].cell(number, 3).alignment = Alignment(horizontal="left", indent=level - 1)
    return book


@pytest.mark.parametrize("way", ["levels", "spaces", "button", "levels and button"])
def test_ways_to_indent(load, way):
    assert risk.evaluate(load(pump(way))).top_events == {"pump": pytest.approx(0.154)}


def test_an_indent_that_contradicts_the_level_or_lines_up_with_nothing_is_refused(load):
    book = pump("levels")
    book[TREES]["C6"].alignment = Alignment(indent=1)
    with pytest.raises(InputError, match="C6: The name was moved with the indent button"):
        load(book)
    book = pump("spaces")
    book[TREES]["C5"] = "   b"
    with pytest.raises(InputError, match="C5: The name lines up with no row above it"):
        load(book)


def test_an_event_or_gate_that_is_written_twice_is_one(load):
    again = [
        (2, "other", "AND", None),
        (3, "a", None, 0.2),
        (3, "both", "AND", None),
        (3, "c", "basic event", None),
    ]
    assert risk.evaluate(load(pump("levels", PUMP + again))).top_events == {"pump": pytest.approx(0.154)}


def test_names_that_differ_only_in_case_are_pointed_out(load):
    (note,) = load(pump("levels", [*PUMP, (2, "A", None, 0.2)])).notes
    assert 'C7: "A" and "a" in row 4 are read as two events' in note


def test_the_plain_column_serves_every_context_that_has_no_value_of_its_own(load):
    sheets = {
        "Model contexts": [["Dimension", "Values"], ["time", "day, night"], ["season", "summer; winter"]],
        "Parameters": [
            ["Parameter", "For each", "Value", "Value @ Day / winter", "Value @ day", "Value @ night"],
            ["a", "time; season", 1, 2],
            ["b", "time", 1, None, 3, 4],
        ],
        LEVELS: [["Safety level", "Formula"], ["all", "a@day/summer"]],
        "Questions": [["Ask Bo about the valve"]],
    }
    model = load(typed(sheets))
    assert [each.value for each in model.parameters.values()] == [1, 2, 1, 1, 3, 4]
    assert [note.partition("m.xlsx, ")[2].partition(":")[0] for note in model.notes] == [
        "Parameters!C3",
        "Questions!A1",
    ]


def test_indents_and_formulas_as_libreoffice_saves_them(office, tmp_path):
    book = pump("button")
    book[TREES]["E4"], book[TREES]["E5"].number_format = "=E6*2", "0%"
    book.save(file := tmp_path / "a.xlsx")
    for suffix in ("ods", "xlsx"):
        assert risk.evaluate(risk.load_model(*office(suffix, file))).top_events == {
            "pump": pytest.approx(0.154)
        }


@pytest.fixture(scope="module")
def template():
    return workbook_bytes(template_model())


def reordered(sheet, key):
    rows = sorted(sheet.iter_rows(min_row=2, values_only=True), key=key)
    sheet.delete_rows(2, len(rows))
    for row in rows:
        sheet.append(row)


def test_sorting_changes_no_result_and_is_noticed_in_a_fault_tree(load, template):
    book = load_workbook(io.BytesIO(template))
    for title in (EVENTS, "Consequences", "Options", "Costs", "Model"):
        reordered(book[title], lambda row: str(row[::-1]))
    assert risk.evaluate(load(book)).metrics == pytest.approx(
        risk.evaluate(risk.load_model("starter")).metrics
    )
    reordered(book[TREES], lambda row: 6.5 if row[0] == 10 else row[0])
    with pytest.raises(InputError, match=r"A9: No. 7 comes after No. 10.* sorted"):
        load(book)


def test_the_template_has_an_example_of_each_part_and_lists_to_choose_from(run):
    run("risk", "template", "--out", "mine.xlsx")
    assert "exists" in run("risk", "template", "--out", "mine.xlsx", code=1).err
    assert len(run("risk", "compare", "mine.xlsx", "--json").json["options"]) == 2
    book = load_workbook("mine.xlsx")
    assert all(sheet.max_row > 1 for sheet in book)
    lists = {
        (sheet.title, sheet.cell(1, next(iter(each.sqref)).min_col).value): each.formula1
        for sheet in book
        for each in sheet.data_validations.dataValidation
        if each.type == "list"
    }
    assert "OR,AND,basic event" in lists[TREES, "Type"]
    assert lists[EVENTS, "Scenario"].startswith("'Consequences'!$A$2")
    assert max(map(len, lists.values())) <= 255


def test_a_folder_gives_its_one_model(tmp_path):
    hydrogen().save(tmp_path / "Model.XLSX")
    assert pll(risk.load_model(tmp_path)) == pytest.approx(PLL_WITH_PLACEHOLDERS)
    (tmp_path / "model.yaml").write_text(risk.load_model("starter").text())
    with pytest.raises(InputError, match=r"both model\.yaml and Model\.XLSX"):
        risk.load_model(tmp_path)
    risk.write_node_table(risk.node_table(risk.load_model("starter")), tmp_path / "nodes.xlsx")
    (tmp_path / "nodes.xlsx").replace(tmp_path / "Model.XLSX")
    assert "loss" in risk.load_model(tmp_path).metrics
