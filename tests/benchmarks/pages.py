"""Each staff page of the demo, cold and warm, beside a bare page: `python -m tests.benchmarks.pages [DATABASE]`.

Without the path of a demo's database, which is copied, the demo is run first. `--only PAGE` times one page.
"""

import argparse
import os
import shutil
import statistics
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import sync_playwright

from elicit.store.database import Database
from elicit.workflow import accounts
from elicit.workflow.core.access import Role, command_line
from tests.browser.driving import DESKTOP, PASSWORD, QUIET, serving, settle, sign_in

COLD, WARM = 3.0, 0.5  # seconds: Safety levels in release 0.1.0
NEEDS_PROGRESS = 1.0
REPEATS = 3
AWAY = "Accounts"
BARE = """
import streamlit as st
st.title(st.sidebar.radio("Page", ["Accounts", "Bare"]))
"""

# Timed inside the browser, from the click until the page's script has ended and its result is drawn.
MOVE = """title => new Promise(done => {
    const app = document.querySelector('[data-testid=stApp]'), start = performance.now();
    let progress = false;
    const look = () => {
        progress ||= !!document.querySelector('[data-testid=stSpinner], [data-testid=stProgress]');
        const there = document.querySelector('[data-testid=stMain] h1')?.innerText.trim() === title;
        if (there && app.dataset.testScriptState === 'notRunning') {
            const failed = !!document.querySelector('[data-testid=stAlertContentError], [data-testid=stException]');
            requestAnimationFrame(() => done([(performance.now() - start) / 1000, progress, failed]));
        } else setTimeout(look, 10);
    };
    [...document.querySelectorAll('[data-testid=stSidebar] [role=radiogroup] label')]
        .find(each => each.innerText.trim() === title).click();
    look();
})"""


@dataclass(frozen=True)
class Timing:
    wall: float
    server: float
    progress: bool


def server_seconds(port):
    """The processor time so far of our own child that serves this port. It needs Linux."""
    for child in Path(f"/proc/{os.getpid()}/task/{os.getpid()}/children").read_text().split():
        if port in Path(f"/proc/{child}/cmdline").read_text().split("\0"):
            fields = Path(f"/proc/{child}/stat").read_text().rpartition(")")[2].split()
            return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")
    raise LookupError(port)


def move(page, url, title):
    port = url.rpartition(":")[2]
    before = server_seconds(port)
    wall, progress, failed = page.evaluate(MOVE, title)
    assert not failed, f"{title} shows an error"
    settle(page)
    return Timing(wall, server_seconds(port) - before, progress)


def cold_and_warm(page, url, title):
    """Cold is the first visit in a new tab, which has no results yet. Warm is the median of the next visits."""
    away = "New study" if title == AWAY else AWAY
    page.goto(f"{url}/?page={'new' if title == AWAY else 'accounts'}")
    settle(page)
    cold, later = move(page, url, title), []
    for _ in range(REPEATS):
        move(page, url, away)
        later.append(move(page, url, title))
    wall, server = (statistics.median(getattr(each, name) for each in later) for name in ("wall", "server"))
    return cold, Timing(wall, server, all(each.progress for each in later))


def misses(cold, warm):
    for name, timing, limit in (("cold", cold, COLD), ("warm", warm, WARM)):
        if timing.wall > limit:
            yield f"{name} over {limit} s"
        if timing.wall > NEEDS_PROGRESS and not timing.progress:
            yield f"{name} with no progress"


def prepare(folder, database):
    if database is None:
        from elicit.demo.run import run_demo

        database = run_demo(folder / "demo").database
    with Database(copy := shutil.copy(database, folder / "pages.sqlite")) as opened:
        accounts.add_user(command_line(opened), "benchmark", Role.FACILITATOR, PASSWORD)
    (folder / "bare.py").write_text(BARE)
    return copy


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("database", nargs="?")
    parser.add_argument("--only", action="append", metavar="PAGE")
    options = parser.parse_args()
    start, first_load = time.monotonic(), os.getloadavg()[0]
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        database = prepare(folder := Path(name), options.database)
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"),
            args=[*QUIET.split(), "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
        )
        page = browser.new_context(**DESKTOP).new_page()
        page.set_default_timeout(120_000)
        bare = [sys.executable, "-m", "streamlit", "run", folder / "bare.py", "--server.headless=true"]
        bare += ["--server.address=127.0.0.1", "--browser.gatherUsageStats=false", "--server.port"]
        with serving(database, folder / "bare.log", command=bare, cwd=folder) as url:
            found = {"A bare Streamlit page": (peer := cold_and_warm(page, url, "Bare"))}
        with serving(database, folder / "app.log") as url:
            sign_in(page, f"{url}/?page=accounts", "benchmark")
            menu = page.locator("[data-testid=stSidebar] [role=radiogroup] label")
            for title in options.only or [each.strip() for each in menu.all_inner_texts()]:
                found[title] = cold_and_warm(page, url, title)
        browser.close()
    print("| Page | Cold | Warm | Warm, times bare | Server, cold | Server, warm | Progress shown | Misses |")
    print("| --- " * 8 + "|")
    for title, (cold, warm) in found.items():
        times = f"{cold.wall:.2f} s | {warm.wall:.2f} s | {warm.wall / peer[1].wall:.1f}"
        server = f"{cold.server:.2f} s | {warm.server:.2f} s"
        print(f"| {title} | {times} | {server} | {'yes' * cold.progress} | {', '.join(misses(cold, warm))} |")
    load = f"{first_load:.1f} before and {os.getloadavg()[0]:.1f} after"
    print(f"\nThe load was {load}, on {os.cpu_count()} cores. The run took {time.monotonic() - start:.0f} s.")
    return int(any(any(misses(*each)) for each in found.values()))


if __name__ == "__main__":
    sys.exit(main())
