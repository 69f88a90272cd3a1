"""What an expert is told besides the questions, and who can fetch a study's PDFs."""

from datetime import date
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import expect

from elicit.web.staff.sign_in import cookie_name
from elicit.workflow import accounts
from elicit.workflow.core.access import Role
from elicit.workflow.experts import invite
from elicit.workflow.rounds import deadlines, rounds
from elicit.workflow.rounds.tiers import give_tiers
from tests.browser.driving import PASSWORD, PHONE, answer_fields, at, enter, inaccessible, press, see, settle
from tests.panels import FIRE, PDFS, briefed_desk, member
from tests.support import Desk


def test_an_expert_is_briefed_and_only_the_study_s_people_get_its_papers(caller, tmp_path, url, visitor):
    desk, other = briefed_desk(caller, tmp_path), Desk(caller, name="other", experts=1)
    desk.do(deadlines.set_deadline, date(2999, 3, 4)), desk.do(give_tiers, desk.experts[0], ["engine"])
    page = visitor(PHONE)
    page.goto(link := at(url, desk.links[0]))
    for text in ("The Ferry <i>Safety</i> Office", "Fay Lund", "by 4 March 2999", "Time needed: about"):
        see(page, text)
    press(page, "Yes, I agree"), press(page, "Next: The system")
    see(page, "0 of 2 questions done")
    expect(page.get_by_role("link", name="example.org/rules")).to_have_attribute("rel", "noopener noreferrer")
    with page.expect_download() as started:
        page.get_by_role("link", name="The ship <b>").click()
    assert Path(started.value.path()).read_bytes() == PDFS[started.value.suggested_filename]
    press(page, "Next: How to answer"), press(page, "Next: Practice")
    enter(answer_fields(page).first, "80")
    see(page, "You may have counted the other cases"), see(page, "The known answer is 20 out of 100.")
    for part, entry in enumerate(("200", "300", "250", "80"), 1):
        enter(answer_fields(page).nth(part), entry)
    see(page, "Your range holds the known answer")
    assert inaccessible(page) == []
    press(page, "Next: Engine")
    address = url + page.locator("fieldset").get_by_role("link", name="Läckor 1.pdf").get_attribute("href")
    assert (desk.rows(), member(desk, 0).last_active is not None) == ([], True)

    stranger = visitor().context.request
    response = stranger.get(address)
    assert (response.body(), response.headers["content-type"]) == (PDFS["Läckor 1.pdf"], "application/pdf")
    assert response.headers["content-disposition"].startswith("attachment;")
    assert response.headers["x-content-type-options"] == "nosniff"
    assert "sandbox" in response.headers["content-security-policy"]
    accounts.add_user(caller, "ann", Role.ANALYST, PASSWORD)
    name = cookie_name(urlsplit(url).netloc)
    cookie = {"Cookie": f"{name}={accounts.sign_in(caller.database, 'ann', PASSWORD)}"}
    own, foreign = (urlsplit(each).query for each in (desk.links[0], other.links[0]))
    assert [
        stranger.get(f"{url}/paper?{query}", headers=headers).status
        for query, headers in (
            ("study=study&name=ship.pdf", cookie),
            ("study=study&name=ship.pdf", {}),
            ("study=study&name=ship.pdf", {"Cookie": f"{name}=guess"}),
            (f"{foreign}&study=study&name=ship.pdf", {}),
            (f"{own}&name=deck.pdf", {}),
            (f"{own}&name=%00", {}),
        )
    ] == [200, 403, 403, 404, 404, 404]

    desk.do(rounds.close_round), desk.do(rounds.open_round, [FIRE])
    page.goto(link), settle(page)
    see(page, "This round has no questions for you")
    desk.do(invite.replace_link, desk.experts[0], renew=False)
    assert stranger.get(address).status == 403
