import re

import pytest
from coverage import Coverage
from playwright.sync_api import sync_playwright

from tests.browser.driving import DESKTOP, QUIET, serving
from tests.suite import ROOT


@pytest.fixture(autouse=True)
def cover_the_app(monkeypatch):
    """When coverage is measured, a served app measures its own, and leaves it where pytest-cov collects it."""
    if measuring := Coverage.current():
        monkeypatch.setenv("COVERAGE_PROCESS_START", str(ROOT / "pyproject.toml"))
        monkeypatch.setenv("COVERAGE_FILE", str(ROOT / measuring.config.data_file))


@pytest.fixture(scope="module")
def chromium(program):
    with sync_playwright() as playwright:
        # The shell is Chromium without its windows. It needs less than half of the processor time.
        names = "chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"
        browser = playwright.chromium.launch(
            executable_path=program(*names),
            args=[
                *QUIET.split(),
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE 127.0.0.2",
            ],
        )
        yield browser
        browser.close()


@pytest.fixture
def visitor(chromium):
    """Opens a browser of its own for each person. No page may ask any other host for anything."""
    contexts, foreign = [], []

    def watch(request):
        if request.url.startswith("http") and not re.match(r"https?://127\.0\.0\.[12]:", request.url):
            foreign.append(request.url)

    def new(device=DESKTOP, **options):
        contexts.append(context := chromium.new_context(**device, **options))
        context.on("request", watch)
        return context.new_page()

    yield new
    for context in contexts:
        context.close()
    assert foreign == []


@pytest.fixture
def url(location, tmp_path):
    """The app, on the test's database. Its log must hold no bug."""
    with serving(location, log := tmp_path / "server.log") as address:
        yield address
    assert not any(word in log.read_text() for word in ("Traceback", "a bug in elicit", "?t=")), (
        log.read_text()
    )
