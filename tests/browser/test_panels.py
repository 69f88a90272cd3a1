"""Reusing an earlier study, and comparing panels, in the app. All answers are simulated."""

import numpy as np
from playwright.sync_api import expect

from elicit.workflow import accounts
from elicit.workflow.core.access import Role
from tests.browser.driving import PASSWORD, choose, click, menu, press, see, sign_in, tab, upload
from tests.workflow.results.test_compare import give_roles
from tests.workflow.results.test_reuse import earlier_starter, rows


def test_a_facilitator_reuses_a_table_and_compares_panels(desk, url, visitor, tmp_path):
    earlier_starter(desk.caller)
    desk.load(np.tile([[0.1]] * 5 + [[0.7]], len(desk.questions)))
    give_roles(desk, *["Master"] * 5, "Pilot")
    accounts.add_user(desk.caller, "fay", Role.FACILITATOR, PASSWORD)
    sign_in(page := visitor(), url, "fay")
    choose(page, "Study", "study")
    menu(page, "Method"), tab(page, "Earlier studies")
    (table := tmp_path / "tests.csv").write_text("node,probability\npump.generator_fails,0.03\n")
    upload(page, table)
    page.get_by_label("Reason", exact=True).locator("visible=true").fill("Tested")
    press(page, "Use these values")
    see(page, "It takes 1 value from tests.csv")
    assert rows(desk)["pump.generator_fails"].probability == 0.03

    menu(page, "Compare panels")
    choose(page, "Compare with", "old")
    page.keyboard.press("Escape")
    see(page, "30 (6)")
    tab(page, "Groups of this panel")
    choose(page, "Group by", desk.source.questionnaire.file.background["role"].label)
    see(page, "With 1 expert, it is too small to mean much.")
    expect(page.get_by_role("button", name="CSV")).to_have_count(0)

    menu(page, "Editor")
    click(page, "What to ask")
    see(page, "These are left to an earlier study, and so are not ticked: pump.generator_fails.")
