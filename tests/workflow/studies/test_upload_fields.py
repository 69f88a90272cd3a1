"""The page "New study", with no browser: a download that is dropped in the wrong field is pointed to the right one."""

import io

import pytest
from streamlit.testing.v1 import AppTest

from elicit.authoring.starting.new_files import starter_files
from elicit.workflow.retention.archive import archive_bytes
from elicit.workflow.rounds.handing_out import zipped
from tests.risk.workbook.typed import MODEL, typed


def dropped(caller, field, button, name, content):
    def script(caller):
        from elicit.web import widgets
        from elicit.web.staff.prepare.new_study import page

        widgets.show_notices()
        page(caller)

    app = AppTest.from_function(script, args=(caller,), default_timeout=120).run()
    app.radio[0].set_value("A risk model").run()
    for box in app.text_input:
        box.set_value("new")
    (uploader,) = (each for each in app.file_uploader if each.label.startswith(field))
    file = (name, content, "application/zip")
    uploader.set_value(file if "archive" in field else [file]).run()
    next(each for each in app.button if each.label.startswith(button)).click().run()
    assert not app.exception
    return " ".join(each.value for each in app.error)


@pytest.mark.parametrize(
    ("field", "button", "is_archive", "expected"),
    [
        ("The study's workbook", "Check the files", True, "From an archive"),
        ("A study's archive", "Load the study", False, "From your own files"),
        ("The model", "Open the editor", False, "From your own files"),
    ],
)
def test_a_zip_in_the_wrong_field(desk, field, button, is_archive, expected):
    content = archive_bytes(desk.caller, desk.study) if is_archive else zipped(starter_files().items())
    assert expected in dropped(desk.caller, field, button, "a.zip", content)


def test_the_editor_names_what_it_leaves_out_of_a_model(caller):
    typed(MODEL | {"Sketch": [["A"]]}).save(stream := io.BytesIO())
    assert "Sketch!A1" in dropped(caller, "The model", "Open the editor", "ours.xlsx", stream.getvalue())
