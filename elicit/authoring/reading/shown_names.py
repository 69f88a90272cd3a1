"""Files are read from a temporary folder, and their faults call them by the names that the user knows."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

from elicit.errors import Fault, relocated

_LINE = re.compile(r"^:\d+")


def with_names(fault: Fault, files: Mapping[Path, str], wholes: Mapping[Path, str]) -> Fault:
    """A place keeps its line or its cell after a name in `files`. A user cannot look up a line of `wholes`."""
    # The longest path comes first, so that a file is not taken for its folder.
    paths = sorted({*files, *wholes}, key=lambda path: -len(str(path)))

    def shown(place: str) -> str:
        for path in paths:
            within = place.removeprefix(str(path))
            if within != place and within[:1] in ("", ":", ",", os.sep):
                return files[path] + within if path in files else wholes[path] + _LINE.sub("", within)
        return place

    return relocated(fault, shown)
