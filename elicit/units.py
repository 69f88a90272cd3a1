"""Units as people write them, and the factor between two of them.

Only the words in this module are taken as measures, so that nothing is converted on a guess. Pint would read
"ships" or "days per shift" as some unit, or refuse them. It is loaded only when two measures differ.
"""

import math
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

PLAIN = "probability"  # the unit of a count out of N, and of a node
# For people to choose from. A rate counts its events in one of the exposures.
EXPOSURES = ("hours", "days", "weeks", "months", "years", "km", "nautical miles", "tonnes")
OFFERED = (
    *("seconds", "minutes", "hours", "days", "weeks", "months", "years"),
    *("per hour", "per day", "per year", "FIT", "%", "per mille", "ppm"),
    *("g", "kg", "tonnes", "mm", "cm", "m", "km", "feet", "nautical miles", "m²", "hectares", "litres", "m³"),
    *("m/s", "km/h", "knots", "bar", "kPa", "kJ", "kWh", "kW", "MW"),
)

# A year has the 8,760 hours of the usual mission time, and a month is a twelfth of it.
_IN_PINT = {"year": "common_year", "month": "common_year / 12", "tonne": "metric_ton", "lb": "pound"}
_IN_PINT |= {"decade": "common_year * 10", "century": "common_year * 100"}
_TIMES = ("second", "minute", "hour", "day", "week", "month", "year", "decade", "century", "millisecond")
_MEASURES = {
    *_TIMES,
    *("milligram", "gram", "kilogram", "tonne", "lb"),
    *("millimetre", "centimetre", "metre", "kilometre", "inch", "foot", "nautical_mile"),
    *("hectare", "millilitre", "litre", "knot"),
    *("Pa", "kPa", "MPa", "mbar", "bar", "psi", "J", "kJ", "MJ", "kWh", "MWh", "W", "kW", "MW"),
}
# A capital letter could change what these mean, so they are read only as they stand here.
_SYMBOLS = {
    **{"s": "second", "d": "day", "y": "year", "a": "year", "g": "gram", "mg": "milligram"},
    **{"m": "metre", "mm": "millimetre", "ml": "millilitre", "mL": "millilitre", "ms": "millisecond"},
}
_SPELLINGS = {
    spelling: name
    for name, spellings in {
        "second": "sec",
        "minute": "min",
        "hour": "h hr",
        "week": "wk",
        "year": "yr annum",
        "kilogram": "kg",
        "centimetre": "cm",
        "kilometre": "km",
        "foot": "ft feet",
        "nautical_mile": "nmi",
        "hectare": "ha",
        "litre": "l",
        "kW": "kw",
        "kWh": "kwh",
        "kPa": "kpa",
        "person": "people",
        "eur": "€ euro",
        "°c": "c celsius degc",
        "°f": "f fahrenheit degf",
        "k": "kelvin",
    }.items()
    for spelling in spellings.split()
}
_RATIOS = {"%": 1e-2, "‰": 1e-3, "ppm": 1e-6, "ppb": 1e-9}
_NUMBERS = {"ten": 10, "hundred": 1e2, "thousand": 1e3, "million": 1e6, "billion": 1e9}
_UNCLEAR_NUMBERS = re.compile(r"\d.*|k|m|mio|mn|mln|bn|dozen|lakh|half|two|three|four|five|twenty|fifty")
# Each of these has several sizes, or none that is fixed.
_UNCLEAR = {"ton", "mile", "gallon", "barrel", "pound", "ounce", "dollar", "barg", "bara", "eur", "usd"}
# A day or a year of these has an unknown number of hours.
_PART_TIME = {"work", "working", "worked", "worker", "man", "business", "shift", "duty", "flight", "flying"}
_PART_TIME |= {"operating", "operation", "operational", "running", "sailing", "driving", "use"}
_PEOPLE = {"person", "fatality", "death", "life", "live", "casualty", "passenger", "crew", "worker", "staff"}
_FRACTIONS = {PLAIN, "fraction", "share", "proportion", "ratio", "chance", "dimensionless"}
_FILLERS = {"of", "and", "by", "the", "in", "at", "on", "to"}
_TYPES = ("", "float", "int", "bool")  # Open-PSA lists these among its units

