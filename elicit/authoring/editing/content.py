"""What a draft holds, and reading and changing one place in it.

The questionnaire and the model are kept as the plain data of their files. A change touches only its own place,
so whatever the editor cannot show stays as it was.
"""

import hashlib
import json
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from elicit.errors import Code, ElicitError, quote
from elicit.study.default_consent import DEFAULT_CONSENT

Place = tuple[Any, ...]  # the keys from the top of a draft down to one entry

QUESTIONNAIRE: Place = ("questionnaire",)
TIERS: Place = ("questionnaire", "tiers")
MODEL: Place = ("model",)
PARAMETERS: Place = ("model", "parameters")
FAULT_TREES: Place = ("model", "fault_trees")
EVENT_TREES: Place = ("model", "event_trees")
SCENARIOS: Place = ("model", "scenarios")
METRICS: Place = ("model", "metrics")
RECORDS: Place = ("model", "records")

_NAME = re.compile(r"[^\W\d_]\w*(?:-\w+)*")
_RESERVED = ("absent", "else", "remainder", "nothing", "label", "mission_time")
_FILLERS = {"a", "an", "the", "is", "are", "of", "does", "do", "in", "how", "many", "these", "them", "there"}


@dataclass(frozen=True)
class Line:
    """One line of an outline. `tag` says in a word what it is."""

    place: Place
    depth: int
    text: str
    tag: str = ""


@dataclass
class Content:
    """`data` has the keys `questionnaire` and, if there are any, `model`, `files`, `papers` and `open_psa`.

    The last three give a digest for each file's name. `added` holds files by their digest. Answers are filed
    under the names in `asked`, and decisions under those in `decided`. Experts have been given the tiers in `given`.
    """

    data: dict[str, Any]
    added: dict[str, bytes] = field(default_factory=dict)
    asked: frozenset[str] = frozenset()
    decided: frozenset[str] = frozenset()
    given: frozenset[str] = frozenset()
    default_consent: str = DEFAULT_CONSENT

    def text(self) -> str:
        return json.dumps(self.data)

    def copy(self) -> "Content":
        return replace(self, data=json.loads(self.text()), added=dict(self.added))

    def get(self, place: Place, default: Any = None) -> Any:
        found: Any = self.data
        for depth, step in enumerate(place):
            if (isinstance(found, dict) and step in found) or (
                isinstance(found, list) and isinstance(step, int) and step < len(found)
            ):
                found = found[step]
            elif isinstance(found, dict) or step != _short_for(place[:depth]):
                return default
        return default if found is None else found

    def entries(self, place: Place) -> dict[str, Any]:
        found = self.get(place)
        return found if isinstance(found, dict) else {}

    def names(self, place: Place) -> list[str]:
        """A list of names, which a file may also give as one name."""
        found = self.get(place, [])
        return [str(each) for each in (found if isinstance(found, list | dict) else [found])]

    def put(self, place: Place, value: Any) -> None:
        """`None` removes the entry."""
        if value is None and self.get(place[:-1]) is None:
            return
        holder: Any = self.data
        for depth, step in enumerate(place[:-1], 1):
            inner = holder[step] if isinstance(holder, list) else holder.get(step)
            if not isinstance(inner, dict | list):
                short = _short_for(place[:depth])
                inner = holder[step] = {short: inner} if short and inner is not None else {}
            holder = inner
        if value is not None:
            holder[place[-1]] = value
        elif isinstance(holder, list) or place[-1] in holder:
            del holder[place[-1]]

    def rekey(self, place: Place, name: str) -> Place:
        """Give an entry another name, where it stands."""
        self.put(place[:-1], rekeyed(self.entries(place[:-1]), place[-1], name))
        return (*place[:-1], name)

    def move(self, place: Place, steps: int) -> None:
        entries = self.entries(place[:-1])
        self.put(place[:-1], {name: entries[name] for name in moved(list(entries), place[-1], steps)})

    def label(self, place: Place) -> str:
        """What an entry is called in a list."""
        words = self.get((*place, "label")) or self.get((*place, "title"))
        return str(words or self.get((*place, "top", "label")) or self.get((*place, "text")) or place[-1])

    def keep_file(self, section: str, name: str, content: bytes) -> None:
        self.added[file_digest(content)] = content
        self.put((section, name), file_digest(content))


def _short_for(place: Place) -> str | None:
    """In a model, `name: 3` is short for `name: {key: 3}`. This is that key."""
    if place[:-1] == PARAMETERS:
        return "value"
    if len(place) == 5 and place[:2] == FAULT_TREES:
        return {"nodes": "probability", "house_events": "state"}.get(place[3])
    return None


def file_digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def rekeyed(entries: Mapping[str, Any], old: str, new: str) -> dict[str, Any]:
    return {new if name == old else name: entry for name, entry in entries.items()}


def moved(names: list[str], name: str, steps: int) -> list[str]:
    others = [each for each in names if each != name]
    others.insert(max(names.index(name) + steps, 0), name)
    return others


def texts_in(value: Any) -> Iterator[str]:
    """Every key and every text, however deep."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for each in [*value, *value.values()] if isinstance(value, dict) else value:
            yield from texts_in(each)


def name_from(label: str, taken: Collection[str]) -> str:
    """A short name for something that has only a description so far.

    >>> name_from("The valve is stuck", ["valve_stuck"])
    'valve_stuck_2'
    """
    words = [word for word in re.findall(r"[^\W_]+", label.lower()) if word not in _FILLERS]
    stem = "_".join(words[:3])[:40] or "unnamed"
    stem = stem if _NAME.fullmatch(stem) and stem not in _RESERVED else f"n_{stem}"
    numbered = (f"{stem}_{number}" for number in range(2, len(taken) + 3))
    return next(name for name in (stem, *numbered) if name not in taken)


def checked_name(typed: str, taken: Collection[str]) -> str:
    """The name as it is stored: spaces become underscores."""
    name = "_".join(typed.split())
    if not _NAME.fullmatch(name) or len(name) > 80:
        raise ElicitError(
            f"{quote(typed)} cannot be a short name. Start with a letter, and use up to 80 letters, digits and _.",
            code=Code.SYNTAX,
        )
    if name in _RESERVED:
        raise ElicitError(
            f"{quote(name)} is a word that elicit itself uses. Choose another name.", code=Code.CONFLICT
        )
    if name in taken:
        raise ElicitError(f"The name {quote(name)} is in use. Choose another.", code=Code.DUPLICATE)
    return name


def new_name(typed: str, label: str, taken: Collection[str]) -> str:
    if not (typed.strip() or label.strip()):
        raise ElicitError(
            "The description and the short name are both empty. Fill in at least one of them.",
            code=Code.MISSING,
        )
    return checked_name(typed, taken) if typed.strip() else name_from(label, taken)
