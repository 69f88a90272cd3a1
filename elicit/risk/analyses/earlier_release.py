"""What release 0.1.0 made of an Open-PSA model, so that its node tables, questionnaires and studies still work.

That release made a node of every house event, and of every path that collects a number.

A study records that the release added it, and only then does it get `misreading_notes`. A node table and a
questionnaire have format 1 in that release and in later ones, so `FormerInputs` serves every file of that format.
It touches only names that are no inputs of the model, and says nothing about where a file came from.
"""

import math
import re
from collections.abc import Collection
from dataclasses import replace

from elicit.errors import Code, Fault, InputError, some
from elicit.risk.analyses.node_tables import NodeValue
from elicit.risk.engine.compiled import Model, origin_of
from elicit.risk.model.expressions import names_in

_SLACK = 1e-6


class FormerInputs:
    """`rests` holds each path that takes the remainder, with the nodes of the other paths of its fork.

    `repeats` holds each path that is reached a second time, with the node that it has now.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        self.rests: dict[str, list[str]] = {}
        self.repeats: dict[str, str] = {}
        for fork in (fork for tree in model.event_trees.values() for fork in tree.forks() if fork[0].fork):
            nodes = {
                each.path: each.probability
                for each in fork
                if isinstance(each.probability, str) and each.probability in model.nodes
            }
            self.repeats |= {path: node for path, node in nodes.items() if path not in model.nodes}
            if len(nodes) == len(fork) - 1 > 0:
                self.rests |= {each.path: list(nodes.values()) for each in fork if each.remainder}

    def name_now(self, name: str) -> str:
        """An event tree `T` that is called like a fault tree was `T-1`. Now the fault tree is `T-tree`."""
        model, found = self.model, re.fullmatch(r"(.+)-1(\..+)", name)
        if not found or name in model.nodes or name in model.parameters or f"{found[1]}-1" in model.tiers:
            return name
        is_renamed = found[1] in model.event_trees and f"{found[1]}-tree" in model.tiers
        return found[1] + found[2] if is_renamed else name

    def why_needless(self, name: str, fed: Collection[str]) -> str:
        """Why nothing has to feed this former input, once the inputs `fed` have values. Empty for any other name."""
        if name in self.model.house_events:
            return "is a house event, which is true or false and has no probability"
        if name in self.repeats and self.repeats[name] in fed:
            return f"is the same input as {self.repeats[name]}, which is fed already"
        if name in self.rests and all(each in fed for each in self.rests[name]):
            return f"follows from {some(self.rests[name])}"
        return ""


def current_rows(model: Model, rows: list[NodeValue]) -> list[NodeValue]:
    """A node table under today's names, without the rows that only repeat what the others or the model say."""
    if all(row.node in model.nodes or row.node in model.parameters for row in rows):
        return rows
    former = FormerInputs(model)
    rows = [replace(row, node=former.name_now(row.node)) for row in rows]
    values = {row.node: row.probability for row in rows}
    kept, faults = [], []
    for row in rows:
        if (state := model.house_events.get(row.node)) is not None:
            expected = float(state)
            message = (
                f"{row.node} is a house event, which is true or false and has no probability. It is "
                f"{str(state).lower()} in the model. Remove this row, or make it a basic event in the model."
            )
        elif (node := former.repeats.get(row.node)) is not None:
            expected = values.get(node, model.nodes[node].probability)
            message = (
                f"{row.node} and {node} are one input, since their paths lead to the same fork. Remove this "
                "row, or give each path a fork of its own in the model."
            )
        elif (others := former.rests.get(row.node)) is not None:
            expected = 1 - sum(values.get(each, model.nodes[each].probability) for each in others)
            message = f"{row.node} follows from {some(others)}. Give a value for that, and remove this row."
        else:
            kept.append(row)
            continue
        tolerance = _SLACK if row.node in former.rests else 0
        if not math.isclose(row.probability, expected, abs_tol=tolerance):
            faults.append(Fault(row.place, message, Code.WRONG_TYPE))
    if faults:
        raise InputError(*faults[:20])
    return kept


def misreading_notes(model: Model) -> list[str]:
    """What release 0.1.0 may have got wrong in the model of a study that it added, and that keeps it as it was read."""
    file, data = origin_of(model).file, origin_of(model).document.data
    # That release did not record a model's source. But its reader of Open-PSA always made a tree, and gave each
    # tree "plain_names". It never wrote "notes", which the later reader always does. This rules out most models.
    trees = [tree for key in ("fault_trees", "event_trees") for tree in (data.get(key) or {}).values()]
    if "notes" in data or not trees or not all("plain_names" in each for each in trees):
        return []
    inputs = [*model.nodes.values(), *model.parameters.values()]
    used = {name for each in inputs for name in names_in(each.formula)}
    has_deviates = any(each.distribution for each in inputs)
    doubts = {
        "it took the house events {} for probabilities": [
            name for name, node in model.nodes.items() if node.source == "house_event"
        ],
        "it left out any frequency or gate inside the initiating events {}": [
            name for name, tree in file.event_trees.items() if tree.frequency == 1
        ],
        "it may have mixed up the parameters {} with others": [
            name for name in model.parameters if name.endswith("-parameter")
        ],
        "it did not let any deviate follow the parameters {}": [
            name for name in model.parameters if has_deviates and name not in used
        ],
    }
    if not (found := [words.format(some(names)) for words, names in doubts.items() if names]):
        return []
    return [
        "This study was added with release 0.1.0. If that release read the model from Open-PSA, "
        f"{'; and '.join(found)}. "
        "To have it read correctly, update the study with the same files, and freeze a new quantification."
    ]
