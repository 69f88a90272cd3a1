"""Advice on a questionnaire: wordings that experts tend to misread.

The checks look for patterns of English. They never stop a study, and they do not find every poor wording.
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

from elicit.errors import quote
from elicit.study.question import AnswerShape, Question
from elicit.study.questionnaire import Questionnaire


class Check(StrEnum):
    PROBABILITY = "probability"
    TWO_THINGS = "two_things"
    DOUBLE_NEGATIVE = "double_negative"
    NO_REFERENCE_CLASS = "no_reference_class"


@dataclass(frozen=True)
class Advice:
    """On one wording, in all its contexts. `question` is its id without a context, and `place` its titles."""

    question: str
    place: str
    check: Check
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


_CHANCE = r"probability|likelihood|chances?|odds"
_SHARE = r"percentage|per ?cent|proportion|fraction|share"
_REQUEST = r"what|which|how (?:high|large|big|great)|estimate|give|state|enter"
_ASKS = rf"(?:\b(?:{_REQUEST})\b[^.?,]{{0,45}}?|^(?:the )?(?:\w+ )?)"
_ASKS_CHANCE = _pattern(rf"{_ASKS}\b(?P<found>{_CHANCE})\b|\b(?P<how>how (?:un)?(?:likely|probable))\b")
_ASKS_SHARE = _pattern(
    rf"{_ASKS}\b(?P<found>{_SHARE})\b|(?P<how>\b(?:how many|in|as an?) (?:percentage|per ?cent)\b|(?<![\d ]) ?%)"
)

_AUXILIARY = r"does|do|did|is|are|was|were|will|would|can|has|have"
_EVENT = (
    r"(?:fail|stop|start|jam|leak|burst|rupture|ignite|explode|spread|open|close|sound|respond|react|arrive|work|trip"
    r"|overheat|collapse|escape|die|detect|extinguish|injure|kill|miss|block|stick|break|stay|notice|report)"
    r"(?:e?s|e?d|[mp]ed)?"
)
_SUBJECT = r"(?:(?:the|an?|its|their|no) (?:[\w-]+ ){1,3}?|(?:nobody|someone|it|they) )"
_TWO_QUESTIONS = _pattern(
    r"\band/or\b|\band,? (?:if so,? )?(?:in |of )?(?:how (?:many|much|long|often)|what|why)\b"
)
_TWO_EVENTS = _pattern(
    rf"\b{_EVENT},? (?:and|or) {_EVENT}\b"
    rf"|\b{_EVENT}\b(?: [\w-]+){{0,4}}?,? (?:and|or) {_SUBJECT}(?:not )?(?:{_EVENT}|{_AUXILIARY})\b"
    rf"|\b(?:and|or) (?:does|do|did|is|are|will) (?:the|an?|its|their|nobody|someone)\b"
)
# A cause or a condition may well have two parts.
_SIDE_CLAUSE = _pattern(
    r"\b(?:because|through|while|when|if|after|before|although|given|since|where|so that|that|which|who)\b[^,?]*"
)
_LEADING_CLAUSE = _pattern(r"^.*?(?=\b(?:how|what|which)\b)")

_NOT = r"not|no|never|none|nobody|nothing|neither|cannot|\w+n['\u2019]t"
_NEGATIVE = (
    r"fail(?:s|ed|ing|ure)?|without|lack(?:s|ing)?|absent|impossible|inoperative|ineffective|incorrect(?:ly)?"
    r"|un(?:able|available|detected|noticed|successful|likely|safe|reliable|protected|aware|harmed|damaged)"
)
_TWO_NEGATIVES = _pattern(rf"\b(?:{_NOT})\b.{{0,60}}?\b(?:{_NOT}|{_NEGATIVE})\b|\bfails? (?:to not|not to)\b")
_CLAUSE_END = _pattern(
    r"[.,;:?()]|\b(?:because|through|by|for|while|when|if|after|before|although|since|and|or|nor|but|that|which|who"
    r"|notice|report|detect|see)\b"
)

_NUMBER_WORDS = {"one": 1, "ten": 10, "hundred": 100, "thousand": 1000, "million": 10**6, "billion": 10**9}
_NUMERAL = rf"\d{{1,3}}(?:[,. '\u00a0\u202f]\d{{3}})+(?!\d)|\d+|(?:{'|'.join(_NUMBER_WORDS)})\b"
_NUMBER = _pattern(rf"\b(?:{_NUMERAL})(?: (?:hundred|thousand|million|billion)\b)*")
_NO_CLASS = _pattern(r"\W*(?:cases|times)?\W*")


def _probability(question: Question) -> str:
    counts = question.out_of is not None
    if question.shape in (AnswerShape.RATING, AnswerShape.RANKS):
        return ""
    # A quantity may well be a percentage, such as a concentration.
    for pattern in (_ASKS_CHANCE, _ASKS_SHARE)[: 1 + counts]:
        for sentence in _sentences(question.text):
            if found := pattern.search(sentence):
                remedy = (
                    f'Ask "In how many of these {question.out_of:,} ...?"'
                    if question.is_probability
                    else 'Ask "How many times ...?"'
                    if counts
                    else "Make it a frequency, which is asked as so many out of 100"
                )
                words = quote((found["found"] or found["how"]).strip())
                return (
                    f"It asks for a probability or a percentage ({words}). Experts judge counts better, and may "
                    f"enter 0.05 where they mean 5. {remedy}{'' if counts else '.'}"
                )
    return ""


def _two_things(question: Question) -> str:
    sentence = _SIDE_CLAUSE.sub("", _LEADING_CLAUSE.sub("", _asking(question.text)))
    found = _TWO_QUESTIONS.search(question.text)
    found = found or (_TWO_EVENTS.search(sentence) if not question.has_options else None)
    if not found and question.text.count("?") < 2:
        return ""
    words = quote(found[0]) if found else "it has two question marks"
    return f"It seems to ask two things ({words}). One answer cannot tell them apart. Ask each by itself."


def _double_negative(question: Question) -> str:
    for clause in _CLAUSE_END.split(question.text):
        if found := _TWO_NEGATIVES.search(clause):
            return (
                f"It has a double negative ({quote(found[0])}). Some experts will count the opposite. "
                "Say plainly what happens."
            )
    return ""


def _no_reference_class(question: Question) -> str:
    if question.out_of is None:
        return ""
    if not question.is_probability:  # a rate, whose exposure stands beside its field
        if question.premise or _NUMBER.search(question.text):
            return ""
        return f"It has no reference class. Add a premise that says which {question.unit} to imagine."
    for text in (question.premise, question.text):
        for found in _NUMBER.finditer(text):
            if _value(found) == question.out_of and not _NO_CLASS.fullmatch(text, found.end()):
                return ""
    cases = f"{question.out_of:,}"
    return (
        f"It has no reference class: nothing says which {cases} cases to count in. "
        f'Give it a premise such as "Imagine {cases} fires in the engine room."'
    )


def _value(number: re.Match[str]) -> int:
    factors = [_NUMBER_WORDS[word] for word in re.findall("[a-z]+", number[0].lower())]
    return int(re.sub(r"\D", "", number[0]) or 1) * math.prod(factors)


def _sentences(text: str) -> list[str]:
    return re.split(r"(?<=[.?!])\s+", text)


def _asking(text: str) -> str:
    """The sentence that asks the question, without the sentences that describe the case."""
    sentences = _sentences(text)
    return next((each for each in sentences if each.endswith("?")), sentences[-1])


_CHECKS: dict[Check, Callable[[Question], str]] = {
    Check.PROBABILITY: _probability,
    Check.TWO_THINGS: _two_things,
    Check.DOUBLE_NEGATIVE: _double_negative,
    Check.NO_REFERENCE_CLASS: _no_reference_class,
}


def wording_advice(questionnaire: Questionnaire) -> list[Advice]:
    """In the order of the questions, and once for each wording and check."""
    if questionnaire.file.collected_elsewhere:  # the experts have answered, so no wording can help them
        return []
    found: dict[tuple[str, Check], Advice] = {}
    for tier in questionnaire.tiers:
        for question in {(each.wording_id, each.premise): each for each in tier.questions}.values():
            name, place = question.wording_id, f"{tier.title}, {question.title}"
            for check, look in _CHECKS.items():
                if message := look(question):
                    found.setdefault((name, check), Advice(name, place, check, message))
    return list(found.values())
