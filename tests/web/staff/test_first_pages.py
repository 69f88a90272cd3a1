"""What the staff see first: the sign-in page, and a question on the projector."""

import pytest
from streamlit.testing.v1 import AppTest

from elicit.web.staff import frame
from elicit.workflow import accounts
from elicit.workflow.core.access import Role
from elicit.workflow.workshops import screen
from tests.support import ALARM


@pytest.fixture
def visit(caller, monkeypatch):
    monkeypatch.setattr("elicit.web.main.open_database", lambda: caller.database)

    def visit(**parameters):
        app = AppTest.from_string("from elicit.web.main import main\nmain()", default_timeout=120)
        app.query_params.update(parameters)
        assert not app.run().exception
        return app

    return visit


def test_an_analyst_can_sign_in_before_any_facilitator_has_an_account(caller, visit):
    assert not visit().text_input
    accounts.add_user(caller, "ann", Role.ANALYST, "correct horse battery")
    assert [each.label for each in visit().text_input] == ["User name", "Password"]


def test_the_projector_names_every_context_that_a_question_stands_for(desk, visit, monkeypatch):
    monkeypatch.setattr(frame, "signed_in", lambda database: desk.caller)
    desk.do(screen.put_on_screen, ALARM)
    shown = "".join(each.proto.body for each in visit(screen=desk.study).get("html"))
    assert "Working hours and Nights and weekends" in shown
