"""Facilitators and analysts, in real Chromium."""

import csv
import re
import shutil
import subprocess
import zipfile
from email import message_from_bytes, policy

import pytest
from playwright.sync_api import expect

from elicit.authoring.reading.study_files import read_source
from elicit.authoring.starting.new_files import starter_files
from elicit.store.database import Database
from elicit.workflow import accounts
from elicit.workflow.core.access import Role, command_line
from elicit.workflow.core.identities import PSEUDONYM
from elicit.workflow.rounds import rounds
from tests.app_messages import FOR_THE_TERMINAL
from tests.browser.driving import (
    PASSWORD,
    PHONE,
    answer_fields,
    choose,
    click,
    download,
    enter,
    field,
    menu,
    press,
    see,
    serving,
    settle,
    sign_in,
    tab,
    upload,
)
from tests.browser.test_form import NASTY
from tests.report.studies import word_xml
from tests.support import ALARM, DAY, KINDS, KINDS_MODEL, NIGHT, Book, Desk, kinds_answers, write_study


def drafts(page, label, folder):
    """Each draft's link and workbook, by the expert's name."""
    with zipfile.ZipFile(download(page, label, folder)) as archive:
        mail = [message_from_bytes(archive.read(name), policy=policy.default) for name in archive.namelist()]
    return {
        each["To"].addresses[0].display_name: (
            re.search(r"http\S+", each.get_body().get_content())[0],
            Book(next(each.iter_attachments()).get_content()),
        )
        for each in mail
    }


def hand_in(page, *files):
    menu(page, "Workbooks")
    upload(page, *files)
    press(page, "Store the answers")


def test_two_rounds_and_a_follow_up_with_no_terminal(url, visitor, tmp_path):
    fay = visitor()
    fay.goto(re.search(r"http\S+setup=\w+", (tmp_path / "server.log").read_text())[0])
    field(fay, "User name").fill("fay")
    for box in fay.locator("input[type=password]").all():
        box.fill(PASSWORD)
    press(fay, "Make the account")
    tab(fay, "From a bundled study")
    click(fay, "Flooding of a basement archive")
    press(fay, "Create the study")
    fay.reload()
    see(fay, "Invite the experts")
    assert fay.url.partition("?")[2].split("&") in (
        ["page=overview", "study=starter"],
        ["study=starter", "page=overview"],
    )

    press(fay, "Go to Panel")
    names = ["Olga Online", "Wim Workbook", "C", "D", "E", "F"]
    (roster := tmp_path / "roster.csv").write_text(
        "name,email\n" + "".join(f"{name},{name[0]}@example.org\n" for name in names)
    )
    upload(fay, roster)
    press(fay, "Invite")
    menu(fay, "Rounds"), press(fay, "Open round 1")
    menu(fay, "Panel"), tab(fay, "Messages")
    mail = drafts(fay, "Invitation drafts", tmp_path)

    (olga := visitor(PHONE)).goto(link := mail["Olga Online"][0])
    press(olga, "Yes, I agree")
    choose(olga, "Go to", "Flood gate")
    for box, entry in zip(answer_fields(olga).all(), ("95", "10", "30"), strict=True):
        enter(box, entry)
    click(olga, "Add a comment")
    field(olga, "Your reasons or assumptions, with no names").first.fill(NASTY)
    choose(olga, "Go to", "Review and submit")
    press(olga, "Submit my answers")
    entries = [(4, 90, 30), (5, 10, 25), (6, 10, "30-40"), (5, 12, 30), (5, 8, 40)]
    files = [
        mail[name][1].fill(dict(zip((ALARM, DAY, NIGHT), row, strict=True))).save(tmp_path / f"{name}.xlsx")
        for name, row in zip(names[1:], entries, strict=True)
    ]
    hand_in(fay, *files)
    field(fay, "The answer that was meant (times out of 100)").fill("35")
    field(fay, "Reason").fill("Phoned")
    press(fay, "Settle")
    see(fay, "No entry is waiting")

    menu(fay, "Flags")
    for _ in range(2):
        press(fay, "Follow up"), press(fay, "Open the follow-up")
    tab(fay, "Follow-ups")
    asked = drafts(fay, "Follow-up drafts", tmp_path)
    assert set(asked) == set(names[:2])
    olga.goto(link)
    see(olga, "which was 95 times out of 100")
    answer_fields(olga).fill("5")
    press(olga, "Send my reply")
    hand_in(fay, asked["Wim Workbook"][1].fill({DAY: 10}).save(tmp_path / "reply.xlsx"))
    see(fay, ": changed.")

    menu(fay, "Answers"), tab(fay, "Comments")
    expect(fay.locator("p.text").get_by_text(NASTY, exact=True)).to_be_visible()
    field(fay, "As the panel would see it").fill("Floats jam")
    press(fay, "Release")
    menu(fay, "Rounds"), press(fay, "Close round 1")
    click(fay, "All"), press(fay, "Open round 2")

    olga.goto(link)
    for words in ("Your last answer: 5", "Panel's median: 5", "From the panel: Floats jam"):
        see(olga, words)
    enter(answer_fields(olga).first, "8")
    see(olga, "Saved: 8")
    menu(fay, "Workbooks")
    own = mail["Olga Online"][1].found.ticket.pseudonym
    with (
        zipfile.ZipFile(download(fay, "Download all workbooks", tmp_path)) as sent,
        zipfile.ZipFile(back := tmp_path / "back.zip", "w") as returned,
    ):
        for name in sent.namelist():
            if own not in name:
                returned.writestr(name, Book(sent.read(name)).fill({ALARM: 2}).bytes())
    hand_in(fay, back)
    menu(fay, "Accounts"), click(fay, "Add an account")
    field(fay, "User name").fill("ann")
    for box in fay.locator("input[type=password]:visible").all():
        box.fill(PASSWORD)
    press(fay, "Add the account")

    def exported():
        menu(ann, "Safety levels"), menu(ann, "Export")
        with download(ann, "Node table, CSV", tmp_path).open(newline="") as file:
            return {row["node"]: float(row["probability"]) for row in csv.DictReader(file)}

    sign_in(ann := visitor(), url, "ann")
    assert [exported()[node] for node in (ALARM, DAY, NIGHT)] == pytest.approx(
        [0.05, 0.1, 1.9 / 6]
    )  # round 2 is open
    menu(fay, "Rounds"), press(fay, "Close round 2")
    assert exported()[ALARM] == pytest.approx(0.03)
    assert "Flooding of a basement" in download(ann, "Report", tmp_path).read_text(encoding="utf-8")
    assert "Flooding of a basement" in word_xml(download(ann, "Report in Word", tmp_path).read_bytes())

    menu(fay, "Study"), tab(fay, "Finish"), click(fay, "No expert needs to be reached again")
    press(fay, "Finish the study")
    see(fay, "These may still hold personal data")
    cookies = fay.context.cookies()
    press(fay, "Sign out")
    (thief := visitor()).context.add_cookies(cookies)
    thief.goto(url)
    expect(field(thief, "Password")).to_be_visible()


