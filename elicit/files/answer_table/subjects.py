"""The questions that a table's headings or row labels stand for: those of a study, or else new ones."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cache

from elicit.files.answer_table.answer_kinds import as_number, blank_question
from elicit.files.answer_table.directions import QUANTILE
from elicit.files.answer_table.matching import NONE, Match
from elicit.files.answer_table.suffixes import COMMENT, Peeled, is_bound, layers, part_index, peeled
from elicit.study.question import Question
from elicit.tables.cells import fold

NO_TIER = "all"
NO_NAME = "answer"
BETWEEN = " / "  # the texts that name a question together
_MOST_QUANTILES = 9


@dataclass
class Subject:
    """A column or a row's label, while its question is being found."""

    name: str  # with no study, the question's id
    match: Match = NONE
    chosen: bool = False  # by a person
    tier: str = ""
    out_of: int | None = None
    is_numeric: bool = False  # so it is no comment, whatever its name says
    is_whole: bool = False  # so no ending of its name is a part or a round


def shape_for(parts: Collection[str], out_of: int | None) -> Question | None:
    """The kind of question that takes these parts, if there is one."""
    levels = sorted(float(match[1]) for part in parts if (match := QUANTILE.fullmatch(part)))
    if {"low", "high"} <= set(parts) and ("best" in parts or "" in parts):
        return blank_question("interval" if "confidence" in parts else "range", out_of)
    if 2 <= len(levels) <= _MOST_QUANTILES and (_are_mirrored(levels) or (50 in levels and len(levels) > 2)):
        counts = blank_question("quantiles", out_of, percentiles=levels)
        return counts if out_of else as_number(counts)
    return None if any(map(is_bound, parts)) else blank_question("frequency", out_of)


def _are_mirrored(levels: Sequence[float]) -> bool:
    """As 5, 17, 83 and 95 are. Questions that are numbered p1, p2 and p3 are not."""
    return all(math.isclose(low + high, 100) for low, high in zip(levels, reversed(levels), strict=True))


def invent_questions(subjects: Sequence[Subject], out_of: int | None, parts: Collection[str] = ("",)) -> None:
    """With no study, every name is a question, unless several are the parts or the rounds of one.

    `parts` are those that each name has columns for.
    """
    groups: dict[str, list[tuple[Subject, Peeled]]] = defaultdict(list)
    for subject in subjects:
        found = peeled(subject.name)
        if subject.is_whole or (found.part == COMMENT and subject.is_numeric):
            found = Peeled(subject.name)
        groups[fold(found.stem)].append((subject, found))
    inventor = _Inventor(out_of, parts)
    for stem, group in groups.items():
        inventor.match(stem, group)


class _Inventor:
    def __init__(self, out_of: int | None, parts: Collection[str]) -> None:
        self.out_of, self.parts = out_of, parts
        self.questions: dict[str, Question] = {}
        self.shape_for = cache(shape_for)

    def match(self, stem: str, group: Sequence[tuple[Subject, Peeled]]) -> None:
        """`group` has the names that differ only in their endings."""
        given = {found.part for _, found in group} - {COMMENT}
        rounds = {found.round for _, found in group if found.part != COMMENT}
        in_rounds = bool(stem) and None not in rounds and len(rounds) > 1
        is_whole = (in_rounds or len(rounds) == 1) and self._make_one_answer(stem, given, group)
        for subject, found in group:
            match = Match(round=found.round if in_rounds else None, out_of=found.out_of)
            if is_whole:
                asked = self._question(found.stem or NO_NAME, subject, given, found.out_of)
                subject.match = replace(match, question=asked, part=found.part or "best")
            elif not (stem and found.part in (COMMENT, "confidence") and given - {"confidence"}):
                name = _without_round(subject.name) if in_rounds else subject.name
                subject.match = replace(
                    match, question=self._question(name, subject, self.parts, found.out_of)
                )
        _attach_the_rest(group, in_rounds=in_rounds)

    def _make_one_answer(self, stem: str, given: set[str], group: Sequence[tuple[Subject, Peeled]]) -> bool:
        fit = (
            set(self.parts) == {""}
            and any(map(is_bound, given))
            and shape_for(given, self.out_of) is not None
        )
        return fit and bool(stem or "low" in given or _are_percentiles(group))

    def _question(
        self, name: str, subject: Subject, parts: Collection[str], scale: int | None
    ) -> Question | None:
        shape = self.shape_for(frozenset(parts), subject.out_of or scale or self.out_of)
        return shape and self.questions.setdefault(
            fold(name), replace(shape, id=name, tier=subject.tier or NO_TIER)
        )


def _attach_the_rest(group: Sequence[tuple[Subject, Peeled]], *, in_rounds: bool) -> None:
    """A comment or a confidence belongs to the question of the same name."""
    main = next((each.match for each, _ in group if each.match.question), NONE)
    for subject, found in group:
        if subject.match is NONE:
            subject.match = replace(main, part=found.part, round=found.round if in_rounds else None)


def _are_percentiles(group: Sequence[tuple[Subject, Peeled]]) -> bool:
    """Whether headings that are only levels mean percentiles. A bare q25 is more likely question 25."""
    if any(subject.chosen for subject, _ in group):
        return True
    levels = sorted(float(match[1]) for _, found in group if (match := QUANTILE.fullmatch(found.part)))
    return _are_mirrored(levels) and not all(re.fullmatch(r"[Qq][1-9]\d?", each.name) for each, _ in group)


def _without_round(name: str) -> str:
    return next((each.stem for each in layers(name) if each.round and not each.part), name)


def check_parts(subjects: Sequence[Subject], *, in_columns: bool) -> None:
    """Mark as doubtful a part that its question lacks, and several loose matches for one answer."""
    groups: dict[tuple[str, int | None], list[Subject]] = defaultdict(list)
    for subject in subjects:
        if subject.match.question and subject.match.part != COMMENT:
            groups[subject.match.question.id, subject.match.round].append(subject)
    for group in groups.values():
        for rivals in _by_part(group, in_columns=in_columns):
            for each in rivals if len(rivals) > 1 else ():
                if each.match.question and each.match.loose and not each.chosen:
                    each.match = Match(doubt=f"is one of several that fit {each.match.question.id}")


def _by_part(group: Sequence[Subject], *, in_columns: bool) -> list[list[Subject]]:
    """The subjects of one question, by the part that they take. One that fits no part gets a doubt."""
    question = group[0].match.question
    assert question is not None
    given, has_parts = {each.match.part for each in group}, len(question.parts) > 1
    plain = "best" if has_parts and {"", "low", "high"} <= given and "best" not in given else ""
    boxes = not has_parts and "" not in given and any(map(is_bound, given))
    takers: dict[int | None, list[Subject]] = defaultdict(list)
    for each in group:
        part = each.match.part or plain
        if boxes and not each.chosen:
            each.match = Match(doubt=f"is one of several boxes, but {question.id} takes one number")
        elif part_index(question, part) is None and (part or in_columns):
            each.match = Match(doubt=f"is for {question.id}, which takes {numbers_of(question)}")
        else:
            each.match = replace(each.match, part=part)
            takers[part_index(question, part)].append(each)
    return list(takers.values())


def numbers_of(question: Question) -> str:
    if len(question.parts) == 1:
        return "one number"
    return f"the numbers {', '.join(f'{question.id}:{each.id}' for each in question.parts)}"
