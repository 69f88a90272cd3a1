"""A study to test with. Every answer in the tests is simulated, unless it comes from the reference data."""

import ast
import io
import socket
from functools import cache
from pathlib import Path

import numpy as np
from openpyxl import load_workbook

from elicit.authoring.reading.study_files import read_bundled, read_source
from elicit.files.batch import from_bytes
from elicit.files.roster import Person
from elicit.files.workbook.marks import Field
from elicit.files.workbook.reading import read_returned
from elicit.store.ledger import StoredAnswer
from elicit.store.tables import Expert, Stored, now
from elicit.study.answers import DECLINED, Response, State
from elicit.tables.spreadsheets import read_sheets
from elicit.workflow.core.access import Caller, Role, changing, reading
from elicit.workflow.core.links import follow_link
from elicit.workflow.core.loading import load_round_data
from elicit.workflow.core.lookup import last_round
from elicit.workflow.experts.invite import invite
from elicit.workflow.intake import answering
from elicit.workflow.intake.collect import Intake, ingest
from elicit.workflow.rounds import assignments, rounds
from elicit.workflow.studies.studies import add_study

ALARM, DAY, NIGHT = "gate.alarm_fails@day", "gate.caretaker_late@day", "gate.caretaker_late@night"
POWER, BREAKDOWN = "pump.power_cut", "pump.breakdown"

# For a question out of 100: the entry, and what it must be read as.
PROBLEM = "unreadable"
ENTRIES = {
    **dict.fromkeys(["12", "12.0", " 12 ", "12 times", "12/100", "12 out of 100", "12%", "12 %"], "12"),
    **dict.fromkeys(["0.5", "0,5", ".5"], "0.5"),
    "0": "0",
    **dict.fromkeys(["1/1000", "1 in 1000"], "0.1"),
    **dict.fromkeys(["~10", "about 10"], "10"),
    "": "unanswered",
    **dict.fromkeys(["n/a", "NA", "-", "?", "don't know"], "declined"),
    **dict.fromkeys(["5-10", "<1", "150", "-3", "2026-10-05", "#DIV/0!"], PROBLEM),
}
REPORTED = ["1/1000", "1 in 1000", "~10", "about 10", "n/a", "NA", "-", "?", "don't know"]

bundled = cache(read_bundled)


@cache
def nodes_in(file):
    """Every node of a Python file's syntax tree. Several tests go through all the source."""
    return tuple(ast.walk(ast.parse(file.read_text(encoding="utf-8"))))


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def write_study(folder, questionnaire, model=None):
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "questionnaire.yaml").write_text(questionnaire, encoding="utf-8")
    if model:
        (folder / "model.yaml").write_text(model, encoding="utf-8")
    return folder


def plain_study(folder, count):
    """So many questions out of 100, named t.q0, t.q1 and so on, with no model."""
    questions = "".join(f"      q{number}: {{text: How many of kind {number}}}\n" for number in range(count))
    return read_source(
        write_study(
            folder,
            f"format: 1\ntitle: Plain\ntiers:\n  t:\n    premise: Picture 100.\n    questions:\n{questions}",
        )
    )


class Book:
    """A workbook, open as an expert would have it."""

    def __init__(self, content):
        self.found = read_returned(read_sheets(content, "book"), "book")
        self.book = load_workbook(io.BytesIO(content))

    def cell(self, subject, field=Field.ANSWER, part=0):
        found = self.found.find(field, subject, part)[0].cell
        return self.book[found.sheet.name][found.address]

    def fill(self, answers=None, consent="Yes"):
        if self.found.find(Field.CONSENT):
            self.cell("", Field.CONSENT).value = consent
        for question, entry in (answers or {}).items():
            for part, value in enumerate(entry if isinstance(entry, list) else [entry]):
                self.cell(question, part=part).value = value
        return self

    def bytes(self):
        stream = io.BytesIO()
        self.book.save(stream)
        return stream.getvalue()

    def save(self, path):
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        Path(path).write_bytes(self.bytes())
        return Path(path)


class Desk:
    """A study with its panel invited and round 1 open. Experts go by their place in the invitation."""

    def __init__(self, caller, source="starter", experts=6, name="study", simulated=False):
        self.caller, self.study = caller, name
        self.source = bundled(source) if isinstance(source, str) else source
        self.questions = self.source.questionnaire.questions
        add_study(caller, self.source, name, simulated=simulated)
        invited = invite(caller, name, [Person()] * experts if isinstance(experts, int) else experts)
        self.experts, self.links = [each.pseudonym for each in invited], [each.link for each in invited]
        rounds.open_round(caller, name)
        self.analyst = Caller(caller.database, Role.ANALYST, "ann")

    def do(self, action, *arguments, **options):
        return action(self.caller, self.study, *arguments, **options)

    def online(self, expert):
        visitor = follow_link(self.caller.database, self.links[expert].partition("=")[2])
        answering.consent(visitor)
        return visitor

    def answer(self, expert, question, *entries, number=1, **options):
        return answering.save_answer(
            self.online(expert), number, question, list(map(str, entries)) or None, **options
        )

    def load(self, matrix, questions=None, number=1):
        """Store a row of probabilities for each expert, at once. NaN declines."""
        with changing(self.caller, self.study) as ledger:
            ledger.blank(Expert, {"consented": now()})
            ledger.append(
                StoredAnswer(
                    expert,
                    number,
                    name,
                    DECLINED
                    if np.isnan(value).any()
                    else Response(State.ANSWERED, tuple(np.atleast_1d(value).tolist())),
                    "",
                    "form",
                )
                for expert, row in zip(self.experts, matrix, strict=False)
                for name, value in zip(questions or self.questions, row, strict=True)
            )

    def book(self, expert, **options):
        return Book(self.do(assignments.workbooks, [self.experts[expert]], **options)[0].content())

    def hand_in(self, file, name="returned.xlsx", **options):
        content = file.bytes() if isinstance(file, Book) else file.encode() if isinstance(file, str) else file
        (report,) = self.do(ingest, from_bytes(name, content), Intake(**options))
        return report

    def round_data(self):
        with reading(self.caller, self.study) as ledger:
            return load_round_data(ledger, last_round(ledger))

    def rows(self, **equal):
        with reading(self.caller, self.study) as ledger:
            return ledger.answers(**equal)

    def stored(self, expert, number=1):
        """What counts for an expert, as they would read it."""
        rows = self.rows(pseudonym=self.experts[expert], round=number)
        return {row.question: row.response.show(self.questions[row.question]) for row in rows}


