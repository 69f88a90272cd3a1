"""The doubts of a result, alike in every command."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from elicit.doubts import Doubt


def doubt_lines(doubts: Sequence[Doubt]) -> Iterator[str]:
    for title, serious in (("Doubts that could change a decision", True), ("Lesser doubts", False)):
        if texts := [f"- {each.text}" for each in doubts if each.serious == serious]:
            yield "\n".join([f"\n{title}", *texts])


def doubts_json(doubts: Sequence[Doubt]) -> dict[str, Any]:
    return {"doubts": list(map(asdict, doubts))}
