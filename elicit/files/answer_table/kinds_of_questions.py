"""Giving each question of a table its kind: the one that was stated, or the one that its entries show."""

import re

from elicit.errors import Code, Fault, InputError, quote
from elicit.files.answer_table.answer_kinds import (
    COUNT,
    NUMBER,
    RATING,
    TICK,
    AnswerKind,
    as_count,
    as_number,
    as_rating,
    listing_order,
)
from elicit.files.answer_table.entries import Entries
from elicit.files.answer_table.grid import Grid
from elicit.study.answers import is_refusal
from elicit.study.kinds.rating import MAX_POINTS, numbered_label
from elicit.study.vocabulary import plain

_HIGHEST_BARE = 10  # among bare numbers, a few with words beside them are a scale only up to this
_HAS_WORDS = re.compile(r"\d.*[^\W\d]{2}|[^\W\d]{2}.*\d\W*$")


def settle_kinds(entries: Entries, grid: Grid, *, in_a_study: bool) -> None:
    """With no study, give each question the kind that was stated. A study's question must fit that kind."""
    if in_a_study:
        _check_fit(entries, grid.sheet.file)
        return
    _take_numbered_labels(entries, grid)
    for name, kind in entries.kinds.items():
        question = entries.questions[name]
        if kind.name in (RATING, TICK) and len(question.parts) > 1:
            message = (
                f"{quote(name)} has several numbers in each answer, so it is no {kind.name}. Check the kind."
            )
            raise InputError(Fault(grid.sheet.file, message, Code.CONFLICT))
        if kind.name == COUNT:
            entries.questions[name] = as_count(question, entries.out_of)
        elif kind.name == NUMBER:
            entries.questions[name] = as_number(question)
        else:
            points = {0: "", 1: ""} if kind.name == TICK else kind.points or _points_seen(entries, kind, grid)
            entries.questions[name] = as_rating(question, points)


def _check_fit(entries: Entries, file: str) -> None:
    """One column of values may hold answers of several kinds, so a kind holds only for the questions that it suits."""
    stated = entries.kinds
    entries.kinds = {name: kind for name, kind in stated.items() if kind.suits(entries.questions[name])}
    used = set(entries.kinds.values())
    for name, kind in stated.items():
        points = len(entries.questions[name].points)
        if not (kind in used or kind.is_remembered):
            message = f"The question {name} does not take a {kind.name}. Check the kind, and the question."
            raise InputError(Fault(file, message, Code.CONFLICT))
        if name in entries.kinds and kind.order and len(kind.order) != points:
            message = (
                f"The scale of {name} has {points} points, but {len(kind.order)} entries were listed. "
                "List one for each point, from the lowest to the highest."
            )
            raise InputError(Fault(file, message, Code.CONFLICT))


def _points_seen(entries: Entries, kind: AnswerKind, grid: Grid) -> dict[int, str]:
    """The scale that all the ratings with no stated scale share: from their lowest to their highest number."""
    texts = {text for name, each in entries.kinds.items() if each == kind for text in entries.texts(name)}
    numbers = [int(found[0]) for text in texts if (found := re.match(r"-?\d{1,4}", text))]
    low, high = min([1, *numbers]), max([2, *numbers])
    if not numbers or high - low >= MAX_POINTS:
        cause = "The scale of the ratings cannot be told from their entries."
        raise InputError(Fault(grid.sheet.file, cause, Code.AMBIGUOUS).with_remedy(listing_order("COLUMN")))
    return {low: "", high: ""}


def _take_numbered_labels(entries: Entries, grid: Grid) -> None:
    """Entries such as "4 - Very" make a rating. Questions whose labels agree share one scale."""
    values = set().union(*(grid.sheet.rows[row] for row in grid.rows))
    if not any(
        isinstance(each, str) and _HAS_WORDS.search(each[:200]) and numbered_label(each) for each in values
    ):
        return
    scales: list[dict[int, str]] = []
    chosen = {}
    for name, question in entries.questions.items():
        if (
            name not in entries.kinds
            and len(question.parts) == 1
            and (points := _points_in(entries.texts(name)))
        ):
            if not (scale := next((each for each in scales if _agree(each, points)), None)):
                scales.append(scale := {})
            scale |= {point: label or scale.get(point, "") for point, label in points.items()}
            chosen[name] = scale
    for name, scale in chosen.items():
        entries.questions[name] = as_rating(entries.questions[name], {min(1, *scale): "", 2: "", **scale})


def _points_in(texts: set[str]) -> dict[int, str]:
    texts = {text for text in texts if not is_refusal(text)}
    labelled = {found for text in texts if (found := numbered_label(text))}
    bare = {int(text): "" for text in texts if re.fullmatch(r"-?[0-9]{1,4}", text)}
    points = bare | dict(labelled)
    is_one_to_one = len(dict(labelled)) == len({plain(label) for _, label in labelled}) > 0
    if not is_one_to_one or max(2, *points) - min(1, *points) >= MAX_POINTS:
        return {}
    only_at_the_ends = set(dict(labelled)) <= {min(points), max(points)} and max(points) <= _HIGHEST_BARE
    return points if 2 * len(labelled) > len(texts) or only_at_the_ends else {}


def _agree(first: dict[int, str], second: dict[int, str]) -> bool:
    alike = [
        plain(first[point]) == plain(label) for point, label in second.items() if label and first.get(point)
    ]
    moved = any(
        label and label in first.values() and first.get(point) != label for point, label in second.items()
    )
    return bool(alike) and all(alike) and not moved
