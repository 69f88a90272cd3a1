"""The columns of an event tree: which heading each fork stands under, and how wide each column is."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from elicit.report.drawings.event_ways import Way
from elicit.report.drawings.symbols import BADGE
from elicit.report.drawings.text import longest_word, width_of

PADDING = 4
_LONGEST_WORD, _LONGEST_HEADING, _ROOMY = 90, 48, 150


@dataclass(frozen=True)
class Column:
    """`least` is the width that breaks no ordinary word, and `wanted` the one beyond which nothing is gained."""

    heading: str
    least: float
    wanted: float


def column(heading: str, texts: Sequence[str] = (), figures: Sequence[tuple[str, bool]] = ()) -> Column:
    """`figures` are never broken, and each may have a mark beside it."""
    words = min(max(map(longest_word, [heading, *texts])), _LONGEST_WORD)
    least = max([words, *(width_of(text) + marked * (2 * BADGE + 3) for text, marked in figures)])
    wanted = max([least, *(min(width_of(text), _ROOMY) for text in texts)])
    return Column(heading, least + 2 * PADDING + 0.5, wanted + 2 * PADDING + 0.5)


def widths(columns: Sequence[Column], total: float) -> list[float]:
    """Share out the width. Columns that need least to fit their labels on one line get the spare room first."""
    found = [each.least for each in columns]
    spare = total - sum(found)
    for index in sorted(range(len(columns)), key=lambda index: columns[index].wanted - found[index]):
        granted = min(columns[index].wanted - found[index], max(spare, 0))
        found[index] += granted
        spare -= granted
    return [each + spare / len(found) for each in found]


def ranks_of(start: Way) -> dict[Way, int]:
    """For each way that a fork follows, that fork's column. Forks with one heading share a column.

    If two paths meet the headings in different orders, a fork's column is its depth.
    """
    keys: dict[Way, Hashable] = {}
    depths: dict[Way, int] = {}
    order: TopologicalSorter[Hashable] = TopologicalSorter()
    waiting: list[tuple[Way, Way | None, Counter[str]]] = [(start, None, Counter())]
    for way, before, seen in waiting:
        depths[way] = seen.total()
        keys[way] = (way.heading, seen[way.heading] if way.heading else depths[way])
        order.add(keys[way], *([keys[before]] if before else []))
        waiting += [(each, way, seen + Counter([way.heading])) for each in way.branches if each.branches]
    try:
        ranks = {key: rank for rank, key in enumerate(order.static_order())}
    except CycleError:
        return depths
    return {way: ranks[key] for way, key in keys.items()}


def fork_columns(start: Way, ranks: Mapping[Way, int], room: float) -> dict[int, Column]:
    """By rank, as many of the columns after `start` as fit. Later forks go to parts of their own."""
    forks: dict[int, list[Way]] = {}
    for way in start.walk():
        if way.branches:
            forks.setdefault(ranks[way], []).append(way)
    columns: dict[int, Column] = {}
    for rank in sorted(forks):
        branches = [branch for way in forks[rank] for branch in way.branches]
        figures = [(branch.shown, branch.mark is not None) for branch in branches]
        new = column(_heading(forks[rank], rank), [branch.label for branch in branches], figures)
        room -= new.least
        if columns and room < 0:
            break
        columns[rank] = new
    return columns


def _heading(forks: Sequence[Way], rank: int) -> str:
    """Forks with no name are headed by what they decide, if that is short."""
    named = list(dict.fromkeys(way.heading for way in forks if way.heading))
    choices = {
        frozenset(labels): labels
        for way in forks
        if not way.heading and (labels := [branch.label for branch in way.branches])
    }
    questions = [
        _question(labels) for key, labels in choices.items() if not any(key < each for each in choices)
    ]
    joined = " / ".join([*named, *questions])
    return joined if [joined] == named or len(joined) <= _LONGEST_HEADING else f"Stage {rank + 1}"


def _question(labels: Sequence[str]) -> str:
    later = [label[0].lower() + label[1:] if label[1:2].islower() else label for label in labels[1:]]
    return " or ".join([", ".join([labels[0], *later[:-1]]), *later[-1:]]) + "?"