_PHRASES = [
    (re.compile(pattern, re.IGNORECASE), meaning)
    for pattern, meaning in (
        (r"\bper ?cent(age)?s?\b|\bpct\b", " % "),
        (r"\bper ?mill?e?\b", " ‰ "),
        (r"\bparts per million\b", "ppm"),
        (r"(?<=\w)\(s\)", "s"),
        (r"^fits?$", "per 1e9 hours"),
        (r"\bnautical[- ]mile", "nautical_mile"),
        (r"\bmetric ton(ne)?", "tonne"),
        (r"(met|lit)er(s?)\b", r"\1re\2"),
        (r"\b(?:square|sq\.?) (\w+)", r"\g<1>2"),
        (r"\bcubic (\w+)", r"\g<1>3"),
        (r"(?:\bdeg(?:rees?)?\.? |° ?)(c|f|k|celsius|fahrenheit|kelvin)\b", r"\1"),
        (r"\b(?:annual(?:ly)?|yearly|p\.a\.)(?!\w)(.*)", r"\1 per year"),
        (r"\b(hour|week|month)ly\b(.*)", r"\2 per \1"),
        (r"\bdaily\b(.*)", r"\1 per day"),
        (
            r"\b(?:an?|each|every) (?=second|minute|hour|day|week|month|year)|\bout of\b|/|\bper(?=\d)",
            " per ",
        ),
        (r"\b10\^(-?\d+)", r"1e\1"),
        (r"(?<=\d)[, ](?=000)", ""),
    )
]
_TOKEN = re.compile(
    r"(?P<number>\d[\d.,]*(?:e-?\d{1,2})?)|(?P<word>[%‰]|(?:[^\W\d]|[€$£¥°])+)"
    r"(?: ?\^?(?P<power>-\d)\b|\^?(?P<up>[23])\b|\d*)"
)
_RAISED = re.compile(r"[⁻⁰¹²³⁴-⁹]+")


@dataclass(frozen=True)
class Size:
    """A number times some measures, each to a power. "per 1,000 years" is 0.001 times year to the power -1."""

    scale: float = 1.0
    powers: tuple[tuple[str, float], ...] = ()

    def __mul__(self, other: "Size") -> "Size":
        powers = dict(self.powers)
        for name, power in other.powers:
            powers[name] = powers.get(name, 0) + power
        return Size(self.scale * other.scale, tuple(sorted(each for each in powers.items() if each[1])))

    def __pow__(self, exponent: float) -> "Size":
        scale = self.scale**exponent if self.scale else math.inf  # a long product may have come to 0
        return Size(scale, tuple((name, power * exponent) for name, power in self.powers))

    def __truediv__(self, other: "Size") -> "Size":
        return self * other**-1

    def number(self) -> float | None:
        """What it comes to if its measures cancel, as hours per year do. Otherwise None."""
        if len(self.powers) < 2:
            return None if self.powers else float(f"{self.scale:.15g}")
        registry = _registry()
        quantity: Any = math.prod(registry(_IN_PINT.get(name, name)) ** power for name, power in self.powers)
        if not quantity.dimensionless:
            return None
        return float(f"{self.scale * quantity.to_base_units().magnitude:.15g}")


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


@dataclass(frozen=True)
class Unit:
    """A written unit. `counted` and `per` hold its other words, from before and after "per"."""

    size: Size
    is_ratio: bool  # such as per cent
    counted: frozenset[str]
    per: frozenset[str]
    symbols: frozenset[tuple[str, int]]  # the other words that look like units, each with its power

    @property
    def words(self) -> frozenset[str]:
        return (self.counted | self.per) - _FRACTIONS

    @property
    def is_per_word(self) -> bool:
        """Whether only words follow "per", as in "per voyage"."""
        return bool(self.per) and all(power > 0 for _, power in self.size.powers)

    @property
    def is_only_counted(self) -> bool:
        """Whether it names things, as "people" does, and is neither a measure nor a fraction."""
        return bool(self.counted) and not (
            self.size.powers or self.is_ratio or self.per or self.counted & _FRACTIONS
        )


def is_written(unit: str) -> bool:
    return unit.strip().lower() not in _TYPES


