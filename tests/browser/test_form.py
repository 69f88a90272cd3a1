"""The expert's form, in real Chromium."""

from playwright.sync_api import expect

from elicit.authoring.reading.study_files import read_source
from elicit.demo.experts import typical_answers
from elicit.stats.simulated import simulate_panel
from elicit.workflow.experts import invite
from elicit.workflow.intake import problems
from elicit.workflow.intake.answering import my_data
from elicit.workflow.results import quantify
from elicit.workflow.results.export import export_bytes
from elicit.workflow.review import feedback
from elicit.workflow.rounds import rounds
from tests.browser.driving import (
    PHONE,
    answer_fields,
    at,
    choose,
    click,
    download,
    enter,
    field,
    press,
    see,
    serving,
    settle,
    upload,
)
from tests.support import (
    ALARM,
    DAY,
    ENTRIES,
    KINDS,
    PROBLEM,
    Book,
    Desk,
    free_port,
    kinds_answers,
    plain_study,
    write_study,
)


def start(page, url, link, step):
    page.goto(at(url, link))
    press(page, "Yes, I agree")
    choose(page, "Go to", step)


def test_the_same_answers_through_workbooks_and_the_form_give_the_same_export(caller, url, visitor):
    by_form, by_book = (Desk(caller, "lashfire-ropax", 5, name) for name in ("form", "book"))
    source = by_form.source
    matrix = simulate_panel(typical_answers(source.questionnaire, source.model), 5, seed=3)
    for expert, row in enumerate(matrix):
        answers = {
            name: question.shown(value)
            for (name, question), value in zip(by_form.questions.items(), row, strict=True)
        }
        by_book.hand_in(by_book.book(expert).fill(answers))
        page = visitor(PHONE) if expert else visitor()
        start(page, url, by_form.links[expert], "Detection")
        for tier in source.questionnaire.tiers:
            expect(page.get_by_role("heading", name=tier.title, level=1)).to_be_visible()
            expect(answer_fields(page)).to_have_count(len(tier.questions))
            # Typed as fast as the browser takes it, and the last field is left by pressing Next.
            for box, question in zip(answer_fields(page).all(), tier.questions, strict=True):
                box.fill(f"{answers[question.id]:g}".replace(".", ","))
            press(page, "Next")
        press(page, "Submit my answers")
        see(page, "Your answers are submitted")
        page.close()
    first, second = (export_bytes(caller, desk.do(quantify.current), ".csv") for desk in (by_form, by_book))
    assert first == second
    assert first.count(b",panel,") == 88


def test_every_entry_reads_as_the_table_says_and_outlives_the_tab(caller, url, visitor, tmp_path):
    desk, page = Desk(caller, plain_study(tmp_path / "s", len(ENTRIES) + 1), 1), visitor(PHONE)
    start(page, url, desk.links[0], "T")
    assert {box.input_value() for box in answer_fields(page).all()} == {""}
    for box, entry in zip(answer_fields(page).all(), [*ENTRIES, "3"], strict=True):
        enter(box, entry)
    page.get_by_text("Cannot say", exact=True).last.click()
    for words in (
        "Saved: you cannot say",
        '"5-10" is a range',
        '"1 in 1000" was read as 0.1',
        "Saved: 0.5 out of 100",
    ):
        see(page, words)
    assert page.locator(".dots").first.locator("i.on").count() == 12
    assert page.evaluate("document.querySelector('[data-testid=stMain]').scrollWidth") <= 390
    page.close()
    read = {
        **dict.fromkeys(desk.questions, "unanswered"),
        **desk.stored(0),
        **{each.question.id: PROBLEM for each in desk.do(problems.problems)},
    }
    assert list(read.values()) == [*ENTRIES.values(), "declined"]
    (page := visitor()).goto(at(url, desk.links[0]))
    see(page, '"5-10" is a range')
    settle(page)
    shown = [
        entry if expected == PROBLEM else "" if expected.isalpha() else expected
        for entry, expected in ENTRIES.items()
    ]
    assert [box.input_value() for box in answer_fields(page).all()] == [*shown, ""]


