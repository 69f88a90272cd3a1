"""The address of a study's PDFs. Unlike Streamlit's own addresses for files, it checks who asks."""

import re
from collections.abc import Callable
from urllib.parse import urlencode

import streamlit as st
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from elicit.errors import Code, ElicitError
from elicit.languages import explain, phrase, speaking
from elicit.languages.catalogue import shipped
from elicit.store.database import Database
from elicit.web.file_response import FILE_HEADERS, file_response, own_path
from elicit.web.staff.sign_in import cookie_name
from elicit.workflow import accounts
from elicit.workflow.core.access import AccessError, Caller
from elicit.workflow.core.links import PARAMETER, follow_link
from elicit.workflow.studies.briefing import paper_content

_STATUS = {Code.NOT_ALLOWED: 403, Code.UNKNOWN_NAME: 404, Code.DATABASE: 503}


def paper_address(name: str, study: str = "") -> str:
    """For the visitor of this page: an expert by their link, or one of the staff by their sign-in."""
    token = st.query_params.get(PARAMETER)
    visitor = {PARAMETER: token} if token else {"study": study or st.query_params.get("study", "")}
    return f"{own_path('paper')}?{urlencode({**visitor, 'name': name})}"


def _visitor(database: Database, request: Request) -> tuple[Caller, str]:
    if PARAMETER in request.query_params:
        expert = follow_link(database, request.query_params[PARAMETER])
        return expert, expert.study
    token = request.cookies.get(cookie_name(request.headers.get("Host", "")))
    if not token or (staff := accounts.signed_in(database, token)) is None:
        raise AccessError(
            phrase("This paper is only for the people of its study. Open it from your own page.")
        )
    return staff, request.query_params.get("study", "").replace("\0", "")


def paper_route(database: Callable[[], Database], base: str) -> Route:
    def serve(request: Request) -> Response:
        name = request.query_params.get("name", "")
        try:
            content = paper_content(*_visitor(database(), request), name)
        except ElicitError as error:
            with speaking(shipped(re.split("[,;]", request.headers.get("Accept-Language", ""))[0])):
                return PlainTextResponse(explain(error), _STATUS.get(error.code, 403), FILE_HEADERS)
        return file_response(name, content, "application/pdf")

    return Route(own_path("paper", base), serve)
