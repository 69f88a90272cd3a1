"""Starting the app, and using it in Chromium as a person would."""

import os
import re
import ssl
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.request import HTTPSHandler, ProxyHandler, build_opener

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support import free_port

PASSWORD = "correct horse battery"
FIRST_LOAD = 1_300_000  # bytes, at most
PHONE = {
    "viewport": {"width": 390, "height": 844},
    "user_agent": "Mozilla/5.0 (Linux; Android 15) Mobile",
    "has_touch": True,
}
DESKTOP = {"viewport": {"width": 1400, "height": 900}}
QUIET = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)

expect.set_options(timeout=30_000)


def wait_until_up(url, process):
    any_certificate = HTTPSHandler(context=ssl._create_unverified_context())
    for _ in range(600):
        assert process.poll() is None, "the server stopped"
        try:
            with build_opener(ProxyHandler({}), any_certificate).open(f"{url}/_stcore/health", timeout=5):
                return
        except OSError:
            time.sleep(0.1)
    raise TimeoutError(url)


@contextmanager
def serving(db, log, *, command=None, cwd=None, port=None, host="http://127.0.0.1", **environment):
    """Runs `elicit serve`, or another command that takes a port last. Gives the address."""
    port = port or free_port()
    command = command or [Path(sys.executable).with_name("elicit"), "serve", "--port"]
    with Path(log).open("w") as output:
        process = subprocess.Popen(
            [*command, str(port)],
            env={**os.environ, "ELICIT_DB": str(db), **environment},
            cwd=cwd,
            stdout=output,
            stderr=subprocess.STDOUT,
        )
    try:
        wait_until_up(url := f"{host}:{port}", process)
        yield url
    finally:
        process.terminate()
        try:
            process.wait(20)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def at(url, link):
    """A personal link, at the test server's address."""
    return f"{url}/?{link.partition('?')[2]}"


def settle(page):
    """Wait until Streamlit has been idle for a moment."""
    page.wait_for_function(
        """() => {
            const idle = document.querySelector('[data-testid=stApp]')?.dataset.testScriptState === 'notRunning'
                && document.querySelector('h1, [data-testid=stAlert]')
                && !document.querySelector('[data-testid=stSkeleton], .pages[data-moving]');
            window.idleSince = idle ? window.idleSince || Date.now() : 0;
            if (idle && Date.now() - window.idleSince > 300) { window.idleSince = 0; return true; }
        }""",
        polling=30,
        timeout=90_000,
    )


def first_load(page, address):
    """Open an address with an empty cache. Gives the bytes that came, and the number of requests.

    The websocket's messages count at their size before compression.
    """
    sizes, messages = [], []
    network = page.context.new_cdp_session(page)
    network.on("Network.loadingFinished", lambda event: sizes.append(event["encodedDataLength"]))
    network.send("Network.enable")
    page.on("websocket", lambda socket: socket.on("framereceived", messages.append))
    page.goto(address)
    settle(page)
    page.wait_for_load_state("networkidle")
    network.detach()
    return sum(sizes) + sum(map(len, messages)), len(sizes)


def inaccessible(page):
    """What axe finds on the page, with all its usual rules."""
    settle(page)
    found = Axe().run(page).response["violations"]
    return [(each["id"], node["html"][:200]) for each in found for node in each["nodes"]]


def press(page, name, within=None):
    (within or page).get_by_role("button", name=name).locator("visible=true").first.click()
    settle(page)


def choose(page, label, option):
    box = page.get_by_role("combobox", name=re.compile(f"{re.escape(label)}$")).locator("visible=true")
    if box.evaluate("box => box.tagName") == "SELECT":
        box.select_option(label=option)
        settle(page)
        return
    box.scroll_into_view_if_needed()
    settle(page)  # scrolling closes an open list
    box.click()
    wanted = page.get_by_role("option", name=option, exact=True)
    for _ in range(60):  # a long list holds only the options near those that are in view
        page.get_by_role("option").first.wait_for()
        if wanted.count():
            break
        page.keyboard.press("ArrowDown")
    wanted.click()
    settle(page)


def click(page, text):
    page.get_by_text(text, exact=True).locator("visible=true").first.click()
    settle(page)


def tab(page, name):
    page.get_by_role("tab", name=name, exact=True).click()
    settle(page)


def menu(page, name):
    page.get_by_test_id("stSidebar").get_by_text(name, exact=True).last.click()
    expect(page.get_by_role("heading", name=name, exact=True, level=1)).to_be_visible()
    settle(page)


def field(page, label):
    return page.get_by_role("textbox", name=label, exact=True).locator("visible=true")


def answer_fields(page):
    return page.locator(".field input[type=text]")


def enter(box, text):
    box.fill(text)
    box.press("Enter")


def see(page, text):
    expect(page.get_by_text(text).locator("visible=true").first).to_be_visible()


def sign_in(page, url, name, password=PASSWORD):
    page.goto(url)
    field(page, "User name").fill(name)
    field(page, "Password").fill(password)
    press(page, "Sign in")


def download(page, name, folder):
    with page.expect_download(timeout=90_000) as started:
        page.get_by_role("button", name=name).locator("visible=true").first.click()
    started.value.save_as(path := Path(folder) / started.value.suggested_filename)
    again = page.request.get(started.value.url)
    assert again.body() == path.read_bytes(), "its owner can ask for a download twice"
    stranger = page.request.get(started.value.url, headers={"Cookie": "another=browser"})
    assert stranger.status == 404, "nobody else can"
    return path


def upload(page, *paths):
    page.get_by_test_id("stFileUploader").locator("visible=true").first.locator(
        "input[type=file]"
    ).set_input_files(paths)
    settle(page)
