"""A new key or a new element needs no change to the reader or to the workbook."""

import json
import subprocess
import sys

import pytest
from openpyxl import load_workbook

from elicit.errors import Code
from tests.suite import ROOT

# It changes the schema, so it runs in a process of its own.
PROGRAM = '''
import json
import sys
from typing import Annotated, Any

from elicit.fields import Target
from elicit.risk.model.element import Element, ElementSheet, name_column
from elicit.risk.model.elements.nodes import NodeEntry
from elicit.risk.model.entries import Entry, Number, about
from elicit.risk.model.schema import ModelFile
from elicit.tables.sheets.columns import Layout, columns_of


class GoalEntry(Entry):
    metric: Annotated[str, about("Safety level", refers_to=Target.METRIC)]
    most: Annotated[Number, about("At most")]


def check(goals, scope, structure):
    for name, goal in goals.items():
        scope.require("metrics", [goal.metric], ("goals", name, "metric"))


def add(shape, key, hint, default):
    shape.__annotations__[key] = hint
    setattr(shape, key, default)


NAME = name_column("Goal", "Its name.")
SHEET = Layout("Goals", "What to stay below.", columns_of(GoalEntry, NAME), (NAME,))
GOALS = Element(check=check, sheet=ElementSheet(SHEET))
add(ModelFile, "goals", Annotated[dict[str, GoalEntry], about("Goals"), GOALS], {})
add(NodeEntry, "owner", Annotated[Any, about("Owner", "Who answers for it.", by_context=True)], "")

import openpyxl
import yaml

from elicit import risk
from elicit.errors import InputError

text = """
extends: starter
fault_trees: {gate: {nodes: {caretaker_late: {owner: {day: Ann, night: Bo}}}}}
goals: {low: {label: Little loss, metric: loss, most: 2.5}}
"""
file, faulty = sys.argv[1:]
risk.write_workbook(risk.parse_model(text), file)
found = yaml.safe_load(risk.load_model(file).text())
book = openpyxl.load_workbook(file)
book["Goals"]["C2"] = "gain"
book.save(faulty)
try:
    risk.load_model(faulty)
except InputError as error:
    found["faults"] = [[each.place.rpartition(", ")[2], each.code] for each in error.faults]
print(json.dumps(found))
'''


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    """The workbook of a model with a made-up key and a made-up element, and the content that is read from it."""
    file = tmp_path_factory.mktemp("extended") / "model.xlsx"
    command = [sys.executable, "-c", PROGRAM, file, file.with_stem("faulty")]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT)
    assert done.returncode == 0, done.stderr
    return load_workbook(file), json.loads(done.stdout)


def test_a_new_key_of_a_node_gets_a_column_and_is_read_back(extended):
    book, found = extended
    assert {"Owner", "Owner @ day", "Owner @ night"} <= set(next(book["Fault trees"].values))
    assert found["fault_trees"]["gate"]["nodes"]["caretaker_late"]["owner"] == {"day": "Ann", "night": "Bo"}


def test_a_new_element_gets_a_sheet_and_is_read_back(extended):
    book, found = extended
    assert list(book["Goals"].values)[:2] == [
        ("Goal", "Description", "Safety level", "At most"),
        ("low", "Little loss", "loss", 2.5),
    ]
    assert ("Goals", "What to stay below.") in list(book["Read me"].values)
    assert found["goals"] == {"low": {"label": "Little loss", "metric": "loss", "most": 2.5}}


def test_a_new_element_is_checked_and_its_fault_names_the_cell(extended):
    assert extended[1]["faults"] == [["Goals!C2", Code.UNKNOWN_NAME]]
