"""Writing fault trees as indented lists."""

import itertools
from typing import Any

from elicit.risk.formats.workbook.fault_tree_columns import (
    BASIC_EVENT,
    EVENT,
    FAULT_TREES,
    HOUSE_EVENT,
    LEVEL,
    NUMBER,
    OF_A_GATE,
    OF_A_HOUSE_EVENT,
    OF_A_NODE,
    OF_A_TITLE,
    OF_A_TREE,
    OPERATORS,
    PROBABILITY,
    TRANSFER,
    TYPE,
)
from elicit.risk.formats.workbook.values import write_value
from elicit.risk.model.element import TREE
from elicit.risk.model.elements.fault_trees import FaultTreeEntry, GateEntry
from elicit.risk.model.schema import ModelFile
from elicit.tables.entries import write_text
from elicit.tables.excel_limits import sheet_name
from elicit.tables.pages import DEEPEST_LEVEL
from elicit.tables.sheets.drafts import Draft, Line
from elicit.tables.sheets.grid import ELSE

_MOST_CONTEXT_COLUMNS = 6  # on one sheet for all fault trees. With more, each tree gets its own sheet
_MOST_TREE_SHEETS = 30
_MOST_COMBINATIONS = 12  # for which a table of several dimensions is written out in full


def fault_tree_drafts(file: ModelFile) -> list[Draft]:
    together = Draft(FAULT_TREES, writer=write_value)
    for name, tree in file.fault_trees.items():
        _TreeWriter(together, name, tree, file).write()
    by_context = {
        slot for line in together.lines for slot in line.cells if slot[0] == PROBABILITY and slot[2]
    }
    if len(by_context) <= _MOST_CONTEXT_COLUMNS or not 1 < len(file.fault_trees) <= _MOST_TREE_SHEETS:
        return [together]
    drafts: list[Draft] = []
    for number, (name, tree) in enumerate(file.fault_trees.items(), 1):
        title = sheet_name(f"FT {name}", [])
        if title.lower() in (draft.title.lower() for draft in drafts) or write_text(title) != title:
            title = f"FT {number}"
        drafts.append(Draft(FAULT_TREES, title, write_value))
        _TreeWriter(drafts[-1], name, tree, file).write()
    return drafts


def _logic(gate: GateEntry) -> tuple[str, list[str]]:
    if gate.of:
        return f"AT LEAST {gate.at_least}", gate.of
    lists = {word: getattr(gate, word, None) or getattr(gate, f"{word}_", None) for word in OPERATORS}
    return next((word.upper(), inputs) for word, inputs in lists.items() if inputs)


class _TreeWriter:
    """Each gate and event is written where it is first used. Any later use is a transfer."""

    def __init__(self, draft: Draft, name: str, tree: FaultTreeEntry, file: ModelFile) -> None:
        self.draft, self.name, self.tree = draft, name, tree
        self.values = [file.contexts[dimension] for dimension in tree.per]
        self.unwritten = dict.fromkeys([*tree.gates, *tree.nodes, *tree.house_events])
        used = {each for gate in (tree.top, *tree.gates.values()) if gate for each in _logic(gate)[1]}
        self.roots = {word: None for word, gate in tree.gates.items() if gate.top_event or word not in used}

    def line(self) -> Line:
        line = self.draft.add().write(NUMBER, len(self.draft.lines), look="faint")
        return line.set(TREE, self.name, look="faint")

    def write(self) -> None:
        self.line().take(self.tree, [*OF_A_TITLE, *OF_A_TREE]).is_band = True
        if self.tree.top:
            self.gate("" if self.tree.plain_names else self.name, self.tree.top.changed(top_event=False), 1)
        while self.unwritten:
            self.part(next(iter(self.roots or self.unwritten)), 1)

    def part(self, word: str, level: int) -> None:
        tree = self.tree
        if level > 1 and word in tree.gates and word in self.unwritten and level >= DEEPEST_LEVEL:
            self.roots[word] = None
        if word not in self.unwritten or (level > 1 and word in self.roots):
            self.line().write(LEVEL, level).set(EVENT, word).write(TYPE, TRANSFER)
            return
        del self.unwritten[word]
        self.roots.pop(word, None)
        if word in tree.gates:
            is_like_top = level == 1 and word == self.name and not tree.plain_names
            self.gate(f"{word}.{word}" if is_like_top else word, tree.gates[word], level)
            return
        line = self.line().write(LEVEL, level).set(EVENT, word)
        if house := tree.house_events.get(word):
            line.write(TYPE, HOUSE_EVENT).take(house, OF_A_HOUSE_EVENT).write(
                PROBABILITY, str(house.state).lower()
            )
        else:
            node = tree.nodes[word].changed(probability=self.in_full(tree.nodes[word].probability))
            line.write(TYPE, BASIC_EVENT).take(node, OF_A_NODE)

    def gate(self, word: str, gate: GateEntry, level: int) -> None:
        operator, inputs = _logic(gate)
        line = self.line().write(LEVEL, level).write(TYPE, operator, look="bold")
        line.set(EVENT, word or None, look="bold").take(gate, OF_A_GATE)
        for each in inputs:
            self.part(each, level + 1)

    def in_full(self, table: Any) -> Any:
        """The table with an entry for every combination of contexts.

        That is easier to read than columns that overlap.
        """
        if not isinstance(table, dict) or len(self.values) < 2:
            return table
        combinations = list(itertools.islice(itertools.product(*self.values), _MOST_COMBINATIONS + 1))
        if len(combinations) > _MOST_COMBINATIONS:
            return table
        full: dict[str, Any] = {}
        for combination in combinations:
            value, holder = table, full
            while isinstance(value, dict):
                value = value[next((each for each in combination if each in value), ELSE)]
            for each in combination[:-1]:
                holder = holder.setdefault(each, {})
            holder[combination[-1]] = value
        return full
