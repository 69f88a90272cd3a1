"""What an expert's link leads to, before a round and in a workshop. All answers are simulated."""

from streamlit.testing.v1 import AppTest

from elicit.authoring.reading.study_files import read_source
from elicit.workflow.review.follow_up import request_follow_up
from elicit.workflow.rounds.cancelling import cancel_round
from elicit.workflow.workshops.screen import put_on_screen
from tests.support import Desk, write_study

STUDY = """
format: 1
title: Valves
tiers:
  t:
    premise: Imagine 100 leaks.
    papers: [{title: The valve tests, link: "https://example.org/tests"}]
    questions:
      valve: {text: "In how many does the valve fail?"}
"""


def opened(visitor):
    def script(visitor):
        from elicit.web.expert.form import expert_app

        expert_app(visitor)

    return AppTest.from_function(script, args=(visitor,), default_timeout=60).run()


def test_the_question_comes_with_its_tier_s_papers_unless_a_follow_up_waits(caller, tmp_path):
    desk = Desk(caller, read_source(write_study(tmp_path / "study", STUDY)))
    desk.answer(0, "t.valve", 12)
    desk.do(put_on_screen, "t.valve")
    page = opened(desk.online(0))
    assert page.title[0].value == "The question on the screen"
    assert any("The valve tests" in each.proto.body for each in page.get("html"))
    desk.do(request_follow_up, desk.experts[0], "t.valve")
    assert opened(desk.online(0)).title[0].value == "A question about your answers"


def test_the_welcome_page_names_the_study(caller, tmp_path):
    desk = Desk(caller, read_source(write_study(tmp_path / "study", STUDY)))
    desk.do(cancel_round)
    page = opened(desk.online(0))
    assert page.title[0].value == "Welcome"
    assert any(">Valves<" in each.proto.body for each in page.get("html"))
