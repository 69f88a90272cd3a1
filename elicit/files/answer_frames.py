"""A frame of answers as the CSV file that it stands for, so that both are read in one way."""

from collections.abc import Collection, Sequence
from typing import Any

from elicit import frames
from elicit.files.answer_table import vocabulary
from elicit.files.answer_table.tools import heading_words
from elicit.files.people import naming_of
from elicit.frames import DataFrame, Entry, Series
from elicit.tables.cells import THOUSANDS_OR_DECIMAL, as_text
from elicit.tables.writing import Scalar, csv_bytes


def frame_bytes(answers: DataFrame | Series, named: Collection[str] = ()) -> bytes:
    """The levels of the index come first, as columns. `named` are the headings that a person has given a meaning."""
    frame = answers.to_frame(answers.name or "value") if frames.is_series(answers) else answers
    assert frames.is_frame(frame)
    headings = _headings(frame.columns)
    columns = [
        *_index_columns(frame.index, headings, named),
        *zip(headings, (each for _, each in frame.items()), strict=True),
    ]
    cells = (map(_cell, frames.entries(column)) for _, column in columns)
    return csv_bytes([heading for heading, _ in columns], zip(*cells, strict=True))


def _cell(entry: Entry) -> Scalar:
    if isinstance(entry, bool):
        return "Yes" if entry else "No"  # so that True is consent, and never the number 1
    text = as_text(entry)
    # The number 2.125 must stay a decimal, whatever the frame's texts show about the decimal mark.
    return (
        f"{text}0" if isinstance(entry, float) and THOUSANDS_OR_DECIMAL.fullmatch(text.lstrip("-")) else text
    )


def _text(entry: Entry) -> str:
    return str(entry) if isinstance(entry, bool) else as_text(entry)


def _headings(labels: Any) -> list[str]:
    """The levels of a MultiIndex are joined, as the rows of a file's header are."""
    levels = []
    for number, name in enumerate(labels.names):
        texts = list(map(_text, frames.entries(labels.get_level_values(number))))
        if name is None and labels.nlevels > 1:
            texts = [
                "" if text == "value" else text for text in texts
            ]  # which `pivot` and `unstack` put on top
        if name == "round":
            texts = [text and f"Round {text}" for text in texts]
        levels.append(({"part": 1, "round": 2}.get(name, 0), texts))
    pieces = zip(*(texts for _, texts in sorted(levels, key=lambda level: level[0])), strict=True)
    return [" - ".join(filter(None, each)) for each in pieces]


def _index_columns(index: Any, headings: Sequence[str], named: Collection[str]) -> list[tuple[str, Any]]:
    columns = []
    for number, name in enumerate(index.names):
        level, heading = index.get_level_values(number), "" if name is None else str(name)
        if heading in headings and heading:
            continue
        if not heading and index.nlevels == 1 and level.dtype.kind in "iu":
            continue  # row numbers do not identify experts: in the next frame, they would mean other people
        if index.nlevels == 1 and not (
            heading in named or _is_known(heading) or any(map(naming_of, headings))
        ):
            heading = "expert"  # if the labels are questions after all, the reading plan sees that
        columns.append((heading, level))
    return columns


def _is_known(heading: str) -> bool:
    patterns = (vocabulary.QUESTION, vocabulary.ROUND, vocabulary.SOME_ID)
    return bool(naming_of(heading)) or any(each.fullmatch(heading_words(heading)) for each in patterns)
