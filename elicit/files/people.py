"""How tables name people: the headings, in English, French, German and Spanish, and the names below them."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from enum import StrEnum

from elicit.errors import Code, Fault, InputError, Message, option
from elicit.tables.cells import Cell, fold


class Naming(StrEnum):
    """How a column names a person. The first ones say most surely who it is."""

    EXPERT = "expert"
    ADDRESS = "address"
    NAME = "name"
    FIRST_NAME = "first name"
    LAST_NAME = "last name"
    CODE = "code"


_WHOSE = (
    r"(?:(?:please )?(?:what is|enter|give|state) )?(?:your|ihre?|deine?|votre|su|tu|recipient|respondent"
    r"|participant|expert|panell?ist|contact)?(?: s)? ?"
)
_MEMBER = (
    r"(?:expert[aeo]?|respondent|participante?|panell?ist|panel member|rater|assessor|teilnehmer(?:in)?)"
)
_HEADINGS = {
    Naming.EXPERT: r"expert|(?:your )?pseudonym",
    Naming.ADDRESS: rf"{_WHOSE}(?:(?:work|business|primary|office) ?)?(?:e ?)?mail(?: ?add?ress?e?)?"
    r"(?: (?:work|1|1 value))?"
    rf"|{_WHOSE}(?:(?:adresse (?:de )?)?(?:e ?mail|mail|courriel|messagerie)|adresse electronique"
    r"|(?:direccion de )?correo(?: electronico)?)",
    Naming.NAME: rf"{_WHOSE}(?:(?:full|display|vollstandiger) ?)?name|{_WHOSE}(?:nom(?: complet| et prenom)?"
    r"|nombre(?: completo| y apellidos?)?|vor und nachname|first and last name|name and surname)"
    rf"|name of (?:the )?{_MEMBER}",
    Naming.FIRST_NAME: rf"{_WHOSE}(?:(?:first|given|fore) ?names?|vorname|prenom)",
    Naming.LAST_NAME: rf"{_WHOSE}(?:(?:last|family|sur) ?name|nachname|familienname|nom de famille|apellidos?)",
    Naming.CODE: rf"(?:your )?{_MEMBER}(?: ?(?:id|code|no|nr|number))?",
}
_PATTERNS = {naming: re.compile(pattern) for naming, pattern in _HEADINGS.items()}
_NOBODY = re.compile(
    r"anonymous(?: user| respondent)?|anonym(?:e|ous|ised|ized)?|anonim[oa]|anon|unknown|unbekannt|inconnu"
    r"|desconocido|n a|k a|none|null|nan|no name|not (?:given|provided|stated|available)|prefer not to say"
    r"|keine angabe|sans nom|sin nombre|(?:i (?:prefer|wish|want) to )?(?:stay|remain) anonymous|anonym bleiben|"
)

# What other code pages give when they are read as Windows-1252, and Western names do not have.
_GARBLED = re.compile(
    "[\u00a1-\u00a9\u00ac\u00ae-\u00b3\u00b5\u00b6\u00b8\u00b9\u00bc-\u00bf\u00d7\u00f7\u0192\u02c6\u02dc\u2020-\u2030\u2122]"
    r"|[\u00c0-\u017f]{4}|\b[\u00c0-\u017f]{3}\b"
    # Central European letters become Western ones, but in odd company: Dvořák becomes Dvoøák, and Věra Vìra.
    r"|ø[áí]|[áí]ø|ì[a-mo-z]|ñ(?:[sk]|cz)|[aeioy]œ[a-tv-z]|iæ\b|viè\b|[Èè][aeiouáíý]|[ªº][a-z]"
)


def refuse_garbled(names: Iterable[Cell], *, takes_encoding: bool = True) -> None:
    """For a file that was read as Windows-1252. A garbled name would be stored, and would pass for another person."""
    if garbled := next((cell for cell in names if _GARBLED.search(cell.text)), None):
        cause = "The file is not Unicode, and this name is not in a Western European code page."
        save = "Save the file as UTF-8 or as xlsx"
        remedy = Message(
            "{save}, or name its code page, as with {encoding}.",
            app="{save}.",
            save=save,
            encoding=option("encoding", "cp1250"),
        )
        fault = Fault(garbled.place, cause, Code.UNREADABLE_FILE)
        raise InputError(fault.with_remedy(remedy if takes_encoding else f"{save}."))


def words(text: str) -> str:
    """Text as headings are compared: only its letters and digits, without accents, and single spaces.

    >>> words("Adresse  électronique (pro.)*")
    'adresse electronique pro'
    """
    text = fold(text)
    if not text.isascii():
        text = "".join(
            each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each)
        )
    return " ".join(re.findall(r"[^\W_]+", text))


def naming_of(heading: str) -> Naming | None:
    text = re.sub(r"^\d+ | (?:optional|required)$", "", words(heading))
    return next((naming for naming, pattern in _PATTERNS.items() if pattern.fullmatch(text)), None)


def names_nobody(text: str) -> bool:
    """Whether it is empty, or what a survey tool or a person writes in place of a name."""
    return bool(_NOBODY.fullmatch(words(text)))


def full_name(texts: Mapping[Naming, str]) -> str:
    """Beside a first name, "Name" and "Nom" hold the last name. Beside a last name, "Nombre" holds the first."""
    name, first, last = (texts.get(each, "") for each in (Naming.NAME, Naming.FIRST_NAME, Naming.LAST_NAME))
    if first and last:
        return f"{first} {last}"
    has = f" {words(name)} "
    if first and f" {words(first)} " not in has:
        return f"{first} {name}".strip()
    if last and f" {words(last)} " not in has:
        return f"{name} {last}".strip()
    return name


def all_names(cells: Iterable[tuple[Naming, str]]) -> list[str]:
    """All the names and addresses of the person in one row, with the most reliable first."""
    given = [(naming, text) for naming, text in cells if not names_nobody(text)]
    # R writes NA into an empty cell, but as an expert's code it may be someone's initials.
    given = [each for each in given if each[1] != "NA" or each[0] in (Naming.EXPERT, Naming.CODE)]

    def under(wanted: Naming) -> list[str]:
        return [text for naming, text in given if naming is wanted]

    first_of_each = dict(reversed(given))
    others = under(Naming.NAME)[0 if first_of_each.keys() >= {Naming.FIRST_NAME, Naming.LAST_NAME} else 1 :]
    names = [*under(Naming.EXPERT), *under(Naming.ADDRESS), full_name(first_of_each), *others]
    return list(dict.fromkeys(filter(None, names))) or under(Naming.CODE)[:1]