TABS_DRAWN_ON_OPENING = ("Each expert", "Contributions", "Sensitivity", "F-N curve", "Control options")
FIRST_HEADINGS = """() => [...document.querySelectorAll('[data-testid=stMain], [role=tabpanel]')]
    .map(part => part.querySelector('h2, h3, h4')?.tagName ?? 'H2')"""


def check(page, name):
    shown = page.get_by_test_id("stMain").text_content()
    assert "Something went wrong" not in shown, name
    assert not FOR_THE_TERMINAL.search(shown), name
    assert set(page.evaluate(FIRST_HEADINGS)) == {"H2"}, f"{name} skips a level of headings"


def walk(page):
    """Open every page in the menu, and every tab. Gives the names of the pages."""
    pages = page.locator(".st-key-menu [role=radiogroup] label").all_inner_texts()
    for name in pages:
        menu(page, name.strip())
        check(page, name)
        for later in TABS_DRAWN_ON_OPENING:
            if page.get_by_role("tab", name=later, exact=True).count():
                tab(page, later)
                expect(page.get_by_role("tabpanel", name=later)).not_to_be_empty()
                check(page, later)
        yield name.strip()


def search(page, label, words):
    box = page.get_by_role("combobox", name=label)
    box.evaluate("box => box.scrollIntoView({block: 'center'})")
    settle(page)  # scrolling closes an open list
    box.fill(words)
    page.get_by_role("option").first.click()


