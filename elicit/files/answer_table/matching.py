"""Finding the question of a study that a heading stands for.

A heading that fits two questions is matched to neither.
"""

import html
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property
from itertools import permutations

from elicit.errors import quote, suggest
from elicit.files.answer_table.suffixes import LONGEST, Peeled, layers
from elicit.files.people import words
from elicit.study.question import Question
from elicit.tables.cells import clean, fold

_SIGNS = str.maketrans({"<": " below ", ">": " above ", "\u2264": " at most ", "\u2265": " at least "})
_MARKUP = re.compile(r"</?(?:b|i|u|p|br|em|strong|span|div|font)\b[^<>]*>|\*\*", re.IGNORECASE)
_NUMBERING = re.compile(
    r"(?:(?:q|question|item|frage|pregunta) ?\d+(?:[._]\d+)*[a-z]?[.:)]?|\d+(?:\.\d+)+[a-z]?[.:)]?"
    r"|\(?(?:\d+[a-z]?|[a-z])[.:)](?!\d)|\d+ -)[\s-]*",
    re.IGNORECASE,
)
_COUNTED_TAG = re.compile(r"(?:q|qid|question|item) ?\d+(?:[._ ]\d+)*[a-z]?", re.IGNORECASE)
# A stem and a grid's row, or a tag and a wording.
_PAIRS = tuple(
    re.compile(pattern, re.DOTALL)
    for pattern in (
        r"(.+)\[([^\[\]]+)\]",
        r"\[([^\[\]]+)\](.+)",
        r"(.+)\(([^()]+)\)",
        r"(\S+)[.:] (.+)",
        r"(.+) [-\u2013] (.+)",
        r"(.+)/([^/]+)",
        r"(.+ .+)\.([^\W\d]\S* .+)",
    )
)
_DEEPEST = 2
_MOST_JOINED = 5  # texts, of which every order is tried


@dataclass(frozen=True)
class Match:
    """The question that a heading stands for. If there is none, `doubt` may say why."""

    question: Question | None = None
    part: str = ""
    round: int | None = None
    out_of: int | None = None
    loose: bool = False  # words were taken off that might have set it apart from another column
    doubt: str = ""

    @property
    def meaning(self) -> str:
        """As a person would state it: "gate:low round 2 out of 1000"."""
        endings = (
            f" round {self.round}" if self.round else "",
            f" out of {self.out_of}" if self.out_of else "",
        )
        return self.name + "".join(endings)

    @property
    def name(self) -> str:
        """As in "gate:low"."""
        return ":".join(filter(None, (self.question.id if self.question else "", self.part)))


NONE = Match()
SEVERAL = Match(doubt="fits several questions")


def _key(text: str) -> str:
    return words(text.translate(_SIGNS))


def _plain(text: str) -> str:
    return html.unescape(_MARKUP.sub("", text)).strip(" *\n")


