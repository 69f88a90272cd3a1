"""From a model to the sheets of a workbook."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from elicit.errors import Code, ElicitError, Fault, InputError
from elicit.outputs import write_file
from elicit.risk.engine.compiled import Model, build_model, origin_of
from elicit.risk.formats.loading import parse_model
from elicit.risk.formats.workbook import layout
from elicit.risk.formats.workbook.drafts import Draft, Line
from elicit.risk.formats.workbook.fault_tree_sheets import OPERATORS
from elicit.risk.formats.workbook.grid import ELSE, SheetDocument
from elicit.risk.formats.workbook.layout import BRANCH, CONDITION, EVENT, LABEL, LEVEL, PROBABILITY, TYPE
from elicit.risk.formats.workbook.reading import mentioned, read_model
from elicit.risk.formats.workbook.values import write_value
from elicit.risk.model.schema import BranchEntry, FaultTreeEntry, GateEntry, ModelFile
from elicit.tables.entries import in_quotes, write_text
from elicit.tables.excel_limits import sheet_name
from elicit.tables.nested import flattened
from elicit.tables.pages import DEEPEST_LEVEL, Heading, Page, pages_bytes
from elicit.tables.sheets.columns import Column, Form, plain_words
from elicit.yamlfile import merge

_MOST_CONTEXT_COLUMNS = 6  # on one sheet for all fault trees. With more, each tree gets its own sheet
_MOST_TREE_SHEETS = 30
_MOST_COMBINATIONS = 12  # for which a table of several dimensions is written out in full
START = (
    "Each sheet is one table. Click a heading to see what its column takes. "
    "A sheet that you do not need may stay empty. "
    "You may insert rows, and add columns and sheets of your own: elicit does not read those, and lists "
    "them as left out."
)

_TEMPLATE = """
extends: starter
options:
  second_pump: {label: Fit a second pump, scale: {pump.breakdown: 0.1}, costs: [pump]}
  night_guard: {label: Have a guard on site at night, set: {gate.caretaker_late@night: 0.05}, costs: [guard]}
costs:
  pump: {label: A second pump, initial: 4000, annual: 100}
  guard: {label: A night guard, annual: 50000}
appraisal: {metric: loss, years: 20, discount_rate: 0.04, currency: EUR}
"""


def write_workbook(model: Model, path: str | Path) -> None:
    """Write a model as a workbook, which `load_model` reads back with the same results.

    Parameters
    ----------
    model : Model
        From `load_model` or `parse_model`, in any format.
    path : str or Path
        The file to write. Its name ends in .xlsx.

    Returns
    -------
    None
        The file is written.

    Raises
    ------
    InputError
        If the name has another ending, or the file cannot be written.

    References
    ----------
    docs/model-workbook.md describes the sheets.

    Examples
    --------
    >>> import tempfile
    >>> from elicit import risk
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     risk.write_workbook(risk.load_model("starter"), f"{folder}/starter.xlsx")
    ...     risk.load_model(f"{folder}/starter.xlsx").top_events
    ('gate@day', 'gate@night', 'pump')
    """
    if Path(path).suffix.lower() != ".xlsx":
        raise InputError(
            Fault(str(path), "A workbook is written as xlsx. End its name in .xlsx.", Code.UNSUPPORTED)
        )
    write_file(Path(path), workbook_bytes(model))


def workbook_bytes(model: Model) -> bytes:
    return pages_bytes([read_me([["Start here", START], *guide()]), *model_pages(model)])


def read_me(rows: Sequence[Sequence[str]]) -> Page:
    headings = [Heading("Sheet", width=20), Heading("What to write", width=110, widest=110)]
    looks = {(index, 0): "bold" for index in range(len(rows))}
    return Page(layout.READ_ME, headings, rows, colour="595959", looks=looks)


def guide() -> list[list[str]]:
    """The lines of the sheet "Read me" about the model."""

    numbers = (
        "A probability is a number from 0 to 1, or a percentage such as 5 %. A formula of the model uses its names, "
        "and has no = sign: 0.5 * staff. If a cell holds a spreadsheet formula, its result is read. "
        "Put a semicolon between the items of a list."
    )
    return [*([each.title, each.introduction] for each in layout.LAYOUTS), ["Numbers and lists", numbers]]


def model_pages(model: Model | None) -> list[Page]:
    """With no model, the sheets have only their headings."""
    if model is None:
        return _pages(ModelFile(format=1), {})
    return _pages(origin_of(model).file, _variants(model))


def template_model() -> Model:
    """The starter's model, with an option and its cost, so that every usual sheet has an example."""
    return parse_model(_TEMPLATE, "template")


def is_workbook_of(read: Model, model: Model) -> bool:
    """Whether `read` is what the workbook of `model` gives, with nothing in it changed."""
    if not isinstance(origin_of(read).document, SheetDocument):
        return False
    sheets = [page.as_sheet("model") for page in model_pages(model)]
    return read_model(sheets, "model")[0].text() == read.text()


