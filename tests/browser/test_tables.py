"""A facilitator takes a survey tool's export to stored answers, with no terminal."""

import re
from pathlib import Path

from playwright.sync_api import expect

from elicit.authoring.reading.study_files import read_source
from elicit.workflow import accounts
from elicit.workflow.core.access import Role
from elicit.workflow.experts.invite import members
from elicit.workflow.results.analyse import analyse
from tests.browser.driving import (
    PASSWORD,
    choose,
    click,
    enter,
    field,
    menu,
    press,
    see,
    settle,
    sign_in,
    tab,
    upload,
)
from tests.support import Desk

HEADER = (
    "Timestamp,Email Address,Do you agree to take part?,1. How often would the sluice get stuck?,"
    "2. In how many does the siren stay silent?,3. How often is the road <b>really</b> closed?,"
    "Favourite dam,Years at the dam\n"
)


def test_an_export_with_reworded_headings(caller, url, visitor, tmp_path):
    desk = Desk(caller, read_source(Path(__file__).parents[1] / "files" / "tables" / "dam"), 0)
    accounts.add_user(caller, "fay", Role.FACILITATOR, PASSWORD)
    (first := tmp_path / "responses.csv").write_text(
        f"{HEADER}2026/03/02 9:00:00,ada@example.org,I agree,10,20,30,Ours,4\n"
        "2026/03/02 9:10:00,bo@example.org,No,99,99,99,Theirs,7\n"
    )
    sign_in(fay := visitor(), url, "fay")
    menu(fay, "Workbooks")
    upload(fay, first)
    see(fay, "An export from Google Forms")
    expect(fay.get_by_role("button", name="Store the answers")).to_be_disabled()
    fay.get_by_role("combobox", name="get stuck?").click()
    expect(fay.get_by_role("option").first).to_contain_text("[t.gate]")
    fay.keyboard.press("Escape")
    choose(fay, "get stuck?", "Gate: In how many does the sluice jam? [t.gate]")
    choose(fay, "closed?", "Road: In how many is the road cut? [t.road]")
    press(fay, "Leave out the rest")
    expect(fay.get_by_role("button", name="Store the answers")).to_be_enabled()
    assert desk.rows() == []
    press(fay, "Store the answers")
    see(fay, "3 answers stored")
    see(fay, "has not said Yes")

    (second := tmp_path / "later.csv").write_text(
        f"{HEADER}2026/03/03 9:00:00,cy@example.org,Yes,15,25,35,Ours,9\n"
    )
    upload(fay, second)
    expect(fay.get_by_placeholder("Answers to t.gate (as chosen in round 1)")).to_be_visible()
    choose(fay, "stay silent?", "Leave it out")
    press(fay, "Store the answers")
    see(fay, "2 answers stored")
    assert [(row.question, *row.response.values) for row in desk.rows()] == [
        *[("t.gate", 0.1), ("t.siren", 0.2), ("t.road", 0.3)],
        *[("t.gate", 0.15), ("t.road", 0.35)],
    ]


def pick(page, label, *entries):
    """Add entries to a list of several."""
    for entry in entries:
        page.get_by_role("combobox", name=re.compile(f"{label}$")).fill(entry)
        page.get_by_role("option", name=entry, exact=True).click()
        settle(page)
    page.keyboard.press("Escape")


def start_from(page, file, name, unit=""):
    menu(page, "New study")
    tab(page, "From a table of answers")
    upload(page, file)
    for label, text in (
        ("The unit of its numbers, unless they are counts or ratings", unit),
        ("A name for the study of these answers", name),
        ("Where did the experts give their consent?", "In the published study"),
    ):
        enter(field(page, label), text)
        settle(page)


def pooled(page):
    tab(page, "Figures")
    headings, *rows = (each.locator("th, td").all_inner_texts() for each in page.locator("tr:visible").all())
    return [row[headings.index("Pooled (mixture)")] for row in rows]


def test_published_tables_become_studies_as_they_are(caller, url, visitor, reference):
    """The figures are those of the folder's README."""
    folder = reference / "panels" / "ice-sheets"
    accounts.add_user(caller, "fay", Role.FACILITATOR, PASSWORD)
    sign_in(fay := visitor(), url, "fay")
    start_from(fay, folder / "ice.csv", "ice", "mm a year")
    pick(fay, "Read only some rows, by", "Column B: agg")
    pick(fay, "column B has", "F")
    choose(fay, "Column C: Elicitation", "The round")
    choose(fay, "Column D: Sheet", "The row's question, or a part of its name")
    press(fay, "Create the study from the table")
    see(fay, "78 answers stored")
    menu(fay, "Answers")
    assert pooled(fay) == ["-1.06", "0.358", "5.45", "0.191", "1.56", "14.1", "0.681", "2.4", "9.56"]
    start_from(fay, folder / "sea_level.csv", "sea", "cm")
    choose(fay, "Are the experts nameless?", "Yes, each row is another expert")
    press(fay, "Create the study from the table")
    see(fay, "72 answers stored")
    menu(fay, "Answers")
    assert [round(float(each)) for each in pooled(fay)[::3]] == [37, 232]
    see(fay, "105")


def test_the_screen_asks_for_an_order_and_about_people(caller, url, visitor, tmp_path):
    accounts.add_user(caller, "fay", Role.FACILITATOR, PASSWORD)
    (file := tmp_path / "words.csv").write_text(
        "expert,gate,lamp\nE1,Often,Never\nE2,Rarely,Never\nE3,Often,Rarely\nE4,Never,Rarely\nEqualWts,Often,Often\n"
    )
    sign_in(fay := visitor(), url, "fay")
    start_from(fay, file, "words")
    pick(fay, "column B, from the lowest to the highest", "Never", "Rarely", "Often")
    expect(fay.get_by_role("button", name="Create the study from the table")).to_be_disabled()
    choose(fay, "Who is EqualWts?", "Leave them out")
    press(fay, "Create the study from the table")
    see(fay, "8 answers stored")
    assert [each.counts for each in analyse(caller, "words").questions] == [
        {1: 1, 2: 1, 3: 2},
        {1: 2, 2: 2, 3: 0},
    ]

    first, second, *_ = members(caller, "words")
    menu(fay, "Panel")
    tab(fay, "One expert")
    choose(fay, "Expert", first.pseudonym)
    click(fay, "Merge with another expert")
    choose(fay, "The same person as", second.pseudonym)
    see(fay, "the later answer counts")
    press(fay, "Merge the two experts")
    assert f"{second.code}, {first.code}" in [each.code for each in members(caller, "words")]
