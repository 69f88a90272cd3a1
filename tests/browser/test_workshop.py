"""A workshop with three phones and a projector. The other experts answer through `workflow`. All are simulated."""

import io

import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from elicit.authoring.reading.study_files import read_source
from elicit.files.roster import Person
from elicit.study.workshops.consent import SCREEN_CONSENT
from elicit.workflow import accounts
from elicit.workflow.core.access import Role
from elicit.workflow.results import quantify
from elicit.workflow.workshops.taking_part import consent_to_screen
from tests.browser.driving import (
    PASSWORD,
    PHONE,
    answer_fields,
    download,
    enter,
    field,
    inaccessible,
    menu,
    press,
    see,
    settle,
    sign_in,
    tab,
)
from tests.support import Desk, write_study

STUDY = """
format: 1
title: Valves
workshop: true
tiers:
  t:
    title: Barriers
    premise: Imagine 100 leaks.
    questions:
      valve: {text: "In how many does the valve fail?"}
      alarm: {text: "In how many does the alarm fail?"}
"""
NAMES = ["Ada Quill", "Bo Rask", "Cy Stroud", "Di Thorne", "Ed Usher", "Flo Vance"]


def test_a_workshop(caller, url, visitor, tmp_path):
    desk = Desk(caller, read_source(write_study(tmp_path / "study", STUDY)), list(map(Person, NAMES)))
    accounts.add_user(caller, "fay", Role.FACILITATOR, PASSWORD)
    for expert in (1, 2):
        desk.online(expert)  # they have consented to taking part, and to nothing else
    desk.answer(3, "t.valve", 40), consent_to_screen(desk.online(3), True)

    laptop = visitor()
    sign_in(laptop, url, "fay")
    menu(laptop, "Workshop")
    tab(laptop, "Cards")
    paper = visitor()
    paper.goto(download(laptop, "Download the cards", tmp_path).as_uri())
    links = [
        zxingcpp.read_barcodes(Image.open(io.BytesIO(paper.locator("article", has_text=name).screenshot())))[
            0
        ].text
        for name in NAMES[:3]
    ]

    tab(laptop, "Screen")
    received = []
    projector = laptop.context.new_page()
    projector.set_viewport_size({"width": 1920, "height": 1080})
    projector.on("websocket", lambda socket: socket.on("framereceived", lambda frame: received.append(frame)))
    projector.goto(laptop.get_by_role("link", name="Open the projector view").evaluate("link => link.href"))
    press(projector, "First question")
    see(projector, "Experts who have answered: 1")

    phones = [visitor(PHONE) for _ in links]
    for phone, link, answer in zip(phones, links, ("10", "20", "30"), strict=True):
        phone.goto(link)
        see(phone, SCREEN_CONSENT)
        if phone is phones[0]:
            press(phone, "Yes, I agree to take part")
        press(phone, "Yes, show my numbers")
        see(phone, "In how many does the valve fail?")
        enter(answer_fields(phone), answer)
        see(phone, f"Saved: {answer} out of 100")
    see(projector, "Experts who have answered: 4")

    charts = projector.get_by_test_id("stVegaLiteChart")
    press(projector, "Show the answers")
    see(projector, "Answers are shown only once there are at least 5")
    expect(charts).to_have_count(0)
    assert not any(b"An answer" in frame for frame in received)

    desk.answer(4, "t.valve", 50, comment="Private words"), consent_to_screen(desk.online(4), True)
    desk.answer(5, "t.valve", 90), consent_to_screen(desk.online(5), False)
    see(projector, "Experts who have answered: 6")
    expect(charts).to_have_count(0)
    press(laptop, "Show the answers")
    see(projector, "The pool of these 5 answers (mean) is 30 out of 100.")
    expect(charts).to_have_count(2)
    expect(projector.get_by_test_id("stSidebar")).to_have_count(0)

    tab(laptop, "Consensus")
    field(laptop, "Agreed value (times out of 100)").fill("27,5")
    field(laptop, "The group's reasoning, with no names").fill("The valves are tested weekly.")
    press(laptop, "Record the consensus")
    see(projector, "The group's consensus is 27.5 out of 100.")
    projector.set_viewport_size({"width": 1280, "height": 720})
    expect(projector.get_by_role("button", name="Next question")).to_be_in_viewport(ratio=1)
    (row,) = desk.do(quantify.current).nodes
    assert (row.source, row.probability, row.provenance["pooled"]) == ("consensus", 0.275, pytest.approx(0.4))

    press(projector, "Next question")
    expect(charts).to_have_count(0)
    see(phones[2], "Go to the new question on the screen")
    assert inaccessible(phones[2]) == []
    press(phones[2], "Go to the new question on the screen")
    see(phones[2], "In how many does the alarm fail?")
    enter(answer_fields(phones[2]), "5")
    see(projector, "Experts who have answered: 1")
    settle(projector)

    sent = b"".join(received)
    assert b"An answer" in sent  # so the frames can be read
    assert not any(text.encode() in sent for text in (*desk.experts, *NAMES, "Private words"))
