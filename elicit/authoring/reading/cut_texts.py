"""Finding the texts of a questionnaire that YAML cuts short: a space and a # start a comment."""

import re
from collections.abc import Iterator
from pathlib import Path

import yaml

from elicit.errors import Code, Fault, quote
from elicit.inputs import decode, read_bytes
from elicit.yamlfile import MAX_BYTES

# A comment that is meant has a space after its #, or stands apart. "#2" and "# 2" after one space do not.
_CUT = re.compile(r" +#[^\s#].*| # ?\d.*| #.*\?")
_TEXTS = ("text", "title", "premise", "explanation", "introduction", "reason", "label")


def cut_text_warnings(file: Path) -> Iterator[Fault]:
    """For a file that has been read without a fault."""
    if file.suffix.lower() not in (".yaml", ".yml"):
        return
    text = decode(read_bytes(file, MAX_BYTES), str(file))
    if " #" not in text:
        return
    lines, before = text.splitlines(), ""
    for event in yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)):
        if not isinstance(event, yaml.ScalarEvent):
            before = ""
            continue
        end = event.end_mark
        is_prose = before in _TEXTS or bool(re.search(r"[^\W\d] |^[A-Z][a-z]", event.value))
        rest = lines[end.line][end.column :].rstrip() if end and end.line < len(lines) else ""
        if end and is_prose and event.value and not event.style and _CUT.fullmatch(rest):
            message = (
                f"The text ends at {quote(f' {rest.split()[0]}')}, because a space and a # start a comment. "
                f"It reads {quote(event.value, 200)}. Put the whole text in quotes."
            )
            yield Fault(f"{file}:{end.line + 1}", message, Code.SYNTAX)
        before = event.value
