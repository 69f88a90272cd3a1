"""What all pages are made of. Whatever came from a user reaches the browser as text, never as markup."""

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from html import escape
from urllib.parse import urlsplit

import streamlit as st

from elicit.errors import ElicitError, describe_bug
from elicit.report import charts, words
from elicit.workflow.links import base_url


def literal(text: str) -> str:
    """For labels, which Streamlit reads as Markdown. The word joiner keeps an address from becoming a link."""
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(text.split()))
    return re.sub(r"(?i)(\\@|\\:(?=\\/)|www(?=\\\.)|\\:(?=\w+\S*\\[\[:]))", "\\1\u2060", escaped)


def paragraph(content: str, style: str = "") -> str:
    return f'<p class="text {style}">{escape(content)}</p>' if content else ""


def text(content: str, style: str = "") -> None:
    if content:
        st.html(paragraph(content, style))


def prose(content: str) -> None:
    for line in content.split("\n"):
        text(line.strip())


def table(content: words.Table) -> None:
    st.html(f'<div class="table">{words.html_table(*content)}</div>')


def chart(specification: charts.Chart) -> None:
    # "fit-x" keeps the height for the plot itself, however much room the axis and the legend take.
    st.vega_lite_chart(
        {**specification, "autosize": {"type": "fit-x", "contains": "padding"}}, theme=None, width="stretch"
    )


def label_width() -> int:
    """In letters, for the labels of a chart."""
    return 20 if "Mobi" in (st.context.headers.get("User-Agent") or "") else 48


def empty(message: str) -> None:
    st.info(literal(message), icon=":material/info:")


def error(message: str) -> None:
    st.error("  \n".join(map(literal, message.split("\n"))), icon=":material/error:")


def script(code: str) -> None:
    with st.container(key="unseen"):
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
        error(str(refusal))
    except Exception as bug:
        print(describe_bug(bug), file=sys.stderr, flush=True)
        error("Something went wrong in elicit itself. What was shown as saved is safe. Reload the page.")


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


def download(label: str, name: str, content: Callable[[], bytes], *, primary: bool = False) -> None:
    """The file is made on the click, so that no address for it exists before."""

    def make() -> bytes:
        try:
            return content()
        except ElicitError:
            raise
        except Exception as bug:
            raise RuntimeError(describe_bug(bug)) from None

    st.download_button(
        label,
        make,
        name,
        on_click="ignore",
        icon=":material/download:",
        type="primary" if primary else "secondary",
    )


def own_address() -> str:
    """Where links must point: $ELICIT_URL, or else the port that this page came from."""
    return base_url(urlsplit(st.context.url or "").port or int(st.get_option("server.port")))
