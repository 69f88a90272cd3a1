"""What all pages are made of. Whatever came from a user reaches the browser as text, never as markup."""

import json
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from html import escape
from itertools import count
from typing import Literal
from urllib.parse import urlsplit

import streamlit as st
from streamlit.errors import StreamlitDuplicateElementKey

from elicit.errors import ElicitError, describe_bug
from elicit.languages import Language, explain, phrase, speaking, spoken
from elicit.report import charts
from elicit.report.drawable import drawable
from elicit.report.html_table import html_table
from elicit.report.table import Table
from elicit.report.table_files import table_csv, table_workbook
from elicit.study.assignment import SIMULATED
from elicit.web.download_route import keep_download, still_to_fetch
from elicit.workflow.core.identities import PSEUDONYM
from elicit.workflow.core.links import base_url

_ButtonKind = Literal["primary", "secondary", "tertiary"]
_FETCH_EACH_ONCE = """files => {
    window.fetched ??= new Set();
    for (const [href, cookie] of files.filter(([href]) => !fetched.has(href))) {
        fetched.add(href);
        document.cookie = cookie + (location.protocol === "https:" ? "; Secure" : "");
        Object.assign(document.createElement("a"), { href, download: "" }).click();
    }
}"""

# Only what can start markup, since a screen reader speaks the backslashes of a label.
_MARKUP = re.compile(r"[\\`*_\[\]<>$~#&|]|^[-+=]|(?<=^\d)[.)]|(?<=^\d\d)[.)]")
_AUTOMATIC = re.compile(r"(?i)@|:(?=\S)|www(?=\.)|[-<>~](?=[->=])")  # links, :emoji:, :colours[] and arrows


def literal(text: str) -> str:
    """For labels, which Streamlit reads as Markdown. An invisible word joiner breaks up what no backslash can."""
    return _MARKUP.sub(r"\\\g<0>", _AUTOMATIC.sub("\\g<0>\u2060", " ".join(text.split())))


def go(name: str, value: str) -> None:
    st.session_state[f"at:{name}"] = value
    st.session_state["redraw"] = True


def button(label: str, key: str) -> bool:
    """A button on a page with fragments. See `redraw_if_due`."""
    st.button(label, key=key, type="primary", on_click=go, args=("pressed", key))
    return st.session_state.get("at:pressed") == key and bool(st.session_state.pop("at:pressed"))


def redraw_if_due() -> None:
    """For the end of a fragment. A tap that leaves one of its fields and lands on a button outside reaches
    Streamlit as one message, which runs the button's callback but draws only the fragment.
    """
    if st.session_state.pop("redraw", False):
        st.rerun()


def paragraph(content: str, style: str = "") -> str:
    return f'<p class="text {style}">{escape(content)}</p>' if content else ""


def text(content: str, style: str = "") -> None:
    if content:
        st.html(paragraph(content, style))


def prose(content: str) -> None:
    for line in content.split("\n"):
        text(line.strip())


@dataclass(frozen=True)
class Downloads:
    """What the files of a page's tables and charts are called, and what goes with them."""

    stem: str
    simulated: bool = False
    record: Callable[..., None] | None = None  # takes the file's name, and whether it is `personal`
    notes: list[str] = field(default_factory=list)


def offer_downloads(downloads: Downloads | None) -> None:
    """For the tables and charts that follow. Each run starts with none, so experts and the projector get none."""
    st.session_state["downloads"] = downloads


def warning(message: str) -> None:
    """A caution about the figures below, which goes with their workbooks too."""
    st.warning(literal(message))
    if downloads := st.session_state.get("downloads"):
        downloads.notes.append(f"A warning on the page: {message}")


def table(content: Table, *, personal: bool = False) -> None:
    """A table that holds a pseudonym counts as `personal` data by itself."""
    st.html(f'<div class="table" tabindex="0">{html_table(content)}</div>')  # so that the keys can scroll it
    if (downloads := st.session_state.get("downloads")) and content.rows:
        notes = [*([SIMULATED] if downloads.simulated else []), *downloads.notes]
        makers = {"xlsx": partial(table_workbook, content, notes), "csv": partial(table_csv, content)}
        _save_buttons(downloads, content.title or "table", makers, content, personal=personal)


def chart(specification: charts.Chart) -> None:
    # "fit-x" keeps the height for the plot itself, however much room the axis and the legend take.
    st.vega_lite_chart(
        {**drawable(specification), "autosize": {"type": "fit-x", "contains": "padding"}},
        theme=None,
        width="stretch",
    )
    if downloads := st.session_state.get("downloads"):
        makers = {
            suffix: partial(_picture, specification, suffix, simulated=downloads.simulated)
            for suffix in ("png", "svg")
        }
        _save_buttons(downloads, "chart", makers, specification)


