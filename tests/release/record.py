"""Keeps what this release stores and offers, for every later one to open: `python -m tests.release.record`.

Until the release is out, `--again` replaces its record. After that, the record must never change.
"""

import inspect
import json
import os
import shutil
import sys
from dataclasses import fields, is_dataclass
from importlib import import_module
from pathlib import Path

from elicit import Study, __version__
from elicit.analysis.levels.quantify import Run
from elicit.authoring.reading.study_files import read_source
from elicit.authoring.starting.new_files import starter_files
from elicit.files.roster import Person
from elicit.risk.formats.workbook.writing import workbook_bytes
from elicit.store.database import Database
from elicit.web import server
from elicit.web.staff import frame
from elicit.web.staff.workshop import projector
from elicit.workflow import accounts
from elicit.workflow.core import links
from elicit.workflow.core.access import Role, command_line
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.results import quantify
from elicit.workflow.results.decisions import decide
from elicit.workflow.results.export import export
from elicit.workflow.results.single_answers import answers_bytes
from elicit.workflow.retention import archive
from elicit.workflow.review import exclusions, feedback, follow_up
from elicit.workflow.rounds import rounds
from elicit.workflow.studies import studies, study_workbook
from tests.cli.command_page import commands, options
from tests.full_study import IGNITES, full_study
from tests.release.signatures import file_of, record_signatures
from tests.support import KINDS, KINDS_MODEL, Desk, kinds_answers, write_study

SECRET = "the secret of the kept releases, which guards nothing"
PASSWORD = "correct horse battery"


def members_of(thing):
    if is_dataclass(thing):
        names = [each.name for each in fields(thing)]
    else:
        names = list(inspect.signature(thing).parameters) if inspect.isfunction(thing) else []
    return [each for each in names if not each.startswith("_")]


def interface():
    """Each public name with its arguments or fields, each command with its options, and the app's addresses."""
    found = {}
    for package in map(import_module, ("elicit", "elicit.stats", "elicit.risk")):
        found |= {
            f"{package.__name__}.{name}": members_of(getattr(package, name)) for name in package.__all__
        }
    for name, method in inspect.getmembers(Study, inspect.isfunction):
        if not name.startswith("_"):
            found[f"elicit.Study.{name}"] = members_of(method)[1:]
    found |= {f"elicit {name}": options(command) for name, command in commands()}
    found |= {f"route {route.path}": sorted(route.methods) for route in server.routes("")}
    found |= {
        f"route /?{name}=": [] for name in (links.PARAMETER, accounts.SETUP_PARAMETER, projector.PARAMETER)
    }
    return found | {f"route /?page={page.name}": [] for pages in frame._MENU.values() for page in pages}


def write_files(folder, files):
    folder.mkdir()
    for name, content in files.items():
        (folder / name).write_bytes(content)


def record_first_kinds(caller, folder):
    """The study "study", which every release has recorded."""
    source = read_source(write_study(folder / "kinds", f"# Invented.{KINDS}", f"# Invented.{KINDS_MODEL}"))
    people = [Person(f"Simulated expert {number}", f"{number}@example.org") for number in range(7)]
    desk = Desk(caller, source, people, simulated=True)
    for expert in range(7):
        desk.hand_in(desk.book(expert).fill(kinds_answers(expert)))
    desk.answer(0, "t.ignites", "5-10", comment="A simulated comment")
    desk.do(feedback.release_comment, desk.experts[0], "t.ignites", "A simulated comment")
    request = desk.do(follow_up.request_follow_up, desk.experts[1], "t.ignites")
    desk.do(follow_up.record_reply, request, "Simulated", ["12"])
    desk.do(exclusions.exclude, desk.experts[2], "t.spreads", "Simulated")
    desk.do(decide, DecisionKind.FIT, "t.ignites", "beta", "Simulated")
    desk.do(rounds.close_round)
    quantification = desk.do(quantify.freeze, "first", run=Run(1, 200, 200))
    export(caller, quantification, folder / "nodes.csv")
    desk.do(rounds.open_round)
    desk.answer(0, "t.ignites", 3, number=2)
    desk.book(0).fill({**kinds_answers(3), "t.ignites": 3}).save(folder / "simulated-workbook.xlsx")
    (folder / "simulated-archive.zip").write_bytes(desk.do(archive.archive_bytes))
    return {
        "link": desk.links[0],
        "answers": len(desk.rows()),
        "loss": quantification.levels[0].value,
        "consent": desk.do(studies.preview).questionnaire.file.consent,
    }


def record_full_study(caller, folder):
    """The study "full", from release 0.2.0 on. It has the later kinds of question, and a row in every table."""
    folder.mkdir()
    desk = full_study(caller, folder / "files", "full")
    write_files(folder / "workbook", desk.do(study_workbook.workbook_files))
    (folder / "model.xlsx").write_bytes(workbook_bytes(desk.source.model))
    (folder / "simulated-answers.csv").write_bytes(desk.do(answers_bytes, ".csv"))
    export(caller, frozen := desk.do(quantify.frozen_quantification, "first"), folder / "nodes.csv")
    desk.book(0).fill({IGNITES: "12,5"}, consent="Oui").save(folder / "simulated-workbook-in-french.xlsx")
    (folder / "simulated-archive.zip").write_bytes(desk.do(archive.archive_bytes))
    return {"PLL": frozen.levels[0].value, "first_expert": desk.experts[0]}


def record(folder):
    folder.mkdir()  # a release's files are written once
    os.environ["ELICIT_SECRET"] = SECRET
    for name, spreadsheet in (("starter", False), ("spreadsheet", True)):
        write_files(folder / name, starter_files(spreadsheet=spreadsheet))
    with Database(folder / "simulated.db", create=True) as database:
        caller = command_line(database)
        accounts.add_user(caller, "fay", Role.FACILITATOR, PASSWORD)
        facts = record_first_kinds(caller, folder)
        facts |= {"full": record_full_study(caller, folder / "full"), "interface": interface()}
        database.scrub()  # which also makes the file small
    (folder / "facts.json").write_text(json.dumps(facts, indent=1) + "\n")


if __name__ == "__main__":
    target = Path(__file__).with_name(__version__)
    if sys.argv[1:] == ["--again"]:
        shutil.rmtree(target, ignore_errors=True)
        file_of(__version__).unlink(missing_ok=True)
    record(target)
    record_signatures()
