"""Excel counts every length in UTF-16, where an emoji is two characters."""

import io

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from elicit.authoring.reading.study_files import read_source
from elicit.errors import ElicitError
from elicit.tables.excel_limits import sheet_name
from elicit.tables.pages import Heading, Page, pages_bytes
from elicit.tables.writing import tidy_workbook
from tests.suite import scaled
from tests.support import Desk, write_study

FIRE = "\U0001f525"
PIECES = st.sampled_from(
    [FIRE, FIRE * 13, "a", "A", "x" * 25, "'", " ", "/", " 2", "History", "\ud83d", "\n"]
)


def units(text):
    """Half of a surrogate pair would fail here."""
    return len((text or "").encode("utf-16-le")) // 2


@settings(max_examples=scaled(200), derandomize=True, deadline=None, database=None)
@given(st.lists(st.lists(PIECES, max_size=6).map("".join), max_size=12))
@example(["x" * 30 + FIRE, "x" * 30, *[FIRE * 20] * 120])
def test_sheet_names_fit_and_differ(titles):
    names = []
    for title in titles:
        names.append(name := sheet_name(title, names))
        assert 0 < units(name) <= 31
        assert not set(name) & set("\\/*?:[]\n")
        assert "'" not in (name[0], name[-1])
    assert len({name.upper() for name in [*names, "History"]}) == len(titles) + 1


def test_sheet_names_keep_what_they_can():
    titles = ("a/b:c", "x" * 40, "same", "'", "History", f"{FIRE} {'x' * 40}")
    assert [sheet_name(title, ["Same"]) for title in titles] == [
        *("a b c", "x" * 31, "same 2", "Sheet", "History 2", f"{FIRE} {'x' * 28}")
    ]


def assert_within_limits(book):
    for sheet in book:
        assert units(sheet.title) <= 31
        for rule in sheet.data_validations.dataValidation:
            assert max(units(rule.promptTitle), units(rule.errorTitle)) <= 32
            assert (units(rule.prompt) <= 255, units(rule.error) <= 225) == (True, True)


def test_an_expert_s_workbook_fits_and_is_read_back(caller, tmp_path):
    title = f"{FIRE} Detection of a fire on the weather deck"
    points = ", ".join(f"{number}: P{number}{FIRE * 55}" for number in (1, 2, 3))
    study = f"""
format: 1
title: T
system: {{title: {title}}}
background: {{role: {{label: Role, choices: [{FIRE * 90}, {FIRE * 91}]}}}}
tiers:
  a: {{title: {title}, premise: P, questions: {{q: {{text: Q, kind: quantity, unit: {FIRE * 20}}}}}}}
  b: {{title: {title}, premise: P, questions: {{q: {{text: Q, kind: rating, points: {{{points}}}}}}}}}
"""
    desk = Desk(caller, read_source(write_study(tmp_path / "study", study)), 1)
    book = desk.book(0).fill({"a.q": 7, "b.q": 2})
    assert_within_limits(book.book)
    assert desk.hand_in(book).stored == 2


def test_other_workbooks_fit():
    assert_within_limits(tidy_workbook({FIRE * 31: (["a"], []), FIRE * 30: (["a"], [])}))
    page = Page("Page", [Heading(FIRE * 32, f"{FIRE * 9} " * 25)], [])
    assert_within_limits(load_workbook(io.BytesIO(pages_bytes([page]))))
    with pytest.raises(ElicitError, match="32,767"):
        tidy_workbook({"Table": (["a"], [[FIRE * 16_384]])})
