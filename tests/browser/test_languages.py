"""One panel answers in two languages, one of them by workbook."""

from playwright.sync_api import expect

from elicit.workflow.experts import languages
from elicit.workflow.intake import problems
from elicit.workflow.results.analyse import analyse
from tests.browser.driving import (
    PHONE,
    answer_fields,
    at,
    choose,
    download,
    enter,
    inaccessible,
    press,
    see,
    settle,
    upload,
)
from tests.support import ALARM, DAY, Book, Desk
from tests.translating import add_marked, add_words, english_in, marked


def fits(page):
    return page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")


def test_a_panel_answers_in_german_and_by_a_french_workbook(caller, tmp_path, url, visitor):
    desk = Desk(caller, experts=2)
    (
        add_words(desk, "de", {"Flood gate": "Fluttor", "Add a comment": "<i>Anmerkung</i>"}),
        add_marked(desk, "he"),
    )
    desk.do(languages.set_language, desk.experts[1], "fr")
    page = visitor(PHONE)
    page.goto(link := at(url, desk.links[0])), settle(page)
    choose(page, "Language", "Deutsch")
    see(page, "Die Teilnahme ist freiwillig"), see(page, "maschinell")
    press(page, "Ja, ich willige"), choose(page, "Gehe zu", "Fluttor")
    enter(answer_fields(page).first, "1.000"), see(page, "schreiben Sie 1000 oder 1,0000")
    assert desk.do(problems.problems)[0].message.startswith('"1.000" can be read as')
    enter(answer_fields(page).first, "1 von 8"), see(page, "Gespeichert: 12,5 von 100.")
    see(page, "<i>Anmerkung</i>")
    expect(page.locator("html")).to_have_attribute("lang", "de")
    assert (inaccessible(page), fits(page)) == ([], True)

    answer_fields(page).nth(1).fill("weiß nicht")  # it is saved before the language changes
    choose(page, "Sprache", marked("Marked"))
    expect(page.locator("html")).to_have_attribute("dir", "rtl")
    expect(answer_fields(page).first).to_have_value("12.5")
    assert desk.stored(0) == {ALARM: "12.5", DAY: "declined"}
    assert (inaccessible(page), fits(page)) == ([], True)
    page.goto(f"{link}&step=workbook"), see(page, marked("Upload it again")), see(page, marked("Your data"))
    # What is left is the name of an icon, which its font draws as a picture.
    assert english_in(page.locator("body").inner_text().split("\n")) == ["download"]
    assert inaccessible(page) == []

    page.goto(f"{at(url, desk.links[1])}&step=workbook")
    book = Book(download(page, "Télécharger mon classeur", tmp_path).read_bytes())
    upload(page, book.fill({ALARM: "7,5", DAY: "1 sur 20"}, consent="Oui").save(tmp_path / "rempli.xlsx"))
    see(page, "2 réponses enregistrées."), see(page, "a été lu comme 5 sur 100")
    assert inaccessible(page) == []
    results = {each.question.id: (each.n, each.main.pooled) for each in desk.do(analyse).questions}
    assert (results[ALARM], results[DAY]) == ((2, 0.1), (1, 0.05))
