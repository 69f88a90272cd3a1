"""Nothing that an expert has typed is lost, and the form says at once what needs another look."""

from playwright.sync_api import expect

from elicit.workflow.experts.invite import members
from elicit.workflow.intake import problems
from elicit.workflow.review import follow_up
from elicit.workflow.rounds import rounds
from tests.browser.driving import PHONE, at, choose, enter, field, inaccessible, press, see, upload
from tests.forks import BRIGADE, CREW, SELF, fork_desk

REASONS = "Your reasons, if you wish to give them"


def question(page, name):
    found = page.locator(f'[data-question="{name}"]')
    return (
        found.locator("input[type=text]"),
        found.get_by_label("Cannot say"),
        found.locator(".answer-status"),
    )


def test_a_tick_a_half_filled_workbook_and_branches_on_two_pages(caller, url, visitor, tmp_path):
    desk, page = fork_desk(caller, tmp_path), visitor(PHONE)
    (box, tick, status), (boxes, range_tick, range_status) = question(page, SELF), question(page, CREW)
    page.goto(at(url, desk.links[0]))
    press(page, "Yes, I agree")
    choose(page, "Go to", "Early")

    box.fill("70")  # with no Enter, so that the tick follows the save at once
    tick.check()
    expect(status).to_contain_text("Saved: you cannot say")
    page.reload()
    expect(status).to_contain_text("Remove the mark")
    tick.uncheck()
    expect(status).to_contain_text("Saved: 70 out of 100")
    boxes.nth(0).fill("100")
    boxes.nth(1).fill("400")
    range_tick.check()
    expect(range_status).to_contain_text("Saved: you cannot say")
    press(page, "Next")
    press(page, "Back")
    range_tick.uncheck()
    expect(boxes.nth(1)).to_have_value("400")
    enter(boxes.nth(2), "500")
    for each in (status, range_status):
        expect(each).to_contain_text("add up to 110 out of 100")
    assert page.evaluate("document.querySelector('[data-testid=stMain]').scrollWidth") <= 390
    enter(boxes.nth(1), "300")
    expect(status).not_to_contain_text("add up")

    book = desk.book(0).fill({SELF: 60, BRIGADE: "5-10"})
    desk.answer(0, SELF, 65)
    press(page, "Work offline")
    upload(page, book.save(tmp_path / "half.xlsx"))
    see(page, "2 questions are left")
    assert not desk.do(members)[0].submitted
    choose(page, "Go to", "Late")
    late_box, _, late_status = question(page, BRIGADE)
    expect(late_status).to_contain_text('"5-10" is a range')
    expect(late_box).to_have_value("5-10")
    enter(late_box, "7")
    expect(late_status).to_contain_text("add up to 102 out of 100")
    press(page, "Back")
    expect(status).to_contain_text('Its entry is "60"')
    expect(box).to_have_value("65")
    box.press("Enter")
    expect(status).to_contain_text("Saved: 65 out of 100")
    assert desk.do(problems.problems) == []
    assert desk.stored(0) == {SELF: "65", CREW: "100 / 300 / 500", BRIGADE: "7"}


def test_a_follow_up_keeps_its_answer_and_its_reasons(caller, url, visitor, tmp_path):
    desk, page = fork_desk(caller, tmp_path), visitor(PHONE)
    desk.answer(0, SELF, 12.5)
    desk.do(rounds.close_round)
    desk.do(follow_up.request_follow_up, desk.experts[0], SELF)
    box, tick, status = question(page, SELF)
    page.goto(at(url, desk.links[0]))
    tick.check()
    expect(status).to_contain_text("Saved: you cannot say")
    tick.uncheck()
    expect(box).to_have_value("12.5")
    field(page, REASONS).fill("I saw it twice")
    choose(page, "Go to", "Your data")
    page.reload()
    choose(page, "Go to", "A question about your answers")
    expect(field(page, REASONS)).to_have_value("I saw it twice")
    assert inaccessible(page) == []
    field(page, REASONS).fill("x" * 4001)
    press(page, "Send my reply")
    see(page, "The reply has 4,001 characters")
    assert desk.do(follow_up.follow_ups)[0].outcome == "waiting"
    field(page, REASONS).fill("I saw it three times")
    press(page, "Send my reply")
    see(page, "Your reply is sent")
    (done,) = desk.do(follow_up.follow_ups)
    assert (done.outcome, done.after, done.reply) == ("clarified", "12.5", "I saw it three times")