def test_every_kind_of_question(caller, url, visitor, tmp_path):
    desk, page = Desk(caller, read_source(write_study(tmp_path / "s", KINDS)), 1), visitor(PHONE)
    received = []
    page.on("websocket", lambda socket: socket.on("framereceived", received.append))
    start(page, url, desk.links[0], "T")
    for box, entry in zip(
        answer_fields(page).all(),
        [each for entries in kinds_answers(1).values() for each in entries],
        strict=True,
    ):
        enter(box, str(entry))
    see(page, "8 of 8 questions done")
    assert desk.stored(0) == {
        name: " / ".join(map(str, entries)) for name, entries in kinds_answers(1).items()
    }
    assert desk.do(problems.problems) == []
    assert (b"How high is the tank" in b"".join(received), b"31.4159" in b"".join(received)) == (True, False)


def test_background_practice_own_workbook_data_and_withdrawal(desk, url, visitor, tmp_path):
    page = visitor(PHONE)
    start(page, url, desk.links[0], "About you")
    click(page, "5 to 9")
    field(page, "What is your role?").fill("Caretaker")
    choose(page, "Go to", "How to answer")
    enter(answer_fields(page), "17")
    see(page, "That is how often you do throw a six")
    assert (set(my_data(desk.online(0)).background.values()), desk.rows()) == ({"5 to 9", "Caretaker"}, [])
    press(page, "Next")
    enter(answer_fields(page).first, "4")
    press(page, "Work offline")
    book = Book(download(page, "Download my workbook", tmp_path).read_bytes())
    assert book.cell(ALARM).value == 4
    upload(page, desk.book(1).fill({DAY: 1}).save(tmp_path / "other.xlsx"))
    see(page, "This is not your workbook")
    upload(page, book.fill({ALARM: 6, DAY: 7}).save(tmp_path / "own.xlsx"))
    see(page, "2 answers stored")
    choose(page, "Go to", "Flood gate")
    assert [box.input_value() for box in answer_fields(page).all()] == ["6", "7", ""]
    press(page, "Your data")
    see(page, "Caretaker")
    click(page, "I want to withdraw from the study")
    press(page, "Withdraw and erase")
    see(page, "You have withdrawn")
    page.reload()
    see(page, "This link does not work")
    assert desk.rows() == []


COMMENT = "Your reasons or assumptions, with no names"


def comments(desk):
    return [each.comment for each in my_data(desk.online(0)).answers]


def test_a_comment_outlives_further_edits_and_one_too_long_is_refused_not_cut(desk, url, visitor):
    start(page := visitor(PHONE), url, desk.links[0], "Flood gate")
    click(page, "Add a comment")
    field(page, COMMENT).fill("Floats jam")
    enter(answer_fields(page).first, "4")
    field(page, COMMENT).fill(long := "x" * 4001)
    enter(answer_fields(page).first, "5")
    see(page, "Your comment is not saved. The comment has 4,001 characters")
    press(page, "Next")
    see(page, "The comment has 4,001 characters")
    press(page, "Back")
    expect(field(page, COMMENT)).to_have_value(long)
    assert comments(desk) == ["Floats jam"] * 3
    field(page, COMMENT).fill("Floats stick")
    choose(page, "Go to", "Review and submit")
    page.goto(f"{at(url, desk.links[0])}&step=tier-gate")
    expect(field(page, COMMENT)).to_have_value("Floats stick")
    assert (desk.stored(0), comments(desk)[3:]) == ({ALARM: "5"}, ["Floats stick"])


