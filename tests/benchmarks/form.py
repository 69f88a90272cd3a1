"""The form's first load, its speed against a bare page, and 30 experts at once: `python -m tests.benchmarks.form`."""

import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from elicit.store.database import Database
from elicit.workflow.core.access import command_line
from tests.benchmarks.risk import report
from tests.browser.driving import (
    DESKTOP,
    FIRST_LOAD,
    PHONE,
    QUIET,
    answer_fields,
    at,
    first_load,
    serving,
    settle,
)
from tests.measures import study_of
from tests.registers import register
from tests.support import Desk

BARE = 'import streamlit as st\nst.title("Bare")\nst.text(f"Saved: {st.text_input(\'Answer\')} out of 100")\n'
ROOT = Path(__file__).resolve().parents[2]
EXPERTS = 30
# Its first field takes a count, as that of the bare page does.
LONG_REGISTER = register(range(60), first={"c": {"text": "In how many?", "premise": "Imagine 100 cases."}})
SLOW_LINE = 256_000 / 8  # bytes a second

# Timed inside the browser, from the key to the words on the page.
WATCH = """words => { window.took = new Promise(done => {
    let start;
    document.addEventListener('keydown', () => start = performance.now(), {once: true, capture: true});
    const watcher = new MutationObserver(() => {
        if (document.body.textContent.includes(words)) { watcher.disconnect(); done(performance.now() - start); }
    });
    watcher.observe(document.body, {subtree: true, childList: true, characterData: true});
}) }"""

# Every browser types on its own from one moment on, as fast as a person cannot.
TYPE = """([moment, first]) => { (async () => {
    await new Promise(go => setTimeout(go, moment - Date.now()));
    const set = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value').set;
    for (const [index, box] of [...document.querySelectorAll('.field input[type=text]')].entries()) {
        set.call(box, String(first + index));
        box.dispatchEvent(new Event('input', {bubbles: true}));
        await new Promise(go => setTimeout(go, 100));
        box.dispatchEvent(new KeyboardEvent('keydown', {key: 'Enter', bubbles: true}));
        await new Promise(go => setTimeout(go, 200));
    }
})() }"""


def milliseconds(page, value):
    box = page.get_by_role("textbox").first
    box.fill(str(value))
    page.evaluate(WATCH, f"Saved: {value} out of")
    box.press("Enter")
    took = page.evaluate("window.took")
    settle(page)
    return took


def compare(pages, what):
    times = [[milliseconds(page, value) for page in pages] for value in range(1, 22)]
    ours, peer = map(statistics.median, zip(*times, strict=True))
    pages[0].close()
    figure = f"{ours:.0f} ms, bare {peer:.0f} ms, ratio {ours / peer:.2f}"
    return report(f"From Enter to Saved, {what}", figure, "2", ours <= 2 * peer)


def main(folder, browser):
    (folder / "bare.py").write_text(BARE)
    shutil.copytree(ROOT / ".streamlit", folder / ".streamlit")  # the same settings for both
    bare = [Path(sys.executable).with_name("streamlit"), "run", "bare.py", "--server.port"]
    with Database(db := folder / "a.sqlite", create=True) as database:
        desk = Desk(command_line(database), "lashfire-ropax", EXPERTS)
        listed = Desk(command_line(database), study_of(folder / "listed", LONG_REGISTER), 1, "listed")
        with (
            serving(db, folder / "log") as url,
            serving(db, folder / "log2", command=bare, cwd=folder) as other,
        ):

            def visit(address):
                (page := browser.new_context(**DESKTOP).new_page()).goto(address)
                settle(page)
                return page

            def form(expert, tier):
                desk.online(expert)
                return visit(f"{at(url, desk.links[expert])}&step=tier-{tier}")

            def weigh(what, address):
                size, requests = first_load(page := browser.new_context(**PHONE).new_page(), address)
                page.close()
                figure = f"{size / 1e6:.2f} MB in {requests} requests, {size / SLOW_LINE:.0f} s at 256 kbit/s"
                return report(f"First load, {what}", figure, f"{FIRST_LOAD / 1e6} MB", size <= FIRST_LOAD)

            met = weigh("the consent", at(url, desk.links[0]))
            desk.online(0)
            met &= weigh("the longest page of questions", f"{at(url, desk.links[0])}&step=tier-evacuation")
            plain = visit(other)
            for tier in desk.source.questionnaire.tiers:
                met &= compare((form(0, tier.id), plain), f"{len(tier.questions)} questions")
            listed.online(0)
            pages = visit(f"{at(url, listed.links[0])}&step=tier-t"), plain
            met &= compare(pages, "a register of 60 items")
            asked = [each.id for each in desk.source.questionnaire.tiers[2].questions]
            pages = [form(expert, "decision") for expert in range(EXPERTS)]
            moment = pages[0].evaluate("Date.now()") + 3000
            for expert, page in enumerate(pages):
                page.evaluate(TYPE, [moment, expert])
            pages[0].wait_for_timeout(3000)
            for page in pages:
                expect(answer_fields(page).last).not_to_have_value("", timeout=180_000)
            for page in pages:
                settle(page)
            shown = sum(page.get_by_text("Saved:").count() for page in pages)
        right = sum(
            desk.stored(expert).get(name) == str(expert + index)
            for expert in range(EXPERTS)
            for index, name in enumerate(asked)
        )
    return [
        met,
        report(
            f"{EXPERTS} experts at once",
            f"{right} of {EXPERTS * len(asked)} stored, {shown} shown as saved",
            "all",
            right == EXPERTS * len(asked),
        ),
    ]


with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
    sys.exit(
        not all(
            main(
                Path(name),
                playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET.split()),
            )
        )
    )