class Matcher:
    def __init__(self, questions: Mapping[str, Question]) -> None:
        self.questions = questions
        self.exact: dict[str, Match] = {}
        self.distrusts_numbers = False
        for question in questions.values():
            for name in filter(None, (question.id, question.text)):
                _enter(self.exact, fold(clean(name)), Match(question))
                for part in filter(lambda each: each.id, question.parts):
                    _enter(self.exact, f"{fold(name)}:{fold(part.id)}", Match(question, part.id))

    @cached_property
    def _indexes(self) -> tuple[dict[str, Match], ...]:
        """Ids and wordings, and then the titles, which count for less."""
        indexes: tuple[dict[str, Match], ...] = ({}, {})
        wordings = ((each, one) for each in self.questions.values() for one in (each, *each.earlier))
        for question, wording in wordings:
            for index, names in zip(indexes, (_names(wording), _titles(wording)), strict=True):
                for name in filter(None, set(map(_key, names))):
                    _enter(index, name, Match(question))
                    for part in filter(lambda each: each.id, wording.parts):
                        for word in (part.id, part.label):
                            _enter(index, f"{name} {_key(word)}", Match(question, part.id))
        return indexes

    def lookup(self, text: str) -> Match:
        if found := self.exact.get(fold(text)):
            return found
        key = _key(text)
        return next((index[key] for index in self._indexes if key in index), NONE)

    def match(self, texts: Sequence[str]) -> Match:
        """`texts` all name one thing, as a tool's tag and its wording do."""
        return self._agree([(text, self._match(_plain(text))) for text in texts if text])

    def together(self, texts: Sequence[str], optional: Sequence[str] = ()) -> Match:
        """`texts` each say something about one question, in any order: its id or wording, a context or an item.

        `optional` texts, such as a sheet's name, count only if they say something about any question.
        """
        texts = [*texts, *(each for each in optional if _key(each) in self._described)]
        if len(texts) == 1 and (found := self.match(texts)).question:
            return found
        fitting = [self._fitting(text) for text in texts]
        names = set.intersection(*(each[0] for each in fitting)) if fitting else set()
        if len(names) == 1:
            ending = next((each for _, each in fitting if each), Peeled(""))
            return Match(self.questions[names.pop()], ending.part, ending.round, ending.out_of)
        orders = permutations([*texts, *optional]) if len(texts) < _MOST_JOINED else ()
        joined = {found for order in orders if (found := self._match(" ".join(order), _DEEPEST)).question}
        return joined.pop() if len(joined) == 1 else SEVERAL if names or joined else NONE

    def describes(self, text: str) -> bool:
        """Whether the text says something about any question."""
        return bool(self._fitting(text)[0])

    def _fitting(self, text: str) -> tuple[set[str], Peeled | None]:
        """The questions that the text describes, and the ending that had to be taken off."""
        for number, stage in enumerate(layers(_plain(text))):
            if names := self._described.get(_key(stage.stem)):
                return names, stage if number else None
        return set(), None

    @cached_property
    def _described(self) -> dict[str, set[str]]:
        found = defaultdict(set)
        for name, question in self.questions.items():
            for each in (question, *question.earlier):
                for key in filter(None, map(_key, _descriptions(each))):
                    found[key].add(name)
        return dict(found)

    def advice(self, text: str) -> str:
        wordings = {each.text: name for name, each in self.questions.items()}
        if " " in text and (nearest := get_close_matches(text[:200], wordings, n=1, cutoff=0.7)):
            return f"Did you mean {quote(wordings[nearest[0]], 200)}, which asks {quote(nearest[0], 200)}?"
        return suggest(text, self.questions)

    def _agree(self, results: Sequence[tuple[str, Match]]) -> Match:
        found = [(text, each) for text, each in results if each.question]
        if len({each.question and each.question.id for _, each in found}) > 1 or (
            self.distrusts_numbers and len(results) > 1
        ):
            # A tool counts its questions Q1, Q2 and so on, whatever a study means by those.
            worded = [(text, each) for text, each in found if not _COUNTED_TAG.fullmatch(text.strip())]
            self.distrusts_numbers |= len(worded) < len(found)
            if len({each.question and each.question.id for _, each in worded}) > 1:
                return SEVERAL
            found = worded
        if not found:
            return SEVERAL if any(each.doubt for _, each in results) else NONE
        return max((each for _, each in found), key=lambda each: (bool(each.part), not each.loose))

    def _match(self, text: str, depth: int = 0) -> Match:
        stages = list(layers(text))
        doubt = NONE
        for loosely, stage in [*((False, each) for each in stages), *((True, each) for each in stages[::-1])]:
            found = self._in_pair(stage.stem, depth) if loosely else self._numbered(stage.stem)
            if found.question and not (found.part and stage.part not in ("", "comment")):
                return replace(
                    found,
                    part=stage.part or found.part,
                    round=stage.round or found.round,
                    out_of=stage.out_of or found.out_of,
                )
            doubt = found if found.doubt else doubt
        return doubt

    def _numbered(self, text: str) -> Match:
        found = self.lookup(text)
        if found is NONE and (numbering := _NUMBERING.match(text)) and text[numbering.end() :]:
            return self.lookup(text[numbering.end() :])
        return found

    def _in_pair(self, text: str, depth: int) -> Match:
        if depth >= _DEEPEST or len(text) > LONGEST:
            return NONE
        for pattern in _PAIRS:
            if pair := pattern.fullmatch(text):
                # A bare number in brackets or in front is a tool's count, even if a question has it for an id.
                halves = [each.strip() for each in pair.groups()]
                results = [
                    (each, NONE if each.isdigit() else self._match(each, depth + 1)) for each in halves
                ]
                if (found := self._agree(results)) is not NONE:
                    return replace(found, loose=found.loose or not all(each.question for _, each in results))
        return NONE


def _enter(index: dict[str, Match], key: str, match: Match) -> None:
    first = index.setdefault(key, match)
    if first.question is not match.question or first.part != match.part:
        index[key] = SEVERAL


def _contexts(question: Question) -> set[str]:
    return {question.context, question.context_label, question.column_label, question.group_label} | {""}


def _descriptions(question: Question) -> Iterator[str]:
    for name in (question.id, question.wording_id):
        yield from (name, name.removeprefix(f"{question.tier}."))
    yield from (question.tier, question.text, question.title, question.id.partition("@")[2])
    for context in _contexts(question):
        yield from (context, *re.split("[.,;+]", context))


def _names(question: Question) -> Iterator[str]:
    for name in (question.id, question.id.removeprefix(f"{question.tier}.")):
        yield name
        if not re.search(r"\d[\W_]+\d", name):  # LimeSurvey's codes have only letters and digits
            yield re.sub(r"[\W_]", "", name)
    if question.text:
        for context in _contexts(question):
            yield from (f"{question.text} {context}", f"{context} {question.text}")
        yield f"{question.premise} {question.text}"


def _titles(question: Question) -> Iterator[str]:
    if question.title:
        yield from (f"{question.title} {context}" for context in _contexts(question))
