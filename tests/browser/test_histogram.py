"""Chips in bins, and the picture of an expert's own distribution, on a phone."""

import pytest
from playwright.sync_api import expect

from elicit.workflow.results.analyse import analyse
from elicit.workflow.rounds import rounds
from tests.browser.driving import PHONE, at, choose, enter, inaccessible, press, see
from tests.repair import figures_of, repair_answers, repair_desk
from tests.study.test_histogram import CHIPS, DAYS, source
from tests.support import Desk


def test_chips_by_tapping_and_by_keyboard_and_then_the_pool(caller, url, visitor, tmp_path):
    desk = Desk(caller, source(tmp_path / "s", days=DAYS, wait="kind: quantiles, unit: hours"))
    page = visitor(PHONE)
    page.goto(at(url, desk.links[0]))
    press(page, "Yes, I agree")
    choose(page, "Go to", "T")
    boxes, more = page.locator(".bin input"), page.get_by_role("button", name="One chip more")

    boxes.first.focus()
    for key in ("5", "ArrowUp", "Tab", "5", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    see(page, "Saved: 6 / 4 / 0 chips")
    for index in (0, 0, 0, 0, 1, 1, 1, 1, 1, 2):
        more.nth(index).tap()
    page.get_by_role("button", name="One chip fewer: 10 to 20 days").tap()
    for _ in range(2):  # the second finds no chip left
        more.last.tap()
    expect(page.locator(".chips-left b")).to_have_text("0")
    see(page, "You give 1 in 10 to more than 20 days.")
    for box, entry in zip(
        page.locator('[data-question="t.wait"] input[type=text]').all(), "259", strict=True
    ):
        enter(box, entry)
    expect(page.get_by_role("img", name="Your answer as a picture")).to_be_visible()
    assert inaccessible(page) == []

    for expert, chips in list(enumerate(CHIPS))[1:]:
        desk.answer(expert, "t.days", *chips)
    assert desk.do(analyse).questions[0].bins == pytest.approx([0.3, 0.5, 0.2])
    desk.do(rounds.close_round), desk.do(rounds.open_round, ["t.days"])
    page.reload()
    choose(page, "Go to", "T")
    expect(page.get_by_role("img", name="30 % of its chips here. You put 50 % here.")).to_be_visible()
    page.get_by_role("button", name="Keep my answer").tap()
    see(page, "Saved: 10 / 8 / 2 chips")
    assert inaccessible(page) == []
    assert page.evaluate("document.querySelector('[data-testid=stMain]').scrollWidth") <= 390


def test_the_repair_study_on_a_phone(caller, url, visitor, tmp_path):
    desk, (own, *others) = repair_desk(caller, tmp_path / "s"), repair_answers()
    for expert, answers in enumerate(others, 1):
        for question, entries in answers.items():
            desk.answer(expert, question, *entries)
    desk.online(0)
    (page := visitor(PHONE)).goto(f"{at(url, desk.links[0])}&step=tier-t")
    for box, chips in zip(map(page.locator(".bin input").nth, range(3)), own["t.days"], strict=True):
        enter(box, str(chips))
    see(page, "Saved: 10 / 8 / 2 chips")
    enter(page.locator('.field[data-question="t.late"] input[type=text]'), str(own["t.late"][0]))
    see(page, "Saved: 10 out of 100")
    page.locator(f'.field[data-question="t.sure"] button[value="{own["t.sure"][0]}"]').tap()
    see(page, "Saved: 5")
    assert figures_of(desk) == pytest.approx([0.3, 0.5, 0.2, 4.3 / 24, 21.375])
