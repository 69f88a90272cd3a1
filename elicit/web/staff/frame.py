"""The menu around the staff's pages. It only hides pages: `workflow` enforces what each role may do."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import streamlit as st

from elicit.store.database import Database
from elicit.study.assignment import SIMULATED
from elicit.web import whereabouts, widgets
from elicit.web.staff import accounts
from elicit.web.staff.collect import overview, panel, rounds, workbooks
from elicit.web.staff.context import PageContext
from elicit.web.staff.downloads import downloads_of
from elicit.web.staff.editor import page as editor
from elicit.web.staff.prepare import briefing, new_study, study
from elicit.web.staff.results import compare, exports, levels, method, trees
from elicit.web.staff.review import answers, flags
from elicit.web.staff.sign_in import sign_out, signed_in
from elicit.web.staff.workshop import page as workshop
from elicit.web.staff.workshop import projector
from elicit.workflow.core.access import Caller, Role
from elicit.workflow.studies.studies import StudyInfo, list_studies


@dataclass(frozen=True)
class _Page:
    """`name` stands in the page's address, so it never changes."""

    name: str
    title: str
    of_study: Callable[[PageContext], None] | None = None
    anywhere: Callable[[Caller], None] | None = None  # for a page that needs no study
    analysts: bool = False


# The groups, in the order of the work.
_MENU: dict[str, list[_Page]] = {
    "": [
        _Page("overview", "Overview", overview.page),
    ],
    "Prepare": [
        _Page("new", "New study", anywhere=new_study.page),
        _Page("editor", "Editor", editor.page),
        _Page("study", "Study", study.page),
        _Page("briefing", "Briefing", briefing.page),
        _Page("panel", "Panel", panel.page),
    ],
    "Collect": [
        _Page("rounds", "Rounds", rounds.page),
        _Page("workbooks", "Workbooks", workbooks.page),
        _Page("workshop", "Workshop", workshop.page),
    ],
    "Review": [
        _Page("answers", "Answers", answers.page, analysts=True),
        _Page("flags", "Flags", flags.page),
    ],
    "Results": [
        _Page("levels", "Safety levels", levels.page, analysts=True),
        _Page("trees", "Trees and what-if", trees.page, analysts=True),
        _Page("compare", "Compare panels", compare.page, analysts=True),
        _Page("method", "Method", method.page, analysts=True),
        _Page("results", "Export", exports.page, analysts=True),
    ],
    "Settings": [
        _Page("accounts", "Accounts", anywhere=accounts.page, analysts=True),
    ],
}
_LANDINGS = ("overview", "levels", "new", "accounts")  # a user starts at the first that is open to them


def staff_app(database: Database) -> None:
    caller = signed_in(database)
    if caller is None:
        return
    if projector.PARAMETER in st.query_params:
        projector.view(caller, st.query_params[projector.PARAMETER])
        return
    found = {each.name: each for each in list_studies(caller)}
    with st.sidebar:
        st.title("elicit")
        page, info = _menu(caller, found)
        widgets.text(f"{caller.name}, {caller.role}", "quiet")
        if st.button("Sign out", icon=":material/logout:"):
            sign_out(caller)
    widgets.show_notices()
    widgets.offer_downloads(downloads_of(caller, info if page.of_study else None, page.name))
    st.title(page.title)
    # The spinner appears by itself after half a second. The style sheet keeps it from moving the page.
    busy = st.container(key="busy")
    with busy.spinner("Loading"), st.container(key=f"page-{page.name}"), widgets.guarded():
        if page.anywhere:
            if not found and caller.role is not Role.FACILITATOR:
                widgets.empty("There is no study yet. A facilitator adds one.")
            page.anywhere(caller)
        elif page.of_study and info:
            widgets.text(f"{info.title} · {info.state}", "quiet")
            if info.simulated:
                st.warning(SIMULATED)
            page.of_study(PageContext(caller, info))


def _menu(caller: Caller, studies: Mapping[str, StudyInfo]) -> tuple[_Page, StudyInfo | None]:
    groups = {
        heading: [
            each
            for each in pages
            if (each.analysts or caller.role is Role.FACILITATOR) and (each.anywhere or studies)
        ]
        for heading, pages in _MENU.items()
    }
    pages = {each.name: each for group in groups.values() for each in group}
    choices = {
        "study": whereabouts.Choice({name: name for name in studies}, next(iter(studies), "")),
        "page": whereabouts.Choice(
            {name: each.title for name, each in pages.items()},
            next(name for name in _LANDINGS if name in pages),
        ),
    }
    chosen = whereabouts.locate(choices)
    if studies:
        whereabouts.offer("study", choices["study"], st.selectbox, "Study", filter_mode=None)
    with st.container(key="menu"):
        whereabouts.offer(
            "page", choices["page"], st.radio, "Page", label_visibility="collapsed", width="stretch"
        )
    st.html(_headings(groups))
    return pages[chosen["page"]], studies.get(chosen["study"])


def _headings(groups: Mapping[str, list[_Page]]) -> str:
    """The menu is one widget, since several could each hold a choice. So a style sheet adds its headings."""
    rules, place = [], 1
    for heading, pages in groups.items():
        if heading and pages:
            first = f'.st-key-menu [role="radiogroup"] > :nth-child({place})'
            rules.append(f'{first} {{ margin-top: 1.7rem; }} {first}::before {{ content: "{heading}"; }}')
        place += len(pages)
    return f"<style>{' '.join(rules)}</style>"
