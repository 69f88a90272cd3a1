"""How the doubts of a result travel in its node table, and how an edit of that table is noticed."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, replace

from elicit.doubts import Doubt
from elicit.frames import DataFrame
from elicit.risk.analyses.node_tables import NodeValue
from elicit.risk.analyses.node_values import as_rows

DOUBTS, FINGERPRINT = "doubts", "doubts_hold_for"
EDITED = Doubt(
    "edited",
    "The values are no longer those that the study exported. Its doubts were raised for those values, so they may "
    "not hold now, and others may be missing.",
    serious=True,
)
_VERSION = "v1"
_MOST_NAMES = 200  # so that a cell of a spreadsheet holds them


def with_doubts(rows: Sequence[NodeValue], doubts: Sequence[Doubt]) -> list[NodeValue]:
    """Each doubt is written as JSON in the row of the first input that it is about, or else in the first row."""
    if not (doubts and rows):
        return list(rows)
    names, fingerprint = {row.node for row in rows}, _fingerprint(rows)
    held = defaultdict(list)
    for rank, doubt in enumerate(doubts, 1):
        node = next((name for name in doubt.about if name in names), rows[0].node)
        held[node].append({"rank": rank, **asdict(doubt), "about": doubt.about[:_MOST_NAMES]})
    cells = {node: json.dumps(each, ensure_ascii=False) for node, each in held.items()}
    return [
        replace(row, provenance={**row.provenance, DOUBTS: cells.get(row.node), FINGERPRINT: fingerprint})
        for row in rows
    ]


def doubts_in(table: Iterable[NodeValue] | DataFrame) -> list[Doubt]:
    """List the doubts that a study has put into its node table.

    Parameters
    ----------
    table : iterable of NodeValue, or DataFrame
        The node table.

    Returns
    -------
    list of Doubt
        The study's doubts, in their order. If rows were changed, added or removed since the export, a doubt
        with the code "edited" comes before them.

    Raises
    ------
    InputError
        If a frame is not a node table.

    References
    ----------
    docs/risk.md, section "Node tables".

    Examples
    --------
    >>> from elicit import risk
    >>> risk.doubts_in(risk.node_table(risk.load_model("starter")))
    []
    """
    rows = list(as_rows(None, table))
    if not (exported := {row.provenance.get(FINGERPRINT) for row in rows} - {None}):
        return []
    found = sorted((each for row in rows for each in _read(row)), key=lambda each: each[0])
    return [EDITED] * (exported != {_fingerprint(rows)}) + [doubt for _, doubt in found]


def _read(row: NodeValue) -> Iterator[tuple[int, Doubt]]:
    if not (cell := row.provenance.get(DOUBTS)):
        return
    found = [(0, Doubt("note", str(cell), [row.node]))]  # someone's own words are shown as they are
    with suppress(ValueError, TypeError, KeyError, RecursionError):
        found = [
            (
                int(each["rank"]),
                Doubt(str(each["code"]), str(each["text"]), list(each["about"]), bool(each["serious"])),
            )
            for each in json.loads(str(cell))
        ]
    yield from found


def _fingerprint(rows: Iterable[NodeValue]) -> str:
    """It ignores the order of the rows, and the last digits, which a spreadsheet may drop."""

    def facts(row: NodeValue) -> str:
        numbers = (row.probability, row.factor, row.lean_correlation, row.fitted_to)
        rounded = [f"{float(f'{each + 0.0:.12g}'):.6g}" for each in numbers]
        return repr(
            [
                row.node,
                str(row.distribution),
                str(row.remainder),
                row.draw,
                row.confidence,
                row.share_of,
                *rounded,
            ]
        )

    return f"{_VERSION}-{hashlib.sha256(repr(sorted(map(facts, rows))).encode()).hexdigest()[:10]}"
