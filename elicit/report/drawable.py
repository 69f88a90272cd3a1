"""Preparing a chart for Vega, so that users' text in it stays text."""

import re
from typing import Any

from elicit.tables.cells import clean

_LINE_SEPARATORS = re.compile("[\u2028\u2029]")  # they end a line of a Vega expression
# The part of a channel that shows its title. It takes the title as plain text.
_GUIDES = {"x": "axis", "y": "axis", "color": "legend", "shape": "legend", "strokeDash": "legend"}


def drawable(part: Any) -> Any:
    """The same chart, without control characters, and with titles that can stand in an expression."""
    if isinstance(part, str):
        return _LINE_SEPARATORS.sub(" ", clean(part))
    if isinstance(part, list):
        return [drawable(each) for each in part]
    if not isinstance(part, dict):
        return part
    found = {key: drawable(each) for key, each in part.items()}
    if isinstance(channels := found.get("encoding"), dict):
        found["encoding"] = {name: _with_escaped_title(name, each) for name, each in channels.items()}
    return found


def _with_escaped_title(name: str, channel: Any) -> Any:
    """Vega-Lite pastes a channel's title into the expressions for tooltips and screen readers.

    It escapes the title's quotes, and nothing else.
    """
    if isinstance(channel, list):
        return [_with_escaped_title(name, each) for each in channel]
    title = channel.get("title") or ""
    text = title if isinstance(title, str) else ", ".join(title)
    if (escaped := text.replace("\\", "\\\\").replace("\n", " ")) == text:
        return channel
    guide = _GUIDES.get(name)
    if guide is None or (shown := channel.get(guide, {})) is None:
        return {**channel, "title": escaped}
    return {**channel, "title": escaped, guide: {"title": title, **shown}}
