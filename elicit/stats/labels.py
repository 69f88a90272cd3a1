"""Frames and Series as input: their numbers, and matching one's labels to another's."""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from elicit import frames
from elicit.errors import Code, ElicitError, quote

_NO_ANSWERS = ("expert", "pseudonym", "round")
_RESHAPE = "Give a row for each expert and a column for each question, and move other columns to the index."


def without_pandas(values: Any, what: str) -> Any:
    """The same values, with NaN for whatever pandas counts as missing."""
    if "pandas" not in sys.modules or (isinstance(values, np.ndarray) and values.dtype != object):
        return values
    pandas = frames.library()
    if frames.is_frame(values):
        columns = [_column(column, what, name) for name, column in values.items()]
        return np.column_stack(columns) if columns else np.empty(values.shape)
    if isinstance(values, pandas.Series | pandas.Index | pandas.api.extensions.ExtensionArray):
        return _column(pandas.Series(values), what, None)
    if isinstance(values, list | tuple) or (isinstance(values, np.ndarray) and values.ndim):
        labelled = [each for each in values if frames.is_labelled(each)]
        if any(not _same_labels(each, labelled[0]) for each in labelled[1:]):
            raise ElicitError(
                f"The rows of the {what} have different labels. Join them in one frame first.",
                code=Code.CONFLICT,
            )
        return [each if isinstance(each, float | int) else without_pandas(each, what) for each in values]
    return np.nan if values is pandas.NA else values


def _same_labels(one: Any, other: Any) -> bool:
    return one.ndim == other.ndim and all(a.equals(b) for a, b in zip(one.axes, other.axes, strict=True))


def _column(column: Any, what: str, name: object) -> Any:
    if isinstance(name, str) and name.lower() in _NO_ANSWERS:
        raise ElicitError(f"The column {quote(name)} holds no {what}. {_RESHAPE}", code=Code.WRONG_TYPE)
    if column.dtype.kind in "fiub":
        return column.to_numpy(dtype=np.float64, na_value=np.nan)
    try:
        return np.array([np.nan if each is None else float(each) for each in frames.entries(column)])
    except ValueError:
        cause = f"The column {quote(name)} holds other entries. {_RESHAPE}" if name is not None else ""
        raise ElicitError(
            f"The {what} must be numbers. {cause or 'Use NaN for a missing one.'}", code=Code.WRONG_TYPE
        ) from None


def experts_of(answers: object) -> Any:
    """The labels of the experts, or None."""
    return answers.index if frames.is_frame(answers) or frames.is_series(answers) else None


def questions_of(answers: object) -> Any:
    return answers.columns if frames.is_frame(answers) else None


def aligned(values: Any, labels: Any, what: str, *, axis: int = 0, spare: bool = True) -> Any:
    """`values` in the order of `labels`, if both sides have labels. With `spare`, `values` may have further labels."""
    if isinstance(values, Mapping) and labels is not None:
        values = frames.library().Series(values)
    if not frames.is_labelled(values):
        return values
    own = values.axes[axis]
    if labels is None or own.equals(labels):
        return values
    # The row numbers that pandas gives by default are not labels, so they are not matched to names.
    if own.equals(frames.library().RangeIndex(len(own))) and labels.dtype.kind not in "iuf":
        return values
    frames.check_unique(own, what)
    frames.check_unique(labels, "answers")
    places = {label: place for place, label in enumerate(own)}
    if missing := [label for label in labels if label not in places]:
        raise ElicitError(
            f"The {what} have no label {quote(missing[0], 200)}. They are matched to the answers by label, "
            "so give them the same labels.",
            code=Code.MISSING,
        )
    if not spare:
        check_known(own, labels, what)
    return values.take([places[label] for label in labels], axis=axis)


def check_known(own: Any, labels: Any, what: str) -> None:
    known = set(labels)
    if unknown := [label for label in own if label not in known]:
        raise ElicitError(
            f"The {what} have the label {quote(unknown[0], 200)}, and the answers do not. Correct or remove it.",
            code=Code.UNKNOWN_NAME,
        )


def aligned_like(values: Any, answers: object, what: str, *, spare: bool = True) -> Any:
    """`values`, which has a number for each expert or for each answer, in the order of the answers."""
    values = aligned(values, experts_of(answers), what, spare=spare)
    if frames.is_frame(values):
        values = aligned(values, questions_of(answers), what, axis=1, spare=spare)
    return values


def quantile_cube(frame: Any, levels: Any) -> tuple[Any, Any, Any]:
    """A frame of quantiles as an array of experts x questions x levels, with the labels of the first two."""
    if frame.index.nlevels == 2 and frame.columns.nlevels == 1:
        frames.check_unique(frame.index, "quantiles")
        frames.check_unique(frame.columns, "quantiles")
        experts, questions = (frame.index.unique(level) for level in (0, 1))
        cube = np.full((len(experts), len(questions), frame.shape[1]), np.nan)
        rows = [
            labels.get_indexer(frame.index.get_level_values(level))
            for level, labels in enumerate((experts, questions))
        ]
        cube[rows[0], rows[1]] = without_pandas(frame, "quantiles")
        return cube, experts, questions
    if frame.index.nlevels == 1 and frame.columns.nlevels == 2:
        questions, parts = (frame.columns.unique(level) for level in (0, 1))
        wanted = frames.library().MultiIndex.from_product([questions, parts])
        if len(parts) == np.size(levels) and len(wanted) == frame.shape[1]:
            values = without_pandas(aligned(frame, wanted, "quantiles", axis=1), "quantiles")
            return values.reshape(len(frame), len(questions), len(parts)), frame.index, questions
    raise ElicitError(
        "A frame of quantiles needs a row for each expert and a column for each question and level, "
        "or a row for each expert and question and a column for each level. Use a MultiIndex for the pair.",
        code=Code.WRONG_TYPE,
    )
