"""Background papers: the PDFs and links of a study, and where each one is shown."""

from collections.abc import Iterator
from dataclasses import dataclass

from elicit.languages import for_later, spoken
from elicit.study import schema
from elicit.study.question import Question
from elicit.yamlfile import KeyPath

STUDY = ""  # the place of a paper for the whole study. Any other place is "tier" or "tier.wording"
TITLE = for_later("Background papers")


@dataclass(frozen=True)
class PlacedPaper:
    """It has either a `file` or a `link`."""

    place: str
    title: str
    file: str = ""
    link: str = ""
    size: int = 0  # of the file, in bytes, once it is stored

    @property
    def tier(self) -> str:
        return self.place.partition(".")[0]

    @property
    def megabytes(self) -> str:
        return spoken().decimal(f"{max(self.size / 1e6, 0.1):.1f}")


def place_of(question: Question) -> str:
    """The papers of a wording serve all of its contexts."""
    return question.wording_id


def key_path(place: str) -> KeyPath:
    """Where the list of a place's papers stands in the questionnaire."""
    tier, _, wording = place.partition(".")
    return (*(("tiers", tier) if tier else ()), *(("questions", wording) if wording else ()), "papers")


def papers_of(file: schema.File) -> Iterator[PlacedPaper]:
    """The study's papers, and then each tier's with those of its questions."""
    places = {STUDY: file.papers}
    for name, tier in file.tiers.items():
        asked = [each for each in tier.questions if tier.ask is None or each in tier.ask]
        places[name] = tier.papers if asked else []
        places |= {f"{name}.{each}": tier.questions[each].papers for each in asked}
    for place, papers in places.items():
        for each in papers:
            yield PlacedPaper(place, each.title or each.file or each.link, each.file, each.link)
