"""Finding one's way in the app, and taking back a mistake."""

from playwright.sync_api import expect

from elicit.workflow import accounts
from elicit.workflow.core.access import Role
from elicit.workflow.studies.studies import add_study
from tests.browser.driving import PASSWORD, choose, menu, see, settle, sign_in
from tests.support import bundled

HEADINGS = """() => [...document.querySelectorAll('.st-key-menu [role=radiogroup] > *')]
    .map(each => getComputedStyle(each, '::before').content.replaceAll('"', '')).filter(each => each != 'none')"""


def at_page(page, title):
    expect(page.get_by_role("heading", name=title, exact=True, level=1)).to_be_visible()
    expect(page.get_by_role("radio", name=title, exact=True)).to_be_checked()
    settle(page)


def test_going_back(desk, url, visitor):
    accounts.add_user(desk.caller, "fay", Role.FACILITATOR, PASSWORD)
    add_study(desk.caller, bundled("starter"), "twin")
    sign_in(fay := visitor(), url, "fay")
    at_page(fay, "Overview")
    assert fay.evaluate(HEADINGS) == ["Prepare", "Collect", "Review", "Results", "Settings"]
    menu(fay, "Panel"), menu(fay, "Rounds"), choose(fay, "Study", "twin")
    see(fay, "no round yet")
    fay.go_back(), see(fay, "round 1 is open"), at_page(fay, "Rounds")
    fay.go_back(), at_page(fay, "Panel")
    fay.go_back(), at_page(fay, "Overview")
    fay.go_forward(), at_page(fay, "Panel")
    fay.goto(f"{url}/?page=results&study=twin")
    at_page(fay, "Export"), see(fay, "no round yet")
