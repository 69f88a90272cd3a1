"""Taking and making pandas objects. pandas is loaded only when a frame is asked for."""

import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from typing import TYPE_CHECKING, Any, Self, TypeGuard

from elicit.errors import Code, ElicitError, quote

if TYPE_CHECKING:
    import pandas
    from pandas import DataFrame as DataFrame

    Series = pandas.Series[Any]
else:  # these names are used only in annotations
    DataFrame = type("DataFrame", (), {"__module__": "pandas"})
    Series = type("Series", (), {"__module__": "pandas"})

Entry = str | float | bool | None


def is_frame(value: object) -> TypeGuard[DataFrame]:
    """Whether it is a DataFrame. This never loads pandas: until pandas is loaded, no frame can exist."""
    return isinstance(value, getattr(sys.modules.get("pandas"), "DataFrame", ()))


def is_series(value: object) -> TypeGuard[Series]:
    return isinstance(value, getattr(sys.modules.get("pandas"), "Series", ()))


def is_labelled(value: object) -> bool:
    return is_frame(value) or is_series(value)


def library() -> Any:
    import pandas

    return pandas


def make_frame(data: Any, columns: Sequence[Any] | None = None, index: Any = None) -> DataFrame:
    frame: DataFrame = library().DataFrame(data, columns=columns, index=index)
    return frame


def make_index(labels: Iterable[Any], name: str) -> Any:
    return library().Index(list(labels), name=name)


def records_frame(kind: Any, records: Iterable[Any], *more: str, index: Any = None) -> DataFrame:
    """A column for each field of a dataclass, and for `more` of its attributes. A missing number is NaN."""
    own = {each.name: each.type for each in fields(kind) if not each.name.startswith("_")}
    names = [*own, *more]
    frame = make_frame([[getattr(record, name) for name in names] for record in records], names, index)
    return frame.astype({name: float for name, hint in own.items() if hint in (float, float | None)})


class Labelled:
    """A result that remembers the labels of its input. The labels are not fields, so equality and JSON ignore them."""

    _labels: Mapping[str, Any] = {}

    def _with_labels(self, **labels: Any) -> Self:
        if known := {axis: index for axis, index in labels.items() if index is not None}:
            object.__setattr__(self, "_labels", known)
        return self

    def _index(self, axis: str, size: int) -> Any:
        """The labels, or else the positions."""
        index = self._labels[axis] if axis in self._labels else library().RangeIndex(size)
        return index if any(index.names) or index.nlevels > 1 else index.rename(axis)


def check_unique(labels: Any, what: str) -> None:
    if labels.has_duplicates:
        raise ElicitError(
            f"The label {quote(labels[labels.duplicated()][0], 200)} appears twice in the {what}. Keep one.",
            code=Code.DUPLICATE,
        )


def entries(column: Any) -> list[Entry]:
    """The values of a Series or an Index, as a spreadsheet would hold them. What is missing is None."""
    import numpy as np

    def entry(value: Any) -> Entry:
        if isinstance(value, bool | np.bool_):
            return bool(value)
        if isinstance(value, int | np.integer):
            return float(value) if abs(int(value)) < 1e15 else str(value)  # a long number is a name
        if isinstance(value, float | np.floating):
            # As text, a float32 is the 0.1 that was meant, and not 0.10000000149.
            return float(str(value)) if math.isfinite(value) else str(value)
        return str(value)

    return [
        None if missing else entry(value) for value, missing in zip(column.array, column.isna(), strict=True)
    ]
