"""What each release stored must open whole, and what it offered must still be there."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from elicit import __version__, open_study
from elicit.store.database import Database
from elicit.workflow import accounts
from elicit.workflow.core import loading
from elicit.workflow.core.access import command_line
from elicit.workflow.core.links import follow_link
from elicit.workflow.drafts import drafts
from elicit.workflow.intake import answering
from tests.full_study import DRAFT, IGNITES
from tests.plain_distributions import valve_mean
from tests.release.record import PASSWORD, SECRET, interface
from tests.release.stored import put_back, recorded_rows
from tests.suite import POSTGRESQL
from tests.support import rows_of

RELEASES = sorted(file.parent for file in Path(__file__).parent.glob("*/facts.json"))
RENAMED = {("answer", "probability"): "value"}  # columns, by table and former name


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def facts(request, run, tmp_path, monkeypatch):
    shutil.copytree(request.param, tmp_path, dirs_exist_ok=True)
    monkeypatch.setenv("ELICIT_SECRET", SECRET)
    return json.loads((tmp_path / "facts.json").read_text())


def test_this_release_is_kept():
    assert __version__ in [folder.name for folder in RELEASES]


@pytest.mark.parametrize("system", ["sqlite", POSTGRESQL])
@pytest.mark.parametrize("stored", ["database", "backup", "archive"])
def test_the_studies_open_whole_and_take_their_workbooks(run, facts, stored, system, request, monkeypatch):
    location = "elicit.sqlite"
    if system == POSTGRESQL:
        location = request.getfixturevalue("postgres")(migrated=stored != "database")
    monkeypatch.setenv("ELICIT_DB", location)
    if stored == "database":
        put_back("simulated.db", location)
    elif stored == "backup":
        run("restore", "simulated.db")
    else:
        for file in Path().rglob("simulated-archive.zip"):
            run("study", "load", file)
    check_rows(location, of_studies_only=stored == "archive")
    experts = [each["pseudonym"] for each in run("experts", "study", "--json").json["experts"]]
    assert (
        sum(len(run("expert", "data", "study", name, "--json").json["answers"]) for name in experts)
        == facts["answers"]
    )
    assert run("quantification", "confirm", "study", "first", "--json").json["confirmed"]
    check_level(run, facts, monkeypatch)
    assert run("ingest", "study", "simulated-workbook.xlsx", "--json").json["stored"] == 7
    with Database(location) as database:
        assignment = answering.my_assignment(follow_link(database, facts["link"].partition("=")[2]))
        assert assignment.entries["t.size"].response.values == (0.61, 0.26, 0.13)
        assert assignment.feedback["t.ignites"].comments == ("A simulated comment",)
        consent = assignment.questionnaire.file.consent
        assert consent == facts["consent"] if "consent" in facts else "in the report" not in consent
        assert stored == "archive" or accounts.sign_in(database, "fay", PASSWORD)
    if "full" in facts:
        check_full_study(run, facts["full"], location)


def check_level(run, facts, monkeypatch):
    """The recorded level took the mean of the experts' medians for the valve. Today it takes the pool's mean."""

    def exported():
        return run("export", "study", "--round", 1, "--out", "again.csv", "--json").json["metrics"]["loss"]

    with monkeypatch.context() as earlier:
        earlier.setattr(loading, "METHODS_VERSION", 2)
        assert exported() == pytest.approx(facts["loss"])
    medium, large, ignites, spreads = 0.3, 0.13, 0.92 / 7, 1.58 / 6  # with one correction and one exclusion
    level = 2 * (10 * (medium + large) + 990 * large * ignites * spreads * np.array([0.19, valve_mean(7)]))
    assert [facts["loss"], exported()] == pytest.approx(level)


def check_rows(location, *, of_studies_only):
    """Every recorded row is there, with every value. The audit trail and the list of copies may have grown."""
    with Database(location) as database:
        found = rows_of(command_line(database))
    for table, rows in recorded_rows("simulated.db").items():
        if of_studies_only and table in ("account", "event", "copy"):
            continue  # an archive holds no account, nor the note that it was written
        rows = [{RENAMED.get((table, key), key): value for key, value in row.items()} for row in rows]
        held = [{key: row[key] for key in rows[0]} for row in found[table]] if rows else []
        assert [row for row in rows if row not in held] == [], table
        assert table in ("event", "copy") or len(found[table]) == len(rows), table


def check_full_study(run, facts, location):
    assert run("quantification", "confirm", "full", "first", "--json").json["confirmed"]
    workbook = "full/simulated-workbook-in-french.xlsx"  # it changes the expert's only answer
    assert run("ingest", "full", workbook, "--replace", "--json").json["stored"] == 1
    answers = open_study("full", location).answers(round=2).set_index(["expert", "question"])["value"]
    assert answers.sort_index()[facts["first_expert"], IGNITES].item() == 0.125
    with Database(location) as database:
        draft = drafts.draft_of_study(caller := command_line(database), "full")
        source = drafts.source_of(caller, draft)
    assert (DRAFT in source.questionnaire.file.instructions, len(source.pictures)) == (True, 2)


def test_the_study_files_and_the_node_table_open(run, facts):
    assert [
        run("check", name, "--json").json["questions"] for name in ("kinds", "starter", "spreadsheet")
    ] == [8, 5, 5]
    assert run("risk", "evaluate", "kinds/model.yaml", "--values", "nodes.csv", "--json").json["metrics"][
        "loss"
    ] == pytest.approx(facts["loss"])


@pytest.mark.parametrize("facts", RELEASES[1:], ids=lambda folder: folder.name, indirect=True)
def test_the_workbooks_and_the_exported_answers_open(run, facts):
    for model in ("full/files/model.yaml", "full/model.xlsx"):
        found = run("risk", "evaluate", model, "--values", "full/nodes.csv", "--json").json
        assert found["metrics"]["PLL"] == pytest.approx(facts["full"]["PLL"])
    assert run("check", "full/files", "--json").json["questions"] == 5
    run("study", "add", "full/workbook", "--name", "anew"), run("round", "open", "anew")
    run("ingest", "anew", "full/simulated-answers.csv", "--consent-given", "in the first study")
    run("study", "load", "full/simulated-archive.zip")
    first, anew = (
        open_study(name).answers(round=1).query("state == 'answered'") for name in ("full", "anew")
    )
    assert len(first) > 25
    assert sorted(first.values.tolist()) == sorted(anew.values.tolist())


def test_no_public_name_argument_option_or_route_is_gone(facts):
    now = interface()
    assert {
        name: [each for each in now[name] if each in members] for name, members in facts["interface"].items()
    } == facts["interface"]
