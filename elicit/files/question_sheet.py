"""The questionnaire as a spreadsheet, one question to a row. It is read into the same shape as the YAML."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from elicit.errors import Code, Fault, InputError, quote, suggest
from elicit.inputs import read_bytes
from elicit.study.kinds import KINDS
from elicit.study.schema import FORMAT
from elicit.tables.cells import (
    MAX_FILE_BYTES,
    THOUSANDS_OR_DECIMAL,
    Cell,
    Formula,
    Percent,
    Sheet,
    Unusable,
    fold,
)
from elicit.tables.reading import Row, column_key, find_table, having
from elicit.tables.spreadsheets import read_sheets
from elicit.tables.writing import Content, Scalar, tidy_workbook, workbook_bytes
from elicit.yamlfile import Document, KeyPath, extend

_OWN_COLUMNS = {column.key: column for kind in KINDS.values() for column in kind.sheet_columns}
# Each column of the sheet "Questions", and what the sheet "Read me" says of it.
_QUESTIONS = {
    "tier": "Needed. The stage that the question belongs to. Each tier becomes a sheet and a page.",
    "id": "Needed. A short name with no spaces. Answers are stored under it, so keep it once a round is open.",
    "question": 'Needed. Ask for a count: "In how many of these cases does the pump fail to start?"',
    "explanation": "What the terms mean, with an example.",
    "title": "A few words for lists and charts.",
    "premise": 'What to picture, such as "Picture 100 storms." Leave it empty to use the premise of the tier.',
    "out_of": "The number of cases, or the exposure of a rate, if not the study's. Use 1000 or more for rare events.",
    "feeds": 'The node or parameter that takes the answer, or "nothing". For shares: option=node; option=node',
    "only": "The contexts in which it is asked, if not all of its tier's: summer; winter",
    "same": "A context that takes its answer from another: winter=summer",
    "kind": f"One of {', '.join(KINDS)}. Leave it empty for a frequency.",
    "options": "For shares and rankings: id=Label; id=Label",
    "unit": "The unit of a quantity, such as hours. For a rate, the unit of its exposure, such as ship-years.",
    "minimum": "The least possible value of that quantity.",
    "maximum": "Its greatest possible value.",
    "scale": "log, for a quantity that spans orders of magnitude.",
    "percentiles": "For quantiles, if not 5; 50; 95",
    "true_value": "For a seed question. Experts never receive it.",
    "anchor": "A value from an earlier study. It is shown only if show_anchors is yes.",
    "compare_with": "A node whose value is shown beside the panel's, as a cross-check.",
    **{key: column.advice for key, column in _OWN_COLUMNS.items()},
    "at_most": "The id of a question whose answer this one should not exceed. In another tier: tier.id",
}
_TIERS = ("tier", "title", "background", "premise", "contexts", "conditions")
_CONTEXTS = ("context", "label", "premise")
_SETTINGS: dict[str, KeyPath] = {
    **{
        key: (key,)
        for key in ("format", "title", "out_of", "instructions", "consent", "credit", "show_anchors")
    },
    **{key: (key,) for key in ("show_own_result", "workshop", "not_asked", "extends")},
    "system_title": ("system", "title"),
    "system_text": ("system", "text"),
    "pictures": ("system", "pictures"),
    "roles": ("background", "role", "choices"),
    **{f"example_{key}": ("example", key) for key in ("premise", "text", "reasoning", "answer")},
}
_LISTS = ("only", "percentiles", "contexts", "not_asked", "pictures", "roles", "feeds")
_PAIRS = (
    "same",
    "options",
    "feeds",
    "anchor",
    "true_value",
    *(key for key, column in _OWN_COLUMNS.items() if column.form == "pairs"),
)
_SCALES = tuple(key for key, column in _OWN_COLUMNS.items() if column.form == "scale")
_NUMBERS = (
    *("out_of", "minimum", "maximum", "anchor", "true_value", "percentiles", "format", "example_answer"),
    *(key for key in _OWN_COLUMNS if key not in _SCALES),
)
_POINT = r"[-+]?\d+"


def read_question_sheet(path: Path) -> tuple[Document, list[Fault]]:
    reader = _Reader(read_sheets(read_bytes(path, MAX_FILE_BYTES), str(path)), str(path))
    return extend(reader.read(), "questionnaire", path.parent), reader.faults


def _id(text: str) -> str:
    """A tier or a context may be written in words: "First response" is first_response."""
    return text if re.fullmatch(r"[\w-]+", text) else re.sub(r"\W+", "_", fold(text)).strip("_")


class _Reader:
    def __init__(self, sheets: list[Sheet], name: str) -> None:
        self.sheets, self.name = sheets, name
        self.data: dict[str, Any] = {"format": FORMAT, "tiers": {}}
        self.places: dict[KeyPath, str] = {}
        self.faults: list[Fault] = []

    def rows(self, title: str, needed: tuple[str, ...], known: tuple[str, ...]) -> list[Row]:
        named = [sheet for sheet in self.sheets if fold(sheet.name) == fold(title)]
        if not named and title != "Questions":
            return []
        table = find_table(named or self.sheets, f"{self.name}, {title}", *having(needed))
        for key, column in table.columns.items():
            if key not in (*known, "notes"):
                cell = table.sheet.cell(table.header_row, column)
                self.faults.append(
                    Fault(
                        cell.place,
                        f"{quote(cell.text)} is no column of this sheet. {suggest(key, known)}",
                        Code.UNKNOWN_NAME,
                    )
                )
        return table.rows

    def set(self, path: KeyPath, value: Any, cell: Cell) -> None:
        holder = self.data
        for depth, step in enumerate(path[:-1], 1):
            holder = holder.setdefault(str(step), {})
            self.places.setdefault(path[:depth], cell.place)
        holder[str(path[-1])] = value
        self.places[path] = cell.place

    def take(self, path: KeyPath, key: str, cell: Cell) -> None:
        value = cell.value.result() if isinstance(cell.value, Formula) else cell.value
        if isinstance(value, Unusable) or (value is None and cell.value is not None):
            what = value.what if value else "a formula with no value"
            self.faults.append(
                Fault(
                    cell.place,
                    f"The cell holds {what}. Format it as text, and type it again.",
                    Code.WRONG_TYPE,
                )
            )
        elif key in _NUMBERS and (isinstance(value, Percent) or "%" in cell.text):
            self.faults.append(
                Fault(
                    cell.place,
                    "The cell holds a percentage. Enter the number as an expert would.",
                    Code.WRONG_TYPE,
                )
            )
        elif cell.text:
            self.set(path, self.parse(key, cell), cell)

    def parse(self, key: str, cell: Cell) -> Any:
        def plain(text: str) -> Any:
            if key in _NUMBERS:
                if key == "out_of" and re.fullmatch(r"\d{1,3}([,. ]\d{3})+", text):
                    return int(re.sub(r"\D", "", text))
                try:
                    number = (cell if isinstance(cell.value, float) else replace(cell, value=text)).number()
                    return int(number) if number.is_integer() else number
                except InputError as error:
                    # The check of the whole file refuses other text, but would read 1.200 as a decimal.
                    if "." in text and THOUSANDS_OR_DECIMAL.fullmatch(text.lstrip("+-")):
                        self.faults += error.faults
            return fold(text) if key in ("kind", "scale") else text

        items = [item.strip() for item in re.split("[;\n]", cell.text) if item.strip()]
        if key in _SCALES:
            return self.scale(items, cell)
        if key in _PAIRS and all("=" in item for item in items):
            return {left: plain(right) for left, right in self.pairs(items, cell).items()}
        if key == "at_most" and "." in cell.text:
            tier, _, name = cell.text.partition(".")
            return f"{_id(tier)}.{name}"
        if key == "options":
            return {_id(item): item for item in items}
        if key == "pictures":
            return [{"file": item} for item in items]
        if key in ("contexts", "only"):
            return [self.context(item, cell) if key == "contexts" else _id(item) for item in items]
        return list(map(plain, items)) if key in _LISTS else plain(cell.text)

    def pairs(self, items: list[str], cell: Cell) -> dict[str, str]:
        found = {}
        for left, _, right in (map(str.strip, item.partition("=")) for item in items):
            if left in found:
                self.faults.append(
                    Fault(cell.place, f"{quote(left)} is given twice. Remove one.", Code.DUPLICATE)
                )
            found[left] = right
        return found

    def scale(self, items: list[str], cell: Cell) -> Any:
        """Numbered points, whose labels may hold semicolons; or labels alone, which are numbered from 1."""
        if any(re.fullmatch(rf"{_POINT}\s*(=.*)?", item) for item in items):
            items = re.split(rf"[;\n]\s*(?={_POINT} *(?:[=;\n]|$))", cell.text.strip("; \n"))
            return {point: label or None for point, label in self.pairs(items, cell).items()}
        if any(re.match(rf"{_POINT}\s*[-:.)]\s", item) for item in items):
            message = "The points seem to have numbers of their own. Write them like 0=Never; 4=Always."
            self.faults.append(Fault(cell.place, message, Code.AMBIGUOUS))
        return {str(point): label for point, label in enumerate(items, 1)}

    def context(self, text: str, cell: Cell) -> str:
        """With no sheet "Contexts", a context is its own label."""
        if not self.contexts:
            self.set(("contexts", _id(text)), text, cell)
        return _id(text)

    def once(self, path: KeyPath, cell: Cell, what: str) -> bool:
        if not cell.text:
            self.faults.append(
                Fault(
                    cell.place, f"The row has no {what}. Fill in the cell, or remove the row.", Code.MISSING
                )
            )
        elif path in self.places:
            first = self.places[path].rpartition("!")[2]
            self.faults.append(
                Fault(
                    cell.place,
                    f"{quote(cell.text)} is already in {first}. Rename or remove one.",
                    Code.DUPLICATE,
                )
            )
        return bool(cell.text) and path not in self.places

    def read(self) -> Document:
        for row in self.rows("Study", ("setting", "value"), ("setting", "value")):
            if (key := column_key(row["setting"].text)) not in _SETTINGS:
                self.faults.append(
                    Fault(
                        row["setting"].place,
                        f"{quote(key)} is no setting. {suggest(key, _SETTINGS)}",
                        Code.UNKNOWN_NAME,
                    )
                )
            elif self.once(_SETTINGS[key], row["setting"], "setting"):
                self.take(_SETTINGS[key], key, row["value"])
        if "background" in self.data:
            self.data["background"]["role"]["label"] = "Which role describes you best?"
        if "extends" not in self.data:
            self.data.setdefault("title", Path(self.name).resolve().parent.name)
        self.contexts = {
            _id(row["context"].text): row for row in self.rows("Contexts", _CONTEXTS[:1], _CONTEXTS)
        }
        for name, row in self.contexts.items():
            self.set(("contexts", name), row["label"].text or row["context"].text, row["context"])
        tiers = self.rows("Tiers", _TIERS[:1], _TIERS)
        for row in tiers:
            self.tier(row)
        for row in self.rows("Questions", ("tier", "id", "question"), tuple(_QUESTIONS)):
            self.question(row, listed=bool(tiers))
        return Document(self.name, self.data, self.places)

    def tier(self, row: Row) -> None:
        path = ("tiers", _id(row["tier"].text))
        if not self.once(path, row["tier"], "tier"):
            return
        self.set((*path, "questions"), {}, row["tier"])
        for key in _TIERS[1:-1]:
            self.take((*path, key), key, row[key])
        for item in filter(str.strip, re.split("[;\n]", row["conditions"].text)):
            name = self.context(item.strip(), row["conditions"])
            premise = self.contexts[name]["premise"].text if name in self.contexts else ""
            self.set((*path, "conditions", name), premise, row["conditions"])

    def question(self, row: Row, *, listed: bool) -> None:
        tier = _id(row["tier"].text)
        if not tier or (listed and tier not in self.data["tiers"]):
            advice = suggest(tier, self.data["tiers"]) if listed else "Fill in the cell."
            self.faults.append(
                Fault(row["tier"].place, f"The row names no tier of this study. {advice}", Code.UNKNOWN_NAME)
            )
        elif self.once(path := ("tiers", tier, "questions", row["id"].text), row["id"], "id"):
            self.set(path, {}, row["id"])
            self.set((*path, "text"), "", row["question"])
            for key in list(_QUESTIONS)[2:]:
                self.take((*path, "text" if key == "question" else key), key, row[key])


def write_question_sheet(data: Mapping[str, Any]) -> bytes:
    """The spreadsheet for a questionnaire's data. What it has no place for, such as adjustments, is left out."""

    def written(value: Any) -> Scalar:
        if isinstance(value, dict):
            return "; ".join(f"{key}={'' if item is None else item}" for key, item in value.items())
        if isinstance(value, bool):
            return "yes" if value else "no"
        return "; ".join(map(str, value)) if isinstance(value, list) else value

    def settings() -> Iterator[list[Scalar]]:
        for key, path in _SETTINGS.items():
            value: Any = data
            for step in path:
                value = (value or {}).get(step)
            yield [key, written(value)]

    tiers = data["tiers"]
    premises = {name: text for tier in tiers.values() for name, text in tier.get("conditions", {}).items()}
    columns = ["text" if key == "question" else key for key in list(_QUESTIONS)[2:]]
    guide = [
        [
            "Start here",
            (
                'Write one question to a row on the sheet "Questions". The other sheets are optional. '
                "Then upload the file in the app, which checks it."
            ),
        ],
        [
            "Tiers",
            (
                "A row for each tier. Its contexts become columns, and its conditions become sections. "
                "Separate several with semicolons."
            ),
        ],
        [
            "Contexts",
            "A row for each context or condition. A condition's premise is shown above its section.",
        ],
        [
            "Study",
            "The title and other texts. An empty value takes the default. Write yes beside show_own_result "
            "to show each expert, in the next round, the safety level that their own answers imply. "
            "Write yes beside workshop to ask each expert whether their numbers may be shown on a screen.",
        ],
        *([f"Questions: {key}", text] for key, text in _QUESTIONS.items()),
    ]
    sheets: dict[str, Content] = {
        "Read me": (["About", "What to write"], guide),
        "Questions": (
            list(_QUESTIONS),
            [
                [name, key, *(written(each.get(column)) for column in columns)]
                for name, tier in tiers.items()
                for key, each in tier["questions"].items()
            ],
        ),
        "Tiers": (
            _TIERS,
            [
                [
                    name,
                    *(written(tier.get(key)) for key in _TIERS[1:-1]),
                    written(list(tier.get("conditions", {}))),
                ]
                for name, tier in tiers.items()
            ],
        ),
        "Contexts": (
            _CONTEXTS,
            [[name, label, premises.get(name)] for name, label in data.get("contexts", {}).items()],
        ),
        "Study": (["setting", "value"], list(settings())),
    }
    return workbook_bytes(tidy_workbook(sheets))
