"""Every table and chart of the staff's pages can be downloaded. The answers are simulated."""

import io
import re

import pytest
from openpyxl import load_workbook
from streamlit.testing.v1 import AppTest

from elicit.report.table import build_table, numbers, words
from elicit.report.table_files import table_csv, table_workbook
from elicit.web import download_route, widgets
from elicit.web.staff import frame
from elicit.workflow.core.identities import PSEUDONYM
from elicit.workflow.results.quantify import results_version
from elicit.workflow.retention import erase
from elicit.workflow.review.exposure import exposure_warning
from elicit.workflow.rounds import rounds
from tests.suite import ROOT
from tests.support import Desk


@pytest.fixture
def desk(caller):
    desk = Desk(caller, simulated=True)
    desk.load([[0.01 * (expert + question + 1) for question in range(5)] for expert in range(6)])
    desk.do(rounds.close_round)
    return desk


@pytest.fixture
def visit(monkeypatch, location):
    """Opens the app, and gives the page with what each of its download buttons would make."""
    monkeypatch.setenv("ELICIT_DB", location)
    real = widgets.download

    def visit(caller, **parameters):
        def script():
            from elicit.web.main import main

            main()

        def button(label, name, make, **options):
            files[name] = make
            return real(label, name, make, **options)

        files, app = {}, AppTest.from_function(script, default_timeout=120)
        monkeypatch.setattr(widgets, "download", button)
        monkeypatch.setattr("elicit.web.main.open_database", lambda: caller.database)
        monkeypatch.setattr(frame, "signed_in", lambda database: caller)
        app.query_params.update(parameters)
        app.run()
        assert not app.exception
        assert not app.error
        return app, files

    return visit


def tables_on(app):
    return sum(
        '<div class="table"' in each.proto.body and "<td" in each.proto.body for each in app.get("html")
    )


def test_no_page_uses_streamlit_s_download_button():
    """Its address would serve anyone for minutes. `widgets.download` gives one for its owner."""
    sources = {file: file.read_text(encoding="utf-8") for file in (ROOT / "elicit").rglob("*.py")}
    assert any("widgets.download(" in source for source in sources.values())
    assert [file for file, source in sources.items() if ".download_button" in source] == []


def test_a_file_that_nobody_fetches_is_forgotten(monkeypatch):
    fetch = download_route._waiting.get
    kept = download_route.keep_download("a.csv", b"personal")
    monkeypatch.setattr(download_route, "SECONDS_KEPT", 0)
    if file := fetch(forgotten := download_route.keep_download("a.csv", b"personal")):
        file.expiry.join()
    assert (fetch(kept).content, fetch(forgotten)) == (b"personal", None)
    fetch(kept).expiry.cancel()


def test_a_file_still_comes_if_the_user_has_moved_to_a_page_without_downloads(desk, visit):
    def fetched():
        return re.findall(r"ticket=(\w+)", " ".join(each.proto.body for each in app.get("html")))

    app, _ = visit(desk.caller, page="accounts")
    next(each for each in app.button if each.label == "Download a backup").click().run()
    (ticket,) = set(fetched())
    app.query_params[frame.projector.PARAMETER] = desk.study
    app.run()
    assert fetched() == [ticket]
    download_route._waiting.pop(ticket).expiry.cancel()
    app.run()
    assert fetched() == []


def test_a_bug_in_a_download_is_shown_and_logged_without_its_message(capsys):
    def script():
        from elicit.web import widgets

        widgets.download("Save", "a.csv", lambda: {}["".join(["A", "da"])])

    app = AppTest.from_function(script, default_timeout=120).run()
    assert not app.error
    assert "Something went wrong" in app.button[0].click().run().error[0].value
    logged = capsys.readouterr().err
    assert ("KeyError" in logged, "Ada" in logged) == (True, False)


def test_text_stays_text_and_figures_become_numbers():
    table = build_table(
        "=Title",
        words("=Name", ["=1+1", "007", "@home"]),
        numbers("Figure", ["1,234", "-2.50e-5", None]),
        numbers("Range", ["1 to 2", "+5.0 %", "=2"]),
        note="A note",
    )
    book = load_workbook(io.BytesIO(table_workbook(table)))
    assert list(book["Table"].values)[1:] == [
        ("=1+1", 1234, "1 to 2"),
        ("007", -2.5e-5, "+5.0 %"),
        ("@home", None, "=2"),
    ]
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)
    assert ("A note",) in book["About"].values
    assert table_csv(table).decode().splitlines()[:2] == ["'=Name,Figure,Range", "'=1+1,1234,1 to 2"]


def test_each_table_and_chart_has_its_files(desk, visit):
    version = desk.do(results_version)
    app, files = visit(desk.caller, page="answers")
    suffixes = [name.rpartition(".")[2] for name in files]
    assert suffixes.count("xlsx") == suffixes.count("csv") == tables_on(app) > 0
    assert suffixes.count("png") == suffixes.count("svg") == len(app.get("vega_lite_chart")) > 1
    assert "download" not in desk.do(exposure_warning, desk.experts[0])
    picture = files["simulated-study-answers-chart.svg"]().decode()
    assert "Simulated panel" in picture
    assert not re.search(PSEUDONYM, picture)
    assert files["simulated-study-answers-chart.png"]().startswith(b"\x89PNG")
    book = load_workbook(io.BytesIO(next(make for name, make in files.items() if name.endswith("xlsx"))()))
    assert any("simulated" in note for (note,) in book["About"].values)
    assert "a download" in desk.do(exposure_warning, desk.experts[0])
    assert desk.do(results_version) == version


def test_erasure_names_the_downloads_with_personal_data(desk, visit):
    panel = next(name for name in visit(desk.caller, page="panel")[1] if name.endswith(".csv"))
    assert desk.experts[0].encode() in visit(desk.caller, page="panel")[1][panel]()
    files = visit(desk.caller, page="results")[1]
    assert desk.experts[0].encode() in files["simulated-answers.csv"]()
    next(make for name, make in files.items() if re.fullmatch(r".*-results-.*\.csv", name))()
    leftovers = desk.do(erase.withdraw, desk.experts[0]).leftovers
    assert {(each.kind, each.place) for each in leftovers} == {("download", panel), ("answers", "a download")}


def test_an_analyst_gets_tables_but_no_single_answers(desk, visit):
    files = visit(desk.analyst, page="results")[1]
    assert not any("answers" in name for name in files)
    assert next(make for name, make in files.items() if re.fullmatch(r".*-results-.*\.csv", name))()


def test_experts_and_the_projector_get_none(desk, visit):
    desk.online(0)
    name, _, token = desk.links[0].partition("?")[2].partition("=")
    for parameters in ({name: token}, {frame.projector.PARAMETER: desk.study}):
        app, _ = visit(desk.caller, page="panel")
        assert app.session_state["downloads"]
        app.query_params.update(parameters)
        assert app.run().session_state["downloads"] is None
