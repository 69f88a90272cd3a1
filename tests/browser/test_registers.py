"""A register in the form on a phone, and its ranking on the facilitator's page."""

import pytest
from playwright.sync_api import expect

from elicit.workflow import accounts
from elicit.workflow.core.access import Role
from elicit.workflow.results.analyse import analyse
from tests.browser.driving import PASSWORD, PHONE, at, inaccessible, menu, see, sign_in
from tests.measures import study_of
from tests.registers import HAZARDS, hazard_answers
from tests.support import Desk


def test_the_hazards_are_rated_on_a_phone_and_ranked(caller, url, visitor, tmp_path):
    desk = Desk(caller, study_of(tmp_path / "ferry", (HAZARDS / "questionnaire.yaml").read_text()), 5)
    *others, own = hazard_answers()
    desk.load([list(each.values()) for each in others], list(own))
    desk.online(4)
    (page := visitor(PHONE)).goto(f"{at(url, desk.links[4])}&step=tier-hazards")
    for name, point in own.items():
        field = page.locator(f'.field[data-question="{name}"]')
        field.locator(f'button[value="{point}"]').tap()
        expect(field).to_contain_text(f"Saved: {point}")
    expect(page.locator(".question")).to_have_count(3)
    assert page.evaluate(
        "[...document.querySelectorAll('.question')].every(f => f.scrollWidth <= f.clientWidth)"
    )
    assert inaccessible(page) == []
    [found] = desk.do(analyse).registers
    assert [each.index for each in found.items] == pytest.approx([7.4, 6.4, 6.4])

    accounts.add_user(caller, "fay", Role.FACILITATOR, PASSWORD)
    sign_in(fay := visitor(), url, "fay")
    menu(fay, "Answers")
    see(fay, "“Fire on the car deck” ranks first")
    see(fay, "Risk matrix")
    assert inaccessible(fay) == []