def test_every_page_of_the_demo_and_what_an_analyst_gets(demo, visitor, tmp_path):
    db = shutil.copy(demo.database, tmp_path)
    with Database(db) as database:
        for name, role in (("fay", Role.FACILITATOR), ("ann", Role.ANALYST)):
            accounts.add_user(command_line(database), name, role, PASSWORD)
    with serving(db, tmp_path / "log") as url:
        sign_in(fay := visitor(), url, "fay")
        assert len(list(walk(fay))) == 17
        ann, received = visitor(), []
        ann.on("websocket", lambda socket: socket.on("framereceived", received.append))
        sign_in(ann, url, "ann", "a wrong password")
        see(ann, "The name or the password is wrong")
        sign_in(ann, url, "ann")
        assert list(walk(ann)) == [
            "Answers",
            "Safety levels",
            "Trees and what-if",
            "Compare panels",
            "Method",
            "Export",
            "Accounts",
        ]
        ann.goto(f"{url}/?page=flags")
        expect(ann.get_by_role("heading", level=1, name="Safety levels")).to_be_visible()
        menu(ann, "Method")
        choose(ann, "now mean", "Median")
        field(ann, "Reason").fill("Skewed answers")
        press(ann, "Use this method")
        menu(ann, "Export"), tab(ann, "Quantifications")
        field(ann, "Name").fill("By median")
        press(ann, "Freeze")
        see(ann, "The pooling method differs")
        press(ann, "Work it out again")
        see(ann, "Confirmed")
        menu(ann, "Trees and what-if")
        expect(ann.get_by_role("img", name="Fault tree").first).to_be_visible()
        tab(ann, "Cut sets")
        search(ann, "Top event or sequence", "First response")
        expect(ann.get_by_role("columnheader", name="From experts")).to_be_visible()
        see(ann, "A cut set lists only events that occur")
        tab(ann, "What if")
        search(ann, "Nodes", "Bridge detection failure (closed)")
        ann.keyboard.press("Escape")
        enter(ann.get_by_placeholder("A probability from 0 to 1"), "0,5")
        expect(ann.locator("td:visible").get_by_text(re.compile(r"^-\d+\.\d %$")).first).to_be_visible()
        frames = b"".join(received)
        assert b"Responder cannot reach the fire" in frames
        assert not re.search(f"{PSEUDONYM}|Simulated expert|Simulated reply".encode(), frames)
    assert "a bug in elicit" not in (tmp_path / "log").read_text()


def test_every_page_of_an_uploaded_study_and_of_every_kind_of_question(caller, url, visitor, tmp_path):
    accounts.add_user(caller, "fay", Role.FACILITATOR, PASSWORD)
    sign_in(fay := visitor(), url, "fay")
    tab(fay, "From your own files")
    (file := tmp_path / "ours.xlsx").write_bytes(starter_files(spreadsheet=True)["questionnaire.xlsx"])
    upload(fay, file)
    field(fay, "A short name for the study").fill("ours")
    press(fay, "Check the files")
    see(fay, "Invite the experts")
    assert "Study" in list(walk(fay))
    menu(fay, "Study")
    choose(fay, "Page", "Pump")
    enter(answer_fields(fay).locator("visible=true").last, "5")
    see(fay, "Read as: 5 out of 1,000")
    options = "options: {valve: {label: A better valve, scale: {fire.valve: 0.5}}}"
    desk = Desk(
        caller, read_source(write_study(tmp_path / "kinds", KINDS, KINDS_MODEL + options)), name="kinds"
    )
    fay.goto(f"{url}/?study=kinds")
    settle(fay)
    assert "Flags" in list(walk(fay))  # with no answer yet
    for expert in range(6):
        desk.hand_in(desk.book(expert).fill(kinds_answers(expert)))
    desk.do(rounds.close_round)
    assert "Flags" in list(walk(fay))
    menu(fay, "Safety levels"), tab(fay, "Each expert")
    expect(fay.locator("svg").get_by_text("Expert 6").first).to_be_visible()
    assert download(fay, "The picture, with no pseudonym", tmp_path).read_bytes().startswith(b"\x89PNG")
    tab(fay, "Control options")
    see(fay, "A better valve")
    menu(fay, "Answers"), tab(fay, "Fits"), choose(fay, "Question", "Hours")
    see(fay, "The input is drawn from the pool itself.")
    tab(fay, "Scores")
    see(fay, "global_optimised")


def test_the_report_opens_offline_and_its_summary_is_one_page(demo, visitor, tmp_path, program):

    (page := visitor(offline=True)).goto(demo.report.as_uri())
    assert set(page.evaluate("[...document.images].map(each => each.naturalWidth > 0)")) == {True}
    page.pdf(path=tmp_path / "a.pdf", prefer_css_page_size=True)
    pages = subprocess.run(
        [program("pdftotext"), tmp_path / "a.pdf", "-"], capture_output=True, text=True, check=True
    ).stdout.split("\f")[:-1]
    assert pages[1].startswith("Contents")
    assert all("SIMULATED" in each for each in pages)
