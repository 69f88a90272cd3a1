"""A facilitator types a study into the template, and gets its safety level with no terminal and no YAML."""

import pytest
from openpyxl import load_workbook

from elicit.analysis.levels.quantify import QUICK
from elicit.workflow import accounts
from elicit.workflow.core.access import Role
from elicit.workflow.results import quantify
from tests.browser import hydrogen
from tests.browser.driving import PASSWORD, download, field, menu, press, see, sign_in, tab, upload
from tests.risk.workbook.typed import MODEL, QUESTIONS


def typed_over(file):
    """Clear the example, and type each value under the template's own heading."""
    book = load_workbook(file)
    for sheet in book.worksheets[1:]:
        sheet.delete_rows(2, sheet.max_row)
    book["Consequences"]["C1"] = "deaths"
    for title, (headings, *rows) in (QUESTIONS | MODEL).items():
        columns = {cell.value.lower().replace("_", " "): cell.column for cell in book[title][1]}
        for number, row in enumerate(rows, 2):
            for heading, value in zip(headings, row, strict=False):
                book[title].cell(number, columns[heading.lower()], value)
    return book


def test_the_hydrogen_study_from_a_workbook(caller, url, visitor, tmp_path):
    accounts.add_user(caller, "fay", Role.FACILITATOR, PASSWORD)
    sign_in(fay := visitor(), url, "fay")
    tab(fay, "From your own files")
    typed_over(download(fay, "Spreadsheet template", tmp_path)).save(file := tmp_path / "Hydrogen.XLSX")
    upload(fay, file)
    field(fay, "A short name for the study").fill("hydrogen")
    press(fay, "Check the files")
    see(fay, "Invite the experts")
    hydrogen.run_a_round(fay, ("leak.often", "leak.undetected", "leak.deaths"), tmp_path)
    see(fay, "0.00305")
    [level] = quantify.current(caller, "hydrogen", run=QUICK).levels
    assert level.value == pytest.approx(0.003052, rel=1e-12)

    menu(fay, "Study"), tab(fay, "Files")
    upload(fay, download(fay, "The study as a workbook", tmp_path))
    press(fay, "Check and compare")
    see(fay, "Nothing differs")