def _picture(specification: charts.Chart, suffix: str, *, simulated: bool) -> bytes:
    from elicit.report.charts import pictures

    # The descriptions for screen readers repeat the tooltips, so an SVG would hide pseudonyms in them.
    plain = {**specification, "config": {**specification.get("config", {}), "aria": False}}
    if simulated and "title" not in plain:
        plain["title"] = {"text": "Simulated panel", "anchor": "end", "fontSize": 11, "fontWeight": "normal"}
    return (pictures.as_png if suffix == "png" else pictures.as_svg)(plain, 900)


def _save_buttons(
    downloads: Downloads,
    title: str,
    makers: Mapping[str, Callable[[], bytes]],
    content: object,
    *,
    personal: bool = False,
) -> None:
    def make(suffix: str, name: str) -> bytes:
        made = makers[suffix]()
        if downloads.record:
            downloads.record(name, personal=personal or bool(re.search(PSEUDONYM, repr(content))))
        return made

    # A title can hold users' text, so only its plain letters reach the file's name.
    words = re.findall(
        "[a-z0-9]+", f"{'simulated' * downloads.simulated} {downloads.stem} {title[:60]}".lower()
    )
    for number in count(1):
        stem = "-".join([*words, str(number)] if number > 1 else words)
        with suppress(StreamlitDuplicateElementKey):  # a page may have several of one title
            row = st.container(key=f"save-{stem}", horizontal=True, horizontal_alignment="right")
            break
    with row:
        for suffix in makers:
            name = f"{stem}.{suffix}"
            download(suffix.upper(), name, partial(make, suffix, name), quiet=True)


def label_width() -> int:
    """In letters, for the labels of a chart."""
    return 20 if "Mobi" in (st.context.headers.get("User-Agent") or "") else 48


def empty(message: str) -> None:
    st.info(literal(message), icon=":material/info:")


def error(message: str) -> None:
    st.error("  \n".join(map(literal, message.split("\n"))), icon=":material/error:")


def script(code: str, key: str = "") -> None:
    """Run JavaScript in the browser. Several scripts on one page each need a `key`."""
    with st.container(key=f"unseen{key}"):
        st.html(f"<script>{code}</script>", unsafe_allow_javascript=True)


def notify(message: str, *, good: bool = True) -> None:
    """Show a message at the top of the next run, whichever page that shows."""
    st.session_state.setdefault("notices", []).append((message, good))


def show_notices() -> None:
    # The container is always there, so that what lies below keeps its place, and its open tabs.
    with st.container():
        for message, good in st.session_state.pop("notices", []):
            if good:
                st.toast(literal(message), icon=":material/check_circle:", duration="long")
            else:
                error(message)


@contextmanager
def guarded() -> Iterator[None]:
    """Show a refusal where it happens. A bug is logged without its message, which could hold an answer."""
    try:
        yield
    except ElicitError as refusal:
        error(explain(refusal))
    except Exception as bug:
        print(describe_bug(bug), file=sys.stderr, flush=True)
        error(
            phrase("Something went wrong in elicit itself. What was shown as saved is safe. Reload the page.")
        )


def act(action: Callable[[], object], message: str) -> None:
    """Do something, say so, and draw the page afresh. Forms start empty again, but only after a success."""
    with guarded():
        action()
        if message:
            notify(message)
        start_afresh()


def start_afresh() -> None:
    st.session_state["actions"] = st.session_state.get("actions", 0) + 1
    st.rerun()


def fresh(key: str) -> str:
    return f"{key}:{st.session_state.get('actions', 0)}"


def download(
    label: str, name: str, content: Callable[[], bytes], *, primary: bool = False, quiet: bool = False
) -> None:
    """Every file leaves the app through this button. It is made on the click, and only for this browser."""
    kind: _ButtonKind = "primary" if primary else "tertiary" if quiet else "secondary"
    with st.container(width="content"):
        _download_button(label, name, content, kind, spoken())


@st.fragment
def _download_button(
    label: str, name: str, content: Callable[[], bytes], kind: _ButtonKind, language: Language
) -> None:
    key = f"file-{name}-{label}"
    tickets = st.session_state.setdefault("download tickets", [])
    if st.button(literal(label), key=key, icon=":material/download:", type=kind):
        # A fragment also runs by itself, in a new thread.
        with speaking(language), guarded(), st.spinner(""):
            tickets.append(keep_download(name, content()))
    start_downloads(key)


def start_downloads(key: str) -> None:
    """Make the browser fetch the files that are ready. Each run repeats this until it has, since the user may
    have moved on while a file was made. The browser remembers what it has fetched.
    """
    if ready := list(filter(None, map(still_to_fetch, st.session_state.get("download tickets", ())))):
        script(f"({_FETCH_EACH_ONCE})({json.dumps(ready)});", key)


def own_address() -> str:
    """Where links must point: $ELICIT_URL, or else the port that this page came from."""
    return base_url(urlsplit(st.context.url or "").port or int(st.get_option("server.port")))