@lru_cache(maxsize=1024)
def read_unit(written: str) -> Unit:
    text = _RAISED.sub(r"^\g<0>", written.strip())
    text = unicodedata.normalize("NFKC", text).replace("\u2212", "-")
    text = " ".join(re.sub(r"(?<=[^\W\d])_", " ", text).split())
    for pattern, meaning in _PHRASES:
        text = pattern.sub(meaning, text)
    scale, is_ratio, side = 1.0, False, 1
    measures: set[tuple[str, int]] = set()  # "hours (h)" names its measure twice
    symbols: set[tuple[str, int]] = set()
    words: dict[bool, set[str]] = {True: set(), False: set()}
    for token in _TOKEN.finditer(text):
        word = token["word"] or token["number"]
        name, power = _name(word), side * int(token["power"] or token["up"] or 1)
        power = -abs(power) if token["power"] else power
        if name == "per":
            side = -1
        elif number := _RATIOS.get(name) or _NUMBERS.get(name) or _number(word):
            scale, is_ratio = scale * number**power, is_ratio or name in _RATIOS
        elif name in _MEASURES:
            measures.add((name, power))
        elif name not in _FILLERS:
            words[power > 0].add(name)
            if len(word) < 3 or name in _UNCLEAR or not (word[1:].islower() and name.isalpha()):
                symbols.add((name, power))
    powers: Counter[str] = Counter()
    for name, power in measures:
        powers[name] += power
    size = Size(scale) * Size(1.0, tuple(powers.items()))
    return Unit(size, is_ratio, frozenset(words[True]), frozenset(words[False]), frozenset(symbols))


def _name(word: str) -> str:
    if word in _MEASURES or word in _SYMBOLS:
        return _SYMBOLS.get(word, word)
    name = singular(word.lower())
    return _SPELLINGS.get(name, name)


def _number(word: str) -> float | None:
    """None for "1.000" and "2,5" too, which countries read differently."""
    plain = re.fullmatch(r"\d{1,15}(\.\d{1,2})?(e-?\d+)?|0\.\d+", word)
    return float(word) if plain else None


def conversion(source: str, target: str) -> float | None:
    """The factor that takes a number from one unit to another, or None if they may not mean the same.

    It is 1 if either unit is not written. The counted thing in "leaks per ship-year" is only a word. Temperatures are
    not converted, because a temperature and a difference of two need different rules.
    """
    if not (is_written(source) and is_written(target)):
        return 1.0
    one, other = read_unit(source), read_unit(target)
    if _words_differ(one, other):
        return None
    between = one.size / other.size
    if (one.words | other.words) & _PART_TIME and any(name in _TIMES for name, _ in between.powers):
        return None
    factor = between.number()
    if factor is None or not 0 < factor < math.inf:
        return None
    return None if factor != 1 and _is_other_whole(one, other) else factor


def _words_differ(one: Unit, other: Unit) -> bool:
    """Words that stand where a measure would, as in "per voyage" or "EUR", must be the same."""

    def differ(first: frozenset[str], second: frozenset[str]) -> bool:
        return not (first <= second or second <= first or (first & _PEOPLE and second & _PEOPLE))

    if any(_UNCLEAR_NUMBERS.fullmatch(each) for each in one.words ^ other.words):
        return True
    if one.symbols and other.symbols and one.symbols != other.symbols:
        return True
    if one.is_per_word and other.is_per_word and differ(one.per, other.per):
        return True
    return one.is_only_counted and other.is_only_counted and differ(one.counted, other.counted)


def _is_other_whole(one: Unit, other: Unit) -> bool:
    """A number of people is no fraction, and "% LEL" is a part of another whole than "ppm" is."""
    if one.is_ratio and other.is_ratio:
        return one.words != other.words
    return one.is_only_counted != other.is_only_counted


def same_unit(first: str, second: str) -> bool:
    """Whether two units are the same in all but spelling. One of them may leave out what is counted.

    So "per station-year" is the same as "leaks/station years", and an empty unit is the same as any.
    """
    if not first or not second:
        return True
    one, other = read_unit(first), read_unit(second)
    counts_the_same = one.counted == other.counted or not (one.counted and other.counted)
    return one.size == other.size and one.per == other.per and counts_the_same


def singular(unit: str) -> str:
    """Such as "ship-year" for "ship-years", or "hour of work" for "hours of work"."""
    head, of, rest = unit.partition(" of ")
    for plural, ending in ((r"(?<=\w\w)ies$", "y"), (r"(ch|sh|ss|x)es$", r"\1"), (r"(?<=\w[^\Wsui])s$", "")):
        if re.search(plural, head):
            return re.sub(plural, ending, head) + of + rest
    return unit


def plural(unit: str) -> str:
    """Such as "ship-years" for "ship-year", or "hours" for "h". A symbol such as "km" stays as it is."""
    head, of, rest = singular(unit).partition(" of ")
    start, last = re.split(r"(?=\b\w*$)", head, maxsplit=1) if re.search(r"\w$", head) else (head, "")
    last = _name(last) if _name(last) in (*_TIMES, "metre", "person") else last
    if len(last) < 3 or not last.islower():
        return unit
    ending = "es" if re.search(r"(ch|sh|s|x)$", last) else "s"
    return start + re.sub(r"(?<=[^aeiou])y$", "ie", last) + ending + of + rest
