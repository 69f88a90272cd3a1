"""Finding one's way in the app, and taking back a mistake."""

from playwright.sync_api import expect

from elicit.workflow import accounts
from elicit.workflow.core.access import Role
from elicit.workflow.results import quantify
from elicit.workflow.rounds import rounds
from elicit.workflow.studies.studies import add_study, list_studies, update_study
from tests.browser.driving import PASSWORD, choose, click, menu, press, see, settle, sign_in, tab, upload
from tests.support import bundled, write_study

HEADINGS = """() => [...document.querySelectorAll('.st-key-menu [role=radiogroup] > *')]
    .map(each => getComputedStyle(each, '::before').content.replaceAll('"', '')).filter(each => each != 'none')"""


def at_page(page, title):
    expect(page.get_by_role("heading", name=title, exact=True, level=1)).to_be_visible()
    expect(page.get_by_role("radio", name=title, exact=True)).to_be_checked()
    settle(page)


def test_going_back_and_taking_back(desk, url, visitor, tmp_path):
    accounts.add_user(desk.caller, "fay", Role.FACILITATOR, PASSWORD)
    add_study(desk.caller, bundled("starter"), "twin")
    desk.load([[0.02 * expert] * 5 for expert in range(1, 7)])
    desk.do(rounds.close_round)
    levels = desk.do(quantify.current).levels
    desk.do(rounds.open_round)
    sign_in(fay := visitor(), url, "fay")
    at_page(fay, "Overview")
    assert fay.evaluate(HEADINGS) == ["Prepare", "Collect", "Review", "Results", "Settings"]
    menu(fay, "Rounds"), choose(fay, "Study", "twin")
    see(fay, "no round yet")
    fay.go_back(), see(fay, "round 2 is open"), at_page(fay, "Rounds")
    fay.go_back(), at_page(fay, "Overview")
    fay.go_forward(), at_page(fay, "Rounds")
    press(fay, "Cancel round 2")
    see(fay, "round 1 is closed")

    text = desk.source.questionnaire.text.replace("stay silent", "remain silent")
    files = write_study(tmp_path / "new", text, desk.source.model.text())
    menu(fay, "Study"), tab(fay, "Wording and time"), tab(fay, "Files")
    upload(fay, *files.iterdir()), press(fay, "Check and compare")
    see(fay, "remain silent"), click(fay, "A correction"), see(fay, "all of them still count")
    desk.do(update_study, desk.source)  # a colleague is quicker
    press(fay, "Apply the changes"), see(fay, "have changed since you looked")
    click(fay, "A correction"), press(fay, "Apply the changes"), see(fay, "The study is corrected")
    tab(fay, "Audit trail"), see(fay, "stay silent")
    assert desk.do(quantify.current).levels == levels

    fay.goto(f"{url}/?page=study&study=twin")
    at_page(fay, "Study"), tab(fay, "Finish"), click(fay, "This study is no longer needed")
    press(fay, "Delete the study"), at_page(fay, "Overview")
    assert [each.name for each in list_studies(desk.caller)] == ["study"]
