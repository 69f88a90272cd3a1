"""A record of the model, as a round shows it to the panel."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from elicit.languages import authored, joined, phrase
from elicit.study.question import Question, figure, rounded


@dataclass(frozen=True)
class ShownRecord:
    """A round keeps this copy, so a later change to the model does not alter what the experts saw.

    `subject` is the label of the part `of`. The record stands at the `questions`, and `direct` are those of them
    that ask for the subject itself. `unit` is that of the subject, and is empty for a probability.
    `as_asked` is the observed figure as an answer to a direct question would give it.
    """

    name: str
    of: str
    subject: str
    questions: Sequence[str]
    direct: Sequence[str] = ()
    events: int | None = None
    cases: int | None = None
    exposure: float | None = None
    value: float | None = None
    unit: str = ""
    is_probability: bool = True
    source: str = ""
    note: str = ""
    as_asked: float | None = None

    def text(self, *, direct: bool) -> str:
        """In the expert's language."""
        link = "" if direct else phrase("This question is about only one part of that.")
        if direct and self.as_asked is not None:
            link = phrase(
                "On the scale of this question, that is {value}.", value=figure(rounded(self.as_asked))
            )
        source = phrase("Source: {source}", source=authored(self.source)) if self.source else ""
        return joined("\n", joined(" ", self._figures(), link), source, authored(self.note))

    def _figures(self) -> str:
        subject = authored(self.subject)
        if self.events is not None and self.cases is not None:
            return phrase(
                'On record for "{subject}": {events} out of {cases}.',
                subject=subject,
                events=self.events,
                cases=self.cases,
            )
        if self.events is not None and self.exposure is not None:
            return phrase(
                'On record for "{subject}": {rate}. Events counted: {events}.',
                subject=subject,
                rate=self._amount(self.events / self.exposure),
                events=self.events,
            )
        return phrase(
            'Another study gives this for "{subject}": {value}.',
            subject=subject,
            value=self._amount(self.value or 0),
        )

    def _amount(self, value: float) -> str:
        if self.is_probability:
            return phrase("{count} out of 100", count=figure(rounded(100 * value)))
        return joined(" ", figure(rounded(value)), authored(self.unit))


def record_texts(records: Iterable[ShownRecord], asked: Sequence[Question]) -> list[str]:
    """What stands at one wording, which may be asked in several contexts."""
    ids = {each.id for each in asked}
    return [each.text(direct=bool(ids & {*each.direct})) for each in records if ids & {*each.questions}]
