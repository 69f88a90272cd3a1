"""The organiser, the papers and the practice in a workbook. LibreOffice works out the feedback."""

from datetime import date

import pytest
from openpyxl import load_workbook

from elicit.authoring.reading.study_files import read_source
from elicit.errors import Code
from elicit.study.briefing.practice import Outcome
from elicit.workflow.rounds import deadlines
from elicit.workflow.studies import briefing
from tests.panels import FIRE, briefed_desk
from tests.support import Desk, write_study


@pytest.fixture
def desk(caller, tmp_path):
    return briefed_desk(caller, tmp_path)


def shown(sheet):
    return [cell.value for cell in sheet["A"][1:] if cell.value]


def practise(book, *entries):
    cells = [cell for cell in book.book["Practice"]["B"] if not cell.protection.locked]
    for cell, entry in zip(cells, entries, strict=True):
        cell.value = entry
    return book


def test_the_workbook_says_who_asks_and_what_to_read_and_practice_is_never_read_back(desk):
    desk.do(deadlines.set_deadline, date(2999, 3, 4))
    book = desk.book(0)
    texts = {sheet.title: "\n".join(map(str, shown(sheet))) for sheet in book.book}
    assert all(each in texts["About you"] for each in ("Ferry <i>Safety</i>", "Fay Lund", "by 4 March 2999"))
    named = {"The system": "ship.pdf", "Deck": "deck.pdf", "Engine": "Läckor 1.pdf"}
    assert {title: name for title in texts for name in named.values() if name in texts[title]} == named
    links = [cell.hyperlink.target for cell in book.book["The system"]["A"] if cell.hyperlink]
    assert links == ["https://example.org/rules?a=1&b=2"]
    report = desk.hand_in(practise(book, 20, 200, 300, 250, "nonsense").fill({FIRE: 7}))
    assert (report.problems, desk.stored(0)) == ([], {FIRE: "7"})
    assert [each.code for each in report.notes] == [Code.MISSING]  # only that other questions are left


def test_practice_gives_the_feedback_that_the_form_gives(desk, office, tmp_path):
    cases = {
        (16, 200, 269, 250, 80): ["CLOSE", "INSIDE"],
        (80, 100, 200, 150, 90): ["REVERSED", "RANGE_LOW"],
        (0.2, 270, 400, 300, 50): ["FRACTION", "RANGE_HIGH"],
        (24.1, 300, 200, 250, 80): ["HIGH"],
        (0, 200, None, None, None): ["LOW"],
        (None,) * 5: [],
    }
    files = [practise(desk.book(0), *each).save(tmp_path / f"{n}.xlsx") for n, each in enumerate(cases)]
    sheets = [shown(load_workbook(file, data_only=True)["Practice"]) for file in office("xlsx", *files)]
    outcomes = {each.value: each.name for each in Outcome}
    assert [[outcomes[text] for text in sheet if text in outcomes] for sheet in sheets] == list(
        cases.values()
    )
    count = desk.do(briefing.study_briefing).briefing.exercises[0]
    assert all(count.outcome(entries[:1]).name == names[0] for entries, names in cases.items() if names)
    assert [sum("The known answer" in text for text in sheet) for sheet in sheets] == [2, 2, 2, 1, 1, 0]
    assert "=One working day in five is a Monday." in sheets[0]
    assert ("not in order" in str(sheets[3]), "every yellow cell" in str(sheets[4])) == (True, True)


def test_a_link_is_written_in_ascii(caller, tmp_path):
    links = "['https://Bücher.example:8443/läck%20a?q=ö', 'https://faß.example/', 'https://a\u2603.example/']"
    text = f"{{format: 1, title: T, papers: {links}, tiers: {{t: {{premise: P, questions: {{q: {{text: Q}}}}}}}}}}"
    book = Desk(caller, read_source(write_study(tmp_path / "study", text))).book(0).book
    assert [cell.hyperlink.target for sheet in book for cell in sheet["A"] if cell.hyperlink] == [
        "https://xn--bcher-kva.example:8443/l%C3%A4ck%20a?q=%C3%B6",
        "https://xn--fa-hia.example/",
    ]
