"""Remakes every picture in docs/pictures, by following the guides' steps in the app. All answers are simulated.

Run `python -m tests.browser.pictures`, or add the names of some of the `SCENES`. It is no part of the test run.
It needs Chromium, LibreOffice and Poppler's pdftoppm and pdftotext.
"""

import io
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

from PIL import Image, ImageChops, ImageDraw, ImageFont, ImageOps
from playwright.sync_api import expect, sync_playwright

from elicit.demo.run import run_demo
from elicit.files.roster import Person
from elicit.report.drawings.figures import tree_figures
from elicit.store.database import Database
from elicit.workflow import accounts
from elicit.workflow.core.access import Role, command_line
from elicit.workflow.workshops.taking_part import consent_to_screen
from tests.browser import hydrogen
from tests.browser.driving import (
    PASSWORD,
    PHONE,
    QUIET,
    answer_fields,
    at,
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
from tests.suite import ROOT
from tests.support import ALARM, BREAKDOWN, DAY, NIGHT, POWER, Desk, bundled

FOLDER = ROOT / "docs" / "pictures"
TALL = {"viewport": {"width": 1400, "height": 2000}}  # so that no part of a picture is scrolled out of sight
MARGIN = 12
CARD = "xpath=ancestor::*[@data-testid='stVerticalBlock'][1]"  # the frame around an element
QUESTIONS = (ALARM, DAY, NIGHT, POWER, BREAKDOWN)
ANSWERS = [
    (5, 10, 30, 20, 8),
    (4, 5, 25, 15, 10),
    (3, 8, 40, 25, 5),
    (95, 12, 35, 10, 12),
    (6, 6, 20, 20, 6),
    (2, 10, 45, 30, 10),
    (8, 4, 30, 15, 15),
]
NAMES = [f"{name} Example" for name in ("Ada", "Bo", "Cy", "Di", "Ed", "Flo", "Gus")]


def save(name, content, *, simulated=True):
    """Saves a picture without its empty edges, and in few colours. `simulated` adds a line that says so.

    Switch that off if the picture shows no answers, or already says that they are simulated.
    """
    picture = Image.open(io.BytesIO(content)).convert("RGB")
    picture = picture.reduce(2) if picture.width > 1500 else picture
    drawn = ImageChops.difference(picture, Image.new("RGB", picture.size, "white")).getbbox()
    picture = ImageOps.expand(picture.crop(drawn), (MARGIN, MARGIN, MARGIN, MARGIN + 20 * simulated), "white")
    if simulated:
        corner = (picture.width - MARGIN, picture.height - 8)
        ImageDraw.Draw(picture).text(corner, "Simulated answers", "#55626e", ImageFont.load_default(14), "rd")
    colours = picture.quantize(96, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE)
    colours.save(file := FOLDER / f"{name}.png", optimize=True)
    print(f"{file.name}: {file.stat().st_size // 1000} kB")


def shoot(name, top, bottom=None, *, across=None, simulated=True):
    """From the top of one element to the bottom of another, and as wide as `across` or else the page's content."""
    page = top.page
    page.mouse.move(0, 0)
    page.evaluate("document.activeElement.blur()")
    settle(page)
    wide, first, last = (
        each.locator("visible=true").first.bounding_box()
        for each in (across or page.locator("[class*=st-key-page-]"), top, bottom or top)
    )
    height = last["y"] + last["height"] - first["y"]
    clip = {"x": wide["x"] - 2, "y": first["y"] - 2, "width": wide["width"] + 4, "height": height + 4}
    save(name, page.screenshot(clip=clip), simulated=simulated)


def printed_page(pdf, number=1, dpi=90):
    command = ["pdftoppm", "-png", "-r", str(dpi), "-f", str(number), "-l", str(number), pdf]
    return subprocess.run(command, check=True, capture_output=True).stdout


@contextmanager
def signed_in(browser, database, role=Role.FACILITATOR):
    """Serves a database. Gives a page on which a new user of this role has signed in, and the address."""
    name = {Role.FACILITATOR: "fay", Role.ANALYST: "ann"}[role]
    with Database(database, create=True) as opened:
        accounts.add_user(command_line(opened), name, role, PASSWORD)
    with serving(database, Path(database).with_name("server.log")) as url:
        page = browser.new_context(**TALL, permissions=hydrogen.CLIPBOARD).new_page()
        page.set_default_timeout(120_000)
        sign_in(page, url, name)
        yield page, url


def tutorial(browser, folder):
    def look(name):
        drawing, parts = page.locator(".drawing"), page.locator(".st-key-parts")
        ends = {
            "fault-tree": page.get_by_test_id("stMultiSelect"),
            "what-to-ask": page.get_by_role("button", name="Draft questions"),
            "question": page.get_by_test_id("stSelectbox").filter(has_text="Kind of answer"),
        }
        if name in ends:
            shoot(f"editor-{name}", parts, ends[name], simulated=False)
        elif name == "event-tree":
            click(page, "Show the drawing larger")
            shoot(f"editor-{name}", parts, drawing, simulated=False)

    with signed_in(browser, folder / "elicit.sqlite") as (page, _):
        hydrogen.build_in_the_editor(page, look)
        hydrogen.run_a_round(page, hydrogen.DRAFTED, folder)
        see(page, "0.00305")
        shoot(
            "tutorial-level",
            page.get_by_role("heading", name="Safety levels", level=1),
            page.locator(".table"),
            simulated=False,
        )


def study(browser, folder):
    """Two rounds of the study `starter`, as its facilitator and one of its experts see them."""
    with Database(database := folder / "elicit.sqlite", create=True) as opened:
        desk = Desk(command_line(opened), "starter", list(map(Person, NAMES)), "starter", simulated=True)
        books = [
            desk.book(expert).fill(dict(zip(QUESTIONS, row, strict=True)))
            for expert, row in enumerate(ANSWERS)
        ]
        books[2].fill({POWER: "5-10"})
        _workbook(books[1], folder)
        with signed_in(browser, database) as (fay, url):
            phone = browser.new_context(**PHONE | {"viewport": {"width": 390, "height": 2000}}).new_page()
            phone.goto(link := at(url, desk.links[0]))
            press(phone, "Yes, I agree to take part")
            choose(phone, "Go to", "Pump")
            enter(answer_fields(phone).first, "25")
            see(phone, "Saved: 25")
            question = phone.locator(".question")
            shoot("form", phone.locator(".premise"), question, across=question)

            menu(fay, "Workbooks")
            upload(fay, *(book.save(folder / f"{place}.xlsx") for place, book in enumerate(books[1:6])))
            press(fay, "Store the answers")
            _first_round(fay)
            _workshop(fay, desk)
            menu(fay, "Rounds"), press(fay, "Close round 1")
            click(fay, "All"), press(fay, "Open round 2")
            phone.goto(link)
            settle(phone), choose(phone, "Go to", "Pump")
            shoot("last-round", question, across=question)


def _workbook(book, folder):
    """The sheet of the first tier, as LibreOffice prints it."""
    title = book.cell(ALARM).parent.title
    command = ["soffice", f"-env:UserInstallation={(folder / 'office').as_uri()}", "--headless"]
    file = book.save(folder / "workbook.xlsx")
    subprocess.run(
        [*command, "--convert-to", "pdf", "--outdir", folder, file], check=True, capture_output=True
    )
    text = subprocess.run(
        ["pdftotext", pdf := file.with_suffix(".pdf"), "-"], check=True, capture_output=True
    )
    pages = text.stdout.decode().split("\f")
    number = next(number for number, page in enumerate(pages, 1) if page.startswith(title))
    sheet = Image.open(io.BytesIO(printed_page(pdf, number, 100)))
    sheet.crop((0, 0, sheet.width, sheet.height * 0.9)).save(body := io.BytesIO(), "png")  # no footer
    save("workbook", body.getvalue())


def _first_round(fay):
    menu(fay, "Overview")
    save("overview", fay.screenshot(clip={"x": 0, "y": 0, "width": 1400, "height": 860}), simulated=False)
    menu(fay, "Panel")
    shoot("progress", fay.get_by_role("tablist"), fay.locator(".table"))
    menu(fay, "Workbooks")
    field(fay, "The answer that was meant (times out of 100)").fill("7")
    field(fay, "Reason").fill("Asked by phone")
    shoot("problem", fay.get_by_role("heading", name="Problems"), fay.get_by_test_id("stForm"))
    press(fay, "Settle")
    menu(fay, "Flags")
    shoot("flag", fay.get_by_role("tablist"), fay.get_by_role("button", name="No need to ask").locator(CARD))
    press(fay, "Follow up"), press(fay, "Open the follow-up")
    tab(fay, "Follow-ups"), click(fay, "Record a reply given by phone")
    field(fay, "The new answer, if they change it (times out of 100)").fill("5")
    press(fay, "Record the reply")
    menu(fay, "Briefing"), tab(fay, "Languages")
    shoot("languages", fay.get_by_role("tablist"), fay.get_by_test_id("stFileUploader"), simulated=False)


def _workshop(fay, desk):
    menu(fay, "Editor"), click(fay, "Consent")
    click(fay, "Ask experts whether a workshop's screen may show their numbers")
    hydrogen.part(fay, "Finish")
    press(fay, "Apply the changes")
    desk.answer(6, POWER, 15)
    for expert in range(len(NAMES)):
        consent_to_screen(desk.online(expert), True)
    menu(fay, "Workshop")
    projector = fay.context.new_page()
    projector.set_viewport_size({"width": 1920, "height": 1080})
    projector.goto(fay.get_by_role("link", name="Open the projector view").evaluate("link => link.href"))
    choose(fay, "Question on the screen", "Pump: Power cut"), press(fay, "Show the answers")
    expect(projector.get_by_test_id("stVegaLiteChart")).to_have_count(2)
    projector.mouse.move(0, 0)
    settle(projector)
    save("projector", projector.screenshot(), simulated=False)
    projector.close()


def demo(browser, folder):
    done = run_demo(folder)
    trees = {each.name: each for each in tree_figures(bundled(done.study).model, done.final)}
    save("tree", trees["fault-tree-decision-weather-early-detection"].png(1.2), simulated=False)
    (paper := browser.new_page()).goto(done.report.as_uri())
    paper.pdf(path=(pdf := folder / "report.pdf"), prefer_css_page_size=True, print_background=True)
    save("report", printed_page(pdf), simulated=False)

    with signed_in(browser, done.database) as (fay, _):
        chart = fay.get_by_test_id("stVegaLiteChart")
        menu(fay, "Answers"), choose(fay, "Tier", "Containment")
        shoot("answers", fay.get_by_role("tablist"), chart)
        menu(fay, "Safety levels"), tab(fay, "Each expert")
        save(
            "own-results",
            download(fay, "The picture, with no pseudonym", folder).read_bytes(),
            simulated=False,
        )
        menu(fay, "Rounds")
        fay.set_viewport_size({"width": 1400, "height": 4000})
        heading, button = (fay.get_by_role(role, name="Open round 3") for role in ("heading", "button"))
        shoot("next-round", heading, button)
    with signed_in(browser, done.database, Role.ANALYST) as (ann, _):
        shoot(
            "levels",
            ann.get_by_role("heading", name="Safety levels", level=1),
            ann.get_by_role("tabpanel").locator(".table"),
            simulated=False,
        )
        menu(ann, "Export")
        shoot("export", ann.get_by_role("tablist"), ann.get_by_role("button", name="Questions, CSV"))


def options(browser, folder):
    with signed_in(browser, run_demo(folder, study="cold-store").database) as (fay, _):
        menu(fay, "Safety levels"), tab(fay, "Control options")
        shoot("options", fay.get_by_role("tablist"), fay.get_by_role("tabpanel").locator(".table"))


SCENES = {scene.__name__: scene for scene in (tutorial, study, demo, options)}


def main(names):
    with sync_playwright() as playwright:
        for name in names or SCENES:
            browser = playwright.chromium.launch(
                executable_path=shutil.which("chromium") or shutil.which("google-chrome"),
                # Text with coloured fringes would need many more colours.
                args=[
                    *QUIET.split(),
                    "--disable-lcd-text",
                    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                ],
            )
            with tempfile.TemporaryDirectory() as folder:
                SCENES[name](browser, Path(folder))
            browser.close()


if __name__ == "__main__":
    main(sys.argv[1:])
