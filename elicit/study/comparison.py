"""What differs between two versions of a study's file.

The comparison walks whatever the files hold, and the schema gives the nature of each key.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial
from typing import Any

from elicit.fields import Nature, Path, Step, fields_of, steps_along
from elicit.study.question import show_number
from elicit.study.questionnaire import Questionnaire
from elicit.study.schema import File

# The keys of the file that every round takes from the study's current questionnaire.
SETTINGS = tuple(key for key, about in fields_of(File).items() if about.nature is Nature.SETTING)
_LONGEST_SUMMARY = 300


class Absent(Enum):
    ABSENT = auto()


ABSENT = Absent.ABSENT


@dataclass(frozen=True)
class Difference:
    """With `reordered`, the values are the keys that both versions have at `path`, in each one's order."""

    path: Path
    before: Any
    after: Any
    reordered: bool = False

    @property
    def adds_or_removes(self) -> bool:
        return ABSENT in (self.before, self.after)


@dataclass(frozen=True)
class Change:
    """A difference in words. `before` is empty for what is added, and `after` for what is removed."""

    place: str
    before: str
    after: str
    nature: Nature


def content(questionnaire: Questionnaire) -> dict[str, Any]:
    """The data with every default filled in, so that a spreadsheet and a YAML file of one study are equal."""
    return questionnaire.file.model_dump(serialize_as_any=True)


def differences(before: Any, after: Any, path: Path = ()) -> Iterator[Difference]:
    """The smallest parts that differ.

    >>> [(each.path, each.after) for each in differences({"a": {"b": 1, "c": 2}}, {"a": {"b": 1, "c": 3}})]
    [(('a', 'c'), 3)]
    """
    if isinstance(before, Mapping) and isinstance(after, Mapping):
        old, new = [key for key in before if key in after], [key for key in after if key in before]
        if old != new:
            yield Difference(path, old, new, reordered=True)
        for key in {**before, **after}:
            yield from differences(before.get(key, ABSENT), after.get(key, ABSENT), (*path, key))
    elif before != after:
        yield Difference(path, before, after)


def wording_at(path: Path) -> str | None:
    """The id of the wording that a path leads into, without a context."""
    return f"{path[1]}.{path[3]}" if len(path) > 3 and (path[0], path[2]) == ("tiers", "questions") else None


def nature_of(difference: Difference, old: Mapping[str, Any], new: Mapping[str, Any]) -> Nature:
    """`old` and `new` are the two contents. If a question's kind has changed, they may describe a key differently."""
    natures = {
        _nature(difference, _steps(difference.path, each))
        for each in (old, new)
        if value_at(each, difference.path) is not ABSENT
    }
    return natures.pop() if len(natures) == 1 else Nature.STRUCTURE


def _steps(path: Path, data: Mapping[str, Any]) -> list[Step]:
    return steps_along(File, path, partial(value_at, data))


def _nature(difference: Difference, steps: list[Step]) -> Nature:
    for step in steps:
        if step.about.nature in (Nature.FILE, Nature.SETTING):
            return step.about.nature
    if difference.reordered or (
        difference.adds_or_removes and steps[-1].is_entry and not steps[-1].about.sparse
    ):
        return Nature.STRUCTURE
    return steps[-1].about.nature


def questionnaire_changes(before: Questionnaire, after: Questionnaire) -> list[Change]:
    if before.text == after.text:
        return []
    old, new = content(before), content(after)
    return [
        _change(place_of(each.path, old, new), each, nature_of(each, old, new))
        for each in differences(old, new)
        # Another kind has other keys, which say nothing while they are empty.
        if (shown(each.before) or shown(each.after)) and not _is_ordered_elsewhere(each, new)
    ]


def _is_ordered_elsewhere(difference: Difference, data: Mapping[str, Any]) -> bool:
    """A tier that lists what it asks has the order of that list."""
    path = difference.path
    return difference.reordered and path[2:] == ("questions",) and bool(value_at(data, (*path[:2], "ask")))


def model_changes(before: Mapping[str, Any] | None, after: Mapping[str, Any] | None) -> list[Change]:
    """The changes between two model files.

    A change of order counts only for the metrics, since the first is the main level.
    """
    if before is None or after is None:
        old, new = ("" if each is None else "A model" for each in (before, after))
        return [] if old == new else [Change("Model", old, new, Nature.MODEL)]
    return [
        _change(f"Model: {', '.join(map(_words, each.path))}", each, Nature.MODEL)
        for each in differences(before, after)
        if not each.reordered or each.path == ("metrics",)
    ]


def _change(place: str, difference: Difference, nature: Nature) -> Change:
    place = f"{place} (order)" if difference.reordered else place
    return Change(place, shown(difference.before), shown(difference.after), nature)


def place_of(path: Path, *contents: Mapping[str, Any]) -> str:
    """A path in a questionnaire as a person would name it, by the last of `contents` that has its titles."""

    def title(steps: Path) -> str:
        titles = (value_at(each, (*steps, "title")) for each in reversed(contents))
        return next((each for each in titles if isinstance(each, str)), _capital(_words(steps[-1])))

    def words(start: int) -> list[str]:
        """The key at `start` by its description, and the steps below it as they are written."""
        steps = _steps(path, contents[-1])[start : start + 1]
        return [
            *(each.about.in_changes or _words(path[start]) for each in steps),
            *map(_words, path[start + 1 :]),
        ]

    if path[0] != "tiers" or len(path) == 1:
        return _capital(", ".join(words(0)))
    depth = 4 if wording_at(path) else 2
    owner = f"{title(path[:2])}, {title(path[:4])}" if depth == 4 else title(path[:2])
    rest = words(depth)
    return f"{owner}: {', '.join(rest)}" if rest else owner


def value_at(data: Any, path: Path) -> Any:
    for step in path:
        data = data.get(step, ABSENT) if isinstance(data, Mapping) else ABSENT
    return data


def shown(value: Any) -> str:
    """A text in full. A whole question or tier is only summed up."""
    if value is ABSENT or value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return show_number(value) if 1e-9 < abs(value) < 1e15 or not value else f"{value:g}"
    if isinstance(value, list | tuple):
        return "; ".join(filter(None, map(shown, value)))
    if not isinstance(value, Mapping):
        return str(value)
    if isinstance(value.get("questions"), Mapping):
        summary = " ".join(map(shown, value["questions"].values()))
    elif "kind" in value and "text" in value:
        return str(value["text"])
    else:
        return ", ".join(f"{_words(key)}: {text}" for key, each in value.items() if (text := shown(each)))
    return summary if len(summary) <= _LONGEST_SUMMARY else f"{summary[:_LONGEST_SUMMARY]}..."


def _words(key: object) -> str:
    return str(key).replace("_", " ")


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]
