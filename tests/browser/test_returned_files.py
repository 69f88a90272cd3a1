"""A facilitator decides about held workbooks, and settles one part of an answer."""

from playwright.sync_api import expect

from elicit.authoring.reading.study_files import read_source
from elicit.workflow import accounts
from elicit.workflow.core.access import Role
from tests.browser.driving import PASSWORD, click, field, menu, press, see, sign_in, upload
from tests.support import KINDS, Desk, kinds_answers, write_study
from tests.workflow.intake.test_returned import mail


def test_an_original_a_forwarded_copy_and_one_unreadable_part(caller, url, visitor, tmp_path):
    desk = Desk(caller, read_source(write_study(tmp_path / "kinds", KINDS)), 2)
    accounts.add_user(caller, "fay", Role.FACILITATOR, PASSWORD)
    book = desk.book(0)
    original = book.save(tmp_path / "original.xlsx")
    own = book.fill({**kinds_answers(0), "t.spreads": [1, "5-10", 20]}).bytes()
    (reply := tmp_path / "reply.eml").write_bytes(mail(("mine.xlsx", own)).as_bytes())
    forwarded = book.fill(kinds_answers(2)).save(tmp_path / "forwarded.xlsx")

    sign_in(page := visitor(), url, "fay")
    menu(page, "Workbooks")
    upload(page, reply, original, forwarded)
    press(page, "Store the answers")
    for words in ("7 answers stored", "It would undo 7 answers", "would replace 7 of the 7 answers"):
        see(page, words)
    page.get_by_text("would replace 7").scroll_into_view_if_needed()
    page.screenshot(path=tmp_path / "held.png")
    click(page, "Leave the file out, and keep the stored answers")
    press(page, "Confirm")
    click(page, "A colleague filled it in: enter it as a new expert")
    press(page, "Confirm")
    see(page, "It counts for a new expert")
    expect(page.get_by_role("button", name="Confirm")).to_have_count(0)

    page.locator("[data-testid=stForm] input").nth(1).fill("7")
    field(page, "Reason").fill("Asked by phone")
    page.screenshot(path=tmp_path / "part.png")
    press(page, "Settle")
    see(page, "No entry is waiting")
    assert (desk.stored(0)["t.ignites"], desk.stored(0)["t.spreads"]) == ("10", "1 / 7 / 20")
    assert len({row.pseudonym for row in desk.rows()}) == 2