def everything(caller):
    """Every row of every table, to show that nothing changed."""
    with caller.database.read() as session:
        return {
            table.name: sorted(map(repr, session.connection().execute(table.select())))
            for table in Stored.metadata.sorted_tables
        }


def rows_of(caller):
    """The same as plain values, in an order and a form that are alike in every database."""
    with caller.database.read() as session:
        found = {}
        for table in Stored.metadata.sorted_tables:
            counted = table.name != "study" and "id" in table.c
            rows = session.connection().execute(table.select().order_by(*table.primary_key)).mappings()
            rows = [
                {key: value for key, value in row.items() if not (counted and key == "id")} for row in rows
            ]
            found[table.name] = rows if counted else sorted(rows, key=repr)
        return found


def found_in(caller, texts):
    """Those of the texts that are in the bytes of the open database: its SQLite file and WAL, or its tables' files."""
    if path := caller.database.path:
        content = b"".join(file.read_bytes() for file in path.parent.glob(f"{path.name}*"))
    else:
        with caller.database.engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
            connection.exec_driver_sql("CHECKPOINT")
            files = connection.exec_driver_sql(
                "SELECT pg_read_binary_file(pg_relation_filepath(oid)) FROM pg_class "
                "WHERE relnamespace IN ('public'::regnamespace, 'pg_toast'::regnamespace) AND relfilenode > 16000"
            )
            content = b"".join(files.scalars())
        content += str(rows_of(caller)).encode()  # a long value is compressed in the files
    return [text for text in texts if text.encode() in content]


KINDS = """
format: 1
title: Every kind of question
tiers:
  t:
    premise: Picture 100 leaks.
    questions:
      ignites: {text: "How many ignite?", feeds: fire.ignites}
      spreads: {text: "How many spread?", kind: range, feeds: fire.spreads}
      fails: {text: "In how many does the valve fail?", kind: quantiles, feeds: fire.valve}
      hours: {text: "How long is the repair?", kind: quantiles, unit: hours, minimum: 0, scale: log, feeds: nothing}
      size:
        text: How large are they?
        kind: shares
        options: {small: Small, medium: Medium, large: Large}
        feeds: {small: leak.small, medium: leak.medium, large: leak.large}
      causes: {text: Rank them., kind: ranking, options: {rust: Rust, impact: Impact, frost: Frost}, feeds: nothing}
      height: {text: "How high is the tank?", kind: quantiles, unit: m, true_value: 31.4159}
      age: {text: "How old is the tank?", kind: quantiles, unit: years, true_value: 27.1828}
"""
KINDS_MODEL = """
format: 1
fault_trees:
  fire:
    top: {and: [ignites, spreads, valve]}
    nodes:
      ignites: {probability: 0.1, source: expert}
      spreads: {probability: 0.1, source: expert}
      valve: {probability: 0.1, source: expert}
event_trees:
  leak:
    frequency: 2
    branches:
      small: {probability: 0.7, source: expert, scenario: none}
      medium: {probability: 0.2, source: expert, scenario: some}
      large:
        probability: 0.1
        source: expert
        branches:
          burns: {when: fire, scenario: much}
          safe: {unless: fire, scenario: some}
scenarios: {none: {cost: 0}, some: {cost: 10}, much: {cost: 1000}}
metrics: {loss: {sum: cost, unit: EUR}}
"""


def kinds_answers(expert):
    """What the expert of this number types, in the study with every kind of question."""
    return {
        "t.ignites": [10 + expert],
        "t.spreads": [5, 20 + 2 * expert, 60],
        "t.fails": [1 + expert, 10 + 3 * expert, 40 + expert],
        "t.hours": [2, 10 + expert, 100 + 50 * expert],
        "t.size": [70 - expert**2, 20 + expert**2 - expert, 10 + expert],
        "t.causes": [1, 2, 3] if expert else [2, 1, 3],
        "t.height": [10 + 3 * expert, 25 + 2 * expert, 50 + expert],
        "t.age": [5 + 4 * expert, 20 + 4 * expert, 40 + 4 * expert],
    }
