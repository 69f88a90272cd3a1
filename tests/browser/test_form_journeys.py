"""The form as an officer meets it: with two tabs, on a slow line, and with no mouse."""

from playwright.sync_api import expect

from elicit.workflow.intake import problems
from elicit.workflow.retention import erase
from elicit.workflow.review import feedback, follow_up
from elicit.workflow.rounds import rounds
from tests.browser.driving import (
    PHONE,
    answer_fields,
    at,
    choose,
    enter,
    inaccessible,
    press,
    see,
    settle,
)
from tests.measures import study_of
from tests.support import ALARM, DAY, Desk

# Delays what the websocket sends and receives by `window.delay` each, and lists the headings as they come.
SLOW_LINE = """
window.delay = 0;
window.WebSocket = class extends WebSocket {
    send(data) { const copy = data.slice(); setTimeout(() => super.send(copy), window.delay); }
    addEventListener(type, listener, ...rest) {
        const late = (event) => setTimeout(() => listener(event), window.delay);
        super.addEventListener(type, type === 'message' ? late : listener, ...rest);
    }
};
window.headings = [];
new MutationObserver(() => {
    const text = document.querySelector('h1')?.innerText.trim();
    if (text && text !== headings.at(-1)) headings.push(text);
}).observe(document, {subtree: true, childList: true, characterData: true});
"""


def heading(page, name):
    return page.get_by_role("heading", name=name, exact=True, level=1)


def test_two_tabs_the_back_button_and_a_link_from_its_mail_to_the_study_s_end(caller, url, visitor):
    desk, page = Desk(caller, "lashfire-ropax", 1), visitor(PHONE)
    tier = desk.source.questionnaire.tiers[2]
    name, box, tick = tier.questions[0].id, answer_fields(page).first, page.get_by_label("Cannot say").first
    page.goto(f"{at(url, desk.links[0])}).")
    press(page, "Yes, I agree")
    assert inaccessible(page) == []
    press(page, "Next: The ship")
    assert inaccessible(page) == []
    choose(page, "Go to", "First response")
    press(page, "Next")
    expect(heading(page, "Decision")).to_be_focused()
    for section in tier.sections:
        for question in (each for line in section.lines for each in line.asked):
            expect(page.locator(f'[data-question="{question.id}"]')).to_contain_text(section.title)
    answer_fields(page).last.focus()
    expect(page.locator(".field").last.get_by_text("After late detection")).to_be_in_viewport()

    enter(box, "\u0661\u0662\u066b\u0665")
    see(page, "Saved: 12.5 out of 100")
    tick.check()
    see(page, "Saved: you cannot say")
    expect(box).to_have_value("")
    enter(box, "4")
    see(page, "Saved: 4 out of 100")
    expect(tick).not_to_be_checked()
    assert desk.do(problems.problems) == []

    (newer := page.context.new_page()).goto(page.url)
    enter(answer_fields(newer).first, "9")
    see(page, "Saved: 9 out of 100")
    expect(box).to_have_value("9")
    choose(newer, "Go to", "Review and submit")
    enter(box, "10")
    expect(newer.get_by_role("cell", name="10 out of 100", exact=True)).to_be_visible()
    newer.close()
    desk.answer(0, name, 11)  # as from another device, of which the browser hears nothing
    see(page, "Saved: 11 out of 100")
    expect(box).to_have_value("11")

    for count in ("13", "14", "15"):  # Back starts a whole run, which the saving of the field may overtake
        choose(page, "Go to", "Decision")
        box.fill(count)
        page.go_back()
        expect(heading(page, "First response")).to_be_focused()
        assert desk.stored(0) == {name: count}
    page.go_back()
    expect(heading(page, "The ship")).to_be_visible()
    page.go_forward()
    expect(heading(page, "First response")).to_be_visible()
    page.reload()
    expect(heading(page, "First response")).to_be_visible()

    desk.do(erase.finish)
    enter(box, "1")
    see(page, "Not saved as an answer. Thank you for taking part")
    page.reload()
    expect(heading(page, "This study is finished")).to_be_visible()
    assert "new one" not in page.inner_text("body")
    assert inaccessible(page) == []


def test_next_only_goes_forward_on_a_line_with_six_seconds_of_delay(desk, url, visitor):
    desk.online(0)
    (page := visitor(PHONE)).add_init_script(SLOW_LINE)
    page.goto(f"{at(url, desk.links[0])}&step=tier-gate")
    settle(page)
    page.evaluate("window.delay = 3000")
    enter(answer_fields(page).first, "4")
    answer_fields(page).nth(1).fill("7")
    page.get_by_role("button", name="Next").dblclick()
    see(page, "Opening the page")
    second = desk.source.questionnaire.tiers[1]
    expect(heading(page, second.title)).to_be_visible(timeout=60_000)
    # This is saved after all that was sent before it, so no older message can still be on its way.
    enter(answer_fields(page).first, "2")
    see(page, "Saved: 2 ")
    assert page.evaluate("headings") == ["Flood gate", second.title]
    assert desk.stored(0) == {ALARM: "4", DAY: "7", second.questions[0].id: "2"}


