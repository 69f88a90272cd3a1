"""The page "Workbooks", with no browser: tables inside other files, many tables, progress and like faults."""

from email.message import EmailMessage

import pytest
from streamlit.delta_generator import DeltaGenerator
from streamlit.testing.v1 import AppTest

from tests.support import ALARM, POWER, Desk
from tests.tables.swollen import zipped

STORE = "Store the answers"


@pytest.fixture
def desk(caller):
    return Desk(caller, experts=1)


def uploaded(desk, files):
    def script(caller):
        from elicit.web.staff.collect.workbooks import page
        from elicit.web.staff.context import PageContext
        from elicit.workflow.studies.studies import list_studies

        page(PageContext(caller, list_studies(caller)[0]))

    app = AppTest.from_function(script, args=(desk.caller,), default_timeout=120).run()
    app.file_uploader[0].set_value([(name, content, "text/plain") for name, content in files]).run()
    assert not app.exception
    return app


def labelled(widgets, words):
    (found,) = (each for each in widgets if words in each.label)
    return found


def shown(app):
    return " ".join([*(each.proto.body for each in app.get("html")), *(each.value for each in app.error)])


def table(name, value=10):
    return f"name,consent,Mains gone\n{name},Yes,{value}\n".encode()


def mail(content):
    message = EmailMessage()
    message.add_attachment(content, "text", "csv", filename="t.csv")
    return message.as_bytes()


@pytest.mark.parametrize("kind", ["zip", "mail", "many"])
def test_a_column_is_asked_about_wherever_its_table_is(desk, kind):
    files = {
        "zip": [("a.zip", zipped({"t.csv": table("Ada"), "w.xlsx": desk.book(0).fill().bytes()}))],
        "mail": [("a.eml", mail(table("Ada")))],
        "many": [(f"{number}.csv", table(f"Ada{number}")) for number in range(11)],
    }[kind]
    app = uploaded(desk, files)
    assert labelled(app.button, STORE).disabled
    assert ("and 10 more with the same columns" in shown(app)) == (kind == "many")
    labelled(app.selectbox, "Mains gone").set_value(POWER).run()
    labelled(app.button, STORE).click().run()
    assert [(row.question, row.response.values) for row in desk.rows()] == [(POWER, (0.1,))] * len(files)


def test_a_choice_is_not_followed_in_another_table_of_the_same_name(desk):
    app = uploaded(desk, [("t.csv", table("Ada")), ("t.csv", f"name,consent,{ALARM}\nBo,Yes,5\n".encode())])
    labelled(app.selectbox, "Mains gone").set_value(POWER).run()
    assert ("Two tables are called" in shown(app), labelled(app.button, STORE).disabled) == (True, True)


def test_the_code_for_yes_is_chosen(desk):
    app = uploaded(desk, [("t.csv", f"name,consent,{POWER}\nAda,2,10\nBo,1,90\n".encode())])
    assert labelled(app.button, STORE).disabled
    labelled(app.selectbox, "Column B").set_value("consent:2").run()
    labelled(app.button, STORE).click().run()
    assert [row.response.values for row in desk.rows()] == [(0.1,)]


def test_progress_is_shown_and_like_faults_take_one_line(desk, monkeypatch):
    steps, progress = [], DeltaGenerator.progress

    def watched(place, value, text):
        steps.append((value, text))
        return progress(place, value, text)

    monkeypatch.setattr(DeltaGenerator, "progress", watched)
    rows = "".join(f"Ada{number},Yes,5-10\n" for number in range(30))
    files = {f"{number}.pdf": "%PDF" for number in range(39)} | {"t.csv": f"name,consent,{POWER}\n{rows}"}
    app = uploaded(desk, [("a.zip", zipped(files))])
    labelled(app.button, "Try without storing").click().run()
    assert steps == [(done / 40, f"Reading file {done + 1} of 40") for done in range(40)]
    assert "39 refusals of one kind" in shown(app)
    assert "30 problems of one kind" in shown(app)
    assert (shown(app).count("is not a workbook"), shown(app).count("is a range")) == (3, 3)
