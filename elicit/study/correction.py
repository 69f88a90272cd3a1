"""Carrying corrected texts into the rounds that have the old ones, and refusing what is more than a correction."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from elicit.errors import Code, Fault, InputError, in_a_sentence, quote
from elicit.fields import Nature, Path, fields_of
from elicit.study.comparison import (
    ABSENT,
    Difference,
    content,
    differences,
    nature_of,
    place_of,
    value_at,
    wording_at,
)
from elicit.study.loading import build
from elicit.study.question import Question
from elicit.study.questionnaire import Questionnaire
from elicit.study.wording import Wording
from elicit.yamlfile import Document

_MOST_COMPARED = 400  # among more changed texts, only an exact copy is taken for a swap
_NUMBER = re.compile(r"\d+(?:[.,]\d+)*")
_NEGATION = re.compile(
    r"(?i)\b(?:not|no|never|none|nobody|nothing|neither|without|unless|cannot)\b|n['\u2019]t\b"
)


@dataclass(frozen=True)
class Corrected:
    """Each round's questionnaire once it is corrected. With `obstacles`, they are as they were.

    `doubts` are changes that may be corrections, but that often change what is asked.
    """

    rounds: tuple[Questionnaire, ...]
    obstacles: tuple[Fault, ...] = ()
    doubts: tuple[Fault, ...] = ()


def correct(rounds: Sequence[Questionnaire], before: Questionnaire, after: Questionnaire) -> Corrected:
    """Take every text that differs between `before` and `after` into each round that has it as `before` does.

    So a question that was reworded since a round stays as that round asked it.
    """
    old, new = content(before), content(after)
    found = list(differences(old, new))
    asked = {None, *(name.partition("@")[0] for each in rounds for name in each.questions)}
    texts = [each for each in found if nature_of(each, old, new) is Nature.TEXT]
    bearing = [each for each in found if wording_at(each.path) in asked or each.adds_or_removes]
    obstacles = [*_reshaped(rounds, before, after), *(_moved(bearing, old, new) if rounds else ())]
    if not obstacles:
        distinct = {each.text: each for each in rounds}
        made = {text: _with_texts(each, before, after, texts) for text, each in distinct.items()}
        corrected = tuple(made[each.text] for each in rounds)
        if not (obstacles := list(_parted([*rounds, before], [*corrected, after]))):
            doubts = _doubts([each for each in texts if rounds and wording_at(each.path) in asked], old, new)
            return Corrected(corrected, (), tuple(doubts))
    return Corrected(tuple(rounds), tuple(dict.fromkeys(obstacles)))


def renamed_choices(before: Questionnaire, after: Questionnaire) -> dict[tuple[str, str], str]:
    """The corrected choices of the experts' background, by the detail's id and the old choice."""
    return {
        (name, old): new
        for name, detail in before.file.background.items()
        if (other := after.file.background.get(name)) and len(other.choices) == len(detail.choices)
        for old, new in zip(detail.choices, other.choices, strict=True)
        if old not in other.choices and new not in detail.choices
    }


def _scale(question: Question) -> dict[str, object]:
    """What gives a stored answer its meaning, apart from the texts."""
    return {
        "kind": question.kind,
        "lines": ([part.id for part in question.parts], question.levels),
        "unit": question.unit,
        "scale": (
            question.out_of,
            question.minimum,
            question.maximum,
            question.logarithmic,
            question.point_numbers,
        ),
    }


def _own_keys(questionnaire: Questionnaire, question: Question) -> dict[str, object]:
    """The structure that only the question's kind has."""
    wording = questionnaire.file.tiers[question.tier].questions[question.wording_id.partition(".")[2]]
    return {
        key: getattr(wording, key)
        for key, about in fields_of(type(wording)).items()
        if key not in fields_of(Wording) and about.nature is Nature.STRUCTURE
    }


def _differing(old: Mapping[str, object], new: Mapping[str, object]) -> list[str]:
    return [key for key in old if old[key] != new[key]]


