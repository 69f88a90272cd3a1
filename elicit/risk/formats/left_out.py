"""What reading left out of a model, as comments in its YAML text. So a model that is stored as text keeps them."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress

from elicit.errors import Code, Fault

_MARK = "# Left out when this model was read, in format 1: "


def as_comments(faults: Iterable[Fault]) -> str:
    """A place keeps its file's name, but not the folders of the machine that read it."""
    placed = (Fault(re.sub(r".*[/\\]", "", each.place), each.message, each.code) for each in faults)
    return "".join(f"{_MARK}{json.dumps(str(each))}\n" for each in placed)


def from_comments(text: str) -> list[Fault]:
    found = []
    for line in text.splitlines() if _MARK in text else ():
        if line.startswith(f'{_MARK}"'):
            with suppress(ValueError):  # it is only a comment, and someone may have changed it
                found.append(Fault("", json.loads(line.removeprefix(_MARK)), Code.UNKNOWN_NAME))
    return found
