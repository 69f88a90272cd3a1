"""A study keeps the consent text that its experts agreed to, and its report quotes them only if they agreed to that."""

from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from elicit.authoring.reading.study_files import read_source
from elicit.report.document import render_report
from elicit.study.loading import parse_questionnaire
from elicit.workflow.core.access import AccessError
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.drafts import drafts
from elicit.workflow.experts.languages import choose_language
from elicit.workflow.intake import answering
from elicit.workflow.results import quantify
from elicit.workflow.results.decisions import decide, take_back
from elicit.workflow.results.report_data import report_data
from elicit.workflow.retention.archive import load_archive
from elicit.workflow.review import feedback
from elicit.workflow.rounds import assignments, rounds
from elicit.workflow.studies import studies
from tests.suite import ROOT
from tests.support import ALARM, Book, Desk, bundled

FIRST_RELEASE = ROOT / "tests" / "release" / "0.1.0"
FIRST_TEXT = """\
This study asks for your own estimates of how often certain things go wrong. They are pooled with those of other \
experts and used in a risk assessment, which may be published.
Your answers are stored under a random pseudonym. Only the facilitators see them one by one, and may come back to you \
about them. Everyone else sees only figures for the whole panel. A comment of yours may be shown to the panel, after \
anything that could identify you has been taken out.
Taking part is voluntary. You can leave out any question. Until the study is finished you can withdraw, and all your \
data is then erased. When it is finished, your name and address are erased."""
LEFT_OUT = "It is not on record that the experts agreed to be quoted"


def with_own_text():
    source = bundled("starter")
    text = f"{source.questionnaire.text}consent: Our own words.\n"
    return replace(source, questionnaire=parse_questionnaire(text))


def commented(caller, source="starter"):
    desk = Desk(caller, source)
    desk.load([[0.1] * 5] * 5)
    desk.answer(0, ALARM, comment="Private words")
    desk.do(feedback.release_comment, desk.experts[0], ALARM, "Salt gets in")
    return desk


def quoted(desk):
    return report_data(desk.caller, desk.do(quantify.current)).review.comments


def test_a_study_of_the_first_release_keeps_its_text_even_with_new_files(caller):
    load_archive(caller, FIRST_RELEASE / "simulated-archive.zip")
    studies.update_study(caller, "study", read_source(FIRST_RELEASE / "kinds"))
    rounds.close_round(caller, "study"), rounds.open_round(caller, "study")
    workbook = assignments.workbooks(caller, "study")[0]
    cells = [each.value for row in Book(workbook.content()).book.worksheets[0] for each in row]
    assert FIRST_TEXT in "\n".join(map(str, filter(None, cells)))
    assert studies.preview(caller, "study").questionnaire.file.consent == FIRST_TEXT
    assert drafts.draft_of_study(caller, "study").content.default_consent == FIRST_TEXT
    assert (
        "peut être montré au panel, après"
        in studies.preview(caller, "study", "fr").questionnaire.file.consent
    )


@pytest.mark.parametrize("location", ["sqlite"], indirect=True)
def test_its_report_quotes_comments_only_after_a_decision(caller):
    load_archive(caller, FIRST_RELEASE / "simulated-archive.zip")
    frozen = quantify.frozen_quantification(caller, "study", "first")
    report = render_report(report_data(caller, frozen))
    assert ("A simulated comment" in report, LEFT_OUT in report) == (False, True)
    decide(caller, "study", DecisionKind.COMMENTS, "", True, "All seven agreed by mail")
    assert report_data(caller, frozen).review.comments == {"t.ignites": ["A simulated comment"]}
    assert quantify.confirm(caller, "study", "first") == []


def test_a_new_study_asks_for_consent_to_quote_and_needs_no_decision(caller):
    desk = commented(caller)
    visitor = desk.online(0)
    assert "quoted in the report" in answering.my_assignment(visitor).questionnaire.file.consent
    choose_language(visitor, "fr")
    assert "cité dans le rapport" in answering.my_assignment(visitor).questionnaire.file.consent
    assert quoted(desk) == {ALARM: ["Salt gets in"]}


def test_a_study_s_own_text_needs_a_facilitator_s_decision(caller):
    desk = commented(caller, with_own_text())
    assert quoted(desk) == {}
    with pytest.raises(AccessError):
        decide(desk.analyst, desk.study, DecisionKind.COMMENTS, "", True, "I would like to")
    desk.do(decide, DecisionKind.COMMENTS, "", True, "Our text says so")
    assert quoted(desk) == {ALARM: ["Salt gets in"]}
    desk.do(take_back, DecisionKind.COMMENTS, "", "It does not")
    assert quoted(desk) == {}


@pytest.mark.parametrize("correction", [False, True])
def test_a_later_change_of_the_text_is_not_what_the_experts_agreed_to(caller, correction):
    desk = commented(caller, with_own_text())
    desk.do(studies.update_study, bundled("starter"), correction=correction)
    desk.do(rounds.close_round), desk.do(rounds.open_round)
    assert not desk.do(feedback.report_quotes_comments)


@pytest.mark.parametrize("location", ["sqlite"], indirect=True)
def test_the_decision_is_offered_beside_the_comments(caller):
    def script(caller):
        from elicit.web.staff.context import PageContext
        from elicit.web.staff.review.answers import page
        from elicit.workflow.studies.studies import list_studies

        page(PageContext(caller, list_studies(caller)[0]))

    desk = commented(caller, with_own_text())
    app = AppTest.from_function(script, args=(caller,), default_timeout=60).run()
    next(each for each in app.text_input if "agree to be quoted" in each.label).set_value("By mail")
    next(each for each in app.button if "quote released" in each.label).click().run()
    assert (desk.do(feedback.report_quotes_comments), list(app.exception)) == (True, [])