def _variants(model: Model) -> dict[str, dict[str, Any]]:
    """A variant changes the model as it is written, and the workbook writes it differently.

    So each is given as the difference between the workbook of the model and that of the variant.
    """

    def as_read(file: ModelFile) -> dict[str, Any]:
        sheets = [page.as_sheet("model") for page in _pages(file, {})]
        return read_model(sheets, "model")[0].data

    variants = dict(origin_of(model).file.variants)
    base = as_read(origin_of(model).file) if variants else {}
    own = {key: value for key, value in origin_of(model).document.data.items() if key != "variants"}
    for name, changes in variants.items():
        with suppress(ElicitError):  # a variant with a fault is written as it is, and keeps its fault
            varied = build_model(
                replace(origin_of(model).document, data=merge(own, changes)), origin_of(model).wording
            )
            variants[name] = _difference(base, as_read(origin_of(varied).file))
    return variants


def _difference(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Any]:
    changes: dict[str, Any] = {key: None for key in old if key not in new}
    for key, value in new.items():
        if key not in old or old[key] != value:
            are_tables = isinstance(value, dict) and isinstance(old.get(key), dict)
            changes[key] = _difference(old[key], value) if are_tables else value
    return changes


def _pages(file: ModelFile, variants: Mapping[str, Any]) -> list[Page]:
    drafts = {each.title: Draft(each) for each in layout.LAYOUTS}
    for steps, each in layout.LISTS.items():
        entries: Any = file
        for step in steps:
            entries = getattr(entries, step, {})
        for name, entry in entries.items():
            drafts[each.title].add().set(each.columns[0], name).take(entry, each.columns[1:])
    for each, pairs in ((layout.CONTEXTS, file.contexts), (layout.SOURCES, file.confidence)):
        for name, value in pairs.items():
            drafts[each.title].add().set(each.columns[0], name).set(each.columns[1], value)
    _common_causes(drafts[layout.COMMON_CAUSES.title], file)
    _event_trees(drafts[layout.EVENT_TREES.title], file)
    _consequences(drafts[layout.CONSEQUENCES.title], file)
    _options(drafts[layout.OPTIONS.title], file)
    _phases(drafts[layout.PHASES.title], file)
    _settings(drafts[layout.MODEL.title], file)
    for name, changes in variants.items():
        for where, entry in flattened(changes) if changes else [(None, None)]:
            line = drafts[layout.VARIANTS.title].add().set(layout.VARIANT, name)
            line.write(layout.WHERE, where).write(layout.NEW_VALUE, entry)
    del drafts[layout.FAULT_TREES.title]
    order = [value for values in file.contexts.values() for value in values]
    listed = [*_fault_trees(file), *(each for each in drafts.values() if each.lines or not each.layout.rare)]
    return [draft.page(order) for draft in listed]


def _fault_trees(file: ModelFile) -> list[Draft]:
    together = Draft(layout.FAULT_TREES)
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
        drafts.append(Draft(layout.FAULT_TREES, title))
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
        line = self.draft.add().write(layout.NUMBER, len(self.draft.lines), look="faint")
        return line.set(layout.TREE, self.name, look="faint")

    def write(self) -> None:
        self.line().take(self.tree, [LABEL, *layout.OF_A_TREE]).is_band = True
        if self.tree.top:
            self.gate("" if self.tree.plain_names else self.name, self.tree.top.changed(top_event=False), 1)
        while self.unwritten:
            self.part(next(iter(self.roots or self.unwritten)), 1)

    def part(self, word: str, level: int) -> None:
        tree = self.tree
        if level > 1 and word in tree.gates and word in self.unwritten and level >= DEEPEST_LEVEL:
            self.roots[word] = None
        if word not in self.unwritten or (level > 1 and word in self.roots):
            self.line().write(LEVEL, level).set(EVENT, word).write(TYPE, layout.TRANSFER)
            return
        del self.unwritten[word]
        self.roots.pop(word, None)
        if word in tree.gates:
            is_like_top = level == 1 and word == self.name and not tree.plain_names
            self.gate(f"{word}.{word}" if is_like_top else word, tree.gates[word], level)
            return
        line = self.line().write(LEVEL, level).set(EVENT, word)
        if house := tree.house_events.get(word):
            line.write(TYPE, layout.HOUSE_EVENT).take(house, [LABEL]).write(
                PROBABILITY, str(house.state).lower()
            )
        else:
            node = tree.nodes[word].changed(probability=self.in_full(tree.nodes[word].probability))
            line.write(TYPE, layout.BASIC_EVENT).take(node, [LABEL, *layout.OF_A_NODE])

    def gate(self, word: str, gate: GateEntry, level: int) -> None:
        operator, inputs = _logic(gate)
        line = self.line().write(LEVEL, level).write(TYPE, operator, look="bold")
        line.set(EVENT, word or None, look="bold").take(gate, [LABEL, layout.TOP_EVENT])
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


