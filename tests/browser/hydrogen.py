"""The tutorial's study of a hydrogen station, by clicks."""

import re
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.driving import click, enter, field, menu, press, see, settle, upload
from tests.suite import ROOT

CLIPBOARD = ["clipboard-read", "clipboard-write"]
# The tutorial's table of simulated answers, and the ids that the drafted questions get.
_TABLE = re.search(r"^\| expert .*\n(?:\|.*\n)+", (ROOT / "docs" / "tutorial.md").read_text("utf-8"), re.M)[0]
(_, *DRAFTED), _, *_ROWS = (row.strip("| ").split(" | ") for row in _TABLE.splitlines())
ANSWERS = "".join(f"{','.join(row)}\n" for row in _ROWS)
ROW = 35  # pixels


def part(page, name):
    page.locator(".st-key-parts").get_by_text(name, exact=True).click()
    settle(page)


def line(page, text):
    press(page, text, page.locator(".st-key-outline"))


def add(page, what, entries):
    """Fill in the form behind one of the buttons that add something. A list takes its entry as typed."""
    page.get_by_test_id("stPopoverButton").filter(has=page.get_by_text(what, exact=True)).click()
    form = page.get_by_test_id("stPopoverBody")
    for label, text in entries.items():
        box = form.get_by_label(label, exact=True).and_(form.locator("input"))
        box.fill(text)
        if box.get_attribute("role") == "combobox":
            page.get_by_role("option").filter(has_text=text).first.click()
    form.get_by_role("button", name="Add", exact=True).click()
    expect(form).to_have_count(0)
    settle(page)


def paste(page, grid, rows, *, row=0, keys=()):
    """As from a spreadsheet, into the first cell of a row, or where `keys` lead from there."""
    page.evaluate("text => navigator.clipboard.writeText(text)", "\n".join(map("\t".join, rows)))
    canvas = page.locator(f".st-key-grid-{grid} .dvn-scroller")
    before = page.get_by_text("is saved: version").inner_text()
    canvas.click(position={"x": 70, "y": ROW * (row + 1.5)})
    settle(page)
    if page.locator("#portal textarea").count():  # a new row opens its first cell
        page.keyboard.press("Escape")
    for key in keys:
        page.keyboard.press(key)
    settle(page)
    page.keyboard.press("Control+v")
    expect(page.get_by_text("is saved: version")).not_to_have_text(before)
    settle(page)


def write(page, label, text):
    field(page, label).fill(text)
    field(page, label).blur()
    settle(page)


def build_in_the_editor(page, look=lambda name: None):
    """From the page "New study" to a study named hydrogen. `look` is called where there is something to see."""
    enter(field(page, "A short name for the new study"), "hydrogen")
    look("start")
    press(page, "Open the editor")
    write(page, "Title of the study", "Leaks at a hydrogen station (invented)")
    part(page, "Model")
    press(page, "Build a model here")
    parameters = [
        ("leaks", "Large leaks", "0,01", "per station-year", "expert"),
        ("deaths_in_explosion", "Deaths in an explosion", "2", "people", "Experts"),
    ]
    paste(page, "parameters", parameters)
    look("parameters")

    part(page, "Fault trees")
    add(page, "Fault tree", {"Top event": "The leak is not isolated", "Short name": "isolation"})
    look("empty-tree")
    undetected = {"What fails": "The leak is not detected", "Probability": "0.2", "Short name": "undetected"}
    add(page, "Basic event", undetected)
    add(page, "Basic event", {"What fails": "The valve sticks", "Probability": "1 %", "Source": "statistics"})
    look("fault-tree")

    part(page, "Event trees")
    add(page, "Event tree", {"Initiating event": "A large leak"})
    first = {"If it happens": "Not isolated", "If it does not": "Isolated", "Outcome if it does not": "Safe"}
    add(page, "Fork", first | {"It happens if this occurs": "The leak is not isolated"})
    second = {
        "If it happens": "Explodes",
        "Outcome if it happens": "Explosion",
        "If it does not": "Disperses",
    }
    add(
        page,
        "Fork",
        second | {"Outcome if it does not": "Safe", "Or with the probability": "0.1", "Source": "statistics"},
    )
    look("event-tree")

    part(page, "Outcomes")
    paste(page, "scenarios", [("safe", "Safe", "0"), ("explosion", "Explosion", "deaths_in_explosion")])
    paste(page, "metrics", [("PLL", "Potential loss of life", "per station-year", "deaths")])
    see(page, "4.160e-4")  # 0.01 x (1 - 0.8 x 0.99) x 0.1 x 2, from the placeholders
    look("outcomes")

    page.reload()
    settle(page)
    part(page, "What to ask")
    look("what-to-ask")
    press(page, "Draft questions for 3 inputs")
    write(page, "Question", "In how many of them is the leak not detected?")
    write(page, "Premise", "Imagine 100 large leaks.")
    line(page, "Large leaks")
    write(page, "Question", "How many large leaks are there in all?")
    write(page, "Premise", "Imagine 1,000 such stations, each for one year.")
    write(page, "Out of", "1,000")
    unit = page.get_by_role("combobox", name=re.compile(r"\bUnit$"))
    unit.fill("month")
    page.get_by_role("option", name="months", exact=True).click()
    see(page, "in 1,000 months")
    settle(page)
    unit.fill("station-years")  # a unit that is not offered
    page.get_by_role("option").filter(has_text="station-years").click()
    see(page, "in 1,000 station-years")
    look("question")
    part(page, "Finish")
    click(page, "It is for practice: mark its answers and results as simulated")
    look("finish")
    press(page, "Create the study")


def run_a_round(page, questions, folder, look=lambda name: None):
    """From a new study to its safety levels. `questions` are the ids for the columns of `ANSWERS`."""
    (answers := Path(folder, "answers.csv")).write_text(f"expert,{','.join(questions)}\n{ANSWERS}")
    menu(page, "Rounds")
    press(page, "Open round 1")
    menu(page, "Workbooks")
    upload(page, answers)
    click(page, "Consent given elsewhere")
    write(page, "If a file lacks consent: where was it given?", "Simulated answers")
    press(page, "Store the answers")
    see(page, "18 answers stored")
    menu(page, "Safety levels")
    look("levels")
