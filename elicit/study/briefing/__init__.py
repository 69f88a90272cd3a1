"""What an expert is told about a study besides its questions: who asks, by when, and what to read and practise."""

from dataclasses import dataclass
from datetime import date

from elicit.languages import for_later, phrase, spoken
from elicit.study.briefing.papers import PlacedPaper
from elicit.study.briefing.practice import Exercise

ORGANISER = for_later("This study is organised by: {organiser}")
CONTACT = for_later("If you have a question, please contact: {contact}")
DEADLINE = for_later("Please answer by {deadline}.")
DEADLINE_PASSED = for_later("The deadline was {deadline}. You can still answer while the round is open.")
TIME_NEEDED = for_later("Time needed: about {minutes} min. You can stop and continue later.")
NOT_ASKED_TITLE = for_later("No questions for you")
NOTHING_ASKED = for_later(
    "This round has no questions for you. Keep your link, because a later round may have some."
)


def show_day(day: date) -> str:
    return spoken().day(day)


@dataclass(frozen=True)
class Briefing:
    """It follows the study's current files, so a change shows at once, even in an open round."""

    organiser: str = ""
    contact: str = ""
    deadline: date | None = None
    overdue: bool = False
    minutes: int = 0  # the time that this expert's questions take
    papers: tuple[PlacedPaper, ...] = ()
    exercises: tuple[Exercise, ...] = ()
    title: str = ""  # of the study, for a page that has no round to take it from

    @property
    def people(self) -> list[str]:
        """The sentences that say who asks."""
        organiser, contact = (
            phrase(ORGANISER, organiser=self.organiser),
            phrase(CONTACT, contact=self.contact),
        )
        return [organiser] * bool(self.organiser) + [contact] * bool(self.contact)

    @property
    def due(self) -> str:
        if self.deadline is None:
            return ""
        return phrase(DEADLINE_PASSED if self.overdue else DEADLINE, deadline=self.deadline)

    @property
    def time_needed(self) -> str:
        return phrase(TIME_NEEDED, minutes=self.minutes) if self.minutes else ""

    @property
    def sentences(self) -> list[str]:
        return [*self.people, *filter(None, (self.due, self.time_needed))]

    def papers_at(self, place: str) -> list[PlacedPaper]:
        return [each for each in self.papers if each.place == place]

    @property
    def files(self) -> list[PlacedPaper]:
        """The PDFs, each of them once."""
        found: dict[str, PlacedPaper] = {}
        for each in self.papers:
            if each.file:
                found.setdefault(each.file, each)
        return list(found.values())
