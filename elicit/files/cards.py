"""Cards to print and cut out, each with one expert's link as a QR code. The page has no script and fetches nothing."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

import segno

from elicit.languages import ENGLISH, Language, for_later, phrase, speaking

SCAN = for_later("Scan this code with your phone's camera to open your questions.")
PERSONAL = for_later("This card is personal. Anyone who has it can read and change your answers.")
SIMULATED = for_later("This card belongs to a simulated panel.")
PER_PAGE = 8

# Four rows of cards fit on both A4 and Letter paper.
_STYLE = """
@page { margin: 10mm; }
body { margin: 0; font: 9pt/1.25 Calibri, Carlito, "Segoe UI", Helvetica, Arial, sans-serif; color: #000; }
section { display: grid; grid-template-columns: 94mm 94mm; justify-content: center; }
section + section { break-before: page; }
article { box-sizing: border-box; height: 63mm; padding: 3mm 4mm; border: 0.2mm dashed #888; overflow: hidden;
  display: grid; grid-template: auto 1fr auto / 39mm minmax(0, 1fr); column-gap: 2mm; break-inside: avoid; }
h1, h2, p { margin: 0; overflow-wrap: anywhere; }
h1 { grid-column: 1 / 3; font-size: 9pt; font-weight: normal; }
h2 { font-size: 12pt; line-height: 1.1; }
svg { width: 39mm; height: 39mm; align-self: center; }
div { display: grid; gap: 1.5mm; align-content: center; }
.link { grid-column: 1 / 3; font: 7pt/1.2 Consolas, "Liberation Mono", monospace; word-break: break-all; }
"""


@dataclass(frozen=True)
class Card:
    holder: str
    link: str
    language: Language = ENGLISH


def cards_html(title: str, cards: Sequence[Card], *, simulated: bool = False) -> str:
    pages = (cards[start : start + PER_PAGE] for start in range(0, len(cards), PER_PAGE))
    body = "\n".join(
        f"<section>{''.join(_card(title, each, simulated) for each in page)}</section>" for page in pages
    )
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">\n'
        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
        f"<title>{escape(title)}</title>\n<style>{_STYLE}</style></head>\n<body>\n{body}\n</body></html>\n"
    )


def _card(title: str, card: Card, simulated: bool) -> str:
    # The picture includes the white border of four modules that a scanner needs.
    code = segno.make_qr(card.link, error="m").svg_inline(omitsize=True, border=4, light="#fff")
    with speaking(language := card.language):
        advice = "".join(
            f"<p>{escape(phrase(each))}</p>" for each in (SCAN, PERSONAL, *[SIMULATED] * simulated)
        )
    return (
        f'<article lang="{escape(language.code)}" dir="{language.direction}">'
        f'<h1 dir="auto">{escape(_shortened(language.text(title), 110))}</h1>{code}'
        f'<div><h2 dir="auto">{escape(_shortened(card.holder, 60))}</h2>{advice}</div>'
        f'<p class="link" dir="ltr">{escape(card.link)}</p></article>'
    )


def _shortened(text: str, width: int) -> str:
    """Shorten a long title or name, so that it cannot push the code off its card."""
    return "".join(textwrap.wrap(text, width)[:1]) + ("..." if len(text) > width else "")
