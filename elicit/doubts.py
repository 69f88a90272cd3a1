"""Doubts: the reasons not to rely on a result. One list travels with the result into every channel."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Doubt:
    """A reason not to rely on a result.

    Attributes
    ----------
    code
        Its kind, such as "tail" or "held_fixed". A program should test this and not the text.
    text
        The reason in words. It names no expert.
    about
        The questions and inputs that it concerns, the weightiest first.
    serious
        Whether it could change a decision.
    """

    code: str
    text: str
    about: list[str] = field(default_factory=list)
    serious: bool = False