def _common_causes(draft: Draft, file: ModelFile) -> None:
    for tier, tree in file.fault_trees.items():
        for name, group in tree.common_causes.items():
            line = draft.add().set(layout.TREE, tier).set(layout.GROUP, name)
            line.take(group, [column for column in draft.layout.columns if column.key])
            line.set(layout.MEMBERS, list(group.members))
            for step, factor in enumerate(group.factors, 1):
                line.set(layout.GROUP_FACTOR, factor, step)
            for step, label in enumerate(
                group.members.values() if isinstance(group.members, dict) else (), 1
            ):
                line.set(layout.MEMBER_LABEL, label or None, step)


def _routes(fork: Mapping[str, BranchEntry]) -> Iterator[list[tuple[str, BranchEntry, bool]]]:
    """Each sequence as its branches, with whether the sequence is the first to take each."""
    for name, branch in fork.items():
        for index, rest in enumerate(_routes(branch.branches) if branch.branches else [[]]):
            yield [(name, branch, index == 0), *rest]


def _event_trees(draft: Draft, file: ModelFile) -> None:
    for name, tree in file.event_trees.items():
        for part, fork in [(None, tree.branches), *tree.forks.items()]:
            for index, route in enumerate(_routes(fork)):
                look = "faint" if index else "bold"
                line = draft.add().set(layout.EVENT_TREE, name, look=look).set(layout.PART, part, look=look)
                for step, (word, branch, is_first) in enumerate(route, 1):
                    line.set(BRANCH, word, step, look="bold" if is_first else "faint")
                    if is_first:
                        _branch(line, branch, step)
                line.take(route[-1][1], layout.OF_AN_END)


def _branch(line: Line, branch: BranchEntry, step: int) -> None:
    line.take(branch, [CONDITION, *layout.OF_A_BRANCH], step)
    if event := f"when {branch.when}" if branch.when else branch.unless and f"unless {branch.unless}":
        line.write(CONDITION if branch.probability is None else layout.BRANCH_EVENT, write_text(event), step)


def _consequences(draft: Draft, file: ModelFile) -> None:
    formulas = [metric.sum for metric in file.metrics.values()]
    used = mentioned([{"sum": each} for each in (*formulas, getattr(file.societal_risk, "fatalities", ""))])
    taken = {plain_words(words) for each in draft.layout.columns for words in (each.heading, *each.also)}
    columns = {"label": LABEL}
    for name, scenario in file.scenarios.items():
        line = draft.add().set(layout.SCENARIO, name)
        for key, value in scenario.items():
            if key not in columns:
                is_plain = key in used and plain_words(key) not in taken and write_text(key) == key
                advice = "A number, or a formula of parameters. Write 0 if there is none."
                heading = key if is_plain else in_quotes(key)
                columns[key] = Column(heading, key, Form.VALUE, advice, by_context=True)
                draft.columns.append(columns[key])
            line.set(columns[key], str(value) if key == "label" else value)


def _options(draft: Draft, file: ModelFile) -> None:
    for name, option in file.options.items():
        line = draft.add().set(layout.OPTION, name).take(option, [LABEL, layout.OPTION_COSTS])
        keys = ("set", "scale", "branches", "frequency")
        changes = [(key, *change) for key in keys for change in getattr(option, key).items()]
        for index, (key, target, amount) in enumerate(changes):
            line = draft.add().set(layout.OPTION, name, look="faint") if index else line
            line.set(layout.CHANGE, key).set(layout.TARGET, target)
            line.write(layout.AMOUNT, write_value(layout.AMOUNT, amount))


def _phases(draft: Draft, file: ModelFile) -> None:
    for name, alignment in file.alignments.items():
        for index, (word, phase) in enumerate(alignment.phases.items()):
            line = draft.add().set(layout.ALIGNMENT, name).set(layout.PHASE, word)
            line.take(phase, [LABEL, layout.TIME_FRACTION]).take(
                alignment, [] if index else [layout.ALIGNMENT_LABEL]
            )
            for state, column in layout.HOUSE_STATES.items():
                line.set(
                    column, [house for house, each in phase.house_events.items() if each == state] or None
                )


def _settings(draft: Draft, file: ModelFile) -> None:
    def add(column: Column, value: Any) -> None:
        if value is not None or not column.rare:
            line = (
                draft.add()
                .write(layout.SETTING, column.heading)
                .write(layout.MEANING, column.advice, look="faint")
            )
            line.write(layout.SETTING_VALUE, None if value is None else write_value(column, value))

    for section, columns in layout.SETTINGS.items():
        entry = getattr(file, section[0]) if section else file
        for column in columns:
            value = getattr(entry, column.key, None)
            add(column, None if value == getattr(type(entry), column.key, None) else value)
        for note in () if section else file.notes or [""]:
            add(layout.MODEL_NOTE, note if file.notes else None)
    add(layout.WORKBOOK_FORMAT, layout.FORMAT)
