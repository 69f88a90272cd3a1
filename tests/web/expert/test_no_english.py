"""In a made-up language that marks every phrase, no English is left on an expert's pages, workbook or letters."""

import io
import json
import re
from email import message_from_bytes, policy
from html import unescape

import pytest
from openpyxl import load_workbook
from streamlit.testing.v1 import AppTest

from elicit.files.batch import from_bytes
from elicit.languages import speaking
from elicit.report.charts.screen import screen_charts
from elicit.report.screen import answer_sentences
from elicit.study.answers import read_answer
from elicit.web.expert import own_data, returning
from elicit.workflow.experts import languages
from elicit.workflow.intake import answering
from elicit.workflow.intake.collect import ingest
from elicit.workflow.review import follow_up
from elicit.workflow.rounds import messages, rounds
from elicit.workflow.workshops import cards, screen, taking_part
from tests.translating import add_marked, english_in, entries, full_desk, marked

UNDETECTED, CLOSED = "isolation.undetected@day", "outcome.closed"


@pytest.fixture
def desk(caller):
    desk = full_desk(caller, simulated=True)
    saved, warnings = add_marked(desk)
    assert (saved.missing_texts, saved.missing_phrases, warnings) == (0, 0, [])
    for expert in desk.experts:
        desk.do(languages.set_language, expert, "xx")
    return desk


def second_round(desk):
    asked = desk.questions.values()
    desk.load(
        [[read_answer(each, entries(each, expert)).response.values for each in asked] for expert in range(6)]
    )
    desk.do(rounds.close_round), desk.do(rounds.open_round, list(desk.questions))


def in_html(html):
    html = re.sub(r"(?s)<(style|title)>.*?</\1>", "", html)
    return map(unescape, [*re.split("<[^>]*>", html), *re.findall('aria-label="([^"]*)"', html)])


def in_data(data, key=""):
    if isinstance(data, dict) and "pieces" in data:
        if key == "markup":
            return list(in_html("".join(data["pieces"][place] for place in data["order"])))
        return [text for piece in data["pieces"] for text in in_data(json.loads(piece))]
    if isinstance(data, dict):
        return [text for name, each in data.items() for text in in_data(each, name)]
    words = ("markup", "status", "opening", "late", "saving", "label", "choose_file", "skip")
    return list(in_html(data)) if key in words and data else []


def on_page(link, step=""):
    def script(database, token):
        from elicit.web.expert.form import enter_by_link

        enter_by_link(database, token)

    app = AppTest.from_function(script, args=link, default_timeout=120)
    app.query_params["step"] = step
    assert not app.run().exception
    texts, pages = [], []
    for each in app.main:
        proto = getattr(each, "proto", None)
        if each.type == "bidi_component":
            texts += in_data(data := json.loads(proto.json))
            pages += re.findall('value="([^"]+)"', data["markup"]) if "step" in data else []
        elif proto is not None:
            proto = getattr(proto, "expandable", proto) if each.type in ("expander", "status") else proto
            texts += [text for key in ("label", "body") for text in in_html(getattr(proto, key, ""))]
            texts += getattr(proto, "options", [])
    assert not app.error
    return texts, pages


def in_workbook(content):
    texts = []
    for sheet in (book := load_workbook(io.BytesIO(content))):
        assert sheet.sheet_view.rightToLeft
        texts += [
            sheet.title,
            re.sub("&.", "", f"{sheet.oddFooter.left.text or ''}{sheet.oddFooter.right.text or ''}"),
        ]
        for rule in sheet.data_validations.dataValidation:
            texts += [
                rule.error or "",
                rule.prompt or "",
                rule.errorTitle,
                *re.findall('"([^"]*)"', rule.formula1),
            ]
        for cell in (cell for row in sheet.iter_rows() for cell in row if isinstance(cell.value, str)):
            if cell.data_type == "f":
                texts += set(re.findall('"([^"]*)"', cell.value)) - {"format", "P", "{left}"}
            elif cell.value.startswith("elicit:tag"):
                assert cell.alignment.horizontal == "right"  # or it would show in the cell beside it
            elif not cell.value.startswith("elicit:"):
                texts.append(cell.value.replace("{left}", ""))
    assert book.worksheets
    return texts


@pytest.mark.slow
def test_pages(desk):
    link, texts = (desk.caller.database, desk.links[0].partition("=")[2]), []
    texts += on_page(link)[0]
    second_round(desk)
    for question, typed in (
        (UNDETECTED, ["5-10"]),
        ("leaks.all", [1]),
        ("leaks.reported", [9]),
        (CLOSED, [1, 9, 3, 80]),
    ):
        desk.answer(0, question, *typed, number=2)
    desk.answer(0, "leaks.size", 1, "", 3, number=2), desk.answer(0, "cloud.bay", "?", number=2, comment="1")
    desk.do(follow_up.request_follow_up, desk.experts[0], CLOSED)
    desk.do(screen.put_on_screen, UNDETECTED)
    pages = on_page(link)[1]
    assert {"follow-up", "practice", "result", "review", "data", "screen-consent"} < set(pages)
    for step in pages:
        texts += on_page(link, step)[0]
    for each in (
        "Keep my answer",
        "is a range.",
        "should not be higher",
        "Try one yourself",
        "Could you look again?",
    ):
        assert any(marked(each) in text for text in texts), each
    assert english_in(texts) == []


@pytest.mark.slow
def test_workbooks_letters_cards_and_the_screen(desk):
    texts = []

    def letter(purpose):
        mail = message_from_bytes(
            next(desk.do(messages.drafts, purpose, desk.experts[:1]))[1], policy=policy.default
        )
        texts.extend([mail["Subject"], *mail.get_body("plain").get_content().split("\n")])
        texts.extend(in_workbook(next(mail.iter_attachments()).get_content()))

    letter(messages.Purpose.INVITATION)
    second_round(desk)
    letter(messages.Purpose.INVITATION), letter(messages.Purpose.REMINDER)
    for expert in range(6):
        taking_part.consent_to_screen(desk.online(expert), True)
        desk.answer(expert, UNDETECTED, 3 + expert, number=2)
    desk.do(follow_up.request_follow_up, desk.experts[0], None), letter(messages.Purpose.FOLLOW_UP)
    texts += in_html(desk.do(cards.cards_file)[0].decode())
    desk.do(screen.put_on_screen, UNDETECTED), desk.do(screen.show_answers, UNDETECTED)
    visitor = desk.online(0)
    assignment, shown = answering.my_assignment(visitor), desk.do(screen.shown_on_screen, UNDETECTED)
    book = desk.book(0).fill({UNDETECTED: "7%", "cloud.bay": "5-10", "leaks.all": "?"}, consent=marked("Yes"))
    with speaking(assignment.language):
        texts += in_workbook(own_data.data_workbook(visitor))
        for content in (filled := book.bytes(), filled, desk.book(1).bytes(), b"PK\x03\x04"):
            (report,) = ingest(visitor, desk.study, from_bytes("a.xlsx", content))
            texts += [
                re.sub(r"![A-Z]\d+", "", line) for line, _ in returning.report_lines(report, assignment)
            ]
        texts += [each.replace("beta", "") for each in answer_sentences(shown)]
        texts += [row["name"] for chart in screen_charts(shown.result) for row in chart["data"]["values"]]
    assert len(set(texts)) > 300
    assert english_in(texts) == []