def test_what_is_typed_while_the_server_is_down_is_saved_once_it_is_back(desk, location, visitor, tmp_path):
    page, port = visitor(PHONE), free_port()
    with serving(location, tmp_path / "log", port=port) as url:
        start(page, url, desk.links[0], "Flood gate")
        enter(answer_fields(page).first, "4")
        see(page, "Saved: 4")
    desk.answer(0, ALARM, 9)  # the browser still holds the 4, which must not come back
    enter(answer_fields(page).nth(1), "7")
    see(page, "Not saved yet")
    with serving(location, tmp_path / "log", port=port):
        expect(page.get_by_text("Saved: 7")).to_be_visible(timeout=90_000)
        assert [box.input_value() for box in answer_fields(page).all()] == ["9", "7", ""]
    assert desk.stored(0) == {ALARM: "9", DAY: "7"}


def test_closing_the_tab_in_a_field_warns_and_saves(desk, url, visitor):
    start(page := visitor(), url, desk.links[0], "Flood gate")
    answer_fields(page).first.click()
    page.keyboard.type("12")
    with page.expect_event("dialog") as warning:
        page.close(run_before_unload=True)
    warning.value.dismiss()
    see(page, "Saved: 12")
    assert desk.stored(0) == {ALARM: "12"}


def test_an_answer_to_a_round_that_has_just_closed_is_visibly_refused(desk, url, visitor):
    start(page := visitor(), url, desk.links[0], "Flood gate")
    desk.do(rounds.close_round)
    enter(answer_fields(page).first, "4")
    see(page, "so the entry was not saved")
    answer_fields(page).nth(1).fill("5")
    press(page, "Next")
    see(page, "This round is closed")
    see(page, "so the entry was not saved")
    assert desk.rows() == []


def test_no_link_a_wrong_link_and_a_revoked_link_get_nothing(desk, url, visitor):
    desk.answer(1, ALARM, 77, comment="Private words")
    start(page := visitor(), url, desk.links[0], "Flood gate")
    assert not any(text in page.content() for text in ("Private words", "Saved: 77", desk.experts[1]))
    desk.do(invite.replace_link, desk.experts[0], renew=False)
    enter(answer_fields(page).first, "4")
    see(page, "This link no longer works")
    assert desk.stored(0) == {}
    for address in (
        url,
        f"{url}/?page=answers&study=study",
        f"{url}/?t=",
        at(url, desk.links[1])[:-1],
        at(url, desk.links[0]),
        f"{url}/?t={desk.experts[1]}",
    ):
        page.goto(address)
        settle(page)
        assert not any(text in page.inner_text("body") for text in ("Flood", "Private", "E-"))


NASTY = (
    "**bold** ![x](http://127.0.0.1:9/x.png) <b>tag</b> <img src=x onerror=alert(1)> $x$ :red[y] :smile: "
    "www.example.org a@example.org -> --"
)


def test_markdown_and_html_are_shown_as_typed(caller, url, visitor, tmp_path):
    quoted = f'"{NASTY[:120]}"'
    study = (
        f'format: 1\ntitle: {quoted}\ncontexts: {{a: "{NASTY[40:]}"}}\ntiers: '
        f"{{t: {{title: {quoted}, premise: {quoted}, contexts: a, questions: {{q: {{text: {quoted}}}}}}}}}"
    )
    desk = Desk(caller, read_source(write_study(tmp_path / "s", study)))
    desk.answer(1, "t.q@a", 1, comment=NASTY)
    desk.do(feedback.release_comment, desk.experts[1], "t.q@a", NASTY)
    desk.do(rounds.close_round), desk.do(rounds.open_round)
    (page := visitor()).goto(at(url, desk.links[1]))
    enter(answer_fields(page), NASTY[:60])
    see(page, "Not saved as an answer")
    see(page, f"From the panel: {NASTY}")
    main = page.get_by_test_id("stMain")
    assert main.locator("h1").inner_text().replace("\u2060", "").strip() == NASTY[:120].strip()
    assert NASTY[40:] in main.inner_text().replace("\u2060", "").replace(NASTY, "")
    assert main.locator("img, b, strong, .katex, a[href^=http]:visible, a[href^=mailto]").count() == 0
