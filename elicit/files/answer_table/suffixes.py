"""What a heading says besides its question: a part, a round, a scale, or that it holds comments."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from elicit.study.question import Question

COMMENT = "comment"
LONGEST = 2000  # letters; a longer heading is compared only as a whole

_GAP = "[ _-]?"
_NOUN = (
    rf"(?:{_GAP}(?:plausible|possible|realistic))?(?:{_GAP}(?:estimate|est|guess|value|number|bound|limit))?"
)
_PARTS = {
    "low": rf"(?:lowest|lower|low|lo|minimum|min|lb|untergrenze|m[ií]nimo){_NOUN}",
    "high": rf"(?:highest|higher|high|hi|upper|maximum|max|ub|obergrenze|m[aá]ximo){_NOUN}",
    "best": rf"(?:best|most{_GAP}likely|likely|central|middle|mid){_NOUN}|point{_GAP}estimate",
    "confidence": rf"(?:confidence|conf|certainty|konfidenz|confiance|confianza)(?:{_GAP}level)?",
    COMMENT: r"comments?|remarks?|reasons?|reasoning|rationale|justification|why|kommentar|commentaires?|comentarios?",
}
_ENDINGS = {
    **{name: rf"(?:your{_GAP})?(?:{pattern})" for name, pattern in _PARTS.items()},
    "level": r"[qp]\d\d?(?:\.\d+)?(?:th)?|\d\d?(?:\.\d+)?(?: ?%|th|st)(?:[ _-]?(?:percentile|quantile|ile))?",
    "round": rf"(?:round|runde|ronda|tour|r){_GAP}\d\d?",
    "scale": r"%|pct|percent|out[ _]of[ _]\d[\d,]{0,12}|(?:per|von|sur|de cada)[ _]10{2,}|per[ _]10{0,2}(?:,000)+",
    "noise": r"open-ended response|response|selected choice",
}
_ANY = "|".join(f"(?P<{name}>{pattern})" for name, pattern in _ENDINGS.items())
_ENDING = re.compile(rf"(?:^|[\s_:./(\[-]+|(?<=[a-z])(?=[A-Z][a-z]))(?i:{_ANY})[)\]?:]*$")
_OPENING = re.compile(rf"(?i:{_ANY})(?:_|\s*[:(\[]\s*|\s+(?:-|on|for)\s+)")


@dataclass(frozen=True)
class Peeled:
    stem: str
    part: str = ""  # such as "low" or "q05", or `COMMENT`
    round: int | None = None
    out_of: int | None = None


def layers(heading: str) -> Iterator[Peeled]:
    """The heading itself, and then with one more ending taken off each time.

    >>> list(layers("gate_min_r2"))[-1]
    Peeled(stem='gate', part='low', round=2, out_of=None)
    """
    now: Peeled | None = Peeled(heading.strip())
    while now is not None:
        yield now
        now = _peel(now) if len(now.stem) <= LONGEST else None


def peeled(heading: str) -> Peeled:
    return list(layers(heading))[-1]


def _peel(now: Peeled) -> Peeled | None:
    if match := _ENDING.search(now.stem, max(0, len(now.stem) - 60)):
        stem = now.stem[: match.start()]
    elif (match := _OPENING.match(now.stem)) and match.lastgroup != "level":  # "Q1: ..." is numbering
        stem = now.stem[match.end() :]
        stem = stem[:-1] if match[0].rstrip()[-1] + stem[-1:] in ("[]", "()") else stem
    else:
        return None
    kind = match.lastgroup or ""
    digits = re.search(r"\d+(?:\.\d+)?", match[kind].replace(",", ""))
    number = float(digits[0]) if digits else 100
    if kind == "noise":
        return replace(now, stem=stem)
    if kind == "round":
        return None if now.round or not number else replace(now, stem=stem, round=int(number))
    if kind == "scale":
        return None if now.out_of or not number else replace(now, stem=stem, out_of=int(number))
    if now.part == COMMENT and kind != COMMENT:
        return replace(now, stem=stem)
    return None if now.part else replace(now, stem=stem, part=f"q{number:02g}" if kind == "level" else kind)


def bare_part(heading: str) -> Peeled | None:
    """If the heading is nothing but the name of a part, such as "Best guess (%)"."""
    found = peeled(heading)
    return found if found.part not in ("", COMMENT) and not found.stem else None


def part_index(question: Question, part: str) -> int | None:
    ids = [each.id for each in question.parts]
    if len(ids) == 1:
        return 0 if part in ("", "best") else None
    part = "q50" if part == "best" and "best" not in ids else part
    return ids.index(part) if part in ids else None


def is_bound(part: str) -> bool:
    return part not in ("", "best", "confidence", COMMENT)
