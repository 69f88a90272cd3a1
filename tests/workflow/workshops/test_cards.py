"""The cards, read back by a decoder that has nothing in common with the encoder."""

import io
import re
import stat

import pytest
import vl_convert
import zxingcpp
from PIL import Image

from elicit.errors import ElicitError
from elicit.files.roster import Person
from elicit.workflow.experts.invite import replace_link
from elicit.workflow.retention import erase
from elicit.workflow.workshops.cards import address_warning, cards_file, write_cards
from tests.support import Desk, everything


def read_cards(html):
    """Each card's heading, and what its code says."""
    found = {}
    for code, holder in re.findall("(<svg.*?</svg>).*?<h2.*?>(.*?)</h2>", html, re.S):
        png = vl_convert.svg_to_png(code.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"'), scale=4)
        (barcode,) = zxingcpp.read_barcodes(Image.open(io.BytesIO(png)))
        found[holder] = barcode.text
    return found


def test_each_card_holds_its_own_expert_s_link(caller, tmp_path):
    desk = Desk(caller, experts=[Person("Zoë <b>"), Person(), Person("Revoked")])
    desk.do(replace_link, desk.experts[2], renew=False)
    path = tmp_path / "cards.html"
    assert desk.do(write_cards, path) == 2
    html = path.read_text(encoding="utf-8")
    assert read_cards(html) == {"Zoë &lt;b&gt;": desk.links[0], desk.experts[1]: desk.links[1]}
    assert desk.experts[0] not in html
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    assert desk.links[0][-32:] not in str(everything(caller))
    assert desk.do(cards_file, [desk.experts[1]])[1] == 1
    leftovers = desk.do(erase.withdraw, desk.experts[0]).leftovers
    assert {each.place for each in leftovers if each.kind == "card"} == {str(path), "any printed card"}


def test_refusals_and_an_address_that_no_phone_reaches(desk, tmp_path):
    with pytest.raises(ElicitError, match=r"End the name in \.html"):
        desk.do(write_cards, tmp_path / "cards.pdf")
    desk.do(erase.finish)
    with pytest.raises(ElicitError, match="no working link"):
        desk.do(cards_file)
    assert "no phone can reach" in address_warning("http://127.0.0.1:8501")
    assert address_warning("https://elicit.example.org") == ""
