"""The choices of method that an analysis follows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from elicit.risk import NodeValue
from elicit.stats import FlagRules
from elicit.study.questionnaire import Questionnaire

# The version of the methods. It rises when the same answers would give other figures, and a frozen
# quantification is always worked out again by its own version. Release 0.1.0 had version 1, and 0.2.0 version 2.
METHODS_VERSION = 3
ALL_QUESTIONS = "all"  # no question has this id, since each holds a dot
# The choice of a decision on evidence that also accepts weights which rest on one or two experts.
ANY_EVIDENCE = "any"


@dataclass(frozen=True)
class Choice:
    value: Any
    reason: str


@dataclass(frozen=True)
class Agreed:
    """A workshop's consensus on one question. It has nothing to do with the `consensus` rule of a rating.

    `values` are stored as answers are: one value, quantiles at `levels`, or a number for each option.
    It is `outdated` once its question has been asked again.
    """

    values: tuple[float, ...]
    levels: tuple[float, ...]
    words: str
    experts: int  # who took part in the discussion
    round: int
    reason: str
    outdated: bool = False


@dataclass(frozen=True)
class Reuse:
    """The `rows` that one decision has copied from an earlier study or a node table.

    An input that was `named` takes its row even if this panel has answered. `cautions` holds, by input, the doubts
    that came with the row.
    """

    source: str
    rows: tuple[NodeValue, ...]
    named: frozenset[str]
    cautions: Mapping[str, Sequence[str]]
    reason: str = ""


@dataclass(frozen=True)
class AnalysisSettings:
    """The decisions in force. An adjustment's choice is its target, or None to switch it off."""

    pooling: str = "mean"
    weights: Mapping[str, float] = field(default_factory=dict)
    adjustments: Mapping[str, Choice] = field(default_factory=dict)
    overrides: Mapping[str, Choice] = field(default_factory=dict)
    accepted: Mapping[str, Choice] = field(default_factory=dict)  # questions used despite too few answers
    fits: Mapping[str, Choice] = field(default_factory=dict)
    lean: Choice | None = None
    methods_version: int = METHODS_VERSION
    agreed: Mapping[str, Agreed] = field(default_factory=dict)  # by question
    point: str | None = None  # of the pool, if it is not the one that the pooling method takes
    reused: tuple[Reuse, ...] = ()  # the oldest first

    def evidence(self, question: str) -> Choice | None:
        """The decision to use a question whose evidence is insufficient."""
        found = [self.accepted[name] for name in (question, ALL_QUESTIONS) if name in self.accepted]
        return max(found, key=lambda each: each.value == ANY_EVIDENCE, default=None)


def flag_rules(questionnaire: Questionnaire) -> FlagRules:
    given = {
        key: int(value) if value.is_integer() else value
        for key, value in questionnaire.file.analysis.flags.items()
    }
    return replace(FlagRules(), **given)  # type: ignore[arg-type]  # FlagRules checks its own numbers
