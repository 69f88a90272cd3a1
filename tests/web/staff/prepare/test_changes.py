"""The review of an update, as the app shows it."""

from dataclasses import replace

from streamlit.testing.v1 import AppTest

from elicit.workflow.studies.briefing import add_paper
from elicit.workflow.studies.corrections import corrections
from elicit.workflow.studies.studies import files_of, update_study
from tests.support import ALARM
from tests.workflow.studies.test_corrections import REWORDING, TYPO, edited


def review(desk, source):
    def script(caller, source):
        import streamlit as st

        from elicit.web.staff.context import PageContext
        from elicit.web.staff.prepare.changes import review_and_apply
        from elicit.workflow.studies.studies import list_studies

        if "applied" not in st.session_state:
            context = PageContext(caller, list_studies(caller)[0])
            review_and_apply(
                context,
                source,
                "k",
                on_applied=lambda: st.session_state.update(applied=True),
            )

    return AppTest.from_function(script, args=(desk.caller, source), default_timeout=60).run()


def test_a_colleague_s_change_is_undone_only_knowingly(desk):
    update_study(replace(desk.caller, name="colleague"), desk.study, edited(desk.source, REWORDING))
    app = review(desk, edited(desk.source, TYPO))
    app.radio[0].set_value("New wording").run()
    assert ("after you began" in app.warning[0].value, app.button[0].disabled) == (True, True)
    app.checkbox[0].check().run().button[0].click().run()
    assert (app.session_state["applied"], desk.do(corrections)) == (True, [])
    assert TYPO[1] in desk.do(files_of)[0].questions[ALARM].text


def test_what_cannot_be_a_correction_is_not_offered_as_one(desk):
    app = review(desk, edited(desk.source, TYPO, ("out_of: 1000", "out_of: 500")))
    assert (len(app.radio), "cannot be a correction" in app.warning[0].value) == (0, True)
    assert not app.button[0].disabled
    assert "Nothing differs" in review(desk, desk.source).info[0].value


def test_older_files_warn_that_they_remove_a_paper(desk):
    desk.do(add_paper, pdf=("notes.pdf", b"%PDF-1.7 notes"))
    assert 'removes the paper "notes.pdf"' in review(desk, desk.source).warning[-1].value
