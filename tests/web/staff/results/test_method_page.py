"""Recording a decision on the page Method."""

from dataclasses import replace

from streamlit.testing.v1 import AppTest

from elicit.errors import Channel
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.results.decisions import decide


def test_the_warning_about_a_decision_is_shown(desk):
    def script(caller):
        from elicit.web import widgets
        from elicit.web.staff.context import PageContext
        from elicit.web.staff.results import method
        from elicit.workflow.studies.studies import list_studies

        widgets.show_notices()
        method.page(PageContext(caller, list_studies(caller)[0]))

    desk.load([[0.1 + expert / 100] * 5 for expert in range(6)])
    weights = dict(zip(desk.experts, [3, 3, 3, 1, 0.1, 0.1], strict=True))
    desk.do(decide, DecisionKind.WEIGHTS, "", weights, "By experience")
    app = AppTest.from_function(
        script, args=(replace(desk.caller, channel=Channel.APP),), default_timeout=60
    ).run()
    app.selectbox[0].set_value("weighted"), app.text_input[0].set_value("By experience")
    app.button[0].click().run()
    assert "are not used" in app.error[0].value
    assert "All questions" in app.error[0].value