def _name(questionnaire: Questionnaire, question: Question) -> str:
    return f"{next(each.title for each in questionnaire.tiers if each.id == question.tier)}, {question.title}"


def _reshaped(
    rounds: Sequence[Questionnaire], before: Questionnaire, after: Questionnaire
) -> Iterator[Fault]:
    for name, then in before.questions.items():
        if (now := after.questions.get(name)) is None or not any(
            _same(each, before, name) for each in rounds
        ):
            continue
        old, new = _scale(then), _scale(now)
        if then.kind != now.kind:
            changed = ["kind"]
        else:
            changed = _differing(old, new) or _differing(_own_keys(before, then), _own_keys(after, now))
        if changed:
            message = f"The change to its {in_a_sentence(changed)} would give the answers another meaning."
            yield Fault(_name(after, now), message, Code.CONFLICT)


def _parted(were: Sequence[Questionnaire], are: Sequence[Questionnaire]) -> Iterator[Fault]:
    """The last check: a question that was the same in two versions must still be the same after the correction."""
    for (first, second), (one, other) in zip(pairwise(were), pairwise(are), strict=True):
        for name, question in other.questions.items():
            if _same(first, second, name) and not _same(one, other, name):
                message = (
                    "It now stands for other contexts or conditions, or more than its texts has changed."
                )
                yield Fault(_name(other, question), message, Code.CONFLICT)


def _same(one: Questionnaire, other: Questionnaire, name: str) -> bool:
    first, second = one.questions.get(name), other.questions.get(name)
    return first is not None and second is not None and first.meaning == second.meaning


def _with_texts(
    round_: Questionnaire, before: Questionnaire, after: Questionnaire, texts: Sequence[Difference]
) -> Questionnaire:
    held = content(round_)
    reworded = {name.partition("@")[0] for name in round_.questions if not _same(round_, before, name)}
    applied = [
        each
        for each in texts
        if value_at(held, each.path) == each.before
        and isinstance(value_at(held, each.path[:-1]), Mapping)
        and not _concerns(each.path, reworded)
    ]
    made = _patched(round_, held, applied)
    if (
        made is None
    ):  # a part of the new files refers to what this round lacks, so the others go in without it
        kept: list[Difference] = []
        for part in dict.fromkeys(each.path[0] for each in applied):
            more = [*kept, *(each for each in applied if each.path[0] == part)]
            if (better := _patched(round_, held, more)) is not None:
                made, kept = better, more
    made = made or round_
    return made if made is round_ or any(differences(content(made), content(after))) else after


def _concerns(path: Path, wordings: set[str]) -> bool:
    """A translation, too, names the tier and the question that it belongs to."""
    return any(wording_at(path[start:]) in wordings or path[start] in wordings for start in range(len(path)))


def _patched(
    round_: Questionnaire, held: dict[str, Any], texts: Sequence[Difference]
) -> Questionnaire | None:
    if not texts:
        return round_
    data = round_.file.model_dump(exclude_unset=True, serialize_as_any=True)
    for each in texts:
        parent = data
        for depth, step in enumerate(each.path[:-1], 1):
            parent = parent.setdefault(step, deepcopy(value_at(held, each.path[:depth])))
        if each.after is ABSENT:
            parent.pop(each.path[-1], None)
        else:
            parent[each.path[-1]] = deepcopy(each.after)
    try:
        made, faults = build(Document("questionnaire", data, {}))
    except InputError:
        return None
    return None if faults else made


@dataclass(frozen=True)
class _Text:
    path: Path
    before: str
    after: str

    @property
    def family(self) -> Path:
        """Texts that could take each other's place: those of all questions, or the labels of one list."""
        key = self.path[-1]
        is_own = len(self.path) == (5 if wording_at(self.path) else 3) and self.path[0] == "tiers"
        return (key,) if is_own else self.path[:-1]


