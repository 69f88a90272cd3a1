"""Everything that one expert is shown. The form and the workbook are two views of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from itertools import zip_longest
from typing import ClassVar

from elicit.languages import ENGLISH, Language, authored, for_later, phrase
from elicit.study.answers import UNANSWERED, Response, State
from elicit.study.briefing import Briefing
from elicit.study.coherence import Bound, bounds_of
from elicit.study.guidance import in_words
from elicit.study.kinds import kind_of
from elicit.study.question import Question, figure, rounded
from elicit.study.questionnaire import Questionnaire, Tier
from elicit.study.shown_records import ShownRecord

SIMULATED = for_later(
    "Simulated panel: the answers in this study are simulated, and come from no real expert."
)


@dataclass(frozen=True)
class Entry:
    """What the fields of one question hold."""

    response: Response = UNANSWERED
    comment: str = ""
    typed: tuple[str, ...] = ()  # what could not be stored, with any tick in the form, until it is corrected
    problem: str = ""
    in_file: bool = False  # the problem is from a workbook or a table, which had `file_comment` beside it
    file_comment: str = ""
    set_aside: Response = UNANSWERED  # the answer that "Cannot say" took the place of

    @property
    def done(self) -> bool:
        return self.response.state in (State.ANSWERED, State.DECLINED) and not self.problem


@dataclass(frozen=True)
class Feedback:
    """The last closed round on one question. The panel's figures are empty when too few answered."""

    own: Response | None = None
    median: tuple[float, ...] = ()
    q1: tuple[float, ...] = ()
    q3: tuple[float, ...] = ()
    comments: tuple[str, ...] = ()
    carried: bool = False  # the expert's own answer counts again, unless they reply
    parts: tuple[str, ...] = ()  # what the panel's figures are of, if not of the parts that experts type
    bins: tuple[float, ...] = ()  # of a histogram: the mean of the experts' shares of their chips

    def lines(self, question: Question) -> list[str]:
        kind, lines = kind_of(question), []

        def show(value: float) -> str:
            return kind.show_value(question, rounded(question.shown(value)) / (question.out_of or 1))

        if self.own:
            said = (
                kind.show_answer(question, self.own.values)
                if self.own.values
                else in_words(question, self.own)
            )
            lines.append(phrase("Your last answer: {answer}", answer=said))
        if self.own and self.own.values:
            lines += filter(None, [kind.show_analysed(question, self.own.values)])
            if self.carried:
                lines.append(phrase('It counts again, unless you enter another or mark "Cannot say".'))
        medians = list(map(show, self.median))
        halves = [
            phrase("{low} to {high}", low=show(low), high=show(high))
            for low, high in zip(self.q1, self.q3, strict=True)
        ]
        if self.bins:
            shares = " / ".join(figure(rounded(100 * each)) for each in self.bins)
            lines.append(phrase("The panel's chips, in per cent: {shares}", shares=shares))
        elif medians and self.parts:
            for part, median, half in zip_longest(self.parts, medians, halves):
                lines.append(
                    phrase(
                        "{line}: panel's median {median}, middle half {half}",
                        line=part,
                        median=median,
                        half=half,
                    )
                    if half
                    else phrase("{line}: panel's median {median}", line=part, median=median)
                )
        elif medians:
            lines.append(phrase("Panel's median: {median}", median=" / ".join(medians)))
            lines += [phrase("Middle half: {half}", half=" / ".join(halves))] * bool(halves)
        return lines


@dataclass(frozen=True)
class OwnLevel:
    """The safety level that one expert's answers of an earlier round imply, and the panel's."""

    TITLE: ClassVar[str] = for_later("Your result")

    round: int
    label: str
    unit: str
    own: float
    panel: float
    has_placeholders: bool = False

    @property
    def introduction(self) -> str:
        return phrase(
            "We put your answers of round {round} into the study's risk model, to show what they imply when "
            "they are taken together. Where no answer of yours counted, we used the panel's.",
            round=self.round,
        )

    @property
    def figures(self) -> list[tuple[str, float, str]]:
        """For each of the two levels: whose it is, its value, and that value as text with its unit."""
        return [
            (whose, value, f"{figure(rounded(value))} {authored(self.unit)}".strip())
            for whose, value in (
                (phrase("From your answers"), self.own),
                (phrase("From the panel's answers"), self.panel),
            )
        ]

    @property
    def comparison(self) -> str:
        low, high = sorted((self.own, self.panel))
        higher = self.own > self.panel
        if high - low <= 0.05 * abs(self.panel):
            return phrase("Your result is about the same as the panel's.")
        if low <= 0:
            return (
                phrase("Your result is higher than the panel's.")
                if higher
                else phrase("Your result is lower than the panel's.")
            )
        if high < 2 * low:
            gap = round(abs(self.own / self.panel - 1) * 100)
            if higher:
                return phrase("Your result is about {gap} % higher than the panel's.", gap=gap)
            return phrase("Your result is about {gap} % lower than the panel's.", gap=gap)
        factor = figure(float(f"{high / low:.2g}"))
        if higher:
            return phrase("Your result is about {factor} times the panel's.", factor=factor)
        return phrase("The panel's result is about {factor} times yours.", factor=factor)

    @property
    def notes(self) -> list[str]:
        placeholders = phrase(
            "Both results still depend in part on placeholders: numbers that the panel has not yet set."
        )
        return [
            *[placeholders] * self.has_placeholders,
            phrase(
                "A difference is not a mistake: you may know something that others do not. Change an answer only if "
                "you find a reason to. No other expert sees your result."
            ),
        ]


@dataclass(frozen=True)
class Request:
    """An open follow-up. With no question, it is about the expert's answers as a whole."""

    number: int
    question: str | None
    text: str
    reply: str = ""  # the reasons that the expert has written so far


@dataclass(frozen=True)
class Assignment:
    questionnaire: Questionnaire
    tiers: tuple[Tier, ...]
    pseudonym: str
    round: int
    open: bool = True
    consented: bool = False
    submitted: bool = False
    simulated: bool = False
    background: Mapping[str, str] = field(default_factory=dict)
    entries: Mapping[str, Entry] = field(default_factory=dict)
    feedback: Mapping[str, Feedback] = field(default_factory=dict)
    requests: tuple[Request, ...] = ()
    reopened: tuple[Tier, ...] = ()  # the questions that the requests are about
    pictures: Mapping[str, bytes] = field(default_factory=dict)
    forks: tuple[tuple[str, ...], ...] = ()  # for each fork of the model, the questions about its branches
    # For the questions in `bounds`: the answer from an earlier round that counts while there is no entry.
    carried: Mapping[str, Response] = field(default_factory=dict)
    own_level: OwnLevel | None = None
    records: tuple[ShownRecord, ...] = ()  # those that the facilitator shows in this round
    briefing: Briefing = field(default_factory=Briefing)
    opened: datetime | None = None  # tells this round apart from a cancelled round with the same number
    language: Language = ENGLISH  # the questionnaire and the briefing are in it already

    @cached_property
    def bounds(self) -> dict[str, list[Bound]]:
        return bounds_of(self.questionnaire, self.forks)

    def counting(self, question: Question, entry: Entry) -> Response:
        """The answer that counts for a question in `bounds`, if this is its entry."""
        replied = entry.response.state is not State.UNANSWERED
        return entry.response if replied else self.carried.get(question.id, UNANSWERED)

    @property
    def questions(self) -> list[Question]:
        return [question for tier in self.tiers for question in tier.questions]

    def entry(self, question: Question) -> Entry:
        return self.entries.get(question.id, Entry())

    def done(self, question: Question) -> bool:
        return self.entry(question).done
