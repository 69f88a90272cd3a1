"""A made-up language with no Latin letter, so that any English which is left stands out, and a study to try it on."""

import io
import re
from dataclasses import replace
from datetime import date
from string import ascii_letters

from openpyxl import load_workbook

from elicit.study.loading import build
from elicit.workflow.rounds import deadlines
from elicit.workflow.studies import translations
from elicit.yamlfile import parse_document
from tests.support import Desk, bundled

_LETTERS = str.maketrans(ascii_letters, "".join(chr(0x5D0 + place) for place in range(26)) * 2)
# What is the same in every language: addresses, file names, pseudonyms, the tick, and the names of the languages.
_NEUTRAL = re.compile(
    r"https?://\S+|\S+\.(?:pdf|xlsx|org)|E-[0-9A-Z]{6}|\b(?:UTC|xx|[xX])\b|English|Français|Deutsch|Español|\de[-+]?\d"
)


def marked(text):
    return "".join(
        piece if piece[:1] == "{" else piece.translate(_LETTERS) for piece in re.split(r"(\{\w+\})", text)
    )


def english_in(texts):
    return sorted({text for text in texts if re.search("[A-Za-z]", _NEUTRAL.sub("", text))})


def filled_sheet(desk, code, translate):
    """`translate` gets the kind and the original of each row. With None, the row stays as it is."""
    book = load_workbook(io.BytesIO(desk.do(translations.language_sheet, code)))
    for kind, original, cell, _ in book["Translations"].iter_rows(min_row=2):
        if (text := translate(kind.value, original.value)) is not None:
            cell.value, cell.data_type = text, "s"
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def add_words(desk, code, words):
    return desk.do(
        translations.add_language, filled_sheet(desk, code, lambda _, text: words.get(text)), "sheet.xlsx"
    )


def add_marked(desk, code="xx"):
    settings = {"name": marked("Marked"), "direction": "right-to-left"}
    sheet = filled_sheet(desk, code, lambda kind, text: settings[text] if kind == "setting" else marked(text))
    return desk.do(translations.add_language, sheet, "xx.xlsx")


def full_desk(caller, **options):
    """Every kind of question, with all else that an expert can be shown."""
    source = bundled("cold-store")
    document = parse_document(source.questionnaire.text, "questionnaire", "questionnaire")
    document.data.update(
        organiser="The Safety Office",
        contact="Fay Lund",
        instructions="Think of real plants.",
        workshop=True,
        show_anchors=True,
        papers=["ship.pdf", {"title": "The rules", "link": "https://example.org/rules"}],
        practice={
            "days": {
                "premise": "Imagine 100 days.",
                "text": "How many are Mondays?",
                "answer": 14,
                "reasoning": "So.",
            },
            "length": {"text": "How long was it?", "kind": "interval", "unit": "metres", "answer": 269},
        },
    )
    document.data["tiers"]["isolation"]["questions"]["undetected"]["anchor"] = 2.5
    questionnaire, faults = build(document)
    assert faults == []
    desk = Desk(
        caller, replace(source, questionnaire=questionnaire, papers={"ship.pdf": b"%PDF-1.4"}), **options
    )
    desk.do(deadlines.set_deadline, date(2999, 3, 4))
    return desk


def entries(question, expert):
    """A possible answer, which differs from one expert to the next."""
    return {
        "shares": [70 - expert, 20 + expert, 10],
        "ranking": [1, 2, 3, 4],
        "rating": [1 + expert % 4],
        "histogram": [1 + expert, 9 - expert, 10, *[0] * (len(question.parts) - 3)],
        "interval": [2, 30 + expert, 10 + expert, 80],
    }.get(question.kind) or [2.5 + expert + 5 * part for part in range(len(question.parts))]