def _texts_in(found: Sequence[Difference], old: dict[str, Any], new: dict[str, Any]) -> Iterator[_Text]:
    for each in found:
        if (
            each.path[0] not in ("tiers", "contexts")
            or each.reordered
            or nature_of(each, old, new) is Nature.SETTING
        ):
            continue
        if isinstance(each.before, Mapping) or isinstance(each.after, Mapping):  # added or removed as a whole
            was, now = (side if isinstance(side, Mapping) else {} for side in (each.before, each.after))
            inside = differences(was, now, each.path)
            yield from _texts_in(
                [part for part in inside if part.path[-1] == "text" or len(part.path) < 5], old, new
            )
        elif nature_of(each, old, new) is Nature.TEXT:
            before, after = (side if isinstance(side, str) else "" for side in (each.before, each.after))
            if _folded(before) != _folded(after):
                yield _Text(each.path, _folded(before), _folded(after))


def _folded(text: str) -> str:
    return " ".join(text.casefold().split())


def _triples(text: str) -> frozenset[str]:
    padded = f"  {text}  "
    return frozenset(padded[start : start + 3] for start in range(len(text) + 2))


def _moved(found: Sequence[Difference], old: dict[str, Any], new: dict[str, Any]) -> Iterator[Fault]:
    """Texts that have left one place for another: swapped, shifted by a row, or given a new id."""
    families: dict[Path, list[_Text]] = {}
    for text in _texts_in(found, old, new):
        families.setdefault(text.family, []).append(text)
    for family in families.values():
        triples = {text: _triples(text) for each in family for text in (each.before, each.after)}
        origins = {each.before: each for each in family}
        for each in family:
            near = family if len(family) <= _MOST_COMPARED else filter(None, [origins.get(each.after)])
            if other := next((other for other in near if _took(each, other, triples)), None):
                message = (
                    f"It now reads as {quote(place_of(other.path, new, old), 200)} did, "
                    "so answers would count for a question that was not asked."
                )
                if value_at(new, other.path[:4]) is ABSENT and wording_at(other.path):
                    message = f"It was asked as {wording_at(other.path)}. With another id, it would lose its answers."
                yield Fault(place_of(each.path, new, old), message, Code.CONFLICT)


def _took(text: _Text, other: _Text, triples: Mapping[str, frozenset[str]]) -> bool:
    def distance(first: str, second: str) -> int:
        return len(triples[first] ^ triples[second])

    if not (text.after and other.before) or other.before == text.before:
        return False
    gap, own = distance(text.after, other.before), distance(text.after, text.before)
    if gap >= distance(other.after, other.before):
        return False  # the other place's new text is still closer to its old text
    if not text.before and text.path[-1] != "text":
        return gap == 0 and not other.after and len(text.family) > 1  # a label on another point
    mutual = distance(other.after, text.before) < distance(other.after, other.before)
    return 3 * gap < own or (gap < own and mutual and bool(text.before))


def _doubts(texts: Sequence[Difference], old: dict[str, Any], new: dict[str, Any]) -> Iterator[Fault]:
    for each in texts:
        before, after = (side if isinstance(side, str) else "" for side in (each.before, each.after))
        if each.path[0] not in ("tiers", "contexts", "system", "consent") or each.path[-1] == "title":
            continue
        first, second = _triples(_folded(before)), _triples(_folded(after))
        if bool(before) != bool(after):
            cause = f"The text is {'new' if after else 'gone'}."
        elif _numbers(before) != _numbers(after):
            cause = "A number in it has changed."
        elif len(_NEGATION.findall(before)) != len(_NEGATION.findall(after)):
            cause = 'A word such as "not" has been added or removed.'
        elif len(first ^ second) > max(12, len(first & second)):
            cause = "Most of it has changed."
        else:
            continue
        message = f"{cause} Make sure that experts are asked what they were asked before."
        yield Fault(place_of(each.path, old, new), message, Code.AMBIGUOUS)


def _numbers(text: str) -> Counter[str]:
    return Counter(re.sub(r",(?=\d{3}\b)", "", each) for each in _NUMBER.findall(text))
