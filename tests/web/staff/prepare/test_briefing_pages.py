"""The facilitator's pages for the briefing, the deadline and the tiers, without a browser."""

from datetime import date

import pytest
from streamlit.testing.v1 import AppTest

from elicit.study.briefing.letters import LetterKind
from elicit.workflow.rounds import deadlines, letters, rounds
from elicit.workflow.studies import briefing
from tests.panels import FIRE, briefed_desk, member
from tests.translating import filled_sheet


@pytest.fixture
def desk(caller, tmp_path):
    return briefed_desk(caller, tmp_path)


def opened(desk, module):
    def script(caller, module):
        from importlib import import_module

        from elicit.web.staff.context import PageContext
        from elicit.workflow.studies.studies import list_studies

        import_module(f"elicit.web.staff.{module}").page(PageContext(caller, list_studies(caller)[0]))

    return AppTest.from_function(script, args=(desk.caller, module), default_timeout=120).run()


def labelled(elements, label):
    return next(each for each in elements if each.label.startswith(label))


def press(app, label):
    labelled(app.button, label).click().run()
    assert not app.exception
    return " ".join(each.value for each in app.error)


def test_a_letter_and_a_practice_question_are_edited(desk):
    desk.do(briefing.save_practice, {"answer": 1.125}, "weekday")
    app = opened(desk, "prepare.briefing")
    labelled(app.text_area, "Text").set_value("Dear {name}")
    assert "could not reach the questions" in press(app, "Save the letter")
    labelled(app.text_area, "Text").set_value("Dear {name}, see {link}")
    assert press(app, "Save the letter") == ""
    assert desk.do(letters.letter_wording, LetterKind.INVITATION).template.text == "Dear {name}, see {link}"
    assert any("Dear Alex Example, see http" in each.proto.body for each in app.get("html"))
    press(app, "Use the standard letter")
    assert "We would value" in labelled(app.text_area, "Text").value
    labelled(app.selectbox, "Edit").set_value("weekday").run()
    labelled(app.text_input, "Tolerance").set_value("0,5")
    assert press(app, "Save the question") == ""
    saved = desk.do(briefing.study_briefing).practice["weekday"]
    assert (saved.answer, saved.tolerance, saved.premise) == (1.125, 0.5, "Imagine 100 working days.")


def test_taking_a_tier_away_asks_about_its_answers(desk):
    desk.answer(0, FIRE, 5)
    app = opened(desk, "collect.panel")
    labelled(app.selectbox, "Expert").set_value(desk.experts[0]).run()
    labelled(app.checkbox, "Deck").uncheck().run()
    assert "Choose whether the answers still count" in press(app, "Save the tiers")
    labelled(app.radio, "The expert has 1 answer").set_value("keep").run()
    assert press(app, "Save the tiers") == ""
    assert (member(desk, 0).tiers, member(desk, 0).other_answers) == (("Engine",), 1)


def test_a_deadline_is_set_on_opening_and_removed_later(desk):
    desk.do(rounds.close_round)
    app = opened(desk, "collect.rounds")
    labelled(app.date_input, "Deadline").set_value(day := date(date.today().year + 1, 3, 4)).run()  # noqa: DTZ011
    press(app, "Open round 2")
    assert desk.do(deadlines.current_deadline) == day
    press(app, "Remove it")
    assert desk.do(deadlines.current_deadline) is None


def test_a_language_is_added_by_its_sheet_and_given_to_an_expert(desk):
    app = opened(desk, "prepare.briefing")
    labelled(app.selectbox, "Sheet for").set_value("").run()
    labelled(app.text_input, "Its code").set_value("Swedish, please").run()
    assert "is not a language code" in app.error[0].value
    sheet = filled_sheet(desk, "sv", lambda _, text: {"Back": "Tillbaka"}.get(text))
    labelled(app.file_uploader, "Upload the filled sheet").set_value(("sv.xlsx", sheet, "text/plain")).run()
    assert "Svenska" in labelled(app.selectbox, "Sheet for").options
    app = opened(desk, "collect.panel")
    labelled(app.selectbox, "Expert").set_value(desk.experts[0]).run()
    labelled(app.selectbox, "For the form").set_value("sv")
    assert (press(app, "Set the language"), member(desk, 0).language) == ("", "sv")
