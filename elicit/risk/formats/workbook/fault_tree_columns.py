"""The columns of the sheet "Fault trees". Those of a tree, a gate and a basic event follow their schemas."""

from dataclasses import replace

from elicit.fields import hints_of
from elicit.risk.model.element import TREE
from elicit.risk.model.elements.fault_trees import FaultTreeEntry, GateEntry, HouseEventEntry
from elicit.risk.model.elements.nodes import NodeEntry
from elicit.risk.model.entries import Entry
from elicit.tables.sheets.columns import Column, Form, Layout, column_of, columns_of

OPERATORS = ("and", "or", "not", "xor", "nand", "nor", "sum")
LOGIC = (*OPERATORS, "at_least", "of")  # the keys of a gate that its type and the rows below it stand for

NUMBER = Column(
    "No.",
    "",
    Form.NUMBER,
    "Keeps the order of the rows, so that sorting cannot change a tree unnoticed. Leave it empty in new rows.",
    width=0,
    centred=True,
)
LEVEL = Column(
    "Level",
    "",
    Form.NUMBER,
    "1 for the top event, 2 for its inputs, 3 for theirs. The name is indented to match.",
    width=0,
    centred=True,
)
EVENT = Column(
    "Name",
    "",
    Form.NAME,
    "The top event has the name of its tree. An event of another tree is written as tree.name.",
    also=("name", "id", "event"),
    width=24,
    widest=70,
)
BASIC_EVENT, HOUSE_EVENT, TRANSFER = "basic event", "house event", "transfer"
TYPE = Column(
    "Type",
    "",
    Form.NAME,
    "A gate's inputs are the rows below it that are one level deeper. "
    "A transfer stands for a gate or event that is written elsewhere.",
    offers=(
        "OR",
        "AND",
        BASIC_EVENT,
        TRANSFER,
        "AT LEAST 2",
        "NOT",
        "XOR",
        "NAND",
        "NOR",
        "SUM",
        HOUSE_EVENT,
    ),
    also=("gate", "gate type"),
)
_probability = column_of(NodeEntry, "probability")
PROBABILITY = replace(_probability, advice=f"{_probability.advice} For a house event, write true or false.")
OF_A_NODE = columns_of(
    NodeEntry, "label", PROBABILITY, "source", "distribution", "confidence", "draw", ..., "note"
)
OF_A_GATE = columns_of(GateEntry, without=LOGIC)
OF_A_HOUSE_EVENT = columns_of(HouseEventEntry, without=["state"])
OF_A_TITLE = columns_of(Entry)  # these describe the tree only in the row that starts it
OF_A_TREE = columns_of(FaultTreeEntry, without=hints_of(Entry))
FAULT_TREES = Layout(
    "Fault trees",
    "Each tree is an indented list. A row with only the tree's name and description starts it. "
    "The top event follows at level 1, and below each gate come its inputs, one level deeper.",
    (
        NUMBER,
        TREE,
        LEVEL,
        EVENT,
        TYPE,
        *dict.fromkeys((*OF_A_NODE[:-1], *OF_A_TREE, *OF_A_GATE, *OF_A_HOUSE_EVENT, OF_A_NODE[-1])),
    ),
    (EVENT, TYPE),
    r"(fault trees?|ft)\b.*",
    frozen=4,
    outline=(LEVEL, EVENT),
)