def reach(page, target, key="Tab"):
    """Press Tab until the target has the focus, which must be visible."""
    for _ in range(60):
        page.keyboard.press(key)
        if target.evaluate("each => each === document.activeElement"):
            return expect(target).to_be_in_viewport()
    raise AssertionError(f"The Tab key does not lead to {target}")


def test_a_round_by_keyboard_alone_with_pictures_and_nothing_that_axe_finds(caller, url, visitor, tmp_path):
    desk, page, found = Desk(caller, study_of(tmp_path / "depot"), 7), visitor(PHONE), []
    for expert in range(6):
        desk.answer(expert, "leak.all", [70, 10, 20, 30, 40, 987654][expert], comment="Seals age")
        desk.answer(expert, "leak.missed", 80 + expert, 140 + expert, 100 + expert, 60)
        desk.answer(expert, "review.drills", [2, 3, 3, 4, 4, 4][expert])
    desk.answer(0, "leak.deaths", "", declined=True)
    desk.do(feedback.release_comment, desk.experts[1], "leak.all", "Seals age")
    desk.do(rounds.close_round), desk.do(rounds.open_round)

    def question(name):
        return page.locator(f'[data-question="{name}"]')

    def use(target, key="Enter"):
        reach(page, target)
        page.keyboard.press(key)

    def turn(button, title):
        found.extend(inaccessible(page))
        use(page.get_by_role("button", name=button))
        expect(heading(page, title)).to_be_focused()

    page.goto(at(url, desk.links[6]))
    turn("Yes, I agree", "About you")
    choose(page, "Go to", "The depot's leaks")
    see(page, "The last round")
    expect(page.locator(".keep")).to_have_count(0)  # this expert has no answer to keep

    page.goto(at(url, desk.links[0]))
    picture = question("leak.all").get_by_role("img", name="is from 22.5 to 62.5, and its median is 35.")
    half, own = (picture.locator(mark).bounding_box() for mark in (".half", ".own"))
    assert own["x"] > half["x"] + half["width"]
    expect(question("leak.all")).to_contain_text("From the panel: Seals age")
    expect(question("leak.deaths").get_by_role("img")).to_have_count(0)
    assert "987654" not in page.content()
    use(question("leak.all").get_by_role("button", name="Keep my answer"))
    expect(question("leak.all").get_by_role("button", pressed=True)).to_be_focused()
    reach(page, question("leak.large").get_by_role("textbox"))
    page.keyboard.type("900")
    use(question("leak.large").get_by_text("Add a comment"))
    reach(page, question("leak.large").locator("textarea"))
    page.keyboard.type("Typed")
    for name in ("leak.deaths", "leak.missed"):
        use(question(name).get_by_role("button", name="Keep my answer"), "Space")
    use(question("leak.repair").get_by_label("Cannot say"), "Space")
    reach(page, question("leak.cold").get_by_role("textbox").first)
    page.keyboard.type("many\n")
    see(page, "is not a number")
    turn("Next", "Review")
    use(question("review.drills").get_by_role("button", name="4 Often"))
    turn("Next", "Review and submit")
    turn("Submit my answers", "Review and submit")
    see(page, "Your answers are submitted")
    assert desk.stored(0, 2) == {
        "leak.all": "70",
        "leak.large": "900",
        "leak.deaths": "declined",
        "leak.missed": "80 / 140 / 100 / 60",
        "leak.repair": "declined",
        "review.drills": "4",
    }
    assert {expert for expert, _ in desk.round_data().matrix.carried} == set(desk.experts[1:6])
    turn("Work offline", "Work offline, in a workbook")
    turn("Your data", "Your data")
    use(page.locator("summary", has_text="Every answer that you gave"))
    expect(page.get_by_role("cell", name="Seals age").first).to_be_visible()
    found.extend(inaccessible(page))
    reach(page, page.get_by_role("combobox", name="Go to"), "Shift+Tab")
    for key, title in (("Home", "About you"), ("ArrowDown", "The system")):
        page.keyboard.press(key)
        expect(heading(page, title)).to_be_visible()
    turn("Next", "How to answer")
    found.extend(inaccessible(page))
    desk.do(rounds.close_round)
    desk.do(follow_up.request_follow_up, desk.experts[0], "leak.all", "Why so many?")
    page.reload()
    see(page, "Why so many?")
    expect(page.locator(".keep")).to_have_count(0)
    turn("Send my reply", "This round is closed")
    found.extend(inaccessible(page))
    assert not found, "\n".join(map(str, found))
