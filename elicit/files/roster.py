"""Lists of experts: the people to invite, and the weights to give."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field

from elicit.errors import Code, Fault, InputError, quote
from elicit.files.people import Naming, all_names, full_name, naming_of, refuse_garbled, words
from elicit.tables.cells import fold
from elicit.tables.reading import READ_AS_WESTERN, Row, Table, parse_table

MAX_TEXT = 200
_PLAIN_ADDRESS = re.compile(r"[A-Za-z0-9.!#$%&'*+/=?^_`{|}~-]+@[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)*")
_ADDRESS = ("address", "adresse", "contact", "direccion", "direcci\u00f3n", "username")
_ROLE = ("role", "rolle", "r\u00f4le", "rol")
_LANGUAGE = (
    "language",
    "lang",
    "preferred language",
    "preferred_language",
    "sprache",
    "langue",
    "idioma",
    "lengua",
)
_WEIGHT = ("weight", "weights", "gewicht", "poids", "peso")
_SUMMARY = re.compile(
    r"(?:(?:grand|sub) ?)?totals?(?: \d+| weights?)?|sum|average|mean|summe|gesamt|mittelwert|somme|moyenne|suma"
    r"|promedio"
)


@dataclass(frozen=True)
class Person:
    name: str = ""
    email: str = ""
    role: str = ""
    language: str = ""  # a code or a name


@dataclass(frozen=True)
class Weight:
    names: tuple[str, ...] = field(repr=False)  # all that the row calls the expert
    value: float
    place: str = ""


def is_address(text: str) -> bool:
    """One plain address, with nothing that could add a recipient or a header."""
    # "=?" starts an encoded word, which mail programs decode into anything at all.
    return "=?" not in text and bool(_PLAIN_ADDRESS.fullmatch(text))


def _namings(table: Table) -> list[tuple[Naming, str]]:
    """The columns that name a person, with their keys. "Address" counts if it holds e-mail addresses."""
    found = [(naming, key) for key in table.columns if (naming := naming_of(key))]
    if all(naming is not Naming.ADDRESS for naming, _ in found):
        rows = table.rows
        for key in table.columns:
            texts = [text for row in rows if (text := row[key].text)]
            if key in _ADDRESS and 2 * sum("@" in text for text in texts) > len(texts):
                return [*found, (Naming.ADDRESS, key)]
    return found


def _check_letters(table: Table, keys: Iterable[str], *, takes_encoding: bool) -> None:
    if READ_AS_WESTERN in table.notes:
        refuse_garbled((row[key] for key in keys for row in table.rows), takes_encoding=takes_encoding)


def _without_totals(table: Table, keys: Collection[str]) -> tuple[list[Row], list[str]]:
    """The rows of people, and a note on the others."""

    def is_total(row: Row) -> bool:
        named = [text for key in keys if (text := row[key].text) and not text.isdigit()]
        labels = named or [table.sheet.cell(row.number, 0).text]
        return all(_SUMMARY.fullmatch(words(text)) for text in labels)

    totals = [row.number for row in table.rows if is_total(row)]
    note = f"These rows are totals or the like, and were left out: {', '.join(map(str, totals[:30]))}."
    return [row for row in table.rows if not is_total(row)], [note] if totals else []


def _left_out(table: Table, used: Collection[str]) -> list[str]:
    unused = [
        quote(heading) for key, heading in zip(table.columns, table.header, strict=True) if key not in used
    ]
    return [f"These columns were left out: {', '.join(unused)}."] if unused else []


def read_roster(
    content: bytes, name: str, encoding: str | None = None
) -> tuple[list[Person], tuple[str, ...]]:
    """The people, and notes on how the file was read."""
    table = parse_table(content, name, _heads_roster, 'a column "name" or "email"', encoding=encoding)
    keys = dict(reversed(_namings(table)))
    if keys.keys().isdisjoint((Naming.NAME, Naming.FIRST_NAME, Naming.LAST_NAME)):
        keys[Naming.NAME] = keys.get(Naming.EXPERT) or keys.get(Naming.CODE, "")
    keys = {naming: key for naming, key in keys.items() if naming not in (Naming.EXPERT, Naming.CODE)}
    column = keys.get(Naming.ADDRESS, "")
    role = next((key for key in _ROLE if key in table.columns), "")
    language = next((key for key in _LANGUAGE if key in table.columns), "")
    _check_letters(table, keys.values(), takes_encoding=True)
    rows, notes = _without_totals(table, keys.values())
    notes += _left_out(table, (role, language, *keys.values()))
    people, faults = [], []
    seen: dict[str, int] = {}
    for row in rows:
        texts = {naming: " ".join(row[key].text.split()) for naming, key in keys.items()}
        person = Person(
            full_name(texts),
            texts.get(Naming.ADDRESS, ""),
            " ".join(row[role].text.split()),
            row[language].text,
        )
        if not (person.name or person.email):
            faults.append(
                Fault(
                    row.place, "The row has no name and no address. Add one, or remove the row.", Code.MISSING
                )
            )
        elif max(map(len, (person.name, person.email, person.role))) > MAX_TEXT:
            faults.append(
                Fault(row.place, f"A cell is longer than {MAX_TEXT} characters. Shorten it.", Code.TOO_LARGE)
            )
        elif person.email and not is_address(person.email):
            faults.append(
                Fault(
                    row[column].place,
                    "This is not one e-mail address. Write it like name@example.org.",
                    Code.SYNTAX,
                )
            )
        elif (first := seen.setdefault(fold(person.email or person.name), row.number)) != row.number:
            faults.append(
                Fault(
                    row.place, f"The same person is on row {first}. Remove one of the rows.", Code.DUPLICATE
                )
            )
        people.append(person)
    if not people:
        faults.append(
            Fault(
                name,
                f"Nobody is listed below the heading {quote(table.header[0])}. Add a row for each expert.",
                Code.MISSING,
            )
        )
    if faults:
        raise InputError(*faults)
    return people, (*table.notes, *notes)


def _heads_roster(keys: Sequence[str]) -> bool:
    namings = set(map(naming_of, keys)) - {None}
    # A lone "Experts" or "Participant" is more likely a title above the header.
    return bool(namings - {Naming.EXPERT, Naming.CODE} or (namings and not set(keys).isdisjoint(_ADDRESS)))


def parse_weights(content: bytes, name: str) -> tuple[list[Weight], list[str]]:
    """The rows of a table of weights, which names each expert by pseudonym, address or name, and notes."""
    table = parse_table(
        content,
        name,
        lambda keys: any(map(naming_of, keys)) and not set(keys).isdisjoint(_WEIGHT),
        'the columns "expert", "weight"',
    )
    namings, column = _namings(table), next(key for key in _WEIGHT if key in table.columns)
    keys = [key for _, key in namings]
    _check_letters(table, keys, takes_encoding=False)
    rows, notes = _without_totals(table, keys)
    weights = [
        Weight(
            tuple(all_names((naming, row[key].text) for naming, key in namings)),
            row[column].number(),
            row.place,
        )
        for row in rows
    ]
    return weights, [*table.notes, *notes, *_left_out(table, (column, *keys))]
