"""The app does not start with a Streamlit whose internals no longer take its guards."""

import pytest
from streamlit import net_util
from streamlit.web.server import server_util
from streamlit.web.server.starlette import starlette_routes

from elicit.errors import Code, ElicitError
from elicit.web.guards import set_guards


@pytest.mark.parametrize(
    "change",
    [
        lambda patch: patch.delattr(net_util, "get_external_ip"),
        lambda patch: patch.setattr(server_util, "get_internal_ip", print, raising=False),
        lambda patch: patch.setattr(starlette_routes, "ROUTE_METRICS", "_stcore/statistics"),
    ],
    ids=["renamed", "imported by name", "moved"],
)
def test_a_guard_that_cannot_be_set_is_an_error(monkeypatch, change):
    for name in ("get_external_ip", "get_internal_ip"):  # the next test needs them back
        monkeypatch.setattr(net_util, name, getattr(net_util, name))
    set_guards()
    change(monkeypatch)
    with pytest.raises(ElicitError) as refusal:
        set_guards()
    assert refusal.value.code is Code.UNSUPPORTED
