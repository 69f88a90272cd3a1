"""Frames and Series as the values of a model."""

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any

from elicit import frames
from elicit.errors import Code, ElicitError, quote
from elicit.frames import DataFrame, Series

if TYPE_CHECKING:
    from elicit.tables import Table

Numbers = Mapping[str, float] | Series | DataFrame | None
FRAME = "frame"  # stands for a file's name in messages


def by_name(values: Any) -> Any:
    """A Series as a dict. Anything else stays as it is."""
    if not frames.is_series(values):
        return values
    frames.check_unique(values.index, "values")
    if gaps := list(values.index[values.isna()]):
        raise ElicitError(
            f"The value of {quote(gaps[0], 200)} is missing. Give a number, or leave it out to keep the model's own.",
            code=Code.MISSING,
        )
    return dict(zip(values.index, values.tolist(), strict=True))


def as_arrays(values: Any) -> tuple[Mapping[str, Any], Any]:
    """A column for each input, and the labels of the rows. Series are matched to the first by label."""
    if frames.is_frame(values):
        frames.check_unique(values.columns, "values")
    arrays, index = dict(by_name(values).items()), None
    for name, column in arrays.items():
        if not frames.is_series(column):
            continue
        index = column.index if index is None else index
        if not column.index.equals(index):
            if column.index.has_duplicates or len(column) != len(index) or set(column.index) != set(index):
                raise ElicitError(
                    f"The values of {quote(name, 200)} have other labels than those before. "
                    "Give all of them the same index.",
                    code=Code.CONFLICT,
                )
            column = column.loc[index]
        if column.hasnans:
            raise ElicitError(
                f"A value of {quote(name, 200)} is missing. Fill it in, or leave out its row.",
                code=Code.MISSING,
            )
        arrays[name] = column.to_numpy() if column.dtype.kind in "fiu" else column.tolist()
    return arrays, index


def as_table(frame: DataFrame, key: str, needed: Collection[str] = ()) -> "Table":
    """The frame as if it had been read from a file. If no column is headed `key`, the index holds that."""
    from elicit.tables import Sheet
    from elicit.tables.reading import column_key, find_table, having

    columns: list[tuple[str, Any]] = [(str(name), column) for name, column in frame.items()]
    if key not in (column_key(name) for name, _ in columns):
        index = frame.index
        columns.insert(0, (key, index.get_level_values(key) if key in index.names else index.to_flat_index()))
    sheet = Sheet(FRAME, "", {1: [name for name, _ in columns]})
    for number, row in enumerate(zip(*(frames.entries(each) for _, each in columns), strict=True), 2):
        sheet.rows[number] = [float(each) if isinstance(each, bool) else each for each in row]
    return find_table([sheet], FRAME, *having((key, *needed)))
